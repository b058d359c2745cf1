"""Comparisons of configurations: their runs, their statistics, their files and their pictures."""

import threading
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import bnb
from bnb import plots
from bnb.studies.experiments import running
from bnb.studies.experiments.paired import holm, shifted_geometric_mean, signed_rank_p
from tests.commands import read_csv, run, write_text

SHOPS = list(bnb.generate_all("job-shop", jobs=6, machines=5, count=6))
CONFIGURATIONS = {"rules": {}, "bare": {"without_rules": ["adjustment", "selection"]}}
FLAGS = (
    "--search",
    "carlier",
    "--config",
    "rules=",
    "--config",
    "bare=--without adjustment --without selection",
)


@pytest.fixture(autouse=True)
def shops(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shops").mkdir()
    for shop in SHOPS:
        bnb.write(shop, f"shops/{shop.name}.json")


@pytest.mark.parametrize("size", [1, 6, 11, 30, 400])
def test_the_paired_test_is_wilcoxons(size):
    differences = np.random.default_rng(size).normal(0.2, 1, size)
    assert signed_rank_p([*differences, 0]) == pytest.approx(stats.wilcoxon(differences).pvalue)


def test_ties_shifts_and_several_tests():
    tied = [1, 1, -1, 2, 2, 3, -2, 3]
    assert signed_rank_p(tied) == pytest.approx(stats.wilcoxon(tied, method=stats.PermutationMethod()).pvalue)
    assert signed_rank_p([0, 0]) == 1
    assert shifted_geometric_mean([0, 30], 10) == pytest.approx(10)
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])


def test_the_figures_of_known_runs():
    ours = "instance,seed,status,seconds,nodes\n" + "".join(
        f"i{k},{s},optimal,0.99,90\n" for k in range(6) for s in (0, 1)
    )
    theirs = "sep=;\nOur runs, in May\nName;Time (s);Solved;Time limit\n" + "".join(
        f"data/i{k}.jsp;0,09;yes;9,99\n" for k in range(5)
    )
    files = write_text("ours.csv", ours), write_text("x.csv", theirs + "i5;0,5;no;9,99\ni6;1;yes;9,99\n")
    experiment = bnb.read_results(files[0], peer=files[1])
    first, second = bnb.summarize(experiment)
    assert (first["runs"], first["proved"], first["geomean_nodes"]) == (12, 12, pytest.approx(90))
    assert (second["configuration"], second["proved"], second["wins"], second["losses"]) == ("peer", 5, 5, 1)
    assert (
        second["geomean_seconds"] == pytest.approx(10 ** (-4 / 6) - 0.01) and second["geomean_nodes"] is None
    )
    assert experiment.left_out == ("i6",) and "i6" in str(experiment)
    (fast, slow) = (line.get_data() for line in plots.performance_profile(experiment).axes[0].lines)
    assert (fast[0][1:3].tolist(), fast[1][[0, -1]].tolist()) == (pytest.approx([1, 11]), [1 / 6, 1])
    assert slow[1][-1] == 5 / 6


def test_one_command_gives_the_runs_the_table_and_the_pictures():
    ending = run(
        "compare", "shops", *FLAGS, "--seeds", 3, "-o", "r.csv", "--table", "t.tex", "--plot", "p.svg"
    )
    assert ending.status == 0 and "nodes p" in ending.out and not Path("r.csv.journal").exists()
    rows = read_csv("r.csv")
    assert len(rows) == 36 and {row["seed"] for row in rows} == {"0", "1", "2"}
    assert len({row["nodes"] for row in rows if row["configuration"] == "bare"}) > len(SHOPS)
    assert r"\toprule" in Path("t.tex").read_text() and Path("p.svg").stat().st_size
    saved, fresh = bnb.read_results("r.csv"), bnb.compare(SHOPS, CONFIGURATIONS, seeds=3, search="carlier")
    assert [run.nodes for run in saved.runs] == [run.nodes for run in fresh.runs]
    assert bnb.summarize(saved)[1]["node_ratio"] > 1
    assert run("compare", "--results", "r.csv").out == ending.out
    bnb.write(saved, "again.csv")
    assert bnb.read_results("again.csv") == saved


