"""Tables whose answer depends on something that they leave unsaid, and tables that only look so."""

import re
import shlex

import pytest

from tests.instances.formats.files import notes_on, problem, refusal, workbook

MAY, JUNE = "2031-05-14 08:00", "2031-06-20 08:00"


def offered(table, **options):
    """What the error's flags offer to make of each column."""
    found = re.findall(r"--column '(\w+)=([^']*)'", refusal(table, **options))
    return {title: {field for field, each in found if each == title} for _, title in found}


@pytest.mark.parametrize(
    ("table", "ways"),
    [
        ("job,duration,relase\na,1,5\n", {"relase": {"release"}}),
        ("job,duration,due,Final deadline\na,1,5,9\n", {"Final deadline": {"deadline"}}),
        ("job,duration,Ship week\na,1,5\n", {"Ship week": {"release", "tail", "due", "deadline"}}),
        ("job,duration,due,Rest\na,1 h,9:00,30 min\n", {"Rest": {"release"}}),
        (f"job,hours,release,Promised\na,1,{MAY},{JUNE}\n", {"Promised": {"due", "deadline"}}),
        (f"job,Est. hours,release,Ships\na,1,{MAY},20.06.2031\n", {"Ships": {"due", "deadline"}}),
        ("job,duration,Department\na,1,Cutting\nb,2,Sewing\n", {"Department": {"machine", "resources"}}),
        ("job,duration,Where\na,1,M1\nb,2,M2\n", {"Where": {"machine", "resources"}}),
        ("task,duration,pred,Assigned to\na,1,,Ann\nb,2,,Ann\n", {"Assigned to": {"resources"}}),
        ("task,duration,Preceded by\na,1,\nb,2,a\n", {"Preceded by": {"predecessors"}}),
        ("job,duration,Start,End\na,1,2,5\n", {"Start": {"release"}, "End": {"due", "deadline"}}),
        (
            f"job,hours,release,Must be completed by\na,1,{MAY},{JUNE}\n",
            {"Must be completed by": {"due", "deadline"}},
        ),
        ("task,duration,pred,Level\nAll,5,,1\na,2,,2\n", {"Level": {"level"}}),
        ("WBS,task,duration\n1,Hull,3\n1.1,Frame,3\n", {"WBS": {"wbs"}}),
    ],
)
def test_a_column_that_could_fill_an_empty_field_stops_the_reader(table, ways):
    assert offered(table) == ways
    for title, fields in ways.items():
        plain, others = problem(table, ignore=list(ways)), ways.keys() - {title}
        assert all(problem(table, column={field: title}, ignore=others) != plain for field in fields)


def test_it_is_seen_however_far_down_its_first_value_is():
    table = "job,duration,Ship week\n" + "".join(f"{job},1,\n" for job in range(5000)) + "last,1,7\n"
    assert "Ship week" in offered(table)
    assert "Ship week" in offered(workbook(Plan=[["job", "duration", "Ship week"], ["a", 1, 7]]))


def test_a_capacity_asks_for_the_demands():
    assert offered("job,duration,Workers\na,1,2\n", capacity=3) == {"Workers": {"demand"}}


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("job,duration,Customer,Qty,Priority,Weight,Length (m)\na,1,Acme,25,High,3,2\n", {}),
        (f"job,hours,release,due,Order date\na,1,{MAY},{JUNE},{MAY}\n", {}),
        (f"job,hours,due,Order date\na,1,{JUNE},2031-05-01\n", {"origin": MAY}),
        (f"job,duration,release,due,Printed on\na,1,0,5,{MAY}\n", {}),
        (f"job,duration,Created,Actual hours,Cost per hour\na,1,{MAY},2,40\n", {}),
        (f"task,duration,pred,Start,Finish,Work,Total Slack\na,1 day,,{MAY},{JUNE},8 hrs,2 days\n", {}),
        ("job,duration,Setup time,Ship week\na,1,0,\n", {}),
        ("job,duration,Operator\na,1,Ann\nb,2,Ann\n", {}),
        ("job,duration,Operator\na,1,Ann\nb,2,Bo\n", {"machines": 2}),
        ("job,machine,duration,Operator\na,Saw,1,Ann\nb,Saw,2,Bo\n", {}),
        ("job,duration,Ship week\na,1,5\n", {"column": ["release=", "tail=", "due="]}),
        ("product,duration,colour\nbolt,1,red\nbolt,2,blue\n", {}),
        ("id,name,duration\n1,bolt,1\n2,bolt,2\n", {}),
    ],
)
def test_other_columns_get_a_note(table, options):
    assert "ignored the column" in notes_on(table, **options)


