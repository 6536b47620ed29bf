"""The record of open proposals. It watches what women do, so it is right for any subclass."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from market.errors import MarketError, quoted
from market.problem.side import Array, Name
from market.simulation.history import NOT_YET, Couple

if TYPE_CHECKING:
    from market.simulation.agents import Woman


class Ledger:
    """Each proposal that has not been rejected is either held or waiting."""

    def __init__(self, men: Sequence[Name]) -> None:
        self._men = men
        self.held: dict[Couple, int] = {}  # with the round in which she first held him
        self.waiting: set[Couple] = set()
        self.late: dict[Couple, int] = {}
        self.last_hold = 0  # the latest round with a new hold

    def settle(
        self, now: int, asked: Iterable[Couple], refused: set[Couple], women: Sequence[Woman]
    ) -> None:
        """Take a round's proposals and direct rejections, once the women have responded."""
        unanswered = self.waiting.union(asked)
        for man, woman in refused - unanswered:
            if not self.held.pop((man, woman), None):
                raise self._fault(women[woman], f"rejects {self._he(man)}, who is not a suitor")
        kept = unanswered - refused
        holding = {woman: set(women[woman].held) for woman in {woman for _, woman in kept}}
        waiting = {(man, woman) for man, woman in kept if self._men[man] not in holding[woman]}
        if len(waiting) < len(kept):
            self.held |= dict.fromkeys(kept - waiting, now)
            self.last_hold = now
        if waiting or self.waiting:
            self.late |= dict.fromkeys(self.waiting - waiting, now)
            self.late |= dict.fromkeys(waiting - self.waiting, NOT_YET)
            self.waiting = waiting

    def pairs(self, women: Sequence[Woman]) -> Array:
        """Return a (man, woman, round met) row for each hold, checked against the women's own."""
        rows = [(*couple, met) for couple, met in self.held.items()]
        expected: list[set[Name]] = [set() for _ in women]
        for man, woman, _ in rows:
            expected[woman].add(self._men[man])
        for her, suitors in zip(women, expected, strict=True):
            for name in set(her.held) - suitors:
                raise self._fault(her, f"holds {quoted(name)}, who is not a suitor")
            for name in suitors.difference(her.held):
                raise self._fault(her, f"let go of {quoted(name)} without rejecting him")
            if len(suitors) > her.capacity:
                raise self._fault(her, f"holds {len(suitors)} but her capacity is {her.capacity}")
        return np.array(rows, np.int64).reshape(-1, 3)

    def _he(self, man: int) -> str:
        return quoted(self._men[man])

    @staticmethod
    def _fault(woman: Woman, fault: str) -> MarketError:
        return MarketError(f"{type(woman).__name__} {quoted(woman.name)} {fault}.")
