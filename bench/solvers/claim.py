"""What a solver says, and how solvers are held against the checker and against each other."""

import math
from collections.abc import Callable, Mapping

import attrs

from bench.solvers.question import Question
from instances.model.arrays import Integers


@attrs.frozen(eq=False)
class Claim:
    """Values are in ticks. The default claim says nothing."""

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
    is_refused: bool = False
    """Whether the solver's licence does not allow a model of this size."""

    @property
    def is_proof(self) -> bool:
        return self.lower == self.upper


Solver = Callable[[Question, float], Claim]
"""Takes a question and a time limit."""


def faults_in(question: Question, claims: Mapping[str, Claim]) -> dict[str, str]:
    """The solvers that are wrong, and how. A checked schedule is the only evidence against a bound."""
    faults = {name: fault for name, claim in claims.items() if (fault := own_fault(question, claim))}
    sound = {name: claim for name, claim in claims.items() if name not in faults}
    best, finder = min(((claim.upper, name) for name, claim in sound.items()), default=(math.inf, ""))
    for name, claim in sound.items():
        if claim.lower > best:
            proof = "infeasibility" if claim.lower == math.inf else f"a bound of {claim.lower}"
            faults[name] = f"claims {proof}, but {finder} has a schedule of value {best}"
    return faults


def own_fault(question: Question, claim: Claim) -> str | None:
    if claim.failure or claim.upper == math.inf:
        return claim.failure
    if claim.start is None or (claim.machine is None and question.problem.has_choice):
        return f"claims a value of {claim.upper} without a schedule"
    value, faults = question.judge(claim.start, claim.machine, int(claim.upper))
    if faults:
        return f"gives a schedule in which {faults[0]}"
    return None if value == claim.upper else f"claims {claim.upper} for a schedule of value {value}"
