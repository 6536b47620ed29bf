"""Who is still open to whom: what each man knows of the women on his list, and they of him.

A run can have millions of rejections in advance, so no man is called to hear one. The men's lists
lie end to end in one array. An *entry* is a place in it, so it stands for one woman on one man's
list. Every entry has a mark, and a delivery sets all its marks in one operation.
"""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from market.problem.side import Array, Side, offsets_of, pair_codes
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.ledger import Movers
from market.simulation.machinery.lists import (
    ABSENT,
    GIVEN_UP,
    IN_TOUCH,
    OPEN,
    REJECTED,
    Checklist,
    People,
)
from market.simulation.records.events import Couple

_BLOCK = 64  # rows to turn on their side at a time, so that they stay in the cache


class Audience(NamedTuple):
    """The men whom an announcement reaches, with each one's entry for its sender."""

    men: Array
    entries: Array


class Marks:
    """The marks on all the entries.

    The men's marks say whom a man has asked or heard from. The women's say whom a woman has told or
    heard from. They are one array, unless the two may differ or she must remember her rejections.
    """

    def __init__(self, men: People, women: People, heeds: Array, conditions: Conditions) -> None:
        self._men = men.side
        self._women = women.side
        self._heeds = heeds
        self._man_is_here = np.full(len(men.names), True)
        self._woman_is_here = np.full(len(women.names), True)
        self._find_listers = _ListerTables(men.side, women.side)
        self._spared: dict[int, _Listers] = {}  # by woman: those above all her cutoffs so far

        self._views_differ = conditions.women_keep_marks
        self._his = bytearray(men.side.size)
        self._hers = bytearray(men.side.size) if self._views_differ else self._his
        self.checklists = [
            Checklist(men.side.entries, self._his, start, end, women)
            for start, end in pairwise(men.side.offsets.tolist())
        ]

    # Who gets a pre-emptive rejection: men who list her, have not asked, and have not been told

    def below(self, woman: int, keep: int) -> Audience:
        """Return those to tell outside the best `keep` of her list."""
        listers = self._spared_by(woman)
        men, entries, ranks = listers
        n_spared = listers.count_within(keep)
        # The rest are dealt with now, so her next announcement need not look at them.
        self._spared[woman] = _Listers(men[:n_spared], entries[:n_spared], ranks)
        return self._not_in_touch(men[n_spared:], entries[n_spared:])

    def among(self, woman: int, named: list[int]) -> Audience:
        """Return those to tell among the named men."""
        listers = self._spared_by(woman)
        is_named = np.isin(listers.men, named)
        return self._not_in_touch(listers.men[is_named], listers.entries[is_named])

    def _not_in_touch(self, men: Array, entries: Array) -> Audience:
        is_news = _array(self._hers).take(entries) < IN_TOUCH
        return Audience(men[is_news], entries[is_news])

    def _spared_by(self, woman: int) -> _Listers:
        """Return her listers whom no cutoff has reached: at first, all of them."""
        if woman not in self._spared:
            self._spared[woman] = self._find_listers.of(woman)
        return self._spared[woman]

    # Letters

    def note_proposals(self, arrivals: list[Couple]) -> None:
        """Mark the men whose proposals have reached a woman. She will not pre-empt them.

        Until then she may, and the two letters cross in the post. `replay.py` tells when they did.
        """
        for couple in arrivals:
            entry = self._entry(couple)
            if self._hers[entry] != REJECTED:
                self._hers[entry] = IN_TOUCH

    def note_rejections(self, couples: list[Couple]) -> None:
        """Mark the men who have been sent a direct rejection, for the waiting lists."""
        for couple in couples:
            self._hers[self._entry(couple)] = REJECTED

    def note_told(self, audiences: list[Audience]) -> None:
        """Mark the men who have been sent an announcement."""
        if self._views_differ:
            entries = np.concatenate([told.entries for told in audiences])
            _array(self._hers)[entries] = REJECTED

    def cross_off(self, audiences: list[Audience]) -> None:
        """Cross each sender off the lists of those men whom she told who heed it."""
        his = _array(self._his)
        entries = np.concatenate([told.entries for told in audiences])
        if self._views_differ:
            men = np.concatenate([told.men for told in audiences])
            entries = entries[self._heeds[men] & (his[entries] != GIVEN_UP)]
        his[entries] = IN_TOUCH

    def _entry(self, couple: Couple) -> int:
        man, woman = couple
        return self.checklists[man].entry_for(woman)

    # Waiting lists

    def is_rejected(self, couple: Couple) -> bool:
        """Whether she remembers a rejection of him, and has not recalled him since."""
        return self._hers[self._entry(couple)] == REJECTED

    def rejected_by(self, woman: int, with_unlisted: bool) -> Array:
        """Return the men of whom `is_rejected` holds, in her order."""
        listers = self._find_listers.of(woman)
        is_rejected = _array(self._hers).take(listers.entries) == REJECTED
        if not with_unlisted:
            n_listed = listers.count_within(len(self._women.row(woman)))
            is_rejected[n_listed:] = False
        return listers.men[is_rejected]

    def note_recalls(self, couples: list[Couple]) -> None:
        """Take these men off the waiting lists."""
        for couple in couples:
            entry = self._entry(couple)
            self._hers[entry] = IN_TOUCH
            if self._his[entry] != GIVEN_UP:
                self._his[entry] = IN_TOUCH

    def note_refusals(self, couples: list[Couple]) -> None:
        """Leave each couple as if they had never been in touch."""
        for man, woman in couples:
            entry = self._entry((man, woman))
            self._hers[entry] = OPEN
            self._spared.pop(woman, None)  # he may be below a cutoff that she has dealt with
            if self._his[entry] != GIVEN_UP:
                self._his[entry] = OPEN
                self.checklists[man].rewind()

    # People who come late, or leave

    def any_here(self, men: Array) -> bool:
        """Whether any of these men is in the market."""
        return bool(self._man_is_here[men].any())

    def women_here(self) -> list[int]:
        """Return the women who are in the market, in order."""
        return np.flatnonzero(self._woman_is_here).tolist()

    def take_out(self, people: Movers) -> None:
        """See that nobody asks, tells or recalls these people, and that they ask nobody."""
        for man in people.men:
            self._man_is_here[man] = False
            _array(self._his)[self._entries_of(man)] = ABSENT
            _array(self._hers)[self._entries_of(man)] = ABSENT
        for woman in people.women:
            self._woman_is_here[woman] = False
            _array(self._his)[self._find_listers.of(woman).entries] = ABSENT

    def let_in(self, people: Movers) -> None:
        """Let latecomers in. The women come first, so they miss no man who comes with them."""
        for woman in people.women:
            self._let_woman_in(woman)
        for man in people.men:
            self._let_man_in(man)
        if people.men:
            self._spared = {}  # they may be below cutoffs that have been dealt with

    def _let_woman_in(self, woman: int) -> None:
        """She starts as if she had rejected every man who is here already."""
        self._woman_is_here[woman] = True
        men, entries, _ = self._find_listers.of(woman)
        missed = entries[self._man_is_here[men]]
        _array(self._his)[missed] = IN_TOUCH
        _array(self._hers)[missed] = REJECTED

    def _let_man_in(self, man: int) -> None:
        self._man_is_here[man] = True
        entries = self._entries_of(man)
        she_is_here = self._woman_is_here[self._men.entries[entries]]
        _array(self._hers)[entries] = OPEN
        _array(self._his)[entries] = np.where(she_is_here, OPEN, ABSENT)
        self.checklists[man].rewind()

    def _entries_of(self, man: int) -> slice:
        return slice(*self._men.offsets[man : man + 2])

    def free_tables(self) -> None:
        """Let go of the largest tables, by swapping their owner for one that has built none yet.

        A model and its agents refer to each other, so Python may be slow to free them itself.
        """
        self._find_listers = _ListerTables(self._men, self._women)
        self._spared = {}


