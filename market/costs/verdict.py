"""A pricing in words: what can be ranked, what is cheapest, and how far that holds.

There is a verdict on one market's runs, one on a sweep's setting, and one on what `tune` chose.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from market.costs.like_with_like import (
    SAME_LEAVERS,
    STABLE,
    keeps_to_the_rules,
    same_leavers,
)
from market.costs.outcomes import HOW_TO_PRICE, OUTCOME_LABELS
from market.costs.prices import amount
from market.costs.pricing import Pricing, Range
from market.errors import counted, joined
from market.simulation.machinery.specs import policy_label

if TYPE_CHECKING:
    from market.costs.comparison import Comparison

BASELINES = ("da", "ada")  # `tune` measures savings against each of these
WAITING_IS_BILLED = "The costs include any rounds spent only"
_SIGNS_OF_AN_ENDING = ("pairs", "men_rank", "women_rank", *OUTCOME_LABELS)  # in a sweep's rows
_MOST_RANGES = 5

_Score = dict[str, Any]  # a row of `Tuning.table`


def _names(names: Iterable[str], most: int = 12, last: str = "and") -> str:
    return joined([policy_label(str(name)) for name in names], most, last)


def _left_unpriced(pricing: Pricing) -> list[str]:
    outcome = pricing.unpriced
    if outcome is None:
        return []
    label = OUTCOME_LABELS[outcome]
    if pricing.records(outcome):
        return [f"Their difference in {label} is left unpriced."]
    return [f"Any difference in {label} is left unpriced, and was not recorded."]


def waiting_for(options: Iterable[str]) -> str:
    """Return "waiting for somebody to leave", given the options "leave" or "arrive" or both."""
    return f"waiting for somebody to {joined(options, last='or')}"


def waiting_is_billed(options: list[str]) -> list[str]:
    """Return a sentence on a sweep's idle rounds, if there are any options in `bills_waiting`."""
    if not options:
        return []
    limits = joined([f"{option}_by" for option in options], last="or")
    return [
        f"{WAITING_IS_BILLED} {waiting_for(options)}, up to round {limits}. "
        "They count as idle, and can hide a policy's lead in rounds."
    ]


# One market


def verdict_on_runs(comparison: Comparison) -> str:
    """Say which runs cannot be ranked and why, then which of the rest is cheapest."""
    sentences = []
    unranked = comparison.pricing.unranked
    if unranked:
        sentences.append(_why_unranked(comparison, unranked))
        # With leavers, DA's own pairs may be unstable too.
        unstable = [name for name in comparison.ranked if _left_unstable(comparison, name)]
        outcomes = [_outcome(comparison, name) for name in unstable + unranked]
        sentences.append("; ".join(outcomes) + ".")

    if len(comparison.ranked) > 1:
        if comparison.costs.prices_outcomes:
            sentences += _priced_endings(comparison)
        sentences.append(_ranking(comparison.pricing))
    elif len(comparison.ranked) == 1:
        name = comparison.ranked[0]
        cost = amount(comparison.totals[name])
        sentences.append(f"Only {policy_label(name)} is ranked; it costs {cost}.")
    if comparison.costs.round > 0:
        sentences += _waiting_for_leavers(comparison)
    return " ".join(sentences)


def _waiting_for_leavers(comparison: Comparison) -> list[str]:
    """Say who is billed for rounds in which nobody had a proposal to make or to answer."""
    waited = {name: comparison.results[name].rounds_waited for name in comparison.ranked}
    if not any(waited.values()):
        return []
    each = joined(f"{rounds:,} for {policy_label(name)}" for name, rounds in waited.items())
    waiting = waiting_for(comparison["da"].conditions.comings_and_goings)
    sentences = [f"The costs include rounds spent only {waiting}: {each}."]

    price = comparison.costs.round
    costs = {name: comparison.totals[name] - price * rounds for name, rounds in waited.items()}
    cheapest = min(costs, key=lambda name: costs[name])
    if not math.isclose(costs[cheapest], costs[comparison.joint_cheapest[0]]):
        cost = amount(costs[cheapest])
        sentences.append(f"Without those, {policy_label(cheapest)} would be cheapest, at {cost}.")
    return sentences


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
            other_leavers.append(name)
        elif run.finished:
            astray.append(name)
        else:
            cut_short.append(name)

    das_pairs_are_known = da.finished or keeps_to_the_rules(da)
    reasons = []
    if cut_short:
        reasons.append(f"{_names(cut_short)} did not finish")
    if other_leavers:
        reasons.append(f"{_names(other_leavers)} did not lose the same people as DA")
    if astray and das_pairs_are_known:
        reasons.append(f"{_names(astray)} did not end with DA's pairs")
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
    cut_short = [name for name, run in runs.items() if not run.finished]
    if cut_short:
        sentences.append(f"{_names(cut_short)} did not finish.")

    endings = {tuple(run.pairs) for run in runs.values()}
    if len(endings) > 1:
        outcomes = "; ".join(_priced_outcome(comparison, name) for name in runs)
        sentences.append(f"The runs end differently: {outcomes}.")
    return sentences + _left_unpriced(comparison.pricing)


