"""A set of pairs in a market, and what follows from it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from market.display import Table, as_html
from market.errors import MarketError, check_choice, counted, quoted
from market.problem.market import Market, check_market, has_typed_ties
from market.problem.remainder import keeping, new_positions, without
from market.problem.side import SIDES, Array, Name, Pair, Side

if TYPE_CHECKING:
    import pandas as pd


COLUMNS = ("man", "woman", "man_rank", "woman_rank")
LEFT_COLUMN = "left_before_round"
DUE_COLUMN = "due_before_round"

_MOST_SHOWN = 30  # pairs in a repr, or rows in a notebook


@dataclass(frozen=True, eq=False, repr=False)
class Matching:
    """Who is with whom in a market.

    Two matchings are equal if they have the same pairs. A matching need not be stable, and its
    pairs need not list each other.

    Parameters
    ----------
    market : Market
        The market whose people are matched.
    positions : list of pairs, dict or Matching
        The (man, woman) pairs by name, or a dictionary from men to women. A NumPy array of
        integers holds positions and not names, as below, and is not checked.

    Attributes
    ----------
    market : Market
        The market whose people are matched.
    positions : array of int
        A row for each pair: where the man stands in `market.men.names`, and the woman in
        `market.women.names`.
    pairs : list of tuples
        The (man, woman) pairs by name.
    unmatched : dict
        Under "men" and "women", those with no partner.
    ranks : dict
        `ranks["men"][name]` has each of his partners, with his rank of her; likewise for "women".
        The rank of somebody unlisted is None.
    pair_ranks : dict
        Under "men" and "women", those ranks as an array beside `pairs`, with 0 for None.
    rank_sum : int
        Both sides' ranks added up. An unlisted partner adds nothing.
    seeds : dict
        The seeds that a saved file records.

    Raises
    ------
    MarketError
        If a name is unknown, a pair is repeated, or somebody has more partners than places.

    Examples
    --------
    >>> from market import Market, Matching
    >>> market = Market({"al": ["xi", "yo"], "bo": ["xi"]}, {"xi": ["bo", "al"], "yo": ["al"]})
    >>> matching = Matching(market, [("al", "xi")])
    >>> matching.unmatched
    {'men': ['bo'], 'women': ['yo']}
    >>> matching.ranks["women"]["xi"]
    {'al': 2}
    """

    market: Market
    positions: Array

    def __post_init__(self) -> None:
        is_array = isinstance(self.positions, np.ndarray)
        is_by_position = is_array and self.positions.dtype.kind in "iu"  # signed or unsigned
        if not is_by_position:
            given: Any = self.positions
            if isinstance(given, Matching):
                given = given.pairs  # only its pairs: here, whoever left it is merely unmatched
            checked = as_matching(self.market, given)
            vars(self).update(positions=checked.positions)  # frozen, so assignment is refused

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matching):
            return NotImplemented
        return set(self.pairs) == set(other.pairs)

    def __hash__(self) -> int:
        return hash(frozenset(self.pairs))

    @cached_property
    def pairs(self) -> list[Pair]:
        """The (man, woman) pairs by name, whoever proposed."""
        his_names = self.market.men.names
        her_names = self.market.women.names
        return [(his_names[man], her_names[woman]) for man, woman in self.positions.tolist()]

    @property
    def seeds(self) -> dict[str, int]:
        """The seeds that a saved file records: none if nothing was random."""
        if self.market.seed is None:
            return {}
        return {"seed": self.market.seed}

    def column(self, side: str) -> Array:
        """Return one side's member of each pair.

        Parameters
        ----------
        side : {"men", "women"}
            Which member.

        Returns
        -------
        array of int
            Their positions, in the order of `pairs`.
        """
        return self.positions[:, SIDES.index(side)]

    @property
    def left_before(self) -> dict[str, dict[Name, int]]:
        """Those who left, each with a round. Only the result of a run can have any."""
        return {"men": {}, "women": {}}

    @cached_property
    def left(self) -> dict[str, list[Name]]:
        """Those who left, under "men" and "women"."""
        return {side: list(rounds) for side, rounds in self.left_before.items()}

    @property
    def anybody_left(self) -> bool:
        """Whether anybody left, on either side."""
        return any(self.left.values())

    @property
    def due_before(self) -> dict[str, dict[Name, int]]:
        """Those who have not come, each with a round. Again, only a run can have any."""
        return {"men": {}, "women": {}}

    @cached_property
    def absent(self) -> dict[str, list[Name]]:
        """Those who left or have not come, under "men" and "women"."""
        return {side: [*self.left_before[side], *self.due_before[side]] for side in SIDES}

    @cached_property
    def is_here(self) -> tuple[Array, Array]:
        """For each man, and for each woman, whether they are not `absent`."""
        return np.full(len(self.market.men), True), np.full(len(self.market.women), True)

    @cached_property
    def anybody_absent(self) -> bool:
        """Whether anybody left or has not come, on either side."""
        return not all(are_here.all() for are_here in self.is_here)

    @property
    def who_counts(self) -> str:
        """What text calls the people who are not `absent`."""
        return "those who are here" if any(self.due_before.values()) else "those who stay"

    @cached_property
    def remaining(self) -> Market:
        """The market without those who are `absent`."""
        return keeping(self.market, *self.is_here)

    @cached_property
    def _among_those_here(self) -> Matching:
        """The same pairs, in the market `remaining`."""
        men_here, women_here = self.is_here
        men = new_positions(men_here)[self.column("men")]
        women = new_positions(women_here)[self.column("women")]
        positions = np.column_stack((men, women))
        check_capacities(self.remaining, positions)
        return Matching(self.remaining, positions)

    @cached_property
    def unmatched(self) -> dict[str, list[Name]]:
        """Those who stay and have no partner, under "men" and "women"."""
        unmatched = {}
        for key, side in zip(SIDES, self.market.sides(), strict=True):
            unmatched[key] = [
                side.names[person] for person in self.unmatched_positions(key).tolist()
            ]
        return unmatched

    def unmatched_positions(self, side: str) -> Array:
        """Return where the `unmatched` stand among their side's names.

        Parameters
        ----------
        side : {"men", "women"}
            Which side.

        Returns
        -------
        array of int
            Their positions, in order.
        """
        is_unmatched = self.is_here[SIDES.index(side)].copy()
        is_unmatched[self.column(side)] = False
        return np.flatnonzero(is_unmatched)

    @cached_property
    def pair_ranks(self) -> dict[str, Array]:
        """For each side, how its member of each pair ranks the other: from 1, or 0 if unlisted."""
        if self.anybody_absent:
            return self._among_those_here.pair_ranks
        men = self.column("men")
        women = self.column("women")
        return {
            "men": self.market.men.ranks(men, women),
            "women": self.market.women.ranks(women, men),
        }

    @cached_property
    def ranks(self) -> dict[str, dict[Name, dict[Name, int | None]]]:
        """`ranks["men"]["al"]` maps al's partners, best first, to a rank from 1, or to None."""
        women_first = [(woman, man) for man, woman in self.pairs]
        return {
            "men": _ranks_by_name(self.market.men, self.pairs, self.pair_ranks["men"]),
            "women": _ranks_by_name(self.market.women, women_first, self.pair_ranks["women"]),
        }

    @property
    def rank_sum(self) -> int:
        """Both sides' ranks of their partners added up, counting from 1."""
        return int(self.pair_ranks["men"].sum() + self.pair_ranks["women"].sum())

    def mean_rank(self, side: str) -> float:
        """Return the mean rank that a side gives its partners.

        Parameters
        ----------
        side : {"men", "women"}
            Whose ranks to average.

        Returns
        -------
        float
            The mean, where 1 is a first choice. Unlisted partners are left out, and it is NaN if
            that leaves none.

        Raises
        ------
        MarketError
            If `side` is neither "men" nor "women".
        """
        check_choice(side, SIDES, "The side")
        ranks = self.pair_ranks[side]
        if not ranks.any():
            return float("nan")
        return float(ranks[ranks > 0].mean())

    def rows(self) -> Iterator[tuple[Name | None, Name | None, int | None, int | None]]:
        """Yield a row for each pair, and then one for each unmatched person.

        Yields
        ------
        tuple
            The man, the woman, his rank of her and her rank of him. What is missing is None.
        """
        his_ranks = self.pair_ranks["men"].tolist()
        her_ranks = self.pair_ranks["women"].tolist()
        for (man, woman), his_rank, her_rank in zip(self.pairs, his_ranks, her_ranks, strict=True):
            yield man, woman, his_rank or None, her_rank or None
        for man in self.unmatched["men"]:
            yield man, None, None, None
        for woman in self.unmatched["women"]:
            yield None, woman, None, None

    def rows_with_header(self) -> list[list[object]]:
        """Return a header and the `rows`. Whoever is `absent` gets a row, with a column for why."""
        absences = {LEFT_COLUMN: self.left_before, DUE_COLUMN: self.due_before}
        columns = [name for name, people in absences.items() if any(people.values())]
        table: list[list[object]] = [[*COLUMNS, *columns]]
        table += [[*row, *[None] * len(columns)] for row in self.rows()]
        for column in columns:
            for side in SIDES:
                for person, number in absences[column][side].items():
                    names = [person if side == each else None for each in SIDES]
                    rounds = [number if column == each else None for each in columns]
                    table.append([*names, None, None, *rounds])
        return table

    def to_frame(self) -> pd.DataFrame:
        """Return the matching as a table.

        Returns
        -------
        DataFrame
            A row for each pair, and then one for each unmatched person. The columns are `man`,
            `woman`, `man_rank` (his rank of her), `woman_rank`, and one for each of `seeds`.
            Anybody who left has a row too, with the round under `left_before_round`. So has
            anybody who has not come, under `due_before_round`.
        """
        import pandas as pd

        header, *rows = self.rows_with_header()
        table = pd.DataFrame(rows, columns=header, dtype=object)
        number_columns = header[2:]
        table = table.astype(dict.fromkeys(number_columns, "Int64"))  # which allows gaps
        return table.assign(**self.seeds)

    def _repr_html_(self) -> str:
        men = self.market.men.label
        women = self.market.women.label
        rows: list[list[object]] = [[men, women, f"rank by {men}", f"rank by {women}"]]
        for row in islice(self.rows(), _MOST_SHOWN):
            rows.append(["" if cell is None else cell for cell in row])
        title = f"A matching of {counted(len(self.positions), 'pair')}"
        remark = "Ranks go by the ties as they were broken." if has_typed_ties(self.market) else ""
        return as_html([title, Table(rows, left=2), remark])

    def __repr__(self) -> str:
        if len(self.positions) <= _MOST_SHOWN:
            return f"<Matching {self.pairs}>"
        return f"<Matching of {len(self.positions):,} pairs>"


