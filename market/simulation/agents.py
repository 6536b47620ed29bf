"""The men and the women. Each knows one list; the rest they learn from messages.

The classes are roles: when women propose, each woman is played by a `Man` and the reverse.
"""

from __future__ import annotations

import math
from bisect import insort
from functools import cached_property
from typing import TYPE_CHECKING

from mesa import Agent, Model

from market.errors import MarketError, quoted
from market.problem.side import Name
from market.simulation.machinery.checks import (
    TO_CHANGE_HIS_LIST,
    bad_choice,
    bad_letter,
    check_holds,
)
from market.simulation.machinery.lists import (
    Checklist,
    Ranking,
    men_below,
    own_cutoff,
    refuse_to_change_her_list,
)
from market.simulation.policies import Cutoff, Policy
from market.simulation.records.events import RECALL, REFUSAL
from market.simulation.strategies import Strategy

if TYPE_CHECKING:
    from numpy.random import Generator

    from market.simulation.scheduler import Scheduler


class Man(Agent):
    """Asks the women on his list as his strategy says: by default, in order.

    `MarketModel` makes the men. To change how they act, pass it a subclass as `man_class`.

    Attributes
    ----------
    name : str or int
    capacity : int
        How many partners he can have: his places.
    strategy : Strategy
    choices : Checklist
        His list. A woman is crossed off when he asks her, or when she rejects him in advance.
    held_by : dict
        Each woman whom he has asked and has heard no rejection from, with the round he asked; and
        each whose recall he has accepted, with its round.

    Examples
    --------
    >>> from market import MarketModel, example
    >>> MarketModel(example()).proposers[0].best_option
    'w1'
    """

    def __init__(
        self,
        model: Model,
        scheduler: Scheduler,
        name: Name,
        capacity: int,
        choices: Checklist,
        strategy: Strategy | None = None,
    ) -> None:
        super().__init__(model)
        self.scheduler = scheduler
        self.name = name
        self.capacity = capacity
        self.choices = choices
        self.strategy = strategy or Strategy()
        self.held_by: dict[Name, int] = {}

    @property
    def best_option(self) -> Name | None:
        """The best woman who is not crossed off his list, or None if they all are."""
        return self.choices.best()

    def can_propose(self) -> bool:
        """Whether he has a free place, and somebody left to ask."""
        return len(self.held_by) < self.capacity and self.choices.best() is not None

    def propose(self) -> None:
        """For each free place, ask the woman whom his strategy picks, or wait.

        This is the paper's step 1. There he has one place, and picks his best option.
        """
        usable_places = min(self.capacity, self.choices.length)  # his capacity may be vast
        free_places = usable_places - len(self.held_by)
        for _ in range(free_places):
            if self.choices.best() is None:  # there is nobody left to ask
                return
            woman = self.strategy.choose(self)
            if woman is not None:
                self.ask(woman)
                if self.scheduler.conditions.turns:  # then he may ask only one
                    return

    def ask(self, woman: Name) -> None:
        """Offer a free place to `woman`, who must be one of his options."""
        if len(self.held_by) >= self.capacity:
            raise bad_choice(self, "ask", woman, "he has no free place.")
        try:
            woman = self.choices.take(woman)  # crosses her off, and gives the market's name for her
        except MarketError as reason:
            raise bad_choice(self, "ask", woman, reason) from None
        self.held_by[woman] = self.scheduler.round
        self.scheduler.propose(self.name, woman)

    def hear_rejection(self, woman: Name) -> None:
        """Free the place that he had offered to `woman`. This is the paper's step 3.

        A rejection in advance does not come here. The scheduler just crosses her off his `choices`.
        """
        del self.held_by[woman]

    # The paper's man needs no more. The rest is for recalls, leaving, and strategies of your own.

    def hear_recall(self, woman: Name) -> None:
        """Note that `woman` offers him a place. It is his, unless he refuses it."""
        self.held_by[woman] = self.round

    def answer_recalls(self) -> None:
        """Keep the best of his partners and those who have recalled him, and refuse the others."""
        best_first = sorted(self.held_by, key=self.choices.rank)
        wanted = [woman for woman in best_first if not self.choices.has_given_up(woman)]
        kept = set(wanted[: self.capacity])
        for woman in best_first:
            if woman not in kept:
                self.refuse(woman)

    def refuse(self, woman: Name) -> None:
        """Turn down a `woman` who has recalled him, or drop one who holds him."""
        if self.scheduler.open_for != REFUSAL:
            raise bad_letter(self, "refuse", woman, "he may do so only in answer to a recall")
        if woman not in self.held_by:
            raise bad_letter(self, "refuse", woman, "she neither holds him nor has recalled him")
        del self.held_by[woman]
        self.scheduler.refuse(self.name, woman)

    def part_from(self, woman: Name) -> None:
        """Free the place that he had offered to `woman`, because one of the two has left."""
        self.held_by.pop(woman, None)

    def give_up(self, woman: Name) -> None:
        """Drop `woman`, one of his options, for good. She is not told."""
        try:
            self.choices.drop(woman)
        except MarketError as reason:
            raise bad_choice(self, "give up", woman, reason) from None
        self.scheduler.give_up(self.name, woman)

    @property
    def preferences(self) -> list[Name]:
        """His whole list, best first."""
        return self.choices.everyone()

    @preferences.setter
    def preferences(self, women: list[Name]) -> None:
        raise MarketError(
            f"The list of {quoted(self.name)} cannot be changed. {TO_CHANGE_HIS_LIST}"
        )

    @property
    def options(self) -> list[Name]:
        """The women still open to him, best first."""
        return self.choices.left()

    @property
    def round(self) -> int:
        """The round being played, from 1."""
        return self.scheduler.round

    @cached_property
    def rng(self) -> Generator:
        """His own random numbers. They follow the run's seed, whatever anybody else draws."""
        return self.scheduler.draws.his_stream(self.name)


