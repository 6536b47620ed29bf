"""Lists that may hold ties, and the rules that break them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from market.problem.limits import check_size
from market.problem.side import SIDES, Array, Name

TIE_RULES = ("lottery", "separate-lotteries", "listed")


@dataclass(frozen=True)
class WeakLists:
    """A side's lists in flat form. `tied[i]` says that entry i is tied with the one before."""

    names: Sequence[Name]
    offsets: Array
    entries: Array
    tied: Array
    shared: bool = False  # whether there is one list, which everybody has

    @property
    def tie_count(self) -> int:
        """How many groups of tied people there are."""
        count = int(np.count_nonzero(self.tied[1:] & ~self.tied[:-1]))
        return count * len(self.names) if self.shared else count

    def copied_out(self) -> "WeakLists":
        """Return a shared list as a list for each person."""
        people = len(self.names)
        check_size("women", people, people * len(self.entries))
        offsets = np.arange(people + 1) * len(self.entries)
        return WeakLists(
            self.names, offsets, np.tile(self.entries, people), np.tile(self.tied, people)
        )


def break_ties(lists: WeakLists, others: Sequence[Name], rule: str, seed: int, side: str) -> Array:
    """Return the entries in a strict order.

    Tickets are dealt in alphabetical order, so reordering a file does not change a lottery.
    """
    if rule == "listed" or not lists.tied.any():
        return lists.entries
    rng = np.random.default_rng([seed, SIDES.index(side)])
    places = np.flatnonzero(lists.tied | np.append(lists.tied[1:], False))
    groups = np.cumsum(~lists.tied[places])
    people = lists.entries[places]
    alphabetical = alphabetical_places(others)[people]
    if rule == "lottery":
        tickets = rng.permutation(len(others))[alphabetical]
    else:
        owners = np.searchsorted(lists.offsets, places, side="right") - 1
        dealing_order = np.lexsort((alphabetical, alphabetical_places(lists.names)[owners]))
        tickets = np.empty(len(places), np.int64)
        tickets[dealing_order] = rng.permutation(len(places))
    entries = lists.entries.copy()
    entries[places] = people[np.lexsort((tickets, groups))]
    return entries


def alphabetical_places(names: Sequence[Name]) -> Array:
    """Return where each name would stand in alphabetical order."""
    keys = [(str(name).casefold(), str(name)) for name in names]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))
