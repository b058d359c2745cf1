"""`python -m bench.startup`: the whole `bnb solve` command beside a CP-SAT script, and at its first use."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import bnb
from bench.command import run
from bench.report import environment, table
from instances.model.problems import Problem

SAMPLES: dict[str, Callable[[], Problem]] = {
    "one-machine": lambda: bnb.problem([2, 2, 2, 1], release=[0, 0, 0, 3], tail=[0, 0, 0, 3]),
    "parallel": lambda: bnb.problem([5, 5, 4], machines=2),
    "cumulative": lambda: bnb.problem([5, 4, 5, 1], demand=[2, 2, 2, 4], capacity=5),
    "job-shop": lambda: bnb.job_shop([[(0, 3), (1, 2), (2, 4)], [(1, 4), (0, 1), (2, 2)]]),
    "project": lambda: bnb.project([5, 4, 5, 1], precedences=[(3, 0)], demand=[2, 2, 2, 4], capacity=5),
    "flexible-shop": lambda: bnb.generate("flexible-shop", jobs=3, machines=3),
    "open-shop": lambda: bnb.generate("open-shop", jobs=3, machines=3),
    "setups": lambda: bnb.generate("job-shop", jobs=3, machines=3, families=2),
    "lags": lambda: bnb.generate("lagged-project", jobs=6),
}
SCRIPT = """
import sys
from ortools.sat.python import cp_model

(jobs, machines), *routes = ([int(word) for word in line.split()] for line in open(sys.argv[1]))
model, on = cp_model.CpModel(), [[] for _ in range(machines)]
horizon = sum(sum(route[1::2]) for route in routes)
value = model.new_int_var(0, horizon, "value")
for route in routes:
    starts = [model.new_int_var(0, horizon, "") for _ in route[::2]]
    for machine, length, start, following in zip(route[::2], route[1::2], starts, [*starts[1:], value]):
        on[machine].append(model.new_fixed_size_interval_var(start, length, ""))
        model.add(start + length <= following)
for intervals in on:
    model.add_no_overlap(intervals)
model.minimize(value)
sys.exit(cp_model.CpSolver().solve(model) != cp_model.OPTIMAL)
"""
WEIGHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(status != 0)
"""
"""A small parent, since a child's peak memory begins at that of its parent."""
INSTALLED = Path(sys.executable).with_name("bnb")


class Cost(NamedTuple):
    seconds: float
    cpu: float
    memory: float


def startup(*, command: Path = INSTALLED, repeats: int = 15) -> None:
    """Print both tables.

    Args:
        command: An installed `bnb`. An editable install compiles at its first use.
        repeats: Of each command, in turn.
    """
    print(environment(["ortools"]))
    with tempfile.TemporaryDirectory() as folder:
        print(table(list(beside_the_script(command, Path(folder), repeats))))
        print(table(list(first_solves(command, Path(folder)))))


def beside_the_script(command: Path, folder: Path, repeats: int) -> Iterator[dict[str, object]]:
    """Medians, on an easy job shop of 10 jobs and 5 machines."""
    shop = bnb.generate("job-shop", jobs=10, machines=5)
    pairs = [f"{machine} {length}" for machine, length in zip(shop.machine, shop.tasks.duration, strict=True)]
    routes = (" ".join(pairs[first : first + 5]) for first in range(0, len(pairs), 5))
    (file := folder / "shop.txt").write_text("\n".join(["10 5", *routes]))
    commands = {
        "A CP-SAT script": [sys.executable, "-c", SCRIPT, file],
        "bnb solve": [command, "solve", file],
    }
    _, *rounds = ([cost_of(words) for words in commands.values()] for _ in range(repeats + 1))
    for at, name in enumerate(commands):
        seconds, cpu, memory = map(statistics.median, zip(*(costs[at] for costs in rounds), strict=True))
        ratio = statistics.median(costs[at].cpu / costs[0].cpu for costs in rounds)
        yield {
            "Command": name,
            "Time": f"{seconds:.2f} s",
            "CPU": f"{cpu:.2f} s",
            "CPU against the script": f"{ratio:.2f}",
            "Peak memory": f"{memory / 1e6:.0f} MB",
        }


def first_solves(command: Path, folder: Path) -> Iterator[dict[str, object]]:
    """A small problem of each kind, with a cache of its own that begins empty."""
    for kind, sample in SAMPLES.items():
        bnb.write(sample(), file := folder / f"{kind}.json")
        first, second = (
            cost_of([command, "solve", file], NUMBA_CACHE_DIR=str(folder / kind)) for _ in range(2)
        )
        yield {"Problem": kind, "First solve": f"{first.seconds:.2f} s", "Second": f"{second.seconds:.2f} s"}


def cost_of(words: Sequence[object], **variables: str) -> Cost:
    weigher, began = [sys.executable, "-S", "-c", WEIGHER, *map(str, words)], time.perf_counter()
    ending = subprocess.run(weigher, env=os.environ | variables, capture_output=True, text=True, check=True)
    return Cost(time.perf_counter() - began, *map(float, ending.stdout.splitlines()[-1].split()))


if __name__ == "__main__":
    run(startup)
