"""Weights as people write them: as numbers, or as priorities, each of which stands for a number."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from instances.formats.messages import listed, pasted
from instances.formats.options import flag
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import key, label, plain_name
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Form, read_quantities
from instances.model.arrays import Integers
from instances.model.limits import TIME_LIMIT

MOST_DECIMALS = 9
BLANK = "blank"
"""What `--priority` calls an empty cell."""
SCALE = {
    word: weight
    for weight, words in {
        "1": "low niedrig gering basse faible baja niski",
        "2": f"{BLANK} normal medium med standard regular routine mittel moyenne normale media sredni",
        "4": "high hoch haute elevee alta wysoki",
        "8": "urgent rush critical veryhigh dringend eilig kritisch sehrhoch urgente critique critica pilny",
    }.items()
    for word in words.split()
}
"""The words that leave no doubt which end is urgent. Each step doubles the weight."""
_CURRENCY = "$€£¥ \u00a0"
_MOST_LISTED = 12


class RowWeights(NamedTuple):
    """A weight for each row of a column, in ticks of 10^-decimals."""

    column: Column
    ticks: Integers
    blank: NDArray[np.bool_]
    decimals: int
    usual: int
    """That of a job whose cells are all blank."""
    scale: str = ""
    """If the cells are priorities, the weight of each, as `--priority` takes them."""


def read_weights(column: Column, notation: Notation, scale: Mapping[str, str]) -> RowWeights:
    """By the user's `scale` if there is one, else by SCALE if it has all the words, else as numbers."""
    if scale:
        return _on_scale(column, {plain_name(name): weight for name, weight in scale.items()}, notation)
    if known := known_scale(column):
        return _on_scale(column, known, notation)
    cells = column.cells
    if not isinstance(cells, np.ndarray):
        cells = [cell.strip(_CURRENCY) if isinstance(cell, str) else cell for cell in cells]
    return _numbers(Column(cells, column.place), notation)


def known_scale(column: Column) -> dict[str, str] | None:
    """The weights of a column of words such as "High" or "1 - high", if SCALE has them all."""
    if not holds_words(column):
        return None
    words = {name: key(name).strip("0123456789") for name in {BLANK, *column.parse(_priority)}}
    return {name: SCALE[word] for name, word in words.items()} if SCALE.keys() >= {*words.values()} else None


def holds_words(column: Column) -> bool:
    """Whether its first value is a word, perhaps after a rank, and no amount such as "12 kg" or "EUR 5"."""
    first = next((cell for cell in column.cells if not is_blank(cell)), None)
    if not isinstance(first, str):
        return False
    return key(first).strip("0123456789") in SCALE or (key(first).isalpha() and first[0] != "#")


def scale_wanted(column: Column) -> str:
    """How a message asks for the weight of each priority."""
    names = sorted({*column.parse(_priority)} - {BLANK}, key=lambda name: (len(name), name))
    pairs = [f"{name}=W" for name in names[:_MOST_LISTED]] + ["…"] * (len(names) > _MOST_LISTED)
    return f"give each a weight W, more for the more urgent, with {flag('priority', pasted(','.join(pairs)))}"


def _priority(cell: object) -> str:
    return BLANK if is_blank(cell) else plain_name(label(cell)).removesuffix(".0")


def _on_scale(column: Column, scale: dict[str, str], notation: Notation) -> RowWeights:
    names, scale = column.parse(_priority), {BLANK: "1"} | scale
    if missing := [name for name in dict.fromkeys(names) if name not in scale]:
        raise column.error(
            names.index(missing[0]),
            f"is none of the priorities {listed(list(scale)[1:], _MOST_LISTED)}; {scale_wanted(column)}",
        )
    used = sorted({*names}, key=lambda name: (-float(scale[name]), name))
    weights = _numbers(
        Column([Decimal(scale[name]) for name in (*used, BLANK)], lambda _: "priority"), notation
    )
    ticks = dict(zip((*used, BLANK), weights.ticks.tolist(), strict=True))
    return RowWeights(
        column,
        np.array([ticks[name] for name in names], np.int64),
        np.array(names) == BLANK,
        weights.decimals,
        ticks[BLANK],
        ",".join(f"{name}={scale[name]}" for name in used),
    )


def _numbers(column: Column, notation: Notation) -> RowWeights:
    amounts = read_quantities(column, notation)
    if amounts.form is not Form.NUMBER:
        raise column.error(amounts.first_given, f"is {amounts.form.value}, and a weight is a plain number")
    column.refuse(amounts.count < 0, "is negative, and a weight must be 0 or more")
    amounts.refuse_finer_than(ONE // 10**MOST_DECIMALS, f"has more than {MOST_DECIMALS} decimals; round it")
    grain = amounts.grain()
    decimals = next(each for each in range(MOST_DECIMALS + 1) if grain % (ONE // 10**each) == 0)
    tick = ONE // 10**decimals
    column.refuse(amounts.count > (TIME_LIMIT - 1) * tick // amounts.step, "is too large for a weight")
    return RowWeights(column, amounts.ticks(tick), amounts.blank, decimals, 10**decimals)
