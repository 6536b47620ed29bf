"""One side of a market, stored as flat arrays."""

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


def opposite(side: str) -> str:
    """Return "women" for "men", and "men" for "women"."""
    return "women" if side == "men" else "men"


def index_type(people: int) -> type[np.signedinteger[Any]]:
    """Return the narrowest type that can number this many people, with one value to spare."""
    return np.int16 if people < 2**15 - 1 else np.int32


def offsets_of(lengths: Sequence[int] | Array) -> Array:
    """Return where each list starts, and where the last one ends."""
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

    def __getitem__(self, position: Any) -> Any:
        number = range(1, self.size + 1)[position]
        if isinstance(number, range):
            return [f"{self.prefix}{each}" for each in number]
        return f"{self.prefix}{number}"


@dataclass(frozen=True, eq=False, repr=False)
class Side(Mapping[Name, list[Name]]):
    """A read-only mapping from each person to their list, best first.

    Person i's list is `entries[offsets[i]:offsets[i + 1]]`, as positions in `others`, so memory
    is linear in the total length of the lists.
    """

    label: str
    names: Sequence[Name]
    others: Sequence[Name]
    offsets: Array
    entries: Array
    capacities: Array
    levels: Array | None = None  # ascending; entries that were tied share one. None if no ties
    tie_rule: str = "listed"  # what broke those ties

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
        return [self.others[other] for other in self.row(self._positions[name]).tolist()]

    def __repr__(self) -> str:
        if len(self) + self.size <= 500:
            return repr(dict(self))
        return f"<{len(self):,} {self.label}, {self.size:,} list entries>"

    def table(self, most: int = 20) -> Table:
        """Return the first people, with their capacities and the tops of their lists."""
        rows: list[list[object]] = [[self.label, "list, best first", "places"]]
        for i in range(min(len(self), most)):
            names = [str(self.others[other]) for other in self.row(i)[:most].tolist()]
            more = len(self.row(i)) - len(names)
            listed = ", ".join(names) + f", and {more:,} more" * (more > 0)
            rows.append([self.names[i], listed, f"{self.capacities[i]:,}"])
        return Table(rows + [[f"{len(self) - most:,} more", "", ""]] * (len(self) > most), left=2)

    @cached_property
    def _positions(self) -> dict[Name, int]:
        return {name: position for position, name in enumerate(self.names)}

    def position(self, name: Name) -> int:
        """Return where a person stands in `names`."""
        if name not in self:
            raise MarketError(
                f"{quoted(name)} is not one of the {self.label}.{suggest(name, self.names)}"
            )
        return self._positions[name]

    def capacity(self, name: Name) -> int:
        """Return how many partners a person may have."""
        return int(self.capacities[self.position(name)])

    def spread(self, given: object, read: Callable[[object], T], default: T, what: str) -> list[T]:
        """Return a value for each person, from one for all or from a dictionary of some."""
        if not isinstance(given, Mapping):
            return [read(given)] * len(self)
        values = [default] * len(self)
        for name, value in given.items():
            try:
                values[self.position(name)] = read(value)
            except MarketError as error:
                raise MarketError(f"In the {what}: {error}") from None
        return values

    def row(self, position: int) -> Array:
        """Return one person's list, as positions on the other side."""
        return self.entries[self.offsets[position] : self.offsets[position + 1]]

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

    def owners(self) -> Array:
        """Return, for each entry, the position of the person whose list it is on."""
        return np.repeat(np.arange(len(self), dtype=index_type(len(self))), self.lengths)

    def ranks(self, people: Array, partners: Array) -> Array:
        """Return each person's rank of the partner beside them: 1 is best, 0 is not listed."""
        if np.bincount(people, minlength=1).max() <= 1:  # the usual case needs no loop
            partner = np.full(len(self), -1, self.entries.dtype)
            partner[people] = partners
            found = np.flatnonzero(self.entries == np.repeat(partner, self.lengths))
            owners = np.searchsorted(self.offsets, found, side="right") - 1
            rank = np.zeros(len(self), np.int64)
            rank[owners] = found - self.offsets[owners] + 1
            return rank[people]
        if len(self) > 1000 and self.size < 50 * len(self):  # too many short lists to loop over
            return self._ranks_by_search(people, partners)
        ranks = np.zeros(len(people), np.int64)
        order = np.argsort(people, kind="stable")
        starts = np.flatnonzero(np.diff(people[order], prepend=-1))
        scratch = np.zeros(len(self.others), np.int64)
        for group in np.split(order, starts)[1:]:
            row = self.row(int(people[group[0]]))
            scratch[row] = np.arange(1, len(row) + 1)
            ranks[group] = scratch[partners[group]]
            scratch[row] = 0
        return ranks

    def _ranks_by_search(self, people: Array, partners: Array) -> Array:
        codes = np.append(self.owners().astype(np.int64) << 32 | self.entries, 2**62)
        wanted, order = people.astype(np.int64) << 32 | partners, np.argsort(codes)
        found = order[np.searchsorted(codes[order], wanted)]
        return np.where(codes[found] == wanted, found - self.offsets[people] + 1, 0)

    @property
    def has_ties(self) -> bool:
        """Whether any list had a tie before it was broken."""
        return self.levels is not None

    def best_tied(self, people: Array, ranks: Array) -> Array:
        """Return, for each person, the best rank that was tied with the one beside them."""
        if self.levels is None:
            return ranks
        starts = self.offsets[people]
        return np.searchsorted(self.levels, self.levels[starts + ranks - 1]) - starts + 1

    def with_row(self, position: int, row: Sequence[int]) -> "Side":
        """Return this side with another list for one person."""
        start, end = self.offsets[position : position + 2]
        parts = self.entries[:start], np.array(row, self.entries.dtype), self.entries[end:]
        offsets = self.offsets + (len(row) - end + start) * (np.arange(len(self) + 1) > position)
        return Side(
            self.label, self.names, self.others, offsets, np.concatenate(parts), self.capacities
        )

    def keeping(self, kept: Array) -> "Side":
        """Return this side with only the entries at these indices, which must ascend."""
        levels = None if self.levels is None else self.levels[kept]
        offsets = np.searchsorted(kept, self.offsets)
        return replace(self, offsets=offsets, entries=self.entries[kept], levels=levels)
