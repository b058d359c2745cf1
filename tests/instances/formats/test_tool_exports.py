"""What ERP systems and project tools export: durations in parts, choices, lags and inactive tasks."""

import pandas as pd
import pytest

import bnb
from instances.model.links import FF, FS, SS
from tests.instances.formats.files import notes_on, problem, refusal, workbook

HOUR, DAY = 3600, 86_400
ACTIVITIES = [
    ["task_code", "task_name", "target_drtn_hr_cnt"],
    ["Activity ID", "Activity Name", "Original Duration(d)"],
    ["A10", "Strip", 6],
    ["A20", "Prime", 2],
    ["A30", "Coat", 3],
]
RELATIONS = [
    ["Predecessor", "Successor", "Relationship Type", "Predecessor Activity Name", "Lag(d)"],
    ["A10", "A20", "SS", "Strip", 4],
    ["A20", "A30", "FS", "Prime", 0],
]


def lags_of(project):
    return project.links.lags[:, :4].tolist()


def choices_of(shop):
    options = shop.modes
    rows = zip(options.task.tolist(), options.machine, options.duration.tolist(), strict=True)
    return [(task, shop.machines.label(machine), duration) for task, machine, duration in rows]


@pytest.mark.parametrize(
    ("table", "options", "durations"),
    [
        ("job,quantity,minutes_per_unit,setup_minutes\nA,10,2.5,8\nB,4,3,\n", {}, [33, 12]),
        ("job,Qty,Run time (min)\nA,100,3\n", {}, [300]),
        ("job,Qty,Run time (min)\nA,100,3\n", {"ignore": "Qty"}, [3]),
        ("job,Menge,Cycle time (s),Setup time (min)\nA,30,20,1\n", {}, [660]),
        ("job,Qty,duration\nA,100,3\n", {}, [3]),
        ("job,Lot,duration,Prep\nA,100,3,7\n", {"column": ["quantity=Lot", "setup=Prep"]}, [307]),
    ],
)
def test_a_duration_is_quantity_times_the_time_a_piece_plus_the_set_up(table, options, durations):
    tasks = problem(table, **options).tasks
    assert list(map(tasks.clock.span, tasks.duration.tolist())) == durations


def test_a_missing_quantity_is_no_quantity_of_one():
    assert "line 3, column 'Qty': the value is missing" in refusal("job,Qty,Time per piece\nA,2,3\nB,,3\n")


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("job,machine,duration\nA,M1,4\nA,M2,4\n", {"layout": "choice"}),
        ("job,op_id,machine,duration\nA,A_a,M1,4\nA,A_a,M2,4\n", {"layout": "choice"}),
        ("job,op_seq,machine,duration\nA,1,M1,4\nA,1,M2,4\n", {}),
        ("job,machine,duration\nA,M1;M2,4\n", {}),
        ("job,machine,duration\nA,M1 M2,4\n", {}),
        ("job,Phases\nA,M1[4] | M2[4]\n", {"layout": "choice"}),
    ],
)
def test_the_ways_to_write_a_choice(table, options):
    assert choices_of(problem(table, **options)) == [(0, "M1", 4), (0, "M2", 4)]


def test_rows_that_may_be_a_choice_are_never_a_route_without_a_word():
    assert "--layout choice" in notes_on("job,machine,duration\nA,M1,4\nA,M2,5\nB,M1,2\nB,M2,1\n")
    twice = "job,op_id,machine,duration\nA,A_a,M1,4\nA,A_a,M2,5\n"
    assert "--layout choice" in refusal(twice)
    assert problem(twice, layout="route").arcs.tolist() == [[0, 1]]


def test_a_route_may_stand_in_one_cell():
    shop = problem("Job,Steps\nA,Saw[4] -> Mill[6]\nB,Mill[3]\n")
    assert choices_of(shop) == [(0, "Saw", 4), (1, "Mill", 6), (2, "Mill", 3)]
    assert shop.arcs.tolist() == [[0, 1]]


def test_rows_titled_as_times_are_the_machines():
    shop = problem("Item,1,2,3\nSawing time,9,8,2\nMilling time,3,7,5\n", layout="route")
    assert (shop.tasks.duration.tolist(), shop.machines.count) == ([9, 3, 8, 7, 2, 5], 2)


