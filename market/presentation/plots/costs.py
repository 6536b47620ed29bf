"""A map of which policy is cheapest, by a setting and the price of pre-emption."""

from __future__ import annotations

from collections import Counter

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from market.costs.prices import PRICED, Costs, check_costs
from market.errors import MarketError, check_choice, joined
from market.presentation.plots.colours import GREY, family_colours
from market.presentation.plots.families import families_in
from market.presentation.plots.rows import (
    XAxis,
    ending_remarks,
    footnote,
    layout_of,
    only_varying_setting,
)
from market.presentation.plots.style import key_beside, literal, panels, plain_ticks
from market.progress import progress_bar, to_nobody
from market.simulation.machinery.specs import policy_label
from market.sweeps.layout import (
    Layout,
    Settings,
    no_counts_remarks,
    policy_called,
    refusal,
    varying,
    without_mechanisms,
)
from market.sweeps.pricing import cheapest_by_price, price_sweep

# By the value of `per`.
_WHAT_IS_PRICED = {"preemptive": "a pre-emptive rejection", "announcement": "publishing a cutoff"}
_BREAK_EVEN_COLUMNS = {"preemptive": "break_even", "announcement": "break_even_announcement"}

_PRICES_TRIED = 160
_USUAL_PRICE_RANGE = (0.01, 10)  # if there is no break-even price to go by
_FACTOR_BELOW_CURVE = 4  # how far the prices reach beyond the break-even ones
_FACTOR_ABOVE_CURVE = 6
_FEWEST_POINTS_FOR_A_CURVE = 5  # a curve through fewer would mislead
_WHITE = (1.0, 1.0, 1.0)
_WHITE_IN_A_TINT = 0.25

_Rgb = tuple[float, float, float]


@progress_bar("Drawing")
def cost_map(
    rows: pd.DataFrame,
    costs: Costs | None = None,
    *,
    per: str = "preemptive",
    x: str | None = None,
    title: str = "",
    settings: Settings = None,
) -> Figure:
    """Map the cheapest policy over a setting and the price of pre-emption.

    A family of policies has one colour: every Margin, say, or your own "Mine(1)" and "Mine(2)".
    `cheapest_by_price` says which of them wins where.

    Black marks show the price at which ADA costs what DA costs, with 95% intervals. Without ADA,
    they are for the first other policy that can be ranked. A policy is left out wherever it is cut
    short or ends with other pairs than DA, unless an outcome has a price. Mechanisms such as TTC
    are always left out.

    Parameters
    ----------
    rows : DataFrame
        What `sweep` or `read_sweep` returns, for DA and at least one other policy. The setting
        `x` must vary, and no other may.
    costs : Costs, optional
        The prices of proposals, direct rejections, rounds and outcomes. By default, `Costs()`.
    per : {"preemptive", "announcement"}, default "preemptive"
        What the y axis prices: rejections sent one by one, or cutoffs published in their place.
    x : str, optional
        The setting for the x axis. By default it is "correlation" if that varies, or else the one
        setting that does.
    title : str, optional
        The heading. By default it says what is priced.
    settings : str or list of str, optional
        The columns that are settings, as in `summarize`. By default they are worked out.

    Returns
    -------
    Figure
        The map.

    Raises
    ------
    MarketError
        If the rows are not as above, `x` is not a setting, or `per` or `costs` is not valid.

    Examples
    --------
    >>> from market import plots, sweep
    >>> rows = sweep(8, correlation=[0, 0.5], runs=2, jobs=1, progress=False)
    >>> plots.cost_map(rows).axes[0].get_ylabel()
    'price of a pre-emptive rejection'
    """
    layout = layout_of(rows, [], settings)
    left_out = no_counts_remarks(layout.rows)
    layout = without_mechanisms(layout)
    costs = check_costs(costs)
    x = check_choice(x or _usual_x(layout), layout.settings, "x")
    da = policy_called(rows, "da")
    rivals = [name for name in layout.rows["policy"].unique() if name != da]
    _check_rows_suit_a_map(layout, x, da, rivals, left_out)
    x_axis = XAxis(layout.rows[x])
    families = families_in(layout.rows)

    # `x` names a setting. The column "x", added to both tables below, is its position on the map.
    # This one has a row for each policy and value of the setting, at a price of 1.
    priced = price_sweep(layout.rows, costs.charging(per, 1), settings=layout.settings)
    priced = priced.assign(x=x_axis.positions(priced[x]), family=priced["policy"].map(families))
    rival = _rival_for_curve(layout, priced, rivals)
    break_even, interval = _break_even_prices(priced, rival, per)
    lowest, highest = _price_range(break_even)

    # This one has a row for each price and value of the setting, with the cheapest policy there.
    prices = np.geomspace(lowest, highest, _PRICES_TRIED)
    tried = cheapest_by_price(
        layout.rows, [0, *prices], costs, per, settings=layout.settings, report=to_nobody
    )
    tried = tried[["price", "policy"]].assign(x=x_axis.positions(tried[x]))
    tried["family"] = tried["policy"].map(families)
    cheapest = tried[tried["price"] > 0]  # 0 has no place on a log scale, so it gets a remark
    winners = cheapest.pivot(index="price", columns="x", values="family")
    in_order = _least_preemptive_first(layout.rows, families)
    on_map = [family for family in in_order if cheapest["family"].eq(family).any()]
    unseen = [family for family in in_order if family not in on_map]

    what = _WHAT_IS_PRICED[per]
    title = title or f"The cheapest policy, by the price of {what}"
    figure, (ax,) = panels(1, title, width=6.6, height=4.8)
    tints = {family: _tint(colour) for family, colour in family_colours(on_map).items()}
    _draw_regions(ax, winners, tints)
    joined_up = x_axis.numeric and len(break_even) >= _FEWEST_POINTS_FOR_A_CURVE
    curve = _draw_break_even(ax, break_even, interval, rival, joined_up)

    ax.set(
        xlabel=literal(x_axis.wording),
        ylabel=f"price of {what}",
        yscale="log",
        ylim=(lowest, highest),
    )
    x_axis.set_ticks(ax)
    if joined_up:
        ax.set_xlim(winners.columns.min(), winners.columns.max())
    else:
        ax.set_xticks(winners.columns)
    plain_ticks(ax.yaxis)
    labels = _labels(families)
    patches = [Patch(color=tints[family], label=literal(labels[family])) for family in on_map]
    patches += [_key_to_unseen(family, labels, priced, cheapest, per) for family in unseen]
    key_beside(ax, [*patches, curve])
    winners_if_free = tried[tried["price"] == 0].set_index("x")["family"]
    remarks = _remarks(costs, priced) + _remarks_on_lower_prices(winners, winners_if_free, labels)
    footnote(figure, layout, remarks + left_out)
    return figure


