"""Letters from one person to another, from their posting to their arrival."""

import numpy as np

from market.problem.side import Name, index_type
from market.simulation.machinery.lists import Roster
from market.simulation.machinery.transit import Transit
from market.simulation.records.messages import FROM_PROPOSERS, Batch, Couple


class Mailbag:
    """The letters of one kind, such as proposals."""

    def __init__(self, kind: str, men: Roster, women: Roster, transit: Transit[Couple]) -> None:
        self.transit = transit  # the letters that have been collected, and have not arrived
        self._kind = kind
        self._position_of_man = men.positions
        self._position_of_woman = women.positions
        self._index_type = index_type(max(len(men.names), len(women.names)))
        # Letter i is between self._men[i] and self._women[i].
        self._men: list[int] = []
        self._women: list[int] = []

    def post(self, man: Name, woman: Name) -> None:
        """Take a letter between these two. Its kind says which of them wrote it."""
        self._men.append(self._position_of_man[man])
        self._women.append(self._position_of_woman[woman])

    def collect(self, now: int, log: list[Batch]) -> list[Couple]:
        """Send the letters on their way, and log them. Return each letter's man and woman."""
        if not self._men:
            return []
        letters = list(zip(self._men, self._women, strict=True))
        due = self.transit.send(now, letters)
        men = np.array(self._men, self._index_type)
        women = np.array(self._women, self._index_type)
        if self._kind in FROM_PROPOSERS:
            log.append(Batch(now, self._kind, senders=men, recipients=women, due=due))
        else:
            log.append(Batch(now, self._kind, senders=women, recipients=men, due=due))
        self._men = []
        self._women = []
        return letters
