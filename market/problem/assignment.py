"""The assignment game: the pairs with the greatest total surplus, and how it can be shared.

Everything is in whole units. A pair with a negative surplus never forms.
"""

import numpy as np

from market.errors import MarketError
from market.problem.side import Array

_NO_BID = -(2**60)
_MOST_CELLS = 8192**2  # places on one side, times places on the other


def has_places_on_both_sides(row_places: Array, column_places: Array) -> bool:
    """Whether a pair could meet twice if places were people. The solver cannot forbid that."""
    return bool((row_places > 1).any() and (column_places > 1).any())


def best_pairs(surplus: Array, row_places: Array, column_places: Array) -> Array:
    """Return a (row, column) for each pair of a matching with the greatest total surplus."""
    from scipy.optimize import linear_sum_assignment

    can_form = surplus >= 0
    row_of_place = _owners(row_places, most=can_form.sum(axis=1))
    column_of_place = _owners(column_places, most=can_form.sum(axis=0))
    if len(row_of_place) * len(column_of_place) > _MOST_CELLS:
        raise MarketError(
            f"The core of {len(row_of_place):,} x {len(column_of_place):,} places is too large to "
            f"find. The limit is {_MOST_CELLS:,} pairs of places. Lower the capacities."
        )
    # To the solver, a pair that cannot form is worth nothing, as two people alone are.
    worth = surplus.clip(min=0)[np.ix_(row_of_place, column_of_place)]
    places, partners = linear_sum_assignment(worth, maximize=True)
    pairs = np.column_stack((row_of_place[places], column_of_place[partners]))
    pairs = pairs[surplus[pairs[:, 0], pairs[:, 1]] > 0]

    # Pairs with no surplus lose nothing by forming, and in a run they do form.
    free_in_rows = _free_places(row_places, pairs[:, 0])
    free_in_columns = _free_places(column_places, pairs[:, 1])
    both_free = np.outer(free_in_rows > 0, free_in_columns > 0)
    all_pairs = pairs.tolist()
    for row, column in np.argwhere(both_free & (surplus == 0)).tolist():
        if free_in_rows[row] > 0 and free_in_columns[column] > 0:
            free_in_rows[row] -= 1
            free_in_columns[column] -= 1
            all_pairs.append([row, column])
    return np.array(sorted(all_pairs), np.int64).reshape(-1, 2)


def least_payoffs(surplus: Array, row_places: Array, pairs: Array) -> Array:
    """Return the least that each column gets from a place in the core. `pairs` must be best pairs.

    Start everybody at 0, and raise a column's payoff for as long as some other row would rather
    have that column than one of its own partners.
    """
    rows, partners = pairs.T
    worth = surplus.copy()  # what each row would bid from
    worth[rows, partners] = _NO_BID  # nobody bids for a partner whom they have already
    has_free_place = _free_places(row_places, rows) > 0
    payoffs = worth[has_free_place].max(axis=0, initial=0)  # a free place would pay it all
    while True:
        rows_keep = surplus[rows, partners] - payoffs[partners]
        would_pay = worth[rows] - rows_keep[:, np.newaxis]
        raised = np.maximum(payoffs, would_pay.max(axis=0, initial=0))
        if np.array_equal(raised, payoffs):
            return payoffs
        payoffs = raised


def _owners(places: Array, most: Array) -> Array:
    """Return the person of each place that could be filled."""
    return np.repeat(np.arange(len(places)), np.minimum(places, most))


def _free_places(places: Array, matched: Array) -> Array:
    return places - np.bincount(matched, minlength=len(places))
