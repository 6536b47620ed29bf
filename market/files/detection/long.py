"""Proposing the long layout, with a row for each pair: "student,school,rank / ann,oak,1".

The work is to find the two columns of people: `name`, who chooses, and `option`, who is chosen.
Then comes `value`, the column of this side's ranks or scores.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from market.errors import MarketError
from market.files.detection.capacities import capacity_column
from market.files.detection.numbers import mostly_numbers
from market.files.doubts import Doubt, Offer, Unclear
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_numeric, key, number, place
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.stated import Stated
from market.files.words import side_called, side_word

_NARROWEST = 3
_WIDEST = 30
_SAMPLE_ROWS = 1000  # enough to tell whether a column holds numbers


class _Pair(NamedTuple):
    """Two columns that could hold those who choose, and those who are chosen."""

    name: int
    option: int


@dataclass
class _LongColumns:
    """The columns of a grid, taken as a long table.

    In "student,school,rank", the three are the men's `name`, `option` and `value` columns.
    """

    grid: Grid
    stated: Stated

    @cached_property
    def start(self) -> int:
        """The first row under the header, or 0 if there is none."""
        stated_start = self.stated.first_row(self.grid)
        if stated_start is not None:
            return stated_start
        top = self.grid.rows[0]
        if _has_a_number(top):
            return 0
        if _has_a_number(self.grid.rows[-1]) or any(map(headers.is_header, top)):
            return 1
        return 0

    @cached_property
    def header(self) -> list[str]:
        """The header's cells; blanks if there is none."""
        return Description(self.grid, "long", self.start, name=0).header

    @cached_property
    def cells(self) -> list[list[str]]:
        """For each column, the keys of its cells under the header."""
        return [list(map(key, self.grid.column(i, self.start))) for i in range(self.grid.width)]

    @cached_property
    def distinct(self) -> list[set[str]]:
        """For each column, its different keys."""
        return [set(cells) for cells in self.cells]

    @cached_property
    def numeric(self) -> list[bool]:
        """For each column, whether it mostly holds numbers."""
        return [mostly_numbers(cells[:_SAMPLE_ROWS]) for cells in self.cells]

    def repeats(self, column: int) -> bool:
        """Whether some cell comes twice in a column."""
        return len(self.distinct[column]) < len(self.cells[column])

    def is_headed_as_values(self, column: int) -> bool:
        """Whether a column holds numbers under a header such as "rank", but not "choice id"."""
        title = self.header[column]
        return (
            self.numeric[column] and headers.calls_preferences(title) and not headers.is_id(title)
        )

    def counts_up(self, name: int, value: int) -> bool:
        """Whether each person's numbers are 1, 2, 3, ..., as ranks without ties are."""
        numbers_by_person = defaultdict(list)
        for person, cell in zip(self.cells[name], self.cells[value], strict=True):
            if not is_blank(cell):
                numbers_by_person[person].append(place(cell) or number(cell, ".") or 0)
        for numbers in numbers_by_person.values():
            if sorted(numbers) != list(range(1, len(numbers) + 1)):
                return False
        return any(len(numbers) > 1 for numbers in numbers_by_person.values())

    def possible_values(self, name: int, option: int) -> list[int]:
        """Return the columns that could be the values: as stated, as headed, or any numbers."""
        stated_columns = self.stated.find(self.grid, "rank", "score")
        if stated_columns:
            return stated_columns
        taken = [name, option, *self.stated.find(self.grid, "capacity")]
        free = [i for i in range(self.grid.width) if i not in taken and self.numeric[i]]
        headed = [i for i in free if self.is_headed_as_values(i)]
        if headed:
            return headed
        return [i for i in free if not headers.has_other_job(self.header[i])]

    def value_column(self, name: int, option: int) -> int | None:
        """Return the column with this side's numbers, or refuse if several are as likely."""
        columns = self.possible_values(name, option)
        if not columns:
            return None
        if len(columns) == 1:
            return columns[0]

        headed_as_ours = [i for i in columns if self._is_headed_for(i, name, own_side=True)]
        ranked_by_us = [i for i in columns if self.counts_up(name, i)]
        not_theirs = [i for i in columns if not self._is_headed_for(i, option, own_side=False)]
        likeliest = headed_as_ours or ranked_by_us or not_theirs
        if len(likeliest) != 1:
            raise self._unclear_values(columns)

        column = likeliest[0]
        # "student rank" may also mean the rank that the school gives the student.
        another_has_our_ranks = ranked_by_us and column not in ranked_by_us
        if another_has_our_ranks and self.counts_up(option, column):
            raise self._unclear_values(columns)
        return column

    def _is_headed_for(self, column: int, people_column: int, *, own_side: bool) -> bool:
        """Whether a header such as "student rank" starts with a word for the people in a column."""
        first_word = re.split(r"[-_ ]", self.header[column])[0]
        side = side_called(first_word)
        if side is not None:
            names_own_side = side == self.stated.whose
            if names_own_side == own_side:
                return True
        # A word that we do not know will do if it heads the people too: "guide" and "guide rank".
        word = side_word(first_word)
        return word != "" and word == side_word(self.header[people_column])

    def _unclear_values(self, columns: list[int]) -> Unclear:
        table = Description(self.grid, "long", self.start, name=0)
        offers = []
        for column in columns:
            kind = headers.kind_of(self.header[column]) or "ranks"
            options = self.stated.column_options(kind.removesuffix("s"), table, column)
            offers.append(Offer(f"If column {self.grid.mark(column)} has their {kind}", options))
        side = self.stated.whose
        text = "more than one column could hold this side's ranks or scores."
        return Unclear([Doubt(side, self.grid.source, text, offers)])

    def kind(self, name: int, value: int | None) -> str | None:
        """Return whether the values are "ranks" or "scores"; None if nothing says."""
        if value is None:
            return "ranks"  # the order of the rows gives them
        headed_kind = headers.kind_of(self.header[value])
        if headed_kind:
            return headed_kind
        if self.is_headed_as_values(value) and self.counts_up(name, value):
            return "ranks"  # 1, 2, 3 under "preference"
        return None


