"""`bnb template`."""

import openpyxl

import bnb
from tests.commands import run


def test_the_template_solves_as_it_is(tmp_path):
    path = tmp_path / "plant.xlsx"
    assert run("template", path).status == 0
    [answer] = run("solve", path, "--threads", 1, "--json").answers
    assert answer["status"] == "optimal"
    assert [row["end"] for row in answer["schedule"]] == ["2027-03-01T09:00:00"]


def test_the_sheets_beside_the_operations_may_be_emptied(tmp_path):
    run("template", path := tmp_path / "plant.xlsx")
    book = openpyxl.load_workbook(path)
    for name, machines in (("Downtime", ("SAW1", "SAW2")), ("Work centres", ("SAW",))):
        book[name].delete_rows(2)
        book.save(path)
        assert bnb.read(path, note=lambda _: None).machines.labels == machines


def test_a_template_replaces_no_file_and_is_a_workbook(tmp_path):
    (path := tmp_path / "plant.xlsx").write_text("mine")
    for target, cause in ((path, "it exists"), (tmp_path / "plant.csv", "must end in .xlsx")):
        status, _, errors = run("template", target)
        assert status == 2 and cause in errors
    assert path.read_text() == "mine" and list(tmp_path.iterdir()) == [path]
