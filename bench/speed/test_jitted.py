"""The jitted functions, each called once before it is timed. Run with `pytest bench`."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
from pytest_benchmark.fixture import BenchmarkFixture

from bounds.dual_feasible import FAMILIES, PARAMETERS, DualFeasible, try_functions
from bounds.energetic import Energetic, is_refuted
from bounds.jpps import Jpps, jpps_value
from bounds.jps import Jps, jps_value
from bounds.rules.jpps_adjustment import JppsAdjustment, adjust_by_jpps
from bounds.rules.jps_adjustment import JpsAdjustment, adjust_by_jps
from bounds.rules.selection import Selection, select_on_one_machine, select_on_resource
from heuristics.jackson import JSchedule, j_heuristic
from heuristics.serial import Profile, list_schedule
from instances.compiled.job_arrays import Jobs
from instances.compiled.network import Network
from instances.generators.families import generate

LINEAR = pytest.mark.parametrize("size", [100, 100_000])
QUADRATIC = pytest.mark.parametrize("size", [30, 300])
SHARED = pytest.mark.parametrize("family", ["parallel", "cumulative"])


def jobs_of(family: str, size: int) -> Jobs:
    problem = generate(family, jobs=size)
    tasks = problem.tasks
    return Jobs(tasks.release, tasks.duration, tasks.tail, problem.demand, problem.capacity)


def reachable_value(jobs: Jobs) -> int:
    return j_heuristic(jobs, JSchedule(jobs))


def warm(benchmark: BenchmarkFixture, function: Callable[..., Any], *arguments: object) -> Any:
    function(*arguments)
    return benchmark(function, *arguments)


@LINEAR
@pytest.mark.parametrize("family", ["uniform", "parallel", "cumulative"])
def test_j_heuristic(benchmark: BenchmarkFixture, family: str, size: int) -> None:
    jobs = jobs_of(family, size)
    assert warm(benchmark, j_heuristic, jobs, JSchedule(jobs)) >= jpps_value(jobs, Jpps(size))


@LINEAR
def test_jps(benchmark: BenchmarkFixture, size: int) -> None:
    jobs = jobs_of("uniform", size)
    assert warm(benchmark, jps_value, jobs, Jps(size)) <= reachable_value(jobs)


@LINEAR
@SHARED
def test_jpps(benchmark: BenchmarkFixture, family: str, size: int) -> None:
    jobs = jobs_of(family, size)
    assert warm(benchmark, jpps_value, jobs, Jpps(size)) <= reachable_value(jobs)


@QUADRATIC
def test_dual_feasible_functions(benchmark: BenchmarkFixture, size: int) -> None:
    jobs = jobs_of("cumulative", size)
    assert warm(
        benchmark, try_functions, jobs, 0, FAMILIES * PARAMETERS, DualFeasible(jobs)
    ) <= reachable_value(jobs)


@QUADRATIC
@SHARED
def test_energetic_reasoning(benchmark: BenchmarkFixture, family: str, size: int) -> None:
    jobs = jobs_of(family, size)
    assert not warm(benchmark, is_refuted, Energetic(jobs), reachable_value(jobs))


@LINEAR
def test_jps_adjustment(benchmark: BenchmarkFixture, size: int) -> None:
    jobs = jobs_of("uniform", size)
    warm(benchmark, adjust_by_jps, jobs, reachable_value(jobs), jobs.head.copy(), JpsAdjustment(size))


@QUADRATIC
@SHARED
def test_jpps_adjustment(benchmark: BenchmarkFixture, family: str, size: int) -> None:
    jobs = jobs_of(family, size)
    warm(benchmark, adjust_by_jpps, jobs, reachable_value(jobs), jobs.head.copy(), JppsAdjustment(size))


@QUADRATIC
def test_selection_on_one_machine(benchmark: BenchmarkFixture, size: int) -> None:
    jobs = jobs_of("uniform", size)
    warm(benchmark, select_on_one_machine, jobs, reachable_value(jobs), jobs.head.copy())


@QUADRATIC
@SHARED
def test_selection_on_a_resource(benchmark: BenchmarkFixture, family: str, size: int) -> None:
    jobs = jobs_of(family, size)
    warm(benchmark, select_on_resource, jobs, reachable_value(jobs), jobs.head.copy(), Selection(jobs))


@QUADRATIC
def test_list_schedule(benchmark: BenchmarkFixture, size: int) -> None:
    jobs = jobs_of("cumulative", size)
    network, start = Network.of_jobs(jobs), np.zeros_like(jobs.head)
    value = warm(benchmark, list_schedule, network, jobs.by_head, start, Profile(network))
    assert value == (start + jobs.duration + jobs.tail).max()