def propose_long(
    grid: Grid, stated: Stated, own: Collection[str], others: Collection[str], insist: bool = False
) -> Description | None:
    """Describe a long table; None if this is not one. With `insist`, it must be.

    `own` and `others` are any keys known from other files, of this side and of the opposite one.
    """
    must_be_long = insist or stated.layout == "long" or "option" in stated.columns
    if not must_be_long and _is_plainly_wide(grid, stated):
        return None

    columns = _LongColumns(grid, stated)
    pairs = _possible_pairs(columns)
    if must_be_long and not pairs:
        raise MarketError(
            f"It is not clear which columns of {grid.source} name the two sides. Say which: "
            f"--{stated.whose}-column name=COLUMN --{stated.whose}-column option=COLUMN"
        )
    if not must_be_long:
        pairs = [pair for pair in pairs if _is_surely_long(columns, pair, own)]
    if not pairs:
        return None

    name, option = max(pairs, key=lambda pair: _evidence(columns, pair, own, others))
    value = columns.value_column(name, option)
    table = Description(grid, "long", columns.start, name, option=option, value=value)
    if stated.whose == "men" and "capacity" not in stated.columns:
        capacity = None  # places beside a man's application are the woman's
    else:
        capacity = capacity_column(table, stated)
    return replace(table, capacity=capacity, kind=columns.kind(name, value))


def _is_plainly_wide(grid: Grid, stated: Stated) -> bool:
    if stated.turned or stated.says_lists or "choice" in stated.columns:
        return True
    if not _NARROWEST <= grid.width <= _WIDEST:
        return True
    top = grid.rows[0]
    if any(headers.question_in(cell) for cell in top):
        return True  # "name,Rank [Oak],Rank [Elm]"
    numbers = [cell for cell in top if is_numeric(cell)]
    if numbers[:2] in (["0", "1"], ["1", "2"]) and headers.is_header(top[0]):
        return True  # "name,1,2"
    choices = [cell for cell in top if headers.is_numbered_choice(cell) and not is_numeric(cell)]
    return len(choices) > 1  # "name,Choice 1,Choice 2"


def _possible_pairs(columns: _LongColumns) -> list[_Pair]:
    stated_name = columns.stated.find_one(columns.grid, "name")
    stated_option = columns.stated.find_one(columns.grid, "option")
    if stated_name is not None and stated_option is not None:
        return [_Pair(stated_name, stated_option)]

    pairs = [_Pair(left, right) for left, right in combinations(_could_be_people(columns), 2)]
    pairs = [pair for pair in pairs if _tells_rows_apart(columns, pair)]
    pairs += [_Pair(name=right, option=left) for left, right in pairs]
    if stated_name is not None:
        return [pair for pair in pairs if pair.name == stated_name]
    if stated_option is not None:
        return [pair for pair in pairs if pair.option == stated_option]
    return pairs


def _could_be_people(columns: _LongColumns) -> list[int]:
    stated_name = columns.stated.find_one(columns.grid, "name")
    stated_option = columns.stated.find_one(columns.grid, "option")
    free = []
    for column in range(columns.grid.width):
        if column in (stated_name, stated_option) or not _has_other_role(columns, column):
            free.append(column)
    if columns.start == 0 and all(columns.numeric):
        return free[:2]  # in "1,2,1", with nothing else to go by, the people come first
    return free


