"""The command line."""

import gc
import os
import sys

from bnb.cli.ending import ENDINGS, run_to_the_end
from instances.stopping import is_busy_aside

OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""Importing makes many objects and little garbage. Collecting as often as usual would slow the start."""


def main() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's threads would only spin.
    status = run_to_the_end(run_command)
    if status in ENDINGS.values() and is_busy_aside():  # All is saved, and nobody needs that compilation.
        os._exit(status)
    gc.freeze()  # Spares the search for garbage at exit.
    sys.exit(status)


def run_command() -> int:
    from bnb.cli.app import app  # Loaded only now, when Ctrl-C is already in good hands.

    return app(sys.argv[1:]) or 0
