"""Checks a certificate that no schedule of a problem beats a bound, or that there is no schedule at all.

    python3 bnb_check.py PROBLEM CERTIFICATE

This file stands alone. It needs only Python 3.11, and counts in exact integers and fractions. PROBLEM is JSON
as `bnb.write` saves it, or a .jsp, .fjs, .osp, .rcp, .sm or .sch file. The exit status is 0 if the
certificate is valid, 1 if it is not, and 2 if a file cannot be read.

A certificate supposes a schedule that beats its bound, and narrows what that schedule can be until nothing is
left. Each step is checked by supposing the opposite, which one rule must then show to be impossible.

    1. The problem, and its readers
    2. What is known of the supposed schedule, and the rules
    3. The certificate
"""

import bisect
import functools
import itertools
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

FIRST_LINE = "bnb-certificate 1"
LARGEST_FILE, LONGEST_LINE = 2**32, 2**25
"""In bytes."""
MOST_WORK = 10_000_000
"""The steps that checking one line of weights may take. No other line takes more than a pass over its words,
or over the atoms of one nogood."""


class Unreadable(Exception):
    """The problem is damaged, or says something that this program doesn't know."""


class Invalid(Exception):
    """The certificate proves nothing."""


# 1. The problem, and its readers

Time = int | Fraction
Record = dict[str, Any]


@dataclass
class Task:
    """It runs once, without a break, from its release on. If it takes no time, it takes no resource."""

    durations: dict[int, Time]
    """By the number of each machine that it may take. Outside shops, the only key is 0."""
    demands: dict[str, int]
    release: Time
    deadline: Time | None
    tail: Time | None
    """A schedule's value is the largest end + tail. A due date d is the tail −d, and None doesn't count."""


class Link(NamedTuple):
    """The later task's start or end lies at least `lag` after the earlier task's start or end."""

    earlier: int
    from_end: bool
    later: int
    to_end: bool
    lag: Time


@dataclass
class Problem:
    objective: str
    tasks: list[Task] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    capacities: dict[str, int] = field(default_factory=dict)
    """Of the resources r1, r2, … and the open jobs j1, j2, …. Identical machines are the resource r1."""


PROBLEM_KEYS = [
    "version",
    "name",
    "problem",
    "minimize",
    "origin",
    "machines",
    "capacity",
    "resources",
    "may_fall_short",
    "open",
    "jobs",
    "operations",
    "tasks",
    "links",
]
TASK_KEYS = [
    "name",
    "release",
    "duration",
    "tail",
    "due",
    "deadline",
    "weight",
    "pauses",
    "demand",
    "predecessors",
]
OPERATION_KEYS = [
    "job",
    "step",
    "operation",
    "machine",
    "durations",
    "min_wait",
    "max_wait",
    "release",
    "duration",
    "tail",
    "due",
    "deadline",
    "weight",
    "pauses",
]


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Unreadable(complaint)


def known(record: Record, keys: Iterable[str]) -> Record:
    """Any other key might be a constraint, so it is refused unless it is false."""
    for key in sorted(record.keys() - keys):
        require(record[key] is False, f"this checker doesn't know the key {key!r}")
    return record


