"""A batch on a Dask cluster. Problems and answers travel with the tasks: no disk is shared."""

import logging
import multiprocessing.resource_tracker
import pickle
import signal
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager

import attrs

from bnb.batch.work import Answer, Failure, Finding, Instance, Work
from instances.errors import InputError
from instances.sources import project_digest

try:
    import distributed
except ImportError:
    raise InputError(
        '--cluster needs Dask. In the project\'s folder, run: pip install ".[cluster]"'
    ) from None

CONNECT_SECONDS = 10
WAKE_SECONDS = 0.2
TASKS_FOR_EACH_THREAD = 4
"""How far reading runs ahead of the workers."""

Task = Callable[[bytes], Answer | Failure | str]
"""Runs on a worker. It gives the worker's address in place of an answer if the worker has other code."""


@attrs.define
class Slot:
    """An instance's place in the order of the input, until its turn comes."""

    source: str
    answer: Answer | Failure | None = None


@attrs.define
class Cluster:
    client: distributed.Client
    work: Work
    finished: Callable[[Instance, Answer | Failure], None]
    """Hears of each answer as soon as it arrives, in any order."""
    _running: dict[distributed.Future, tuple[Instance, Slot]] = attrs.field(init=False, factory=dict)
    _threads: int = attrs.field(init=False, default=0)
    _task: Task = attrs.field(init=False, factory=lambda: task_for(project_digest()))

    def findings(self, items: Iterable[Instance | Finding]) -> Iterator[Finding]:
        """A finding for each item, in order. Dask gives the task of a worker that dies to another."""
        slots: deque[Slot] = deque()
        for item in items:
            slots.append(self._submit(item) if isinstance(item, Instance) else Slot(item.source, item.answer))
            while self._is_full():
                self._collect()
                yield from leading_findings(slots)
            yield from leading_findings(slots)
        while slots:
            self._collect()
            yield from leading_findings(slots)

    def _submit(self, instance: Instance) -> Slot:
        slot = Slot(instance.source)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self.client.submit(self._task, packed(self.work, instance), pure=False)
        self._running[future] = instance, slot
        return slot

    def _is_full(self) -> bool:
        if len(self._running) >= TASKS_FOR_EACH_THREAD * self._threads:
            self._threads = max(1, sum(self.client.nthreads().values()))
        return len(self._running) >= TASKS_FOR_EACH_THREAD * self._threads

    def _collect(self) -> None:
        try:
            done = distributed.wait(list(self._running), WAKE_SECONDS, "FIRST_COMPLETED").done
        except TimeoutError:
            return
        for future in done:
            instance, slot = self._running.pop(future)
            slot.answer = answer_of(future, instance)
            self.finished(instance, slot.answer)


def packed(work: Work, instance: Instance) -> bytes:
    """As bytes, the contents are opened only by a worker that has shown the right digest."""
    return distributed.protocol.pickle.dumps((work, instance))


def task_for(digest: str) -> Task:
    """An inner function travels as code, so the check runs even where bnb is older or missing."""

    def task(parcel: bytes) -> Answer | Failure | str:
        try:
            from bnb.batch.cluster import project_digest, work_remotely
        except ImportError:
            return distributed.get_worker().address
        return work_remotely(parcel) if project_digest() == digest else distributed.get_worker().address

    return task


def work_remotely(parcel: bytes) -> Answer | Failure:
    """Runs on a worker, and stops the search once nobody waits for its answer."""
    work, instance = pickle.loads(parcel)
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    log = logging.getLogger("bnb")
    log.handlers = log.handlers or [logging.NullHandler()]  # Local workers share the command's terminal.
    return work.do(instance, lambda *_: task.state == "cancelled")


def answer_of(future: distributed.Future, instance: Instance) -> Answer | Failure:
    try:
        answer = future.result()
    except distributed.KilledWorker:
        return instance.failure("each worker that took this instance died")
    if isinstance(answer, str):
        raise InputError(
            f"the worker at {answer} does not run the same code as this bnb;"
            " install the same there, and restart the worker"
        )
    return answer


def leading_findings(slots: deque[Slot]) -> Iterator[Finding]:
    while slots and (answer := slots[0].answer) is not None:
        yield Finding(slots.popleft().source, answer)


@contextmanager
def connected(address: str, note: Callable[[str], None]) -> Iterator[distributed.Client]:
    """A client of the scheduler at `address`, or of a new cluster on this computer for "local"."""
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with ExitStack() as stack:
        scheduler = stack.enter_context(local_cluster()) if address == "local" else address
        try:
            client = stack.enter_context(distributed.Client(scheduler, timeout=CONNECT_SECONDS))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        if not client.nthreads():
            note("the cluster has no workers yet; waiting for one")
        try:
            yield client
        except (CancelledError, distributed.comm.CommClosedError, distributed.client.ClosedClientError):
            raise InputError(f"the connection to the Dask scheduler at {address} was lost") from None


def local_cluster() -> distributed.LocalCluster:
    """A worker process for each core, listening on this computer only."""
    with interrupts_held_back():
        return distributed.LocalCluster(
            host="127.0.0.1",
            threads_per_worker=1,
            memory_limit=None,
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )


@contextmanager
def interrupts_held_back() -> Iterator[None]:
    """Threads and processes that start in this block never see Ctrl-C, which is for the batch to handle."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    multiprocessing.resource_tracker.ensure_running()  # Started later, it would let Ctrl-C through again.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
