"""A problem in a few words: as the title of a report, and as what its file was read as."""

from bnb.results.plan import job_count
from bnb.results.text import counted, measure_of
from instances.errors import quoted
from instances.model.problems import Problem


def description(problem: Problem) -> str:
    """As in "flexible shop, 55 operations on 6 machines, with set-ups and waits"."""
    has_lags = len(problem.links.lags) > 0 and not is_no_wait(problem)
    extras = ["set-ups"] * bool(problem.machines.setups) + ["waits" if problem.is_shop else "lags"] * has_lags
    return size_text(problem) + f", with {' and '.join(extras)}" * bool(extras)


def reading_lines(problem: Problem, subject: str = "") -> list[str]:
    """The layout, the kind and the counts; then any titles that differ from fields, and what was left out."""
    reading, counts = problem.reading, ""
    if problem.is_shop:
        counts = f" ({counted(job_count(problem), 'job')})"
    elif problem.is_project:
        counts = f" ({counted(len(problem.arcs) + len(problem.links.lags), 'link')})"
    first = f"{subject}as {reading.layout}: " if reading.layout else subject
    columns = sorted(reading.columns.items(), key=lambda column: column[0] != "name")
    fields = ", ".join(field + f" = {quoted(title)}" * (title != field) for field, title in columns)
    says_more = reading.left_out or any(title != field for field, title in columns)
    second = "; ".join(filter(None, (fields, *reading.left_out))) if says_more else ""
    return [
        f"{first}{description(problem)}{counts}; minimising the {measure_of(problem).name}",
        *[second] * bool(second),
    ]


def size_text(problem: Problem) -> str:
    size = len(problem.tasks)
    if problem.is_shop:
        kind = (
            "no-idle " * problem.no_idle + "no-wait " * is_no_wait(problem) + problem.kind.replace("-", " ")
        )
        return f"{kind}, {counted(size, 'operation')} on {counted(problem.machines.count, 'machine')}"
    if problem.is_project:
        return f"project, {counted(size, 'task')} on {counted(len(problem.capacity), 'resource')}"
    if problem.cumulative:
        return f"{counted(size, 'job')} on a capacity of {problem.capacity}"
    return f"{counted(size, 'job')} on {counted(problem.capacity, 'machine')}"


def is_no_wait(problem: Problem) -> bool:
    """Whether it is a shop in which every least and greatest wait is 0."""
    lags = problem.links.lags
    return problem.is_shop and 0 < len(lags) == len(problem.arcs) and not lags[:, 3:].any()
