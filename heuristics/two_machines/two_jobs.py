"""Two jobs with no idle time: the nine cases of Hermès et al., section 5. O(n log n).

In each case the jobs swap machines in step: level if they begin on different machines (cases 1, 4, 6),
else with the first job one operation ahead (2, 5, 8) or behind (3, 7, 9). The cases' equations say when
such an order leaves no idle time, so it is enough to try the three orders.

The paper takes this schedule for the only one, which it is not: it proves nothing, nor does its absence.
"""

import numpy as np

from heuristics.two_machines.visits import Routes
from instances.model.arrays import Integers


def in_step(routes: Routes, lead: int) -> Integers | None:
    """The no-idle schedule in which the first job is `lead` operations ahead, if there is one."""
    return routes.without_idle_time(np.argsort(routes.step + lead * routes.job, kind="stable"))


def two_job_schedule(routes: Routes) -> Integers | None:
    schedules = (in_step(routes, lead) for lead in (0, 1, -1))
    return min((start for start in schedules if start is not None), key=routes.makespan, default=None)
