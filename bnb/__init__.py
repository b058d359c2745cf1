"""An exact solver for scheduling jobs with release dates and tails."""

import importlib
from typing import TYPE_CHECKING

from bnb.shadowing import refuse_shadowed_packages

refuse_shadowed_packages()

# Each public name stands twice: here for type checkers, and in _EXPORTS, which loads it on first use.
if TYPE_CHECKING:
    from bnb.api import fewest_machines as fewest_machines
    from bnb.api import solve as solve
    from bnb.api import verify as verify
    from bnb.api import write as write
    from bnb.results.improvement import Improvement as Improvement
    from bnb.results.result import Result as Result
    from bnb.results.schedule import Entry as Entry
    from bnb.results.schedule import Schedule as Schedule
    from bnb.results.verification import Verification as Verification
    from bnb.results.window import Window as Window
    from instances.errors import InputError as InputError
    from instances.formats import InputNote as InputNote
    from instances.formats import read as read
    from instances.formats import read_all as read_all
    from instances.formats.builders import from_table as from_table
    from instances.formats.builders import job_shop as job_shop
    from instances.formats.builders import problem as problem
    from instances.formats.builders import project as project
    from instances.generators.families import generate as generate
    from instances.model.problems import Problem as Problem

    __version__: str

_EXPORTS = {
    "bnb.api": ("fewest_machines", "solve", "verify", "write"),
    "bnb.results.improvement": ("Improvement",),
    "bnb.results.result": ("Result",),
    "bnb.results.schedule": ("Entry", "Schedule"),
    "bnb.results.verification": ("Verification",),
    "bnb.results.window": ("Window",),
    "instances.errors": ("InputError",),
    "instances.formats": ("InputNote", "read", "read_all"),
    "instances.formats.builders": ("from_table", "job_shop", "problem", "project"),
    "instances.generators.families": ("generate",),
    "instances.model.problems": ("Problem",),
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version("carlier-bnb")
        if name not in _HOMES:
            raise AttributeError(f"module 'bnb' has no attribute {name!r}")
        return getattr(importlib.import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
