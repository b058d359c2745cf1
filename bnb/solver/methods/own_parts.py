"""Carlier's search with the user's own rule, bound, branching and order, which it asks before it branches.

If all are numba functions, and there is no order, they are called with no Python in between.
"""

import functools
import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import attrs
import numba
import numpy as np
from numba.extending import is_jitted, register_jitable

from bnb.own import PROBLEM, Function, Own, running_together
from bnb.own_nodes import CHILDREN, Decision, Node, children_in, rank_in, refutation_in
from bnb.search.carlier.own_answers import (
    BY_BRANCHING,
    check_children,
    count_call,
    tell_bound,
    tell_deductions,
)
from bnb.search.carlier.tree import Tree, descend, is_outdated, set_child
from bnb.search.census import HEAD, ORDER, TAIL
from bnb.solver.method import Method
from bnb.solver.methods.frontier import Frontier
from bnb.solver.race import Race
from instances.compiled.arcs import Arcs
from instances.compiled.compiler import by_address
from instances.compiled.job_arrays import INFINITY
from instances.compiled.loading import LOADING
from instances.compiled.vector import Ints, ints
from instances.errors import InputError
from instances.formats.values.numbers import exact_number
from instances.model.constructor import make_problem
from instances.model.tasks import Tasks

TURN_SECONDS = 0.02
"""The work of the user's code cannot be counted, so a turn makes as many calls as take about so long."""
FLOAT_NOISE = 1e-13
"""By such a part of itself, a float may pass the whole number that it stands for."""
BAD_CHILD = f"a branching of your own must return {CHILDREN}"


class Parts(NamedTuple):
    """Each takes a node, and gives an answer that has been checked."""

    rule: Function | None
    bound: Function | None
    branching: Function | None