def test_a_comparison_resumes_and_makes_only_the_runs_that_it_lacks(monkeypatch):
    made, make_run, stop = [], running.warm_solve, threading.Event()

    def counting(*arguments):
        made.append(arguments)
        if len(made) == 5:
            stop.set()
        return make_run(*arguments)

    monkeypatch.setattr(running, "warm_solve", counting)
    keywords = {"output": "r.csv", "resume": True, "search": "carlier"}
    assert len(bnb.compare(SHOPS, CONFIGURATIONS, stop=stop, **keywords).runs) == 4
    with open("r.csv.journal", "a") as journal:
        journal.write('{"configuration": "torn')
    assert len(bnb.compare(SHOPS, CONFIGURATIONS, **keywords).runs) == 12 and len(made) == 13
    assert len(bnb.compare(SHOPS, CONFIGURATIONS, seeds=2, **keywords).runs) == 24 and len(made) == 25
    for rule in (lambda node: None, lambda node: False):
        with pytest.warns(bnb.InputNote, match="that this comparison lacks"):
            bnb.compare(SHOPS[:1], {"mine": {"rule": rule}}, **keywords)
    assert len(made) == 27


def test_saved_solves_load_again_and_are_never_pooled():
    for search in ("carlier", "learning"):
        run("solve", "shops", "--search", search, "-o", f"{search}.jsonl", "--summary", f"{search}.csv")
    assert bnb.read_results("carlier.jsonl").runs == bnb.read_results("carlier.csv").runs
    write_text("both.jsonl", Path("carlier.jsonl").read_text() + Path("learning.jsonl").read_text())
    assert bnb.read_results("both.jsonl").configurations == (
        "both: search=carlier",
        "both: search=learning",
    )
    results = [bnb.solve(shop, search=search) for shop in SHOPS for search in ("carlier", "auto")]
    rows = bnb.summarize(results)
    assert [(row["configuration"], row["instances"]) for row in rows] == [
        ("search=carlier", 6),
        ("default", 6),
    ]
    assert len(bnb.summarize(results, group_by="seed")) == 14
    assert len(bnb.summarize({"one": results[::2], "other": results[1::2]})) == 2


def test_a_contradiction_is_an_alarm():
    write_text("peer.csv", f"instance,status,time,makespan\n{SHOPS[0].name},optimal,1,99999\n")
    ending = run("compare", "shops", "--results", "peer.csv")
    assert ending.status == 1 and "CONTRADICTION" in ending.err and "contradicted" in ending.out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "a column called instance"),
        ("instance,time\na,1\n", "line 2: it has no status"),
        ("instance,status\na,optimal\n", "line 2: it has no seconds"),
        ("instance,status,time\n\na,done,1\n", "line 3: the status 'done'"),
        ("instance,status,time\na,optimal,fast\n", "line 2: seconds must be a number"),
        ("instance,status,time\na,optimal,1,5\n", "line 2: it has more cells"),
        ("instance,status,time\na,optimal,1\na,optimal,2\n", "2 runs on a"),
        ('{"instance": "a", "status": "optimal", "seconds": 1}\n{"inst', "line 2: this is no result"),
    ],
)
def test_a_bad_file_of_results_names_its_fault(text, cause):
    ending = run("compare", "--results", write_text("bad.csv", text))
    assert ending.status == 2 and cause in ending.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--config", "a"), "NAME=FLAGS"),
        (("--config", "a=--json"), "--config a: it takes the search flags"),
        (("--config", "a=--search chronological"), "a on job-shop"),
        (("--seeds", 0), "the number of seeds"),
        (("--resume",), "--resume needs"),
        (("shops",), "two instances are called"),
    ],
)
def test_bad_flags_are_refused_before_any_run(flags, cause):
    ending = run("compare", "shops", *flags)
    assert ending.status == 2 and cause in ending.err


