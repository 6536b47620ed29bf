"""The stability check. It works from the definition, and shares no logic with the engines."""

from collections.abc import Iterable

import numpy as np

from market.problem.market import Market
from market.problem.matching import Matching, as_matching
from market.problem.side import Array, Pair


def blocking_pairs(
    market: Market, matching: Matching | Iterable[Pair], *, weak: bool = False
) -> list[Pair]:
    """Return each (man, woman), not together, who would both gain by pairing up.

    Someone gains if they list the other and have a free place or a worse partner. With `weak`,
    people who were tied count as equal, whatever the lottery said.

    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> blocking_pairs(market, [("al", "xi")])
    [('bo', 'xi')]
    """
    return Matching(market, _blocking(as_matching(market, matching), weak)).pairs


def unacceptable_pairs(market: Market, matching: Matching | Iterable[Pair]) -> list[Pair]:
    """Return the matched pairs in which one does not list the other."""
    matching = as_matching(market, matching)
    ranks = matching.pair_ranks
    return Matching(market, matching.positions[(ranks["men"] == 0) | (ranks["women"] == 0)]).pairs


def is_stable(market: Market, matching: Matching | Iterable[Pair], *, weak: bool = False) -> bool:
    """Whether there is no blocking pair, and nobody has a partner they do not list."""
    matching = as_matching(market, matching)
    return not unacceptable_pairs(market, matching) and not len(_blocking(matching, weak))


def _blocking(matching: Matching, weak: bool) -> Array:
    width = max(len(matching.market.women), 1)
    # Each pair is one integer, so the wishes of the two sides can be intersected.
    code = np.int32 if len(matching.market.men) * width < 2**31 else np.int64
    men, women = wishes(matching, "men", weak)
    his = men.astype(code) * width + women
    women, men = wishes(matching, "women", weak)
    hers = men.astype(code) * width + women
    mutual = np.intersect1d(his, hers, assume_unique=True)
    together = matching.column("men") * width + matching.column("women")
    return np.column_stack(np.divmod(np.setdiff1d(mutual, together), width))


def reach(matching: Matching, key: str, weak: bool) -> Array:
    """Return how far down their list each person on this side would go for a new partner."""
    side = matching.market.sides(key)[0]
    people, ranks = matching.column(key), matching.pair_ranks[key]
    lengths = side.lengths
    if weak and side.levels is not None:  # each partner takes the best rank in their tie
        starts = side.offsets[people]
        best = np.searchsorted(side.levels, side.levels[starts + ranks - 1]) - starts + 1
        ranks = np.where(ranks > 0, best, 0)
    wanted = np.zeros(len(side), np.int64)
    np.maximum.at(wanted, people, np.where(ranks > 0, ranks - 1, lengths[people]))
    has_room = np.bincount(people, minlength=len(side)) < side.capacities
    wanted[has_room] = lengths[has_room]
    return wanted


def wishes(matching: Matching, key: str, weak: bool) -> tuple[Array, Array]:
    """Return (person, other) for everyone on this side and each other they would gladly add."""
    side, wanted = matching.market.sides(key)[0], reach(matching, key, weak)
    stretches = np.column_stack((wanted, side.lengths - wanted)).ravel()
    keep = np.repeat(np.tile([True, False], len(side)), stretches)
    return side.owners()[keep], side.entries[keep]
