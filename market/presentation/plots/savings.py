"""A plot of the proposals that each policy saves, against the rejections that it sends for that.

Its points are a table with a row for each policy, and the columns `policy`, `family`, `cost`,
`sent` (pre-emptive rejections), `proposals_saved` (on DA; NaN if unknown) and `comparable`.
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from market.costs.comparison import Comparison
from market.costs.intervals import mean
from market.costs.like_with_like import LIKE_DA
from market.costs.outcomes import has_outcome
from market.costs.prices import PRICED, Costs, check_costs
from market.costs.pricing import Pricing
from market.costs.verdict import WAITING_IS_BILLED
from market.errors import MarketError, joined, quoted
from market.presentation.plots.colours import GREY, family_colours
from market.presentation.plots.families import families_in, family_of
from market.presentation.plots.rows import ending_remarks, footnote, layout_of
from market.presentation.plots.runs import small_print
from market.presentation.plots.style import key_beside, literal, note, panels, plain_ticks
from market.progress import to_stderr
from market.simulation.machinery.specs import built_in_named, policy_label
from market.sweeps.layout import Layout, Settings, no_counts_remarks, varying, without_mechanisms
from market.sweeps.pricing import pricings
from market.sweeps.tuning import Tuning

# The families that run from DA to ADA, and what the key calls their curves.
_CURVE_LABELS = {
    "Partial": "Partial",
    "Margin": "Margin, at its best",
    "Standing": "Standing, at its best",
}
_MARKERS = ("o", "s", "^", "v")  # for the policies of a small family with no curve

_Point = tuple[float, float]


def frontier(
    runs: pd.DataFrame | Comparison | Tuning,
    costs: Costs | None = None,
    *,
    settings: Settings = None,
) -> Figure:
    """Plot proposals saved against pre-emptive rejections sent, a point to a policy.

    Partial, Margin and Standing each get a curve over the top of their points, if they have
    several. Policies of yours such as "Mine(1)" and "Mine(2)" share a colour. A star marks the
    cheapest policy. If only proposals and rejections have prices, any policy on the dashed line
    costs the same. Policies that are cut short, or end with other pairs than DA, are left out,
    unless an outcome has a price. Mechanisms such as TTC are always left out.

    Parameters
    ----------
    runs : DataFrame, Comparison or Tuning
        A sweep's rows for one setting, or what `compare` or `tune` returns.
    costs : Costs, optional
        The prices. By default they are the comparison's or the tuning's, or `Costs()` for rows.
    settings : str or list of str, optional
        The columns of the rows that are settings, as in `summarize`. By default they are worked
        out.

    Returns
    -------
    Figure
        The plot.

    Raises
    ------
    MarketError
        If the rows hold several settings, or there is no finished run of DA.

    Examples
    --------
    >>> from market import Costs, compare, example, plots
    >>> figure = plots.frontier(compare(example()), Costs(preemptive=0.1))
    >>> [text.get_text() for text in figure.axes[0].get_legend().texts]
    ['DA', 'ADA', 'cheapest: ADA', 'your prices']
    """
    if not isinstance(runs, pd.DataFrame | Comparison | Tuning):
        raise MarketError(
            f"Expected what sweep(), compare() or tune() returns, not {quoted(runs)}."
        )
    costs = _prices_to_use(runs, costs)
    figure, (ax,) = panels(1, "What pre-emption buys", width=6.6, height=5)
    if isinstance(runs, Comparison):
        points = _points_of_runs(runs.at(costs))
        remarks = [small_print([runs["da"]]), *_remarks(costs, points)]
        note(figure, "; ".join(remarks))
    elif isinstance(runs, Tuning):
        _check_tuning_has_outcomes(runs, costs)
        layout = layout_of(runs.trial, list(PRICED.values()), settings)
        points = _points_of_rows(layout, costs)
        remarks = ["means over the markets used for choosing", *_remarks(costs, points)]
        footnote(figure, layout, remarks, seed=runs.seed)
    else:
        layout = layout_of(runs, list(PRICED.values()), settings)
        left_out = no_counts_remarks(layout.rows)
        layout = without_mechanisms(layout)
        points = _points_of_rows(layout, costs)
        footnote(figure, layout, ["means", *_remarks(costs, points), *left_out])

    points = points.dropna(subset="proposals_saved")
    if points.empty:
        raise MarketError("The frontier needs finished runs, DA's among them.")
    _draw_policies(ax, points)
    _draw_cheapest(ax, points, costs)
    ax.set(xlabel="pre-emptive rejections sent", ylabel="proposals saved")
    plain_ticks(ax.xaxis, ax.yaxis)
    handles, _ = ax.get_legend_handles_labels()
    key_beside(ax, handles)
    return figure


def _prices_to_use(runs: pd.DataFrame | Comparison | Tuning, costs: Costs | None) -> Costs:
    if costs:
        return check_costs(costs)
    if isinstance(runs, pd.DataFrame):
        return Costs()
    return check_costs(runs.costs)


def _check_tuning_has_outcomes(tuning: Tuning, costs: Costs) -> None:
    for measure in costs.outcome_prices:
        if not has_outcome(tuning.trial, measure):
            raise MarketError(f"This tuning did not record {measure}. Tune again at these prices.")


def _points_of_runs(comparison: Comparison) -> pd.DataFrame:
    families = {}
    for name, run in comparison.results.items():
        true_name = run.policy if built_in_named(run.policy) else name
        families[name] = family_of(true_name)
    return _points(comparison.pricing, families)


def _points_of_rows(layout: Layout, costs: Costs) -> pd.DataFrame:
    mixed = varying(layout.rows, layout.settings)
    if mixed:
        raise MarketError(f"The rows differ in {joined(mixed)}. Select one value of each.")
    ((_, pricing),) = pricings(layout, costs, to_stderr)
    if pricing.bills_waiting:
        to_stderr(f"Note: {WAITING_IS_BILLED}")
    return _points(pricing, families_in(layout.rows))


def _points(pricing: Pricing, families: dict[str, str]) -> pd.DataFrame:
    points = []
    for name in pricing.table:
        point = {
            "policy": name,
            "family": families[name],
            "cost": pricing.cost[name],
            "sent": mean(pricing.column(name, "preemptive_rejections")),
            "proposals_saved": pricing.proposals_saved(name),
            "comparable": name in pricing.ranked,
        }
        if pricing.costs.prices_outcomes:
            point |= {LIKE_DA: name in pricing.like_da, "unpriced": pricing.unpriced}
        points.append(point)
    return pd.DataFrame(points)


def _remarks(costs: Costs, points: pd.DataFrame) -> list[str]:
    """Return the small print: the prices, and any policies left out."""
    saving = costs.proposal + costs.direct
    remarks = [
        f"a pre-emptive rejection costs {costs.preemptive:g}, and a useful one saves {saving:g}"
    ]
    if costs.round or costs.announcement:
        remarks.append("the star also counts rounds and announcements, which the line does not")
    endings = ending_remarks(points)
    if endings:
        remarks += [*endings, "the star counts outcomes, which the line does not"]
    unranked = points.loc[~points["comparable"], "policy"]
    if not unranked.empty:
        names = joined(policy_label(str(name)) for name in unranked)
        remarks.append(f"left out as cut short, or with other pairs than DA: {names}")
    return remarks


def _draw_policies(ax: Axes, points: pd.DataFrame) -> None:
    """Draw each family in a colour of its own."""
    da_and_ada = points[points["family"].isin(["DA", "ADA"])]
    for family, colour in family_colours(points["family"]).items():
        members = points[points["family"] == family]
        sent = members["sent"]
        saved = members["proposals_saved"]
        if family in _CURVE_LABELS and len(members) > 1:
            ax.plot(sent, saved, ".", color=colour, alpha=0.35)
            under_curve = pd.concat([members, da_and_ada])
            xs, ys = _upper_hull(under_curve["sent"], under_curve["proposals_saved"])
            ax.plot(xs, ys, color=colour, label=_CURVE_LABELS[family])
        elif len(members) <= len(_MARKERS):
            for name, x, y, marker in zip(members["policy"], sent, saved, _MARKERS, strict=False):
                label = literal(policy_label(str(name)))
                ax.plot(x, y, marker, ms=8, color=colour, label=label, zorder=3)
        else:  # too many to name, and nothing says that they run from DA to ADA
            ax.plot(sent, saved, "D", ms=4, color=colour, label=literal(family), zorder=3)


def _draw_cheapest(ax: Axes, points: pd.DataFrame, costs: Costs) -> None:
    """Star the cheapest policy, and draw the line of equal cost through it."""
    cheapest = points.loc[points["cost"].idxmin()]
    x = cheapest["sent"]
    y = cheapest["proposals_saved"]
    name = literal(policy_label(str(cheapest["policy"])))
    ax.plot(x, y, "*", ms=15, color="black", label=f"cheapest: {name}", zorder=4)

    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())  # or the line would stretch the axes
    saving = costs.proposal + costs.direct  # for each proposal that is not made
    if saving > 0 or costs.preemptive > 0:
        # Sending `saving` more rejections costs just what `costs.preemptive` fewer proposals save.
        same_cost = (x + saving, y + costs.preemptive)
        ax.axline((x, y), same_cost, color=GREY, linestyle="--", linewidth=1, label="your prices")


def _upper_hull(xs: pd.Series, ys: pd.Series) -> tuple[list[float], list[float]]:
    """Return the xs and the ys of the points that a string pulled tight over the top touches."""
    hull: list[_Point] = []
    for point in sorted(zip(xs, ys, strict=True)):
        while len(hull) >= 2 and not _turns_right(hull[-2], hull[-1], point):
            hull.pop()
        hull.append(point)
    return [x for x, _ in hull], [y for _, y in hull]


def _turns_right(start: _Point, corner: _Point, end: _Point) -> bool:
    """Whether a path through these points bends clockwise, as it does over the top of a hill."""
    first_dx, first_dy = np.subtract(corner, start)
    second_dx, second_dy = np.subtract(end, corner)
    return bool(first_dx * second_dy < first_dy * second_dx)
