"""Any mix of the built-in policies, a round at a time.

In each round the men propose, the women answer, some women reject others in advance ("tell" them),
and the men hear their rejections. Those who are told are only counted: a woman keeps the rank from
which she has told everybody, and a man skips her if he is that low.
"""

from typing import NamedTuple

import numpy as np

from market.compiling import compiled, inlined, unsigned
from market.problem.side import Array
from market.simulation.kernel.ranks import Lists
from market.simulation.kernel.seats import NOBODY, Seats, cutoff, hold

# A proposal or a direct rejection. The rank is hers of him.
_MESSAGE = np.dtype([("man", np.int32), ("woman", np.int32), ("rank", np.int32)], align=True)
_NEVER = 0  # in place of a round

# The columns of `sent_by`.
_DIRECT = 0
_PREEMPTIVE = 1
_ANNOUNCEMENTS = 2


class Rules(NamedTuple):
    """The policies as numbers, with an item for each woman.

    If she pre-empts at all, she spares her top `max(floor, scale * cutoff + gap)`.
    """

    offsets: Array  # where her list starts, when all the women's are end to end
    lengths: Array  # how long it is
    preempts: Array  # False under DA, and for any other share of 0
    floors: Array  # how many she always spares, under Partial or Standing; otherwise 0
    scales: Array  # Margin's scale; otherwise 1
    gaps: Array  # Margin's gap, as a number of men; otherwise 0


class _Men(NamedTuple):
    """How far the men have got."""

    next_entry: Array  # for each man, the first entry of his list that he has not passed
    free_places: Array  # for each man, how many proposals he may make in the coming round
    active: Array  # its first `n_active` items are the men with a free place


class _Women(NamedTuple):
    """Whom the women have told. One who may have more to tell in this round is "under review"."""

    told_from: Array  # for each woman, the rank from which everybody has been rejected
    told_listers_from: Array  # for each woman, where those ranks start in `Lists.listers`
    newly_told: Array  # for each woman under review, how many she tells in this round
    last_review: Array  # for each woman, the last round in which she was under review
    under_review: Array  # its first `n_reviews` items are the women under review
    # A bit for each entry of the women's lists: whether she has rejected that man directly. Only
    # a margin spares such men and reaches them later, so with no margins this is empty. Bytes
    # would take eight times the memory.
    refused: Array


@compiled
def play(
    lists: Lists, places: Array, seats: Seats, rules: Rules, deadline: int, sent_by: Array
) -> tuple[int, int, int, int, int, bool]:
    """Play to the end, or to the deadline.

    Return the rounds, idle rounds, proposals, pre-emptive rejections and announcements, and whether
    the run finished.

    `places` has how many partners each man seeks. The pairs are left in `seats`. If `sent_by` has a
    row for each woman, it gets her rejections of each kind and her announcements.
    """
    n_men = len(places)
    n_women = len(rules.lengths)
    has_margins = rules.gaps.any() or (rules.scales > 1).any()
    refused_bytes = rules.offsets[-1] // 8 + 1 if has_margins else 0
    men = _Men(
        next_entry=lists.offsets[:-1].copy(),
        free_places=places.copy(),
        active=np.arange(n_men),
    )
    women = _Women(
        told_from=(rules.lengths + 1).astype(np.int32),  # past even the men she does not list
        told_listers_from=lists.lister_offsets[1:].copy(),
        newly_told=np.zeros(n_women, np.int64),
        last_review=np.full(n_women, _NEVER, np.int64),
        under_review=np.zeros(n_women, np.int64),
        refused=np.zeros(refused_bytes, np.uint8),
    )
    # Each round fills these from the start, with at most one message for each place.
    proposals = np.empty(places.sum(), _MESSAGE)
    rejections = np.empty(places.sum(), _MESSAGE)

    now = 0
    idle_rounds = 0
    total_proposals = 0
    preemptive_rejections = 0
    announcements = 0

    n_proposals = _propose(lists, men, n_men, women.told_from, proposals)
    while n_proposals > 0 and now < deadline:
        now += 1
        total_proposals += n_proposals

        n_rejections, n_reviews, anyone_held = _answer(
            seats, rules.preempts, women, proposals, n_proposals, rejections, now
        )
        if not anyone_held:
            idle_rounds += 1

        if n_reviews > 0:
            men_told, women_telling = _preempt(
                lists, seats, rules, women, n_reviews, rejections, n_rejections
            )
            preemptive_rejections += men_told
            announcements += women_telling

        if len(sent_by) > 0:
            _tally(women, n_reviews, rejections, n_rejections, sent_by)
        if has_margins:
            _note_refused(rules, women.refused, rejections, n_rejections)

        n_active = _hear(men, rejections, n_rejections)
        n_proposals = _propose(lists, men, n_active, women.told_from, proposals)

    finished = n_proposals == 0
    return now, idle_rounds, total_proposals, preemptive_rejections, announcements, finished


@inlined
def _propose(lists: Lists, men: _Men, n_active: int, told_from: Array, proposals: Array) -> int:
    """Write a proposal for each free place, skipping women who have told him. Return how many."""
    n_proposals = 0
    for i in range(n_active):
        man = unsigned(men.active[i])
        free_places = men.free_places[man]
        entry = men.next_entry[man]
        end = lists.offsets[man + 1]
        while free_places > 0 and entry < end:
            woman = lists.women[unsigned(entry)]
            rank = lists.ranks[unsigned(entry)]
            entry += 1
            if rank < told_from[unsigned(woman)]:
                proposal = proposals[unsigned(n_proposals)]
                proposal.man = man
                proposal.woman = woman
                proposal.rank = rank
                n_proposals += 1
                free_places -= 1
        men.next_entry[man] = entry
        men.free_places[man] = 0  # for a place that is still free, he has nobody left to ask
    return n_proposals


