"""What a PyJobShop model may hold and a problem cannot. Any field that is not known here is refused too."""

import dataclasses
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from bnb.modelling.pyjobshop.record_names import mention
from instances.errors import InputError

if TYPE_CHECKING:
    from pyjobshop import ProblemData

_FIELDS = {
    "job": {"weight", "release_date", "deadline", "due_date", "tasks", "name"},
    "resource": {"capacity", "breaks", "no_idle", "name"},
    "task": {"job", "earliest_start", "latest_start", "earliest_end", "latest_end", "allow_breaks", "name"},
    "mode": {"task", "resources", "duration", "demands", "name"},
}
_MEANINGS = {"optional": "an optional task", "allow_idle": "allow_idle (blocking)"}


def unsupported(feature: str, place: str = "") -> InputError:
    """`feature` is in PyJobShop's words."""
    return InputError(f"{place}: " * bool(place) + f"bnb cannot state {feature}")


def refuse_unknown_parts(data: "ProblemData", constraints: Collection[str], weights: Collection[str]) -> None:
    """`constraints` and `weights` are the fields of the constraints and of the objective that get stated."""
    for noun, known in _FIELDS.items():
        records = getattr(data, f"{noun}s")
        for index, record in enumerate(records):
            for field in _other_fields(record, known):
                raise unsupported(_MEANINGS.get(field, field), mention(noun, records, index))
    for field in _other_fields(data.constraints, constraints):
        raise unsupported(f"the constraint {field}")
    for field in _other_fields(data.objective, weights):
        raise unsupported(f"the objective's {field}")


def _other_fields(record: Any, known: Collection[str]) -> list[str]:
    """Those that are set."""
    others = (field for field in dataclasses.fields(record) if field.name not in known)
    return [field.name for field in others if getattr(record, field.name) not in (field.default, [])]
