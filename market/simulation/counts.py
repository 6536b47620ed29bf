"""The six counts of a run, and how a log gives them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from market.simulation.log import DIRECT, PREEMPTIVE, PROPOSAL, MessageLog


class Counts(NamedTuple):
    """What a run took."""

    rounds: int = 0
    idle_rounds: int = 0
    proposals: int = 0
    direct_rejections: int = 0
    preemptive_rejections: int = 0
    announcements: int = 0


COUNTS = Counts._fields
COUNT_LABELS = {
    name: name.replace("_", " ").replace("preemptive", "pre-emptive") for name in COUNTS
}


def count_round(log: MessageLog) -> Counts:
    """Return the counts of a log that holds one round."""
    batches = {batch.kind: batch for batch in log.batches}
    sizes = {kind: len(batch.recipients) for kind, batch in batches.items()}
    idle = False
    if sizes.get(DIRECT, 0) >= sizes[PROPOSAL]:
        asked, refused = batches[PROPOSAL], batches[DIRECT]
        proposals = asked.senders.astype(np.int64) << 32 | asked.recipients
        rejections = refused.recipients.astype(np.int64) << 32 | refused.senders
        idle = set(proposals.tolist()) <= set(rejections.tolist())
    direct, preemptive = sizes.get(DIRECT, 0), sizes.get(PREEMPTIVE, 0)
    return Counts(1, int(idle), sizes[PROPOSAL], direct, preemptive, log.announcements)


def add_counts(parts: Iterable[Counts]) -> Counts:
    """Return the counts of several rounds together."""
    return Counts(*map(sum, zip(*parts, strict=True)))
