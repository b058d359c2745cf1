"""Subset sums, the splits built on them, and passes from both ends."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import bnb
from heuristics.interval_colouring import machines_for
from heuristics.jackson import JSchedule, j_heuristic
from heuristics.local.sequences import Sequences, set_target
from heuristics.local.splits import Split, carry_out, propose
from heuristics.local.subsets import Subsets, nearest_subset
from heuristics.passes import Passes, pass_both_ways
from instances.checker import check
from instances.compiled.chance import Chance
from tests import strategies
from tests.jobs import jobs_of


@given(st.lists(st.integers(1, 10**6), max_size=9), st.integers(0, 5 * 10**6), st.integers(0, 1000))
def test_the_nearest_subset_is_as_near_as_any(sizes, low, width):
    def distance(bits):
        total = sum(size for item, size in enumerate(sizes) if bits >> item & 1)
        return max(0, low - total, total - low - width)

    chosen = nearest_subset(Subsets(9), np.array(sizes, np.int64), low, low + width, -1, Chance(0))
    assert distance(chosen) == min(map(distance, range(2 ** len(sizes))))


def test_a_split_keeps_every_job_and_costs_what_it_said():
    for seed, spread in itertools.product(range(20), (0, 0.3)):
        jobs = jobs_of(
            bnb.generate("fine", jobs=3 + 2 * seed, machines=2 + seed % 3, spread=spread, seed=seed)
        )
        value = j_heuristic(jobs, schedule := JSchedule(jobs))
        sequences = Sequences(jobs, schedule.start, machines_for(schedule.start, jobs.duration))
        set_target(sequences, max(value - 2000, int((jobs.head + jobs.duration + jobs.tail).max())))
        split, chance = Split(sequences), Chance(seed)
        for _ in range(10):
            promised = sequences.overshoot + propose(split, sequences, chance)
            carry_out(split, sequences)
            placed = np.concatenate(
                [row[:length] for row, length in zip(sequences.job, sequences.length, strict=True)]
            )
            assert (sorted(placed), sequences.overshoot) == (list(range(len(jobs))), promised)


@given(strategies.parallel(12, shortest=1) | strategies.cumulative(12, shortest=1))
def test_passes_give_a_schedule_that_is_no_worse(problem):
    jobs = jobs_of(problem)
    first, passes = j_heuristic(jobs, schedule := JSchedule(jobs)), Passes(jobs, seed=0)
    value = pass_both_ways(passes, schedule.start, 0)
    verdict = check(problem, passes.start)
    assert not verdict.faults and verdict.value == value <= first
