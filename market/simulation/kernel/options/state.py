"""All that a run remembers, and the steps that proposals and recalls have in common."""

from typing import NamedTuple

import numpy as np

from market.compiling import inlined
from market.problem.side import Array
from market.simulation.kernel.lockstep import Rules
from market.simulation.kernel.options.couples import Couples
from market.simulation.kernel.options.queues import END, Queues, add, first_from, remove
from market.simulation.records.counts import ALL_COUNTS

# A couple's marks, which are bits. A recall clears them all, and so does a refusal.
ASKED = 1  # he has asked her, or has her recall
HEARD = 2  # that has reached her
REJECTED = 4  # by her, in any way
WARNED = 8  # she has rejected him in advance
MISSED = 16  # she came after he did
ABSENT = 32  # one of the two has left, or is still to come

# How a couple's deal stands. All but the first and the last tie up one of his places.
NO_DEAL = 0
UNANSWERED = 1  # his proposal is in the post, or in her queue
HELD = 2
TO_REJECT = 3  # she is about to post her rejection
REJECTION_POSTED = 4
LAPSED = 5  # while held or unanswered

_COUNTERS = (
    *ALL_COUNTS,
    "rounds_waited",
    "open_letters",  # proposals with no answer, and direct rejections in the post
    "last_hold",  # the latest round with a new one
    "last_news",  # no announcement is due after this round
    "last_news_is_exact",  # 0 once a leaver may have taken that announcement along
    "moves_made",  # how many rows of the timetable
    "work",  # roughly how many steps have been taken
    "is_over",
    "finished",
)
TALLY = np.dtype([(name, np.int64) for name in _COUNTERS], align=True)


class Options(NamedTuple):
    """The run options as numbers. In place of None, they have NO_LIMIT."""

    deadline: int
    pace: float
    attention: int
    delay: int
    publish: int
    recall: bool
    turns: bool


NO_LIMIT = 2**62


class Men(NamedTuple):
    """Each array has an item for each man, but for the set."""

    places: Array
    places_taken: Array  # by holds, and by proposals whose rejection has not reached him
    next_entry: Array  # he has crossed off every entry of his list before this
    heeds: Array
    is_here: Array
    maybe_free: Array  # a set, with all who can propose and perhaps others


class Women(NamedTuple):
    """Each array has an item for each woman, but for the sets."""

    capacities: Array
    n_held: Array
    worst: Array  # of the couples in which she holds him
    told_from: Array  # she has nobody left to tell, from this couple on
    waiting_from: Array  # nobody is on her waiting list before this couple
    is_here: Array
    courted: Array  # a set, with all who have a proposal to answer and perhaps others
    maybe_vacant: Array  # likewise, for those who can recall


class Run(NamedTuple):
    """A run in progress."""

    couples: Couples
    rules: Rules
    options: Options
    timetable: Array  # a (round, Event, man, woman) row for each who comes or goes, in order
    men: Men
    women: Women
    # For each couple.
    marks: Array
    deals: Array
    due: Array  # the round in which its letter in the post is due or, if she holds him, they met
    news_due: Array  # the same for her rejection in advance
    # The post has a queue for each round, and uses them in a cycle.
    proposals: Queues
    rejections: Queues
    suitors: Queues  # a queue for each woman, and one to spare
    arrivals: Array  # room for one round's proposals
    delays: Array  # a row of times in the post for each kind of letter, drawn ahead
    delays_used: Array  # how many of each row
    tally: Array  # one record of TALLY


@inlined
def hold(run: Run, woman: int, couple: int, now: int) -> None:
    """Have a woman with a free place hold him."""
    women = run.women
    run.deals[couple] = HELD
    run.due[couple] = now
    if women.n_held[woman] == 0 or couple > women.worst[woman]:
        women.worst[woman] = couple
    women.n_held[woman] += 1


@inlined
def release(run: Run, woman: int, couple: int, new_deal: int) -> None:
    """Have her hold him no longer."""
    women = run.women
    run.deals[couple] = new_deal
    women.n_held[woman] -= 1
    if women.n_held[woman] > 0:
        worst = women.worst[woman]
        while run.deals[worst] != HELD:
            worst -= 1
        women.worst[woman] = worst


@inlined
def free_his_place(run: Run, couple: int) -> None:
    """Give him back the place that this couple's deal took."""
    man = run.couples.men[couple]
    run.men.places_taken[man] -= 1
    add(run.men.maybe_free, man)


@inlined
def best_option(run: Run, man: int, now: int) -> int:
    """Return the couple in which he would propose in this round, or END if he cannot."""
    men = run.men
    if men.places_taken[man] >= men.places[man]:
        return END
    end = run.couples.offsets[man + 1]
    for entry in range(men.next_entry[man], end):
        couple = run.couples.of_entry[entry]
        marks = run.marks[couple]
        if marks & (ASKED | MISSED | ABSENT):
            continue
        if marks & WARNED and men.heeds[man] and _has_heard(run, couple, now):
            continue
        men.next_entry[man] = entry
        return couple
    men.next_entry[man] = end
    return END


@inlined
def _has_heard(run: Run, couple: int, now: int) -> bool:
    return run.options.delay == 0 or run.news_due[couple] < now


@inlined
def next_free_man(run: Run, start: int, now: int) -> int:
    """Return the first man from `start` on who can propose in this round, or END."""
    man = first_from(run.men.maybe_free, start)
    while man != END and best_option(run, man, now) == END:
        remove(run.men.maybe_free, man)
        man = first_from(run.men.maybe_free, man + 1)
    return man


@inlined
def first_in_line(run: Run, woman: int) -> int:
    """Return the best couple on her waiting list or, if it is empty, her `unlisted_from`."""
    end = run.couples.unlisted_from[woman]
    couple = run.women.waiting_from[woman]
    while couple < end and run.marks[couple] & (REJECTED | ABSENT) != REJECTED:
        couple += 1
    run.women.waiting_from[woman] = couple
    return couple
