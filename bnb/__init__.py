"""An exact solver for scheduling jobs with release dates and tails."""

import importlib.util
import os
from typing import TYPE_CHECKING


def _refuse_shadowed_packages() -> None:
    """A user's own modules can hide our packages of common names. Say which file to rename, right away."""
    root = os.path.dirname(os.path.dirname(__file__))
    for name in ("bounds", "heuristics", "instances"):
        spec, ours = importlib.util.find_spec(name), os.path.join(root, name, "__init__.py")
        if spec and spec.origin and os.path.realpath(spec.origin) != os.path.realpath(ours):
            raise ImportError(
                f"{spec.origin} shadows the package {name!r}, which is part of bnb; rename it, or move it"
            )


_refuse_shadowed_packages()

# Each public name stands twice: here for type checkers, and in _EXPORTS, which loads it on first use.
if TYPE_CHECKING:
    from bnb import jitted as jitted
    from bnb import plots as plots
    from bnb.api import check as check
    from bnb.api import describe as describe
    from bnb.api import diff as diff
    from bnb.api import fewest_machines as fewest_machines
    from bnb.api import solve as solve
    from bnb.api import verify as verify
    from bnb.api import write as write
    from bnb.certificates.checking import CertificateCheck as CertificateCheck
    from bnb.compiling import compile as compile
    from bnb.modelling.pyjobshop.conversion import from_pyjobshop as from_pyjobshop
    from bnb.modelling.stepwise import Model as Model
    from bnb.own_nodes import Node as Node
    from bnb.plots import plot as plot
    from bnb.results.difference import Difference as Difference
    from bnb.results.result import Result as Result
    from bnb.results.schedule import Entry as Entry
    from bnb.results.schedule import Improvement as Improvement
    from bnb.results.schedule import Schedule as Schedule
    from bnb.results.verification import Verification as Verification
    from bnb.results.window import Window as Window
    from bnb.studies.auditing import Audit as Audit
    from bnb.studies.auditing import audit as audit
    from bnb.studies.comparisons.comparison import BoundComparison as BoundComparison
    from bnb.studies.comparisons.comparison import HeuristicComparison as HeuristicComparison
    from bnb.studies.experiments.experiment import Experiment as Experiment
    from bnb.studies.experiments.experiment import read_results as read_results
    from bnb.studies.parts.j_schedule import JSchedule as JSchedule
    from bnb.studies.parts.j_schedule import j_heuristic as j_heuristic
    from bnb.studies.parts.preemption import Jpps as Jpps
    from bnb.studies.parts.preemption import Jps as Jps
    from bnb.studies.parts.preemption import jpps as jpps
    from bnb.studies.parts.preemption import jps as jps
    from bnb.studies.parts.preemption import preemptive_optimum as preemptive_optimum
    from bnb.studies.parts.pruning import Deduction as Deduction
    from bnb.studies.parts.pruning import adjust as adjust
    from bnb.studies.parts.pruning import select as select
    from bnb.studies.profiles.profile import Profile as Profile
    from bnb.studies.study_api import compare as compare
    from bnb.studies.study_api import compare_bounds as compare_bounds
    from bnb.studies.study_api import compare_heuristics as compare_heuristics
    from bnb.studies.study_api import profile as profile
    from bnb.studies.summaries.summary import summarize as summarize
    from bnb.studies.summaries.summary_tables import write_table as write_table
    from instances.errors import InputError as InputError
    from instances.formats import InputNote as InputNote
    from instances.formats import read as read
    from instances.formats import read_all as read_all
    from instances.formats.python_values import from_table as from_table
    from instances.formats.python_values import job_shop as job_shop
    from instances.formats.python_values import problem as problem
    from instances.formats.python_values import project as project
    from instances.generators.families import generate as generate
    from instances.generators.families import generate_all as generate_all
    from instances.model.problems import Problem as Problem

    __version__: str

_EXPORTS = {
    "bnb.api": ("check", "describe", "diff", "fewest_machines", "solve", "verify", "write"),
    "bnb.certificates.checking": ("CertificateCheck",),
    "bnb.compiling": ("compile",),
    "bnb.modelling.pyjobshop.conversion": ("from_pyjobshop",),
    "bnb.modelling.stepwise": ("Model",),
    "bnb.own_nodes": ("Node",),
    "bnb.plots": ("plot",),
    "bnb.results.difference": ("Difference",),
    "bnb.results.result": ("Result",),
    "bnb.results.schedule": ("Entry", "Improvement", "Schedule"),
    "bnb.results.verification": ("Verification",),
    "bnb.results.window": ("Window",),
    "bnb.studies.auditing": ("Audit", "audit"),
    "bnb.studies.experiments.experiment": ("Experiment", "read_results"),
    "bnb.studies.study_api": ("compare", "compare_bounds", "compare_heuristics", "profile"),
    "bnb.studies.comparisons.comparison": ("BoundComparison", "HeuristicComparison"),
    "bnb.studies.parts.pruning": ("Deduction", "adjust", "select"),
    "bnb.studies.parts.j_schedule": ("JSchedule", "j_heuristic"),
    "bnb.studies.parts.preemption": ("Jpps", "Jps", "jpps", "jps", "preemptive_optimum"),
    "bnb.studies.profiles.profile": ("Profile",),
    "bnb.studies.summaries.summary": ("summarize",),
    "bnb.studies.summaries.summary_tables": ("write_table",),
    "instances.errors": ("InputError",),
    "instances.formats": ("InputNote", "read", "read_all"),
    "instances.formats.python_values": ("from_table", "job_shop", "problem", "project"),
    "instances.generators.families": ("generate", "generate_all"),
    "instances.model.problems": ("Problem",),
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
_MODULES = ("jitted", "plots")

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES.keys() - {"compile"})  # `import *` must not hide the built-in.

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return importlib.import_module("bnb.version").VERSION
        if name in _MODULES:
            return importlib.import_module(f"bnb.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'bnb' has no attribute {name!r}")
        return getattr(importlib.import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*_HOMES, *_MODULES, "__version__"]
