"""An enumeration of all schedules of a plant, which shares no code with any search.

It shifts nothing left. It only splits the set of all schedules by gaps that they keep. A task that starts
later never ends sooner, so following the gaps gives places before which no schedule of a part has its tasks,
and those bound its values.
"""

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import attrs

from bench.solvers.claim import Claim
from bench.solvers.formulas import Algebra
from bench.solvers.opening_hours import ALWAYS
from bench.solvers.plain_plant import ZERO, Assignment, Gap, Place, PlainPlant, Way
from bench.solvers.question import Question

MOST_TASKS, MOST_CHOICES = 8, 300
"""It is asked only up to so many tasks, and ways to choose their modes."""
MOST_NODES = 1500
"""Then it gives just a bound."""
PASSES = 12
"""Over the gaps of a part, before the others get a turn. A cycle of gaps may take long to pass the
horizon."""


def suits(question: Question) -> bool:
    counts = (len(list(rows)) for _, rows in itertools.groupby(question.problem.every_mode.task.tolist()))
    return len(question.problem.tasks) <= MOST_TASKS and math.prod(counts) <= MOST_CHOICES


@attrs.frozen
class Side:
    """Ways, gaps and the earliest places that they are known to leave; in the mirror, the latest. The last
    place is that of ZERO."""

    ways: Sequence[Way]
    gaps: list[Gap]
    places: list[Place]
    is_settled: bool = False

    def under(self, more: Iterable[Gap]) -> "Side | None":
        gaps, places = [*more, *self.gaps], self.places.copy()
        for _ in range(PASSES):
            is_settled = True
            for gap in gaps:
                if places[gap.second][gap.to_end] < (time := gap.reach(places)):
                    if gap.second == ZERO:
                        return None
                    way, is_settled = self.ways[gap.second], False
                    places[gap.second] = way.place_ending_from(time) if gap.to_end else way.place(time)
            if is_settled:
                break
        return Side(self.ways, gaps, places, is_settled)

    def leads(self, first: int, second: int) -> bool:
        """Whether a chain of gaps keeps the second task until the first has ended."""
        reached = [first]
        for task in reached:
            for gap in self.gaps:
                is_arc = gap.from_end and not gap.to_end and gap.least >= 0 and gap.hours is ALWAYS
                if is_arc and gap.first == task and gap.second not in (ZERO, *reached):
                    reached.append(gap.second)
        return second in reached


def mirrored(gap: Gap) -> Gap:
    return Gap(gap.second, gap.first, gap.least, not gap.to_end, not gap.from_end, gap.hours.mirror)


@attrs.frozen
class Part:
    """All schedules in some ways that keep some gaps."""

    assignment: Assignment
    early: Side
    late: Side | None
    """Only where earliness counts."""
    unsequenced: dict[int, list[int]]
    """By machine, the tasks that still need their neighbours."""
    last: int = ZERO
    """The last task so far on the first of those machines."""
    setup_time: int = 0

    def under(self, gaps: list[Gap]) -> Iterator["Part"]:
        early, late = self.early.under(gaps), self.late
        if early and (late is None or (late := late.under(map(mirrored, gaps)))):
            yield attrs.evolve(self, early=early, late=late)

    def in_order(self, pairs: Sequence[tuple[int, int]], gaps: Sequence[Gap] = ()) -> Iterator["Part"]:
        """Of tasks that take time."""
        if not any(self.early.leads(second, first) for first, second in pairs):
            yield from self.under([*gaps, *itertools.starmap(Gap, pairs)])

    @property
    def earliest(self) -> list[int]:
        return [place.end for place in self.early.places[:ZERO]]

    @property
    def latest(self) -> list[int]:
        return [-place.start for place in self.late.places[:ZERO]] if self.late else self.earliest

    def least_values(self, latest: list[int]) -> tuple[int, ...]:
        """Earliness never rises with an end, and no other term falls."""
        plant, terms = self.assignment.plant, {}
        for term in plant.formulas.terms:
            end = latest if term == "earliness" else self.earliest
            end = end if term == "makespan" else list(map(plant.working.work, end))
            terms[term] = plant.formulas.term(term, end, self.setup_time, Algebra())
        return plant.formulas.values(terms)


def solve(question: Question, _: float) -> Claim:
    return best_of(PlainPlant(question.problem))


def best_of(plant: PlainPlant) -> Claim:
    """The part with the least bounds goes first, so the first part whose earliest schedule is valid and meets
    them holds the lexicographic optimum."""
    parts, ties = roots(plant), itertools.count(0, -1)
    heap: list[tuple[tuple[int, ...], int, Part]] = []
    for _ in range(MOST_NODES):
        for part in parts:
            heapq.heappush(heap, (part.least_values(part.latest), next(ties), part))
        if not heap:
            return Claim(lower=math.inf)
        bounds, _, part = heapq.heappop(heap)
        assignment, places = part.assignment, part.early.places
        if not part.early.is_settled:
            parts = part.under([])
        elif part.unsequenced:
            parts = by_next_task(part)
        elif crowd := assignment.crowd(places):  # Tasks of which each two overlap all run at some time.
            parts = itertools.chain(*(part.in_order([pair]) for pair in itertools.permutations(crowd, 2)))
        elif pairs := assignment.overtaking(places):
            parts = itertools.chain(part.in_order(pairs), part.in_order([(b, a) for a, b in pairs]))
        elif part.least_values(part.earliest) != bounds:
            parts = by_halves(part)
        else:
            placement = assignment.placement([place.start for place in places[:ZERO]])
            return Claim.of(bounds, bounds, **placement._asdict())
    return Claim(bounds[0])


def roots(plant: PlainPlant) -> Iterator[Part]:
    gaps, machines = [*plant.windows(), *plant.links()], plant.problem.machines

    def side(ways: Sequence[Way], since: int) -> Side:
        return Side(ways, [], [*(way.place(since) for way in ways), Place(0, 0)])

    for ways in itertools.product(*plant.ways):
        if (assignment := Assignment(plant, ways)).is_affordable():
            late = None
            if "earliness" in plant.formulas.terms:
                late = side([way._replace(hours=way.hours.mirror) for way in ways], -plant.horizon)
            unsequenced = assignment.users if machines.setups or machines.no_idle else {}
            yield from Part(assignment, side(ways, 0), late, unsequenced).under(gaps)


def by_next_task(part: Part) -> Iterator[Part]:
    (machine, tasks), *others = part.unsequenced.items()
    for task in tasks:
        setup, gaps = part.assignment.as_neighbours(machine, part.last, task)
        rest = [other for other in tasks if other != task]
        yield from attrs.evolve(
            part,
            unsequenced=dict([(machine, rest), *others] if rest else others),
            last=task if rest else ZERO,
            setup_time=part.setup_time + setup,
        ).in_order([(task, other) for other in rest], gaps)


def by_halves(part: Part) -> Iterator[Part]:
    """Of the widest range of working time in which a task ends early."""
    plant = part.assignment.plant
    earliest, latest = (list(map(plant.working.work, end)) for end in (part.earliest, part.latest))
    width, task = max(
        (min(latest[task], due) - earliest[task], task)
        for job in plant.formulas.jobs
        if job.weight and all(earliest[task] < due for task, due in job.due.items())
        for task, due in job.due.items()
    )
    middle = earliest[task] + width // 2
    yield from part.under([Gap(task, ZERO, -middle, hours=plant.working)])
    yield from part.under([Gap(ZERO, task, middle + 1, to_end=True, hours=plant.working)])
