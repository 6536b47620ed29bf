"""DA for men with one place, without making the proposals that are sure to fail.

A woman only grows choosier. So a free man looks down his list for the first woman who would hold
him today. He would ask one woman a round, so he is booked in a diary for the round in which he
reaches her. The proposals that he leaps over are only counted.
"""

from typing import NamedTuple

import numpy as np

from market.compiling import compiled, inlined, unsigned
from market.problem.side import Array
from market.simulation.kernel.ranks import Lists
from market.simulation.kernel.seats import NOBODY, Seats, hold

_HELD = 0  # in place of a round, for a man who has no need to ask


class _Diary(NamedTuple):
    """Who proposes when. A round has a page, which is a chain of the men booked for it.

    A page is emptied when its round comes, and then serves a later one.
    """

    next_entry: Array  # for each man, the entry of his list that he is booked for, or its end
    due_round: Array  # for each man, the round in which he gets there, or _HELD
    first_on_page: Array  # for each page, the first man in its chain, or NOBODY
    next_on_page: Array  # for each man, the one after him in his chain, or NOBODY


@compiled
def leap(lists: Lists, places: Array, seats: Seats, deadline: int) -> tuple[int, int, int, bool]:
    """Play DA. Return the rounds, idle rounds and proposals, and whether it finished.

    `places` has 1 for each man, or 0 if he stays out. The pairs are left in `seats`.
    """
    n_men = len(places)
    n_pages = _pages_needed(lists.offsets)
    diary = _Diary(
        next_entry=lists.offsets[:-1].copy(),
        due_round=np.full(n_men, _HELD, np.int64),
        first_on_page=np.full(n_pages, NOBODY, np.int32),
        next_on_page=np.empty(n_men, np.int32),
    )
    now = 0
    busy_rounds = 0
    n_booked = 0
    for man in range(n_men):
        if places[man] > 0 and _book(lists, seats.bars, diary, man, now + 1):
            n_booked += 1

    while n_booked > 0 and now < deadline:
        now += 1
        anyone_held = False
        page = _page_of(diary.first_on_page, now)
        man = diary.first_on_page[page]
        diary.first_on_page[page] = NOBODY
        while man != NOBODY:
            next_man = diary.next_on_page[man]  # booking him again would overwrite this
            n_booked -= 1
            rejected = _propose(lists, seats, diary, man, now)
            if rejected != man:
                anyone_held = True
            if rejected != NOBODY and _book(lists, seats.bars, diary, rejected, now + 1):
                n_booked += 1
            man = next_man
        if anyone_held:
            busy_rounds += 1

    # A man whom nobody would hold is on no page, but he goes on asking until his list ends.
    last_round = now
    for due_round in diary.due_round:
        last_round = max(last_round, due_round - 1)
    rounds = min(last_round, deadline)
    proposals = _count_proposals(lists.offsets, diary, deadline)
    finished = n_booked == 0 and last_round <= deadline
    return rounds, rounds - busy_rounds, proposals, finished


@inlined
def _book(lists: Lists, bars: Array, diary: _Diary, man: int, first_round: int) -> bool:
    """Book a man who is free to ask from `first_round`. Return False if nobody would hold him."""
    start = diary.next_entry[man]
    end = lists.offsets[man + 1]
    entry = start
    while entry < end:
        woman = lists.women[unsigned(entry)]
        if lists.ranks[unsigned(entry)] < bars[unsigned(woman)]:
            break
        entry += 1
    leapt_over = entry - start
    due_round = first_round + leapt_over
    diary.next_entry[man] = entry
    diary.due_round[man] = due_round
    if entry == end:
        return False

    page = _page_of(diary.first_on_page, due_round)
    diary.next_on_page[man] = diary.first_on_page[page]
    diary.first_on_page[page] = man
    return True


@inlined
def _propose(lists: Lists, seats: Seats, diary: _Diary, man: int, now: int) -> int:
    """Make a booked proposal. Return whom she rejects: him, a man she held, or NOBODY."""
    entry = diary.next_entry[man]
    diary.next_entry[man] = entry + 1
    woman = lists.women[entry]
    rank = lists.ranks[entry]
    if rank >= seats.bars[woman]:  # she has done better since he was booked
        return man
    diary.due_round[man] = _HELD
    displaced, _ = hold(seats, woman, man, rank, now)
    return displaced


@inlined
def _count_proposals(offsets: Array, diary: _Diary, deadline: int) -> int:
    """Count the entries that the men have passed, less those leapt over after the deadline."""
    proposals = 0
    for man in range(len(diary.next_entry)):
        passed = diary.next_entry[man] - offsets[man]
        too_late = max(diary.due_round[man] - 1 - deadline, 0)
        proposals += passed - too_late
    return proposals


@inlined
def _pages_needed(offsets: Array) -> int:
    """Return a power of two beyond the longest leap, so that the pages can be used in a cycle."""
    longest_list = 0
    for man in range(len(offsets) - 1):
        longest_list = max(longest_list, offsets[man + 1] - offsets[man])
    pages = 2
    while pages < longest_list + 2:
        pages *= 2
    return pages


@inlined
def _page_of(pages: Array, round_number: int) -> int:
    """Return `round_number % len(pages)`, for a number of pages that is a power of two."""
    return round_number & (len(pages) - 1)  # with %, DA takes up to a third longer
