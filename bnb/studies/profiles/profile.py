"""What `profile` returns."""

from typing import TYPE_CHECKING

import attrs

from bnb.results.printed import Printed
from bnb.studies.profiles.data import ProfileData

if TYPE_CHECKING:
    from rich.console import RenderableType


@attrs.frozen(eq=False, repr=False)
class Profile(ProfileData, Printed):
    """A search on one thread. With the same seed all counts repeat exactly, unless a time limit stops it."""

    def headline(self) -> str:
        from bnb.studies.profiles.display import headline

        return headline(self)

    def __rich__(self) -> "RenderableType":
        from bnb.studies.profiles.display import report

        return report(self)
