import io
import subprocess
import sys
from datetime import datetime
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import dates

import bnb
from bnb import plots
from tests.oracles import on_resource
from tests.papers import CARLIER, TABLE_1
from tests.schedules import BOOTH, CLOCK_CHANGES, LAGGED, LATHES, across_a_change_of_the_clocks, by_hand

EIGHT = datetime(2027, 5, 3, 8)
PROBLEMS = {
    "parallel": on_resource(TABLE_1, 2),
    "cumulative": on_resource([(0, 2, 1, 2), (1, 3, 0, 2), (0, 0, 4, 1), (0, 2, 0, 0)], 3),
    "idle": on_resource([(1, 0, 2)]),
    "huge": on_resource([(0, 10**17, 1), (5, 10**17, 10**17)]),
    "dates": bnb.problem(["1:00", "0:30"], release=EIGHT, due=[None, EIGHT.replace(hour=9)]),
    "far": bnb.problem(
        ["2 h", "3 h", "1 h"], release=EIGHT, due=[EIGHT, datetime(9999, 12, 31), datetime(1, 1, 1)]
    ),
    "hours": bnb.problem(
        ["9 h", "0 h", "3 h"],
        release=EIGHT,
        due=[EIGHT, None, datetime(9999, 1, 1)],
        machines=2,
        hours="Mon 8-16",
    ),
    "clock": bnb.problem(["1:00", "0:30"], release="8:00", deadline=["9:30", None], machines=2),
    "infeasible": bnb.problem([5, 5], deadline=6),
    "shop": bnb.job_shop([[("a", 2), ("b", 5)], [("a", 3), ("b", 0)]]),
    "project": bnb.project([2, 3, 0], precedences=[(0, 1)], demand=[1, 2, 0], capacity=2),
}


def spans(figure, label):
    """The left and right ends of the bars with this label, in the last panel that has them."""
    *_, bars = (each for axes in figure.axes for each in axes.collections if each.get_label() == label)
    shapes = (
        shape
        for path in bars.get_paths()
        for shape in np.split(path.vertices[:, 0], np.flatnonzero(path.codes == path.MOVETO)[1:])
    )
    return sorted((shape.min(), shape.max()) for shape in shapes)


def test_a_gantt_chart_has_heads_tails_and_the_bottleneck():
    figure = plots.gantt(bnb.solve(on_resource([(0, 9, 1), (2, 4, 20), (3, 3, 19)])))
    assert spans(figure, "head") == [(0, 2), (0, 3)]
    assert spans(figure, "bottleneck") == [(2, 6), (6, 9)]
    assert spans(figure, "tail") == [(6, 26), (9, 28), (18, 19)]


def test_a_set_up_is_drawn_just_before_the_task_that_needs_it():
    assert spans(plots.gantt(by_hand(BOOTH, [0, 0, 11, 3], [0] * 4)), "set-up") == [(6, 11)]
    assert spans(plots.gantt(by_hand(LATHES, [7, 0, 0], [1, 1, 0])), "set-up") == [(5, 7)]
    assert spans(plots.j_schedule(BOOTH), "set-up")


def test_all_set_ups_share_one_hatched_path():
    problem = bnb.problem([1, 1, 1], family=list("abc"), setups={("a", "b"): 2, ("b", "c"): 3})
    figure = plots.gantt(by_hand(problem, [0, 3, 7], [0] * 3))
    assert spans(figure, "set-up") == [(1, 3), (4, 7)]
    hatched = [each for axes in figure.axes for each in axes.collections if each.get_hatch()]
    assert {len(each.get_paths()) for each in hatched} == {1}


def test_an_operation_is_as_long_as_on_its_machine():
    result = by_hand(LATHES, [7, 0, 0], [1, 1, 0], lower=6)
    assert spans(plots.gantt(result), "bottleneck") == [(0, 4), (0, 4), (7, 13)]
    assert spans(plots.resource_profile(result), "running") == [(0, 13)]


def test_only_binding_lags_are_drawn():
    lines = plots.gantt(by_hand(LAGGED, [0, 2, 7])).axes[-1].lines
    assert [list(line.get_xdata()) for line in lines if line.get_label() == "binding lag"] == [[5, 7]]


def test_the_pictures_of_the_papers():
    j_schedule, jps = plots.j_schedule(on_resource(CARLIER)), plots.jps(on_resource(CARLIER))
    assert spans(j_schedule, "kernel") == [(15, 21), (21, 28), (28, 32)]
    assert (spans(j_schedule, "live emerging job"), spans(j_schedule, "delay")) == ([(10, 15)], [(11, 15)])
    assert spans(jps, "critical set") == [(11, 13), (13, 19), (19, 24), (24, 28)]
    makespan, rates = plots.jpps(PROBLEMS["parallel"]).axes
    assert makespan.lines[1].get_xydata().tolist() == [[16, 20]]
    assert "3\n×2/3" in [text.get_text() for text in rates.texts]


def test_a_resource_profile_reaches_the_load():
    (axes,) = plots.resource_profile(bnb.solve(PROBLEMS["cumulative"])).axes
    assert (axes.collections[0].get_paths()[0].vertices[:, 1].max(), axes.lines[0].get_ydata()[0]) == (2, 3)


def test_a_far_date_is_marked_at_the_edge_and_does_not_squeeze_the_schedule():
    axes = plots.gantt(bnb.solve(PROBLEMS["far"])).axes[-1]
    assert axes.get_xlim()[1] - axes.get_xlim()[0] < 0.3
    (marks,) = (line for line in axes.lines if line.get_label() == "due date off the chart")
    assert sorted(marks.get_xdata()) == pytest.approx(
        dates.date2num([EIGHT, EIGHT.replace(hour=14)]), rel=1e-12
    )


