"""The ways to do a task of a `Model`, from its duration, machines, demands and modes."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypedDict

from bnb.modelling.given_values import GivenValues, Time
from bnb.modelling.handles import Machine, Name, Register, Resource
from bnb.modelling.model_parts import Pool, Way
from instances.errors import InputError, errors_in, quoted
from instances.formats.values.column import is_many

Demand = Mapping[Any, int]
"""By resource, or by its name."""


class Mode(TypedDict, total=False):
    machine: Machine | Name | None
    duration: Time
    demand: Demand


class WayReader(NamedTuple):
    values: GivenValues
    machines: Register[Machine]
    resources: Register[Resource]
    pools: dict[Resource, Pool]

    def ways(
        self, duration: object, machine: object, demand: object, modes: Iterable[Mode] | None
    ) -> list[Way]:
        """A duration, machine or demand beside a list of modes holds in all of them."""
        if modes is None:
            ways = [self._way(duration, machine, self._demand(demand))]
        elif not is_many(modes) or isinstance(modes, Mapping) or not (listed := list(modes)):
            raise InputError(f"modes must be a list such as [{{'duration': 5}}], not {quoted(modes)}")
        else:
            common = {"duration": duration, "machine": machine, "demand": demand}
            ways = [self._mode(number, mode, common) for number, mode in enumerate(listed, 1)]
        if all(shortfalls := list(map(self._shortfall, ways))):
            raise InputError(f"{shortfalls[0]}" + ", and no other mode fits" * (len(ways) > 1))
        return ways

    def _mode(self, number: int, mode: Any, common: dict[str, object]) -> Way:
        with errors_in(f"mode {number}"):
            if not isinstance(mode, Mapping) or not mode.keys() <= common.keys():
                raise InputError(
                    f"expected a dict with a duration, a machine or a demand, not {quoted(mode)}"
                )
            own, shared = self._demand(mode.get("demand")), self._demand(common["demand"])
            twice = [
                key
                for key in ("duration", "machine")
                if all(each.get(key) is not None for each in (mode, common))
            ]
            for what in (*twice, *(f"demand on {resource}" for resource in own if resource in shared)):
                raise InputError(f"the task has a {what} too")
            given = common | {key: value for key, value in mode.items() if value is not None}
            way = self._way(given["duration"], given["machine"], shared | own)
            if isinstance(way.duration, dict):
                raise InputError("a mode has at most one machine; list a mode for each")
            return way

    def _way(self, duration: object, machine: object, demand: dict[Resource, int]) -> Way:
        if isinstance(duration, Mapping):
            if machine is not None:
                raise InputError("the durations name the machines, so no other machine may stand beside them")
            return Way(None, self._choice(duration.items()), demand)
        if isinstance(machine, Mapping):
            raise InputError("a dict from machines to durations is given as the duration")
        if is_many(machine):
            return Way(None, self._choice((each, duration) for each in machine), demand)
        return Way(
            None if machine is None else self.machines.find(machine).name, self._duration(duration), demand
        )

    def _choice(self, pairs: Iterable[tuple[object, object]]) -> dict[Name, object]:
        durations: dict[Name, object] = {}
        for given, duration in pairs:
            if (machine := self.machines.find(given)).name in durations:
                raise InputError(f"the {machine} comes twice")
            durations[machine.name] = self._duration(duration)
        if not durations:
            raise InputError("the choice of machines is empty")
        return durations

    def _duration(self, duration: object) -> object:
        if self.values.time("duration", duration) is None:
            raise InputError("the duration is missing")
        return duration

    def _demand(self, given: object) -> dict[Resource, int]:
        if given is None:
            return {}
        if not isinstance(given, Mapping):
            raise InputError(f"a demand is a dict by resource, such as {{'crew': 2}}, not {quoted(given)}")
        demand = {
            self.resources.find(key): self.values.count("demand", amount) for key, amount in given.items()
        }
        if len(demand) < len(given):
            raise InputError("the demand names a resource twice")
        return demand

    def _shortfall(self, way: Way) -> str | None:
        for resource, amount in way.demand.items():
            if amount > (capacity := self.pools[resource].capacity):
                return f"it needs {amount} of {resource}, which has {capacity}"
        return None
