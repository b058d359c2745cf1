"""The families by name, and the checks on their parameters."""

import inspect
import itertools
import json
import math
import numbers
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.generators import draws, plant_families, project_families, resource_families, shop_families
from instances.model.limits import MOST_JOBS, MOST_RESOURCES
from instances.model.problems import Problem

Draw = Callable[..., Problem]

FAMILIES: dict[str, Draw] = {
    draw.__name__.replace("_", "-"): draw
    for module in (resource_families, shop_families, plant_families, project_families)
    for draw in module.DRAWS
}
"""Named after their functions. Each takes a source of chance, then parameters that all have defaults."""

EXTRAS: dict[Draw, set[str]] = {
    draws.setups: FAMILIES.keys()
    - {"cumulative", "jpps-nested", "jpps-stairs", "project", "lagged-project", "multi-mode-project"},
    draws.waits: {"job-shop", "flexible-shop", "hybrid-flow-shop", "plant"},
}
"""What can be added to the instances of which families. It is added if any of its parameters is given."""

LABEL = re.compile(r"-([a-z][a-z-]*)((?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:e-[0-9]+)?)")
"""A parameter in an instance's name."""
MOST_INSTANCES = 1_000_000
LARGEST = 10**12
RANGES: dict[str, tuple[type, int, int]] = {
    "jobs": (numbers.Integral, 1, MOST_JOBS),
    "machines": (numbers.Integral, 1, MOST_JOBS),
    "capacity": (numbers.Integral, 1, LARGEST),
    "resources": (numbers.Integral, 1, MOST_RESOURCES),
    "longest": (numbers.Integral, 1, LARGEST),
    "largest_demand": (numbers.Integral, 1, LARGEST),
    "spread": (numbers.Real, 0, LARGEST),
    "heaviest": (numbers.Integral, 1, LARGEST),
    "tardy": (numbers.Real, 0, 1),
    "width": (numbers.Integral, 0, LARGEST),
    "walls": (numbers.Integral, 0, MOST_JOBS),
    "rounds": (numbers.Integral, 1, MOST_JOBS),
    "factor": (numbers.Real, 0, 1),
    "alike": (numbers.Real, 0, 1),
    "strength": (numbers.Real, 0, 1),
    "steps": (numbers.Integral, 1, MOST_JOBS),
    "choices": (numbers.Integral, 1, MOST_JOBS),
    "bounded": (numbers.Real, 0, 1),
    "slack": (numbers.Integral, 0, LARGEST),
    "modes": (numbers.Integral, 1, MOST_JOBS),
    "budgets": (numbers.Integral, 0, MOST_RESOURCES),
    "allowance": (numbers.Real, 0, 1),
    "shifts": (numbers.Integral, 0, 3),
    "days": (numbers.Integral, 0, MOST_JOBS),
    "downtime": (numbers.Integral, 0, MOST_JOBS),
    "unbroken": (numbers.Real, 0, 1),
    "crew": (numbers.Integral, 0, MOST_JOBS),
    "assemblies": (numbers.Real, 0, 1),
    "families": (numbers.Integral, 1, MOST_JOBS),
    "setup": (numbers.Integral, 1, LARGEST),
    "metric": (numbers.Integral, 0, 1),
    "min_wait": (numbers.Integral, 0, LARGEST),
    "max_wait": (numbers.Integral, 0, LARGEST),
    "no_wait": (numbers.Integral, 0, 1),
    "seed": (numbers.Integral, 0, 2**64 - 1),
}


def generate(family: str, *, seed: int = 0, **parameters: float) -> Problem:
    """A random instance of a family, as in `generate("parallel", jobs=100, machines=3, seed=1)`.

    The same arguments give the same problem, and its name records them.
    """
    given = {name: checked(name, parameters[name]) for name in in_order(family, parameters)}
    chance = np.random.default_rng(int(checked("seed", seed)))
    problem = FAMILIES[family](chance, **meant_for(FAMILIES[family], given))
    for extra in EXTRAS:
        if arguments := meant_for(extra, given):
            problem = extra(chance, problem, **arguments)
    labels = (f"{name.replace('_', '-')}{value}" for name, value in (given | {"seed": seed}).items())
    return attrs.evolve(problem, name="-".join((family, *labels)))


