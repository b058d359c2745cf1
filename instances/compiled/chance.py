"""Seeded random numbers whose state belongs to one search, so that threads don't disturb each other."""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.structs import Struct


class Chance(Struct):
    state: int

    def __init__(self, seed: int) -> None:
        self.state = (int(seed) * 0x9E3779B97F4A7C15 + 0x2545F4914F6CDD1D) % 2**63 | 1


@jit
def bits(chance: Chance) -> int:
    """Thirty-one random bits, from Marsaglia's xorshift generator."""
    state = np.uint64(np.int64(chance.state))
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    chance.state = np.int64(state)  # type: ignore[assignment]
    return np.int64(state >> np.uint64(33))  # type: ignore[return-value]


@jit
def below(chance: Chance, count: int) -> int:
    """A whole number from 0 to count − 1, for a count under 2³²."""
    return (bits(chance) * count) >> 31


@jit
def fraction(chance: Chance) -> float:
    """A number above 0 and up to 1."""
    return (bits(chance) + 1) / 2147483648.0


@jit
def mostly_few(chance: Chance, limit: int) -> float:
    """From 1 to just under `limit`, with each order of magnitude as likely as the next."""
    return float(limit ** (1 - fraction(chance)))
