"""The command line."""

import gc
import sys

from bnb.cli.ending import run_to_the_end

OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""Loading numba makes many objects and little garbage. Collecting as often as usual would slow the start."""


def main() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    status = run_to_the_end(run_command)
    gc.freeze()  # Spares the search for garbage at exit.
    sys.exit(status)


def run_command() -> int:
    from bnb.cli.app import app  # Loaded only now, when Ctrl-C is already in good hands.

    return app(sys.argv[1:]) or 0
