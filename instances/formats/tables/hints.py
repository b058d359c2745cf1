"""What the words of an unknown title suggest."""

import re
from functools import cached_property

from instances.formats.tables.titles import FIELD_OF, QUANTITY_TITLES, RESOURCE_NAMES, read_title
from instances.formats.values.dates import unit_seconds
from instances.formats.values.labels import words_of

TIME_FIELDS = ("release", "tail", "due", "deadline")
WAITS = (
    "in a shop, waits need --column min_wait=TITLE or max_wait=TITLE if they come before an operation,"
    " and --column wait_after=TITLE if they follow it"
)

_NAMING = {
    "release": "release released earliest arrival arrives ready",
    "tail": "tail",
    "due": "due",
    "deadline": "deadline latest",
    "predecessors": """predecessor predecessors pred preceding preceded precedence precedences depends
        dependent dependency prerequisite follows follow requires previous blocked""",
    "successors": "successor successors succ precedes",
    "wbs": "wbs",
}
_TIMES = "time times date start begin end finish delay lead setup changeover wait lag"
_RECORDS = """actual baseline created modified updated entered printed exported invoice invoiced timestamp
    completed"""
"""What has happened, or was once planned."""
_MEASURES = """remaining slack float variance cost rate price qty quantity count per each unit cycle
    completion turnaround flow lateness tardiness optimistic pessimistic likely crash work worked labor labour
    effort spent logged total"""
"""Amounts that are results, or other views of the duration."""
_ASKING = "due deadline latest must target can"
_RESOURCES = """resource resources ressource ressources ressourcen recurso recursos
    machine machines mc workcenter workcentre center
    centre department dept station line equipment tool room vehicle operator worker workers employee person
    people staff crew team owner assigned assignee responsible processor server"""
_WAITS = "wait waiting lag lags links move transfer transport travel queue cooling curing drying"
_OPERATORS = "operator operators worker workers employee person crew tool tools fixture mould mold die"
_SKILLS = "skill skills trade role labor labour technician crews tooling fixtures jig needs requires"
_ALTERNATIVES = "plan route routing variant version alternative alt mode option recipe"
_OTHER_AIMS = "cost costs price profit revenue margin budget kosten preis energy"
"""What these measure is no time and no resource, and no objective counts it."""
_PRIORITIES = "priority priorities prio prioritat priorite prioridad priorytet urgency dringlichkeit"
_MASSES = "weight weights gewicht poids peso waga"
"""These are also the usual words for how much a job counts."""
_WEIGHTS = f"""{_MASSES} weighting wj wi importance penalty penalties gewichtung wichtigkeit strafe
    strafkosten vertragsstrafe konventionalstrafe verzugskosten ponderation penalite ponderacion importancia
    penalizacion kara"""
_LATENESS = "late lateness tardy tardiness delay overdue verzug verspatung retard retraso"
_CHARGES = "cost costs fee charge kosten cout coste costo"
_BESIDE_WEIGHTS = """job order task customer auftrag relative factor level class code per pro je par por of
    for de in daily tag jour dia eur usd gbp chf pln j i"""
_COUNTS = "id uid no nr number index row"
_LABELS = """customer client kunde part item product material article sku drawing project description note
    notes comment comments remark remarks colour color class grade category code ref reference wbs level
    family familie po purchase serial revision rev address phone zip postcode"""
_VIEWS = """qty quantity pieces pcs units menge stuckzahl amount value slack float variance completion
    complete percent done turnaround flow lateness tardiness late optimistic pessimistic likely work effort
    cycle remaining critical milestone summary estimated ordered received booked driven rollup marked
    overallocated"""
"""Sizes of an order, what a tool has worked out, and other views of the duration."""
_FILLERS = "order sales unique total free most of in per each unit piece time duration date name is on"
_SIDES = {"start": "start begin anfang", "finish": "finish end ende"}


