"""What cells hold, at a glance. Reading them exactly is the work of `values`."""

import enum
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, time, timedelta
from typing import Any

from instances.errors import text_of
from instances.formats.values import dates
from instances.formats.values.column import is_blank, is_many, plain_text
from instances.formats.values.dates import unit_seconds
from instances.formats.values.labels import SWITCHES, is_untitled

CELLS_JUDGED = 50
_TOTAL = r"(?i)(grand ?|sub ?)?(totals?|sum|summe|gesamt|average)\W*"
_NOTHING = r"[0.,:]+ ?[a-z]*|\[\]|\{\}|False"


class Fault(str):
    """Stands in for a cell that has no value of its own, and shows why, as #N/A does."""


class Kind(enum.Enum):
    """What most cells of a column hold."""

    DATE = "dates"
    LENGTH = "lengths of time"
    NUMBER = "numbers"
    TEXT = "names"


def kind_of(cells: Sequence[Any]) -> Kind | None:
    """None if they are all zeros."""
    others = [cell for cell in cells if not re.fullmatch(_NOTHING, plain_text(cell))]
    kinds = Counter(map(_kind_of_cell, others[:CELLS_JUDGED]))
    return kinds.most_common(1)[0][0] if kinds else None


def _kind_of_cell(cell: Any) -> Kind:
    text = plain_text(cell).lower()[:100]
    if isinstance(cell, Fault) or re.fullmatch(r"-?\d+([.,]\d+)?", text):
        return Kind.NUMBER
    if isinstance(cell, date) or dates.iso_date(text[:10]) or dates.is_date(text):
        return Kind.DATE
    amount = re.fullmatch(r"(?:[\d.,]++ ?([a-z]++)[.?]? ?)+", text)
    if isinstance(cell, time | timedelta) or dates.clock_time(text) is not None:
        return Kind.LENGTH
    if amount and unit_seconds(amount[1]):
        return Kind.NUMBER if amount[1] == "m" else Kind.LENGTH  # That may be metres.
    return Kind.NUMBER if re.fullmatch(r"-?\.?\d[\d.,'\s]*(e[-+]?\d+)?", text) else Kind.TEXT


def is_value(cell: object) -> bool:
    """Whether a cell is a number or a time, and no name or title."""
    return _kind_of_cell(cell) is not Kind.TEXT


def filled(cells: Iterable[Any]) -> list[Any]:
    return [cell for cell in cells if not is_blank(cell)]


def is_filler(cells: Sequence[Any], titles: Sequence[str]) -> bool:
    """Whether a row is empty, a rule, a comment, or the header again."""
    texts = [text for cell in cells if (text := str(cell).strip().strip("-:"))]
    if not texts or texts == [title for title in titles if title]:
        return True
    return texts[0].startswith("# ") and (len(texts) == 1 or len(cells) != len(titles))


def total_label(cells: Iterable[Any]) -> Any:
    return next((cell for cell in cells if re.fullmatch(_TOTAL, str(cell).strip())), None)


def holds_names(title: str, cells: Sequence[object]) -> bool:
    """Whether a column with no title has text in each row, as the index of a data frame may."""
    is_text = kind_of(cells) is Kind.TEXT and not any(map(is_many, cells))
    return is_untitled(title) and is_text and len(filled(cells)) == len(cells)


def bare(cell: object) -> str:
    """As text, in which a spreadsheet's 17.0 is 17."""
    return text_of(cell).removesuffix(".0")


def switch_in(cell: object) -> bool | None:
    """Yes or no; None for any other cell."""
    return SWITCHES.get(bare(cell).strip().lower())


def first_filled(cells: Sequence[Any]) -> int:
    return next(at for at, cell in enumerate(cells) if not is_blank(cell))


def indent_of(text: str) -> int:
    return len(text.expandtabs()) - len(text.expandtabs().lstrip())
