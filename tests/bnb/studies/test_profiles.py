import json
import threading

import pytest

import bnb
from tests.oracles import on_resource
from tests.papers import CARLIER


def counts(profile):
    reruns = {rule: rerun.nodes for rule, rerun in profile.without.items()}
    return profile.nodes_by_depth, profile.closed_by, profile.adjustments, reruns, profile.tree


@pytest.mark.parametrize(
    ("problem", "search"),
    [
        (bnb.generate("walls", jobs=14, walls=3), "carlier"),
        (bnb.generate("cumulative", jobs=12), "auto"),
        (bnb.generate("job-shop", jobs=6, machines=5), "auto"),
        (bnb.generate("project", jobs=14), "learning"),
    ],
)
def test_counts_repeat_and_equal_those_of_plain_solves(problem, search):
    options = {"search": search, "node_limit": 2000}
    profile = bnb.profile(problem, tree_limit=50, **options)
    assert counts(profile) == counts(bnb.profile(problem, tree_limit=50, **options))
    assert sum(profile.nodes_by_depth) == bnb.solve(problem, threads=1, **options).nodes
    assert len(profile.tree.nodes) + profile.tree.left_out == profile.result.nodes
    for rule, rerun in profile.without.items():
        assert rerun.nodes == bnb.solve(problem, threads=1, without_rules=[rule], **options).nodes


def test_what_each_rule_saves():
    profile = bnb.profile(on_resource(CARLIER), search="carlier", without_rules=["adjustment"])
    assert list(profile.without) == ["selection", "passes", "all"]
    assert (
        profile.without["selection"].nodes_saved
        == profile.without["selection"].nodes - profile.result.nodes
        > 0
    )
    history = [(moment.lower_bound, moment.objective) for moment in profile.history]
    assert history in ([(49, 53), (49, 50), (50, 50)], [(49, 53), (50, 53), (50, 50)])
    assert profile.tree is None
    assert [row["without"] for row in bnb.summarize([profile])] == ["nothing", "selection", "passes", "all"]


def test_a_stopped_search_shows_no_savings():
    profile = bnb.profile(on_resource(CARLIER), search="carlier", node_limit=1)
    assert {rerun.nodes_saved for rerun in profile.without.values()} == {None}
    assert "was stopped" in str(profile)


def test_the_tree_has_bounds_kernels_and_branches_and_is_capped():
    tree = bnb.profile(
        on_resource(CARLIER), search="carlier", without_rules=["adjustment"], tree_limit=2
    ).tree
    root, child = json.loads(tree.to_json())["nodes"]
    assert (root["parent"], root["bound"], root["kernel"]) == (None, 49, ["2", "3", "4"])
    assert (child["parent"], child["branch"]) == (0, "head of 1 ≥ 28")
    assert tree.left_out > 0
    assert '0 -> 1 [label="head of 1 ≥ 28"]' in tree.to_dot()


def test_names_stay_text_in_a_dot_file():
    problem = bnb.problem([10, 5], release=[0, 1], due=[20, 6], names=["a", 'b"\\N&lt;'])
    assert r"kernel b\"\\N&amp;lt;" in bnb.profile(problem, search="carlier", tree_limit=1).tree.to_dot()


@pytest.mark.parametrize(
    ("options", "cause"), [({"threads": 2}, "one thread"), ({"tree_limit": -1}, "tree limit")]
)
def test_refusals(options, cause):
    with pytest.raises(bnb.InputError, match=cause):
        bnb.profile(on_resource(CARLIER), **options)


def test_a_stopped_profile_says_so_and_claims_nothing_of_the_rules():
    (stop := threading.Event()).set()
    report = str(bnb.profile(bnb.generate("few", jobs=30, machines=12), stop=stop))
    assert "was stopped" in report and "No rule" not in report


def test_a_headline_marks_the_runs_that_reached_a_limit():
    assert "over 50 without all" in bnb.profile(bnb.generate("cumulative", jobs=40), node_limit=50).headline()


def test_the_switch_of_a_method_is_no_rule_to_rerun_without():
    profile = bnb.profile(bnb.job_shop([[("a", 2), ("b", 5)], [("b", 3), ("a", 1)]]))
    assert profile.without == {}


def test_rules_that_are_forced_on_act_from_the_first_node():
    problem = bnb.problem(
        [5, 6, 7, 4, 3, 6, 2], release=[10, 13, 11, 20, 30, 0, 30], tail=[7, 26, 24, 21, 8, 17, 0]
    )
    forced = ([], ["adjustment", "selection"])
    assert [bnb.solve(problem, threads=1, with_rules=rules).nodes for rules in forced] == [5, 1]
