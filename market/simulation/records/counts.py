"""The counts of a run, and how a log gives them."""

from __future__ import annotations

from collections.abc import Iterable
from operator import add
from typing import NamedTuple

import numpy as np

from market.simulation.records.events import (
    DIRECT,
    HOLD_BEGINS,
    KINDS,
    PREEMPTIVE,
    PROPOSAL,
    RECALL,
    REFUSAL,
    Batch,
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


class CountsWithRecalls(NamedTuple):
    """The same with the option `recall`. It is a class apart, since programs unpack the six."""

    rounds: int = 0
    idle_rounds: int = 0
    proposals: int = 0
    direct_rejections: int = 0
    preemptive_rejections: int = 0
    announcements: int = 0
    recalls: int = 0
    refusals: int = 0


AnyCounts = Counts | CountsWithRecalls
COUNTS = Counts._fields
RECALL_COUNTS = ("recalls", "refusals")
ALL_COUNTS = CountsWithRecalls._fields
COUNT_LABELS = {
    "rounds": "rounds",
    "idle_rounds": "idle rounds",
    "proposals": "proposals",
    "direct_rejections": "direct rejections",
    "preemptive_rejections": "pre-emptive rejections",
    "announcements": "announcements",
    "recalls": "recalls",
    "refusals": "refusals",
}


def added(counts: AnyCounts, more: AnyCounts) -> AnyCounts:
    """Return the sums, count by count."""
    return type(counts)(*map(add, counts, more))


def count_messages(
    batches: Iterable[Batch], rounds: int = 0, idle_rounds: int = 0, recall: bool = False
) -> AnyCounts:
    """Return the counts of these messages. They cannot tell the rounds, so the caller does."""
    sent = dict.fromkeys(KINDS, 0)
    announcements = 0
    for batch in batches:
        sent[batch.kind] += len(batch.recipients)
        if batch.kind == PREEMPTIVE:
            announcements += len(batch.senders)
    six = (rounds, idle_rounds, sent[PROPOSAL], sent[DIRECT], sent[PREEMPTIVE], announcements)
    if recall:
        return CountsWithRecalls(*six, sent[RECALL], sent[REFUSAL])
    return Counts(*six)


def counts_until(history: History, last_round: int) -> AnyCounts:
    """Return a run's counts up to the end of a round."""
    rounds = min(last_round, history.rounds)
    rounds_with_new_holds = np.unique(history.when(*HOLD_BEGINS)[:, 0])
    busy_rounds = int(np.count_nonzero(rounds_with_new_holds <= rounds))
    batches = [batch for batch in history.batches if batch.round <= rounds]
    return count_messages(batches, rounds, rounds - busy_rounds, history.conditions.recall)
