"""Random markets, by the generator of Gutin et al., *Speeding up deferred acceptance*.

A person sorts the n people opposite by a key, lowest first. The key of each is `common + spread *
draw`, where `common` is c times their place in an order that the whole side shares, `spread` is
`(1 - c) * (n - 1)`, the draw is uniform on [0, 1), and c is the correlation.
"""

from __future__ import annotations

import sys

import numpy as np

from market.errors import MarketError, check_fraction, check_seed, check_whole, quoted
from market.generators.short_lists import draw_short_lists
from market.machine import has_numba
from market.problem.limits import check_capacity, check_size
from market.problem.market import Market, assemble
from market.problem.side import Array, Numbered, Side, index_type, offsets_of
from market.progress import progress_bar

_BLOCK = 2**16  # numbers drawn at a time: they stay in the processor's cache
_WORTH_COMPILING = 500_000  # entries


@progress_bar("Drawing the market")
def random_market(
    men: int,
    women: int | None = None,
    *,
    correlation: float | tuple[float, float] = 0.0,
    list_length: int | None = None,
    capacity: int = 1,
    men_capacity: int = 1,
    seed: int | None = None,
) -> Market:
    """Draw a market of men m1, m2, ... and women w1, w2, ...

    Each side shares one random order of the people opposite. A person's list blends that order
    with random tastes of their own.

    Parameters
    ----------
    men : int
        How many men there are.
    women : int, optional
        How many women there are. By default, as many as men.
    correlation : float or pair of floats, default 0.0
        The weight of the shared order, from 0 (uniform lists) to 1 (identical lists). A pair gives
        the men's and the women's.
    list_length : int, optional
        Each man keeps his best this many, and each woman ranks the men who list her. By default,
        all lists are complete. A seed's short lists are not the tops of its complete ones.
    capacity : int, default 1
        How many partners each woman may have.
    men_capacity : int, default 1
        How many partners each man may have.
    seed : int, optional
        The same seed draws the same market. By default, one is chosen.

    Returns
    -------
    Market
        The market, whose `seed` draws it again.

    Raises
    ------
    MarketError
        If a number is out of range, or the market would be too large.

    References
    ----------
    Gutin, Karapetyan, Neary, Vickery and Yeo, "Speeding up deferred acceptance".

    Examples
    --------
    >>> from market import random_market
    >>> market = random_market(30, 5, list_length=2, capacity=6, seed=1)
    >>> market
    <Market of men: 30, women: 5; random, correlation 0, lists of 2, capacity 6, seed 1>
    >>> len(market.men["m1"])
    2
    """
    men, women, length = check_shape(men, women, list_length)
    his_correlation, her_correlation, correlation_text = for_each_side(correlation, "correlation")
    seed = check_seed(seed)
    rng = np.random.default_rng(seed)
    if length == women:
        his_lists = _draw_complete_lists(rng, men, women, his_correlation)
        her_lists = _draw_complete_lists(rng, women, men, her_correlation)
    else:
        his_lists = draw_short_lists(rng, men, women, his_correlation, length)
        her_lists = draw_lists_of_suitors(rng, his_lists, her_correlation)
    return numbered_market(
        his_lists,
        her_lists,
        women=women,
        capacity=capacity,
        men_capacity=men_capacity,
        tastes=correlation_text,
        seed=seed,
    )


def numbered_market(
    his_lists: Array,
    her_lists: Array,
    *,
    women: int,
    capacity: int,
    men_capacity: int,
    tastes: str,
    seed: int,
    her_levels: Array | None = None,
    tie_rule: str = "listed",
) -> Market:
    """Return a drawn market from a row for each man, and the women's lists of their suitors.

    `tastes` goes into the description. `her_levels` and `tie_rule` record her ties, as in `Side`.
    """
    men, length = his_lists.shape
    capacity = check_capacity(capacity, "The capacity of the women")
    men_capacity = check_capacity(men_capacity, "The capacity of the men")

    details = ["random", tastes]
    if length < women:
        details.append(f"lists of {length:,}")
    if capacity != 1:
        details.append(f"capacity {capacity:,}")
    if men_capacity != 1:
        details.append(f"men's capacity {men_capacity:,}")
    details.append(f"seed {seed}")

    if length == women:
        her_lengths = np.full(women, men)
    else:
        her_lengths = np.bincount(his_lists.ravel(), minlength=women)
    his_names = Numbered("m", men)
    her_names = Numbered("w", women)
    his_side = Side(
        label="men",
        names=his_names,
        others=her_names,
        offsets=offsets_of(np.full(men, length)),
        entries=his_lists.ravel(),
        capacities=np.full(men, men_capacity),
    )
    her_side = Side(
        label="women",
        names=her_names,
        others=his_names,
        offsets=offsets_of(her_lengths),
        entries=her_lists.ravel(),
        capacities=np.full(women, capacity),
        levels=her_levels,
        tie_rule=tie_rule,
    )
    return assemble(his_side, her_side, seed, description=", ".join(details))


