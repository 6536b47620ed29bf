"""What all plots share: figures that need no display, text that stays text, and saving."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, cast

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import FuncFormatter
from rich.cells import cell_len

from market.disk import FilePath, writing
from market.errors import check_choice, check_whole, plain
from market.presentation.plots.colours import GREY
from market.presentation.plots.fonts import fonts_for_every_letter, report_missing
from market.presentation.text.markup import has_right_to_left
from market.progress import progress_bar

PICTURE_TYPES = (".png", ".svg", ".pdf")

_USUAL_DPI = 130
_MOST_PIXELS_ACROSS = 12_000
_INCHES_PER_LETTER = 0.1
_SMALL_LETTERS_PER_INCH = 15
_LINES_IN_A_KEY = 16  # before it takes another column
_ZERO_WIDTH_SPACE = "\u200b"
_METADATA_WITHOUT_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Picture(Figure):
    """A figure that finds fonts for its text, and that a notebook shows without pyplot."""

    def draw(self, renderer: RendererBase) -> None:
        with fonts_for_every_letter(self) as missing:
            super().draw(renderer)
        report_missing(missing)

    def _repr_png_(self) -> bytes:
        return render(self, "png")


def panels(
    count: int = 1, title: str = "", width: float = 6.4, height: float = 4.4, **options: Any
) -> tuple[Figure, list[Axes]]:
    """Return an empty figure with panels side by side, in the style of the other plots.

    Parameters
    ----------
    count : int, default 1
        How many panels.
    title : str, optional
        A heading over them all, shown as typed.
    width : float, default 6.4
        The width of each panel, in inches.
    height : float, default 4.4
        The height of the figure, in inches.
    **options
        Passed to matplotlib's `Figure.subplots`, such as `sharey=True`.

    Returns
    -------
    figure : Figure
        The whole figure.
    axes : list of Axes
        The panels, from left to right. It is a list even if there is only one.

    Examples
    --------
    >>> figure, (left, right) = panels(2, "Two views", width=4)
    >>> float(figure.get_figwidth())
    8.0
    """
    count = check_whole(count, "The number of panels", least=1)
    whole_width = width * count
    dpi = min(_USUAL_DPI, _MOST_PIXELS_ACROSS / whole_width)  # long names make very wide figures
    figure = Picture(figsize=(whole_width, height), layout="constrained", dpi=dpi)
    grid = figure.subplots(nrows=1, ncols=count, squeeze=False, **options)
    axes = list(grid[0])
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="#e8e8e8", linewidth=0.7)
        ax.set_axisbelow(True)
    if title:
        figure.suptitle(literal(title), fontweight="bold")
    return figure, axes


def bare_panel(width: float, height: float) -> tuple[Figure, Axes]:
    """Return a figure of this size in inches that is all one panel, with no axes or margins."""
    dpi = min(_USUAL_DPI, _MOST_PIXELS_ACROSS / width)
    figure = Picture(figsize=(width, height), dpi=dpi)
    ax = figure.add_axes((0, 0, 1, 1))
    ax.set_axis_off()
    return figure, ax


def note(figure: Figure, text: str) -> None:
    """Put small print under a figure, in place of any that it has.

    Parameters
    ----------
    figure : Figure
        The figure to write on.
    text : str
        What to say. It is shown as typed, with long lines wrapped to the figure's width.

    Examples
    --------
    >>> figure, axes = panels()
    >>> note(figure, "8 a side, seed 1")
    >>> figure.get_supxlabel()
    '8 a side, seed 1'
    """
    letters_in_a_line = int(_SMALL_LETTERS_PER_INCH * figure.get_figwidth())
    lines = []
    for paragraph in text.split("\n"):
        for line in textwrap.wrap(plain(paragraph), letters_in_a_line):
            lines.append(literal(line))
    figure.supxlabel("\n".join(lines), fontsize=8, color=GREY)


def key_beside(ax: Axes, handles: Sequence[Artist]) -> None:
    """Put a key to the right of a panel, and widen the figure so that the panel keeps its size."""
    lines = sum(len(str(handle.get_label()).splitlines()) for handle in handles)
    columns = math.ceil(lines / _LINES_IN_A_KEY)
    key = ax.legend(
        handles=handles,
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        frameon=False,
        fontsize=9,
        handlelength=2.6,
        ncols=max(columns, 1),
    )
    figure = cast(Figure, ax.figure)
    figure.set_figwidth(figure.get_figwidth() + key_width(key))


def plain_ticks(*x_or_y_axes: Axis) -> None:
    """Label ticks as 1,000 and 0.01, not with powers of ten. Pass `ax.xaxis` or `ax.yaxis`."""
    for axis in x_or_y_axes:
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def literal(text: object) -> str:
    """Return users' text so that matplotlib shows it as typed, not as mathematics."""
    escaped = plain(text).replace("$", r"\$")
    if escaped.startswith("_"):  # a legend would leave it out
        return _ZERO_WIDTH_SPACE + escaped
    return escaped


def kept_in_order(name: object) -> str:
    """Return a name that stays in its place in a row. Hebrew ones would be set from the right."""
    if has_right_to_left(str(name)):
        return f"\N{LEFT-TO-RIGHT MARK}{name}\N{LEFT-TO-RIGHT MARK}"
    return str(name)


def key_width(key: Legend) -> float:
    """Return a key's width in inches."""
    with fonts_for_every_letter(key):
        return key.get_window_extent().width / key.figure.dpi


def text_width(texts: Iterable[object]) -> float:
    """Return about how many inches the longest of these texts takes at the usual size."""
    letters = max((cell_len(plain(text)) for text in texts), default=0)
    return _INCHES_PER_LETTER * letters


def render(figure: Figure, kind: str, **options: Any) -> bytes:
    """Return a figure as the bytes of a "png", "svg" or "pdf" file, the same on every run."""
    buffer = io.BytesIO()
    with rc_context({"svg.hashsalt": "market"}):  # or an SVG file's ids would be random
        figure.savefig(buffer, format=kind, metadata=_METADATA_WITHOUT_DATE.get(kind), **options)
    return buffer.getvalue()


@progress_bar("Drawing")
def save(figure: Figure, path: FilePath, *, overwrite: bool = False) -> None:
    """Save a figure as PNG, SVG or PDF, by the ending of its name.

    The file holds no date, so the same plot gives the same bytes on every run.

    Parameters
    ----------
    figure : Figure
        What a plot returned, or any other matplotlib figure.
    path : str or Path
        Where to write it. It must end in .png, .svg or .pdf.
    overwrite : bool, default False
        Whether to replace a file that is already there.

    Raises
    ------
    MarketError
        If the ending is none of those, the file exists and may not be replaced, or it cannot be
        written.

    Examples
    --------
    >>> import os, tempfile
    >>> from market import example, plots
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plots.save(plots.lattice(example()), f"{folder}/lattice.svg")
    ...     os.listdir(folder)
    ['lattice.svg']
    """
    ending = check_choice(Path(path).suffix.lower(), PICTURE_TYPES, "A picture's ending")
    with writing(path, overwrite) as draft:
        draft.write_bytes(render(figure, ending.removeprefix(".")))
