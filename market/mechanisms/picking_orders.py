"""Efficient matchings, and the picking orders behind them.

With strict lists, a matching is efficient exactly when serial dictatorship gives it in some order.
So everything here goes by the ties as they were broken.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

import numpy as np

from market.display import as_html
from market.errors import MarketError, plain
from market.mechanisms.cycles import heads_first
from market.mechanisms.efficiency import is_efficient
from market.mechanisms.schools import (
    Assignment,
    as_positions,
    check_students,
    is_open,
    open_schools,
)
from market.mechanisms.serial import turns
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import Name
from market.progress import progress_bar
from market.stability.blocking import unacceptable_pairs, wished_entries

_MOST_STUDENTS = 9

_Outcome = tuple[int | None, ...]  # each student's school, by position
Chances = dict[Name, dict[Name | None, Fraction]]  # by student and school; None is no school


@dataclass(frozen=True, eq=False, repr=False)
class EfficientMatching(Assignment):
    """An outcome of serial dictatorship, as `efficient_matchings` returns it.

    It has all that a `Matching` has, and the following. `trace` tells the picks.

    Attributes
    ----------
    order : tuple of names
        One order of the students that gives it.
    chance : Fraction
        The share of all orders that give it.

    Examples
    --------
    >>> from market import Market, efficient_matchings
    >>> efficient_matchings(Market({"al": ["xi"]}, {"xi": ["al"]}))
    [<Matching [('al', 'xi')], order al, chance 1>]
    """

    chance: Fraction = Fraction(1)

    def __repr__(self) -> str:
        return f"<Matching {self.pairs}, order {order_text(self.order)}, chance {self.chance}>"

    def _repr_html_(self) -> str:
        remark = f"The order {order_text(self.order)} gives it. Its chance is {self.chance}."
        return super()._repr_html_() + as_html([remark])


def order_text(order: Iterable[Name]) -> str:
    """Return a whole order, as --order takes it: a name with a comma is quoted, as in CSV."""
    words = []
    for name in map(plain, order):
        needs_quotes = "," in name or name.startswith('"')
        words.append('"' + name.replace('"', '""') + '"' if needs_quotes else name)
    return ", ".join(words)


def efficient_matchings(market: Market) -> list[EfficientMatching]:
    """Return every matching that is efficient for the students, by trying every picking order.

    Ties count as they were broken. A school's priorities do not count, except that nobody gets a
    school that does not list him. Nor does it count who owns a house.

    Parameters
    ----------
    market : Market
        The men are the students, and the women are the schools or houses.

    Returns
    -------
    list of Matching
        The likeliest first. Each also has an `order` in which serial dictatorship gives it, and its
        `chance` under a random order, as an exact `Fraction`.

    Raises
    ------
    MarketError
        If a student has several places, or there are more than nine students.

    References
    ----------
    Abdulkadiroglu and Sonmez (1998), "Random serial dictatorship and the core from random
    endowments in house allocation problems", Econometrica 66.

    Examples
    --------
    >>> from market import Market, efficient_matchings
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> for matching in efficient_matchings(market):
    ...     print(matching.pairs, matching.order, matching.chance)
    [('al', 'xi')] ('al', 'bo') 1/2
    [('bo', 'xi')] ('bo', 'al') 1/2
    """
    students = check_students(market).men
    if len(students) > _MOST_STUDENTS:
        raise MarketError(
            "Listing the efficient matchings tries every picking order, so the limit is "
            f"{_MOST_STUDENTS} {students.label}, and this market has {len(students):,}. "
            "At any size, `market assign --mechanism serial` draws an efficient matching, and "
            "`market check` gives the order behind one of yours."
        )
    choices = open_schools(market)
    seats = market.women.capacities
    all_orders = math.factorial(len(students))

    counts: Counter[_Outcome] = Counter()
    first_order: dict[_Outcome, tuple[int, ...]] = {}
    with progress_bar("Trying orders", all_orders) as advance:
        for order in permutations(range(len(students))):
            school_of = {turn.student: turn.school for turn in turns(choices, seats, order)}
            outcome = tuple(school_of[student] for student in range(len(students)))
            counts[outcome] += 1
            first_order.setdefault(outcome, order)
            advance(1)

    names = list(students.names)
    matchings = []
    for outcome, count in counts.most_common():
        pairs = [(student, school) for student, school in enumerate(outcome) if school is not None]
        in_order = tuple(names[student] for student in first_order[outcome])
        chance = Fraction(count, all_orders)
        matchings.append(
            EfficientMatching(market, as_positions(pairs), "serial", in_order, chance=chance)
        )
    return matchings


def chances_by_student(matchings: list[EfficientMatching]) -> Chances:
    """Return each student's chance of each school that he may get, and of none."""
    students = matchings[0].market.men
    all_orders = math.factorial(len(students))
    counts: dict[Name, Counter[Name | None]] = {student: Counter() for student in students}
    for matching in matchings:
        school_of = dict(matching.pairs)
        orders = int(matching.chance * all_orders)  # whole numbers are far quicker to add
        for student, his_counts in counts.items():
            his_counts[school_of.get(student)] += orders

    chances = {}
    for student, his_counts in counts.items():
        options = [school for school in students[student] if school in his_counts] + [None]
        chances[student] = {school: Fraction(his_counts[school], all_orders) for school in options}
    return chances


def picking_order(matching: Matching) -> list[Name] | None:
    """Return an order in which serial dictatorship gives the matching, or None if none does.

    A student must wait until the schools that he prefers are full. So he points from his own school
    to each of them, and the schools fill in an order that follows those arrows backwards.
    """
    market = matching.market
    if unacceptable_pairs(market, matching) or not is_efficient(market, matching):
        return None
    students, schools = market.sides()
    nowhere = len(schools)  # where the unplaced are
    school_of = np.full(len(students), nowhere)
    school_of[matching.column("men")] = matching.column("women")

    is_wish = wished_entries(matching, weak=False) & is_open(market)
    own_schools = school_of[students.owners()[is_wish]]
    filling_order = heads_first(own_schools, students.entries[is_wish], nodes=nowhere + 1)
    turn_of_school = np.argsort(filling_order)
    order = np.argsort(turn_of_school[school_of], kind="stable")
    return [students.names[student] for student in order.tolist()]
