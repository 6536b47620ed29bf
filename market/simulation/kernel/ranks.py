"""Her rank of him, stored beside each entry of his list so that he can read in order.

Ranks in the kernel count from 0, and a woman gives an unacceptable man the length of her list.
"""

import threading
import weakref
from typing import NamedTuple

import numpy as np

from market.compiling import compiled
from market.problem.shared_side import SharedSide
from market.problem.side import Array, Side, index_type, offsets_of

_BLOCK = 32  # women whose ranks are turned on their side at a time: a cache line of each man's row
_recent = threading.local()


class Lists(NamedTuple):
    """The men's lists, end to end, with what the women think of them."""

    offsets: Array
    women: Array
    ranks: Array
    # The ranks of the men who list each woman, ascending. Both are empty if all lists are complete.
    lister_offsets: Array
    listers: Array


def ranked_lists(men: Side, women: Side) -> Lists:
    """Return the lists. Each thread keeps its latest, for the next policy on the same market."""
    kept = getattr(_recent, "kept", None)
    if not kept or kept[0]() is not men or kept[1]() is not women:
        _recent.kept = kept = []
        kept += [weakref.ref(men, lambda _: kept.clear()), weakref.ref(women), _build(men, women)]
    return kept[2]


def _build(men: Side, women: Side) -> Lists:
    ranks = np.empty(men.size, index_type(len(men)))
    if men.complete and women.complete and not isinstance(women, SharedSide):
        shape = len(men), len(women)
        _rank_all(
            men.entries.reshape(shape), women.entries.reshape(shape[::-1]), ranks.reshape(shape)
        )
        return Lists(men.offsets, men.entries, ranks, np.empty(0, np.int64), np.empty(0, np.int32))
    starts, listers = offsets_of(_count(men.entries, len(women))), np.empty(men.size, np.int32)
    lists = Lists(men.offsets, men.entries, ranks, starts, listers)
    if isinstance(women, SharedSide):
        unlisted = np.setdiff1d(np.arange(len(men)), women.order)
        _rank_by_order(lists, np.concatenate((women.order, unlisted)), len(women.order))
    else:
        _rank_some(lists, women.offsets, women.entries)
    return lists


@compiled
def _rank_all(his: Array, hers: Array, ranks: Array) -> None:
    n_men, n_women = his.shape
    block = np.zeros((_BLOCK, n_men + _BLOCK), ranks.dtype)  # padded, so rows share no cache set
    for first in range(0, n_women, _BLOCK):
        width = min(_BLOCK, n_women - first)
        for i in range(width):
            for rank in range(n_men):
                block[i, np.uint32(hers[first + i, rank])] = rank
        for man in range(n_men):
            for i in range(width):
                ranks[man, np.uint32(first + i)] = block[i, man]
    by_woman = np.empty(n_women, ranks.dtype)
    for man in range(n_men):
        for woman in range(n_women):
            by_woman[woman] = ranks[man, woman]
        for place in range(n_women):
            ranks[man, place] = by_woman[np.uint32(his[man, place])]


@compiled
def _count(women: Array, n_women: int) -> Array:
    counts = np.zeros(n_women, np.int64)
    for woman in women:
        counts[woman] += 1
    return counts


@compiled
def _rank_some(lists: Lists, her_offsets: Array, her_entries: Array) -> None:
    starts, n_men = lists.lister_offsets, len(lists.offsets) - 1
    suitors, cursor = np.empty(len(lists.women), np.int32), starts.copy()
    for man in range(n_men):
        for entry in range(lists.offsets[man], lists.offsets[man + 1]):
            suitors[cursor[lists.women[entry]]] = man
            cursor[lists.women[entry]] += 1

    latest = np.full(n_men, -1, np.int32)  # his last place in `her_entries`, so it needs no wiping
    lists_her = np.zeros(n_men + 1, np.bool_)
    for woman in range(len(starts) - 1):
        first, length = her_offsets[woman], her_offsets[woman + 1] - her_offsets[woman]
        for entry in range(first, first + length):
            latest[her_entries[entry]] = entry
        for i in range(starts[woman], starts[woman + 1]):
            rank = latest[suitors[i]] - first
            suitors[i] = rank if rank >= 0 else length
            lists_her[suitors[i]] = True
        filled = starts[woman]
        for rank in range(length):
            if lists_her[rank]:
                lists.listers[filled], lists_her[rank] = rank, False
                filled += 1
        lists.listers[filled : starts[woman + 1]], lists_her[length] = length, False

    cursor = starts.copy()
    for entry, woman in enumerate(lists.women):
        lists.ranks[entry] = suitors[cursor[woman]]
        cursor[woman] += 1


@compiled
def _rank_by_order(lists: Lists, order: Array, length: int) -> None:
    cursor = lists.lister_offsets.copy()
    for place, man in enumerate(order):
        for entry in range(lists.offsets[man], lists.offsets[man + 1]):
            woman = lists.women[entry]
            lists.ranks[entry] = lists.listers[cursor[woman]] = min(place, length)
            cursor[woman] += 1
