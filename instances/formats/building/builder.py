"""From a draft to a problem. Every reader ends here, and only here do the parts of a problem meet."""

from typing import Any

import attrs
import numpy as np

from instances.errors import InputError, text_of
from instances.formats.building.capacities import Resource, budgets, named_pools, one_resource
from instances.formats.building.draft import SHOP_LINK_FIELDS, Draft
from instances.formats.building.lag_times import link_keywords, with_lags
from instances.formats.building.machine_cells import Labels
from instances.formats.building.mode_rows import ModeRows, mode_names, read_task_modes
from instances.formats.building.operations import Operations, read_operations, refuse_waits
from instances.formats.building.outline import Outline
from instances.formats.building.outside_work import outside_lags
from instances.formats.building.project_network import Network, read_network
from instances.formats.building.setup_rows import ticks_and_setups
from instances.formats.building.task_links import LinkTable, TaskLinks, identities
from instances.formats.building.times import Ticks, read_ticks
from instances.formats.building.weights import minimising, note_idle_weights, weight_keywords
from instances.formats.values.column import CellError, Column, is_blank
from instances.formats.values.labels import SWITCHES
from instances.model.constructor import make_problem
from instances.model.limits import check_demand_count, check_mode_count
from instances.model.problems import Problem

Links = TaskLinks | LinkTable | None
Keywords = dict[str, Any]

MODES_NEED_MACHINES = "beside machines, each mode must name the one that it takes"


def build(
    draft: Draft,
    resources: list[Resource] | None = None,
    links: Links = None,
    *,
    is_shop: bool = False,
    outline: Outline | None = None,
    machine_labels: Labels | None = None,
    may_fall_short: bool = False,
) -> Problem:
    """A list of `resources`, even an empty one, makes a project. Else a column of machines makes a shop.
    Else the jobs share the one resource that the options give.

    With `is_shop`, tasks take machines beside any `resources` and `links`. If no column names the machines,
    each task is a job, and may take any of `machine_labels`, or of the identical machines of the options.

    Each part is read in two steps, since all times must come to one clock. It first adds its times to the
    draft, and afterwards gives its keywords for `make_problem`.

    A demand above its capacity is a slip in what a person typed, but `may_fall_short` in a generated file.
    """
    if is_shop and "machine" not in draft.columns:
        draft, machine_labels = _on_any_machine(draft, machine_labels)
    is_shop = is_shop or (resources is None and "machine" in draft.columns)
    if resources is None and not is_shop and mode_names(draft):
        resources = [_the_one_resource(draft)]
    _refuse_mixtures(draft, is_shop, resources)
    if draft.options.own_calendars:
        from instances.formats.building.own_calendars import with_closed_times

        draft = with_closed_times(draft)

    if is_shop:
        parts, ticks = _shop(draft, resources, links, machine_labels)
    elif resources is not None:
        parts, ticks = _project(draft, resources, links, outline)
    else:
        parts, ticks = _jobs(draft)

    options = draft.options
    parts |= {"budgets": budgets(options.nonrenewable, resources or ()), "permutation": options.permutation}
    if options.own_calendars:
        from instances.formats.building.own_calendars import calendar_keywords

        parts |= calendar_keywords(draft, ticks, parts)
    problem = make_problem(**parts, may_fall_short=may_fall_short)
    if options.minimize is None and not options.sizing:
        note_idle_weights(problem, draft.note)
    return minimising(problem, options.minimize, draft.note)


def _jobs(draft: Draft) -> tuple[Keywords, Ticks]:
    ticks, setups = ticks_and_setups(draft, None)
    parts = draft.provenance() | {"tasks": ticks.tasks(draft.names()), "setups": setups} | one_resource(draft)
    return _with_pauses(parts, draft) | weight_keywords(draft, None, None, None), ticks


def _shop(
    rows: Draft, resources: list[Resource] | None, links: Links, labels: Labels | None
) -> tuple[Keywords, Ticks]:
    if resources is None and "demand" in rows.columns:
        rows.note("demands were ignored: in a job shop each operation takes its whole machine")
    draft, operations = read_operations(rows, labels)
    links = _shop_links(draft, operations, links)
    links = links._replace(lags=[*links.lags, *outside_lags(draft, operations.jobs)])
    draft = with_lags(draft, links.lags)
    ticks, setups = ticks_and_setups(draft, operations.labels)

    pools = named_pools(draft, resources, len(rows), draft.options.capacity) if resources else {}
    parts = draft.provenance() | _with_modes(pools, operations.modes, ticks)
    parts["setups"] = setups
    parts |= operations.keywords(draft, ticks, parts["machine"])
    parts |= link_keywords(links, operations.jobs, draft, ticks)
    if len(links.arcs) or links.lags:
        from instances.formats.building.shop_links import refuse_cycles

        refuse_cycles(parts, draft, operations)
    return _with_pauses(parts, draft) | weight_keywords(rows, operations, None, None), ticks


