import heapq
import math
import os
import platform
import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.core.errors import TypingError

from instances import sources
from instances.compiled import machine_code
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import order_of, sort_by
from instances.compiled.linking import link_in_place, link_with_llvm
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Grid, Ints, ints


class Sample(Struct):
    row: Ints
    grid: Grid
    total: int
    half: float
    is_done: bool

    def __init__(self, row):
        self.row, self.grid = row, ints(2, 4)


@jit
def exercise(sample):
    sample.grid[0] = 7
    sample.grid[1][1:] = sample.row[:3]
    sample.row[1:] = sample.row[: len(sample.row) - 1]
    for position, entry in enumerate(sample.grid[1]):
        sample.total += position * entry + sample.grid[0, position]
    sample.half, sample.is_done = sample.total / 2, not sample.is_done


def test_jitted_code_does_to_a_struct_what_python_does():
    compiled, plain = Sample(np.arange(3, 8)), Sample(np.arange(3, 8))
    exercise(compiled)
    getattr(exercise, "py_func", exercise)(plain)
    assert (
        (compiled.total, compiled.half, compiled.is_done)
        == (plain.total, plain.half, plain.is_done)
        == (54, 27, 1)
    )
    assert compiled.row.tolist() == plain.row.tolist() == [3, 3, 4, 5, 6]


@jit
def overwrite(sample, row):
    sample.row[:] = row


def test_an_array_from_python_is_copied_whole():
    overwrite(sample := Sample(ints(3)), np.array([4, 5, 6]))
    assert sample.row.tolist() == [4, 5, 6]


@pytest.mark.skipif(os.environ.get("NUMBA_DISABLE_JIT") == "1", reason="nothing compiles")
@pytest.mark.parametrize("row", [np.zeros(3), np.zeros(3, np.int32), ints(6)[::2]])
def test_an_array_that_would_be_misread_is_not_copied(row):
    with pytest.raises(TypingError):
        overwrite(Sample(ints(3)), row)


@jit
def weigh(sample: Sample, grid: Grid, weights: Floats, scale: float, offset: int, is_on: bool) -> float:
    if offset < 0:
        raise ValueError("a negative offset")
    sample.row[:] = grid[1]
    return math.log(scale) * weights[1] + (grid[1, 2] + offset) * is_on


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing compiles")
@pytest.mark.parametrize("link", [link_in_place, link_with_llvm])
def test_object_code_takes_every_kind_of_argument_and_raises(link, monkeypatch):
    if link is link_in_place and (sys.platform, platform.machine()) != ("linux", "x86_64"):
        pytest.skip("only LLVM links for this platform")
    monkeypatch.setattr(machine_code, "addresses_in", link)
    linked, sample = jit(weigh.py_func), Sample(ints(3))

    def call(*numbers):
        return linked(sample, np.arange(6).reshape(2, 3), np.array([0.0, 3.0]), *numbers)

    assert (call(math.e, np.int64(2**40), True), call(1.0, 7, False)) == (2**40 + 8, 0)
    assert sample.row.tolist() == [3, 4, 5]
    with pytest.raises(ValueError, match="a negative offset"):
        call(1.0, -1, True)
    assert not linked.dispatcher.signatures


@jit
def second_plus(row: Ints, number: int) -> int:
    return row[1] + number


def test_arguments_that_are_not_as_annotated_are_not_misread():
    row = np.arange(10, 16)
    assert (second_plus(row, 1), second_plus(row[::2], 1), second_plus(row.astype(np.int8), 1)) == (
        12,
        13,
        12,
    )
    assert (second_plus(row, 0.5), second_plus(row, number=2), second_plus((1, 2), 3)) == (11.5, 13, 5)
    assert second_plus(row.reshape(3, 2), 1).tolist() == [13, 14]
    with pytest.raises(TypeError):
        second_plus(row)


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing compiles")
def test_a_struct_of_another_class_is_not_misread():
    with pytest.raises(TypingError):
        pop(Sample(ints(3)))


