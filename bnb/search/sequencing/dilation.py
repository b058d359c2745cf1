"""Shor's r-algorithm, which climbs a concave function by its subgradients (Shor 1985; the steps are those of
Stetsyuk's ralgb5). It follows a direction while that climbs. Then it squeezes space across the ridge that it
has met, so that later directions run along the ridge. A turn takes quadratic time.

It only proposes prices, so its rounding cannot make a bound wrong.
"""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.structs import Struct
from instances.compiled.vector import FloatGrid, Floats, Ints

HIGHEST = 2.0**36
"""No price goes further from 0, so that no path's length can overflow."""
SQUEEZE = 0.6
"""The part by which a turn shortens space across the ridge."""
LONGER, SHORTER = 1.5, 0.95
"""The stride grows from the third along one direction, and shrinks if the first was too long."""
LONGEST = 1e100
"""It keeps all numbers finite."""


class Ascent(Struct):
    point: Floats
    basis: FloatGrid
    """Its rows span the squeezed space."""
    direction: Floats
    slope: Floats
    """The subgradient at the last turn."""
    image: Floats
    stride: float
    strides: int
    """Since the last turn."""

    def __init__(self, point: Floats, scale: Floats) -> None:
        """`scale` is how far each coordinate may have to move, relative to the others."""
        self.point, self.basis = point, np.diag(scale)
        self.direction, self.slope, self.image = np.zeros((3, len(point)))


@jit
def climb(ascent: Ascent, slope: Ints, price: Ints) -> int:
    """Given the subgradient at the last prices, write the next ones. Returns the work."""
    rise, size = 0.0, len(slope)
    for k in range(size):
        rise += slope[k] * ascent.direction[k]
    if rise > 0:
        ascent.stride = min(LONGEST, ascent.stride * (LONGER if ascent.strides >= 2 else 1.0))
    else:
        ascent.stride *= SHORTER if ascent.strides == 1 else 1.0
        turn(ascent, slope)
    ascent.strides += 1
    for k in range(size):
        ascent.point[k] = max(-HIGHEST, min(HIGHEST, ascent.point[k] + ascent.stride * ascent.direction[k]))
        price[k] = round(ascent.point[k])
    return 5 * size if rise > 0 else 3 * size**2


@jit
def turn(ascent: Ascent, slope: Ints) -> None:
    if ascent.strides:
        for k, entry in enumerate(slope):
            ascent.slope[k] -= entry
        aim(ascent)
        for k, weight in enumerate(ascent.image):
            add_multiple(ascent.basis[k], -SQUEEZE * weight, ascent.direction)
    for k, entry in enumerate(slope):
        ascent.slope[k] = entry
    aim(ascent)
    ascent.strides = 0


@jit
def aim(ascent: Ascent) -> None:
    """`image` becomes the slope in the squeezed space, of length 1, and `direction` that in the prices."""
    image, square = ascent.image, 1e-200
    for k in range(len(image)):
        total, row = 0.0, ascent.basis[k]
        for position, entry in enumerate(ascent.slope):
            total += entry * row[position]
        image[k], square = total, square + total**2
    ascent.direction[:] = 0.0
    for k in range(len(image)):
        image[k] /= square**0.5
        add_multiple(ascent.direction, image[k], ascent.basis[k])


@jit
def add_multiple(target: Floats, factor: float, source: Floats) -> None:
    for k in range(len(target)):
        target[k] += factor * source[k]
