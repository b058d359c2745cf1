"""What the words of an unknown title suggest."""

import re
from functools import cached_property

from instances.formats.tables.titles import FIELD_OF, read_title, words_of
from instances.formats.values.units import unit_seconds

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
_RESOURCES = """resource resources ressource ressourcen machine machines mc workcenter workcentre center
    centre department dept station line equipment tool room vehicle operator worker workers employee person
    people staff crew team owner assigned assignee responsible processor server"""
_WAITS = "wait waiting lag lags links move transfer transport travel queue cooling curing drying"
_SIDES = {"start": "start begin anfang", "finish": "finish end ende"}


class Hints:
    def __init__(self, title: str) -> None:
        self._stem = read_title(title).stem
        self._words = set(words_of(re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", title)))
        self.is_resource, self.is_wait = self._has(_RESOURCES), self._has(_WAITS)
        self.is_demand = self.is_resource or self._has("demand size usage load units")
        self.is_description = self._has("item part product label description")
        self.is_choice = self._has("alt alternative alternate eligible")
        self.is_route = self._has("route routing")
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
    def is_timely(self) -> bool:
        """Whether plain numbers under it are times. Of the units of one letter, only h is surely of time."""
        has_unit = any(unit_seconds(word) and (len(word) > 1 or word == "h") for word in self._words)
        is_named = not self.named_fields.isdisjoint(TIME_FIELDS)
        return (
            has_unit or is_named or self._has(f"{_TIMES} {_ASKING}") or self._stem.endswith(("time", "zeit"))
        )

    @property
    def is_no_duration(self) -> bool:
        is_other = self._has(f"{_RECORDS} weight w priority qty quantity lot no cost price total start")
        return is_other or self.is_setup or self.is_wait or bool(self.named_fields - {"machine"})

    @property
    def is_shifted(self) -> bool:
        """A latest start is no deadline, and an earliest finish no release."""
        return self._has({"start": "latest", "finish": "earliest"}.get(self.plan_side or "", ""))

    def is_record(self, has_dates: bool) -> bool:
        """Whether the column tells about the jobs without asking anything of a schedule."""
        is_measure = self._has(_MEASURES) and not (has_dates or self.is_resource)
        is_asked = self._has(_ASKING) or (self.is_setup and self._has("time min minutes hours h"))
        return (self._has(_RECORDS) or is_measure) and not is_asked

    def _has(self, words: str) -> bool:
        return not self._words.isdisjoint(words.split())
