"""Slow and obvious answers to hold the solver against. They share no code with it."""

from tests.oracles.optima import best_placement, optimum
from tests.oracles.plain import Plain, choices_of_machines, on_resource
from tests.oracles.schedules import all_placements, all_schedules, earliest_starts, jpps_by_windows

__all__ = [
    "Plain",
    "all_placements",
    "all_schedules",
    "best_placement",
    "choices_of_machines",
    "earliest_starts",
    "jpps_by_windows",
    "on_resource",
    "optimum",
]
