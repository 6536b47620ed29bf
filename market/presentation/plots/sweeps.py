"""Plots of a sweep's rows. Each takes the DataFrame and returns a figure."""

from collections.abc import Iterable
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter

from market.analysis.sweeps.layout import Layout, policy_called, varying
from market.analysis.sweeps.pricing import paired
from market.analysis.sweeps.summary import final_pairs_curve, summarize
from market.errors import MarketError
from market.files.disk import to_stderr
from market.presentation.plots.rows import (
    Scale,
    by_policy,
    by_setting,
    colours_in,
    footnote,
    label,
    layout_of,
    usual_x,
    wording,
)
from market.presentation.plots.style import literal, panels, plain_ticks
from market.simulation.policies import policy_label

_STYLES = [("-", "o"), ("--", "s"), (":", "^"), ("-.", "D"), ((0, (5, 1, 1, 1, 1, 1)), "v")]
_MOST_PANELS = 6


def draw_means(ax: Axes, rows: pd.DataFrame, measure: str, x: str, log: bool = False) -> None:
    """Draw on one panel a line for each policy and setting, with its 95% band."""
    layout = layout_of(rows, [measure], x)
    rows, scale, colours = layout.rows, Scale(rows[x]), colours_in(rows)
    drawn = len(ax.lines)
    balanced = x == "women" and "women" not in varying(rows, layout.settings)
    settings = by_setting(layout, but=[x, "men"] if balanced else [x])
    for (name, group), (dashes, marker) in zip(settings, cycle(_STYLES)):
        for policy, title, own in by_policy(group):
            line = summarize(own, [measure], by=[x])
            line = line.set_axis(scale.places(line[x])).sort_index()
            mean, ci, colour = line[measure], line[f"{measure}_ci"], colours[policy]
            text, size = ", ".join(filter(None, [title, name])), 3.5 if len(line) < 30 else 0
            ax.plot(line.index, mean, color=colour, ls=dashes, marker=marker, ms=size, label=text)
            floor = np.maximum(mean - ci, mean / 10) if log else mean - ci
            ax.fill_between(line.index, floor, mean + ci, color=colour, alpha=0.2, linewidth=0)
    if log:
        ax.set_yscale("log")
    sizes = x in ("men", "women", "list_length", "capacity") and scale.numeric
    if sizes and rows[x].max() >= 30 * rows[x].min() > 0:
        ax.set_xscale("log", base=2)
    plain_ticks(ax.xaxis, ax.yaxis)
    scale.mark(ax)
    ax.set(xlabel=label(x), ylabel=f"mean {label(measure)}")
    lines, policies = ax.lines[drawn:], len(colours)
    distinct = {np.asarray(line.get_xydata()).tobytes() for line in lines}
    if policies > 1 and len(distinct) * policies == len(lines):
        ax.set_title("the same for every policy", fontsize=9)
    if len(lines) > 6 or max(len(str(line.get_label())) for line in lines) > 28:
        ax.legend(frameon=False, fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.16))
    else:
        ax.legend(frameon=False, fontsize=8)


def means(
    rows: pd.DataFrame,
    measures: str | Iterable[str] = "rounds",
    x: str | None = None,
    *,
    log: bool = False,
    title: str = "",
) -> Figure:
    """Plot the mean of each measure against the column `x`, a panel to a measure.

    `x` is "men" if the rows have that column, or else the one setting that varies.
    """
    measures = [measures] if isinstance(measures, str) else list(measures)
    layout = layout_of(rows, measures)
    x = x or usual_x(layout, "men")
    title = title or f"{', '.join(map(wording, measures))} by {wording(x)}".capitalize()
    figure, axes = panels(len(measures), title, width=6.8 if len(measures) == 1 else 4.4)
    for ax, measure in zip(axes, measures, strict=True):
        draw_means(ax, layout.rows, measure, x, log)
    footnote(figure, layout, "bands are 95% intervals")
    return figure


