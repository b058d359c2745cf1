"""Job shops."""

import numpy as np
from numpy.random import Generator

from instances.generators.draws import between
from instances.model.kinds import shop_problem
from instances.model.limits import check_job_count
from instances.model.problems import Problem
from instances.model.tasks import Tasks


def job_shop(chance: Generator, jobs: int = 10, machines: int = 10, longest: int = 99) -> Problem:
    """Each job visits every machine once, in a random order (Taillard 1993)."""
    check_job_count(jobs * machines)
    job, step = np.divmod(np.arange(jobs * machines), machines)
    routes = chance.permuted(step.reshape(jobs, machines), axis=1)
    tasks = Tasks(between(chance, 1, longest, jobs * machines))
    return shop_problem(tasks=tasks, job=job, step=step, machine=routes.ravel())
