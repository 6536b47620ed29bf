"""What the user states of a table: its options as typed, and the cells and columns they mean."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from market.errors import MarketError, check_choice, check_whole, joined, plain, quoted, suggest
from market.files.doubts import Option
from market.files.grids.cells import clean, key
from market.files.grids.grid import Grid
from market.files.tables.description import Description

Columns = Mapping[str, Any] | Iterable[str] | None  # {"name": "A"}, "name=A" or a list of those
Pairs = tuple[tuple[str, str], ...]

_ROW_NUMBERS = re.compile(r"[\d :.-]+")  # 3 or 3:6
_LAST_LINE = 10**9  # where an open range, such as A:D or 1:40, ends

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
_ROLES_BY_LAYOUT = {"lists": {"choice"}, "ranks": {"rank", "option"}, "scores": {"score", "option"}}
_TOP_ROWS = 10  # where a header is looked for
_LIKELY_HEADER_ROWS = 3  # where a misspelt header, or a person's column, is looked for
# Columns by their letters or rows by their numbers: C, C:F, C-F, C..F or 3:6.
_RANGE = re.compile(r"([A-Z]{1,3}|\d{1,7})(?: ?(?:[-:]|\.\.) ?([A-Z]{1,3}|\d{1,7}))?")
_EASY_WORD = re.compile(r"[^\W\d]\w{3,19}")  # quick to type, and too long for a column's letters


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

    @classmethod
    def from_arguments(cls, whose: str, table: Any, arguments: Mapping[str, Any]) -> "Options":
        """Return one table's options, from arguments of `read_tables` such as `men_layout`."""
        return cls(
            whose,
            table,
            layout=arguments.get(f"{whose}_layout"),
            header_rows=arguments.get(f"{whose}_header_rows"),
            column=_column_pairs(arguments.get(f"{whose}_column"), whose),
            rows=_row_pairs(arguments.get(f"{whose}_rows"), whose),
            range=arguments.get(f"{whose}_range"),
        )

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
            return replace(self, column=self.column + _column_pairs(value, self.whose))
        if flag == f"--{self.whose}-rows":
            return replace(self, rows=_row_pairs(value, self.whose))
        return self

    def refuse_without_a_file(self) -> None:
        """Refuse any option that was given, since there is no file for it to describe."""
        for name in ("layout", "header_rows", "column", "rows", "range"):
            if getattr(self, name) not in (None, ()):
                flag = f"--{self.whose}-{name.replace('_', '-')}"
                raise MarketError(f"{flag} needs a file: --{self.whose} FILE.")


def _column_pairs(option: Columns, whose: str) -> Pairs:
    """Return what `--men-column` or a twin says, as (role, column)."""
    pairs = _pairs(option, f"--{whose}-column", "ROLE=COLUMN")
    return tuple((role.lower(), column) for role, column in pairs)


def _row_pairs(option: Columns, whose: str) -> Pairs:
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
    if _ROW_NUMBERS.fullmatch(text) or key(clean(text)) in map(key, grid.column(0)):
        return []
    top = grid.only_rows(range(min(_LIKELY_HEADER_ROWS, len(grid.rows))))
    numbers = _by_header(top, text).numbers or _by_letters(grid, text)
    return [grid.column_numbers.index(number) for number in numbers]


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

    def column_options(self, role: str, table: Description, *columns: int) -> list[Option]:
        """Return the options that give columns this role: one range, if many stand side by side."""
        grid = table.grid
        numbers = [number for column in columns for number in grid.parts(column)]
        if len(numbers) > 2 and numbers == list(range(numbers[0], numbers[-1] + 1)):
            texts = [f"{grid.mark_of(numbers[0])}:{grid.mark_of(numbers[-1])}"]
        elif len(numbers) > len(columns):  # their headers were joined too
            texts = [_reference(grid, number, title="") for number in numbers]
        else:
            titles = [table.written_header[column] for column in columns]
            texts = list(map(partial(_reference, grid), numbers, titles))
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
        numbers = columns.setdefault(role, [])
        numbers += [number for number in named.numbers if number not in numbers]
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
    _check_roles_fit_the_file(stated)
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
    return role == other_role or {role, other_role} in ({"name", "turn"}, {"name", "merit"})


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
        for row in grid.rows[:_LIKELY_HEADER_ROWS]:
            top_cells += [cell for cell in row if cell]
        first_row = joined(map(quoted, grid.rows[0]), most=15)
        raise MarketError(
            f"{flag}: {grid.source} has no such column.{suggest(text, top_cells)} Its first row "
            f"has {first_row}, in {grid.mark(0)} to {grid.mark(-1)}."
        )

    ranges = []  # B:B can only mean the letter
    for number in headed.numbers + lettered:
        mark = grid.mark_of(number)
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


def _reference(grid: Grid, number: int, title: str) -> str:
    """Return an easy thing to type that means this column and no other."""
    if _EASY_WORD.fullmatch(title) and _by_header(grid, title).numbers == [number]:
        return title
    mark = grid.mark_of(number)
    if _by_header(grid, mark).numbers:  # a header is called B too
        return f"{mark}:{mark}"
    return mark


def _check_roles_fit_the_file(stated: Stated) -> None:
    flag = f"--{stated.whose}-column"
    roles = set(stated.columns)
    if stated.whose == "capacities" and roles - {"name", "capacity", "ignore"}:
        raise MarketError(f"{flag} takes only the roles name, capacity and ignore.")
    if stated.whose == "women" and roles & {*ORDER_ROLES, "owns"}:
        raise MarketError(
            "merit, turn and owns are roles for --men-column. In the women's own file of one "
            f"order, use {flag} score=COLUMN or rank=COLUMN."
        )
    for group in (("capacity",), ORDER_ROLES, ("owns",)):
        if sum(len(stated.columns.get(role, ())) for role in group) > 1:
            what = joined(group, last="or")
            raise MarketError(f"{flag} names more than one column for {what}. Keep one.")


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
