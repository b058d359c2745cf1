"""A promise, who pays for a date, frozen hours, and moves as a level."""

import itertools
import random

import numpy as np
import pytest

import bnb
from instances.model.availability import Availability
from instances.model.constructor import make_problem
from instances.model.editing import with_times
from instances.model.limits import NEVER
from instances.model.tasks import Tasks
from tests.commands import run, write_text

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore::bnb.InputNote")]
LAST_START = 13


class Rush:
    """Three jobs with an old plan, on one machine or two, and a fourth that is new."""

    def __init__(self, seed):
        draw = random.Random(seed)
        self.now, self.machines = draw.randrange(3), draw.choice([1, 1, 2])
        self.duration, self.due = ([draw.randint(1, most) for _ in range(4)] for most in (3, 7))
        self.old, free = [], [0] * self.machines
        for length in self.duration[:3]:
            machine = draw.randrange(self.machines)
            self.old.append((free[machine] + draw.randrange(2), machine))
            free[machine] = self.old[-1][0] + length
        self.freeze, self.deadline = draw.choice([0, 0, 2, 4]), draw.randint(5, 9)

    def solve(self, **keywords):
        deadline = [None, None, None, self.deadline]
        problem = bnb.problem(self.duration, due=self.due, deadline=deadline, machines=self.machines)
        old = [{"job": str(job), "start": at, "machine": on + 1} for job, (at, on) in enumerate(self.old, 1)]
        return bnb.solve(problem, start=old, now=self.now, freeze=self.freeze, threads=1, **keywords)

    def plans(self):
        until, plans = self.now + self.freeze, [()]
        free = list(itertools.product(range(until, LAST_START + until), range(self.machines)))
        for job, old in enumerate([*self.old, (until,)]):
            plans = [
                (*plan, (start, machine))
                for plan in plans
                for start, machine in ([old] if old[0] < until else free)
                if all(
                    on != machine or at + self.duration[other] <= start or start + self.duration[job] <= at
                    for other, (at, on) in enumerate(plan)
                )
                and (job == 3 or self.machines == 1 or start < until + 7)
            ]
        return plans

    def lateness(self, plan):
        return [start + self.duration[job] - self.due[job] for job, (start, _) in enumerate(plan)]

    def values(self, plan, levels):
        lateness = self.lateness(plan)
        values = {
            "moves": sum(map(tuple.__ne__, plan, self.old)),
            "tardiness": sum(max(0, each) for each in lateness),
            "late-jobs": sum(each > 0 for each in lateness),
            "max-lateness": max(lateness),
        }
        return [values[level] for level in levels]


def plan_of(result):
    return tuple((entry.start, entry.machine - 1) for entry in result.schedule)


@pytest.mark.parametrize("seed", range(25))
def test_a_promise_is_the_earliest_that_harms_nobody_and_moves_the_fewest(seed):
    rush = Rush(seed)
    allowed = [max(0, each) for each in rush.lateness(rush.old)]
    plans = [plan for plan in rush.plans() if all(map(int.__le__, rush.lateness(plan), allowed))]
    result = rush.solve(promise="4")
    start, moves = min((plan[3][0], *rush.values(plan, ["moves"])) for plan in plans)
    assert plan_of(result) in plans and result.status == "optimal" and result.delayed == ()
    assert (result.objective, len(result.moved)) == (start + rush.duration[3], moves)


@pytest.mark.parametrize("seed", range(40))
def test_moves_are_a_level_and_those_who_pay_are_named(seed):
    rush = Rush(seed)
    levels = ("moves", "moves,tardiness", "late-jobs,moves,tardiness", "max-lateness,moves")[seed % 4].split(
        ","
    )
    plans = [plan for plan in rush.plans() if plan[3][0] + rush.duration[3] <= rush.deadline]
    result = rush.solve(minimize=",".join(levels))
    if not plans:
        assert result.status == "infeasible" and "4" in result.conflict
        return
    best, found = min(rush.values(plan, levels) for plan in plans), rush.values(plan_of(result), levels)
    assert [(each.name, each.value) for each in result.objectives] == list(zip(levels, found, strict=True))
    exact = levels.index("moves") + 1
    assert [each.lower_bound for each in result.objectives[:exact]] == found[:exact] == best[:exact]
    assert result.objectives[-1].lower_bound <= best[-1] and (result.status == "feasible" or found == best)
    assert result.moved or result.status == "optimal"
    pairs = enumerate(zip(rush.lateness(rush.old), rush.lateness(plan_of(result)), strict=False), 1)
    pay = {str(job): new - max(0, old) for job, (old, new) in pairs if new > max(0, old)}
    assert {each.job: each.delay for each in result.delayed} == pay


TITLES = "Order,Machine,Hours,Release date,Due date\n"
BOOK = TITLES + "".join(f"{job},Saw,4,2027-03-01,2027-03-01\n" for job in "AB")
HOURS = ("--hours", "Mon-Fri 08:00-16:00", "--due-time", "16:00", "--threads", "1")
REPLAN = ("--start", "old.csv", "--now", "2027-03-01 09:00")


def asked(*flags):
    assert run("solve", write_text("book.csv", BOOK), *HOURS, "-o", "old.csv").status == 0
    return run("solve", write_text("book.csv", BOOK + "R,Saw,2,2027-03-01,2027-03-01\n"), *HOURS, *flags)