def _array(marks: bytearray) -> Array:
    """Return the same marks, not a copy, in the form that can set many at once."""
    return np.frombuffer(marks, np.uint8)


# Finding the men who list a woman


class _Listers(NamedTuple):
    """Men who list a woman, in her order, with those whom she does not list last."""

    men: Array
    entries: Array  # each one's entry for her
    ranks: Array | None  # her rank of each; None where those are just 1, 2, 3, ...

    def count_within(self, keep: int) -> int:
        """Return how many of them are among the best `keep` of her list."""
        if self.ranks is None:
            return keep
        ranks = self.ranks[: len(self.men)]  # an announcement shortens only the other two
        return int(np.searchsorted(ranks, keep, side="right"))


class _AllListers(NamedTuple):
    """Every woman's listers, end to end. Woman w's are `men[starts[w]:starts[w + 1]]`."""

    starts: Array
    men: Array
    entries: Array
    ranks: Array


class _ListerTables:
    """Builds its tables when they are first needed, which under plain DA is never."""

    def __init__(self, men: Side, women: Side) -> None:
        self._men = men
        self._women = women

    def of(self, woman: int) -> _Listers:
        """Return the men who list her."""
        if self._men.complete and self._women.complete:
            return self._on_complete_lists(woman)
        return self._on_any_lists(woman)

    def _on_complete_lists(self, woman: int) -> _Listers:
        """Everybody lists her, so her own list gives them in order, with no sorting."""
        men = self._women.row(woman)
        list_starts = men.astype(np.int32) * len(self._women)
        her_places = self._places[woman].take(men)
        return _Listers(men, list_starts + her_places, ranks=None)

    def _on_any_lists(self, woman: int) -> _Listers:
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
