"""A choice of machines, waits and open shops, in every form."""

import json

import pytest

from instances.errors import InputError
from instances.formats.json.writer import problem_json
from instances.formats.placements import ScheduleMismatch, placement_in
from instances.formats.python_values import job_shop
from instances.formats.saved import saved_as
from instances.model.limits import NEVER
from tests.instances.formats import files
from tests.instances.formats.files import notes_on, problem, refusal


def choices(shop):
    """For each operation, its duration by machine."""
    options, found = shop.modes, [{} for _ in shop.job]
    for task, machine, duration in zip(options.task, options.machine, options.duration, strict=True):
        found[task][shop.machines.label(machine)] = duration
    return found


def waits(shop):
    return {second: (least, most) for _, second, _, least, most in shop.links.lags.tolist()}


def test_brandimartes_layout_keeps_the_files_machine_numbers():
    assert choices(problem(files.FLEXIBLE)) == [{1: 4, 3: 6}, {2: 2}, {3: 5}]
    assert choices(problem("1 2\n1 2 0 4\n1 6\n", format="fjs")) == [{0: 4, 1: 6}]
    assert problem("2 2 1\n2 1 1 6 1 2 2\n1 1 2 3\n") == problem("2 2\n1 6 2 2\n2 3\n")
    assert "line 2: job 1 ends before its line" in refusal("2 2\n1 1 1 6 2 2\n1 1 2 3\n", format="flexible")


def test_taillards_headings_for_an_open_shop():
    shop = problem(files.OPEN_SHOP)
    assert shop.kind == "open-shop" and choices(shop) == [{2: 4}, {1: 5}, {1: 3}, {2: 1}]
    assert problem(files.OPEN_SHOP, format="open-shop") == shop
    assert problem(files.OPEN_SHOP, format="taillard").kind == "job-shop"


def test_a_table_json_and_python_give_one_shop():
    shop = problem(files.FLEXIBLE_TABLE, setups=files.SETUP_MATRIX.encode())
    assert choices(shop) == [{"Saw": 40, "Mill": 60}, {"Booth": 20}, {"Saw": 30, "Booth": 30}]
    assert waits(shop) == {1: (10, 50)} and shop.tasks.release.tolist() == [30, 0, 0]
    assert shop == problem(files.JSON_FLEXIBLE)
    assert shop == job_shop(
        {"Shaft": [{"Saw": 4, "Mill": 6}, ("Booth", 2)], "Gear": [(["Saw", "Booth"], 3)]},
        release=[3, None],
        family=[["steel", "red"], "red"],
        setups={("steel", "red"): 5, ("red", "steel"): 0.5},
        min_wait=1,
        max_wait=5,
        name="plan",
    )


@pytest.mark.parametrize("cell", ["M1|M2", "M1, M2", "M1 or M2", "M1/M2", "['M1', 'M2']"])
def test_a_cell_may_list_machines(cell):
    assert choices(problem(f'job,machine,p\nA,"{cell}",3\n')) == [{"M1": 3, "M2": 3}]


def test_a_name_with_a_separator_is_one_machine_unless_another_cell_lists_some():
    table = 'job,machine,p\nA,"Saw, big",3\nA,Cut/Weld,1\n'
    assert problem(table).machine_labels == ("Saw, big", "Cut/Weld") and "one machine" in notes_on(table)
    assert problem(table + "B,Saw|Mill,1\n").machine_labels == ("Saw", "big", "Cut/Weld", "Mill")


def test_a_column_for_each_machine_may_be_a_choice():
    assert "--layout choice" in refusal("job,M1,M2\nA,3,6\n")
    table = "job,step,M1,M2,due\nA,2,3,6,9\nA,1,-,2,\n"
    shop = problem(table, layout="choice")
    assert choices(shop) == [{"M1": 3, "M2": 6}, {"M2": 2}] and shop.arcs.tolist() == [[1, 0]]
    assert shop.tasks.due.tolist() == [9, NEVER]
    assert "line 3 has a duration of 0 on 'M1'" in refusal(table.replace("-", "0"), layout="choice")


def test_waits():
    table = "job,machine,p,move\nA,Saw,2,1.5\nB,Saw,1,\nA,Mill,3,0\n"
    assert waits(problem(table, column="wait_after=move")) == {2: (15, NEVER)}
    assert waits(problem(table, column="wait_after=move", no_wait=True)) == {2: (15, 0)}
    assert "wait_after=TITLE" in refusal(table, column="min_wait=move")
    assert waits(problem("job,machine,p,max wait\nA,Saw,1 h,0\nA,Mill,1 h,2 min\n")) == {1: (0, 120)}
    assert waits(problem(files.OR_LIBRARY, no_wait=True)) == dict.fromkeys([1, 2, 4, 5], (0, 0))


