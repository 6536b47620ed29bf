"""The rounds, step for step as in `RoundModel`.

Random numbers are drawn in the agents' order: men by position, then women by position, each with
her suitors best first. An announcement is not carried: each man told has the round when he hears.
"""

from typing import Any, NamedTuple

import numpy as np

from market.compiling import compiled, inlined
from market.problem.side import Array
from market.simulation.kernel.options.changes import (
    call_waiting_lists,
    follow_the_timetable,
    news_is_on_the_way,
    next_to_recall,
)
from market.simulation.kernel.options.queues import (
    END,
    Queues,
    add,
    first_from,
    join,
    remove,
    take_first,
)
from market.simulation.kernel.options.state import (
    ABSENT,
    ASKED,
    HEARD,
    NO_DEAL,
    NO_LIMIT,
    REJECTED,
    REJECTION_POSTED,
    TO_REJECT,
    UNANSWERED,
    WARNED,
    Run,
    best_option,
    first_in_line,
    free_his_place,
    hold,
    next_free_man,
    release,
)


class _Delays(NamedTuple):
    """Times in the post for one kind of letter. Drawn singly, numba would allocate for each."""

    stream: Any  # a NumPy generator
    drawn: Array
    n_used: Array  # one number


@compiled
def play(
    run: Run,
    most_work: int,
    pace_stream: Any,
    queue_stream: Any,
    proposal_stream: Any,
    rejection_stream: Any,
    news_stream: Any,
) -> None:
    """Play until the run is over, or until so much work is done that Python should have a look."""
    # The streams come one by one, since numba is slow to be called with one inside a tuple.
    for_proposals = _Delays(proposal_stream, run.delays[0], run.delays_used[0:1])
    for_rejections = _Delays(rejection_stream, run.delays[1], run.delays_used[1:2])
    for_news = _Delays(news_stream, run.delays[2], run.delays_used[2:3])
    tally = run.tally[0]
    options = run.options
    tally.work = 0
    while not _is_over(run) and tally.work < most_work:
        tally.rounds += 1
        now = tally.rounds
        tally.work += 10 + len(run.men.maybe_free) + len(run.women.courted)

        follow_the_timetable(run, now)
        if _is_quiet(run, now):
            if next_to_recall(run, 0) == END:
                tally.rounds_waited += 1
            elif not news_is_on_the_way(run, now):
                call_waiting_lists(run, now)

        _propose(run, now, pace_stream, for_proposals)
        n_arrivals = _collect(run, run.proposals, now)
        if options.attention != NO_LIMIT and n_arrivals > 1:
            _shuffle(run.arrivals, n_arrivals, queue_stream)
        _queue_up(run, n_arrivals)

        _respond(run, now, for_rejections, for_news)
        if now % options.publish == 0:
            _publish(run, now, for_news)
        _hear_rejections(run, _collect(run, run.rejections, now))
        if tally.last_hold != now:
            tally.idle_rounds += 1


@inlined
def _is_over(run: Run) -> bool:
    tally = run.tally[0]
    all_have_moved = tally.moves_made == len(run.timetable)
    is_quiet = all_have_moved and _is_quiet(run, tally.rounds + 1)
    tally.finished = is_quiet and next_to_recall(run, 0) == END
    tally.is_over = tally.finished or tally.rounds == run.options.deadline
    return tally.is_over


@inlined
def _is_quiet(run: Run, now: int) -> bool:
    return run.tally[0].open_letters == 0 and next_free_man(run, 0, now) == END


# The men


@inlined
def _propose(run: Run, now: int, pace_stream: Any, delays: _Delays) -> None:
    options = run.options
    turn_is_taken = False
    man = next_free_man(run, 0, now)
    while man != END:
        run.tally[0].work += 1
        acts = options.pace == 1 or pace_stream.random() < options.pace
        couple = best_option(run, man, now) if acts else END
        while couple != END and not turn_is_taken:
            _ask(run, man, couple, now + _time_in_post(run, delays))
            turn_is_taken = options.turns
            couple = best_option(run, man, now)
        if turn_is_taken and options.pace == 1:  # otherwise the rest must still have their draws
            return
        man = next_free_man(run, man + 1, now)


