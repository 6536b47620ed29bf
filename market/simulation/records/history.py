"""What became of each proposal in a run: when it arrived, and was answered, held and let go."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from market.problem.side import Array
from market.simulation.machinery.conditions import Conditions
from market.simulation.records.departures import NOBODY_LEFT, Departures
from market.simulation.records.messages import (
    DIRECT,
    PREEMPTIVE,
    PROPOSAL,
    Batch,
    Couple,
    end_to_end,
)

NOT_YET = 0  # in place of a round


@dataclass(frozen=True)
class _RoundsByCouple:
    """A round for each of some couples, in a form that looks up many at once."""

    codes: Array  # the couples, packed and ascending
    rounds: Array

    def look_up(self, wanted: Array) -> Array:
        """Return the round of each wanted code, or NOT_YET where it has none."""
        if len(self.codes) == 0:
            return np.full(len(wanted), NOT_YET)
        places = np.searchsorted(self.codes, wanted).clip(max=len(self.codes) - 1)
        is_there = self.codes[places] == wanted
        return np.where(is_there, self.rounds[places], NOT_YET)


@dataclass(frozen=True, eq=False)
class History:
    """A whole run so far. A filtered log keeps it, to say what became of its own proposals."""

    batches: tuple[Batch, ...]
    rounds: int
    finished: bool
    conditions: Conditions
    run_seed: int | None  # None if nothing about the run is random
    late: Mapping[Couple, int]  # for proposals not answered as they were sent: the answer's round
    given_up: Mapping[Couple, int]  # the round in which he dropped her
    departures: Departures = NOBODY_LEFT
    rounds_waited: int = 0  # those played only because somebody was still to leave

    @property
    def closed(self) -> bool:
        """Whether the deadline cut the run short."""
        return not self.finished and self.rounds == self.conditions.deadline

    def answered(self, proposals: Batch) -> Array:
        """Return the round in which each of these proposals was answered, or NOT_YET."""
        if not self.late:
            return np.full(len(proposals.senders), proposals.round)
        rounds = [self.late.get(couple, proposals.round) for couple in proposals.couples()]
        return np.array(rounds, int)

    def arrived(self, batch: Batch) -> Array:
        """Return the round in which each of these messages arrived, or NOT_YET.

        A message never arrives if its sender or recipient leaves while it is in the post.
        """
        due = batch.due_of_each().clip(min=batch.round)  # a closed woman's is logged in round 1
        has_arrived = due <= self.rounds
        if self.departures:
            has_arrived &= due < self.departures.first_gone(*batch.by_role())
        return np.where(has_arrived, due, NOT_YET)

    def lapsed(self, proposals: Batch) -> Array:
        """Return the round before which each of these lapsed, held or unanswered, or NOT_YET."""
        lapsed = self.departures.lapsed
        if not lapsed:
            return np.full(len(proposals.senders), NOT_YET)
        return np.array([lapsed.get(couple, NOT_YET) for couple in proposals.couples()], int)

    def warned(self, proposals: Batch) -> Array:
        """Return the round of the rejection in advance that each of these ignored, or NOT_YET."""
        warned_in, crossed = self._warnings(proposals)
        return np.where(crossed, NOT_YET, warned_in)

    def crossed(self, proposals: Batch) -> Array:
        """Return the round of the rejection in advance that crossed each of these, or NOT_YET.

        Two messages cross in the post if each is sent before the other arrives.
        """
        warned_in, crossed = self._warnings(proposals)
        return np.where(crossed, warned_in, NOT_YET)

    @property
    def any_asked_though_told(self) -> bool:
        """Whether anybody asked a woman who also rejected him in advance."""
        return len(self._warnings_of_askers.codes) > 0

    def _warnings(self, proposals: Batch) -> tuple[Array, Array]:
        """Return when each of these men was rejected in advance, and whether he had yet to hear."""
        codes = proposals.codes()
        warned_in = self._warnings_of_askers.look_up(codes)
        if self.conditions.delay == 0:
            return warned_in, np.zeros(len(codes), bool)
        # Rejections arrive after their round's proposals have gone.
        return warned_in, self._warnings_due.look_up(codes) >= proposals.round

    @cached_property
    def _warnings_of_askers(self) -> _RoundsByCouple:
        """When she rejected him in advance, for the couples in which he asked too."""
        if self.conditions.heed == 1 and self.conditions.delay == 0:
            return _RoundsByCouple(np.empty(0, np.int64), np.empty(0, np.int64))
        asked = self._when_sent(PROPOSAL).codes
        warned = self._when_sent(PREEMPTIVE).look_up(asked)
        was_warned = warned != NOT_YET
        return _RoundsByCouple(asked[was_warned], warned[was_warned])

    @cached_property
    def _warnings_due(self) -> _RoundsByCouple:
        """When each of those rejections was to arrive."""
        batches = self._of_kind(PREEMPTIVE)
        due = _by_couple(batches, end_to_end([batch.due_of_each() for batch in batches]))
        askers = self._warnings_of_askers.codes
        return _RoundsByCouple(askers, due.look_up(askers))

    @cached_property
    def holds(self) -> Array:
        """A (proposer, receiver, round first held, round ended) row for every hold.

        It ends when she rejects him, or when it lapses. The last is NOT_YET if she holds him still.
        """
        rejections = self._when_sent(DIRECT)
        tables = [np.empty((0, 4), np.int64)]
        for batch in self._of_kind(PROPOSAL):
            answered = self.answered(batch)
            rejected = rejections.look_up(batch.codes())
            ended = np.where(rejected == NOT_YET, self.lapsed(batch), rejected)
            # A man who was rejected in the very round of his answer was never held.
            was_held = (answered != NOT_YET) & (answered != rejected)
            table = np.column_stack((batch.senders, batch.recipients, answered, ended))
            tables.append(table[was_held])
        return np.concatenate(tables)

    @cached_property
    def waiting_by_round(self) -> Array:
        """How many proposals were unanswered at the end of round 1, 2, ..., in the post or not."""
        # By round, with a spare at each end: for NOT_YET, and for a lapse after the last round.
        change = np.zeros(self.rounds + 2, int)
        for batch in self._of_kind(PROPOSAL):
            answered = self.answered(batch)
            settled = np.where(answered == NOT_YET, self.lapsed(batch), answered)
            change[batch.round] += len(batch.senders)
            np.subtract.at(change, settled, 1)
        return np.cumsum(change[1:-1])

    @property
    def unanswered(self) -> list[Couple]:
        """The proposals that are in the post, or are waiting for her answer."""
        return [
            couple
            for couple, answered in self.late.items()
            if answered == NOT_YET and couple not in self.departures.lapsed
        ]

    def _of_kind(self, kind: str) -> list[Batch]:
        return [batch for batch in self.batches if batch.kind == kind]

    def _when_sent(self, kind: str) -> _RoundsByCouple:
        """Return the round in which a message of this kind passed between each couple."""
        batches = self._of_kind(kind)
        round_of_batch = np.array([batch.round for batch in batches], np.int32)
        size_of_batch = [len(batch.recipients) for batch in batches]
        return _by_couple(batches, np.repeat(round_of_batch, size_of_batch))


def _by_couple(batches: list[Batch], rounds: Array) -> _RoundsByCouple:
    """Return a table from some batches of one kind, and a round for each of their messages."""
    codes = end_to_end([batch.codes() for batch in batches])
    order = np.argsort(codes)
    return _RoundsByCouple(codes[order], rounds[order])
