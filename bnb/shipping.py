"""Compiles, on all cores, each function that Python calls: `python -m bnb.shipping FOLDER`."""

import ast
import importlib
import multiprocessing
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from bnb.solver.cores import usable_cores
from instances.compiled.cache import write_sealed
from instances.compiled.shipped import BASELINE, PLATFORM, file_name
from instances.sources import ROOT, source_files

MOST_PROCESSES = 8
"""More would take memory, and only wait for the longest function."""

Name = tuple[str, str]
"""A module, and a function in it."""


def entries(files: Iterable[str]) -> list[Name]:
    """The jitted functions that these source files mention anywhere outside jitted code."""
    trees = {_module_at(path): ast.parse(path.read_bytes()) for path in map(Path, files)}
    jitted = {(module, name) for module, tree in trees.items() for name in _decorated(tree, ["jit"])}
    return sorted(jitted & {name for module, tree in trees.items() for name in _mentioned(module, tree)})


def _module_at(path: Path) -> str:
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def _decorated(tree: ast.Module, decorators: Sequence[str]) -> dict[str, ast.stmt]:
    functions = (node for node in tree.body if isinstance(node, ast.FunctionDef))
    return {each.name: each for each in functions if {*map(ast.unparse, each.decorator_list)} & {*decorators}}


def _mentioned(module: str, tree: ast.Module) -> Iterator[Name]:
    jitted = _decorated(tree, ("jit", "public_jit")).values()
    nodes = [node for statement in tree.body if statement not in jitted for node in ast.walk(statement)]
    imports = (node for node in nodes if isinstance(node, ast.ImportFrom))
    homes = {
        each.asname or each.name: (str(node.module), each.name) for node in imports for each in node.names
    }
    return (homes.get(node.id, (module, node.id)) for node in nodes if isinstance(node, ast.Name))


def ship(names: Sequence[Name], folder: str) -> None:
    """For the baseline, whatever numba's variables say."""
    for variable in [variable for variable in os.environ if variable.startswith("NUMBA_")]:
        del os.environ[variable]
    os.environ |= {
        "NUMBA_CPU_NAME": BASELINE[0],
        "NUMBA_CPU_FEATURES": BASELINE[1],
        "NUMBA_DISABLE_INTEL_SVML": "1",
    }
    with ProcessPoolExecutor(
        min(usable_cores(), MOST_PROCESSES), multiprocessing.get_context("spawn")
    ) as pool:
        list(pool.map(partial(_ship_one, folder), names))


def _ship_one(folder: str, name: Name) -> None:
    function = getattr(importlib.import_module(name[0]), name[1])
    if function.signature is None:
        raise TypeError(f"Python calls {'.'.join(name)}, so it may take only structs, vectors and numbers")
    assert function.dispatcher.targetctx.codegen().magic_tuple()[1:] == BASELINE
    code = function.dispatcher.emit(function.signature)
    write_sealed(os.path.join(folder, file_name(function)), function.stamp + PLATFORM, code)


if __name__ == "__main__":
    ship(entries(source_files()), sys.argv[1])
