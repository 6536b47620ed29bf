"""An agent's view of their own list, kept compact enough for thousands a side."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from market.errors import MarketError, check_whole, quoted, warn
from market.problem.shared_side import SharedSide
from market.problem.side import Array, Name, Side, index_type
from market.simulation.machinery.checks import TO_CHANGE_HER_LIST, TO_CHANGE_HIS_LIST, on_change

if TYPE_CHECKING:
    from market.simulation.agents import Woman


# The marks that a woman can have on a man's list. Under the first two she may pre-empt him.
OPEN = 0
GIVEN_UP = 1  # she cannot know of this
IN_TOUCH = 2  # he has asked her, or she has rejected him in advance
REJECTED = 3  # only among the women's own marks: see marks.py
ABSENT = 4  # one of the two has left, or is still to come


class People:
    """One side's names, positions and capacities, in the forms that are quickest to look up."""

    def __init__(self, side: Side) -> None:
        self.side = side
        self.names = list(side)
        self.positions = {name: position for position, name in enumerate(self.names)}
        self.capacities: list[int] = side.capacities.tolist()
        self._name_array = np.array(self.names, object)

    def named(self, positions: Array) -> list[Name]:
        """Return the names at these positions."""
        return self._name_array.take(positions).tolist()


def _warn_that_it_is_a_copy() -> None:
    warn(f"A man's preferences are a copy, so changing them has no effect. {TO_CHANGE_HIS_LIST}")


@on_change(_warn_that_it_is_a_copy)
class _CopyOfList(list[Name]):
    """A man's list, as he shows it."""


class Checklist:
    """A man's list, on which women are crossed off.

    All the men's lists lie end to end in `entries`, and his is `entries[start:end]`. Each entry
    has a mark in `marks`, such as OPEN.
    """

    def __init__(
        self,
        entries: Array,
        marks: bytearray,
        start: int,
        end: int,
        women: People,
    ) -> None:
        self._entries = entries
        self._marks = marks
        self._start = start
        self._end = end
        self._women = women
        self._next = start  # every entry before this one is crossed off
        self._best: Name | None = None  # the woman at `_next`, once looked up
        self.length = end - start

    def best(self) -> Name | None:
        """Return the best woman who is not crossed off, if there is one."""
        if self._best is not None and self._marks[self._next] == OPEN:
            return self._best
        entry = self._marks.find(OPEN, self._next, self._end)
        if entry == -1:
            self._next = self._end
            self._best = None
        else:
            self._next = entry
            self._best = self._women.names[self._entries.item(entry)]
        return self._best

    def everyone(self) -> list[Name]:
        """Return the whole list."""
        return _CopyOfList(self._women.named(self._entries[self._start : self._end]))

    def left(self) -> list[Name]:
        """Return the women who are not crossed off."""
        women = self._entries[self._next : self._end]
        marks = np.frombuffer(self._marks, np.uint8)[self._next : self._end]
        return self._women.named(women[marks == OPEN])

    def take(self, woman: Name) -> Name:
        """Cross off a woman whom he asks. Return the market's name for her: 3 for np.int64(3)."""
        is_his_best = woman is not None and woman is self._best
        if is_his_best and self._marks[self._next] == OPEN:  # the usual case needs no search
            entry = self._next
            name = woman
        else:
            entry = self._find(woman)
            name = self._women.names[self._entries.item(entry)]
        self._marks[entry] = IN_TOUCH
        return name

    def drop(self, woman: Name) -> None:
        """Cross off a woman whom he will never ask."""
        self._marks[self._find(woman)] = GIVEN_UP

    def rewind(self) -> None:
        """Look from the top again, because an entry has been opened."""
        self._next = self._start
        self._best = None

    def rank(self, woman: Name) -> int:
        """Return her place on his list, from 1."""
        return self.entry_for(self._women.positions[woman]) - self._start + 1

    def has_given_up(self, woman: Name) -> bool:
        """Whether he has dropped her for good."""
        return self._marks[self.entry_for(self._women.positions[woman])] == GIVEN_UP

    def entry_for(self, position: int) -> int:
        """Return his entry for the woman at this position, who must be on his list."""
        if self._next < self._end and self._entries.item(self._next) == position:
            return self._next  # the usual case needs no search
        his_list = self._entries[self._start : self._end]
        places = np.flatnonzero(his_list == position)
        if len(places) == 0:
            raise MarketError(f"{quoted(self._women.names[position])} is not on his list.")
        return self._start + int(places[0])

    def _find(self, woman: Name) -> int:
        """Return her entry, which must be open."""
        entry = self.entry_for(self._women.side.position(woman))
        if self._marks[entry] == ABSENT:
            raise MarketError(f"{quoted(woman)} has left, or is still to come.")
        if self._marks[entry] == GIVEN_UP:
            raise MarketError(f"he has given up {quoted(woman)}.")
        if self._marks[entry] == IN_TOUCH:
            raise MarketError(f"he has asked {quoted(woman)} already, or been rejected in advance.")
        return entry


