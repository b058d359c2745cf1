"""What `compare` and `read_results` return."""

import os
from collections.abc import Iterator

import attrs

from bnb.batch.outputs import write_csv
from bnb.replacing import replacing
from bnb.results.layout import Printed, Report, line
from bnb.results.text import counted, names_text
from bnb.studies.experiments.runs import FIELDS, runs_in
from bnb.studies.experiments.standings import Runs
from bnb.studies.summaries.summary import summarize
from bnb.studies.summaries.summary_tables import text_table
from instances.errors import InputError
from instances.formats.options import flag

Path = str | os.PathLike[str]


@attrs.frozen(repr=False)
class Experiment(Runs, Printed):
    """The runs of some configurations on some instances, of which the first configuration is the baseline.

    It prints its table, and `summarize`, `plot` and `write` take it. `one + other` sets two side by side.
    """

    def __add__(self, other: "Experiment") -> "Experiment":
        return Experiment(self.runs + other.runs) if isinstance(other, Experiment) else NotImplemented

    @property
    def instance(self) -> str:
        """How many instances it has, in words."""
        return counted(len({run.instance for run in self.runs}), "instance")

    def headline(self) -> str:
        return f"{counted(len(self.runs), 'run')} of {names_text(self.configurations)}"

    def save(self, path: Path) -> None:
        """As a .csv with a row for each run, which `read_results` takes."""
        if not os.fspath(path).lower().endswith(".csv"):
            raise InputError(f"{os.fspath(path)}: the runs of an experiment are saved as .csv")
        with replacing(path) as draft:
            write_csv(list(FIELDS), map(attrs.asdict, self.runs), draft)

    def notes(self) -> Iterator[str]:
        """What a reader of its table should know."""
        if self.left_out:
            yield f"not every configuration has run on {names_text(self.left_out)}, so no figure counts them"
        if len(processors := sorted({run.processor for run in self.runs if run.processor})) > 1:
            yield f"the times are from different processors: {names_text(processors)}"
        if len(limits := sorted({run.time_limit for run in self.runs if run.time_limit})) > 1:
            yield f"the time limits differ: {names_text([f'{each:g} s' for each in limits])}"
        if len(targets := sorted({run.target or "none" for run in self.runs})) > 1:
            yield f"the runs answer different questions, as their targets are {names_text(targets)}"
        on_auto = dict.fromkeys(run.configuration for run in self.runs if run.search == "auto")
        if on_auto and any(run.rests_on for run in self.runs):
            yield (
                f"your own code runs the search carlier, against auto in {names_text([*on_auto])};"
                f" to measure only your code, give all {flag('search', 'carlier')}"
            )
        if self.contradictions:
            yield f"A CONTRADICTION: a schedule beats a bound on {names_text(self.contradictions)}"

    def _report(self) -> Report:
        yield text_table(summarize(self))
        yield from (line(note, "yellow") for note in self.notes())


def read_results(*paths: Path, **named: Path) -> Experiment:
    """Saved runs: those of `compare`, the `.json`, `.jsonl` or `--summary` files of `solve`, or another
    solver's CSV.

    A CSV needs the columns `instance`, `seconds`, and `status` or `proved`. It may have `configuration`,
    `seed`, `nodes`, `objective`, `lower_bound` and `time_limit`. A keyword names a file's configuration,
    which is otherwise called as the file is.
    """
    files = [*((None, path) for path in paths), *named.items()]
    if not files:
        raise InputError("read_results takes the path of at least one file")
    return Experiment([run for name, path in files for run in runs_in(path, name)])
