"""A plan as one HTML file that needs no network: the summary, a Gantt chart to explore, and tables."""

import html
import json
from datetime import date
from importlib import resources
from pathlib import Path
from string import Template

from bnb.handouts.by_order import LENGTHS, order_summary
from bnb.handouts.chart_data import MOST_LOADS, chart_data
from bnb.handouts.station_loads import Share, daily_load_rows, load_rows
from bnb.results.changes import Changes
from bnb.results.charts import busiest
from bnb.results.description import description
from bnb.results.plan import Plan
from bnb.results.result import Result, summary_facts, task_tables
from bnb.results.text import Rows, day_text, field_names, printable, value_text

MOST_TABLE_ROWS = 10_000
SCRIPTS = ("time_axis.js", "drawing.js", "step_list.js", "page.js")
"""They run as one, and each uses only those before it."""


def save_page(result: Result, path: Path) -> None:
    plan = result.plan
    tables = {title: rows for title, (rows, _) in task_tables(result, MOST_TABLE_ROWS).items()}
    if plan:
        tables = {"Late orders": late_rows(plan, result.changes), **load_tables(plan), **tables}
    facts = (
        f"<dt>{text(label)}<dd>{text(value)}</dd>" for label, value in summary_facts(result).items() if value
    )
    chart = plan and chart_data(plan, result.changes)
    page = Template(source("page.html")).substitute(
        title=text(result.instance),
        description=text(description(result.model)),
        facts="\n".join(facts),
        tables="\n".join(table(title, rows) for title, rows in tables.items() if rows),
        chart=json.dumps(chart, separators=(",", ":")).replace("<", "\\u003c"),
        style=source("page.css"),
        script="\n".join(map(source, SCRIPTS)),
    )
    path.write_text(page, encoding="utf-8")


def source(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")


def text(value: object) -> str:
    return html.escape(printable(value))


def table(title: str, rows: Rows) -> str:
    """An operation goes by the input's number for its step, if it has one."""
    fields = field_names(rows)
    fields = [field for field in fields if field != "operation" or "step" not in fields]
    head = "".join(f"<th>{text(field)}" for field in fields)
    body = "\n".join("<tr>" + "".join(cell(row.get(field)) for field in fields) for row in rows)
    note = f"<p>These are the first {MOST_TABLE_ROWS:,}.</p>" * (len(rows) == MOST_TABLE_ROWS)
    kind = "orders" if fields[0] == "job" else "load"
    contents = f'<div class="table"><table><thead><tr>{head}<tbody>\n{body}</table></div>'
    return f'<section class="{kind}"><h2>{title}</h2>{contents}{note}</section>'


def cell(value: object) -> str:
    if isinstance(value, Share):
        return f'<td class="share" style="--share: {value:.2f}">{value}</td>'
    return f"<td>{text(day_text(value) if type(value) is date else value)}</td>"


def late_rows(plan: Plan, changes: Changes | None) -> Rows:
    if not (count := min(len(plan.late_tasks()), MOST_TABLE_ROWS)):
        return []
    columns = order_summary(plan, changes, count)
    columns |= {field: [value_text(span, plan.clock) for span in columns[field]] for field in LENGTHS}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def load_tables(plan: Plan) -> dict[str, Rows]:
    stations = [*plan.machine_stations(), *plan.pool_stations()]
    title = "Load by day" + f", of the {MOST_LOADS} busiest" * (len(stations) > MOST_LOADS)
    by_day = daily_load_rows(plan, busiest(plan, stations, MOST_LOADS))
    return {title: by_day, "Load": load_rows(plan, MOST_TABLE_ROWS)}
