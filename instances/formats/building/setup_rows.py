"""A table of set-ups as its reader found it, matched to a problem's families and machines."""

from collections.abc import Iterable
from itertools import compress

import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.machine_cells import Labels
from instances.formats.building.times import Ticks, read_ticks
from instances.formats.messages import listed, pasted
from instances.formats.options import SetupTable, flag
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import label, note_lookalikes, plain_name, positions, required_labels
from instances.formats.values.notation import Notation
from instances.formats.values.quantities import read_quantities
from instances.model.arrays import Integers, first_true
from instances.model.limits import check_mode_count
from instances.model.setups import ALL_MACHINES, NO_FAMILY, Setups

_UNKNOWN = -2


def ticks_and_setups(draft: Draft, labels: Labels | None) -> tuple[Ticks, Setups | None]:
    """All times of the draft, and the set-ups of its options, on one clock. Without `labels`, the machines
    are identical and count from 1."""
    table = draft.options.setups
    if table is None:
        if draft.options.initial_family:
            draft.note(
                f"initial families play no part without set-ups; give those with {flag('setups', 'FILE')}"
            )
        if "family" in draft.columns:
            draft.note(f"families play no part without set-ups; give those with {flag('setups', 'FILE')}")
        return read_ticks(draft), None
    before, after = required_labels(table.before), required_labels(table.after)
    families = _families(draft, {*before, *after})
    initial = _initial_families(draft, table, labels, {*families}, {*before, *after})
    before, after = _respelt(before, families + initial), _respelt(after, families + initial)
    index = {name: family for family, name in enumerate(filter(None, dict.fromkeys(families + initial)))}
    note_lookalikes("families", index, draft.note)
    used = {*filter(None, families)} | {*before, *after}.intersection(initial)
    _settle_spare_families(table, before, after, used, draft)
    pairs = [[index.get(name, _UNKNOWN) for name in names] for names in (before, after)]
    keys = np.column_stack((_machines(table.machine, labels, draft), *pairs))
    kept = np.flatnonzero((keys != _UNKNOWN).all(axis=1))
    if not len(kept):
        return read_ticks(draft), None
    column = table.duration.take(kept.tolist())
    times = read_quantities(
        column, Notation([table.duration], draft.options, draft.note, table.point_is_usual)
    )
    times.refuse_blanks()
    ticks = read_ticks(draft, times)
    rows = np.column_stack((keys[kept], ticks.of["setup"]))
    _refuse_rivals(rows, column)
    if table.is_typed and len(ticks.of["duration"]) == len(families):
        _refuse_lost(rows, column, list(index), {*compress(families, ticks.of["duration"]), *initial}, draft)
    of_tasks, of_machines = ([index.get(name, NO_FAMILY) for name in each] for each in (families, initial))
    return ticks, Setups(of_tasks, tuple(index), rows, of_machines)


def _initial_families(
    draft: Draft, table: SetupTable, labels: Labels | None, of_tasks: set[str], in_setups: set[str]
) -> list[str]:
    """Each machine's, or "". The list is empty if none has one."""
    if not (given := draft.options.initial_family):
        return []
    machines = _machines(Column(list(given), lambda _: "the initial families"), labels, draft).tolist()
    names = _respelt(_respelt(list(given.values()), in_setups), of_tasks)
    if unknown := sorted({*names} - {"", *of_tasks, *in_setups}):
        remark = f"no set-up and no task names the initial family {listed(unknown)}"
        if not table.may_have_spare_families:
            raise InputError(remark)
        draft.note(remark)
    family = dict(zip(machines, names, strict=True))
    count = len(labels) if labels else draft.options.machines or 1
    return [family.get(machine, family.get(ALL_MACHINES, "")) for machine in range(count)]


