"""A rule, a branching and a node order of the user's own: in the search, and against brute force."""

import itertools
import random
import runpy
from pathlib import Path

import numba
import numpy as np
import pytest

import bnb
from bnb.solver.methods import frontier
from bnb.studies.small_nodes import KINDS, random_node, schedule_within
from tests.commands import run, write_text

EXAMPLE = Path(__file__).parents[3] / "examples" / "own_search.py"
not_first, hasty, halve, best_first = map(
    runpy.run_path(EXAMPLE).get, ("not_first", "hasty", "halve", "best_first")
)
SHOP = bnb.generate("job-shop", jobs=7, machines=7, seed=2)
FEW = bnb.generate("few", jobs=8, machines=3, seed=1)


def problems():
    for seed in range(12):
        chance = np.random.default_rng(seed)
        head, tail = chance.integers(0, 90, (2, 12))
        yield bnb.problem(chance.integers(1, 30, 12), release=head, tail=tail)
        yield bnb.generate("few", jobs=7, machines=3, seed=seed)
        yield bnb.generate("cumulative", jobs=7, seed=seed)
        yield bnb.generate("job-shop", jobs=5, machines=4, seed=seed)


def shallow_first(node):
    return node.depth


@pytest.mark.parametrize(
    "own",
    [
        {"rule": not_first.py_func},
        {"branching": halve},
        {"order": best_first},
        {"order": shallow_first},
        {"rule": not_first, "branching": halve, "order": shallow_first, "bound": lambda r, p, q, m, e: 0},
    ],
    ids=lambda own: "+".join(own),
)
def test_sound_parts_give_the_optimum(own):
    asked = 0
    for problem in problems():
        result = bnb.solve(problem, without_rules=["adjustment", "passes"], **own)
        assert (result.status, result.objective) == ("optimal", bnb.solve(problem).objective)
        asked += all(result.statistics.own.get(part) and result.statistics.own[part].calls for part in own)
    assert asked > 10


def test_jitted_parts_search_as_plain_ones_do():
    def load(head, duration, tail):
        return head.min() + duration.sum() + tail.min()

    plain = {"rule": not_first.py_func, "branching": halve, "bound": load}
    one, other = (
        bnb.solve(SHOP, **own) for own in (plain, {part: numba.njit(f) for part, f in plain.items()})
    )
    assert one.nodes == other.nodes and one.statistics.own == other.statistics.own


def test_each_part_sees_the_node_and_has_its_counters():
    seen = []

    def watch(node):
        seen.append(node)
        not_first(node)

    profile = bnb.profile(SHOP, rule=watch, branching=halve, order=best_first, node_limit=3000)
    assert profile.result.rests_on == "watch, halve, best_first" and not profile.value_differs
    assert "your rule watch and your branching halve" in str(profile)
    assert profile.without.keys() >= {"own-rule", "own-branching", "own-order"}
    assert all(each.calls > each.effects > 0 for each in profile.own.values()) and len(profile.own) == 3
    assert profile.adjustments["own-rule"] > 0
    assert seen[0].depth == 0 < max(node.depth for node in seen)
    assert all((node.head + node.duration + node.tail).max() <= node.target + 99 for node in seen)
    assert min(node.target for node in seen) == profile.result.objective - 1
    assert len(seen[0].arcs) == 42 < max(len(node.arcs) for node in seen)


def test_the_order_decides_which_node_is_next(monkeypatch):
    def depths(order):
        nodes = bnb.profile(FEW, order=order, node_limit=200, tree_limit=200).tree.nodes
        assert all(nodes[node.parent].depth == node.depth - 1 for node in nodes[1:])
        return [node.depth for node in nodes]

    assert depths(shallow_first) == sorted(depths(shallow_first)) != depths(lambda node: 0)
    assert bnb.solve(FEW, order=lambda node: 0).nodes == bnb.solve(FEW, search="carlier").nodes
    monkeypatch.setattr(frontier, "MOST_WORDS", 500)
    assert depths(shallow_first) != sorted(depths(shallow_first))
    assert [bnb.solve(each, order=shallow_first).objective for each in (FEW, SHOP)] == [
        bnb.solve(each).objective for each in (FEW, SHOP)
    ]


def test_the_profile_flags_an_unsound_rule():
    assert bnb.profile(SHOP, rule=hasty).value_differs


@pytest.mark.parametrize(
    ("own", "problem", "cause"),
    [
        ({"rule": lambda node: node.head}, SHOP, "in place"),
        ({"rule": lambda head, duration, tail: 0}, SHOP, "must take one argument"),
        ({"branching": lambda node: (1, 2)}, SHOP, "two children"),
        ({"branching": lambda node: (("head", 0, 0), ("tail", 0, 0))}, SHOP, "must raise a head or a tail"),
        ({"branching": lambda node: (("head", 99, 9), ("tail", 0, 9))}, SHOP, "does not have"),
        ({"branching": lambda node: (("before", 0, 1), ("before", 1, 0))}, SHOP, "of one machine"),
        ({"branching": lambda node: (("before", 0, 1), ("before", 1, 0))}, FEW, "only in a shop"),
        ({"order": lambda node: "soon"}, FEW, "a number"),
        ({"order": 3}, FEW, "an order of your own is a function"),
        ({"bound": lambda problem: 0}, SHOP, "gets each machine"),
        ({"rule": hasty}, bnb.generate("flexible-shop"), "a rule of your own serves"),
    ],
)
def test_a_bad_part_gets_a_clear_error(own, problem, cause):
    with pytest.raises(bnb.InputError, match=cause):
        bnb.solve(problem, **own)


