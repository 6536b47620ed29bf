"""The usual post office, which here also writes the wage on each message."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from market.errors import MarketError, plain, quoted
from market.problem.side import Array, Name
from market.problem.wage_market import WageMarket
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.lists import People
from market.simulation.policies import Cutoff
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, Batch
from market.simulation.scheduler import Scheduler
from market.simulation.wages.wages import NOBODY, Wages

if TYPE_CHECKING:
    from market.simulation.wages.agents import Worker


class _Posting(NamedTuple):
    """A worker's gain to beat, by position."""

    worker: int
    rival: int  # the worst firm that she holds
    firms: list[int] | None  # those whom she tells; None for all


class WageScheduler(Scheduler):
    """Carries offers as proposals. A rejection in advance raises a wage, and crosses nobody off."""

    def __init__(self, market: WageMarket, propose: str, conditions: Conditions, seed: int) -> None:
        proposers, receivers = market.sides(propose)
        self.market = market
        self.firms = People(proposers)
        self.workers = People(receivers)
        super().__init__(self.firms, self.workers, conditions, seed)
        self.wages = Wages(market.surplus_from(propose), market.step_units)
        self._postings: list[_Posting] = []
        self._just_rejected: dict[Name, list[int]] = {}  # by worker: this round's firms

    # Posting.

    def reject(self, woman: Name, man: Name) -> None:
        """Take a direct rejection."""
        super().reject(woman, man)
        self._just_rejected.setdefault(woman, []).append(self.firms.positions[man])

    def post_gain_to_beat(self, worker: Worker, firms: Cutoff | Iterable[Name]) -> None:
        """Take a worker's news for these firms, or for all. While she has room, there is none."""
        try:
            told = self._audience(worker, firms)
        except MarketError as error:
            raise MarketError(
                f"Policy {plain(worker.policy.name)}, for {quoted(worker.name)}: {error}"
            ) from None
        if worker.is_full:
            position = self.workers.positions[worker.name]
            self._postings.append(_Posting(position, self._rival(worker), told))

    def outbid(self, worker: Worker) -> list[Name]:
        """Return the firms that she could work for, whose wage would not beat what she holds."""
        if not worker.is_full:
            return []
        position = self.workers.positions[worker.name]
        too_low = self.wages.too_low(position, self._rival(worker))
        return self.firms.named(np.intersect1d(too_low, self.workers.side.row(position)))

    def _rival(self, worker: Worker) -> int:
        return self.firms.positions[worker.held[-1]] if worker.held else NOBODY

    def _audience(self, worker: Worker, firms: Cutoff | Iterable[Name]) -> list[int] | None:
        if isinstance(firms, Cutoff) and firms.keep == worker.cutoff:
            return None
        if isinstance(firms, str) or not isinstance(firms, Iterable):
            raise MarketError(
                "with wages, preempt() must return None, a list of firms, or "
                f"Cutoff(worker.cutoff) for all of them, not {quoted(firms)}."
            )
        return [self.firms.side.position(firm) for firm in firms]

    # Delivering. A `Worker` stands in for a `Woman`, hence the loose types.

    def deliver_proposals(self, women: list[Any]) -> list[Any]:
        """Deliver the round's offers. Return the workers who got any."""
        workers = super().deliver_proposals(women)
        self._write_steps_on(PROPOSAL)
        return workers

    def _deliver_announcements(self) -> None:
        announcements = self._raise_wages_in_advance()
        # A rejection tells the pair's next wage. That has risen by a step, and perhaps further now.
        self._write_steps_on(DIRECT)
        if announcements is not None:
            self.ledger.batches.append(announcements)
            self._write_steps_on(PREEMPTIVE)
        self._just_rejected = {}

    def _raise_wages_in_advance(self) -> Batch | None:
        """Act on the round's postings. Return the rejections in advance that they come to."""
        senders = []
        recipients = []
        for posting in self._postings:
            told = self._raise_wages(posting)
            if len(told) > 0:
                senders.append(posting.worker)
                recipients.append(told)
        self._postings = []
        if not senders:
            return None
        sizes = np.array([len(told) for told in recipients])
        firms = np.concatenate(recipients, dtype=self.workers.side.entries.dtype)
        return Batch(self.round, PREEMPTIVE, np.array(senders), firms, sizes)

    def _raise_wages(self, posting: _Posting) -> Array:
        """Raise the wages that are too low. Return the firms that needed a message of their own."""
        worker, rival, named = posting
        firms = self.wages.too_low(worker, rival)
        if named is not None:
            firms = np.intersect1d(firms, np.array(named, int))
        # A firm needs no letter if it had stopped bidding, or is getting a direct rejection.
        needs_message = self.wages.within_value(firms, worker)
        for firm in self._just_rejected.get(self.workers.names[worker], ()):
            needs_message &= firms != firm
        self.wages.raise_to_beat(firms, worker, rival)
        return firms[needs_message]

    def _write_steps_on(self, kind: str) -> None:
        """Record each pair's wage, in steps, on this round's batch of a kind, if there is one."""
        batches = self.ledger.batches
        for index in reversed(range(len(batches))):
            batch = batches[index]
            if batch.round < self.round:
                break
            if batch.kind == kind:
                batches[index] = replace(batch, steps=self.wages.steps[batch.by_role()])
                break

    def finish(self) -> None:
        """Do nothing: with no lists, there are no tables to free."""
