"""DA for men with one place, without making the proposals that are sure to fail.

A woman's bar only rises. So a free man looks down his list for the first woman who would hold him
today, and is booked for the round in which he would reach her. The proposals between are counted.
"""

from typing import Any, NamedTuple

import numpy as np

from market.compiling import compiled, inlined
from market.problem.side import Array
from market.simulation.kernel.ranks import Lists
from market.simulation.kernel.seats import NOBODY, Seats, hold


class _Diary(NamedTuple):
    entries: Array  # the entry that each man is booked for, or the end of his list
    rounds: Array  # the round in which he gets there; 0 while he is held
    first: Array  # for each round, a chain of the men booked for it. It wraps round
    links: Array


@compiled
def leap(lists: Lists, places: Array, seats: Seats, deadline: int) -> tuple[int, int, int, bool]:
    """Play DA. Return the rounds, idle rounds and proposals, and whether it finished."""
    n_men, span = len(places), 2
    for man in range(n_men):
        while span <= lists.offsets[man + 1] - lists.offsets[man] + 1:
            span *= 2
    first, links = np.full(span, NOBODY, np.int32), np.empty(n_men, np.int32)
    diary = _Diary(lists.offsets[:-1].copy(), np.zeros(n_men, np.int64), first, links)
    booked = now = busy = 0
    for man in range(n_men):
        if places[man]:
            booked += _book(lists, seats, diary, man, 1)

    while booked and now < deadline:
        now += 1
        man, first[now & span - 1], held = first[now & span - 1], NOBODY, False
        while man != NOBODY:
            entry, free, following = diary.entries[man], np.int64(man), links[man]
            diary.entries[man] = entry + 1
            if lists.ranks[entry] < seats.bars[lists.women[entry]]:
                diary.rounds[man], held = 0, True
                free, _ = hold(seats, lists.women[entry], man, lists.ranks[entry], now)
            booked += (free != NOBODY and _book(lists, seats, diary, free, now + 1)) - 1
            man = following
        busy += held

    last, proposals = now, 0
    for man in range(n_men):
        too_late = max(diary.rounds[man] - 1 - deadline, 0)
        proposals += diary.entries[man] - lists.offsets[man] - too_late
        last = max(last, diary.rounds[man] - 1)
    rounds = min(last, deadline)
    return rounds, rounds - busy, proposals, not booked and last <= deadline


@inlined
def _book(lists: Lists, seats: Seats, diary: _Diary, man: Any, now: int) -> Any:
    """Book a man who asks again from this round. Return whether anybody might still hold him."""
    start, end = np.uint64(diary.entries[man]), np.uint64(lists.offsets[man + 1])
    entry = start
    while entry < end and lists.ranks[entry] >= seats.bars[np.uint32(lists.women[entry])]:
        entry += np.uint64(1)
    diary.entries[man], diary.rounds[man] = entry, now + np.int64(entry - start)
    if entry < end:
        slot = diary.rounds[man] & len(diary.first) - 1
        diary.links[man], diary.first[slot] = diary.first[slot], man
    return entry < end
