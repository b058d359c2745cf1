"""The way to a Dask scheduler, or to a new cluster on this computer."""

import logging
import multiprocessing.resource_tracker
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager

from instances.errors import InputError

try:
    import distributed
except ImportError:
    raise InputError(
        '--cluster needs Dask. In the project\'s folder, run: pip install ".[cluster]"'
    ) from None

CONNECT_SECONDS = 10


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
