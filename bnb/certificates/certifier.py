"""Makes the certificate of a solve: for the bound that the solve has proved, or as near as time allows."""

import functools
import itertools
import math
import threading
from collections.abc import Iterable
from contextlib import nullcontext
from fractions import Fraction
from pathlib import Path

import attrs

from bnb.batch.outputs import obstacle
from bnb.certificates.bnb_check import FIRST_LINE
from bnb.certificates.coverage import certificate_path, check_is_covered, claim_of
from bnb.certificates.premises import Premises
from bnb.certificates.priced_proofs import by_counting
from bnb.certificates.root_proofs import Refutation, best_window, contradiction
from bnb.certificates.search_proofs import Provers
from bnb.replacing import replacing
from bnb.solver.lowering import is_hopeless
from bnb.solver.methods.learners import BUILDING_COST
from bnb.solver.outcome import Outcome, Progress, Watcher
from bnb.solver.run import Run
from bnb.solver.settings import Settings
from bnb.solver.solve import run_for
from instances.compiled.loading import net_time
from instances.errors import InputError
from instances.model.editing import as_classic
from instances.model.limits import NEVER
from instances.model.problems import Placement, Problem
from instances.stopping import is_stop_set, stoppable

SOLVING_PART, CERTIFYING_PART = 0.9, 0.97
"""Of a time limit, each must end within so much. The rest is for writing."""
LAST_SECONDS = 1.0
"""After a stop or Ctrl-C, a certificate without search may still take so long."""


class Certifier:
    """Bounds are in the problem's ticks, and NEVER says that there is no schedule."""

    def __init__(self, problem: Problem, settings: Settings, path: object) -> None:
        check_is_covered(problem)
        self.problem, self.path = as_classic(problem), certificate_path(path, problem)
        check_may_write(self.path)
        self.settings = Settings(threads=settings.threads, seed=settings.seed)
        self.node_limit = settings.node_limit
        self.time_limit = math.inf if settings.time_limit is None else settings.time_limit
        self.solve_settings = attrs.evolve(settings, time_limit=SOLVING_PART * self.time_limit)
        self.next_pause = self.time_limit / 2
        self.guide: Placement | None = None
        tasks = self.problem.tasks
        counts = slice(None) if tasks.due is None else tasks.due != NEVER
        self.bound = int((tasks.release + tasks.duration + tasks.tail)[counts].max()) - tasks.due_origin
        """What the best certificate so far shows. The first has no steps."""
        if tasks.deadline is not None and is_hopeless(tasks, tasks.deadline):
            self.bound = NEVER
        self.unit, self.lock = 1, threading.Lock()
        self.steps: Iterable[str | bytes] = ()

    def watching(self, watcher: Watcher | None) -> Watcher:
        """Each time that half of the time left has passed, the solve's own thread certifies its bound."""

        def watch(progress: Progress, found: Placement | None) -> bool | None:
            self.guide = found or self.guide
            if progress.seconds >= self.next_pause and progress.lower != progress.upper:
                outcome = self.certify(progress.lower, CERTIFYING_PART * self.time_limit - progress.seconds)
                self.next_pause = (progress.seconds + outcome.seconds + self.time_limit) / 2
                if outcome.interrupted:
                    raise KeyboardInterrupt
            return watcher and watcher(progress, found)

        return watch

    def conclude(self, outcome: Outcome, is_called_off: bool) -> Outcome:
        """Certify what the solve has proved, and write the file."""
        goal, began = NEVER if outcome.lower is None else outcome.lower, net_time()
        self.guide = None if outcome.start is None else outcome.placement
        seconds = CERTIFYING_PART * self.time_limit - outcome.seconds
        if is_stopped := is_called_off or outcome.interrupted or is_stop_set():
            seconds, self.node_limit = min(seconds, LAST_SECONDS), 0
        with stoppable(None) if is_stopped else nullcontext():
            interrupted = self.certify(goal, seconds).interrupted
        with stoppable(None):
            self.write(bound := min(goal, self.bound))
        return attrs.evolve(
            outcome,
            certified=bound,
            seconds=outcome.seconds + net_time() - began,
            interrupted=outcome.interrupted or interrupted,
        )

    def certify(self, goal: int, seconds: float) -> Outcome:
        settings = attrs.evolve(self.settings, time_limit=max(0, seconds))
        return run_for(self.problem, settings, None, None).carry_out(lambda run: self.raise_bound(run, goal))

    def raise_bound(self, run: Run, goal: int) -> None:
        if self.bound >= goal or not run.has_time_for(len(self.problem.tasks), BUILDING_COST):
            return
        premises = Premises(run, self.problem)
        lowered, keep = premises.lowered, functools.partial(self.keep, premises)
        if len(self.problem.links.all_lags) and run.must_stop():  # The longest paths may be unfinished.
            return
        highest = lowered.ceiling - 1 if goal == NEVER else lowered.lower_value(goal - 1)
        keep(contradiction(premises) or best_window(premises, highest))
        if self.bound < goal and not run.must_stop():
            keep(by_counting(premises, lowered.lower_value(self.bound), highest))
        if self.node_limit is not None:
            run.node_limit = min(run.node_limit, self.node_limit)
        if self.bound < goal and not run.must_stop():
            guide = self.guide and lowered.lower_schedule(self.guide)
            Provers(premises, highest, self.path.parent, keep).refute(lowered.lower_value(self.bound), guide)

    def keep(self, premises: Premises, refutation: Refutation | None) -> None:
        with self.lock:
            if refutation and (bound := premises.bound_from(refutation.target)) > self.bound:
                self.bound, self.unit, self.steps = bound, premises.lowered.scale, refutation.steps

    def write(self, bound: int) -> None:
        unit = Fraction(self.unit, self.problem.tasks.clock.ticks_in_unit)
        head = f"{FIRST_LINE}\n{claim_of(self.problem, bound)}\nunit {unit}\n"
        with replacing(self.path) as draft, draft.open("wb") as file:
            for text in itertools.chain([head], self.steps, ["end\n"]):
                file.write(text.encode() if isinstance(text, str) else text)


def check_may_write(path: Path) -> None:
    if cause := obstacle(path):
        raise InputError(f"{path}: {cause}")
    if path.exists():
        with path.open("rb") as file:
            if file.read(16) not in (b"", b"bnb-certificate "):
                raise InputError(f"{path}: holds something other than a certificate, so it is not replaced")
