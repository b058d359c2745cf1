"""Which format a text of numbers is in, judged by the widths of its rows.

The judgement is lenient, so that a damaged file reaches the reader that can best say what is wrong with it.
"""

import re
from itertools import islice

from instances.formats.text.job_lists import is_p_cmax
from instances.formats.text.job_shops import is_flexible
from instances.formats.text.lines import Line, Text
from instances.model.limits import check_job_count

_LINES_SEEN = 200
_ROWS_SEEN = 20


def numeric_layout(text: Text) -> str | None:
    """None if the text does not begin with a row of numbers, titles aside, or if that row has a header."""
    top = _top(text)
    lines = [line for line in top if not line.is_prose][:_ROWS_SEEN]
    if all(line.words[0][0].isalpha() for line in lines):  # None, or jobs under their names.
        return None
    head, *rows = lines
    if top[0] is not head and len(top[top.index(head) - 1].words) == len(head.words) > 2:
        return None
    widths = [len(row.words) for row in rows]
    if any(re.fullmatch(r"\[-?\d+\]", word) for row in rows for word in row.words):
        return "progen"
    if is_flexible(head, rows):
        return "flexible"
    if is_p_cmax(text):
        return "p-cmax"
    if len(head.words) == 1 or not all(word.isdecimal() and len(word) < 20 for word in head.words):
        return "rpq" if len(head.words) <= 3 else None
    if _is_taillard(text, head, widths):
        return "taillard"
    if len(head.words) > 2:
        return "rpq" if len(head.words) == 3 else None
    if _is_patterson(text, head, widths):
        return "patterson"
    return "rpq" if 2 * widths.count(3) >= len(widths) else "or-library"


def misfit(text: Text, layout: str) -> str | None:
    """The shape of the numbers in words, if `layout` was a last resort: few of the rows are of its form."""
    rows_seen = [line for line in _top(text) if not line.is_prose][:_ROWS_SEEN]
    lines = [line for line in rows_seen if not any(word[0].isalpha() for word in line.words)]
    if 2 * len(lines) <= len(rows_seen):
        return None
    head, *rows = [len(line.words) for line in lines]
    fits = {"rpq": (3).__eq__, "or-library": lambda width: width % 2 == 0, "csv": head.__eq__}.get(layout)
    has_more_sizes = head <= 3 and rows[:1] == [1]
    if fits is None or (2 * sum(map(fits, rows)) >= len(rows) and not has_more_sizes):
        return None
    return f"its first rows hold {', '.join(map(str, [head, *rows[:5]]))} numbers"


def _top(text: Text) -> list[Line]:
    return list(islice(text.head().lines(), _LINES_SEEN))


def _is_taillard(text: Text, head: Line, widths: list[int]) -> bool:
    """Twice as many rows as jobs, and the first of the second half visits every machine."""
    jobs, machines = int(head.words[0]), int(head.words[1])
    if set(widths) != {machines} or len(head.words) == 3 or text.data.count(b"\n") < 2 * jobs:
        return False
    check_job_count(jobs)
    routes = (set(row.words) for row in islice(text.rows(), jobs + 1, jobs + _ROWS_SEEN))
    everywhere = [set(map(str, range(first, first + machines))) for first in (0, 1)]
    return next(routes, None) in everywhere and all(route in everywhere for route in routes)


def _is_patterson(text: Text, head: Line, widths: list[int]) -> bool:
    """A row of capacities, then longer rows. A ragged shop can begin so too, but has just a row a job."""
    tasks, resources = map(int, head.words)
    if resources == 0:
        return widths[:1] != [3] or len(set(widths)) > 1
    if len(widths) < 2 or widths[0] != resources or widths[1] < resources + 2:
        return False
    check_job_count(tasks)
    return any(width % 2 for width in widths) or next(islice(text.rows(), tasks + 1, None), None) is not None