@pytest.mark.parametrize("header", ["Machine,Job 1,Job 2", "Stage,Oak,Ash", "What,J1,J2"])
def test_a_corner_or_columns_of_jobs_make_the_rows_machines(header):
    shop = problem(f"{header}\nSaw,9,8\nMill,3,7\n", layout="route")
    assert (shop.tasks.duration.tolist(), shop.machine_labels) == ([9, 3, 8, 7], ("Saw", "Mill"))


def test_a_printed_list_may_have_one_machine():
    shop = problem("job,machine,duration\nA,\"['M1', 'M2']\",5\nB,['M1'],4\n")
    assert choices_of(shop) == [(0, "M1", 5), (0, "M2", 5), (1, "M1", 4)]


def test_a_second_table_in_the_file_is_called_that():
    table = "ID,Name,Duration,Predecessors\n0,Prime,4,\n\n\nID,Name,Role\n0,Al,Painter\n"
    assert "line 5 begins a second table" in refusal(table)


def test_a_spanish_export_has_inactive_tasks_and_resources():
    titles = "Id;Activo;Nombre;Duración;Predecesoras;Nombres de los recursos"
    project = problem(f"{titles}\n1;Sí;Cavar;2 días;;Grúa\n2;No;Piscina;1 sem;1;Grúa\n")
    assert (project.tasks.names, project.resource_names) == (("Cavar",), ("Grúa",))


def test_a_name_that_holds_job_and_step_stops_the_reader():
    table = "job,M1,M2\nO1_1,4,6\nO1_2,3,2\nO2_1,6,3\n"
    assert "a job and its step in one" in refusal(table, layout="choice")
    assert len(problem(table, layout="choice", column="name=job").arcs) == 0


def test_names_are_kept_as_they_were_written():
    assert problem(",duration\nOak,4\nAsh,3\n").tasks.names == ("Oak", "Ash")
    assert bnb.from_table(pd.DataFrame({"duration": [4, 3]}, ["Oak", "Ash"])).tasks.names == ("Oak", "Ash")
    assert problem("job,machine,duration\nA,01,3\nB,11,2\n").machine_labels == ("01", 11)
    assert problem("job,machine,duration\nA,01|02,3\n").machine_labels == ("01", "02")


def test_a_schedule_that_goes_by_positions_still_serves_jobs_named_by_an_index():
    jobs = problem(",duration\nOak,4\nAsh,3\n")
    assert bnb.verify(jobs, [{"job": "2", "start": 0}, {"job": "1", "start": 3}]).objective == 7


@pytest.mark.parametrize("names", [("Saw 1", "Saw\u00a01"), ("Saw  1", "Saw 1")])
def test_machines_that_look_alike_stay_apart_in_a_schedule(names):
    shop = problem("job,machine,duration\nA,{},2\nB,{},3\n".format(*names))
    plan = [{"job": job, "start": 0, "machine": name} for job, name in zip("AB", names, strict=True)]
    assert bnb.verify(shop, plan).objective == 3


@pytest.mark.parametrize(
    ("table", "lag"),
    [
        ("ID,Duration,Predecessors\n1,2 days,\n2,3 days,1FS+1 wk\n", [0, 1, FS, 7 * DAY]),
        ("ID,Duration,Predecessors\n1,2 days,\n2,3 days,1FS+2 edays\n", [0, 1, FS, 2 * DAY]),
        ("Nr.;Dauer;Vorgänger\n1;2 Tage;\n2;1 Tag?;1AA+3 Std.\n", [0, 1, SS, 3 * HOUR]),
        ("Id,Duración,Predecesoras\n1,2 días,\n2,1 día,1FC+2 días\n", [0, 1, FS, 2 * DAY]),
        ("ID,Duration,Predecessors\n0,4,\n1,3,0-FF=P-1D\n", [0, 1, FF, -1]),
        ("Activity ID,Duration,Predecessors,Predecessor Details\nA1,4,,\nA2,3,A1,A1: SS 2\n", [0, 1, SS, 2]),
    ],
)
def test_lags_as_tools_write_them(table, lag):
    project = problem(table)
    assert (lags_of(project), len(project.arcs)) == ([lag], 0)


