"""A profile as people read it."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from rich.console import Group, RenderableType

from bnb.results.description import description
from bnb.results.display import STATUS_STYLES, trust_text
from bnb.results.layout import facts, line
from bnb.results.text import seconds_text, value_name, value_text
from bnb.solver.outcome import PROVED
from bnb.studies.profiles.data import ProfileData
from bnb.studies.tables import figures

MOST_ROWS = 12
NO_RULES = "No rule came into play, so there is nothing to switch off."
STOPPED = "A search was stopped, so not every saving is known."


def headline(profile: ProfileData) -> str:
    savings = (
        f"; {'over ' * (rerun.status not in PROVED)}{rerun.nodes:,} without {rule}"
        for rule, rerun in profile.without.items()
    )
    return profile.result.headline() + "".join(savings) + f"; {alarm(profile)}" * profile.value_differs


def alarm(profile: ProfileData) -> str:
    value = value_text(profile.objective_without_own_bound, profile.result.given.tasks.clock)
    return (
        f"THE VALUE DIFFERS: the bound {profile.result.rests_on} is unsound, as without it there is {value}"
    )


def report(profile: ProfileData) -> RenderableType:
    result, problem = profile.result, profile.result.given
    clock = problem.tasks.clock
    overall = {
        "status": line(result.status + " (interrupted)" * profile.interrupted, STATUS_STYLES[result.status]),
        value_name(problem): value_text(result.objective, clock),
        "lower bound": value_text(result.lower_bound, clock),
        "rests on": line(alarm(profile), "bold red") if profile.value_differs else trust_text(result),
        "time": seconds_text(result.seconds),
        "nodes": f"{result.nodes:,}, at {profile.nodes_per_second:,.0f} a second",
        "by method": counts_text(profile.nodes_by_method),
        "closed by": counts_text(profile.closed_by),
        "adjustments": counts_text(profile.adjustments),
    }
    parts: list[RenderableType] = [line(f"{result.instance}: {description(problem)}", "bold"), facts(overall)]
    for rows in (list(depth_rows(profile.nodes_by_depth)), history_rows(profile)):
        parts += ["", figures(rows, labels=0)] * bool(rows)
    if profile.without:
        parts += ["", figures(list(rerun_rows(profile)))]
    elif not profile.is_cut_short:
        parts += ["", line(NO_RULES, "dim")]
    if profile.is_cut_short or any(rerun.nodes_saved is None for rerun in profile.without.values()):
        parts.append(line(STOPPED, "yellow"))
    return Group(*parts)


def counts_text(counts: Mapping[str, int]) -> str | None:
    ranked = sorted(counts.items(), key=lambda item: -item[1])
    return ", ".join(f"{name} {count:,}" for name, count in ranked) or None


def depth_rows(nodes: tuple[int, ...]) -> Iterator[dict[str, Any]]:
    """Neighbouring depths share a row where there are many."""
    width = max(1, math.ceil(len(nodes) / MOST_ROWS))
    for first in range(0, len(nodes), width):
        counts = nodes[first : first + width]
        depths = f"{first}-{first + len(counts) - 1}" if len(counts) > 1 else str(first)
        yield {"depth": depths, "nodes": f"{sum(counts):,}", "share": f"{sum(counts) / sum(nodes):.1%}"}


def history_rows(profile: ProfileData) -> list[dict[str, Any]]:
    """The last improvement, and an even choice of the others."""
    history, clock = profile.history, profile.result.given.tasks.clock
    step = max(1, math.ceil(len(history) / MOST_ROWS))
    return [
        {
            "time": seconds_text(moment.seconds),
            "nodes": f"{moment.nodes:,}",
            "lower bound": value_text(moment.lower_bound, clock),
            "best schedule": value_text(moment.objective, clock),
        }
        for moment in (*history[:-1:step], *history[-1:])
    ]


def rerun_rows(profile: ProfileData) -> Iterator[dict[str, Any]]:
    for rule, rerun in profile.without.items():
        saved = rerun.seconds_saved
        yield {
            "without": rule,
            "status": rerun.status,
            "nodes": f"{rerun.nodes:,}",
            "time": seconds_text(rerun.seconds),
            "nodes saved": None if rerun.nodes_saved is None else f"{rerun.nodes_saved:,}",
            "time saved": None if saved is None else "-" * (saved < 0) + seconds_text(abs(saved)),
        }
