"""Remarks on input that was read, but perhaps not as its author meant."""

import sys
import warnings
from collections.abc import Callable, Sequence

from instances.errors import quoted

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


def ignored(noun: str, names: Sequence[object]) -> str:
    return f"ignored the {noun}{'s' if len(names) > 1 else ''} {listed(names, most=40)}"


def listed(values: Sequence[object], most: int = 8) -> str:
    """The first few values, quoted, for a message."""
    rest = f" and {len(values) - most:,} more" if len(values) > most else ""
    return ", ".join(map(quoted, values[:most])) + rest
