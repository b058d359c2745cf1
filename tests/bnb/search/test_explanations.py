"""The learning search under audit: each reason and nogood is held against known schedules."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import bnb
from bnb.planning import second_stage
from bnb.planning.replanning import Replan
from bnb.planning.soft_problem import SoftProblem
from bnb.search.learning import nogoods
from bnb.search.learning import trail as columns
from bnb.search.learning.conflict_driven import (
    branch,
    drop_assumptions,
    lower_target,
    recover,
    search_and_learn,
)
from bnb.search.learning.decisions import next_literal
from bnb.search.learning.engine import explain, propagate
from bnb.search.learning.formula import AMONG, SET_UP, SOFT, SOONER, TAKES, TAKES_FROM, TOGETHER, TRUTH
from bnb.search.learning.restarts import tidy_root
from bnb.search.learning.sharing import Box
from bnb.search.learning.trail import Literals, add, entry_of
from bnb.solver.lowering import Lowered
from bnb.solver.race import Race
from bnb.solver.run import Run
from bnb.solver.settings import Settings
from bnb.solver.solve import portfolio_for, solve_problem
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ranking import LATE, LOST, MOVED
from instances.formats.old_plans import OldPlan
from instances.model.editing import deadlines_of, with_times
from instances.model.limits import NEVER
from instances.model.problems import Placement
from tests import strategies
from tests.oracles import all_placements, best_placement, optimum

ALL_RULES = Settings(search="learning", rules={"jpps": True})
BY_STEPS = Settings(search="learning", rules={"jpps": True, "ticks": False})


def learner_for(problem, target, settings=ALL_RULES):
    """The search that a solve would use, with no schedule of its own to go by."""
    race = Race(Run(settings, None, None), Lowered(problem), goal=target)
    race.offer = lambda *_: None
    for step in portfolio_for(race.lowered.features)(race):
        for method in step.build(race) or ():
            if method.name == "learning":
                method.ledger.upper = race.goal + 1
                return method.state, race.lowered
    raise AssertionError("the plan has no learning search")


def world_of(formula, search, model, placement, kept=(), chain=()):
    """Each variable's value in a schedule. With soft constraints, `kept` says in order which of them hold,
    and `chain` has the starts of their points."""
    schedule, size, choices = model.lower_schedule(placement), len(model), formula.modes
    duration, start = formula.timeline.duration, np.resize(schedule[:size], len(formula.timeline))
    mode = schedule[size:] if choices.has_choice else np.arange(size)
    if choices.has_choice:
        start[formula.timeline.end] = start[:size] + choices.duration[mode] - duration[:size]
    if formula.plant.exists:
        start[formula.timeline.end] = model.ends(schedule) - duration[:size]
    for elapsed, point, calendar, is_end in formula.readings.tolist():
        time = start[elapsed] + is_end * duration[elapsed]
        work = model.problem.timetables.open_before(np.array([calendar]), np.array([time]))
        start[point] = work[0] - is_end * duration[point]
    start[formula.timeline.deadline == 0] = 0
    start[formula.goal + 1 - len(chain) : formula.goal + 1] = chain
    for machine in formula.machines:
        if machine.stretch != NONE:
            start[machine.stretch] = start[machine.tasks].min()
    world = np.append(
        np.stack([start, search.horizon - start - duration], axis=1),
        np.zeros(formula.size - formula.true, int),
    )
    arcs, clauses, kept = np.concatenate(formula.arcs), np.concatenate(formula.clauses), iter(kept)
    for flag, (meaning, a, b) in zip(
        itertools.count(formula.true, 2), np.concatenate(formula.meanings).tolist()
    ):
        if meaning == TOGETHER:
            holds = world[clauses[clauses[:, 2] == flag ^ 1, :2]].all(axis=1).any()
        elif meaning == AMONG:
            holds = b >> (mode[a] - choices.first[a]) & 1
        elif meaning == SOONER and formula.plant.exists:
            holds = is_sooner(formula, flag, start)
        elif meaning == SOFT and chain:
            holds = next(kept)
        elif meaning in (SET_UP, SOFT):
            ((earlier, later, length),) = arcs[arcs[:, 3] == flag, :3]
            holds = start[later] >= start[earlier] + length
        else:
            holds = {
                TRUTH: True,
                SOONER: start[a] < start[b % size],
                TAKES: mode[a] == b,
                TAKES_FROM: mode[a] >= b,
            }[meaning]
        world[flag], world[flag ^ 1] = holds, not holds
    return world


def is_sooner(formula, flag, start):
    """An order may stand for several pairs of tasks, and binds only those that take time."""
    rows = np.concatenate(formula.orders)
    first, second, flags = rows[rows[:, 2] >> 1 == flag >> 1].T
    end = start[formula.timeline.end] + formula.network.duration
    takes_time = (end[first] > start[first]) & (end[second] > start[second])
    return ((start[first] < start[second]) == (flags == flag))[takes_time.argmax()]


class Audit:
    def __init__(self, search, worlds):
        self.search, self.engine, self.trail = search, search.engine, search.engine.trail
        self.worlds, self.kinds, self.nogoods = np.array(worlds), set(), 0

    def holds(self, literals):
        variables, values = literals.variable[: literals.size], literals.value[: literals.size]
        return (self.worlds[:, variables] >= values).all(axis=1)

    def check_entries(self, first):
        for position in range(first, self.trail.size):
            variable, value, old = self.trail.entries[position, : columns.PREVIOUS]
            kind = self.trail.entries[position, columns.KIND]
            for needed in {old + 1, (old + value + 1) // 2, value} if kind != columns.DECIDED else ():
                reason = Literals(2 * len(self.trail.bound) + 2)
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
            elif next_literal(search.decisions)[0] == NONE or self.nogoods >= conflicts:
                break
            else:
                if self.trail.level == 0:
                    tidy_root(search.restarts)
                size, first = len(search.schedules.network), search.decisions.modes.first
                search.ledger.start[:size] = random.integers(0, search.horizon + 1, size)
                if search.decisions.modes.has_choice:
                    search.ledger.start[size:] = random.integers(first[:-1], first[1:])
                branch(search)
        return self


def some_placements(problem, target):
    """A task with no due date may start very late. Those starts are left out, as too many to try."""
    tasks = problem.tasks
    if tasks.due is not None and (tasks.due == NEVER).any():
        latest = np.where(tasks.due == NEVER, problem.ends(*best_placement(problem)[1]) + 4, NEVER)
        problem = with_times(problem, deadline=np.minimum(deadlines_of(tasks), latest))
    target += problem.tasks.due_origin - tasks.due_origin
    return all_placements(problem, target, most=2000, tries=100_000) or [best_placement(problem)[1]]


def audit_of(problem, target, placements, settings=ALL_RULES):
    learner, model = learner_for(problem, target, settings)
    return Audit(
        learner.search, [world_of(learner.formula, learner.search, model, each) for each in placements]
    )


@settings(max_examples=200)
@given(
    strategies.one_resource(5, shortest=1)
    | strategies.projects(5)
    | strategies.shops(6)
    | strategies.shops(6, True)
    | strategies.constrained(5),
    st.integers(0, 2),
    st.sampled_from([ALL_RULES, BY_STEPS]),
)
def test_reasons_and_nogoods_hold_in_every_schedule(problem, spare, rules):
    best, lowered = optimum(problem), Lowered(problem)
    least = 0 if best is None else best + lowered.origin
    if least and lowered.scale == 1 and least + spare < lowered.ceiling:
        audit_of(problem, least + spare, some_placements(problem, least + spare), rules).run(conflicts=20)


def counted(soft, placement):
    """Which soft constraints a schedule keeps, and where that puts their points: time 0, and then the cost
    so far. Jobs are on time or not, by due date; then they stay or not, by old start."""
    ranking, size, schedule = soft.ranking, len(soft.lowered), soft.lowered.lower_schedule(placement)
    has_moved = schedule[:size] != ranking.old_start
    if len(schedule) > size:
        has_moved |= (ranking.old_mode != NONE) & (schedule[size:] != ranking.old_mode)
    kept, chain = [], [0, 0]
    for part, time, has_one, is_broken in (
        (LATE, ranking.due, ranking.due != INFINITY, soft.lowered.ends(schedule) > ranking.due),
        (MOVED, ranking.old_start, ranking.old_start != NONE, has_moved),
    ):
        for job in dict.fromkeys(ranking.job[task] for task in time.argsort(kind="stable") if has_one[task]):
            kept.append(not (has_one & is_broken)[ranking.job == job].any())
            chain.append(chain[-1] + ranking.price[part] * (not kept[-1]))
        chain[-1] = max(chain[-1], ranking.tolerated[LATE] * ranking.price[LATE])
    return kept, chain


@settings(max_examples=200)
@given(
    strategies.one_resource(5, shortest=1)
    | strategies.projects(5)
    | strategies.shops(5)
    | strategies.shops(5, True)
    | strategies.constrained(4),
    strategies.CHANCE,
)
def test_reasons_with_soft_constraints_hold_in_every_schedule_within_the_cost(problem, random):
    tasks, size = problem.tasks, len(problem.tasks)
    due = tasks.release + tasks.duration + [random.choice([0, 1, 2, 4, 7]) for _ in range(size)]
    problem = with_times(problem, due=due, tail=None)
    best = solve_problem(problem, Settings(threads=1))
    assume(best.upper is not None and problem.machines.count < 4)
    never = np.zeros(size, bool)
    zeros = 0 * due
    nothing = OldPlan(
        problem, 0, ~never, never, zeros, zeros, None, None, {}, never, 0, zeros, (), (), (), False, None, ()
    )
    soft = SoftProblem(problem, (best.upper + 3,), Replan(nothing), True, [Placement(np.ones(1, int))])
    ranking, placements = soft.ranking, all_placements(soft.problem, int(due.max()) + best.upper + 3, 300)
    old = soft.lowered.lower_schedule(random.choice(placements))
    ranking.old_start[:] = [random.choice([start, start, start + 1, NONE, LOST]) for start in old[:size]]
    if soft.lowered.modes.has_choice and random.random() < 0.5:
        soft.names_machines, ranking.old_mode[:] = True, np.where(ranking.old_start < 0, NONE, old[size:])
    ranking.price[:], ranking.base, ranking.tolerated[LATE] = 0, ranking.deadline.max(), random.randrange(2)
    ranking.price[[LATE, MOVED]] = size + 1, 1
    counts = [counted(soft, each) for each in placements]
    cost = min(chain[-1] for _, chain in counts) + random.choice([0, 1, size + 1])

    race = Race(Run(ALL_RULES, None, None), soft.lowered, goal=ranking.base + cost)
    race.shared[second_stage.SecondStage] = second_stage.SecondStage(race.run, soft, placements[0], [])
    race.offer(race.ceiling, old, "start")
    (method,) = second_stage.learning.build(race)
    method.ledger.upper, formula, search = race.ceiling, method.state.formula, method.state.search
    worlds = [
        world_of(formula, search, soft.lowered, each, kept, chain)
        for each, (kept, chain) in zip(placements, counts, strict=True)
        if chain[-1] <= cost
    ]
    Audit(search, worlds).run(conflicts=20)


@pytest.mark.parametrize(
    ("family", "parameters", "kinds"),
    [
        (
            "job-shop",
            {"jobs": 8, "machines": 8},
            {columns.BY_ARC, columns.BY_SELECTION, columns.BY_ADJUSTMENT},
        ),
        ("flexible-shop", {"jobs": 6, "machines": 5}, {columns.BY_CLAUSE, columns.BY_ADJUSTMENT}),
        ("job-shop", {"jobs": 8, "machines": 4, "families": 4}, {columns.BY_ADJUSTMENT}),
        ("flexible-shop", {"jobs": 6, "machines": 4, "families": 12}, {columns.BY_ADJUSTMENT}),
        ("cumulative", {"jobs": 16, "capacity": 10}, {columns.BY_TIME_TABLING, columns.BY_JPPS}),
        ("project", {"jobs": 20}, {columns.BY_ARC, columns.BY_TIME_TABLING, columns.BY_JPPS}),
    ],
)
def test_reasons_and_nogoods_hold_in_an_optimal_schedule(family, parameters, kinds):
    audits = []
    for seed in range(6):
        problem = bnb.generate(family, seed=seed, **parameters)
        outcome = solve_problem(problem, Settings(threads=1, node_limit=20_000))
        audits.append(
            audit_of(problem, outcome.upper, [Placement(outcome.start, outcome.machine)]).run(
                conflicts=40, seed=seed
            )
        )
    assert set.union(*(audit.kinds for audit in audits)) >= kinds | {columns.BY_NOGOOD}
    assert sum(audit.nogoods for audit in audits) > 20


@pytest.mark.parametrize(
    ("family", "parameters"), [("job-shop", {"jobs": 9, "machines": 9}), ("project", {"jobs": 25})]
)
@pytest.mark.parametrize("threads", [1, 2, 8])
def test_searches_that_swap_nogoods_prove_the_same_optimum(family, parameters, threads, monkeypatch):
    def record(box, words):
        swapped.append(len(words))
        add_to_box(box, words)

    swapped, add_to_box = [], Box.add
    monkeypatch.setattr(Box, "add", record)
    eager = Settings(search="learning", threads=threads, rules={"hold-back": False})
    for seed in range(12):
        problem = bnb.generate(family, seed=seed, **parameters)
        alone = solve_problem(problem, Settings(search="learning", threads=1, rules={"probing": False}))
        paired = solve_problem(problem, eager)
        assert (paired.lower, paired.upper) == (alone.upper, alone.upper)
    assert swapped


@pytest.mark.parametrize(("family", "jobs"), [("cumulative", 14), ("project", 20), ("job-shop", 7)])
def test_a_search_that_pauses_at_every_chance_proves_the_same_optimum(family, jobs):
    pauses = set()
    for seed in range(4):
        problem = bnb.generate(family, seed=seed, jobs=jobs)
        best = solve_problem(problem, Settings(threads=1)).upper
        search = learner_for(problem, best + 5, BY_STEPS)[0].search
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
    store, literals = nogoods.Nogoods(columns.Trail(np.zeros(4, int), np.ones(2, int))), Literals(4)
    literals.variable[:], literals.value[:], literals.size = range(4), 1, 4
    assert [nogoods.store(store, literals, 1) for _ in range(3)] == [0, 11, NONE]
    problem = bnb.generate("project", jobs=12, strength=0.2)
    expected = solve_problem(problem, Settings(search="chronological")).upper
    assert solve_problem(problem, Settings(search="learning", threads=1)).lower == expected


def test_what_is_learnt_under_assumptions_holds_without_them():
    problem = bnb.generate("job-shop", jobs=7, machines=7)
    best = solve_problem(problem, Settings(threads=1))
    search = learner_for(problem, best.upper + 20)[0].search
    ledger, tails = search.ledger, search.timeline.tail + 20
    ledger.work_limit = 10**12
    for task, tail in enumerate(tails.tolist()):  # A probe at one under the optimum.
        add(search.assumed, 2 * task + 1, tail + 1)
    search_and_learn(search)
    assert search.is_waiting
    assert (ledger.lower, ledger.upper) == (0, best.upper + 21)
    learnt = search.engine.nogoods.clock
    assert learnt > 0
    drop_assumptions(search)
    search_and_learn(search)
    assert ledger.lower == ledger.upper == best.upper
