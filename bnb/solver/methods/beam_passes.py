"""The chronological search for sums as a method: ever wider passes, each bounded by the latest prices."""

from bnb.search.census import Census
from bnb.search.sequencing.beam import Beam, sweep
from bnb.search.sequencing.label_layers import label_words
from bnb.search.sequencing.one_stage import Stage, least_value
from bnb.search.sequencing.outlook import Outlook
from bnb.solver.method import Method, Turns, take_turn
from instances.compiled.job_arrays import INFINITY
from instances.compiled.ledger import Ledger, prove

FIRST_WIDTH, WIDENING = 16, 4
"""A pass is so many times as wide as the last, or as narrow if it has new prices."""
LAYER_WORDS = 6_000_000
"""For the labels that the widest pass keeps at a depth. Two depths hold twice so many each: 192 MB."""
SET_UP_WORK = 30_000
"""For the Python that sets up a pass or an outlook."""


class Passes:
    """From one end of the schedule. In the mirror they wait for prices."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.outlook = stage, Outlook(stage)
        self.ledger, self.census = Ledger(len(stage.instant_start)), Census(0)
        self.ledger.waits_for = 0 if stage.is_mirrored else INFINITY

    def take(self, outlook: Outlook) -> None:
        """Any thread may call this."""
        self.outlook, self.ledger.waits_for = outlook, INFINITY

    def method(self, share: float) -> Method:
        code = sweep, least_value, prove
        return Method(
            "chronological",
            take_turn,
            self.turns(),
            self.ledger,
            self.census,
            share,
            code=code,
        )

    def turns(self) -> Turns:
        stage, ledger, width = self.stage, self.ledger, FIRST_WIDTH
        widest = LAYER_WORDS // label_words(len(stage), stage.machines)
        while True:
            while ledger.work >= ledger.work_limit:
                yield
            outlook, upper = self.outlook, ledger.upper
            beam = Beam(outlook, width, ledger, self.census)
            ledger.work += SET_UP_WORK
            while not sweep(beam) and (self.outlook is outlook or 2 * beam.depth > len(stage)):
                yield
            prove(ledger, min(outlook.upper, least_value(stage, beam.bound)))
            del beam
            if width == widest:
                ledger.waits_for = upper  # First, so that a `take` from now on undoes it.
                if self.outlook is outlook:
                    yield
                ledger.waits_for = INFINITY
            if self.outlook is not outlook:
                width = max(FIRST_WIDTH, width // WIDENING)
            else:
                width = widest if 2 * WIDENING * width > widest else WIDENING * width
