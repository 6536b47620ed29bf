"""Her rank of him, stored beside each entry of his list so that he can read in order.

Ranks in the kernel count from 0, and a woman gives an unacceptable man the length of her list.
A woman's "listers" are the men who list her.
"""

from typing import NamedTuple

import numpy as np

from market.compiling import compiled, unsigned
from market.problem.shared_side import SharedSide
from market.problem.side import Array, Side, index_type, offsets_of
from market.simulation.kernel.cache import cache_latest

_BLOCK = 32  # women whose ranks are worked out together


class Lists(NamedTuple):
    """The men's lists, end to end, with what the women think of them."""

    offsets: Array  # for each man, where his entries start; then where the last man's end
    women: Array  # for each entry, the woman
    ranks: Array  # for each entry, her rank of him
    # These two may be empty if all lists are complete, since every man then lists every woman.
    lister_offsets: Array  # for each woman, where her part of `listers` starts; then the end
    listers: Array  # each woman's ranks of her listers, ascending


@cache_latest
def ranked_lists(men: Side, women: Side) -> Lists:
    """Return the men's lists, with the women's ranks."""
    ranks = np.empty(men.size, index_type(len(men)))
    if men.complete and women.complete and not isinstance(women, SharedSide):
        his_lists = men.entries.reshape(len(men), len(women))
        her_lists = women.entries.reshape(len(women), len(men))
        _rank_complete_lists(his_lists, her_lists, ranks.reshape(his_lists.shape))
        no_offsets = np.empty(0, np.int64)
        no_listers = np.empty(0, np.int32)
        return Lists(men.offsets, men.entries, ranks, no_offsets, no_listers)

    lister_offsets = offsets_of(_count_listers(men.entries, len(women)))
    listers = np.empty(men.size, np.int32)
    lists = Lists(men.offsets, men.entries, ranks, lister_offsets, listers)
    if isinstance(women, SharedSide):
        unacceptable = np.setdiff1d(np.arange(len(men)), women.order)
        everybody = np.concatenate((women.order, unacceptable))
        _rank_by_one_order(lists, everybody, len(women.order))
    else:
        lister_ranks = _rank_listers(lists, women.offsets, women.entries)
        _fill_ranks(lists, lister_ranks)
        _fill_listers(lists, lister_ranks, women.lengths)
    return lists


@compiled
def _rank_complete_lists(his_lists: Array, her_lists: Array, ranks: Array) -> None:
    """Set `ranks[man, place]` to his rank with the woman at that place on his list."""
    n_men, n_women = his_lists.shape

    # First put each man's ranks in the order of the women. Doing a block of women at a time is
    # three times as fast, and the spare columns, which keep the block's rows from competing for
    # one part of the cache, are worth a factor of two.
    block = np.zeros((_BLOCK, n_men + _BLOCK), ranks.dtype)
    for first_woman in range(0, n_women, _BLOCK):
        block_size = min(_BLOCK, n_women - first_woman)
        for i in range(block_size):
            for rank in range(n_men):
                man = her_lists[first_woman + i, rank]
                block[i, unsigned(man)] = rank
        for man in range(n_men):
            for i in range(block_size):
                ranks[man, unsigned(first_woman + i)] = block[i, man]

    # Then shuffle them into the order of his list.
    rank_with = np.empty(n_women, ranks.dtype)
    for man in range(n_men):
        for woman in range(n_women):  # copying by a slice takes a sixth longer in all
            rank_with[woman] = ranks[man, woman]
        for place in range(n_women):
            woman = his_lists[man, place]
            ranks[man, place] = rank_with[unsigned(woman)]


@compiled
def _count_listers(entries: Array, n_women: int) -> Array:
    """Return `np.bincount(entries)`, which in NumPy would first copy the entries to 64 bits."""
    counts = np.zeros(n_women, np.int64)
    for woman in entries:
        counts[woman] += 1
    return counts


@compiled
def _rank_by_one_order(lists: Lists, everybody: Array, n_acceptable: int) -> None:
    """Fill in `ranks` and `listers` when all the women rank the men as in `everybody`."""
    next_slot = lists.lister_offsets.copy()  # for each woman
    for place, man in enumerate(everybody):
        rank = min(place, n_acceptable)
        for entry in range(lists.offsets[man], lists.offsets[man + 1]):
            woman = lists.women[entry]
            lists.ranks[entry] = rank
            lists.listers[next_slot[woman]] = rank
            next_slot[woman] += 1


@compiled
def _rank_listers(lists: Lists, her_offsets: Array, her_entries: Array) -> Array:
    """Return each woman's ranks of her listers, end to end, each in the order of the men."""
    n_men = len(lists.offsets) - 1
    n_women = len(her_offsets) - 1

    lister_men = np.empty(len(lists.women), np.int32)  # each woman's listers, end to end
    next_slot = lists.lister_offsets.copy()  # for each woman
    for man in range(n_men):
        for entry in range(lists.offsets[man], lists.offsets[man + 1]):
            woman = lists.women[entry]
            lister_men[next_slot[woman]] = man
            next_slot[woman] += 1

    lister_ranks = np.empty(len(lists.women), np.int32)
    # For each man, his latest index in `her_entries`. One before her start is another woman's.
    last_seen_at = np.full(n_men, -1, np.int32)
    for woman in range(n_women):
        start = her_offsets[woman]
        end = her_offsets[woman + 1]
        for entry in range(start, end):
            last_seen_at[her_entries[entry]] = entry
        for slot in range(lists.lister_offsets[woman], lists.lister_offsets[woman + 1]):
            entry = last_seen_at[lister_men[slot]]
            if entry >= start:
                lister_ranks[slot] = entry - start
            else:  # he is not on her list
                lister_ranks[slot] = end - start
    return lister_ranks


@compiled
def _fill_ranks(lists: Lists, lister_ranks: Array) -> None:
    """Copy each rank to the entry of his list that it belongs beside."""
    next_slot = lists.lister_offsets.copy()  # for each woman
    for entry, woman in enumerate(lists.women):
        lists.ranks[entry] = lister_ranks[next_slot[woman]]
        next_slot[woman] += 1


@compiled
def _fill_listers(lists: Lists, lister_ranks: Array, her_lengths: Array) -> None:
    """Sort each woman's ranks into `listers`."""
    # Ticking them off and reading the ticks in order is several times as fast as `np.sort`.
    n_men = len(lists.offsets) - 1
    is_ticked = np.zeros(n_men + 1, np.bool_)  # for each rank
    for woman, length in enumerate(her_lengths):
        start = lists.lister_offsets[woman]
        end = lists.lister_offsets[woman + 1]
        for slot in range(start, end):
            is_ticked[lister_ranks[slot]] = True

        next_slot = start
        for rank in range(length):
            if is_ticked[rank]:
                lists.listers[next_slot] = rank
                next_slot += 1
        lists.listers[next_slot:end] = length  # the rest are unacceptable
        is_ticked[: length + 1] = False