def test_bounds_are_chosen_compared_with_known_optima_and_grouped_in_latex():
    problem = bnb.problem([4, 4, 4, 1], release=[0, 1, 5, 20], tail=[3, 0, 2, 0], machines=2, name="a")
    bnb.write(bnb.problem([4, 4, 4], release=[0, 1, 5], tail=[3, 0, 2], machines=2, name="b"), "b.json")
    study = bnb.compare_bounds(
        problem, only="subset,jpps", optima=write_text("o.csv", "instance,optimum\na,28\nb.json,11")
    )
    assert list(study.bounds) == ["subset", "jpps"] and study.bounds["jpps"].gap_percent == 25
    flags = "--only", "subset,jpps", "--figures", "tight,mean_gap_percent", "--wide", "--table", "t.tex"
    assert run("bounds", "b.json", "--optima", "o.csv", *flags).status == 0
    assert r"\multicolumn{2}{c}{subset} & \multicolumn{2}{c}{jpps} \\" in Path("t.tex").read_text()
    assert r"\cmidrule(lr){4-5} \cmidrule(lr){6-7}" in Path("t.tex").read_text()
    assert "has no optimum for" in run("bounds", "shops", "--optima", "o.csv").err
    open_one = write_text("open.csv", "instance,lower,upper\na,20,28\n")
    assert bnb.compare_bounds(problem, optima=open_one).status == "feasible"


def test_the_subset_bound_lies_between_the_load_and_jpps():
    example = bnb.problem([5, 5, 5], release=[0, 2, 3], tail=[1, 4, 0], machines=2)
    assert bnb.compare_bounds(example, only="subset").bounds["subset"].unrounded == 11
    studies = [
        bnb.compare_bounds(each).bounds
        for each in bnb.generate_all("parallel", jobs=12, spread=[1, 9], count=8)
    ]
    values = [[each[name].unrounded for name in ("total-load", "subset", "jpps")] for each in studies]
    assert all(each == sorted(each) for each in values)
    assert any(load < subset for load, subset, _ in values) and any(
        subset < jpps for _, subset, jpps in values
    )


def pictured():
    jobs = bnb.problem([4, 2, 3], release=[0, 1, 2], tail=[0, 5, 1])
    profile = bnb.profile(SHOPS[0], search="carlier", tree_limit=5)
    subjects = dict.fromkeys(("j_schedule", "jps", "jpps"), jobs) | {"gaps": bnb.compare_bounds(jobs)}
    subjects |= dict.fromkeys(("gantt", "resource_profile"), profile.result)
    subjects |= dict.fromkeys(("bounds_over_time", "nodes_by_depth", "search_tree"), profile)
    return subjects | dict.fromkeys(("cactus", "performance_profile"), bnb.compare(SHOPS[:2], CONFIGURATIONS))


def test_every_picture_takes_its_axes_in_the_same_way():
    subjects = pictured()
    assert subjects.keys() == {*plots.__all__} - {"plot", "save", "save_results"}
    for name, subject in subjects.items():
        figure = Figure()
        left, middle, right = figure.subplots(1, 3)
        assert (
            getattr(plots, name)(subject, left) is left and getattr(plots, name)(subject, ax=right) is right
        )
        assert left.get_title() == right.get_title() != "" and not middle.has_data()
        assert not (figure.legends or figure.texts)
        figure.draw_without_rendering()
        with pytest.raises(bnb.InputError, match="figure, subfigure or axes"):
            getattr(plots, name)(subject, "picture.png")


def test_a_notebook_shows_tables_and_never_markup_from_a_name():
    problem = bnb.problem([4, 2], due=[5, 6], names=["<b>$x$", "B"], name="<i>")
    result = bnb.solve(problem)
    shown = [problem, result, result.schedule, bnb.compare_bounds(problem), bnb.summarize([result])]
    shown += [SHOPS[0], bnb.generate("project"), bnb.compare([problem], CONFIGURATIONS), bnb.profile(problem)]
    for page in (each._repr_html_() for each in shown):
        assert "<table>" in page and "<i>" not in page and "$x$" not in page
    assert "&lt;b&gt;" in problem._repr_html_() and "more rows" in SHOPS[0]._repr_html_()


def test_a_met_target_is_no_optimum_and_no_fair_comparison():
    run("solve", "shops", "--target", 9999, "-o", "met.jsonl")
    run("solve", "shops", "-o", "whole.jsonl")
    statuses = [bnb.compare_bounds(shop, optima="met.jsonl").status for shop in SHOPS]
    assert statuses == [each.status for each in bnb.read_results("met.jsonl").runs] and "feasible" in statuses
    ending = run("compare", "--results", "whole.jsonl", "--results", "met.jsonl")
    assert ending.status == 0 and "their targets are 9999 and none" in ending.err


