"""PyJobShop's models have the optima here that its own solver finds, or are refused by name."""

import dataclasses
import itertools
import random
import subprocess
import sys

import pytest

import bnb
from instances.model.features import OF_PLANTS

pyjobshop = pytest.importorskip("pyjobshop")

from tests.bnb.modelling.pyjobshop_models import compare, drawn_data  # noqa: E402

pytestmark = pytest.mark.filterwarnings("error::instances.formats.messages.InputNote")


def test_random_models_have_the_optima_of_their_own_solver():
    kinds = set()
    for seed in range(100):
        try:
            result = compare(drawn_data(random.Random(seed)))
        except bnb.InputError as error:
            assert "bnb cannot state" in str(error)
        else:
            kinds |= {result.problem, result.status}
    assert kinds >= {"parallel", "job-shop", "flexible-shop", "open-shop", "project", "infeasible"}


def flow_shop(has_routes=True, **machine):
    model = pyjobshop.Model()
    machines = [model.add_machine(**machine) for _ in range(3)]
    for durations in ((3, 1, 2), (2, 4, 1)):
        job = model.add_job(due_date=6)
        own = [] if has_routes else [model.add_machine()]
        tasks = [model.add_task(job) for _ in machines]
        for task, machine, duration in zip(tasks, machines, durations, strict=True):
            model.add_mode(task, [machine, *own], duration)
        for pair in itertools.pairwise(tasks) if has_routes else ():
            model.add_end_before_start(*pair)
    return model


def on_one(add):
    model = pyjobshop.Model()
    resources = add(model)
    for duration in (3, 2, 2):
        task = model.add_task()
        for resource in resources:
            model.add_mode(task, resource, duration, [int(hasattr(resource, "capacity"))])
    return model


@pytest.mark.parametrize(
    ("model", "kind", "optimum"),
    [
        (on_one(lambda model: [model.add_machine()]), "one-machine", 7),
        (on_one(lambda model: [model.add_machine(), model.add_machine()]), "parallel", 4),
        (on_one(lambda model: [model.add_renewable(2)]), "cumulative", 4),
        (flow_shop(), "job-shop", 9),
        (flow_shop(no_idle=True), "job-shop", 9),
        (flow_shop(has_routes=False), "open-shop", 7),
    ],
)
def test_a_classic_model_is_the_classic_problem(model, kind, optimum, tmp_path):
    result = compare(model.data())
    assert (result.problem, result.objective) == (kind, optimum)
    assert not result.model.features & OF_PLANTS
    bnb.write(bnb.from_pyjobshop(model), tmp_path / "model.json")
    assert bnb.read(tmp_path / "model.json") == result.model


def test_numbers_serve_as_names(tmp_path):
    model = pyjobshop.Model()
    machines = [model.add_machine(name=number) for number in range(2)]
    for number in range(2):
        job = model.add_job(name=number)
        tasks = [model.add_task(job, name=2 * number + step) for step in range(2)]
        for task, machine in zip(tasks, machines, strict=True):
            model.add_mode(task, machine, 1)
        model.add_end_before_start(*tasks)
    problem = bnb.from_pyjobshop(model).problem()
    assert problem.tasks.names == ("0", "1", "2", "3")
    assert problem.jobs.names == problem.machines.labels == ("0", "1")
    bnb.write(problem, tmp_path / "model.json")
    assert bnb.read(tmp_path / "model.json") == problem


def test_a_setup_runs_through_a_break_and_a_task_pauses_in_it():
    model = pyjobshop.Model()
    machine = model.add_machine(breaks=[(2, 5), (7, 8)])
    first, second = model.add_task(), model.add_task(allow_breaks=True)
    model.add_mode(first, machine, 2)
    model.add_mode(second, machine, 3)
    model.add_setup_time(machine, first, second, 3)
    converted = bnb.from_pyjobshop(model)
    solution = converted.solution(bnb.solve(converted, threads=1))
    assert [(task.start, task.end, task.breaks) for task in solution.tasks] == [(0, 2, 0), (5, 9, 1)]


