"""The command line."""

import sys

from bnb.cli.ending import run_to_the_end


def main() -> None:
    sys.exit(run_to_the_end(run_command))


def run_command() -> int:
    from bnb.cli.app import app  # Loaded only now, when Ctrl-C is already in good hands.

    return app(sys.argv[1:]) or 0
