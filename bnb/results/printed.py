"""How an answer prints in Python."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import RenderableType


class Printed(ABC):
    """`str` gives the report that a command shows, and `repr` the headline.

    A public answer joins this to its plain data. It imports its `display`, and so Rich, only when it prints.
    """

    __slots__ = ()

    @property
    @abstractmethod
    def instance(self) -> str: ...

    @abstractmethod
    def headline(self) -> str: ...

    @abstractmethod
    def __rich__(self) -> "RenderableType": ...

    def __str__(self) -> str:
        from bnb.results.layout import rendered

        return rendered(self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} for {self.instance!r}: {self.headline()}>"
