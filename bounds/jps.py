"""Jackson's preemptive schedule (JPS): always run the released job with the largest tail. O(n log n).

On one machine its value is the largest (least head + total duration + least tail) of any set of jobs,
which no schedule can beat. Carlier and Pinson (2004), section 2.2.
"""

from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Jps(Struct):
    ready: Heap
    left: Ints

    def __init__(self, size: int) -> None:
        self.ready, self.left = Heap(size), ints(size)


@jit
def jps_value(jobs: Jobs, jps: Jps) -> int:
    ready, left, size = jps.ready, jps.left, len(jobs.head)
    value = time = 0
    for position in range(size + 1):
        next_head = jobs.head[jobs.by_head[position]] if position < size else INFINITY
        while ready.size and time + left[ready.item[0]] <= next_head:
            time += left[ready.item[0]]
            value = max(value, time + ready.key[0])
            pop(ready)
        if ready.size:
            left[ready.item[0]] -= next_head - time
        if position < size:
            time, job = next_head, jobs.by_head[position]
            left[job] = jobs.duration[job]
            push(ready, jobs.tail[job], job)
    return value
