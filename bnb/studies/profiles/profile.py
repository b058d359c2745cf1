"""What `profile` returns."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from bnb.own import PARTS
from bnb.results.layout import Printed, Report, figures, line
from bnb.results.result import Result, heading, origin_fields, trusted_parts, value_facts
from bnb.results.text import Facts, counted, json_text, seconds_text
from bnb.solver.outcome import PROVED, OwnCounts, Status
from bnb.solver.settings import ALL_RULES, RULES
from bnb.studies.profiles.search_tree import Tree, tree_of
from instances.formats import FORMAT_VERSION
from instances.model.clock import Instant

OWN = "own-"
RERUNS = (*(OWN + part for part in PARTS), *RULES, ALL_RULES)
MOST_ROWS = 12
NO_RULES = "No rule came into play, so there is nothing to switch off."
STOPPED = "A search was stopped, so not every saving is known."


@attrs.frozen
class Rerun:
    """A profile's search once more, with one rule off. Unless both runs finished, the savings are None."""

    status: Status
    nodes: int
    seconds: float
    nodes_saved: int | None
    """How many nodes fewer the search needs with the rule. Negative if the rule costs nodes."""
    seconds_saved: float | None

    @property
    def is_answered(self) -> bool:
        return self.status in PROVED or self.nodes_saved is not None


@attrs.frozen
class Moment:
    """The bounds after an improvement. `objective` is None until there is a schedule."""

    seconds: float
    nodes: int
    lower_bound: Instant
    objective: Instant | None


@attrs.frozen(eq=False, repr=False)
class Profile(Printed):
    """A search on one thread, and the same search with each of its rules switched off. With the same seed all
    counts repeat exactly, unless a time limit stops a run."""

    result: Result
    without: dict[str, Rerun]
    """By rule, for each that came into play; "all" has none of them, and "own-rule", "own-bound",
    "own-branching" and "own-order" each lack that function of yours."""
    _recorded: Result | None
    """The search once more, with its tree."""
    interrupted: bool
    _value_without_own: int | None = None
    """The value, in ticks, that the search reached without the user's own code."""
    is_cut_short: bool = False
    """Whether a stop or Ctrl-C left runs undone."""

    @property
    def instance(self) -> str:
        return self.result.instance

    @property
    def objective_without_own_bound(self) -> Instant | None:
        """The best value of the searches that lack some function of yours."""
        return self.result.measure.of(self._value_without_own)

    @property
    def value_differs(self) -> bool:
        """Whether the search without your code found a schedule that the search with it had ruled out."""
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
    def own(self) -> dict[str, OwnCounts]:
        """For each part of your own that the search reached: its `calls`, and their `effects`."""
        return self.result.statistics.own

    @property
    def nodes_per_second(self) -> float:
        return self.result.nodes / self.result.seconds

    @property
    def history(self) -> tuple[Moment, ...]:
        """The improvements from the first bound on. A schedule that came before that bound joins it; but a
        sum may go without a bound for long, so there each counts."""
        objective, measure = self.result.given.objective, self.result.measure
        return tuple(
            Moment(seconds, nodes, measure.in_units(lower), measure.of(upper))
            for seconds, nodes, lower, upper in self.result.statistics.history
            if lower > objective.least or lower == upper or not objective.level.is_classic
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
            | ({"own": {part: attrs.asdict(each) for part, each in self.own.items()}} if self.own else {})
            | origin_fields(self.result)
            | {"history": list(map(attrs.asdict, self.history))}
            | {"without": {rule: attrs.asdict(rerun) for rule, rerun in self.without.items()}}
            | {"version": FORMAT_VERSION}
        )

    def headline(self) -> str:
        savings = (
            f"; {'over ' * (not rerun.is_answered)}{rerun.nodes:,} without {rule}"
            for rule, rerun in self.without.items()
        )
        return self.result.headline() + "".join(savings) + f"; {self._alarm()}" * self.value_differs

    def _alarm(self) -> str:
        value = self.result.measure.text(self.objective_without_own_bound)
        suspects = " or ".join(f"the {part}" for part in trusted_parts(self.result))
        return f"THE VALUE DIFFERS: {suspects} is unsound, as without it there is {value}"

    def _report(self) -> Report:
        result = self.result
        overall = {
            **value_facts(result),
            **({"rests on": line(self._alarm(), "bold red")} if self.value_differs else {}),
            "time": seconds_text(result.seconds),
            "nodes": f"{result.nodes:,}, at {self.nodes_per_second:,.0f} a second",
            "by method": counts_text(self.nodes_by_method),
            "closed by": counts_text(self.closed_by),
            "adjustments": counts_text(self.adjustments),
            **{
                f"your {part}": f"{counted(each.calls, 'call')}, {each.effects:,} with an effect"
                for part, each in self.own.items()
            },
        }
        yield from heading(result, overall, self.interrupted)
        for rows in filter(None, (list(depth_rows(self.nodes_by_depth)), history_rows(self))):
            yield from ("", figures(rows, labels=0))
        if self.without:
            yield from ("", figures([rerun_row(*each) for each in self.without.items()]))
        elif not self.is_cut_short:
            yield from ("", line(NO_RULES, "dim"))
        if self.is_cut_short or any(rerun.nodes_saved is None for rerun in self.without.values()):
            yield line(STOPPED, "yellow")

    def _figures(self) -> dict[str, Any]:
        return self.result.summary() | {"nodes_per_second": self.nodes_per_second} | self._trust()

    def _trust(self) -> dict[str, Any]:
        if self.result.rests_on is None:
            return {}
        checks = ("objective_without_own_bound", "value_differs")
        return {"rests_on": self.result.rests_on} | {field: getattr(self, field) for field in checks}


def counts_text(counts: Mapping[str, int]) -> str | None:
    ranked = sorted(counts.items(), key=lambda item: -item[1])
    return ", ".join(f"{name} {count:,}" for name, count in ranked) or None


def depth_rows(nodes: tuple[int, ...]) -> Iterator[Facts]:
    """Neighbouring depths share a row where there are many."""
    width = max(1, math.ceil(len(nodes) / MOST_ROWS))
    for first in range(0, len(nodes), width):
        counts = nodes[first : first + width]
        depths = f"{first}-{first + len(counts) - 1}" if len(counts) > 1 else str(first)
        yield {"depth": depths, "nodes": f"{sum(counts):,}", "share": f"{sum(counts) / sum(nodes):.1%}"}


def history_rows(profile: Profile) -> list[Facts]:
    """The last improvement, and an even choice of the others."""
    history, text = profile.history, profile.result.measure.text
    step = max(1, math.ceil(len(history) / MOST_ROWS))
    return [
        {
            "time": seconds_text(moment.seconds),
            "nodes": f"{moment.nodes:,}",
            "lower bound": text(moment.lower_bound),
            "best schedule": text(moment.objective),
        }
        for moment in (*history[:-1:step], *history[-1:])
    ]


def rerun_row(rule: str, rerun: Rerun) -> Facts:
    saved = rerun.seconds_saved
    return {
        "without": rule,
        "status": rerun.status,
        "nodes": f"{rerun.nodes:,}",
        "time": seconds_text(rerun.seconds),
        "nodes saved": None if rerun.nodes_saved is None else f"{rerun.nodes_saved:,}",
        "time saved": None if saved is None else "-" * (saved < 0) + seconds_text(abs(saved)),
    }
