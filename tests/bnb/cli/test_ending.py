"""Signals, full disks, closed pipes and terminals, on real processes."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.commands import (
    BNB,
    PATIENCE,
    cold,
    finish,
    next_remark,
    run,
    started,
    write_endless,
    write_jobs,
    write_text,
)

pty = pytest.importorskip("pty")
resource = pytest.importorskip("resource")
pytestmark = pytest.mark.usefixtures("folder")


def read_until(descriptor, text):
    seen = b""
    while text not in seen:
        seen += os.read(descriptor, 4096)
    return seen


@pytest.mark.parametrize(("signals", "status"), [([signal.SIGINT], 130), ([signal.SIGTERM] * 20, 143)])
def test_a_terminal_shows_progress_and_a_signal_saves_the_best_schedule(signals, status):
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "200"}
    with started(
        "solve", write_endless("endless.json"), "-o", "plan.json", stderr=terminal, env=environment
    ) as process:
        os.close(terminal)
        assert b"endless: best " in read_until(screen, b" nodes, ")
        for number in signals:
            process.send_signal(number)
            time.sleep(0.001)
        ending = finish(process)
    os.close(screen)
    assert ending.status == status
    assert "feasible (interrupted)" in ending.out
    assert run("verify", "endless.json", "plan.json").status == 0
    assert sorted(os.listdir()) == ["endless.json", "plan.json", "plan.json.journal"]


def test_ctrl_c_while_reading():
    os.mkfifo("slow.txt")
    with started("solve", "slow.txt", "-o", "plan.json") as process, open("slow.txt", "w"):
        process.send_signal(signal.SIGINT)
        assert finish(process) == (130, "", "")
    assert os.listdir() == ["slow.txt"]


@pytest.mark.skipif(os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="nothing compiles")
def test_compiling_is_announced_and_ctrl_c_ends_it(tmp_path_factory):
    environment = os.environ | cold(tmp_path_factory.mktemp("cold"))
    write_text("plan.json", "old")
    with started("solve", write_jobs("a.json"), "-o", "plan.json", env=environment) as process:
        assert next_remark(process).startswith("note: compiling")
        process.send_signal(signal.SIGINT)
        ending = finish(process)
    assert (ending.status, ending.err) == (130, "")
    assert Path("plan.json").read_text() == "old"


def test_ctrl_c_that_a_destructor_swallows_still_ends_the_command():
    script = """
import signal, sys, time
from bnb.cli.ending import run_to_the_end

class Swallower:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

def command():
    Swallower()
    while True:
        time.sleep(0.01)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(run_to_the_end(command))
"""
    ending = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=PATIENCE)
    assert (ending.returncode, ending.stderr) == (130, b"")


@pytest.mark.parametrize(("flags", "status"), [([], 141), (["-o", "plan.json"], 0)])
def test_a_closed_pipe_ends_the_command_unless_it_has_a_file_to_save(flags, status):
    with started("solve", write_jobs("a.json"), *flags) as process:
        process.stdout.close()
        assert process.wait(PATIENCE) == status
        assert "Error" not in process.stderr.read()
    assert not flags or json.loads(Path("plan.json").read_text())["objective"] == 50


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_standard_output_on_a_full_disk():
    with open("/dev/full", "w") as full, started("solve", write_jobs("a.json"), stdout=full) as process:
        ending = finish(process)
    assert ending.status == 2
    assert ending.err.endswith("error: cannot write the results: No space left on device\n")


def test_a_file_that_runs_out_of_room_leaves_the_old_one():
    run("solve", write_jobs("a.json", [(0, 1, 0)] * 2000))
    write_text("plan.json", "old")
    ending = subprocess.run(
        [*BNB, "solve", "a.json", "-o", "plan.json"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
    )
    assert ending.returncode == 2
    assert ending.stderr.endswith("error: plan.json: File too large\n")
    assert Path("plan.json").read_text() == "old"
    assert sorted(os.listdir()) == ["a.json", "plan.json", "plan.json.journal"]
