"""The post: how the scheduler carries messages, from their posting to their arrival.

Letters from one person to another wait in a `Mailbag`, and announcements on the `Noticeboard`.
Both then spend any delay in a `Transit`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from market.errors import MarketError, check_whole, quoted
from market.problem.side import Array, Name, Side, index_type, offsets_of, pair_codes
from market.simulation.machinery.ledger import Leavers
from market.simulation.machinery.lists import IN_TOUCH, LEFT, Checklist, People
from market.simulation.policies import Cutoff
from market.simulation.records.events import (
    BEFORE_THE_START,
    FROM_PROPOSERS,
    PREEMPTIVE,
    Batch,
    Couple,
)

T = TypeVar("T")
_BLOCK = 64  # rows to turn on their side at a time, so that they stay in the cache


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

    def __init__(self, delay: int, stream: np.random.Generator | None) -> None:
        self._delay = delay
        self._stream = stream
        self._due: dict[int, list[T]] = {}  # by round; a round with nothing due has no key

    @property
    def is_slow(self) -> bool:
        """Whether anything can arrive in a later round than it is sent."""
        return self._delay > 0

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


# Announcements: a woman's pre-emptive rejections, sent to many men at once.
#
# A run can have millions of these rejections, so no man is called to hear one. The men's lists lie
# end to end in one array. An *entry* is a place in it, so it stands for one woman on one man's
# list. Every entry has a mark, and a delivery sets all its marks in one operation.


class Audience(NamedTuple):
    """The men whom an announcement reaches, with each one's entry for its sender."""

    men: Array
    entries: Array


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
        self, men: People, women: People, heeds: list[bool], transit: Transit[Notice]
    ) -> None:
        self._men = men
        self._women = women
        self._heeds = np.array(heeds, bool)
        self._transit = transit
        self._views_differ = transit.is_slow or not all(heeds)
        self._mens_marks = bytearray(men.side.size)
        self._womens_marks = bytearray(men.side.size) if self._views_differ else self._mens_marks
        self._audiences = _Audiences(men.side, women.side, self._womens_marks)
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
        """Mark the men whose proposals have reached a woman. She will not pre-empt them.

        Until then she may, and the two letters cross in the post. `replay.py` tells when they did.
        """
        if not self._views_differ:
            return  # they marked the one array when they asked
        for man, woman in arrivals:
            entry = self.checklists[man].entry_for(woman)
            if self._womens_marks[entry] == IN_TOUCH:
                self.asked_though_told.add((man, woman))
            self._womens_marks[entry] = IN_TOUCH

    def deliver(self, now: int, record: list[Batch]) -> None:
        """Send and record the round's announcements, and hand over those that are due."""
        if self._posted or self._closed:
            record.append(self._send(now))
        arrivals = self._transit.arrivals(now)
        if arrivals:
            self._cross_off(arrivals)

    def see_off(self, leavers: Leavers) -> None:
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
        self._audiences = _Audiences(self._men.side, self._women.side, self._womens_marks)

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


# Who gets a pre-emptive rejection: men who list her, have not asked, and have not been told


class _Listers(NamedTuple):
    """Men who list a woman, in her order, with those whom she does not list last."""

    men: Array
    entries: Array  # each one's entry for her
    ranks: Array | None  # her rank of each; None where those are just 1, 2, 3, ...


class _AllListers(NamedTuple):
    """Every woman's listers, end to end. Woman w's are `men[starts[w]:starts[w + 1]]`."""

    starts: Array
    men: Array
    entries: Array
    ranks: Array


class _Audiences:
    """Turns a woman's announcement into its audience."""

    def __init__(self, men: Side, women: Side, marks: bytearray) -> None:
        self._men = men
        self._women = women
        self._marks = marks
        self._spared: dict[int, _Listers] = {}  # by woman: those above all her cutoffs so far

    def below(self, woman: int, keep: int) -> Audience:
        """Return those to tell outside the best `keep` of her list."""
        men, entries, ranks = self._spared_by(woman)
        if ranks is None:
            n_spared = keep
        else:
            ranks = ranks[: len(men)]  # her last announcement shortened only the other two
            n_spared = int(np.searchsorted(ranks, keep, side="right"))
        # The rest are dealt with now, so her next announcement need not look at them.
        self._spared[woman] = _Listers(men[:n_spared], entries[:n_spared], ranks)
        return self._not_in_touch(men[n_spared:], entries[n_spared:])

    def among(self, woman: int, named: list[int]) -> Audience:
        """Return those to tell among the named men."""
        listers = self._spared_by(woman)
        is_named = np.isin(listers.men, named)
        return self._not_in_touch(listers.men[is_named], listers.entries[is_named])

    def entries_for(self, woman: int) -> Array:
        """Return her entry on the list of every man who lists her."""
        return self._listers(woman).entries

    def _not_in_touch(self, men: Array, entries: Array) -> Audience:
        marks = np.frombuffer(self._marks, np.uint8).take(entries)
        is_news = marks != IN_TOUCH
        return Audience(men[is_news], entries[is_news])

    def _spared_by(self, woman: int) -> _Listers:
        """Return her listers whom no cutoff has reached: at first, all of them."""
        if woman not in self._spared:
            self._spared[woman] = self._listers(woman)
        return self._spared[woman]

    def _listers(self, woman: int) -> _Listers:
        if self._men.complete and self._women.complete:
            return self._listers_on_complete_lists(woman)
        return self._listers_on_any_lists(woman)

    def _listers_on_complete_lists(self, woman: int) -> _Listers:
        """Everybody lists her, so her own list gives them in order, with no sorting."""
        men = self._women.row(woman)
        list_starts = men.astype(np.int32) * len(self._women)
        her_places = self._places[woman].take(men)
        return _Listers(men, list_starts + her_places, ranks=None)

    def _listers_on_any_lists(self, woman: int) -> _Listers:
        everyone = self._all_listers
        hers = slice(everyone.starts[woman], everyone.starts[woman + 1])
        return _Listers(everyone.men[hers], everyone.entries[hers], everyone.ranks[hers])

    @cached_property
    def _places(self) -> Array:
        """For complete lists: at [woman, man], her place on his list, from 0."""
        n_men = len(self._men)
        n_women = len(self._women)
        lists = self._men.entries.reshape(n_men, n_women)
        in_order = np.arange(n_women).astype(lists.dtype)
        places = np.empty((n_women, n_men), lists.dtype)
        for start in range(0, n_men, _BLOCK):
            some_lists = lists[start : start + _BLOCK]
            their_places = np.empty_like(some_lists)
            np.put_along_axis(their_places, some_lists, in_order, axis=1)
            places[:, start : start + _BLOCK] = their_places.T
        return places

    @cached_property
    def _all_listers(self) -> _AllListers:
        """Sort all the men's entries by woman, and then by her rank of him."""
        woman_of_entry = self._men.entries
        man_of_entry = self._men.owners()
        ranks = self._women.ranks(woman_of_entry, man_of_entry)
        ranks[ranks == 0] = len(self._men) + 1  # the unlisted go last
        entries = np.argsort(pair_codes(woman_of_entry, ranks), kind="stable").astype(np.int32)
        listers_of_each = np.bincount(woman_of_entry, minlength=len(self._women))
        return _AllListers(
            starts=offsets_of(listers_of_each),
            men=man_of_entry[entries],
            entries=entries,
            ranks=ranks[entries].astype(np.int32),
        )
