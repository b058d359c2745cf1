"""The usual titles of columns, and the field that each stands for."""

import re
import unicodedata

from instances.formats.values.units import unit_seconds

_JOB = "job, job name, job id, job no, job number, job nr, order, order id, order no, order number, order nr"
_TASK = "task, task name, task id, task no, task number, activity, activity name, activity id"
_OTHER_NAMES = "work order, trip, trip id, item, part, product, auftrag, tache, zadanie, label, description"
_NUMBERING = "no, nr, number, #, j, i"

TITLES = {
    "name": f"name, {_JOB}, {_TASK}, id, {_OTHER_NAMES}, {_NUMBERING}",
    "release": "release, r, rj, ri, head, heads, release date, release time, released, releases, earliest start,"
    " earliest start time, earliest start date, earliest, es, est, ready, ready time, ready date, ready at,"
    " arrival, arrival time, arrival date, available, available from, available at, not before, freigabe",
    "duration": "duration, p, pj, pi, processing time, processing, process time, proc time, dur, durations,"
    " processing times, run time, execution time, service time, work time, length, dauer, bearbeitungszeit,"
    " duree, duracion",
    "tail": "tail, q, qj, qi, tails, delivery time, delivery, delivery times, cooling time, post processing time",
    "due": "due, d, dj, di, due date, due time, due by, due at, due on, due dates, dd, delivery date,"
    " promised date, termin, liefertermin, falligkeit, echeance",
    "deadline": "deadline, deadlines, hard deadline, deadline date, deadline time, latest finish, latest end,"
    " latest finish time, latest end time, latest completion, latest completion time, lf, lft, lct, finish by,"
    " frist",
    "demand": "demand, demands, e, ej, ei, resource demand, requirement, resource requirement, request, usage,"
    " resource usage, height, bedarf",
    "machine": "machine, machine id, machine no, machine number, machine name, work center, work centre,"
    " workstation, station, maschine",
    "operation": "operation, op, operation id, operation no, operation number, operation name, op no, op id",
    "step": "step, step no, sequence, seq, sequence no, position, stage",
    "predecessors": "predecessors, predecessor, preds, pred, immediate predecessors, depends on, dependencies,"
    " after, prerequisites, vorganger",
    "successors": "successors, successor, succs, succ, immediate successors, nachfolger",
    "mode": "mode, modes",
}
"""Where several columns could give the name, the first title here wins."""

_LAST_RESORTS = ("time", "times")
"""These, and a bare unit such as "Hours", give the duration when nothing else does."""


def key(title: object) -> str:
    """A title without its case, accents, spaces and punctuation."""
    return "".join(_words(str(title))) or str(title).strip()


def _words(title: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", title[:200]).casefold()
    return re.findall(r"[^\W_]+", "".join(letter for letter in plain if not unicodedata.combining(letter)))


FIELD_OF = {title.replace(" ", ""): field for field, titles in TITLES.items() for title in titles.split(", ")}


def read_title(title: object) -> tuple[str, str | None]:
    """The key of a title without what stands in brackets, and its unit, as in "Duration (min)" or "p_h"."""
    text = str(title)[:200]
    inside = " ".join(re.findall(r"[(\[]([^)\]]*)", text))
    words = _words(re.sub(r"[(\[][^)\]]*[)\]]?", " ", text))
    if "mm:ss" in text.lower() and "h:mm" not in text.lower():
        return "".join(word for word in words if word not in ("mm", "ss")), "mm:ss"
    if len(words) > 1 and unit_seconds(words[-1]):
        return "".join(words[:-2] if words[-2] == "in" else words[:-1]), words[-1]
    stem = "".join(words) or text.strip()
    unit = "".join(word for word in _words(inside) if word != "in")
    if (
        FIELD_OF.get(unit) in ("due", None)
        and unit_seconds(unit)
        and (unit, FIELD_OF.get(stem)) != ("d", "due")
    ):
        return stem, unit
    return stem, stem if len(stem) > 1 and unit_seconds(stem) else None


def could_be_duration(stem: str) -> bool:
    return stem in _LAST_RESORTS or (len(stem) > 3 and unit_seconds(stem) is not None)
