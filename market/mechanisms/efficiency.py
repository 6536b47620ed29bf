"""Whether students could all do as well and one do better, and who has justified envy."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from market.mechanisms.cycles import any_cycle, cycle_with_a_gain
from market.mechanisms.schools import check_students, is_open
from market.problem.market import Market
from market.problem.matching import Matching, as_matching
from market.problem.side import Array, Name, Pair
from market.progress import progress_bar
from market.stability.blocking import mutual_wishes, tied_ranks, wished_entries

_NO_SCHOOL = -1  # in place of a school's position


class Move(NamedTuple):
    """A student's part in a trade, as `improving_trade` returns it.

    Attributes
    ----------
    student : str or int
        Who moves.
    old : str, int or None
        The school that he leaves, or None if he had none.
    new : str, int or None
        The school that he takes, or None if he is better off with none.

    Examples
    --------
    >>> from market import Market, improving_trade
    >>> improving_trade(Market({"al": ["xi"]}, {"xi": ["al"]}), [])
    [Move(student='al', old=None, new='xi')]
    """

    student: Name
    old: Name | None
    new: Name | None


def is_efficient(
    market: Market, matching: Matching | Iterable[Pair], *, with_ties: bool = False
) -> bool:
    """Return whether no other matching is as good for every student, and better for one.

    The schools' priorities do not count, except that nobody can move to a school that does not
    list him.

    Parameters
    ----------
    market : Market
        The men are the students, and the women are the schools.
    matching : Matching or iterable of (student, school)
        The pairs to check.
    with_ties : bool, default False
        Whether schools that a student tied count as equal. By default they count as the tie was
        broken.

    Returns
    -------
    bool
        True if `improving_trade` finds nothing.

    Raises
    ------
    MarketError
        If a student has several places, or the pairs are not a matching in this market.

    Examples
    --------
    >>> from market import Market, is_efficient
    >>> market = Market({"al": ["xi", "yo"]}, {"xi": ["al"], "yo": ["al"]})
    >>> is_efficient(market, [("al", "xi")])
    True
    >>> is_efficient(market, [("al", "yo")])
    False
    """
    return not improving_trade(market, matching, with_ties=with_ties)


@progress_bar("Looking for a trade")
def improving_trade(
    market: Market, matching: Matching | Iterable[Pair], *, with_ties: bool = False
) -> list[Move]:
    """Return moves that leave every mover better off, and no student worse.

    It gives the first of these that it finds: a student leaves a school that he does not list; a
    student takes a free seat that he prefers; or students swap seats in a cycle. Nobody moves to a
    school that does not list him.

    Parameters
    ----------
    market : Market
        The men are the students, and the women are the schools.
    matching : Matching or iterable of (student, school)
        The pairs to improve on.
    with_ties : bool, default False
        Whether schools that a student tied count as equal. Some movers may then be only as well
        off as before, but one is better off.

    Returns
    -------
    list of Move
        Each has a `student`, his `old` school and his `new` one. The list is empty if the matching
        is efficient.

    Raises
    ------
    MarketError
        If a student has several places, or the pairs are not a matching in this market.

    Examples
    --------
    >>> from market import Market, improving_trade
    >>> students = {"al": ["xi", "yo"], "bo": ["yo", "xi"]}
    >>> schools = {"xi": ["bo", "al"], "yo": ["al", "bo"]}
    >>> improving_trade(Market(students, schools), [("al", "yo"), ("bo", "xi")])
    [Move(student='al', old='yo', new='xi'), Move(student='bo', old='xi', new='yo')]
    """
    matching = as_matching(check_students(market), matching)
    market = matching.market  # without anybody who left
    school_of = np.full(len(market.men), _NO_SCHOOL)
    school_of[matching.column("men")] = matching.column("women")
    trade = _trade_in_which_all_gain(matching, school_of, with_ties)
    if not trade and with_ties and market.men.has_ties:
        trade = _trade_through_ties(matching, school_of)
    moves = []
    for student, new_school in trade:
        old = _school_name(market, school_of[student])
        new = _school_name(market, new_school)
        moves.append(Move(market.men.names[student], old, new))
    return moves


def _school_name(market: Market, school: int) -> Name | None:
    return None if school == _NO_SCHOOL else market.women.names[school]


def _trade_in_which_all_gain(
    matching: Matching, school_of: Array, with_ties: bool
) -> list[tuple[int, int]]:
    """Return students who all gain by a trade, each with his new school, by position."""
    market = matching.market
    at_unlisted_school = matching.column("men")[matching.pair_ranks["men"] == 0]
    if len(at_unlisted_school):
        return [(at_unlisted_school[0], _NO_SCHOOL)]

    # Wish i is that of students[i] for schools[i], which he prefers and which lists him.
    is_wish = wished_entries(matching, weak=with_ties) & is_open(market)
    students = market.men.owners()[is_wish]
    schools = market.men.entries[is_wish]

    for_free_seats = np.flatnonzero(_has_free_seat(matching)[schools])
    if len(for_free_seats):
        wish = for_free_seats[0]
        return [(students[wish], schools[wish])]

    # Only those with a seat can swap. Each wish is an edge from his school to the better one.
    has_seat = school_of[students] != _NO_SCHOOL
    students = students[has_seat]
    schools = schools[has_seat]
    cycle = any_cycle(tails=school_of[students], heads=schools, nodes=len(market.women))
    return [(students[wish], schools[wish]) for wish in cycle]


def _trade_through_ties(matching: Matching, school_of: Array) -> list[tuple[int, int]]:
    """Return an improving trade in which some students move to a school that is just as good.

    It is a cycle among the schools, with an edge for each move that a student would not mind. Two
    more nodes let a chain count as a cycle: it may start with an unplaced student or leave a seat
    empty, if it ends at a free seat.
    """
    market = matching.market
    school_count = len(market.women)
    nowhere = school_count  # where the unplaced students are
    free_seat = school_count + 1

    is_gain = wished_entries(matching, weak=True)
    is_move = is_gain | _is_tied_with_own_school(matching, school_of)
    is_move &= is_open(market)
    students = market.men.owners()[is_move]
    new_schools = market.men.entries[is_move]
    old_schools = np.where(school_of[students] == _NO_SCHOOL, nowhere, school_of[students])

    with_free_seats = np.flatnonzero(_has_free_seat(matching))
    starts = np.arange(nowhere + 1)
    tails = np.concatenate([old_schools, with_free_seats, np.full(len(starts), free_seat)])
    heads = np.concatenate([new_schools, np.full(len(with_free_seats), free_seat), starts])
    edge_is_gain = np.zeros(len(tails), bool)
    edge_is_gain[: len(students)] = is_gain[is_move]

    cycle = cycle_with_a_gain(tails, heads, edge_is_gain, nodes=free_seat + 1)
    moves = [edge for edge in cycle if edge < len(students)]
    return [(students[move], new_schools[move]) for move in moves]


def _is_tied_with_own_school(matching: Matching, school_of: Array) -> Array:
    """Return, for each entry of the students' lists, whether it is as good as his school."""
    students = matching.market.men
    levels = students.levels
    if levels is None:
        return np.zeros(students.size, bool)
    owners = students.owners()
    is_own_school = students.entries == school_of[owners]
    own_level = np.zeros(len(students), levels.dtype)  # no entry has the level 0
    own_level[owners[is_own_school]] = levels[is_own_school]
    return (levels == own_level[owners]) & ~is_own_school


def _has_free_seat(matching: Matching) -> Array:
    schools = matching.market.women
    seats_taken = np.bincount(matching.column("women"), minlength=len(schools))
    return seats_taken < schools.capacities


def envious(matching: Matching, with_ties: bool) -> list[Name]:
    """Return the students with justified envy: a school they prefer took one of lower priority."""
    market = matching.market
    ranks = matching.pair_ranks["women"]  # each pair's school's rank of its student
    if with_ties:
        ranks = tied_ranks(matching, "women")
    below_everybody = len(market.men) + 1
    ranks = np.where(ranks > 0, ranks, below_everybody)
    worst_taken = np.zeros(len(market.women), np.int64)  # for each school
    np.maximum.at(worst_taken, matching.column("women"), ranks)

    students, schools = mutual_wishes(matching, weak=with_ties)
    justified = market.women.ranks(schools, students) < worst_taken[schools]
    return [market.men.names[student] for student in np.unique(students[justified]).tolist()]
