"""Batches on real worker processes, on this computer's loopback address."""

import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import bnb
from bnb.batch.journal import Journal
from bnb.batch.turn import Turn
from bnb.batch.work import Instance, Solving
from bnb.planning.request import NO_REQUEST
from bnb.planning.stages import Stages
from bnb.solver.board import Board, Bound, Incumbent
from bnb.solver.outcome import Progress
from bnb.solver.settings import Settings
from instances.model.problems import Placement
from instances.sources import PACKAGES, ROOT
from tests.commands import (
    PATIENCE,
    finish,
    journal_text,
    next_remark,
    run,
    started,
    untimed,
    wait_until,
    write_endless,
    write_jobs,
    write_text,
)
from tests.plant_schedules import site

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("folder")

OWN_SIGNAL = """
def lazy(head, duration, tail, capacity):
    open({path!r}, "w").close()
"""


@pytest.fixture(scope="module")
def client():
    """Two workers that cannot see the tests' files under their relative paths."""
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def busy_workers(client):
    """The process of each worker that is in a task."""
    states = client.run(lambda dask_worker: (os.getpid(), len(dask_worker.state.executing)))
    return [process for process, tasks in states.values() if tasks]


def test_answers_equal_a_local_runs_even_if_a_worker_is_killed(client):
    for number in range(3):
        write_endless(f"set/{number}.json")
    write_text("set/bad.csv", "duration\nsoon\n")
    write_text("set/dates.csv", "job,release,duration,due\nA,8:00,0:45,8:30\n")
    write_jobs("set/easy.json")
    arguments = "solve", "set", "--json", "--threads", 1, "--node-limit", 20_000
    local = run(*arguments)
    with started(*arguments, "--cluster", client.scheduler.address, "-o", "all.jsonl") as process:
        wait_until(lambda: (busy := busy_workers(client)) and not os.kill(busy[0], signal.SIGKILL))
        ending = finish(process)
    assert ending.status == local.status == 2
    assert [answer["status"] for answer in ending.answers] == ["feasible"] * 3 + [
        "error",
        "optimal",
        "optimal",
    ]
    assert untimed(ending.answers) == untimed(local.answers)
    assert Path("all.jsonl").read_text() == ending.out


def test_ctrl_c_frees_the_workers_and_keeps_answers_that_came_out_of_turn(client):
    client.wait_for_workers(2)
    arguments = "solve", write_endless("a.json"), write_jobs("b.json"), "--json", "-o", "all.jsonl"
    with started(*arguments, "--cluster", client.scheduler.address) as process:
        wait_until(lambda: '"answer"' in journal_text("all.jsonl"))
        process.send_signal(signal.SIGINT)
        assert finish(process).status == 130
    wait_until(lambda: not busy_workers(client))
    write_jobs("a.json")
    assert "the journal had 1 answer " in run(*arguments, "--resume").err


def test_ctrl_c_leaves_a_shared_instance_its_best_schedule_and_the_workers_idle(client):
    client.wait_for_workers(2)
    arguments = "solve", write_endless("a.json"), "--json", "-o", "plan.json"
    with started(*arguments, "--cluster", client.scheduler.address) as process:
        wait_until(lambda: len(busy_workers(client)) == 2 and "so_far" in journal_text("plan.json"))
        process.send_signal(signal.SIGINT)
        ending = finish(process)
    assert (ending.status, ending.answers[0]["status"]) == (130, "feasible")
    assert bnb.verify(bnb.read("a.json"), "plan.json").objective == ending.answers[0]["objective"]
    wait_until(lambda: not busy_workers(client))


def test_ctrl_c_leaves_a_lone_study_its_answer(client):
    client.wait_for_workers(2)
    write_text("own.py", OWN_SIGNAL.format(path=str(Path("begun").resolve())))
    arguments = "profile", write_endless("a.json"), "--json", "--bound", "own.py:lazy"
    with started(*arguments, "--cluster", client.scheduler.address) as process:
        wait_until(Path("begun").exists)
        process.send_signal(signal.SIGINT)
        ending = finish(process)
    assert (ending.status, ending.answers[0]["status"]) == (130, "feasible")
    wait_until(lambda: not busy_workers(client))