def test_the_plots_and_the_solver_of_pyjobshop_take_the_solution():
    from matplotlib.figure import Figure
    from pyjobshop.plot import plot_machine_gantt

    converted = bnb.from_pyjobshop(model := flow_shop())
    solution, axes = converted.solution(converted.solve(threads=1)), Figure().subplots()
    plot_machine_gantt(solution, model.data(), ax=axes)
    assert len(axes.patches) == 6
    assert model.solve(display=False, num_workers=1, initial_solution=solution).objective == 9
    with pytest.raises(bnb.InputError, match="the result of solving this"):
        converted.solution(bnb.solve(bnb.problem([1])))


def with_task(model, duration=1, machines=(0,), job=None, **task):
    model.add_mode(model.add_task(job, **task), [model.resources[each] for each in machines], duration)


def test_a_task_of_no_duration_may_stand_on_a_machine_if_it_follows_all_others():
    with_task(model := flow_shop(), 0)
    for last in model.tasks[2::3]:
        model.add_end_before_start(last, model.tasks[-1])
    assert compare(model.data()).objective == 9


def with_setups(model, machines):
    for machine in machines:
        model.add_setup_time(model.resources[machine], model.tasks[machine], model.tasks[3 + machine], 1)


REFUSALS = {
    r"task 6 \('Extra'\): bnb cannot state an optional task": lambda model: with_task(
        model, optional=True, name="Extra"
    ),
    "allow_idle": lambda model: with_task(model, allow_idle=True),
    "constraint consecutive": lambda model: model.add_consecutive(model.tasks[0], model.tasks[3]),
    "constraint select_exactly_one": lambda model: model.add_select_exactly_one(model.tasks),
    "a duration of 0 on a machine": lambda model: with_task(model, 0),
    "a mode on two machines": lambda model: (with_task(model, 1, (0, 1)), with_setups(model, (0, 1))),
    "same_sequence on only some": lambda model: model.add_same_sequence(*model.resources[:2]),
    "same_sequence that does not pair": lambda model: model.add_same_sequence(
        *model.resources[:2], model.tasks[::3], model.tasks[4::-3]
    ),
    "jobs of different weights": lambda model: (
        with_task(model, job=model.add_job(2, due_date=1)),
        model.set_objective(weight_max_tardiness=1),
    ),
    "job 0: .* no one task must end last": lambda model: (
        with_task(model, job=model.jobs[0]),
        model.set_objective(weight_total_earliness=1),
    ),
    "a setup time to itself": lambda model: (
        model.add_mode(model.tasks[0], model.resources[1], 1),
        model.add_setup_time(model.resources[1], model.tasks[0], model.tasks[0], 1),
        model.set_objective(weight_total_setup_time=1),
    ),
    "modes missing for task 6": lambda model: model.add_task(),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_what_cannot_be_stated_is_refused_by_name(cause):
    REFUSALS[cause](model := flow_shop())
    with pytest.raises(bnb.InputError, match=cause):
        bnb.from_pyjobshop(model)


def test_a_field_of_a_later_version_is_refused_once_it_is_set():
    later = dataclasses.make_dataclass("Task", [("batch", int, 1)], bases=(pyjobshop.Task,))
    data = flow_shop().data()
    data.tasks[0] = later(job=0)
    assert bnb.from_pyjobshop(data).problem().kind == "job-shop"
    data.tasks[0].batch = 2
    with pytest.raises(bnb.InputError, match="task 0: bnb cannot state batch"):
        bnb.from_pyjobshop(data)


def test_only_a_call_needs_pyjobshop():
    script = (
        "import sys; sys.modules['pyjobshop'] = None; import bnb; convert = bnb.from_pyjobshop; convert(0)"
    )
    errors = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert errors.endswith("pip install 'carlier-bnb[pyjobshop]'\n")