class OwnSearch:
    """The state of a method that runs the search of another, and answers its questions."""

    def __init__(self, method: Method, tree: Tree, race: Race, graph: tuple[Ints, Arcs] | None) -> None:
        self.own, self.calls, jobs = race.settings.own, 1, tree.jobs
        machine, arcs = graph or (ints(0), Arcs(0, 0))
        on = machine if graph else ints(len(jobs))
        live = Node(jobs.head, jobs.duration, jobs.tail, 0, 0, 0, on, jobs.demand, jobs.capacity, arcs.rows)
        self.arguments = method.state, tree, live, machine, arcs
        tree.consults = True
        count = arguments_of(self.own["bound"], tree, bool(graph)) if "bound" in self.own else 0
        with running_together(self.own) as functions, LOADING:
            if all(map(is_jitted, functions.values())) and count != PROBLEM and "order" not in functions:
                self.drive = compiled_driver(method.advance, Parts(*map(functions.get, Parts._fields)), count)
            else:
                is_cumulative = not graph and race.lowered.problem.cumulative
                self.drive = plain_driver(method.advance, tree, self.own, functions, is_cumulative)
            self.drive(*self.arguments, 0)  # With no work allowed yet, this only loads the code.

    def advance(self) -> None:
        began = time.perf_counter()
        with running_together(self.own):
            self.drive(*self.arguments, self.calls)
        has_time = time.perf_counter() - began < TURN_SECONDS
        self.calls = min(2 * self.calls, 2**20) if has_time else max(1, self.calls // 2)


def with_own_parts(method: Method, tree: Tree, race: Race, graph: tuple[Ints, Arcs] | None = None) -> Method:
    """`graph` has the machines and the arcs, unless the problem is one resource."""
    return attrs.evolve(method, advance=OwnSearch.advance, state=OwnSearch(method, tree, race, graph))


def arguments_of(bound: Own, tree: Tree, has_arcs: bool) -> int:
    count, lack = bound.count_arguments(), None if has_arcs else bound.lack(tree.jobs)
    if has_arcs and count == PROBLEM:
        lack = "in a shop or with precedences it gets each machine, so it must take head, duration and tail"
    if lack:
        raise InputError(f"the bound {bound.name} does not suit this problem: {lack}")
    return count


def driver(search: Function, parts: Parts, go_on: Callable[[Tree, Node], None]) -> Function:
    """What runs the search and answers up to so many `calls`. It runs in Python, or is compiled.

    A tail that the user's code raises may hold only for this target, so from then on the tree has windows.
    The tails that it had before hold for any target, and serve as windows too.
    """
    rule, bound, branching = parts

    def drive(state: Any, tree: Tree, live: Node, machine: Ints, arcs: Arcs, calls: int) -> None:
        tree.is_asking = tree.is_asking and not is_outdated(tree)
        search(state)
        while tree.is_asking and calls:
            if not tree.has_windows:
                tree.target = tree.ledger.upper - 1
            if rule is not None:
                node = node_at(tree, live, arcs)
                refutes = rule(node)
                tree.has_windows |= bool((node.tail > live.tail).any())
                tell_deductions(tree, node.head, node.tail, refutes)
            if bound is not None and tree.is_asking:
                tell_bound(tree, bound(node_at(tree, live, arcs)))
            if branching is not None and tree.is_asking:
                tell_children(tree, branching(node_at(tree, live, arcs)))
                check_children(tree, machine, arcs)
            if tree.is_asking:
                go_on(tree, node_at(tree, live, arcs))
            search(state)
            calls -= 1

    return drive


@register_jitable
def node_at(tree: Tree, live: Node, arcs: Arcs) -> Node:
    return Node(
        live.head.copy(),
        live.duration.copy(),
        live.tail.copy(),
        tree.target,
        tree.depth,
        tree.bound,
        live.machine.copy(),
        live.demand.copy(),
        live.capacity,
        live.arcs[: arcs.count].copy(),
    )


@register_jitable
def depth_first(tree: Tree, _: Node) -> None:
    descend(tree)


@register_jitable
def tell_children(tree: Tree, children: tuple[Decision, Decision] | None) -> None:
    count_call(tree, BY_BRANCHING, children is not None)
    if children is not None:
        first, second = children
        tree.has_windows |= first[0] == "tail" or second[0] == "tail"
        set_child(tree, 0, side_named(first[0]), first[1], first[2])
        set_child(tree, 1, side_named(second[0]), second[1], second[2])


@register_jitable
def side_named(kind: str) -> int:
    if kind != "head" and kind != "tail" and kind != "before":
        raise InputError(BAD_CHILD)
    return HEAD if kind == "head" else TAIL if kind == "tail" else ORDER


def on_each_machine(bound: Function) -> Callable[[Node], int]:
    """From a bound over the five arrays of one resource."""

    def best(node: Node) -> int:
        value = 0
        for machine in range(node.machine.max() + 1):
            jobs = np.flatnonzero(node.machine == machine)
            if len(jobs):
                times = node.head[jobs], node.duration[jobs], node.tail[jobs]
                value = max(value, bound(times[0], times[1], times[2], node.capacity, node.demand[jobs]))
        return value

    return best


@functools.lru_cache(maxsize=32)
def compiled_driver(search: Function, functions: Parts, count: int) -> Function:
    rule, bound, branching = functions

    def refutes(node: Node) -> bool:
        return is_true(rule(node))  # type: ignore[misc]

    def whole_bound(*arrays: Any) -> int:
        return rounded_up(bound(*arrays[:count]))  # type: ignore[misc]

    parts = Parts(
        rule and numba.njit(refutes),
        bound and numba.njit(on_each_machine(numba.njit(whole_bound))),
        branching,
    )
    return numba.njit(driver(by_address(search), parts, depth_first))


@register_jitable
def is_true(answer: Any) -> bool:
    if answer is None:
        return False
    if answer != True and answer != False:  # noqa: E712 (numba knows no other way to ask)
        raise InputError("a rule of your own returns None, or True to close the node")
    return bool(answer)


@register_jitable
def rounded_up(value: Any) -> int:
    if value is None:
        return 0
    if not abs(value) < math.inf:
        raise InputError("a bound of your own must be a finite number")
    if not 0 < value < INFINITY:
        return INFINITY if value > 0 else 0
    return int(value) + int(value - int(value) > FLOAT_NOISE * value)


def plain_driver(
    search: Function, tree: Tree, own: dict[str, Own], functions: dict[str, Function], is_cumulative: bool
) -> Function:
    def checked(part: str, check: Callable[[Any, str], Any]) -> Function | None:
        return (lambda node: check(functions[part](node), own[part].name)) if part in own else None

    bound = plain_bound(own["bound"], functions["bound"], is_cumulative) if "bound" in own else None
    parts = Parts(checked("rule", refutation_in), bound, checked("branching", children_in))
    if rank := checked("order", rank_in):
        frontier = Frontier(tree, search, rank)
        return driver(frontier.search, parts, frontier.branch)
    return driver(search, parts, depth_first)


def plain_bound(own: Own, bound: Function, is_cumulative: bool) -> Callable[[Node], int]:
    count = own.count_arguments()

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
        return rounded_up(None if value is None else exact_number(value, f"the bound {own.name}"))

    return on_each_machine(whole_bound)
