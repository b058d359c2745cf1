"""What a caller can choose about a solve."""

import math
import numbers
from collections.abc import Iterable, Mapping

import attrs

from bnb.own import PARTS, Own
from bnb.solver.cores import usable_cores
from instances.errors import InputError, quoted, with_article

SEARCHES = ("auto", "carlier", "chronological", "learning")

RULES = {
    "adjustment": "raise heads and tails from JPS or JPPS (edge finding)",
    "selection": "immediate selection: order the jobs that fit only one way round",
    "energy-precedence": "under a sum, start a job only once all that surely go before it can have ended",
    "time-tabling": "keep jobs clear of the times at which others surely fill the resource",
    "twins": "keep jobs of equal size in the order of their heads and tails",
    "shaving": "at Carlier's nodes, cut off the starts that the other rules refute; off unless forced on",
    "restarts": "in Carlier's search on a shop, begin again now and then, knowing what has failed",
    "probing": "raise the bound of a hard instance by searches that refute ever higher targets",
    "passes": "improve J-schedules by others from both ends in turn",
    "memory": "cut chronological states that a failed state dominates",
    "jpps": "the JPPS bound and adjustment at the nodes of the learning search",
    "dual-feasible": "bounds from dual feasible functions of the demands",
    "exclusive": "bounds from sets of tasks of which no two can overlap",
    "energetic": "energetic reasoning at the root; if forced on, also at Carlier's nodes",
    "patterns": "the linear bound over sets of jobs that fit together",
    "routes": "the linear bound over sequences that one of several machines can run",
    "counting": "the bound from the machines that must take the most jobs",
    "ends": "the bound from the idle time at both ends, where no job can fill both",
    "assignment": "the bound from the loads that a choice of machines allows",
    "johnson": "in a flow shop with one order of jobs, the bound from pairs of machines",
    "ticks": "for short tasks, keep the load on resources by the tick, in list schedules and time-tabling",
    "hold-back": "start further threads, and the methods for hard or large instances, only once needed",
    "packing": "the search that fills one machine at a time",
}
METHODS = {
    "foresight": "on one machine, the J-heuristic that waits for an urgent job",
    "gaps": "on one machine, the bound from the gaps between urgent jobs",
    "two-machines": "the polynomial rules for job shops with two machines",
    "carlier": "Carlier's search",
    "chronological": "the chronological search",
    "chronological-probing": "probing by the chronological search",
    "learning": "the learning search",
    "knapsacks": "the search over the choice of machines, with a knapsack for each",
    "two-ended": "the search that fixes a flow shop's one order of jobs from both ends",
    "iterated-greedy": "the local search over a flow shop's one order of jobs",
    "exchanges": "the local search that moves and swaps jobs on machines",
    "balancing": "the local search that splits the loads of machines anew",
    "lists": "the local search over list schedules",
    "evolution": "the genetic search over the schedules of a project",
    "dense": "random dense schedules of an open shop",
    "lookahead": "dispatching that looks ahead, in large shops",
    "windows": "tabu search in one window of time after another, in very large shops",
    "tabu": "tabu search in shops",
    "dispatching": "for sums and plants, dispatching by a rule of priority that is tuned to the instance",
    "annealing": "for sums, simulated annealing of the orders on a shop's machines, or of a plant's list",
    "neighbourhoods": "large neighbourhood search",
    "capacity-prices": "for sums, the bound from prices on the time of each resource",
    "mode-prices": "the linear bound over mixed modes, and the surrogate budgets that its prices give",
    "sequences": "for sums, the local search over the sequences of jobs on machines",
    "paths": "for sums, shortest paths over jobs and end times, with a price on each job",
}
"""They are switched as the rules are, but `ALL_RULES` leaves them on."""
ALL_RULES = "all"
"""Switches off every rule that is not forced on, but for hold-back, which prunes nothing."""


def rule_names(rules: Iterable[str], *others: str) -> set[str]:
    names = list(rules) if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]
    for name in names:
        if not isinstance(name, str) or name not in (*RULES, *METHODS, *others):
            known = f"the rules are {', '.join(RULES)}; the methods are {', '.join(METHODS)}"
            raise InputError(f"there is no rule {quoted(name)}; {known}")
    return {str(name) for name in names}


def rule_switches(with_rules: Iterable[str], without_rules: Iterable[str]) -> dict[str, bool]:
    """The rules forced on or off. A rule that is not named is left to each search."""
    on, off = rule_names(with_rules), rule_names(without_rules, ALL_RULES)
    for rule in sorted(on & off):
        raise InputError(f"the rule {rule!r} is switched both on and off")
    if ALL_RULES in off:
        off = (off | RULES.keys() - {"hold-back"}) - on - {ALL_RULES}
    return dict.fromkeys(on, True) | dict.fromkeys(off, False)


