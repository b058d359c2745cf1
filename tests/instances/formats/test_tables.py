import pytest

from tests.instances.formats.files import PROJECT_TABLE, SHOP_TABLE, TABLE, notes_on, problem, refusal

RESAVED = {
    "semicolons": TABLE.replace(",", ";"),
    "tabs": TABLE.replace(",", "\t"),
    "spaces": TABLE.replace(",", "   "),
    "padded": TABLE.replace(",", " , "),
    "markdown": "| job | r | p | d |\n|---|---|---|---|\n"
    "|Lathe|0|45|120|\n|Crème|10|20|45|\n|Press|1500|30|95|",
    "quoted": "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in TABLE.split()),
    "windows": TABLE.replace("\n", "\r\n"),
    "old mac": TABLE.replace("\n", "\r"),
    "title": "Duration of orders, week 12\n,,,\n" + TABLE,
    "separator line": "sep=;\n" + TABLE.replace(",", ";"),
    "empty rows": TABLE.replace("\n", "\n,,,\n\n"),
    "empty columns": TABLE.replace("\n", ",,\n"),
    "total": TABLE + "Total,,95,\n",
    "header again": TABLE.replace("Press", "job,release,duration,due\nPress"),
    "comment": TABLE + "# checked, twice\n",
    "fence": f"```csv\n{TABLE}```\n",
    "other titles": TABLE.replace("job,release,duration,due", "ORDER,Earliest_Start,procTime,Due date (d)"),
    "other order": "\n".join(",".join(reversed(line.split(","))) for line in TABLE.split()),
    "decomposed": TABLE.replace("è", "e\u0300"),
    **{name: TABLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
}


def test_a_table():
    tasks = problem(TABLE).tasks
    assert tasks.names == ("Lathe", "Crème", "Press")
    assert (tasks.release.tolist(), tasks.due.tolist()) == ([0, 10, 1500], [120, 45, 95])
    assert notes_on(TABLE) == ""


@pytest.mark.parametrize("way", RESAVED)
def test_a_table_saved_another_way(way):
    assert problem(RESAVED[way]) == problem(TABLE)


def test_names_that_look_like_titles_are_no_header():
    assert problem("job,duration,from,to\nP,1,Q,R\n").tasks.names == ("P",)


def test_code_pages():
    content = "job,duration\nСборка редуктора,4\nПокраска корпуса,2\n".encode("cp1251")
    assert problem(content).tasks.name(0) == "Сборка редуктора"
    assert "--encoding" in notes_on(content)
    assert problem("job,p\nŁódź,1".encode("cp1250"), encoding="cp1250").tasks.name(0) == "Łódź"


def test_two_columns_for_one_field_need_a_choice():
    table = "p,duration,due\n1,2,3\n"
    assert "'p', 'duration' could each be the duration; choose with --column 'duration=p'" in refusal(table)
    tasks = problem(table, column={"duration": "P", "due": ""}).tasks
    assert (tasks.duration.tolist(), tasks.due) == ([1], None)


@pytest.mark.parametrize(
    ("table", "remark"),
    [
        ("job,duration,due\na,1\n", "line 2 has fewer cells"),
        (",duration\n0,1\n", "ignored the column '#1'"),
        ("job,duration\na,1\nb,2\n,3\n", "line 4 has no name"),
        ("job,machine,duration\nA,Saw,1\nB,saw,1\n", "'Saw' and 'saw' look alike"),
        ("job,duration,remark\na,1,\n,,rush\n", "ignored the column 'remark'"),
        ("task,p,pred,crew,remark\na,1,,1,ok\ncapacity,,,2,ok\n", "ignored the column 'remark'"),
        ("0,5,3\n1,2,3\n", "there is no header"),
        ("duration,predecessors\n1,\n", "has no resource"),
    ],
)
def test_notes(table, remark):
    assert remark in notes_on(table)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "the file is empty"),
        ("job,duration\n", "there are no jobs"),
        ("alpha,beta,gamma\n1,2,3\n", "no column gives the duration"),
        ("job,release,duration\na,1,5,2\n", "line 2 has 4 cells, and the header 3"),
        ('duration,job\n1,"a\n2,b,3\n', "line 2: a quote is left open"),
        ('duration,job\n1,"a\n2,b\n3,c\n', "line 2: a quote is left open"),
        ("duration,tail,due\n1,2,3\n", "tails or due dates, not both"),
        ("duration,demand\n1,2\n", "--capacity"),
        ("duration,demand\n1,0.5\n", "'0.5' is not a whole number"),
        ("job,machine,duration\nA,M1+M2,3\n", "several machines at once"),
        (
            "job,operation,machine,duration\nA,1,M1,3\nA,1,M1,4\n",
            "line 3, column 'machine': 'M1' comes twice",
        ),
        ("task,duration,predecessors\na,1,b\n", "line 2, column 'predecessors': 'b' refers to 'b'"),
        ("task,duration,predecessors\na,1,b\nb,1,a\n", "cycle: 'a' → 'b' → 'a'"),
        ("duration,predecessors\n1,\n1,1SS+50%\n", "in percent"),
    ],
)
def test_refusals(table, cause):
    assert cause in refusal(table)


@pytest.mark.parametrize(
    ("options", "kind", "capacity"),
    [
        ({"machines": 3}, "cumulative", 3),
        ({"capacity": "4"}, "cumulative", 4),
        ({"sizing": True}, "cumulative", 2),
    ],
)
def test_the_resource_comes_from_the_options(options, kind, capacity):
    found = problem("duration,demand\n1,2\n1,\n", **options)
    assert (found.kind, found.capacity, found.demand.tolist()) == (kind, capacity, [2, 1])


def test_a_shop_goes_by_its_operation_numbers():
    shop = problem(SHOP_TABLE, no_idle=True)
    assert (shop.job_names, shop.machine_labels, shop.no_idle) == (("A", "B"), ("Mill", "Saw"), True)
    assert (shop.arcs.tolist(), shop.operation_name(0)) == ([[2, 0]], "20")


def test_a_shop_with_named_operations_goes_by_its_rows():
    shop = problem("order,task,machine,p\nA,weld,Cut/Weld,1\nA,drill,2,1\n")
    assert (shop.arcs.tolist(), shop.machine_labels) == ([[0, 1]], ("Cut/Weld", 2))


def test_a_project():
    project = problem(PROJECT_TABLE)
    assert project.arcs.tolist() == [[0, 1], [0, 2], [1, 2]]
    assert (project.resource_names, project.capacity.tolist()) == (("crew",), [2])
    assert project.demand.tolist() == [[1, 2, 0]]
    assert problem(PROJECT_TABLE.replace("capacity,,2,\n", ""), capacity="crew=2") == project


def test_predecessors_refer_to_ids_and_machines_are_resources():
    project = problem('Name,ID,Duration,Machine,Predecessors\nx,7,1,Saw,\ny,8,1,,\nz,9,1,Saw,"7, 8"\n')
    assert (project.arcs.tolist(), project.demand.tolist()) == ([[0, 2], [1, 2]], [[1, 0, 1]])


def test_options_that_do_not_apply_are_refused():
    assert "job shops only" in refusal(TABLE, no_idle=True)
    assert "its own machines" in refusal(SHOP_TABLE, machines=2)
    assert "no resource 'crane'" in refusal(PROJECT_TABLE, capacity="crane=1")
