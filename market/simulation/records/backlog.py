"""Counts, for round 1, 2, ..., of what was held up in a run and of what that led to."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from market.problem.side import Array
from market.simulation.records.events import DIRECT, PROPOSAL, Event
from market.simulation.records.replay import Letter, fates

if TYPE_CHECKING:
    from market.simulation.records.log import MessageLog

# The first three only add up the record. Replaying it would take far longer, in a large market.


def in_the_post(log: MessageLog, *kinds: str) -> Array:
    """Return how many messages of these kinds were in the post when each round ended."""
    history = log.history
    if history.conditions.delay == 0:
        return np.zeros(history.rounds, int)
    after_the_end = history.rounds + 1
    change = np.zeros(after_the_end + 1, int)  # by round, from 0
    for batch in history.batches:
        if batch.kind in kinds:
            out_in = np.minimum(batch.due_of_each(), history.first_gone(batch))
            change[batch.round] += len(out_in)
            np.subtract.at(change, out_in.clip(batch.round, after_the_end), 1)
    return np.cumsum(change[1:-1])


def unanswered(log: MessageLog) -> Array:
    """Return how many proposals had no answer when each round ended, in the post or not."""
    history = log.history
    change = np.zeros(history.rounds + 2, int)  # by round, from 0 to the one after the last
    for batch in history.batches:
        if batch.kind == PROPOSAL:
            change[batch.round] += len(batch.recipients)
        elif batch.kind == DIRECT:
            change[batch.round] -= len(batch.recipients)
    np.add.at(change, history.when(Event.DISPLACED)[:, 0], 1)  # such a rejection was no answer
    np.subtract.at(change, history.when(Event.HELD, Event.PROPOSAL_LAPSED)[:, 0], 1)
    return np.cumsum(change[1:-1])


def queued(log: MessageLog) -> Array:
    """Return how many proposals had arrived, and had no answer, when each round ended."""
    return unanswered(log) - in_the_post(log, PROPOSAL)


def ignoring(log: MessageLog) -> Array:
    """Return how many of each round's proposals ignored a rejection in advance."""
    return _count_warned(log, lambda proposal: proposal.ignores)


def crossing(log: MessageLog) -> Array:
    """Return how many of each round's proposals crossed a rejection in advance in the post."""
    return _count_warned(log, lambda proposal: proposal.crosses)


def _count_warned(log: MessageLog, counts: Callable[[Letter], bool]) -> Array:
    if not log.history.warnings_of_askers:
        return np.zeros(log.history.rounds, int)
    return np.array([sum(map(counts, proposals.values())) for proposals in fates(log).values()])
