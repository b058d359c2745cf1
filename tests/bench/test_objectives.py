"""The peers' models and the two oracles under any objective."""

import itertools
import math

import numpy as np
import pytest

pytest.importorskip("ortools")

import bnb
from bench.hunt.questions import SUM_KINDS, draw, draw_with_objective
from bench.hunt.rebuilding import rebuilt
from bench.solvers import brute_force, subsets
from bench.solvers.claim import faults_in
from bench.solvers.peers import is_installed, peers
from bench.solvers.question import Question
from instances.checker import check
from instances.model.constructor import make_problem
from instances.model.editing import only, with_objective
from instances.model.setups import ALL_MACHINES, Setups
from instances.model.tasks import Tasks
from tests.oracles import optimum


def solver_named(name):
    if name == "brute force":
        return brute_force.solve
    if not is_installed(name):
        pytest.skip("CP Optimizer is not installed")
    return peers([name])[name]


def assert_agree(question, *solvers):
    claims = {str(place): solver(question, 10) for place, solver in enumerate(solvers)}
    assert not faults_in(question, claims) and all(claim.is_proof for claim in claims.values())


@pytest.mark.parametrize("peer", ["cp-sat-1", "cp-optimizer"])
def test_a_peer_agrees_with_brute_force_on_every_level(peer):
    solver, compared = solver_named(peer), 0
    for seed, kind in enumerate(SUM_KINDS * 3):
        question = draw_with_objective(kind, seed)
        is_coarse = question.horizon < 1000 and all(job.weight < 1000 for job in question.formulas.jobs)
        if brute_force.suits(question) and is_coarse:
            assert_agree(question, solver, brute_force.solve)
            compared += 1
    assert compared > 10


def test_the_two_oracles_agree():
    questions = (
        draw_with_objective(kind, seed) for kind in ("one-machine", "parallel") for seed in range(40)
    )
    for question in filter(subsets.suits, filter(brute_force.suits, questions)):
        claims = {"subsets": subsets.solve(question, 0), "brute force": brute_force.solve(question, 0)}
        assert not faults_in(question, claims)
        assert claims["subsets"].is_proof or subsets.cost_table(question) is None


@pytest.mark.parametrize("kind", sorted(set(SUM_KINDS)))
def test_brute_force_agrees_with_the_plain_oracle_on_the_default_objective(kind):
    for problem in (only(draw(kind, seed).problem, np.arange(4)) for seed in range(3)):
        claim, best = brute_force.solve(Question(problem), 0), optimum(problem)
        assert claim.lower == claim.upper == (math.inf if best is None else best + problem.tasks.due_origin)


@pytest.mark.parametrize("minimize", ["earliness,flow-time", "3*earliness+completion", "makespan,earliness"])
def test_brute_force_finds_what_trying_all_starts_does(minimize):
    shop = make_problem(Tasks([1, 2, 1], due=[2, 5, 5]), job=[0, 0, 1], machine=[0, 1, 1], no_idle=True)
    problem, starts = with_objective(shop, minimize), map(np.array, itertools.product(range(7), repeat=3))
    best = min(problem.values(start, None) for start in starts if not check(problem, start).faults)
    assert brute_force.solve(Question(problem), 0).uppers == best


@pytest.mark.parametrize("name", ["brute force", "cp-sat-1", "cp-optimizer"])
@pytest.mark.parametrize(("minimize", "best"), [(None, (6,)), ("setup-time,completion", (1, 8))])
def test_a_task_may_serve_as_a_shortcut_from_the_initial_family(name, minimize, best):
    rows = [(ALL_MACHINES, 2, 0, 9), (ALL_MACHINES, 2, 1, 1)]
    setups = Setups([0, 1], ("white", "clear", "black"), rows, initial=[2])
    question = Question(with_objective(rebuilt(bnb.problem([4, 1]), setups=setups), minimize))
    claim = solver_named(name)(question, 10)
    assert claim.lowers == claim.uppers == best and not faults_in(question, {name: claim})
