"""The usual titles of columns, and the field that each stands for."""

import functools
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from instances.formats.values.dates import MINUTES_AND_SECONDS, unit_seconds
from instances.formats.values.labels import LONGEST_TITLE, folded, words_of

TITLES = {
    "name": """name, job, job name, job id, job no, job number, job nr, job code, order, order id, order no,
        order number, order nr, order code, work order, task, task name, task id, task no, task number,
        activity, activity name, activity id, id, trip, trip id, item, part, product, auftrag, tache, zadanie,
        vorgangsname, nom, nom de la tache, nombre, nombre de tarea,
        label, description, no, nr, number, #, j, i, product id, part no,
        item no""",
    "release": """release, r, rj, ri, head, heads, release date, release time, released, releases,
        earliest start, earliest start time, earliest start date, earliest, es, est, ready, ready time,
        ready date, ready at, arrival, arrival time, arrival date, available, available from, available at,
        not before, freigabe""",
    "duration": """duration, p, pj, pi, processing time, processing, process time, proc time, dur, durations,
        processing times, run time, execution time, service time, work time, dauer, bearbeitungszeit, duree,
        duracion""",
    "quantity": "",
    "setup": "",
    "tail": "tail, q, qj, qi, tails, delivery time, delivery, delivery times, cooling time, post processing",
    "due": """due, d, dj, di, due date, due time, due by, due at, due on, due dates, dd, delivery date,
        promised date, termin, liefertermin, falligkeit, echeance""",
    "deadline": """deadline, deadlines, hard deadline, deadline date, deadline time, latest finish,
        latest end, latest finish time, latest end time, latest completion, latest completion time, lf, lft,
        lct, finish by, frist""",
    "demand": "demand, demands, e, ej, ei, resource demand, resource requirement, resource usage, bedarf",
    "machine": """machine, machine id, machine no, machine number, machine name, work center, work centre,
        workstation, eligible machines, maschine""",
    "operation": "operation, op, operation id, operation no, operation number, operation name, op no, op id",
    "step": """step, step no, step number, sequence, seq, sequence no, position, stage, op seq, op sequence,
        operation seq, operation sequence""",
    "min_wait": "min wait, minimum wait, min wait time, min waiting time, minimum waiting time",
    "max_wait": "max wait, maximum wait, max wait time, max waiting time, maximum waiting time",
    "wait_after": "wait after",
    "family": "",
    "weight": "",
    "parent": "",
    "mode": "",
    "pauses": "",
    "outside_days": "",
    "material": "",
    "predecessors": """predecessors, predecessor, preds, pred, immediate predecessors, depends on,
        immediate predecessor, dependencies, after, prerequisites, vorganger, predecesseurs, predecesoras""",
    "successors": "successors, successor, succs, succ, immediate successors, nachfolger",
    "predecessor_details": "predecessor details",
    "successor_details": "successor details",
    "active": "active, aktiv, actif, activo",
    "id": "",
    "level": "outline level, indent level, wbs level, gliederungsebene",
    "wbs": "wbs, wbs id, wbs code, wbs no, wbs number, outline number, psp code",
    "resources": "",
}
"""Where several columns could give the name, the first title here wins."""

FIELD_OF = {
    "".join(title.split()): field for field, titles in TITLES.items() for title in titles.split(",") if title
}
RESOURCE_NAMES = (
    *("resourcenames", "resourcename", "resources", "resource", "ressourcennamen", "ressourcen"),
    *("nomsressources", "nomsdesressources", "nombresdelosrecursos"),
)
FAMILY_TITLES = ("family", "setupfamily", "setupgroup", "setupclass", "productfamily", "jobfamily", "familie")
"""These give the family only where there are set-ups."""
JOB_STEMS = ("job", "order", "workorder", "auftrag")
ID_ENDINGS = ("id", "no", "nr", "number", "code", "key", "ref")
ROUTE_TITLES = ("machinesequence", "machinessequence", "machineorder", "machineroute")
QUANTITY_TITLES = (
    *("quantity", "qty", "pieces", "pcs", "units", "menge", "stuckzahl"),
    *("orderquantity", "orderqty", "lotsize", "batchsize", "losgrosse"),
)
"""These give the quantity only beside a time for one piece."""
SETUP_TITLES = ("setup", "setuptime", "rustzeit")
"""These are added only to a time for one piece, or to a run time. Any other duration may include them."""
_PAUSES = (
    r"(no|not|non|un|cannot|maynot|donot|without)?(may|can|allow)?(be)?"
    r"(paus(es?|ed|able|ing)|interrupt(ed|[ia]ble|ions?)?|split(s|t?able|ting)?|preempt(ion|ive|[ia]ble)"
    r"|resumable|unterbrechbar)(allowed)?"
)
_UNBROKEN = r"unbroken|continuous|inonego|nichtunterbrechbar"
_PLANT_TITLES = {
    "parent": r"(parent|assembly)(order|job|workorder|wo|assembly|part|item)?(id|no|nr|number)?"
    r"|goesinto|partof|usedin|feeds(into)?|next(higher)?assembly|oberauftrag|ubergeordneterauftrag",
    "mode": r"(execution)?(modes?|modus)(id|no|nr|number|name)?",
    "pauses": f"{_PAUSES}|{_UNBROKEN}",
    "outside_days": r"(days)?(outside|external|outsourc(ed|ing)|subcontract(ed|ing|or)?|subcon)"
    r"(process(ing)?|service|work|op|operation)?(calendar|elapsed)?(lead)?(time)?",
    "material": r"materials?(availab(le|ility)|ready|arriv(al|es))?(date|from|on|at)?",
}
"""These give their fields only where the cells bear them out."""
STATUS_OF_ORDERS = "(order|job)(status|state)"
PROGRESS_TITLES = (
    ("state", "(op|operation|task|activity)(status|state)"),
    ("state", "status"),
    ("state", f"state|{STATUS_OF_ORDERS}"),
    ("start", "actual(start|begin)(date|time)?|(actual(ly)?)?started(at|on)?"),
    ("finish", "actual(finish|end)(date|time)?|(actual(ly)?)?(finished|ended)(at|on)?"),
    ("remaining", "(remaining|rem)(run)?(time|work|duration)?|(hours|hrs|minutes|time|work)(remaining|left)"),
)
"""Of several columns for one field, that of the first pattern counts."""
_FOR_ONE_PIECE = r"(\bper|\bpro|\bje|/) ?(unit|piece|part|item|pc|pcs|ea|each|stuck|stk)\b|\beach\b"
_PIECE_TIMES = ("cycle", "cycletime", "unittime", "piecetime", "unitprocessingtime", "stuckzeit", "taktzeit")
_LINK_NOUNS = r"^(predecessor|successor)s?(operation|op|task|activity|job)?(ids?|nos?)?$"
_ESTIMATES = ("est", "estimate", "estimated", "planned", "run")


