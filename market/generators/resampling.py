"""Markets like a given one: its men, drawn again with replacement."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from market.errors import MarketError, check_choice, check_seed
from market.problem.limits import check_size
from market.problem.market import Market, assemble, check_market
from market.problem.side import Array, Name, index_type, offsets_of
from market.problem.ties import TIE_RULES, WeakLists, lists_of, strict_side, tied_at
from market.progress import progress_bar
from market.streams import Use, stream


@progress_bar("Resampling")
def resample(market: Market, seed: int | None = None, *, ties: str = "listed") -> Market:
    """Return a market with the same women, and as many men drawn with replacement.

    A copy of "al" is called "al/7" if he is the seventh drawn. He has al's list and capacity, and
    al's place on each woman's list, where copies of one man stand in the order drawn.

    Parameters
    ----------
    market : Market
        The market to draw from.
    seed : int, optional
        The same seed draws the same men. By default, one is chosen.
    ties : {"listed", "lottery", "separate-lotteries"}, default "listed"
        With "listed", the market's ties stay as they were broken. A lottery breaks them afresh,
        and each copy has a ticket of his own.

    Returns
    -------
    Market
        The new market, whose `seed` draws it again.

    Raises
    ------
    MarketError
        If the market has no men or has owners, an argument is not valid, or the lists would be
        too long.

    Examples
    --------
    >>> from market import Market, resample
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> resample(market, seed=1).women["xi"]
    ['bo/2', 'al/1']
    """
    men, women = check_market(market).sides()
    check_choice(ties, TIE_RULES, "ties")
    refuse_owners(market)
    if len(men) == 0:
        raise MarketError(f"There are no {men.label} to resample.")
    seed = check_seed(seed)

    drawn = np.random.default_rng(seed).integers(len(men), size=len(men))
    names = [f"{men.names[man]}/{number}" for number, man in enumerate(drawn.tolist(), start=1)]
    break_afresh = ties != "listed"
    his_lists = _lists_of_the_drawn(lists_of(men, with_ties=break_afresh), drawn, names)
    her_lists = _lists_of_their_copies(lists_of(women, with_ties=break_afresh), drawn)

    description = f"resampled, seed {seed}"
    if his_lists.tied.any() or her_lists.tied.any():
        description += f", ties broken by {ties.replace('-', ' ')}"
    his_side = strict_side(
        his_lists,
        others=women.names,
        label=men.label,
        capacities=men.capacities[drawn],
        rule=ties,
        rng=stream(seed, Use.FRESH_TIES, 0),
    )
    her_side = strict_side(
        her_lists,
        others=names,
        label=women.label,
        capacities=women.capacities,
        rule=ties,
        rng=stream(seed, Use.FRESH_TIES, 1),
    )
    return assemble(his_side, her_side, seed, description)


def refuse_owners(market: Market) -> None:
    """Refuse to resample a housing market."""
    if market.housing:
        raise MarketError("A market with owners cannot be resampled: a house has only one owner.")


def lottery_of(market: Market) -> str | None:
    """Return the kind of lottery that broke the market's ties, if any did."""
    for side in market.sides():
        if side.has_ties and side.tie_rule != "listed":
            return side.tie_rule
    return None


def _lists_of_the_drawn(lists: WeakLists, drawn: Array, names: Sequence[Name]) -> WeakLists:
    """Return a copy of each drawn man's list, under his new name."""
    if lists.shared:
        return WeakLists(names, lists.offsets, lists.entries, lists.tied, shared=True)
    lengths = np.diff(lists.offsets)[drawn]
    check_size("men", len(names), entries=int(lengths.sum()))
    copied = _ranges(lists.offsets[drawn], lengths)
    return WeakLists(names, offsets_of(lengths), lists.entries[copied], lists.tied[copied])


def _lists_of_their_copies(lists: WeakLists, drawn: Array) -> WeakLists:
    """Return the women's lists with each man replaced by his copies, if he has any.

    If the men drawn are [2, 0, 2], the new men 0 and 2 are copies of the old man 2, and the new man
    1 of the old man 0. The list [0, 1, 2] then becomes [1, 0, 2].
    """
    n_men = len(drawn)
    copies_of_man = np.bincount(drawn, minlength=n_men)
    copies_of_entry = copies_of_man[lists.entries]
    check_size("women", len(lists.names), entries=int(copies_of_entry.sum()))

    # The new men, grouped by the old man whom they copy, and where each group starts.
    grouped_copies = np.argsort(drawn, kind="stable").astype(index_type(n_men))
    group_starts = offsets_of(copies_of_man)
    entries = grouped_copies[_ranges(group_starts[lists.entries], copies_of_entry)]

    if lists.tied.any():
        # Tied entries share a level, and each copy has the level of his original.
        levels = np.cumsum(~lists.tied, dtype=np.int32)
        tied = tied_at(np.repeat(levels, copies_of_entry))
    else:
        tied = np.zeros(len(entries), bool)
    offsets = offsets_of(copies_of_entry)[lists.offsets]
    return WeakLists(lists.names, offsets, entries, tied, shared=lists.shared)


def _ranges(starts: Array, lengths: Array) -> Array:
    """Return ranges end to end: starts [7, 2] with lengths [3, 1] give [7, 8, 9, 2]."""
    offsets = offsets_of(lengths)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths)
