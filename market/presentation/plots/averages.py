"""Plots of a sweep's means against one of its settings."""

from __future__ import annotations

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType

from market.errors import one_or_more
from market.presentation.plots.colours import GREY
from market.presentation.plots.rows import (
    XAxis,
    axis_label,
    by_policy,
    by_setting,
    colours_in,
    footnote,
    layout_of,
    measure_remarks,
    only_varying_setting,
    wording,
)
from market.presentation.plots.style import key_beside, panels, plain_ticks
from market.progress import progress_bar, to_nobody, to_stderr
from market.sweeps.layout import (
    Layout,
    Settings,
    able_to_have,
    left_out_remarks,
    mechanisms_in,
    varying,
)
from market.sweeps.summary import summarize

_DASHES: list[LineStyleType] = ["-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1))]
_MARKERS = "os^DvP*"  # with the dashes, 35 settings go by before a look repeats
_MOST_MARKERS_ON_A_LINE = 29
_CATEGORY_WIDTH = 0.5  # that its points are spread over, where categories are 1 apart
_MOST_NAMED_SINGLY = 6  # series in the key
_LETTERS_IN_A_KEY_LINE = 44
_SIZE_COLUMNS = ("men", "women", "list_length", "capacity")
_RATIO_FOR_LOG_SIZES = 30  # of the largest size to the smallest


class _Look(NamedTuple):
    """What tells one setting's lines from another's."""

    dashes: LineStyleType
    marker: str


class _Series(NamedTuple):
    """One policy in one setting, along the x axis."""

    policy_label: str
    setting_label: str  # empty if there is only one setting
    colour: str
    look: _Look
    rows: pd.DataFrame

    @property
    def label(self) -> str:
        parts = [self.policy_label, self.setting_label]
        return ", ".join(part for part in parts if part)


@progress_bar("Drawing")
def means(
    rows: pd.DataFrame,
    measures: str | Iterable[str] = "rounds",
    x: str | None = None,
    *,
    log: bool = False,
    title: str = "",
    settings: Settings = None,
) -> Figure:
    """Plot the mean of each measure against a setting, with 95% intervals, a panel to a measure.

    There is a line for each policy and each combination of the other settings. If the values of
    `x` are not all numbers, there are points and no lines. Mechanisms such as TTC are left out of
    a panel of counts.

    Parameters
    ----------
    rows : DataFrame
        What `sweep` or `read_sweep` returns.
    measures : str or list of str, default "rounds"
        The columns to average.
    x : str, optional
        The column for the x axis. By default it is "men" if the rows have that column, or else
        the one setting that varies. With mechanisms and only one setting, it is "policy".
    log : bool, default False
        Whether the y axis is logarithmic.
    title : str, optional
        The heading. By default it names the measures and `x`.
    settings : str or list of str, optional
        The columns that are settings, as in `summarize`. By default they are worked out.

    Returns
    -------
    Figure
        The plot.

    Raises
    ------
    MarketError
        If a column is missing, a measure is not numbers, or `x` is needed and not given.

    Examples
    --------
    >>> from market import plots, sweep
    >>> rows = sweep([4, 8], runs=2, jobs=1, progress=False)
    >>> plots.means(rows, "proposals").get_suptitle()
    'Proposals by number of men'
    """
    if isinstance(measures, Mapping):  # the same dictionary that was given to `sweep`
        measures = list(measures)
    measures = one_or_more(measures, "measures")
    layout = layout_of(rows, measures, settings, needed=[x] if x else [])
    left_out = left_out_remarks(layout, measures)
    layout = able_to_have(layout, measures)
    if not x:
        x = _usual_x(layout)
    if not title:
        measured = ", ".join(wording(measure) for measure in measures)
        title = f"{measured} by {wording(x)}".capitalize()

    panel_width = 6.8 if len(measures) == 1 else 4.4
    figure, axes = panels(len(measures), title, width=panel_width)
    colours = colours_in(rows)
    for ax, measure in zip(axes, measures, strict=True):
        _draw_panel(ax, able_to_have(layout, [measure]), colours, measure, x, log)
    joined_up = XAxis(layout.rows[x]).numeric
    key_beside(axes[-1], _key(_all_series(layout, colours, x), joined_up))
    # Where the mechanisms are left out, that is all there is to say of the missing values.
    for_everybody = [measure for measure in measures if not left_out_remarks(layout, [measure])]
    remarks = measure_remarks(layout, for_everybody)
    footnote(figure, layout, ["95% intervals", *remarks, *left_out])
    return figure


def draw_means(
    ax: Axes,
    rows: pd.DataFrame,
    measure: str,
    x: str,
    log: bool = False,
    *,
    settings: Settings = None,
) -> None:
    """Draw one panel of `means` in a figure of your own, with a key under it.

    Any caution about the measure, such as that values are missing, goes to standard error.

    Parameters
    ----------
    ax : Axes
        The panel to draw on.
    rows : DataFrame
        What `sweep` or `read_sweep` returns.
    measure : str
        The column to average.
    x : str
        The column for the x axis.
    log : bool, default False
        Whether the y axis is logarithmic.
    settings : str or list of str, optional
        The columns that are settings, as in `summarize`. By default they are worked out.

    Raises
    ------
    MarketError
        If a column is missing, or the measure is not numbers.

    Examples
    --------
    >>> from market import plots, sweep
    >>> rows = sweep([4, 8], runs=2, jobs=1, progress=False)
    >>> figure, (ax,) = plots.panels()
    >>> plots.draw_means(ax, rows, "rounds", "men")
    >>> ax.get_ylabel()
    'mean rounds'
    """
    layout = layout_of(rows, [measure], settings, needed=[x])
    left_out = left_out_remarks(layout, [measure])
    layout = able_to_have(layout, [measure])
    _draw_panel(ax, layout, colours_in(rows), measure, x, log)
    ax.legend(frameon=False, fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.16))
    for remark in measure_remarks(layout, [measure]) + left_out:
        to_stderr(f"Note: {remark}.")


