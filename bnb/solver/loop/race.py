"""The best schedule and bound of one model, which methods share and improve until the two meet."""

from bnb.solver.loop.method import Method
from bnb.solver.loop.model import Model
from bnb.solver.loop.run import Run
from instances.compiled.jobs import INFINITY
from instances.compiled.ledger import Ledger
from instances.compiled.vector import Ints
from instances.model.problems import Placement


class Race:
    """Bounds and schedules are in the model's terms. Without a goal, each finding goes on to the run.

    With a goal, the only question is whether it can be met, and the race is silent.
    """

    def __init__(self, run: Run, model: Model, goal: int | None = None, work_limit: int = INFINITY) -> None:
        self.run, self.model, self.settings = run, model, run.settings
        self.goal = None if goal is None else goal // model.scale
        self.work_limit, self.work = work_limit, 0
        self.lower = model.floor // model.scale
        self.best: tuple[int, Ints, str] | None = None
        self.ceiling = INFINITY if self.goal is None else self.goal + 1
        """Only schedules under this value are of use."""
        self.prover = "none"
        self.told: object = None

    @property
    def upper(self) -> int:
        return min(self.ceiling, self.best[0]) if self.best else self.ceiling

    @property
    def enough(self) -> int:
        """A schedule of this value ends the race."""
        return max(self.lower, self.goal or 0)

    @property
    def start(self) -> Ints:
        assert self.best is not None
        return self.best[1]

    def offer(self, value: int, start: Ints, method: str) -> None:
        if self.best is None or value < self.best[0]:
            self.best = value, start.copy(), method

    def prove(self, bound: int, method: str) -> None:
        if bound > self.lower:
            self.lower, self.prover = bound, method

    def is_decided(self) -> bool:
        return self.enough >= self.upper

    def winner(self) -> tuple[Placement, str] | None:
        """A schedule of the problem that meets the goal, and the method that found it."""
        if self.best and self.upper < self.ceiling:
            return Placement(self.model.starts_in_problem(self.start)), self.best[2]
        return None

    def is_over(self) -> bool:
        """For the run's own thread, which also passes on the findings here."""
        self.report()
        return self.is_decided() or self.work >= self.work_limit or self.run.must_stop()

    def report(self) -> None:
        if self.goal is None:
            best, model = self.best, self.model
            self.run.prove(model.value_in_problem(self.lower), self.prover)
            if best is not None and best is not self.told:
                self.told = best
                self.run.offer(*model.schedule_in_problem(best[0], best[1]), best[2])

    def brief(self, ledger: Ledger) -> None:
        """Tell a method what is known."""
        if self.best and self.upper < ledger.upper:
            ledger.start[:] = self.start
        ledger.lower, ledger.upper = self.enough, self.upper

    def debrief(self, method: Method, lower: int, upper: int) -> bool:
        """Take what a method has found beyond the bounds that it was told, and say whether there was any."""
        ledger = method.ledger
        if ledger.upper < upper:
            self.offer(ledger.upper, ledger.start, method.name)
        if ledger.lower > lower:
            self.prove(ledger.lower, method.name)
        return ledger.upper < upper or ledger.lower > lower