def generate_all(
    family: str, *, seed: int = 0, count: int = 1, **parameters: float | Iterable[float]
) -> list[Problem]:
    """`count` instances for every combination of values, as in `jobs=[10, 20], machines=[2, 3]`."""
    return [generate(family, **arguments) for arguments in combinations(family, seed, count, parameters)]


def combinations(
    family: str, seed: int, count: int, parameters: Mapping[str, float | Iterable[float]]
) -> list[dict[str, Any]]:
    """The keywords of `generate` for each instance, checked before any is drawn."""
    if not (isinstance(count, numbers.Integral) and count >= 1):
        raise InputError(f"the count must be 1 or more, not {count}")
    lists: dict[str, Any] = {}
    for name in in_order(family, parameters):
        given = parameters[name]
        values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        lists[name] = dict.fromkeys(checked(name, value) for value in values)
        if not lists[name]:
            raise InputError(f"{name} needs at least one value")
    if count * math.prod(map(len, lists.values())) > MOST_INSTANCES:
        raise InputError(f"that makes more than {MOST_INSTANCES:,} instances")
    lists["seed"] = range(first := int(checked("seed", seed)), first + count)
    return [dict(zip(lists, values, strict=True)) for values in itertools.product(*lists.values())]


def origin_of(name: str) -> tuple[str, dict[str, float | None]] | None:
    """From a name that `generate` gave: the family, and the seed and every parameter."""
    family = next((family for family in FAMILIES if name.startswith(f"{family}-")), None)
    labels = LABEL.findall(name.removeprefix(family or ""))
    if family is None or family + "".join(f"-{key}{value}" for key, value in labels) != name:
        return None
    given = {key.replace("-", "_"): json.loads(value) for key, value in labels}
    defaults = defaults_of(FAMILIES[family])
    for extra in EXTRAS:
        defaults |= defaults_of(extra) if meant_for(extra, given) else {}
    return (family, defaults | given) if "seed" in given else None


def in_order(family: str, names: Collection[str]) -> list[str]:
    """As the family lists them. Any that it does not have is refused."""
    known = parameters_of(family)
    for name in sorted(set(names) - known.keys()):
        raise InputError(f"the family {family} has no parameter {name}; it takes {', '.join(known)}")
    return [name for name in known if name in names]


def parameters_of(family: str) -> dict[str, float | None]:
    """A family's parameters and those of its extras, with their defaults."""
    if not isinstance(family, str) or family not in FAMILIES:
        raise InputError(f"there is no family {quoted(family)}; the families are {', '.join(FAMILIES)}")
    draws = FAMILIES[family], *(extra for extra, suited in EXTRAS.items() if family in suited)
    return {name: default for draw in draws for name, default in defaults_of(draw).items()}


def defaults_of(draw: Draw) -> dict[str, float | None]:
    parameters = inspect.signature(draw).parameters.values()
    return {each.name: each.default for each in parameters if each.default is not each.empty}


def meant_for(draw: Draw, given: dict[str, float]) -> dict[str, float]:
    return {name: given[name] for name in defaults_of(draw) if name in given}


def checked(name: str, value: float) -> float:
    """The value as a Python number, whole where it can be, so that 2 and 2.0 name the same instance."""
    kind, least, most = RANGES[name]
    if isinstance(value, np.timedelta64) or not (isinstance(value, kind) and least <= value <= most):
        noun = "a whole number" if kind is numbers.Integral else "a number"
        raise InputError(f"{name} must be {noun} from {least} to {most:,}, not {quoted(value)}")
    return int(value) if value == int(value) else float(value)
