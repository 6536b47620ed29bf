"""The six counts of a run, and how a log gives them."""

from __future__ import annotations

from collections.abc import Iterable
from operator import add
from typing import NamedTuple

import numpy as np

from market.simulation.records.events import (
    DIRECT,
    KINDS,
    PREEMPTIVE,
    PROPOSAL,
    Batch,
    Event,
    History,
)


class Counts(NamedTuple):
    """The rounds and messages of a run, or of one round. `Result` says what each means."""

    rounds: int = 0
    idle_rounds: int = 0
    proposals: int = 0
    direct_rejections: int = 0
    preemptive_rejections: int = 0
    announcements: int = 0

    def plus(self, other: Counts) -> Counts:
        """Return the sums, count by count."""
        return Counts(*map(add, self, other))


COUNTS = Counts._fields
COUNT_LABELS = {
    "rounds": "rounds",
    "idle_rounds": "idle rounds",
    "proposals": "proposals",
    "direct_rejections": "direct rejections",
    "preemptive_rejections": "pre-emptive rejections",
    "announcements": "announcements",
}


def count_messages(batches: Iterable[Batch], rounds: int = 0, idle_rounds: int = 0) -> Counts:
    """Return the counts of these messages. They cannot tell the rounds, so the caller does."""
    sent = dict.fromkeys(KINDS, 0)
    announcements = 0
    for batch in batches:
        sent[batch.kind] += len(batch.recipients)
        if batch.kind == PREEMPTIVE:
            announcements += len(batch.senders)
    return Counts(
        rounds, idle_rounds, sent[PROPOSAL], sent[DIRECT], sent[PREEMPTIVE], announcements
    )


def counts_until(history: History, last_round: int) -> Counts:
    """Return a run's counts up to the end of a round."""
    rounds = min(last_round, history.rounds)
    rounds_with_new_holds = np.unique(history.when(Event.HELD)[:, 0])
    busy_rounds = int(np.count_nonzero(rounds_with_new_holds <= rounds))
    batches = [batch for batch in history.batches if batch.round <= rounds]
    return count_messages(batches, rounds, idle_rounds=rounds - busy_rounds)
