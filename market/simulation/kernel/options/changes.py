"""People who come and go, and the recalls that fill the places that they leave."""

from market.compiling import inlined
from market.simulation.kernel.options.queues import END, add, first_from, remove
from market.simulation.kernel.options.state import (
    ABSENT,
    ASKED,
    HEARD,
    HELD,
    LAPSED,
    MISSED,
    NO_DEAL,
    REJECTED,
    UNANSWERED,
    WARNED,
    Run,
    first_in_line,
    free_his_place,
    hold,
    release,
)
from market.simulation.records.events import NOBODY, Event

_LEFT = int(Event.LEFT)


@inlined
def follow_the_timetable(run: Run, now: int) -> None:
    """Have those come and go who are to do so just before this round."""
    tally = run.tally[0]
    while tally.moves_made < len(run.timetable) and run.timetable[tally.moves_made, 0] == now:
        event = run.timetable[tally.moves_made, 1]
        man = run.timetable[tally.moves_made, 2]
        woman = run.timetable[tally.moves_made, 3]
        tally.moves_made += 1
        if event == _LEFT:
            _see_off(run, man, woman)
        elif man != NOBODY:
            _let_man_in(run, man)
        else:
            _let_woman_in(run, woman)


@inlined
def _see_off(run: Run, man: int, woman: int) -> None:
    couples = run.couples
    run.tally[0].last_news_is_exact = 0
    if man != NOBODY:
        run.men.is_here[man] = False
        for entry in range(couples.offsets[man], couples.offsets[man + 1]):
            _part(run, couples.of_entry[entry])
    else:
        run.women.is_here[woman] = False
        for couple in range(couples.starts[woman], couples.starts[woman + 1]):
            _part(run, couple)


@inlined
def _part(run: Run, couple: int) -> None:
    """Any letter of theirs stays in its queue, and is thrown away when it comes to the front."""
    run.marks[couple] |= ABSENT
    deal = run.deals[couple]
    if deal in (NO_DEAL, LAPSED):
        return
    free_his_place(run, couple)
    if deal == HELD:
        woman = run.couples.women[couple]
        release(run, woman, couple, LAPSED)
        add(run.women.maybe_vacant, woman)
    else:
        run.tally[0].open_letters -= 1
        run.deals[couple] = LAPSED if deal == UNANSWERED else NO_DEAL


@inlined
def _let_woman_in(run: Run, woman: int) -> None:
    couples = run.couples
    run.women.is_here[woman] = True
    run.women.waiting_from[woman] = couples.starts[woman]
    add(run.women.maybe_vacant, woman)
    for couple in range(couples.starts[woman], couples.starts[woman + 1]):
        if run.men.is_here[couples.men[couple]]:
            run.marks[couple] = MISSED | REJECTED


@inlined
def _let_man_in(run: Run, man: int) -> None:
    couples = run.couples
    run.men.is_here[man] = True
    add(run.men.maybe_free, man)
    for entry in range(couples.offsets[man], couples.offsets[man + 1]):
        couple = couples.of_entry[entry]
        if run.women.is_here[couples.women[couple]]:
            _reopen(run, man, entry)


@inlined
def _reopen(run: Run, man: int, entry: int) -> None:
    """Leave the two as if they had never been in touch."""
    couple = run.couples.of_entry[entry]
    woman = run.couples.women[couple]
    run.marks[couple] = 0
    run.men.next_entry[man] = min(run.men.next_entry[man], entry)
    run.women.told_from[woman] = max(run.women.told_from[woman], couple + 1)


# Recalls


@inlined
def next_to_recall(run: Run, start: int) -> int:
    """Return the first woman from `start` on who has a free place and a waiting list, or END."""
    if not run.options.recall:
        return END
    woman = first_from(run.women.maybe_vacant, start)
    while woman != END and not _can_recall(run, woman):
        remove(run.women.maybe_vacant, woman)
        woman = first_from(run.women.maybe_vacant, woman + 1)
    return woman


@inlined
def _can_recall(run: Run, woman: int) -> bool:
    has_room = run.women.n_held[woman] < run.women.capacities[woman]
    return has_room and first_in_line(run, woman) < run.couples.unlisted_from[woman]


@inlined
def news_is_on_the_way(run: Run, now: int) -> bool:
    """Whether an announcement is in the post as this round opens."""
    tally = run.tally[0]
    if tally.last_news >= now and not tally.last_news_is_exact:
        tally.last_news = 0
        for couple in range(len(run.marks)):
            if run.marks[couple] & (WARNED | ABSENT) == WARNED:
                tally.last_news = max(tally.last_news, run.news_due[couple])
        tally.last_news_is_exact = 1
        tally.work += len(run.marks) // 16
    return tally.last_news >= now


@inlined
def call_waiting_lists(run: Run, now: int) -> None:
    """Play a round's recalls, and the men's answers."""
    recalled = run.men.maybe_free  # which is empty, since the market is quiet
    tally = run.tally[0]
    accepted = 0
    woman = next_to_recall(run, 0)
    while woman != END:
        while _can_recall(run, woman):
            couple = first_in_line(run, woman)
            man = run.couples.men[couple]
            run.marks[couple] = ASKED | HEARD
            hold(run, woman, couple, now)
            run.men.places_taken[man] += 1
            add(recalled, man)
            tally.recalls += 1
            accepted += 1
        woman = next_to_recall(run, woman + 1)

    man = first_from(recalled, 0)
    while man != END:
        accepted -= _answer_recalls(run, man, now)
        man = first_from(recalled, man + 1)
    if accepted > 0:
        tally.last_hold = now


@inlined
def _answer_recalls(run: Run, man: int, now: int) -> int:
    """Have him refuse all but the best. Return how many of those had only just recalled him."""
    men = run.men
    kept = 0
    turned_down = 0
    entry = run.couples.offsets[man]
    while men.places_taken[man] > men.places[man]:
        couple = run.couples.of_entry[entry]
        if run.deals[couple] == HELD and kept < men.places[man]:
            kept += 1
        elif run.deals[couple] == HELD:
            woman = run.couples.women[couple]
            release(run, woman, couple, NO_DEAL)
            add(run.women.maybe_vacant, woman)
            _reopen(run, man, entry)
            men.places_taken[man] -= 1
            run.tally[0].refusals += 1
            if run.due[couple] == now:
                turned_down += 1
        entry += 1
    run.tally[0].work += entry - run.couples.offsets[man]
    return turned_down
