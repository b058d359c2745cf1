"""What each rule and each method is worth: the families of instances that lose without it.

The runs are those of `bnb compare`. Every solve has one thread and a limit on its work, so the figures repeat
exactly, on a busy computer too. Only the quickest solves are also timed, since most of their time goes to
setting up, which counts as no work.
"""

import statistics
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np

import bnb
from bench import command
from bench.report import table
from bench.sets import SETS, generated
from bnb.solver.settings import METHODS, RULES, Settings
from bnb.solves import fewest_machines_with, solve_with
from bnb.studies.experiments.running import Planned, carry_out, earlier_runs
from bnb.studies.experiments.runs import Run
from instances.model.problems import Problem

LEAST_WORK = 100_000
"""Less counts as this, so that one trivial instance cannot carry a mean."""
QUICK = 0.01
"""The time of a solve counts if it is under so many seconds."""
SLOWER, WORSE = 1.1, 0.02
"""A family loses if its proofs take so many times as long, or its values worsen by so many percent."""
SPECIAL: dict[str, list[tuple[str, dict[str, Any]]]] = {
    "walls": [
        ("walls", {"jobs": jobs, "walls": walls}) for jobs, walls in ((20, 2), (30, 5), (40, 3), (60, 8))
    ],
    "two-machine-shop": [
        ("hybrid-flow-shop", {"jobs": jobs, "steps": 2, "machines": 1}) for jobs in (20, 200, 2000)
    ],
    "equal-jobs": [
        ("daily", {"jobs": jobs, "machines": machines}) for jobs in (12, 16, 20) for machines in (3, 4)
    ],
    "large-no-wait-shop": [("job-shop", {"jobs": jobs, "machines": 10, "max_wait": 0}) for jobs in (50, 200)],
    "large-open-shop": [("open-shop", {"jobs": size, "machines": size}) for size in (60, 100)],
    "large-plant": [
        ("plant", {"jobs": jobs, "machines": 20, "days": 90, "crew": 8, "tardy": tardy, "families": 8})
        for jobs in (100, 500)
        for tardy in (0, 0.6)
    ],
    "small-cumulative": [
        ("cumulative", {"jobs": jobs, "longest": longest}) for jobs in (12, 14, 16) for longest in (3, 20)
    ],
}
"""Generated families for the methods that serve a shape which the usual sets lack."""
FEWEST = "fewest-machines"


class Score(NamedTuple):
    lower: float | None
    upper: float | None
    work: int
    seconds: float | None = None

    @property
    def is_proved(self) -> bool:
        return self.lower is None or self.lower == self.upper


Scores = dict[str, Score]
"""Of one instance: by the switch that was off, and under "" with none off."""


def score(run: Run) -> Score:
    lower, upper = (None if each is None else float(each) for each in (run.lower_bound, run.objective))
    return Score(lower, upper, run.work or 0, run.seconds if run.seconds < QUICK else None)


def planned(family: str, problem: Problem, settings: Settings, switch: str) -> Planned:
    """Jobs with deadlines and no objective are asked for their fewest machines. Of ranked levels, only the
    first is solved."""
    has_deadlines = problem.has_one_resource and problem.tasks.deadline is not None and not problem.minimize
    return Planned(
        f"without {switch}" if switch else "default",
        family,
        problem,
        attrs.evolve(settings, rules={**settings.rules, switch: False}) if switch else settings,
        fewest_machines_with if has_deadlines else solve_with,
    )


def time_ratio(on: Score, off: Score) -> float:
    return off.seconds / on.seconds if on.seconds and off.seconds else 1


