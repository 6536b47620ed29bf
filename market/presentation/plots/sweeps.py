"""Plots of a sweep's rows. Each takes the DataFrame and returns a figure."""

from collections.abc import Iterable, Iterator
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter

from market.analysis.sweeps.summary import SETTING, check_rows, final_pairs_curve, summarize
from market.errors import MarketError
from market.presentation.plots.style import literal, note, panels, plain_ticks, policy_colour
from market.simulation.counts import COUNT_LABELS
from market.simulation.policies import policy_label

_LABELS = COUNT_LABELS | {
    "men": "number of men",
    "women": "number of women",
    "correlation": "correlation c",
    "men_rank": "men's rank of their partner",
    "women_rank": "women's rank of their partner",
    "seconds": "seconds to solve",
}
_STYLES = [("-", "o"), ("--", "s"), (":", "^"), ("-.", "D"), ((0, (5, 1, 1, 1, 1, 1)), "v")]
_MOST_PANELS = 6


def label(column: str) -> str:
    """Return what an axis calls a column."""
    return literal(_LABELS.get(column, column.replace("_", " ")))


def varying(rows: pd.DataFrame) -> list[str]:
    """Return the settings that differ between rows, less those that only follow another."""
    present = [column for column in SETTING if column in rows]
    follows = {"women": "men", "list_length": "women"}
    return [
        column
        for column in present
        if rows[column].nunique() > 1
        and not (follows.get(column) in present and rows[column].equals(rows[follows[column]]))
    ]


