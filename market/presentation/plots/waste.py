"""Plots of which pre-emptive rejections are worth sending."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from market.analysis.comparison import Comparison
from market.analysis.costs import PRICED, Costs, check_costs
from market.analysis.sweeps.layout import policy_called, varying
from market.analysis.sweeps.pricing import price_sweep
from market.analysis.tuning import Tuning
from market.analysis.usefulness import usefulness as count_useful
from market.errors import MarketError, joined
from market.presentation.plots.rows import footnote, layout_of
from market.presentation.plots.style import (
    GREY,
    KIND_COLOURS,
    literal,
    note,
    panels,
    plain_ticks,
    policy_colour,
)
from market.presentation.plots.totals import small_print
from market.problem.market import Market
from market.simulation.messages import PREEMPTIVE
from market.simulation.policies import policy_label

_FAMILIES = {"partial": ("Partial", "#009E73"), "margin": ("Margin, at its best", "#882255")}


def frontier(runs: pd.DataFrame | Comparison | Tuning, costs: Costs | None = None) -> Figure:
    """Plot proposals saved against pre-emptive rejections sent, with a curve for each family.

    `runs` is a sweep's rows for one setting, a comparison, or a tuning. Policies on the dashed
    line cost what the cheapest does.
    """
    costs = check_costs(costs or (None if isinstance(runs, pd.DataFrame) else runs.costs))
    figure, (ax,) = panels(1, "What pre-emption buys", 7.5, 5)
    remark = f"a pre-emptive rejection costs {costs.preemptive:g}, and a useful one saves "
    remark += f"{costs.proposal + costs.direct:g}"
    if costs.round or costs.announcement:
        remark += "; the star also counts rounds and announcements, which the line does not"
    points = _points(runs, costs, figure, remark)
    sent, saved, names = points["sent"], points["useful"], points["policy"].astype(str)

    ends = names.isin(["da", "ada"])
    for family, (label, colour) in _FAMILIES.items():
        if (own := names.str.startswith(f"{family}:")).any():
            ax.plot(sent[own], saved[own], ".", color=colour, alpha=0.35)
            ax.plot(*_upper_hull(sent[own | ends], saved[own | ends]), color=colour, label=label)
    for i in points.index[~names.str.match("(partial|margin):")]:
        text = literal(policy_label(names[i]))
        ax.plot(sent[i], saved[i], "o", ms=8, color=policy_colour(names[i]), label=text, zorder=3)
    best = points["cost"].idxmin()
    text = f"cheapest: {literal(policy_label(names[best]))}"
    ax.plot(sent[best], saved[best], "*", ms=15, color="black", label=text, zorder=4)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    step = (costs.proposal + costs.direct, costs.preemptive)
    if any(step):
        through = (sent[best] + step[0], saved[best] + step[1])
        ax.axline(
            (sent[best], saved[best]), through, color=GREY, ls="--", lw=1, label="your prices"
        )
    ax.set(xlabel="pre-emptive rejections sent", ylabel="proposals saved")
    plain_ticks(ax.xaxis, ax.yaxis)
    ax.legend(frameon=False, loc="lower right")
    return figure


def _points(runs: Any, costs: Costs, figure: Figure, remark: str) -> pd.DataFrame:
    """Return each policy's means, and note their setting under the figure."""
    if isinstance(runs, Comparison):
        note(figure, f"{small_print([runs['da']])}; {remark}")
        rows = pd.DataFrame(
            {"seed": 0, "policy": name, **run.counts, "finished": run.finished}
            for name, run in runs.results.items()
        )
    else:
        layout = layout_of(runs.trial if isinstance(runs, Tuning) else runs, [*PRICED.values()])
        if mixed := varying(rows := layout.rows, layout.settings):
            raise MarketError(f"The rows differ in {joined(mixed)}. Select one value of each.")
        footnote(figure, layout, f"means over {rows['seed'].nunique():,} markets; {remark}")
    points = price_sweep(rows, costs).dropna(subset="useful")
    if points.empty or policy_called(rows, "da") is None:
        raise MarketError("The frontier needs finished runs, DA's among them.")
    return points.assign(sent=points["useful"] + points["wasted"])


def _upper_hull(xs: pd.Series, ys: pd.Series) -> Any:
    hull: list[complex] = []
    for point in (complex(x, y) for x, y in sorted(zip(xs, ys, strict=True))):
        while len(hull) > 1 and ((hull[-1] - hull[-2]).conjugate() * (point - hull[-1])).imag >= 0:
            hull.pop()
        hull.append(point)
    return np.real(hull), np.imag(hull)


def usefulness(market: Market, costs: Costs | None = None, propose: str = "men") -> Figure:
    """Plot the chance that one of ADA's pre-emptive rejections is useful, by the man's standing.

    Given prices, a line shows the chance at which sending one breaks even.
    """
    table = count_useful(market, propose)
    title = "Whom is it worth telling?"
    figure, (chance, volume) = panels(2, title, 4.8, 4)
    shown, colour = table[table["sent"] > 0], KIND_COLOURS[PREEMPTIVE]
    chance.plot(shown["below"], shown["useful"] / shown["sent"], "o-", color="black")
    chance.set(ylabel="pre-emptive rejections that are useful", ylim=(0, 1.02))
    chance.yaxis.set_major_formatter(PercentFormatter(1))
    if costs and check_costs(costs).proposal + costs.direct:
        even = costs.preemptive / (costs.proposal + costs.direct)
        chance.axhline(even, color=GREY, ls="--", lw=1, label="worth sending above this")
        chance.legend(frameon=False)
    volume.bar(table["below"], table["sent"], 0.045, color=colour, alpha=0.4, label="wasted")
    volume.bar(table["below"], table["useful"], 0.045, color=colour, label="useful")
    volume.set(ylabel="pre-emptive rejections sent")
    volume.legend(frameon=False)
    plain_ticks(volume.yaxis)
    for ax in (chance, volume):
        ax.set(xlabel="distance below her cutoff, as a share of her list", xlim=(0, 1))
    note(figure, f"ADA; {market}")
    return figure
