import functools
import itertools
import random

import attrs
import numpy as np
import pytest

import bnb
from heuristics.two_machines import unit_times
from heuristics.two_machines.rules import two_machine_answer
from heuristics.two_machines.two_jobs import in_step
from heuristics.two_machines.visits import Routes
from instances.checker import check
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.tasks import Tasks

either_way = pytest.mark.parametrize("no_idle", [False, True])


def alternating(first_machine, durations):
    return tuple(((first_machine + step) % 2, duration) for step, duration in enumerate(durations))


def shop_of(jobs, no_idle=False, chance=None):
    """From each job's (machine, duration) pairs. With `chance`, the operations come in any order."""
    rows = [(job, step, *pair) for job, route in enumerate(jobs) for step, pair in enumerate(route)]
    if chance:
        chance.shuffle(rows)
    job, step, machine, duration = zip(*rows, strict=True)
    return make_problem(Tasks(duration), job=job, step=step, machine=machine, no_idle=no_idle)


def outcomes(jobs):
    """Every (makespan, idle time) that no other beats in both, from all modes at each unit of time.

    A job is the tuple of its remaining operations. A machine is unused, or counts its idle time so far.
    """

    @functools.cache
    def rest(routes, running, begun):
        if not any(routes):
            return {(0, 0)}
        modes = [
            [running[machine]]
            if running[machine] is not None
            else [None, *(job for job, route in enumerate(routes) if route and route[0][0] == machine)]
            for machine in (0, 1)
        ]
        found = set()
        for chosen in itertools.product(*modes):
            if chosen == (None, None):
                continue
            after, still, idle = list(routes), [None, None], 0
            for machine, job in enumerate(chosen):
                if job is None:
                    idle += begun[machine] and any(on == machine for route in routes for on, _ in route)
                elif (left := routes[job][0][1] - 1) == 0:
                    after[job] = routes[job][1:]
                else:
                    after[job], still[machine] = ((machine, left), *routes[job][1:]), job
            used = tuple(was or job is not None for was, job in zip(begun, chosen, strict=True))
            found |= {(span + 1, waits + idle) for span, waits in rest(tuple(after), tuple(still), used)}
        return {(s, w) for s, w in found if not any(t <= s and v <= w and (t, v) != (s, w) for t, v in found)}

    timed = tuple(tuple(pair for pair in route if pair[1]) for route in jobs)
    return rest(timed, (None, None), (False, False))


def judged(jobs, chance=None):
    """The answers without and with no-idle, each held against brute force."""
    answers, front = [], outcomes(jobs)
    for no_idle in (False, True):
        shop = shop_of(jobs, no_idle, chance)
        answers.append(answer := two_machine_answer(shop))
        if answer is None:
            continue
        value = None
        if answer.start is not None:
            value, faults = check(shop, answer.start, shop.machine)
            assert not faults and answer.start.dtype == np.int64, jobs
        if answer.is_proof:
            assert value == min((s for s, idle in front if not (no_idle and idle)), default=None), jobs
    return answers


def test_jacksons_rule_is_optimal_on_every_small_shop():
    shapes = [(1,), (3,), *itertools.product((1, 2, 3), repeat=2)]
    routes = [alternating(first, durations) for first in (0, 1) for durations in shapes]
    methods = set()
    for count in (1, 2, 3):
        for jobs in itertools.combinations_with_replacement(routes, count):
            for answer in judged(jobs):
                assert answer.is_proof and answer.start is not None
                methods.add(answer.method)
    assert methods == {"johnson", "jackson", "johnson-right-shift", "jackson-right-shift"}


def unit_shops(most_jobs, longest):
    routes = [alternating(first, [1] * length) for first in (0, 1) for length in range(1, longest + 1)]
    for count in range(1, most_jobs + 1):
        for jobs in itertools.combinations_with_replacement(routes, count):
            if max(map(len, jobs)) > 2:
                yield jobs


def test_algorithm_it_minimises_makespan_then_idle_time_on_every_small_shop():
    seen = set()
    for jobs in itertools.chain(unit_shops(3, 7), unit_shops(4, 3)):
        plain, no_idle = judged(jobs)
        assert plain.is_proof and no_idle.is_proof
        routes = Routes(shop_of(jobs))
        found = routes.makespan(plain.start), unit_times.idle_time(routes, plain.start)
        assert found == min(outcomes(jobs))
        assert unit_times.must_idle(routes) == (no_idle.start is None)
        seen |= {plain.method, no_idle.start is None}
    assert seen == {"longest-remaining-time", "algorithm-it", True, False}


