"""The parts of a description that the user has stated, and the options that state them."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from market.errors import MarketError, check_choice, check_whole, joined, plain, quoted, suggest
from market.files.grids.cells import clean, key
from market.files.grids.grid import Grid

LAYOUTS = (
    *(kind + way for way in ("", "-by-column") for kind in ("lists", "ranks", "scores")),
    "long",
)
ROLES = ("name", "choice", "capacity", "ignore", "option", "rank", "score")
Columns = Mapping[str, Any] | Iterable[str] | None
_TOP_ROWS = 10
_RANGE = re.compile(r"([A-Z]{1,3}|\d{1,7})(?: ?(?:[-:]|\.\.) ?([A-Z]{1,3}|\d{1,7}))?")


@dataclass(frozen=True)
class Stated:
    """What the user said of one file. `role` is "men", "women" or "capacities"."""

    role: str
    layout: str | None = None
    header_rows: int | None = None
    columns: Mapping[str, Sequence[int]] = field(default_factory=dict)  # by the file's numbers
    only: tuple[int, str] | None = None  # keep the rows with this value in this column

    @property
    def turned(self) -> bool:
        """Whether each person was said to have a column."""
        return (self.layout or "").endswith("-by-column")

    @property
    def kind(self) -> str | None:
        """Whether the numbers were said to be "ranks" or "scores"."""
        layout = (self.layout or "").removesuffix("-by-column")
        return next((k for k in ("ranks", "scores") if k == layout or k[:-1] in self.columns), None)

    def find(self, grid: Grid, *roles: str) -> list[int]:
        """Return where the columns with these roles are in a grid, in the order given."""
        places = {number: i for i, number in enumerate(grid.column_numbers)}
        numbers = (number for role in roles for number in self.columns.get(role, ()))
        return [places[number] for number in numbers if number in places]

    def find_one(self, grid: Grid, *roles: str) -> int | None:
        """Return the first such column, if there is one."""
        return next(iter(self.find(grid, *roles)), None)

    def flag(self, role: str, grid: Grid, *columns: int) -> str:
        """Return the options, ready to paste, that give columns this role."""
        numbers = [grid.column_numbers[column] for column in columns]
        if len(numbers) > 2 and numbers == list(range(numbers[0], numbers[-1] + 1)):
            texts = [f"{grid.mark(columns[0])}:{grid.mark(columns[-1])}"]
        else:
            texts = [_reference(grid, column) for column in columns]
        turn = [f"--{self.role}-layout LAYOUT-by-column"] * (grid.turned and not self.turned)
        flags = (f"--{self.role}-column {shlex.quote(f'{role}={text}')}" for text in texts)
        return " ".join([*turn, *flags])


def _reference(grid: Grid, column: int) -> str:
    """Return the shortest thing to type that means this column and no other."""
    mark, title = grid.mark(column), grid.rows[0][column]
    if re.fullmatch(r"[^\W\d]\w{3,19}", title) and len(_headed(grid, title)) == 1:
        return title
    return f"{mark}:{mark}" if _headed(grid, mark) else mark


def read_stated(
    grid: Grid, role: str, layout: str | None, header_rows: Any, columns: Columns, rows: Any
) -> Stated:
    """Check what the user said of a file, and find the columns that they named."""
    if layout is not None:
        check_choice(layout, LAYOUTS, f"--{role}-layout")
    if header_rows is not None:
        header_rows = check_whole(header_rows, f"--{role}-header-rows")
    view = (
        grid.transposed() if (layout or "").endswith("-by-column") and (columns or rows) else grid
    )
    found: dict[str, list[int]] = {}
    header = 0
    for name, text in _pairs(columns, f"--{role}-column", "ROLE=COLUMN"):
        check_choice(name := name.lower(), ROLES, f"The role in --{role}-column")
        numbers, line = _find(view, text, f"--{role}-column {name}={plain(text)}")
        for other in (other for other in found if set(found[other]) & set(numbers)):
            raise MarketError(
                f"--{role}-column gives {quoted(text)} two roles: {other} and {name}."
            )
        found.setdefault(name, []).extend(numbers)
        header = max(header, line)
    only = None
    for text, value in _pairs(rows, f"--{role}-rows", "COLUMN=VALUE"):
        numbers, line = _find(view, text, f"--{role}-rows")
        if only or len(numbers) > 1:
            raise MarketError(f"--{role}-rows takes one column and one value.")
        only, header = (numbers[0], value), max(header, line)
    stated = Stated(
        role, layout, header or None if header_rows is None else header_rows, found, only
    )
    _check_together(stated)
    return stated


def _pairs(given: Any, flag: str, form: str) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        return [
            (str(left), str(right))
            for left, rights in given.items()
            for right in (rights if isinstance(rights, list | tuple) else [rights])
        ]
    texts = given if isinstance(given, list | tuple) else [] if given is None else [given]
    for text in texts:
        if not isinstance(text, str) or not all(text.partition("=")):
            raise MarketError(f"{flag} takes {form}, not {quoted(text)}.")
    return [(left.strip(), right.strip()) for left, _, right in (t.partition("=") for t in texts)]


def _headed(grid: Grid, text: str) -> dict[int, int]:
    """Return the columns with this text in the first row that has it, each with that row."""
    wanted = key(clean(text))
    for line, row in zip(grid.row_numbers, grid.rows[:_TOP_ROWS], strict=False):
        cells = zip(grid.column_numbers, row, strict=True)
        if found := {number: line for number, cell in cells if key(cell) == wanted}:
            return found
    return {}


def _find(grid: Grid, text: str, flag: str) -> tuple[list[int], int]:
    """Return the columns that a header, a letter or a range means, and the header's row."""
    headed, spanned = _headed(grid, text), _spanned(grid, text)
    lower_down = min(headed.values(), default=0) != grid.row_numbers[0]  # so "B" is a name
    if spanned and (lower_down or spanned == [*headed]):
        return spanned, 0
    if len(headed) == 1 and not (spanned and text.isupper()):
        return [*headed], max(headed.values())
    if not headed:
        top = [cell for row in grid.rows[:3] for cell in row if cell]
        raise MarketError(
            f"{flag}: {grid.source} has no such column.{suggest(text, top)} Its first row has "
            f"{joined(map(quoted, grid.rows[0]), most=15)}, in {grid.mark(0)} to {grid.mark(-1)}."
        )
    marks = (grid.mark(list(grid.column_numbers).index(n)) for n in [*headed, *spanned])
    choices = joined((f"{mark}:{mark}" for mark in marks), last="or")
    raise MarketError(f"{flag} could mean more than one column of {grid.source}. Write {choices}.")


