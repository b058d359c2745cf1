"""A run that ends with no schedule must not cost the plan that an earlier run saved under the same name."""

import itertools
import json
import shutil
from collections.abc import Sequence
from pathlib import Path

from bnb.batch.work import Finding
from bnb.replacing import replacing

BACKUP_SUFFIX = ".bak"
_NO_PLAN = ('"schedule": []', '"status": "error"')


def would_lose_plans(path: Path, findings: Sequence[Finding]) -> bool:
    """Whether the file has a plan for an instance that has none now, or any plan where now there is none.

    The user may have edited the file, so whatever is not plainly something else counts as a plan.
    """
    lacking = [finding.answer.instance for finding in findings if not any(finding.answer.rows())]
    if not lacking or not path.exists():
        return False
    if path.suffix.lower() == ".xlsx":
        return True
    is_table = path.suffix.lower() == ".csv"
    spellings = {name.replace('"', '""') if is_table else json.dumps(name)[1:-1] for name in lacking}
    with path.open(encoding="utf-8", errors="replace") as file:
        lines = itertools.islice(file, is_table, None)
        plans = (line for line in lines if line.strip() and not any(sign in line for sign in _NO_PLAN))
        return any(len(lacking) == len(findings) or any(name in line for name in spellings) for line in plans)


def back_up(path: Path) -> Path:
    """Copy plan.json to plan.json.bak, or else to plan.json.2.bak and so on: no backup replaces another."""
    marks = itertools.chain([""], (f".{number}" for number in itertools.count(2)))
    names = (path.with_name(path.name + mark + BACKUP_SUFFIX) for mark in marks)
    backup = next(name for name in names if not name.exists())
    with replacing(backup) as draft:
        shutil.copy2(path, draft)
    return backup
