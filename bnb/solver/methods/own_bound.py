"""Carlier's search with a bound of the user's own, which it asks about each node before it branches there.

The node is an instance in its own right: the jobs, with the heads and tails that branches and rules gave.
"""

import functools
import math
import time
from collections.abc import Callable
from typing import Any

import attrs
import numba
from numba.extending import is_jitted, register_jitable

from bnb.own import PROBLEM, Function, Own
from bnb.search.carlier.tree import Tree, tell_bound
from bnb.solver.method import Method
from instances.compiled.compiler import by_address
from instances.compiled.job_arrays import INFINITY
from instances.compiled.loading import LOADING
from instances.compiled.vector import Ints
from instances.errors import InputError
from instances.formats.values.numbers import exact_number
from instances.model.constructor import make_problem
from instances.model.tasks import Tasks

TURN_SECONDS = 0.02
"""The bound's work cannot be counted, so a turn makes as many calls as take about so long."""
FLOAT_NOISE = 1e-13
"""By such a part of itself, a float may pass the whole number that it stands for."""


class OwnBoundSearch:
    """The state of a method that runs the search of another, and answers its questions."""

    def __init__(self, method: Method, tree: Tree, own: Own, is_cumulative: bool) -> None:
        if lack := own.lack(tree.jobs):
            raise InputError(f"the bound {own.name} does not suit this problem: {lack}")
        self.own, self.calls, jobs, count = own, 1, tree.jobs, own.count_arguments()
        self.arguments = method.state, tree, jobs.head, jobs.duration, jobs.tail, jobs.capacity, jobs.demand
        tree.consults = True
        with own.running() as bound, LOADING:
            if is_jitted(bound) and count != PROBLEM:
                self.drive = compiled_driver(method.advance, bound, count)
            else:
                self.drive = driver(method.advance, in_python(own.name, bound, count, is_cumulative))
            self.drive(*self.arguments, 0)  # With no work allowed yet, this only loads the code.

    def advance(self) -> None:
        began = time.perf_counter()
        with self.own.running():
            self.drive(*self.arguments, self.calls)
        has_time = time.perf_counter() - began < TURN_SECONDS
        self.calls = min(2 * self.calls, 2**20) if has_time else max(1, self.calls // 2)


def with_own_bound(method: Method, tree: Tree, own: Own, is_cumulative: bool) -> Method:
    search = OwnBoundSearch(method, tree, own, is_cumulative)
    return attrs.evolve(method, advance=OwnBoundSearch.advance, state=search)


def driver(search: Callable[[Any], None], bound: Callable[..., int]) -> Function:
    """What runs the search and answers up to so many `calls`. It runs in Python, or is compiled around a
    numba function."""

    def drive(
        state: Any,
        tree: Tree,
        head: Ints,
        duration: Ints,
        tail: Ints,
        capacity: int,
        demand: Ints,
        calls: int,
    ) -> None:
        search(state)
        while tree.is_asking and calls:
            tell_bound(tree, bound(head.copy(), duration.copy(), tail.copy(), capacity, demand.copy()))
            search(state)
            calls -= 1

    return drive


@functools.lru_cache(maxsize=32)
def compiled_driver(search: Callable[[Any], None], bound: Function, count: int) -> Function:
    def whole_bound(*arrays: Any) -> int:
        return rounded_up(bound(*arrays[:count]))

    return numba.njit(driver(by_address(search), numba.njit(whole_bound)))


@register_jitable
def rounded_up(value: Any) -> int:
    if value is None:
        return 0
    if not abs(value) < math.inf:
        raise InputError("a bound of your own must be a finite number")
    if not 0 < value < INFINITY:
        return INFINITY if value > 0 else 0
    return int(value) + int(value - int(value) > FLOAT_NOISE * value)


def in_python(name: str, bound: Function, count: int, is_cumulative: bool) -> Callable[..., int]:
    def whole_bound(head: Ints, duration: Ints, tail: Ints, capacity: int, demand: Ints) -> int:
        if count == PROBLEM:
            tasks = Tasks(release=head, duration=duration, tail=tail)
            value = bound(
                make_problem(tasks, capacity=capacity, demand=demand)
                if is_cumulative
                else make_problem(tasks, machines=capacity)
            )
        else:
            value = bound(*(head, duration, tail, capacity, demand)[:count])
        return rounded_up(None if value is None else exact_number(value, f"the bound {name}"))

    return whole_bound
