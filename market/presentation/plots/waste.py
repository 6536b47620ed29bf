"""A plot of which pre-emptive rejections are worth sending."""

from __future__ import annotations

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from market.costs.prices import Costs, check_costs
from market.costs.usefulness import usefulness as count_useful
from market.presentation.plots.colours import GREY, KIND_COLOURS
from market.presentation.plots.style import note, panels, plain_ticks
from market.problem.market import Market
from market.simulation.records.events import PREEMPTIVE

_BAR_WIDTH = 0.045  # the bars are 0.05 apart


def usefulness(market: Market, costs: Costs | None = None, propose: str = "men") -> Figure:
    """Plot the chance that one of ADA's pre-emptive rejections is useful, by the man's standing.

    A rejection is useful if it stops a proposal that DA would have made. The x axis is how far
    below the woman's cutoff the man stood. A second panel has the numbers useful and wasted.

    Parameters
    ----------
    market : Market
        The market to run ADA on.
    costs : Costs, optional
        With prices, a dashed line shows the chance at which sending a rejection breaks even.
    propose : {"men", "women"}, default "men"
        Which side proposes.

    Returns
    -------
    Figure
        The plot.

    Raises
    ------
    MarketError
        If `market` is not a Market, `costs` is not a Costs, or `propose` is not a side.

    Examples
    --------
    >>> from market import Costs, example, plots
    >>> plots.usefulness(example(), Costs(preemptive=0.5)).get_suptitle()
    'Whom is it worth telling?'
    """
    table = count_useful(market, propose)
    figure, (chance_ax, counts_ax) = panels(2, "Whom is it worth telling?", width=4.8, height=4)
    _draw_chances(chance_ax, table)
    if costs:
        _draw_break_even(chance_ax, check_costs(costs))
    _draw_counts(counts_ax, table)
    for ax in (chance_ax, counts_ax):
        ax.set(xlabel="distance below her cutoff, as a share of her list", xlim=(0, 1))
    note(figure, f"ADA; {market}")
    return figure


def _draw_chances(ax: Axes, table: pd.DataFrame) -> None:
    with_rejections = table[table["sent"] > 0]
    chances = with_rejections["useful"] / with_rejections["sent"]
    ax.plot(with_rejections["below"], chances, "o-", color="black")
    ax.set(ylabel="pre-emptive rejections that are useful", ylim=(0, 1.02))
    ax.yaxis.set_major_formatter(PercentFormatter(xmax=1))


def _draw_break_even(ax: Axes, costs: Costs) -> None:
    """Draw the chance at which a rejection pays for itself, if a useful one saves anything."""
    saving = costs.proposal + costs.direct
    if saving > 0:
        chance = costs.preemptive / saving
        ax.axhline(chance, color=GREY, ls="--", lw=1, label="worth sending above this")
        ax.legend(frameon=False)


def _draw_counts(ax: Axes, table: pd.DataFrame) -> None:
    colour = KIND_COLOURS[PREEMPTIVE]
    # The useful are drawn over all that were sent, so what still shows of those is the wasted.
    ax.bar(table["below"], table["sent"], _BAR_WIDTH, color=colour, alpha=0.4, label="wasted")
    ax.bar(table["below"], table["useful"], _BAR_WIDTH, color=colour, label="useful")
    ax.set(ylabel="pre-emptive rejections sent")
    ax.legend(frameon=False)
    plain_ticks(ax.yaxis)