class Title(NamedTuple):
    """ "Duration (min)" and "duration_in_min" both have the stem "duration" and the unit "min"."""

    stem: str
    unit: str | None
    is_for_one_piece: bool = False
    """As "Minutes per unit" and "Cycle time" are."""

    @property
    def field(self) -> str | None:
        link = re.match(_LINK_NOUNS, self.stem)
        return f"{link[1]}s" if link else FIELD_OF.get(self.stem)

    @property
    def plant_field(self) -> str | None:
        return next(
            (field for field, titles in _PLANT_TITLES.items() if re.fullmatch(titles, self.stem)), None
        )

    @property
    def tells_progress(self) -> bool:
        return any(re.fullmatch(pattern, self.stem) for _, pattern in PROGRESS_TITLES)

    @property
    def forbids_pauses(self) -> bool:
        """Whether a yes under it means that a task may not pause."""
        pauses = re.fullmatch(_PAUSES, self.stem)
        return bool((pauses and pauses[1]) or re.fullmatch(_UNBROKEN, self.stem))

    @property
    def is_run_time(self) -> bool:
        """A routing's run time is that of one piece, and leaves out the set-up."""
        return self.is_for_one_piece or self.stem in ("run", "runtime")

    @property
    def gives_duration(self) -> bool:
        return self.field == "duration" or self.could_be_duration

    @property
    def could_be_duration(self) -> bool:
        """True for titles such as "Time" and "Hours", which give the duration when nothing else does."""
        is_estimate = self.stem in _ESTIMATES and len(self.unit or "") > 2
        return (
            self.stem in ("time", "times", "length", "originalduration")
            or (len(self.stem) > 3 and self.stem == self.unit)
            or is_estimate
            or self.is_for_one_piece
        )


@functools.lru_cache(maxsize=4096)
def read_title(text: str) -> Title:
    text = text[:LONGEST_TITLE]
    rest, marks = re.subn(_FOR_ONE_PIECE, " ", folded(text).replace("_", " "))
    whole = _read_title(rest) if marks else None
    if whole and (whole.gives_duration or whole.stem in (whole.unit, "run", *_PIECE_TIMES)):
        return whole._replace(is_for_one_piece=True)
    title = _read_title(text)
    return title._replace(is_for_one_piece=title.stem in _PIECE_TIMES)


def _read_title(text: str) -> Title:
    words = words_of(re.sub(r"[(\[][^)\]]*[)\]]?", " ", text))
    if len(words) > 1 and unit_seconds(words[-1]):
        return Title("".join(words[:-2] if words[-2] == "in" else words[:-1]), words[-1])
    stem = "".join(words) or text.strip()
    unit = read_unit(" ".join(re.findall(r"[(\[]([^)\]]*)", text)))
    if unit == "d" and FIELD_OF.get(stem) == "due":  # The symbol, as in "Due date (d)", and not days.
        unit = None
    return Title(stem, unit or read_unit(stem if len(stem) > 1 else ""))


def read_unit(text: str) -> str | None:
    """The unit of time in "min", "(in hours)" or "[mm:ss]"; else None."""
    words = [word for word in words_of(text) if word != "in"]
    if words == ["mm", "ss"]:
        return MINUTES_AND_SECONDS
    return words[0] if len(words) == 1 and unit_seconds(words[0]) else None


def pattern_of(title: str) -> str:
    """A title with # for its number or letter, as in "machine #" and "line #"."""
    return re.sub(r"\d+|(?<=.. )[a-z]$", "#", " ".join(words_of(title)))


def numbered_titles(titles: Sequence[str]) -> list[int]:
    """The positions of the longest series of two or more titles that differ only in their numbers.

    Single letters count if there are an A and a B, and Roman numerals if there is a II.
    """
    patterns = list(map(pattern_of, titles))
    for signs, numeral in (({"a", "b"}, "[a-z]"), ({"ii"}, "[ivx]+")):
        if signs <= set(patterns):
            patterns = ["#" if re.fullmatch(numeral, pattern) else pattern for pattern in patterns]
    counts = Counter(pattern for pattern in patterns if "#" in pattern)
    longest = max(counts, key=counts.__getitem__, default="#")
    return [at for at, pattern in enumerate(patterns) if pattern == longest and counts[longest] > 1]