@inlined
def _answer(
    seats: Seats,
    preempts: Array,
    women: _Women,
    proposals: Array,
    n_proposals: int,
    rejections: Array,
    now: int,
) -> tuple[int, int, bool]:
    """Hold or reject each proposer, and put under review the women who may have more to tell.

    Return the numbers of rejections and of those women, and whether anybody was held.
    """
    n_rejections = 0
    n_reviews = 0
    anyone_held = False
    for i in range(n_proposals):
        man = proposals[i].man
        woman = unsigned(proposals[i].woman)
        rank = proposals[i].rank

        is_held = rank < seats.bars[woman]
        if is_held:
            anyone_held = True
            rejected, rejected_rank = hold(seats, woman, man, rank, now)
        else:
            rejected = man
            rejected_rank = rank
        if rejected != NOBODY:
            rejection = rejections[unsigned(n_rejections)]
            rejection.man = rejected
            rejection.woman = woman
            rejection.rank = rejected_rank
            n_rejections += 1

        # Only a hold moves her cutoff, but when first asked she tells the men she does not list.
        may_have_news = is_held or women.last_review[woman] == _NEVER
        if may_have_news and preempts[woman] and women.last_review[woman] != now:
            women.last_review[woman] = now
            women.under_review[n_reviews] = woman
            n_reviews += 1
    return n_rejections, n_reviews, anyone_held


@inlined
def _preempt(
    lists: Lists,
    seats: Seats,
    rules: Rules,
    women: _Women,
    n_reviews: int,
    rejections: Array,
    n_rejections: int,
) -> tuple[int, int]:
    """Have each woman under review tell the men whom she stops sparing.

    Return how many men are told, and how many women tell anybody.
    """
    all_lists_complete = len(lists.lister_offsets) == 0
    for i in range(n_reviews):
        woman = women.under_review[i]
        with_margin = rules.scales[woman] * cutoff(seats, woman) + rules.gaps[woman]
        rounded = int(np.rint(min(with_margin, rules.lengths[woman])))
        spared = max(rounded, rules.floors[woman])
        if all_lists_complete:
            women.newly_told[woman] = _count_newly_told(rules, women, woman, spared)
        else:
            women.newly_told[woman] = _count_newly_told_listers(lists, rules, women, woman, spared)
        women.told_from[woman] = spared

    # A man whom she has just rejected directly is not told as well.
    for i in range(n_rejections):
        woman = unsigned(rejections[i].woman)
        if rejections[i].rank >= women.told_from[woman]:
            women.newly_told[woman] -= 1

    men_told = 0
    women_telling = 0
    for i in range(n_reviews):
        told = women.newly_told[women.under_review[i]]
        men_told += told
        if told > 0:
            women_telling += 1
    return men_told, women_telling


@inlined
def _count_newly_told(rules: Rules, women: _Women, woman: int, spared: int) -> int:
    """Count the men below her top `spared`, less any rejected in an earlier round."""
    end = min(women.told_from[woman], rules.lengths[woman])
    told = end - spared
    if len(women.refused) > 0:
        her_start = rules.offsets[woman]
        for rank in range(spared, end):
            if _is_set(women.refused, her_start + rank):
                told -= 1
    return told


@inlined
def _count_newly_told_listers(
    lists: Lists, rules: Rules, women: _Women, woman: int, spared: int
) -> int:
    """Count likewise among only the men who list her, moving `told_listers_from` past them."""
    her_start = rules.offsets[woman]
    her_length = rules.lengths[woman]
    first_lister = lists.lister_offsets[woman]
    lister = women.told_listers_from[woman]
    told = 0
    while lister > first_lister and lists.listers[lister - 1] >= spared:
        lister -= 1
        told += 1
        rank = lists.listers[lister]
        is_recorded = len(women.refused) > 0 and rank < her_length
        if is_recorded and _is_set(women.refused, her_start + rank):
            told -= 1
    women.told_listers_from[woman] = lister
    return told


@inlined
def _hear(men: _Men, rejections: Array, n_rejections: int) -> int:
    """Free the rejected men's places, and make them the active men. Return how many they are."""
    n_active = 0
    for i in range(n_rejections):
        man = unsigned(rejections[i].man)
        if men.free_places[man] == 0:
            men.active[n_active] = man
            n_active += 1
        men.free_places[man] += 1
    return n_active


@inlined
def _tally(
    women: _Women, n_reviews: int, rejections: Array, n_rejections: int, sent_by: Array
) -> None:
    """Add this round's messages to each woman's row of `sent_by`."""
    for i in range(n_rejections):
        sent_by[rejections[i].woman, _DIRECT] += 1
    for i in range(n_reviews):
        woman = women.under_review[i]
        sent_by[woman, _PREEMPTIVE] += women.newly_told[woman]
        if women.newly_told[woman] > 0:
            sent_by[woman, _ANNOUNCEMENTS] += 1


@inlined
def _note_refused(rules: Rules, refused: Array, rejections: Array, n_rejections: int) -> None:
    """Set the bit of each man just rejected, if he is on her list."""
    for i in range(n_rejections):
        woman = unsigned(rejections[i].woman)
        rank = rejections[i].rank
        if rank < rules.lengths[woman]:
            index = rules.offsets[woman] + rank
            refused[index // 8] |= 1 << (index % 8)


@inlined
def _is_set(bits: Array, index: int) -> bool:
    """Read one bit of an array that packs eight into a byte."""
    byte = bits[unsigned(index // 8)]
    return byte & (1 << (index % 8)) != 0
