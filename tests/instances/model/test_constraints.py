"""How the model holds a choice of machines, set-ups, waits and lags, and what it refuses."""

import pickle

import attrs
import numpy as np
import pytest
from hypothesis import given

from instances.errors import InputError
from instances.model import features
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.links import FF, FS, SS
from instances.model.modes import Modes
from instances.model.setups import ALL_MACHINES, NO_FAMILY, Setups
from instances.model.tasks import Tasks
from tests import strategies
from tests.oracles import optimum
from tests.oracles.plain import is_plain

TASKS = Tasks([2, 3])
CHOICE = Modes([0, 0, 1], [0, 1, 1], [2, 4, 3])


def setups(*rows, family=(0, 1)):
    return Setups(family, ("red", "white"), rows or [(ALL_MACHINES, 0, 1, 5)])


def shop(**arguments):
    return make_problem(**{"tasks": TASKS, "job": [0, 0], "machine": [0, 1]} | arguments)


def project(*lags):
    return make_problem(TASKS, capacity=[1], demand=[[1, 1]], lags=lags)


@pytest.mark.parametrize(
    ("problem", "kind", "plain"),
    [
        (shop(machine=CHOICE), "flexible-shop", False),
        (shop(machine=CHOICE, is_open=True), "open-shop", False),
        (shop(machine=Modes([1, 0], [0, 1], [3, 2])), "job-shop", True),
        (shop(setups=setups()), "job-shop", False),
        (shop(setups=setups((ALL_MACHINES, 0, 1, 0))), "job-shop", True),
        (shop(setups=setups(family=[0, NO_FAMILY])), "job-shop", True),
        (shop(max_wait=[NEVER, 0]), "job-shop", False),
        (shop(min_wait=[7, 0], max_wait=[0, NEVER]), "job-shop", True),
        (make_problem(TASKS, machines=2, setups=setups()), "parallel", False),
        (project((0, 1, SS, 0, NEVER)), "project", False),
        (project((0, 1, FS, 0, NEVER)), "project", True),
    ],
)
def test_only_a_constraint_that_binds_makes_a_problem_less_than_plain(problem, kind, plain):
    assert (problem.kind, is_plain(problem)) == (kind, plain)
    assert problem == pickle.loads(pickle.dumps(problem))


@pytest.mark.parametrize(
    ("parts", "feature"),
    [
        ({"job": [0, 1], "arcs": [(1, 0)]}, features.LINKS_ON_MACHINES),
        ({"lags": [(0, 1, SS, 1, NEVER)], "max_wait": [0, 4]}, features.LINKS_ON_MACHINES),
        ({"capacity": [1], "demand": [[1, 1]]}, features.MACHINES_WITH_POOLS),
    ],
)
def test_parts_combine_freely_and_a_mixture_is_a_feature(parts, feature):
    assert feature in shop(**parts).features - shop().features


def test_a_link_that_a_route_implies_changes_nothing():
    assert shop(arcs=[(0, 1)]) == shop()


def test_a_machines_own_set_up_replaces_the_common_one_even_if_it_is_0():
    table = setups((ALL_MACHINES, 0, 1, 5), (1, 0, 1, 0), (2, 1, 0, 7))
    machine, red, white = np.arange(3), np.zeros(3, int), np.ones(3, int)
    assert table.between(machine, red, white).tolist() == [5, 0, 5]
    assert table.between(machine, white, red).tolist() == [0, 0, 7]


@given(strategies.constrained(4))
def test_some_optimal_schedule_ends_by_the_horizon(problem):
    tasks = problem.tasks
    deadline = np.minimum(NEVER if tasks.deadline is None else tasks.deadline, [tasks.horizon] * len(tasks))
    hurried = Tasks(
        tasks.duration, tasks.release, tasks.tail if tasks.due is None else None, deadline, tasks.due
    )
    assert optimum(attrs.evolve(problem, tasks=hurried)) == optimum(problem)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: make_problem(TASKS, capacity=1, setups=setups()), "set-ups on a capacity"),
        (lambda: shop(no_idle=True, setups=setups()), "no-idle with set-ups"),
        (lambda: shop(no_idle=True, machine=CHOICE), "no-idle with a choice of machines"),
        (lambda: shop(is_open=True, max_wait=[0, 0]), "waits in an open shop"),
        (lambda: shop(min_wait=[0, -1]), "operation 2 of job 1 has a negative wait"),
        (lambda: shop(arcs=[(1, 0)]), "form a cycle: 1 → 2 → 1"),
        (lambda: make_problem(TASKS, machines=2, demand=[1, 2]), "other demands need a capacity"),
        (lambda: make_problem(TASKS, machines=0), "the number of machines must be 1 or more"),
        (lambda: shop(min_wait=[0]), "one least and one greatest wait"),
        (lambda: shop(min_wait=[0, 2**60]), "a lag or a wait passes the limit"),
        (lambda: shop(min_wait=[0, 2**60 - 1]), "the times pass the limit"),
        (lambda: shop(machine=Modes([0, 0, 1], [0, 0, 1], [2, 4, 3])), "two durations on machine 0"),
        (lambda: shop(machine=Modes([0, 0], [0, 1], [2, 4])), "each operation needs"),
        (lambda: shop(machine=Modes([0, 0, 1], [0, 1, 1], [5, 4, 3])), "must be the least"),
        (lambda: shop(machine=Modes([0, 0, 1], [0, 1, 1], [2, 2**62, 3])), "the times pass the limit"),
        (lambda: shop(machine=CHOICE, machine_labels=("lathe",)), "machines must count from 0 to 0"),
        (lambda: setups((ALL_MACHINES, 0, 1, -1)), "from 'red' to 'white' is negative"),
        (lambda: setups((0, 1, 0, 1), (0, 1, 0, 2)), "from 'white' to 'red' has two durations"),
        (lambda: setups((0, 0, 1, 2**60)), "passes the limit"),
        (lambda: setups((0, 0, 2, 1)), "families must count from 0 to 1"),
        (lambda: shop(setups=setups((2, 0, 1, 1))), "the machine of a set-up must be one of the 2"),
        (lambda: shop(setups=setups(family=[0, 1, 1])), "2 durations, but 3 families"),
        (lambda: project((0, 2, SS, 0, 0)), "links must join tasks from 0 to 1"),
        (lambda: project((0, 1, 4, 0, 0)), "one of FS, SS, FF, SF"),
        (lambda: project((0, 1, FF, -(2**60), 0)), "a lag or a wait passes the limit"),
        (lambda: project((0, 1, FS, 0, NEVER), (1, 0, FS, 0, NEVER)), "form a cycle: 1 → 2 → 1"),
    ],
)
def test_what_is_wrong_or_not_supported_is_named(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