def test_a_shop_names_its_orders_and_marks_the_late_and_the_closed_hours():
    routes = {
        f"WO-2410{order} for a customer with a long name": [("Saw", "1 h"), ("Mill", "2 h")]
        for order in range(10)
    }
    shop = bnb.job_shop(routes, release=EIGHT, due=datetime(2027, 5, 5, 10), hours="Mon-Fri 08:00-16:00")
    figure = plots.gantt(bnb.solve(shop))
    machines, orders = figure.axes
    assert {text.get_text()[-2:] for text in machines.texts} == {name[6:8] for name in routes}
    assert len({label.get_text() for label in orders.get_yticklabels()}) == 10
    assert len({tuple(colour) for colour in machines.collections[0].get_facecolors()}) == 10
    late, nights = (
        [(datetime(2027, 5, 5, 10), datetime(2027, 5, 5, hour)) for hour in (11, 13)],
        (datetime(2027, 5, 3, 16), datetime(2027, 5, 4, 8)),
    )
    assert spans(figure, "late") == [pytest.approx(dates.date2num(each), rel=1e-12) for each in late]
    assert pytest.approx(dates.date2num(nights), rel=1e-12) in spans(figure, "closed")


def test_dates_are_drawn_as_dates():
    figure = plots.gantt(bnb.solve(PROBLEMS["dates"]))
    assert spans(figure, "bottleneck") == [
        pytest.approx(dates.date2num([EIGHT, EIGHT.replace(minute=30)]), rel=1e-12)
    ]


@pytest.mark.parametrize("hours", [(), "Mon-Sun 00:00-12:00"])
@pytest.mark.parametrize("day", CLOCK_CHANGES)
def test_when_the_clocks_change_bars_keep_their_length_and_labels_are_local(day, hours):
    figure = plots.gantt(across_a_change_of_the_clocks(day, hours))
    left, right = np.array(sorted(spans(figure, "bottleneck") + spans(figure, "running"))).T
    assert (right - left) * 24 == pytest.approx([1] * 5)
    labels = figure.axes[-1].get_xticklabels()[1:5]
    assert [label.get_position()[0] for label in labels] == pytest.approx(left[1:], rel=1e-12)
    assert [label.get_text() for label in labels] == CLOCK_CHANGES[day][1:]


def test_a_cactus_counts_only_what_is_proved():
    results = [bnb.solve(on_resource(CARLIER), node_limit=limit) for limit in (None, 0, None)]
    (curve,) = bnb.plot(results).axes[0].lines
    assert list(curve.get_ydata()) == sorted(result.seconds for result in results[::2])


def test_gaps_and_bounds_over_time():
    comparison = bnb.compare_bounds(on_resource(CARLIER))
    widths = [bar.get_width() for bar in plots.gaps(comparison).axes[0].patches]
    assert widths == [score.gap_percent for score in comparison.bounds.values()]
    upper, lower = plots.bounds_over_time(comparison.result).axes[0].lines
    assert [(line.get_ydata()[0], line.get_ydata()[-1]) for line in (upper, lower)] == [(53, 50), (49, 50)]


@pytest.mark.filterwarnings(
    "error", "ignore::bnb.InputNote", "ignore:'.* deprecated(,| -) use '"
)  # Old matplotlib, new pyparsing.
@pytest.mark.parametrize("kind", PROBLEMS)
def test_every_kind_of_problem_is_drawn_without_a_warning(kind):
    for study in (bnb.solve, bnb.compare_bounds, bnb.profile):
        figure = bnb.plot(study(PROBLEMS[kind]))
        figure.savefig(io.BytesIO(), format="raw", dpi=20)
        assert figure.axes


def test_the_fewest_machines_are_drawn():
    figure = bnb.plot(bnb.fewest_machines(PROBLEMS["infeasible"]))
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == ["1", "2"]


def test_names_stay_plain_text(folder):
    problem = bnb.problem([9, 9], names=[r"$\oops{$", "a\x1bb"], machines=2, name="$x^$")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        bnb.plot(bnb.solve(problem), "names.svg")
    text = (folder / "names.svg").read_text(encoding="utf-8")
    assert (text.count(r">$\oops{$<"), text.count(r">a\x1bb<"), text.count(">$x^$: ")) == (2, 2, 1)


@pytest.mark.filterwarnings("ignore:Glyph")
def test_any_name_makes_a_sound_svg(folder):
    name = "🪚--\uffff\0<"
    bnb.plot(bnb.solve(bnb.job_shop({name: [(name, 1)]}, name=name)), "names.svg")
    assert ElementTree.parse(folder / "names.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_the_same_result_gives_the_same_file(suffix, start, folder):
    result, paths = bnb.solve(on_resource(CARLIER)), [folder / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        plots.save_results([result], path)
    assert paths[0].read_bytes().startswith(start)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_refusals(folder):
    with pytest.raises(bnb.InputError, match="must end in"):
        bnb.plot(bnb.solve(on_resource(CARLIER)), "picture.txt")
    with pytest.raises(bnb.InputError, match="results or studies"):
        bnb.plot(on_resource(CARLIER))


def test_the_commands_load_no_heavy_library_until_they_work():
    modules = "bnb.cli.commands, bnb.cli.study_commands"
    code = f"import sys, {modules}; print({{'matplotlib', 'numba', 'scipy'}} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