def test_a_stop_ends_a_shared_solve_with_the_last_schedule_that_the_callback_heard(client):
    def hear(improvement):
        heard.append(improvement.objective)
        stop.set()

    heard, stop, problem = [], threading.Event(), bnb.read(write_endless("a.json"))
    result = bnb.solve(problem, cluster=client.scheduler.address, stop=stop, callback=hear)
    assert (result.status, result.interrupted) == ("feasible", False)
    assert bnb.verify(problem, result).objective == result.objective == heard[-1]
    wait_until(lambda: not busy_workers(client))


@pytest.mark.parametrize("silent", [0, 1])
def test_a_silent_worker_costs_none_of_the_others_findings(client, silent):
    def hear(improvement):
        heard.append(improvement.objective)
        stop.set()

    client.wait_for_workers(2)
    heard, stop, problem = [], threading.Event(), bnb.read(write_endless("a.json"))
    os.kill(process := sorted(client.run(os.getpid).values())[silent], signal.SIGSTOP)
    impatience = threading.Timer(PATIENCE, stop.set)
    try:
        impatience.start()
        result = bnb.solve(problem, cluster=client.scheduler.address, stop=stop, callback=hear)
    finally:
        impatience.cancel()
        os.kill(process, signal.SIGCONT)
    assert result.status == "feasible"
    assert bnb.verify(problem, result).objective == result.objective == heard[-1]
    wait_until(lambda: not busy_workers(client))


@pytest.mark.parametrize("seats", [[], ["--node-limit", 10**15]], ids=["shared", "alone"])
def test_a_resumed_solve_gets_what_is_left_of_its_time_limit(client, seats):
    board = Board()
    board.seconds = 86_400
    journal = Journal(Path("plan.json.journal"), Solving(Settings(), NO_REQUEST), resume=False)
    journal.record_board(bnb.read(write_endless("a.json")), board)
    arguments = "solve", "a.json", "--json", "-o", "plan.json", "--resume", "--time-limit", 86_400, *seats
    with started(*arguments, "--cluster", client.scheduler.address) as process:
        (answer,) = finish(process).answers
    assert answer["status"] == "feasible" and answer["seconds"] >= 86_400


def test_workers_that_die_and_join_share_a_proof_of_the_true_optimum(client):
    def kill_one(_):
        if not killed and len(busy := busy_workers(client)) == 2:
            os.kill(busy[0], signal.SIGKILL)
            killed.append(busy[0])

    killed, address = [], client.scheduler.address
    for seed in range(20):
        client.wait_for_workers(2)
        problem = bnb.generate("job-shop", jobs=14, machines=14, seed=seed)
        shared = bnb.solve(problem, cluster=address, callback=kill_one)
        assert (shared.status, shared.objective) == ("optimal", bnb.solve(problem).objective)
        assert shared.nodes == sum(shared.statistics.nodes_by_method.values())
        if killed:
            break
    assert killed


def test_a_cluster_gives_python_the_answers_and_errors_of_one_computer(client):
    address, late = client.scheduler.address, bnb.problem([3, 3], deadline=[4, 4])
    assert bnb.solve(late, cluster=address).status == "infeasible"
    problem = bnb.problem([3, 4], release=[1, 0])
    assert bnb.solve(problem, cluster=address, start=[1, 9]).objective == 7
    with pytest.raises(bnb.InputError, match="not feasible"):
        bnb.solve(problem, cluster=address, start=[1, 2])
    with pytest.raises(bnb.InputError, match="address of a Dask scheduler"):
        bnb.solve(problem, cluster=client)


def test_a_shared_solve_gives_a_negative_lateness_and_builds_its_stages_once(client, monkeypatch):
    def counted(self, *arguments):
        built.append(self)
        build(self, *arguments)

    built, build, heard = [], Stages.__init__, []
    monkeypatch.setattr(Stages, "__init__", counted)
    problem = bnb.problem([3, 4], due=[20, 9])
    result = bnb.solve(problem, cluster=client.scheduler.address, callback=heard.append)
    assert (result.status, result.objective, result.lower_bound, len(built)) == ("optimal", -5, -5, 1)


