"""From starts that never overload m identical machines to a machine for each job. O(n log m)."""

from instances.compiled.heap import Heap, push, replace_top
from instances.compiled.jit import jit
from instances.compiled.job_arrays import order_of
from instances.compiled.vector import Ints, ints


def machines_for(start: Ints, duration: Ints) -> Ints:
    """Machines count from 0, and as few as possible are used. A job of zero duration is on the first."""
    machine = ints(len(start))
    assign(order_of(start), start, start + duration, Heap(len(start)), machine)
    return machine


@jit
def assign(order: Ints, start: Ints, end: Ints, busy: Heap, machine: Ints) -> None:
    for job in order:
        if end[job] == start[job]:
            continue
        if busy.size and -busy.key[0] <= start[job]:
            machine[job] = busy.item[0]
            replace_top(busy, -end[job], machine[job])
        else:
            machine[job] = busy.size
            push(busy, -end[job], machine[job])
