"""From lists of parameters to a table for a paper, and the picture of a tree."""

import itertools
import statistics
from pathlib import Path

import attrs
import pytest

import bnb
from bnb import plots
from bnb.plots.trees import label_of, places_of
from bnb.studies.profiles.search_tree import Node
from bnb.studies.summaries.grouping import parameters_of
from instances.generators.families import FAMILIES
from tests.commands import read_csv, run, write_jobs

pytestmark = pytest.mark.usefixtures("folder")

FEW = bnb.generate("few", jobs=9, machines=4, seed=2)


def test_generate_takes_lists():
    flags = "--jobs 6,10 --machines 2 3 --spread 0.5 --count 2 -o all.jsonl"
    assert run("generate", "parallel", *flags.split()).status == 0
    problems = bnb.generate_all("parallel", jobs=[6, 10], machines=(2, 3, 2), spread=0.5, count=2)
    assert bnb.read_all("all.jsonl") == problems
    assert problems == [
        bnb.generate("parallel", jobs=jobs, machines=machines, spread=0.5, seed=seed)
        for jobs, machines, seed in itertools.product((6, 10), (2, 3), (0, 1))
    ]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--jobs 5,0", "jobs must be"),
        ("--jobs 5,x", "not 'x'"),
        ("--spread 1,x", "not 'x'"),
        ("--jobs 5,6 -o a.json", ".jsonl"),
    ],
)
def test_a_bad_list_is_refused_before_anything_is_written(flags, cause, folder):
    ending = run("generate", "parallel", *flags.split())
    assert (ending.status, ending.out, cause in ending.err, list(folder.iterdir())) == (2, "", True, [])


@pytest.mark.parametrize("family", FAMILIES)
def test_a_generated_name_gives_its_family_and_seed(family):
    assert parameters_of(bnb.generate(family, seed=3)).items() >= {"family": family, "seed": 3}.items()


def test_parameters_come_from_the_instance_the_generator_and_the_name():
    shop = bnb.generate("job-shop", jobs=3, machines=2, min_wait=4)
    assert parameters_of(shop).items() >= {"jobs": 3, "tasks": 6, "min_wait": 4, "longest": 99}.items()
    assert parameters_of(bnb.generate("parallel", spread=1e-5))["spread"] == 1e-5
    renamed = attrs.evolve(FEW, name="mine-n9-k1.5-machines7")
    assert parameters_of(renamed).items() >= {"family": "mine", "n": 9, "k": 1.5, "machines": 4}.items()


def test_groups_are_in_order_with_counts_means_medians_and_maxima():
    problems = bnb.generate_all("few", jobs=[10, 7], machines=3, count=3)
    results = [bnb.solve(each, search="carlier", node_limit=20) for each in problems]
    small, large, both = bnb.summarize(results, group_by="jobs")
    assert (small["jobs"], large["jobs"], both["jobs"], both["instances"]) == (7, 10, "all", 6)
    assert (
        both["at_limit"] == sum(result.status == "feasible" for result in results) == 6 - both["proved"] > 0
    )
    nodes = [result.nodes for result in results[3:]]
    figures = small["mean_nodes"], small["median_nodes"], small["largest_nodes"], small["nodes"]
    assert figures == (statistics.fmean(nodes), statistics.median(nodes), max(nodes), sum(nodes))


def test_a_wide_table_has_the_same_figures():
    studies = [bnb.compare_bounds(each) for each in bnb.generate_all("few", jobs=7, machines=[2, 3], count=3)]
    long = {(row["machines"], row["bound"]): row for row in bnb.summarize(studies, group_by="machines")}
    gaps = [study.bounds["jpps"].gap_percent for study in studies[3:]]
    assert long[3, "jpps"]["median_gap_percent"] == statistics.median(gaps) > 0
    wide = bnb.summarize(studies, group_by=["machines"], figures="tight,mean-gap-percent", wide=True)
    assert [row["machines"] for row in wide] == [2, 3, "all"]
    assert wide[1]["jpps: mean_gap_percent"] == long[3, "jpps"]["mean_gap_percent"]
    assert "jpps: mean_seconds" not in wide[1]


