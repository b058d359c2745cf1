"""Tiny PyJobShop models with any mix of features, and a comparison with PyJobShop's own solver."""

import itertools

import pyjobshop
import pytest
from pyjobshop.solvers.ortools.CPModel import CPModel

import bnb
from bnb.modelling.pyjobshop.job_costs import TERM_OF_WEIGHT
from bnb.modelling.pyjobshop.task_timing import TIMING_CONSTRAINTS

SHAPES = ("any", "any", "any", "project", "parallel", "job-shop", "flow-shop", "open-shop")


class Draw:
    def __init__(self, chance):
        self.chance, self.model = chance, pyjobshop.Model()
        self.shape = chance.choice(SHAPES)
        self.has_breaks, self.has_windows, self.no_idle = (self.maybe(odds) for odds in (0.35, 0.3, 0.2))
        self.durations = [1, 2, 3, 5] + [0] * self.maybe(0.3 if self.shape in ("any", "project") else 0)
        self.machines = [
            self.machine() for _ in range(0 if self.shape == "project" else chance.randint(1, 3))
        ]
        self.pools = [self.pool() for _ in range(chance.randrange(3) * (self.shape in ("any", "project")))]
        weights = chance.choice([[1], [2], [0, 2], [0, 1, 3]])
        self.routes = [self.route(chance.choice(weights)) for _ in range(chance.randint(2, 3))]
        self.add_constraints()
        names = [name for name in TERM_OF_WEIGHT if "setup" not in name or self.model.constraints.setup_times]
        terms = chance.sample(names, chance.choice([0, 1, 1, 1, 1, 2, 2, 3]))
        self.model.set_objective(**{name: chance.choice([1, 1, 3]) for name in terms})

    def maybe(self, odds):
        return self.chance.random() < odds

    def breaks(self):
        times = sorted(self.chance.sample(range(16), 2 * self.chance.randrange(3) * self.has_breaks))
        return list(zip(times[::2], times[1::2], strict=True))

    def machine(self):
        no_idle = self.no_idle and self.maybe(0.8)
        return self.model.add_machine([] if no_idle else self.breaks(), no_idle)

    def pool(self):
        if self.maybe(0.3):
            return self.model.add_consumable(self.chance.randint(3, 9), self.breaks())
        return self.model.add_renewable(self.chance.randint(2, 4), self.breaks())

    def route(self, weight):
        chance, model = self.chance, self.model
        deadline = {"deadline": chance.randint(8, 25)} if self.has_windows and self.maybe(0.3) else {}
        job = None
        if self.maybe(0.9):
            job = model.add_job(weight, chance.choice([0, 0, 2]), due_date=chance.randint(-1, 14), **deadline)
        own = [model.add_machine()] if self.shape == "open-shop" else []
        size = {"parallel": 1, "any": chance.randint(1, 3), "project": 2}.get(self.shape, len(self.machines))
        tasks = [self.task(job, step, own) for step in range(size)]
        for pair in itertools.pairwise(tasks):
            if self.shape in ("job-shop", "flow-shop") or (not own and self.maybe(0.7)):
                add = model.add_end_at_start if self.maybe(0.1) else model.add_end_before_start
                add(*pair, chance.choice([0, 0, 0, 2]))
        return tasks

    def task(self, job, step, own):
        chance, model, window = self.chance, self.model, {}
        if self.has_windows and self.maybe(0.5):
            side = chance.choice(["earliest_start", "earliest_end", "latest_start", "latest_end"])
            window[side] = chance.randint(1, 8) if side.startswith("earliest") else chance.randint(3, 20)
        task = model.add_task(job, allow_breaks=self.maybe(0.5), **window)
        if self.shape == "parallel":
            duration = chance.choice(self.durations)
            for machine in chance.sample(self.machines, len(self.machines)):
                model.add_mode(task, machine, duration)
        elif self.shape in ("any", "project"):
            for _ in range(chance.choice([1, 1, 2, 3])):
                duration = chance.choice(self.durations)
                count = min(len(self.machines), chance.choice([0, 1, 1, 1, 2] if duration else [0, 0, 0, 1]))
                pools = [pool for pool in self.pools if self.maybe(0.6)]
                demands = [0] * count + chance.choices([0, 1, 1, 2, 2, 3], k=len(pools))
                model.add_mode(task, chance.sample(self.machines, count) + pools, duration, demands)
        else:
            machine = chance.choice(self.machines) if self.shape == "job-shop" else self.machines[step]
            model.add_mode(task, [machine, *own], chance.choice(self.durations))
        return task

    def add_constraints(self):
        chance, model, tasks = self.chance, self.model, self.model.tasks
        for _ in range(chance.choice([0, 0, 0, 1, 2])):
            add = getattr(model, f"add_{chance.choice(list(TIMING_CONSTRAINTS))}")
            add(
                *(chance.sample(tasks, 2) if self.maybe(0.9) else [tasks[0]] * 2),
                chance.choice([-3, 0, 0, 2]),
            )
        for machine in self.machines if self.maybe(0.35) else ():
            for pair in itertools.permutations(tasks, 2) if self.maybe(0.6) else ():
                model.add_setup_time(machine, *pair, chance.choice([0, 1, 2, 6]))
        for pair in itertools.pairwise(self.machines) if self.shape == "flow-shop" else ():
            if self.maybe(0.9):
                model.add_same_sequence(*pair)
        if self.shape in ("any", "parallel") and self.maybe(0.3):
            chance.choice([model.add_identical_resources, model.add_different_resources])(
                *chance.sample(tasks, 2)
            )
        if len(model.modes) > max(2, len(tasks)) and self.maybe(0.2):
            first, *needed = chance.sample(model.modes, chance.randint(2, 3))
            model.add_mode_dependency(first, needed)


def drawn_data(chance):
    """The first that PyJobShop takes."""
    while True:
        try:
            return Draw(chance).model.data()
        except ValueError:
            continue


def solved_there(data):
    """With times up to 2^42, PyJobShop's solver can creep for hours. No drawn model needs more than 200."""
    peer = CPModel(data)
    for variables in peer.variables.task_vars:
        peer.model.add(variables.end <= 200)
    return peer.solve(num_workers=1, time_limit=10)


def value_there(data, solution):
    """What PyJobShop's solver makes of just this schedule: its objective, or infinity if it is not valid."""
    peer = CPModel(data)
    for variables, task in zip(peer.variables.task_vars, solution.tasks, strict=True):
        peer.model.add(variables.start == task.start)
        peer.model.add(variables.end == task.end)
        peer.model.add(variables.breaks == task.breaks)
        peer.model.add(peer.variables.mode_vars[task.mode] == 1)
    return peer.solve(num_workers=1, time_limit=10).objective


def compare(data):
    """Both solvers must agree on the optimum, and theirs must accept our schedule. Gives our result."""
    converted = bnb.from_pyjobshop(data)
    ours = converted.solve(threads=1)
    theirs = solved_there(data)
    solution = converted.solution(ours)
    assert ours.status == theirs.status.value.lower()
    if ours.status == "optimal":
        assert ours.objective == solution.objective == pytest.approx(theirs.objective)
        assert value_there(data, solution) == pytest.approx(ours.objective)
    else:
        assert not solution.tasks
    return ours
