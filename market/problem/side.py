"""One side of a market, stored as flat arrays."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from market.display import Table
from market.errors import MarketError, quoted, suggest

Name = str | int
Pair = tuple[Name, Name]
Array = NDArray[Any]
T = TypeVar("T")
SIDES = ("men", "women")

_MOST_IN_REPR = 500  # people and list entries together
# With more people than this, and lists shorter than this on average, a loop over people is slow.
_MANY_PEOPLE = 1000
_SHORT_LIST = 50


def opposite(side: str) -> str:
    """Return "women" for "men", and "men" for "women"."""
    return "women" if side == "men" else "men"


def index_type(people: int) -> type[np.signedinteger[Any]]:
    """Return the narrowest type that can number this many people, with one value to spare."""
    return np.int16 if people < 2**15 - 1 else np.int32


def offsets_of(lengths: Sequence[int] | Array) -> Array:
    """Return where each list starts, and where the last one ends: [2, 3] gives [0, 2, 5]."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    offsets[1:] = lengths
    return np.add.accumulate(offsets, out=offsets)


def is_name(value: object) -> bool:
    """Whether the value has a name's type. True and 1.0 would otherwise pass for the name 1."""
    return isinstance(value, str | numbers.Integral) and not isinstance(value, bool)


@dataclass(frozen=True)
class Numbered(Sequence[Name]):
    """The names m1, m2, ..., made on demand so that drawing a market spends nothing on them."""

    prefix: str
    size: int

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Name]:
        return (f"{self.prefix}{number}" for number in range(1, self.size + 1))

    def __getitem__(self, position: Any) -> Any:
        chosen = range(1, self.size + 1)[position]
        if isinstance(chosen, range):  # the position was a slice
            return [f"{self.prefix}{number}" for number in chosen]
        return f"{self.prefix}{chosen}"


