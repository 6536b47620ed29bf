"""Markets like a given one: its men, drawn again with replacement."""

import numpy as np

from market.errors import MarketError, check_seed
from market.problem.limits import check_size
from market.problem.market import Market, assemble, check_market
from market.problem.side import Array, Side, index_type, offsets_of


def resample(market: Market, seed: int | None = None) -> Market:
    """Return a market with the same women, and as many men drawn with replacement.

    A copy of "al" is called "al/7" if he is the seventh drawn. He has al's list and capacity, and
    al's place on each woman's list, where copies of one man stand in the order drawn.
    """
    men, women = check_market(market).sides()
    if not len(men):
        raise MarketError(f"There are no {men.label} to resample.")
    drawn = np.random.default_rng(seed := check_seed(seed)).integers(len(men), size=len(men))
    names = [f"{men.names[man]}/{number}" for number, man in enumerate(drawn.tolist(), 1)]
    copies = np.bincount(drawn, minlength=len(men))
    his_lengths, repeats = men.lengths[drawn], copies[women.entries]
    check_size("men", len(men), int(his_lengths.sum()))
    check_size("women", len(women), int(repeats.sum()))

    his = men.entries[_stretches(men.offsets[drawn], his_lengths)]
    by_original = np.argsort(drawn, kind="stable").astype(index_type(len(men)))
    hers = by_original[_stretches(offsets_of(copies)[women.entries], repeats)]
    her_offsets = offsets_of(repeats)[women.offsets]
    return assemble(
        Side(men.label, names, women.names, offsets_of(his_lengths), his, men.capacities[drawn]),
        Side(women.label, women.names, names, her_offsets, hers, women.capacities),
        seed,
        f"resampled, seed {seed}",
    )


def _stretches(starts: Array, lengths: Array) -> Array:
    """Return the ranges from each start, of each length, end to end."""
    ends = offsets_of(lengths)
    return np.arange(ends[-1]) + np.repeat(starts - ends[:-1], lengths)
