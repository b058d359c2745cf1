"""Which tasks a neighbourhood frees."""

import numpy as np

from bnb.solver.methods.large_neighbourhoods import Fragments
from instances.compiled.job_arrays import NONE


def test_tasks_that_are_all_on_no_machine_are_one_group():
    no_machine = np.full(40, NONE)
    assert not Fragments(0).kept(np.arange(40), [no_machine, no_machine]).any()
