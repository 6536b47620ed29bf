"""Writing the record of a run, as it happens."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from market.errors import quoted
from market.problem.side import Array, Name
from market.simulation.machinery.checks import TO_LOWER_CAPACITY, bad_woman
from market.simulation.records.counts import AnyCounts, count_messages
from market.simulation.records.events import NOBODY, Batch, Couple, Event

if TYPE_CHECKING:
    from market.simulation.agents import Woman


class Movers(NamedTuple):
    """The positions of the men, and of the women, who leave or come at one time."""

    men: set[int]
    women: set[int]

    def break_up(self, couple: Couple) -> bool:
        """Whether either of a couple is among them."""
        man, woman = couple
        return man in self.men or woman in self.women

    def as_couples(self) -> list[Couple]:
        """Return each of them as the record has one person."""
        return [(man, NOBODY) for man in self.men] + [(NOBODY, woman) for woman in self.women]


class Ledger:
    """What will become the run's `History`, and the proposals that are still open.

    A proposal is in the post, then waiting, and then held, until it is rejected or lapses. Holding
    takes no letter, so the ledger looks at whom the women hold. That is right for any subclass.
    A recall is accepted or refused in the round in which it is sent.
    """

    def __init__(self, men: Sequence[Name]) -> None:
        self._men = men
        self.batches: list[Batch] = []  # all that has been sent
        self._events = array("i")  # the rows of `History.events`, end to end
        self.last_hold = 0  # the latest round with a new hold
        self.fruitless_recalls = 0  # the recall rounds since one was accepted, or somebody moved
        self.rounds_waited = 0  # those with nothing to do but wait for the timetable

        self._in_the_post: dict[Couple, int] = {}  # with the round in which he asked
        self.waiting: dict[Couple, int] = {}  # likewise
        self.held: dict[Couple, int] = {}  # with the round in which she first held him

    def record(self, number: int, event: Event, couples: Iterable[Couple]) -> None:
        """Write down that this happened to each couple, in this round."""
        for man, woman in couples:
            self._events.extend((number, event, man, woman))

    def add_proposals(self, now: int, sent: list[Couple], arrivals: list[Couple]) -> None:
        """Take a round's proposals. Those that have arrived wait until the women respond."""
        if sent == arrivals and not self._in_the_post:  # the usual case
            self.waiting |= dict.fromkeys(sent, now)
            return
        self._in_the_post |= dict.fromkeys(sent, now)
        for couple in arrivals:
            self.waiting[couple] = self._in_the_post.pop(couple)

    def women_with_proposals(self) -> list[int]:
        """Return the women who have a proposal waiting, in order."""
        return sorted({woman for _, woman in self.waiting})

    def settle(self, now: int, rejections: list[Couple], women: Sequence[Woman]) -> None:
        """Take the direct rejections that a round sent, and record whom the women now hold."""
        for couple in rejections:  # each answers a waiting proposal, or else ends a hold
            if self.waiting.pop(couple, None) is None:
                self._displace(now, couple, women)
        if not self.waiting:
            self.waiting = {}  # a new one, since one that was large stays slow to go through
            return
        newly_held = self._held_among(self.waiting, women)
        newly_held.sort(key=lambda couple: (self.waiting[couple], couple))  # by round asked
        for couple in newly_held:
            del self.waiting[couple]
            self.held[couple] = now
            self.last_hold = now
            self.record(now, Event.HELD, [couple])

    def _displace(self, now: int, couple: Couple, women: Sequence[Woman]) -> None:
        man, woman = couple
        if couple not in self.held:
            raise bad_woman(women[woman], f"rejects {quoted(self._men[man])}, who is not a suitor")
        del self.held[couple]
        self.record(now, Event.DISPLACED, [couple])

    def _held_among(self, couples: Iterable[Couple], women: Sequence[Woman]) -> list[Couple]:
        """Return those of the couples in which she holds him."""
        holds_of: dict[int, set[Name]] = {}  # as sets, since a woman may hold thousands
        held = []
        for couple in couples:
            man, woman = couple
            if woman not in holds_of:
                holds_of[woman] = set(women[woman].held)
            if self._men[man] in holds_of[woman]:
                held.append(couple)
        return held

    def settle_recalls(self, now: int, recalls: list[Couple], refusals: list[Couple]) -> None:
        """Record the holds that the men's answers begin and end."""
        dropped = [couple for couple in refusals if couple in self.held]
        for couple in dropped:
            del self.held[couple]
        self.record(now, Event.DROPPED, dropped)

        refused = set(refusals)
        accepted = [couple for couple in recalls if couple not in refused]
        for couple in accepted:
            self.held[couple] = now
            self.last_hold = now
        self.record(now, Event.ACCEPTED, accepted)
        self.fruitless_recalls = 0 if accepted else self.fruitless_recalls + 1

    def welcome(self, before_round: int, latecomers: Movers) -> None:
        """Write down who comes."""
        self.record(before_round, Event.ARRIVED, latecomers.as_couples())
        self.fruitless_recalls = 0

    def see_off(self, before_round: int, leavers: Movers) -> list[Couple]:
        """Write down who leaves. Take out the holds and proposals that lapse, and return them."""
        self.record(before_round, Event.LEFT, leavers.as_couples())
        self.fruitless_recalls = 0
        holds = _take_out(self.held, leavers)
        proposals = _take_out(self.waiting, leavers) + _take_out(self._in_the_post, leavers)
        self.record(before_round, Event.HOLD_LAPSED, holds)
        self.record(before_round, Event.PROPOSAL_LAPSED, proposals)
        return holds + proposals

    # Reading it

    @property
    def length(self) -> int:
        """A number that grows whenever anything is written down."""
        return len(self.batches) + len(self._events)

    def events(self) -> Array:
        """Return a copy of the rows for `History.events`."""
        return np.array(self._events, np.int32).reshape(-1, 4)

    def counts_of(self, now: int, recall: bool) -> AnyCounts:
        """Return the counts of the round that has just been played."""
        batches = []
        for batch in reversed(self.batches):
            if batch.round < now:
                break
            batches.append(batch)
        idle_rounds = 0 if self.last_hold == now else 1
        return count_messages(batches, rounds=1, idle_rounds=idle_rounds, recall=recall)

    def pairs(self, women: Sequence[Woman]) -> Array:
        """Return a (man, woman, round met) row for each hold, checked against the women's own."""
        recorded: list[set[Name]] = [set() for _ in women]
        for man, woman in self.held:
            recorded[woman].add(self._men[man])
        for her, men in zip(women, recorded, strict=True):
            _check_agreement(her, men)
        couples = np.array(list(self.held), np.int64).reshape(-1, 2)
        rounds_met = np.array(list(self.held.values()), np.int64)
        return np.column_stack((couples, rounds_met))


def _take_out(proposals: dict[Couple, int], leavers: Movers) -> list[Couple]:
    lapsed = [couple for couple in proposals if leavers.break_up(couple)]
    for couple in lapsed:
        del proposals[couple]
    return lapsed


def _check_agreement(woman: Woman, recorded: set[Name]) -> None:
    """Refuse a woman who holds other men than her letters say."""
    strangers = set(woman.held) - recorded
    if strangers:
        raise bad_woman(woman, f"holds {quoted(strangers.pop())}, who is not a suitor")
    dropped = recorded.difference(woman.held)
    if dropped:
        raise bad_woman(woman, f"let go of {quoted(dropped.pop())} without rejecting him")
    if len(recorded) > woman.capacity:
        fault = f"holds {len(recorded)} but her capacity is {woman.capacity}"
        raise bad_woman(woman, fault, advice=f" {TO_LOWER_CAPACITY}")
