"""`bnb verify`."""

from typing import Annotated

from cyclopts import Parameter

from bnb import api
from bnb.batch.work import Work
from bnb.cli.command import Command
from bnb.cli.flags import INPUT, PATH, InputFlags, JsonFlag, OutputFlags
from bnb.results.given import ScheduleFile
from bnb.results.verification import Verification
from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings
from instances.model.problems import Problem


def verify(
    file: Annotated[str, PATH, Parameter(help="The problem, or - for standard input.")],
    schedule: Annotated[
        str, PATH, Parameter(help="A schedule as solve saves it: .json, .jsonl, .csv or .xlsx.")
    ],
    /,
    *,
    reading: InputFlags = INPUT,
    json: JsonFlag = False,
) -> int:
    """Check a schedule, and print its value or each constraint that it breaks."""
    saved = ScheduleFile.load(schedule)
    options = {"schedule": saved, "date_order": reading.options()["date_order"]}
    work = Work(verify_with, Verification, Settings(), options)
    command = Command(work, rejects=lambda answer: not answer.valid, sums_up=False)
    return command.run([file], reading, OutputFlags(json=json))


def verify_with(
    problem: Problem, _: Settings, __: Watcher | None, schedule: ScheduleFile, date_order: str | None
) -> Verification:
    return api.verify(problem, schedule, date_order=date_order)
