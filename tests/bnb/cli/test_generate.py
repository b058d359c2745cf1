import attrs
import pytest

import bnb
from bnb.cli.app import app
from bnb.cli.generate import FamilyFlags
from instances.generators.families import FAMILIES, parameters_of


@pytest.mark.parametrize("family", FAMILIES)
def test_what_is_printed_reads_back_equal(family, tmp_path, capsys):
    assert app(["generate", family, "--seed", "4"]) == 0
    (tmp_path / "printed.json").write_text(capsys.readouterr().out)
    assert bnb.read(tmp_path / "printed.json") == bnb.generate(family, seed=4)


def test_every_parameter_has_a_flag():
    parameters = {name for family in FAMILIES for name in parameters_of(family)}
    assert set(attrs.fields_dict(FamilyFlags)) == parameters


def test_several_instances_go_to_lines_or_to_a_folder(tmp_path, capsys):
    command = ["generate", "parallel", "--jobs", "6", "--spread", "0.5", "--seed", "2", "--count", "3"]
    expected = [bnb.generate("parallel", jobs=6, spread=0.5, seed=seed) for seed in (2, 3, 4)]
    for output in ([], ["-o", str(tmp_path / "all.jsonl")], ["-o", str(tmp_path / "new" / "set")]):
        app([*command, *output])
    assert bnb.read_all(tmp_path / "all.jsonl") == expected
    assert capsys.readouterr().out == (tmp_path / "all.jsonl").read_text()
    assert [bnb.read(path) for path in sorted((tmp_path / "new" / "set").iterdir())] == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("uniform --count 2 -o two.json", "a .json for one instance"),
        ("uniform -o table.csv", "-o takes a .json"),
        ("uniform --count 0", "the count must be 1 or more"),
        ("uniform --json -o one.json", "--json is for standard output"),
        ("uniform --machines 2 -o folder", "no parameter machines"),
        ("flow -o one.json", "no family 'flow'"),
    ],
)
def test_a_refusal_leaves_nothing_behind(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(bnb.InputError, match=message):
        app(["generate", *arguments.split()])
    assert not list(tmp_path.iterdir())
