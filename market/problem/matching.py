"""A set of pairs in a market, and what follows from it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from market.display import Table, as_html
from market.errors import MarketError, counted, quoted
from market.problem.market import Market, check_market
from market.problem.side import SIDES, Array, Name, Pair, opposite

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("man", "woman", "man_rank", "woman_rank")


@dataclass(frozen=True, eq=False, repr=False)
class Matching:
    """Who is with whom. Make one from (man, woman) pairs. Those with the same pairs are equal.

    `positions` has a row for each pair, by the two people's places in the market.
    """

    market: Market
    positions: Array

    def __post_init__(self) -> None:
        if not (isinstance(self.positions, np.ndarray) and self.positions.dtype.kind in "iu"):
            vars(self)["positions"] = as_matching(self.market, self.positions).positions

    def __eq__(self, other: object) -> bool:
        return (
            set(self.pairs) == set(other.pairs) if isinstance(other, Matching) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(frozenset(self.pairs))

    @cached_property
    def pairs(self) -> list[Pair]:
        """The (man, woman) pairs by name, whoever proposed."""
        men, women = self.market.men.names, self.market.women.names
        return [(men[man], women[woman]) for man, woman in self.positions.tolist()]

    @property
    def seeds(self) -> dict[str, int]:
        """The seeds that a saved file records: none if nothing was random."""
        return {} if self.market.seed is None else {"seed": self.market.seed}

    def column(self, side: str) -> Array:
        """Return this side's member of each pair, by position."""
        return self.positions[:, SIDES.index(side)]

    @cached_property
    def unmatched(self) -> dict[str, list[Name]]:
        """Those with no partner, under "men" and "women"."""
        return {
            key: [side.names[i] for i in np.setdiff1d(range(len(side)), self.column(key)).tolist()]
            for key, side in zip(SIDES, self.market.sides(), strict=True)
        }

    @cached_property
    def pair_ranks(self) -> dict[str, Array]:
        """For each side, how its member of each pair ranks the other: from 1, or 0 if unlisted."""
        return {
            key: side.ranks(self.column(key), self.column(opposite(key)))
            for key, side in zip(SIDES, self.market.sides(), strict=True)
        }

    @cached_property
    def ranks(self) -> dict[str, dict[Name, dict[Name, int | None]]]:
        """`ranks["men"]["al"]` maps each of al's partners, best first, to their rank from 1."""
        ranks: dict[str, dict[Name, dict[Name, int | None]]] = {}
        for own, (key, side) in enumerate(zip(SIDES, self.market.sides(), strict=True)):
            ranks[key] = {name: {} for name in side}
            values = self.pair_ranks[key]
            for i in np.lexsort((values, values == 0)).tolist():
                ranks[key][self.pairs[i][own]][self.pairs[i][1 - own]] = int(values[i]) or None
        return ranks

    @property
    def rank_sum(self) -> int:
        """Both sides' ranks of their partners added up, counting from 1."""
        return sum(int(ranks.sum()) for ranks in self.pair_ranks.values())

    def mean_rank(self, side: str) -> float:
        """Return the mean rank that a side gives its partners, or NaN if it has none."""
        self.market.sides(side)
        ranks = self.pair_ranks[side]
        return float(ranks[ranks > 0].mean()) if ranks.any() else float("nan")

    def rows(self) -> Iterator[tuple[Name | None, Name | None, int | None, int | None]]:
        """Yield (man, woman, his rank of her, her rank of him) for pairs, then the unmatched."""
        his, hers = (self.pair_ranks[side].tolist() for side in SIDES)
        for pair, his_rank, her_rank in zip(self.pairs, his, hers, strict=True):
            yield *pair, his_rank or None, her_rank or None
        yield from ((man, None, None, None) for man in self.unmatched["men"])
        yield from ((None, woman, None, None) for woman in self.unmatched["women"])

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each pair, with both ranks, and one for each unmatched person."""
        import pandas as pd

        table = pd.DataFrame(list(self.rows()), columns=list(COLUMNS), dtype=object)
        return table.astype(dict.fromkeys(COLUMNS[2:], "Int64")).assign(**self.seeds)

    def _repr_html_(self) -> str:
        men, women = (side.label for side in self.market.sides())
        rows = [["" if cell is None else cell for cell in row] for row in islice(self.rows(), 30)]
        table = Table([[men, women, f"rank by {men}", f"rank by {women}"], *rows], left=2)
        return as_html([f"A matching of {counted(len(self.positions), 'pair')}", table])

    def __repr__(self) -> str:
        shown = self.pairs if len(self.positions) <= 30 else f"of {len(self.positions):,} pairs"
        return f"<Matching {shown}>"


def as_matching(market: Market, given: Matching | Iterable[Any]) -> Matching:
    """Return a matching from a result or (man, woman) pairs, refusing what is not a matching."""
    check_market(market)
    if isinstance(given, Matching) and given.market is market:
        return given
    if isinstance(given, Matching | Mapping):
        given = given.pairs if isinstance(given, Matching) else given.items()
    if not isinstance(given, Iterable):
        raise MarketError(f"A matching is a list of (man, woman) pairs, not {quoted(given)}.")
    found = set()
    for pair in given:
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise MarketError(f"A matching is a list of (man, woman) pairs; found {quoted(pair)}.")
        positions = market.men.position(pair[0]), market.women.position(pair[1])
        if positions in found:
            raise MarketError(f"The pair {quoted(pair[0])} and {quoted(pair[1])} appears twice.")
        found.add(positions)
    matching = Matching(market, np.array(sorted(found), np.int64).reshape(-1, 2))
    for key, side in zip(SIDES, market.sides(), strict=True):
        partners = np.bincount(matching.column(key), minlength=len(side))
        for i in np.flatnonzero(partners > side.capacities).tolist():
            raise MarketError(
                f"{quoted(side.names[i])} ({side.label}) is in {partners[i]} of the pairs "
                f"but has a capacity of {side.capacities[i]}."
            )
    return matching
