"""Usage: python3 bnb_check.py PROBLEM CERTIFICATE

Checks a certificate that no schedule beats a bound, or that there is none. It needs only Python 3.11. PROBLEM
is JSON as `bnb.write` saves it, or a .jsp, .fjs, .osp, .rcp, .sm or .sch file. The exit status is 0 if the
certificate is valid, 1 if it is not, and 2 if a file cannot be read.

A certificate supposes a schedule that beats its bound, and narrows what that can be until nothing is left.
Each step is checked by supposing its opposite, which one rule must then show to be impossible."""

import functools
import json
import os
import re
import sys
from bisect import bisect
from collections.abc import Callable
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any, NamedTuple

FIRST_LINE = "bnb-certificate 1"
LARGEST_FILE, LONGEST_LINE = 2**32, 2**25  # In bytes.
MOST_WORK = 10_000_000  # Steps for all weights together. Other lines take a pass over themselves or a nogood.


class Unreadable(Exception):
    """The problem is damaged, or says something that this program doesn't know."""


class Invalid(Exception):
    """The certificate proves nothing."""


def require(condition: object, complaint: str, error: type[Exception] = Unreadable) -> None:
    if not condition:
        raise error(complaint)


# 1. The problem

Time = int | Fraction
Record = dict[str, Any]
PROBLEM_KEYS = "version name problem minimize origin machines may_fall_short links "
TIME_KEYS = "release duration tail due deadline weight pauses "
TASK_KEYS = TIME_KEYS + "name demand predecessors"
OPERATION_KEYS = TIME_KEYS + "job step operation machine durations min_wait max_wait"


class Task(NamedTuple):
    """It runs once, without a break. If it takes no time, it takes no resource."""

    release: Time
    deadline: Time | None
    tail: Time | None  # A schedule's value is the largest end + tail. A due date d is the tail −d.
    durations: dict[int, Time]  # By each machine that it may take. Outside shops, the only key is 0.
    demands: dict[str, int]


