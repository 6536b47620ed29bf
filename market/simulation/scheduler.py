"""The scheduler: it takes messages during a phase, then logs and delivers them together."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from market.errors import MarketError, check_whole, quoted
from market.problem.side import Array, Name, index_type
from market.simulation.audience import Audiences
from market.simulation.lists import Checklist, Roster
from market.simulation.log import DIRECT, PREEMPTIVE, PROPOSAL, Batch
from market.simulation.policies import Cutoff

if TYPE_CHECKING:
    from market.simulation.agents import Man, Woman


class Scheduler:
    """Carries every message. Nothing arrives until its phase is over, so order cannot matter."""

    def __init__(self, men: Roster, women: Roster) -> None:
        self.round = 0
        self.batches: list[Batch] = []
        self._men = men
        self._women = women
        self._marks = bytearray(len(men.side.entries)) + b"\1"
        self._crossed_off = np.frombuffer(self._marks, bool)
        self._entries = men.side.entries.data
        self._audiences = Audiences(men.side, women.side, self._crossed_off)
        self._type = index_type(max(len(men.names), len(women.names)))
        self._senders: list[int] = []
        self._recipients: list[int] = []
        self._announcements: list[tuple[int, Array, Array]] = []

    def checklist(self, man: int) -> Checklist:
        """Return the list on which this man's pre-emptive rejections will arrive."""
        start, end = self._men.side.offsets[man : man + 2].tolist()
        return Checklist(self._entries, self._marks, start, end, self._women)

    def propose(self, man: Name, woman: Name) -> None:
        """Take a proposal."""
        self._senders.append(self._men.positions[man])
        self._recipients.append(self._women.positions[woman])

    def reject(self, woman: Name, man: Name) -> None:
        """Take a direct rejection."""
        self._senders.append(self._women.positions[woman])
        self._recipients.append(self._men.positions[man])

    def announce(self, woman: Name, men: Cutoff | Iterable[Name]) -> None:
        """Take a multicast, for those of these men who list her and have not heard from her."""
        sender = self._women.positions[woman]
        try:
            told, entries = self._audience(sender, men)
        except MarketError as error:
            raise MarketError(
                f"In the pre-emptive rejections of {quoted(woman)}: {error}"
            ) from None
        if len(told):
            self._announcements.append((sender, told, entries))

    def _audience(self, woman: int, men: Cutoff | Iterable[Name]) -> tuple[Array, Array]:
        if isinstance(men, Cutoff):
            keep = men.keep
            if type(keep) is not int or keep < 0:
                keep = check_whole(keep, "A cutoff")
            return self._audiences.below(woman, min(keep, len(self._women.side.row(woman))))
        if isinstance(men, str) or not isinstance(men, Iterable):
            raise MarketError(f"expected a Cutoff, a list of names or None, not {quoted(men)}.")
        return self._audiences.among(woman, [self._men.side.position(man) for man in men])

    def deliver_proposals(self, women: list[Woman]) -> list[Woman]:
        """Deliver the round's proposals. Return the women who got one."""
        for man, woman in zip(self._senders, self._recipients, strict=True):
            women[woman].hear_proposal(self._men.names[man])
        return [women[woman] for woman in self._log_letters(PROPOSAL)]

    def deliver_rejections(self, men: list[Man]) -> list[Man]:
        """Deliver the round's rejections. Return the men who now have a free place."""
        for woman, man in zip(self._senders, self._recipients, strict=True):
            men[man].hear_rejection(self._women.names[woman])
        rejected = [men[man] for man in self._log_letters(DIRECT)]
        if self._announcements:
            senders, told, entries = zip(*self._announcements, strict=True)
            self._crossed_off[np.concatenate(entries)] = True
            sizes = np.array([len(group) for group in told])
            self.batches.append(
                Batch(self.round, PREEMPTIVE, np.array(senders), np.concatenate(told), sizes)
            )
            self._announcements = []
        return rejected

    def finish(self) -> None:
        """Free the largest tables now. A model is a cycle, so it may wait long to be collected."""
        self._audiences = Audiences(self._men.side, self._women.side, self._crossed_off)

    def _log_letters(self, kind: str) -> list[int]:
        """Move the waiting one-to-one messages to the log. Return who they were for."""
        recipients = sorted(set(self._recipients))
        if recipients:
            arrays = (np.array(people, self._type) for people in (self._senders, self._recipients))
            self.batches.append(Batch(self.round, kind, *arrays))
        self._senders, self._recipients = [], []
        return recipients
