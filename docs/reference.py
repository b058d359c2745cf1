"""Writes api.md from the docstrings: `python docs/reference.py`."""

import ast
import inspect
import itertools
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bnb
from bnb import jitted, plots

PAGE = Path(__file__).with_name("api.md")
INTRODUCTION = (
    "Every public name, from its docstring. [Python](python.md) and [Your own code](own-code.md) show them"
    " in use. A member of a class that is not listed here is internal, and may change in any release."
    " `docs/reference.py` writes this page."
)
COMPARISON = "instance result status objective skipped interrupted to_json"
MEMBERS = {
    "Audit": "fault kind node start nodes effects",
    "BoundComparison": f"bounds {COMPARISON}",
    "CertificateCheck": "valid status lower_bound infeasible faults",
    "Deduction": "refuted heads tails latest_ends",
    "Difference": "old new moved added removed jobs to_json",
    "Entry": "job operation start end machine mode lateness step weight",
    "Experiment": "runs configurations left_out contradictions",
    "HeuristicComparison": f"heuristics kappa_by_length kappa_by_delay {COMPARISON}",
    "Improvement": "objective lower_bound objectives nodes seconds schedule",
    "InputError": "",
    "InputNote": "",
    "Jpps": "value blocks components",
    "Jps": "value pieces components critical_set",
    "JSchedule": "value schedule analysis",
    "Model": "add_machine add_resource add_job add_task add_link add_setup minimize problem solve",
    "Node": "head duration tail target depth bound machine demand capacity arcs",
    "Problem": "name kind tasks capacity objective",
    "Profile": """instance result without nodes_by_depth nodes_by_method nodes_per_second closed_by
        adjustments history tree own value_differs objective_without_own_bound interrupted to_json""",
    "Result": """instance problem model status objective lower_bound objectives schedule nodes seconds method
        found_by proved_by statistics provenance interrupted rests_on target target_met certified
        certified_bound bottleneck overload cycle conflict late late_jobs late_jobs_proved total_lateness
        moved delayed to_json""",
    "Schedule": "columns fields",
    "Solution": "value start lower_bound nodes",
    "Verification": "valid objective objectives faults",
    "Window": "begin end jobs positions work resource capacity",
}
"""What each class promises. A new member is internal until it stands here. A class that is missing, or a
member that is gone, is a KeyError."""


def reference() -> str:
    parts = ["# API reference", INTRODUCTION]
    for module, names in (
        (bnb, sorted({*bnb.__all__, "compile"})),
        (plots, plots.__all__),
        (jitted, jitted.__all__),
    ):
        parts += [f"## {module.__name__}", inspect.getdoc(module) or ""]
        for name in sorted(names, key=str.lower):
            parts += entry(f"{module.__name__}.{name}", getattr(module, name))
    return "\n\n".join(filter(None, parts)) + "\n"


def entry(name: str, value: Any) -> Iterator[str]:
    value = getattr(value, "py_func", value)
    yield f"### {name}"
    if not inspect.isclass(value):
        call = textwrap.fill(name.rpartition(".")[2] + parameters(value), 110, subsequent_indent="    ")
        yield f"```text\n{call}\n```"
    yield inspect.getdoc(value) or ""
    if inspect.isclass(value):
        yield from member_lines(value)


def member_lines(kind: type) -> Iterator[str]:
    """Those with no docstring are only named."""
    known = {name: (name + call, text) for name, call, text in members(kind)}
    public = [known[name] for name in MEMBERS[kind.__name__].split()]
    rows = [
        f"| `{name}` | {' '.join(text.split()).replace('|', '&#124;')} |" for name, text in public if text
    ]
    if rows:
        yield "\n".join(["| Member | Meaning |", "| --- | --- |", *rows])
    if others := [f"`{name}`" for name, text in public if not text]:
        yield f"It also has {', '.join(others)}."


def parameters(function: Any) -> str:
    """Without their types, which an editor shows."""
    bare = [
        each.replace(annotation=each.empty, default=... if inspect.isfunction(each.default) else each.default)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "...")


def members(kind: type) -> Iterator[tuple[str, str, str | None]]:
    """The name, parameters and docstring of each field, property and method, inherited ones too."""
    for base in reversed(kind.__mro__):
        if base.__module__.partition(".")[0] not in ("bnb", "instances"):
            continue
        (source,) = ast.parse(inspect.getsource(base)).body
        for statement, following in itertools.pairwise([*source.body, ast.Pass()]):
            if isinstance(statement, ast.FunctionDef):
                member = getattr(base, statement.name)
                call = parameters(member) if inspect.isfunction(member) else ""
                yield statement.name, call, ast.get_docstring(statement)
            elif isinstance(statement, ast.AnnAssign):
                text = ast.literal_eval(following.value) if isinstance(following, ast.Expr) else None
                yield ast.unparse(statement.target), "", text


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
