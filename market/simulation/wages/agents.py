"""The firms and the workers. The four rules are listed in `__init__.py`."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from mesa import Agent, Model

from market.errors import MarketError, plain
from market.problem.amounts import Amount
from market.problem.side import Name
from market.simulation.wages.wages import NOBODY

if TYPE_CHECKING:
    from numpy.random import Generator

    from market.simulation.wages.scheduler import WageScheduler


class Firm(Agent):
    """Offers its free places to the most profitable workers.

    `held_by` has each worker who has its offer and has not rejected it, with its round.
    """

    def __init__(self, model: Model, scheduler: WageScheduler, name: Name, capacity: int) -> None:
        super().__init__(model)
        self.scheduler = scheduler
        self.name = name
        self.capacity = capacity
        self.held_by: dict[Name, int] = {}
        self._position = scheduler.firms.positions[name]
        self._wages = scheduler.wages
        self._workers = scheduler.workers

    def can_propose(self) -> bool:
        """Whether it has a free place, and a worker whom it could hire without a loss."""
        has_room = len(self.held_by) < self.capacity
        return has_room and self._wages.most_profitable(self._position) != NOBODY

    def propose(self) -> None:
        """Rule 2: for each free place, offer the pair's wage to the most profitable worker."""
        while len(self.held_by) < self.capacity:
            best = self._wages.most_profitable(self._position)
            if best == NOBODY:
                return
            worker = self._workers.names[best]
            self._wages.note_offer(self._position, best)
            self.held_by[worker] = self.scheduler.round
            self.scheduler.propose(self.name, worker)

    def hear_rejection(self, worker: Name) -> None:
        """Rule 3: the place is free again, and this pair's wage rises by one step."""
        del self.held_by[worker]
        self._wages.raise_by_a_step(self._position, self._workers.positions[worker])


class Worker(Agent):
    """Holds the offers that gain her most, and rejects the rest.

    `held` has the firms whose offers she holds, best first, and `waiting` those not yet answered.
    """

    def __init__(
        self, model: Model, scheduler: WageScheduler, name: Name, capacity: int, policy: Any
    ) -> None:
        super().__init__(model)
        self.scheduler = scheduler
        self.name = name
        self.capacity = capacity
        self.policy = policy  # a `Policy`, whose `preempt` gets this worker for its woman
        self.held: list[Name] = []
        self.waiting: list[Name] = []
        self._position = scheduler.workers.positions[name]
        self._wages = scheduler.wages
        self._firms = scheduler.firms

    def hear_proposal(self, firm: Name) -> None:
        """Note a firm's offer. She answers once all of the round's offers are in."""
        self.waiting.append(firm)

    def respond(self) -> None:
        """Rule 3: hold the greatest gains, and reject the rest."""
        offers = sorted(self.held + self.waiting, key=self._best_first)
        self.waiting = []
        self.held = offers[: self.capacity]
        for firm in offers[self.capacity :]:
            self.scheduler.reject(self.name, firm)
        self.reject_in_advance()

    def reject_in_advance(self) -> None:
        """Rule 4: once she is full, tell the gain to beat: under ADA to all, under DA to nobody."""
        firms = self.policy.preempt(self)
        if firms is not None:
            self.scheduler.post_gain_to_beat(self, firms)

    def _best_first(self, firm: Name) -> tuple[int, int]:
        """Return a key that sorts the greatest gain first, and the earlier of equals."""
        position = self._firms.positions[firm]
        return -self._wages.steps.item(position, self._position), position

    @property
    def is_full(self) -> bool:
        """Whether she has no free place."""
        return len(self.held) == self.capacity

    @property
    def cutoff(self) -> Amount:
        """The gain to beat: the least that she holds. While she has room, it is minus infinity."""
        if not self.is_full:
            return -math.inf
        if not self.held:  # she has no places at all
            return math.inf
        return self.gain(self.held[-1])

    # The rules need no more. The rest is for policies of your own.

    def gain(self, firm: Name) -> Amount:
        """Return what she would gain at her present wage with this firm."""
        steps = self._wages.steps.item(self._firms.side.position(firm), self._position)
        market = self.scheduler.market
        return market.amount(steps * market.step_units)

    @property
    def outbid(self) -> list[Name]:
        """The firms that she could work for, whose wage would not beat what she holds."""
        return self.scheduler.outbid(self)

    @property
    def round(self) -> int:
        """The round being played, from 1."""
        return self.scheduler.round

    @cached_property
    def rng(self) -> Generator:
        """Her own random numbers. They follow the run's seed, whatever anybody else draws."""
        return self.scheduler.draws.her_stream(self.name)

    @property
    def preferences(self) -> NoReturn:
        """Refuse a policy that was written for lists."""
        raise MarketError(
            f"Policy {plain(self.policy.name)} needs preference lists, and a worker has none. With "
            "wages, use da, ada, or a Policy whose preempt() returns some of worker.outbid."
        )

    standing = rank = accepts = preferences  # all that a `Woman` has for going by her list
