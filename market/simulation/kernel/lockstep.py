"""Any mix of the built-in policies, a round at a time."""

from typing import Any, NamedTuple

import numpy as np

from market.compiling import compiled, inlined
from market.problem.side import Array
from market.simulation.kernel.ranks import Lists
from market.simulation.kernel.seats import NOBODY, Seats, cutoff, hold


class Rules(NamedTuple):
    """Each woman spares her top `max(floor, scale * cutoff + gap)`, if she pre-empts at all."""

    offsets: Array
    lengths: Array
    preempts: Array
    floors: Array
    scales: Array
    gaps: Array


class _Men(NamedTuple):
    following: Array  # each man's next entry
    free: Array  # his places to offer in this round
    active: Array  # those with any


class _Women(NamedTuple):
    told: Array  # ranks from here on have been rejected, one way or the other
    untold: Array  # where those ranks start among her listers
    to_tell: Array  # in this round
    stirred: Array  # those whose cutoff may have moved in this round
    stirred_in: Array
    # A bit for each rank that she has rejected directly. Only a shrinking margin passes over
    # such ranks later, so it is empty if there are no margins.
    refused: Array


@compiled
def play(
    lists: Lists, places: Array, seats: Seats, rules: Rules, deadline: int, sent_by: Array
) -> tuple[int, int, int, int, int, bool]:
    """Return the counts other than direct rejections, and whether the run finished.

    If `sent_by` has a row for each woman, it gets her rejections of each kind and announcements.
    """
    n_men, n_women = len(places), len(rules.lengths)
    men = _Men(lists.offsets[:-1].copy(), places.copy(), np.arange(n_men))
    told, untold = (rules.lengths + 1).astype(np.int32), lists.lister_offsets[1:].copy()
    zeros = np.zeros(n_women, np.int64)
    margins = rules.gaps.any() or (rules.scales > 1).any()
    refused = np.zeros((rules.offsets[-1] // 8 + 1) * margins, np.uint8)
    women = _Women(told, untold, zeros.copy(), zeros.copy(), zeros, refused)
    post = np.empty((places.sum(), 3), np.int32)  # rows of (man, woman, rank)
    n_active, rounds, idle, proposals, preemptive, announcements = n_men, 0, 0, 0, 0, 0

    while True:
        made = _propose(lists, men, told, n_active, post)
        if not made or rounds == deadline:
            return rounds, idle, proposals, preemptive, announcements, not made
        rounds, proposals = rounds + 1, proposals + made
        rejected, n_stirred, anyone_held = _answer(seats, rules, women, post, made, rounds)
        idle += not anyone_held
        if n_stirred:
            sent, senders = _preempt(lists, seats, rules, women, n_stirred, post, rejected)
            preemptive, announcements = preemptive + sent, announcements + senders
        if len(sent_by):
            _tally(women, n_stirred, post, rejected, sent_by)
        if margins:
            _note_refused(rules, women, post, rejected)
        n_active = _hear(men, post, rejected)


@inlined
def _propose(lists: Lists, men: _Men, told: Array, n_active: int, post: Array) -> int:
    """Post a proposal for each free place, skipping women who have told him. Return how many."""
    made = 0
    for i in range(n_active):
        man = np.uint64(men.active[i])
        entry, end = np.uint64(men.following[man]), np.uint64(lists.offsets[man + np.uint64(1)])
        places = men.free[man]
        while places and entry < end:
            woman, rank = np.uint32(lists.women[entry]), lists.ranks[entry]
            entry += np.uint64(1)
            if rank < told[woman]:
                post[made, 0], post[made, 1], post[made, 2] = man, woman, rank
                made, places = made + 1, places - 1
        men.following[man], men.free[man] = entry, 0  # a place still free has nobody left to ask
    return made


@inlined
def _answer(
    seats: Seats, rules: Rules, women: _Women, post: Array, made: int, now: int
) -> tuple[int, int, bool]:
    """Turn the proposals into rejections, in place. Return how many there are, how many women
    were stirred, and whether anybody was held."""
    rejected, n_stirred, anyone_held = 0, 0, False
    for i in range(made):
        man, woman, rank = np.int64(post[i, 0]), np.uint32(post[i, 1]), np.int64(post[i, 2])
        stirs = women.stirred_in[woman] == 0
        if rank < seats.bars[woman]:
            man, rank = hold(seats, woman, man, rank, now)
            anyone_held = stirs = True
        if stirs and women.stirred_in[woman] != now:
            women.stirred_in[woman], women.stirred[n_stirred] = now, woman
            n_stirred += rules.preempts[woman]
        if man != NOBODY:
            post[rejected, 0], post[rejected, 1], post[rejected, 2] = man, woman, rank
            rejected += 1
    return rejected, n_stirred, anyone_held


@inlined
def _preempt(
    lists: Lists, seats: Seats, rules: Rules, women: _Women, n: int, post: Array, rejected: int
) -> tuple[int, int]:
    """Tell those between her old cutoff and her new one, less any just rejected directly."""
    for i in range(n):
        woman = women.stirred[i]
        length = rules.lengths[woman]
        spared = min(rules.scales[woman] * cutoff(seats, woman) + rules.gaps[woman], length)
        keep = max(np.int64(np.rint(spared)), rules.floors[woman])
        women.to_tell[woman] = _newly_told(lists, rules, women, woman, keep)
        women.told[woman] = keep
    for i in range(rejected):
        women.to_tell[post[i, 1]] -= post[i, 2] >= women.told[post[i, 1]]
    sent = senders = 0
    for i in range(n):
        sent += women.to_tell[women.stirred[i]]
        senders += women.to_tell[women.stirred[i]] > 0
    return sent, senders


@inlined
def _newly_told(lists: Lists, rules: Rules, women: _Women, woman: int, keep: Any) -> int:
    """Count those who list her from rank `keep` on, less any rejected in an earlier round."""
    first, length, refused = rules.offsets[woman], rules.lengths[woman], 0
    if not len(lists.lister_offsets):
        end = min(women.told[woman], length)
        for rank in range(keep, end if len(women.refused) else 0):
            refused += _bit(women.refused, first + rank)
        return end - keep - refused
    end = start = women.untold[woman]
    while start > lists.lister_offsets[woman] and lists.listers[start - 1] >= keep:
        start -= 1
        if len(women.refused) and lists.listers[start] < length:
            refused += _bit(women.refused, first + lists.listers[start])
    women.untold[woman] = start
    return end - start - refused


@inlined
def _tally(women: _Women, n_stirred: int, post: Array, rejected: int, sent_by: Array) -> None:
    for i in range(rejected):
        sent_by[post[i, 1], 0] += 1
    for woman in women.stirred[:n_stirred]:
        sent_by[woman, 1] += women.to_tell[woman]
        sent_by[woman, 2] += women.to_tell[woman] > 0


@inlined
def _note_refused(rules: Rules, women: _Women, post: Array, rejected: int) -> None:
    for i in range(rejected):
        woman, rank = post[i, 1], post[i, 2]
        if rank < rules.lengths[woman]:
            bit = rules.offsets[woman] + rank
            women.refused[bit >> 3] |= 1 << (bit & 7)


@inlined
def _bit(bits: Array, index: int) -> int:
    return bits[np.uint64(index >> 3)] >> (index & 7) & 1


@inlined
def _hear(men: _Men, post: Array, rejected: int) -> int:
    """Free the rejected men's places. Return how many men that makes active."""
    n_active = 0
    for i in range(rejected):
        man = np.uint32(post[i, 0])
        if not men.free[man]:
            men.active[n_active] = man
            n_active += 1
        men.free[man] += 1
    return n_active
