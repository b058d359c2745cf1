import json

import pytest

pytest.importorskip("ortools")

from bench.hunt.__main__ import hunt
from bnb.planning import questions
from bnb.planning.work_left import WorkLeft


@pytest.mark.parametrize("plants", [False, True])
def test_a_short_hunt_among_replans_finds_nothing(plants):
    assert hunt(count=10, replans=True, plants=plants) == 0


@pytest.mark.parametrize(
    ("owner", "name", "fake", "kind", "seed", "fault"),
    [
        (questions, "freeze", lambda *_: None, "one-machine", 12, "gives the invalid schedule"),
        (WorkLeft, "with_distances", lambda _, problem, places: problem, "waits", 40, "but a schedule has"),
    ],
)
def test_a_replan_that_is_invalid_or_not_the_best_is_caught(
    monkeypatch, capsys, owner, name, fake, kind, seed, fault
):
    monkeypatch.setattr(owner, name, fake)
    assert hunt(count=1, seed=seed, kinds=[kind], replans=True, time_limit=1) == 1
    assert fault in json.loads(capsys.readouterr().out)["fault"]