def _project(
    rows: Draft, resources: list[Resource], links: Links, outline: Outline | None
) -> tuple[Keywords, Ticks]:
    draft, modes = read_task_modes(rows)
    draft, network = read_network(
        draft, links, outline.of_merged_rows(modes.task) if outline and modes else outline
    )
    if modes and network.outline:
        raise InputError("modes beside summary rows or inactive tasks are not supported; delete those rows")
    draft = with_lags(draft, network.links.lags)
    ticks = read_ticks(draft)

    resources = [each._replace(demand=network.of_tasks(each.demand)) for each in resources]
    given = draft.options.machines or draft.options.capacity
    pools = named_pools(draft, resources, len(network.rows or rows), given)
    parts = draft.provenance() | (_with_modes(pools, modes, ticks) if modes else pools)
    parts |= network.keywords(ticks, parts.get("machine")) | link_keywords(network.links, None, draft, ticks)
    return _with_pauses(parts, draft, network) | weight_keywords(rows, None, network, modes), ticks


def _shop_links(draft: Draft, operations: Operations, links: Links) -> TaskLinks:
    if isinstance(links, TaskLinks):
        return links
    if links is None and draft.columns.keys().isdisjoint(SHOP_LINK_FIELDS):
        return TaskLinks([], [])
    from instances.formats.building.shop_links import read_shop_links

    return read_shop_links(draft, operations, links)


def _with_modes(pools: Keywords, modes: ModeRows, ticks: Ticks) -> Keywords:
    """The keywords of the pools, whose demands go by row, with the modes and a demand for each task."""
    keywords = pools | {"machine": modes.modes(ticks.of["duration"], pools.get("demand"))}
    return keywords | ({"demand": pools["demand"][:, modes.first_rows()]} if pools else {})


def _with_pauses(parts: Keywords, draft: Draft, network: Network | None = None) -> Keywords:
    """A summary row's word holds for the tasks under it that have none of their own."""
    if draft.options.no_pauses:
        unbroken = np.ones(len(parts["tasks"]), bool)
    elif (column := draft.columns.get("pauses")) is not None:
        unbroken = ~np.array(column.parse(_may_pause))
        if network and network.outline:
            blank = list(map(is_blank, column.cells))
            unbroken = unbroken[[network.outline.giver(row, blank) for row in network.rows]]
    else:
        return parts
    return parts | {"tasks": attrs.evolve(parts["tasks"], unbroken=unbroken)}


def _may_pause(cell: object) -> bool:
    if (text := text_of(cell).strip().lower().removesuffix(".0")) not in SWITCHES and not is_blank(cell):
        raise CellError("is neither yes nor no")
    return SWITCHES.get(text, True)


def _on_any_machine(draft: Draft, labels: Labels | None) -> tuple[Draft, Labels]:
    """Jobs on identical machines as a shop."""
    if mode_names(draft):
        raise InputError(MODES_NEED_MACHINES)
    count = draft.options.machines or len(labels or ()) or 1
    check_mode_count(len(draft) * count)
    labels = labels if labels and len(labels) == count else tuple(range(1, count + 1))
    place = draft.columns.get("name", draft.columns["duration"]).place
    columns = {
        "name": Column(identities(draft).names, place),
        "machine": Column([labels] * len(draft), place),
    }
    return attrs.evolve(draft, options=attrs.evolve(draft.options, machines=None)).with_columns(
        **columns
    ), labels


def _the_one_resource(draft: Draft) -> Resource:
    """Jobs with modes make a project, in which their machines or their capacity are a resource."""
    demand = draft.columns.get("demand") or Column(np.ones(len(draft), np.int64), str)
    return Resource("R1", None if "demand" in draft.columns else 1, demand, usual_demand=1)


def _refuse_mixtures(draft: Draft, is_shop: bool, resources: list[Resource] | None) -> None:
    """Options and parts that do not go with this kind of problem."""
    options = draft.options
    if is_shop and (options.machines is not None or (options.capacity is not None and not resources)):
        raise InputError(
            "a job shop names its own machines: a number of machines or a capacity does not apply"
            + ", unless operations have demands" * (options.machines is None)
        )
    if not is_shop:
        rules = {"no-idle": options.no_idle, "no-wait": options.no_wait, "open-shop": options.open_shop}
        for rule in filter(rules.get, rules):
            raise InputError(f"{rule} applies to job shops only, and this is not one")
        if options.machines is not None and options.capacity is not None:
            raise InputError("give the number of machines or a capacity, not both")
        if "parent" in draft.columns:
            is_given = ~np.array(list(map(is_blank, draft.columns["parent"].cells)), bool)
            draft.columns["parent"].refuse(is_given, "is the parent of a job, and this is no shop")
        refuse_waits(draft)
    if resources is not None:
        if options.setups is not None and not is_shop:
            raise InputError(
                "set-ups in a project are not supported: they lie between neighbours on a machine"
            )
        check_demand_count(len(draft), len(resources))
