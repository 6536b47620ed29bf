"""The record of a run: every letter that was sent, and every other event, each written once.

The scheduler's `Ledger` writes it as things happen. `replay.py` reads it back, round by round.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from market.problem.side import Array
from market.simulation.machinery.conditions import Conditions
from market.simulation.records.messages import PREEMPTIVE, PROPOSAL, Batch, end_to_end

NOT_YET = 0  # in place of a round
NOBODY = -1  # in place of a position
_NEVER = np.iinfo(np.int64).max


class Event(IntEnum):
    """What can happen without a letter. Saved results hold these numbers, so never change one."""

    HELD = 0  # she begins to hold him
    DISPLACED = 1  # she holds him no longer, since she has rejected him
    GAVE_UP = 2  # he will never ask her
    # These happen between two rounds, and are dated by the later. It may never have been played.
    LEFT = 3  # of one person, so the other is NOBODY
    HOLD_LAPSED = 4
    PROPOSAL_LAPSED = 5  # unanswered


@dataclass(frozen=True, eq=False)
class History:
    """A whole run so far. A filtered log keeps it, to say what became of its own letters."""

    batches: tuple[Batch, ...]  # the letters, each with the round in which it is due
    events: Array  # a (round, Event, proposer, receiver) row for everything else, in order
    rounds: int
    finished: bool
    conditions: Conditions
    run_seed: int | None  # None if nothing about the run is random
    rounds_waited: int = 0  # those played only because somebody was still to leave

    @property
    def closed(self) -> bool:
        """Whether the deadline cut the run short."""
        return not self.finished and self.rounds == self.conditions.deadline

    def when(self, *kinds: Event) -> Array:
        """Return a (round, proposer, receiver) row for each event of these kinds."""
        is_wanted = np.isin(self.events[:, 1], kinds)
        return self.events[is_wanted][:, [0, 2, 3]]

    @cached_property
    def leavers(self) -> tuple[dict[int, int], dict[int, int]]:
        """The proposers who left, and the receivers: {position: the round just before which}."""
        proposers = {}
        receivers = {}
        for number, proposer, receiver in self.when(Event.LEFT).tolist():
            if receiver == NOBODY:
                proposers[proposer] = number
            else:
                receivers[receiver] = number
        return dict(sorted(proposers.items())), dict(sorted(receivers.items()))

    def arrived(self, batch: Batch) -> Array:
        """Return the round in which each of these letters arrived, or NOT_YET."""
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
        from market.simulation.records.migration import migrated

        vars(self).update(saved if "events" in saved else migrated(saved))


def _look_up(rounds: dict[int, int], people: Array) -> Array:
    last_position = max(int(people.max(initial=0)), max(rounds, default=0))
    by_position = np.full(last_position + 1, _NEVER)
    by_position[list(rounds)] = list(rounds.values())
    return by_position[people]
