"""The record of open proposals. It watches what women do, so it is right for any subclass."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from market.errors import quoted
from market.problem.side import Array, Name
from market.simulation.machinery.faults import bad_woman
from market.simulation.machinery.habits import TO_LOWER_CAPACITY
from market.simulation.records.history import NOT_YET
from market.simulation.records.messages import Couple

if TYPE_CHECKING:
    from market.simulation.agents import Woman


class Ledger:
    """A proposal that has arrived is waiting, and then held, until it is rejected or lapses."""

    def __init__(self, men: Sequence[Name]) -> None:
        self._men = men
        self.held: dict[Couple, int] = {}  # with the round in which she first held him
        self.waiting: set[Couple] = set()
        self.last_hold = 0  # the latest round with a new hold
        self._late: dict[Couple, int] = {}  # see `late`

    def add_proposals(self, sent: list[Couple], arrivals: list[Couple]) -> None:
        """Take a round's proposals. Those that have arrived wait until the women respond."""
        self.waiting.update(arrivals)
        if sent != arrivals:
            in_the_post = set(sent).difference(arrivals)
            self._late |= dict.fromkeys(in_the_post, NOT_YET)

    def withdraw(self, has_lapsed: Callable[[Couple], bool]) -> list[Couple]:
        """Take out the holds and the waiting proposals that have lapsed, and return them."""
        holds = [couple for couple in self.held if has_lapsed(couple)]
        for couple in holds:
            del self.held[couple]
        proposals = [couple for couple in self.waiting if has_lapsed(couple)]
        self.waiting.difference_update(proposals)
        return holds + proposals

    def women_with_proposals(self) -> list[int]:
        """Return the women who have a proposal waiting, in order."""
        return sorted({woman for _, woman in self.waiting})

    def settle(self, now: int, rejections: list[Couple], women: Sequence[Woman]) -> None:
        """Take the direct rejections that a round sent, and see whom the women now hold."""
        rejected = set(rejections)
        for man, woman in rejected - self.waiting:
            self._end_hold(man, woman, women)

        not_rejected = self.waiting - rejected
        newly_held = self._held_among(not_rejected, women)
        for couple in newly_held:
            self.held[couple] = now
            self.last_hold = now

        still_waiting = not_rejected - newly_held
        if still_waiting or self._late:
            self._note_delays(now, still_waiting)
        self.waiting = still_waiting

    def _end_hold(self, man: int, woman: int, women: Sequence[Woman]) -> None:
        if (man, woman) not in self.held:
            raise bad_woman(women[woman], f"rejects {quoted(self._men[man])}, who is not a suitor")
        del self.held[man, woman]

    def _held_among(self, couples: set[Couple], women: Sequence[Woman]) -> set[Couple]:
        """Return those of the couples in which she holds him."""
        holds_of: dict[int, set[Name]] = {}  # as sets, since a woman may hold thousands
        held = set()
        for couple in couples:
            man, woman = couple
            if woman not in holds_of:
                holds_of[woman] = set(women[woman].held)
            if self._men[man] in holds_of[woman]:
                held.add(couple)
        return held

    def _note_delays(self, now: int, still_waiting: set[Couple]) -> None:
        """Date the late proposals that were answered now, and add those that must wait."""
        for couple in self.waiting - still_waiting:
            if couple in self._late:
                self._late[couple] = now
        self._late |= dict.fromkeys(still_waiting, NOT_YET)

    def late(self) -> dict[Couple, int]:
        """Return the proposals not answered when sent, with the answer's round or NOT_YET."""
        return dict(self._late)

    def pairs(self, women: Sequence[Woman]) -> Array:
        """Return a (man, woman, round met) row for each hold, checked against the women's own."""
        recorded: list[set[Name]] = [set() for _ in women]
        for man, woman in self.held:
            recorded[woman].add(self._men[man])
        for her, men in zip(women, recorded, strict=True):
            _check_agreement(her, men)
        couples = np.array(list(self.held), np.int64).reshape(-1, 2)
        rounds_met = np.array(list(self.held.values()), np.int64)
        return np.column_stack((couples, rounds_met))


def _check_agreement(woman: Woman, recorded: set[Name]) -> None:
    """Refuse a woman who holds other men than her letters say."""
    strangers = set(woman.held) - recorded
    if strangers:
        raise bad_woman(woman, f"holds {quoted(strangers.pop())}, who is not a suitor")
    dropped = recorded.difference(woman.held)
    if dropped:
        raise bad_woman(woman, f"let go of {quoted(dropped.pop())} without rejecting him")
    if len(recorded) > woman.capacity:
        fault = f"holds {len(recorded)} but her capacity is {woman.capacity}"
        raise bad_woman(woman, fault, advice=f" {TO_LOWER_CAPACITY}")
