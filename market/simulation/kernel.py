"""The rules of a round as compiled loops. The agents define the model; this only matches them.

Ranks here count from 0, and a woman gives an unacceptable man the rank `len(her list)`.
"""

import numpy as np
from numba import njit

from market.problem.side import Array

Lists = tuple[Array, Array, Array]  # a side's offsets, entries and capacities
NEVER = -1  # in `spared`: she pre-empts nobody


@njit(cache=True, nogil=True)
def fill_table(women: Lists, ranks: Array) -> None:
    """For complete lists: set `ranks[woman * men + man]` to her rank of him."""
    offsets, entries, _ = women
    for woman in range(len(offsets) - 1):
        row = entries[offsets[woman] : offsets[woman + 1]]
        table = ranks[offsets[woman] : offsets[woman + 1]]
        for rank in range(len(row)):
            table[np.uint32(row[rank])] = rank


@njit(cache=True, nogil=True)
def fill_entries(men: Lists, women: Lists, ranks: Array) -> Array:
    """For any lists: set `ranks[e]` to the rank given to the man by the woman in his entry e.

    Returns, at `offsets[woman] + woman + rank`, how many men of that rank list her.
    """
    his_offsets, his_entries, _ = men
    offsets, entries, _ = women
    n_men, n_women = len(his_offsets) - 1, len(offsets) - 1
    starts = np.zeros(n_women + 1, np.int64)
    for woman in his_entries:
        starts[woman + 1] += 1
    starts = np.cumsum(starts)

    suitors = np.empty(len(his_entries), np.int32)  # grouped by woman; then their ranks
    cursor = starts.copy()
    for man in range(n_men):
        for woman in his_entries[his_offsets[man] : his_offsets[man + 1]]:
            suitors[cursor[woman]] = man
            cursor[woman] += 1

    listers = np.zeros(len(entries) + n_women, np.int32)
    rank_of = np.full(n_men, -1, np.int32)
    for woman in range(n_women):
        row = entries[offsets[woman] : offsets[woman + 1]]
        for rank in range(len(row)):
            rank_of[row[rank]] = rank
        for i in range(starts[woman], starts[woman + 1]):
            rank = rank_of[suitors[i]]
            suitors[i] = rank if rank >= 0 else len(row)
            listers[offsets[woman] + woman + suitors[i]] += 1
        for man in row:
            rank_of[man] = -1

    for entry, woman in enumerate(his_entries):
        ranks[entry] = suitors[starts[woman]]
        starts[woman] += 1
    return listers