def _spanned(grid: Grid, text: str) -> list[int]:
    span = _RANGE.fullmatch(text.upper())
    marks = (span[1], span[2] or span[1]) if span else ()
    if not marks or any(mark.isdigit() != grid.turned for mark in marks):
        return []
    first, last = (
        int(mark) if grid.turned else sum((ord(c) - 64) * 26**i for i, c in enumerate(mark[::-1]))
        for mark in marks
    )
    numbers = [n for n in grid.column_numbers if min(first, last) <= n <= max(first, last)]
    return numbers if first <= last else numbers[::-1]


def _check_together(stated: Stated) -> None:
    roles, flag = set(stated.columns), f"--{stated.role}-column"
    if stated.role == "capacities" and roles - {"name", "capacity", "ignore"}:
        raise MarketError(f"{flag} takes only the roles name, capacity and ignore.")
    if len(stated.columns.get("capacity", ())) > 1:
        raise MarketError(f"{flag} names more than one column of capacities. Keep one.")
    layout = (stated.layout or "").removesuffix("-by-column")
    allowed = {"lists": {"choice"}, "ranks": {"rank", "option"}, "scores": {"score", "option"}}
    given = roles & {"choice", "option", "rank", "score"}
    fitting = [name for name, own in allowed.items() if given <= own]
    if not fitting:
        raise MarketError(f"{flag} cannot have {joined(sorted(given))} together.")
    if (layout in allowed and layout not in fitting) or (layout == "long" and "choice" in given):
        raise MarketError(f"--{stated.role}-layout {layout} has no {joined(sorted(given))} column.")