def _usual_x(layout: Layout) -> str:
    """Return the column for the x axis when none was named."""
    if mechanisms_in(layout.rows) and not varying(layout.rows, layout.settings):
        return "policy"  # which sets them side by side, where their intervals show
    if "men" in layout.rows:
        return "men"
    return only_varying_setting(layout)


def _all_series(layout: Layout, colours: dict[str, str], x: str) -> list[_Series]:
    """Split the rows into a series for each policy and each setting other than `x`."""
    along_the_axis = [x]
    if x == "women" and "women" not in varying(layout.rows, layout.settings):
        along_the_axis.append("men")  # in balanced markets the two sizes are one setting
    all_series = []
    for index, (setting_label, setting_rows) in enumerate(by_setting(layout, but=along_the_axis)):
        look = _Look(dashes=_DASHES[index % len(_DASHES)], marker=_MARKERS[index % len(_MARKERS)])
        for policy, label, policy_rows in by_policy(setting_rows):
            all_series.append(_Series(label, setting_label, colours[policy], look, policy_rows))
    return all_series


def _draw_panel(
    ax: Axes, layout: Layout, colours: dict[str, str], measure: str, x: str, log: bool
) -> None:
    x_axis = XAxis(layout.rows[x])
    all_series = _all_series(layout, colours, x)
    curves_by_setting = defaultdict(list)
    for index, series in enumerate(all_series):
        table = summarize(series.rows, measure, by=x, settings=layout.settings, report=to_nobody)
        table.index = pd.Index(x_axis.positions(table[x]))
        table = table.sort_index()
        mean = table[measure]
        low = mean - table[f"{measure}_ci"]
        high = mean + table[f"{measure}_ci"]
        if log:
            low = np.maximum(low, mean / 10)  # an interval may reach 0, which a log axis lacks
        if x_axis.numeric:
            _draw_line(ax, series, mean, low, high)
        else:  # nothing lies between two categories, so no line joins them
            share_across = (index + 0.5) / len(all_series)
            shift = _CATEGORY_WIDTH * (share_across - 0.5)
            _draw_points(ax, series, mean, low, high, shift)
        curves_by_setting[series.setting_label].append(mean)

    if log:
        ax.set_yscale("log")
    _set_x_scale_and_ticks(ax, layout.rows[x], x_axis)
    ax.set(xlabel=axis_label(x), ylabel=f"mean {axis_label(measure)}")
    policies = layout.rows["policy"].nunique()
    if policies > 1 and all(_coincide(curves, policies) for curves in curves_by_setting.values()):
        ax.set_title("the same for every policy", fontsize=9)


