"""The stability check. It works from the definition, and shares no logic with the engines."""

from collections.abc import Iterable

import numpy as np

from market.problem.market import Market
from market.problem.matching import Matching, as_matching
from market.problem.side import Array, Pair


def blocking_pairs(market: Market, matching: Matching | Iterable[Pair]) -> list[Pair]:
    """Return each (man, woman), not together, who would both gain by pairing up.

    Someone gains if they list the other and have a free place or a worse partner.

    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> blocking_pairs(market, [("al", "xi")])
    [('bo', 'xi')]
    """
    return Matching(market, _blocking(as_matching(market, matching))).pairs


def unacceptable_pairs(market: Market, matching: Matching | Iterable[Pair]) -> list[Pair]:
    """Return the matched pairs in which one does not list the other."""
    matching = as_matching(market, matching)
    ranks = matching.pair_ranks
    return Matching(market, matching.positions[(ranks["men"] == 0) | (ranks["women"] == 0)]).pairs


def is_stable(market: Market, matching: Matching | Iterable[Pair]) -> bool:
    """Whether there is no blocking pair, and nobody has a partner they do not list."""
    matching = as_matching(market, matching)
    return not unacceptable_pairs(market, matching) and not len(_blocking(matching))


def _blocking(matching: Matching) -> Array:
    width = max(len(matching.market.women), 1)
    # Each pair is one integer, so the wishes of the two sides can be intersected.
    code = np.int32 if len(matching.market.men) * width < 2**31 else np.int64
    men, women = _wishes(matching, "men")
    his = men.astype(code) * width + women
    women, men = _wishes(matching, "women")
    hers = men.astype(code) * width + women
    mutual = np.intersect1d(his, hers, assume_unique=True)
    together = matching.column("men") * width + matching.column("women")
    return np.column_stack(np.divmod(np.setdiff1d(mutual, together), width))


def _wishes(matching: Matching, key: str) -> tuple[Array, Array]:
    """Return (person, other) for everyone on this side and each other they would gladly add."""
    side = matching.market.sides(key)[0]
    people, ranks = matching.column(key), matching.pair_ranks[key]
    lengths = side.lengths
    wanted = np.zeros(len(side), np.int64)  # how far down their list they would go
    np.maximum.at(wanted, people, np.where(ranks > 0, ranks - 1, lengths[people]))
    has_room = np.bincount(people, minlength=len(side)) < side.capacities
    wanted[has_room] = lengths[has_room]
    stretches = np.column_stack((wanted, lengths - wanted)).ravel()
    keep = np.repeat(np.tile([True, False], len(side)), stretches)
    return side.owners()[keep], side.entries[keep]