def test_a_week_is_a_working_one_under_working_hours():
    table = "ID,Duration,Predecessors\n1,2 days,\n2,3 days,1FS+1 wk\n"
    hours = {"hours": "Mon-Fri 09:00-17:00", "origin": "2031-05-12"}
    assert lags_of(problem(table, **hours)) == [[0, 1, FS, 40 * HOUR]]
    assert "a week as 7 days" in notes_on(table)
    elapsed = problem(table.replace("wk", "ewk"), **hours).links.elapsed_lags
    assert elapsed[:, :4].tolist() == [[0, 1, FS, 168 * HOUR]]
    assert "is elapsed time" in refusal(table.replace("3 days", "3 edays"), **hours)


@pytest.mark.parametrize("options", [{}, {"sheet": "TASK"}])
def test_a_sheet_of_links_is_read(options):
    project = problem(workbook(TASK=ACTIVITIES, TASKPRED=RELATIONS), **options)
    assert (lags_of(project), project.arcs.tolist()) == ([[0, 1, SS, 4]], [[1, 2]])


def test_a_sheet_of_links_may_be_left_out_or_be_at_fault():
    assert problem(workbook(TASK=ACTIVITIES, TASKPRED=RELATIONS), ignore="TASKPRED").kind == "one-machine"
    lost = workbook(TASK=ACTIVITIES, TASKPRED=[*RELATIONS, ["A99", "A30"]])
    assert "sheet 'TASKPRED', row 4, column 'Predecessor': 'A99'" in refusal(lost)
    more = workbook(TASK=ACTIVITIES, Links=[["From", "To", "Zork"], ["A10", "A20", 1], ["A20", "A30", 2]])
    assert "'Zork' is no predecessor" in refusal(more)


def test_an_inactive_task_is_left_out_and_passes_its_links_on():
    table = "ID,Active,Name,Duration,Predecessors\n1,Yes,Dig,2,\n2,No,Pool,30,1\n3,Yes,Pour,3,2\n"
    project = problem(table)
    assert (project.tasks.names, project.arcs.tolist()) == (("Dig", "Pour"), [[0, 1]])
    assert len(problem(table, column="active=").tasks) == 3
    assert "cannot pass an inactive task" in refusal(table.replace("3,2\n", "3,2SS\n"))


def test_links_go_by_the_column_that_tells_the_tasks_apart():
    project = problem("Key,Name,Duration,Predecessors\n1,Check,3,\n2,Fence,1,1\n3,Check,2,2\n")
    assert project.arcs.tolist() == [[0, 1], [1, 2]]


def test_demands_may_stand_in_one_cell():
    table = 'task,duration,pred,Resource usage\na,4,,"R1: 3, R2: 1"\nb,3,a,R2: 2\n'
    assert problem(table, capacity="R1=4,R2=3").demand.tolist() == [[3, 0], [1, 2]]
    assert "--capacity 'R1=C,R2=C'" in refusal(table)


def test_set_ups_are_not_lost_with_a_job_that_takes_no_time():
    setups = b"from,to,duration\n0,1,15\n1,2,10\n2,1,5\n0,2,9\n"
    table = "job,duration\n0,0\n1,40\n2,35\n"
    assert "'0' takes no time" in refusal(table, setups=setups)
    assert problem(table, setups=setups, ignore="0").machines.setups is not None


def test_links_between_large_summaries_grow_with_the_tasks_and_not_with_their_pairs():
    def phase(number):
        link = f"P{number - 1}" * bool(number)
        return f"P{number},1,,{link}\n" + "".join(f"T{number}.{task},2,1,\n" for task in range(600))

    project = problem("ID,Outline Level,Duration,Predecessors\n" + "".join(map(phase, range(3))))
    assert len(project.arcs) == 4 * 600
    assert bnb.verify(project, [task // 600 for task in range(1800)] + [1, 2]).objective == 3
    assert not bnb.verify(project, [min(task // 600, 1) for task in range(1800)] + [1, 2]).valid


def test_machines_of_a_project_that_look_alike_get_a_note():
    assert "look alike" in notes_on("task,machine,duration,pred\na,Saw,1,\nb,SAW,2,a\n")
