"""Columns, keys and sheets that no list of titles knows are judged by what they hold."""

import re
import shlex

import pytest

from instances.formats.flag_files import read_flags
from tests.instances.formats.files import notes_on, problem, problems, refusal, workbook

JOBS = [["job", "duration", "due"], ["Gate", 3, 5], ["Bench", 4, 9], ["Stool", 2, 4]]
SHOP = [["job", "machine", "duration"], ["Gate", "Saw", 3], ["Gate", "Mill", 2], ["Bench", "Mill", 4]]
NUMBERED = [["id", "duration"], [1, 3], [2, 4], [3, 5]]


def suggested(message):
    """Each flag with a quoted value, as the keywords that a shell would make of it."""
    flags = re.findall(r"--(column|ignore) ('(?:[^']|'\"'\"')*'(?!\"))", message)
    return [{name: shlex.split(value)} for name, value in flags]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("job,duration,Zork\nA,3,5\nB,4,9\n", "'Zork' holds numbers that differ"),
        ("job,duration,Ann's $guess\nA,3,5\nB,4,9\n", "holds numbers that differ"),
        ("job,duration,-x\nA,3,5\nB,4,9\n", "'-x' holds numbers"),
        (f"job,duration,{'z' * 300}\nA,3,5\nB,4,9\n", "holds numbers"),
        ("job,duration,Zork\ufeffy\nA,3,5\nB,4,9\n", "holds numbers"),
        ("job,duration,\nA,3,5\nB,4,9\n", "column 3, which has no title,"),
        ("job,duration,Zork\nA,3,Y\nB,4,N\n", "flags that differ"),
        ("job,duration,Zork\nA,3,x\nB,4,\n", "flags that differ"),
        ("job,duration,Status\nA,3,Open\nB,4,Cancelled\n", "flags that differ"),
        ("job,duration,Zork\nA,3,8-12\nB,4,9-14\n", "amounts that differ"),
        ("job,duration,Zork\nGate,3,\nBench,4,Gate\n", "the names of other jobs"),
        ("job,duration,Zork\n1,3,\n2,4,1\n3,4,2\n", "predecessors=Zork"),
        ("job,machine,duration,Zork\nA,Saw,3,Mill\nB,Mill,4,Saw\n", "the names of machines"),
        ("job,machine,duration,No\nA,Saw,3,2\nA,Mill,4,1\n", "another order"),
        ("job,Zork,machine,duration\nu,a,K1,3\nu,a,K2,8\nu,b,K3,7\nu,b,K4,2\n", "alternative routings"),
        ("job,duration,Zork\nA,2,H\nB,30,MIN\n", "units of time that differ"),
        ("job,duration,Zork\nA,2,Monday\nB,3,Fri\n", "days that differ"),
        ("job,duration,Zork\nGate,2,\nBench,3,after Gate\n", "the names of other jobs"),
        ("task,duration,pred,Zork\na,2,,\nb,3,a,Start-to-Start\n", "3SS+2d"),
        ("task,duration,pred,Zork\na,2,,Task Dependent\nb,3,a,Level of Effort\n", "flags that differ"),
        ("job,Zork,Minutes per unit\nA,10,2\nB,10,3\n", "beside a time for one piece"),
        (
            "Shop order,Work order,machine,duration\nS1,Cut,Saw,6\nS1,Glue,Vice,3\nS2,Cut,Saw,2\n",
            "name=Shop order",
        ),
        (
            workbook(Jobs=[["ID", "Name", "p"], ["T1", "Dig", 4]], Zork=[["ID", "r"], ["T1", 9]]),
            "it names 'T1'",
        ),
        (workbook(Jobs=JOBS, Links=[["From", "To", "Zork"], ["Gate", "Bench", "SS"]]), "no predecessor"),
        (workbook(Jobs=JOBS, Links=[["From", "To", "Zork"], ["Gate", "Bench", 2]]), "no predecessor"),
        ("job,duration,due,Net weight\nA,3,5,1\nB,4,9,3\n", "how much each job counts"),
        ("job,duration,due,Earliness cost\nA,3,5,1\nB,4,9,3\n", "how much each job counts"),
        ("task,duration,pred,Calendar\na,2,,Days\nb,1,a,Nights\n", "--hours"),
        (
            '{"jobs": [{"duration": 2, "zork": 3}, {"duration": 2, "zork": 4}]}',
            "the key 'zork' holds numbers",
        ),
        ('{"jobs": [{"name": "Gate", "duration": 2}], "zork": [["Gate", "Gate"]]}', "it names 'gate'"),
        ('{"jobs": [{"duration": 2}, {"duration": 3}], "zork": [4, 5]}', "numbers for the tasks"),
        (
            workbook(Jobs=JOBS, Zork=[["Which", "When"], ["Gate", 2], ["Bench", 7]]),
            "it names 'Bench', 'Gate'",
        ),
        (workbook(Jobs=JOBS, Zork=[["This", "That"], ["Gate", "Bench"]]), "it names 'Bench', 'Gate'"),
        (workbook(Jobs=JOBS, Zork=[["Dropped"], ["Gate"]]), "it names 'Gate'"),
        (workbook(Jobs=JOBS, Zork=[["What", "Gate", "Bench"], ["rank", 1, 2]]), "a column for 'Bench'"),
        (workbook(Jobs=SHOP, Zork=[["Which", "Copies"], ["Saw", 2]]), "it names 'Saw'"),
        (workbook(Jobs=NUMBERED, Zork=[["Task a", "Task b"], [1, 2]]), "it names '1', '2'"),
        (workbook(Jobs=JOBS, Zork=[["Machines", 3]]), "--machines"),
        (workbook(Jobs=JOBS, Holidays=[["Day"], ["2031-12-24"]]), "--holiday"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "workbook",
)
def test_it_stops_the_reader_and_each_suggested_flag_settles_it(content, cause):
    message = refusal(content)
    assert cause in message
    assert any("ignore" in keywords for keywords in suggested(message))
    for keywords in suggested(message):
        assert (problem(content, **keywords) == problem(content, **suggested(message)[-1])) == (
            "ignore" in keywords
        )


