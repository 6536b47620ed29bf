"""Reading a run's record back. Traces, explanations, pictures and pages all show what this says.

`replay` gives the `State` after each round. `state_after` gives that after one, with each pair's
letters so far, from which `status.py` says how the pair stands. Throughout, people have their
names, a pair is (proposer, receiver), and a *warning* is a rejection in advance.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from market.problem.amounts import Amount
from market.problem.side import Name, Pair
from market.simulation.records.events import (
    DIRECT,
    NOT_YET,
    PREEMPTIVE,
    PROPOSAL,
    RECALL,
    REFUSAL,
    Batch,
    Event,
    History,
    Rounds,
)

if TYPE_CHECKING:
    from market.simulation.records.log import MessageLog


@dataclass(slots=True, eq=False)
class Letter:
    """One message, and what has become of it so far. Two people may exchange any number."""

    kind: str
    pair: Pair
    sent: int
    due: int
    wage: Amount = 0  # with wages: the one offered or, on a rejection, the pair's next
    steps: int = 0  # how far that is from where the pair's wage started
    arrived: int = NOT_YET
    # A proposal or a recall opens a deal between the two. These say how it went.
    answered: int = NOT_YET  # when it was accepted or turned down
    lapsed: int = NOT_YET  # held or not: the round before which somebody left
    rejects: Letter | None = None  # of a direct rejection or a refusal: the letter that opened it
    warning: Letter | None = None  # of a proposal: the rejection in advance that did not stop it
    crosses: bool = False  # of those two letters: each was sent before the other arrived

    @property
    def man(self) -> Name:
        """The proposer, whichever of the two wrote."""
        return self.pair[0]

    @property
    def woman(self) -> Name:
        """The receiver."""
        return self.pair[1]

    @property
    def ignores(self) -> bool:
        """Whether he sent this proposal after her warning had reached him."""
        return self.warning is not None and not self.crosses


class Leaver(NamedTuple):
    """Somebody who leaves, with the pairs whose holds and proposals lapse when they do."""

    name: Name
    is_proposer: bool
    holds: list[Pair]
    unanswered: list[Pair]


def replay(log: MessageLog) -> Iterator[State]:
    """Yield the state after each round, silent ones too. It is one object, changed in place.

    Holds and leavers are those of the whole run, but the letters are only the log's. So it may be
    filtered by person, or lack the warnings, but it needs the other kinds of letter.
    """
    return State(log).play_until(log.history.rounds)


def state_after(log: MessageLog, number: int) -> State:
    """Return the state after this round, or at the end of the run if that comes sooner.

    Whoever was removed after the log's last round is gone from that round, as from the result.
    """
    state = State(log)
    state.dealings = defaultdict(list)
    for _ in state.play_until(number):
        for letter in state.sent:
            state.dealings[letter.pair].append(letter)
    if number > log.history.rounds:
        state.pass_the_end()
    return state


class State:
    """A run at the end of a round."""

    # Each pair's letters so far. A state from `replay` lacks these, to save memory.
    dealings: dict[Pair, list[Letter]]

    def __init__(self, log: MessageLog) -> None:
        self.round = 0

        # What happened in this round.
        self.leavers: list[Leaver] = []  # just before it
        self.arriving_proposers: list[Name] = []  # likewise
        self.arriving_receivers: list[Name] = []
        self.accepted: list[Pair] = []  # the recalls that began a hold
        self.dropped: list[Pair] = []  # the holds that a refusal ended
        self.giving_up: list[Pair] = []
        self.sent: list[Letter] = []
        self.arrived: list[Letter] = []  # whenever they were sent
        self.answered: list[Letter] = []  # likewise
        self.idle = False  # whether there was no new hold

        # How things stand.
        self.holding: dict[Name, dict[Name, int]] = defaultdict(dict)  # her men, each since when
        self.proposals: dict[Pair, Letter] = {}  # held or unanswered; a recall stands for one
        self.unanswered: list[Letter] = []  # in the post or not, oldest first
        self.in_the_post: list[Letter] = []
        self.given_up: dict[Pair, int] = {}  # with the round
        self.gone_proposers: set[Name] = set()
        self.gone_receivers: set[Name] = set()

        self._log = log
        self._history = log.history
        self._proposers, receivers = log.market.sides(log.propose)
        self._men = self._proposers.names
        self._women = receivers.names
        # Each latecomer's round, and those who have not come by now.
        self._mens_rounds, self._womens_rounds = self._named(log.history.latecomers)
        self.proposers_to_come = set(self._mens_rounds)
        self.receivers_to_come = set(self._womens_rounds)
        self._arriving_men, self._arriving_women = map(_by_round, self._named(log.history.arrivals))
        self._warnings: dict[Pair, Letter] = {}  # those that he may yet ignore or cross
        self._batches: dict[int, list[Batch]] = defaultdict(list)  # by round
        for batch in log.batches:
            self._batches[batch.round].append(batch)
        self._leavers = leavers_by_round(log)
        self._events: dict[tuple[int, Event], list[Pair]] = defaultdict(list)  # by round and kind
        for event in (Event.HELD, Event.DISPLACED, Event.GAVE_UP, Event.ACCEPTED, Event.DROPPED):
            for number, man, woman in log.history.when(event).tolist():
                self._events[number, event].append((self._men[man], self._women[woman]))

    def _named(self, rounds: Rounds) -> tuple[dict[Name, int], dict[Name, int]]:
        mens, womens = rounds
        by_man = {self._men[man]: number for man, number in mens.items()}
        by_woman = {self._women[woman]: number for woman, number in womens.items()}
        return by_man, by_woman

    def sent_of(self, kind: str) -> list[Letter]:
        """Return this round's letters of one kind."""
        return [letter for letter in self.sent if letter.kind == kind]

    @property
    def held(self) -> list[Pair]:
        """The pairs in which she holds him."""
        return [(man, woman) for woman, men in self.holding.items() for man in men]

    @property
    def waiting(self) -> list[Letter]:
        """The proposals that have arrived, and have no answer."""
        return [letter for letter in self.unanswered if letter.arrived]

    def has_left(self, name: Name, proposing: bool) -> bool:
        """Whether this proposer, or this receiver, has left."""
        return name in (self.gone_proposers if proposing else self.gone_receivers)

    def is_parted(self, pair: Pair) -> bool:
        """Whether either of a pair has left."""
        man, woman = pair
        return man in self.gone_proposers or woman in self.gone_receivers

    def is_to_come(self, name: Name, proposing: bool) -> bool:
        """Whether this proposer, or this receiver, is a latecomer who has not come."""
        return name in (self.proposers_to_come if proposing else self.receivers_to_come)

    def came_after_him(self, pair: Pair) -> bool:
        """Whether he lists her, and she came later than he did. That stands for a rejection."""
        man, woman = pair
        if woman not in self._womens_rounds or woman in self.receivers_to_come:
            return False
        is_later = self._womens_rounds[woman] > self._mens_rounds.get(man, 0)
        return is_later and woman in self._proposers[man]

    # Playing the record

    def play_until(self, last: int) -> Iterator[State]:
        """Play each round up to the `last`, and yield this state after it."""
        rounds = self._history.rounds
        while self.round < min(last, rounds):
            self.round += 1
            self.leavers = self._see_off(before_round=self.round)
            self._welcome()
            self.giving_up = self._happened(Event.GAVE_UP)
            self.given_up |= dict.fromkeys(self.giving_up, self.round)
            self._send()
            self._answer_recalls()
            self._match_warnings()
            self._deliver()
            self._answer()
            yield self
        if self.round == rounds:  # whoever was removed afterwards is gone from the result too
            self._see_off(before_round=rounds + 1)

    def pass_the_end(self) -> None:
        """Move on to a round that the run did not play. If it is over, nothing more will come."""
        self.sent = []
        self.arrived = []
        self.idle = False
        if self._history.finished or self._history.closed:
            self.in_the_post = []
            self.unanswered = []

    def _happened(self, event: Event) -> list[Pair]:
        return self._events.pop((self.round, event), [])

    def _see_off(self, before_round: int) -> list[Leaver]:
        leavers = self._leavers.pop(before_round, [])
        for leaver in leavers:
            gone = self.gone_proposers if leaver.is_proposer else self.gone_receivers
            gone.add(leaver.name)
            to_come = self.proposers_to_come if leaver.is_proposer else self.receivers_to_come
            to_come.discard(leaver.name)
            for man, woman in leaver.holds:
                del self.holding[woman][man]
            for pair in leaver.holds + leaver.unanswered:
                if pair in self.proposals:  # it is not, if the log has been filtered
                    self.proposals.pop(pair).lapsed = before_round
        if leavers:
            self.unanswered = [letter for letter in self.unanswered if not letter.lapsed]
            self.in_the_post = [each for each in self.in_the_post if not self.is_parted(each.pair)]
        return leavers

    def _welcome(self) -> None:
        self.arriving_proposers = self._arriving_men.pop(self.round, [])
        self.arriving_receivers = self._arriving_women.pop(self.round, [])
        self.proposers_to_come.difference_update(self.arriving_proposers)
        self.receivers_to_come.difference_update(self.arriving_receivers)

    def _send(self) -> None:
        self.sent = []
        for batch in self._batches.pop(self.round, []):
            self.sent += self._letters(batch)
        self.in_the_post += self.sent
        proposals = self.sent_of(PROPOSAL)
        self.unanswered += proposals
        self.proposals |= {letter.pair: letter for letter in proposals}

    def _letters(self, batch: Batch) -> list[Letter]:
        letters = []
        for (man, woman), due in zip(batch.couples(), batch.due_of_each().tolist(), strict=True):
            pair = (self._men[man], self._women[woman])
            letters.append(Letter(batch.kind, pair, self.round, due))
        if batch.steps is not None:
            wages = self._log.wages_of(batch).tolist()
            for letter, wage, steps in zip(letters, wages, batch.steps.tolist(), strict=True):
                letter.wage = wage
                letter.steps = steps
        return letters

    def _answer_recalls(self) -> None:
        for recall in self.sent_of(RECALL):
            recall.answered = self.round
            self.proposals[recall.pair] = recall
            self._warnings.pop(recall.pair, None)  # it no longer stands
        for refusal in self.sent_of(REFUSAL):
            refusal.rejects = self.proposals.pop(refusal.pair)
        self.dropped = self._happened(Event.DROPPED)
        for man, woman in self.dropped:
            del self.holding[woman][man]
        self.accepted = self._happened(Event.ACCEPTED)
        for man, woman in self.accepted:
            self.holding[woman][man] = self.round

    def _match_warnings(self) -> None:
        """Tie a proposal to a warning, whichever of the two was sent first.

        Only here is crossing told from ignoring. In the run, she just knows that she told him.
        """
        if not self._history.conditions.may_ask_though_told:
            return
        self._warnings |= {letter.pair: letter for letter in self.sent_of(PREEMPTIVE)}
        is_slow = self._history.conditions.delay > 0
        for letter in self.sent:
            if letter.pair in self._warnings and letter.pair in self.proposals:
                warning = self._warnings.pop(letter.pair)
                proposal = self.proposals[letter.pair]
                proposal.warning = warning
                # Rejections arrive after their round's proposals have gone.
                proposal.crosses = is_slow and warning.due >= proposal.sent
                warning.crosses = proposal.crosses

    def _deliver(self) -> None:
        self.arrived = [letter for letter in self.in_the_post if letter.due <= self.round]
        self.in_the_post = [letter for letter in self.in_the_post if letter.due > self.round]
        for letter in self.arrived:
            letter.arrived = self.round

    def _answer(self) -> None:
        for man, woman in self._happened(Event.DISPLACED):
            del self.holding[woman][man]
        new_holds = self._happened(Event.HELD)
        for man, woman in new_holds:
            self.holding[woman][man] = self.round
        self.idle = not new_holds and not self.accepted

        settled = set(new_holds)
        for rejection in self.sent_of(DIRECT):
            rejection.rejects = self.proposals.pop(rejection.pair)
            settled.add(rejection.pair)
        self.answered = [letter for letter in self.unanswered if letter.pair in settled]
        self.unanswered = [letter for letter in self.unanswered if letter.pair not in settled]
        for letter in self.answered:
            letter.answered = self.round


