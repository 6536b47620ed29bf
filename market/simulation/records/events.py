"""The record of a run: every letter that was sent, and every other event, each written once.

The post and the `Ledger` write it as things happen, and `RoundModel.log` hands it out as a
`History`. `replay.py` reads it back, round by round.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from market.problem.side import Array, Name, pair_codes
from market.simulation.machinery.conditions import Conditions

PROPOSAL = "proposal"
DIRECT = "direct_rejection"
PREEMPTIVE = "preemptive_rejection"
RECALL = "recall"
REFUSAL = "refusal"
USUAL_KINDS = (PROPOSAL, DIRECT, PREEMPTIVE)  # their order seeds their times in the post
KINDS = (*USUAL_KINDS, RECALL, REFUSAL)
FROM_PROPOSERS = (PROPOSAL, REFUSAL)  # the receivers send the other kinds

BEFORE_THE_START = 0  # when the news arrives that a woman is known to be closed

Couple = tuple[int, int]  # a proposer and a receiver, by position
NOT_YET = 0  # in place of a round
NOBODY = -1  # in place of a position
_NEVER = np.iinfo(np.int64).max


class Message(NamedTuple):
    """One message to one person. Iterating over a log gives these.

    Attributes
    ----------
    round : int
        When it was sent, from 1.
    kind : str
        "proposal", "direct_rejection", "preemptive_rejection", "recall" or "refusal".
    sender, recipient : str or int
        Their names.

    Examples
    --------
    >>> from market import example, simulate
    >>> list(simulate(example()).log)[0]
    Message(round=1, kind='proposal', sender='m1', recipient='w1')
    """

    round: int
    kind: str
    sender: Name
    recipient: Name


class WageMessage(NamedTuple):
    """A message in a market with wages. A rejection has the pair's next wage, not the last."""

    round: int
    kind: str
    sender: Name
    recipient: Name
    wage: float


@dataclass(frozen=True)
class Batch:
    """A round's messages of one kind, by position.

    Letters have a sender for each recipient. Announcements have `sizes`: the first sender told the
    first `sizes[0]` recipients, the second told the next `sizes[1]`, and so on.

    With a slow post, `due` has the round in which each letter or announcement is to arrive. With
    wages, `steps` has how far each pair's wage has moved, once the message has had its effect.
    """

    round: int
    kind: str
    senders: Array
    recipients: Array
    sizes: Array | None = None
    due: Array | None = None
    steps: Array | None = None

    def sender_of_each(self) -> Array:
        """Return a sender for every recipient."""
        if self.sizes is None:
            return self.senders
        return np.repeat(self.senders, self.sizes)

    def due_of_each(self) -> Array:
        """Return, for every recipient, the round in which the message is to arrive."""
        if self.due is None:
            return np.full(len(self.recipients), self.round)
        if self.sizes is None:
            return self.due
        return np.repeat(self.due, self.sizes)

    def couples(self) -> Iterator[Couple]:
        """Yield each message's proposer and receiver, whichever of them sent it."""
        proposers, receivers = self.by_role()
        return zip(proposers.tolist(), receivers.tolist(), strict=True)

    def codes(self) -> Array:
        """Return each message's proposer and receiver, packed into one integer."""
        proposers, receivers = self.by_role()
        return pair_codes(proposers, receivers)

    def by_role(self) -> tuple[Array, Array]:
        """Return each message's proposer, and each one's receiver."""
        if self.kind in FROM_PROPOSERS:
            return self.sender_of_each(), self.recipients
        return self.recipients, self.sender_of_each()

    def keeping(self, keep: Array) -> Batch:
        """Return the batch with only the messages where `keep` is true."""
        kept = np.flatnonzero(keep)  # which of the letters, or of the announcements, remain
        sizes = None
        if self.sizes is not None:
            announcement_of_each = np.searchsorted(np.cumsum(self.sizes), kept, side="right")
            kept, sizes = np.unique(announcement_of_each, return_counts=True)
        due = None if self.due is None else self.due[kept]
        steps = None if self.steps is None else self.steps[keep]
        senders = self.senders[kept]
        return Batch(self.round, self.kind, senders, self.recipients[keep], sizes, due, steps)


def end_to_end(arrays: list[Array], dtype: type = np.int64) -> Array:
    """Join arrays as `np.concatenate` does, but give an empty array for an empty list."""
    return np.concatenate([np.empty(0, dtype), *arrays])


# Everything else


