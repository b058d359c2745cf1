"""The analysis of a J-schedule on one machine: blocks, the kernel, and the jobs that delay it.

Vakhania, Pérez and Carballo (2015), section 2, except that a block ends only at real idle time.
"""

from heuristics.jackson import JSchedule
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, Jobs
from instances.compiled.structs import Struct


class Kernel(Struct):
    """The longest run of jobs that ends with the overflow job and has none less urgent than it."""

    first: int
    """The position of its first job."""
    head: int
    duration: int
    tail: int
    emerging: int
    """The live emerging job, which runs just before the kernel in its block. NONE proves optimality."""
    delay: int
    """How long after its least head the kernel starts. No schedule beats this one by more."""

    def __init__(self) -> None:
        self.emerging = NONE


@jit
def starts_block(jobs: Jobs, schedule: JSchedule, position: int) -> bool:
    if position == 0:
        return True
    previous = schedule.order[position - 1]
    return schedule.start[previous] + jobs.duration[previous] < schedule.start[schedule.order[position]]


@jit
def find_kernel(jobs: Jobs, schedule: JSchedule, kernel: Kernel) -> None:
    """Fill `kernel`, in time proportional to its length."""
    order, position = schedule.order, schedule.overflow
    kernel.head, kernel.duration, kernel.tail = INFINITY, 0, jobs.tail[order[position]]
    kernel.emerging = NONE
    while True:
        kernel.head = min(kernel.head, jobs.head[order[position]])
        kernel.duration += jobs.duration[order[position]]
        if starts_block(jobs, schedule, position):
            break
        if jobs.tail[order[position - 1]] < kernel.tail:
            kernel.emerging = order[position - 1]
            break
        position -= 1
    kernel.first, kernel.delay = position, schedule.start[order[position]] - kernel.head