def test_resuming_loses_no_saved_run():
    run("compare", "shops", *FLAGS, "-o", "r.csv")
    ending = run("compare", f"shops/{SHOPS[0].name}.json", *FLAGS, "-o", "r.csv", "--resume")
    assert "had 10 runs that this comparison lacks" in ending.err and len(read_csv("r.csv.bak")) == 12


def test_a_solver_that_gives_up_loses_and_a_false_solved_is_contradicted():
    ours = write_text("ours.csv", "instance,status,time,objective\na,optimal,1,55\nb,optimal,1,55\n")
    peer = write_text("peer.csv", "instance,status,time,Cmax\na,timeout,-,-\nb,solved,1,60\n")
    _, row = bnb.summarize(bnb.read_results(ours, peer))
    assert (row["losses"], row["contradicted"]) == (1, 1)


def test_functions_of_one_name_are_not_pooled():
    def at_depth(depth):
        return lambda node: node.depth * depth

    orders = lambda node: 0, lambda node: node.bound, at_depth(1), at_depth(-1), at_depth(1)
    assert len(bnb.summarize([bnb.solve(SHOPS[0], order=each) for each in orders])) == 4


def test_a_chosen_bound_that_does_not_apply_says_so():
    with pytest.warns(bnb.InputNote, match="skipped subset: it does not apply"):
        bnb.compare_bounds(SHOPS[0], only="subset")


def test_a_notebook_shows_true_dates_and_each_mode():
    week = bnb.problem(
        ["1 h"], release=["2027-05-03 08:00"], due=["2027-05-10 12:00"], hours="Mon-Fri 08:00-17:00"
    )
    assert "2027-05-10 12:00" in week._repr_html_() and "duration (s)" in week._repr_html_()
    modes = [{"duration": 5, "demand": {"crew": 1}}, {"duration": 2, "demand": {"crew": 4}}]
    page = bnb.project(modes=[modes], capacity={"crew": 4})._repr_html_()
    assert "duration 5, demand on crew 1; or duration 2, demand on crew 4" in page


def test_bounds_that_are_no_numbers_prove_nothing():
    text = "instance,seconds,objective,lower_bound\na,60,inf,-inf\nb,60,none,none\nc,60,,7\nd,1,7,7.0\n"
    assert [each.proved for each in bnb.read_results(write_text("x.csv", text)).runs] == [False] * 3 + [True]


@pytest.mark.parametrize(("search", "count"), [("auto", 1), ("carlier", 0)])
def test_own_code_against_another_search_gets_a_note(search, count):
    experiment = bnb.compare(SHOPS[:1], {"plain": {}, "mine": {"rule": lambda node: None}}, search=search)
    assert sum("against auto in plain;" in note for note in experiment.notes()) == count


def test_an_optimum_that_no_schedule_can_have_is_refused():
    problem = bnb.problem([1, 0.5], name="pair")
    write_text("optima.csv", "instance,optimum\npair,1.50\n")
    assert bnb.compare_bounds(problem, optima="optima.csv").objective == 1.5
    write_text("optima.csv", "instance,optimum\npair,1.531\n")
    with pytest.raises(bnb.InputError, match=r"line 2: no schedule of 'pair' has the value 1\.531"):
        bnb.compare_bounds(problem, optima="optima.csv")


def test_totals_under_the_results_are_no_instances():
    write_text("theirs.csv", "instance,seconds,solved\nsum,1,1\nb,2,1\nTotal,3,2\nAverage,1.5,\n")
    with pytest.warns(bnb.InputNote, match="theirs.csv: ignored line [45]"):
        assert [each.instance for each in bnb.read_results("theirs.csv").runs] == ["sum", "b"]
    assert (
        "note: theirs.csv: ignored line 4, labelled 'Total'" in run("compare", "--results", "theirs.csv")[2]
    )
    bnb.compare([bnb.problem([1], name=name) for name in ("a", "total")], {"plain": {}}, output="ours.csv")
    assert len(bnb.read_results("ours.csv").runs) == 2
