"""A number for each *couple*: a man, and a woman on his list.

Couples are numbered woman by woman, and in her order, with the men whom she does not list last. So
of two of her couples the lesser is the better, and all below a cutoff lie side by side.
"""

from typing import NamedTuple

import numpy as np

from market.compiling import compiled
from market.problem.side import Array, Side
from market.simulation.kernel.cache import cache_latest
from market.simulation.kernel.ranks import Lists, ranked_lists


class Couples(NamedTuple):
    """Who is in each couple, and where to find each person's."""

    offsets: Array  # for each man, where his entries start; then where the last man's end
    of_entry: Array  # for each entry of the men's lists, its couple
    starts: Array  # for each woman, her first couple; then the end of the last woman's
    unlisted_from: Array  # for each woman, her first couple with a man whom she does not list
    men: Array  # for each couple
    women: Array
    ranks: Array  # hers of him, from 0


@cache_latest
def number_couples(men: Side, women: Side) -> Couples:
    """Return the couples of a market."""
    lists = ranked_lists(men, women)
    if len(lists.lister_offsets) == 0:  # all lists are complete
        every_rank = np.tile(np.arange(len(men), dtype=np.int32), len(women))
        lists = lists._replace(lister_offsets=women.offsets.copy(), listers=every_rank)
    starts = lists.lister_offsets
    couples = Couples(
        offsets=men.offsets,
        of_entry=np.empty(men.size, np.int32),
        starts=starts,
        unlisted_from=starts[1:].copy(),
        men=np.empty(men.size, np.int32),
        women=np.repeat(np.arange(len(women), dtype=np.int32), np.diff(starts)),
        ranks=lists.listers,
    )
    _fill_in(couples, lists, women.lengths)
    return couples


@compiled
def _fill_in(couples: Couples, lists: Lists, her_lengths: Array) -> None:
    for man in range(len(lists.offsets) - 1):
        for entry in range(lists.offsets[man], lists.offsets[man + 1]):
            woman = lists.women[entry]
            rank = lists.ranks[entry]
            start = couples.starts[woman]
            end = couples.starts[woman + 1]
            if rank == her_lengths[woman]:
                couples.unlisted_from[woman] -= 1
                couple = couples.unlisted_from[woman]
            elif start + rank < end and couples.ranks[start + rank] == rank:
                couple = start + rank  # all whom she prefers list her, as in a drawn market
            else:
                couple = start + np.searchsorted(couples.ranks[start:end], rank)
            couples.of_entry[entry] = couple
            couples.men[couple] = man
