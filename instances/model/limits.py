"""How large a problem may be."""

from instances.errors import InputError

MOST_JOBS = 2_000_000
MOST_ARCS = 10_000_000
MOST_RESOURCES = 10_000
MOST_DEMANDS = 20_000_000
"""Tasks × resources, in a project."""
MOST_SETUPS = 25_000_000
"""Families squared, for the common table and for each machine with set-ups of its own."""
MOST_MODES = 10_000_000
"""Pairs of a task and a machine that it may use, where a schedule must choose."""
NEVER = 2**62
"""A due date, a deadline or a greatest lag that is not given."""
TIME_LIMIT = 2**60
"""Times stay below this even when multiplied by a capacity, so that 64-bit sums of them cannot overflow."""
TIME_RULE = "(largest release + total duration + largest tail) × capacity must be under 2^60 (about 1.15e18)"


def check_job_count(count: int) -> None:
    if count > MOST_JOBS:
        raise InputError(f"too many jobs: the limit is {MOST_JOBS:,}, counting each operation or task")


def check_demand_count(tasks: int, resources: int) -> None:
    if resources > MOST_RESOURCES:
        raise InputError(f"too many resources: the limit is {MOST_RESOURCES:,}")
    if tasks * resources > MOST_DEMANDS:
        raise InputError(f"{tasks:,} tasks × {resources:,} resources pass the limit of {MOST_DEMANDS:,}")


def check_setup_count(families: int, own_tables: int) -> None:
    if families**2 * (1 + own_tables) > MOST_SETUPS:
        raise InputError(
            f"too many set-ups: {families:,} families squared, for all machines and for each of the"
            f" {own_tables:,} with set-ups of their own, pass the limit of {MOST_SETUPS:,}"
        )


def check_mode_count(count: int) -> None:
    if count > MOST_MODES:
        raise InputError(f"too many choices of machine: the limit is {MOST_MODES:,}, over all tasks")


def check_arc_count(count: int) -> None:
    if count > MOST_ARCS:
        raise InputError(f"too many precedences: the limit is {MOST_ARCS:,}")
