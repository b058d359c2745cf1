"""A problem in a few words, as the title of a report."""

from bnb.results.text import counted
from instances.model.problems import Problem


def description(problem: Problem) -> str:
    """As in "flexible shop, 55 operations on 6 machines, with set-ups and waits"."""
    has_lags = len(problem.links.lags) > 0 and not is_no_wait(problem)
    extras = ["set-ups"] * bool(problem.machines.setups) + ["waits" if problem.routing else "lags"] * has_lags
    return size_text(problem) + f", with {' and '.join(extras)}" * bool(extras)


def size_text(problem: Problem) -> str:
    size = len(problem.tasks)
    if problem.routing:
        kind = (
            "no-idle " * problem.no_idle + "no-wait " * is_no_wait(problem) + problem.kind.replace("-", " ")
        )
        return f"{kind}, {counted(size, 'operation')} on {counted(problem.machines.count, 'machine')}"
    if problem.kind == "project":
        return f"project, {counted(size, 'task')} on {counted(len(problem.capacity), 'resource')}"
    if problem.cumulative:
        return f"{counted(size, 'job')} on a capacity of {problem.capacity}"
    return f"{counted(size, 'job')} on {counted(problem.capacity, 'machine')}"


def is_no_wait(problem: Problem) -> bool:
    """Whether it is a shop in which every least and greatest wait is 0."""
    lags = problem.links.lags
    return problem.routing is not None and 0 < len(lags) == len(problem.arcs) and not lags[:, 3:].any()