def _draw_line(ax: Axes, series: _Series, mean: pd.Series, low: pd.Series, high: pd.Series) -> None:
    """Draw the means as a line, in a band from `low` to `high`."""
    ax.plot(
        mean.index,
        mean,
        color=series.colour,
        linestyle=series.look.dashes,
        marker=series.look.marker,
        markersize=3.5,
        markevery=math.ceil(len(mean) / _MOST_MARKERS_ON_A_LINE),
        label=series.label,
    )
    ax.fill_between(mean.index, low, high, color=series.colour, alpha=0.2, linewidth=0)


def _draw_points(
    ax: Axes, series: _Series, mean: pd.Series, low: pd.Series, high: pd.Series, shift: float
) -> None:
    """Draw the means as points with bars from `low` to `high`, shifted clear of other series."""
    positions = mean.index + shift
    ax.plot(
        positions,
        mean,
        color=series.colour,
        linestyle="none",
        marker=series.look.marker,
        markersize=5,
        label=series.label,
    )
    ax.vlines(positions, low, high, color=series.colour)


def _coincide(curves: list[pd.Series], policies: int) -> bool:
    """Whether, in one setting, every policy has a curve, and they lie on top of each other."""
    return len(curves) == policies and all(curve.equals(curves[0]) for curve in curves)


def _set_x_scale_and_ticks(ax: Axes, x_values: pd.Series, x_axis: XAxis) -> None:
    """Put sizes that range widely on a log scale, and give both axes their ticks."""
    if x_values.name in _SIZE_COLUMNS and x_axis.numeric:
        smallest = x_values.min()
        if smallest > 0 and x_values.max() >= _RATIO_FOR_LOG_SIZES * smallest:
            ax.set_xscale("log", base=2)
    plain_ticks(ax.xaxis, ax.yaxis)
    x_axis.set_ticks(ax)
    if not x_axis.numeric:
        categories = len(ax.get_xticks())
        ax.set_xlim(-0.5, categories - 0.5)
        ax.grid(visible=False, axis="x")


def _key(all_series: list[_Series], joined_up: bool) -> list[Line2D]:
    """Return an entry for each series or, if they are many, for each policy and each setting."""

    def entry(label: str, colour: str, look: _Look) -> Line2D:
        return Line2D(
            [],
            [],
            color=colour,
            linestyle=look.dashes if joined_up else "none",
            marker=look.marker,
            markersize=4,
            label=textwrap.fill(label, _LETTERS_IN_A_KEY_LINE),
        )

    colours = {series.policy_label: series.colour for series in all_series}
    looks = {series.setting_label: series.look for series in all_series}
    if len(all_series) <= _MOST_NAMED_SINGLY or len(colours) == 1 or len(looks) == 1:
        return [entry(series.label, series.colour, series.look) for series in all_series]
    entries = []
    for label, colour in colours.items():
        entries.append(Line2D([], [], color=colour, linewidth=6, label=label))
    for label, look in looks.items():
        entries.append(entry(label, GREY, look))
    return entries
