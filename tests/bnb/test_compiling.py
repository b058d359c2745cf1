"""`bnb.compile`, and a cold cache as a program meets it."""

import json
import os
import subprocess
import sys
import threading

import pytest

import bnb
from tests.commands import PATIENCE, cold, run, write_text

pytestmark = pytest.mark.skipif(os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="nothing compiles")

USE_OF_EVERYTHING = """
import json, warnings, bnb
from instances.compiled.jit import Jitted

bnb.compile()
missing, load, dispatcher = [], Jitted.load, Jitted.dispatcher.fget
Jitted.load = lambda self: missing.append(self.__name__) or load(self)
Jitted.dispatcher = property(lambda self: missing.append(self.__name__) or dispatcher(self))
warnings.simplefilter("ignore")
sizes = dict(walls=30, few=40, parallel=99, partition=20, fine=20, cumulative=30, project=40)
for family, size in (sizes | {"job-shop": 9}).items():
    problem = bnb.generate(family, jobs=size)
    for search in ("auto", "learning"):
        str(bnb.solve(problem, search=search, node_limit=30_000, threads=2))
    bnb.compare_bounds(problem, node_limit=1)
    if family not in ("project", "job-shop"):
        bnb.compare_heuristics(problem, node_limit=1), bnb.j_heuristic(problem), bnb.jpps(problem)
        bnb.adjust(problem, 10**6), bnb.select(problem, 10**6)
        bnb.solve(problem, search="carlier", node_limit=100)
bnb.jps(bnb.generate("uniform")), bnb.preemptive_optimum(bnb.generate("few"))
str(bnb.fewest_machines(bnb.problem([3, 3, 2, 2, 2], deadline=6)))
str(bnb.solve(bnb.job_shop([[(0, 3), (1, 2), (2, 1)], [(2, 4), (0, 1), (1, 2)]], no_idle=True)))
assert bnb.solve(bnb.job_shop([[(0, 2), (1, 2), (0, 2)], [(1, 2)]])).method == "longest-remaining-time"
book = bnb.problem([1, 8, 1, 3, 4], due=[-60, 12, 4, 9, 9], machines=2)
str(bnb.solve(book, start=bnb.solve(book), now=1)), str(bnb.solve(bnb.problem([3, 3], deadline=4)))
for problem in (bnb.generate("tardiness", jobs=30, machines=2), bnb.generate("job-shop", jobs=9)):
    str(bnb.solve(problem, minimize="completion", without_rules=["hold-back"], node_limit=3000))
from tests.plant_schedules import site, works
str(bnb.solve(works().given)), str(bnb.solve(site().given))
print(json.dumps(missing))
"""

STOP_WHILE_COMPILING = """
import logging, threading, bnb

stop = threading.Event()
logging.getLogger("bnb").addFilter(lambda record: stop.set() or True)
print(bnb.solve(bnb.problem([3, 3, 2, 2, 2], machines=2), stop=stop).status)
print(bnb.compare_bounds(bnb.problem([3, 2]), stop=stop).skipped["jps"], bnb.compile(stop=stop))
print(bnb.solve(bnb.problem([3, 2])).objective)
"""

FORK_AFTER_A_STOP = f"""
import faulthandler, os, threading, time, bnb, instances.compiled.compiler
from numba.core import event

stop, forking = threading.Event(), threading.Event()

class Hold(event.Listener):
    def on_start(self, _):
        if not stop.is_set():
            stop.set(), forking.wait(), time.sleep(0.2)
    def on_end(self, _):
        pass

event.register("numba:run_pass", Hold())
os.register_at_fork(before=forking.set)
bnb.solve(bnb.problem([3, 2]), stop=stop)
if not os.fork():
    faulthandler.dump_traceback_later({PATIENCE}, exit=True)
    print(bnb.solve(bnb.problem([3, 2])).objective, flush=True)
    os._exit(0)
os.wait()
"""


def python(script, **environment):
    command, environment = [sys.executable, "-c", script], os.environ | environment
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=2 * PATIENCE)


def test_afterwards_nothing_is_left_to_compile():
    assert json.loads(python(USE_OF_EVERYTHING).stdout) == []


@pytest.mark.skipif(not os.environ.get("BNB_NEEDS_SHIPPED"), reason="the checkout may have been edited")
def test_with_the_installed_code_nothing_needs_numba(tmp_path):
    script = f"{USE_OF_EVERYTHING}\nimport sys; print(sorted(sys.modules.keys() & {{'numba', 'llvmlite'}}))"
    ending = python(script, NUMBA_CACHE_DIR=str(tmp_path))
    assert (ending.stdout, ending.stderr) == ("[]\n[]\n", "")


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], ["numpy", "instances.formats", "bnb.solver"]),
        (["solve", "shop"], ["numba", "numpy.ma", "matplotlib", "cattrs", "instances.formats.tables"]),
        (["solve", "shop", "--json"], ["rich", "bnb.plots", "bnb.studies", "bnb.planning.replanning"]),
        (["describe", "shop"], ["instances.compiled.jit", "bnb.certificates"]),
    ],
)
def test_a_command_imports_only_what_it_uses(arguments, unused, folder):
    assert run("solve", write_text("shop", "2 3\n0 3 1 2 2 2\n2 4 0 1 1 5\n")).status == 0
    script = f"import sys; from bnb.cli.app import app; app({arguments}); print(*sys.modules)"
    assert set(unused) & set(python(script).stdout.splitlines()[-1].split()) == set()


def test_a_compilation_is_logged_and_a_stop_ends_it(tmp_path):
    ending = python(STOP_WHILE_COMPILING, **cold(tmp_path))
    assert ending.stdout.splitlines() == ["unknown", "the call was stopped ()", "5"]
    assert ending.stderr.startswith("compiling the solver")
    assert len(ending.stderr.splitlines()) == 1


def test_the_command_takes_kinds():
    ending = run("compile", "job-shop")
    assert (ending.status, ending.remarks) == (0, [])
    assert ending.out.startswith("job-shop: ready in ")
    assert "there is no kind 'jobshop'" in run("compile", "one-machine", "jobshop").err


def test_it_says_which_kinds_are_ready():
    assert bnb.compile("one-machine", stop=threading.Event()) == ("one-machine",)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="nothing forks")
def test_a_child_that_is_forked_after_a_stopped_compilation_can_compile(tmp_path):
    assert python(FORK_AFTER_A_STOP, **cold(tmp_path)).stdout == "5\n"
