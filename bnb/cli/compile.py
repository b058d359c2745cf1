"""`bnb compile`. It stands apart, since its help loads what `describe` and `verify` start faster without."""

import logging
import time
from typing import Annotated

from cyclopts import Parameter

from bnb import compiling
from bnb.results.text import seconds_text

KINDS_HELP = f"Any of {', '.join(compiling.KINDS)}. All by default."


def compile(*kinds: Annotated[str, Parameter(name="KIND", help=KINDS_HELP)]) -> int:
    """Compile the solver ahead of use, as for an image or a server."""
    compiling.check_kinds(kinds)
    logging.getLogger("bnb").handlers = [logging.NullHandler()]  # The user knows.
    for kind in kinds or compiling.KINDS:
        began = time.perf_counter()
        compiling.compile(kind)
        print(f"{kind}: ready in {seconds_text(time.perf_counter() - began)}", flush=True)
    return 0
