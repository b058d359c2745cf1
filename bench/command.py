"""A benchmark as a command."""

import sys
from collections.abc import Callable

from cyclopts import App, Parameter

from instances.errors import InputError


def run(main: Callable[..., int | None]) -> None:
    """The parameters of `main` are the flags, its docstring the help, and its result the exit status."""
    flags = Parameter(negative=(), consume_multiple=True)
    app = App(default_command=main, default_parameter=flags, version_flags=(), result_action="return_value")
    try:
        sys.exit(app())
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
