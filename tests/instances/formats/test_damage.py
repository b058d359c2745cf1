"""Whatever a file holds, reading it gives problems or an InputError."""

import io
import json
import random
import re
import zipfile
from contextlib import suppress

import pytest

from instances.errors import InputError
from instances.formats import FORMATS
from instances.formats.json.writer import problem_json
from instances.formats.placements import placement_in
from instances.formats.saved import saved_in
from tests.instances.formats import files

TRIALS = 250
TEXTS = {name: text for name, text in vars(files).items() if name.isupper()}
SPLINTERS = [
    *(b"0 1 2 7 -1 -0 1.5 1,5 1.234 1e400 1e-9 , ; : \" ' { } [ ] # | \\ / nan inf null true".split()),
    *(b"8:00 99999999:00 3h 2031-05-14 9999-12-31T23:59-12:00 0001-01-01 1/2/3 31.02.2031".split()),
    *(b"duration machine predecessors capacity total data.9: \xff \xc2\xb2 \xd9\xa3 \xef\xbb\xbf".split()),
    *(b"", b" ", b"\t", b"\n", b"\r", b"\0", b"9" * 18, b"9" * 19, b"9" * 5000),
]
JSON_VALUES = [None, True, -1, 0, 1.5, 10**30, 1e300, "", "x", "8:00", [], [[]], [1, "x"], [{}], {}, {"x": 1}]


def damaged(data, chance):
    """With some words or lines replaced, repeated, swapped, dropped or cut off."""
    for _ in range(chance.randint(1, 3)):
        parts = re.findall(chance.choice([rb"(?s)\w+|.", rb"(?s)[\w.:-]+|.", rb".*\n?"]), data) or [b""]
        at, other = chance.randrange(len(parts)), chance.choice(parts)
        splinter = chance.choice(SPLINTERS)
        parts[at] = chance.choice([splinter, splinter, splinter + parts[at], other, parts[at] * 2, b""])
        data = b"".join(parts[: at + 1] if chance.random() < 0.05 else parts)
    return data


def with_other_values(value, chance):
    if chance.random() < 0.08:
        return chance.choice(JSON_VALUES)
    if isinstance(value, dict):
        return {key: with_other_values(item, chance) for key, item in value.items() if chance.random() < 0.95}
    return [with_other_values(item, chance) for item in value] if isinstance(value, list) else value


def check(content, **options):
    try:
        found = files.problems(content, **options)
    except InputError as error:
        assert str(error).isprintable() and len(str(error)) < 2000
        return
    for problem in found:
        assert files.problem(problem_json(problem)) == problem


@pytest.mark.parametrize("name", TEXTS)
def test_damaged_text(name):
    chance = random.Random(name)
    for _ in range(TRIALS):
        check(damaged(TEXTS[name].encode(), chance))


@pytest.mark.parametrize("reader", FORMATS)
def test_the_wrong_reader(reader):
    for text in TEXTS.values():
        check(text, format=reader)


@pytest.mark.parametrize(
    "name",
    [
        "JSON",
        "JSON_SHOP",
        "JSON_PROJECT",
        "SCHEDULEOPT",
        "DATED",
        "SHOP_TABLE",
        "JSON_FLEXIBLE",
        "JSON_LINKS",
    ],
)
def test_json_with_values_of_other_types(name):
    chance = random.Random(name)
    text = TEXTS[name] if TEXTS[name].startswith("{") else problem_json(files.problem(TEXTS[name]))
    for _ in range(TRIALS):
        check(json.dumps(with_other_values(json.loads(text), chance)))


@pytest.mark.parametrize("name", ["SETUP_MATRIX", "SETUP_LIST"])
def test_damaged_set_ups(name):
    chance = random.Random(name)
    for _ in range(TRIALS):
        check(files.FLEXIBLE_TABLE, setups=damaged(TEXTS[name].encode(), chance))


def test_damaged_workbooks():
    chance = random.Random(0)
    content = files.workbook(Plan=[["job", "release", "duration"], ["a", 3, 0.5], ["b", None, 2]])
    source = zipfile.ZipFile(io.BytesIO(content))
    parts = [name for name in source.namelist() if re.search("workbook|sheet1|Strings|styles", name)]
    for _ in range(TRIALS):
        victim, file = chance.choice(parts), io.BytesIO()
        with zipfile.ZipFile(file, "w") as target:
            for name in source.namelist():
                target.writestr(
                    name, damaged(source.read(name), chance) if name == victim else source.read(name)
                )
        check(file.getvalue())
        check(damaged(content, chance))


@pytest.mark.parametrize(
    "schedule",
    [
        b"instance,job,operation,start,end,machine\nplan,A,20,4,7,Mill\nplan,B,10,0,4,Mill\nplan,A,10,0,2,Saw\n",
        b'{"instance": "plan", "schedule": [{"job": "A", "start": 4}, {"job": "B", "start": 0}, '
        b'{"job": "A", "start": 0}]}',
    ],
    ids=["csv", "json"],
)
def test_damaged_schedules(schedule):
    chance, shop = random.Random(0), files.problem(files.SHOP_TABLE)
    for _ in range(TRIALS):
        with suppress(InputError):
            assert placement_in(saved_in(damaged(schedule, chance), shop, note=print), shop).start.shape == (
                3,
            )
