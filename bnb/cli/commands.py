"""The commands for solving: `solve`, `machines`, `describe`, `verify`, `diff` and `check`."""

import warnings
from typing import Annotated, Any

from cyclopts import Parameter

from bnb import api
from bnb.batch.work import Answer, Failure, Instance, Solving, Work
from bnb.cli.ending import Exit
from bnb.cli.flags import (
    INPUT,
    NODES,
    OUTPUT,
    PATH,
    PLAN,
    SEARCH,
    Files,
    InputFlags,
    JsonFlag,
    NodeFlags,
    OutputFlags,
    PlanFlags,
    ProofFlag,
    SearchFlags,
    flag,
)
from bnb.cli.invocation import Invocation, inputs_of
from bnb.cli.terminal import Terminal
from bnb.results.result import Result, notes_on
from bnb.results.verification import ONLY_THE_SCHEDULE, ScheduleFile, Verification
from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings
from bnb.solves import fewest_machines_with
from instances.model.problems import Problem


def solve(
    files: Files,
    /,
    *,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    nodes: NodeFlags = NODES,
    plan: PlanFlags = PLAN,
    output: OutputFlags = OUTPUT,
    proof: ProofFlag = None,
) -> int:
    """Find an optimal schedule and prove it."""
    work = Solving(search.settings(nodes), plan.request(reading.resolved.options["date_order"], proof))
    if output.cluster is not None:
        work.request.check_suits_cluster()
    old_plans = [] if plan.start is None else [plan.start]

    def notes(result: Result) -> list[str]:
        is_idle = plan.max_lateness_only and result.given.minimize is not None
        return [*notes_on(result), *[api.NO_SECOND_STAGE] * is_idle]

    return Invocation(work, files, reading, output, notes=notes, also_reads=old_plans, proof=proof).run()


def machines(
    files: Files,
    /,
    *,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    output: OutputFlags = OUTPUT,
) -> int:
    """Find the fewest machines, or the least capacity, that meet all deadlines.

    Due dates count as deadlines.
    """
    work = Work(fewest_machines_with, Result, search.settings())
    return Invocation(work, files, reading, output, notes=notes_on, counts_machines=True).run()


def describe(files: Files, /, *, reading: InputFlags = INPUT) -> int:
    """Show what each file is read as, with its first job in full. Nothing is solved."""
    terminal, status = Terminal(outlive_pipe=False, counts_machines=False), Exit.ANSWERED
    for item in inputs_of(files, reading, terminal, is_silent=True):
        if isinstance(item, Instance):
            terminal.write(api.describe(item.problem) + "\n")
        elif isinstance(item.answer, Failure):
            terminal.error(item.answer.error)
            status = Exit.BAD_INPUT
    return status


def verify(
    file: Annotated[str, PATH, Parameter(help="The problem, or - for standard input.")],
    schedule: Annotated[
        str, PATH, Parameter(help="A schedule as solve saves it: .json, .jsonl, .csv or .xlsx.")
    ],
    /,
    *,
    now: Annotated[
        str | None, flag("TIME", help="That of a replan. Reported progress then counts as fact.")
    ] = None,
    reading: InputFlags = INPUT,
    json: JsonFlag = False,
) -> int:
    """Check a schedule, and print its value or each constraint that it breaks. No bound is checked."""
    date_order = reading.resolved.options["date_order"]
    options = {"schedule": ScheduleFile.load(schedule), "now": now, "date_order": date_order}
    work = Work(verify_with, Verification, Settings(), options)
    output = OutputFlags(json=json)
    return Invocation(
        work,
        [file],
        reading,
        output,
        rejects=lambda answer: not answer.valid,
        notes=lambda answer: [ONLY_THE_SCHEDULE] * (answer.valid and not json),
        sums_up=False,
    ).run()


def verify_with(problem: Problem, _: Settings, __: Watcher | None, **options: Any) -> Verification:
    return api.verify(problem, **options)


def diff(
    old: Annotated[str, PATH, Parameter(help="A plan as solve saves it: .json, .jsonl, .csv or .xlsx.")],
    new: Annotated[str, PATH, Parameter(help="Another. Its problem may differ in any way.")],
    /,
    *,
    date_order: Annotated[str | None, flag("ORDER", help="Of day, month and year: dmy, mdy or ymd.")] = None,
    json: Annotated[bool, Parameter(help="Print one JSON object.")] = False,
) -> int:
    """Compare two plans: their figures, and order by order. Neither is checked."""
    terminal = Terminal(outlive_pipe=False, counts_machines=False)
    warnings.showwarning = lambda message, *_, **__: terminal.note(str(message))
    difference = api.diff(old, new, date_order=date_order)
    if json:
        terminal.write(difference.to_json())
    else:
        terminal.show(difference)
    return Exit.ANSWERED


def check(
    file: Annotated[str, PATH, Parameter(help="The problem, a folder of them, or - for standard input.")],
    certificate: Annotated[str, PATH, Parameter(help="The file or folder that solve got as --proof.")],
    /,
    *,
    reading: InputFlags = INPUT,
    json: JsonFlag = False,
) -> int:
    """Check a certificate, and print the bound that it proves or the first step that fails."""
    from bnb.certificates.checking import CertificateCheck

    work = Work(check_with, CertificateCheck, Settings(), {"certificate": certificate})
    output = OutputFlags(json=json)
    return Invocation(
        work, [file], reading, output, rejects=lambda answer: not answer.valid, sums_up=False
    ).run()


def check_with(problem: Problem, _: Settings, __: Watcher | None, certificate: str) -> Answer:
    return api.check(problem, certificate)
