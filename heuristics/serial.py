"""List schedules: each task in turn takes the earliest time at which it fits.

Filling the gaps that earlier tasks have left takes O(n²) at worst. On large networks, no task starts before
the one listed before it instead, in O(n log n). Either way, a list in order of a schedule's starts gives
one that is no worse.
"""

from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, mirror_list
from instances.compiled.network import Network, ready_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

GAP_LIMIT = 40_000_000
"""Tasks squared times resources, beyond which filling gaps would outlast a step."""


def can_fill_gaps(network: Network) -> bool:
    return len(network) ** 2 * max(4, len(network.capacity)) <= GAP_LIMIT


class Profile(Struct):
    """The room on each resource, as a step function: a linked list of the times at which it changes."""

    time: Ints
    following: Ints
    room: Grid
    steps: int
    latest: int
    """The step at which the last task placed starts: a shortcut into the list."""
    fills_gaps: bool
    running: Heap
    """Where gaps are not filled, only step 0 is kept. These tasks take its room, soonest end first."""
    work: int

    def __init__(self, network: Network, placings: int | None = None) -> None:
        """With `placings`, it fills gaps whatever the size, and has room for so many calls of `place`."""
        self.fills_gaps = placings is not None or can_fill_gaps(network)
        size = 2 * (len(network) * self.fills_gaps if placings is None else placings) + 2
        self.time, self.following, self.room = ints(size), ints(size), ints(size, len(network.capacity))
        self.running = Heap(len(network))


@jit
def empty_profile(network: Network, profile: Profile) -> None:
    profile.time[0], profile.time[1], profile.following[0] = 0, INFINITY, 1
    profile.room[0] = network.capacity
    profile.steps, profile.latest, profile.running.size = 2, 0, 0


@jit
def list_schedule(network: Network, order: Ints, start: Ints, profile: Profile) -> int:
    """Fill `start` from an order that respects the precedences, and return the schedule's value."""
    empty_profile(network, profile)
    value = 0
    for task in order:
        start[task] = ready = ready_time(network, task, start)
        if network.duration[task]:
            if profile.fills_gaps:
                start[task] = place(network, task, ready, profile)
            else:
                start[task] = place_last(network, task, ready, profile)
        value = max(value, start[task] + network.duration[task] + network.tail[task])
    return value


@jit
def place_last(network: Network, task: int, ready: int, profile: Profile) -> int:
    """After the last start the room only grows, so a task that fits when it starts fits throughout."""
    room, running, start = profile.room[0], profile.running, max(ready, profile.time[0])
    while not fits(network.demand[task], room):
        start = max(start, -running.key[0])
        for resource, demand in enumerate(network.demand[pop(running)]):
            room[resource] += demand
    for resource, demand in enumerate(network.demand[task]):
        room[resource] -= demand
    push(running, -start - network.duration[task], task)
    profile.time[0] = start
    return start


@jit
def place(network: Network, task: int, ready: int, profile: Profile) -> int:
    time, following, demand = profile.time, profile.following, network.demand[task]
    step = profile.latest if time[profile.latest] <= ready else 0
    visited = 0
    while time[following[step]] <= ready:
        step, visited = following[step], visited + 1
    start, first = ready, step
    while time[step] < start + network.duration[task]:
        if not fits(demand, profile.room[step]):
            first = following[step]
            start = time[first]
        step, visited = following[step], visited + 1
    profile.latest = step = split(profile, first, start)
    while time[step] < start + network.duration[task]:
        split(profile, step, start + network.duration[task])
        for resource in range(len(demand)):
            profile.room[step, resource] -= demand[resource]
        step = following[step]
    profile.work += 40 + visited * (2 + len(demand) // 2)
    return start


@jit
def vacate(network: Network, task: int, start: int, profile: Profile) -> None:
    """Give back what `place` took."""
    step = profile.latest if profile.time[profile.latest] <= start else 0
    while profile.time[step] < start + network.duration[task]:
        for resource, demand in enumerate(
            network.demand[task] if profile.time[step] >= start else profile.time[:0]
        ):
            profile.room[step, resource] += demand
        step, profile.work = profile.following[step], profile.work + 3


@jit
def fits(demand: Ints, room: Ints) -> bool:
    for resource in range(len(demand)):  # noqa: SIM110 (numba has no generator expressions)
        if demand[resource] > room[resource]:
            return False
    return True


@jit
def split(profile: Profile, step: int, time: int) -> int:
    """Begin a new step at `time` if that is strictly inside `step`. Return it, else `step`."""
    if not profile.time[step] < time < profile.time[profile.following[step]]:
        return step
    new = profile.steps
    profile.steps += 1
    profile.time[new], profile.following[new] = time, profile.following[step]
    profile.following[step] = new
    for resource in range(len(profile.room[step])):
        profile.room[new, resource] = profile.room[step, resource]
    return new


@jit
def turn_round(network: Network, order: Ints, start: Ints, profile: Profile) -> int:
    """Make a schedule of the mirror into one of `network` that is no worse, and return its value.

    Two turns are a forward-backward improvement.
    """
    mirror_list(network.duration, order, start)
    return list_schedule(network, order, start, profile)
