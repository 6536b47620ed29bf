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
    """A side's lists before their ties are broken, laid out as in `Side`."""

    names: Sequence[Name]
    offsets: Array  # where each person's list starts in `entries`, then where the last ends
    entries: Array  # the lists end to end, as positions on the other side
    tied: Array  # for each entry, whether it is tied with the one before
    shared: bool = False  # whether there is one list, which everybody has

    @property
    def tie_count(self) -> int:
        """How many groups of tied people there are."""
        starts_a_tie = ~self.tied[:-1] & self.tied[1:]
        count = int(np.count_nonzero(starts_a_tie))
        return count * len(self.names) if self.shared else count

    def copied_out(self) -> "WeakLists":
        """Return a shared list as a list for each person."""
        people = len(self.names)
        length = len(self.entries)
        check_size("women", people, entries=people * length)
        return WeakLists(
            self.names,
            offsets=np.arange(people + 1) * length,
            entries=np.tile(self.entries, people),
            tied=np.tile(self.tied, people),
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
    entries = lists.entries
    levels = None
    if lists.tied.any():
        if lists.shared and rule == "separate-lotteries":
            lists = lists.copied_out()
        if rule != "listed":
            entries = _break_ties_by_lottery(lists, others, rule, rng)
        # A new level starts at each entry that is not tied: [a, [b, c], d] has 1, 2, 2, 3.
        levels = np.cumsum(~lists.tied, dtype=np.int32)
    if lists.shared:
        return SharedSide(label, lists.names, others, entries, capacities, levels, rule)
    return Side(label, lists.names, others, lists.offsets, entries, capacities, levels, rule)


def lists_of(side: Side, *, with_ties: bool) -> WeakLists:
    """Return a side's lists in their present order, and if asked with the ties that they had."""
    if isinstance(side, SharedSide):
        offsets = side.offsets[:2]  # the start and end of one list
        entries = side.order
        levels = side.order_levels
    else:
        offsets = side.offsets
        entries = side.entries
        levels = side.levels
    tied = tied_at(levels) if with_ties and levels is not None else np.zeros(len(entries), bool)
    return WeakLists(side.names, offsets, entries, tied, shared=isinstance(side, SharedSide))


def typed_ranks(side: Side, person: int) -> list[int]:
    """Return a rank for each entry of one list, with ties as typed: such as 1, 2, 2, 4."""
    ranks = np.arange(1, len(side.row(person)) + 1)
    return side.best_tied(np.full(len(ranks), person), ranks).tolist()


def tied_at(levels: Array) -> Array:
    """Return whether each entry has the level of the one before."""
    tied = np.zeros(len(levels), bool)
    tied[1:] = levels[1:] == levels[:-1]
    return tied


def _break_ties_by_lottery(
    lists: WeakLists, others: Sequence[Name], rule: str, rng: np.random.Generator
) -> Array:
    """Return the entries, with those in each tie in the order of their tickets.

    Tickets are dealt in alphabetical order, so reordering a file does not change a lottery.
    """
    tied_with_next = np.append(lists.tied[1:], False)
    in_ties = np.flatnonzero(lists.tied | tied_with_next)
    # From here on, the arrays have an item for each entry that is in a tie.
    which_tie = np.cumsum(~lists.tied[in_ties])
    people = lists.entries[in_ties]
    alphabetical = alphabetical_places(others)[people]
    if rule == "lottery":  # a person has one ticket, on whichever list
        tickets = rng.permutation(len(others))[alphabetical]
    else:  # a person has another ticket on each list
        owners = np.searchsorted(lists.offsets, in_ties, side="right") - 1
        dealing_order = np.lexsort((alphabetical, alphabetical_places(lists.names)[owners]))
        tickets = np.empty(len(in_ties), np.int64)
        tickets[dealing_order] = rng.permutation(len(in_ties))

    by_tie_then_ticket = np.lexsort((tickets, which_tie))
    entries = lists.entries.copy()
    entries[in_ties] = people[by_tie_then_ticket]
    return entries


def alphabetical_places(names: Sequence[Name]) -> Array:
    """Return where each name would stand in alphabetical order: c, a, b gives [2, 0, 1]."""
    keys = [(str(name).casefold(), str(name)) for name in names]
    in_order = sorted(range(len(names)), key=lambda position: keys[position])
    return np.argsort(in_order)  # from who is at each place, to the place of each
