"""Small files of every format, and short ways to read them."""

import io

import openpyxl
import pytest

from instances.errors import InputError
from instances.formats import read_all

TABLE = "job,release,duration,due\nLathe,0,45,120\nCrème,10,20,45\nPress,1500,30,95\n"
DATED = (
    "job,release,duration,due\n"
    "Lathe,2031-05-14 08:00,0:45,2031-05-14 10:00\n"
    "Press,2031-05-14 08:10,1:20,2031-05-15 07:30\n"
)
SHOP_TABLE = "job,operation,machine,duration\nA,20,Mill,3\nB,10,Mill,4\nA,10,Saw,2\n"
PROJECT_TABLE = "task,duration,crew,predecessors\ndig,2,1,\npour,3,2,dig\nset,1,,dig pour\ncapacity,,2,\n"
EXPORT = (
    "ID,Outline Level,Task Name,Duration,Predecessors,Resource Names\n"
    "1,1,Survey,2,,Ann\n2,1,Hull,,1,\n3,2,Frame,3,,Ann\n4,2,Plank,4,,Bo\n5,1,Paint,1,2,Ann;Bo[50%]\n"
)
ACROSS = "job,Lathe,Crème,Press\nrelease,0,10,1500\nduration,45,20,30\ndue,120,45,95\n"
ALIGNED = (
    "job name    release time    process time    due date\n"
    "Lathe       0               45              120\n"
    "Crème       10              20              45\n"
    "Press       1500            30              95\n"
)
WIDE_SHOP = "job,release,Machine 1,Time 1,Machine 2,Time 2,due\nA,1,Saw,2,Mill,3,9\nB,0,Mill,4,,,7\n"
NO_HEADER = "A,2,\nP,3,A\nD,1,A P\n"
P_CMAX = "2\n5\n3 3 2 2 2\n"
RPQ = "3\n0 6 17\n10 5 7\n13 6 26\n"
RPQ_BLOCKS = "data.0:\n1\n0 6 17\n\ncarl:\n23\n0\n\ndata.1:\n2\n1 2 3\n4 5 6\n"
OR_LIBRARY = "# two jobs\n2 3\n0 3 1 2 2 2\n2 4 0 1 1 5\n"
TAILLARD = "Nb of jobs, Nb of Machines\n2 3 7 9 11 11\nTimes\n3 2 2\n4 1 5\nMachines\n1 2 3\n3 1 2\n"
PATTERSON = "4 2\n3 1\n0 0 0 2 2 3\n5 2 1 1 4\n4 3 0 1 4\n0 0 0 0\n"
PSPLIB = """\
jobs (incl. supersource/sink ):  4
  - renewable                 :  2   R
  - nonrenewable              :  0   N
****
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      2      0        9        1        5
****
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           4
   4        1          0
****
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
----
  1      1     0       0    0
  2      1     5       2    1
  3      1     4       3    0
  4      1     0       0    0
****
RESOURCEAVAILABILITIES:
  R 1  R 2
    3    1
****
"""
JSON = '{"capacity": 3, "jobs": [{"name": "a", "duration": 2.5, "tail": 1, "demand": 2}, {"duration": 4}]}'
JSON_SHOP = (
    '{"jobs": [{"name": "A", "release": 1, "due": 9, "operations": '
    '[{"machine": "Saw", "duration": 2}, {"machine": "Mill", "duration": 3}]}]}'
)
JSON_PROJECT = (
    '{"resources": [{"name": "crew", "capacity": 2}], "tasks": [{"name": "dig", "duration": 2, '
    '"demand": [1]}, {"name": "pour", "duration": 3, "demand": {"crew": 2}, "predecessors": ["dig"]}]}'
)
SCHEDULEOPT = (
    '{"instance": "tiny", "year": "2031", "machines": 2, "jobs": 1, "data": ['
    '{"job": 0, "operation": 1, "machine": 0, "duration": 3}, '
    '{"job": 0, "operation": 0, "machine": 1, "duration": 2}]}'
)
FLEXIBLE = "2 3 1.33\n2 2 1 4 3 6 1 2 2\n1 1 3 5\n"
PROGEN = (
    "2 1 0 0\n0 1 2 1 2 [0] [0]\n1 1 2 2 3 [1] [4]\n2 1 2 1 3 [-3] [2]\n3 1 0\n"
    "0 1 0 0\n1 1 4 2\n2 1 2 1\n3 1 0 0\n2\n"
)
OPEN_SHOP = "number of jobs, number of machines :\n2 2\nprocessing times :\n4 5\n3 1\nmachines :\n2 1\n1 2\n"
FLEXIBLE_TABLE = (
    "job,step,machine,duration,release,family,min wait,max wait\n"
    "Shaft,1,Saw,4,3,steel,,\nShaft,1,Mill,6,,steel,,\nShaft,2,Booth,2,,red,1,5\nGear,1,Saw|Booth,3,,red,,\n"
)
LAGS_TABLE = "id,duration,crew,predecessors\n1,4,1,\n2,2,1,1SS+2\n3,1,2,1FF-1.5; 2\ncapacity,,2,\n"
JSON_FLEXIBLE = (
    '{"operations": [{"job": "Shaft", "durations": {"Saw": 4, "Mill": 6}, "family": "steel", "release": 3}, '
    '{"job": "Shaft", "machine": "Booth", "duration": 2, "family": "red", "min_wait": 1, "max_wait": 5}, '
    '{"job": "Gear", "machine": ["Saw", "Booth"], "duration": 3, "family": "red"}], "setups": ['
    '{"from": "steel", "to": "red", "duration": 5}, {"from": "red", "to": "steel", "duration": 0.5}]}'
)
JSON_LINKS = (
    '{"resources": {"crew": 2}, "tasks": [{"duration": 4, "demand": 1}, {"duration": 2, "demand": 1}, '
    '{"duration": 1, "demand": 2}], "links": [{"from": 1, "to": 2, "type": "SS", "min": 2}, '
    '{"from": 1, "to": 3, "type": "FF", "min": -1.5}, {"from": 2, "to": 3}]}'
)
MULTI_MODE = """\
jobs  (incl. supersource/sink ):\t4
- renewable                 : 1 R
- nonrenewable              : 1 N
- doubly constrained        : 0 D
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
1 1 2 2 3
2 2 1 4
3 3 1 4
4 1 0
REQUESTS/DURATIONS
jobnr. mode dur R1 N1
1 1 0 0 0
2 1 2 2 5
  2 5 1 1
3 1 1 9 0
  2 3 1 4
  3 6 1 2
4 1 0 0 0
 RESOURCE AVAILABILITIES
 R 1 N 1
 2 7
"""
JSON_PLANT = (
    '{"version": 3, "machines": [{"name": "Saw", "closed": [[4, 6], [90, null]]}, {"name": "Mill"}], '
    '"resources": [{"name": "crew", "capacity": 2, "closed": [[0, 1]]}, '
    '{"name": "cash", "capacity": 9, "renewable": false}], "operations": ['
    '{"job": "Frame", "durations": {"Saw": 4, "Mill": 6}, "demand": {"crew": 1}, "pauses": false}, '
    '{"job": "Frame", "demand": {"crew": 2}, "modes": '
    '[{"machine": "Mill", "duration": 3, "demand": {"cash": 4}}, {"duration": 5}]}, '
    '{"job": "Gate", "machine": "Saw", "duration": 2}], "links": [{"from": "Frame", "to": "Gate", "min": 1}]}'
)
JSON_SHIFTS = (
    '{"version": 3, "origin": "2031-05-12 08:00", "hours": "Mon-Fri 08:00-16:00", "machines": ['
    '{"name": "Booth", "hours": "Mon-Sat 06:00-22:00", "closed": [["2031-05-13 12:00", "2031-05-13 14:00"]]},'
    ' "Saw"], "jobs": [{"name": "Door", "operations": [{"machine": "Booth", "duration": "2 h"}, '
    '{"machine": "Saw", "duration": "1 h", "min_wait": "12 eh", "max_wait": "1 d"}]}, '
    '{"name": "Wall", "predecessors": "Door", "operations": [{"machine": "Saw", "duration": "3 h"}]}]}'
)
SETUP_MATRIX = "from/to,steel,red\nsteel,-,5\nred,0.5,\n"
SETUP_LIST = "from,to,duration,machine\nsteel,red,5,\nred,steel,0.5,\n"


def problems(content, notes=None, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_all(data, file_name="plan", note=([] if notes is None else notes).append, **options)


def problem(content, notes=None, **options):
    [only] = problems(content, notes, **options)
    return only


def notes_on(content, **options):
    notes = []
    problems(content, notes, **options)
    return "\n".join(notes)


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        problems(content, **options)
    return str(caught.value)


def workbook(change=None, **sheets):
    """The bytes of an xlsx file with these rows on each sheet. `change` may edit the first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[0])
    book.save(file := io.BytesIO())
    return file.getvalue()
