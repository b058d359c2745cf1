"""The JPPS bound and adjustment on a resource, with their reasons: the work that a window must hold."""

from bnb.search.learning.trail import BY_JPPS, Trail, add, can_list, note_window, raise_bound
from bounds.rules.jpps_adjustment import JppsAdjustment, adjust_by_jpps
from instances.compiled.jit import jit
from instances.compiled.job_arrays import Jobs, restore_order
from instances.compiled.network import Resource, capacities, demand_grid
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints


class PseudoPreemptive(Struct):
    demand: Grid
    """By resource, then task."""
    capacity: Ints
    horizon: int
    jobs: Jobs
    mirror: Jobs
    adjustment: JppsAdjustment
    raised: Ints

    def __init__(self, resources: list[Resource], duration: Ints, horizon: int) -> None:
        size = len(duration)
        self.demand, self.capacity = demand_grid(resources, size), capacities(resources)
        self.horizon = horizon
        self.jobs = Jobs(ints(size), duration, ints(size), ints(size), 1)
        self.mirror, self.adjustment, self.raised = self.jobs.mirror(), JppsAdjustment(size), ints(size)


@jit
def adjust_resource(rule: PseudoPreemptive, trail: Trail, resource: int) -> bool:
    for task in range(len(rule.raised)):
        rule.jobs.head[task], rule.jobs.tail[task] = trail.bound[2 * task], trail.bound[2 * task + 1]
    restore_order(rule.jobs)
    rule.jobs.demand[:] = rule.demand[resource]
    trail.work += 10 * len(rule.raised) ** 2
    for side, jobs in enumerate((rule.jobs, rule.mirror)):
        jobs.capacity = rule.capacity[resource]
        rule.raised[:] = jobs.head
        adjust_by_jpps(jobs, rule.horizon, rule.raised, rule.adjustment)
        for task, head in enumerate(rule.raised):
            if head > jobs.head[task] and can_list(trail, 2 * len(rule.raised) + 2):
                window, level = rule.adjustment.window[task], rule.adjustment.level[task]
                first = note_window(trail, resource, side, window, level)
                list_window(trail, jobs, side, task, window, level)
                if not raise_bound(trail, 2 * task + side, head, BY_JPPS, first, trail.listed.size):
                    return False
    return True


@jit
def list_window(trail: Trail, jobs: Jobs, side: int, task: int, window: int, level: int) -> None:
    add(trail.listed, 2 * task + side, window)
    for other, demand in enumerate(jobs.demand):
        head, tail = min(window, jobs.head[other]), min(level, jobs.tail[other])
        if demand and other != task and jobs.duration[other] > (window - head) + (level - tail):
            add(trail.listed, 2 * other + side, head)
            add(trail.listed, 2 * other + (side ^ 1), tail)
