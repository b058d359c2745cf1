"""Whole solves on one thread, whose nodes repeat exactly. Run with `pytest bench`."""

import pytest
from pytest_benchmark.fixture import BenchmarkFixture

import bnb

PROBLEMS = [
    bnb.generate("uniform", jobs=50),
    bnb.generate("uniform", jobs=100_000),
    bnb.generate("windows", jobs=200),
    bnb.generate("walls", jobs=14, walls=2),
    bnb.generate("parallel", jobs=100, longest=10),
    bnb.generate("few", jobs=16, machines=6),
    bnb.generate("cumulative", jobs=15),
    bnb.generate("job-shop", jobs=100_000, machines=2),
    bnb.generate("job-shop", jobs=8, machines=8),
    bnb.generate("project", jobs=30),
]


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.name)
def test_solve(benchmark: BenchmarkFixture, problem: bnb.Problem) -> None:
    first = bnb.solve(problem, threads=1, time_limit=10)
    assert first.status == "optimal"
    benchmark.extra_info["nodes"] = first.nodes
    assert benchmark(bnb.solve, problem, threads=1).nodes == first.nodes
