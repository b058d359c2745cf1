"""What holds for all the schedules within a target, by trying every start."""

import itertools
import math

from tests.oracles.plain import Plain, choices_of_machines


def all_placements(problem, target, most=None, tries=math.inf):
    """Every valid schedule in which no start + duration + tail passes the target, or the first `most`.

    The choices of machines take turns, so that the first few schedules show them all. The machines are None
    outside shops, unless there are set-ups. It gives up once it has tried so many starts.
    """

    tried = itertools.count()

    def extend(plain, placed):
        if (task := len(placed)) < plain.size:
            for time in range(plain.release[task], target - plain.tail[task] - plain.duration[task] + 1):
                if next(tried) < tries and plain.admits(task, time, placed):
                    yield from extend(plain, placed | {task: time})
        else:
            yield plain.placement(placed)

    by_choice = (extend(Plain(problem, machine), {}) for machine in choices_of_machines(problem))
    in_turn = itertools.chain.from_iterable(itertools.zip_longest(*by_choice))
    return list(itertools.islice(filter(None, in_turn), most))


def all_schedules(problem, target, most):
    """The starts of every schedule within the target, or of the first `most`."""
    return [placement.start for placement in all_placements(problem, target, most)]


def earliest_starts(problem, target):
    """On one resource, each job's earliest start in any schedule within the target, if there is one."""
    plain = Plain(problem)

    def completes(placed):
        task = next((task for task in range(plain.size) if task not in placed), None)
        return task is None or any(
            plain.fits(task, time, placed) and completes(placed | {task: time}) for time in window(task)
        )

    def window(task):
        return range(plain.release[task], target - plain.tail[task] - plain.duration[task] + 1)

    if not completes({}):
        return None
    return [next(time for time in window(task) if completes({task: time})) for task in range(plain.size)]


def jpps_by_windows(problem):
    """The JPPS value, rounded up, from the work that lies after each head and before each tail."""
    plain, (capacity, demand) = Plain(problem), Plain(problem).resources[0]
    jobs = list(zip(plain.release, plain.duration, plain.tail, demand, strict=True))
    value = max(r + p + q for r, p, q, _ in jobs)
    for t, u in itertools.product(plain.release, plain.tail):
        if work := sum(e * max(0, p - max(0, t - r) - max(0, u - q)) for r, p, q, e in jobs):
            value = max(value, t + u - (-work // capacity))
    return value
