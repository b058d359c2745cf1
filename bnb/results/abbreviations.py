"""Shorter names for narrow bars, which still tell the orders apart."""

import re
from collections.abc import Sequence
from itertools import takewhile

LEAST_SAVING = 3
"""Letters that a common beginning must have to be worth leaving out."""


def shorter_names(names: Sequence[str]) -> list[list[str]]:
    """Lists like `names`, each shorter than the one before: the first words, and then only their ends."""
    words = [next(iter(name.split()), name) for name in names]
    lists = [words] if len(set(words)) == len(set(names)) and words != list(names) else []
    longer = lists[-1] if lists else names
    common = commonest_beginning(longer)
    ends = ["…" + name[len(common) :] if name.startswith(common) else name for name in longer]
    return [*lists, ends] if len(common) >= LEAST_SAVING else lists


def commonest_beginning(names: Sequence[str]) -> str:
    """Of the names that begin like the middle one. It leaves two letters of each."""
    middle = sorted(names)[len(names) // 2]
    stem = re.sub(r"\d.*", "", middle)[:LEAST_SAVING]
    alike = [name for name in names if name.startswith(stem)]
    shared = takewhile(
        lambda letters: len(set(letters)) == 1, zip(*(name[:-2] for name in alike), strict=False)
    )
    return "".join(letters[0] for letters in shared) if len(alike) > 1 else ""
