"""The first nodes of a search in the user's names and units, as JSON and for Graphviz."""

from collections.abc import Iterator

import attrs

from bnb.results.result import Result
from bnb.results.schedule import full_names
from bnb.results.text import json_text, printable
from bnb.solver.outcome import TreeNode
from bnb.solver.solve import BY_COSTS
from bnb.studies.relaxation import value_of_length
from instances.formats import FORMAT_VERSION
from instances.model.clock import Instant
from instances.model.problems import Problem
from instances.model.terms import MAX_LATENESS

KERNEL_NAMES = 8
"""A drawn node names so many jobs of its kernel."""
MOST_DRAWN = 200
"""A picture has at most so many nodes."""


@attrs.frozen
class Node:
    id: int
    parent: int | None
    """None for a root. Each method has its own, and a new one whenever it starts again."""
    depth: int
    branch: str | None
    """The decision that leads here from the parent, as in "head of 3 ≥ 28"."""
    bound: Instant | None
    kernel: tuple[str, ...]
    closed_by: str | None


@attrs.frozen
class Tree:
    instance: str
    nodes: tuple[Node, ...]
    """In the order of their visits."""
    left_out: int
    """How many more nodes the search had."""

    def to_json(self) -> str:
        return json_text(attrs.asdict(self) | {"version": FORMAT_VERSION})

    def to_dot(self) -> str:
        lines = [f"digraph {dot_text(self.instance)} {{", "  node [shape=box, style=rounded]"]
        if self.left_out:
            lines.append(
                f"  label={dot_text(f'the first {len(self.nodes):,} nodes; {self.left_out:,} more')}"
            )
        for node in self.nodes:
            style = ', style="rounded,filled"' if node.closed_by else ""
            lines.append(f"  {node.id} [label={dot_text(*node_lines(node))}{style}]")
            if node.parent is not None:
                lines.append(f"  {node.parent} -> {node.id} [label={dot_text(node.branch)}]")
        return "\n".join([*lines, "}"])


def node_lines(node: Node) -> Iterator[str]:
    yield f"node {node.id}"
    if node.bound is not None:
        yield f"bound {printable(node.bound)}"
    if node.kernel:
        yield f"kernel {', '.join(node.kernel[:KERNEL_NAMES])}" + ", …" * (len(node.kernel) > KERNEL_NAMES)
    if node.closed_by:
        yield f"closed by {node.closed_by}"


def dot_text(*lines: object) -> str:
    """A quoted string in which Graphviz finds no escapes or entities but the line breaks."""
    plain = (
        printable(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines
    )
    return '"' + "\\n".join(plain) + '"'


def tree_of(result: Result) -> Tree:
    """A node's bound is a largest end + tail. A search by costs has none."""
    problem, objective = result.given, result.given.objective

    def bound_of(node: TreeNode) -> Instant | None:
        if node.bound is None or problem.features & BY_COSTS:
            return None
        return objective.in_units(node.bound + objective.least)

    names = full_names(problem, range(len(problem.tasks)))
    nodes = tuple(
        Node(
            id=number,
            parent=node.parent,
            depth=node.depth,
            branch=branch_text(node, problem, names),
            bound=bound_of(node),
            kernel=tuple(names[task] for task in node.kernel),
            closed_by=node.closed_by,
        )
        for number, node in enumerate(result.statistics.tree)
    )
    return Tree(result.instance, nodes, result.nodes - len(nodes))


def branch_text(node: TreeNode, problem: Problem, names: tuple[str, ...]) -> str | None:
    if node.task is None:
        return None
    name, clock = names[node.task], problem.tasks.clock
    if node.time is None:
        return f"a choice of machine or neighbour for {name}"
    if node.branch == "order":
        return f"{name} before {names[node.time]}"
    if node.branch == "start":
        return f"{name} starts at {printable(clock.start(node.time))}"
    if node.branch == "head":
        return f"head of {name} ≥ {printable(clock.start(node.time))}"
    if problem.features & BY_COSTS:  # Its tails count back from a time that only the search knows.
        return f"an earlier end for {name}"
    if problem.objective.level.term != MAX_LATENESS:
        return f"tail of {name} ≥ {printable(clock.span(node.time))}"
    return f"due date of {name} ≤ {printable(clock.instant(-value_of_length(problem, node.time)))}"
