"""More ways to draw a market: tastes from distance, Mallows noise, and school choice."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from market.errors import check_choice, check_fraction, check_seed
from market.generators.correlated import (
    check_shape,
    for_each_side,
    numbered_market,
    random_market,
    worth_compiling,
)
from market.generators.popularity import popularity_market
from market.problem.limits import check_size
from market.problem.market import Market
from market.problem.side import Array, index_type
from market.progress import progress_bar

_BLOCK = 2**20  # numbers held at a time
_FEW_OF_THE_WOMEN = 10  # a k-d tree pays once lists are shorter than one in this many
_POPS_PER_COPY = 1000  # for judging Python's work: so many `pop`s cost about one copy of the list

# A school's priority classes, best first.
_SIBLING = 0
_LOCAL = 1
_OTHER = 2
_N_CLASSES = 3
_PRIORITY_STREAM = 2  # keeps the draws for priorities apart from those for the students' tastes


@progress_bar("Drawing the market")
def distance_market(
    men: int,
    women: int | None = None,
    *,
    list_length: int | None = None,
    capacity: int = 1,
    men_capacity: int = 1,
    seed: int | None = None,
) -> Market:
    """Draw a market in which everybody is a point in the unit square, and prefers the nearer.

    Parameters
    ----------
    men : int
        How many men there are.
    women : int, optional
        How many women there are. By default, as many as men.
    list_length : int, optional
        Each man keeps his nearest this many, and each woman ranks the men who list her. By
        default, all lists are complete.
    capacity : int, default 1
        How many partners each woman may have.
    men_capacity : int, default 1
        How many partners each man may have.
    seed : int, optional
        The same seed draws the same market. By default, one is chosen.

    Returns
    -------
    Market
        A market of men m1, m2, ... and women w1, w2, ..., whose `seed` draws it again.

    Raises
    ------
    MarketError
        If a number is out of range, or the market would be too large.

    Examples
    --------
    >>> from market import distance_market
    >>> distance_market(4, 3, seed=1)
    <Market of men: 4, women: 3; random, tastes from distance, seed 1>
    """
    men, women, length = check_shape(men, women, list_length)
    seed = check_seed(seed)
    rng = np.random.default_rng(seed)
    his_points = _draw_points(rng, men)
    her_points = _draw_points(rng, women)

    his_lists = np.empty((men, length), index_type(women))
    for rows, candidates in _nearby_women(his_points, her_points, length):
        distances = abs(his_points[rows, None] - her_points[candidates])
        nearest = np.argsort(distances, axis=1, kind="stable")[:, :length]
        his_lists[rows] = np.take_along_axis(candidates, nearest, axis=1)
    her_lists = _rank_suitors(his_lists, keys=abs(his_points[:, None] - her_points[his_lists]))
    return numbered_market(
        his_lists,
        her_lists,
        women=women,
        capacity=capacity,
        men_capacity=men_capacity,
        tastes="tastes from distance",
        seed=seed,
    )


def _draw_points(rng: np.random.Generator, people: int) -> Array:
    """Return points in the unit square as complex numbers, so that `abs(a - b)` is a distance."""
    x, y = rng.random((people, 2)).T
    return x + 1j * y


def _nearby_women(
    his_points: Array, her_points: Array, length: int
) -> Iterator[tuple[slice, Array]]:
    """Yield blocks of men, with some women among whom each man's nearest are sure to be."""
    if length * _FEW_OF_THE_WOMEN > len(her_points):
        all_women = np.arange(len(her_points))[None, :]
        for rows in _blocks(len(his_points), width=len(her_points)):
            yield rows, all_women
        return

    from scipy.spatial import KDTree

    tree = KDTree(np.column_stack((her_points.real, her_points.imag)))
    his_coordinates = np.column_stack((his_points.real, his_points.imag))
    n_nearest = length + 1  # one to spare, since the tree rounds distances in its own way
    for rows in _blocks(len(his_points), width=n_nearest):
        _, nearest = tree.query(his_coordinates[rows], n_nearest)
        yield rows, np.sort(nearest, axis=1)


