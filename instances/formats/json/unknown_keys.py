"""Unknown keys. One that could change the problem stops the reader, and any other gets a note."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import chain
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.building.draft import TIME_FIELDS
from instances.formats.messages import Note, ignored, listed, pasted
from instances.formats.options import ReadOptions, flag, without
from instances.formats.tables.hints import Hints
from instances.formats.tables.suspicions import Stray, amounts_or_flags, names_among, names_of
from instances.formats.tables.table import sample_of
from instances.formats.tables.titles import read_title
from instances.formats.values.column import is_many
from instances.formats.values.labels import key, words_of
from instances.model.problems import Problem

_OPEN_SHOP = 'an open shop is written with "open": true'
_STOCK = "stock, which tasks draw on and refill, is not supported"
_BATCHES = "batches, in which a machine runs several tasks at once, are not supported"
_OPTIONAL = "optional tasks and a choice of routings are not supported"
_BLOCKING = "blocking and limited buffers are not supported"
_CAUSES = {
    word: cause
    for cause, words in {
        'set-up times go in "setups", as a list of {"from", "to", "duration"}': """setup setups setuptime
            setuptimes changeover changeovers""",
        """waits go in an operation's "min_wait" and "max_wait", and a project's time lags in "links", as a"""
        ' list of {"from", "to", "type", "min", "max"}': """link links lag lags wait waits nowait delay delays
            transport travel""",
        _OPEN_SHOP: "open openshop",
        '"modes" go in each task or operation, as a list of {"machine", "duration", "demand"}': "modes",
        'one order of jobs is written with "permutation": true': "permutation",
        'working hours go in "hours": "Mon-Fri 08:00-17:00" and "holidays": ["2027-12-24"], and those of a'
        ' machine or a resource in its own "hours" and "closed": [[480, 600]]': """calendar
            calendars hours workinghours shifts
            holidays breaks downtime downtimes maintenance unavailable unavailability""",
        "precedences go in each task's predecessors": """prec precedence precedences predecessors successors
            dependencies arcs edges""",
        "times go in each job": """release releases releasedates due duedate duedates deadline deadlines
            tail tails""",
        _BATCHES: "batches",
        _BLOCKING: "blocking buffer buffers",
        "bnb has no such constraint": """constraint constraints preemption preemptive
            eligibility eligible speed speeds conflicts""",
    }.items()
    for word in words.split()
}
"""From a JSON key, in lower case and without punctuation, to what is wrong with it."""
_UNSUPPORTED = {
    word: cause
    for cause, words in {
        _STOCK: """stock stocks inventory inventories reservoir reservoirs consumes produces consumption
            production initiallevel minlevel maxlevel""",
        _BATCHES: "batch batches batching batchcapacity batchsize",
        _OPTIONAL: """optional routings alternativeroutes alternativeroutings processplans selectexactlyone
            selectatleastone selectallornone""",
        _BLOCKING: "blocking buffer buffers buffersize buffercapacity nobuffer",
        'a resource of which only the total is limited has "renewable": false': "nonrenewable consumable",
        "hours and closed times belong to a machine or a resource, in pairs such as [480, 600]": "closed",
    }.items()
    for word in words.split()
}
"""The same for keys that stop the reader in any object of version 3, also as its "type"."""
_OWN_OBJECTIVES = "makespan|cmax|lmax|max(imum)?lateness"
_STRONG_WORDS = {
    "setup",
    "setups",
    "changeover",
    "wait",
    "lag",
    "lags",
    "precedence",
    "constraints",
    "calendar",
}
"""These name a constraint in any key. The others do only as the whole key."""
_RESOURCE_COUNTS = r"m|(n|nb|no|num|number)?(of)?(machine|processor|worker|server)s?(count)?|cap|capacities"


def settle_keys(
    objects: Iterable[Mapping[str, Any]],
    noun: str,
    options: ReadOptions,
    note: Note,
    known: Collection[str] = (),
) -> None:
    objects, unknown = list(objects), dict[str, Any]()
    for each in objects:
        unknown |= {
            name: value for name, value in each.items() if name not in known and not unknown.get(name)
        }
    unknown = {name: value for name, value in unknown.items() if not options.ignores(name)}
    for name, value in unknown.items():
        if cause := (value and _constraint(name, value)) or _differences(name, objects):
            raise InputError(f"the {noun} {quoted(name)} would be ignored, but {cause}; {without(name)}")
    if unknown:
        note(ignored(noun, list(unknown)))


def refuse_unsupported(
    objects: Iterable[Any], noun: str, options: ReadOptions, known: Collection[str] = ()
) -> None:
    """Keys that ask for what the model cannot hold. Most would pass for remarks."""
    records = [each for each in objects if isinstance(each, dict)]
    for name in dict.fromkeys(chain.from_iterable(records)):
        values = (each[name] for each in records if name in each)
        if name in known or options.ignores(name):
            continue
        if name in ("type", "kind"):
            words = [key(value) for value in values if isinstance(value, str)]
        else:
            words = [key(name)] * (
                key(name) in _UNSUPPORTED and any(map(_asks_something, _leaves([*values])))
            )
        for word in filter(_UNSUPPORTED.__contains__, words):
            raise InputError(
                f"the {noun} {quoted(name)} would be ignored, but {_UNSUPPORTED[word]}; {without(name)}"
            )


def _differences(name: str, objects: list[Mapping[str, Any]]) -> str | None:
    """A key of several jobs or resources is held to the rule for a column."""
    stray = Stray.of(name, sample_of([each.get(name) for each in objects]))
    what = stray and amounts_or_flags(stray)
    return f"it holds {what}" if what else None


def refuse_data_on_tasks(unknown: Mapping[str, Any], problem: Problem, options: ReadOptions) -> None:
    """A list or an object beside the tasks must not name them, nor hold numbers for each of them."""
    lists = {name: value for name, value in unknown.items() if isinstance(value, dict | list)}
    names = names_of(problem) if lists else set()
    sizes = {len(problem.tasks), *([int(problem.job.max()) + 1] if problem.is_shop else [])}
    for name, value in lists.items():
        leaves = list(_leaves(value, with_keys=True))
        named = names_among(leaf for leaf in leaves if isinstance(leaf, str) and not leaf.isdecimal()) & names
        has_numbers = any(isinstance(leaf, int | float | Decimal) and leaf for leaf in leaves)
        is_table = isinstance(value, list) and (len(value) in sizes or any(map(is_many, value)))
        if (named or (has_numbers and is_table)) and not (options.ignores(name) or Hints(name).is_harmless):
            cause = f"it names {listed(sorted(named), 3)}" if named else "it may hold numbers for the tasks"
            raise InputError(f"the key {quoted(name)} would be ignored, but {cause}; {without(name)}")


def _constraint(name: str, value: Any) -> str | None:
    """Why the key cannot be passed over, if it cannot."""
    words = {*words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))} & _STRONG_WORDS
    causes = [_CAUSES[word] for word in (key(name), *sorted(words)) if word in _CAUSES]
    if (
        causes
        and any(map(_asks_something, _leaves(value)))
        and not (name.startswith("speed") and set(_leaves(value)) == {1})
    ):
        return causes[0]
    if name in ("type", "kind") and "open" in key(value):
        return _OPEN_SHOP
    if name == "objective" and isinstance(value, str) and not re.search(_OWN_OBJECTIVES, key(value)):
        return 'an objective goes in "minimize", as in "minimize": "tardiness"'
    records = [record for record in value if isinstance(record, dict)] if isinstance(value, list) else []
    fields = {read_title(title).field for title in {title for record in records for title in record}}
    if name in ("jobs", "tasks") and not fields.isdisjoint((*TIME_FIELDS, "predecessors")):
        return "all times must stand in one list"
    return None


def _leaves(value: Any, with_keys: bool = False) -> Iterator[Any]:
    waiting = [value]
    while waiting:
        item = waiting.pop()
        if isinstance(item, dict | list):
            waiting += [*item.values(), *(item if with_keys else ())] if isinstance(item, dict) else item
        else:
            yield item


def _asks_something(leaf: Any) -> bool:
    """Zeros ask for nothing, and nor does a link to the web."""
    return bool(leaf) and not (isinstance(leaf, str) and re.match(r"\w+://|/|(no|none|false)$", leaf.lower()))


def refuse_stray_resource(unknown: Mapping[str, Any], options: ReadOptions) -> None:
    """With no resource given, one machine is assumed. A key such as "num_machines" says otherwise."""
    from difflib import get_close_matches

    for name, value in unknown.items() if not options.sets_resource else ():
        is_misspelt = get_close_matches(name, ("machines", "capacity", "resources"), cutoff=0.85)
        if (
            (is_misspelt or re.fullmatch(_RESOURCE_COUNTS, key(name)))
            and value != 1
            and not options.ignores(name)
        ):
            raise InputError(
                f'the key {quoted(name)} would be ignored, and one machine assumed; call it "machines" or'
                f' "capacity", or give {flag("machines", "M")} or --ignore {pasted(name)}'
            )
