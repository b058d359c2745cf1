"""What all pictures share: size, colours, bars, and text that is never read as a formula."""

import math
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from bnb.results.text import printable

Canvas = Figure | SubFigure

WIDTH = 7.0
"""In inches: the two columns of a paper."""
ROW_HEIGHT, TALLEST_PANEL, MARGIN = 0.22, 3.6, 1.15
LINE_HEIGHT = 0.14
MOST_LABELS = 60
"""With more rows than this, none is named."""
MOST_SHAPES = 20_000
"""More shapes than this are saved as pixels, also in a vector file."""
LONGEST_NAME = 30
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
SMALL = 8

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, SKY, GREEN, ORANGE, RED, PURPLE = "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7"
GREY, PALE, INK = "#8C8C8C", "#D4D4D4", "#222222"
LABEL: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": SMALL - 1, "color": INK, **PLAIN}
"""The look of text in a bar or a box."""
SERIES = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, INK)
TITLE_LETTERS = 14
"""So many fit in an inch. Matplotlib's own wrapping would take a name with $ in it for a formula."""


def panels(
    canvas: Canvas | None, heights: Sequence[float], title: str, width: float = WIDTH
) -> tuple[Canvas, list[Axes]]:
    """Axes one above another, so many inches high, with the same x-axis."""
    canvas = canvas or new_figure(sum(heights) + MARGIN, width)
    grid = canvas.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)
    canvas.suptitle(textwrap.fill(printable(title), int(TITLE_LETTERS * width)), fontsize=SMALL + 2, **PLAIN)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(which="both", labelsize=SMALL)
        for axis in (axes.xaxis, axes.yaxis):
            axis.label.set(fontsize=SMALL + 1, **PLAIN)
            axis.offsetText.set_fontsize(SMALL)
    return canvas, list(grid.flat)


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def height_for(rows: int) -> float:
    return max(min(ROW_HEIGHT * (rows + 1), TALLEST_PANEL), LINE_HEIGHT * rows * (rows <= MOST_LABELS))


def short(name: object) -> str:
    text = printable(name)
    kept = LONGEST_NAME // 3  # Names often differ only at their ends.
    return text if len(text) <= LONGEST_NAME else f"{text[: LONGEST_NAME - kept - 1]}…{text[-kept:]}"


def name_rows(axes: Axes, count: int, name: Callable[[int], object], noun: str) -> None:
    """Row 0 is at the top. `name` gives each row's label, if there are few enough to show."""
    axes.set_ylim(count - 0.4, -0.6 - count / 100)
    axes.set_ylabel(noun)
    if count <= MOST_LABELS:
        axes.set_yticks(range(count), [short(name(row)) for row in range(count)], **PLAIN)
        axes.tick_params(axis="y", length=0)
    else:
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))


def boxes(
    axes: Axes, left: ArrayLike, right: ArrayLike, low: ArrayLike, high: ArrayLike, **style: Any
) -> None:
    """Rectangles. If there are none, the legend gets no entry either."""
    left, right, low, high = np.broadcast_arrays(left, right, low, high)
    if left.size:
        corners: Any = np.stack([(left, low), (left, high), (right, high), (right, low)]).transpose(2, 0, 1)
        shapes = PolyCollection(corners, rasterized=left.size > MOST_SHAPES, **style)
        if shapes.get_hatch():  # Matplotlib draws the pattern anew for each path.
            whole: Any = Path.make_compound_path(*shapes.get_paths())
            shapes.set_verts_and_codes([whole.vertices], [whole.codes])
            shapes.set_snap(True)
        axes.add_collection(shapes)
        axes.autoscale_view()


def bars(
    axes: Axes, left: ArrayLike, right: ArrayLike, row: NDArray[Any], height: float, **style: Any
) -> None:
    boxes(axes, left, right, row - height / 2, row + height / 2, **style)


def setup_bars(axes: Axes, left: ArrayLike, right: ArrayLike, row: NDArray[Any], rows: int) -> None:
    """Hatched, and lower than a task's bar. Among very many a hatch would not show, so they are grey."""
    are_few = rows <= MOST_LABELS and len(row) <= MOST_SHAPES
    style = {"facecolor": "white", "hatch": "//////"} if are_few else {"facecolor": GREY}
    bars(axes, left, right, row, 0.5, edgecolor=GREY, linewidth=0.3, label="set-up", zorder=2, **style)


def legend(canvas: Canvas) -> None:
    """One entry for each label, below the picture."""
    entries = {
        label: handle
        for axes in canvas.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        rows = math.ceil(sum(len(label) + 7 for label in entries) / 115)  # A sample is seven letters wide.
        shown = canvas.legend(
            entries.values(),
            entries,
            loc="outside lower center",
            ncols=math.ceil(len(entries) / rows),
            frameon=False,
            fontsize=SMALL,
        )
        for text in shown.get_texts():
            text.set(**PLAIN)


def say(axes: Axes, message: str) -> None:
    """Write this in place of a panel that has nothing to show."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, message, ha="center", va="center", transform=axes.transAxes, color=GREY)


def empty(canvas: Canvas | None, title: str, message: str) -> Canvas:
    """A picture that only says why it has nothing to show."""
    canvas, (axes,) = panels(canvas, [0.5], title)
    say(axes, message)
    return canvas