class Problem:
    """From a JSON document. Tasks count from 0 here, and from 1 in a certificate."""

    def __init__(self, document: Record) -> None:
        is_shop, origin = "operations" in document, document.get("origin")
        noun = "operations" if is_shop else "tasks" if "tasks" in document else "jobs"
        known(document, PROBLEM_KEYS + noun + (" open no_idle" if is_shop else " capacity resources"))
        records = [known(each, OPERATION_KEYS if is_shop else TASK_KEYS) for each in document[noun]]
        has_due_dates = any(each.get("due") is not None for each in records)
        self.objective = document.get("minimize", "max-lateness" if has_due_dates else "makespan")
        require(self.objective in ("makespan", "max-lateness"), f"the objective is {self.objective}")
        self.tasks, self.capacities = (
            list[Task](),
            dict[str, int](),
        )  # Of resources r1, … and open jobs j1, ….
        # The second task's start or finish, S or F, lies at least a lag after the first task's.
        self.links: list[tuple[int, int, str, Time]] = []
        for each in records:
            release, due, deadline = (time_of(each.get(k), origin) for k in ("release", "due", "deadline"))
            tail = time_of(each.get("tail", 0)) if self.objective == "makespan" else due and -due
            self.tasks.append(Task(release or 0, deadline, tail, {}, {}))
        listed = document["machines"] if isinstance(document.get("machines"), list) else []
        self.listed = {str(known(each, "name")["name"] if type(each) is dict else each) for each in listed}
        (self.add_shop if is_shop else self.add_resources)(document, records)
        amounts = chain(*(chain(each.durations.values(), each.demands.values()) for each in self.tasks))
        require(records and min([*amounts, *self.capacities.values()]) >= 0, "no task, or a negative amount")

    def add_resources(self, document: Record, records: list[Record]) -> None:
        """Of a project, or of jobs on one resource. Identical machines are the resource r1."""
        kinds = len({"machines", "capacity", "resources"} & {*document})
        needs_one = {"tasks", "links", "predecessors", "demand"} & {*chain(document, *records)}
        require(kinds == 1 or not (kinds or needs_one), "give one of machines, capacity and resources")
        count = document.get("capacity", document.get("machines", 1))
        lone = [{"name": "", "capacity": len(count) if isinstance(count, list) else count}]
        resources = [known(each, "name capacity") for each in document.get("resources", lone)]
        number = index_of([each["name"] for each in resources])
        self.capacities = {f"r{k}": each["capacity"] for k, each in enumerate(resources, 1)}
        for task, record in zip(self.tasks, records, strict=True):
            demand = record.get("demand", {} if "resources" in document else 1)
            if not isinstance(demand, dict):
                demand = dict(zip(number, demand if isinstance(demand, list) else [demand], strict=True))
            task.demands.update({f"r{number[name] + 1}": amount for name, amount in demand.items() if amount})
            task.durations[0] = time_of(record["duration"])
        names, links = [each.get("name", k) for k, each in enumerate(records, 1)], document.get("links", [])
        for name, record in zip(names, records, strict=True):
            require(isinstance(record.get("predecessors", []), list), "predecessors are a list")
            links += [{"from": earlier, "to": name} for earlier in record.get("predecessors", [])]
        position = index_of(names) if links else {}
        for link in links:
            self.add_link(position[str(link["from"])], position[str(link["to"])], link)

    def add_shop(self, document: Record, records: list[Record]) -> None:
        """Machines are numbered by their tasks and durations, and jobs by their tasks, so no name matters."""
        require(not document.get("no_idle"), "this checker doesn't know machines that may not idle")
        uses, jobs = dict[str, list[tuple[int, Time]]](), dict[str, dict[int, int]]()
        for task, record in enumerate(records):
            for machine, time in (record.get("durations") or {record["machine"]: record["duration"]}).items():
                require(str(machine).isalnum() or str(machine) in self.listed, f"{machine!r} is unlisted")
                uses.setdefault(str(machine), []).append((task, time_of(time)))
            steps = jobs.setdefault(str(record["job"]), {})
            step = int(record["step"] if record.keys() & {"step", "operation"} else len(steps) + 1)
            require(steps.setdefault(step, task) == task, "a job has one step twice")
        for number, modes in enumerate(sorted(uses.values()), 1):
            for task, time in modes:
                self.tasks[task].durations[number] = time
        for number, steps in enumerate(jobs.values(), 1):
            if document.get("open") or document.get("problem") == "open-shop":
                self.capacities[f"j{number}"] = 1
                for task in steps.values():
                    self.tasks[task].demands[f"j{number}"] = 1
            else:
                for first, second in pairwise(steps[step] for step in sorted(steps)):
                    waits = {key: records[second].get(f"{key}_wait") for key in ("min", "max")}
                    self.add_link(first, second, waits)
        for link in document.get("links", ()):
            first, second = (jobs[str(link[end]["job"])][link[end]["step"]] for end in ("from", "to"))
            self.add_link(first, second, link)

    def add_link(self, first: int, second: int, link: Record) -> None:
        kind = known(link, "from to type min max").get("type", "FS")
        require(kind in ("FS", "SS", "FF", "SF"), f"there is no link of type {kind!r}")
        self.links.append((first, second, kind, time_of(link.get("min") or 0)))
        if link.get("max") is not None:
            self.links.append((second, first, kind[::-1], -time_of(link["max"])))


def known(record: Record, keys: str) -> Record:
    """Any other key might be a constraint."""
    for key in record.keys() - keys.split():
        raise Unreadable(f"this checker doesn't know the key {key!r}")
    return {key: value for key, value in record.items() if value is not None}


def index_of(names: list[Any]) -> dict[str, int]:
    require(len({*map(str, names)}) == len(names), "two tasks or two resources have one name")
    return {str(name): position for position, name in enumerate(names)}