def test_a_study_s_notes_come_from_the_workers(client):
    write_text("own.py", "def lone(head, duration, tail):\n    return 0\n")
    arguments = "bounds", write_jobs("jobs.json", machines=2), "--bound", "own.py:lone"
    assert "note: jobs.json: skipped lone" in run(*arguments, "--cluster", client.scheduler.address).err


def test_a_local_cluster_ends_quietly_at_ctrl_c():
    with started(
        "solve", write_jobs("a.json"), write_endless("b.json"), "--json", "--cluster", "local"
    ) as process:
        assert '"objective": 50' in process.stdout.readline()
        os.killpg(process.pid, signal.SIGINT)
        ending = finish(process)
    assert (ending.status, ending.remarks) == (130, [])


def test_losing_the_scheduler_is_an_error_without_a_traceback():
    cluster = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, started("solve", write_jobs("a.json"), "--cluster", cluster.scheduler_address) as process:
        assert "no workers yet" in next_remark(process)
        wait_until(lambda: cluster.scheduler.tasks)
        cluster.close()
        ending = finish(process)
    assert ending.status == 2
    assert ending.err.endswith("was lost\n")


@pytest.mark.parametrize("change", ["edited", "missing"])
def test_a_worker_that_joins_late_with_other_code_is_refused(change, tmp_path_factory):
    other = tmp_path_factory.mktemp("other")
    for package in PACKAGES:
        shutil.copytree(Path(ROOT, package), other / package, ignore=shutil.ignore_patterns("__pycache__"))
    if change == "edited":
        write_text(other / "bounds/gaps.py", "")
    else:
        (other / "instances/sources.py").unlink()
    cluster = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, started("solve", write_jobs("a.json"), "--cluster", cluster.scheduler_address) as process:
        assert "no workers yet" in next_remark(process)
        command = "distributed.cli.dask_worker", cluster.scheduler_address, "--no-nanny", "--no-dashboard"
        with subprocess.Popen([sys.executable, "-m", *command, "--host", "127.0.0.1"], cwd=other) as worker:
            try:
                ending = finish(process)
            finally:
                worker.kill()
    assert (ending.status, ending.out) == (2, "")
    assert "does not run the same code" in ending.err


def test_a_bad_address_is_bad_usage():
    ending = run("solve", write_jobs("a.json"), "--cluster", "pigeon://127.0.0.1")
    assert ending.status == 2
    assert "cannot reach a Dask scheduler" in ending.err


def test_a_missing_extra_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "bnb.batch.cluster", raising=False)
    ending = run("solve", write_jobs("a.json"), "--cluster", "local")
    assert ending.status == 2
    assert 'pip install ".[cluster]"' in ending.err


@pytest.mark.parametrize(
    ("minimize", "seats", "is_stopped"),
    [(None, 2, True), (None, 1, False), ("makespan,completion", 2, False)],
)
def test_a_proved_first_level_stops_only_the_seats_that_have_no_more_to_do(minimize, seats, is_stopped):
    from bnb.batch.seats import Report
    from bnb.batch.team import Team

    instance = Instance("pair", bnb.problem([2, 1], minimize=minimize))
    team = Team(Turn(Solving(Settings(), NO_REQUEST), instance), None)
    for _ in range(seats):
        team.next_seat()
    best = Incumbent(3, Placement(np.array([0, 2])), "test")
    team.hear(Report(team.name, 0, Progress(0.1, 1, 3, 3), best, Bound(3, "test"), []))
    team.look()
    assert team.bulletin().must_stop == is_stopped


def test_workers_that_share_a_problem_prove_each_level(client):
    problem = bnb.problem([3, 2, 1], minimize="makespan,completion")
    result = bnb.solve(problem, cluster=client.scheduler.address)
    assert result.status == "optimal"
    assert [(level.value, level.lower_bound) for level in result.objectives] == [(6, 6), (10, 10)]


def test_seats_that_share_a_plant_pass_on_its_modes(client):
    result = bnb.solve(site().given, cluster=client.scheduler.address, callback=lambda _: None)
    assert (result.status, result.objective, result.schedule[0].mode) == ("optimal", 7, 2)
