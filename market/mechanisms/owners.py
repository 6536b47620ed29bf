"""Verdicts on a housing market: whether owners would rather keep their houses, or trade apart."""

from collections.abc import Iterable

import numpy as np

from market.mechanisms.cycles import cycle_with_a_gain
from market.problem.market import Market
from market.problem.matching import Matching, as_matching
from market.problem.side import Name, Pair
from market.problem.ties import typed_ranks
from market.stability.blocking import unacceptable_pairs, wished_entries


def is_individually_rational(market: Market, matching: Matching | Iterable[Pair]) -> bool:
    """Return whether nobody would be better off staying out of the market.

    An owner who stays out keeps his own house, and anybody else has nothing. Options that were tied
    count as equal.

    Parameters
    ----------
    market : Market
        Who lists whom and, if it is from `Market.from_owners`, who owns what.
    matching : Matching or iterable of (person, house)
        The pairs to check.

    Returns
    -------
    bool
        True if no owner does worse than his own house, and every pair list each other.

    Raises
    ------
    MarketError
        If the pairs are not a matching in this market.

    Examples
    --------
    >>> from market import Market, is_individually_rational
    >>> lists = {"una": ["blue", "red"], "vic": ["blue", "red"]}
    >>> market = Market.from_owners(lists, {"una": "red", "vic": "blue"})
    >>> is_individually_rational(market, [("una", "blue"), ("vic", "red")])
    False
    """
    matching = as_matching(market, matching)
    return not unacceptable_pairs(matching.market, matching) and not owners_who_lose(matching)


def owners_who_lose(matching: Matching) -> list[Name]:
    """Return the owners who prefer their own house to what they get."""
    market = matching.market
    if market.housing is None:
        return []
    people = market.men
    own_house = np.full(len(people), -1)  # a position that no house has, for the newcomers
    for person, house in market.housing.owned.items():
        own_house[people.position(person)] = market.women.position(house)

    listers = people.owners()  # whose list each entry is on
    is_own_house = people.entries == own_house[listers]
    losers = listers[is_own_house & wished_entries(matching, weak=True)]
    return [people.names[person] for person in losers.tolist()]


def houses_as_good_as_own(market: Market) -> dict[Name, set[Name]]:
    """Return each owner, with the houses that he likes at least as much as his own."""
    people = market.men
    owned = market.housing.owned if market.housing else {}
    houses = {}
    for owner, own_house in owned.items():
        ranks = dict(zip(people[owner], typed_ranks(people, people.position(owner)), strict=True))
        houses[owner] = {house for house, rank in ranks.items() if rank <= ranks[own_house]}
    return houses


def has_one_core_outcome(market: Market) -> bool:
    """Whether everybody owns a house, every house is owned, and no list had a tie."""
    if market.housing is None or market.men.has_ties:
        return False
    return market.housing.is_pure_exchange


def blocking_coalition(matching: Matching) -> list[Pair]:
    """Return owners, each with a new house, who do better by trading among themselves; or none.

    None of them does worse, and one does better. It is for a market that `has_one_core_outcome`.
    There, house i is the one that person i owns.
    """
    people, houses = matching.market.sides()
    house_of = np.full(len(people), -1)
    has_listed_house = matching.pair_ranks["men"] > 0
    house_of[matching.column("men")[has_listed_house]] = matching.column("women")[has_listed_house]

    # A person points to the owner of his house in the matching, and of each that he prefers.
    listers = people.owners()
    is_gain = wished_entries(matching, weak=False)
    is_as_good = is_gain | (people.entries == house_of[listers])
    tails = listers[is_as_good]
    heads = people.entries[is_as_good]
    cycle = cycle_with_a_gain(tails, heads, is_gain[is_as_good], nodes=len(people))
    return [(people.names[tails[edge]], houses.names[heads[edge]]) for edge in cycle]
