from instances.compiled.job_arrays import Jobs


def jobs_of(problem, scale=1):
    """A problem on one resource as jitted code sees it, in input order."""
    times = (scale * times for times in (problem.tasks.release, problem.tasks.duration, problem.tasks.tail))
    return Jobs(*times, problem.demand.copy(), problem.capacity)
