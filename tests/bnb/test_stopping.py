"""`stop=`, on calls that would not end by themselves."""

import threading
from concurrent.futures import CancelledError

import numpy as np
import pytest

import bnb

DURATIONS = np.random.default_rng(0).integers(10**13, 10**14, size=60)
ENDLESS = bnb.problem(DURATIONS, machines=7)
TIGHT = bnb.problem(DURATIONS, deadline=int(DURATIONS.sum()) // 7 + 1)


class After(threading.Event):
    """Another thread sets it once it has been looked at so often."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def is_set(self):
        self.looks -= 1
        if self.looks == 0:
            threading.Thread(target=self.set).start()
        return super().is_set()


@pytest.fixture(scope="module", autouse=True)
def compiled():
    bnb.compile("one-machine", "parallel", "studies")


@pytest.fixture
def already_set():
    stop = threading.Event()
    stop.set()
    return stop


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("solve", "problem"), [(bnb.solve, ENDLESS), (bnb.fewest_machines, TIGHT)])
def test_a_solve_ends_as_at_a_limit(solve, problem, threads):
    result = solve(problem, threads=threads, stop=After(100))
    assert (result.status, result.interrupted) == ("feasible", False)
    assert bnb.verify(result.model, result)


@pytest.mark.parametrize("study", [bnb.compare_bounds, bnb.compare_heuristics, bnb.profile])
def test_a_study_ends_with_what_it_has(study):
    assert study(ENDLESS, stop=After(100)).result.status == "feasible"


def test_a_stop_that_is_set_from_the_start(already_set):
    assert bnb.solve(ENDLESS, stop=already_set).status == "feasible"
    assert bnb.profile(ENDLESS, stop=already_set).without == {}
    comparison = bnb.compare_bounds(ENDLESS, own={"mine": lambda _: 1}, stop=already_set)
    assert comparison.bounds == {}
    assert comparison.skipped["jpps"] == comparison.skipped["mine"] == "the call was stopped"


@pytest.mark.parametrize("call", [bnb.jpps, bnb.preemptive_optimum])
def test_a_call_with_no_partial_answer_is_cancelled(call, already_set):
    with pytest.raises(CancelledError):
        call(ENDLESS, stop=already_set)
    assert call(ENDLESS)


def test_a_stop_must_be_an_event():
    with pytest.raises(bnb.InputError, match="Event"):
        bnb.solve(ENDLESS, stop=True)
