"""How a comparison shows itself: its table, and its verdict."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from market.analysis.costs import PRICED, amount
from market.display import Block, Table
from market.errors import counted, joined
from market.problem.side import SIDES
from market.simulation.counts import COUNT_LABELS
from market.simulation.policies import policy_label

if TYPE_CHECKING:
    from market.analysis.comparison import Comparison


def describe(both: Comparison) -> list[Block]:
    """Return the setting, a column of counts for each policy, and the verdict."""
    da, names, runs = both["da"], list(both.results), list(both.results.values())
    same = all(run.positions.tobytes() == da.positions.tobytes() for run in runs)
    prices = {count: amount(getattr(both.costs, price)) for price, count in PRICED.items()}
    rows: list[list[object]] = [["", "price", *map(policy_label, names)]]
    rows.append(["pairs", "", *(f"{len(run.positions):,}" for run in runs)])
    if not (same and both.finished) or da.strategy:
        rows.append(["blocking pairs", "", *(f"{n:,}" for n in both.blocking_pairs.values())])
    if not both.finished:
        rows.append(["finished", "", *("yes" if run.finished else "no" for run in runs)])
    if any(run.waiting for run in runs):
        rows.append(["unanswered proposals", "", *(f"{len(run.waiting):,}" for run in runs)])
    for count, label in COUNT_LABELS.items():
        rows.append([label, prices.get(count, ""), *(f"{run.counts[count]:,}" for run in runs)])
        if count == "preemptive_rejections" and same and both.finished:
            rows.append(["  useful", "", *(f"{both.useful(name):,}" for name in names)])
            rows.append(["  wasted", "", *(f"{both.wasted(name):,}" for name in names)])
    rows.append(["cost", "", *map(amount, both.totals.values())])
    for key in SIDES:
        paid = (amount(both.costs.split(run)[key]) for run in runs)
        rows.append([f"  paid by {da.market.sides(key)[0].label}", "", *paid])
    if same and both.finished:
        rows.append(
            ["cost without wasted rejections", "", *(amount(both.without_waste(n)) for n in names)]
        )
    if da.finished and any(run.finished and run == da for run in runs[1:]):
        for per, label in (("preemptive", "a pre-emptive rejection"), ("announcement", "a cutoff")):
            evens = (
                amount(both.break_even_of(n, per) if both[n] == da else None) for n in names[1:]
            )
            rows.append([f"break-even price of {label}", "", "", *evens])
    title = f"{joined(map(policy_label, names))} {da.setting}"
    outcome = "Every policy finds the same pairs." if same else "The policies' pairs differ."
    return [title, "", Table(rows), "", outcome, both.verdict]


def verdict(both: Comparison) -> str:
    """Say which policy is cheapest and where that flips, or why costs cannot be compared."""
    if not both.finished:
        short = [policy_label(name) for name, run in both.results.items() if not run.finished]
        outcomes = (
            f"{policy_label(name)} has {counted(len(run.positions), 'pair')} and "
            f"{counted(both.blocking_pairs[name], 'blocking pair')}"
            for name, run in both.results.items()
        )
        return (
            f"{joined(short)} did not finish, so costs do not compare like with like. "
            f"{'; '.join(outcomes)}."
        )
    best = both.joint_cheapest
    who, cost = joined(map(policy_label, best)), amount(both.totals[best[0]])
    opening = f"{who} is cheapest" if len(best) == 1 else f"{who} tie as cheapest"
    flips = [flip for flip in (_flip(both, best[0], -1), _flip(both, best[0], 1)) if flip]
    ending = ", and ".join(flips) or "no price of a pre-emptive rejection changes that"
    return f"At these prices {opening}, at {cost}; {ending}."


def _flip(both: Comparison, best: str, direction: int) -> str | None:
    """Say who takes over as the price of a pre-emptive rejection falls (-1) or rises (1)."""
    sent = {name: result.preemptive_rejections for name, result in both.results.items()}
    fixed = both.at(replace(both.costs, preemptive=0)).totals
    crossings = []
    for name in sent:
        fewer = sent[best] - sent[name]
        if direction * fewer > 0:
            price = (fixed[name] - fixed[best]) / fewer
            if price > 0 or direction > 0:
                crossings.append((direction * price, direction * sent[name], name))
    if not crossings:
        return None
    price, _, name = min(crossings)
    return (
        f"{policy_label(name)} is cheapest if a pre-emptive rejection costs "
        f"{'more' if direction > 0 else 'less'} than {amount(abs(price))}"
    )
