"""Problems that certificates cover, and the checker on a text."""

from hypothesis import strategies as st

import bnb
from bnb.certificates import bnb_check
from instances.formats.json.writer import problem_json
from tests import strategies

SHOPS = ("choice", "choice single", "choice waits", "stages", "waits", "open", "open choice", "open stages")

SEARCHED = {
    "job-shop": bnb.generate("job-shop", jobs=7, machines=6, seed=1),
    "flexible": bnb.generate("flexible-shop", jobs=6, machines=4, seed=2),
    "waits": bnb.generate("job-shop", jobs=5, machines=4, min_wait=1, max_wait=8, seed=1),
    "open-shop": bnb.generate("open-shop", jobs=4, machines=4, seed=1),
    "cumulative": bnb.generate("cumulative", jobs=12, capacity=10, seed=1),
    "project": bnb.generate("project", jobs=20, seed=1),
    "lags": bnb.generate("lagged-project", jobs=14, seed=1),
    "parallel": bnb.problem([58, 61, 91, 97, 63, 76, 78, 77, 70, 56, 92], machines=2),
}
"""Their bounds take more than a window."""


def small(size=6):
    """By name, strategies for the size of brute force. Some problems have due dates or deadlines."""
    problems = {
        "one-resource": strategies.one_resource(size),
        "job-shop": strategies.shops(size),
        "project": strategies.projects(size),
        "lags": strategies.projects_with_lags(size),
        "shops": st.one_of(strategies.shops_with(size, *each.split()) for each in SHOPS),
    }
    return {name: strategies.dated(each) for name, each in problems.items()}


def stated(problem):
    return bnb_check.read_problem(problem_json(problem), ".json")


def certify(problem, path, **options):
    return bnb.solve(problem, **{"threads": 1, "max_lateness_only": True, "proof": path} | options)
