"""The least total rank: place as many students as can be placed, at the least sum of their ranks.

A pair must list each other, but the schools' priorities count for nothing else. Tied schools share
the best of their ranks.

It is a linear programme. Each student takes one of his schools or no school, and each seat is taken
or left empty. Every corner of such a programme is a matching: no student is split between schools.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from market.errors import MarketError, check_seed
from market.mechanisms.schools import Assignment, is_open
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.side import Array
from market.problem.ties import alphabetical_places
from market.stability.blocking import tied_ranks
from market.streams import Use, stream

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult
    from scipy.sparse import csc_array

LEAST_RANK = "least-rank"

_MOST_PAIRS = 2_000_000
_HEAVIEST = 1000  # of the lottery's weights; so wide a range keeps them apart for the solver


class Score(NamedTuple):
    """What this mechanism judges a matching by."""

    placed: int
    total_rank: int


def score(matching: Matching) -> Score:
    """Return how many students have a school, and the sum of their ranks of it."""
    return Score(len(matching.positions), int(tied_ranks(matching, "men").sum()))


def least_rank(market: Market, seed: int | None) -> Assignment:
    """Return a matching of least total rank. If there are several, the seed's lottery picks one."""
    seed = check_seed(seed)
    entries = np.flatnonzero(is_open(market))
    if len(entries) > _MOST_PAIRS:
        raise MarketError(
            f"The least total rank takes up to {_MOST_PAIRS:,} pairs who list each other, and this "
            f"market has {len(entries):,}. Shorten the lists of the {market.men.label}."
        )
    pairs = np.column_stack((market.men.owners()[entries], market.men.entries[entries]))
    pairs = pairs.astype(np.int64)
    if len(pairs):
        ranks = entries - market.men.offsets[pairs[:, 0]] + 1
        pairs = pairs[_are_chosen(market, pairs, ranks, seed)]
    return Assignment(market, pairs, LEAST_RANK, run_seed=seed)


def _are_chosen(market: Market, pairs: Array, ranks: Array, seed: int) -> Array:
    """Return whether each possible pair is in the matching.

    The unknowns are the pairs, then whether each student is unplaced, then each school's empty
    seats.
    """
    students, schools = market.sides()
    who = pairs[:, 0]
    uses = _places_used(market, pairs)
    places = np.concatenate((students.capacities, schools.capacities.clip(max=len(students))))
    empty_seats = np.zeros(len(schools))

    # Placing one more student moves at most one into each school, so it costs less than this.
    penalty = ranks.max() * min(len(students), len(schools)) + 1
    unplaced = np.full(len(students), penalty)
    costs = np.concatenate((students.best_tied(who, ranks), unplaced, empty_seats))
    best = _solve(costs, uses, places)

    # The best matchings are those that use nothing with a reduced cost, which is a whole number.
    usable = np.flatnonzero(best.lower.marginals < 0.5)

    # The solver's own pick among them would depend on its version, and on the order of a file.
    # So each student's rank gets a random weight. No two matchings then have the same sum.
    tickets = stream(seed, Use.EQUAL_TOTALS).uniform(1, _HEAVIEST, len(students))
    weights = tickets[alphabetical_places(students.names)]
    below_every_school = len(schools) + 1
    costs = np.concatenate((weights[who] * ranks, weights * below_every_school, empty_seats))
    drawn = _solve(costs[usable], uses[:, usable], places)

    amounts = np.zeros(len(costs))
    amounts[usable] = drawn.x
    return amounts[: len(pairs)] > 0.5


def _places_used(market: Market, pairs: Array) -> "csc_array":
    """Return a row for each student and then each school, with a 1 for each unknown that has it."""
    from scipy.sparse import csc_array, eye_array, hstack

    people = len(market.men) + len(market.women)
    rows = np.concatenate((pairs[:, 0], len(market.men) + pairs[:, 1]))
    columns = np.tile(np.arange(len(pairs)), 2)
    by_pairs = csc_array((np.ones(len(rows)), (rows, columns)), shape=(people, len(pairs)))
    return hstack([by_pairs, eye_array(people)], format="csc")


def _solve(costs: Array, uses: "csc_array", places: Array) -> "OptimizeResult":
    from scipy.optimize import linprog

    # The interior-point method also ends at a corner, and here is several times as fast as simplex.
    solution = linprog(costs, A_eq=uses, b_eq=places, method="highs-ipm")
    if not solution.success:
        raise MarketError(f"SciPy could not find the least total rank: {solution.message}")
    return solution
