"""Lists that may hold ties, and the rules that break them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from market.problem.limits import check_size
from market.problem.shared_side import SharedSide
from market.problem.side import Array, Name, Side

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


def strict_side(
    lists: WeakLists,
    others: Sequence[Name],
    label: str,
    capacities: Array,
    rule: str,
    rng: np.random.Generator,
) -> Side:
    """Return a side whose ties are broken by the rule. It remembers where they were."""
    has_ties = lists.tied.any()
    if lists.shared and has_ties and rule == "separate-lotteries":
        lists = lists.copied_out()
    entries = _break_ties(lists, others, rule, rng)
    levels = np.cumsum(~lists.tied, dtype=np.int32) if has_ties else None
    if lists.shared:
        return SharedSide(label, lists.names, others, entries, capacities, levels, rule)
    return Side(label, lists.names, others, lists.offsets, entries, capacities, levels, rule)


def lists_of(side: Side, *, with_ties: bool) -> WeakLists:
    """Return a side's lists in their present order, and if asked with the ties that they had."""
    if isinstance(side, SharedSide):
        offsets, entries, levels = side.offsets[:2], side.order, side.order_levels
    else:
        offsets, entries, levels = side.offsets, side.entries, side.levels
    tied = np.zeros(len(entries), bool)
    if with_ties and levels is not None:
        tied = tied_at(levels)
    return WeakLists(side.names, offsets, entries, tied, isinstance(side, SharedSide))


def tied_at(levels: Array) -> Array:
    """Return whether each entry has the level of the one before."""
    tied = np.zeros(len(levels), bool)
    tied[1:] = levels[1:] == levels[:-1]
    return tied


def _break_ties(
    lists: WeakLists, others: Sequence[Name], rule: str, rng: np.random.Generator
) -> Array:
    """Return the entries in a strict order.

    Tickets are dealt in alphabetical order, so reordering a file does not change a lottery.
    """
    if rule == "listed" or not lists.tied.any():
        return lists.entries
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
