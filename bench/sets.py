"""The generated instances that the benchmarks use: twelve of each kind, roughly from easy to hard."""

from typing import Any, Literal

from instances.generators.families import generate
from instances.model.problems import Problem

Kind = Literal["one-machine", "parallel", "partition", "fine", "cumulative", "job-shop", "project"]

SETS: dict[Kind, list[tuple[str, dict[str, Any]]]] = {
    "one-machine": [
        *(("uniform", {"jobs": jobs}) for jobs in (50, 200, 1000, 10_000)),
        ("vakhania", {"jobs": 200, "longest": 100}),
        *(("windows", {"jobs": jobs, "width": width}) for jobs, width in ((200, 300), (1000, 1000))),
        *(("mixed", {"jobs": jobs}) for jobs in (50, 200)),
        *(("walls", {"jobs": jobs, "walls": walls}) for jobs, walls in ((20, 2), (30, 5), (100, 10))),
    ],
    "parallel": [
        *(
            ("parallel", {"jobs": jobs, "machines": machines, "longest": longest})
            for longest in (10, 100)
            for jobs, machines in ((20, 3), (50, 5), (100, 10), (1000, 10))
        ),
        ("parallel", {"jobs": 300, "machines": 5, "spread": 40}),
        *(("few", {"jobs": jobs, "machines": machines}) for jobs, machines in ((20, 8), (30, 12), (60, 25))),
    ],
    "partition": [
        ("partition", {"jobs": jobs, "machines": machines, "longest": longest, "alike": alike})
        for longest, alike in ((1000, 0), (10_000, 0), (10_000, 0.98))
        for jobs, machines in ((50, 5), (50, 10), (100, 25), (1000, 25))
    ],
    "fine": [
        (family, {"jobs": jobs, "machines": machines})
        for family in ("fine", "alike", "daily")
        for jobs, machines in ((25, 3), (50, 6), (100, 3), (200, 12))
    ],
    "cumulative": [
        *(("cumulative", {"jobs": jobs, "spread": 4}) for jobs in (20, 50, 200)),
        *(
            ("cumulative", {"jobs": jobs, "capacity": capacity})
            for jobs in (15, 25, 50)
            for capacity in (5, 10, 20)
        ),
    ],
    "job-shop": [
        ("job-shop", {"jobs": jobs, "machines": machines})
        for machines, sizes in (
            (5, (10, 15, 20)),
            (10, (10, 15, 20, 30)),
            (15, (15, 20, 50)),
            (20, (20, 100)),
        )
        for jobs in sizes
    ],
    "project": [
        ("project", {"jobs": jobs, "factor": factor, "strength": strength})
        for jobs in (30, 60, 120)
        for factor, strength in ((0.5, 0.5), (0.5, 0.2), (1, 0.5), (1, 0.2))
    ],
}


def generated(kind: Kind, seed: int = 0) -> list[Problem]:
    return [generate(family, seed=seed, **parameters) for family, parameters in SETS[kind]]
