"""The formats that bnb reads, and the version of those that it writes. A new format is a row here."""

from typing import NamedTuple

FORMAT_VERSION = 1
"""The `version` of the files that this project saves. A file without one is of version 1."""
LATEST_VERSION = 3
"""A problem is saved under the first version that holds it, so that an older reader refuses what it would
misread. Version 2 added what is not plain, and working hours; version 3 objectives, weights, initial
families, and all that makes a plant."""


class Format(NamedTuple):
    reader: str
    """A function under `instances.formats`, from a file's text, the options and a Note to its entries. It is
    named and not imported, so that a command loads only the reader that it needs."""
    layout: str
    """What it takes a file for."""
    synonyms: tuple[str, ...] = ()
    sign: bytes | None = None
    """A pattern that only such a file has in its first lines. Of two signs, the later format's counts."""
    suffix: str | None = None
    """That of its files, if their rows can pass for those of other formats."""


FORMATS = {
    "json": Format("json.reader.entries", "JSON", ("jsonl", "scheduleopt")),
    "csv": Format("tables.delimited.entries", "a table", ("tsv", "table")),
    "xlsx": Format("tables.xlsx.entries", "a workbook"),
    "rpq": Format("text.job_lists.rpq", "rows of r p q", sign=rb'(?im)^[ \t"]*+data[._-]?\d++ ?:[ \t,;"]*+$'),
    "pwd": Format("text.job_lists.pwd", "rows of p w d"),
    "wt": Format("text.tardiness.wt", "lists of durations, weights and due dates"),
    "wtsds": Format(
        "text.tardiness.wtsds",
        "Cicirello's jobs with set-ups",
        ("cicirello",),
        sign=rb'(?im)^[ \t"]*+begin problem specification[ \t,;"]*+$',
    ),
    "p-cmax": Format("text.job_lists.p_cmax", "durations for identical machines"),
    "or-library": Format(
        "text.job_shops.or_library",
        "routes of machines and durations",
        ("jsp",),
        sign=rb"(?im)^[ \t]*+instance[ \t]++[\w.-]++\s++\+{5}",
    ),
    "taillard": Format(
        "text.job_shops.taillard",
        "rows of durations, then of machines",
        sign=rb"(?im)^[ \t]*+((nb|number) of jobs, ?(nb|number) of machines|times\s++\d++[ \t]++\d)",
    ),
    "flexible": Format(
        "text.job_shops.flexible", "a flexible shop in Brandimarte's layout", ("fjs",), suffix=".fjs"
    ),
    "open-shop": Format("text.matrices.open_shop", "the matrix of an open shop", ("osp",), suffix=".osp"),
    "flow-shop": Format("text.matrices.flow_shop", "the matrix of a flow shop"),
    "hybrid-flow-shop": Format("text.matrices.hybrid_flow_shop", "the stages of a hybrid flow shop"),
    "unrelated": Format("text.matrices.unrelated", "a matrix of unrelated machines"),
    "psplib": Format(
        "text.psplib.psplib",
        "a PSPLIB project",
        ("sm", "mm"),
        sign=rb"(?im)^[ \t]*+precedence relations ?:?[ \t]*+$",
    ),
    "patterson": Format("text.psplib.patterson", "a project in Patterson's layout", ("rcp",)),
    "progen": Format("text.psplib.progen", "a ProGen/max project", ("sch",)),
}
"""By the name that `--format` takes."""