def _usual_x(layout: Layout) -> str:
    """Return the setting for the x axis when none was named."""
    choices = varying(layout.rows, layout.settings)
    if "correlation" in choices:
        return "correlation"
    if not choices and "correlation" in layout.rows:
        return "correlation"  # which is then refused for having only one value
    return only_varying_setting(layout)


def _check_rows_suit_a_map(
    layout: Layout, x: str, da: str | None, rivals: list[str], left_out: list[str]
) -> None:
    """Refuse rows unless `x` alone varies, and they have DA (by the name `da`) and a rival."""
    rows = layout.rows
    others = [column for column in varying(rows, layout.settings) if column != x]
    if others:
        raise MarketError(f"The rows also differ in {joined(others)}. Select one value of each.")
    if da is None or not rivals or rows[x].nunique(dropna=False) < 2:
        message = f"A cost map needs rows for DA and another policy at two or more values of {x}."
        raise refusal(message, left_out)


def _rival_for_curve(layout: Layout, priced: pd.DataFrame, rivals: list[str]) -> str:
    """Return whose break-even prices to draw: ADA's, or the first policy's that can be ranked."""
    ada = policy_called(layout.rows, "ada")
    if ada:
        return ada
    ranked = set(priced.loc[priced["comparable"], "policy"])
    for name in rivals:
        if name in ranked:
            return name
    return rivals[0]


def _break_even_prices(priced: pd.DataFrame, policy: str, per: str) -> tuple[pd.Series, pd.Series]:
    """Return a policy's break-even prices and half their 95% intervals, by x position."""
    table = priced[priced["policy"] == policy].set_index("x").sort_index()
    column = _BREAK_EVEN_COLUMNS[per]
    positive = table[column].where(table[column] > 0)  # a log axis has no place for the rest
    return positive, table[f"{column}_ci"]


def _remarks_on_lower_prices(
    winners: pd.DataFrame, winners_if_free: pd.Series, labels: dict[str, str]
) -> list[str]:
    """Name any family that wins below the foot of the map, where another wins at its foot."""
    at_the_foot = winners.iloc[0]
    hidden = []
    for x, family in winners_if_free.dropna().items():
        if family != at_the_foot[x] and labels[family] not in hidden:
            hidden.append(labels[family])
    if not hidden:
        return []
    return [f"below the lowest price shown, some columns go to {joined(hidden, last='or')}"]