def test_a_promise_is_told_as_a_date_and_proved_only_within_the_hours():
    report = asked(*REPLAN, "--promise", "R", "-o", "new.xlsx", "--plot", "new.html").out
    assert "R by Tue 2027-03-02 10:00 (proved the earliest that" in report
    overtime = ("--overtime", "Saw=2027-03-01 16:00..2027-03-01 17:00")
    (answer,) = asked(*REPLAN, *overtime, "--promise", "R", "--freeze", "1d", "--json").answers
    assert (answer["objective"], answer["status"]) == ("2027-03-02T11:00:00", "optimal")
    overtime = ("--overtime", "Saw=2027-03-01 16:00..2027-03-01 20:00")
    assert "(not proved the earliest" in asked(*REPLAN, *overtime, "--promise", "R", "--freeze", "4h").out


def test_the_fewest_moves_are_proved_however_far_off_the_old_plan_lies():
    old = [{"job": job, "start": start} for job, start in zip("ABC", (0, 500, 9000), strict=True)]
    problem = bnb.problem([2] * 4, deadline=[None, None, None, 2], names=list("ABCR"))
    result = bnb.solve(problem, start=old, now=0, minimize="moves", threads=1)
    assert (result.moved, result.lower_bound, result.status) == (("A",), 1, "optimal")


def test_an_order_that_must_make_another_late_gets_no_promise():
    project = bnb.project([2, 3], precedences=[(0, 1)], due=[None, 4], names=["R", "A"])
    assert bnb.solve(project, start=[{"job": "A", "start": 0}], now=0, promise="R").status == "infeasible"


def test_a_conflict_with_frozen_work_says_so():
    problem = bnb.problem([4, 1], deadline=[None, 3], names=["A", "R"])
    report = str(bnb.solve(problem, start=[{"job": "A", "start": 0}], now=0, freeze=1)).splitlines()
    assert [line.split() for line in report[-2:]] == [["A", "0", "4", "frozen"], ["R", "1", "1", "3"]]


def test_frozen_work_keeps_its_turn_behind_a_delay():
    old = [{"job": "A", "start": 0, "Remaining time": 4}, {"job": "B", "start": 2}, {"job": "C", "start": 4}]
    problem = bnb.problem([2, 2, 2, 1], due=[9, 9, 20, 1], names=list("ABCR"))
    result = bnb.solve(problem, start=old, now=1, freeze=5)
    assert [entry.start for entry in result.schedule][:2] == [0, 5] and result.schedule[3].start == 7
    assert bnb.solve(problem, start=old, now=1).schedule[3].start == 5


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--promise", "R"), "--promise ORDER (promise= in Python) needs an old plan"),
        (("--minimize", "moves"), "the level moves needs an old plan"),
        ((*REPLAN, "--promise", "Q"), "there is no order 'Q'; new in the file: 'R'"),
        ((*REPLAN, "--freeze", "4"), "--freeze LENGTH (freeze= in Python): '4' is no length such as 4h"),
        ((*REPLAN, "--minimize", "tardiness+moves"), "moves is a level by itself"),
        ((*REPLAN, "--promise", "R", "--target", "0"), "a promise doesn't go with a target"),
        ((*REPLAN, "--minimize", "moves", "--target", "0"), "moves doesn't go with a target"),
    ],
)
def test_refusals(flags, cause):
    ending = asked(*flags)
    assert ending.status == 2 and cause in ending.err


@pytest.mark.parametrize("closed", [[], [(0, 1)]])
def test_a_promised_order_that_fits_into_no_gap_gives_the_others_no_leave_to_be_late(closed):
    """It fits only where A is, which would then have to wait for the last opening."""
    tasks = Tasks([2, 4], release=[1, 0], due=[2, 0], unbroken=[True, True], names=["A", "R"])
    calendar = Availability(closed=[*closed, (5, 6), (8, NEVER)])
    problem = make_problem(tasks, machine_calendars=[calendar])
    old = [{"job": "A", "start": 1 - len(closed)}]
    assert bnb.solve(problem, start=old, now=0, promise="R").status == "infeasible"


def test_an_old_plan_that_is_still_valid_is_frozen_as_it_is():
    """Each two jobs meet once, so they keep one order, though no order of all three gives this plan."""
    shop = make_problem(Tasks([1] * 6), job=[0, 0, 1, 1, 2, 2], machine=[0, 2, 0, 1, 1, 2], permutation=True)
    result = bnb.solve(shop, start=(start := [0, 5, 1, 2, 3, 4]), now=0, freeze=6)
    assert [entry.start for entry in result.schedule] == start


def test_frozen_hours_may_outlast_the_plan():
    result = bnb.solve(
        bnb.problem([2, 2], names=["A", "R"]), start=[{"job": "A", "start": 0}], now=0, freeze=50
    )
    assert [entry.start for entry in result.schedule] == [0, 50]


@pytest.mark.parametrize("question", [{"minimize": "moves"}, {"promise": "30"}])
def test_with_no_limit_neither_moves_nor_a_promise_wait_for_a_proof(question, monkeypatch):
    """Nobody proves the maximum lateness of this shop."""
    monkeypatch.setattr("bnb.planning.goals.PROMISE_SECONDS", 0)
    shop = bnb.generate("job-shop", jobs=30, machines=20)
    shop = with_times(shop, due=np.zeros_like(shop.tasks.duration), tail=None)
    old = bnb.solve(shop, node_limit=0, threads=1)
    result = bnb.solve(shop, start=old, now=0, threads=1, **question)
    assert result.schedule and result.nodes == 1