def losses(pairs: list[tuple[Score, Score]]) -> Iterator[str]:
    """In words, from each instance's score with the switch on and off."""
    if (fewer := sum(on.is_proved - off.is_proved for on, off in pairs)) > 0:
        yield f"{fewer} proof{'s' * (fewer > 1)}"
    proved = [(on, off) for on, off in pairs if on.is_proved and off.is_proved]
    ratios = [max(LEAST_WORK, off.work) / max(LEAST_WORK, on.work) for on, off in proved]
    if (ratio := statistics.geometric_mean(ratios or [1])) >= SLOWER:
        yield f"{ratio:.1f}× work"
    elif (ratio := statistics.geometric_mean([time_ratio(*pair) for pair in proved] or [1])) >= SLOWER:
        yield f"{ratio:.1f}× time"
    if (missing := sum((off.upper is None) - (on.upper is None) for on, off in pairs)) > 0:
        yield f"{missing} without a schedule"
    for side, name, sign in (("upper", "schedules", 1), ("lower", "bounds", -1)):
        values = [(getattr(on, side), getattr(off, side)) for on, off in pairs]
        change = sum(100 * (off - on) / on for on, off in values if on and off) / len(pairs)
        if sign * change >= WORSE:
            yield f"{name} {change:+.2f}%".replace("-", "−")


def losers_table(results: dict[str, list[Scores]], switches: tuple[str, ...]) -> str:
    rows = []
    tried = {switch for instances in results.values() for scores in instances for switch in scores}
    for switch in filter(tried.__contains__, switches):
        losers = []
        for family, instances in results.items():
            if lost := ", ".join(losses([(each[""], each.get(switch, each[""])) for each in instances])):
                losers.append(f"{family} ({lost})")
        rows.append({"Without": f"`{switch}`", "Families that lose": "; ".join(losers) or "None"})
    return table(rows)


def with_deadlines(jobs: int, slack: int, seed: int) -> Problem:
    random = np.random.default_rng(seed)
    duration, release = random.integers(1, 30, jobs), random.integers(0, 4 * jobs, jobs)
    deadline = release + duration + random.integers(0, slack, jobs)
    return attrs.evolve(
        bnb.problem(duration, release=release, deadline=deadline), name=f"{jobs}-{slack}-{seed}"
    )


def instances(sources: tuple[str, ...]) -> Iterator[tuple[str, Problem]]:
    """Each with the name of its family."""
    for source in sources:
        if source in SETS:
            yield from ((source, problem) for problem in generated(source))
        elif source == FEWEST:
            yield from ((source, with_deadlines(*each)) for each in product((10, 25, 60), (10, 40), range(4)))
        elif source in SPECIAL:
            yield from ((source, bnb.generate(family, **sizes)) for family, sizes in SPECIAL[source])
        else:
            yield from ((Path(source).name, bnb.read(path)) for path in sorted(Path(source).iterdir()))


def main(
    *families: str,
    search: str = "auto",
    work: float = 1.5e9,
    only: tuple[str, ...] = (),
    processes: int = 1,
    log: Path | None = None,
) -> None:
    """Print what each switch is worth.

    Parameters
    ----------
    families
        Folders of instances, or names of generated sets. By default, all the generated sets.
    search
        As for `bnb solve`.
    work
        The limit on each solve. A unit is roughly a nanosecond.
    only
        The switches to try. By default, all.
    processes
        How many instances to solve at once.
    log
        A journal of the runs, which `bnb compare --results` reads. What it has is not solved again.
    """
    switches = only or (*RULES, *METHODS)
    settings = Settings(threads=1, search=search, work_limit=work)
    problems = list(instances(families or (*SETS, *SPECIAL, FEWEST)))
    earlier = earlier_runs(log) if log else []
    with ProcessPoolExecutor(processes) as pool:
        firsts = list(carry_out([planned(*each, settings, "") for each in problems], log, earlier, pool.map))
        scores = [{"": score(run)} for run in firsts]
        others = [
            (number, switch)
            for number, run in enumerate(firsts)
            for switch in switches
            if switch in (run.in_play or "").split()
        ]
        plan = [planned(*problems[number], settings, switch) for number, switch in others]
        for (number, switch), run in zip(others, carry_out(plan, log, earlier, pool.map), strict=True):
            scores[number][switch] = score(run)
    results = defaultdict[str, list[Scores]](list)
    for (family, _), each in zip(problems, scores, strict=True):
        results[family].append(each)
    print(losers_table(results, switches))


if __name__ == "__main__":
    command.run(main)
