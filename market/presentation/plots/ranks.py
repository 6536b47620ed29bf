"""A plot of the ranks that students get under several mechanisms."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from market.errors import MarketError, quoted
from market.mechanisms.assign import LABELS
from market.mechanisms.schools import Assignment
from market.presentation.plots.colours import policy_colours
from market.presentation.plots.runs import markets_of, with_run_options
from market.presentation.plots.style import literal, note, panels
from market.presentation.text.mechanisms import lottery_remark
from market.problem.matching import Matching, as_matching
from market.problem.side import Array
from market.simulation.records.result import Result
from market.stability.blocking import tied_ranks

_MOST_CHOICES_SHOWN = 8  # later choices share one bar
_GROUP_WIDTH = 0.8  # of the bars for one choice, where choices are 1 apart
_TOO_CLOSE = 0.008  # as a share: about the width of a line
_STRIPES = 48  # across the panel
_POINTS_IN_A_STRIPE = 9  # enough to follow a line round a corner
# In points.
_LINE_WIDTH = 2.5
_RING_GAP = 5


def rank_distribution(outcomes: Mapping[str, Matching]) -> Figure:
    """Plot the share of students who get each choice, under each of the named matchings.

    The students are the market's men. One panel has bars for each choice and for getting no
    place. The other has the share who get one of their top k, where lines that coincide take
    turns, in stripes. Whoever left a run is not counted, as a student or as a choice. Choices
    that were tied share the best of their ranks.

    Parameters
    ----------
    outcomes : dict of str to Matching
        Matchings of one market, by name, such as what `assign` or `simulate` returns.

    Returns
    -------
    Figure
        The plot.

    Raises
    ------
    MarketError
        If `outcomes` is not a dictionary, or is empty.

    Examples
    --------
    >>> from market import assign, example, plots
    >>> outcomes = {name: assign(example(), name) for name in ("da", "ttc")}
    >>> plots.rank_distribution(outcomes).get_suptitle()
    'What men get'
    """
    if not isinstance(outcomes, Mapping) or not outcomes:
        raise MarketError('Give matchings by name, such as {"ttc": assign(market, "ttc")}.')
    matchings = list(outcomes.values())
    for matching in matchings:
        if not isinstance(matching, Matching):
            raise MarketError(f"Expected what assign() returns, not {quoted(matching)}.")
    colours = policy_colours(outcomes)
    ranks = {name: _ranks_as_typed(matching) for name, matching in outcomes.items()}
    worst_rank = max(int(its_ranks.max(initial=1)) for its_ranks in ranks.values())
    bar_width = _GROUP_WIDTH / len(outcomes)
    who = matchings[0].market.men.label

    figure, (bars_ax, lines_ax) = panels(2, f"What {who} get", width=5.4, height=4.2)
    for index, (name, matching) in enumerate(outcomes.items()):
        label = literal(LABELS.get(name, name))
        # How many get their choice 1, 2, ..., worst_rank. There is no rank 0.
        counts = np.bincount(ranks[name], minlength=worst_rank + 1)[1:]

        staying = len(matching.remaining.men)
        students = max(staying, 1)  # an empty market must not divide by 0
        bars = _bars(counts, staying)
        group_starts = np.arange(len(bars)) - _GROUP_WIDTH / 2
        middles = group_starts + (index + 0.5) * bar_width
        shares = np.array(list(bars.values())) / students
        bars_ax.bar(middles, shares, bar_width, color=colours[name], label=label)

        (line,) = lines_ax.plot(
            range(1, worst_rank + 1),
            counts.cumsum() / students,
            linewidth=_LINE_WIDTH,
            color=colours[name],
            label=label,
        )
        if worst_rank == 1:  # each line is one point, so they are rings around each other
            size = _RING_GAP * (index + 1)
            line.set(marker="o", markersize=size, fillstyle="none", markeredgewidth=1.5)
            line.set_clip_on(False)

    ticks = list(bars)  # the last matching's bars, but all have the same labels
    bars_ax.set(xlabel="choice", ylabel=literal(who))
    bars_ax.set_xticks(range(len(ticks)), ticks)
    lines_ax.set(xlabel="k", ylabel=literal(f"{who} with one of their top k"), ylim=(0, 1.03))
    lines_ax.xaxis.set_major_locator(MaxNLocator(nbins=8, integer=True, min_n_ticks=1))
    for ax in (bars_ax, lines_ax):
        ax.yaxis.set_major_formatter(PercentFormatter(xmax=1, decimals=0))
    lines_ax.legend(frameon=False, loc="lower right", markerscale=0)
    remarks = [_small_print(matchings)]
    if worst_rank > 1 and _stripe_shared_stretches(lines_ax, worst_rank):
        remarks.append("a striped line is shared by those colours")
    note(figure, "; ".join(remarks))
    return figure


def _stripe_shared_stretches(ax: Axes, worst_rank: int) -> bool:
    """Where lines coincide, let them take turns to lie on top. Return whether any do.

    Moving them apart would be simpler, but would show one mechanism as better than another.
    """
    stripes = []
    colours = []
    edges = np.linspace(1, worst_rank, _STRIPES + 1)
    for turn, (start, end) in enumerate(pairwise(edges)):
        ks = np.linspace(start, end, _POINTS_IN_A_STRIPE)
        heights = [np.interp(ks, *np.asarray(line.get_data())) for line in ax.lines]
        for group in _coinciding(heights):
            on_top = group[turn % len(group)]
            stripes.append(np.column_stack([ks, heights[on_top]]))
            colours.append(ax.lines[on_top].get_color())
    ax.add_collection(LineCollection(stripes, colors=colours, linewidths=_LINE_WIDTH, zorder=3))
    return bool(stripes)


def _coinciding(heights: list[Array]) -> list[list[int]]:
    """Return each group of two or more lines that are too close to tell apart, by position."""
    groups: list[list[int]] = []
    for line, own_heights in enumerate(heights):
        for group in groups:
            if abs(own_heights - heights[group[0]]).max() < _TOO_CLOSE:
                group.append(line)
                break
        else:
            groups.append([line])
    return [group for group in groups if len(group) > 1]


def _ranks_as_typed(matching: Matching) -> Array:
    if matching.anybody_absent:
        matching = as_matching(matching.market, matching)
    return tied_ranks(matching, "men")


def _bars(counts: Array, students: int) -> dict[str, int]:
    """Return the number of students in each bar: "1", "2", ..., perhaps "9+", and "none"."""
    bars = {}
    for rank, count in enumerate(counts[:_MOST_CHOICES_SHOWN], start=1):
        bars[str(rank)] = count
    if len(counts) > _MOST_CHOICES_SHOWN:
        bars[f"{_MOST_CHOICES_SHOWN + 1}+"] = counts[_MOST_CHOICES_SHOWN:].sum()
    bars["none"] = students - counts.sum()
    return bars


def _small_print(matchings: list[Matching]) -> str:
    """Return the market, any run options, and the seed of any mechanism's lottery."""
    runs = [matching for matching in matchings if isinstance(matching, Result)]
    parts = [with_run_options(markets_of(matchings), runs)]
    for outcome in matchings:
        if isinstance(outcome, Assignment) and outcome.run_seed is not None:
            remark = lottery_remark(outcome.mechanism, outcome.run_seed)
            if not any(part.endswith(remark) for part in parts):  # a housing market says so itself
                parts.append(remark)
    if matchings[0].market.men.has_ties:
        parts.append("tied choices count as equal")
    for people in sorted({run.who_counts for run in runs if run.anybody_absent}):
        parts.append(f"shares and ranks are among {people}")
    return "; ".join(parts)
