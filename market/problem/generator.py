"""Random markets, by the generator of Gutin et al., *Speeding up deferred acceptance*."""

import sys

import numpy as np

from market.errors import MarketError, check_fraction, check_seed, check_whole, quoted
from market.problem.limits import check_capacity, check_size
from market.problem.market import Market, assemble
from market.problem.short_lists import draw_short_lists
from market.problem.side import Array, Numbered, Side, index_type, offsets_of

_BLOCK = 2**16  # numbers drawn at a time: they stay in the processor's cache
_WORTH_COMPILING = 500_000  # entries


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

    `correlation` runs from 0 (uniform lists) to 1 (identical lists); a pair gives the men's and
    the women's. With `list_length`, each man keeps his best few and each woman ranks the men who
    list her. `capacity` is each woman's. With no `seed`, one is chosen and kept as `market.seed`.

    >>> len(random_market(30, 5, list_length=2, capacity=6, seed=1).men["m1"])
    2
    """
    men, women, list_length = check_shape(men, men if women is None else women, list_length)
    his_c, her_c = _correlations(correlation)
    capacity = check_capacity(capacity, "The capacity of the women")
    men_capacity = check_capacity(men_capacity, "The capacity of the men")
    seed = check_seed(seed)

    rng = np.random.default_rng(seed)
    his_length = min(list_length or women, women)
    if his_length == women:
        his = _draw_complete_lists(rng, men, women, his_c)
        hers, her_lengths = _draw_complete_lists(rng, women, men, her_c), np.full(women, men)
    else:
        his = draw_short_lists(rng, men, women, his_c, his_length)
        hers, her_lengths = _rank_suitors(rng, his, her_c), np.bincount(his.ravel(), None, women)

    details = [f"correlation {his_c:g}" + (f" and {her_c:g}" if her_c != his_c else "")]
    details += [f"lists of {his_length:,}"] * (his_length < women)
    details += [f"capacity {capacity:,}"] * (capacity != 1)
    details += [f"men's capacity {men_capacity:,}"] * (men_capacity != 1)
    m, w = Numbered("m", men), Numbered("w", women)
    his_offsets = offsets_of(np.full(men, his_length))
    return assemble(
        Side("men", m, w, his_offsets, his.ravel(), np.full(men, men_capacity)),
        Side("women", w, m, offsets_of(her_lengths), hers.ravel(), np.full(women, capacity)),
        seed,
        f"random, {', '.join(details)}, seed {seed}",
    )


def check_shape(men: int, women: int, list_length: int | None) -> tuple[int, int, int | None]:
    """Return the sizes of a market to draw as ints, or refuse them."""
    men = check_whole(men, "The number of men", 1)
    women = check_whole(women, "The number of women", 1)
    if list_length is not None:
        list_length = check_whole(list_length, "The list length", 1)
    check_size("women", women, 0)
    check_size("men", men, men * min(list_length or women, women))
    return men, women, list_length


def _correlations(given: float | tuple[float, float]) -> tuple[float, float]:
    pair = given if isinstance(given, tuple | list) else (given, given)
    if len(pair) != 2:
        raise MarketError(
            f"Give one correlation, or two (the men's and the women's), not {quoted(given)}."
        )
    return check_fraction(pair[0], "The correlation"), check_fraction(pair[1], "The correlation")


def _draw_complete_lists(rng: np.random.Generator, people: int, others: int, c: float) -> Array:
    common, spread = c * rng.permutation(others), (1 - c) * (others - 1)
    lists = np.empty((people, others), index_type(others))
    rows = max(1, _BLOCK // others)
    sort_rows = _sort_rows
    # Both give the same lists, so only a large market waits for numba to load.
    if lists.size >= _WORTH_COMPILING or "numba" in sys.modules:
        from market.problem.bucket_sort import sort_rows
    for start in range(0, people, rows):
        block = lists[start : start + rows]
        sort_rows(rng.random(block.shape), spread, common, block)
    return lists


def _sort_rows(draws: Array, spread: float, common: Array, out: Array) -> None:
    out[:] = np.argsort(spread * draws + common, axis=1, kind="stable")


def _rank_suitors(rng: np.random.Generator, his_lists: Array, c: float) -> Array:
    """Return the women's lists end to end, drawing only for the men who list each."""
    men, length = his_lists.shape
    keys = rng.random(his_lists.shape)
    keys *= (1 - c) * (men - 1)
    keys += c * rng.permutation(men)[:, None]
    keys /= men
    keys += his_lists  # now the whole part is the woman and the fraction is her taste
    order = np.argsort(keys, axis=None)
    order //= length
    return order.astype(index_type(men))