@either_way
def test_larger_unit_shops_always_get_a_proof(no_idle):
    chance = random.Random(1)
    for _ in range(400):
        lengths = [chance.randint(3, 30), *(chance.randint(1, 9) for _ in range(chance.randint(0, 8)))]
        shop = shop_of([alternating(chance.randrange(2), [7] * n) for n in lengths], no_idle, chance)
        answer = two_machine_answer(shop)
        assert answer.is_proof
        assert no_idle if answer.start is None else not check(shop, answer.start).faults


@pytest.mark.parametrize("durations", [(0, 1, 2, 3), (0, 2, 2, 2), (0, 0, 1)])
def test_zeros_repeated_machines_and_any_input_order_give_no_wrong_answer(durations):
    chance, proofs = random.Random(2), 0
    for _ in range(500):
        lengths = [chance.randint(1, 4) for _ in range(chance.randint(1, 3))]
        jobs = [[(chance.randrange(2), chance.choice(durations)) for _ in range(n)] for n in lengths]
        proofs += sum(bool(answer and answer.is_proof) for answer in judged(jobs, chance))
    assert 600 < proofs < 1000


@pytest.mark.parametrize(
    ("first", "second", "other_machine"),
    [
        ((4, 2, 3, 5), (1, 2, 3, 6), 1),
        ((4, 2, 3), (2, 3, 5), 0),
        ((2, 3, 5), (4, 2, 3), 0),
        ((4, 2, 3, 5), (1, 2, 3), 1),
        ((4, 2, 3, 5), (2, 3, 1), 0),
        ((1, 2, 3), (4, 2, 3, 5), 1),
        ((2, 3, 1), (4, 2, 3, 5), 0),
        ((4, 2, 3, 5), (2, 3), 0),
        ((2, 3), (4, 2, 3, 5), 0),
    ],
)
def test_each_of_the_nine_cases_gives_a_schedule_and_no_proof(first, second, other_machine):
    plain, no_idle = judged([alternating(0, first), alternating(other_machine, second)])
    assert plain is None
    assert (no_idle.method, no_idle.is_proof) == ("two-jobs", False) and no_idle.start is not None


def test_two_jobs_in_step_never_break_a_constraint():
    routes = [alternating(first, times) for first in (0, 1) for times in itertools.product((1, 2), repeat=3)]
    answers = [judged(jobs)[1] for jobs in itertools.product(routes, repeat=2)]
    assert None in answers and any(answer and answer.method == "two-jobs" for answer in answers)


def test_the_papers_claim_of_uniqueness_fails():
    unmatched = shop_of([alternating(0, (2, 1))] * 2, no_idle=True)
    assert check(unmatched, two_machine_answer(unmatched).start) == (5, ())
    matched = shop_of([alternating(0, (5, 1)), alternating(0, (1, 4))], no_idle=True)
    assert check(matched, in_step(Routes(matched), lead=1)) == (10, ())
    assert check(matched, two_machine_answer(matched).start) == (7, ())


@pytest.mark.parametrize(
    "times",
    [{"release": [0, 0, 1]}, {"tail": [1, 0, 0]}, {"due": [NEVER, 3, 3]}, {"deadline": [NEVER, NEVER, 9]}],
)
def test_no_rule_serves_heads_tails_or_deadlines(times):
    shop = shop_of([alternating(0, (1, 2)), alternating(1, (3,))])
    assert two_machine_answer(shop).is_proof
    assert two_machine_answer(attrs.evolve(shop, tasks=Tasks([1, 2, 3], **times))) is None


def test_no_rule_serves_three_machines():
    assert two_machine_answer(shop_of([[(0, 1), (2, 1)], [(1, 1)]])) is None


@either_way
def test_huge_times_stay_exact(no_idle):
    big = 10**17 + 1
    shop = shop_of([alternating(0, (big, 1)), alternating(0, (1, big)), alternating(1, (1, 1))], no_idle)
    assert check(shop, two_machine_answer(shop).start) == (big + 2, ())


def test_the_solver_goes_on_from_whatever_two_jobs_in_step_give():
    chance, methods = random.Random(3), set()
    for _ in range(150):
        jobs = [
            alternating(chance.randrange(2), chance.choices((1, 2), k=k)) for k in (3, chance.randint(1, 4))
        ]
        result = bnb.solve(shop_of(jobs, no_idle=True), threads=1)
        best = min((span for span, idle in outcomes(jobs) if not idle), default=None)
        assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best)
        methods.add(result.method)
    assert "algorithm-it" in methods