@pytest.mark.parametrize("kind", KINDS[:3])
def test_the_brute_force_of_an_audit_agrees_with_the_solver(kind):
    chance = random.Random(0)
    for size in [*range(1, 7)] * 8:
        node = random_node(chance, kind, size)
        problem = bnb.problem(
            node.duration, release=node.head, tail=node.tail, demand=node.demand, capacity=node.capacity
        )
        best = bnb.solve(problem).objective
        assert schedule_within(node._replace(target=best - 1)) is None
        assert bnb.verify(problem, schedule_within(node._replace(target=best))).objective == best


def test_an_audit_passes_sound_parts_and_says_that_they_did_something():
    verdict = bnb.audit(
        rule=not_first, branching=halve, bound=lambda r, p, q: r.min() + p.sum() + q.min(), nodes=400
    )
    assert verdict and verdict.nodes == 400 and min(verdict.effects.values()) > 10


def lossy(node):
    children = halve(node)
    return children and (children[0], ("head", children[1][1], children[1][2] + 1))


def blind(node):
    """Sound on one machine, but it takes no notice of which."""
    not_first(node._replace(machine=0 * node.machine))


@pytest.mark.parametrize(
    ("own", "kinds", "jobs", "cause"),
    [
        ({"rule": hasty}, (), 2, "raises the head"),
        ({"rule": lambda node: len(node.head) > 2}, (), 3, "closes a node"),
        ({"rule": lambda node: node.depth > 20}, (), 1, "closes a node"),
        ({"rule": blind}, "one-machine,job-shop", 2, "raises the head"),
        ({"branching": lossy}, (), 1, "neither has this schedule"),
        ({"bound": lambda r, p, q: r.max() + p.sum()}, (), 2, "which a schedule beats"),
    ],
)
def test_an_audit_finds_the_smallest_node_at_fault(own, kinds, jobs, cause):
    verdict = bnb.audit(**own, kinds=kinds)
    node, start = verdict.node, np.array(verdict.start)
    assert not verdict and cause in verdict.fault and len(node.head) == jobs and node.duration.max() == 1
    assert (start >= node.head).all() and "start in a schedule that is lost" in str(verdict)


def test_the_commands_take_functions_from_a_file(tmp_path):
    assert run("audit", "--rule", f"{EXAMPLE}:hasty").status == 1
    assert run("audit", "--branching", f"{EXAMPLE}:halve", "--nodes", 50, "--kind", "job-shop").status == 0
    bnb.write(SHOP, path := tmp_path / "shop.json")
    broken = write_text(tmp_path / "broken.py", "def order(node):\n    return node.nothing\n")
    flags = "--branching", f"{EXAMPLE}:halve", "--order"
    (answer,) = run("solve", path, *flags, f"{EXAMPLE}:best_first", "--json").answers
    assert answer["settings"]["own"] == {"branching": "halve", "order": "best_first"}
    assert "broken.py, line 2: AttributeError" in run("solve", path, *flags, f"{broken}:order").err


def test_a_branch_that_closes_a_cycle_of_short_jobs_costs_no_proof():
    def any_pair(node):
        ordered = {frozenset(arc) for arc in node.arcs[:, :2].tolist()}
        for pair in itertools.combinations(range(len(node.head)), 2):
            if node.machine[pair[0]] == node.machine[pair[1]] and frozenset(pair) not in ordered:
                return ("before", *pair[::-1]), ("before", *pair)
        return None

    routes = [[(0, 3), (1, 3), (2, 2)], [(0, 1), (2, 300000), (1, 100000)], [(2, 3), (1, 3), (0, 2)]]
    shop = bnb.job_shop([*routes, [(2, 1), (0, 3), (1, 2)], [(2, 200000), (1, 400000), (0, 3)]])
    result = bnb.solve(shop, branching=any_pair)
    assert (result.status, result.objective) == ("optimal", bnb.solve(shop).objective)


@pytest.mark.parametrize("part", ["rule", "branching"])
def test_a_part_that_does_nothing_changes_no_count(part):
    profile = bnb.profile(bnb.generate("mixed", jobs=20), **{part: lambda node: None})
    assert profile.own[part].calls and profile.without[f"own-{part}"].nodes_saved == 0


def test_a_branch_on_a_tail_outlasts_the_target_that_it_was_made_for():
    problem = bnb.generate("mixed", jobs=8, seed=104)
    result = bnb.solve(
        problem, without_rules="all", branching=lambda node: halve(node) if node.depth else None
    )
    assert result.lower_bound == result.objective == bnb.solve(problem).objective


@pytest.mark.parametrize("seed", [1, 7, 9])
def test_a_rule_that_keeps_only_a_best_schedule_still_finds_its_value(seed):
    best = bnb.solve(problem := bnb.generate("mixed", jobs=8, seed=seed))
    ends = best.plan.end[problem.tasks.release.argsort(kind="stable")]

    def keep_best(node):
        node.tail[:] = np.maximum(node.tail, node.target - ends)

    assert bnb.solve(problem, rule=keep_best, without_rules="all").objective == best.objective
