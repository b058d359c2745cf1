"""The features of a problem: all that a method must know of, to give a true answer about it.

They are read off the model's fields. A field that takes part in equality, and is not at its default, is a
feature under its own name unless it is marked otherwise. So a constraint that is added to the model is
unknown to every method, and shuts each out until that method lists it.
"""

from collections.abc import Callable, Iterator
from typing import Any

import attrs
import numpy as np

Features = frozenset[str]

MAKESPAN = "makespan"
MAX_LATENESS = "max-lateness"
LATE_JOBS = "late-jobs"
TARDINESS = "tardiness"
EARLINESS = "earliness"
COMPLETION = "completion"
FLOW_TIME = "flow-time"
SETUP_TIME = "setup-time"
MOVES = "moves"
WEIGHTED_SUM = "a weighted sum"
"""Any level but the makespan alone, or the maximum lateness alone."""
CEILINGS = "ceilings on sums"
"""Earlier levels that are sums must keep their values. Their terms are features too."""

DEADLINES = "deadlines"
WORKING_HOURS = "working hours"
"""The same for all resources."""

IDENTICAL_MACHINES = "identical machines"
NAMED_MACHINES = "named machines"
"""Each task has modes, which name the machines that it may take."""
MACHINE_CHOICE = "machine choice"
"""It matters which of several machines a task takes."""
SETUPS = "set-ups"
INITIAL_SETUPS = "initial set-ups"
NO_IDLE = "no-idle"
ONE_POOL = "a cumulative resource"
NAMED_POOLS = "named resources"
"""Those of a project, which may have none."""

ROUTES = "routes"
"""Jobs of several operations."""
OPEN_ROUTES = "open routes"
PRECEDENCES = "precedences"
LEAST_LAGS = "least lags"
GREATEST_LAGS = "greatest lags"

CALENDARS = "calendars"
"""Ticks count elapsed time, and not all of it is open: a machine or a pool has a calendar of its own, or
under working hours a task may not pause or a lag counts elapsed time."""
MODES = "modes"
"""A mode is more than a machine: it may have none, or share it with another, or have demands of its own."""
BUDGETS = "nonrenewable resources"
PERMUTATION = "one order of jobs"
MACHINES_WITH_POOLS = "machines beside resources"
LINKS_ON_MACHINES = "links between jobs on machines"
"""Any but the order of a job's operations, and the waits between them."""

# The classic problems, by which methods say what they support. Never add a feature to these: that would opt
# in every method at once.
ONE_RESOURCE = frozenset({MAKESPAN, IDENTICAL_MACHINES, ONE_POOL})
PROJECT = ONE_RESOURCE | {NAMED_POOLS, PRECEDENCES}
PROJECT_WITH_LAGS = PROJECT | {LEAST_LAGS, GREATEST_LAGS, DEADLINES}
JOB_SHOP = frozenset({MAKESPAN, NAMED_MACHINES, ROUTES, PRECEDENCES, DEADLINES})
FLEXIBLE_SHOP = JOB_SHOP | {IDENTICAL_MACHINES, MACHINE_CHOICE, SETUPS, OPEN_ROUTES, LEAST_LAGS}
"""Jobs and machines may wait for as long as they like."""
ANY_SHOP = FLEXIBLE_SHOP | {GREATEST_LAGS, NO_IDLE}
SHOP_OR_PROJECT = ANY_SHOP | PROJECT_WITH_LAGS
REGULAR_JOB_COSTS = frozenset({WEIGHTED_SUM, LATE_JOBS, TARDINESS, COMPLETION, FLOW_TIME})
"""Each job costs by its own end, and never less for ending later."""
JOB_COSTS = REGULAR_JOB_COSTS | {EARLINESS}
ANY_OBJECTIVE = JOB_COSTS | {MAKESPAN, MAX_LATENESS, SETUP_TIME, CEILINGS}
ANY_COSTS = SHOP_OR_PROJECT | ANY_OBJECTIVE | {INITIAL_SETUPS}
OF_PLANTS = frozenset({CALENDARS, MODES, BUDGETS, PERMUTATION, MACHINES_WITH_POOLS, LINKS_ON_MACHINES})
"""A problem with any of these is a *plant*."""
PROJECT_WITH_MODES = PROJECT - {IDENTICAL_MACHINES} | {MODES, BUDGETS, DEADLINES}
ANY_PLANT = ANY_COSTS | OF_PLANTS


def marked(features: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
    """Metadata for a field that gives these features of its record, each if its value is true."""
    return {"features": features}


NO_FEATURE = marked(lambda _: {})
"""For a field that every method handles, or that only names things."""
PART = {"part": True}
"""For a field that is a record with features of its own."""


def features_of(record: Any) -> Iterator[str]:
    for field in attrs.fields(type(record)):
        value = getattr(record, field.name)
        if "part" in field.metadata:
            yield from () if value is None else features_of(value)
        elif "features" in field.metadata:
            yield from (name for name, holds in field.metadata["features"](record).items() if holds)
        elif field.eq and _is_given(value, field.default):
            yield field.name


def _is_given(value: Any, default: Any) -> bool:
    """A default that a factory makes is taken to be empty."""
    return np.size(value) > 0 if hasattr(default, "factory") else value is not default
