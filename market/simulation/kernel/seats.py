"""Whom each woman holds: a heap with her worst on top."""

from typing import Any, NamedTuple

import numpy as np

from market.compiling import compiled, inlined
from market.problem.side import Array, Side, offsets_of

NOBODY = -1
_MAN = 2**32 - 1


class Seats(NamedTuple):
    """All the women's heaps, end to end."""

    starts: Array
    capacities: Array
    taken: Array
    bars: Array  # she would now hold any rank below this
    heaps: Array  # rows of (rank << 32 | man, round met)


def empty_seats(women: Side, most_suitors: Array) -> Seats:
    """Return the seats before the first round."""
    starts = offsets_of(np.minimum(women.capacities, most_suitors))
    bars = np.where(women.capacities > 0, women.lengths, 0).astype(np.int32)
    heaps = np.empty((starts[-1], 2), np.int64)
    return Seats(starts, women.capacities, np.zeros(len(women), np.int64), bars, heaps)


@inlined
def hold(seats: Seats, woman: Any, man: Any, rank: Any, now: int) -> tuple[Any, Any]:
    """Seat a man who is above her bar. Return whom that displaces, or NOBODY, and his rank."""
    heaps, top, size = seats.heaps, seats.starts[woman], seats.taken[woman]
    item, loser, place = np.int64(rank) << 32 | man, np.int64(NOBODY), size
    if size < seats.capacities[woman]:
        size = seats.taken[woman] = size + 1
        while place and heaps[top + (place - 1) // 2, 0] < item:
            parent = top + (place - 1) // 2
            heaps[top + place, 0], heaps[top + place, 1] = heaps[parent, 0], heaps[parent, 1]
            place = parent - top
    else:
        loser, place = heaps[top, 0], 0
        while 2 * place + 1 < size:
            child = top + 2 * place + 1
            child += child + 1 < top + size and heaps[child + 1, 0] > heaps[child, 0]
            if heaps[child, 0] < item:
                break
            heaps[top + place, 0], heaps[top + place, 1] = heaps[child, 0], heaps[child, 1]
            place = child - top
    heaps[top + place, 0], heaps[top + place, 1] = item, now
    if size == seats.capacities[woman]:
        seats.bars[woman] = heaps[top, 0] >> 32
    return (NOBODY if loser == NOBODY else loser & _MAN), loser >> 32


@inlined
def cutoff(seats: Seats, woman: int) -> int:
    """Return how many at the top of her list still have a chance."""
    return seats.bars[woman] + (0 < seats.taken[woman] == seats.capacities[woman])


@compiled
def pairs(seats: Seats) -> Array:
    """Return a (man, woman, round met) row for each hold."""
    rows, row = np.empty((seats.taken.sum(), 3), np.int64), 0
    for woman in range(len(seats.taken)):
        for seat in range(seats.starts[woman], seats.starts[woman] + seats.taken[woman]):
            rows[row, 0], rows[row, 1] = seats.heaps[seat, 0] & _MAN, woman
            rows[row, 2] = seats.heaps[seat, 1]
            row += 1
    return rows