def _by_round(rounds: dict[Name, int]) -> dict[int, list[Name]]:
    by_round = defaultdict(list)
    for name, number in rounds.items():
        by_round[number].append(name)
    return by_round


def leavers_by_round(log: MessageLog) -> defaultdict[int, list[Leaver]]:
    """Return who went just before each round. The last of those rounds may not have been played."""
    men, women = (side.names for side in log.market.sides(log.propose))
    when_men_left, when_women_left = log.history.leavers
    leaving_men = {man: Leaver(men[man], True, [], []) for man in when_men_left}
    leaving_women = {woman: Leaver(women[woman], False, [], []) for woman in when_women_left}
    for event in (Event.HOLD_LAPSED, Event.PROPOSAL_LAPSED):
        for number, man, woman in sorted(log.history.when(event).tolist()):
            he_left_then = when_men_left.get(man) == number
            leaver = leaving_men[man] if he_left_then else leaving_women[woman]
            lapsed = leaver.holds if event == Event.HOLD_LAPSED else leaver.unanswered
            lapsed.append((men[man], women[woman]))

    by_round = defaultdict(list)
    for man, number in when_men_left.items():
        by_round[number].append(leaving_men[man])
    for woman, number in when_women_left.items():
        by_round[number].append(leaving_women[woman])
    return by_round


# Replaying a large run

_fates: WeakKeyDictionary[History, dict[int, dict[Pair, Letter]]] = WeakKeyDictionary()


def fates(log: MessageLog) -> dict[int, dict[Pair, Letter]]:
    """Return all the run's proposals as they stand at its end, by the round sent and the pair."""
    if log.history not in _fates:  # all the logs that are filtered from one run share the work
        by_round = {}
        for state in replay(without_needless_warnings(log)):
            by_round[state.round] = {letter.pair: letter for letter in state.sent_of(PROPOSAL)}
        _fates[log.history] = by_round
    return _fates[log.history]


def without_needless_warnings(log: MessageLog, but_in: Container[int] = ()) -> MessageLog:
    """Return the whole run's log, less the rejections in advance of men who never asked.

    Those change nothing else in a replay. They are kept in the rounds `but_in`.
    """
    history = log.history
    batches = [each for each in history.batches if each.kind != PREEMPTIVE or each.round in but_in]
    batches += [each for each in history.warnings_of_askers if each.round not in but_in]
    return log.with_batches(sorted(batches, key=lambda batch: batch.round))
