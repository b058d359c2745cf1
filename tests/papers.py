"""The papers' worked examples, as (release, duration, tail), and problems as the jitted code takes them."""

from hypothesis import settings

from instances.compiled.job_arrays import Jobs

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=120)

CARLIER = [(10, 5, 7), (13, 6, 26), (11, 7, 24), (20, 4, 21), (30, 3, 8), (0, 6, 17), (30, 2, 0)]
LONG_EMERGING_JOB = [(0, 100, 0), *[(10, 1, 100)] * 10]
MODERATE_EMERGING_JOB = [(0, 10, 0), *[(5, 1, 100)] * 10]
TABLE_1 = [(0, 7, 7), (1, 6, 6), (2, 5, 5), (10, 5, 0), (11, 3, 1), (12, 1, 2), (13, 3, 4)]
"""Carlier and Pinson (2004), on two machines."""
FIGURE_1 = [(0, 4, 30), (0, 5, 25), (5, 3, 20), (8, 6, 15), (8, 10, 22), (15, 2, 5), (20, 4, 30), (25, 7, 10)]
"""Vakhania (2017), on three machines."""
BELOW_PREEMPTIVE = [*[(0, 1, 3)] * 3, (0, 3, 0), *[(3, 1, 0)] * 4]
"""On two machines, JPPS gives 5 and no preemptive schedule does."""


def jobs_of(problem):
    """Every job must take some of the resource."""
    tasks = problem.tasks
    arrays = tasks.release, tasks.duration, tasks.tail, problem.demand
    return Jobs(*(array.copy() for array in arrays), problem.capacity)
