"""Short lists in a large market, where some women are more popular than others."""

import numpy as np

from market.errors import MarketError, check_fraction, check_seed, is_number, quoted
from market.generators.correlated import check_shape, draw_lists_of_suitors, numbered_market
from market.problem.market import Market
from market.problem.side import Array, index_type
from market.progress import progress_bar

_BLOCK = 2**18  # numbers drawn at a time; changing it would change the market that a seed draws
_MOST_SKEW = 20  # beyond this nearly all lists are the same, and weights soon vanish in rounding
_LONG_LIST = 8  # a list is long if it has over one woman in this many


@progress_bar("Drawing the market")
def popularity_market(
    men: int,
    women: int | None = None,
    *,
    skew: float = 0.5,
    correlation: float = 0.0,
    list_length: int | None = None,
    capacity: int = 1,
    men_capacity: int = 1,
    seed: int | None = None,
) -> Market:
    """Draw a market in which each man picks his women by their popularity.

    The women are put in a random order, and the jth gets a weight of `j ** -skew`. Each man draws
    his list from the top, without replacement, in proportion to the weights. Each woman ranks the
    men who list her, as in `random_market`.

    Parameters
    ----------
    men : int
        How many men there are.
    women : int, optional
        How many women there are. By default, as many as men.
    skew : float, default 0.5
        From 0, where all are equally popular, to 20.
    correlation : float, default 0.0
        How alike the women's lists are, from 0 (uniform) to 1 (identical).
    list_length : int, optional
        How many women each man lists. By default, all of them.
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
    Immorlica and Mahdian (2005), "Marriage, honesty, and stability". Kojima and Pathak (2009),
    "Incentives and stability in large two-sided matching markets".

    Examples
    --------
    >>> from market import popularity_market
    >>> market = popularity_market(50, 8, list_length=3, skew=20, seed=1)
    >>> market.men["m1"] == market.men["m2"]
    True
    """
    men, women, length = check_shape(men, women, list_length)
    if not is_number(skew) or not 0 <= skew <= _MOST_SKEW:
        raise MarketError(f"The skew must be a number from 0 to {_MOST_SKEW}, not {quoted(skew)}.")
    correlation = check_fraction(correlation, "The women's correlation")
    seed = check_seed(seed)
    rng = np.random.default_rng(seed)

    by_popularity = rng.permutation(women)
    weights = np.arange(1.0, women + 1) ** -float(skew)
    draw_rows = _draw_by_racing if length * _LONG_LIST > women else _draw_by_repeating
    rows_per_block = max(1, _BLOCK // length)
    his_lists = np.empty((men, length), index_type(women))
    for start in range(0, men, rows_per_block):
        block = his_lists[start : start + rows_per_block]
        block[:] = by_popularity[draw_rows(rng, weights, len(block), length)]

    return numbered_market(
        his_lists,
        draw_lists_of_suitors(rng, his_lists, correlation),
        women=women,
        capacity=capacity,
        men_capacity=men_capacity,
        tastes=f"popularity, skew {abs(skew):g}, women's correlation {correlation:g}",
        seed=seed,
    )


# Both ways give the same distribution. Each returns lists of women, numbered from the most popular.


def _draw_by_racing(rng: np.random.Generator, weights: Array, rows: int, length: int) -> Array:
    """Give every woman an exponential time, at the rate of her weight, and list the earliest."""
    times = rng.exponential(size=(rows, len(weights))) / weights
    return np.argsort(times, axis=1, kind="stable")[:, :length]


def _draw_by_repeating(rng: np.random.Generator, weights: Array, rows: int, length: int) -> Array:
    """Race the few most popular, and draw from the many others with replacement.

    The others' draws come at exponential intervals, and a woman's time is that of her first. It
    would take too many repeats to get past the most popular in that way.
    """
    n_popular = length
    popular_times = rng.exponential(size=(rows, n_popular)) / weights[:n_popular]
    cumulative = np.cumsum(weights[n_popular:])
    rate = cumulative[-1]

    lists = np.empty((rows, length), np.int64)
    unfinished = np.arange(rows)
    drawn = np.empty((rows, 0), np.int64)
    times = np.empty((rows, 0))
    clock = np.zeros((rows, 1))  # the time of each row's latest draw
    while len(unfinished) > 0:
        shape = (len(unfinished), max(length, drawn.shape[1]))
        more = n_popular + np.searchsorted(cumulative, rate * rng.random(shape))
        more_times = clock + np.cumsum(rng.exponential(size=shape), axis=1) / rate
        drawn = np.hstack((drawn, more))
        times = np.hstack((times, more_times))
        clock = more_times[:, -1:]

        all_times = np.hstack((popular_times, np.where(_is_repeat(drawn), np.inf, times)))
        everybody = np.hstack((np.tile(np.arange(n_popular), (len(drawn), 1)), drawn))
        earliest = np.argsort(all_times, axis=1, kind="stable")[:, :length]
        lists[unfinished] = np.take_along_axis(everybody, earliest, axis=1)

        # A list is final once the draws have gone past the time of its last woman.
        goes_on = np.take_along_axis(all_times, earliest[:, -1:], axis=1)[:, 0] > clock[:, 0]
        unfinished = unfinished[goes_on]
        popular_times = popular_times[goes_on]
        drawn = drawn[goes_on]
        times = times[goes_on]
        clock = clock[goes_on]
    return lists


def _is_repeat(drawn: Array) -> Array:
    """Return True wherever a row has had the same woman before."""
    order = np.argsort(drawn, axis=1, kind="stable")
    in_order = np.take_along_axis(drawn, order, axis=1)
    is_repeat = np.full(drawn.shape, False)
    np.put_along_axis(is_repeat, order[:, 1:], in_order[:, 1:] == in_order[:, :-1], axis=1)
    return is_repeat