@progress_bar("Drawing the market")
def mallows_market(
    men: int,
    women: int | None = None,
    *,
    dispersion: float | tuple[float, float] = 0.9,
    list_length: int | None = None,
    capacity: int = 1,
    men_capacity: int = 1,
    seed: int | None = None,
) -> Market:
    """Draw a market whose lists are Mallows noise around each side's common order.

    Each pair of people that a list puts the other way round from the common order makes that list
    `dispersion` times as likely.

    Parameters
    ----------
    men : int
        How many men there are.
    women : int, optional
        How many women there are. By default, as many as men.
    dispersion : float or pair of floats, default 0.9
        From 0 (identical lists) to 1 (uniform lists). A pair gives the men's and the women's.
    list_length : int, optional
        Each man keeps his best this many, and each woman ranks the men who list her. By default,
        all lists are complete. The work grows with men x women even so.
    capacity : int, default 1
        How many partners each woman may have.
    men_capacity : int, default 1
        How many partners each man may have.
    seed : int, optional
        The same seed draws the same market. By default, one is chosen.

    Returns
    -------
    Market
        A market of men m1, m2, ... and women w1, w2, ..., whose `seed` draws it again.

    Raises
    ------
    MarketError
        If a number is out of range, or the market would be too large.

    References
    ----------
    Mallows (1957), "Non-null ranking models", Biometrika 44.

    Examples
    --------
    >>> from market import mallows_market
    >>> market = mallows_market(4, dispersion=0, seed=1)
    >>> market.men["m1"] == market.men["m2"]
    True
    """
    men, women, length = check_shape(men, women, list_length)
    check_size("women", women, entries=women * men)  # each draws a whole list, however few list her
    his_dispersion, her_dispersion, dispersion_text = for_each_side(dispersion, "dispersion")
    seed = check_seed(seed)
    rng = np.random.default_rng(seed)
    his_lists = _mallows_lists(rng, men, women, his_dispersion, length)
    her_whole_lists = _mallows_lists(rng, women, men, her_dispersion, length=men)

    her_ranks = np.empty_like(her_whole_lists)  # [woman, man] is her rank of him
    np.put_along_axis(her_ranks, her_whole_lists, np.arange(men, dtype=her_ranks.dtype), axis=1)
    # Beside each woman on a man's list, the key is her rank of him.
    her_lists = _rank_suitors(his_lists, keys=her_ranks[his_lists, np.arange(men)[:, None]])
    return numbered_market(
        his_lists,
        her_lists,
        women=women,
        capacity=capacity,
        men_capacity=men_capacity,
        tastes=f"Mallows, {dispersion_text}",
        seed=seed,
    )


def _mallows_lists(
    rng: np.random.Generator, people: int, others: int, dispersion: float, length: int
) -> Array:
    """Return a row for each person, drawn from the top down.

    Each place skips the best k of those who are left, with odds in proportion to dispersion^k.
    """
    common_order = rng.permutation(others)
    cumulative_odds = np.cumsum(dispersion ** np.arange(others))
    n_left = others - np.arange(length)  # at each place of a list
    total_odds = cumulative_odds[n_left - 1]
    lists = np.empty((people, length), index_type(others))

    copies_per_person = 1 + length // _POPS_PER_COPY
    if worth_compiling(people * others * copies_per_person):
        from market.generators.fenwick_tree import pick_rows
    else:
        pick_rows = _pick_rows_in_python

    for rows in _blocks(people, width=length):
        block = lists[rows]
        skips = np.searchsorted(cumulative_odds, rng.random(block.shape) * total_odds)
        pick_rows(common_order, skips, block)
    return lists


def _pick_rows_in_python(order: Array, skips: Array, out: Array) -> None:
    for row, row_skips in zip(out, skips.tolist(), strict=True):
        left = order.tolist()
        row[:] = [left.pop(skip) for skip in row_skips]


