"""A profile as plain data, which knows nothing of printing."""

from collections.abc import Iterator
from typing import Any

import attrs

from bnb.results.result import Result
from bnb.results.text import json_text
from bnb.solver.outcome import Status
from bnb.solver.settings import ALL_RULES, RULES
from bnb.studies.profiles.tree import Tree, tree_of
from instances.formats import FORMAT_VERSION
from instances.model.clock import Instant

OWN_BOUND = "own-bound"
RERUNS = (OWN_BOUND, *RULES, ALL_RULES)


@attrs.frozen
class Rerun:
    """The same search with one rule off. Unless both runs finished, the savings are None."""

    status: Status
    nodes: int
    seconds: float
    nodes_saved: int | None
    """How many nodes fewer the search needs with the rule. Negative if the rule costs nodes."""
    seconds_saved: float | None


@attrs.frozen
class Moment:
    """The bounds after an improvement. `objective` is None until there is a schedule."""

    seconds: float
    nodes: int
    lower_bound: Instant
    objective: Instant | None


@attrs.frozen(eq=False, repr=False)
class ProfileData:
    """A search, and the same search with each of its rules switched off."""

    result: Result
    without: dict[str, Rerun]
    """By rule, for each that came into play; "all" has none of them, and "own-bound" lacks the user's."""
    _recorded: Result | None
    """The same search once more, with its tree."""
    interrupted: bool
    _value_without_own: int | None = None
    """The value, in ticks, that the search reached without the user's bound."""
    is_cut_short: bool = False
    """Whether a stop or Ctrl-C left runs undone."""

    @property
    def instance(self) -> str:
        return self.result.instance

    @property
    def objective_without_own_bound(self) -> Instant | None:
        return (
            None
            if self._value_without_own is None
            else self.result.given.objective.in_units(self._value_without_own)
        )

    @property
    def value_differs(self) -> bool:
        """Whether the search without your bound found a schedule that the search with it had ruled out."""
        lower = self.result.outcome.lower
        return self._value_without_own is not None and (lower is None or self._value_without_own < lower)

    @property
    def nodes_by_depth(self) -> tuple[int, ...]:
        return self.result.statistics.nodes_by_depth

    @property
    def nodes_by_method(self) -> dict[str, int]:
        return self.result.statistics.nodes_by_method

    @property
    def closed_by(self) -> dict[str, int]:
        return self.result.statistics.closed_by

    @property
    def adjustments(self) -> dict[str, int]:
        """How many heads and tails each rule raised."""
        return self.result.statistics.adjustments

    @property
    def nodes_per_second(self) -> float:
        return self.result.nodes / self.result.seconds

    @property
    def history(self) -> tuple[Moment, ...]:
        """From the first bound on. The first schedule often comes before it, and joins it here."""
        objective, least = self.result.given.objective.in_units, -self.result.given.tasks.due_origin
        return tuple(
            Moment(seconds, nodes, objective(lower), None if upper is None else objective(upper))
            for seconds, nodes, lower, upper in self.result.statistics.history
            if lower > least or lower == upper
        )

    @property
    def tree(self) -> Tree | None:
        """The first `tree_limit` nodes, if any were asked for."""
        return None if self._recorded is None else tree_of(self._recorded)

    def summary(self) -> dict[str, Any]:
        """A row of `--summary`."""
        row = self._figures()
        for rule, rerun in self.without.items():
            row |= {
                f"{field}_without_{rule}": getattr(rerun, field) for field in ("status", "nodes", "seconds")
            }
        return row

    def row_fields(self) -> list[str]:
        return ["without", *attrs.fields_dict(Rerun), *self._trust()]

    def rows(self) -> Iterator[dict[str, Any]]:
        """The rows of `-o FILE.csv`: the run itself, and then one for each rule that is switched off."""
        run = Rerun(self.result.status, self.result.nodes, self.result.seconds, None, None)
        yield {"without": None} | attrs.asdict(run) | self._trust()
        yield from ({"without": rule} | attrs.asdict(each) for rule, each in self.without.items())

    def to_json(self) -> str:
        """The line that `--json` prints."""
        counts = ("nodes_by_depth", "nodes_by_method", "closed_by", "adjustments")
        return json_text(
            self._figures()
            | {field: getattr(self, field) for field in counts}
            | {"history": list(map(attrs.asdict, self.history))}
            | {"without": {rule: attrs.asdict(rerun) for rule, rerun in self.without.items()}}
            | {"version": FORMAT_VERSION}
        )

    def _figures(self) -> dict[str, Any]:
        return self.result.summary() | {"nodes_per_second": self.nodes_per_second} | self._trust()

    def _trust(self) -> dict[str, Any]:
        if self.result.rests_on is None:
            return {}
        checks = ("objective_without_own_bound", "value_differs")
        return {"rests_on": self.result.rests_on} | {field: getattr(self, field) for field in checks}
