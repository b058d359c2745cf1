"""The words of the readers: notes on input that may not mean what it says, and causes of refusal."""

import sys
import warnings
from collections.abc import Callable, Sequence

import attrs

from instances.errors import quoted, text_of
from instances.model.problems import Problem

UNREAD_LAYOUT = "a layout that bnb does not read"
MINIZINC = "this is MiniZinc data, whose meaning lies in its model; save the problem as JSON or as a table"
ELAPSED = "is elapsed time, which beside working hours only a wait or a lag may be; write it as working time"


LONGEST_PASTED = 80

Note = Callable[[str], None]
"""Hears each remark, as one sentence."""


class InputNote(UserWarning):
    """Something in the input was ignored or assumed."""


def warn(remark: str) -> None:
    """The Note of Python callers: a warning that points at their own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("instances.", "bnb.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(remark, InputNote, stacklevel=level)


def noting_in(place: str, note: Note) -> Note:
    """Puts a place, such as a file's name, before each remark."""
    return lambda remark: note(f"{place}: {remark}")


def ignored(noun: str, names: Sequence[object]) -> str:
    return f"ignored the {noun}{'s' if len(names) > 1 else ''} {listed(names, most=40)}"


def with_left_out(problem: Problem, noun: str, names: Sequence[object]) -> Problem:
    """The problem with a reading that tells of these ignored sheets or keys."""
    if not names:
        return problem
    left_out = (*problem.reading.left_out, ignored(noun, names))
    return attrs.evolve(problem, reading=attrs.evolve(problem.reading, left_out=left_out))


def typable(text: object) -> str:
    """A user's value on one line, cut short, and with a question mark for each sign that does not print."""
    line = " ".join(text_of(text).split())
    line = line if len(line) <= LONGEST_PASTED else line[:LONGEST_PASTED] + "…"
    return "".join(sign if sign.isprintable() else "?" for sign in line)


def pasted(text: object) -> str:
    """A user's value as the argument of a suggested flag, quoted for a shell."""
    return "'" + typable(text).replace("'", "'\"'\"'") + "'"


def listed(values: Sequence[object], most: int = 8) -> str:
    """The first few values, quoted, for a message."""
    rest = f" and {len(values) - most:,} more" if len(values) > most else ""
    return ", ".join(map(quoted, values[:most])) + rest
