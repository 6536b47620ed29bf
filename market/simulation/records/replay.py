"""Reading a run's record back. Traces, explanations, pictures and pages all show what this says.

`replay` gives the `State` after each round. `state_after` gives that after one, with each pair's
letters so far, from which `status` says how the pair stands. Throughout, people have their names,
a pair is (proposer, receiver), and a *warning* is a rejection in advance.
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
    Batch,
    Event,
    History,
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
    answered: int = NOT_YET  # of a proposal: when she held or rejected it
    lapsed: int = NOT_YET  # of a proposal, held or not: the round before which somebody left
    rejects: Letter | None = None  # of a direct rejection: the proposal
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
    filtered by person, or lack the warnings, but each direct rejection needs its proposal.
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
        self.giving_up: list[Pair] = []
        self.sent: list[Letter] = []
        self.arrived: list[Letter] = []  # whenever they were sent
        self.answered: list[Letter] = []  # likewise
        self.idle = False  # whether there was no new hold

        # How things stand.
        self.holding: dict[Name, dict[Name, int]] = defaultdict(dict)  # her men, each since when
        self.proposals: dict[Pair, Letter] = {}  # those that are held or unanswered
        self.unanswered: list[Letter] = []  # in the post or not, oldest first
        self.in_the_post: list[Letter] = []
        self.given_up: dict[Pair, int] = {}  # with the round
        self.gone_proposers: set[Name] = set()
        self.gone_receivers: set[Name] = set()

        self._log = log
        self._history = log.history
        self._men, self._women = (side.names for side in log.market.sides(log.propose))
        self._warnings: dict[Pair, Letter] = {}  # those that he may yet ignore or cross
        self._batches: dict[int, list[Batch]] = defaultdict(list)  # by round
        for batch in log.batches:
            self._batches[batch.round].append(batch)
        self._leavers = leavers_by_round(log)
        self._events: dict[tuple[int, Event], list[Pair]] = defaultdict(list)  # by round and kind
        for event in (Event.HELD, Event.DISPLACED, Event.GAVE_UP):
            for number, man, woman in log.history.when(event).tolist():
                self._events[number, event].append((self._men[man], self._women[woman]))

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

    # Playing the record

    def play_until(self, last: int) -> Iterator[State]:
        """Play each round up to the `last`, and yield this state after it."""
        rounds = self._history.rounds
        while self.round < min(last, rounds):
            self.round += 1
            self.leavers = self._see_off(before_round=self.round)
            self.giving_up = self._happened(Event.GAVE_UP)
            self.given_up |= dict.fromkeys(self.giving_up, self.round)
            self._send()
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
            for man, woman in leaver.holds:
                del self.holding[woman][man]
            for pair in leaver.holds + leaver.unanswered:
                if pair in self.proposals:  # it is not, if the log has been filtered
                    self.proposals.pop(pair).lapsed = before_round
        if leavers:
            self.unanswered = [letter for letter in self.unanswered if not letter.lapsed]
            self.in_the_post = [each for each in self.in_the_post if not self.is_parted(each.pair)]
        return leavers

    def _send(self) -> None:
        self.sent = []
        for batch in self._batches.pop(self.round, []):
            self.sent += self._letters(batch)
        self.in_the_post += self.sent
        proposals = self.sent_of(PROPOSAL)
        self.unanswered += proposals
        self.proposals |= {letter.pair: letter for letter in proposals}
        if self._history.conditions.may_ask_though_told:
            self._match_warnings()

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

    def _match_warnings(self) -> None:
        """Tie a proposal to a warning, whichever of the two was sent first.

        Only here is crossing told from ignoring. In the run, she just sees that she `had_told` him.
        """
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
        self.idle = not new_holds

        settled = set(new_holds)
        for rejection in self.sent_of(DIRECT):
            rejection.rejects = self.proposals.pop(rejection.pair)
            settled.add(rejection.pair)
        self.answered = [letter for letter in self.unanswered if letter.pair in settled]
        self.unanswered = [letter for letter in self.unanswered if letter.pair not in settled]
        for letter in self.answered:
            letter.answered = self.round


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


# How one pair stands


class Status(NamedTuple):
    """How a pair stands, as one of the two sees it."""

    is_gone: bool = False  # either of them; nothing else then matters
    is_held: bool = False
    is_waiting: bool = False  # his proposal has reached her, and has no answer
    is_posted: bool = False  # it is still in the post
    rejection: str | None = None  # its kind: for her once it is sent, and for him once it arrives
    coming: str | None = None  # the kind of a rejection that is in the post to him
    crossed: bool = False
    ignored: bool = False
    given_up: bool = False  # she is not told


def status(state: State, pair: Pair, proposing: bool) -> Status:
    """Return how a pair stands, for its proposer or its receiver. `state` is from `state_after`."""
    if state.is_parted(pair):
        return Status(is_gone=True)
    man, woman = pair
    letters = _latest_exchange(state.dealings[pair])
    known = {letter.kind for letter in letters if letter.arrived or not proposing}
    in_the_post = {letter.kind for letter in letters if letter in state.in_the_post}
    return Status(
        is_held=man in state.holding[woman],
        is_waiting=any(letter in state.waiting for letter in letters),
        is_posted=PROPOSAL in in_the_post,
        rejection=_rejection_among(known),
        coming=_rejection_among(in_the_post) if proposing else None,
        crossed=any(letter.crosses for letter in letters),
        ignored=any(letter.ignores for letter in letters),
        given_up=proposing and pair in state.given_up,
    )


def _latest_exchange(letters: list[Letter]) -> list[Letter]:
    """Return a pair's letters from his last proposal on, and any warning of that."""
    proposals = [letter for letter in letters if letter.kind == PROPOSAL]
    if not proposals:
        return letters
    last = proposals[-1]
    return [letter for letter in letters if letter.sent >= last.sent or letter is last.warning]


def _rejection_among(kinds: set[str]) -> str | None:
    for kind in (DIRECT, PREEMPTIVE):  # her answer to his proposal is the last word
        if kind in kinds:
            return kind
    return None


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
