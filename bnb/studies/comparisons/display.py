"""A comparison as people read it."""

import math
from decimal import Decimal
from typing import Any

from rich.console import Group, RenderableType

from bnb.results.description import description
from bnb.results.display import STATUS_STYLES
from bnb.results.layout import facts, line
from bnb.results.text import plain, seconds_text, span_text, value_name, value_text
from bnb.studies.comparisons.data import BoundScore, ComparisonData, HeuristicData, HeuristicScore, Score
from bnb.studies.tables import figures, percent_text
from instances.model.clock import Clock

NOT_PROVED = "The optimum is not proved: the gaps are to the best schedule found."
NO_BOUND = "EXCEEDS THE OPTIMUM"


def headline(comparison: ComparisonData) -> str:
    clock = comparison.result.given.tasks.clock
    reference = " ".join(filter(None, [comparison.status, value_text(comparison.objective, clock)]))
    values = ", ".join(
        f"{name} {value_text(score.value, clock)}" + f" ({NO_BOUND})" * exceeds_optimum(score)
        for name, score in comparison.scores.items()
    )
    return "; ".join(filter(None, [reference + " (not proved)" * (comparison.status == "feasible"), values]))


def report(comparison: ComparisonData) -> RenderableType:
    result, problem = comparison.result, comparison.result.given
    clock = problem.tasks.clock
    reference: dict[str, object] = {
        "status": line(result.status + " (interrupted)" * result.interrupted, STATUS_STYLES[result.status]),
        value_name(problem): value_text(result.objective, clock),
        "lower bound": None if result.status == "optimal" else value_text(result.lower_bound, clock),
    }
    if isinstance(comparison, HeuristicData) and comparison.kappa_by_delay:
        length, delay = comparison.kappa_by_length, comparison.kappa_by_delay
        reference["κ"] = f"{length:,.2f} by the emerging job's length, {delay:,.2f} by its delay"
    rows = [{comparison.noun: name} | row(score, clock) for name, score in comparison.scores.items()]
    rows += [{comparison.noun: name, "value": "skipped"} for name in comparison.skipped]
    remarks = [line(NOT_PROVED, "yellow")] * (result.status == "feasible")
    title = line(f"{result.instance}: {description(problem)}", "bold")
    return Group(title, facts(reference), "", figures(rows), *remarks)


def row(score: Score, clock: Clock) -> dict[str, Any]:
    cells = {
        "value": value_text(score.value, clock),
        "unrounded": unrounded_text(score, clock),
        "gap": None if score.gap is None else span_text(score.gap, clock),
        "gap %": percent_text(score.gap_percent),
        "time": seconds_text(score.seconds),
    }
    if isinstance(score, HeuristicScore) and score.guarantee:
        cells["guarantee"] = (
            f"{math.ceil(round(score.guarantee * 10**4, 8)) / 10**4:.4f}"  # Up, to stay true.
        )
    return cells | {"remark": NO_BOUND if exceeds_optimum(score) else None}


def unrounded_text(score: Score, clock: Clock) -> str | None:
    """Only where rounding up changed the value, and that is a plain number."""
    if not isinstance(score, BoundScore) or clock.origin is not None or score.unrounded == score.value:
        return None
    places = 10 ** (clock.decimals + 3)
    return plain(Decimal(math.floor(score.unrounded * places)).scaleb(-clock.decimals - 3).normalize())


def exceeds_optimum(score: Score) -> bool:
    return isinstance(score, BoundScore) and score.exceeds_optimum
