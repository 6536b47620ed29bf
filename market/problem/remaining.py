"""The market that remains when some people have left."""

from collections.abc import Collection, Mapping
from itertools import compress

import numpy as np

from market.problem.market import Market, assemble
from market.problem.shared_side import SharedSide
from market.problem.side import Array, Name, Side, offsets_of


def without(market: Market, left: Mapping[str, Collection[Name]]) -> Market:
    """Return the market less these "men" and "women", who go from everybody's lists too."""
    men_stay = _who_stays(market.men, left["men"])
    women_stay = _who_stays(market.women, left["women"])
    if men_stay.all() and women_stay.all():
        return market
    men = _side_that_remains(market.men, men_stay, women_stay)
    women = _side_that_remains(market.women, women_stay, men_stay)
    return assemble(men, women, market.seed, market.description)


def _who_stays(side: Side, leavers: Collection[Name]) -> Array:
    gone = set(leavers)
    return np.array([name not in gone for name in side], bool)


def _side_that_remains(side: Side, stays: Array, other_stays: Array) -> Side:
    names = tuple(compress(side.names, stays))
    others = tuple(compress(side.others, other_stays))
    capacities = side.capacities[stays]
    new_position = np.cumsum(other_stays) - 1  # of each person opposite who stays

    if isinstance(side, SharedSide):  # asking for its entries would copy out every list
        is_kept = other_stays[side.order]
        order = new_position.astype(side.order.dtype)[side.order[is_kept]]
        levels = _kept_levels(side.order_levels, is_kept)
        return SharedSide(side.label, names, others, order, capacities, levels, side.tie_rule)

    owners = side.owners()
    is_kept = stays[owners] & other_stays[side.entries]
    entries = new_position.astype(side.entries.dtype)[side.entries[is_kept]]
    lengths = np.bincount(owners[is_kept], minlength=len(side))
    offsets = offsets_of(lengths[stays])
    levels = _kept_levels(side.levels, is_kept)
    return Side(side.label, names, others, offsets, entries, capacities, levels, side.tie_rule)


def _kept_levels(levels: Array | None, is_kept: Array) -> Array | None:
    if levels is None or not is_kept.any():
        return None
    return levels[is_kept]
