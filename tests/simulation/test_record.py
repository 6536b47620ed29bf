"""The record and its replay, on a run that is written out by hand and at the edges of real ones."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from market import (
    Market,
    MessageLog,
    Strategy,
    explain,
    pairs_by_round,
    random_market,
    simulate,
    trace,
)
from market.presentation.text.round_html import lists_html
from market.simulation.machinery.conditions import Conditions
from market.simulation.records.events import DIRECT, KINDS, PROPOSAL, Batch, Event, History
from market.simulation.records.replay import replay, state_after
from market.simulation.records.status import Status, status

MARKET = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
AL, BO, XI = 0, 1, 0


def letters(number, kind, *couples):
    men, women = np.array(couples).T
    return Batch(number, kind, *((men, women) if kind == PROPOSAL else (women, men)))


def asked_twice():
    """al is rejected in round 1. bo then leaves, and al asks again, and waits a round."""
    batches = (
        letters(1, PROPOSAL, (AL, XI), (BO, XI)),
        letters(1, DIRECT, (AL, XI)),
        letters(2, PROPOSAL, (AL, XI)),
    )
    events = [
        (1, Event.HELD, BO, XI),
        (2, Event.LEFT, BO, -1),
        (2, Event.HOLD_LAPSED, BO, XI),
        (3, Event.HELD, AL, XI),
    ]
    history = History(batches, np.array(events), 3, True, Conditions(), run_seed=None)
    log = MessageLog(MARKET, "men", batches, history)
    return replace(simulate(MARKET), _log=log, rounds=3, positions=np.array([[AL, XI]]))


def test_each_of_a_pairs_proposals_has_its_own_fate():
    result = asked_twice()
    table = result.log.filter(man="al", kind=PROPOSAL).to_frame()
    assert table[["round", "answered"]].to_numpy().tolist() == [[1, 1], [2, 3]]
    assert pairs_by_round(result)["pairs"].tolist() == [0, 1, 0, 1]
    assert pairs_by_round(result)["waiting"].tolist() == [0, 0, 1, 0]


def test_a_pair_stands_by_its_latest_exchange():
    log = asked_twice().log
    seen = [status(state_after(log, number), ("al", "xi"), True) for number in (1, 2, 3)]
    assert seen == [Status(rejection=DIRECT), Status(is_waiting=True), Status(is_held=True)]


def test_words_tell_of_both_proposals():
    result = asked_twice()
    assert re.findall("xi (?:holds|rejects).*", trace(result)) == [
        "xi holds bo; rejects al",
        "xi holds nobody; leaves al waiting",
        "xi holds al",
    ]
    assert (
        "al proposed to xi in round 1. xi rejected al at once, holding bo. al proposed to xi in "
        "round 2 and waited until round 3 for an answer, and was held from then on."
    ) in explain(result, "al")


def test_nothing_is_in_the_post_once_a_run_is_over():
    result = simulate(random_market(4, seed=1), "ada", delay=2, leave=0.2, seed=1)
    assert result.finished
    assert state_after(result.log, result.rounds).in_the_post
    assert 'td class="coming"' in lists_html([result], result.rounds)
    assert not state_after(result.log, result.rounds + 1).in_the_post
    assert 'td class="coming"' not in lists_html([result], result.rounds + 1)


def test_a_warning_is_struck_out_while_his_proposal_waits():
    result = simulate(random_market(8, 4, seed=1), "ada", heed=0, attention=1)
    pages = [lists_html([result], number) for number in range(result.rounds)]
    assert any('"waiting preemptive ignored"' in page for page in pages)


def test_a_state_that_has_not_kept_the_letters_gives_no_status():
    state = next(replay(asked_twice().log))
    with pytest.raises(AttributeError, match="dealings"):
        status(state, ("al", "xi"), True)


class Picky(Strategy):
    def choose(self, man):
        if len(man.options) > 3:
            man.give_up(man.options[-1])
        return man.best_option


@pytest.mark.parametrize("kind", [*KINDS, *Event])
def test_the_trace_shows_every_kind_of_letter_and_of_event(kind):
    market = random_market(12, correlation=0.5, seed=1)
    result = simulate(market, "ada", strategy=Picky(), delay=2, leave=0.4, arrive=0.3, recall=True)
    history = result.log.history
    if isinstance(kind, Event):
        without = replace(history, events=history.events[history.events[:, 1] != kind])
    else:
        without = replace(history, batches=[each for each in history.batches if each.kind != kind])
    log = MessageLog(market, "men", without.batches, without)
    with suppress(KeyError):  # the replay may miss it so badly that it cannot go on
        assert trace(replace(result, _log=log)) != trace(result)