def time_of(value: Any, origin: Any = None) -> Any:
    """A number or None as it is, and a date or a clock time in seconds from the origin."""
    if value is None or type(value) in (int, Fraction):
        return value
    if clock := re.fullmatch(r"(-?)(\d+):(\d\d):(\d\d(?:\.\d+)?)", value):
        seconds = int(clock[2]) * 3600 + int(clock[3]) * 60 + Fraction(clock[4])
        return (-seconds if clock[1] else seconds) - (time_of(origin) or 0)
    since = datetime.fromisoformat(value) - datetime.fromisoformat(origin)
    return Fraction(since // timedelta(microseconds=1), 10**6)


def decimal_in(text: str) -> Fraction:
    """JSON has no thirds. So 10 decimals or more, that are a simple fraction to 15 digits, stand for that."""
    number, decimals = Fraction(text), len(text.partition(".")[2])
    error = Fraction(1, 10 ** max(10, 15 - len(str(int(abs(number))).lstrip("0"))))
    simple = (Fraction(round(number * parts), parts) for parts in (604_800, 8_580) if decimals >= 10)
    return next((each for each in simple if abs(each - number) < error and each * 10**18 % 1), number)


def rows_in(text: str) -> list[list[int]]:
    """The whole numbers of each line that has any, without comments and brackets."""
    lines = (re.sub(r"#.*|[][]", " ", line).split() for line in text.splitlines())
    return [[int(word) for word in words] for words in lines if words]


def shop(text: str, suffix: str) -> Record:
    """A line of sizes, whose third number plays no part, and then a line for each job."""
    (jobs, *_), *rows = rows_in(re.sub(r"\A(\s*\d+\s+\d+[ \t]+)[\d.]+", r"\1", text))
    require(len(rows) == jobs, f"expected a line for each of {jobs} jobs")
    operations = []
    for job, numbers in enumerate(map(iter, rows)):
        pairs = enumerate(numbers) if suffix == ".osp" else zip(numbers, numbers, strict=True)
        if suffix == ".fjs":  # Of a machine that is named twice, the shorter duration counts.
            choices = [[next(pairs) for _ in range(next(numbers))] for _ in range(next(numbers))]
            route = [dict(sorted(each, reverse=True)) for each in choices]
        else:
            route = [{machine: time} for machine, time in pairs if (machine, time) != (-1, -1)]
        require(next(numbers, None) is None, f"job {job + 1} has too many numbers")
        operations += [{"job": job, "durations": each} for each in route]
    return {"operations": operations, "open": suffix == ".osp"}


def project(text: str, suffix: str) -> Record:
    """Each row of `tasks` is a duration and the demands."""
    release, tasks, links = 0, [], list[Record]()
    if suffix == ".rcp":
        numbers = chain(*rows_in(text))
        count, capacities = next(numbers), [next(numbers) for _ in range(next(numbers))]
        for task in range(1, count + 1):
            tasks.append([next(numbers) for _ in range(1 + len(capacities))])
            links += [{"from": task, "to": next(numbers)} for _ in range(next(numbers))]
        require(next(numbers, None) is None, "there are too many numbers")
    else:
        is_psplib = suffix == ".sm"
        table = "\n".join(re.findall(r"(?m)^[\d \t]+$", text)) if is_psplib else text
        head, *rows, capacities = rows_in(table)
        count, others = len(rows) // 2, re.findall(r":\s*[1-9]\d*\s+[ND]\b", text) if is_psplib else head[2:]
        is_plain = [row[:2] for row in rows] == [[k + is_psplib, 1] for k in range(count)] * 2
        require(is_plain and not any(others), "expected one mode for each task, and only renewable resources")
        release, tasks = head[2] if is_psplib else 0, [row[2:] for row in rows[count:]]
        for task, _, size, *rest in rows[:count]:
            if is_psplib:
                links += [{"from": task, "to": later} for later in rest]
            else:
                lags = zip(rest[:size], rest[size:], strict=True)
                links += [{"from": task + 1, "to": to + 1, "type": "SS", "min": lag} for to, lag in lags]
    resources = [{"name": name, "capacity": capacity} for name, capacity in enumerate(capacities)]
    records = [{"release": release, "duration": duration, "demand": demand} for duration, *demand in tasks]
    return {"resources": resources, "tasks": records, "links": links}


def read_problem(text: str, suffix: str) -> Problem:
    try:
        if suffix in (".jsp", ".fjs", ".osp", ".rcp", ".sm", ".sch"):
            return Problem((shop if suffix in (".jsp", ".fjs", ".osp") else project)(text, suffix))
        return Problem(json.loads(text, parse_float=decimal_in, parse_constant=int))
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration, RecursionError) as error:
        raise Unreadable(f"the problem is not laid out as this checker expects: {error!r}") from None


# 2. What is known of the supposed schedule, and the rules

Atom = tuple[int, Any, int, Any]  # Two claims (key, value) that `most[key] <= value`: it, and its negation.


class Point(NamedTuple):
    """A task's start or end. It is `offset` + a variable x, where x <= most[key] and −x <= most[key + 1]."""

    task: int
    key: int
    offset: int