def test_calls_keep_the_counts_of_references():
    heap, row = Heap(9), np.arange(3)
    watched = heap, heap._address, row, row.dtype, b""
    push(heap, 0, 0), second_plus(row, 1), second_plus(row, 0.5)
    before = list(map(sys.getrefcount, watched))
    for _ in range(8):
        push(heap, 0, 0), second_plus(row, 1), second_plus(row, 0.5)
    assert list(map(sys.getrefcount, watched)) == before


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing compiles")
def test_code_that_needs_numba_at_run_time_is_never_loaded_without_it():
    @jit
    def allocate(size: int) -> int:
        return np.arange(size).argsort()[0]

    with pytest.raises(TypeError, match="allocate allocates"):
        allocate(3)


def test_the_solver_runs_with_the_jit_off():
    script = (
        "import bnb\n"
        "for family in 'fine', 'partition', 'cumulative':\n"
        "    print(bnb.solve(bnb.generate(family, jobs=12), threads=1, node_limit=300).objective)"
    )
    compiled, plain = (
        subprocess.run([sys.executable, "-c", script], env=os.environ | off, capture_output=True, check=True)
        for off in ({}, {"NUMBA_DISABLE_JIT": "1"})
    )
    assert compiled.stdout == plain.stdout


@pytest.mark.parametrize("row", [np.zeros(4), np.zeros(4, np.int32), ints(8)[::2], ints(2, 2)])
def test_a_struct_refuses_an_array_that_jitted_code_would_misread(row):
    with pytest.raises(TypeError, match="row must be a contiguous"):
        Sample(row)


def test_the_heap_gives_the_largest_key_first():
    keys, heap = np.random.default_rng(0).integers(0, 20, 100).tolist(), Heap(100)
    for item, key in enumerate(keys):
        push(heap, key, item)
    assert [keys[pop(heap)] for _ in keys] == heapq.nlargest(100, keys)


@pytest.mark.parametrize("largest", [3, 10**6, 2**61])
def test_order_of_is_a_stable_argsort(largest):
    times = np.random.default_rng(0).integers(-largest, largest, 1000)
    assert order_of(times).tolist() == times.argsort(kind="stable").tolist()


@pytest.mark.parametrize("size", [0, 1, 50, 1000, 300_000])
def test_sort_by_is_stable_however_far_from_sorted_the_order_is(size):
    random = np.random.default_rng(0)
    key, order = random.integers(-40, 40, size), random.permutation(size)
    expected = order[key[order].argsort(kind="stable")]
    sort_by(order, key)
    assert order.tolist() == expected.tolist()


def test_the_cache_key_follows_imports(tmp_path, monkeypatch):
    def key(text):
        (tmp_path / "bounds/inner.py").write_text(text)
        sources.fingerprint.cache_clear()
        sources.read_source.cache_clear()
        return sources.fingerprint(str(tmp_path / "outer.py"))

    monkeypatch.setattr(sources, "ROOT", str(tmp_path))
    (tmp_path / "bounds").mkdir()
    (tmp_path / "outer.py").write_text("from bounds.middle import f\n")
    (tmp_path / "bounds/middle.py").write_text("from bounds.inner import g\n")
    assert key("g = 1") == key("g = 1") != key("g = 2")


def test_bounds_checking_reaches_into_structs(tmp_path):
    script = "from instances.compiled.heap import *; heap = Heap(1); push(heap, 0, 0); push(heap, 0, 0)"
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert "IndexError" in done.stderr


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing compiles")
def test_a_callee_gets_machine_code_only_once_python_or_a_user_calls_it():
    @jit
    def double(number):
        return 2 * number

    @jit
    def quadruple(number):
        return double(double(number))

    assert (quadruple(3), quadruple(0.5), double.dispatcher.signatures) == (12, 2, [])
    assert (double(4), numba.njit(lambda number: double(number) + quadruple(number))(1.5)) == (8, 9)
