"""The way to a Dask cluster, and calls on it that never block for long, whatever has become of a worker."""

import logging
import multiprocessing.resource_tracker
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from contextlib import ExitStack, contextmanager
from typing import Any

import distributed

from instances.errors import InputError

CONNECT_SECONDS = 10
REPLY_SECONDS = 0.5
"""The longest wait for the workers. The scheduler takes minutes to give up one that has fallen silent."""


@contextmanager
def connected(address: str, note: Callable[[str], None]) -> Iterator[distributed.Client]:
    """A client of the scheduler at `address`, or of a new cluster on this computer for "local"."""
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with ExitStack() as stack:
        scheduler = stack.enter_context(local_cluster()) if address == "local" else address
        try:
            client = stack.enter_context(
                distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        if not client.nthreads():
            note("the cluster has no workers yet; waiting for one")
        try:
            yield client
        except (
            futures.CancelledError,
            distributed.comm.CommClosedError,
            distributed.client.ClosedClientError,
        ):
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


def in_background(client: distributed.Client, call: Callable[[], Any]) -> futures.Future:
    """Make a call of Dask's on the client's own thread, where it does not block.

    Waiting for the future that this returns costs nothing, whereas each `distributed.wait` that times out
    leaves a coroutine behind for each task.
    """
    future = futures.Future[Any]()

    async def settle() -> None:
        try:
            future.set_result(await call())
        except Exception as error:
            future.set_exception(error)

    assert client.loop is not None
    client.loop.add_callback(settle)
    return future


class Rounds:
    """Calls on all workers, again and again.

    One call serves them all, so that its argument leaves the client once, but it ends only with the last
    reply. If that is late, each worker gets a call of its own, and sits out the rounds until it replies.
    """

    def __init__(self) -> None:
        self._awaited: dict[str, futures.Future] = {}

    def call(self, client: distributed.Client, function: Callable[[Any], Any], argument: Any) -> list[Any]:
        """The replies that have come, to this call or to earlier ones. A worker that fails gives none."""

        def call_on(workers: Iterable[str]) -> futures.Future:
            return in_background(
                client, lambda: client.run(function, argument, workers=list(workers), on_error="ignore")
            )

        done = [self._awaited.pop(worker) for worker, call in list(self._awaited.items()) if call.done()]
        workers = client.nthreads().keys() - self._awaited.keys()
        if futures.wait([call := call_on(workers)], REPLY_SECONDS).done:
            done.append(call)
        else:
            self._awaited |= {worker: call_on([worker]) for worker in workers}
        return [reply for call in done for reply in call.result().values()]
