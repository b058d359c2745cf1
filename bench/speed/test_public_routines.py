"""The routines of `bnb.jitted` on 20 jobs, and what a bound of one's own costs the search."""

from collections.abc import Callable
from typing import Any

import numba
import pytest
from pytest_benchmark.fixture import BenchmarkFixture

import bnb
from bnb import jitted
from instances.compiled.vector import Ints

FURTHER_ARGUMENTS = {
    "j_heuristic": (),
    "jps": (),
    "jpps": (3,),
    "adjust_heads": (1000,),
    "solve_one_machine": (),
}


@pytest.mark.parametrize("name", FURTHER_ARGUMENTS)
def test_one_call(benchmark: BenchmarkFixture, name: str) -> None:
    tasks, routine = bnb.generate("uniform", jobs=20).tasks, getattr(jitted, name)
    arguments = tasks.release.copy(), tasks.duration.copy(), tasks.tail.copy(), *FURTHER_ARGUMENTS[name]
    first = routine(*arguments)
    assert repr(benchmark(routine, *arguments)) == repr(first)


def load(head: Ints, duration: Ints, tail: Ints, capacity: int) -> int:
    return int(head.min() + duration.sum() // capacity + tail.min())


BOUNDS = {"none": None, "numba": numba.njit(load), "python": load, "problem": lambda problem: 0}


@pytest.mark.parametrize("bound", BOUNDS.values(), ids=BOUNDS)
def test_a_search_with_a_bound(benchmark: BenchmarkFixture, bound: Callable[..., Any] | None) -> None:
    problem = bnb.generate("few", jobs=12, machines=5, seed=2)
    nodes = bnb.solve(problem, search="carlier", bound=bound).nodes
    assert benchmark(bnb.solve, problem, search="carlier", bound=bound).nodes == nodes
