"""The men and the women. Each knows one list; the rest they learn from messages.

The classes are roles: when women propose, each woman is played by a `Man` and the reverse.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from mesa import Agent, Model

from market.errors import MarketError, quoted
from market.problem.side import Name

if TYPE_CHECKING:
    from market.simulation.lists import Checklist, Ranking
    from market.simulation.policies import Policy
    from market.simulation.scheduler import Scheduler


class Man(Agent):
    """Works down his list, skipping the women who have rejected him in advance."""

    def __init__(
        self, model: Model, scheduler: Scheduler, name: Name, capacity: int, choices: Checklist
    ) -> None:
        super().__init__(model)
        self.scheduler = scheduler
        self.name = name
        self.capacity = capacity
        self.choices = choices
        self.held_by: dict[Name, int] = {}  # each woman, with the round in which he asked her

    def can_propose(self) -> bool:
        """Whether he has a free place, and somebody left to ask."""
        return len(self.held_by) < self.capacity and self.choices.any_left()

    def propose(self) -> None:
        """Ask the best remaining woman for each free place."""
        while self.can_propose():
            woman = self.choices.take_best()
            self.held_by[woman] = self.scheduler.round
            self.scheduler.propose(self.name, woman)

    def hear_rejection(self, woman: Name) -> None:
        """Free the place that he had offered her."""
        del self.held_by[woman]


class Woman(Agent):
    """Holds her best suitors and rejects the rest, as her policy says."""

    def __init__(
        self,
        model: Model,
        scheduler: Scheduler,
        name: Name,
        capacity: int,
        preferences: Ranking,
        policy: Policy,
    ) -> None:
        super().__init__(model)
        self.scheduler = scheduler
        self.name = name
        self.capacity = capacity
        self.preferences = preferences
        self.policy = policy
        self.held: list[Name] = []  # best first
        self._proposers: list[Name] = []

    def rank(self, man: Name) -> float:
        """Return his place on her list, from 1; infinity if he is not on it."""
        return self.preferences.rank(man) or math.inf

    def accepts(self, man: Name) -> bool:
        """Whether he is on her list."""
        return self.preferences.rank(man) > 0

    @property
    def cutoff(self) -> int:
        """How many men at the top of her list still have a chance."""
        length = len(self.preferences)
        if len(self.held) < self.capacity:
            return length
        return int(min(self.rank(self.held[-1]), length)) if self.held else 0

    def hear_proposal(self, man: Name) -> None:
        """Note a suitor, to answer once all of the round's proposals are in."""
        self._proposers.append(man)

    def respond(self) -> None:
        """Hold some suitors, reject the others, then send any pre-emptive rejections."""
        suitors = sorted(self.held + self._proposers, key=self.rank)
        self._proposers = []
        chosen = self._ask_policy(suitors)
        self.held = [man for man in suitors if man in chosen]
        for man in suitors:
            if man not in chosen:
                self.scheduler.reject(self.name, man)
        if (men := self.policy.preempt(self)) is not None:
            self.scheduler.announce(self.name, men)

    def _ask_policy(self, suitors: list[Name]) -> set[Name]:
        answer = self.policy.hold(self, list(suitors))
        if answer is None or isinstance(answer, str | int):
            fault = f"hold() must return a list of names, not {quoted(answer)}"
        elif strangers := (chosen := set(answer)).difference(suitors):
            fault = f"she holds {quoted(min(strangers, key=str))}, who is not a suitor"
        elif len(chosen) > self.capacity:
            fault = f"she holds {len(chosen)} but her capacity is {self.capacity}"
        else:
            return chosen
        raise MarketError(f"Policy {self.policy.name}, for {quoted(self.name)}: {fault}.")
