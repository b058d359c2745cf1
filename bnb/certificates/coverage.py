"""What certificates cover, where their files may go, and what they claim. None of it loads the solver."""

import os
import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

from instances.errors import InputError, quoted
from instances.model import features
from instances.model.levels import expression_of
from instances.model.limits import NEVER
from instances.model.problems import Problem

SUFFIX = ".proof"
COVERED = (
    features.PROJECT_WITH_LAGS
    | features.JOB_SHOP
    | {features.MAX_LATENESS, features.MACHINE_CHOICE, features.OPEN_ROUTES, features.LINKS_ON_MACHINES}
)


def uncovered(problem: Problem) -> features.Features:
    beyond = (problem.features | {features.MODES} if problem.numbers_modes else problem.features) - COVERED
    if features.WEIGHTED_SUM in beyond or len(problem.levels) > 1:
        return beyond - features.ANY_OBJECTIVE | {f"the objective {expression_of(problem.levels)}"}
    return beyond


def check_is_covered(problem: Problem) -> None:
    if beyond := uncovered(problem):
        raise InputError(
            f"certificates don't cover {' and '.join(sorted(beyond))}; they bound the makespan or the maximum"
            " lateness, with releases, deadlines, links and a choice of machines"
        )


def certificate_path(given: object, problem: Problem) -> Path:
    """In a folder, each instance has a file of its own name."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"a certificate is a path, not {quoted(given)}")
    path = Path(given)
    if given == "-" or (os.fspath(given).endswith(os.sep) and not path.is_dir()):
        raise InputError(f"{given}: a certificate needs a file, or a folder that exists")
    return path / (re.sub(r"[^\w.+-]", "_", problem.name) + SUFFIX) if path.is_dir() else path


def claim_of(problem: Problem, bound: int) -> str:
    """A certificate's second line, for a bound in ticks, or for NEVER."""
    value = Fraction(bound, problem.tasks.clock.ticks_in_unit)
    return "infeasible" if bound == NEVER else f"{problem.objective.name} >= {value}"


def has_claim(path: Path, problem: Problem, bound: int | None) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return bound is not None and file.read(400).splitlines()[1:2] == [claim_of(problem, bound).encode()]
    return False
