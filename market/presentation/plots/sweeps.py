"""Plots of a sweep's rows, a panel to a setting. Each takes the DataFrame and returns a figure.

A plot of counts or rounds leaves out mechanisms such as TTC, and its small print says so.
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter

from market.errors import MarketError
from market.presentation.plots.rows import (
    axis_label,
    by_policy,
    by_setting,
    colours_in,
    footnote,
    layout_of,
    measure_remarks,
    wording,
)
from market.presentation.plots.style import panels, plain_ticks
from market.progress import to_stderr
from market.sweeps.layout import (
    Layout,
    Settings,
    able_to_have,
    left_out_remarks,
    policy_called,
    refusal,
)
from market.sweeps.pricing import line_up
from market.sweeps.summary import final_pairs_curve

_MOST_PANELS = 6
_LINEAR_BINS = 40
_LOG_BINS = 60
# Ratios of a histogram's largest value to its smallest.
_RATIO_FOR_LOG_AXIS = 5
_RATIO_FOR_FEWER_TICKS = 60


def distributions(
    rows: pd.DataFrame, measure: str = "rounds", *, title: str = "", settings: Settings = None
) -> Figure:
    """Plot a histogram of a measure for each policy, a panel to a setting.

    The x axis is logarithmic if all values are positive and the largest is over five times the
    smallest.

    Parameters
    ----------
    rows : DataFrame
        What `sweep` or `read_sweep` returns, with at most six settings.
    measure : str, default "rounds"
        The column to plot.
    title : str, optional
        The heading. By default it names the measure.
    settings : str or list of str, optional
        The columns that are settings, as in `summarize`. By default they are worked out.

    Returns
    -------
    Figure
        The plot.

    Raises
    ------
    MarketError
        If a column is missing, or there are too many settings.

    Examples
    --------
    >>> from market import plots, sweep
    >>> rows = sweep(8, policies="ada", runs=2, jobs=1, progress=False)
    >>> plots.distributions(rows, "proposals").get_suptitle()
    'Distribution of proposals'
    """
    layout = layout_of(rows, [measure], settings)
    left_out = left_out_remarks(layout, [measure])
    layout = able_to_have(layout, [measure])
    colours = colours_in(rows)
    title = title or f"Distribution of {wording(measure)}"
    figure, setting_panels = _panel_for_each_setting(layout, title)
    for ax, setting_rows in setting_panels:
        values = setting_rows[measure]
        low = values.min()
        high = values.max()
        logarithmic = high > _RATIO_FOR_LOG_AXIS * low and low > 0
        if logarithmic:
            edges = np.geomspace(low, high, _LOG_BINS + 1)
        else:
            edges = np.histogram_bin_edges(values.dropna(), _LINEAR_BINS)
        for policy, label, policy_rows in by_policy(setting_rows):
            colour = colours[policy]
            ax.hist(policy_rows[measure], bins=list(edges), color=colour, alpha=0.7, label=label)
        if logarithmic:
            _use_log_x_axis(ax, low, high)
        ax.set(xlabel=axis_label(measure), ylabel="markets")
        ax.legend(frameon=False)
    footnote(figure, layout, measure_remarks(layout, [measure]) + left_out)
    return figure


def relation(
    rows: pd.DataFrame, measure: str = "rounds", *, title: str = "", settings: Settings = None
) -> Figure:
    """Plot each market as a point: a measure under each other policy against that under DA.

    There is a panel to a setting. A market that some policy did not run is left out, with a note.

    Parameters
    ----------
    rows : DataFrame
        What `sweep` or `read_sweep` returns, with at most six settings.
    measure : str, default "rounds"
        The column to plot.
    title : str, optional
        The heading. By default it names the measure.
    settings : str or list of str, optional
        The columns that are settings, as in `summarize`. By default they are worked out.

    Returns
    -------
    Figure
        The plot.

    Raises
    ------
    MarketError
        If a column is missing, there are too many settings, or a setting lacks rows for DA or for
        another policy.

    Examples
    --------
    >>> from market import plots, sweep
    >>> rows = sweep(8, runs=2, jobs=1, progress=False)
    >>> plots.relation(rows, "proposals").axes[0].get_xlabel()
    'proposals under DA'
    """
    layout = layout_of(rows, [measure], settings)
    left_out = left_out_remarks(layout, [measure])
    layout = able_to_have(layout, [measure])
    colours = colours_in(rows)
    title = title or f"{wording(measure).capitalize()}, market by market"
    figure, setting_panels = _panel_for_each_setting(layout, title)
    for ax, setting_rows in setting_panels:
        if policy_called(setting_rows, "da") is None or setting_rows["policy"].nunique() < 2:
            raise refusal("This plot needs rows for DA and for another policy.", left_out)
        labels = {name: label for name, label, _ in by_policy(setting_rows)}
        rows_by_policy = line_up(setting_rows, layout.market, setting={}, report=to_stderr)
        da, *other_policies = rows_by_policy.keys()
        under_da = rows_by_policy[da][measure]
        for policy in other_policies:
            under_policy = rows_by_policy[policy][measure]
            label = labels[policy]
            ax.scatter(under_da, under_policy, s=9, c=colours[policy], alpha=0.5, label=label)
        measured = axis_label(measure)
        ax.set(xlabel=f"{measured} under DA", ylabel=f"{measured} under the other")
        plain_ticks(ax.xaxis, ax.yaxis)
        ax.locator_params(nbins=5)
        ax.legend(frameon=False)
    footnote(figure, layout, measure_remarks(layout, [measure]) + left_out)
    return figure


def final_pairs(rows: pd.DataFrame, *, title: str = "", settings: Settings = None) -> Figure:
    """Plot the mean share of final pairs that have met, by round, a panel to a setting.

    Each policy has a line in a 95% band, which ends at its slowest market's last round.

    Parameters
    ----------
    rows : DataFrame
        What `sweep` returns with `curves=True`, with at most six settings.
    title : str, optional
        The heading. By default it is "Final pairs by round".
    settings : str or list of str, optional
        The columns that are settings, as in `summarize`. By default they are worked out.

    Returns
    -------
    Figure
        The plot.

    Raises
    ------
    MarketError
        If the rows were swept without `curves=True`, or there are too many settings.

    Examples
    --------
    >>> from market import plots, sweep
    >>> rows = sweep(8, curves=True, runs=2, jobs=1, progress=False)
    >>> plots.final_pairs(rows).axes[0].get_ylabel()
    'final pairs that have met'
    """
    layout = layout_of(rows, ["met"], settings)  # the column that `curves=True` adds
    left_out = left_out_remarks(layout, ["met"])
    layout = able_to_have(layout, ["met"])
    colours = colours_in(rows)
    figure, setting_panels = _panel_for_each_setting(layout, title or "Final pairs by round")
    for ax, setting_rows in setting_panels:
        for policy, label, policy_rows in by_policy(setting_rows):
            curve = final_pairs_curve(policy_rows, settings=layout.settings)
            colour = colours[policy]
            last_round = len(curve)
            low = curve["share"] - curve["share_ci"]
            high = curve["share"] + curve["share_ci"]
            ax.plot(curve["round"], curve["share"], color=colour, label=label)
            ax.plot(last_round, 1, "o", color=colour, ms=4)
            ax.fill_between(curve["round"], low, high, color=colour, alpha=0.2, linewidth=0)
        ax.set(xlabel="round", ylabel="final pairs that have met", ylim=(0, 1.03))
        ax.yaxis.set_major_formatter(PercentFormatter(xmax=1))
        plain_ticks(ax.xaxis)
        ax.legend(frameon=False, loc="lower right")
    footnote(
        figure, layout, ["95% bands", "a dot marks the slowest market's last round", *left_out]
    )
    return figure


def _panel_for_each_setting(
    layout: Layout, title: str
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """Return a figure, and each of its panels with the rows that belong on it."""
    labelled_rows = list(by_setting(layout))
    count = len(labelled_rows)
    if count > _MOST_PANELS:
        raise MarketError(f"The rows hold {count} settings. Select {_MOST_PANELS} or fewer.")
    panel_width = 6.8 if count == 1 else 4.2
    figure, axes = panels(count, title, width=panel_width)
    setting_panels = []
    for ax, (label, setting_rows) in zip(axes, labelled_rows, strict=True):
        ax.set_title(label, fontsize=10)
        setting_panels.append((ax, setting_rows))
    return figure, setting_panels


def _use_log_x_axis(ax: Axes, low: float, high: float) -> None:
    """Make the x axis logarithmic, with ticks at 1, 2, 5, 10, ... or only at 1, 10, 100, ..."""
    ax.set_xscale("log")
    multiples = (1,) if high > _RATIO_FOR_FEWER_TICKS * low else (1, 2, 5)
    ax.xaxis.set_major_locator(LogLocator(subs=multiples))
    ax.xaxis.set_minor_formatter(NullFormatter())
    plain_ticks(ax.xaxis)
