"""Compiling ahead of use. A small problem of each kind stands for all."""

import threading
from collections.abc import Callable
from contextlib import suppress

from instances.errors import InputError, quoted
from instances.formats import builders
from instances.generators.families import generate
from instances.model.problems import Problem
from instances.stopping import Stopped, check_stop, stoppable

SAMPLES: dict[str, Callable[[], Problem]] = {
    "one-machine": lambda: builders.problem([2, 2, 2, 1], release=[0, 0, 0, 3], tail=[0, 0, 0, 3]),
    "parallel": lambda: builders.problem([5, 5, 4], machines=2),
    "cumulative": lambda: builders.problem([5, 4, 5, 1], demand=[2, 2, 2, 4], capacity=5),
    "job-shop": lambda: builders.job_shop([[(0, 3), (1, 2), (2, 4)], [(1, 4), (0, 1), (2, 2)]]),
    "project": lambda: builders.project([5, 4, 5, 1], precedences=[(3, 0)], demand=[2, 2, 2, 4], capacity=5),
    "flexible-shop": lambda: generate("flexible-shop", jobs=3, machines=3),
    "open-shop": lambda: generate("open-shop", jobs=3, machines=3),
    "setups": lambda: generate("job-shop", jobs=3, machines=3, families=2),
    "lags": lambda: generate("lagged-project", jobs=6),
}
KINDS = (*SAMPLES, "plans", "studies")


def compile(*kinds: str, stop: threading.Event | None = None) -> tuple[str, ...]:
    """Compile these kinds of problem, or all of them and the plans and studies, and keep that on disk.

    What is on disk already is only loaded. Returns the kinds that are ready: all, unless `stop` was set.
    """
    check_kinds(kinds)
    ready = []
    with stoppable(stop), suppress(Stopped):
        for kind in kinds or KINDS:
            warm(kind)
            check_stop()
            ready.append(kind)
    return tuple(ready)


def check_kinds(kinds: tuple[str, ...]) -> None:
    for kind in kinds:
        if kind not in KINDS:
            raise InputError(f"there is no kind {quoted(kind)}; the kinds are {', '.join(KINDS)}")


def warm(kind: str) -> None:
    if kind in SAMPLES:
        from bnb.solver.warming import warm_plans

        warm_plans(SAMPLES[kind]())
        if kind == "job-shop":
            from heuristics.two_machines.rules import two_machine_answer

            two_machine_answer(builders.job_shop([[(0, 1), (1, 1), (0, 1)]]))
    elif kind == "plans":
        from bnb.planning.warming import warm_planning

        warm_planning()
    else:
        from bnb.studies.warming import warm_studies

        for sample in SAMPLES.values():
            warm_studies(sample())