def time_of(value: Any, origin: Any = None) -> Any:
    """A number as it is, and a date or a clock time in seconds from the origin."""
    if not isinstance(value, str):
        require(value is None or type(value) in (int, Fraction), f"{value!r} is no time")
        return value
    if clock := re.fullmatch(r"(-?)(\d+):(\d\d):(\d\d(?:\.\d+)?)", value):
        seconds = int(clock[2]) * 3600 + int(clock[3]) * 60 + Fraction(clock[4])
        return (-seconds if clock[1] else seconds) - (time_of(origin) or 0)
    since = datetime.fromisoformat(value) - datetime.fromisoformat(origin)
    return Fraction(since // timedelta(microseconds=1), 10**6)


def decimal_in(text: str) -> Fraction:
    """JSON has no thirds, so bnb writes one with 15 decimals or more. Its denominator divides 86,486,400."""
    number = Fraction(text)
    simple = Fraction(round(number * 86_486_400), 86_486_400)
    is_long = len(text.partition(".")[2]) >= 15 and simple * 10**18 % 1
    return simple if is_long and abs(simple - number) * 10**15 < 1 else number


def problem_in(document: Record) -> Problem:
    origin = known(document, PROBLEM_KEYS).get("origin")
    (noun,) = {"jobs", "tasks", "operations"} & document.keys()
    records = [known(each, OPERATION_KEYS if noun == "operations" else TASK_KEYS) for each in document[noun]]
    has_due_dates = any(each.get("due") is not None for each in records)
    problem = Problem(document.get("minimize", "max-lateness" if has_due_dates else "makespan"))
    require(problem.objective in ("makespan", "max-lateness"), f"the objective is {problem.objective}")
    for record in records:
        release, due, deadline = (time_of(record.get(key), origin) for key in ("release", "due", "deadline"))
        tail = time_of(record.get("tail", 0)) if problem.objective == "makespan" else due and -due
        problem.tasks.append(Task({0: time_of(record.get("duration"))}, {}, release or 0, deadline, tail))
    machines = document.get("machines", 1)
    for each in machines if isinstance(machines, list) else ():
        known(each if isinstance(each, dict) else {}, ["name"])
    (add_shop if noun == "operations" else add_resources)(problem, document, records)
    amounts = [each for task in problem.tasks for each in (*task.durations.values(), *task.demands.values())]
    require(min([*amounts, *problem.capacities.values()]) >= 0, "a duration or an amount is negative")
    return problem


def add_resources(problem: Problem, document: Record, records: list[Record]) -> None:
    """For a project, or for jobs on one resource."""
    kinds = {"machines", "capacity", "resources"} & document.keys()
    require(len(kinds) <= 1, "give one of machines, capacity and resources")
    count = document.get("capacity", document.get("machines", 1))
    lone = [{"name": "", "capacity": len(count) if isinstance(count, list) else count}]
    resources = document.get("resources", lone if kinds or "jobs" in document else [])
    number = {known(each, ["name", "capacity"])["name"]: f"r{k}" for k, each in enumerate(resources, 1)}
    problem.capacities = {number[each["name"]]: each["capacity"] for each in resources}
    for task, record in zip(problem.tasks, records, strict=True):
        require("demand" not in record or kinds - {"machines"}, "a demand needs a capacity")
        demand = record.get("demand", {} if "resources" in document else [1] * len(number))
        if not isinstance(demand, dict):
            demand = dict(zip(number, demand if isinstance(demand, list) else [demand], strict=True))
        task.demands = {number[name]: amount for name, amount in demand.items() if amount}
    names = [str(record.get("name", position)) for position, record in enumerate(records, 1)]
    links = [
        {"from": earlier, "to": name}
        for name, record in zip(names, records, strict=True)
        for earlier in record.get("predecessors", ())
    ] + document.get("links", [])
    position = {name: task for task, name in enumerate(names)}
    require(len(position) == len(names) or not links, "two tasks have one name")
    for link in links:
        add_link(problem, position[str(link["from"])], position[str(link["to"])], link)


def add_shop(problem: Problem, document: Record, records: list[Record]) -> None:
    """Machines are numbered by their tasks and durations, and jobs by their tasks, so no name matters."""
    require(not {"capacity", "resources"} & document.keys(), "this checker knows no resources in a shop")
    uses: dict[str, list[tuple[int, Time]]] = {}
    jobs: dict[str, list[int]] = {}
    for task, record in enumerate(records):
        for machine, time in (record.get("durations") or {record["machine"]: record["duration"]}).items():
            uses.setdefault(str(machine), []).append((task, time_of(time)))
        jobs.setdefault(str(record["job"]), []).append(task)
        problem.tasks[task].durations = {}
    for number, modes in enumerate(sorted(uses.values()), 1):
        for task, time in modes:
            problem.tasks[task].durations[number] = time
    for number, route in enumerate(jobs.values(), 1):
        route.sort(key=lambda task: int(records[task].get("step", 0)))
        if document.get("open") or document.get("problem") == "open-shop":
            problem.capacities[f"j{number}"] = 1
            for task in route:
                problem.tasks[task].demands = {f"j{number}": 1}
            continue
        for earlier, later in itertools.pairwise(route):
            least, most = records[later].get("min_wait", 0), records[later].get("max_wait")
            add_link(problem, earlier, later, {"min": least, "max": most})
    for link in document.get("links", ()):
        earlier, later = (jobs[str(link[end]["job"])][link[end]["step"] - 1] for end in ("from", "to"))
        add_link(problem, earlier, later, link)


def add_link(problem: Problem, first: int, second: int, link: Record) -> None:
    kind = known(link, ["from", "to", "type", "min", "max"]).get("type", "FS")
    require(kind in ("FS", "SS", "FF", "SF"), f"there is no link of type {kind!r}")
    problem.links.append(Link(first, kind[0] == "F", second, kind[1] == "F", time_of(link.get("min", 0))))
    if link.get("max") is not None:
        problem.links.append(Link(second, kind[1] == "F", first, kind[0] == "F", -time_of(link["max"])))


def rows_in(text: str) -> list[list[int]]:
    """The whole numbers of each line that has any. A number with decimals, as in an .fjs file, is left
    out."""
    lines = (re.sub(r"#.*|[][]|\d+\.\d+", " ", line).split() for line in text.splitlines())
    return [[int(word) for word in words] for words in lines if words]


def shop_document(text: str, route_in: Callable[[list[int]], Iterator[dict[int, int]]]) -> Record:
    """From a row of sizes, and a row for each job."""
    (jobs, *_), *rows = rows_in(text)
    require(len(rows) == jobs, f"expected a row for each of {jobs} jobs")
    routes = enumerate(map(route_in, rows))
    return {"operations": [{"job": job, "durations": each} for job, route in routes for each in route]}


def job_shop_route(row: list[int]) -> Iterator[dict[int, int]]:
    return ({machine: time} for machine, time in zip(row[::2], row[1::2], strict=True))


def open_shop_route(row: list[int]) -> Iterator[dict[int, int]]:
    return ({machine: time} for machine, time in enumerate(row))


def flexible_route(row: list[int]) -> Iterator[dict[int, int]]:
    numbers = iter(row)
    for _ in range(next(numbers)):
        yield {next(numbers): next(numbers) for _ in range(next(numbers))}
    require(next(numbers, None) is None, "a job has too many numbers")


def project_document(capacities: list[int], tasks: list[list[int]], links: list[Record]) -> Record:
    """Each task is its duration, and then its demands."""
    resources = [{"name": name, "capacity": capacity} for name, capacity in enumerate(capacities)]
    records = [{"duration": duration, "demand": demand} for duration, *demand in tasks]
    return {"resources": resources, "tasks": records, "links": links}


def patterson_document(text: str) -> Record:
    numbers = itertools.chain(*rows_in(text))
    count, resources = next(numbers), next(numbers)
    capacities, tasks, links = [next(numbers) for _ in range(resources)], [], []
    for task in range(1, count + 1):
        tasks.append([next(numbers) for _ in range(1 + resources)])
        links += [{"from": task, "to": next(numbers)} for _ in range(next(numbers))]
    require(next(numbers, None) is None, "there are too many numbers")
    return project_document(capacities, tasks, links)


def psplib_document(text: str) -> Record:
    require(not re.search(r":\s*[1-9]\d*\s+[ND]\b", text), "some resources are not renewable")
    project, *rows, capacities = rows_in("\n".join(re.findall(r"(?m)^[\d \t]+\r?$", text)))
    arcs, tasks = rows[: len(rows) // 2], rows[len(rows) // 2 :]
    require([row[:2] for row in rows] == [[k + 1, 1] for k in range(len(arcs))] * 2, "expected one mode each")
    links = [{"from": row[0], "to": later} for row in arcs for later in row[3:]]
    document = project_document(capacities, [row[2:] for row in tasks], links)
    return document | {"tasks": [each | {"release": project[2]} for each in document["tasks"]]}


def progen_document(text: str) -> Record:
    (count, _, *others), *rows, capacities = rows_in(text)
    is_plain = not any(others) and [row[:2] for row in rows] == [[k, 1] for k in range(count + 2)] * 2
    require(is_plain, "expected one mode for each task, and only renewable resources")
    links = [
        {"from": task + 1, "to": later + 1, "type": "SS", "min": lag}
        for task, _, size, *rest in rows[: count + 2]
        for later, lag in zip(rest[:size], rest[size:], strict=True)
    ]
    return project_document(capacities, [row[2:] for row in rows[count + 2 :]], links)


READERS: dict[str, Callable[[str], Record]] = {
    ".json": lambda text: json.loads(text, parse_float=decimal_in),
    ".jsp": lambda text: shop_document(text, job_shop_route),
    ".fjs": lambda text: shop_document(text, flexible_route),
    ".osp": lambda text: shop_document(text, open_shop_route) | {"open": True},
    ".rcp": patterson_document,
    ".sm": psplib_document,
    ".sch": progen_document,
}


def read_problem(text: str, suffix: str) -> Problem:
    require(suffix in READERS, f"expected one of {', '.join(READERS)}; bnb.write saves any problem as JSON")
    try:
        return problem_in(READERS[suffix](text))
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration, RuntimeError) as error:
        raise Unreadable(f"not in the layout that this checker reads ({error!r})") from None


# 2. What is known of the supposed schedule, and the rules

Value = Any
"""An integer, or a set of machines."""


class Atom(NamedTuple):
    """A claim that `most[key] <= value`. Its negation is that `most[opposite] <= rest`."""

    key: int
    value: Value
    opposite: int
    rest: Value


class Point(NamedTuple):
    """A task's start or end. It is `offset` + a variable x, where x <= most[key] and −x <= most[key + 1]."""

    task: int
    key: int
    offset: int


class Schedule:
    """What is known of a schedule whose value is under `bound`, or of any schedule if that is None.

    If there is one, keep its machines, and each order of two tasks that don't overlap, and start all tasks as
    early as that, the releases and the links allow. Tasks that then run together did so before, pairwise and
    so all at once, and none ends later. So this is such a schedule too. Each of its times is a longest path,
    and hence a multiple of any `unit` that divides all releases, durations and lags, and within the horizon.
    """

    def __init__(self, problem: Problem, unit: Fraction, bound: Fraction | None) -> None:
        def units(time: Time) -> int:
            whole, rest = divmod(time * unit.denominator, unit.numerator)
            if rest:
                raise Invalid(f"the unit {unit} doesn't divide the time {time}")
            return whole

        tasks, longest_lag = problem.tasks, [0] * len(problem.tasks)
        self.durations = [{key: units(time) for key, time in each.durations.items()} for each in tasks]
        for link in problem.links:
            longest_lag[link.earlier] = max(longest_lag[link.earlier], units(link.lag))
        horizon = max(units(each.release) for each in tasks) + sum(longest_lag)
        horizon += sum(max(each.values()) for each in self.durations)

        self.most: list[Value] = [frozenset(each) for each in self.durations]
        """First the machines that each task may still take, and then the bounds of the variables."""
        self.never = self.variable(0, 0)
        self.start: list[Point] = []
        self.end: list[Point] = []
        self.is_impossible = False
        for number, task in enumerate(tasks):
            first, last, durations = units(task.release), horizon, self.durations[number].values()
            if task.deadline is not None:
                last = min(last, task.deadline // unit)
            if task.tail is not None and bound is not None:
                last = min(last, -((task.tail - bound) // unit) - 1)
            least = min(durations)
            self.start.append(Point(number, key := self.variable(first, last - least), 0))
            key = key if least == max(durations) else self.variable(first, last - least)
            self.end.append(Point(number, key, least))
            self.is_impossible |= first + least > last

        self.lags: dict[tuple[int, int], int] = {}
        """For the keys of two variables, by how much the second is at least the greater."""
        self.successors: list[list[int]] = [[] for _ in tasks]
        for link in problem.links:
            earlier = (self.end if link.from_end else self.start)[link.earlier]
            later = (self.end if link.to_end else self.start)[link.later]
            pair, lag = (earlier.key, later.key), earlier.offset + units(link.lag) - later.offset
            self.lags[pair] = max(lag, self.lags.get(pair, lag))
            if pair == (self.end[link.earlier].key, self.start[link.later].key) and (
                lag >= self.end[link.earlier].offset
            ):
                self.successors[link.earlier].append(link.later)

        self.capacities, self.demands = dict(problem.capacities), [dict(each.demands) for each in tasks]
        self.stated = list(problem.capacities)
        self.machines = {f"m{machine}": machine for each in self.durations for machine in each if machine}
        self.capacities |= dict.fromkeys(self.machines, 1)
        self.flags: dict[tuple[str, int, int], int] = {}
        self.trail: list[tuple[int, Value]] = []

    def variable(self, least: int, most: int) -> int:
        self.most += [0] * (len(self.most) % 2) + [most, -least]
        return len(self.most) - 2

    def flag(self, kind: str, one: int, other: int) -> int:
        """The key of a variable that is 1 or 0. For "<", it says that the lower of two tasks starts no later
        than the higher. For "|", it says that both take time, and that they don't overlap."""
        if (name := (kind, min(one, other), max(one, other))) not in self.flags:
            self.flags[name] = self.variable(0, 1)
        return self.flags[name]

    def assume(self, key: int, value: Value) -> bool:
        """Narrow what is known. True if nothing is left."""
        most, old = self.most, self.most[key]
        self.trail.append((key, old))
        if key < len(self.durations):
            most[key] = old & value
            return not most[key]
        most[key] = min(old, value)
        return bool(most[key] + most[key ^ 1] < 0)

    def undo(self, size: int) -> None:
        while len(self.trail) > size:
            key, self.most[key] = self.trail.pop()

    def earliest(self, point: Point) -> int:
        return point.offset - self.most[point.key + 1]

    def latest(self, point: Point) -> int:
        return point.offset + self.most[point.key]

    def shortest(self, task: int) -> int:
        if self.start[task].key == self.end[task].key:
            return self.end[task].offset
        return min((self.durations[task][machine] for machine in self.most[task]), default=0)

    def longest(self, task: int) -> int:
        return max((self.durations[task][machine] for machine in self.most[task]), default=0)

    def demand(self, task: int, resource: str) -> int:
        """What a task surely takes of a resource."""
        if resource in self.machines:
            return int(self.most[task] == {self.machines[resource]})
        return self.demands[task].get(resource, 0)

    def clash(self, one: int, other: int) -> bool:
        """Whether two tasks surely take time, and cannot run together."""
        if one == other or not (self.shortest(one) and self.shortest(other)):
            return False
        machines, demands = self.most[one], self.demands[other]
        return (len(machines) == 1 and 0 not in machines and machines == self.most[other]) or any(
            amount + demands.get(resource, 0) > self.capacities[resource]
            for resource, amount in self.demands[one].items()
        )

    def gap(self, earlier: Point, later: Point) -> int | None:
        """By how much the later point's variable is at least the greater: by a link, a duration or an
        order."""
        one, other = earlier.task, later.task
        gaps = [self.lags[earlier.key, later.key]] if (earlier.key, later.key) in self.lags else []
        start, end = self.start[other], self.end[one]
        if one == other and earlier.key != later.key:
            gaps.append(self.shortest(one) - end.offset if later == end else end.offset - self.longest(one))
        elif one != other and (earlier.key, later.key) == (end.key, start.key):
            is_sooner = self.most[self.flag("<", one, other) + (one < other)] < (one > other)
            if is_sooner and (self.clash(one, other) or self.most[self.flag("|", one, other) + 1] < 0):
                gaps.append(end.offset)
        return max(gaps, default=None)

    # The rules. Each says whether what is known is impossible, for its own reason.

    def breaks_path(self, points: list[Point]) -> bool:
        """The gaps from point to point push the last past its latest time, or some point past itself."""
        time = -self.most[points[0].key + 1]
        reached = {points[0].key: time}
        for earlier, later in itertools.pairwise(points):
            if (gap := self.gap(earlier, later)) is None:
                return False
            time += gap
            if time > reached.setdefault(later.key, time):
                return True
        return bool(time > self.most[points[-1].key])

    def breaks_load(self, resource: str, begin: int, end: int, tasks: set[int]) -> bool:
        """Between two times, the tasks must do more work than the resource can. Or one of them must run at
        some time in between, and those that run throughout leave it no room."""
        room = capacity = self.capacities[resource]
        work = largest = 0
        for task in tasks:
            first, last, duration = self.start[task], self.end[task], self.shortest(task)
            ends_from = max(self.earliest(last), self.earliest(first) + duration)
            starts_by = min(self.latest(first), self.latest(last) - duration)
            if (inside := min(duration, end - begin, ends_from - begin, end - starts_by)) > 0:
                demand = self.demand(task, resource)
                work += demand * inside
                room, largest = (
                    (room - demand, largest) if inside == end - begin else (room, max(largest, demand))
                )
        return begin < end and (work > capacity * (end - begin) or largest > room)

    def breaks_clash(self, one: int, other: int) -> bool:
        """Two tasks are supposed to overlap or to take no time, but they clash."""
        return self.clash(one, other) and self.most[self.flag("|", one, other)] < 1

    # Resources that the problem's own imply.

    def add_resource(self, name: str, capacity: int, demands: dict[int, int]) -> None:
        if name in self.capacities:
            raise Invalid(f"there is a resource {name} already")
        self.capacities[name] = capacity
        for task, demand in demands.items():
            self.demands[task][name] = demand

    def add_group(self, name: str, machines: set[int], tasks: set[int]) -> None:
        """Of tasks that can take only these machines, no more run together than there are machines."""
        if not all(self.durations[task].keys() <= machines for task in tasks):
            raise Invalid("a task may take a machine outside the group")
        self.add_resource(name, len(machines), dict.fromkeys(tasks, 1))

    def add_weights(self, name: str, capacity: int, weights: dict[int, int]) -> None:
        if min([capacity, *weights.values()]) < 0 or self.can_outweigh(capacity, weights):
            raise Invalid(f"tasks that can run together may weigh more than {capacity}")
        self.add_resource(name, capacity, weights)

    def can_outweigh(self, limit: int, weights: dict[int, int]) -> bool:
        """Whether some tasks fit on all resources together, have no path of links between them that keeps
        them apart, and weigh more than the limit. It is a search that a knapsack on each resource prunes."""
        tasks, steps = sorted(weights, key=weights.__getitem__), itertools.count()

        def spend() -> None:
            if next(steps) > MOST_WORK:
                raise Invalid(f"these weights take more than {MOST_WORK:,} steps to check")

        @functools.cache
        def followers(task: int) -> set[int]:
            found, stack = set[int](), [task]
            while stack:
                spend()
                stack += (new := set(self.successors[stack.pop()]) - found)
                found |= new
            return found

        def knapsacks(resource: str) -> Iterator[list[tuple[int, int]]]:
            """For no task, for the first, and so on: pairs (demand, weight) of sets that no other beats."""
            front = [(0, 0)]
            yield front
            for task in tasks:
                demand, weight = self.demand(task, resource), weights[task]
                pairs, front = sorted(front + [(a + demand, b + weight) for a, b in front]), []
                for pair in pairs:
                    spend()
                    is_needed = not front or front[-1][1] < min(pair[1], limit + 1)
                    front += [pair] * (is_needed and pair[0] <= self.capacities[resource])
                yield front

        tables = [list(knapsacks(resource)) for resource in self.stated]
        stack = [(len(tasks), 0, [self.capacities[resource] for resource in self.stated], list[int]())]
        while stack:
            spend()
            count, weight, rooms, chosen = stack.pop()
            if weight > limit:
                return True
            fronts = zip((table[count] for table in tables), rooms, strict=True)
            gains = (front[bisect.bisect(front, (room + 1,)) - 1][1] for front, room in fronts)
            if count and all(weight + gain > limit for gain in gains):
                task = tasks[count - 1]
                stack.append((count - 1, weight, rooms, chosen))
                left = [room - self.demand(task, each) for room, each in zip(rooms, self.stated, strict=True)]
                is_apart = any(task in followers(each) or each in followers(task) for each in chosen)
                if min(left, default=0) >= 0 and not is_apart:
                    stack.append((count - 1, weight + weights[task], left, [*chosen, task]))
        return False


# 3. The certificate


class Proof:
    """Takes the steps of a certificate, each as a list of words."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.is_impossible = schedule, schedule.is_impossible
        self.task = {str(task + 1): task for task in range(len(schedule.start))}
        self.atom, self.point = functools.cache(self.atom_in), functools.cache(self.point_in)
        self.nogoods: dict[str, list[Atom]] = {}
        self.blocks: list[tuple[int, bool, str | None, list[Atom]]] = []
        """For each that is open: how to return to what was known before it, any name, and its atoms."""
        self.has_ended = False

    def point_in(self, word: str) -> Point:
        return {"s": self.schedule.start, "e": self.schedule.end}[word[:1]][self.task[word[1:]]]

    def atom_in(self, word: str) -> Atom:
        schedule, (left, sign, right) = self.schedule, re.split(r"([<>]=|[<|&@]|^false$)", word)
        if sign == "@":
            task, machines = self.task[left], frozenset(map(int, right.split(",")))
            return Atom(task, machines, task, frozenset(schedule.durations[task]) - machines)
        if sign in ("<=", ">="):
            _, key, offset = self.point(left)
            key, value = (key, int(right) - offset) if sign == "<=" else (key + 1, offset - int(right))
        elif sign == "false":
            key, value = schedule.never, -1
        else:
            one, other = self.task[left], self.task[right]
            key = schedule.flag("<" if sign == "<" else "|", one, other)
            key, value = (key + 1, -1) if sign == "|" or (sign == "<" and one < other) else (key, 0)
        return Atom(key, value, key ^ 1, -value - 1)

    def take(self, words: list[str]) -> None:
        schedule = self.schedule
        match words:
            case ["nogood", name, *atoms] if not self.blocks and name not in self.nogoods:
                self.open(name, atoms)
            case ["suppose", atom]:
                self.open(None, [atom])
            case ["end"]:
                self.close()
            case ["group", name, machines, *tasks]:
                numbers = {schedule.machines[each] for each in machines.split(",")}
                schedule.add_group(name, numbers, {self.task[each] for each in tasks})
            case ["weights", name, capacity, *weights]:
                pairs = (each.split("=") for each in weights)
                schedule.add_weights(name, int(capacity), {self.task[a]: int(b) for a, b in pairs})
            case [word, *reason]:
                key, value, opposite, rest = self.atom(word)
                size = len(schedule.trail)
                follows = schedule.assume(opposite, rest) | self.is_broken(reason) | self.is_impossible
                schedule.undo(size)
                if not follows:
                    raise Invalid(f"{word} doesn't follow")
                self.is_impossible |= schedule.assume(key, value)

    def is_broken(self, reason: list[str]) -> bool:
        schedule = self.schedule
        match reason:
            case ["path", *points]:
                return schedule.breaks_path([self.point(each) for each in points])
            case ["by", name]:
                most = schedule.most
                return all(most[atom.key] <= atom.value for atom in self.nogoods[name])
            case ["load", resource, begin, end, *tasks]:
                return schedule.breaks_load(resource, int(begin), int(end), {self.task[t] for t in tasks})
            case ["clash", one, other]:
                return schedule.breaks_clash(self.task[one], self.task[other])
            case []:
                return False
        raise Invalid("there is no such rule")

    def open(self, name: str | None, words: list[str]) -> None:
        atoms = [self.atom(word) for word in words]
        self.blocks.append((len(self.schedule.trail), self.is_impossible, name, atoms))
        for atom in atoms:
            self.is_impossible |= self.schedule.assume(atom.key, atom.value)

    def close(self) -> None:
        """What the block supposed is impossible. The whole certificate is the outermost block."""
        if not self.is_impossible:
            raise Invalid("there is no contradiction yet")
        if not self.blocks:
            self.has_ended = True
            return
        size, self.is_impossible, name, atoms = self.blocks.pop()
        self.schedule.undo(size)
        if name is None:
            self.is_impossible |= self.schedule.assume(atoms[0].opposite, atoms[0].rest)
        else:
            self.nogoods[name] = atoms


def check(problem: Problem, path: str | os.PathLike[str]) -> Fraction | None:
    """The bound that a certificate proves, or None if it proves that there is no schedule. Raises Invalid."""
    if os.path.getsize(path) > LARGEST_FILE:
        raise Invalid(f"the file has more than {LARGEST_FILE:,} bytes")
    number, line = 1, b""
    with open(path, "rb") as file:
        try:
            head = " ".join(b"".join(file.readline(200) for _ in range(3)).decode("ascii").split())
            time = r"-?\d+(?:/[1-9]\d*)?"
            claim = re.fullmatch(rf"{FIRST_LINE} (?:infeasible|(\S+) >= ({time})) unit ({time})", head)
            if not claim or Fraction(claim[3]) <= 0:
                raise Invalid(f"expected {FIRST_LINE!r}, a claim and a unit, on a line each")
            if claim[1] not in (None, problem.objective):
                raise Invalid(f"it bounds {claim[1]}, but the objective is {problem.objective}")
            bound = Fraction(claim[2]) if claim[2] else None
            proof, number = Proof(Schedule(problem, Fraction(claim[3]), bound)), 3
            while line := file.readline(LONGEST_LINE + 1):
                number += 1
                if len(line) > LONGEST_LINE:
                    raise Invalid(f"the line has more than {LONGEST_LINE:,} bytes")
                if words := line.decode("ascii").partition("#")[0].split():
                    if proof.has_ended:
                        raise Invalid("the certificate has ended already")
                    proof.take(words)
            if not proof.has_ended:
                raise Invalid("the file is cut short")
        except (Invalid, ValueError, LookupError) as error:
            cause = f"{error} is unknown" if isinstance(error, KeyError) else "cannot be read"
            step = f" {ascii(line.strip()[:80])[1:]}" * bool(line)
            raise Invalid(f"line {number}{step}: {error if isinstance(error, Invalid) else cause}") from None
    return bound


def main(arguments: list[str]) -> int:
    if len(arguments) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    try:
        with open(arguments[0], encoding="utf-8-sig") as file:
            problem = read_problem(file.read(), os.path.splitext(arguments[0])[1].lower())
        bound = check(problem, arguments[1])
    except Invalid as fault:
        print(f"invalid: {fault}")
        return 1
    except (Unreadable, UnicodeError, OSError) as error:
        print(error if isinstance(error, OSError) else f"{arguments[0]}: {error}", file=sys.stderr)
        return 2
    print("valid: infeasible" if bound is None else f"valid: {problem.objective} >= {bound}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
