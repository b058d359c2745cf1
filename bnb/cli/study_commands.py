"""The commands for studies: `bounds`, `heuristics` and `profile`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

from bnb.batch.outputs import PICTURES, File, answers_in
from bnb.batch.work import Finding, Work
from bnb.cli.flags import (
    INPUT,
    NODES,
    OUTPUT,
    OUTPUT_GROUP,
    SEARCH,
    Files,
    InputFlags,
    NodeFlags,
    OutputFlags,
    SearchFlags,
    flag,
    whole_number,
)
from bnb.cli.invocation import Invocation
from bnb.cli.terminal import Terminal
from bnb.own import loaded
from bnb.studies.profiles.profile import Profile
from bnb.studies.profiles.search_tree import MOST_DRAWN, Tree
from instances.errors import InputError

BOUND_HELP = "Add a bound of your own: a Python or numba function. May be repeated."
HEURISTIC_HELP = "Add a heuristic of your own: a Python or numba function. May be repeated."
ONLY_HELP = "Of the built-in bounds, only these and in this order, as in subset,jpps."
OPTIMA_HELP = "A CSV with each instance and its optimum, or saved results. Nothing is solved then."
OptimaFlag = Annotated[str | None, flag("FILE", help=OPTIMA_HELP)]
TREE_LIMIT, PICTURE_LIMIT = 1000, 50
TREE_HELP = (
    "Save the search tree: .png, .svg or .pdf for a picture, .dot for Graphviz, .json for one instance,"
    " .jsonl for any number."
)
LIMIT_HELP = (
    f"How many nodes of each tree to save: {TREE_LIMIT:,} by default, or {PICTURE_LIMIT} in a picture."
)


def bounds(
    files: Files,
    /,
    *,
    bound: Annotated[tuple[str, ...], flag("FILE.py:FUNCTION", help=BOUND_HELP)] = (),
    only: Annotated[tuple[str, ...], flag("NAMES", help=ONLY_HELP)] = (),
    optima: OptimaFlag = None,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    output: OutputFlags = OUTPUT,
) -> int:
    """Compare every lower bound that applies with the optimum.

    The search flags are for the solve that finds the optimum.
    """
    from bnb.studies.comparisons.bounds import BOUND_NAMES, bounds_with, chosen_bounds
    from bnb.studies.comparisons.comparison import BoundComparison, notes_on
    from bnb.studies.comparisons.own_trials import check_names

    check_names(own := loaded("--bound", bound), "bound", BOUND_NAMES)
    options = {"own": own} | known_from(optima) | ({"only": chosen_bounds(only)} if only else {})
    work = Work(bounds_with, BoundComparison, search.settings(), options)
    return Invocation(
        work, files, reading, output, notes=notes_on, also_reads=[optima] if optima else []
    ).run()


def heuristics(
    files: Files,
    /,
    *,
    heuristic: Annotated[tuple[str, ...], flag("FILE.py:FUNCTION", help=HEURISTIC_HELP)] = (),
    optima: OptimaFlag = None,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    output: OutputFlags = OUTPUT,
) -> int:
    """Compare every heuristic that applies with the optimum, and give its guarantee.

    The search flags are for the solve that finds the optimum.
    """
    from bnb.studies.comparisons.comparison import HeuristicComparison, notes_on
    from bnb.studies.comparisons.heuristics import HEURISTICS, heuristics_with
    from bnb.studies.comparisons.own_trials import check_names

    check_names(own := loaded("--heuristic", heuristic), "heuristic", HEURISTICS)
    work = Work(heuristics_with, HeuristicComparison, search.settings(), {"own": own} | known_from(optima))
    return Invocation(
        work, files, reading, output, notes=notes_on, also_reads=[optima] if optima else []
    ).run()


def known_from(path: str | None) -> dict[str, Any]:
    """An option is left out unless it is given, so that the keys of older journals still fit."""
    from bnb.studies.comparisons.optima import Optima

    if path is None:
        return {}
    return {"optima": Optima.load(path, Terminal(outlive_pipe=True, counts_machines=False).note)}


def profile(
    files: Files,
    /,
    *,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    nodes: NodeFlags = NODES,
    output: OutputFlags = OUTPUT,
    tree: Annotated[Path | None, flag("FILE", group=OUTPUT_GROUP, help=TREE_HELP)] = None,
    tree_limit: Annotated[
        int | None, flag("N", group=OUTPUT_GROUP, converter=whole_number, help=LIMIT_HELP)
    ] = None,
) -> int:
    """Show where the nodes go, and rerun the search with each pruning rule off, and with all off.

    All runs use one thread, so their counts repeat exactly. The limits hold for each run.
    """
    from bnb.studies.profiles.reruns import profile_settings, profile_with

    settings = profile_settings(search.settings(nodes), nodes_for(tree, tree_limit) if tree else 0)
    work, trees = Work(profile_with, Profile, settings), [tree_file(tree)] if tree else []
    return Invocation(work, files, reading, output, lambda each: each.value_differs, also_saves=trees).run()


def nodes_for(path: Path, limit: int | None) -> int:
    is_picture = path.suffix.lower() in PICTURES
    if limit is None:
        return PICTURE_LIMIT if is_picture else TREE_LIMIT
    if limit == 0:
        raise InputError("--tree needs a --tree-limit of 1 or more")
    if is_picture and limit > MOST_DRAWN:
        raise InputError(
            f"--tree {path}: a picture holds up to {MOST_DRAWN} nodes; for more, use .dot or .json"
        )
    return limit


def tree_file(path: Path) -> File:
    suffixes = (".dot", ".jsonl"), (".json", *PICTURES)
    return File("--tree", path, save_trees, *suffixes, "tree", lambda findings: not any(trees_in(findings)))


def trees_in(findings: Sequence[Finding]) -> Iterator[Tree]:
    return (tree for profile in answers_in(findings) if (tree := profile.tree))


def save_trees(findings: Sequence[Finding], path: Path) -> None:
    trees = list(trees_in(findings))
    if path.suffix.lower() in PICTURES:
        from bnb.plots import save, search_tree

        save(search_tree(trees[0]).figure, path)
    else:
        text = Tree.to_dot if path.suffix.lower() == ".dot" else Tree.to_json
        path.write_text("".join(f"{text(tree)}\n" for tree in trees), encoding="utf-8")
