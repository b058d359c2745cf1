import numpy as np
import pytest

from instances.errors import InputError
from instances.generators.families import FAMILIES, RANGES, generate, parameters_of
from instances.model.features import CALENDARS, LINKS_ON_MACHINES, MACHINES_WITH_POOLS, OF_PLANTS
from instances.model.limits import NEVER
from tests.oracles import optimum

RANDOM = [family for family in FAMILIES if not family.startswith("jpps")]


def rows(problem):
    return np.column_stack((problem.tasks.release, problem.tasks.duration, problem.tasks.tail)).tolist()


@pytest.mark.parametrize("family", RANDOM)
def test_the_seed_decides_the_instance(family):
    assert generate(family, seed=3) == generate(family, seed=3)
    assert generate(family, seed=3).tasks != generate(family, seed=4).tasks


@pytest.mark.parametrize("family", FAMILIES)
def test_the_ends_of_each_range_give_a_problem_or_a_refusal(family):
    made = 0
    for name in parameters_of(family):
        _, least, most = RANGES[name]
        for value in (
            (least, 2) if name in ("jobs", "machines", "rounds", "resources", "steps") else (least, most)
        ):
            try:
                made += len(generate(family, **{name: value}).tasks) > 0
            except InputError as error:
                assert any(word in str(error) for word in ("walls", "stairs", "capacity", "limit"))
    assert made >= 2


def test_the_name_records_the_arguments():
    problem = generate("parallel", spread=2.0, jobs=np.int64(7), seed=5)
    assert (problem.name, problem.kind, len(problem.tasks)) == ("parallel-jobs7-spread2-seed5", "parallel", 7)


def test_uniform_instances_fill_carliers_ranges():
    tasks = generate("uniform", jobs=5000, spread=0.02).tasks
    assert [(times.min(), times.max()) for times in (tasks.release, tasks.duration, tasks.tail)] == [
        (1, 100),
        (1, 50),
        (1, 100),
    ]


def test_vakhanias_instances_have_due_dates():
    tasks = generate("vakhania", jobs=400, longest=100).tasks
    assert 19_000 < tasks.due.max() < 20_000 and 19_000 < tasks.release.max() < 20_000
    assert tasks.duration.max() == 100


def test_in_narrow_windows_every_job_is_nearly_critical():
    assert np.ptp(np.sum(rows(generate("windows", jobs=500, width=20)), axis=1)) == 20


def test_in_a_mix_the_short_jobs_are_the_urgent_ones():
    tasks = generate("mixed", jobs=90).tasks
    is_long, span = tasks.duration >= 50, tasks.release + tasks.tail
    assert is_long.sum() == 30 and tasks.duration[~is_long].max() == 10
    assert span[is_long].max() < span[~is_long].min()


def test_no_packing_fills_the_gaps_between_walls():
    problem = generate("walls", jobs=7, walls=2)
    first, second = rows(problem)[-2:]
    assert sum(first) == sum(second) and first[0] % 2 == 1
    assert optimum(problem) > problem.tasks.duration.sum()


def test_the_worst_cases_of_jpps_are_the_papers():
    assert rows(generate("jpps-nested", jobs=4, machines=2)) == [[0, 14, 0], [2, 10, 2], [4, 6, 4], [7, 2, 6]]
    stairs = rows(generate("jpps-stairs", machines=4, rounds=2))
    assert stairs == [[0, 15, 0], [1, 15, 0], [2, 15, 0], *[[3, 3, 18], [9, 3, 18]] * 2]


def test_each_job_of_a_shop_visits_every_machine():
    routes = generate("job-shop", jobs=6, machines=4).machine.reshape(6, 4)
    assert (np.sort(routes) == np.arange(4)).all() and len(np.unique(routes, axis=0)) > 1


def test_an_operation_of_a_flexible_shop_has_up_to_so_many_choices():
    shop = generate("flexible-shop", jobs=20, steps=4, machines=9, choices=3)
    assert (shop.kind, len(shop.tasks), shop.machines.count) == ("flexible-shop", 80, 9)
    assert set(np.bincount(shop.modes.task)) == {1, 2, 3}


def test_each_stage_of_a_hybrid_flow_shop_has_identical_machines_of_its_own():
    shop = generate("hybrid-flow-shop", jobs=4, steps=3, machines=2)
    options = shop.modes
    assert options.machine.tolist() == [*range(6)] * 4
    assert (options.duration == shop.tasks.duration[options.task]).all()


def test_unrelated_machines_and_open_shops_have_no_routes():
    unrelated, shop = generate("unrelated", jobs=4, machines=3), generate("open-shop", jobs=2, machines=3)
    assert len(set(unrelated.modes.duration)) > 8 and len(unrelated.arcs) == 0
    assert (shop.kind, shop.machine.tolist()) == ("open-shop", [0, 1, 2] * 2)


@pytest.mark.parametrize("metric", [False, True])
def test_set_ups_keep_the_triangle_inequality_only_if_asked(metric):
    shop = generate("job-shop", families=8, setup=31, metric=metric)
    setups, table = shop.machines.setups, np.zeros((8, 8), int)
    table[setups.rows[:, 1], setups.rows[:, 2]] = setups.rows[:, 3]
    assert (table[:, None, :] <= table[:, :, None] + table[None]).all() == metric
    assert table.max() <= 31 and np.count_nonzero(table) == 8 * 7
    assert not np.ptp(setups.family.reshape(10, 10), axis=1).any()


