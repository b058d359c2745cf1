"""The learning search under audit: each reason and nogood is held against known schedules."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bnb
from bnb.search.learning import nogoods
from bnb.search.learning import trail as columns
from bnb.search.learning.branching import next_literal
from bnb.search.learning.engine import explain, propagate
from bnb.search.learning.search import branch, lower_target, recover, search_and_learn, tidy_root
from bnb.search.learning.sharing import Box
from bnb.search.learning.trail import Literals, entry_of
from bnb.solver.loop.model import Model
from bnb.solver.loop.race import Race
from bnb.solver.loop.run import Run
from bnb.solver.plans.choice import plan_for
from bnb.solver.plans.learners import PARTNER_WORK
from bnb.solver.resources import resources_of
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.compiled.jobs import NONE
from tests import strategies
from tests.oracles import all_schedules, optimum

ALL_RULES = Settings(search="learning", rules={"jpps": True})


def learner_for(problem, target):
    """The search that a solve would use, with no schedule of its own to go by."""
    race = Race(Run(ALL_RULES, None, None), Model(problem), goal=target)
    race.offer = lambda *_: None
    for step in plan_for(problem.kind)(race):
        for method in step.build(race) or ():
            if method.name == "learning":
                method.ledger.upper = race.goal + 1
                return method.state.search, race.model
    raise AssertionError("the plan has no learning search")


class Audit:
    def __init__(self, problem, target, schedules):
        self.search, model = learner_for(problem, target)
        self.engine, self.trail = self.search.engine, self.search.engine.trail
        self.worlds = self.values_in(problem, np.array([model.starts_in_model(start) for start in schedules]))
        self.kinds, self.nogoods = set(), 0

    def values_in(self, problem, start):
        """Each variable's value in each schedule."""
        rule = self.engine.precedences
        if getattr(problem, "no_idle", False):
            machines = [machine.tasks for machine in resources_of(problem) if len(machine.tasks) > 1]
            start = np.column_stack([start, *(start[:, tasks].min(axis=1) for tasks in machines)])
        tail = self.search.horizon - start - rule.duration
        first = rule.first[2 * len(rule.duration) :]
        second = first.reshape(-1, 2)[:, ::-1].ravel()
        return np.hstack(
            [np.stack([start, tail], axis=2).reshape(len(start), -1), start[:, first] < start[:, second]]
        )

    def holds(self, literals):
        variables, values = literals.variable[: literals.size], literals.value[: literals.size]
        return (self.worlds[:, variables] >= values).all(axis=1)

    def check_entries(self, first):
        for position in range(first, self.trail.size):
            variable, value, old = self.trail.entries[position, : columns.PREVIOUS]
            kind = self.trail.entries[position, columns.KIND]
            for needed in {old + 1, (old + value + 1) // 2, value} if kind != columns.DECIDED else ():
                reason = Literals(len(self.trail.bound) + 2)
                explain(self.engine, position, needed, reason)
                for premise, least in zip(reason.variable[: reason.size], reason.value, strict=False):
                    assert self.trail.bound[premise] >= least
                    assert entry_of(self.trail, premise, least) < position
                assert (self.worlds[self.holds(reason), variable] >= needed).all()
                self.kinds.add(kind)

    def run(self, conflicts, seed=0):
        """Search with random phases. A schedule only restarts it, and the target must never be refuted."""
        search, random = self.search, np.random.default_rng(seed)
        assert lower_target(search)
        for _ in range(20 * conflicts):
            first, self.trail.work = self.trail.propagated, 0
            is_consistent = propagate(self.engine)
            self.check_entries(first)
            if not is_consistent:
                recover(search)
                assert search.ledger.lower <= search.target
                assert not self.holds(search.analysis.nogood).any()
                self.nogoods += 1
            elif next_literal(search.branching, self.trail)[0] == NONE or self.nogoods >= conflicts:
                break
            else:
                if self.trail.level == 0:
                    tidy_root(search)
                search.ledger.start[:] = random.integers(0, search.horizon + 1, len(search.ledger.start))
                branch(search)
        return self


@settings(max_examples=150)
@given(
    strategies.one_resource(5, shortest=1)
    | strategies.projects(5)
    | strategies.shops(6)
    | strategies.shops(6, True),
    st.integers(0, 2),
)
def test_reasons_and_nogoods_hold_in_every_schedule(problem, spare):
    best = optimum(problem)
    if best and Model(problem).scale == 1:
        Audit(problem, best + spare, all_schedules(problem, best + spare, most=2000)).run(conflicts=20)


@pytest.mark.parametrize(
    ("family", "parameters", "kinds"),
    [
        (
            "job-shop",
            {"jobs": 8, "machines": 8},
            {columns.BY_ORDER, columns.BY_SELECTION, columns.BY_ADJUSTMENT},
        ),
        ("cumulative", {"jobs": 16, "capacity": 10}, {columns.BY_TIME_TABLING, columns.BY_JPPS}),
        ("project", {"jobs": 20}, {columns.BY_ARC, columns.BY_TIME_TABLING, columns.BY_JPPS}),
    ],
)
def test_reasons_and_nogoods_hold_in_an_optimal_schedule(family, parameters, kinds):
    audits = []
    for seed in range(6):
        problem = bnb.generate(family, seed=seed, **parameters)
        outcome = solve_problem(problem, Settings(threads=1, node_limit=20_000))
        audits.append(Audit(problem, outcome.upper, [outcome.start]).run(conflicts=40, seed=seed))
    assert set.union(*(audit.kinds for audit in audits)) >= kinds | {columns.BY_NOGOOD}
    assert sum(audit.nogoods for audit in audits) > 20


@pytest.mark.parametrize(
    ("family", "parameters"), [("job-shop", {"jobs": 9, "machines": 9}), ("project", {"jobs": 25})]
)
def test_partners_that_swap_nogoods_prove_the_same_optimum(family, parameters, monkeypatch):
    def add(box, words):
        swapped.append(len(words))
        add_to_box(box, words)

    swapped, add_to_box = [], Box.add
    monkeypatch.setattr(Box, "add", add)
    steps = [step._replace(work=0) if step.work == PARTNER_WORK else step for step in plan_for(family)(None)]
    monkeypatch.setattr("bnb.solver.plans.choice.plan_for", lambda _: lambda _: steps)
    for seed in range(12):
        problem = bnb.generate(family, seed=seed, **parameters)
        alone, paired = (
            solve_problem(problem, Settings(search="learning", threads=count)) for count in (1, 2)
        )
        assert (paired.lower, paired.upper) == (alone.upper, alone.upper)
    assert swapped


@pytest.mark.parametrize(("family", "jobs"), [("cumulative", 14), ("project", 20), ("job-shop", 7)])
def test_a_search_that_pauses_at_every_chance_proves_the_same_optimum(family, jobs):
    pauses = set()
    for seed in range(4):
        problem = bnb.generate(family, seed=seed, jobs=jobs)
        best = solve_problem(problem, Settings(threads=1)).upper
        search, _ = learner_for(problem, best + 5)
        ledger, engine = search.ledger, search.engine
        while ledger.lower < ledger.upper:
            engine.trail.work, ledger.work_limit = columns.PAUSE_WORK - 30, ledger.work + 1
            search_and_learn(search)
            pauses |= {
                (engine.is_paused, engine.time_tabling.resume_at > 0, search.analysis.pending.size > 0)
            }
        assert ledger.upper == best
    assert {(True, False, False), (False, False, True)} <= pauses
    assert family == "job-shop" or (True, True, False) in pauses


def test_a_full_store_of_nogoods_refuses_another_and_the_search_goes_on(monkeypatch):
    monkeypatch.setattr(nogoods, "WORDS", 0)
    store, literals = nogoods.Nogoods(variables=4), Literals(4)
    literals.variable[:], literals.value[:], literals.size = range(4), 1, 4
    assert [nogoods.store(store, literals, 1) for _ in range(3)] == [0, 11, NONE]
    problem = bnb.generate("project", jobs=12, strength=0.2)
    expected = solve_problem(problem, Settings(search="chronological")).upper
    assert solve_problem(problem, Settings(search="learning", threads=1)).lower == expected
