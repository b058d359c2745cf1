"""Calls on a cluster that never hold up the client for long, whatever has become of a worker."""

from collections.abc import Callable, Iterable
from concurrent import futures
from typing import Any

import distributed

REPLY_SECONDS = 0.5
"""The longest wait for the workers. The scheduler takes minutes to give up one that has fallen silent."""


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