class Woman(Agent):
    """Holds her best suitors and rejects the rest, as her policy says.

    `MarketModel` makes the women. To change how they act, pass it a subclass as `woman_class`.

    Attributes
    ----------
    name : str or int
    capacity : int
        How many partners she can have: her places.
    preferences : sequence
        The men on her list, best first.
    policy : Policy
    held : list
        The men whom she holds for now, best first.
    waiting : list
        The men whose proposals she has yet to answer, oldest first.
    attention : int or None
        The most proposals that she answers in a round. None is no limit.

    Examples
    --------
    >>> from market import MarketModel, example
    >>> model = MarketModel(example())
    >>> model.step()
    >>> model.receivers[0].held
    ['m1']
    """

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
        self.held: list[Name] = []
        self.waiting: list[Name] = []
        self.attention = scheduler.conditions.attention
        self._list_in_market = preferences
        self._has_been_left = False

    def hear_proposal(self, man: Name) -> None:
        """Note that `man` has asked. She answers once all of the round's proposals are in."""
        self.waiting.append(man)

    def respond(self) -> None:
        """Hold some suitors, reject the others, then send any pre-emptive rejections.

        This is the paper's step 2.
        """
        # Her suitors are the men whom she holds and the men who have asked, best first.
        newcomers = self.waiting[: self.attention]  # by default [:None], which takes them all
        del self.waiting[: self.attention]
        suitors = sorted(self.held + newcomers, key=self.rank)

        # She holds those whom her policy chooses, and rejects the others.
        answer = self.policy.hold(self, self._may_be_held(suitors))
        chosen = check_holds(self, suitors, answer)  # a user's policy may break the rules
        self.held = [man for man in suitors if man in chosen]
        for man in suitors:
            if man not in chosen:
                self.scheduler.reject(self.name, man)

        if self.scheduler.conditions.publish is None:  # otherwise she waits for a set round
            self.reject_in_advance()

    def reject_in_advance(self) -> None:
        """Reject men who have not asked: under DA nobody, and under ADA all below her cutoff."""
        men = self.policy.preempt(self)
        if isinstance(men, Cutoff) and self._has_own_ranks():
            men = men_below(self, men.keep)
        if men is not None:
            self.scheduler.announce(self.name, men)

    @property
    def cutoff(self) -> int:
        """How many men at the top of her list still have a chance.

        With one place, it is the rank of the man she holds: 3, if he is her third choice.
        """
        if self._has_own_ranks():
            return own_cutoff(self)
        length = len(self.preferences)
        if len(self.held) < self.capacity:  # she has room for anybody on her list
            return length
        if not self.held:  # she has no places at all
            return 0
        worst_rank = self.rank(self.held[-1])
        return int(min(worst_rank, length))  # a user's policy may hold a man who is not listed

    def rank(self, man: Name) -> float:
        """Return the place of `man` on her list, from 1; infinity if he is not on it."""
        try:
            position = self.preferences.positions[man]
        except AttributeError:  # she has been given a plain list
            refuse_to_change_her_list()
        rank = self.preferences.ranks[position]  # 0 if he is not on it
        return rank if rank > 0 else math.inf

    def accepts(self, man: Name) -> bool:
        """Whether `man` is on her list."""
        return man in self.preferences

    # The paper's woman needs no more. The rest is for recalls, leaving, and policies of your own.

    def waiting_list(self) -> list[Name]:
        """Return the men on her list whom she has rejected and not recalled since, best first.

        They are all here. She keeps this list only with the option `recall`.
        """
        if not self.scheduler.conditions.recall:
            return []
        if not self._has_own_ranks():
            return self.scheduler.rejected_by(self.name, with_unlisted=False)
        rejected = self.scheduler.rejected_by(self.name, with_unlisted=True)
        return sorted(filter(self.accepts, rejected), key=self.rank)

    def can_recall(self) -> bool:
        """Whether she has a free place, and somebody on her waiting list."""
        return len(self.held) < self.capacity and len(self.waiting_list()) > 0

    def recall(self) -> None:
        """Call the best men on her waiting list, one for each free place."""
        free_places = self.capacity - len(self.held)
        for man in self.waiting_list()[:free_places]:
            self.call(man)

    def call(self, man: Name) -> None:
        """Offer a free place to `man`, whom she has rejected. She holds him unless he refuses."""
        if self.scheduler.open_for != RECALL:
            raise bad_letter(self, "recall", man, "she may do so only from recall()")
        if len(self.held) >= self.capacity:
            raise bad_letter(self, "recall", man, "she has no free place")
        if man in self.held or not self.scheduler.has_rejected(self.name, man):
            raise bad_letter(self, "recall", man, "no rejection of hers stands against him")
        insort(self.held, man, key=self.rank)
        self.scheduler.recall(self.name, man)

    def hear_refusal(self, man: Name) -> None:
        """Free the place that she had offered to `man`, or that he had."""
        self.held.remove(man)

    def part_from(self, man: Name) -> None:
        """Forget the proposal of `man`, held or not, because one of the two has left."""
        if man in self.waiting:
            self.waiting.remove(man)
        if man in self.held:
            self.held.remove(man)
            self._has_been_left = True

    def _has_own_ranks(self) -> bool:
        """Whether she may judge the men otherwise than her list in the market does."""
        ranks_as_usual = getattr(self.rank, "__func__", None) is Woman.rank
        accepts_as_usual = getattr(self.accepts, "__func__", None) is Woman.accepts
        has_her_list = self.preferences is self._list_in_market
        return not (ranks_as_usual and accepts_as_usual and has_her_list)

    def _may_be_held(self, suitors: list[Name]) -> list[Name]:
        """Return the suitors whom she may hold. In the paper, that is all of them."""
        if self.scheduler.conditions.recall:
            return self._ahead_of_her_waiting_list(suitors)
        if self._has_been_left:
            return self._not_yet_rejected(suitors)
        return suitors.copy()  # a user's policy may change the list

    def _ahead_of_her_waiting_list(self, suitors: list[Name]) -> list[Name]:
        """A free place is kept for her waiting list, so no newcomer may pass anybody on it."""
        waiting_list = self.waiting_list()
        first_in_line = self.rank(waiting_list[0]) if waiting_list else math.inf

        def is_ahead(man: Name) -> bool:
            return self.rank(man) <= first_in_line and man not in waiting_list

        held = set(self.held)
        return [man for man in suitors if man in held or is_ahead(man)]

    def _not_yet_rejected(self, suitors: list[Name]) -> list[Name]:
        """A leaver's place cannot go to a man who asks although she rejected him in advance."""
        held = set(self.held)
        has_rejected = self.scheduler.has_rejected
        return [man for man in suitors if man in held or not has_rejected(self.name, man)]

    @property
    def round(self) -> int:
        """The round being played, from 1."""
        return self.scheduler.round

    @cached_property
    def standing(self) -> float:
        """The share of the women who are in greater demand than she is. So 0 is the top."""
        return self.scheduler.league_table[self.name]

    @cached_property
    def rng(self) -> Generator:
        """Her own random numbers. They follow the run's seed, whatever anybody else draws."""
        return self.scheduler.draws.her_stream(self.name)
