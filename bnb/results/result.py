"""What `solve` and `fewest_machines` return."""

from typing import TYPE_CHECKING

import attrs

from bnb.results.data import ResultData
from bnb.results.printed import Printed

if TYPE_CHECKING:
    from rich.console import RenderableType


@attrs.frozen(eq=False, repr=False)
class Result(ResultData, Printed):
    """The fields of the JSON answer, in the user's units, and the reasons behind them. It prints a report."""

    def headline(self) -> str:
        """The answer in one line."""
        from bnb.results.display import headline

        return headline(self)

    def __rich__(self) -> "RenderableType":
        from bnb.results.display import report

        return report(self)
