"""Arrays as jitted code sees them: an address and a shape, with no reference count.

They offer `a[i]`, `a[i, j]`, a row `a[i]`, a slice `a[i:j]`, `a[i:j] = number`, `a[i:j] = b`, `len(a)` and
iteration, all with NumPy's meaning, so the same source also runs with the JIT off. Two differences: an
index is never negative, and a slice never reaches past the end. NUMBA_BOUNDSCHECK=1 enforces both.
"""

import math
import mmap
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

# In NumPy's C interface, an array object has its data's address straight after the header that all
# Python objects share, and its shape's address two words later.
DATA_WORD = object.__basicsize__ // 8
SHAPE_WORD = DATA_WORD + 2


class Vector(NamedTuple):
    """What an annotation asks of an array, beside that it be contiguous."""

    dtype: np.dtype
    ndim: int

    @property
    def strides(self) -> tuple[int] | None:
        """A row of this type with these strides is admitted, which is quicker to test."""
        return (self.dtype.itemsize,) if self.ndim == 1 else None

    def admits(self, array: object) -> bool:
        return (
            isinstance(array, np.ndarray)
            and (array.dtype is self.dtype or array.dtype == self.dtype)
            and array.ndim == self.ndim
            and array.flags.c_contiguous
        )


Ints = Annotated[NDArray[np.int64], Vector(np.dtype("int64"), 1)]
Grid = Annotated[NDArray[np.int64], Vector(np.dtype("int64"), 2)]
Floats = Annotated[NDArray[np.float64], Vector(np.dtype("float64"), 1)]
FloatGrid = Annotated[NDArray[np.float64], Vector(np.dtype("float64"), 2)]


def ints(*shape: int) -> NDArray[np.int64]:
    return np.zeros(shape, np.int64)


def reserve(*shape: int) -> NDArray[np.int64]:
    """Zeros of which most may never be used. They cost time and memory only as they are written."""
    size = 8 * max(1, math.prod(shape))
    try:
        return np.ndarray(shape, np.int64, mmap.mmap(-1, size, access=mmap.ACCESS_COPY))
    except (OSError, OverflowError) as error:
        raise MemoryError(f"cannot reserve {size} bytes") from error