def test_in_an_open_shop_a_jobs_times_hold_for_all_its_operations():
    shop = problem(files.JSON_SHOP.replace("{", '{"open": true, ', 1))
    assert (shop.tasks.release.tolist(), shop.tasks.due.tolist(), len(shop.arcs)) == ([1, 1], [9, 9], 0)
    assert shop == problem("job,release,Saw,Mill,due\nA,1,2,3,9\n", layout="route", open_shop=True)
    assert shop == job_shop({"A": [("Saw", 2), ("Mill", 3)]}, release=1, due=9, open_shop=True, name="plan")
    assert "own row alone" in notes_on("job,machine,p,r\nA,Saw,2,1\nA,Mill,3,\n", open_shop=True)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (files.FLEXIBLE_TABLE.replace("6,,", "6,4,"), {}, "line 3, column 'release': '4' differs from '3'"),
        (
            files.FLEXIBLE_TABLE.replace("red,,", "red,,2"),
            {},
            "line 5, column 'max wait': '2' is a wait before",
        ),
        (files.FLEXIBLE_TABLE.replace("red,1", "red,-1"), {}, "'-1' is negative"),
        (files.FLEXIBLE_TABLE, {"open_shop": True}, "waits in an open shop"),
        (files.FLEXIBLE, {"no_idle": True}, "no-idle with a choice"),
        (files.JSON_FLEXIBLE.replace('{"Saw": 4, "Mill": 6}', "{}"), {}, "gives no machine"),
        (files.JSON_FLEXIBLE.replace("6}", '"x"}'), {}, "operation 1, 'durations' on 'Mill': 'x' is not"),
        ("job;machine;p\nA;1,2;3,4\n", {}, "could be one duration, or one for each machine"),
        ("job,machine,p,wait after\nA,Saw,1,2\n", {}, "after a job's last operation"),
        ("job,p,min wait\nA,1,2\n", {}, "this is no shop"),
        (files.TABLE, {"no_wait": True}, "no-wait applies to job shops only"),
        (files.PATTERSON, {"open_shop": True}, "open-shop applies to job shops only"),
        ("task,p,pred,machine,outline level\na,1,,M1|M2,1\n", {}, "a choice of machines in a project"),
    ],
)
def test_refusals(text, options, cause):
    assert cause in refusal(text, **options)


@pytest.mark.parametrize(
    "name", ["FLEXIBLE", "FLEXIBLE_TABLE", "JSON_FLEXIBLE", "OPEN_SHOP", "PROGEN", "JSON_LINKS"]
)
@pytest.mark.parametrize("one_line", [False, True])
def test_what_is_not_plain_is_saved_as_version_2(name, one_line):
    text = problem_json(given := problem(getattr(files, name)), one_line)
    assert json.loads(text)["version"] == 2 and problem(text) == given


def test_what_is_plain_is_saved_as_version_1():
    assert problem_json(problem("job,machine,p,family,min wait\nA,Saw,2,red,0\n")) == (
        '{"version": 1, "name": "plan", "problem": "job-shop", "machines": ["Saw"], "no_idle": false,'
        ' "operations": [\n{"job": "A", "step": 1, "machine": "Saw", "duration": 2}\n]}\n'
    )


def test_the_length_of_a_saved_entry_depends_on_its_machine():
    shop, entry = job_shop([[{"Saw": 4, "Mill": 6}]]), {"job": 1, "start": 0, "end": 6}
    assert placement_in(saved_as([entry | {"machine": "Mill"}]), shop).machine.tolist() == [1]
    with pytest.raises(ScheduleMismatch, match="runs for 6, but its duration on machine Saw is 4"):
        placement_in(saved_as([entry | {"machine": "Saw"}]), shop)
    with pytest.raises(InputError, match="must give each entry's machine"):
        placement_in(saved_as([entry]), shop)


@pytest.mark.parametrize(
    ("second", "first", "other"), [("20.0", "10.0", "10.0"), ("20", "10", ""), ("Op2", "Op1", "Op1a")]
)
def test_a_note_tells_when_the_rows_overrule_the_numbers_of_operations(second, first, other):
    header, rows = (
        "job,op,machine,duration\n",
        [f"A,{second},Mill,3\n", f"B,{other},Saw,1\n", f"A,{first},Saw,2\n"],
    )
    assert f"line 4, column 'op': '{first}' runs after a higher number" in notes_on(header + "".join(rows))
    assert "higher number" not in notes_on(header + "".join(reversed(rows)))


def test_numbers_with_a_point_order_a_job_as_its_steps():
    shop = problem("job,op,machine,duration\nA,20.0,Mill,3\nA,10.0,Saw,2\n", column={"step": "op"})
    assert shop.step.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("one", "other", "note"),
    [
        ("1", "1.0", "look alike"),
        ("Saw", "Saw\u200b", "look alike"),
        ("Saw", "#N/A", "'#N/A' was read as the name"),
    ],
)
def test_a_note_tells_of_a_machine_that_may_come_from_a_slip(one, other, note):
    assert note in notes_on(f"job,machine,duration\nA,{one},3\nB,{other},2\n")
