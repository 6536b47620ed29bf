"""One table with its options as the user typed them, and the cells that those options keep."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from market.errors import MarketError, plain, quoted
from market.files.grids.cells import clean, key
from market.files.grids.grid import Grid

Columns = Mapping[str, Any] | Iterable[str] | None  # {"name": "A"}, "name=A" or a list of those
Pairs = tuple[tuple[str, str], ...]

# One column or several: C, C:F, C-F or C..F.
_LETTERS = re.compile(r"([A-Z]{1,3})(?: ?(?:[-:]|\.\.) ?([A-Z]{1,3}))?")
_ROW_NUMBERS = re.compile(r"[\d :.-]+")  # 3 or 3:6
_LAST_LINE = 10**9  # where an open range, such as A:D or 1:40, ends
_TOP_ROWS = 3  # where a person's name may head a column


@dataclass(frozen=True)
class Options:
    """A table and its options. The fields are named as the flags are: --men-header-rows."""

    whose: str  # "men", "women" or "capacities": how this table's flags start
    table: Any  # a file's name, a DataFrame or a grid; for capacities, a number or a dictionary too
    layout: str | None = None
    header_rows: int | None = None
    column: Pairs = ()  # each a role and a column
    rows: Pairs = ()  # each a column and a value
    range: str | None = None

    @property
    def by_column(self) -> bool:
        """Whether each person was said to have a column."""
        return str(self.layout).endswith("-by-column")

    def plus(self, flag: str, value: str) -> "Options":
        """Return these options with one more, if the flag is about this table."""
        if flag == f"--{self.whose}":
            return replace(self, table=value)
        if flag == f"--{self.whose}-layout":
            return replace(self, layout=value)
        if flag == f"--{self.whose}-range":
            return replace(self, range=value)
        if flag == f"--{self.whose}-header-rows":
            return replace(self, header_rows=int(value))
        if flag == f"--{self.whose}-column":
            return replace(self, column=self.column + column_pairs(value, self.whose))
        if flag == f"--{self.whose}-rows":
            return replace(self, rows=row_pairs(value, self.whose))
        return self

    def refuse_without_a_file(self) -> None:
        """Refuse any option that was given, since there is no file for it to describe."""
        for name in ("layout", "header_rows", "column", "rows", "range"):
            if getattr(self, name) not in (None, ()):
                flag = f"--{self.whose}-{name.replace('_', '-')}"
                raise MarketError(f"{flag} needs a file: --{self.whose} FILE.")


def column_pairs(option: Columns, whose: str) -> Pairs:
    """Return what `--men-column` or a twin says, as (role, column)."""
    pairs = _pairs(option, f"--{whose}-column", "ROLE=COLUMN")
    return tuple((role.lower(), column) for role, column in pairs)


def row_pairs(option: Columns, whose: str) -> Pairs:
    """Return what `--men-rows` or its twin says, as (column, value)."""
    return tuple(_pairs(option, f"--{whose}-rows", "COLUMN=VALUE"))


def _pairs(option: Columns, flag: str, form: str) -> list[tuple[str, str]]:
    """Return [("name", "A")] from {"name": "A"}, {"name": ["A"]}, "name=A" or ["name=A"]."""
    if option is None:
        return []
    if not isinstance(option, Mapping):
        return [_split_at_equals(text, flag, form) for text in _as_list(option)]
    pairs = []
    for left, rights in option.items():
        for right in _as_list(rights):
            pairs.append((str(left), str(right)))
    return pairs


def _split_at_equals(text: object, flag: str, form: str) -> tuple[str, str]:
    if isinstance(text, str):
        left, _, right = text.partition("=")
        if left and right:
            return left.strip(), right.strip()
    raise MarketError(f"{flag} takes {form}, not {quoted(text)}.")


def _as_list(value: object) -> list[object]:
    if isinstance(value, list | tuple):
        return list(value)
    return [value]


def cropped(grid: Grid, options: Options) -> Grid:
    """Return the cells within the range, if one was given. They keep their numbers."""
    if options.range is None:
        return grid
    flag = f"--{options.whose}-range"
    columns, rows = _area(options.range, flag)

    outside = [i for i, number in enumerate(grid.column_numbers) if number not in columns]
    part = grid.without_columns(outside)
    kept = [i for i, row in enumerate(part.rows) if part.row_numbers[i] in rows and any(row)]
    if not kept:
        raise MarketError(
            f"{flag} {plain(options.range)}: those cells of {grid.source} are empty. Its cells "
            f"are in {grid.area()}."
        )
    part = part.only_rows(kept).without_empty_columns()
    rows_above = rows.start - 1
    columns_left = columns.start - 1
    return replace(part, margins=(rows_above, columns_left))


def _area(text: object, flag: str) -> tuple[range, range]:
    """Return the columns and the rows of A1:D40, A:D or 1:40, numbered from 1."""
    from openpyxl.utils import range_boundaries

    fault = MarketError(
        f"{flag} takes the top left and bottom right cells, such as A1:D40, not {quoted(text)}."
    )
    if not isinstance(text, str) or ":" not in text:
        raise fault
    try:  # an edge that the text leaves out is None
        left, top, right, bottom = range_boundaries(text.replace(" ", ""))
    except ValueError:
        raise fault from None
    has_no_end = right is None and bottom is None
    if has_no_end or bottom == 0:
        raise fault

    last_column = right or _LAST_LINE
    last_row = bottom or _LAST_LINE
    columns = range(left or 1, last_column + 1)
    rows = range(top or 1, last_row + 1)
    if not columns or not rows:  # it runs backwards
        raise fault
    return columns, rows


def without_ignored_people(grid: Grid, options: Options) -> tuple[Grid, Options]:
    """Drop the ignored columns of a table with a person to a column.

    Every other column option of such a table means a row, so those are returned to be found later.
    """
    if not options.by_column:
        return grid, options
    unwanted = []
    about_rows = []
    for role, text in options.column:
        columns = _columns_called(grid, text) if role == "ignore" else []
        if columns:
            unwanted += columns
        else:
            about_rows.append((role, text))
    if not unwanted:
        return grid, options

    part = grid.without_columns(unwanted)
    filled = [i for i, row in enumerate(part.rows) if any(row)]
    if not filled:
        raise MarketError(f"--{options.whose}-column leaves no column of {grid.source} to read.")
    return part.only_rows(filled), replace(options, column=tuple(about_rows))


def _columns_called(grid: Grid, text: str) -> list[int]:
    """Return the columns with this header or these letters; none if the text means a row."""
    wanted = key(clean(text))
    if _ROW_NUMBERS.fullmatch(text) or any(key(cell) == wanted for cell in grid.column(0)):
        return []
    for row in grid.rows[:_TOP_ROWS]:
        headed = [i for i, cell in enumerate(row) if key(cell) == wanted]
        if headed:
            return headed
    span = _LETTERS.fullmatch(text.upper())
    if not span:
        return []
    first = span[1]
    last = span[2] or first
    return grid.columns_between(first, last)