@njit(cache=True, nogil=True)
def play(
    men: Lists,
    women: Lists,
    spared: Array,
    ranks: Array,
    listers: Array,
    complete: bool,
    deadline: int,
) -> tuple[tuple[int, int, int, int, int, int], Array, bool]:
    """Return the six counts, a (man, woman, round met) row a pair, and whether it finished."""
    his_offsets, his_entries, his_capacities = men
    offsets, entries, capacities = women
    n_men, n_women = len(his_capacities), len(capacities)
    lengths = np.diff(offsets)

    following = his_offsets[:-1].copy()  # each man's next entry
    free = np.minimum(his_capacities, np.diff(his_offsets))
    seats = np.zeros(n_women + 1, np.int64)
    seats[1:] = np.cumsum(np.minimum(capacities, lengths))
    heaps = np.empty(seats[-1], np.int64)  # rank << 32 | round met; each woman's worst on top
    holding = np.zeros(n_women, np.int64)
    bar = np.where(capacities > 0, lengths, 0)  # she would now hold any rank below this
    told = lengths + 1  # ranks from here on have been rejected, one way or the other
    courted_in = np.zeros(n_women, np.int64)
    courted = np.empty(n_women, np.int64)
    new_told = np.zeros(n_women, np.int64)
    to_tell = np.zeros(n_women, np.int64)
    rejections = np.empty((free.sum(), 3), np.int32)  # this round's man, woman and rank
    active, n_active = np.arange(n_men), n_men if len(his_entries) else 0
    next_women, next_ranks = np.empty(n_men, np.int64), np.empty(n_men, np.int64)
    rounds = idle = proposals = direct = preemptive = announcements = 0

    while rounds < deadline:
        now, n_courted, n_rejections, made, anyone_held = rounds + 1, 0, 0, 0, False
        bounced = 0
        # Each man's next entry misses the cache. In loops this tight, the misses overlap.
        for i in range(n_active):
            next_women[i] = his_entries[min(following[active[i]], len(his_entries) - 1)]
        for i in range(n_active):
            man = active[i]
            place = next_women[i] * n_men + man if complete else following[man]
            next_ranks[i] = ranks[min(place, len(ranks) - 1)]
        for i in range(n_active):
            man, woman, rank = active[i], next_women[i], next_ranks[i]
            entry, end, places = following[man], his_offsets[man + 1], free[man]
            if places == 1 and entry < end and rank >= bar[woman] and spared[woman] == NEVER:
                # Most of DA's proposals come straight back, and change nothing but his place.
                following[man], active[bounced] = entry + 1, man
                bounced += 1
                continue
            while places and entry < end:
                if entry != following[man]:
                    woman = his_entries[entry]
                    rank = ranks[woman * n_men + man if complete else entry]
                entry += 1
                if rank >= told[woman]:
                    continue
                places -= 1
                made += 1
                if spared[woman] != NEVER and courted_in[woman] != now:
                    courted_in[woman], courted[n_courted] = now, woman
                    n_courted += 1
                loser = man
                if rank < bar[woman]:
                    anyone_held = True
                    heap = heaps[seats[woman] : seats[woman + 1]]
                    rank = _hold(heap, holding[woman], rank << 32 | now)
                    holding[woman] += rank < 0
                    if holding[woman] == capacities[woman]:
                        bar[woman] = heap[0] >> 32
                    if rank < 0:
                        continue
                    loser = entries[offsets[woman] + rank]
                rejections[n_rejections, 0] = loser
                rejections[n_rejections, 1] = woman
                rejections[n_rejections, 2] = rank
                n_rejections += 1
            following[man], free[man] = entry, 0  # a place still free has nobody left to ask
        if not made + bounced:
            break
        rounds, proposals, direct = now, proposals + made + bounced, direct + n_rejections + bounced
        idle += not anyone_held

        # She tells those between her old cutoff and her new one, less those just rejected directly.
        for woman in courted[:n_courted]:
            keep = bar[woman] + (0 < holding[woman] == capacities[woman])
            new_told[woman] = keep = max(keep, spared[woman])
            if complete:
                to_tell[woman] = min(told[woman], n_men) - keep
            else:
                first = offsets[woman] + woman
                to_tell[woman] = listers[first + keep : first + told[woman]].sum()
        n_active = bounced
        for i in range(n_rejections):
            man, woman = rejections[i, 0], rejections[i, 1]
            if n_courted and rejections[i, 2] >= new_told[woman]:
                to_tell[woman] -= 1
            if free[man] == 0:
                active[n_active] = man
                n_active += 1
            free[man] += 1
        for woman in courted[:n_courted]:
            told[woman] = new_told[woman]
            preemptive += to_tell[woman]
            announcements += to_tell[woman] > 0

    counts = rounds, idle, proposals, direct, preemptive, announcements
    finished = True
    for man in active[:n_active]:
        for entry in range(following[man], his_offsets[man + 1] if free[man] else 0):
            woman = his_entries[entry]
            if ranks[woman * n_men + man if complete else entry] < told[woman]:
                finished = False
                break
    return counts, _final_pairs(women, heaps, seats, holding), finished


@njit(cache=True, nogil=True)
def _hold(heap: Array, size: int, item: int) -> int:
    """Add an item to a max-heap. Return the rank that it displaces, or -1 if there was room."""
    if size < len(heap):
        place = size
        while place and heap[(place - 1) // 2] < item:
            heap[place] = heap[(place - 1) // 2]
            place = (place - 1) // 2
        heap[place] = item
        return -1
    displaced, place = heap[0] >> 32, 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and heap[child + 1] > heap[child]
        if heap[child] < item:
            break
        heap[place], place = heap[child], child
    heap[place] = item
    return int(displaced)


@njit(cache=True, nogil=True)
def _final_pairs(women: Lists, heaps: Array, seats: Array, holding: Array) -> Array:
    offsets, entries, _ = women
    pairs, row = np.empty((holding.sum(), 3), np.int64), 0
    for woman in range(len(holding)):
        for item in heaps[seats[woman] : seats[woman] + holding[woman]]:
            pairs[row, 0] = entries[offsets[woman] + (item >> 32)]
            pairs[row, 1] = woman
            pairs[row, 2] = item & 0xFFFFFFFF
            row += 1
    return pairs
