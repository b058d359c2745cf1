"""The names of jobs, operations and machines, and how a spreadsheet is kept from running them."""

import numbers
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal

from instances.errors import TOO_MANY_DIGITS, quoted, text_of
from instances.formats.messages import Note
from instances.formats.values.column import CellError, Column

SWITCHES = {
    **dict.fromkeys(
        ("yes", "y", "true", "t", "1", "x", "on", "ja", "j", "wahr", "oui", "si", "sí", "✓"), True
    ),
    **dict.fromkeys(("no", "n", "false", "f", "0", "off", "nein", "falsch", "non"), False),
}
"""How a cell says yes or no, in lower case."""
LONGEST_TITLE = 200
_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u2060\ufeff"))
"""They come along with text that is pasted from a web page."""


def label(cell: object) -> str:
    """A name as text; "" if there is none. A spreadsheet's 17.0 is "17"."""
    if isinstance(cell, str):
        return str(cell) if cell.isascii() else _composed(cell)
    text = text_of(cell)
    if cell is None or text in ("nan", "<NA>", "NaT"):
        return ""
    if text is TOO_MANY_DIGITS or (isinstance(cell, Decimal) and cell.is_snan()):
        raise CellError("is not a name")
    if isinstance(cell, float | Decimal) and float(cell).is_integer():
        return str(int(cell))
    if isinstance(cell, numbers.Real | Decimal | date | time | timedelta):
        return text
    raise CellError("is not a name")


def _composed(text: str) -> str:
    """An accent may be a character of its own, as macOS writes it; the name is the same."""
    try:
        return unicodedata.normalize("NFC", text.encode().decode())
    except UnicodeError:
        raise CellError("is not valid Unicode") from None


def is_untitled(title: str) -> bool:
    """A column with no title is called #1, #2 and so on, and by pandas "Unnamed: 0"."""
    return bool(re.fullmatch(r"(#\d+|Unnamed: \d+)?", title))


def required_labels(column: Column) -> list[str]:
    labels = column.parse(label)
    if "" in labels:
        raise column.error(labels.index(""), "is missing")
    return labels


def own_names(labels: list[str], defaults: list[str]) -> tuple[str, ...] | None:
    """The labels, with defaults for the empty ones; None if they say no more than the defaults."""
    names = [name or default for name, default in zip(labels, defaults, strict=True)]
    return None if names == defaults else tuple(names)


def positions(count: int) -> list[str]:
    """The default names: "1", "2", and so on."""
    return list(map(str, range(1, count + 1)))


def as_number(name: str) -> int | str:
    """The integer that a name spells, if it spells one in the usual way; else the name."""
    return int(name) if name.isdecimal() and len(name) < 16 and str(int(name)) == name else name


def plain_name(name: object) -> str:
    """The same for names that differ only in letter case, spacing, width or a full stop."""
    return "".join(unicodedata.normalize("NFKC", str(name)).casefold().split()).rstrip(".")


def key(text: object) -> str:
    """A title without its case, accents, spaces and punctuation."""
    return "".join(words_of(str(text))) or str(text).strip()


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


def folded(text: str) -> str:
    """Without its case and accents."""
    plain = text[:LONGEST_TITLE].casefold()
    if not plain.isascii():
        plain = "".join(
            each for each in unicodedata.normalize("NFKD", plain) if not unicodedata.combining(each)
        )
    return plain


def note_lookalikes(things: str, names: Iterable[int | str], note: Note) -> None:
    """A slip in one row's name would cut a job in two, add a machine, or lose a set-up."""
    first: dict[str, int | str] = {}
    for name in names:
        plain = plain_name(name).translate(_INVISIBLE).removesuffix(".0")
        if first.setdefault(plain, name) != name:
            note(f"{quoted(first[plain])} and {quoted(name)} look alike, and were read as two {things}")
            return


_TRIGGERS = ("=", "+", "-", "@", "＝", "＋", "－", "＠", "'")


def protect(text: str) -> str:
    """The text behind an apostrophe, if a spreadsheet needs one to show it as text. Not for numbers."""
    return "'" + text if _is_risky(text) else text


def unprotect(cell: str) -> str:
    """The inverse of `protect`."""
    return cell[1:] if cell.startswith("'") and _is_risky(cell[1:]) else cell


def _is_risky(text: str) -> bool:
    return text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(_TRIGGERS)
