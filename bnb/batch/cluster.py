"""A batch on a Dask cluster. Problems and answers travel with the tasks: no disk is shared."""

import pickle
import time
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator

import attrs
import distributed

from bnb.batch.seats import Report, swap
from bnb.batch.team import Team
from bnb.batch.work import Answer, Failure, Finding, Instance
from bnb.solver.loop.board import Board
from instances.errors import InputError
from instances.sources import project_digest
from instances.stopping import is_stop_set

SHARING_SECONDS, FOLLOWING_SECONDS = 0.1, 0.5
"""Between two swaps with the workers: where they share instances, and where each has its own."""
REPLY_SECONDS = 2
"""A swap is given up after so long, since a worker may have vanished without the scheduler's knowing yet."""
TASKS_FOR_EACH_THREAD = 4
"""How far reading runs ahead of the workers."""

Task = Callable[[bytes], Answer | Failure | str | None]
"""Runs on a worker. It gives the worker's address in place of an answer if the worker has other code."""


@attrs.define
class Slot:
    """An instance's place in the order of the input, until its turn comes."""

    source: str
    answer: Answer | Failure | None = None


@attrs.define
class Cluster:
    client: distributed.Client
    team_for: Callable[[Instance], Team]
    finished: Callable[[Instance, Answer | Failure, Board], None]
    """Hears of each answer as soon as it arrives, in any order."""
    _teams: dict[Team, Slot] = attrs.field(init=False, factory=dict)
    _running: dict[distributed.Future, tuple[Team, int]] = attrs.field(init=False, factory=dict)
    _threads: int = attrs.field(init=False, default=0)
    _swapped_at: float = attrs.field(init=False, factory=time.monotonic)
    _task: Task = attrs.field(init=False, factory=lambda: task_for(project_digest()))

    def findings(self, items: Iterable[Instance | Finding]) -> Iterator[Finding]:
        """A finding for each item, in order. Dask gives the task of a worker that dies to another."""
        slots, instances = deque[Slot](), 0
        for item in items:
            slots.append(self._begin(item) if isinstance(item, Instance) else Slot(item.source, item.answer))
            instances += isinstance(item, Instance)
            while self._is_full():
                self._tend(FOLLOWING_SECONDS)
                yield from leading_findings(slots)
            yield from leading_findings(slots)
        while slots:
            self._see_out(instances)
            yield from leading_findings(slots)

    def _begin(self, instance: Instance) -> Slot:
        team = self.team_for(instance)
        self._teams[team] = Slot(instance.source)
        self._add_seat(team)
        return self._teams[team]

    def _add_seat(self, team: Team) -> None:
        """As bytes, the parcel is opened only by a worker that has shown the right digest."""
        number, parcel = len(team.joined_at), distributed.protocol.pickle.dumps(team.next_seat())
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._running[self.client.submit(self._task, parcel, pure=False)] = team, number

    def _is_full(self) -> bool:
        if len(self._running) >= TASKS_FOR_EACH_THREAD * self._threads:
            self._count_threads()
        return len(self._running) >= TASKS_FOR_EACH_THREAD * self._threads

    def _count_threads(self) -> None:
        self._threads = max(1, sum(self.client.nthreads().values()))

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
        seats = Counter(team for team, _ in self._running.values() if team.can_grow())
        while seats:
            team = min(seats, key=seats.__getitem__)
            if (len(self._running) + 1) * team.work.settings.thread_count > self._threads:
                return
            self._add_seat(team)
            seats[team] += 1

    def _tend(self, interval: float) -> None:
        """Wait a little for answers, swap findings if that is due, and wind up the teams that are done."""
        for future in self._wait():
            self._take(future, *self._running.pop(future))
        if time.monotonic() > self._swapped_at + interval:
            self._swap()
        for future, (team, _) in list(self._running.items()):
            if is_stop_set():
                team.stop()
            if team.is_overdue():
                del self._running[future]
                future.cancel()
        at_work = {team for team, _ in self._running.values()}
        for team in [team for team in self._teams if team not in at_work]:
            answer = self._teams[team].answer = team.answer()
            del self._teams[team]
            self.finished(team.instance, answer, team.board)

    def _wait(self) -> set[distributed.Future]:
        try:
            with self.client.as_current():
                return set(distributed.wait(list(self._running), SHARING_SECONDS / 2, "FIRST_COMPLETED").done)
        except TimeoutError:
            return set()

    def _take(self, future: distributed.Future, team: Team, number: int) -> None:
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
            team.answers[number] = answer
        team.stop()

    def _swap(self) -> None:
        teams = {team.name: team for team in self._teams if team.work.takes_board or team.stopped_at}
        bulletins = {name: pickle.dumps(team.bulletin()) for name, team in teams.items()}
        try:
            replies = (
                self.client.sync(self._call_workers, bulletins, callback_timeout=REPLY_SECONDS)
                if teams
                else {}
            )
        except TimeoutError:
            replies = {}
        for reports in replies.values():
            for report in reports:
                teams[report.team].hear(report)
        for team in teams.values():
            team.look()
        self._swapped_at = time.monotonic()

    async def _call_workers(self, bulletins: dict[str, bytes]) -> dict[str, list[Report]]:
        return dict(await self.client.run(swap, bulletins, on_error="ignore"))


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
    while slots and (answer := slots[0].answer) is not None:
        yield Finding(slots.popleft().source, answer)
