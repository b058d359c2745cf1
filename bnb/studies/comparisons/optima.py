"""Known optima from a file, to which bounds and heuristics are compared in place of a solve."""

import os
from decimal import Decimal

import attrs

from bnb.results.result import Result
from bnb.solver.outcome import Outcome, Statistics
from bnb.studies.experiments.runs import Row, bare_name, is_proved, rows_in, value_in
from instances.errors import InputError, errors_in, quoted
from instances.formats.messages import Note, warn
from instances.formats.objective_values import value_in_ticks
from instances.formats.source import source_name
from instances.model.problems import Problem


@attrs.frozen
class Optima:
    """A value counts as proved, unless its row has a status or a lower bound that says otherwise."""

    name: str
    rows: dict[str, list[tuple[int, Row]]]
    """By instance, each with its line."""

    @staticmethod
    def load(path: str | os.PathLike[str], note: Note = warn) -> "Optima":
        rows: dict[str, list[tuple[int, Row]]] = {}
        with errors_in(name := source_name(path)):
            for line, row in rows_in(path, note):
                if "instance" in row and "objective" in row:
                    rows.setdefault(bare_name(row["instance"]), []).append((line, row))
            if not rows:
                raise InputError("no row has both an instance and an optimum, an objective or an upper bound")
        return Optima(name, rows)

    def result_for(self, problem: Problem) -> Result:
        """One that has no schedule."""
        rows = self.rows.get(bare_name(problem.name))
        if not rows:
            raise InputError(f"{self.name} has no optimum for {quoted(problem.name)}")
        (line, row), *others = rows
        for other, _ in (each for each in others if each[1]["objective"] != row["objective"]):
            raise InputError(f"{self.name}: lines {line} and {other} differ on {quoted(problem.name)}")
        with errors_in(f"{self.name}: line {line}"):
            upper = optimum_in_ticks(problem, row["objective"])
            is_optimal = not row.keys() & {"status", "proved", "lower_bound"} or is_proved(
                row, "status", "proved"
            )
            lower = upper if is_optimal else problem.objective.least
            if "lower_bound" in row and not is_optimal:
                lower = value_in_ticks(problem, row["lower_bound"], "the lower bound")
        nothing = Statistics((), {}, {}, {}, (), ())
        status = "optimal" if is_optimal else "feasible"
        return Result(problem, Outcome(status, lower, upper, None, None, 0, 0.0, "file", False, nothing))  # type: ignore[arg-type]


def optimum_in_ticks(problem: Problem, text: str) -> int:
    """Unlike a bound, the value of a schedule may not be rounded."""
    ticks = value_in_ticks(problem, text, "the optimum")
    if isinstance(value := problem.objective.in_units(ticks), int | Decimal) and value != value_in(text):
        raise InputError(
            f"no schedule of {quoted(problem.name)} has the value {text}: its times allow none between"
            f" {value} and {problem.objective.in_units(ticks + 1)}"
        )
    return ticks
