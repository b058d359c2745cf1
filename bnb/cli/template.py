"""`bnb template`."""

import io
from datetime import date, datetime
from pathlib import Path

import xlsxwriter

from instances.errors import InputError

Columns = dict[str, tuple[object, str]]
"""By title: the cell of the example row, and what to write in the column."""

SHEETS: dict[str, Columns] = {
    "Operations": {
        "Order": ("WO1000", "An order has a row for each of its operations."),
        "Customer": ("Baxter", "It is only shown in the plan."),
        "Priority": ("normal", "Low, normal, high or urgent."),
        "Part": ("P-119", "It is only shown in the plan."),
        "Qty": (20, "The number of pieces."),
        "Op": (10, "An order's operations go in the order of these numbers."),
        "Work centre": ("SAW", "One from the sheet of work centres, or one of its machines, such as SAW1."),
        "Setup (min)": (30, "Once for all pieces."),
        "Run per piece (min)": (4.5, "The operation takes Qty times this, and its set-up."),
        "Outside days": (None, "Calendar days at a supplier. Such a row needs no work centre and no times."),
        "Material available": (date(2027, 3, 1), "The operation starts no sooner."),
        "Due date": (date(2027, 3, 5), "When the order should end."),
        "Parent order": (None, "The order that waits for this one."),
        "Status": (None, "For a replan: not started, started or done."),
        "Actual start": (None, "For a replan: the date and time at which the operation began."),
        "Actual finish": (None, "For a replan: the date and time at which it ended."),
        "Remaining hours": (None, "For a replan: the work that is left of it."),
    },
    "Work centres": {
        "Work centre": ("SAW", "A row for each."),
        "Machines": (2, "How many it has. Those of SAW are called SAW1, SAW2 and so on."),
        "Shift": ("Mon-Fri 07:00-15:30", "Its hours, or 24/7. An empty cell keeps those of --hours."),
        "Operators": (2, "How many of its machines can run at once. With an empty cell, all can."),
    },
    "Downtime": {
        "Machine": ("SAW1", "A machine, a work centre, or all."),
        "From": (datetime(2027, 3, 3, 7), "A date and a time."),
        "To": (datetime(2027, 3, 3, 15, 30), "A date and a time. With an empty cell, for good."),
        "Reason": ("Maintenance", "It plays no part in the plan."),
    },
}
FORMATS: dict[type, str] = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm"}


def template(file: Path, /) -> int:
    """Write a workbook for a plant's orders, work centres and downtime, with an example row in each sheet.

    Parameters
    ----------
    file
        The .xlsx file, which must not exist yet.
    """
    if file.suffix.lower() != ".xlsx":
        raise InputError(f"{file}: a template is a workbook, so its name must end in .xlsx")
    content = workbook()
    try:
        with file.open("xb") as saved:
            saved.write(content)
    except FileExistsError:
        raise InputError(f"{file}: it exists, and a template replaces no file; give another name") from None
    return 0


def workbook() -> bytes:
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, columns in SHEETS.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for at, (title, (example, advice)) in enumerate(columns.items()):
                style = book.add_format({"num_format": FORMATS.get(type(example), "General")})
                sheet.set_column(at, at, max(len(title), len(str(example))) + 2, style)
                sheet.write(0, at, title, bold)
                sheet.write_comment(0, at, advice)
                sheet.write(1, at, example, style)
    return content.getvalue()
