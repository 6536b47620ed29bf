"""The market: two sides with strict lists and capacities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from market.display import as_html
from market.errors import MarketError, check_choice, check_whole, counted, plain, quoted, suggest
from market.problem.arrays import read_arrays
from market.problem.dictionaries import by_side, read_capacities, read_label, read_sides
from market.problem.shared_side import SharedSide
from market.problem.side import SIDES, Array, Name, Side
from market.problem.ties import TIE_RULES, WeakLists, strict_side
from market.progress import progress_bar

UNLISTED_RULES = ("unacceptable", "last")
BySide = Mapping[str, Any] | None


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Market:
    """An immutable, validated two-sided market.

    Each side is a dictionary from a name to a list, best first. A nested list is a tie, broken
    here by the rule `ties`; lotteries follow `seed`. `capacities` gives each side one number, or
    a dictionary (those left out have 1). `labels` renames the sides in what people read.

    >>> market = Market({"al": ["xi", "yo"], "bo": ["xi"]}, {"xi": ["bo", "al"], "yo": ["al"]})
    >>> market.men["al"]
    ['xi', 'yo']
    """

    men: Side
    women: Side
    seed: int | None  # None if nothing about the market is random
    description: str  # how it was drawn, or how its ties were broken

    @progress_bar("Checking the market")
    def __init__(
        self,
        men: Mapping[Any, Sequence[Any]],
        women: Mapping[Any, Sequence[Any]],
        capacities: BySide = None,
        *,
        labels: BySide = None,
        ties: str = "lottery",
        seed: int = 0,
        unlisted: str = "unacceptable",
    ) -> None:
        unlisted_last = check_choice(unlisted, UNLISTED_RULES, "unlisted") == "last"
        self._settle(read_sides(men, women, unlisted_last), capacities, labels, ties, seed)

    @classmethod
    @progress_bar("Checking the market")
    def from_orders(
        cls,
        men: ArrayLike,
        women: ArrayLike,
        capacities: BySide = None,
        *,
        names: BySide = None,
        labels: BySide = None,
    ) -> "Market":
        """Build from arrays whose row i lists positions from 0, best first. Pad with -1."""
        lists = read_arrays("orders", men, women, names)
        return cls.__new__(cls)._settle(lists, capacities, labels, "listed", 0)

    @classmethod
    @progress_bar("Checking the market")
    def from_ranks(
        cls,
        men: ArrayLike,
        women: ArrayLike,
        capacities: BySide = None,
        *,
        names: BySide = None,
        labels: BySide = None,
        ties: str = "lottery",
        seed: int = 0,
    ) -> "Market":
        """Build from arrays whose [i, j] is i's rank of j: 1 is best, 0 is unacceptable."""
        lists = read_arrays("ranks", men, women, names)
        return cls.__new__(cls)._settle(lists, capacities, labels, ties, seed)

    @classmethod
    @progress_bar("Checking the market")
    def from_scores(
        cls,
        men: ArrayLike,
        women: ArrayLike,
        capacities: BySide = None,
        *,
        reservations: BySide = None,
        names: BySide = None,
        labels: BySide = None,
        ties: str = "lottery",
        seed: int = 0,
    ) -> "Market":
        """Build from arrays whose [i, j] is i's score for j, higher being better.

        A score at or below the side's entry in `reservations` is unacceptable.
        """
        lists = read_arrays("scores", men, women, names, reservations)
        return cls.__new__(cls)._settle(lists, capacities, labels, ties, seed)

    def _settle(
        self, lists: list[WeakLists], capacities: BySide, labels: BySide, ties: str, seed: int
    ) -> "Market":
        check_choice(ties, TIE_RULES, "ties")
        seed = check_whole(seed, "The seed")
        capacities, labels = by_side(capacities, "capacities"), by_side(labels, "labels")
        men, women = (
            _side(own, other.names, side, labels, capacities, ties, seed)
            for side, own, other in zip(SIDES, lists, reversed(lists), strict=True)
        )
        tie_count = sum(side.tie_count for side in lists)
        how = "in listed order" if ties == "listed" else f"by {ties.replace('-', ' ')}, seed {seed}"
        vars(self).update(
            men=men,
            women=women,
            seed=seed if tie_count and ties != "listed" else None,
            description=f"{counted(tie_count, 'tie')} broken {how}" if tie_count else "",
        )
        return self

    def sides(self, first: str = "men") -> tuple[Side, Side]:
        """Return both sides, the named one first: the proposers, then the receivers."""
        check_choice(first, SIDES, "The side")
        return (self.men, self.women) if first == "men" else (self.women, self.men)

    def side_of(self, name: Name) -> str:
        """Return "men" or "women" for a name that only one side uses."""
        found = [side for side in SIDES if name in getattr(self, side)]
        if len(found) == 2:
            raise MarketError(f"Both sides have someone called {quoted(name)}. Say which side.")
        if not found:
            hint = suggest(name, [*self.men.names[:10_000], *self.women.names[:10_000]])
            raise MarketError(f"Nobody in this market is called {quoted(name)}.{hint}")
        return found[0]

    def mutual_entries(self) -> tuple[Array, Array]:
        """Return, for each pair who list each other, its index in each side's `entries`."""
        if isinstance(self.women, SharedSide):
            ranks = self.women.ranks(self.men.entries, self.men.owners())
            his = np.flatnonzero(ranks)
            return his, self.women.offsets[self.men.entries[his]] + ranks[his] - 1
        width = np.int64(len(self.women))
        _, his, hers = np.intersect1d(
            self.men.owners() * width + self.men.entries,
            self.women.entries * width + self.women.owners(),
            assume_unique=True,
            return_indices=True,
        )
        return his, hers

    @progress_bar("Dropping entries")
    def drop_unreturned(self) -> "Market":
        """Return the market in which people list only those who list them back."""
        if self.men.complete and self.women.complete:
            return self
        return self.restricted(*self.mutual_entries())

    def restricted(self, his: Array, hers: Array) -> "Market":
        """Return the market with only these indices of each side's `entries`."""
        men, women = self.men.keeping(np.sort(his)), self.women.keeping(np.sort(hers))
        return assemble(men, women, self.seed, self.description)

    def __eq__(self, other: object) -> bool:
        """Markets are equal if names, their order, lists and capacities are."""
        return isinstance(other, Market) and all(
            tuple(ours.names) == tuple(theirs.names)
            and np.array_equal(ours.offsets, theirs.offsets)
            and np.array_equal(ours.entries, theirs.entries)
            and np.array_equal(ours.capacities, theirs.capacities)
            for ours, theirs in zip(self.sides(), other.sides(), strict=True)
        )

    def __hash__(self) -> int:
        return hash((self.men.offsets.tobytes(), self.women.offsets.tobytes()))

    def __str__(self) -> str:
        sizes = ", ".join(f"{side.label}: {len(side):,}" for side in self.sides())
        return f"{sizes}; {plain(self.description)}" if self.description else sizes

    def __repr__(self) -> str:
        return f"<Market of {self}>"

    def _repr_html_(self) -> str:
        return as_html([f"A market of {self}", *(side.table() for side in self.sides())])


def _side(
    lists: WeakLists,
    others: Sequence[Name],
    key: str,
    labels: Mapping[str, Any],
    capacities: Mapping[str, Any],
    ties: str,
    seed: int,
) -> Side:
    label = read_label(labels.get(key, key), key)
    places = read_capacities(capacities.get(key, 1), lists.names, key)
    rng = np.random.default_rng([seed, SIDES.index(key)])
    return strict_side(lists, others, label, places, ties, rng)


def settled(
    lists: list[WeakLists], capacities: BySide, labels: BySide, ties: str, seed: int
) -> Market:
    """Return the market with both sides' checked lists, breaking their ties."""
    return Market.__new__(Market)._settle(lists, capacities, labels, ties, seed)


def assemble(men: Side, women: Side, seed: int | None, description: str) -> Market:
    """Return a market from sides that are known to be valid."""
    market = Market.__new__(Market)
    vars(market).update(men=men, women=women, seed=seed, description=description)
    return market


def check_market(market: object) -> Market:
    """Return the argument if it is a market; a file's name is the usual slip."""
    if not isinstance(market, Market):
        raise MarketError(
            f"Expected a Market, not {quoted(market)}. Make one with Market(men, women), "
            "read_market(path), example(name) or random_market(n)."
        )
    return market
