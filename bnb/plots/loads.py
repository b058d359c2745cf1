"""How much of a resource a schedule takes over time."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bnb.plots.canvas import BLUE, INK, MOST_SHAPES, RED, short
from bnb.plots.scale import time_scale
from bnb.solver.networks import named_resources, one_at_a_time
from instances.compiled.network import Resource
from instances.compiled.vector import Ints
from instances.model.problems import Problem

MOST_LOADS = 8
"""Of more resources than this, the busiest are drawn."""


class Load(NamedTuple):
    title: str
    resource: Resource


def busiest_resources(problem: Problem, duration: Ints, machine: Ints | None) -> list[Load]:
    """In a shop they are the machines, each with the operations that the schedule gives it."""
    if problem.is_shop and machine is not None:
        resources = one_at_a_time(machine, duration > 0, problem.machines.count)
        loads = [
            Load(f"machine {label}", each)
            for label, each in zip(problem.machine_labels, resources, strict=True)
        ]
    else:
        loads = [Load("load" if name is None else name, each) for name, each in named_resources(problem)]
    work = [int(duration[tasks] @ demand) / max(1, capacity) for _, (tasks, demand, capacity) in loads]
    return [loads[index] for index in sorted(np.argsort(work)[-MOST_LOADS:])]


def draw_load(axes: Axes, problem: Problem, load: Load, start: Ints, end: Ints, is_critical: Any) -> None:
    """`start`, `end` and `is_critical` have an entry for each task of the problem."""
    (tasks, demand, capacity), at = load.resource, time_scale(problem)
    moments, moment_of = np.unique(np.concatenate([start[tasks], end[tasks]]), return_inverse=True)
    for taken, colour, label in ((demand, BLUE, "running"), (demand * is_critical[tasks], RED, "bottleneck")):
        if taken.any():
            level = np.bincount(moment_of, np.concatenate([taken, -taken])).cumsum()
            style: dict[str, Any] = {"facecolor": colour, "rasterized": len(level) > MOST_SHAPES}
            axes.fill_between(at(moments), level, step="post", linewidth=0, label=label, **style)
    axes.axhline(capacity, color=INK, linewidth=0.8, linestyle=":", label="capacity")
    axes.set(ylim=(0, 1.1 * max(1, capacity)), ylabel=short(load.title))
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
