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
    """On one machine, on several, and on a pool."""
    for resource in ({"machines": 1}, {"machines": 2}, {"capacity": 2}):
        problem = builders.from_table({"duration": [2, 2, 2], "due": [2, 2, 2]}, name="sample", **resource)
        valid = Placement(np.array([0, 2, 4]), np.zeros(3, np.int64))
        replan = Replan(old_plan(saved_as([{"start": 0}, {"start": 2}]), problem, 1, ReadOptions()))
        brief = Brief(replan.problem, 6, replan, True, [valid, *patched_plans(replan)])
        polishing = Polishing(brief, valid, 0, must_stop=lambda: False)
        polishing.rearrange(polishing.search)
        polishing.mend(polishing.search)
        if prover := Prover.of(brief, polishing.search.best, polishing.search.cost):
            polishing.prove(prover)
