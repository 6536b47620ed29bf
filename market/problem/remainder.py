"""The market that remains once some people are taken out of it."""

from __future__ import annotations

import weakref
from collections.abc import Collection, Mapping, Sequence
from itertools import compress

import numpy as np

from market.problem.market import Market, assemble
from market.problem.shared_side import SharedSide
from market.problem.side import Array, Name, Side, offsets_of


def without(market: Market, left: Mapping[str, Collection[Name]]) -> Market:
    """Return the market less these "men" and "women", who go from everybody's lists too."""
    men_stay = _who_stays(market.men, left["men"])
    women_stay = _who_stays(market.women, left["women"])
    return keeping(market, men_stay, women_stay)


# By a market's id: who stayed last time, and what remained. Its runs mostly lose the same people.
_latest_remainders: dict[int, tuple[bytes, Market]] = {}


def keeping(market: Market, men_stay: Array, women_stay: Array) -> Market:
    """Return the market of those who stay, given True or False for each person."""
    if men_stay.all() and women_stay.all():
        return market
    who_stays = men_stay.tobytes() + women_stay.tobytes()
    latest = _latest_remainders.get(id(market))
    if latest is None:
        weakref.finalize(market, _latest_remainders.pop, id(market), None)
    elif latest[0] == who_stays:
        return latest[1]

    his_names = tuple(compress(market.men.names, men_stay.tolist()))
    her_names = tuple(compress(market.women.names, women_stay.tolist()))
    men = _side_that_remains(market.men, men_stay, women_stay, his_names, her_names)
    women = _side_that_remains(market.women, women_stay, men_stay, her_names, his_names)
    remainder = assemble(men, women, market.seed, market.description)
    _latest_remainders[id(market)] = (who_stays, remainder)
    return remainder


def _who_stays(side: Side, leavers: Collection[Name]) -> Array:
    gone = set(leavers)
    return np.array([name not in gone for name in side], bool)


def _side_that_remains(
    side: Side, stays: Array, other_stays: Array, names: Sequence[Name], others: Sequence[Name]
) -> Side:
    capacities = side.capacities[stays]
    new_position = new_positions(other_stays)

    if isinstance(side, SharedSide):  # asking for its entries would copy out every list
        is_kept = other_stays[side.order]
        order = new_position.astype(side.order.dtype)[side.order[is_kept]]
        levels = _kept_levels(side.order_levels, is_kept)
        return SharedSide(side.label, names, others, order, capacities, levels, side.tie_rule)

    is_kept = np.repeat(stays, side.lengths) & other_stays[side.entries]
    entries = new_position.astype(side.entries.dtype)[side.entries[is_kept]]
    lost_before = np.searchsorted(np.flatnonzero(~is_kept), side.offsets)  # each list's start
    lengths = np.diff(side.offsets - lost_before)
    offsets = offsets_of(lengths[stays])
    levels = _kept_levels(side.levels, is_kept)
    return Side(side.label, names, others, offsets, entries, capacities, levels, side.tie_rule)


def new_positions(stays: Array) -> Array:
    """Return where each person who stays will stand, once the others have gone."""
    return np.cumsum(stays) - 1


def _kept_levels(levels: Array | None, is_kept: Array) -> Array | None:
    if levels is None or not is_kept.any():
        return None
    return levels[is_kept]
