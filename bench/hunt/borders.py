"""The checker on both sides of each constraint of a plant, held against the plain statement of its
meaning."""

import random
from collections.abc import Iterator

from bench.solvers.claim import listed
from bench.solvers.plain_plant import ZERO, Assignment, Place, PlainPlant, Way
from bench.solvers.question import Question
from instances.checker import check
from instances.model.limits import NEVER
from instances.model.problems import Placement

MOST_TRIES = 24


def checker_fault(question: Question, schedule: Placement) -> str | None:
    """How it misjudges this schedule, or one in which a task has moved or has another mode."""
    plant = PlainPlant(question.problem)
    rows = question.problem.mode_rows(*schedule[1:]) - question.problem.every_mode.first_rows()
    ways, start = [own[row] for own, row in zip(plant.ways, rows, strict=True)], schedule.start.tolist()
    tries = sorted(set(changes(plant, ways, start)))
    for task, mode, time in [
        (0, rows[0], start[0]),
        *random.Random(0).sample(tries, min(MOST_TRIES, len(tries))),
    ]:
        assignment = Assignment(plant, [*ways[:task], plant.ways[task][mode], *ways[task + 1 :]])
        if fault := misjudgement(question, assignment, [*start[:task], time, *start[task + 1 :]]):
            return fault
    return None


def changes(plant: PlainPlant, ways: list[Way], start: list[int]) -> Iterator[tuple[int, int, int]]:
    """A task, a mode and a start: within a tick of where it is, or of where it meets a constraint."""
    places = [*map(Way.place, ways, start), Place(0, 0)]
    gaps = [*plant.links(), *plant.windows()]
    for task, way in enumerate(ways):
        yield from ((task, mode, start[task]) for mode in range(len(plant.ways[task])))
        edges = [time for each in way.hours.within(0, plant.horizon)[:4] for time in each]
        edges += [time for place in places[:ZERO] for time in place]
        edges += [gap.reach(places) for gap in gaps if gap.second == task]
        for edge in (plant.latest[task], *edges):
            for time in (edge, way.place_ending_from(edge).start):
                near = (time + step for step in (-1, 0, 1) if 0 <= time + step <= plant.horizon // 2)
                yield from ((task, plant.ways[task].index(way), each) for each in near)


def misjudgement(question: Question, assignment: Assignment, start: list[int]) -> str | None:
    schedule, expected = assignment.placement(start), assignment.values_of(start)
    shown = f"the schedule {[each.tolist() for each in schedule if each is not None]}"
    ends = [way.place(time).end for way, time in zip(assignment.ways, start, strict=True)]
    faults = check(question.problem, *schedule).faults
    if expected is None:
        is_beyond = (
            assignment.plant.horizon < max(ends) < NEVER
        )  # The horizon is no constraint of the problem.
        return None if faults or is_beyond else f"wrongly passes {shown}"
    if faults:
        return f"wrongly rejects {shown}: {faults[0]}"
    values = question.values(*schedule)
    return (
        None if values == expected else f"wrongly values {shown} at {listed(values)}, not {listed(expected)}"
    )