def test_all_rules_off_is_the_search_with_none(monkeypatch):
    profile = bnb.profile(FEW, search="carlier", node_limit=10**5)
    bare = bnb.solve(FEW, search="carlier", without_rules=list(profile.without)[:-1], node_limit=10**5)
    assert profile.without["all"].nodes == bare.nodes > profile.result.nodes
    alone = bnb.solve(FEW, search="carlier", without_rules="all", with_rules="time-tabling")
    assert set(alone.statistics.adjustments) == {"time-tabling"}
    monkeypatch.setattr("bnb.studies.profiles.reruns.BARE_NODES", 0)
    monkeypatch.setattr("bnb.studies.profiles.reruns.BARE_FACTOR", 2)
    endless = bnb.profile(FEW, search="carlier").without["all"]
    assert (endless.status, endless.nodes, endless.nodes_saved) == (
        "feasible",
        2 * profile.result.nodes,
        None,
    )


def test_tables_save_with_names_escaped():
    name = r"=a_b & 5% [c]|*\hline$"
    rows = bnb.summarize({name: [bnb.solve(FEW)]}, figures="proved")
    for path in ("t.csv", "t.md", "t.tex"):
        bnb.write_table(rows, path)
    assert read_csv("t.csv") == [{"group": f"'{name}", "instances": "1", "at_limit": "0", "proved": "1"}]
    assert r"| =a\_b \& 5% \[c\]\|\*\\hline\$ |" in Path("t.md").read_text()
    lines = Path("t.tex").read_text().splitlines()
    assert lines[4].startswith(r" =a\_b \& 5\% {[}c]\textbar{}{*}\textbackslash{}hline\$ &")
    frame = r"\begin{tabular}{lrrr}", r"\toprule", r"\midrule", r"\bottomrule", r"\end{tabular}"
    assert (*lines[:2], lines[3], *lines[5:]) == frame
    with pytest.raises(bnb.InputError, match="must end in"):
        bnb.write_table(rows, "t.doc")


@pytest.mark.parametrize("command", ["solve", "bounds", "heuristics", "profile"])
def test_every_batch_has_a_table(command):
    run(*["generate", "uniform", "--jobs", "5,8", "--count", "2", "-o", "some"])
    ending = run(command, "some", "--group-by", "jobs,spread", "--table", "t.csv")
    assert (ending.status, "at limit" in ending.out) == (0, True)
    assert {(row["jobs"], row["instances"]) for row in read_csv("t.csv")} == {
        ("5", "2"),
        ("8", "2"),
        ("all", "4"),
    }


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--group-by colour", "no parameter 'colour'"),
        ("--figures gap", "no figure 'gap'"),
        ("--table t.txt", ".tex"),
    ],
)
def test_a_misspelt_name_is_told_at_once_and_refused(flags, cause):
    ending = run("bounds", write_jobs("a.json"), write_jobs("b.json"), *flags.split())
    assert ending.status == 2 and all(cause in line for line in ending.remarks)
    assert len(ending.remarks) == 1 + ("b:" in ending.out)


def test_a_parameter_may_be_one_of_later_instances_only():
    assert (
        run(
            "solve", write_jobs("a.json"), write_jobs("b-k2.json"), "--group-by", "k", "--table", "t.csv"
        ).status
        == 0
    )
    assert [row["k"] for row in read_csv("t.csv")] == ["2", "", "all"]


def test_a_long_name_leaves_a_branch_its_time():
    node = Node(1, 0, 1, f"head of {'x' * 200} ≥ 123", None, (), None)
    assert " ".join(label_of(node)).endswith("≥ 123 node 1") and len(label_of(node)) <= 5


def test_the_picture_of_a_tree_has_each_node_apart(folder):
    profile = bnb.profile(attrs.evolve(FEW, name="$x$"), search="carlier", tree_limit=40)
    nodes, figure = profile.tree.nodes, plots.search_tree(profile)
    texts = [text.get_text() for text in figure.axes[0].texts]
    assert len(texts) == len(nodes) == 40
    for node, text in zip(nodes, texts, strict=True):
        assert (node.branch or "root") in text
        assert (f"bound {node.bound}" in text) == (node.bound is not None)
        assert (f"closed by {node.closed_by}" in text) == bool(node.closed_by)
    places = sorted(zip((node.depth for node in nodes), places_of(nodes), strict=True))
    assert all(a[0] != b[0] or b[1] - a[1] >= 1 for a, b in itertools.pairwise(places))
    bnb.write(FEW, "few.json")
    assert run("profile", "few.json", "--search", "carlier", "--tree", "tree.svg").status == 0
    assert "closed by" in (folder / "tree.svg").read_text()
    assert "up to 200 nodes" in run("profile", "few.json", "--tree", "t.png", "--tree-limit", "999").err