def _priced_outcome(comparison: Comparison, name: str) -> str:
    bill = comparison.pricing.bill(name)
    cost = sum(bill[measure] for measure in comparison.costs.outcome_prices)
    unmatched = f"{comparison.unmatched[name]:,} unmatched"
    blocking = counted(comparison.blocking_pairs[name], "blocking pair")
    return f"{policy_label(name)} has {unmatched} and {blocking}, at a cost of {amount(cost)}"


def _ranking(pricing: Pricing) -> str:
    best = pricing.cheapest
    who = _names(best)
    claim = f"{who} is cheapest" if len(best) == 1 else f"{who} tie as cheapest"
    if pricing.unranked:
        claim += " of the rest"
    cost = amount(pricing.cost[best[0]])
    return f"At these prices {claim}, at {cost}; {_at_other_prices(pricing)}."


def _at_other_prices(pricing: Pricing) -> str:
    """Say who would be cheapest if a pre-emptive rejection cost more, or less."""
    best = pricing.cheapest
    ranges = pricing.ranges()
    rivals = [span for span in ranges if span.name != best[0]]
    if not rivals:
        sent_by_the_best = {pricing.column(name, "preemptive_rejections").sum() for name in best}
        if len(sent_by_the_best) == 1:
            return "no price of a pre-emptive rejection changes that"
        rivals = ranges  # the best tie only because the price is 0

    price = pricing.costs.preemptive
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


# One setting of a sweep


def verdict_on_setting(pricing: Pricing) -> list[str]:
    """Say which policies are ranked, which is cheapest, and whether that could be chance."""
    sentences = []
    if pricing.unranked:
        if pricing.costs.prices_outcomes:
            reason = "Other people left than under DA"
        else:
            reason = "Runs were cut short or lack DA's pairs"
        sentences.append(f"{reason}, so not ranked: {_names(pricing.unranked)}.")
    sentences += _how_the_ranked_end(pricing)
    return sentences + _cheapest_on_average(pricing, _names)


def verdict_on_designs(pricing: Pricing, yardstick: str | None) -> list[str]:
    """Say the same of designs that differ in more than their policy. Their names have commas.

    They must finish stable or, if there is a `yardstick`, like that design.
    """
    names = "; ".join
    other_people = [name for name in pricing.table if not pricing.column(name, SAME_LEAVERS).all()]
    unstable = [name for name in pricing.unranked if name not in other_people]
    sentences = []
    if other_people:
        sentences.append(f"Not ranked, since other people may be there: {names(other_people)}.")
    if unstable:
        how = f"like {yardstick}, which may be unstable" if yardstick else "stable"
        sentences.append(f"Not ranked, since not known to finish {how}: {names(unstable)}.")
        if not all(STABLE in pricing.columns(name) for name in unstable):
            sentences.append("To know which are stable, sweep with --measure blocking_pairs.")
        sentences.append(f"To rank runs that end differently, {HOW_TO_PRICE}.")
    if not set(pricing.ranked) <= set(pricing.like_da):
        priced = joined(OUTCOME_LABELS[measure] for measure in pricing.costs.outcome_prices)
        sentences.append(f"They may not end alike, and each is charged for its {priced}.")
        sentences += _left_unpriced(pricing)
    return sentences + _cheapest_on_average(pricing, names)


