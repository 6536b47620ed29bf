"""Setting up a compiled run with options, keeping it going, and reading off what happened."""

import numpy as np

from market.problem.market import Market
from market.problem.side import Array, Side
from market.progress import progress_bar
from market.simulation.kernel.lockstep import Rules
from market.simulation.kernel.options.couples import Couples, number_couples
from market.simulation.kernel.options.queues import empty_queues, empty_set, full_set
from market.simulation.kernel.options.rounds import play
from market.simulation.kernel.options.state import (
    ABSENT,
    ASKED,
    HELD,
    LAPSED,
    NO_LIMIT,
    TALLY,
    UNANSWERED,
    WARNED,
    Men,
    Options,
    Run,
    Women,
)
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.random_draws import RandomDraws
from market.simulation.records.counts import ALL_COUNTS, CountsWithRecalls
from market.simulation.records.events import NOBODY, USUAL_KINDS, Event, History, Rounds
from market.simulation.records.outline import Outline

_WORK_BETWEEN_LOOKS = 2_000_000  # about a tenth of a second. Only Python can notice a Ctrl-C
_MOST_QUEUES_IN_THE_POST = 1024
_DELAYS_AT_A_TIME = 512
_NEVER_DRAWN_FROM = np.random.default_rng(0)  # numba needs a stream even for an option that is off


def run_with_options(
    market: Market, rules: Rules, propose: str, conditions: Conditions, seed: int
) -> tuple[CountsWithRecalls, Array, Outline]:
    """Return the counts, a (man, woman, round met) row for each pair, and all else that is kept."""
    conditions.refuse_late_receivers(propose)
    men, women = market.sides(propose)
    draws = RandomDraws(men, women, conditions, seed)
    latecomers = _as_events(draws.who_comes_late(propose), Event.ARRIVED)
    leavers = _as_events(draws.who_leaves(propose), Event.LEFT)
    run = _set_up(men, women, rules, conditions, draws, np.concatenate((leavers, latecomers)))
    _keep_out(run, latecomers)

    streams = [
        draws.pace_stream if conditions.pace < 1 else None,
        draws.queue_stream if conditions.attention else None,
        *(draws.postal_stream(kind) for kind in USUAL_KINDS),
    ]
    streams = [_NEVER_DRAWN_FROM if each is None else each for each in streams]
    tally = run.tally[0]
    with progress_bar("Running", unit="rounds") as advance:
        while not tally["is_over"]:
            rounds_before = tally["rounds"]
            play(run, _WORK_BETWEEN_LOOKS, *streams)
            advance(int(tally["rounds"] - rounds_before))
            if tally["rounds"] > 0:  # as on the agents, a run that never starts is not refused
                conditions.refuse_endless_pace()

    counts = CountsWithRecalls(*(int(tally[name]) for name in ALL_COUNTS))
    held = np.flatnonzero(run.deals == HELD)
    pairs = np.column_stack((_people_in(run.couples, held), run.due[held]))
    return counts, pairs, _outline(run, latecomers, conditions, seed)


def _as_events(rounds: Rounds, event: Event) -> Array:
    """Return rows like those of `History.events`, the women's first."""
    mens_rounds, womens_rounds = rounds
    rows = [(number, event, NOBODY, woman) for woman, number in womens_rounds.items()]
    rows += [(number, event, man, NOBODY) for man, number in mens_rounds.items()]
    return np.array(rows, np.int32).reshape(-1, 4)


def _set_up(
    men: Side, women: Side, rules: Rules, conditions: Conditions, draws: RandomDraws, moves: Array
) -> Run:
    couples = number_couples(men, women)
    places = np.minimum(men.capacities, men.lengths).astype(np.int64)
    behind = np.empty(men.size, np.int32)
    n_queues = min(2 ** conditions.delay.bit_length(), _MOST_QUEUES_IN_THE_POST)
    return Run(
        couples=couples,
        rules=rules,
        options=_as_options(conditions),
        # In a round the women come before the men do, and so miss none who comes with them.
        timetable=moves[np.argsort(moves[:, 0], kind="stable")],
        men=Men(
            places=places,
            places_taken=np.zeros(len(men), np.int64),
            next_entry=men.offsets[:-1].copy(),
            heeds=draws.who_heeds(),
            is_here=np.full(len(men), True),
            maybe_free=full_set(len(men)),
        ),
        women=Women(
            capacities=women.capacities.astype(np.int64),
            n_held=np.zeros(len(women), np.int64),
            worst=np.zeros(len(women), np.int64),
            told_from=couples.starts[1:].copy(),
            waiting_from=couples.unlisted_from.copy(),
            is_here=np.full(len(women), True),
            courted=empty_set(len(women)),
            maybe_vacant=empty_set(len(women)),
        ),
        marks=np.zeros(men.size, np.uint8),
        deals=np.zeros(men.size, np.uint8),
        due=np.empty(men.size, np.int64),
        news_due=np.empty(men.size if conditions.delay else 0, np.int64),
        proposals=empty_queues(n_queues, behind),
        rejections=empty_queues(n_queues, behind),
        suitors=empty_queues(len(women) + 1, behind),
        arrivals=np.empty(places.sum(), np.int32),
        delays=np.empty((len(USUAL_KINDS), _DELAYS_AT_A_TIME), np.int64),
        delays_used=np.full(len(USUAL_KINDS), _DELAYS_AT_A_TIME),
        tally=np.zeros(1, TALLY),
    )


def _as_options(conditions: Conditions) -> Options:
    def limit(value: int | None) -> int:
        return NO_LIMIT if value is None else min(value, NO_LIMIT - 1)

    return Options(
        deadline=limit(conditions.deadline),
        pace=conditions.pace,
        attention=limit(conditions.attention),
        delay=conditions.delay,
        publish=limit(conditions.publish),
        recall=conditions.recall,
        turns=conditions.turns,
    )


def _keep_out(run: Run, latecomers: Array) -> None:
    if len(latecomers) == 0:
        return
    _, _, men, women = latecomers.T
    run.men.is_here[men[men != NOBODY]] = False
    run.women.is_here[women[women != NOBODY]] = False
    both_are_here = run.men.is_here[run.couples.men] & run.women.is_here[run.couples.women]
    run.marks[~both_are_here] = ABSENT


def _people_in(couples: Couples, chosen: Array) -> Array:
    return np.column_stack((couples.men[chosen], couples.women[chosen])).astype(np.int64)


def _outline(run: Run, latecomers: Array, conditions: Conditions, seed: int) -> Outline:
    tally = run.tally[0]
    due = latecomers.copy()
    due[:, 1] = Event.DUE
    history = History(
        batches=(),
        events=np.concatenate((due, run.timetable[: tally["moves_made"]])),
        rounds=int(tally["rounds"]),
        finished=bool(tally["finished"]),
        conditions=conditions,
        run_seed=seed if conditions.random else None,
        rounds_waited=int(tally["rounds_waited"]),
    )
    # Only with people coming and going do the counts not tell which rejections were useful.
    marks = run.marks.take(run.couples.of_entry if conditions.comings_and_goings else [])
    return Outline(
        history=history,
        unanswered=_people_in(run.couples, np.flatnonzero(run.deals == UNANSWERED)),
        lapsed=_people_in(run.couples, np.flatnonzero(run.deals == LAPSED)),
        asked=np.packbits(marks & ASKED),
        warned=np.packbits(marks & WARNED),
    )
