"""An agent's view of their own list, kept compact enough for thousands a side."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from market.problem.side import Array, Name, Side, index_type


class Roster:
    """One side's names and positions, in the forms that are quickest to look up."""

    def __init__(self, side: Side) -> None:
        self.side = side
        self.names = list(side)
        self.positions = {name: position for position, name in enumerate(self.names)}


class Checklist:
    """A man's list, on which women are crossed off as he asks them or they pre-empt him.

    His marks are a stretch of one array for all men, so a multicast is one array operation.
    """

    def __init__(
        self, entries: memoryview, crossed_off: bytearray, start: int, end: int, women: Roster
    ) -> None:
        self._entries = entries
        self._crossed_off = crossed_off
        self._next = start
        self._end = end
        self._names = women.names

    def any_left(self) -> bool:
        """Whether some woman is not crossed off."""
        found = self._crossed_off.find(0, self._next, self._end)
        self._next = self._end if found < 0 else found
        return found >= 0

    def take_best(self) -> Name:
        """Cross off and return the best woman left. Call `any_left` first."""
        self._crossed_off[self._next] = 1
        return self._names[self._entries[self._next]]


class Ranking(Sequence[Name]):
    """A woman's list of names, best first, with ranks found in constant time."""

    def __init__(self, row: Array, men: Roster) -> None:
        self._row = row
        self._men = men

    def __len__(self) -> int:
        return len(self._row)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return [self._men.names[man] for man in self._row[place].tolist()]
        return self._men.names[self._row[place]]

    def __iter__(self) -> Iterator[Name]:
        return iter(self[:])

    def rank(self, man: Name) -> int:
        """Return his place from 1, or 0 if he is not listed."""
        return self._ranks[self._men.positions[man]]

    @cached_property
    def _ranks(self) -> Any:
        men, length = len(self._men.names), len(self._row)
        # A dictionary takes about 32 times an array's bytes an entry; use whichever is smaller.
        if men > 32 * length:
            return defaultdict(int, zip(self._row.tolist(), range(1, length + 1), strict=True))
        ranks = np.zeros(men, index_type(men))
        ranks[self._row] = np.arange(1, length + 1)
        return ranks.data
