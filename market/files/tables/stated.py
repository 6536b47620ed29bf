"""The parts of a description that the user has stated, and the options that state them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from market.errors import MarketError, check_choice, check_whole, joined, plain, quoted, suggest
from market.files.doubts import Option
from market.files.grids.cells import clean, key
from market.files.grids.grid import Grid
from market.files.tables.options import Options

LAYOUTS = (
    "lists",
    "ranks",
    "scores",
    "lists-by-column",
    "ranks-by-column",
    "scores-by-column",
    "long",
)
_BY_COLUMN = "-by-column"
_MEANINGS = {
    "lists": "If its cells name people, best first",
    "ranks": "If its numbers are ranks (1 is best)",
    "scores": "If its numbers are scores (higher is better)",
    "long": "If it has a row for each pair",
}
ORDER_ROLES = ("merit", "turn")
ROLES = ("name", "choice", "capacity", "ignore", "option", "rank", "score", *ORDER_ROLES, "owns")
_ROLES_BY_LAYOUT = {
    "lists": {"choice"},
    "ranks": {"rank", "option"},
    "scores": {"score", "option"},
}
_TOP_ROWS = 10  # where a header is looked for
_ROWS_FOR_HINTS = 3  # where a header that the user misspelt is looked for
# Columns by their letters or rows by their numbers: C, C:F, C-F, C..F or 3:6.
_RANGE = re.compile(r"([A-Z]{1,3}|\d{1,7})(?: ?(?:[-:]|\.\.) ?([A-Z]{1,3}|\d{1,7}))?")
_EASY_WORD = re.compile(r"[^\W\d]\w{3,19}")  # quick to type, and too long for a column's letters


class RowFilter(NamedTuple):
    """What `--men-rows side=mentor` says: keep the rows that have this value in this column."""

    column_number: int  # as in the file
    value: str


@dataclass(frozen=True)
class Stated:
    """What the user said of one file."""

    whose: str  # "men", "women" or "capacities": how this file's flags start
    layout: str | None = None
    header_rows: int | None = None  # counted from the top of the range, if there is one
    # Each role, such as "name", with the numbers that its columns have in the file.
    columns: Mapping[str, Sequence[int]] = field(default_factory=dict)
    row_filter: RowFilter | None = None

    @property
    def turned(self) -> bool:
        """Whether each person was said to have a column."""
        return self.layout is not None and self.layout.endswith(_BY_COLUMN)

    @property
    def says_lists(self) -> bool:
        """Whether the layout was said to be lists, either way round."""
        return self.layout in ("lists", "lists-by-column")

    @property
    def kind(self) -> str | None:
        """Whether the numbers were said to be "ranks" or "scores"."""
        if "rank" in self.columns or self.layout in ("ranks", "ranks-by-column"):
            return "ranks"
        if "score" in self.columns or self.layout in ("scores", "scores-by-column"):
            return "scores"
        return None

    @property
    def describes_rows(self) -> bool:
        """Whether any option but the layout was given. Without -by-column, a person has a row."""
        return bool(self.columns) or self.row_filter is not None or self.header_rows is not None

    def first_row(self, grid: Grid) -> int | None:
        """Return the index of the first row under the stated header, if one was stated."""
        if self.header_rows is None:
            return None
        for row in range(len(grid.rows)):
            if grid.rows_down_to(row) > self.header_rows:
                return row
        return len(grid.rows)

    def find(self, grid: Grid, *roles: str) -> list[int]:
        """Return where the columns with these roles are in a grid, in the order given."""
        index_of = {number: index for index, number in enumerate(grid.column_numbers)}
        columns = []
        for role in roles:
            for number in self.columns.get(role, ()):
                if number in index_of:
                    columns.append(index_of[number])
        return columns

    def find_one(self, grid: Grid, *roles: str) -> int | None:
        """Return the first column with one of these roles, if there is one."""
        columns = self.find(grid, *roles)
        return columns[0] if columns else None

    def taken(self, grid: Grid) -> list[int]:
        """Return the columns that were given any role."""
        return self.find(grid, *self.columns)

    def option(self, name: str, value: object) -> Option:
        """Return an option about this file, such as `--men-layout lists`."""
        return f"--{self.whose}-{name}", str(value)

    def column_options(self, role: str, grid: Grid, *columns: int) -> list[Option]:
        """Return the options that give columns this role: one range, if many stand side by side."""
        numbers = [grid.column_numbers[column] for column in columns]
        if len(numbers) > 2 and numbers == list(range(numbers[0], numbers[-1] + 1)):
            texts = [f"{grid.mark(columns[0])}:{grid.mark(columns[-1])}"]
        else:
            texts = [_reference(grid, column) for column in columns]
        return [self.option("column", f"{role}={text}") for text in texts]


@dataclass(frozen=True)
class _Named:
    """The columns that some text means."""

    numbers: list[int]  # as in the file
    header_rows: int = 0  # the rows down to the header that has the text; 0 if none has


def read_stated(grid: Grid, options: Options) -> Stated:
    """Check what the user said of a file, and find the columns that they named."""
    prefix = f"--{options.whose}"
    if options.layout is not None:
        check_choice(options.layout, LAYOUTS, f"{prefix}-layout")
    if options.by_column and (options.column or options.rows):
        grid = grid.transposed()

    columns: dict[str, list[int]] = {}
    lowest_header = 0  # a column that is named by its header shows where the header is
    for role, text in options.column:
        check_choice(role, ROLES, f"The role in {prefix}-column")
        named = _columns_meant(grid, text, f"{prefix}-column {role}={plain(text)}")
        for earlier_role, earlier_numbers in columns.items():
            if set(earlier_numbers) & set(named.numbers) and not _may_share(earlier_role, role):
                raise MarketError(
                    f"{prefix}-column gives {quoted(text)} two roles: {earlier_role} and {role}."
                )
        columns.setdefault(role, []).extend(named.numbers)
        lowest_header = max(lowest_header, named.header_rows)

    row_filter = None
    for text, value in options.rows:
        named = _columns_meant(grid, text, f"{prefix}-rows")
        if row_filter is not None or len(named.numbers) > 1:
            raise MarketError(f"{prefix}-rows takes one column and one value.")
        row_filter = RowFilter(named.numbers[0], value)
        lowest_header = max(lowest_header, named.header_rows)

    header_rows = None
    if options.header_rows is not None:
        header_rows = check_whole(options.header_rows, f"{prefix}-header-rows")
    elif lowest_header > 0:
        header_rows = lowest_header

    stated = Stated(options.whose, options.layout, header_rows, columns, row_filter)
    _check_capacity_roles(stated)
    _check_order_roles(stated)
    _check_owners_role(stated)
    _check_roles_fit_a_layout(stated)
    return stated


def layout_value(kind: str, *, turned: bool) -> str:
    """Return "ranks", say, or "ranks-by-column" if each person has a column."""
    return kind + _BY_COLUMN if turned else kind


def upright(layout: str) -> str:
    """Return "ranks" for both "ranks" and "ranks-by-column"."""
    return layout.removesuffix(_BY_COLUMN)


def layout_meaning(layout: str) -> str:
    """Return what a layout says about a file, as the condition of an offer."""
    meaning = _MEANINGS[upright(layout)]
    if layout.endswith(_BY_COLUMN):
        return f"{meaning}, a column to a person"
    return meaning


def _may_share(role: str, other_role: str) -> bool:
    """Whether one column may have both roles. A serial number can name people and order them."""
    return {role, other_role} in ({"name", "turn"}, {"name", "merit"})


def _columns_meant(grid: Grid, text: str, flag: str) -> _Named:
    headed = _by_header(grid, text)
    lettered = _by_letters(grid, text)
    if lettered:
        # Below the top row, a cell that says B is somebody's name, and no header.
        is_in_the_top_row = headed.header_rows == grid.rows_down_to(0)
        if not is_in_the_top_row or lettered == headed.numbers:
            return _Named(lettered)
    could_be_letters = bool(lettered) and text.isupper()  # "id" is the header; "ID" may be either
    if len(headed.numbers) == 1 and not could_be_letters:
        return headed

    if not headed.numbers:
        top_cells = []
        for row in grid.rows[:_ROWS_FOR_HINTS]:
            top_cells += [cell for cell in row if cell]
        first_row = joined(map(quoted, grid.rows[0]), most=15)
        raise MarketError(
            f"{flag}: {grid.source} has no such column.{suggest(text, top_cells)} Its first row "
            f"has {first_row}, in {grid.mark(0)} to {grid.mark(-1)}."
        )

    ranges = []  # B:B can only mean the letter
    for number in headed.numbers + lettered:
        mark = grid.mark(grid.column_numbers.index(number))
        ranges.append(f"{mark}:{mark}")
    choices = joined(ranges, last="or")
    raise MarketError(f"{flag} could mean more than one column of {grid.source}. Write {choices}.")


def _by_header(grid: Grid, text: str) -> _Named:
    """Return the columns that have this text, in the first row where any does."""
    wanted = key(clean(text))
    for index, row in enumerate(grid.rows[:_TOP_ROWS]):
        cells = zip(grid.column_numbers, row, strict=True)
        numbers = [number for number, cell in cells if key(cell) == wanted]
        if numbers:
            return _Named(numbers, header_rows=grid.rows_down_to(index))
    return _Named([])


def _by_letters(grid: Grid, text: str) -> list[int]:
    """Return the numbers of the columns in C or C:F, or on a turned grid in 3 or 3:6."""
    span = _RANGE.fullmatch(text.upper())
    if not span:
        return []
    first = span[1]
    last = span[2] or first
    if grid.turned:
        is_right_kind = first.isdigit() and last.isdigit()
    else:
        is_right_kind = first.isalpha() and last.isalpha()
    if not is_right_kind:
        return []
    return [grid.column_numbers[column] for column in grid.columns_between(first, last)]


def _reference(grid: Grid, column: int) -> str:
    """Return an easy thing to type that means this column and no other."""
    title = grid.rows[0][column]
    is_in_the_file = grid.row_numbers[0] != 0
    if _EASY_WORD.fullmatch(title) and is_in_the_file:
        namesakes = _by_header(grid, title).numbers
        if len(namesakes) == 1:
            return title
    mark = grid.mark(column)
    if _by_header(grid, mark).numbers:  # a header is called B too
        return f"{mark}:{mark}"
    return mark


def _check_capacity_roles(stated: Stated) -> None:
    flag = f"--{stated.whose}-column"
    other_roles = set(stated.columns) - {"name", "capacity", "ignore"}
    if stated.whose == "capacities" and other_roles:
        raise MarketError(f"{flag} takes only the roles name, capacity and ignore.")
    if len(stated.columns.get("capacity", ())) > 1:
        raise MarketError(f"{flag} names more than one column of capacities. Keep one.")


def _check_order_roles(stated: Stated) -> None:
    flag = f"--{stated.whose}-column"
    order_count = sum(len(stated.columns.get(role, ())) for role in ORDER_ROLES)
    if order_count > 0 and stated.whose != "men":
        raise MarketError(
            "merit and turn are roles for --men-column. In the women's own file of one order, "
            f"use {flag} score=COLUMN or rank=COLUMN."
        )
    if order_count > 1:
        raise MarketError(f"{flag} names more than one column for merit or turn. Keep one.")


def _check_owners_role(stated: Stated) -> None:
    columns = stated.columns.get("owns", ())
    if columns and stated.whose != "men":
        raise MarketError("owns is a role for --men-column: it says which house each person owns.")
    if len(columns) > 1:
        raise MarketError("--men-column names more than one column for owns. Keep one.")


def _check_roles_fit_a_layout(stated: Stated) -> None:
    roles = set(stated.columns) & {"choice", "option", "rank", "score"}
    listed = joined(sorted(roles))
    if not any(roles <= allowed for allowed in _ROLES_BY_LAYOUT.values()):
        raise MarketError(f"--{stated.whose}-column cannot have {listed} together.")
    if stated.layout is None:
        return

    layout = upright(stated.layout)
    allowed = {"option", "rank", "score"} if layout == "long" else _ROLES_BY_LAYOUT[layout]
    if not roles <= allowed:
        raise MarketError(f"--{stated.whose}-layout {layout} has no {listed} column.")