@progress_bar("Drawing the market")
def school_market(
    men: int,
    women: int | None = None,
    *,
    correlation: float = 0.0,
    siblings: float = 0.0,
    ties: str = "lottery",
    list_length: int | None = None,
    capacity: int | None = None,
    seed: int | None = None,
) -> Market:
    """Draw students (the men) and schools (the women) with priority classes and a lottery.

    Each student lives by one random school, and may have a sibling at one. A school puts siblings
    first, then locals, then the rest. The students' lists are those of `random_market`.

    Parameters
    ----------
    men : int
        How many students there are.
    women : int, optional
        How many schools there are. By default, as many as students.
    correlation : float, default 0.0
        How alike the students' lists are, from 0 (uniform) to 1 (identical).
    siblings : float, default 0.0
        The chance that a student has a sibling at some school.
    ties : {"lottery", "separate-lotteries"}, default "lottery"
        Whether one lottery orders each class at all the schools, or each school holds its own.
    list_length : int, optional
        Each student keeps his best this many, and each school ranks those who list it. By default,
        all lists are complete.
    capacity : int, optional
        The seats at each school. By default, the fewest that give as many seats as students.
    seed : int, optional
        The same seed draws the same market. By default, one is chosen.

    Returns
    -------
    Market
        A market of students m1, m2, ... and schools w1, w2, ..., whose `seed` draws it again. It
        remembers the classes as ties.

    Raises
    ------
    MarketError
        If a number is out of range, `ties` is unknown, or the market would be too large.

    Examples
    --------
    >>> from market import school_market
    >>> school_market(10, 3, siblings=0.2, seed=1).women.capacity("w1")
    4
    """
    men, women, length = check_shape(men, women, list_length)
    correlation = check_fraction(correlation, "The students' correlation")
    siblings = check_fraction(siblings, "The share with siblings")
    check_choice(ties, ("lottery", "separate-lotteries"), "ties")
    seed = check_seed(seed)
    if capacity is None:
        capacity = math.ceil(men / women)

    students = random_market(men, women, correlation=correlation, list_length=length, seed=seed).men
    his_lists = students.entries.reshape(men, length)

    rng = np.random.default_rng([seed, _PRIORITY_STREAM])
    classes = _draw_priority_classes(rng, his_lists, women, siblings)
    tickets_per_student = 1 if ties == "lottery" else length
    tickets = rng.random((men, tickets_per_student))  # below 1, so they only order a class
    her_lists = _rank_suitors(his_lists, keys=classes + tickets)
    # Each class of each school has a number of its own, and they ascend along the schools' lists.
    levels = np.sort(_N_CLASSES * his_lists.astype(np.int32) + classes.astype(np.int32), axis=None)

    details = ["school choice", f"correlation {correlation:g}"]
    if siblings > 0:
        details.append(f"siblings {siblings:g}")
    details.append(ties.replace("-", " "))
    return numbered_market(
        his_lists,
        her_lists,
        women=women,
        capacity=capacity,
        men_capacity=1,
        tastes=", ".join(details),
        seed=seed,
        her_levels=levels,
        tie_rule=ties,
    )


def _draw_priority_classes(
    rng: np.random.Generator, his_lists: Array, schools: int, siblings: float
) -> Array:
    """Return, beside each entry of a student's list, his class at that school."""
    students = len(his_lists)
    local_school, siblings_school = rng.integers(schools, size=(2, students, 1))
    has_sibling = rng.random((students, 1)) < siblings
    classes = np.full(his_lists.shape, _OTHER)
    classes[his_lists == local_school] = _LOCAL
    classes[has_sibling & (his_lists == siblings_school)] = _SIBLING
    return classes


def _blocks(people: int, width: int) -> Iterator[slice]:
    """Yield slices of the people, few enough at a time to hold `width` numbers for each."""
    rows_per_block = max(1, _BLOCK // width)
    for start in range(0, people, rows_per_block):
        yield slice(start, start + rows_per_block)


def _rank_suitors(his_lists: Array, keys: Array) -> Array:
    """Return the women's lists end to end: those who list her, by the key beside each entry."""
    men, length = his_lists.shape
    by_woman_then_key = np.lexsort((keys.ravel(), his_lists.ravel()))
    suitors = by_woman_then_key // length  # from an entry's position to its row, which is its man
    return suitors.astype(index_type(men))


TASTES: dict[str, Callable[..., Market]] = {
    "correlated": random_market,
    "distance": distance_market,
    "mallows": mallows_market,
    "popularity": popularity_market,
    "schools": school_market,
}


def draw_market(tastes: str, **options: Any) -> Market:
    """Draw a market of the kind that the command line names."""
    check_choice(tastes, list(TASTES), "--tastes")
    draw = TASTES[tastes]
    return draw(**options)