def _panels(layout: Layout, title: str) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    groups = list(by_setting(layout))
    if len(groups) > _MOST_PANELS:
        raise MarketError(f"The rows hold {len(groups)} settings. Select {_MOST_PANELS} or fewer.")
    figure, axes = panels(len(groups), title, width=6.8 if len(groups) == 1 else 4.2)
    for ax, (name, _) in zip(axes, groups, strict=True):
        ax.set_title(name, fontsize=10)
    return figure, [(ax, group) for ax, (_, group) in zip(axes, groups, strict=True)]


def _readable_log(axis: Axis, low: float, high: float) -> None:
    axis.set_major_locator(LogLocator(subs=(1,) if high > 60 * low else (1, 2, 5)))
    axis.set_minor_formatter(NullFormatter())
    plain_ticks(axis)


def distributions(rows: pd.DataFrame, measure: str = "rounds", *, title: str = "") -> Figure:
    """Plot a histogram of a measure for each policy, a panel to a setting."""
    layout, colours = layout_of(rows, [measure]), colours_in(rows)
    figure, groups = _panels(layout, title or f"Distribution of {wording(measure)}")
    for ax, group in groups:
        low, high = group[measure].min(), group[measure].max()
        log = high > 5 * low > 0
        bins = (
            np.geomspace(low, high, 61)
            if log
            else np.histogram_bin_edges(group[measure].dropna(), 40)
        )
        for policy, name, own in by_policy(group):
            ax.hist(own[measure], list(bins), color=colours[policy], alpha=0.7, label=name)
        if log:
            ax.set_xscale("log")
            _readable_log(ax.xaxis, low, high)
        ax.set(xlabel=label(measure), ylabel="markets")
        ax.legend(frameon=False)
    footnote(figure, layout)
    return figure


def relation(rows: pd.DataFrame, measure: str = "rounds", *, title: str = "") -> Figure:
    """Plot each market as a point: a measure under each other policy against that under DA."""
    layout, colours = layout_of(rows, [measure]), colours_in(rows)
    figure, groups = _panels(layout, title or f"{wording(measure).capitalize()}, market by market")
    for ax, group in groups:
        if policy_called(group, "da") is None or group["policy"].nunique() < 2:
            raise MarketError("This plot needs rows for DA and for another policy.")
        ((_, runs),) = paired(Layout(group, [], layout.market), to_stderr)
        (_, da), *others = runs.items()
        for policy, run in others:
            name = literal(policy_label(policy))
            ax.scatter(da[measure], run[measure], 9, colours[policy], alpha=0.5, label=name)
        ax.set(xlabel=f"{label(measure)} under DA", ylabel=f"{label(measure)} under the other")
        plain_ticks(ax.xaxis, ax.yaxis)
        ax.locator_params(nbins=5)
        ax.legend(frameon=False)
    footnote(figure, layout)
    return figure


def final_pairs(rows: pd.DataFrame, *, title: str = "") -> Figure:
    """Plot the mean share of final pairs that have met, by round. Sweep with `curves=True`."""
    layout, colours = layout_of(rows, ["met"]), colours_in(rows)
    figure, groups = _panels(layout, title or "Final pairs by round")
    for ax, group in groups:
        for policy, name, own in by_policy(group):
            curve, colour = final_pairs_curve(own), colours[policy]
            rounds, share, ci = curve["round"], curve["share"], curve["share_ci"]
            ax.plot(rounds, share, color=colour, label=name)
            ax.plot(len(rounds), 1, "o", color=colour, ms=4)
            ax.fill_between(rounds, share - ci, share + ci, color=colour, alpha=0.2, linewidth=0)
        ax.set(xlabel="round", ylabel="final pairs that have met", ylim=(0, 1.03))
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        plain_ticks(ax.xaxis)
        ax.legend(frameon=False, loc="lower right")
    footnote(figure, layout, "95% bands; a dot marks the slowest market's last round")
    return figure