class Schedule:
    """What is known of a schedule whose value is under `bound`, or of any schedule if that is None.

    If there is one, keep its machines and each order of two tasks that don't overlap, and start all tasks as
    early as those, the releases and the links allow. Tasks that then run together did so before, pairwise and
    so all at once, and none ends later. So this is such a schedule too. Each of its times is a longest path,
    and hence within the horizon, and a multiple of any `unit` that divides all releases, durations and lags.
    """

    def __init__(self, problem: Problem, unit: Time, bound: Time | None) -> None:
        @functools.cache
        def units(time: Time) -> int:
            require(time % unit == 0, f"the unit {unit} doesn't divide the time {time}", Invalid)
            return time // unit

        tasks, longest_lag = problem.tasks, [0] * len(problem.tasks)
        self.durations = [{key: units(time) for key, time in each.durations.items()} for each in tasks]
        for first, _, _, lag in problem.links:
            longest_lag[first] = max(longest_lag[first], units(lag))
        horizon = max(units(each.release) for each in tasks) + sum(longest_lag)
        horizon += sum(max(each.values()) for each in self.durations)

        # First the machines that each task may still take, and then the bounds of the variables.
        self.most: list[Any] = [frozenset(each) for each in self.durations]
        self.zero, self.start, self.end = self.variable(0, 0), list[Point](), list[Point]()
        self.trail, self.is_impossible = list[tuple[int, Any]](), False
        for number, (release, deadline, tail, _, _) in enumerate(tasks):
            last = horizon if deadline is None else min(horizon, deadline // unit)
            last = last if tail is None or bound is None else min(last, -((tail - bound) // unit) - 1)
            least, most = min(self.durations[number].values()), max(self.durations[number].values())
            self.start.append(Point(number, key := self.variable(units(release), last - least), 0))
            key = key if least == most else self.variable(units(release), last - least)
            self.end.append(Point(number, key, least))
            self.is_impossible |= units(release) + least > last

        self.lags: dict[tuple[int, int], int] = {}  # By how much the second variable is at least the greater.
        self.successors: list[set[int]] = [set() for _ in tasks]  # Those that start once a task has ended.
        for first, second, kind, lag in problem.links:
            one = self.end[first] if kind[0] == "F" else self.start[first]
            other = self.end[second] if kind[1] == "F" else self.start[second]
            pair, gap = (one.key, other.key), one.offset + units(lag) - other.offset
            self.lags[pair] = max(gap, self.lags.get(pair, gap))
            if pair == (self.end[first].key, self.start[second].key) and gap >= self.end[first].offset:
                self.successors[first].add(second)

        self.stated, self.demands = problem.capacities, [dict(each.demands) for each in tasks]
        self.machines = {f"m{machine}": machine for each in self.durations for machine in each if machine}
        self.capacities = self.stated | dict.fromkeys(self.machines, 1)
        self.flags, self.steps_left = dict[tuple[str, int, int], int](), MOST_WORK

    def variable(self, least: int, most: int) -> int:
        self.most += [0] * (len(self.most) % 2) + [most, -least]
        return len(self.most) - 2

    def flag(self, sign: str, one: int, other: int) -> tuple[int, int]:
        """The key and value of a claim about two tasks. "<": the first starts sooner, or with the second and
        has the lower number. "|": both take time, and they don't overlap. "&": not so."""
        if (name := ("<" if sign == "<" else "|", min(one, other), max(one, other))) not in self.flags:
            self.flags[name] = self.variable(0, 1)
        is_denied = sign == "&" or (sign == "<" and one > other)
        return (self.flags[name], 0) if is_denied else (self.flags[name] + 1, -1)

    def holds(self, sign: str, one: int, other: int) -> bool:
        key, value = self.flag(sign, one, other)
        return bool(self.most[key] <= value)

    def assume(self, key: int, value: Any) -> None:
        most, is_machines = self.most, key < len(self.durations)
        self.trail.append((key, most[key]))
        most[key] = most[key] & value if is_machines else min(most[key], value)
        self.is_impossible |= not most[key] if is_machines else most[key] + most[key ^ 1] < 0

    def undo(self, size: int, was_impossible: bool) -> None:
        self.is_impossible = was_impossible
        while len(self.trail) > size:
            key, self.most[key] = self.trail.pop()

    def duration(self, task: int, extreme: Callable[..., int] = min) -> int:
        if self.start[task].key == self.end[task].key:
            return self.end[task].offset
        return extreme((self.durations[task][machine] for machine in self.most[task]), default=0)

    def demand(self, task: int, resource: str) -> int:
        """What a task surely takes."""
        if resource in self.machines:
            return int(self.most[task] == {self.machines[resource]})
        return self.demands[task].get(resource, 0)

    def clash(self, one: int, other: int) -> bool:
        """Whether two tasks surely take time, and cannot run together."""
        if one == other or not (self.duration(one) and self.duration(other)):
            return False
        if len(self.most[one]) == 1 and self.most[one] == self.most[other] != {0}:
            return True
        demands = self.demands[one].items()
        return any(amount + self.demand(other, name) > self.capacities[name] for name, amount in demands)

    def gap(self, earlier: Point, later: Point) -> int:
        """By how much the later variable is at least the greater: by a link, a duration or an order."""
        one, other, pair, end = earlier.task, later.task, (earlier.key, later.key), self.end[earlier.task]
        gaps = [self.lags[pair]] if pair in self.lags else []
        if one == other and earlier.key != later.key:
            spare = self.duration(one, min if later == end else max) - end.offset
            gaps.append(spare if later == end else -spare)
        elif one != other and pair == (end.key, self.start[other].key):
            is_apart = self.clash(one, other) or self.holds("|", one, other)
            gaps += [end.offset] if is_apart and self.holds("<", one, other) else []
        require(gaps or self.is_impossible, "nothing leads from one point to the next", Invalid)
        return max(gaps, default=0)

    def breaks_path(self, points: list[Point]) -> bool:
        """The gaps from point to point push the last past its latest time, or some point past itself."""
        time = -self.most[points[0].key + 1]
        reached = {points[0].key: time}
        for earlier, later in pairwise(points):
            if (time := time + self.gap(earlier, later)) > reached.setdefault(later.key, time):
                return True
        return bool(time > self.most[points[-1].key])

    def breaks_load(self, resource: str, begin: int, end: int, tasks: set[int]) -> bool:
        """Between two times, the tasks must do more work than the resource can. Or one of them must run at
        some time in between, and those that run throughout leave it no room."""
        most, capacity, work, throughout, largest = self.most, self.capacities[resource], 0, 0, 0
        for task in tasks:
            start, (_, finish, offset), duration = self.start[task].key, self.end[task], self.duration(task)
            ends_from = max(offset - most[finish + 1], duration - most[start + 1])
            starts_by = min(most[start], most[finish] + offset - duration)
            if (inside := min(duration, end - begin, ends_from - begin, end - starts_by)) > 0:
                demand = self.demand(task, resource)
                work += demand * inside
                throughout += demand if inside == end - begin else 0
                largest = max(largest, demand if inside < end - begin else 0)
        return begin < end and (work > capacity * (end - begin) or throughout + largest > capacity)

    def add_resource(self, name: str, capacity: int, demands: dict[int, int]) -> None:
        require(name not in self.capacities, f"there is a resource {name} already", Invalid)
        self.capacities[name] = capacity
        for task, demand in demands.items():
            self.demands[task][name] = demand

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        require(self.steps_left >= 0, "this takes too long to check", Invalid)

    def knapsacks(self, items: list[tuple[int, int]], room: int, limit: int) -> list[Callable[..., int]]:
        """From items (size, weight). For none, for the first, and so on: the most weight that any part of
        the room can take, or some weight above the limit."""
        fronts = [[(0, 0)]]
        for size, weight in items:
            self.spend(2 * len(fronts[-1]))
            fronts.append(front := list[tuple[int, int]]())
            for pair in sorted(fronts[-2] + [(taken + size, total + weight) for taken, total in fronts[-2]]):
                front += [pair] * (pair[0] <= room and (not front or front[-1][1] < min(pair[1], limit + 1)))
        return [lambda part, f=f: f[bisect(f, (part + 1,)) - 1][1] for f in fronts]

    def breaks_routes(self, resource: str, limit: int, weights: dict[int, int]) -> bool:
        """Tasks on a resource of capacity m can be shared out among m machines. But these weigh more than
        m × the limit, and no machine can run more than the limit, with each task in its window."""
        jobs = []  # Each is a release, a duration, a latest end and a weight.
        for task, weight in weights.items():
            (_, start, _), (_, end, offset) = self.start[task], self.end[task]
            if self.demand(task, resource) >= 1 and self.duration(task):
                jobs.append((-self.most[start + 1], self.duration(task), self.most[end] + offset, weight))
        first, last = min(job[0] for job in jobs), max(job[2] for job in jobs)
        gain = self.knapsacks([job[1::2] for job in jobs], max(0, last - first), limit)[-1]
        stack, soonest = [(first, 0, 0)], dict[int, int]()  # By each set of jobs as bits, when it can end.
        while stack:
            time, total, done = stack.pop()
            if total > limit:
                return False
            candidates = jobs if total + gain(max(0, last - time)) > limit else []
            self.spend(len(candidates))
            for k, (release, duration, latest, weight) in enumerate(candidates):
                end, bits = max(time, release) + duration, done | 1 << k
                if bits != done and end <= latest and end < soonest.get(bits, end + 1):
                    soonest[bits] = end
                    stack.append((end, total + weight, bits))
        return sum(job[3] for job in jobs) > self.capacities[resource] * limit

    def can_outweigh(self, limit: int, weights: dict[int, int]) -> bool:
        """Whether some tasks fit on all resources together, follow none of each other, and weigh more than
        the limit. It is a search, which a knapsack on each resource prunes."""

        @functools.cache
        def followers(task: int) -> set[int]:
            found, new = set[int](), {task}
            while new := set[int]().union(*(self.successors[each] for each in new)) - found:
                found |= new
            self.spend(len(found))
            return found

        tasks, gains = sorted(weights, key=weights.__getitem__), {}
        for name, room in self.stated.items():
            gains[name] = self.knapsacks([(self.demand(t, name), weights[t]) for t in tasks], room, limit)
        stack = [(len(tasks), 0, self.stated, list[int]())]  # Any of the first so many tasks may still join.
        while stack:
            count, weight, rooms, chosen = stack.pop()
            self.spend(1 + len(chosen))
            if weight > limit:
                return True
            if count and all(weight + gains[name][count](room) > limit for name, room in rooms.items()):
                task = tasks[count - 1]
                stack.append((count - 1, weight, rooms, chosen))
                left = {resource: room - self.demand(task, resource) for resource, room in rooms.items()}
                is_apart = any(task in followers(each) or each in followers(task) for each in chosen)
                if min(left.values(), default=0) >= 0 and not is_apart:
                    stack.append((count - 1, weight + weights[task], left, [*chosen, task]))
        return False


# 3. The certificate


class Proof:
    """Takes the steps of a certificate, each as a list of words."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.nogoods, self.has_ended = schedule, dict[str, list[Atom]](), False
        self.task = {str(task + 1): task for task in range(len(schedule.start))}
        self.point = {f"s{each.task + 1}": each for each in schedule.start}
        self.point |= {f"e{each.task + 1}": each for each in schedule.end}
        self.atom = functools.lru_cache(2**20)(self.atom_in)
        # For each block that is open: its atoms, its name if it is a nogood, and how to undo it.
        self.blocks: list[tuple[list[Atom], str | None, int, bool]] = []

    def atom_in(self, word: str) -> Atom:
        left, sign, right = re.split(r"([<>]=|[<|&@]|^false$)", word)
        if sign == "@":
            task, machines = self.task[left], frozenset(map(int, right.split(",")))
            return task, machines, task, frozenset(self.schedule.durations[task]) - machines
        if sign in ("<=", ">="):
            _, key, offset = self.point[left]
            key, value = (key, int(right) - offset) if sign == "<=" else (key + 1, offset - int(right))
        elif sign == "false":
            key, value = self.schedule.zero, -1
        else:
            key, value = self.schedule.flag(sign, self.task[left], self.task[right])
        return key, value, key ^ 1, -value - 1

    def weights_in(self, words: list[str]) -> dict[int, int]:
        weights = {self.task[task]: int(weight) for task, weight in (word.split("=") for word in words)}
        require(min(weights.values()) >= 0, "a weight is negative", Invalid)
        return weights

    def take(self, words: list[str]) -> None:
        schedule = self.schedule
        match words:
            case ["nogood", name, *atoms] if not self.blocks and name not in self.nogoods:
                self.open([self.atom(each) for each in atoms], name)
            case ["suppose", word]:
                self.open([self.atom(word)], None)
            case ["end"]:
                self.close()
            case ["group", name, names, *members]:
                machines = {schedule.machines[each] for each in names.split(",")}
                tasks = {self.task[each]: 1 for each in members}
                require(all({*schedule.durations[t]} <= machines for t in tasks), "a task can leave", Invalid)
                schedule.add_resource(name, len(machines), tasks)
            case ["weights", name, capacity, *pairs]:
                weights = self.weights_in(pairs)
                require(not schedule.can_outweigh(int(capacity), weights), "tasks can weigh more", Invalid)
                schedule.add_resource(name, int(capacity), weights)
            case [word, *reason]:
                atom, before = self.atom(word), (len(schedule.trail), schedule.is_impossible)
                schedule.assume(*atom[2:])
                require(self.is_broken(reason) or schedule.is_impossible, "this doesn't follow", Invalid)
                schedule.undo(*before)
                schedule.assume(*atom[:2])

    def is_broken(self, reason: list[str]) -> bool:
        """Whether a rule shows that what is known is impossible."""
        schedule, task = self.schedule, self.task
        match reason:
            case ["path", *points]:
                return schedule.breaks_path([self.point[each] for each in points])
            case ["by", name]:
                return all(schedule.most[key] <= value for key, value, _, _ in self.nogoods[name])
            case ["load", resource, begin, end, *tasks]:
                return schedule.breaks_load(resource, int(begin), int(end), {task[each] for each in tasks})
            case ["routes", resource, limit, *pairs]:
                return schedule.breaks_routes(resource, int(limit), self.weights_in(pairs))
            case ["clash", one, other]:
                return schedule.clash(task[one], task[other]) and schedule.holds("&", task[one], task[other])
        require(not reason, "there is no such rule", Invalid)
        return False

    def open(self, atoms: list[Atom], name: str | None) -> None:
        self.blocks.append((atoms, name, len(self.schedule.trail), self.schedule.is_impossible))
        for atom in atoms:
            self.schedule.assume(*atom[:2])

    def close(self) -> None:
        """What a block supposed is impossible. The whole certificate is the outermost block."""
        require(self.schedule.is_impossible, "there is no contradiction yet", Invalid)
        self.has_ended = not self.blocks
        if self.blocks:
            atoms, name, size, was_impossible = self.blocks.pop()
            self.schedule.undo(size, was_impossible)
            if name is None:
                self.schedule.assume(*atoms[0][2:])
            else:
                self.nogoods[name] = atoms


def check(problem: Problem, path: str | os.PathLike[str]) -> Time | None:
    """The bound that a certificate proves, or None if it proves that there is no schedule. Raises Invalid."""
    require(os.path.getsize(path) <= LARGEST_FILE, f"the file has more than {LARGEST_FILE:,} bytes", Invalid)
    number, line, time = 1, b"", r"\d+(?:/[1-9]\d*)?"
    with open(path, "rb") as file:
        try:
            head = " ".join(b"".join(file.readline(200) for _ in range(3)).decode("ascii").split())
            claim = re.fullmatch(rf"{FIRST_LINE} (?:infeasible|(\S+) >= (-?{time})) unit (?!0)({time})", head)
            if not claim:
                raise Invalid(f"expected {FIRST_LINE!r}, a claim and a unit, on a line each")
            require(claim[1] in (None, problem.objective), f"the objective is {problem.objective}", Invalid)
            bound, unit = ((Fraction if "/" in each else int)(each) for each in claim.groups("0")[1:])
            proof, number = Proof(Schedule(problem, unit, bound if claim[1] else None)), 3
            while line := file.readline(LONGEST_LINE + 1):
                number += 1
                require(len(line) <= LONGEST_LINE, "the line is too long", Invalid)
                if words := line.decode("ascii").partition("#")[0].split():
                    require(not proof.has_ended, "the certificate has ended already", Invalid)
                    proof.take(words)
            require(proof.has_ended, "the file ends before the proof does", Invalid)
        except (Invalid, ValueError, LookupError) as error:
            cause = f"{error} is unknown" if isinstance(error, KeyError) else "this cannot be read"
            step = f" {ascii(line.strip()[:80])[1:]}" * bool(line)
            raise Invalid(f"line {number}{step}: {error if isinstance(error, Invalid) else cause}") from None
    return bound if claim[1] else None


def main(arguments: list[str]) -> int:
    try:
        require(len(arguments) == 2, str(__doc__))
        with open(arguments[0], encoding="utf-8-sig") as file:
            problem = read_problem(file.read(), os.path.splitext(arguments[0])[1].lower())
        bound = check(problem, arguments[1])
    except Invalid as fault:
        print(f"invalid: {fault}")
        return 1
    except (Unreadable, UnicodeError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    print("valid: infeasible" if bound is None else f"valid: {problem.objective} >= {bound}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
