"""A colour for each order, the same in every chart."""

import colorsys

import numpy as np

from instances.model.arrays import Integers

HUES = 60
GOLDEN_ANGLE = 0.381966
LIGHTNESS = (0.8, 0.68, 0.87)


def colour(number: int) -> str:
    """Pale enough for dark text, far from its neighbours, and never red, which means late."""
    hue = 0.08 + 0.8 * ((0.6 + number * GOLDEN_ANGLE) % 1)
    return (
        "#" + bytes(round(255 * part) for part in colorsys.hls_to_rgb(hue, LIGHTNESS[number % 3], 0.62)).hex()
    )


PALETTE = tuple(map(colour, range(HUES)))


def colour_numbers(job: Integers, start: Integers) -> Integers:
    """For each task, a position in the palette. Jobs that start one after another differ."""
    first = np.full(job.max() + 1, start.max())
    np.minimum.at(first, job, start)
    return first.argsort(kind="stable").argsort()[job] % HUES
