"""The post: how the scheduler carries messages, from their posting to their arrival.

Letters from one person to another wait in a `Mailbag`, and announcements on the `Noticeboard`.
Both then spend any delay in a `Transit`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from market.errors import MarketError, check_whole, quoted
from market.problem.side import Array, Name, index_type
from market.simulation.machinery.ledger import Movers
from market.simulation.machinery.lists import People
from market.simulation.machinery.marks import Audience, Marks
from market.simulation.policies import Cutoff
from market.simulation.records.events import (
    BEFORE_THE_START,
    FROM_PROPOSERS,
    PREEMPTIVE,
    Batch,
    Couple,
)

T = TypeVar("T")


class Mailbag:
    """The letters of one kind, such as proposals."""

    def __init__(self, kind: str, men: People, women: People, transit: Transit[Couple]) -> None:
        self.transit = transit  # the letters that have been collected, and have not arrived
        self._kind = kind
        self._position_of_man = men.positions
        self._position_of_woman = women.positions
        self._index_type = index_type(max(len(men.names), len(women.names)))
        # Letter i is between self._men[i] and self._women[i].
        self._men: list[int] = []
        self._women: list[int] = []

    def __len__(self) -> int:
        """Return how many letters have yet to be collected."""
        return len(self._men)

    def post(self, man: Name, woman: Name) -> None:
        """Take a letter between these two. Its kind says which of them wrote it."""
        self._men.append(self._position_of_man[man])
        self._women.append(self._position_of_woman[woman])

    def collect(self, now: int, record: list[Batch]) -> list[Couple]:
        """Send the letters on their way, and record them. Return each letter's man and woman."""
        if not self._men:
            return []
        letters = list(zip(self._men, self._women, strict=True))
        due = self.transit.send(now, letters)
        men = np.array(self._men, self._index_type)
        women = np.array(self._women, self._index_type)
        if self._kind in FROM_PROPOSERS:
            record.append(Batch(now, self._kind, senders=men, recipients=women, due=due))
        else:
            record.append(Batch(now, self._kind, senders=women, recipients=men, due=due))
        self._men = []
        self._women = []
        return letters


class Transit(Generic[T]):
    """Letters, or announcements, that have been sent and have not arrived."""

    def __init__(self, delay: int = 0, stream: np.random.Generator | None = None) -> None:
        self._delay = delay
        self._stream = stream
        self._due: dict[int, list[T]] = {}  # by round; a round with nothing due has no key

    @property
    def is_empty(self) -> bool:
        """Whether everything has arrived."""
        return not self._due

    def send(self, now: int, items: list[T]) -> Array | None:
        """Take what is sent in this round. Return when each is due, or None with no delay."""
        if self._stream is None:
            self._due[now] = items
            return None
        rounds_in_post = self._stream.integers(0, self._delay, len(items), endpoint=True)
        due = now + rounds_in_post
        for item, number in zip(items, due.tolist(), strict=True):
            self._due.setdefault(number, []).append(item)
        return due

    def arrivals(self, now: int) -> list[T]:
        """Hand over what is due in this round, oldest first."""
        return self._due.pop(now, [])

    def withdraw(self, is_lost: Callable[[T], bool]) -> list[T]:
        """Take out whatever will never arrive, and return it."""
        lost = []
        still_due: dict[int, list[T]] = {}
        for number, items in self._due.items():
            for item in items:
                if is_lost(item):
                    lost.append(item)
                else:
                    still_due.setdefault(number, []).append(item)
        self._due = still_due
        return lost


# Announcements: a woman's pre-emptive rejections, sent to many men at once


class Notice(NamedTuple):
    """One announcement."""

    sender: int
    told: Audience


class Noticeboard:
    """Takes announcements, and delivers them by crossing their senders off the men's lists."""

    def __init__(self, men: People, women: People, marks: Marks, transit: Transit[Notice]) -> None:
        self.transit = transit
        self._men = men
        self._women = women
        self._marks = marks
        self._closed: list[Notice] = []  # those from before the start, until they are logged
        self._posted: list[Notice] = []  # this round's

    def post(self, woman: Name, men: Cutoff | Iterable[Name]) -> None:
        """Take an announcement, unless there is nobody left to tell."""
        sender = self._women.positions[woman]
        try:
            audience = self._audience(sender, men)
        except MarketError as error:
            raise MarketError(
                f"In the pre-emptive rejections of {quoted(woman)}: {error}"
            ) from None
        if len(audience.men) > 0:
            self._posted.append(Notice(sender, audience))

    def post_before_the_start(self, woman: Name) -> None:
        """Reject everybody who lists her, with effect at once. The first delivery logs it."""
        sender = self._women.positions[woman]
        audience = self._marks.below(sender, keep=0)
        if len(audience.men) > 0:
            self._closed.append(Notice(sender, audience))
            self._marks.note_told([audience])
            self._marks.cross_off([audience])

    def deliver(self, now: int, record: list[Batch]) -> None:
        """Send and record the round's announcements, and hand over those that are due."""
        if self._posted or self._closed:
            record.append(self._send(now))
        arrivals = self.transit.arrivals(now)
        if arrivals:
            self._marks.cross_off([notice.told for notice in arrivals])

    def see_off(self, leavers: Movers) -> None:
        """Withdraw the announcements of these people, and any that can now reach nobody."""

        def is_lost(notice: Notice) -> bool:
            return notice.sender in leavers.women or not self._marks.any_here(notice.told.men)

        self.transit.withdraw(is_lost)
        self._closed = _among_those_who_stay(self._closed, leavers)

    def _audience(self, sender: int, men: Cutoff | Iterable[Name]) -> Audience:
        if isinstance(men, Cutoff):
            keep = men.keep
            if type(keep) is not int or keep < 0:  # the full check is too slow to make every time
                keep = check_whole(keep, "A cutoff")
            length = len(self._women.side.row(sender))
            return self._marks.below(sender, min(keep, length))
        if isinstance(men, str) or not isinstance(men, Iterable):
            raise MarketError(f"expected a Cutoff, a list of names or None, not {quoted(men)}.")
        named = [self._men.side.position(man) for man in men]
        return self._marks.among(sender, named)

    def _send(self, now: int) -> Batch:
        """Send the round's announcements on their way, and return the record of them."""
        due = self.transit.send(now, self._posted)
        if due is not None:
            due = np.concatenate([np.full(len(self._closed), BEFORE_THE_START), due])
        if self._posted:
            self._marks.note_told([notice.told for notice in self._posted])
        notices = self._closed + self._posted
        self._closed = []
        self._posted = []

        senders = np.array([notice.sender for notice in notices])
        recipients = np.concatenate([notice.told.men for notice in notices])
        sizes = np.array([len(notice.told.men) for notice in notices])
        return Batch(now, PREEMPTIVE, senders, recipients, sizes, due)


def _among_those_who_stay(notices: list[Notice], leavers: Movers) -> list[Notice]:
    """Return what remains of announcements that have not been sent."""
    remaining = []
    for sender, told in notices:
        stays = ~np.isin(told.men, list(leavers.men))
        if sender not in leavers.women and stays.any():
            remaining.append(Notice(sender, Audience(told.men[stays], told.entries[stays])))
    return remaining
