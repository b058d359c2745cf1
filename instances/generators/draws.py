"""Random whole numbers."""

import numpy as np
from numpy.random import Generator

from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.limits import TIME_LIMIT, TIME_RULE


def between(chance: Generator, least: int, most: float, shape: int | tuple[int, int]) -> Integers:
    """Uniform from `least` to `most` rounded, both included; all `least` where `most` is smaller."""
    if most >= TIME_LIMIT:
        raise InputError(f"the times pass the limit: {TIME_RULE}")
    return chance.integers(least, max(least, round(most)), shape, dtype=np.int64, endpoint=True)