def _cheapest_on_average(pricing: Pricing, names: Callable[[list[str]], str]) -> list[str]:
    sentences = []
    if pricing.unranked and len(pricing.ranked) == 1:
        sentences.append(f"Only {names(pricing.ranked)} is ranked.")
    if len(pricing.ranked) > 1 and pricing.cheapest:
        sentences.append(f"Cheapest on average at these prices: {names(pricing.cheapest)}.")
        if pricing.close_behind:
            rivals = names(pricing.close_behind)
            sentences.append(f"Its lead over {rivals} could be chance. More runs would tell.")
    return sentences + waiting_is_billed(pricing.bills_waiting)


def _how_the_ranked_end(pricing: Pricing) -> list[str]:
    """Say which are ranked although they end unlike DA, and what they pay for that."""
    unlike_da = [name for name in pricing.ranked if name not in pricing.like_da]
    if not unlike_da:
        return []
    sentences = [f"Runs were cut short or lack DA's pairs: {_names(unlike_da)}."]
    if any(pricing.records(sign) and pricing.differ_in(sign) for sign in _SIGNS_OF_AN_ENDING):
        priced = joined(OUTCOME_LABELS[measure] for measure in pricing.costs.outcome_prices)
        sentences.append(f"The runs end differently, and each is charged for its {priced}.")
    return sentences + _left_unpriced(pricing)


# What `tune` chose


def notes_on_tuning(pricing: Pricing, unranked: list[str]) -> list[str]:
    """Say which policies were passed over, on either set of markets, and how the others end."""
    sentences = []
    names = _names(unranked, most=len(pricing.table))
    if unranked and pricing.costs.prices_outcomes:
        sentences.append(f"Not ranked, for not always losing the same people as DA: {names}.")
    elif unranked:
        sentences.append(f"Not ranked, for not always ending with DA's pairs: {names}.")
        sentences.append(f"To rank runs that end differently, {HOW_TO_PRICE}.")
    others = [name for name in pricing.table if name not in unranked]
    sentences += _how_the_ranked_end(pricing.only(others))
    return sentences + waiting_is_billed(pricing.bills_waiting)


def verdict_on_choice(scores: list[_Score]) -> str:
    """Say whether the fresh markets bear out the choice at one setting."""
    chosen = next(score for score in scores if score["chosen"])
    name = policy_label(chosen["policy"])
    if choice_is_unranked(scores):
        return (
            f"{name} was chosen, but on fresh markets it does not always end with DA's pairs. "
            "Use DA, or put a price on outcomes."
        )

    if chosen["policy"] in BASELINES:
        cheaper = [score["policy"] for score in scores if _clearly_saves(score, chosen["policy"])]
        if cheaper:
            return f"{name} was chosen, but on fresh markets it costs more than {_names(cheaper)}."
        return f"Use {name}. There is no saving on it: no other policy tried was clearly cheaper."

    unbeaten = [baseline for baseline in BASELINES if not _clearly_saves(chosen, baseline)]
    if unbeaten:
        rivals = _names(unbeaten, last="or")
        return f"{name} was chosen, but on fresh markets it shows no clear saving on {rivals}."
    on_da = show_saving(chosen, "da")
    on_ada = show_saving(chosen, "ada")
    return f"Use {name}. It saves {on_da} on DA and {on_ada} on ADA."


def show_saving(score: _Score, baseline: str) -> str:
    """Return "12.3% +/- 0.4%"; "" for the baseline itself, or where there is no figure."""
    saving = score[f"saving_{baseline}"]
    error = score[f"saving_{baseline}_ci"]
    if score["policy"] == baseline or math.isnan(saving):
        return ""
    return f"{saving:z.1%} +/- {error:.1%}"  # z shows -0.0% as 0.0%


def _clearly_saves(score: _Score, baseline: str) -> bool:
    return bool(score[f"saving_{baseline}"] > score[f"saving_{baseline}_ci"])


def choice_is_unranked(scores: list[_Score]) -> bool:
    """Whether the policy chosen at one setting could not be ranked on the fresh markets."""
    chosen = next(score for score in scores if score["chosen"])
    da = next(score for score in scores if score["policy"] == "da")
    # A saving is also missing if DA costs nothing, since it is then a share of nothing.
    return bool(math.isnan(chosen["saving_da"]) and da["cost"] != 0)
