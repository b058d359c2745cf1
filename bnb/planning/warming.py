"""Loads or compiles the code of the second stage and of replanning."""

import numpy as np

from bnb.planning.brief import Brief
from bnb.planning.patching import patched_plans
from bnb.planning.polishing import Polishing
from bnb.planning.proving import Prover
from bnb.planning.replanning import Replan
from instances.formats import ReadOptions, builders
from instances.formats.old_plans import old_plan
from instances.formats.saved import saved_as
from instances.model.problems import Placement


def warm_planning() -> None:
    """On one machine and on two, which the second stage takes as a pool."""
    for machines in (1, 2):
        problem, valid = builders.problem([2, 2, 2], due=2, machines=machines), Placement(np.array([0, 2, 4]))
        replan = Replan(old_plan(saved_as([{"start": 0}, {"start": 2}]), problem, 1, ReadOptions()))
        brief = Brief(replan.problem, 6, replan, True, [valid, *patched_plans(replan)])
        polishing = Polishing(brief, valid, 0, must_stop=lambda: False)
        polishing.rearrange(polishing.search)
        polishing.mend(polishing.search)
        if prover := Prover.of(brief, polishing.search.best, polishing.search.cost):
            polishing.prove(prover)
