"""The families by name, and the checks on their parameters."""

import inspect
import numbers
from collections.abc import Callable

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.generators import one_machine, projects, resources, shops
from instances.model.limits import MOST_JOBS, MOST_RESOURCES
from instances.model.problems import Problem

FAMILIES: dict[str, Callable[..., Problem]] = {
    "uniform": one_machine.uniform,
    "vakhania": one_machine.vakhania,
    "windows": one_machine.windows,
    "mixed": one_machine.mixed,
    "walls": one_machine.walls,
    "parallel": resources.parallel,
    "few": resources.few,
    "partition": resources.partition,
    "fine": resources.fine,
    "alike": resources.alike,
    "daily": resources.daily,
    "cumulative": resources.cumulative,
    "jpps-nested": resources.jpps_nested,
    "jpps-stairs": resources.jpps_stairs,
    "job-shop": shops.job_shop,
    "project": projects.project,
}
"""Each takes a source of chance, then parameters that all have defaults."""

LARGEST = 10**12
RANGES: dict[str, tuple[type, int, int]] = {
    "jobs": (numbers.Integral, 1, MOST_JOBS),
    "machines": (numbers.Integral, 1, MOST_JOBS),
    "capacity": (numbers.Integral, 1, LARGEST),
    "resources": (numbers.Integral, 1, MOST_RESOURCES),
    "longest": (numbers.Integral, 1, LARGEST),
    "largest_demand": (numbers.Integral, 1, LARGEST),
    "spread": (numbers.Real, 0, LARGEST),
    "width": (numbers.Integral, 0, LARGEST),
    "walls": (numbers.Integral, 0, MOST_JOBS),
    "rounds": (numbers.Integral, 1, MOST_JOBS),
    "factor": (numbers.Real, 0, 1),
    "alike": (numbers.Real, 0, 1),
    "strength": (numbers.Real, 0, 1),
    "seed": (numbers.Integral, 0, 2**64 - 1),
}


def generate(family: str, *, seed: int = 0, **parameters: float) -> Problem:
    """A random instance of a family, as in `generate("parallel", jobs=100, machines=3, seed=1)`.

    The same arguments give the same problem, and its name records them.
    """
    known = parameters_of(family)
    for name in sorted(parameters.keys() - known.keys()):
        raise InputError(f"the family {family} has no parameter {name}; it takes {', '.join(known)}")
    given = {name: checked(name, parameters[name]) for name in known if name in parameters}
    problem = FAMILIES[family](np.random.default_rng(int(checked("seed", seed))), **given)
    labels = (f"{name.replace('_', '-')}{value}" for name, value in (given | {"seed": seed}).items())
    return attrs.evolve(problem, name="-".join((family, *labels)))


def parameters_of(family: str) -> dict[str, float | None]:
    """A family's parameters, with their defaults."""
    if not isinstance(family, str) or family not in FAMILIES:
        raise InputError(f"there is no family {quoted(family)}; the families are {', '.join(FAMILIES)}")
    _, *parameters = inspect.signature(FAMILIES[family]).parameters.values()
    return {parameter.name: parameter.default for parameter in parameters}


def checked(name: str, value: float) -> float:
    """The value as a Python number, whole where it can be, so that 2 and 2.0 name the same instance."""
    kind, least, most = RANGES[name]
    if isinstance(value, np.timedelta64) or not (isinstance(value, kind) and least <= value <= most):
        noun = "a whole number" if kind is numbers.Integral else "a number"
        raise InputError(f"{name} must be {noun} from {least} to {most:,}, not {quoted(value)}")
    return int(value) if value == int(value) else float(value)