def test_it_is_seen_below_a_long_run_of_equal_values():
    table = "job,duration,Zork\n" + "".join(f"J{job},1,7\n" for job in range(5000)) + "last,1,8\n"
    assert "'Zork' holds numbers that differ" in refusal(table)


def test_one_line_of_flags_settles_all_of_many(tmp_path):
    table = "job,duration,za,zb,zc,zd,ze,zf\nA,3,1,2,3,4,5,6\nB,4,9,9,9,9,9,9\n"
    flags = re.search(r"these 6 columns, give (.*) \(column=", refusal(table))[1]
    (path := tmp_path / "pasted").write_text(flags)
    assert problem(table, **read_flags(path)).tasks.duration.tolist() == [3, 4]


@pytest.mark.parametrize(
    "content",
    [
        "job,duration,Zork\nA,3,Acme Ltd\nB,4,call first\n",
        "job,duration,Zork\nA,3,7\nB,4,7\n",
        "job,duration,Zork\nGate,3,A\nBench,4,C\n",
        "job,duration,Part no,Price,PO number\nA,3,1001,5.5,45001\nB,4,1002,7,45002\n",
        ",job,duration\n0,A,3\n4,B,4\n",
        "job,machine,duration,Zork\nA,Saw,3,Sawing\nA,Mill,4,Milling\nB,Saw,1,Sawing\n",
        "job,machine,duration,No\nA,Saw,3,7\nA,Mill,4,12\n",
        workbook(Jobs=JOBS, Zork=[["This workbook lists the orders."]]),
        workbook(Jobs=JOBS, Zork=[["job", "customer"], ["Gate", "Acme"]]),
        workbook(Jobs=NUMBERED, Zork=[["Material", "Price"], ["Steel", 1], ["Brass", 2]]),
        workbook(Jobs=SHOP, Zork=[["Choose from"], ["Saw"], ["Mill"]]),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "workbook",
)
def test_what_asks_nothing_is_carried_along(content):
    assert "ignored the" in notes_on(content)
    assert "ignored the" in problems(content)[0].reading.left_out[0]


def test_a_chosen_sheet_is_read_alone():
    content = workbook(Jobs=JOBS, Zork=[["Which", "When"], ["Gate", 2]])
    assert problem(content, sheet="Jobs").reading.left_out == ("ignored the sheet 'Zork'",)
