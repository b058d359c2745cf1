"""What the commands bounds, heuristics and profile share: how many answers are shown together."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import RenderableType


def overview(folders: Mapping[str, list[Any]]) -> "RenderableType":
    """By folder, or by family if there is only one."""
    from bnb.studies.summary import summarize
    from bnb.studies.tables import summary_table

    first, *others = folders.values()
    studies: Any = folders if others else first
    return summary_table(summarize(studies))


def plot(studies: list[Any], path: Path) -> None:
    from bnb.plots import save_results

    save_results(studies, path)