def refuse_to_change_her_list() -> NoReturn:
    raise MarketError(f"A woman's preferences cannot be changed. {TO_CHANGE_HER_LIST}")


@on_change(refuse_to_change_her_list)
class Ranking(Sequence[Name]):
    """A woman's list of names, best first, with ranks found in constant time."""

    def __init__(self, row: Array, men: People) -> None:
        self._row = row
        self._men = men
        self.positions = men.positions

    def __len__(self) -> int:
        return len(self._row)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return self._men.named(self._row[place])
        return self._men.names[self._row[place]]

    def __iter__(self) -> Iterator[Name]:
        return iter(self._men.named(self._row))

    def __contains__(self, man: Any) -> bool:
        position = self.positions.get(man)
        return position is not None and self.ranks[position] > 0

    def rank(self, man: Name) -> int:
        """Return his place from 1, or 0 if he is not listed."""
        return self.ranks[self.positions[man]]

    @cached_property
    def ranks(self) -> Any:
        """Each man's `rank`, by his position."""
        n_men = len(self._men.names)
        length = len(self._row)
        # A dictionary takes about 32 times an array's bytes an entry; use whichever is smaller.
        if n_men > 32 * length:
            listed = {man: rank for rank, man in enumerate(self._row.tolist(), start=1)}
            return defaultdict(int, listed)
        ranks = np.zeros(n_men, index_type(n_men))
        ranks[self._row] = np.arange(1, length + 1)
        return array(ranks.dtype.char, ranks.tobytes())  # quicker to index than NumPy's


def rankings(women: Side, men: People) -> list[Ranking]:
    """Return each woman's list. Those who share an order share its table of ranks too."""
    if isinstance(women, SharedSide):
        return [Ranking(women.order, men)] * len(women)
    return [Ranking(women.row(woman), men) for woman in range(len(women))]


# Cutoffs for a woman whose `rank` is her own. The post finds the men below a cutoff on the market's
# list, but hers must be found one by one.


def own_cutoff(woman: Woman) -> int:
    """Return how many of her candidates still have a chance."""
    if len(woman.held) < woman.capacity:
        return len(_candidates(woman))
    if not woman.held:
        return 0
    worst_rank = max(map(woman.rank, woman.held))
    return sum(woman.rank(man) <= worst_rank for man in _candidates(woman))


def men_below(woman: Woman, keep: int) -> list[Name]:
    """Return all the men outside her best `keep`."""
    keep = check_whole(keep, "A cutoff")
    best_first = sorted(_candidates(woman), key=woman.rank) if keep > 0 else []
    spared = set(best_first[:keep])
    return [man.name for man in woman.model.proposers if man.name not in spared]


def _candidates(woman: Woman) -> list[Name]:
    """Return the men on her list, and any others whom she accepts."""
    listed = list(woman.preferences)
    on_her_list = set(listed)
    others = [man.name for man in woman.model.proposers if man.name not in on_her_list]
    return listed + [man for man in others if woman.accepts(man)]