def settings(rows: pd.DataFrame, but: Iterable[str] = ()) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the rows of each setting with its name, so that no plot averages unlike markets."""
    columns = [column for column in varying(rows) if column not in but]
    if not columns:
        yield "", rows
        return
    for values, group in rows.groupby(columns, sort=False):
        names = ("c" if column == "correlation" else label(column) for column in columns)
        texts = (f"{value:g}" if isinstance(value, float) else value for value in values)
        yield literal(", ".join(map("{} = {}".format, names, texts))), group


def footnote(figure: Figure, rows: pd.DataFrame, extra: str = "") -> None:
    """Note under a figure what is held fixed, and the seed."""
    fixed = {
        c: rows[c].iloc[0] for c in [*SETTING, "sweep_seed"] if c in rows and rows[c].nunique() == 1
    }
    usual = {"capacity": 1, "propose": "men", "list_length": fixed.get("women")}
    notes = [
        f"{column.replace('_', ' ')} {value}"
        for column, value in fixed.items()
        if usual.get(column) != value
    ]
    note(figure, "; ".join(filter(None, [", ".join(notes), extra])))


def draw_means(ax: Axes, rows: pd.DataFrame, measure: str, x: str, log: bool = False) -> None:
    """Draw on one panel a line for each policy and setting, with its 95% band."""
    check_rows(rows, [measure, x, "policy"])
    balanced = x == "women" and "women" not in varying(rows)
    groups = settings(rows, but=[x, "men"] if balanced else [x])
    for (name, group), (dashes, marker) in zip(groups, cycle(_STYLES)):
        for policy, own in group.groupby("policy", sort=False):
            line = summarize(own, [measure], by=[x]).sort_values(x)
            mean, ci, colour = line[measure], line[f"{measure}_ci"], policy_colour(policy)
            text = ", ".join(filter(None, [literal(policy_label(policy)), name]))
            size = 3.5 if len(line) < 30 else 0
            ax.plot(line[x], mean, color=colour, ls=dashes, marker=marker, ms=size, label=text)
            floor = np.maximum(mean - ci, mean / 10) if log else mean - ci
            ax.fill_between(line[x], floor, mean + ci, color=colour, alpha=0.2, linewidth=0)
    if log:
        ax.set_yscale("log")
    if x in ("men", "women", "list_length", "capacity") and rows[x].max() >= 30 * rows[x].min() > 0:
        ax.set_xscale("log", base=2)
    plain_ticks(ax.xaxis, ax.yaxis)
    ax.set(xlabel=label(x), ylabel=f"mean {label(measure)}")
    ax.legend(frameon=False, fontsize=8)


def means(
    rows: pd.DataFrame,
    measures: str | Iterable[str] = "rounds",
    x: str = "men",
    *,
    log: bool = False,
    title: str = "",
) -> Figure:
    """Plot the mean of each measure against the column `x`, a panel to a measure."""
    measures = [measures] if isinstance(measures, str) else list(measures)
    title = title or f"{', '.join(map(label, measures))} by {label(x)}".capitalize()
    figure, axes = panels(len(measures), title, width=6.8 if len(measures) == 1 else 4.4)
    for ax, measure in zip(axes, measures, strict=True):
        draw_means(ax, rows, measure, x, log)
    footnote(figure, rows, "bands are 95% intervals")
    return figure


def _by_setting(rows: pd.DataFrame, title: str) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    groups = list(settings(rows))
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
    check_rows(rows, [measure, "policy"])
    figure, groups = _by_setting(rows, title or f"Distribution of {label(measure)}")
    for ax, group in groups:
        low, high = group[measure].min(), group[measure].max()
        log = high > 5 * low > 0
        bins = np.geomspace(low, high, 61) if log else np.histogram_bin_edges(group[measure], 40)
        for policy, own in group.groupby("policy", sort=False):
            name = literal(policy_label(policy))
            ax.hist(own[measure], list(bins), color=policy_colour(policy), alpha=0.7, label=name)
        if log:
            ax.set_xscale("log")
            _readable_log(ax.xaxis, low, high)
        ax.set(xlabel=label(measure), ylabel="markets")
        ax.legend(frameon=False)
    footnote(figure, rows)
    return figure


def relation(rows: pd.DataFrame, measure: str = "rounds", *, title: str = "") -> Figure:
    """Plot each market as a point: a measure under each other policy against that under DA."""
    check_rows(rows, [measure, "policy", "seed"])
    if "da" not in set(rows["policy"]) or rows["policy"].nunique() < 2:
        raise MarketError("This plot needs rows for DA and for another policy.")
    figure, groups = _by_setting(rows, title or f"{label(measure).capitalize()}, market by market")
    for ax, group in groups:
        wide = group.pivot_table(index="seed", columns="policy", values=measure)
        for policy in wide.columns.drop("da"):
            name = literal(policy_label(policy))
            ax.scatter(wide["da"], wide[policy], 9, policy_colour(policy), alpha=0.5, label=name)
        ax.set(xlabel=f"{label(measure)} under DA", ylabel=f"{label(measure)} with pre-emption")
        plain_ticks(ax.xaxis, ax.yaxis)
        ax.locator_params(nbins=5)
        ax.legend(frameon=False)
    footnote(figure, rows)
    return figure


def final_pairs(rows: pd.DataFrame, *, title: str = "") -> Figure:
    """Plot the mean share of final pairs that have met, by round. Sweep with `curves=True`."""
    check_rows(rows, ["met", "policy"])
    figure, groups = _by_setting(rows, title or "Final pairs by round")
    for ax, group in groups:
        for policy, own in group.groupby("policy", sort=False):
            curve, colour = final_pairs_curve(own), policy_colour(policy)
            rounds, share, ci = curve["round"], curve["share"], curve["share_ci"]
            ax.plot(rounds, share, color=colour, label=literal(policy_label(policy)))
            ax.plot(rounds.iloc[-1], 1, "o", color=colour, ms=4)
            ax.fill_between(rounds, share - ci, share + ci, color=colour, alpha=0.2, linewidth=0)
        ax.set(xlabel="round", ylabel="final pairs that have met", ylim=(0, 1.03))
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        plain_ticks(ax.xaxis)
        ax.legend(frameon=False, loc="lower right")
    footnote(figure, rows, "95% bands; a dot marks the slowest market's last round")
    return figure
