"""Loads or compiles the code that the studies need beyond the solver's."""

from bnb.studies.comparisons.bounds import try_bounds
from bnb.studies.comparisons.comparison import try_all
from bnb.studies.comparisons.heuristics import built_in
from bnb.studies.parts.deductions import adjustment, selection
from bnb.studies.relaxation import users_of
from instances.model.problems import Problem


def warm_studies(problem: Problem) -> None:
    try_bounds(problem)
    if problem.has_one_resource:
        users = users_of(problem, "compiling")
        try_all(built_in(users))
        for rule in (adjustment, selection):
            rule(users.jobs, problem.tasks.horizon, users.jobs.head.copy())
