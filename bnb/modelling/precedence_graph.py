"""Precedences that are added one at a time, and the paths among them."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator

Neighbours = dict[Hashable, list[Hashable]]


class PrecedenceGraph:
    def __init__(self) -> None:
        self._successors: Neighbours = defaultdict(list)
        self._predecessors: Neighbours = defaultdict(list)

    def add(self, before: Hashable, after: Hashable) -> None:
        self._successors[before].append(after)
        self._predecessors[after].append(before)

    def path(self, first: Hashable, last: Hashable) -> list[Hashable]:
        """The nodes from the first to the last; empty if no path leads there.

        Searches from both ends take turns, and the one with less to see decides. So a chain is built in
        linear time, in either direction."""
        onward, back = _reached(first, self._successors, {}), _reached(last, self._predecessors, {})
        if not any(ahead == last or behind == first for ahead, behind in zip(onward, back, strict=False)):
            return []
        following: dict[Hashable, Hashable] = {}
        next(node for node in _reached(last, self._predecessors, following) if node == first)
        path = [first]
        while path[-1] != last:
            path.append(following[path[-1]])
        return path


def _reached(
    start: Hashable, neighbours: Neighbours, came_from: dict[Hashable, Hashable]
) -> Iterator[Hashable]:
    """Breadth first. `came_from` gains the node from which each was reached."""
    yield start
    queue = deque([start])
    while queue:
        for other in neighbours.get(node := queue.popleft(), ()):
            if other not in came_from:
                came_from[other] = node
                queue.append(other)
                yield other