def test_extras_leave_the_rest_of_the_instance_as_it_is():
    plain, shop = generate("job-shop"), generate("job-shop", setup=9, min_wait=3, max_wait=7)
    assert shop.name == "job-shop-setup9-min-wait3-max-wait7-seed0"
    assert rows(shop) == rows(plain) and shop.modes == plain.modes
    *_, least, most = shop.links.lags.T
    assert (least.max(), most.max()) == (3, 7) and (least <= most).all()
    assert generate("job-shop", no_wait=True).links.lags[:, 3:].tolist() == [[0, 0]] * 90


def test_a_lagged_project_has_a_schedule_however_tight_its_lags():
    projects = [generate("lagged-project", jobs=7, strength=0, bounded=1, slack=0, seed=k) for k in range(40)]
    assert None not in map(optimum, projects)
    *_, link_type, least, _ = np.concatenate([project.links.lags for project in projects]).T
    assert set(link_type) == {0, 1, 2, 3} and least.min() < 0


def test_strength_runs_from_the_largest_demand_to_no_shortage():
    tight, loose = (generate("project", jobs=7, strength=strength) for strength in (0, 1))
    assert tight.capacity.tolist() == tight.demand.max(axis=1).tolist()
    end = loose.tasks.duration.copy()
    for before, after in loose.arcs:
        end[after] = max(end[after], end[before] + loose.tasks.duration[after])
    assert optimum(loose) == end.max() < optimum(tight)


def test_a_plant_works_its_shifts_on_five_days_of_seven():
    (calendar,) = generate("plant", machines=1, shifts=1, days=8, downtime=0).machines.calendars
    closed = [[480, 1440], [1920, 2880], [3360, 4320], [4800, 5760], [6240, 10_080], [10_560, 11_520]]
    assert calendar.closed.tolist() == closed
    calendars = generate("plant", machines=30, shifts=3, downtime=0).machines.calendars
    assert {each.closed[0, 0] for each in calendars} == {480, 960, 5 * 1440}


def test_each_feature_of_a_plant_has_its_parameter_and_leaves_the_others_as_they_are():
    bare = generate("plant", shifts=0, downtime=0, crew=0, unbroken=0)
    full = generate("plant", tardy=0.5, assemblies=1, families=3)
    assert not bare.features & OF_PLANTS and bare.modes == full.modes
    assert full.features & OF_PLANTS == {CALENDARS, MACHINES_WITH_POOLS, LINKS_ON_MACHINES}
    assert (full.objective.name, len(full.arcs) - len(bare.arcs)) == ("tardiness", 7)
    assert full.machines.calendars == generate("plant", crew=0).machines.calendars
    assert (full.tasks.due != NEVER).tolist() == (full.step == 3).tolist()


@pytest.mark.parametrize(("allowance", "mode"), [(0, -1), (1, 0)])
def test_budgets_run_from_the_slowest_modes_to_the_fastest(allowance, mode):
    project = generate("multi-mode-project", jobs=9, modes=4, budgets=3, allowance=allowance)
    duration, demand = project.modes.duration.reshape(9, 4), project.modes.demand.reshape(5, 9, 4)
    assert (np.diff(duration) >= 0).all() and (np.diff(demand) <= 0).all()
    assert project.capacity[2:].tolist() == demand[2:, :, mode].sum(axis=1).tolist()
    assert project.pools.budgets == {2, 3, 4} and (demand[:2].max(axis=(1, 2)) <= project.capacity[:2]).all()


@pytest.mark.parametrize("factor", [0.25, 0.5, 1])
def test_the_factor_is_the_share_of_resources_used(factor):
    demand = generate("project", jobs=2000, factor=factor).demand
    assert (demand > 0).mean() == pytest.approx(factor, abs=0.02)


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        ("flow", {}, "no family 'flow'; the families are uniform"),
        ("uniform", {"machines": 2}, "no parameter machines; it takes jobs, longest, spread"),
        ("uniform", {"jobs": 1.5}, "jobs must be a whole number from 1 to 2,000,000"),
        ("uniform", {"spread": float("nan")}, "spread must be a number"),
        ("uniform", {"seed": -1}, "seed must be"),
        ("uniform", {"jobs": 2_000_000, "spread": 10**12}, "times pass the limit"),
        ("job-shop", {"jobs": 10**6, "machines": 10**6}, "too many jobs"),
        ("cumulative", {"setup": 3}, "no parameter setup"),
        ("open-shop", {"no_wait": True}, "no parameter no_wait"),
        ("job-shop", {"no_wait": True, "min_wait": 1}, "no-wait leaves no room"),
        ("job-shop", {"min_wait": 3, "max_wait": 2}, "the min-wait, 3, passes the max-wait, 2"),
        ("uniform", {"jobs": 6000, "families": 6000}, "too many set-ups"),
        ("unrelated", {"jobs": 10**6, "machines": 10**6}, "too many choices"),
        ("cumulative", {"largest_demand": 11}, "passes the capacity"),
    ],
)
def test_bad_arguments_are_refused(family, arguments, message):
    with pytest.raises(InputError, match=message):
        generate(family, **arguments)
