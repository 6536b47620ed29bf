"""Everything in a run that is left to chance."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from market.errors import MarketError, plain
from market.problem.side import SIDES, Array, Name, Side, opposite
from market.simulation.machinery.conditions import Conditions
from market.simulation.records.events import KINDS, Couple
from market.streams import Use, stream

if TYPE_CHECKING:
    from market.simulation.agents import Man


class RandomDraws:
    """Each use has a stream of its own, so that its draws never shift another's."""

    def __init__(self, men: Side, women: Side, conditions: Conditions, seed: int) -> None:
        self._men = men
        self._women = women
        self._conditions = conditions
        self._seed = seed

    @cached_property
    def pace_stream(self) -> np.random.Generator:
        """The numbers that say which free men act."""
        return stream(self._seed, Use.PACE)

    @cached_property
    def queue_stream(self) -> np.random.Generator:
        """The numbers that order each round's proposals."""
        return stream(self._seed, Use.QUEUES)

    def who_heeds(self) -> Array:
        """Return, for each man, whether he skips a woman who has rejected him in advance."""
        n_men = len(self._men)
        if self._conditions.heed == 1:
            return np.full(n_men, True)
        tickets = stream(self._seed, Use.HEED).permutation(n_men)
        return tickets < round(self._conditions.heed * n_men)

    def who_acts(self, free_men: list[Man]) -> list[Man]:
        """Return those of the free men who act in this round."""
        pace = self._conditions.pace
        if pace == 1:
            return free_men
        draws = self.pace_stream.random(len(free_men))
        lucky = np.flatnonzero(draws < pace)
        return [free_men[index] for index in lucky.tolist()]

    def order_the_queues(self, proposals: list[Couple]) -> None:
        """Shuffle a round's proposals, if a woman may not get to all of hers."""
        if self._conditions.attention is not None:
            self.queue_stream.shuffle(proposals)

    def postal_stream(self, kind: str) -> np.random.Generator | None:
        """Return the random numbers for each message's time in the post; None with no delay."""
        if self._conditions.delay == 0:
            return None  # making streams would add a tenth to the time of a tiny market
        return stream(self._seed, Use.POST, KINDS.index(kind))

    def who_leaves(self, propose: str) -> tuple[dict[int, int], dict[int, int]]:
        """Return the proposers who leave, and the receivers: {position: the round before which}."""
        return self._leavers(propose, self._men), self._leavers(opposite(propose), self._women)

    def who_comes_late(self, propose: str) -> tuple[dict[int, int], dict[int, int]]:
        """Return the proposers who come late, and the receivers, as `who_leaves` does."""
        receive = opposite(propose)
        return self._latecomers(propose, self._men), self._latecomers(receive, self._women)

    def _leavers(self, side: str, people: Side) -> dict[int, int]:
        n_people = len(people)
        n_leaving = round(self._conditions.share("leave", side) * n_people)
        if n_leaving == 0:
            return {}
        # Everybody gets both draws, so a greater share only adds leavers, whoever proposes.
        numbers = stream(self._seed, Use.LEAVERS, SIDES.index(side))
        tickets = numbers.permutation(n_people)
        rounds = 1 + np.floor(numbers.random(n_people) * self._conditions.leave_by)
        leavers = np.flatnonzero(tickets < n_leaving)
        return dict(zip(leavers.tolist(), rounds[leavers].astype(int).tolist(), strict=True))

    def _latecomers(self, side: str, people: Side) -> dict[int, int]:
        n_people = len(people)
        n_late = round(self._conditions.share("arrive", side) * n_people)
        if n_late == 0:
            return {}
        leavers = self._leavers(side, people)
        if n_late + len(leavers) > n_people:
            raise MarketError(
                f"Of the {n_people:,} {plain(people.label)}, {len(leavers):,} are to leave "
                f"and {n_late:,} to come late, but nobody does both. Lower leave or arrive."
            )
        numbers = stream(self._seed, Use.LATECOMERS, SIDES.index(side))
        in_order = numbers.permutation(n_people).tolist()
        rounds = 2 + np.floor(numbers.random(n_people) * (self._conditions.arrive_by - 1))
        stayers = [position for position in in_order if position not in leavers]
        return {position: int(rounds[position]) for position in sorted(stayers[:n_late])}

    def his_stream(self, man: Name) -> np.random.Generator:
        """Return a man's own random numbers, from their start."""
        return stream(self._seed, Use.PROPOSER, self._men.position(man))

    def her_stream(self, woman: Name) -> np.random.Generator:
        """Return a woman's own random numbers, from their start."""
        return stream(self._seed, Use.RECEIVER, self._women.position(woman))
