"""Proposing the long layout: a row for each person and option, with a rank or a score."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from market.errors import MarketError, joined
from market.files.detection.capacities import capacity_column
from market.files.detection.numbers import is_numbers
from market.files.detection.trim import first_row
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_numeric, key, number, place
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.stated import Stated
from market.files.words import side_called, side_word

_WIDEST = 30


def propose_long(
    grid: Grid, stated: Stated, own: Collection[str], others: Collection[str], insist: bool = False
) -> Description | None:
    """Describe a long table, if this is one or must be.

    `own` and `others` are any names known from other files, of this side and of the opposite one.
    """
    insist = insist or stated.layout == "long" or "option" in stated.columns
    wide = stated.turned or stated.layout == "lists" or "choice" in stated.columns
    if not insist and (wide or not 3 <= grid.width <= _WIDEST or _has_wide_header(grid)):
        return None
    table = _Columns(grid, stated)
    pairs = [pair for pair in table.pairs() if insist or table.is_long(*pair, own)]
    if not pairs:
        if insist:
            raise MarketError(
                f"It is not clear which columns of {grid.source} name the two sides. Say which: "
                f"--{stated.role}-column name=COLUMN --{stated.role}-column option=COLUMN"
            )
        return None
    name, option = max(pairs, key=lambda pair: table.evidence(pair[0], pair[1], own, others))
    value = table.value(name, option)
    found = Description(grid, "long", table.start, name, option=option, value=value)
    capacity = capacity_column(found, stated)
    if stated.role == "men" and "capacity" not in stated.columns:
        capacity = None  # beside an application, places are the option's
    return replace(found, capacity=capacity, kind=table.kind(name, value))


def _has_wide_header(grid: Grid) -> bool:
    top = grid.rows[0]
    counting = [cell for cell in top if is_numeric(cell)]
    numbered = sum(headers.is_numbered_choice(cell) and not is_numeric(cell) for cell in top)
    numbered += len(counting) * (
        counting[:2] in (["0", "1"], ["1", "2"]) and headers.is_header(top[0])
    )
    return numbered > 1 or any(headers.grid_parts(cell)[0] for cell in top)


@dataclass
class _Columns:
    """What the columns of a grid are like, taken as a long table."""

    grid: Grid
    stated: Stated

    @cached_property
    def start(self) -> int:
        if (start := first_row(self.grid, self.stated)) is not None:
            return start
        top, last = (any(is_numeric(c) or place(c) for c in self.grid.rows[i]) for i in (0, -1))
        return int(not top and (last or sum(map(headers.is_header, self.grid.rows[0])) > 0))

    @cached_property
    def header(self) -> list[str]:
        return Description(self.grid, "long", self.start, 0).header

    @cached_property
    def cells(self) -> list[list[str]]:
        return [list(map(key, self.grid.column(i, self.start))) for i in range(self.grid.width)]

    @cached_property
    def distinct(self) -> list[set[str]]:
        return list(map(set, self.cells))

    @cached_property
    def numeric(self) -> list[bool]:
        return [is_numbers(cells[:1000]) for cells in self.cells]

    def _worded(self, column: int) -> bool:
        title = self.header[column]
        ranked = headers.kind_of(title) or headers.is_choice(title) or "priority" in key(title)
        return self.numeric[column] and bool(ranked) and headers.identifies(title) < 2

    def pairs(self) -> list[tuple[int, int]]:
        """Return each (name, option) that could identify a row."""
        name, option = (self.stated.find(self.grid, role) for role in ("name", "option"))
        if name and option:
            return [(name[0], option[0])]
        taken, rows = self.stated.find(self.grid, "rank", "score", "capacity"), len(self.cells[0])
        free = [
            i
            for i, title in enumerate(self.header)
            if i in name + option
            or not (
                i in taken
                or self._worded(i)
                or headers.is_capacity(title)
                or headers.is_time(title)
            )
        ]
        if not self.start and all(self.numeric):
            free = free[:2]
        unique = [
            (i, j)
            for i, j in combinations(free, 2)
            if len(set(zip(self.cells[i], self.cells[j], strict=True))) >= rows - max(1, rows // 10)
        ]
        both_ways = unique + [pair[::-1] for pair in unique]
        return [(i, j) for i, j in both_ways if name in ([], [i]) and option in ([], [j])]

    def values(self, name: int, option: int) -> list[int]:
        """Return the columns that could hold the numbers."""
        if given := self.stated.find(self.grid, "rank", "score"):
            return given
        taken = [name, option, *self.stated.find(self.grid, "capacity")]
        free = [i for i in range(self.grid.width) if i not in taken and self.numeric[i]]
        plain = [i for i in free if not headers.has_other_job(self.header[i])]
        return [i for i in free if self._worded(i)] or plain

    def counts_up(self, name: int, value: int) -> bool:
        """Whether each person's numbers are 1, 2, 3, ..., as ranks without ties are."""
        lists = defaultdict(list)
        for person, cell in zip(self.cells[name], self.cells[value], strict=True):
            if not is_blank(cell):
                lists[person].append(place(cell) or number(cell, ".") or 0)
        ranked = all(sorted(row) == list(range(1, len(row) + 1)) for row in lists.values())
        return ranked and any(len(row) > 1 for row in lists.values())

    def is_long(self, name: int, option: int, own: Collection[str]) -> bool:
        """Whether a row to a person cannot be the better reading."""
        rows, values = len(self.cells[name]), self.values(name, option)
        if not values or len(self.distinct[name]) == rows or "" in self.distinct[name]:
            return False
        worded = any(map(self._worded, values))
        for title in (self.header[i] for i in (name, option) if self.numeric[i]):
            if not worded or not (headers.identifies(title) or side_called(title)):
                return False
        if len(self.distinct[option]) == rows:  # as in a merit order with a column of classes
            return self.stated.role == "women" and all(cell in own for cell in self.distinct[name])
        columns = (i for i in range(self.grid.width) if i not in values)
        if any(len(self.distinct[i]) == rows for i in columns):  # perhaps the people themselves
            ranked = any(self.counts_up(i, value) for i in (name, option) for value in values)
            return worded and ranked
        return True

    def evidence(
        self, name: int, option: int, own: Collection[str], others: Collection[str]
    ) -> tuple[float, ...]:
        """Rank the ways to pick the two columns. Failing all else, the person is first."""

        def share(column: int, names: Collection[str]) -> float:
            cells = self.distinct[column]
            return round(sum(cell in names for cell in cells) / max(len(cells), 1))

        sides = [side_called(self.header[column]) for column in (name, option)]
        worded = (sides[0] == self.stated.role) + (sides[1] not in (None, self.stated.role))
        repeating = sum(len(self.distinct[i]) < len(self.cells[i]) for i in (name, option))
        ranked = any(self.counts_up(name, value) for value in self.values(name, option))
        known = share(name, own) + share(option, others)
        headed = sum(bool(headers.identifies(self.header[i])) for i in (name, option))
        return known, worded, repeating, headed, ranked, -name, -option

    def value(self, name: int, option: int) -> int | None:
        """Return the column with this side's numbers. Of several, headers and ranks must agree."""
        columns = self.values(name, option)
        if len(columns) <= 1:
            return next(iter(columns), None)

        def speaks_for(column: int, person: int, role: bool) -> bool:
            word = self.header[column].replace("-", "_").replace(" ", "_").split("_")[0]
            side = side_called(word)
            mine = side is not None and (side == self.stated.role) == role
            return mine or side_word(word) == (side_word(self.header[person]) or None)

        headed = [i for i in columns if speaks_for(i, name, True)]
        theirs = [i for i in columns if speaks_for(i, option, False)]
        ranked = [i for i in columns if self.counts_up(name, i)]
        chosen = headed or ranked or [i for i in columns if i not in theirs]
        agreed = (
            not ranked or not chosen or chosen[0] in ranked or not self.counts_up(option, chosen[0])
        )
        if len(chosen) == 1 and agreed:
            return chosen[0]
        flags = (
            self.stated.flag((headers.kind_of(self.header[i]) or "ranks")[:-1], self.grid, i)
            for i in columns
        )
        raise MarketError(
            f"More than one column of {self.grid.source} could hold the {self.stated.role}'s ranks "
            f"or scores. Say which: {joined(flags, last='or')}"
        )

    def kind(self, name: int, value: int | None) -> str | None:
        """Return "ranks" or "scores" if the header says, or if there are no numbers."""
        if value is None:
            return "ranks"
        title = self.header[value]
        ranked = self._worded(value) and self.counts_up(name, value)
        return headers.kind_of(title) or ("ranks" if ranked else None)