@attrs.frozen(kw_only=True)
class Settings:
    """Limits and choices for one solve. None means no limit, or all the cores that it may use."""

    time_limit: float | None = None
    leeway: float = attrs.field(default=0, eq=False)
    """Seconds beyond the time limit for which a solve goes on while it has no schedule."""
    node_limit: int | None = None
    work_limit: float = math.inf
    """Unlike a time limit, it ends a solve on one thread at the same point each time."""
    threads: int | None = None
    seed: int = 0
    search: str = "auto"
    rules: Mapping[str, bool] = attrs.field(factory=dict)
    tree_limit: int = 0
    """How many nodes of the search tree to record."""
    bound: Own | None = None
    rule: Own | None = None
    branching: Own | None = None
    order: Own | None = None
    """These four are the user's own, for the nodes of Carlier's search."""
    target: object = None
    """If given, the only question is whether a schedule of at most this value exists. In the user's units."""

    def __attrs_post_init__(self) -> None:
        if self.search not in SEARCHES:
            raise InputError(
                f"there is no search {quoted(self.search)}; the searches are {', '.join(SEARCHES)}"
            )
        seconds = self.time_limit
        if seconds is not None and not (isinstance(seconds, numbers.Real) and 0 <= seconds <= math.inf):
            raise InputError(f"the time limit must be 0 seconds or more, not {quoted(seconds)}")
        for name, count, least in (
            ("the node limit", self.node_limit, 0),
            ("the number of threads", self.threads, 1),
            ("the seed", self.seed, 0),
        ):
            is_unset = count is None and name != "the seed"
            if not (is_unset or (isinstance(count, numbers.Integral) and count >= least)):
                raise InputError(f"{name} must be a whole number from {least} up, not {quoted(count)}")

    @classmethod
    def of(
        cls,
        time_limit: float | None = None,
        node_limit: int | None = None,
        threads: int | None = None,
        seed: int = 0,
        search: str = "auto",
        with_rules: Iterable[str] = (),
        without_rules: Iterable[str] = (),
        target: object = None,
    ) -> "Settings":
        """From the keywords, or the flags, that every solve takes."""
        rules = rule_switches(with_rules, without_rules)
        return cls(
            time_limit=time_limit,
            node_limit=node_limit,
            threads=threads,
            seed=seed,
            search=search,
            rules=rules,
            target=target,
        )

    def with_own(self, parts: Mapping[str, Own]) -> "Settings":
        for part, own in parts.items():
            if self.search not in ("auto", "carlier"):
                raise InputError(
                    f"{with_article(part)} of your own serves the carlier search,"
                    f" not the {self.search} search"
                )
            if part == "bound":
                own.count_arguments()
            else:
                own.check_takes_node()
        return attrs.evolve(self, search="carlier", **parts) if parts else self  # type: ignore[arg-type]

    def without_own(self, *parts: str) -> "Settings":
        """Without these parts, or all."""
        return attrs.evolve(self, **dict.fromkeys(parts or PARTS))  # type: ignore[arg-type]

    @property
    def own(self) -> dict[str, Own]:
        parts = self.rule, self.bound, self.branching, self.order
        return {part: own for part, own in zip(PARTS, parts, strict=True) if own} if any(parts) else {}

    def switched(self, is_on: bool) -> tuple[str, ...]:
        return tuple(sorted(rule for rule, value in self.rules.items() if value == is_on))

    @property
    def finite_time_limit(self) -> float | None:
        return None if self.time_limit in (None, math.inf) else float(self.time_limit or 0)

    @property
    def flags(self) -> str:
        """What tells this configuration from others, as in "search=carlier without=selection". The seed is no
        part of it."""
        off, seconds = self.switched(False), self.finite_time_limit
        if (bare := RULES.keys() - {"hold-back"} - {*self.switched(True)}) <= {*off}:
            off = (ALL_RULES, *sorted({*off} - bare))
        given = [
            ("search", None if self.search == "auto" else self.search),
            *(("with", rule) for rule in self.switched(True)),
            *(("without", rule) for rule in off),
            *((part, own.label) for part, own in self.own.items()),
            ("target", self.target),
            ("time-limit", None if seconds is None else f"{seconds:g}"),
            ("node-limit", self.node_limit),
            ("threads", self.threads),
        ]
        return " ".join(f"{flag}={value}" for flag, value in given if value is not None)

    @property
    def thread_count(self) -> int:
        return self.threads or usable_cores()

    def uses(self, rule: str, by_default: bool = True) -> bool:
        return self.rules.get(rule, by_default)

    def uses_method(self, switch: str, search: str = "auto") -> bool:
        """Unless it is forced on, a method joins only "auto", and the `search` that it is part of."""
        return self.uses(switch, self.search in ("auto", search))


@attrs.frozen(kw_only=True)
class WatchedSettings(Settings):
    """Remembers which switches a solve found on. Switching off any other would change nothing."""

    in_play: set[str] = attrs.field(factory=set)

    def uses(self, rule: str, by_default: bool = True) -> bool:
        if is_used := super().uses(rule, by_default):
            self.in_play.add(rule)
        return is_used
