"""How long `bnb solve` takes on a tiny file, with a cold cache and with a warm one."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import bnb

YARDSTICK = """
import numba

@numba.njit(cache=True)
def double(number):
    return 2 * number

double(1)
"""
REPEATS = 7


def warm_start() -> Iterator[dict[str, object]]:
    """Medians of alternating runs, beside the least that any program with cached numba code must take."""
    with tempfile.TemporaryDirectory() as folder:
        script, file = Path(folder, "yardstick.py"), Path(folder, "tiny.json")
        script.write_text(YARDSTICK)
        bnb.write(bnb.generate("uniform", jobs=7), file)
        commands = {
            "one cached numba function": [str(script)],
            "bnb solve": ["-m", "bnb", "solve", str(file)],
        }
        _, *rounds = ([wall_time(command) for command in commands.values()] for _ in range(REPEATS + 1))
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    for name, median in zip(commands, medians, strict=True):
        yield {"Command": name, "Seconds": f"{median:.3f}", "Ratio": f"{median / medians[0]:.2f}"}


def cold_start() -> Iterator[dict[str, object]]:
    """A first solve with an empty cache, of instances that need more than the root. One second is search."""
    for problem in (
        bnb.generate("walls"),
        bnb.generate("few"),
        bnb.generate("cumulative"),
        bnb.generate("job-shop"),
        bnb.generate("project", factor=1, strength=0.2),
    ):
        with tempfile.TemporaryDirectory() as folder:
            bnb.write(problem, file := os.path.join(folder, "first.json"))
            seconds = wall_time(["-m", "bnb", "solve", file, "--time-limit", "1"], NUMBA_CACHE_DIR=folder)
        yield {"Problem": problem.kind, "Seconds": f"{seconds:.1f}"}


def wall_time(arguments: list[str], **variables: str) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=os.environ | variables, capture_output=True, check=True)
    return time.perf_counter() - began
