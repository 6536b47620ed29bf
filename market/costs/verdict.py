"""A comparison's last words: which policy is cheapest, and at what prices that would change."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from market.costs.like_with_like import keeps_to_the_rules, same_leavers
from market.costs.outcomes import OUTCOME_LABELS
from market.costs.price_ranges import Bill, Range, price_ranges
from market.costs.prices import amount
from market.errors import counted, joined
from market.simulation.machinery.policy_names import policy_label
from market.simulation.records.result import Result

if TYPE_CHECKING:
    from market.costs.comparison import Comparison

_MOST_RANGES = 5


def verdict(comparison: Comparison) -> str:
    """Say which runs cannot be ranked and why, then which of the rest is cheapest."""
    sentences = []
    unranked = [name for name in comparison.results if name not in comparison.ranked]
    if unranked:
        sentences.append(_why_unranked(comparison, unranked))
        # With leavers, DA's own pairs may be unstable too.
        unstable = [name for name in comparison.ranked if _left_unstable(comparison, name)]
        outcomes = [_outcome(comparison, name) for name in unstable + unranked]
        sentences.append("; ".join(outcomes) + ".")

    if len(comparison.ranked) > 1:
        if comparison.costs.prices_outcomes:
            sentences += _priced_endings(comparison)
        sentences.append(_ranking(comparison))
    elif len(comparison.ranked) == 1:
        name = comparison.ranked[0]
        cost = amount(comparison.totals[name])
        sentences.append(f"Only {policy_label(name)} is ranked; it costs {cost}.")
    if comparison.costs.round > 0:
        sentences += _waiting_for_leavers(comparison)
    return " ".join(sentences)


def _waiting_for_leavers(comparison: Comparison) -> list[str]:
    """Say who is billed for rounds in which nobody had a proposal to make or to answer."""
    waited = {name: rounds_waited(comparison.results[name]) for name in comparison.ranked}
    if not any(waited.values()):
        return []
    each = joined(f"{rounds:,} for {policy_label(name)}" for name, rounds in waited.items())
    sentences = [f"The costs include rounds spent only waiting for somebody to leave: {each}."]

    price = comparison.costs.round
    costs = {name: comparison.totals[name] - price * rounds for name, rounds in waited.items()}
    cheapest = min(costs, key=lambda name: costs[name])
    if not math.isclose(costs[cheapest], costs[comparison.joint_cheapest[0]]):
        cost = amount(costs[cheapest])
        sentences.append(f"Without those, {policy_label(cheapest)} would be cheapest, at {cost}.")
    return sentences


def rounds_waited(run: Result) -> int:
    """Return how many of a run's rounds were played only because somebody was still to leave."""
    if "leave" not in run.conditions.changed:  # it may then have no log
        return 0
    return run.log.history.rounds_waited


def _left_unstable(comparison: Comparison, name: str) -> bool:
    return comparison.results[name].anybody_left and comparison.blocking_pairs[name] > 0


def _why_unranked(comparison: Comparison, unranked: list[str]) -> str:
    da = comparison["da"]
    cut_short = []
    other_leavers = []
    astray = []
    for name in unranked:
        run = comparison.results[name]
        if not same_leavers(run, da):
            other_leavers.append(policy_label(name))
        elif run.finished:
            astray.append(policy_label(name))
        else:
            cut_short.append(policy_label(name))

    das_pairs_are_known = da.finished or keeps_to_the_rules(da)
    reasons = []
    if cut_short:
        reasons.append(f"{joined(cut_short)} did not finish")
    if other_leavers:
        reasons.append(f"{joined(other_leavers)} did not lose the same people as DA")
    if astray and das_pairs_are_known:
        reasons.append(f"{joined(astray)} did not end with DA's pairs")
    return f"{', and '.join(reasons)}, so costs do not compare like with like."


def _outcome(comparison: Comparison, name: str) -> str:
    run = comparison.results[name]
    blocking = comparison.blocking_pairs[name]
    pairs = counted(len(run.positions), "pair")
    text = f"{policy_label(name)} has {pairs} and {counted(blocking, 'blocking pair')}"
    if run.finished and blocking:
        text += ", so it is unstable"
    return text


def _priced_endings(comparison: Comparison) -> list[str]:
    """Say how the ranked runs' endings differ, what that costs, and what is left unpriced."""
    runs = {name: comparison.results[name] for name in comparison.ranked}
    sentences = []
    cut_short = [policy_label(name) for name, run in runs.items() if not run.finished]
    if cut_short:
        sentences.append(f"{joined(cut_short)} did not finish.")

    endings = {tuple(run.pairs) for run in runs.values()}
    if len(endings) > 1:
        outcomes = "; ".join(_priced_outcome(comparison, name) for name in runs)
        sentences.append(f"The runs end differently: {outcomes}.")
    if comparison.unpriced:
        label = OUTCOME_LABELS[comparison.unpriced]
        sentences.append(f"Their difference in {label} is left unpriced.")
    return sentences


def _priced_outcome(comparison: Comparison, name: str) -> str:
    bill = comparison.costs.bill(comparison.results[name])
    cost = sum(bill[measure] for measure in comparison.costs.outcome_prices)
    unmatched = f"{comparison.unmatched[name]:,} unmatched"
    blocking = counted(comparison.blocking_pairs[name], "blocking pair")
    return f"{policy_label(name)} has {unmatched} and {blocking}, at a cost of {amount(cost)}"


def _ranking(comparison: Comparison) -> str:
    best = comparison.joint_cheapest
    who = joined([policy_label(name) for name in best])
    claim = f"{who} is cheapest" if len(best) == 1 else f"{who} tie as cheapest"
    if len(comparison.ranked) < len(comparison.results):
        claim += " of the rest"
    cost = amount(comparison.totals[best[0]])
    return f"At these prices {claim}, at {cost}; {_at_other_prices(comparison, best)}."


def _at_other_prices(comparison: Comparison, best: list[str]) -> str:
    """Say who would be cheapest if a pre-emptive rejection cost more, or less."""
    fixed_costs = comparison.at(replace(comparison.costs, preemptive=0)).totals
    bills = [
        Bill(name, fixed_costs[name], sent=comparison[name].preemptive_rejections)
        for name in comparison.ranked
    ]
    ranges = price_ranges(bills)
    rivals = [span for span in ranges if span.name != best[0]]
    if not rivals:
        sent_by_the_best = {bill.sent for bill in bills if bill.name in best}
        if len(sent_by_the_best) == 1:
            return "no price of a pre-emptive rejection changes that"
        rivals = ranges  # the best tie only because the price is 0

    price = comparison.costs.preemptive
    nearest = sorted(rivals, key=lambda span: span.distance_from(price))[:_MOST_RANGES]
    claims = [_claim(span) for span in rivals if span in nearest]  # in order of price
    return ", and ".join(claims)


def _claim(span: Range) -> str:
    low = amount(span.low)
    high = amount(span.high)
    if low == high:  # too narrow for the usual digits
        low = f"{span.low:.10g}"
        high = f"{span.high:.10g}"
    if span.high == math.inf:
        how_much = f"more than {low}"
    elif span.low == 0:
        how_much = f"less than {high}"
    else:
        how_much = f"between {low} and {high}"
    return f"{policy_label(span.name)} is cheapest if a pre-emptive rejection costs {how_much}"