@inlined
def _ask(run: Run, man: int, couple: int, due: int) -> None:
    run.marks[couple] |= ASKED
    run.deals[couple] = UNANSWERED
    run.men.places_taken[man] += 1
    run.tally[0].proposals += 1
    run.tally[0].open_letters += 1
    _post(run, run.proposals, couple, due)


@inlined
def _hear_rejections(run: Run, n_arrivals: int) -> None:
    for index in range(n_arrivals):
        couple = run.arrivals[index]
        run.deals[couple] = NO_DEAL
        free_his_place(run, couple)
    run.tally[0].open_letters -= n_arrivals


# The women


@inlined
def _queue_up(run: Run, n_arrivals: int) -> None:
    for index in range(n_arrivals):
        couple = run.arrivals[index]
        woman = run.couples.women[couple]
        run.marks[couple] |= HEARD
        join(run.suitors, woman, couple)
        add(run.women.courted, woman)


@inlined
def _respond(run: Run, now: int, for_rejections: _Delays, for_news: _Delays) -> None:
    courted = run.women.courted
    woman = first_from(courted, 0)
    while woman != END:
        n_answered = _answer(run, woman, now, for_rejections)
        if n_answered > 0 and run.options.publish == NO_LIMIT:
            _reject_in_advance(run, woman, now, for_news)
        if run.suitors.first[woman] == END:
            remove(courted, woman)
        woman = first_from(courted, woman + 1)


@inlined
def _answer(run: Run, woman: int, now: int, delays: _Delays) -> int:
    """Have her hold or reject the suitors at the front of her queue. Return how many they were."""
    women = run.women
    tally = run.tally[0]
    unlisted_from = run.couples.unlisted_from[woman]
    bar = first_in_line(run, woman) if run.options.recall else unlisted_from
    unlisted = len(women.capacities)  # the spare queue, which keeps them in the order they came
    best_rejected = unlisted_from
    worst_rejected = END

    n_answered = 0
    while n_answered < run.options.attention:
        couple = take_first(run.suitors, woman)
        if couple == END:
            break
        if run.marks[couple] & ABSENT:
            continue
        n_answered += 1
        tally.open_letters -= 1
        if couple >= unlisted_from:
            join(run.suitors, unlisted, couple)
            continue
        rejected = couple
        if couple < bar and not run.marks[couple] & REJECTED:
            rejected = _hold_if_better(run, woman, couple, now)
        if rejected != END:
            run.deals[rejected] = TO_REJECT
            best_rejected = min(best_rejected, rejected)
            worst_rejected = max(worst_rejected, rejected)

    women.waiting_from[woman] = min(women.waiting_from[woman], best_rejected)
    for couple in range(best_rejected, worst_rejected + 1):
        if run.deals[couple] == TO_REJECT:
            _reject(run, couple, now + _time_in_post(run, delays))
    while run.suitors.first[unlisted] != END:
        _reject(run, take_first(run.suitors, unlisted), now + _time_in_post(run, delays))
    tally.work += n_answered + max(worst_rejected - best_rejected, 0) // 16
    return n_answered


@inlined
def _hold_if_better(run: Run, woman: int, couple: int, now: int) -> int:
    """Return the couple that she rejects: this one, one in which she held him, or END."""
    women = run.women
    rejected = END
    if women.n_held[woman] == women.capacities[woman]:
        if women.n_held[woman] == 0 or couple > women.worst[woman]:
            return couple
        rejected = women.worst[woman]
        release(run, woman, rejected, TO_REJECT)
    hold(run, woman, couple, now)
    run.tally[0].last_hold = now
    return rejected