class Hints:
    def __init__(self, title: str) -> None:
        self._title = read_title(title)
        self._stem = self._title.stem
        self._words = set(words_of(re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", title)))
        self.is_resource, self.is_wait = self._has(_RESOURCES), self._has(_WAITS)
        self.is_demand = self.is_resource or self._has("demand size usage load units")
        self.is_description = self._has("item part product label description")
        self.is_choice = self._has("alt alternative alternate eligible")
        self.is_route = self._has("route routing")
        self.is_operator, self.is_alternative = self._has(_OPERATORS), self._has(_ALTERNATIVES)
        self.names_resources = self._stem in RESOURCE_NAMES
        self.may_name_resources = self.is_resource or self.is_operator or self._has(_SKILLS)
        self.is_quantity = self._stem in QUANTITY_TITLES
        self.is_count = self._words <= {*_COUNTS.split(), "task", "activity", "op", "operation"}
        self.is_order = self._has("order job auftrag") and not self._has("sales purchase date qty quantity")
        self.is_calendar = self._has("calendar kalender shift schicht")
        self.is_progress = self._has("status state progress")
        self.is_weight = self._has("weight weights w wj wi penalty gewicht") and not self._has("kg lb lbs t")
        self.is_weight |= self._has("tardiness earliness lateness") and self._has("cost costs")
        self.is_setup = bool(re.search("setup|changeover|rustzeit", self._stem))
        self.plan_side = next((side for side, words in _SIDES.items() if self._has(words)), None)

    @cached_property
    def named_fields(self) -> set[str]:
        """By a word of the title, or by the whole of it, misspelt."""
        from difflib import get_close_matches

        stems = [stem for stem in FIELD_OF if len(stem) > 3 and stem[0] == self._stem[:1]]
        misspelt = {FIELD_OF[stem] for stem in get_close_matches(self._stem, stems, n=1, cutoff=0.85)}
        return misspelt | {field for field, words in _NAMING.items() if self._has(words)}

    @property
    def gives_weight(self) -> bool:
        """True for "Weight", "w" and "Cost per day late"; false for "Weight (kg)" and "Earliness cost"."""
        words = self._telling_words - {*_LATENESS.split(), *_PRIORITIES.split()}
        is_charge = self._has(_LATENESS) or self._has(_WEIGHTS)
        is_named = bool(words) and words <= {*_WEIGHTS.split(), *_CHARGES.split() * is_charge}
        return is_named or self._words - {"j", "i"} == {"w"}

    @property
    def gives_priority(self) -> bool:
        return self._has(_PRIORITIES) and self._telling_words <= {*_PRIORITIES.split(), "rank"}

    @property
    def may_be_mass(self) -> bool:
        return self._has(f"{_MASSES} w") and not self._has(f"{_LATENESS} {_PRIORITIES}")

    @cached_property
    def _telling_words(self) -> set[str]:
        words = self._words - {"unit", "time"} if self._words >= {"unit", "time"} else self._words
        return {word for word in words - {*_BESIDE_WEIGHTS.split()} if not unit_seconds(word)}

    @property
    def is_timely(self) -> bool:
        """Whether plain numbers under it are times. Of the units of one letter, only h is surely of time."""
        has_unit = any(unit_seconds(word) and (len(word) > 1 or word == "h") for word in self._words)
        is_named = not self.named_fields.isdisjoint(TIME_FIELDS)
        return (
            has_unit or is_named or self._has(f"{_TIMES} {_ASKING}") or self._stem.endswith(("time", "zeit"))
        )

    @property
    def is_rate(self) -> bool:
        """As "Units per hour" is."""
        return self._has("per rate speed") and not self._title.is_for_one_piece

    @property
    def is_no_duration(self) -> bool:
        is_other = self._has(f"{_RECORDS} weight w priority qty quantity lot no cost price total start")
        is_other |= self.gives_weight or self.gives_priority
        return is_other or self.is_setup or self.is_wait or bool(self.named_fields - {"machine"})

    @property
    def is_shifted(self) -> bool:
        """A latest start is no deadline, and an earliest finish no release."""
        return self._has({"start": "latest", "finish": "earliest"}.get(self.plan_side or "", ""))

    def is_record(self, has_dates: bool) -> bool:
        """Whether the column tells about the jobs without asking anything of a schedule."""
        is_measure = self._has(_MEASURES) and not (has_dates or self.is_resource)
        is_asked = (
            self._has(_ASKING) or self.is_weight or (self.is_setup and self._has("time min minutes hours h"))
        )
        return (self._has(_RECORDS) or is_measure) and not is_asked

    @property
    def is_harmless(self) -> bool:
        """Whether the title says that the column asks nothing of a schedule. No unknown title does."""
        words = {word for word in self._words - {*_FILLERS.split()} if not unit_seconds(word)}
        is_known = bool(words) and words <= {*_COUNTS.split(), *_LABELS.split(), *_VIEWS.split()}
        is_name = self._title.field in ("name", "operation") and self._stem != "order"
        is_view = (
            self._title.is_for_one_piece or self.is_quantity or self._stem in ("orderdate", "total", "sum")
        )
        is_other = self._has(f"{_RECORDS} {_OTHER_AIMS} {_PRIORITIES}") and not self._has(_ASKING)
        return is_known or is_name or is_view or is_other

    def _has(self, words: str) -> bool:
        return not self._words.isdisjoint(words.split())
