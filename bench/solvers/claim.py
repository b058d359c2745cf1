"""What a solver says, and how solvers are held against the checker and against each other."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from bench.solvers.question import Question
from instances.model.arrays import Integers


@attrs.frozen(eq=False)
class Claim:
    """Values are in ticks, and of the first level. The default claim says nothing."""

    lower: float = 0
    """A whole number, or infinity for a proof that there is no schedule."""
    upper: float = math.inf
    start: Integers | None = None
    seconds: float = 0
    """Without building a model or loading code."""
    failure: str | None = None
    """How the solver went wrong, if that shows without a comparison."""
    machine: Integers | None = None
    """Beside `start`, where it matters."""
    mode: Integers | None = None
    is_refused: bool = False
    """Whether the solver has no model for the problem, or its licence allows none of this size."""
    is_certified: bool = False
    """Whether a certificate of the lower bound has passed the checker."""
    later: tuple[tuple[float, float], ...] = ()
    """The lower and the upper of each later level. The lower holds for the schedules that are as good on each
    level before."""

    @staticmethod
    def of(lowers: Sequence[float], uppers: Sequence[float], **fields: Any) -> "Claim":
        """From the bounds on all levels."""
        first, *later = zip(lowers, uppers, strict=True)
        return Claim(*first, later=tuple(later), **fields)

    @property
    def lowers(self) -> tuple[float, ...]:
        return self.lower, *(lower for lower, _ in self.later)

    @property
    def uppers(self) -> tuple[float, ...]:
        return self.upper, *(upper for _, upper in self.later)

    @property
    def is_proof(self) -> bool:
        return self.lowers == self.uppers

    def broken_bound(self, values: Sequence[float]) -> int | None:
        """The level on which a schedule with these values shows the lower bound to be false."""
        for level, (lower, upper, value) in enumerate(zip(self.lowers, self.uppers, values, strict=False)):
            if value < lower:
                return level
            if value > upper:
                break
        return None


Solver = Callable[[Question, float], Claim]
"""Takes a question and a time limit."""


def faults_in(question: Question, claims: Mapping[str, Claim]) -> dict[str, str]:
    """The solvers that are wrong, and how. A checked schedule is the only evidence against a bound."""
    faults = {name: fault for name, claim in claims.items() if (fault := own_fault(question, claim))}
    sound = {name: claim for name, claim in claims.items() if name not in faults}
    found = sorted((claim.uppers, name) for name, claim in sound.items() if claim.upper < math.inf)
    for name, claim in sound.items():
        for values, finder in found:
            if (level := claim.broken_bound(values)) is not None:
                proof = "infeasibility" if claim.lower == math.inf else f"a bound of {claim.lowers[level]}"
                proof += f" on level {level + 1}" * (level > 0)
                faults.setdefault(
                    name, f"claims {proof}, but {finder} has a schedule of value {listed(values)}"
                )
    return faults


def listed(values: Sequence[float]) -> str:
    return ", ".join(map(str, values))


def own_fault(question: Question, claim: Claim) -> str | None:
    if claim.failure or claim.upper == math.inf:
        return claim.failure
    if claim.start is None or (claim.machine is None and claim.mode is None and question.problem.has_choice):
        return f"claims a value of {claim.upper} without a schedule"
    value, faults = question.judge(claim.start, claim.machine, int(claim.upper), claim.mode)
    if faults:
        return f"gives a schedule in which {faults[0]}"
    values = value, *question.values(claim.start, claim.machine, claim.mode)[1:]
    if values != claim.uppers:
        return f"claims {listed(claim.uppers)} for a schedule of value {listed(values)}"
    return None
