"""PyJobShop's objective as terms of ours, with the due dates and weights that they count."""

from typing import TYPE_CHECKING

from bnb.modelling.pyjobshop.record_names import mention, name_of
from bnb.modelling.pyjobshop.task_timing import Link, Timing
from bnb.modelling.pyjobshop.unsupported import unsupported
from instances.model.limits import NEVER
from instances.model.terms import (
    EARLINESS,
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    MAX_LATENESS,
    SETUP_TIME,
    TARDINESS,
)

if TYPE_CHECKING:
    from pyjobshop import ProblemData

TERM_OF_WEIGHT = {
    "weight_makespan": MAKESPAN,
    "weight_tardy_jobs": LATE_JOBS,
    "weight_total_flow_time": FLOW_TIME,
    "weight_total_tardiness": TARDINESS,
    "weight_total_earliness": EARLINESS,
    "weight_max_tardiness": MAX_LATENESS,
    "weight_total_setup_time": SETUP_TIME,
}


class JobCosts:
    """A job of PyJobShop is a set of tasks in any order. Its weight and due date go to the route that ends
    last, or else to a milestone that follows all its tasks."""

    def __init__(self, data: "ProblemData", timing: Timing, routes: list[list[int]], is_open: bool) -> None:
        self._data, self._timing, self._is_open = data, timing, is_open
        self._route_of = {task: route for route in routes for task in route}
        weights = {job.weight for job in data.jobs} - {0}
        factors = {term: getattr(data.objective, name) for name, term in TERM_OF_WEIGHT.items()}
        if factors[MAX_LATENESS] and len(weights) > 1:
            raise unsupported("weight_max_tardiness with jobs of different weights")
        factors[MAX_LATENESS] *= max(weights, default=0)
        self._factors = {
            term: factor for term, factor in factors.items() if factor and (weights or not term.is_weighted)
        }
        self.weight: dict[int, int] = {}
        """By task, for those that count."""
        self.due: dict[int, int] = {}
        if self._factors.keys() - {MAKESPAN, SETUP_TIME}:
            for job in range(data.num_jobs):
                self._add_job(job)
        if MAX_LATENESS in self._factors:  # A tardiness is a lateness that is never below 0.
            self.due[timing.origin] = 0

    @property
    def expression(self) -> str:
        return "+".join(f"{factor}*{term.name}" for term, factor in self._factors.items()) or "0*makespan"

    @property
    def counts_weights(self) -> bool:
        return any(term.is_weighted for term in self._factors)

    def _add_job(self, index: int) -> None:
        job = self._data.jobs[index]
        if not job.weight:
            return
        last = job.tasks[0] if self._is_open else self._timing.last_of(job.tasks)
        route = [] if last is None else self._route_of[last]
        arrival = min(
            (self._timing.release[task] for task in (route if self._is_open else route[:1])), default=0
        )
        if last is None or (FLOW_TIME in self._factors and arrival != job.release_date):
            route = [self._add_end(index, None if self._is_open and len(route) > 1 else last)]
        self.weight |= dict.fromkeys(route, job.weight)
        if any(term.needs_due_dates for term in self._factors):
            self.due |= dict.fromkeys(route if self._is_open else route[-1:], job.due_date)

    def _add_end(self, index: int, last: int | None) -> int:
        """A milestone for the job's end. Only earliness could gain by a later one, so that needs `last`."""
        job, timing, may_gain = self._data.jobs[index], self._timing, EARLINESS in self._factors
        if last is None and may_gain:
            raise unsupported(
                "weight_total_earliness for a job in which no one task must end last",
                mention("job", self._data.jobs, index),
            )
        end = timing.add_milestone(f"End of {name_of('Job', self._data.jobs, index)}", job.release_date)
        timing.links += [
            Link(task, end, most=0 if may_gain else NEVER) for task in (job.tasks if last is None else [last])
        ]
        return end
