"""A run that doesn't search, but joins the findings of runs on other computers into one checked outcome."""

import itertools
from collections import Counter

import attrs

from bnb.solver.board import Board, Bound, Incumbent
from bnb.solver.outcome import Outcome, Statistics, Watcher
from bnb.solver.run import Run
from bnb.solver.settings import Settings
from bnb.solver.solve import run_for
from instances.model.problems import Placement, Problem


def joint_run(problem: Problem, board: Board, watcher: Watcher | None) -> Run:
    return run_for(problem, Settings(), watcher, board)


def joint_outcome(run: Run, outcomes: list[Outcome]) -> Outcome:
    """The nodes are those of the runs that came to an end."""

    def gather(run: Run) -> None:
        for each in outcomes:
            if each.upper is not None and each.start is not None:
                run.board.offer(Incumbent(each.upper, Placement(each.start, each.machine), each.method))
            if each.lower is None:
                run.refute(each.method)
            else:
                run.board.prove(Bound(each.lower, each.method))
        run.read_board()

    run.nodes = sum(each.nodes for each in outcomes)
    outcome, parts = run.carry_out(gather), [each.statistics for each in outcomes]
    by_depth = itertools.zip_longest(*(each.nodes_by_depth for each in parts), fillvalue=0)
    by_method, closed_by, adjustments = (
        dict(sum((Counter(getattr(each, field)) for each in parts), Counter[str]()))
        for field in ("nodes_by_method", "closed_by", "adjustments")
    )
    history = outcome.statistics.history
    statistics = Statistics(tuple(map(sum, by_depth)), by_method, closed_by, adjustments, history, ())
    return attrs.evolve(outcome, nodes=run.nodes, statistics=statistics)
