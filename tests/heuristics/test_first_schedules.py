"""Large problems that plainly have a schedule get one from the lists alone, within a fixed amount of work."""

import pytest
from hypothesis import given

import bnb
from bnb.solver.methods import list_steps
from bnb.solver.portfolios import shop_portfolio as shop
from bnb.solver.solve import race_on
from instances.model.constructor import make_problem
from instances.model.tasks import Tasks
from tests import planted, strategies
from tests.oracles import optimum
from tests.races import checked_value, race_for, work_alone

SEEDS = pytest.mark.parametrize("seed", range(3))
REPAIR_WORK = 300_000_000


def listed(problem):
    list_steps.bound_by_paths(race := race_for(problem))
    list_steps.first_list(race)
    return race


@SEEDS
@pytest.mark.parametrize(
    ("draw", "size", "width", "features", "slack"),
    [
        (planted.shop, 100, 10, "deadlines setups", 100),
        (planted.shop, 100, 10, "deadlines setups open", 100),
        (planted.shop, 100, 10, "deadlines setups choice waits", 100),
        (planted.shop, 100, 10, "scattered deadlines no-wait", 100),
        (planted.shop, 100, 10, "growing deadlines no-wait flow", 60),
        (planted.shop, 100, 10, "no-idle flow releases", 100),
        (planted.shop, 100, 10, "no-idle flow deadlines", 200),
        (planted.shop, 100, 10, "no-idle open", 0),
        (planted.machines, 1000, 1, "deadlines setups", 60),
        (planted.machines, 1000, 5, "scattered deadlines setups", 50),
        (planted.project, 1000, 10, "lags", 30),
        (planted.project, 3000, 10, "lags", 30),
        (planted.project, 1000, 20, "lags", 8),
        (planted.project, 1000, 10, "growing deadlines lags", 30),
    ],
)
def test_a_first_list_is_valid(draw, size, width, features, slack, seed):
    checked_value(listed(draw(seed, size, width, features, slack)))


@pytest.mark.parametrize(
    ("draw", "seed", "size", "features", "slack"),
    [
        (planted.shop, 0, 100, "deadlines flow", 60),
        (planted.shop, 3, 100, "deadlines no-wait flow", 200),
        (planted.shop, 2, 100, "scattered deadlines no-idle flow", 100),
        (planted.project, 1, 1000, "deadlines lags", 60),
    ],
)
def test_repair_meets_the_deadlines_that_the_first_lists_miss(draw, seed, size, features, slack):
    race = listed(draw(seed, size, 10, features, slack))
    assert race.incumbent is None
    work_alone(race, list_steps.repairs, REPAIR_WORK)
    checked_value(race)
    assert race.next_method() is None


@SEEDS
def test_the_root_of_a_plain_shop_falls_back_on_lists(seed):
    shop.root(race := race_for(planted.shop(seed, 100, 10, "deadlines flow", 200)))
    checked_value(race)


@SEEDS
def test_a_no_idle_shop_has_a_schedule_before_any_search(seed):
    result = bnb.solve(planted.shop(seed, 100, 10, "no-idle flow deadlines", 200), node_limit=1, threads=1)
    assert result.status == "feasible"


def test_a_placing_does_not_raise_the_heads_of_the_whole_project():
    race = listed(planted.project(1, size := 8000, 10, "lags", 60))
    assert list_steps.list_search_in(race).ledger.work < size**2 // 2


def test_blocks_that_push_each_other_on_give_no_schedule():
    crossing = make_problem(Tasks([1, 1, 1]), job=[0, 0, 0], machine=[0, 1, 0], no_idle=True)
    assert listed(crossing).incumbent is None


@pytest.mark.parametrize("features", ["no-idle", "no-idle waits", "no-idle open"])
def test_no_idle_lists_are_valid(features):
    @given(strategies.dated(strategies.shops_with(6, *features.split())))
    def check(problem):
        blank = race_for(problem)
        race = race_on(blank.run, blank.lowered, work_limit=100_000)
        if race.incumbent:
            assert checked_value(race) >= optimum(problem)
        else:
            assert "open" not in features or problem.tasks.deadline is not None

    check()