@inlined
def _reject(run: Run, couple: int, due: int) -> None:
    run.marks[couple] |= REJECTED
    run.deals[couple] = REJECTION_POSTED
    run.tally[0].direct_rejections += 1
    run.tally[0].open_letters += 1
    _post(run, run.rejections, couple, due)


@inlined
def _publish(run: Run, now: int, delays: _Delays) -> None:
    for woman in range(len(run.women.capacities)):
        if run.women.is_here[woman]:
            _reject_in_advance(run, woman, now, delays)
    run.tally[0].work += len(run.women.capacities)


@inlined
def _reject_in_advance(run: Run, woman: int, now: int, delays: _Delays) -> None:
    women = run.women
    tally = run.tally[0]
    if not run.rules.preempts[woman]:
        return
    spared = _spared(run, woman)
    start = run.couples.starts[woman]
    end = women.told_from[woman]
    told_from = end
    while told_from > start and run.couples.ranks[told_from - 1] >= spared:
        told_from -= 1
    women.told_from[woman] = told_from

    n_told = 0
    due = now
    for couple in range(told_from, end):
        if run.marks[couple] & (HEARD | REJECTED | ABSENT):
            continue
        if n_told == 0:  # an announcement that reaches nobody is not made, and has no draw
            due = now + _time_in_post(run, delays)
            women.waiting_from[woman] = min(women.waiting_from[woman], couple)
        n_told += 1
        run.marks[couple] |= WARNED | REJECTED
        if run.options.delay > 0:
            run.news_due[couple] = due
    if n_told > 0:
        tally.preemptive_rejections += n_told
        tally.announcements += 1
        tally.last_news = max(tally.last_news, due)


@inlined
def _spared(run: Run, woman: int) -> int:
    """Return how many at the top of her list her policy spares."""
    women = run.women
    rules = run.rules
    if women.n_held[woman] < women.capacities[woman]:
        cutoff = rules.lengths[woman]
    elif women.n_held[woman] == 0:
        cutoff = 0
    else:
        cutoff = run.couples.ranks[women.worst[woman]] + 1
    with_margin = rules.scales[woman] * cutoff + rules.gaps[woman]
    return max(int(np.rint(min(with_margin, rules.lengths[woman]))), rules.floors[woman])


# The post


@inlined
def _post(run: Run, post: Queues, couple: int, due: int) -> None:
    run.due[couple] = due
    join(post, due & (len(post.first) - 1), couple)  # their number is a power of two


@inlined
def _collect(run: Run, post: Queues, now: int) -> int:
    """Put the letters that are due in `arrivals`, oldest first. Return how many they are."""
    which = now & (len(post.first) - 1)
    couple = post.first[which]
    post.first[which] = END
    n_arrivals = 0
    while couple != END:
        behind = post.behind[couple]
        is_lost = run.marks[couple] & ABSENT
        if not is_lost and run.due[couple] == now:
            run.arrivals[n_arrivals] = couple
            n_arrivals += 1
        elif not is_lost:  # under a long delay, it waits for the cycle to come round again
            join(post, which, couple)
            run.tally[0].work += 1
        couple = behind
    return n_arrivals


@inlined
def _time_in_post(run: Run, delays: _Delays) -> int:
    if run.options.delay == 0:
        return 0
    if delays.n_used[0] == len(delays.drawn):
        _draw_more(delays, run.options.delay)
    delays.n_used[0] += 1
    return delays.drawn[delays.n_used[0] - 1]


@compiled
def _draw_more(delays: _Delays, delay: int) -> None:
    drawn = delays.stream.integers(0, delay + 1, len(delays.drawn))
    for index, rounds in enumerate(drawn):
        delays.drawn[index] = rounds
    delays.n_used[0] = 0


@compiled
def _shuffle(arrivals: Array, n_arrivals: int, stream: Any) -> None:
    stream.shuffle(arrivals[:n_arrivals])
