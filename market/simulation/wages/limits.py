"""What a run with wages refuses: policies that do not apply, and a step that is far too fine."""

import math

import numpy as np

from market.errors import MarketError, plain
from market.problem.amounts import money, round_step_above
from market.problem.assignment import best_pairs, has_places_on_both_sides, least_payoffs
from market.problem.side import Array
from market.problem.wage_market import WageMarket
from market.simulation.policies import Margin, Partial, Policy, Standing

# The most offers, for one proposer. Time and the log's memory go mainly on rounds, and with n
# proposers a round has about the square root of n offers. So the limit grows likewise.
_MOST_OFFERS = 1_000_000
_COMFORTABLE = 0.05  # the share of that limit which a suggested step aims at


def check_policy(policy: Policy) -> None:
    """Refuse a policy that goes by lists, or that would change whom a worker holds."""
    kind = type(policy)
    holds_as_usual = kind.hold is Policy.hold
    opens_as_usual = kind.known_to_be_closed is Policy.known_to_be_closed
    if isinstance(policy, Partial | Margin | Standing) or not holds_as_usual or not opens_as_usual:
        raise MarketError(
            f"Policy {plain(policy.name)} does not apply to a market with wages, where a worker "
            "has no list and always holds her best offers. Use da, ada, or a Policy that "
            "overrides only preempt()."
        )


def check_step(market: WageMarket, propose: str, deadline: int | None) -> None:
    """Refuse a step at which DA would make too many offers, and name one that would do."""
    proposers, receivers = market.sides(propose)
    most_offers = _MOST_OFFERS * math.sqrt(max(len(proposers), 1))
    places = np.minimum(proposers.capacities, proposers.lengths)
    if deadline is not None and deadline * int(places.sum()) <= most_offers:
        return

    # Under DA, each pair's wage moves a step at a time: at most, through its whole surplus.
    surplus = market.surplus_from(propose)
    if _total(surplus) / market.step_units <= most_offers:
        return
    travel = _total(_travels(surplus, proposers.capacities, receivers.capacities))
    offers = travel / market.step_units
    if offers > most_offers:
        would_do = round_step_above(market.step * offers / (_COMFORTABLE * most_offers))
        raise MarketError(
            f"A step of {money(market.step)} is too fine for this market: DA could make about "
            f"{float(f'{offers:.2g}'):,.0f} offers, and each is logged. Try a step of "
            f"{money(would_do)}."
        )


def _total(gaps: Array) -> float:
    return float(gaps.clip(min=0).sum(dtype=float))


def _travels(surplus: Array, his_places: Array, her_places: Array) -> Array:
    """Return about how far each pair's wage will move. With places on both sides, at most."""
    bids = (surplus >= 0) & (his_places > 0)[:, np.newaxis]
    is_contested = bids.sum(axis=0) > her_places  # otherwise she rejects nobody
    at_most = np.where(bids & is_contested, surplus, 0)
    if has_places_on_both_sides(his_places, her_places):
        return at_most

    pairs = best_pairs(surplus, his_places, her_places)
    men, women = pairs.T
    gains = least_payoffs(surplus, his_places, pairs)
    # He makes no offer that would leave him less than his worst place does in the end.
    worst_profit = np.full(len(surplus), surplus.max())
    np.minimum.at(worst_profit, men, surplus[men, women] - gains[women])
    worst_profit[np.bincount(men, minlength=len(surplus)) < his_places] = 0
    travels = at_most - worst_profit[:, np.newaxis]
    travels[men, women] = gains[women]
    return travels