def _has_other_role(columns: _LongColumns, column: int) -> bool:
    if column in columns.stated.find(columns.grid, "rank", "score", "capacity"):
        return True
    if columns.is_headed_as_values(column):
        return True
    title = columns.header[column]
    return headers.is_capacity(title) or headers.is_time(title)


def _tells_rows_apart(columns: _LongColumns, pair: _Pair) -> bool:
    """Whether nearly every row has its own two people. A few repeats are left to be reported."""
    names = columns.cells[pair.name]
    options = columns.cells[pair.option]
    repeats = len(names) - len(set(zip(names, options, strict=True)))
    return repeats <= max(1, len(names) // 10)


def _is_surely_long(columns: _LongColumns, pair: _Pair, own: Collection[str]) -> bool:
    values = columns.possible_values(pair.name, pair.option)
    if not values or "" in columns.distinct[pair.name]:
        return False
    values_are_headed = any(map(columns.is_headed_as_values, values))
    if values_are_headed and _is_headed_as_long(columns, pair):
        return True
    if not columns.repeats(pair.name):
        return False  # everybody has just one row

    # Numbers repeat in any table of ranks, so it takes headers to show that they are people.
    for column in pair:
        headers_vouch = values_are_headed and _is_headed_as_people(columns, column)
        if columns.numeric[column] and not headers_vouch:
            return False

    if not columns.repeats(pair.option):
        # It may be a merit order with a column of classes, unless the "classes" are known women.
        names_are_known = all(name in own for name in columns.distinct[pair.name])
        return columns.stated.whose == "women" and names_are_known
    if all(columns.repeats(i) for i in range(columns.grid.width) if i not in values):
        return True
    # A column that never repeats may be the real names, so it takes headed ranks to be sure.
    return values_are_headed and any(_has_ranks(columns, people, values) for people in pair)


def _is_headed_as_people(columns: _LongColumns, column: int) -> bool:
    title = columns.header[column]
    return headers.identifies(title) or side_called(title) is not None


def _has_ranks(columns: _LongColumns, people: int, values: list[int]) -> bool:
    """Whether one of the value columns goes 1, 2, 3, ... for each person in a column."""
    return any(columns.counts_up(people, value) for value in values)


def _is_headed_as_long(columns: _LongColumns, pair: _Pair) -> bool:
    """Whether the headers name this side and the other, as "student,school,rank" does."""
    if not _names_own_side(columns, pair.name) or not _names_other_side(columns, pair.option):
        return False
    if columns.repeats(pair.name):
        # The women's file may be a merit order, with the men's former schools.
        return columns.stated.whose == "men"
    # With one row each, they must all be first choices.
    values = columns.possible_values(pair.name, pair.option)
    all_are_first = all(columns.distinct[value] == {"1"} for value in values)
    return columns.grid.width == _NARROWEST and all_are_first


def _names_own_side(columns: _LongColumns, column: int) -> bool:
    return side_called(columns.header[column]) == columns.stated.whose


def _names_other_side(columns: _LongColumns, column: int) -> bool:
    return side_called(columns.header[column]) not in (None, columns.stated.whose)


class _Evidence(NamedTuple):
    """That a pair is the right one. More is better, and a field only settles a draw above it.

    Each of the first four fields counts how many of the two columns pass its test.
    """

    known_from_other_files: int
    headed_as_their_sides: int
    repeating: int
    headed_as_people: int
    names_have_ranks: bool
    leftmost: tuple[int, int]  # the two columns, negated


def _evidence(
    columns: _LongColumns, pair: _Pair, own: Collection[str], others: Collection[str]
) -> _Evidence:
    name, option = pair
    known = [_mostly_in(columns.distinct[name], own), _mostly_in(columns.distinct[option], others)]
    sides = [_names_own_side(columns, name), _names_other_side(columns, option)]
    repeating = [columns.repeats(column) for column in pair]
    headed = [headers.identifies(columns.header[column]) for column in pair]
    return _Evidence(
        known_from_other_files=known.count(True),
        headed_as_their_sides=sides.count(True),
        repeating=repeating.count(True),
        headed_as_people=headed.count(True),
        names_have_ranks=_has_ranks(columns, name, columns.possible_values(name, option)),
        leftmost=(-name, -option),
    )


def _mostly_in(cells: set[str], names: Collection[str]) -> bool:
    known = sum(cell in names for cell in cells)
    return 2 * known > len(cells)


def _has_a_number(row: Sequence[str]) -> bool:
    return any(is_numeric(cell) or place(cell) for cell in row)
