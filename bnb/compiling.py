"""Compiling ahead of use: each kind of problem needs the jitted functions that its modules call."""

import importlib
import threading
from contextlib import suppress

from bnb.shipping import entries
from instances.compiled.jit import load
from instances.errors import InputError, quoted
from instances.sources import imported_by, path_of
from instances.stopping import Stopped, check_stop, stoppable

_ANY = ("bnb.solver.solve", "bnb.solver.witness")
_PROJECT = (*_ANY, "bnb.solver.portfolios.project_portfolio")
_RESOURCE = (*_PROJECT, "bnb.solver.portfolios.resource_root", "bnb.solver.portfolios.resource_portfolio")
"""With unequal demands or `--search learning`, one resource is solved as a project."""
_SHOP = (*_ANY, "bnb.solver.portfolios.shop_portfolio", "heuristics.two_machines.unit_times")
_SUMS = (*_ANY, "bnb.solver.portfolios.cost_portfolio")
_PLANTS = (
    *_ANY,
    "bnb.solver.lowered_sums",
    "bnb.solver.portfolios.plant_portfolio",
    "bnb.solver.portfolios.flow_portfolio",
)
MODULES = {
    "one-machine": _RESOURCE,
    "parallel": _RESOURCE,
    "cumulative": _RESOURCE,
    "job-shop": _SHOP,
    "project": _PROJECT,
    "flexible-shop": _SHOP,
    "open-shop": _SHOP,
    "setups": _SHOP,
    "lags": _PROJECT,
    "sums": _SUMS,
    "plants": _PLANTS,
    "plans": (*_SUMS, *_PLANTS, "bnb.planning.second_stage", "bnb.planning.conflicts"),
    "certificates": ("bnb.certificates.certifier",),
    "studies": (
        "bnb.studies.comparisons.bounds",
        "bnb.studies.comparisons.heuristics",
        "bounds.explicit.preemptive",
        "bnb.studies.parts.pruning",
    ),
}
KINDS = tuple(MODULES)


def compile(*kinds: str, stop: threading.Event | None = None) -> tuple[str, ...]:
    """Compile these kinds of problem, or all of them and the plans, certificates and studies, and keep that
    on disk.

    What is on disk already is only loaded. Returns the kinds that are ready: all, unless `stop` was set.
    """
    check_kinds(kinds)
    ready = []
    with stoppable(stop), suppress(Stopped):
        for kind in kinds or KINDS:
            for module, name in entries(imported_by(*map(path_of, MODULES[kind]))):
                load(getattr(importlib.import_module(module), name))
                check_stop()
            ready.append(kind)
    return tuple(ready)


def check_kinds(kinds: tuple[str, ...]) -> None:
    for kind in kinds:
        if kind not in KINDS:
            raise InputError(f"there is no kind {quoted(kind)}; the kinds are {', '.join(KINDS)}")
