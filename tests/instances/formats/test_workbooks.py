import io
import zipfile
from datetime import datetime, time, timedelta

import pytest

from tests.instances.formats.files import DATED, notes_on, problem, problems, refusal, workbook

ROWS = [["job", "release", "duration"], [17, 3, 0.1 + 0.2], ["b", None, 2]]


def repacked(content, **parts):
    """The workbook with more rows at the end of its sheet, and perhaps other shared texts."""
    source, file = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    members = {name: source.read(name) for name in source.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b"</sheetData>", parts["rows"] + b"</sheetData>")
    if "texts" in parts:
        members["xl/sharedStrings.xml"] = parts["texts"]
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        for name, data in members.items():
            target.writestr(name, data)
    return file.getvalue()


def test_numbers_are_read_as_the_spreadsheet_shows_them():
    assert problem(workbook(Plan=ROWS)) == problem("job,release,duration\n17,3,0.3\nb,,2\n")


def test_dates_and_times():
    rows = [
        ["job", "release", "duration", "due"],
        ["Lathe", datetime(2031, 5, 14, 8), time(0, 45), datetime(2031, 5, 14, 10)],
        ["Press", datetime(2031, 5, 14, 8, 10), timedelta(minutes=80), "2031-05-15 07:30"],
    ]
    assert problem(workbook(Plan=rows)) == problem(DATED)


def test_each_sheet_of_jobs_is_an_instance():
    content = workbook(About=[["Made in May"]], Monday=ROWS, Tuesday=ROWS[:2])
    assert [(each.name, len(each.tasks)) for each in problems(content)] == [("Monday", 2), ("Tuesday", 1)]
    assert "ignored the sheet 'About'" in notes_on(content)
    assert len(problem(content, sheet="tuesday").tasks) == 1
    assert "'About', 'Monday', 'Tuesday'" in refusal(content, sheet="Friday")


@pytest.mark.parametrize(("cell", "shown"), [("#REF!", "#REF!"), ("=1+1", "saved without its value")])
def test_a_faulty_cell_is_not_an_empty_one(cell, shown):
    rows = [[], [], *([None, None, *row] for row in [*ROWS, ["c", cell, 1]])]
    message = refusal(workbook(Plan=rows))
    assert "sheet 'Plan': row 6, column 'release'" in message and shown in message


def test_merged_cells_share_their_value():
    content = workbook(lambda sheet: sheet.merge_cells("B2:B3"), Plan=[*ROWS, ["c", None, 1]])
    assert problem(content).tasks.release.tolist() == [30, 30, 0]


@pytest.mark.parametrize(
    "row",
    [
        b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
        b'<row r="1048576">' + b"<c><v>1</v></c>" * 1000 + b"</row>",
    ],
    ids=["placed", "unplaced"],
)
def test_a_far_cell_is_refused_before_it_takes_memory(row):
    assert "limit of 20,000,000 cells" in refusal(repacked(workbook(Plan=ROWS), rows=row))


def test_a_long_text_that_is_used_often_is_refused():
    rows = b"".join(b'<row r="%d"><c r="A%d" t="s"><v>0</v></c></row>' % (n, n) for n in range(4, 400))
    texts = b"<sst><si><t>" + b"a" * 10**6 + b"</t></si></sst>"
    assert "limit of 256 MB" in refusal(repacked(workbook(Plan=ROWS), rows=rows, texts=texts))


def test_a_workbook_that_unpacks_huge_is_refused():
    file = io.BytesIO(workbook(Plan=ROWS))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(256 * 2**20))
    assert "unpacks to more than the limit of 256 MB" in refusal(file.getvalue())


def with_formulas(*values):
    """As a program saves it that cannot compute, unless it is given the values."""
    rows = (
        b'<row r="%d"><c r="C%d"><f>1+1</f><v>%d</v></c></row>' % (4 + n, 4 + n, v)
        for n, v in enumerate(values)
    )
    return repacked(workbook(Plan=ROWS), rows=b"".join(rows))


def test_formulas_that_were_never_computed_are_refused():
    message = refusal(with_formulas(0, 0))
    assert "row 4, column 'duration'" in message and "never computed" in message
    assert problem(with_formulas(0, 2)).tasks.duration.tolist() == [3, 20, 0, 20]


def test_an_error_is_no_machine():
    assert "'#N/A' is no value" in refusal(workbook(Plan=[["job", "machine", "p"], ["A", "#N/A", 1]]))


def test_hidden_rows_count_and_get_a_note():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.row_dimensions[9].hidden = True

    content = workbook(hide, Plan=ROWS)
    assert len(problem(content).tasks) == 2
    assert "row 3 is hidden" in notes_on(content)


def test_a_sheet_of_set_ups_is_not_passed_over():
    content = workbook(Plan=ROWS, Changeovers=[["", "red"], ["white", 5]])
    assert "set-up times" in refusal(content)
    assert problem(content, ignore="changeovers") == problem(workbook(Plan=ROWS))
