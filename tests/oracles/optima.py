"""The optimum by enumeration."""

import functools
import itertools
import math

from tests.oracles.plain import Plain, choices_of_machines, is_plain


def optimum(problem, in_order=()):
    """The least value in ticks, or None if there is no schedule. Of each pair `in_order`, the first starts no
    later than the second."""
    if is_plain(problem) and not problem.no_idle:
        best = best_list_schedule(Plain(problem), in_order) - problem.tasks.due_origin
    else:
        best, _ = best_placement(problem, in_order)
    return None if best == math.inf else best


def best_list_schedule(plain, in_order):
    """Without lags, set-ups and no-idle, some order of the tasks gives an optimal list schedule."""
    best = math.inf

    @functools.cache
    def extend(pairs):
        nonlocal best
        placed = dict(pairs)
        if len(placed) == plain.size and all(placed[first] <= placed[second] for first, second in in_order):
            best = min(best, plain.value(placed))
        for task in range(plain.size):
            before = [first for first, second in plain.arcs if second == task]
            if task in placed or not placed.keys() >= set(before) or plain.value(placed) >= best:
                continue
            ends = {other: start + plain.duration[other] for other, start in placed.items()}
            ready = max([plain.release[task], *(ends[other] for other in before)])
            time = min(t for t in (ready, *ends.values()) if t >= ready and plain.fits(task, t, placed))
            if time + plain.duration[task] <= plain.deadline[task]:
                extend(pairs | {(task, time)})

    extend(frozenset())
    return best


def best_placement(problem, in_order=()):
    """The least value and a schedule that has it, or infinity and None.

    It tries every choice of machines, and every sequence on each. Where a resource is then overloaded, some
    two of the tasks that run there must go one after the other, and it tries every such pair.
    """
    best, placement = math.inf, None

    @functools.cache
    def extend(plain, lags, sequenced=0, order=()):
        """So many machines have their sequence, and that of the next begins with `order`."""
        nonlocal best, placement
        start = earliest_schedule(plain, lags)
        if start is None or plain.value(start) >= best:
            return
        if sequenced < len(plain.users):
            machine, users = list(plain.users.items())[sequenced]
            for task in set(users) - set(order):
                more = as_neighbours(plain, machine, order[-1], task) if order else set()
                is_last = len(order) + 1 == len(users)
                extend(plain, lags | more, sequenced + is_last, () if is_last else (*order, task))
        elif crowd := overload(plain, start):
            for first, second in itertools.permutations(crowd, 2):
                extend(plain, lags | {(first, second, plain.duration[first])}, sequenced)
        else:
            best, placement = plain.value(start), plain.placement(start)

    for machine in choices_of_machines(problem):
        plain = Plain(problem, machine)
        extend(plain, frozenset(plain.lags) | {(first, second, 0) for first, second in in_order})
    return best - problem.tasks.due_origin, placement


def as_neighbours(plain, machine, first, second):
    """The lags that hold when one task comes right after another on a machine."""
    length = plain.duration[first] + plain.setup(machine, first, second)
    return {(first, second, length), (second, first, -length)} if plain.no_idle else {(first, second, length)}


def earliest_schedule(plain, lags):
    """By Bellman and Ford. None if the lags have a positive cycle, or push a task past its deadline."""
    start = dict(enumerate(plain.release))
    for _ in range(plain.size + 1):
        broken = [(first, second, lag) for first, second, lag in lags if start[first] + lag > start[second]]
        if not broken:
            return start if all(start[j] + plain.duration[j] <= plain.deadline[j] for j in start) else None
        for first, second, lag in broken:
            start[second] = max(start[second], start[first] + lag)
    return None


def overload(plain, start):
    """Tasks that run at one moment and together need more of a resource than it has, if there are any."""
    for moment, (most, demand) in itertools.product(sorted(start.values()), plain.resources):
        crowd = []
        for task in sorted(plain.running(moment, start), key=demand.__getitem__, reverse=True):
            crowd.append(task)
            if sum(demand[each] for each in crowd) > most:
                return crowd
    return None