def _families(draft: Draft, listed_families: set[str]) -> list[str]:
    """Each task's family, or "". Without any, a table that names every job goes by job."""
    if "family" in draft.columns:
        return draft.columns["family"].parse(label)
    jobs = draft.columns["name"].parse(label) if "name" in draft.columns else positions(len(draft))
    if not set(map(plain_name, listed_families)).issuperset(map(plain_name, jobs)):
        raise InputError(
            f"there are set-ups between {listed(sorted(listed_families))}, but nothing gives each task's"
            f" family; add a column or key 'family', or choose one with {flag('column', 'family=TITLE')}"
        )
    draft.note("there are no families, so the set-ups go by the names of the jobs")
    return jobs


def _respelt(names: list[str], known: Iterable[str]) -> list[str]:
    """The names as the problem spells them, where only case or spacing differs, and that leaves no doubt."""
    spellings: dict[str, list[str]] = {}
    for name in set(known):
        spellings.setdefault(plain_name(name), []).append(name)
    found = {name: spellings.get(plain_name(name), []) for name in set(names)}
    return [found[name][0] if len(found[name]) == 1 else name for name in names]


def _settle_spare_families(
    table: SetupTable, before: list[str], after: list[str], used: set[str], draft: Draft
) -> None:
    """A family that no task has may be a slip, which would lose a set-up."""
    named = dict.fromkeys((*before, *after))
    spare = [name for name in named if name not in used and not draft.options.ignores(name)]
    is_whole = table.may_have_spare_families and used <= named.keys()
    harmless = set(before) & set(after) if is_whole else set()
    for name in (name for name in spare if name not in harmless):
        column, names = (table.before, before) if name in before else (table.after, after)
        raise column.error(
            names.index(name),
            f"is the family of no task, and theirs are {listed(sorted(used)) or 'all blank'};"
            f" to pass over its set-ups, give {flag('ignore', pasted(name))}",
        )
    if spare:
        draft.note(f"passed over the set-ups of {listed(spare)}, which no task has as its family")
    unlisted = sorted(name for name in used if name not in named and not is_blank(name))
    if unlisted and not table.may_have_spare_families:
        draft.note(f"no set-up names {listed(unlisted)}, so those tasks need none")


def _machines(column: Column, known: Labels | None, draft: Draft) -> Integers:
    names = column.parse(label)
    if any(names) and known is None:
        check_mode_count(len(draft) * (count := draft.options.machines or 1))
        known = tuple(range(1, count + 1))
    labels = list(map(str, known)) if known and any(names) else []
    names = _respelt(names, labels)
    index = {name: ALL_MACHINES for name in set(names) if is_blank(name) or name.lower() in ("all", "*")}
    index |= {name: machine for machine, name in enumerate(labels)}
    for name in dict.fromkeys(names):
        if name not in index and not draft.options.ignores(name):
            raise column.error(
                names.index(name),
                f"is not among the machines, which are {listed(labels)};"
                f" to pass over its set-ups, give {flag('ignore', pasted(name))}",
            )
    return np.array([index.get(name, _UNKNOWN) for name in names], dtype=np.int64)


def _refuse_lost(
    rows: Integers, durations: Column, names: list[str], lasting: set[str], draft: Draft
) -> None:
    """A task of no duration needs no set-up. `lasting` are the families of the others."""
    is_lost = np.array([name not in lasting and not draft.options.ignores(name) for name in names])
    if (row := first_true(is_lost[rows[:, 1:3]].any(axis=1) & (rows[:, 3] > 0))) is not None:
        name = next(names[family] for family in rows[row, 1:3] if is_lost[family])
        raise durations.error(
            row,
            f"would be lost: {quoted(name)} takes no time, and so needs no set-up. If the machines start set"
            f" up for it, give {flag('initial_family', pasted(name))};"
            f" to pass over these set-ups, give {flag('ignore', pasted(name))}",
        )


def _refuse_rivals(rows: Integers, durations: Column) -> None:
    order = np.lexsort(rows[:, :3].T)
    differs = np.diff(rows[order], axis=0) != 0
    if (twin := first_true(differs[:, 3] & ~differs[:, :3].any(axis=1))) is not None:
        first, second = order[twin : twin + 2].tolist()
        raise durations.error(second, f"is a second duration for the set-up of {durations.place(first)}")
