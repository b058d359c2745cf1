"""The search tree from the top down: a box for each node, with its branch, its bound and what closed it."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from bnb.plots.canvas import GREEN, GREY, LABEL, SKY, Canvas, entitle, picture
from bnb.results.text import counted, printable
from bnb.studies.profiles.profile import Profile
from bnb.studies.profiles.search_tree import MOST_DRAWN, Node, Tree, detail_lines
from instances.errors import InputError

LETTERS, MOST_LINES = 22, 3
"""A branch is wrapped into about so many lines of so many letters. A longer one loses its middle."""
LETTER_WIDTH, LINE_HEIGHT, GAP, TITLE_HEIGHT = 0.06, 0.12, 0.25, 0.4
"""In inches."""
LEAST_WIDTH = 4.0
MOST_DETAILED, DETAIL_LETTERS = 50, 40
"""In a picture of up to so many nodes, each has its times, its kernel and its deductions, in lines so
long."""


@picture
def search_tree(search: Profile | Tree, figure: Canvas | None = None) -> Canvas:
    """The first nodes of a profile that has a `tree_limit`. A new figure is as large as they need."""
    tree = search.tree if isinstance(search, Profile) else search
    if not isinstance(tree, Tree):
        raise InputError("the picture of a tree takes a profile with a tree_limit")
    nodes = tree.nodes[:MOST_DRAWN]
    labels, across = [label_of(node, len(nodes) <= MOST_DETAILED) for node in nodes], places_of(nodes)
    columns, levels = max(across, default=0) + 1, max((node.depth for node in nodes), default=0) + 1
    letters = max((len(line) for label in labels for line in label), default=0)
    height = levels * (max(map(len, labels), default=0) * LINE_HEIGHT + GAP) + TITLE_HEIGHT
    width = columns * (letters * LETTER_WIDTH + GAP)
    figure = figure or Figure(figsize=(max(LEAST_WIDTH, width), height))
    entitle(figure, title_of(tree, len(nodes)), y=1 - 0.1 / height)
    axes = figure if isinstance(figure, Axes) else figure.add_axes((0, 0, 1, 1 - TITLE_HEIGHT / height))
    axes.set(xlim=(-0.5, columns - 0.5), ylim=(levels - 0.5, -0.5))
    axes.set_axis_off()
    edges = [elbow(across[n.parent], across[n.id], n.depth) for n in nodes if n.parent is not None]
    axes.add_collection(LineCollection(edges, colors=GREY, linewidths=0.7))
    for node, label in zip(nodes, labels, strict=True):
        box = {"boxstyle": "round", "facecolor": "white", "linewidth": 0.7 + bool(node.closed_by)}
        box["edgecolor"] = {None: GREY, "schedule": GREEN}.get(node.closed_by, SKY)
        axes.text(across[node.id], node.depth, "\n".join(label), bbox=box, **LABEL)
    return figure


def title_of(tree: Tree, drawn: int) -> str:
    count = len(tree.nodes) + tree.left_out
    return (
        f"{printable(tree.instance)}: "
        + f"the first {drawn:,} of " * (drawn < count)
        + counted(count, "node")
    )


def label_of(node: Node, is_detailed: bool = False) -> list[str]:
    text, kept = printable(node.branch or "root"), LETTERS * (MOST_LINES - 1) // 2
    branch = textwrap.wrap(text if len(text) <= 2 * kept else f"{text[:kept]}…{text[-kept:]}", LETTERS)
    bound = f": bound {printable(node.bound)}" * (node.bound is not None)
    details = [
        part
        for text in (detail_lines(node) if is_detailed else ())
        for part in textwrap.wrap(printable(text), DETAIL_LETTERS, max_lines=2)
    ]
    return [
        *branch,
        f"node {node.id}{bound}",
        *details,
        *[f"closed by {node.closed_by}"] * bool(node.closed_by),
    ]


def elbow(parent: float, child: float, depth: int) -> list[tuple[float, float]]:
    return [(parent, depth - 1), (parent, depth - 0.5), (child, depth - 0.5), (child, depth)]


def places_of(nodes: Sequence[Node]) -> list[float]:
    """Each node's place from the left: a parent midway over its children, and subtrees side by side."""
    children: dict[int | None, list[int]] = {}
    for node in nodes:
        children.setdefault(node.parent, []).append(node.id)
    offset = [0.0] * len(nodes)
    outlines: dict[int | None, list[tuple[float, float]]] = {}
    """For a subtree, its leftmost and rightmost place on each level, from its root."""
    for parent in [*reversed(range(len(nodes))), None]:
        joined: list[tuple[float, float]] = []
        for child in (family := children.get(parent, [])):
            outline = outlines.pop(child)
            shift = max(
                (right + 1 - left for (_, right), (left, _) in zip(joined, outline, strict=False)), default=0
            )
            offset[child] = shift
            joined[: len(outline)] = [
                (joined[level][0] if level < len(joined) else left + shift, right + shift)
                for level, (left, right) in enumerate(outline)
            ]
        middle = offset[family[-1]] / 2 if family else 0
        for child in family:
            offset[child] -= middle
        outlines[parent] = [(0, 0), *((left - middle, right - middle) for left, right in joined)]
    for node in nodes:
        offset[node.id] += 0 if node.parent is None else offset[node.parent]
    least = min(offset, default=0)
    return [place - least for place in offset]
