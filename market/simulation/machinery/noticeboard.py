"""Announcements: a woman's pre-emptive rejections, sent to many men at once.

A run can have millions of these rejections, so no man is called to hear one. Every entry of every
man's list has a mark, in one array, and a delivery sets all its marks in one operation.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from market.errors import MarketError, check_whole, quoted
from market.problem.side import Array, Name
from market.simulation.machinery.audience import Audience, Audiences
from market.simulation.machinery.ledger import Leavers
from market.simulation.machinery.lists import IN_TOUCH, LEFT, Checklist, Roster
from market.simulation.machinery.transit import Transit
from market.simulation.policies import Cutoff
from market.simulation.records.messages import BEFORE_THE_START, PREEMPTIVE, Batch, Couple


class Notice(NamedTuple):
    """One announcement."""

    sender: int
    told: Audience


class Noticeboard:
    """Takes announcements, and delivers them by crossing their senders off the men's lists.

    The men's marks say whom a man has asked or heard from. The women's say whom a woman has told or
    heard from. They are one array, unless the post is slow or some men pay no heed.
    """

    def __init__(
        self, men: Roster, women: Roster, heeds: list[bool], transit: Transit[Notice]
    ) -> None:
        self._men = men
        self._women = women
        self._heeds = np.array(heeds, bool)
        self._transit = transit
        self._views_differ = transit.is_slow or not all(heeds)
        self._mens_marks = bytearray(men.side.size)
        self._womens_marks = bytearray(men.side.size) if self._views_differ else self._mens_marks
        self._audiences = Audiences(men.side, women.side, self._womens_marks)
        self._closed: list[Notice] = []  # those from before the start, until they are logged
        self._posted: list[Notice] = []  # this round's
        self.asked_though_told: set[Couple] = set()

        offsets = men.side.offsets.tolist()
        self.checklists = [
            Checklist(men.side.entries, self._mens_marks, start, end, women)
            for start, end in pairwise(offsets)
        ]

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
        audience = self._audiences.below(sender, keep=0)
        if len(audience.men) > 0:
            self._closed.append(Notice(sender, audience))
            _mark(self._womens_marks, audience.entries, IN_TOUCH)
            self._cross_off([Notice(sender, audience)])

    def note_proposals(self, arrivals: list[Couple]) -> None:
        """Mark the men whose proposals have reached a woman. She will not pre-empt them."""
        if not self._views_differ:
            return  # they marked the one array when they asked
        for man, woman in arrivals:
            entry = self.checklists[man].entry_for(woman)
            if self._womens_marks[entry] == IN_TOUCH:
                self.asked_though_told.add((man, woman))
            self._womens_marks[entry] = IN_TOUCH

    def deliver(self, now: int, log: list[Batch]) -> None:
        """Send and log the round's announcements, and hand over those that are due."""
        if self._posted or self._closed:
            log.append(self._send(now))
        arrivals = self._transit.arrivals(now)
        if arrivals:
            self._cross_off(arrivals)

    def forget(self, leavers: Leavers) -> None:
        """See that nobody asks or tells these people, and that they ask nobody."""
        for man in leavers.men:
            his_entries = slice(*self._men.side.offsets[man : man + 2])
            _mark(self._mens_marks, his_entries, IN_TOUCH)
            _mark(self._womens_marks, his_entries, IN_TOUCH)
        for woman in leavers.women:
            _mark(self._mens_marks, self._audiences.entries_for(woman), LEFT)
        self._transit.withdraw(lambda notice: notice.sender in leavers.women)
        self._closed = _among_those_who_stay(self._closed, leavers)

    def free_tables(self) -> None:
        """Let go of the largest tables, by swapping their owner for one that has built none yet.

        A model and its agents refer to each other, so Python may be slow to free them itself.
        """
        self._audiences = Audiences(self._men.side, self._women.side, self._womens_marks)

    def _audience(self, sender: int, men: Cutoff | Iterable[Name]) -> Audience:
        if isinstance(men, Cutoff):
            keep = men.keep
            if type(keep) is not int or keep < 0:  # the full check is too slow to make every time
                keep = check_whole(keep, "A cutoff")
            length = len(self._women.side.row(sender))
            return self._audiences.below(sender, min(keep, length))
        if isinstance(men, str) or not isinstance(men, Iterable):
            raise MarketError(f"expected a Cutoff, a list of names or None, not {quoted(men)}.")
        named = [self._men.side.position(man) for man in men]
        return self._audiences.among(sender, named)

    def _send(self, now: int) -> Batch:
        """Send the round's announcements on their way, and return the record of them."""
        due = self._transit.send(now, self._posted)
        if due is not None:
            due = np.concatenate([np.full(len(self._closed), BEFORE_THE_START), due])
        notices = self._closed + self._posted
        self._closed = []
        self._posted = []

        if self._views_differ:
            entries = np.concatenate([notice.told.entries for notice in notices])
            _mark(self._womens_marks, entries, IN_TOUCH)
        senders = np.array([notice.sender for notice in notices])
        recipients = np.concatenate([notice.told.men for notice in notices])
        sizes = np.array([len(notice.told.men) for notice in notices])
        return Batch(now, PREEMPTIVE, senders, recipients, sizes, due)

    def _cross_off(self, notices: list[Notice]) -> None:
        """Cross each sender off the lists of those men whom she told who heed it."""
        entries = np.concatenate([notice.told.entries for notice in notices])
        if self._views_differ:
            men = np.concatenate([notice.told.men for notice in notices])
            entries = entries[self._heeds[men]]
        _mark(self._mens_marks, entries, IN_TOUCH)


def _mark(marks: bytearray, entries: Array | slice, mark: int) -> None:
    np.frombuffer(marks, np.uint8)[entries] = mark


def _among_those_who_stay(notices: list[Notice], leavers: Leavers) -> list[Notice]:
    """Return what remains of announcements that have not been sent."""
    remaining = []
    for sender, told in notices:
        stays = ~np.isin(told.men, list(leavers.men))
        if sender not in leavers.women and stays.any():
            remaining.append(Notice(sender, Audience(told.men[stays], told.entries[stays])))
    return remaining
