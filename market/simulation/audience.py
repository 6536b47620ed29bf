"""Who gets a pre-emptive rejection: men who list her, have not asked, and have not been told."""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array

from market.problem.side import Array, Side
from market.simulation.lists import IN_TOUCH

_BLOCK = 64  # rows to turn on their side at a time, so that they stay in the cache
_NO_ENTRY = -1  # indexes the spare last mark, which is always IN_TOUCH


class Audiences:
    """Turns a woman's announcement into its recipients and their entries for her."""

    def __init__(self, men: Side, women: Side, marks: bytearray) -> None:
        self._men = men
        self._women = women
        self._marks = marks
        self._scratch = np.full(len(men), _NO_ENTRY, np.int32)
        self._open: dict[int, tuple[Array, Array]] = {}

    def below(self, woman: int, keep: int) -> tuple[Array, Array]:
        """Return those to tell outside the best `keep` of her list."""
        men, entries = self._candidates(woman)
        self._open[woman] = men[:keep], entries[:keep]  # so nobody is looked at twice
        return self._unaware(men[keep:], entries[keep:])

    def among(self, woman: int, named: list[int]) -> tuple[Array, Array]:
        """Return those to tell among the named men."""
        men, entries = self._candidates(woman)
        chosen = np.isin(men, named)
        return self._unaware(men[chosen], entries[chosen])

    def _unaware(self, men: Array, entries: Array) -> tuple[Array, Array]:
        unaware = np.frombuffer(self._marks, np.uint8).take(entries) != IN_TOUCH
        return men[unaware], entries[unaware]

    def _candidates(self, woman: int) -> tuple[Array, Array]:
        """Return her list followed by the others who list her, and each man's entry for her."""
        if woman not in self._open:
            complete = self._men.complete and self._women.complete
            self._open[woman] = self._everybody(woman) if complete else self._listers(woman)
        return self._open[woman]

    def _everybody(self, woman: int) -> tuple[Array, Array]:
        row = self._women.row(woman)
        return row, row.astype(np.int32) * len(self._women) + self._places[woman].take(row)

    def _listers(self, woman: int) -> tuple[Array, Array]:
        column = slice(*self._by_woman.indptr[woman : woman + 2])
        listers, row = self._by_woman.indices[column], self._women.row(woman)
        self._scratch[listers] = self._by_woman.data[column]
        listed_entries = self._scratch[row]
        self._scratch[row] = _NO_ENTRY
        unlisted = listers[self._scratch[listers] != _NO_ENTRY]
        entries = np.concatenate((listed_entries, self._scratch[unlisted]))
        self._scratch[unlisted] = _NO_ENTRY
        return np.concatenate((row, unlisted.astype(row.dtype))), entries

    @cached_property
    def _places(self) -> Array:
        """For complete lists: at [woman, man], her place on his list."""
        lists = self._men.entries.reshape(len(self._men), len(self._women))
        places, order = np.empty(lists.shape[::-1], lists.dtype), np.arange(lists.shape[1])
        for start in range(0, len(lists), _BLOCK):
            rows = lists[start : start + _BLOCK]
            block = np.empty_like(rows)
            np.put_along_axis(block, rows, order.astype(rows.dtype), axis=1)
            places[:, start : start + _BLOCK] = block.T
        return places

    @cached_property
    def _by_woman(self) -> csc_array:
        men = self._men
        numbers = np.arange(len(men.entries), dtype=np.int32)
        table = (numbers, men.entries.astype(np.int32), men.offsets.astype(np.int32))
        return csr_array(table, shape=(len(men), len(self._women))).tocsc()