def check_shape(men: int, women: int | None, list_length: int | None) -> tuple[int, int, int]:
    """Return the numbers of men, of women, and of entries on a man's list, or refuse them."""
    men = check_whole(men, "The number of men", least=1)
    women = men if women is None else check_whole(women, "The number of women", least=1)
    length = women
    if list_length is not None:
        length = min(check_whole(list_length, "The list length", least=1), women)
    check_size("women", women, entries=0)
    check_size("men", men, entries=men * length)
    return men, women, length


def for_each_side(given: float | tuple[float, float], what: str) -> tuple[float, float, str]:
    """Return the men's and the women's value of an option from 0 to 1, and how they read."""
    pair = given if isinstance(given, tuple | list) else (given, given)
    if len(pair) != 2:
        raise MarketError(
            f"Give one {what}, or two (the men's and the women's), not {quoted(given)}."
        )
    his = check_fraction(pair[0], f"The {what}")
    hers = check_fraction(pair[1], f"The {what}")
    text = f"{what} {his:g}"
    if hers != his:
        text += f" and {hers:g}"
    return his, hers, text


def worth_compiling(entries: int) -> bool:
    """Whether to draw by compiled code. The lists are the same either way.

    Loading numba is slow, so a small market uses it only if it is already loaded.
    """
    is_worth_it = entries >= _WORTH_COMPILING or "numba" in sys.modules
    return is_worth_it and has_numba()


def _draw_complete_lists(
    rng: np.random.Generator, people: int, others: int, correlation: float
) -> Array:
    """Return a row for each person, with all the others in order of their keys."""
    common = correlation * rng.permutation(others)
    spread = (1 - correlation) * (others - 1)
    lists = np.empty((people, others), index_type(others))
    if worth_compiling(lists.size):
        from market.generators.radix_sort import sort_rows
    else:
        sort_rows = _sort_rows_with_numpy

    rows_per_block = max(1, _BLOCK // others)
    room_for_draws = np.empty((min(rows_per_block, people), others))
    for start in range(0, people, rows_per_block):
        block = lists[start : start + rows_per_block]
        draws = rng.random(out=room_for_draws[: len(block)])
        sort_rows(draws, spread, common, out=block)
    return lists


def _sort_rows_with_numpy(draws: Array, spread: float, common: Array, out: Array) -> None:
    out[:] = np.argsort(spread * draws + common, axis=1, kind="stable")


def draw_lists_of_suitors(rng: np.random.Generator, his_lists: Array, correlation: float) -> Array:
    """Return the women's lists end to end, drawing only for the men who list each."""
    men, length = his_lists.shape
    keys = rng.random(his_lists.shape)  # beside each entry of his list, her key for him
    keys *= (1 - correlation) * (men - 1)
    keys += correlation * rng.permutation(men)[:, None]
    # With the woman as the whole part and her key as the fraction, one sort orders every list.
    keys /= men
    keys += his_lists
    # An entry's position among all the lists, divided by their length, is its man.
    suitors = _argsort_in_groups(keys.ravel(), his_lists.ravel()) // length
    return suitors.astype(index_type(men))


def _argsort_in_groups(keys: Array, women: Array) -> Array:
    """Return `argsort(keys)`, sorting a few women's keys at a time to stay in the cache."""
    n_women = int(women.max()) + 1
    women_per_block = n_women * _BLOCK / len(keys)
    # A group is 2 ** group_bits women, who have about a block of keys between them.
    most_bits = 8 * women.itemsize - 1  # the longest shift that their integer type allows
    group_bits = min(max(int(np.log2(women_per_block)), 0), most_bits)
    groups = (women >> group_bits).astype(np.int16)  # NumPy sorts 16-bit numbers in linear time

    order = np.argsort(groups, kind="stable").astype(np.int32)
    group_ends = np.cumsum(np.bincount(groups))
    for group in np.split(order, group_ends[:-1]):  # each is a view of a part of `order`
        group_keys = keys[group]
        by_key = np.argsort(group_keys)
        all_differ = np.diff(group_keys[by_key]).all()
        if not all_differ:
            # The order of equal keys depends on how they are sorted, and a seed's must not change.
            return np.argsort(keys)
        group[:] = group[by_key]
    return order
