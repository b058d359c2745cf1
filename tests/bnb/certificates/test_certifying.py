"""What `solve` saves as a certificate shows what it says."""

import threading
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnb
from bnb.certificates import search_proofs
from bnb.solver.run import SolverError
from tests.bnb.certificates.covered import SEARCHED, certify, small
from tests.oracles import optimum


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("proofs") / "a.proof"


def words_in(path):
    """How often each rule, and each kind of line, occurs."""
    return Counter(
        word for line in path.read_text().splitlines() for word in line.split()[:2] if word.isalpha()
    )


@pytest.mark.parametrize("kind", small())
@settings(max_examples=80)
@given(data=st.data())
def test_the_certified_bound_is_the_optimum(kind, path, data):
    problem = data.draw(small()[kind])
    result, best = certify(problem, path), optimum(problem)
    check = bnb.check(problem, path)
    assert (check.faults, check.lower_bound, check.infeasible) == ((), best, best is None)
    assert result.certified and result.certified_bound == best


def test_searches_use_every_rule_and_pass(path):
    words = Counter()
    for threads, problem in enumerate(SEARCHED.values()):
        result = certify(problem, path, threads=1 + threads % 2)
        assert result.status == "optimal" and bnb.check(problem, path).lower_bound == result.objective
        words += words_in(path)
    assert {"nogood", "by", "path", "load", "clash", "suppose", "weights", "routes"} <= words.keys()


@pytest.mark.parametrize(
    ("problem", "bound", "word"),
    [
        (bnb.problem([10, 10, 10, 11, 11] * 41, machines=4, release=[1] * 205), 534, "load"),
        (bnb.problem([99, 100, 101] * 101, machines=50), 693, "routes"),
        (bnb.job_shop([[(["A", "B"], 4)]] * 4), 8, "group"),
        (bnb.problem([2, 2, 2, 2, 2], capacity=5, demand=[2] * 5), 6, "weights"),
        (bnb.project([4, 2], links=[(0, 1, "SS", 3, 9), (1, 0, "SS", -2)]), None, "path"),
    ],
    ids=["jpps", "counting", "group", "dual-feasible", "cycle"],
)
def test_a_bound_of_the_root_is_certified(problem, bound, word, path):
    assert certify(problem, path).certified
    assert bnb.check(problem, path).lower_bound == bound and words_in(path)[word]


def test_the_weights_of_patterns_certify_what_no_resource_shows(path):
    """Any two tasks fit together, but no three, though each resource holds some three."""
    demand = {"a": [1, 1, 2] * 5, "b": [2, 1, 1] * 5, "c": [1, 2, 1] * 5}
    problem = bnb.project([5, 6, 7] * 5, capacity=dict.fromkeys(demand, 3), demand=demand)
    result = certify(problem, path, node_limit=20_000)
    assert bnb.check(problem, path).lower_bound == result.certified_bound >= 45


@pytest.mark.parametrize(
    "times",
    [
        {"duration": [1.5, 2.25, 3], "release": [0, 0.5, 0.5], "due": [2, 3.1, None]},
        {"duration": [Fraction(1, 3), Fraction(2, 3), 2], "tail": [2, 3, Fraction(1, 7)]},
        {"duration": [600, 1200, 1800], "release": [0, 600, 600], "deadline": [None, 2999, 2401]},
        {"duration": ["1:30", "0:45"], "release": ["8:00", "8:15"], "due": ["9:00", "9:10"]},
        {"duration": ["2 h", "90 min"], "release": ["2027-03-01 08:00+01:00", "2027-03-01 07:30+00:00"]},
        {"duration": [10**16, 3 * 10**16 + 1, 2 * 10**16], "machines": 2},
    ],
    ids=["decimals", "thirds", "common-divisor", "clock-times", "dates", "huge"],
)
def test_times_come_back_in_their_own_form(times, path):
    result = certify(problem := bnb.problem(**times), path)
    assert bnb.check(problem, path).lower_bound == result.certified_bound == result.lower_bound


def test_an_objective_that_is_given_is_the_one_certified(path):
    problem = bnb.problem([3, 4], due=[1, 2])
    assert certify(problem, path, minimize="makespan", max_lateness_only=False).certified_bound == 7
    assert bnb.check(problem, path, minimize="makespan").lower_bound == 7
    assert "the objective is max-lateness" in bnb.check(problem, path).faults[0]


def test_a_missed_target_is_certified(path):
    best = bnb.solve(problem := SEARCHED["job-shop"]).objective
    result = certify(problem, path, target=best - 1)
    assert result.target_met is False and bnb.check(problem, path).lower_bound == best


@pytest.mark.parametrize(
    "limit", [{"time_limit": 0}, {"node_limit": 0}, {"node_limit": 300}, {"time_limit": 0.3}]
)
def test_at_a_limit_the_file_shows_what_the_result_says(limit, path):
    result = certify(problem := bnb.generate("job-shop", jobs=15, machines=15, seed=1), path, **limit)
    assert result.status == "feasible"
    assert bnb.check(problem, path).lower_bound == result.certified_bound <= result.lower_bound
    assert result.certified == (result.certified_bound == result.lower_bound)


def test_a_stopped_solve_still_saves_the_bound_of_the_root(path):
    stop, problem = threading.Event(), bnb.generate("job-shop", jobs=15, machines=15, seed=1)
    result = certify(problem, path, stop=stop, callback=lambda _: stop.set())
    root = bnb.solve(problem, node_limit=1, threads=1)
    assert root.proved_by == "jps"
    assert bnb.check(problem, path).lower_bound == result.certified_bound == root.lower_bound


def test_a_full_log_ends_the_search_with_a_lower_bound(path, monkeypatch):
    monkeypatch.setattr(search_proofs, "LONGEST_LOG", 0)
    result = certify(problem := bnb.generate("job-shop", jobs=9, machines=9, seed=1), path)
    assert result.status == "optimal" and not result.certified
    assert bnb.check(problem, path).lower_bound == result.certified_bound < result.lower_bound


def test_a_false_bound_of_the_solver_is_found_out_and_saves_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(
        "bnb.certificates.certifier.Provers",
        lambda premises, goal, *rest: search_proofs.Provers(premises, goal + 1, *rest),
    )
    with pytest.raises(SolverError, match="beats the bound"):
        certify(SEARCHED["job-shop"], tmp_path / "a.proof")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("problem", "options", "name"),
    [
        (bnb.problem([1, 2], family=["a", "b"], setups={("a", "b"): 1}), {}, "set-ups"),
        (bnb.problem([1, 2], closed={"1": [(1, 2)]}), {}, "calendars"),
        (bnb.job_shop([[(0, 1), (1, 1)]], no_idle=True), {}, "no-idle"),
        (bnb.project(modes=[[{"duration": 1}]]), {}, "modes"),
        (bnb.problem([1], due=[0]), {"minimize": "tardiness"}, "the objective tardiness"),
        (
            bnb.problem([1], due=[0]),
            {"minimize": "makespan,max-lateness"},
            "the objective makespan,max-lateness",
        ),
        (bnb.problem([1]), {"start": [0], "now": 0}, "a replan"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(problem, options, name, tmp_path):
    with pytest.raises(bnb.InputError, match=f"certificates don't cover {name}"):
        bnb.solve(problem, proof=tmp_path / "a.proof", callback=pytest.fail, **options)
    assert not list(tmp_path.iterdir())
