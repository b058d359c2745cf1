"""The order of a batch: recall what the journal has, work on the rest, and record each new answer."""

from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING

import attrs

from bnb.batch.work import Answer, Failure, Finding, Instance, Work
from bnb.solver.outcome import Watcher

if TYPE_CHECKING:
    from bnb.batch.journal import Journal

Findings = Generator[Finding, None, None]


@attrs.frozen
class Runner:
    """Both ways to run give a finding for each item, in the order of the items."""

    work: Work
    journal: "Journal | None"

    def here(
        self, items: Iterable[Instance | Finding], begin: Callable[[Instance], Watcher | None]
    ) -> Findings:
        """One instance after another. `begin` hears of each before its turn, and may give it a watcher."""
        for item in map(self._recalled, items):
            if isinstance(item, Finding):
                yield item
            else:
                answer = self.work.do(item, begin(item))
                self._record(item, answer)
                yield Finding(item.source, answer)

    def on_cluster(
        self, items: Iterable[Instance | Finding], address: str, note: Callable[[str], None]
    ) -> Findings:
        """Each thread of a worker takes one instance, so a search gets one thread unless it asks for more."""
        from bnb.batch.cluster import Cluster, connected

        settings = attrs.evolve(self.work.settings, threads=self.work.settings.threads or 1)
        with connected(address, note) as client:
            cluster = Cluster(client, attrs.evolve(self.work, settings=settings), self._record)
            yield from cluster.findings(map(self._recalled, items))

    def _recalled(self, item: Instance | Finding) -> Instance | Finding:
        answer = self.journal.recall(item.problem) if self.journal and isinstance(item, Instance) else None
        return item if answer is None else Finding(item.source, answer)

    def _record(self, instance: Instance, answer: Answer | Failure) -> None:
        if self.journal and not isinstance(answer, Failure) and not answer.interrupted:
            self.journal.record(instance.problem, answer)
