"""A lower bound for a job shop, from bnb's building blocks inside numba code of your own."""

import numba
import numpy as np

import bnb
from bnb import jitted


@numba.njit
def is_refuted(duration, machine, target):
    """Raise heads and tails along the jobs and on the machines. The arrays have a row for each job."""
    jobs, steps = duration.shape
    duration, machine = duration.ravel(), machine.ravel()
    head, tail, before = np.zeros_like(duration), np.zeros_like(duration), -1
    while head.sum() + tail.sum() > before:
        before = head.sum() + tail.sum()
        for job in range(jobs):
            for step in range(1, steps):
                later, earlier = job * steps + step, (job + 1) * steps - 1 - step
                head[later] = max(head[later], head[later - 1] + duration[later - 1])
                tail[earlier] = max(tail[earlier], tail[earlier + 1] + duration[earlier + 1])
        for each in range(steps):
            on = np.flatnonzero(machine == each)
            r, p, q = head[on], duration[on], tail[on]
            if jitted.jps(r, p, q) > target or jitted.solve_one_machine(r, p, q).value > target:
                return True
            new_heads, new_tails = jitted.adjust_heads(r, p, q, target), jitted.adjust_heads(q, p, r, target)
            for place, operation in enumerate(on):
                head[operation], tail[operation] = new_heads[place], new_tails[place]
    return False


@numba.njit
def shop_bound(duration, machine):
    """Bisect for the least target that is not refuted."""
    low, high = 0, duration.sum()
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if is_refuted(duration, machine, middle) else (low, middle)
    return low


def adjusted(shop):
    rows = shop.job.max() + 1, -1
    return shop_bound(shop.tasks.duration.reshape(rows), shop.machine.reshape(rows))


if __name__ == "__main__":
    study = bnb.compare_bounds(bnb.generate("job-shop", jobs=8, machines=8), own={"adjusted": adjusted})
    print(study)
    print(
        "sound and above JPS:", study.bounds["jps"].value < study.bounds["adjusted"].value <= study.objective
    )
