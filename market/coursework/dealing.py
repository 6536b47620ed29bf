"""A different market for each student.

A student's draws follow their name, so adding a student leaves the others' markets as they were.

If the lecturer chose the questions, the sheets must be equally hard, and few random markets are.
So one *pattern* is drawn for the class. Each student's market starts as that, with the names
shuffled, and then takes any of some random changes that leave every question's work as it was.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from market.coursework.plan import Plan
from market.coursework.questions import QUESTIONS
from market.coursework.questions.base import Exercise, Work
from market.coursework.questions.runs import FEWEST_ROUNDS, somebody_is_displaced
from market.errors import MarketError
from market.generators.correlated import random_market
from market.problem.market import Market, assemble
from market.problem.side import Array
from market.problem.wage_market import WageMarket
from market.streams import Use, stream
from market.sweeps.markets import market_seed

_MOST_DRAWS = 5_000  # of a standard market, or of a table of values, for one student
_CLIMBS_TO_KEEP_APART = 4  # towards a pattern in which no two questions share an answer
_MOST_CLIMBS = 10  # and then towards any pattern
_CHANGES_IN_A_CLIMB = 250
_MOST_WALKS = 20  # for one student, in search of a market that nobody else has
_CHANGES_TRIED = 24  # in one walk
_HIGHEST_VALUE = 12
_LARGEST_SIZE_WITH_THREE_FIRMS = 4


@dataclass(frozen=True)
class _Draft:
    """A market by position, with a row for each person's list."""

    his_lists: Array
    her_lists: Array  # houses have none, and their first row is the people's order
    seats: Array

    def shuffled(self, rng: np.random.Generator, are_houses: bool) -> _Draft:
        """Return the same market with everybody under another name."""
        new_men = rng.permutation(len(self.his_lists))
        # Person i must go on owning house i.
        new_women = new_men if are_houses else rng.permutation(len(self.her_lists))
        his_lists = np.empty_like(self.his_lists)
        his_lists[new_men] = new_women[self.his_lists]
        if are_houses:
            return _Draft(his_lists, new_men[self.her_lists], self.seats)
        her_lists = np.empty_like(self.her_lists)
        her_lists[new_women] = new_men[self.her_lists]
        seats = np.empty_like(self.seats)
        seats[new_women] = self.seats
        return _Draft(his_lists, her_lists, seats)

    def changed(self, rng: np.random.Generator, are_houses: bool) -> _Draft:
        """Return the market with two names exchanged on one list."""
        field = "his_lists" if are_houses or rng.random() < 0.5 else "her_lists"
        lists = getattr(self, field).copy()
        row = lists[rng.integers(len(lists))]
        one, two = rng.choice(len(row), size=2, replace=False)
        row[one], row[two] = row[two], row[one]
        return replace(self, **{field: lists})


class _Pattern(NamedTuple):
    """A market for a class's own to be like."""

    draft: _Draft
    work: dict[str, Work]  # of each question that has a point in it
    apart_from: tuple[str, ...]  # the questions whose answers must not do for another


