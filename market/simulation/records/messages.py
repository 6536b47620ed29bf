"""Messages, one by one and in batches."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from market.problem.side import Array, Name, pair_codes

PROPOSAL = "proposal"
DIRECT = "direct_rejection"
PREEMPTIVE = "preemptive_rejection"
KINDS = (PROPOSAL, DIRECT, PREEMPTIVE)  # add at the end: the order seeds their times in the post
FROM_PROPOSERS = (PROPOSAL,)  # the receivers send the other kinds

BEFORE_THE_START = 0  # when the news arrives that a woman is known to be closed

Couple = tuple[int, int]  # a proposer and a receiver, by position


class Message(NamedTuple):
    """One message to one person. Iterating over a log gives these.

    Attributes
    ----------
    round : int
        When it was sent, from 1.
    kind : str
        "proposal", "direct_rejection" or "preemptive_rejection".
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
