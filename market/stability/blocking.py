"""The stability check. It works from the definition, and shares no logic with the engines.

Somebody *wishes* for another if they list them, and have a free place or a worse partner. A man and
a woman block a matching if they wish for each other and are not together.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from market.problem.market import Market
from market.problem.matching import Matching, as_matching, check_capacities
from market.problem.side import Array, Pair
from market.progress import progress_bar


@progress_bar("Checking stability")
def blocking_pairs(
    market: Market, matching: Matching | Iterable[Pair], *, weak: bool = False
) -> list[Pair]:
    """Return each man and woman, not together, who would both gain by pairing up.

    Someone gains if they list the other, and have a free place or a worse partner.

    Parameters
    ----------
    market : Market
        Who lists whom.
    matching : Matching or iterable of (man, woman)
        The pairs to check. The result of a run will do.
    weak : bool, default False
        Whether people who were tied count as equal, however the tie was broken.

    Returns
    -------
    list of (man, woman)
        The blocking pairs by name, in the order in which the market has its people.

    Raises
    ------
    MarketError
        If the pairs name a stranger, repeat a pair, or give somebody more partners than places.

    References
    ----------
    Gale and Shapley (1962), "College admissions and the stability of marriage", American
    Mathematical Monthly 69.

    Examples
    --------
    >>> from market import Market, blocking_pairs
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> blocking_pairs(market, [("al", "xi")])
    [('bo', 'xi')]
    """
    matching = as_matching(market, matching)
    return Matching(matching.market, _blocking_positions(matching, weak)).pairs


def unacceptable_pairs(market: Market, matching: Matching | Iterable[Pair]) -> list[Pair]:
    """Return the matched pairs in which one does not list the other.

    Parameters
    ----------
    market : Market
        Who lists whom.
    matching : Matching or iterable of (man, woman)
        The pairs to check. The result of a run will do.

    Returns
    -------
    list of (man, woman)
        Those pairs, by name.

    Raises
    ------
    MarketError
        If the pairs name a stranger, repeat a pair, or give somebody more partners than places.

    Examples
    --------
    >>> from market import Market, unacceptable_pairs
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo"]})
    >>> unacceptable_pairs(market, [("al", "xi")])
    [('al', 'xi')]
    """
    matching = as_matching(market, matching)
    ranks = matching.pair_ranks
    unlisted = (ranks["men"] == 0) | (ranks["women"] == 0)
    return Matching(matching.market, matching.positions[unlisted]).pairs


@progress_bar("Checking stability")
def is_stable(market: Market, matching: Matching | Iterable[Pair], *, weak: bool = False) -> bool:
    """Return whether there is no blocking pair, and nobody has a partner they do not list.

    Parameters
    ----------
    market : Market
        Who lists whom.
    matching : Matching or iterable of (man, woman)
        The pairs to check. The result of a run will do.
    weak : bool, default False
        Whether people who were tied count as equal, however the tie was broken.

    Returns
    -------
    bool
        True if `blocking_pairs` and `unacceptable_pairs` would both be empty.

    Raises
    ------
    MarketError
        If the pairs name a stranger, repeat a pair, or give somebody more partners than places.

    Examples
    --------
    >>> from market import Market, is_stable
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> is_stable(market, [("bo", "xi")])
    True
    >>> is_stable(market, [("al", "xi")])
    False
    """
    matching = as_matching(market, matching)
    if unacceptable_pairs(matching.market, matching):
        return False
    return len(_blocking_positions(matching, weak)) == 0


def _blocking_positions(matching: Matching, weak: bool) -> Array:
    """Return a (man, woman) row for each blocking pair."""
    check_capacities(matching.market, matching.positions)  # a user's agents may have raised theirs
    men, women = mutual_wishes(matching, weak)
    # `setdiff1d` works on single numbers, so each pair becomes one: man * width + woman.
    width = max(len(matching.market.women), 1)
    together = matching.column("men") * width + matching.column("women")
    blocking = np.setdiff1d(men.astype(np.int64) * width + women, together)
    return np.column_stack((blocking // width, blocking % width))


def mutual_wishes(matching: Matching, weak: bool) -> tuple[Array, Array]:
    """Return the men and, beside them, the women who wish for each other. Some may be partners."""
    market = matching.market
    wished = wished_entries(matching, weak)
    men = market.men.owners()[wished]
    women = market.men.entries[wished]
    her_ranks = market.women.ranks(women, men)
    her_reach = reach(matching, "women", weak)
    returned = (her_ranks > 0) & (her_ranks <= her_reach[women])
    return men[returned], women[returned]


def wished_entries(matching: Matching, weak: bool) -> Array:
    """Return, for each entry of the men's lists, whether the man wishes for that woman."""
    men = matching.market.men
    within_reach = reach(matching, "men", weak)
    beyond_reach = men.lengths - within_reach
    # Each list is a stretch of True and then a stretch of False.
    stretch_lengths = np.column_stack((within_reach, beyond_reach)).ravel()
    stretch_values = np.tile([True, False], len(men))
    return np.repeat(stretch_values, stretch_lengths)


def tied_ranks(matching: Matching, key: str) -> Array:
    """Return the `pair_ranks` of the "men" or "women" as typed: all in a tie have its best rank."""
    side, _ = matching.market.sides(key)
    ranks = matching.pair_ranks[key].copy()
    is_listed = ranks > 0
    ranks[is_listed] = side.best_tied(matching.column(key)[is_listed], ranks[is_listed])
    return ranks


def reach(matching: Matching, key: str, weak: bool) -> Array:
    """Return the worst rank that each of the "men" or "women" would take as a new partner.

    Somebody who is full and has their third choice has a reach of 2. Anybody with a free place, or
    with a partner whom they do not list, reaches to the end of their list.
    """
    side, _ = matching.market.sides(key)
    people = matching.column(key)  # this side's member of each pair
    ranks = matching.pair_ranks[key]  # their rank of that partner, or 0 if unlisted
    if weak:
        ranks = tied_ranks(matching, key)
    to_beat_partner = np.where(ranks > 0, ranks - 1, side.lengths[people])

    reaches = np.zeros(len(side), np.int64)
    np.maximum.at(reaches, people, to_beat_partner)  # it is enough to beat the worst partner
    has_room = np.bincount(people, minlength=len(side)) < side.capacities
    reaches[has_room] = side.lengths[has_room]
    return reaches
