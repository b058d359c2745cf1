"""A batch on a Dask cluster. Problems and answers travel with the tasks: no disk is shared."""

import pickle
import time
import warnings
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent import futures
from typing import NamedTuple, cast

import attrs

from instances.errors import InputError, quoted

try:
    import distributed
except ImportError:
    raise InputError(
        '--cluster needs Dask. In the project\'s folder, run: pip install ".[cluster]"'
    ) from None

from bnb.batch.connection import Rounds, connected, in_background
from bnb.batch.seats import swap
from bnb.batch.team import Team
from bnb.batch.turn import Turn
from bnb.batch.work import Answer, Failure, Finding, Instance, Solving
from bnb.planning.stages import Stages
from bnb.results.result import Result
from bnb.solver.outcome import Watcher
from instances.sources import project_digest
from instances.stopping import is_stop_set

SHARING_SECONDS, FOLLOWING_SECONDS = 0.1, 0.5
"""Between two swaps with the workers: where they share instances, and where each has its own."""
TASKS_FOR_EACH_THREAD = 4
"""How far reading runs ahead of the workers."""

Task = Callable[[bytes], Answer | Failure | str | None]
"""Runs on a worker. It gives the worker's address in place of an answer if the worker has other code."""


def findings_on(
    address: str,
    items: Iterable[Turn | Finding],
    watcher_for: Callable[[Instance], Watcher | None],
    note: Callable[[str], None],
) -> Generator[Finding, None, None]:
    """A finding for each item, in order."""
    with connected(address, note) as client:
        yield from Cluster(client, watcher_for).findings(items)


def solve_on(address: object, stages: Stages, watcher: Watcher | None = None) -> Result:
    """`stages.solve`, shared by the workers of a cluster."""
    if not isinstance(address, str):
        raise InputError(
            f'cluster must be the address of a Dask scheduler, or "local", not {quoted(address)}'
        )
    instance = Instance(stages.given.name, stages.given)
    turn = Turn(Solving(stages.settings, stages.request), instance, stages=stages)
    (finding,) = findings_on(address, [turn], lambda _: watcher, warnings.warn)
    if isinstance(finding.answer, Failure):
        raise finding.answer.kind(finding.answer.error)
    return cast(Result, finding.answer)


@attrs.define
class Slot:
    """An instance's place in the order of the input, until its finding can be given."""

    finding: Finding | None = None


class Running(NamedTuple):
    task: distributed.Future
    team: Team
    number: int


class Cluster:
    def __init__(self, client: distributed.Client, watcher_for: Callable[[Instance], Watcher | None]) -> None:
        self._client, self._watcher_for, self._task = client, watcher_for, task_for(project_digest())
        self._teams: dict[Team, Slot] = {}
        """The teams at work."""
        self._running: dict[futures.Future, Running] = {}
        """Each seat, by the future of its answer."""
        self._rounds, self._threads, self._swapped_at = Rounds(), 0, time.monotonic()

    def findings(self, items: Iterable[Turn | Finding]) -> Iterator[Finding]:
        """A finding for each item, in order. Dask gives the task of a worker that dies to another."""
        slots, instances = deque[Slot](), 0
        for item in items:
            slots.append(self._begin(item) if isinstance(item, Turn) else Slot(item))
            instances += isinstance(item, Turn)
            while self._is_full():
                self._tend(FOLLOWING_SECONDS)
                yield from leading_findings(slots)
            yield from leading_findings(slots)
        while slots:
            self._see_out(instances)
            yield from leading_findings(slots)

    def _begin(self, turn: Turn) -> Slot:
        team = Team(turn, self._watcher_for(turn.instance))
        self._teams[team] = Slot()
        self._add_seat(team)
        return self._teams[team]

    def _add_seat(self, team: Team) -> None:
        """As bytes, the parcel is opened only by a worker that has shown the right digest."""
        number, parcel = len(team.joined_at), distributed.protocol.pickle.dumps(team.next_seat())
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            task = self._client.submit(self._task, parcel, pure=False)
        self._running[in_background(self._client, task.result)] = Running(task, team, number)

    def _is_full(self) -> bool:
        if len(self._running) >= TASKS_FOR_EACH_THREAD * self._threads:
            self._count_threads()
        return len(self._running) >= TASKS_FOR_EACH_THREAD * self._threads

    def _count_threads(self) -> None:
        self._threads = max(1, sum(self._client.nthreads().values()))

    def _see_out(self, instances: int) -> None:
        """One round once all are under way. If they are few, a first Ctrl-C leaves each an answer."""
        are_few = instances < max(2, self._threads)
        try:
            self._count_threads()
            if instances < self._threads:
                self._fill_idle_threads()
            self._tend(SHARING_SECONDS if are_few else FOLLOWING_SECONDS)
        except KeyboardInterrupt:
            if not are_few or any(team.is_interrupted for team in self._teams):
                raise
            for team in self._teams:
                team.is_interrupted = True
                team.stop()

    def _fill_idle_threads(self) -> None:
        seats = Counter(seat.team for seat in self._running.values() if seat.team.can_grow())
        while seats:
            team = min(seats, key=seats.__getitem__)
            if (len(self._running) + 1) * team.threads > self._threads:
                return
            self._add_seat(team)
            seats[team] += 1

    def _tend(self, interval: float) -> None:
        """Swap findings if that is due, wait a little for answers, and wind up the teams that are done."""
        if time.monotonic() > self._swapped_at + interval:
            self._swap()
        for future in futures.wait(self._running, SHARING_SECONDS / 2, futures.FIRST_COMPLETED).done:
            self._take(future, self._running.pop(future))
        for future, (task, team, _) in list(self._running.items()):
            if is_stop_set():
                team.stop()
            if team.is_overdue():
                del self._running[future]
                task.cancel()
        at_work = {seat.team for seat in self._running.values()}
        for team in [team for team in self._teams if team not in at_work]:
            self._teams.pop(team).finding = team.turn.finish(team.answer())

    def _take(self, future: futures.Future, seat: Running) -> None:
        """The first answer ends the others' work: the gap is closed, or a limit is reached."""
        try:
            answer = future.result()
        except distributed.KilledWorker:
            return
        if isinstance(answer, str):
            raise InputError(
                f"the worker at {answer} does not run the same code as this bnb;"
                " install the same there, and restart the worker"
            )
        if answer is not None:
            seat.team.answers[seat.number] = answer
        seat.team.stop()

    def _swap(self) -> None:
        teams = {team.name: team for team in self._teams if team.work.takes_board or team.stopped_at}
        bulletins = {name: pickle.dumps(team.bulletin()) for name, team in teams.items()}
        for reports in self._rounds.call(self._client, swap, bulletins) if teams else ():
            for report in reports:
                if report.team in teams:  # A late reply may outlast its team.
                    teams[report.team].hear(report)
        for team in teams.values():
            team.look()
        self._swapped_at = time.monotonic()


def task_for(digest: str) -> Task:
    """An inner function travels as code, so the check runs even where bnb is older or missing."""

    def task(parcel: bytes) -> Answer | Failure | str | None:
        try:
            from bnb.batch.seats import take_seat
            from instances.sources import project_digest
        except ImportError:
            return distributed.get_worker().address
        return take_seat(parcel) if project_digest() == digest else distributed.get_worker().address

    return task


def leading_findings(slots: deque[Slot]) -> Iterator[Finding]:
    while slots and (finding := slots[0].finding):
        slots.popleft()
        yield finding