def _price_range(break_even: pd.Series) -> tuple[float, float]:
    """Return the lowest and the highest price on the map."""
    if break_even.isna().all():
        return _USUAL_PRICE_RANGE
    return break_even.min() / _FACTOR_BELOW_CURVE, break_even.max() * _FACTOR_ABOVE_CURVE


def _tint(colour: str) -> _Rgb:
    """Return a paler colour, on which black shows well."""
    red, green, blue = (_WHITE_IN_A_TINT + (1 - _WHITE_IN_A_TINT) * part for part in to_rgb(colour))
    return red, green, blue


def _draw_regions(ax: Axes, winners: pd.DataFrame, tints: dict[str, _Rgb]) -> None:
    """Colour each cell of the map by its cheapest family, or leave it white if it has none."""
    image = []
    for families_at_one_price in winners.to_numpy():
        image.append([tints.get(family, _WHITE) for family in families_at_one_price])
    ax.pcolormesh(
        winners.columns, winners.index, np.array(image), shading="nearest", rasterized=True
    )


def _draw_break_even(
    ax: Axes, break_even: pd.Series, interval: pd.Series, policy: str, joined_up: bool
) -> Line2D:
    """Draw the prices as a curve in a band, or as points with bars. Return them, for the key."""
    positions = break_even.index
    low = break_even - interval
    high = break_even + interval
    label = f"{literal(policy_label(policy))} costs what\nDA costs"
    if joined_up:
        ax.fill_between(positions, low, high, color="black", alpha=0.25, linewidth=0)
        (curve,) = ax.plot(positions, break_even, "-", color="black", label=label)
    else:
        ax.vlines(positions, low, high, color="black")
        (curve,) = ax.plot(positions, break_even, "o", color="black", label=label, clip_on=False)
    return curve


def _labels(families: dict[str, str]) -> dict[str, str]:
    """Return what the key calls each family. If it has only one policy here, that is named."""
    sizes = Counter(families.values())
    labels = {}
    for name, family in families.items():
        if sizes[family] == 1:
            labels[family] = policy_label(str(name))
        else:
            labels[family] = f"{family} (best of {sizes[family]:,})"
    return labels


def _least_preemptive_first(rows: pd.DataFrame, families: dict[str, str]) -> list[str]:
    """Return the families in the order that they tend to have on the map, from the top."""
    mean_sent = rows["preemptive_rejections"].groupby(rows["policy"].map(families)).mean()
    return list(mean_sent.sort_values(kind="stable").index)


def _key_to_unseen(
    family: str, labels: dict[str, str], priced: pd.DataFrame, cheapest: pd.DataFrame, per: str
) -> Patch:
    """Return an entry that says why a family has no part of the map."""
    ranked = priced[priced["comparable"]]
    its_rows = ranked[ranked["family"] == family]
    wins = cheapest[["x", "policy"]].drop_duplicates()
    winners_rows = ranked.merge(wins, on=["x", "policy"])
    # Two policies tie at every price if they agree in the total and in the part that is priced.
    must_agree = ["x", "cost", f"{PRICED[per]}_cost"]
    tied_winners = winners_rows.merge(its_rows[must_agree], on=must_agree)
    if its_rows.empty:
        reason = "not ranked"
    elif tied_winners.empty:
        reason = "never cheapest here"
    else:
        reason = f"ties with {policy_label(tied_winners['policy'].iloc[0])}"
    return Patch(fill=False, color=GREY, label=literal(f"{labels[family]}: {reason}"))


def _remarks(costs: Costs, priced: pd.DataFrame) -> list[str]:
    """Return the small print: the prices that stay fixed, and any policies left out."""
    fixed_prices = (
        f"a proposal costs {costs.proposal:g}, a direct rejection {costs.direct:g}, "
        f"a round {costs.round:g}"
    )
    if costs.prices_outcomes:
        fixed_prices += (
            f", an unmatched person {costs.unmatched:g}, a blocking pair {costs.blocking:g}"
        )
    remarks = [fixed_prices, "95% intervals", *ending_remarks(priced)]
    unranked = priced.loc[~priced["comparable"], "policy"].unique()
    if len(unranked) > 0:
        names = joined(policy_label(name) for name in unranked)
        remarks.append(f"left out where cut short, or with other pairs than DA: {names}")
    return remarks