def test_dates_after_the_origin_are_no_history():
    assert "Order date" in offered(f"job,hours,due,Order date\na,1,{JUNE},2031-05-20\n", origin=MAY)


def test_repeated_jobs_ask_for_the_machine():
    table = "jobID,taskID,place,processingTime\n1,1,Cutting,4\n1,2,Sewing,3\n2,1,Sewing,5\n"
    assert "--column machine=TITLE from 'taskID', 'place'" in refusal(table)
    assert problem(table, column="machine=place").arcs.tolist() == [[0, 1]]
    assert problem(table, column="machine=").kind == "one-machine"
    assert len(problem('{"jobs": [{"name": "a", "duration": 1}, {"name": "a", "duration": 2}]}').tasks) == 2


@pytest.mark.parametrize(
    ("table", "flags", "cause"),
    [
        ("job,duration,release,due,Set-up (min)\na,1,0,9,5\n", "", "--setups"),
        ("job,machine,duration,Move time\na,Saw,1,2\na,Mill,1,0\n", "", "waits"),
        ("job,cut_hours,move_hours\na,1,2\n", "", "'cut_hours', 'move_hours' hold times"),
        ("job,step,cut_hours,move_hours\na,1,1,2\na,2,1,0\n", "duration=cut_hours machine=step", "waits"),
        ("job,Machine 1,Machine 2\na,1,2\n", "", "--layout route"),
        ("job,duration,Latest start\na,1,5\n", "", "a deadline the end"),
        ("job,machine,time,Alt Machine,Alt Time\na,M1,1,M2,2\n", "", "the same job and step"),
        ("task,p,Predecessor,Predecessor 2\na,1,,\nb,1,,a\n", "", "one column"),
        ("task,p,pred,Type\na,1,,\nb,1,a,SS\n", "", "3SS+2d"),
        ("task,p,pred,Resource,Units\na,1,,Crew,2\n", "", "Crew[200%]"),
        ("task,p,pred,Parent\na,1,,\nb,1,,a\n", "", "outline level"),
        ("task,p\nPhase,5\n   a,2\n   b,3\n", "", "summary rows"),
        ("Job,a,b\np,1,2\nMachines,2\n", "", "goes in a flag"),
        ("Machines,2\nJob,a,b\np,1,2\n", "", "goes in a flag"),
        ("job,Machine 1,Machine 2\na,1,2\n", "'duration=Machine 1'", "--layout"),
        (
            "task,p,Predecessor 1,Predecessor 2\na,1,,\nb,1,a,\nc,1,b,a\n",
            "'predecessors=Predecessor 1'",
            "one column",
        ),
    ],
)
def test_no_hint_leads_to_an_answer_without_a_constraint(table, flags, cause):
    message = refusal(table, column=shlex.split(flags))
    assert cause in message
    assert "tail=" not in message


@pytest.mark.parametrize("word", ["Shipped", "Abgeschlossen"])
def test_a_word_for_finished_work_stops_the_reader_under_any_title(word):
    assert "flags that differ" in refusal(f"job,duration,due,Stand\nA,3,9,{word}\nB,2,9,offen\n")
