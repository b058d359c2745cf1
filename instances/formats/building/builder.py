"""From a draft to a problem. Every reader ends here, and only here do the parts of a problem meet."""

from instances.errors import InputError
from instances.formats.building.capacities import Resource, named_pools, one_resource
from instances.formats.building.draft import Draft
from instances.formats.building.machine_cells import Labels
from instances.formats.building.operations import read_operations, refuse_waits
from instances.formats.building.outline import Outline
from instances.formats.building.project_network import read_network
from instances.formats.building.setup_rows import ticks_and_setups
from instances.formats.building.task_links import LinkTable, TaskLinks
from instances.formats.building.times import read_ticks
from instances.formats.building.weights import minimising, note_idle_weights, weight_keywords
from instances.model.constructor import make_problem
from instances.model.limits import check_demand_count
from instances.model.problems import Problem


def build(
    draft: Draft,
    resources: list[Resource] | None = None,
    links: TaskLinks | LinkTable | None = None,
    *,
    outline: Outline | None = None,
    machine_labels: Labels | None = None,
    may_fall_short: bool = False,
) -> Problem:
    """A list of `resources`, even an empty one, makes a project. Else a column of machines makes a shop.
    Else the jobs share the one resource that the options give.

    Each part is read in two steps, since all times must come to one clock. It first adds its times to the
    draft, and afterwards gives its keywords for `make_problem`.

    A demand above its capacity is a slip in what a person typed, but `may_fall_short` in a generated file.
    """
    is_shop = resources is None and "machine" in draft.columns
    _refuse_mixtures(draft, is_shop, resources)
    rows, operations, network = draft, None, None
    if is_shop:
        draft, operations = read_operations(draft, machine_labels)
    if resources is not None:
        draft, network = read_network(draft, links, outline)
        resources = [each._replace(demand=network.of_tasks(each.demand)) for each in resources]

    labels = operations.labels if operations else None
    ticks, setups = (read_ticks(draft), None) if network else ticks_and_setups(draft, labels)

    parts = draft.provenance()
    if network:
        parts |= network.keywords(ticks)
    if operations:
        parts |= operations.keywords(draft, ticks)
    if resources is not None:
        parts |= named_pools(draft, resources, len(parts["tasks"]))
    elif not operations:
        parts |= {"tasks": ticks.tasks(draft.names()), **one_resource(draft)}
    parts |= weight_keywords(rows, operations, network)
    problem, options = make_problem(**parts, setups=setups, may_fall_short=may_fall_short), draft.options
    if options.minimize is None and not options.sizing:
        note_idle_weights(problem, draft.note)
    return minimising(problem, options.minimize, draft.note)


def _refuse_mixtures(draft: Draft, is_shop: bool, resources: list[Resource] | None) -> None:
    """Parts that the model could hold together, but that no method solves."""
    options = draft.options
    if is_shop and (options.machines is not None or options.capacity is not None):
        raise InputError(
            "a job shop names its own machines: a number of machines or a capacity does not apply"
        )
    if not is_shop:
        rules = {"no-idle": options.no_idle, "no-wait": options.no_wait, "open-shop": options.open_shop}
        for rule in filter(rules.get, rules):
            raise InputError(f"{rule} applies to job shops only, and this is not one")
        refuse_waits(draft)
    if resources is not None:
        if options.setups is not None:
            raise InputError(
                "set-ups in a project are not supported: they lie between neighbours on a machine"
            )
        check_demand_count(len(draft), len(resources))
