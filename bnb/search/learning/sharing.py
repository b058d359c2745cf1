"""Nogoods on their way between learning searches with the same variables, whatever their horizons."""

from bnb.search.learning.nogoods import (
    END,
    FIRST,
    LAST_USE,
    LEVELS,
    SECOND,
    Nogoods,
    attach,
    is_crowded,
    simplify,
)
from bnb.search.learning.trail import DECIDED, Trail, opposite, raise_bound
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, reserve

WORDS = 2**17
MOST_LEVELS = 8
"""Only nogoods that span so few decision levels are worth sending."""


class Box(Struct):
    """Nogoods end to end, as `Nogoods` stores them. Those that don't fit are dropped.

    A tail is measured against a horizon of 0 here, so that it stands for a latest end.
    """

    words: Ints
    used: int
    true: int
    horizon: int

    def __init__(self, true: int, horizon: int) -> None:
        self.words, self.true, self.horizon = reserve(WORDS), true, horizon

    def add(self, words: Ints) -> None:
        if self.used + len(words) <= len(self.words):
            self.words[self.used : self.used + len(words)] = words
            self.used += len(words)

    def take(self) -> Ints:
        words, self.used = self.words[: self.used].copy(), 0
        return words


@jit
def post(box: Box, nogood: Ints) -> None:
    if nogood[LEVELS] <= MOST_LEVELS and box.used + nogood[END] <= len(box.words):
        box.words[box.used : box.used + nogood[END]] = nogood[: nogood[END]]
        shift_tails(box.words[box.used :], box.true, -box.horizon)
        box.used += nogood[END]


@jit
def shift_tails(nogood: Ints, true: int, shift: int) -> None:
    for word in range(FIRST, nogood[END], 2):
        if nogood[word] < true and nogood[word] & 1:
            nogood[word + 1] += shift


@jit
def unpack(box: Box, nogoods: Nogoods, trail: Trail) -> bool:
    """At the root, take in all the nogoods. False if one of them already holds there."""
    address, end, box.used = 0, box.used, 0
    while address < end and not is_crowded(nogoods):
        nogood = box.words[address : address + box.words[address + END]]
        address += len(nogood)
        shift_tails(nogood, box.true, box.horizon)
        if not simplify(nogood, trail):
            continue
        variable, value = nogood[FIRST], nogood[FIRST + 1]  # One that holds, if all do.
        if nogood[END] > SECOND:
            nogood[LAST_USE] = nogoods.clock
            nogoods.words[nogoods.used : nogoods.used + nogood[END]] = nogood[: nogood[END]]
            attach(nogoods)
        elif not raise_bound(trail, variable ^ 1, opposite(trail, variable, value), DECIDED, NONE, NONE):
            return False
    return True
