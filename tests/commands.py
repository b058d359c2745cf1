"""Running the `bnb` command in a test, and inputs whose answers are known."""

import contextlib
import csv
import io
import json
import logging
import os
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bnb.cli.app import app
from bnb.cli.ending import ENDINGS, run_to_the_end

BNB = [sys.executable, "-m", "bnb"]
PATIENCE = 300
"""Seconds after which a process counts as hung; enough for it to compile the solver."""

CARLIER = [(10, 5, 7), (13, 6, 26), (11, 7, 24), (20, 4, 21), (30, 3, 8), (0, 6, 17), (30, 2, 0)]
"""Carlier's example, as (release, duration, tail). The optimum is 50."""


def cold(folder):
    """The variables under which a process finds no compiled code."""
    return {"NUMBA_CACHE_DIR": str(folder), "BNB_COMPILE_HERE": "1"}


class Ending(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def answers(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def remarks(self):
        """The lines of standard error, but for those that say what a file was read as."""
        return [line for line in self.err.splitlines() if not line.startswith("read: ")]


def next_remark(process):
    return next(line for line in process.stderr if not line.startswith("read: "))


def run(*arguments):
    """Run the command in this process."""
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.TextIOWrapper(io.BytesIO(), "utf-8")
    handlers, hook = {number: signal.getsignal(number) for number in ENDINGS}, sys.unraisablehook
    try:
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), warnings.catch_warnings():
            status = run_to_the_end(lambda: app(list(map(str, arguments))) or 0)
    except SystemExit as ending:
        status = ending.code
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        logging.getLogger("bnb").handlers = []
        sys.unraisablehook = hook
    return Ending(status, *(stream.detach().getvalue().decode() for stream in (out, err)))


@contextlib.contextmanager
def started(*arguments, **streams):
    """The command in a process group of its own, as a shell starts it."""
    process = subprocess.Popen(
        [*BNB, *map(str, arguments)],
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    )
    with process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def finish(process):
    out, err = process.communicate(timeout=PATIENCE)
    return Ending(process.returncode, out, err)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def write_jobs(path, jobs=CARLIER, **fields):
    records = [dict(zip(("release", "duration", "tail"), job, strict=True)) for job in jobs]
    return write_text(path, json.dumps({"jobs": records, **fields}))


def write_endless(path):
    """Balancing 60 large numbers over 7 machines: no search proves this in a lifetime."""
    durations = np.random.default_rng(0).integers(10**13, 10**14, size=60).tolist()
    return write_jobs(path, [(0, duration, 0) for duration in durations], machines=7)


def write_text(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text, encoding="utf-8")
    return Path(path)


def journal_text(output):
    path = Path(f"{output}.journal")
    return path.read_text() if path.exists() else ""


def read_csv(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def untimed(answers):
    return [{field: value for field, value in answer.items() if field != "seconds"} for answer in answers]
