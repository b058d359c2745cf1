"""The readers, at two sizes ten times apart. Run with `pytest bench`."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest_benchmark.fixture import BenchmarkFixture

import bnb

HEADER = ["release", "duration", "tail"]
MACHINES = 20


def job_rows(size: int) -> list[list[int]]:
    tasks = bnb.generate("uniform", jobs=size).tasks
    return np.c_[tasks.release, tasks.duration, tasks.tail].tolist()


def write_rows(path: Path, rows: Iterable[Iterable[object]], separator: str = " ") -> None:
    path.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))


def write_workbook(path: Path, size: int) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (HEADER, *job_rows(size)):
        sheet.append(row)
    book.save(path)


def write_shop(path: Path, size: int) -> None:
    shop = bnb.generate("job-shop", jobs=size // MACHINES, machines=MACHINES)
    routes = np.c_[shop.machine, shop.tasks.duration].reshape(-1, 2 * MACHINES).tolist()
    write_rows(path, [[len(routes), MACHINES], *routes])


def write_project(path: Path, size: int) -> None:
    project = bnb.generate("project", jobs=size)
    successors = np.split(project.arcs[:, 1] + 1, np.searchsorted(project.arcs[:, 0], np.arange(1, size)))
    tasks = zip(project.tasks.duration, project.demand.T, successors, strict=True)
    rows = ([duration, *demand, len(after), *after] for duration, demand, after in tasks)
    write_rows(path, [[size, len(project.capacity)], project.capacity, *rows])


WRITERS: dict[str, Callable[[Path, int], None]] = {
    "jobs.json": lambda path, size: bnb.write(bnb.generate("uniform", jobs=size), path),
    "jobs.csv": lambda path, size: write_rows(path, [HEADER, *job_rows(size)], ","),
    "jobs.txt": lambda path, size: write_rows(path, [[size], *job_rows(size)]),
    "jobs.xlsx": write_workbook,
    "shop.jsp": write_shop,
    "project.rcp": write_project,
}


@pytest.mark.parametrize("size", [5000, 50_000])
@pytest.mark.parametrize("name", WRITERS)
def test_read(benchmark: BenchmarkFixture, name: str, size: int, tmp_path: Path) -> None:
    WRITERS[name](tmp_path / name, size)
    assert len(benchmark(bnb.read, tmp_path / name).tasks) == size