def _ranks_by_name(
    side: Side, pairs: list[Pair], ranks: Array
) -> dict[Name, dict[Name, int | None]]:
    """Return each person's partners and their ranks, from (person, partner) pairs and ranks."""
    by_name: dict[Name, dict[Name, int | None]] = {name: {} for name in side}
    is_unlisted = ranks == 0
    best_first = np.lexsort((ranks, is_unlisted))  # the unlisted come last
    for index in best_first.tolist():
        person, partner = pairs[index]
        by_name[person][partner] = int(ranks[index]) or None
    return by_name


def as_matching(market: Market, given: Matching | Iterable[Any]) -> Matching:
    """Return a matching from a result or (man, woman) pairs, refusing what is not a matching.

    If people are absent from the result's run, the matching's `market` is the one without them.
    """
    check_market(market)
    if isinstance(given, Matching) and given.market is market:
        return given._among_those_here if given.anybody_absent else given
    if isinstance(given, Matching) and given.anybody_absent:
        market = without(market, given.absent)

    pairs: Iterable[Any]
    if isinstance(given, Matching):
        pairs = given.pairs
    elif isinstance(given, Mapping):
        pairs = given.items()
    elif isinstance(given, Iterable):
        pairs = given
    else:
        raise MarketError(f"A matching is a list of (man, woman) pairs, not {quoted(given)}.")

    return Matching(market, positions_within_capacity(market, pairs))