@dataclass(frozen=True, eq=False, repr=False)
class Side(Mapping[Name, list[Name]]):
    """One side of a market: a read-only dictionary from each person to their list, best first.

    A side comes from `market.men` or `market.women`. Its arrays know people by their *position*,
    which is where they stand in `names`, from 0. Person i's list is
    `entries[offsets[i]:offsets[i + 1]]`, so memory is linear in the total length of the lists.

    Attributes
    ----------
    label : str
        What text and plots call this side.
    names : sequence of names
        The people on this side.
    others : sequence of names
        The people on the other side.
    offsets : array of int
        Where each person's list starts in `entries`, and then where the last one ends.
    entries : array of int
        All the lists end to end, as positions in `others`.
    capacities : array of int
        How many partners each person may have.
    levels : array of int, or None
        A number for each entry. They ascend, and entries that were tied share one: a first list of
        [a, [b, c], d] has 1, 2, 2, 3. It may be None if there were no ties.
    tie_rule : str
        The rule that broke those ties.

    Examples
    --------
    >>> from market import Market
    >>> men = Market({"al": ["yo", "xi"], "bo": ["xi"]}, {"xi": ["bo"], "yo": ["al"]}).men
    >>> men["al"]
    ['yo', 'xi']
    >>> men.offsets.tolist(), men.entries.tolist()
    ([0, 2, 3], [1, 0, 0])
    """

    label: str
    names: Sequence[Name]
    others: Sequence[Name]
    offsets: Array
    entries: Array
    capacities: Array
    levels: Array | None = None
    tie_rule: str = "listed"

    def __post_init__(self) -> None:
        for array in (self.offsets, self.entries, self.capacities):
            array.flags.writeable = False

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Name]:
        return iter(self.names)

    def __contains__(self, name: object) -> bool:
        return is_name(name) and name in self._positions

    def __getitem__(self, name: Name) -> list[Name]:
        row = self.row(self._positions[name])
        return [self.others[other] for other in row.tolist()]

    def __repr__(self) -> str:
        if len(self) + self.size <= _MOST_IN_REPR:
            return repr(dict(self))
        return f"<{len(self):,} {self.label}, {self.size:,} list entries>"

    @cached_property
    def _positions(self) -> dict[Name, int]:
        return {name: position for position, name in enumerate(self.names)}

    @cached_property
    def lengths(self) -> Array:
        """The length of each person's list."""
        lengths = self.offsets[1:] - self.offsets[:-1]
        lengths.flags.writeable = False
        return lengths

    @property
    def size(self) -> int:
        """The length of all the lists together."""
        return int(self.offsets[-1])

    @property
    def complete(self) -> bool:
        """Whether everybody lists everybody opposite."""
        return self.size == len(self.names) * len(self.others)

    @property
    def has_ties(self) -> bool:
        """Whether any list had a tie before it was broken."""
        return self.levels is not None

    def position(self, name: Name) -> int:
        """Return where a person stands in `names`.

        Parameters
        ----------
        name : str or int
            Somebody on this side.

        Returns
        -------
        int
            Their position, from 0.

        Raises
        ------
        MarketError
            If nobody on this side has the name.
        """
        if name not in self:
            raise MarketError(
                f"{quoted(name)} is not one of the {self.label}.{suggest(name, self.names)}"
            )
        return self._positions[name]

    def capacity(self, name: Name) -> int:
        """Return how many partners a person may have.

        Parameters
        ----------
        name : str or int
            Somebody on this side.

        Returns
        -------
        int
            Their capacity, which may be 0.

        Raises
        ------
        MarketError
            If nobody on this side has the name.
        """
        return int(self.capacities[self.position(name)])

    def row(self, position: int) -> Array:
        """Return one person's list, by position.

        Parameters
        ----------
        position : int
            Whose list it is.

        Returns
        -------
        array of int
            Positions on the other side, best first.
        """
        return self.entries[self.offsets[position] : self.offsets[position + 1]]

    def owners(self) -> Array:
        """Return, for each entry, the position of the person whose list it is on."""
        people = np.arange(len(self), dtype=index_type(len(self)))
        return np.repeat(people, self.lengths)

    def ranks(self, people: Array, partners: Array) -> Array:
        """Return how each of some people ranks a partner.

        Parameters
        ----------
        people : array of int
            Positions on this side. They may repeat.
        partners : array of int
            For each of `people`, a position on the other side.

        Returns
        -------
        array of int
            The ranks: 1 is best, and 0 means not listed.
        """
        # The three ways give the same answer. Each is the quickest for its case.
        nobody_repeats = np.bincount(people, minlength=1).max() <= 1
        if nobody_repeats:
            return self._ranks_in_one_pass(people, partners)
        if len(self) > _MANY_PEOPLE and self.size < _SHORT_LIST * len(self):
            return self._ranks_by_search(people, partners)
        return self._ranks_person_by_person(people, partners)

    def _ranks_in_one_pass(self, people: Array, partners: Array) -> Array:
        """Compare every entry with the one partner of the person whose list it is on."""
        partner_of = np.full(len(self), -1, self.entries.dtype)
        partner_of[people] = partners
        hits = np.flatnonzero(self.entries == np.repeat(partner_of, self.lengths))
        owners = np.searchsorted(self.offsets, hits, side="right") - 1
        rank_of = np.zeros(len(self), np.int64)
        rank_of[owners] = hits - self.offsets[owners] + 1
        return rank_of[people]

    def _ranks_by_search(self, people: Array, partners: Array) -> Array:
        """Sort the entries by a code for (owner, listed person), and look up each pair's code."""
        beyond_all_codes = 2**62  # so that every search lands on something
        codes = np.append(pair_codes(self.owners(), self.entries), beyond_all_codes)
        wanted = pair_codes(people, partners)
        by_code = np.argsort(codes)
        nearest = by_code[np.searchsorted(codes[by_code], wanted)]
        is_listed = codes[nearest] == wanted
        return np.where(is_listed, nearest - self.offsets[people] + 1, 0)

    def _ranks_person_by_person(self, people: Array, partners: Array) -> Array:
        """Write out each person's ranks of everybody in turn, and read off their partners'."""
        ranks = np.zeros(len(people), np.int64)
        by_person = np.argsort(people, kind="stable")
        person_changes = np.flatnonzero(np.diff(people[by_person])) + 1
        rank_of = np.zeros(len(self.others), np.int64)
        for their_pairs in np.split(by_person, person_changes):
            person = int(people[their_pairs[0]])
            row = self.row(person)
            rank_of[row] = np.arange(1, len(row) + 1)
            ranks[their_pairs] = rank_of[partners[their_pairs]]
            rank_of[row] = 0
        return ranks

    def best_tied(self, people: Array, ranks: Array) -> Array:
        """Return the ranks that some entries had before ties were broken.

        Parameters
        ----------
        people : array of int
            Positions on this side.
        ranks : array of int
            For each of `people`, a rank on their list, from 1.

        Returns
        -------
        array of int
            For each rank, the best one that was tied with it, which may be itself.
        """
        if self.levels is None:
            return ranks
        starts = self.offsets[people]
        levels = self.levels[starts + ranks - 1]
        first_at_level = np.searchsorted(self.levels, levels)
        return first_at_level - starts + 1

    def with_row(self, position: int, row: Sequence[int]) -> Side:
        """Return this side with another list for one person.

        Parameters
        ----------
        position : int
            Whose list to replace.
        row : sequence of int
            The new list, as positions on the other side. It is not checked.

        Returns
        -------
        Side
            A new side. That list has no ties, and the others keep theirs.
        """
        start, end = self.offsets[position : position + 2]
        new_row = np.array(row, self.entries.dtype)
        entries = np.concatenate((self.entries[:start], new_row, self.entries[end:]))
        offsets = self.offsets.copy()
        offsets[position + 1 :] += len(row) - (end - start)
        levels = None
        if self.levels is not None:
            is_new_level = np.diff(self.levels, prepend=0) > 0
            parts = (is_new_level[:start], np.ones(len(row), bool), is_new_level[end:])
            levels = np.cumsum(np.concatenate(parts), dtype=np.int32)
        return Side(self.label, self.names, self.others, offsets, entries, self.capacities, levels)

    def keeping(self, kept: Array) -> Side:
        """Return this side with only some of its entries.

        Parameters
        ----------
        kept : array of int
            Indices into `entries`, which must ascend.

        Returns
        -------
        Side
            A new side, with the same people.
        """
        levels = None if self.levels is None else self.levels[kept]
        offsets = np.searchsorted(kept, self.offsets)
        return replace(self, offsets=offsets, entries=self.entries[kept], levels=levels)

    def spread(self, given: object, read: Callable[[object], T], default: T, what: str) -> list[T]:
        """Return an option's value for each person.

        Parameters
        ----------
        given : object or dict
            One value for everybody, or a dictionary from some names to their values.
        read : function
            Checks and converts one value.
        default : object
            The value of those whom a dictionary leaves out.
        what : str
            What an error message calls the dictionary.

        Returns
        -------
        list
            The values, in the order of `names`.

        Raises
        ------
        MarketError
            If a name is not on this side, or `read` refuses a value.
        """
        if not isinstance(given, Mapping):
            return [read(given)] * len(self)
        values = [default] * len(self)
        for name, value in given.items():
            try:
                values[self.position(name)] = read(value)
            except MarketError as error:
                raise MarketError(f"In the {what}: {error}") from None
        return values

    def table(self, most: int = 20) -> Table:
        """Return the first people, with the tops of their lists and their capacities.

        Parameters
        ----------
        most : int, default 20
            How many people to show, and how many names of each list.

        Returns
        -------
        Table
            The rows that a notebook shows for this side.
        """
        rows: list[list[object]] = [[self.label, "list, best first", "places"]]
        for person in range(min(len(self), most)):
            row = self.row(person)
            top = row[:most].tolist()
            ranks = self.best_tied(np.full(len(top), person), np.arange(1, len(top) + 1))
            by_rank: dict[int, list[str]] = {}
            for other, rank in zip(top, ranks.tolist(), strict=True):
                by_rank.setdefault(rank, []).append(str(self.others[other]))
            listed = ", ".join(" = ".join(tied) for tied in by_rank.values())
            if len(row) > most:
                listed += f", and {len(row) - most:,} more"
            rows.append([self.names[person], listed, f"{self.capacities[person]:,}"])
        if len(self) > most:
            rows.append([f"{len(self) - most:,} more", "", ""])
        return Table(rows, left=2)


def pair_codes(first: Array, second: Array) -> Array:
    """Return one integer for each pair of numbers, since NumPy sorts and searches those quickly.

    The integers sort as the pairs do: by the first number, and then by the second.
    """
    return (first.astype(np.int64, copy=False) << 32) | second
