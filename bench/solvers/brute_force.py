"""The tests' enumeration of all sequences, which shares no code with any search."""

import math

import numpy as np

from bench.solvers.claim import Claim
from bench.solvers.question import Question
from tests.oracles import best_placement

MOST_TASKS, MOST_CHOICES = 6, 100
"""It is asked only up to so many tasks, and ways to choose their machines."""


def suits(question: Question) -> bool:
    problem, options = question.problem, question.problem.modes
    if len(problem.tasks) > MOST_TASKS or question.counts_machines or question.counts_late:
        return False
    counts = np.bincount(options.task) if options else [problem.machines.count] * len(problem.tasks)
    return not problem.has_choice or math.prod(counts) <= MOST_CHOICES


def solve(question: Question, _: float) -> Claim:
    value, placement = best_placement(question.problem)
    if placement is None:
        return Claim(lower=math.inf)
    return Claim(value + question.origin, value + question.origin, placement.start, machine=placement.machine)