def positions_within_capacity(market: Market, pairs: Iterable[Any]) -> Array:
    """Return pairs of names as sorted rows of positions, or refuse what is not a matching."""
    positions = _positions_of(market, pairs)
    check_capacities(market, positions)
    return positions


def _positions_of(market: Market, pairs: Iterable[Any]) -> Array:
    """Return pairs of names as sorted rows of positions, or refuse them."""
    rows = set()
    for pair in pairs:
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise MarketError(f"A matching is a list of (man, woman) pairs; found {quoted(pair)}.")
        man, woman = pair
        row = (market.men.position(man), market.women.position(woman))
        if row in rows:
            raise MarketError(f"The pair {quoted(man)} and {quoted(woman)} appears twice.")
        rows.add(row)
    return np.array(sorted(rows), np.int64).reshape(-1, 2)


def check_capacities(market: Market, positions: Array) -> None:
    """Refuse a matching in which somebody's position comes up more often than they have places."""
    for side, matched in zip(market.sides(), positions.T, strict=True):
        n_partners = np.bincount(matched, minlength=len(side))
        overfull = np.flatnonzero(n_partners > side.capacities)
        if len(overfull) > 0:
            person = int(overfull[0])
            raise MarketError(
                f"{quoted(side.names[person])} ({side.label}) is in {n_partners[person]} of the "
                f"pairs but has a capacity of {side.capacities[person]}."
            )
