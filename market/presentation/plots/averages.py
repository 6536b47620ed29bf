"""Plots of a sweep's means against one of its settings."""

from __future__ import annotations

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType

from market.costs.prices import Costs, check_costs
from market.errors import MarketError, joined, one_or_more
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
from market.presentation.plots.style import key_beside, literal, panels, plain_ticks
from market.progress import progress_bar, to_nobody, to_stderr
from market.sweeps.columns import Row, distinct, show_setting
from market.sweeps.contests import Across, check_across, rival_columns
from market.sweeps.designs import Baseline, design_label, read_baseline
from market.sweeps.layout import (
    Layout,
    Settings,
    able_to_have,
    groups,
    left_out_remarks,
    mechanisms_in,
    no_counts_remarks,
    varying,
    without_mechanisms,
)
from market.sweeps.pricing import price_sweep
from market.sweeps.summary import as_numbers, less_baseline, summarize

_IS_RANKED = "is ranked by cost"  # a column that is added to the rows here
_DASHES: list[LineStyleType] = ["-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1))]
_MARKERS = "os^DvP*"  # with the dashes, 35 settings go by before a look repeats
_MOST_MARKERS_ON_A_LINE = 29
_CATEGORY_WIDTH = 0.5  # that its points are spread over, where categories are 1 apart
_MOST_BANDS = 5  # more would merge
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
    baseline: Baseline | None = None,
    costs: Costs | None = None,
    across: Across = None,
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
        The columns to average. Unless the rows have their own, "cost" is each run's whole cost,
        and has a hollow mark wherever `price_sweep` would not rank it.
    x : str, optional
        The column for the x axis. By default it is "men" if the rows have that column, or else
        the one setting that varies. With mechanisms and only one setting, it is "policy". For a
        cost or a baseline, it is the first setting that varies and is not in `across`.
    log : bool, default False
        Whether the y axis is logarithmic.
    title : str, optional
        The heading. By default it names the measures and `x`.
    baseline : str, Policy or dict, optional
        As in `summarize`. The plot then shows differences from it, with paired intervals.
    costs : Costs, optional
        The prices for "cost". By default, `Costs()`.
    across : str or list of str, optional
        As in `price_sweep`. By default, every design that is drawn is ranked against every other,
        except across `leave` and `arrive`.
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
    is_priced = "cost" in measures and "cost" not in getattr(rows, "columns", ())
    if costs is not None and not is_priced:
        raise MarketError('costs prices the measure "cost", for rows that have no such column.')
    recorded = [measure for measure in measures if not is_priced or measure != "cost"]
    layout = layout_of(rows, recorded, settings, needed=[x] if x else [])
    left_out = left_out_remarks(layout, measures)
    layout = able_to_have(layout, measures)

    cells = {} if baseline is None else read_baseline(layout, baseline)
    columns = check_across(layout, list(cells) if across is None else across)
    if not x:
        x = _x_to_compare_along(layout, columns) if is_priced or cells else _usual_x(layout)
    if is_priced:
        if across is None:
            columns = rival_columns(layout)
        layout = _with_costs(layout, check_costs(costs), columns)
        left_out = no_counts_remarks(rows) + _price_remarks(layout, check_costs(costs), columns)
    if cells:
        if log:
            raise MarketError(
                "Differences from a baseline may be negative, so cannot be on a log axis."
            )
        layout = _as_differences(layout, measures, cells)
    if not title:
        measured = joined(wording(measure) for measure in measures)
        title = f"{measured} by {XAxis(layout.rows[x]).wording}".capitalize()

    panel_width = 6.8 if len(measures) == 1 else 4.4
    figure, axes = panels(len(measures), title, width=panel_width)
    colours = colours_in(rows)
    for ax, measure in zip(axes, measures, strict=True):
        _draw_panel(ax, able_to_have(layout, [measure]), colours, measure, x, log)
        if cells:
            ax.axhline(0, color=GREY, linewidth=0.8)
            ax.set_ylabel(f"{axis_label(measure)}, less the baseline's")
    joined_up = XAxis(layout.rows[x]).numeric
    key_beside(axes[-1], _key(_all_series(layout, colours, x), joined_up))
    # Where the mechanisms are left out, that is all there is to say of the missing values.
    for_everybody = [measure for measure in measures if not left_out_remarks(layout, [measure])]
    remarks = measure_remarks(layout, for_everybody)
    intervals = "95% intervals"
    if cells:
        intervals = f"paired 95% intervals; the baseline is {design_label(cells)}"
    footnote(figure, layout, [intervals, *remarks, *left_out])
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


def _x_to_compare_along(layout: Layout, across: list[str]) -> str:
    choices = varying(layout.rows, layout.settings)
    others = [name for name in choices if name not in across]
    return [*others, *choices, "policy"][0]


def _with_costs(layout: Layout, costs: Costs, across: list[str]) -> Layout:
    """Return the layout with each run's cost, and whether its design can be ranked."""
    layout = without_mechanisms(layout)
    priced = price_sweep(
        layout.rows, costs, across=across, settings=layout.settings, report=to_nobody
    )
    ranked = {
        show_setting(design) for design, _ in groups(priced[priced["comparable"]], layout.keys)
    }
    rows = layout.rows.assign(cost=costs.total(layout.rows), **{_IS_RANKED: False})
    for design, its_rows in groups(rows, layout.keys):
        rows.loc[its_rows.index, _IS_RANKED] = show_setting(design) in ranked
    return replace(layout, rows=rows)


def _price_remarks(layout: Layout, costs: Costs, across: list[str]) -> list[str]:
    remarks = [f"prices: {show_setting(costs.in_force_for(layout.rows))}"]
    if not layout.rows[_IS_RANKED].all():
        rivals = joined(["policy", *map(wording, across)])
        remarks.append(
            f"a hollow mark may be cheap by doing less, so is not ranked across {rivals}"
        )
    return remarks


def _as_differences(layout: Layout, measures: list[str], baseline: Row) -> Layout:
    differences = less_baseline(layout, as_numbers(layout.rows, measures), baseline, to_stderr)
    rows = layout.rows.loc[differences.index].copy()
    rows[list(differences)] = differences
    return replace(layout, rows=rows)


def _all_series(layout: Layout, colours: dict[str, str], x: str) -> list[_Series]:
    """Split the rows into a series for each policy and each setting other than `x`."""
    along_the_axis = [x]
    if x == "women" and "women" not in varying(layout.rows, layout.settings):
        along_the_axis.append("men")  # in balanced markets the two sizes are one setting
    all_series = []
    all_settings = list(by_setting(layout, but=along_the_axis))
    policies = distinct(layout.rows["policy"])
    for index, (setting_label, setting_rows) in enumerate(all_settings):
        for policy, label, policy_rows in by_policy(setting_rows):
            # With one setting the marks are free to tell the policies apart, even in grey.
            mark = policies.index(policy) if len(all_settings) == 1 else index
            look = _Look(_DASHES[index % len(_DASHES)], _MARKERS[mark % len(_MARKERS)])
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
        shift = 0.0
        if x_axis.numeric:
            _draw_line(ax, series, mean, low, high, with_band=len(all_series) <= _MOST_BANDS)
        else:  # nothing lies between two categories, so no line joins them
            share_across = (index + 0.5) / len(all_series)
            shift = _CATEGORY_WIDTH * (share_across - 0.5)
            _draw_points(ax, series, mean, low, high, shift)
        if measure == "cost" and _IS_RANKED in series.rows:
            unranked = x_axis.positions(series.rows.loc[~series.rows[_IS_RANKED], x])
            is_unranked = mean.index.isin(unranked)
            _mark_ranking(ax, series, mean[is_unranked], shift, ranked=False)
            _mark_ranking(ax, series, mean[~is_unranked], shift, ranked=True)
        curves_by_setting[series.setting_label].append(mean)

    if log:
        ax.set_yscale("log")
    _set_x_scale_and_ticks(ax, layout.rows[x], x_axis)
    ax.set(xlabel=literal(x_axis.wording), ylabel=f"mean {axis_label(measure)}")
    policies = layout.rows["policy"].nunique()
    if policies > 1 and all(_coincide(curves, policies) for curves in curves_by_setting.values()):
        ax.set_title("the same for every policy", fontsize=9)


def _draw_line(
    ax: Axes, series: _Series, mean: pd.Series, low: pd.Series, high: pd.Series, with_band: bool
) -> None:
    """Draw the means as a line, with a band or with bars from `low` to `high`."""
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
    if with_band:
        ax.fill_between(mean.index, low, high, color=series.colour, alpha=0.2, linewidth=0)
    else:
        ax.vlines(mean.index, low, high, color=series.colour, linewidth=1)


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


def _mark_ranking(ax: Axes, series: _Series, mean: pd.Series, shift: float, ranked: bool) -> None:
    """Draw hollow marks, or else solid ones, which go on top so that none is hidden."""
    ax.plot(
        mean.index + shift,
        mean,
        color=series.colour,
        linestyle="none",
        marker=series.look.marker,
        markersize=4.5 if ranked else 7,
        markerfacecolor=series.colour if ranked else "white",
        zorder=4 if ranked else 3,
    )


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