class Dealer:
    """Deals markets to a class, and never the same one twice."""

    def __init__(self, plan: Plan, seed: int) -> None:
        self._plan = plan
        self._seed = seed
        asked = [question for name, question in QUESTIONS.items() if name in plan.names]
        self._questions = [question for question in asked if not question.has_wages]
        self._dealt: set[Market] = set()

    def lists_for(self, student: str) -> Market:
        """Return a student's market of lists."""
        if self._plan.is_standard:
            return self._first_new(self._standard_markets(student))
        return self._first_new(self._markets_like_the_pattern(student))

    def values_for(self, student: str) -> Market:
        """Return a student's market of firms and workers."""
        return self._first_new(self._wage_markets(student))

    def _first_new(self, markets: Iterator[Market]) -> Market:
        for market in markets:
            if market not in self._dealt:
                self._dealt.add(market)
                return market
        raise self._too_few()

    def _too_few(self) -> MarketError:
        advice = "Try a larger one."
        if not self._plan.is_standard:
            advice = "Try a larger --size, or fewer questions."
        return MarketError(
            f"There are too few instructive markets of size {self._plan.size}. {advice}"
        )

    def _stream(self, use: Use, student: str) -> np.random.Generator:
        return stream(market_seed(self._seed, {"student": student}, 0), use)

    def _standard_markets(self, student: str) -> Iterator[Market]:
        several = "stable" in self._plan.names
        for draw in range(_MOST_DRAWS):
            seed = market_seed(self._seed, {"student": student}, draw)
            market = random_market(self._plan.size, seed=seed)
            if _suits_the_standard_sheet(Exercise(market), several):
                yield market

    def _markets_like_the_pattern(self, student: str) -> Iterator[Market]:
        pattern = self._pattern
        rng = self._stream(Use.SHEET, student)
        draft = pattern.draft
        for _ in range(_MOST_WALKS):
            draft = draft.shuffled(rng, self._plan.houses)
            for _ in range(_CHANGES_TRIED):
                changed = draft.changed(rng, self._plan.houses)
                if self._is_as_hard(changed, pattern):
                    draft = changed
            # Which trade is found first can depend on the names, and with it the work.
            if self._is_as_hard(draft, pattern):
                yield self._market(draft)

    @cached_property
    def _pattern(self) -> _Pattern:
        """A market in which every question has a point and, if it can be, an answer of its own."""
        rng = stream(self._seed, Use.SHEET_PATTERN)
        for apart_from, climbs in ((self._plan.names, _CLIMBS_TO_KEEP_APART), ((), _MOST_CLIMBS)):
            for _ in range(climbs):
                pattern = self._climb(rng, apart_from)
                if len(pattern.work) == len(self._questions):
                    return pattern
        raise self._too_few()

    def _climb(self, rng: np.random.Generator, apart_from: tuple[str, ...]) -> _Pattern:
        """Change a random market bit by bit, and keep a change unless fewer questions then suit it.

        With many questions, hardly any market would suit them all as it was drawn.
        """
        best = self._measured(self._random_draft(rng), apart_from)
        for _ in range(_CHANGES_IN_A_CLIMB):
            if len(best.work) == len(self._questions):
                break
            changed = self._measured(best.draft.changed(rng, self._plan.houses), apart_from)
            if len(changed.work) >= len(best.work):
                best = changed
        return best

    def _random_draft(self, rng: np.random.Generator) -> _Draft:
        men = self._plan.size
        women = self._plan.schools or men
        his_lists = rng.permuted(np.tile(np.arange(women), (men, 1)), axis=1)
        her_lists = rng.permuted(np.tile(np.arange(men), (women, 1)), axis=1)
        # With two schools and a seat for everybody, every mechanism would end alike.
        all_seats = men - 1 if women == 2 else men
        seats = np.bincount(np.arange(all_seats) % women)  # as even as can be
        return _Draft(his_lists, her_lists, seats)

    def _measured(self, draft: _Draft, apart_from: tuple[str, ...]) -> _Pattern:
        exercise = Exercise(self._market(draft))
        work = {}
        for question in self._questions:
            its_work = question.work(exercise, apart_from)
            if its_work:
                work[question.name] = its_work
        return _Pattern(draft, work, apart_from)

    def _is_as_hard(self, draft: _Draft, pattern: _Pattern) -> bool:
        exercise = Exercise(self._market(draft))
        for question in self._questions:
            work = question.work(exercise, pattern.apart_from)
            if work is None or not work.is_like(pattern.work[question.name]):
                return False
        return True

    def _market(self, draft: _Draft) -> Market:
        if self._plan.houses:
            market = _housing_market(draft)
        elif self._plan.schools:
            market = _two_sided_market(draft, ("i", "s"), {"men": "students", "women": "schools"})
        else:
            market = _two_sided_market(draft, ("m", "w"), {})
        description = f"drawn for a problem sheet, seed {self._seed}"
        return assemble(market.men, market.women, self._seed, description, market.housing)

    def _wage_markets(self, student: str) -> Iterator[Market]:
        rng = self._stream(Use.SHEET_VALUES, student)
        size = 3 if self._plan.size <= _LARGEST_SIZE_WITH_THREE_FIRMS else 4
        for _ in range(_MOST_DRAWS):
            rows = rng.integers(1, _HIGHEST_VALUE, size=(size, size), endpoint=True).tolist()
            values = {}
            for firm, row in zip(_names("f", size), rows, strict=True):
                values[firm] = dict(zip(_names("w", size), row, strict=True))
            market = WageMarket(values)
            if QUESTIONS["wages"].work(Exercise(market), apart_from=()):
                yield market


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(1, count + 1)]


def _two_sided_market(draft: _Draft, letters: tuple[str, str], labels: dict[str, str]) -> Market:
    his_letter, her_letter = letters
    names = {
        "men": _names(his_letter, len(draft.his_lists)),
        "women": _names(her_letter, len(draft.her_lists)),
    }
    capacities = {"women": draft.seats.tolist()}
    return Market.from_orders(
        draft.his_lists, draft.her_lists, capacities, names=names, labels=labels
    )


def _housing_market(draft: _Draft) -> Market:
    people = _names("i", len(draft.his_lists))
    houses = _names("h", len(draft.his_lists))
    lists = {}
    for person, row in zip(people, draft.his_lists, strict=True):
        lists[person] = [houses[house] for house in row]
    order = [people[person] for person in draft.her_lists[0]]
    return Market.from_owners(lists, dict(zip(people, houses, strict=True)), order=order)


def _suits_the_standard_sheet(exercise: Exercise, several: bool) -> bool:
    """Whether a market is short enough to work by hand, and ADA saves a round in it.

    A seed must keep drawing the same standard sheets, so these rules cannot change.
    """
    most_rounds = 2 * len(exercise.market.men)
    da = exercise.da
    if not FEWEST_ROUNDS <= da.rounds <= most_rounds or not somebody_is_displaced(da):
        return False
    if exercise.ada.rounds >= da.rounds or exercise.da_women.rounds > most_rounds:
        return False
    if several:  # there is only one stable matching if both sides' best are the same
        return exercise.da_women != da
    return True