class Event(IntEnum):
    """What can happen without a letter. Saved results hold these numbers, so never change one."""

    HELD = 0  # she begins to hold him
    DISPLACED = 1  # she holds him no longer, since she has rejected him
    GAVE_UP = 2  # he will never ask her
    # These happen between two rounds, and are dated by the later. It may never have been played.
    LEFT = 3  # of one person, so the other is NOBODY
    HOLD_LAPSED = 4
    PROPOSAL_LAPSED = 5  # unanswered
    ARRIVED = 6  # of one person, who came late
    DUE = 7  # likewise, but it is written at the start
    # These happen in a recall round.
    ACCEPTED = 8  # she begins to hold him, since he has not refused her recall
    DROPPED = 9  # she holds him no longer, since he has refused her


HOLD_BEGINS = (Event.HELD, Event.ACCEPTED)
HOLD_ENDS = (Event.DISPLACED, Event.DROPPED, Event.HOLD_LAPSED)
Rounds = tuple[dict[int, int], dict[int, int]]  # for proposers and receivers: {position: round}


@dataclass(frozen=True, eq=False)
class History:
    """A whole run so far. A filtered log keeps it, to say what became of its own letters."""

    batches: tuple[Batch, ...]  # the letters, each with the round in which it is due
    events: Array  # a (round, Event, proposer, receiver) row for everything else, as written
    rounds: int
    finished: bool
    conditions: Conditions
    run_seed: int | None  # None if nothing about the run is random
    rounds_waited: int = 0  # those played only because somebody was still to come or leave

    @property
    def closed(self) -> bool:
        """Whether the deadline cut the run short."""
        return not self.finished and self.rounds == self.conditions.deadline

    def when(self, *kinds: Event) -> Array:
        """Return a (round, proposer, receiver) row for each event of these kinds."""
        is_wanted = np.full(len(self.events), False)
        for kind in kinds:  # in a small run, np.isin would take ten times as long
            is_wanted |= self.events[:, 1] == int(kind)
        return self.events[is_wanted][:, [0, 2, 3]]

    @property
    def kinds(self) -> tuple[str, ...]:
        """The kinds of letter that the run could send."""
        return KINDS if self.conditions.recall else USUAL_KINDS

    @cached_property
    def leavers(self) -> Rounds:
        """Those who left, each with the round just before which they went."""
        return self._people(Event.LEFT)

    @cached_property
    def arrivals(self) -> Rounds:
        """Those who came late, each with the round just before which they came."""
        return self._people(Event.ARRIVED)

    @cached_property
    def latecomers(self) -> Rounds:
        """Those who were to come late, whether they have or not, each with that round."""
        return self._people(Event.DUE)

    def _people(self, event: Event) -> Rounds:
        proposers = {}
        receivers = {}
        for number, proposer, receiver in self.when(event).tolist():
            if receiver == NOBODY:
                proposers[proposer] = number
            else:
                receivers[receiver] = number
        return dict(sorted(proposers.items())), dict(sorted(receivers.items()))

    def arrived(self, batch: Batch) -> Array:
        """Return the round in which each of these letters arrived, or NOT_YET.

        A replay's letters say the same, one by one. This is for millions at once.
        """
        due = batch.due_of_each().clip(min=batch.round)  # a closed woman's is logged in round 1
        has_arrived = (due <= self.rounds) & (due < self.first_gone(batch))
        return np.where(has_arrived, due, NOT_YET)

    def first_gone(self, batch: Batch) -> Array:
        """Return the round before which each letter's sender or recipient left, or a vast one.

        A letter that is still in the post then never arrives.
        """
        proposers, receivers = batch.by_role()
        leaving_proposers, leaving_receivers = self.leavers
        his_round = _look_up(leaving_proposers, proposers)
        her_round = _look_up(leaving_receivers, receivers)
        return np.minimum(his_round, her_round)

    @cached_property
    def warnings_of_askers(self) -> list[Batch]:
        """The rejections in advance of men who also asked. The others may run to millions."""
        if not self.conditions.may_ask_though_told:
            return []
        proposals = [batch.codes() for batch in self.batches if batch.kind == PROPOSAL]
        asked = np.sort(end_to_end(proposals))
        warnings = []
        for batch in self.batches:
            if batch.kind == PREEMPTIVE:
                codes = batch.codes()
                times_asked = np.searchsorted(asked, codes, "right") - np.searchsorted(asked, codes)
                if times_asked.any():
                    warnings.append(batch.keeping(times_asked > 0))
        return warnings

    def __setstate__(self, saved: dict[str, Any]) -> None:
        """Tell pickle how to load this, whichever release saved it."""
        from market.simulation.records.migration import migrated_history  # which needs this file

        vars(self).update(migrated_history(saved))


def _look_up(rounds: dict[int, int], people: Array) -> Array:
    last_position = max(int(people.max(initial=0)), max(rounds, default=0))
    by_position = np.full(last_position + 1, _NEVER)
    by_position[list(rounds)] = list(rounds.values())
    return by_position[people]
