"""A summary as a file: CSV with every digit, or Markdown and LaTeX as people read it."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from bnb.batch.outputs import write_csv
from bnb.replacing import replacing
from bnb.results.text import Rows, field_names
from bnb.studies.summaries.text import TextTable, text_table
from instances.errors import InputError

MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]<>|$&~]")
LATEX_SIGNS = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # At the start of a row, these two would belong to the line break before.
    "*": "{*}",
}


def write_table(rows: Iterable[Mapping[str, Any]], path: str | os.PathLike[str]) -> None:
    """Save the rows of `summarize` as .csv, .md or .tex. The last is a tabular for the booktabs package."""
    rows, suffix = list(rows), Path(path).suffix.lower()
    if suffix not in (".csv", *TEXTS):
        raise InputError(f"{os.fspath(path)}: the name of a table must end in .csv or {' or '.join(TEXTS)}")
    if not (rows and all(isinstance(row, Mapping) for row in rows)):
        raise InputError("a table takes the rows of summarize, and at least one")
    with replacing(path) as draft:
        if suffix == ".csv":
            write_csv(field_names(rows), rows, draft)
        else:
            draft.write_text(TEXTS[suffix](rows) + "\n", encoding="utf-8")


def markdown(rows: Rows) -> str:
    table = text_table(rows)
    text = laid_out(table, "pipe", lambda text: MARKDOWN_SIGNS.sub(r"\\\g<0>", text))
    return text + f"\n\nTable: {table.caption}" * bool(table.caption)


def latex(rows: Rows) -> str:
    table, escapes = text_table(rows), str.maketrans(LATEX_SIGNS)
    lines = laid_out(table, "latex_raw", lambda text: text.translate(escapes))
    for rule in (r"\toprule", r"\midrule", r"\bottomrule"):
        lines = lines.replace(r"\hline", rule, 1)
    return f"% {table.caption}\n" * bool(table.caption) + lines


def laid_out(table: TextTable, style: str, escape: Callable[[str], str]) -> str:
    from tabulate import tabulate

    titles, *rows = (list(map(escape, row)) for row in (table.titles, *table.rows))
    sides = ["left" if column < table.labels else "right" for column in range(len(titles))]
    return tabulate(rows, titles, style, disable_numparse=True, colalign=sides)


TEXTS = {".md": markdown, ".tex": latex}
