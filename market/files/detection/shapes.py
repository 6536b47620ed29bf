"""The ways in which one file could be laid out."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from market.files.detection.lists import propose_lists
from market.files.detection.numbers import propose_merit, propose_table
from market.files.detection.trim import first_row
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_date, is_numeric, key
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated

SAMPLE = 60  # rows and columns on which a layout is tried
_WIDEST_MERIT_FILE = 50


@dataclass(frozen=True)
class Shape:
    """The start of a description. The rest follows once the other side's names are known."""

    grid: Grid
    layout: str
    stated: Stated
    name: int = 0
    long: Description | None = None  # a long table is described without those names

    @property
    def bare(self) -> bool:
        """Whether the file has no names, so that people were numbered."""
        return self.grid.column_numbers[0] == 0

    @cached_property
    def roster(self) -> Roster:
        """Who the file's people would be. Until the header is found, it may be among them."""
        start = self.long.start if self.long else first_row(self.grid, self.stated)
        if start is None or self.bare:
            top, *rest = (row[self.name] for row in self.grid.rows[:SAMPLE])
            start = int(bool(headers.identifies(top)) and not headers.is_one_of(top, rest))
        return Roster(self.grid.column(self.name, start), self.grid.source)

    def describe(
        self, own: Roster, others: Roster, mentioned: Collection[str], sample: bool
    ) -> Description | None:
        """Describe the file this way, if it can be; or only its corner, as a sample."""
        named = max(self.stated.find(self.grid, *self.stated.columns), default=0)
        grid = self.grid.corner(max(SAMPLE, self.name + 1, named + 1)) if sample else self.grid
        if self.long:
            return replace(
                self.long, grid=replace(self.grid, rows=self.grid.rows[: len(grid.rows)])
            )
        if self.layout == "merit":
            return propose_merit(grid, self.stated, others, own)
        if self.layout == "lists":
            return propose_lists(grid, self.name, self.stated, others, mentioned)
        if self.bare and self.grid.width - 1 != len(others):
            return None
        return propose_table(grid, self.name, self.stated, others)

    @property
    def flags(self) -> list[str]:
        """The values of the layout option that ask for this shape."""
        kinds = ["lists"] if self.layout == "lists" else ["ranks", "scores"]
        return [kind + "-by-column" * self.grid.turned for kind in kinds]


def shapes(views: list[Grid], stated: Stated, first_number: int) -> Iterator[Shape]:
    """Yield the ways to read a file that agree with what was stated."""
    if "option" in stated.columns:
        return
    for view in views:
        layouts = ["lists", "table"]
        if "choice" in stated.columns or stated.kind:
            layouts = ["table" if stated.kind else "lists"]
        named = [Shape(view, x, stated, i) for i in _name_columns(view, stated) for x in layouts]
        numbered = [
            shape for shape in _numbered(view, stated, first_number) if shape.layout in layouts
        ]
        if numbered and _whole_orders(view, first_number):
            named = []  # every row is a whole order, so its first cell is no name
        if stated.layout:
            yield from (shape for shape in named + numbered if stated.layout in shape.flags)
        elif not _has_header_for_names(view):
            yield from named + numbered


def merit_shapes(views: list[Grid], stated: Stated) -> list[Shape]:
    """Return the ways to read a file as one order for all women."""
    if stated.layout == "long" or stated.columns.keys() & {"choice", "option"}:
        return []
    if len(stated.find(views[0], "rank", "score")) > 1:
        return []
    return [Shape(view, "merit", stated) for view in views if view.width <= _WIDEST_MERIT_FILE]


def is_bare(grid: Grid) -> bool:
    """Whether a grid has nothing but numbers."""
    cells = (cell for row in grid.rows[:SAMPLE] for cell in row[:SAMPLE])
    return all(is_numeric(cell) or is_blank(cell) for cell in cells) and bool(grid.rows[0][0])


def _numbered(view: Grid, stated: Stated, first_number: int) -> list[Shape]:
    """Return the ways to read a file that has no names for its own people."""
    start, nameless = first_row(view, stated) or 0, not _name_columns(view, stated)
    if "name" in stated.columns or start == len(view.rows):
        return []
    body = view.without_rows(range(start))
    if not nameless and not (is_bare(body) and (not start or is_bare(view))):
        return []
    names = [str(i + first_number) for i in range(len(body.rows))]
    positions = [str(i + first_number) for i in range(view.width)]
    choices = [f"choice {i + 1}" for i in range(view.width)]
    options = view.rows[0] if start and nameless else positions
    return [
        Shape(body.labelled(choices, names), "lists", stated),
        Shape(body.labelled(options, names), "table", stated),
    ]


def _whole_orders(view: Grid, first_number: int) -> bool:
    positions = sorted(str(i + first_number) for i in range(view.width))
    return all(sorted(map(key, row)) == positions for row in view.rows)


def _has_header_for_names(view: Grid) -> bool:
    """Whether the first column is really a header on its side: "Preference 1", or "Rank [Oak]"."""
    cells = [row[0] for row in view.rows[1:SAMPLE]]
    if any(headers.is_time(row[0]) and is_date(row[-1]) for row in view.rows[:SAMPLE]):
        return True
    return any(headers.is_worded_choice(c) or re.fullmatch(r".*\S \[.+\]", c) for c in cells)


def _name_columns(view: Grid, stated: Stated) -> list[int]:
    """Return the columns that could hold the names."""
    if named := stated.find(view, "name"):
        return named
    taken = stated.find(view, *stated.columns)
    free = [i for i in range(view.width) if i not in taken]
    return [i for i in _id_columns(view) if i in free] or free[:1]


def _id_columns(view: Grid) -> list[int]:
    """Return the first column, and any other that could hold the names."""
    top, found = view.corner(SAMPLE), [0]
    if view.turned or not (top.rows[0][0] or all(map(is_numeric, top.column(0, 1)))):
        return found  # a blank corner marks the names, unless R put row numbers under it
    for i, title in list(enumerate(top.rows[0]))[1:]:
        cells = top.column(i)
        distinct = 2 * len({key(cell) for cell in cells if cell}) > len(cells)
        fractions = any(is_numeric(cell) and not key(cell).isdigit() for cell in cells)
        named = headers.identifies(title) or (i < 8 and distinct and not fractions)
        if named and not headers.is_choice(title) and not headers.is_capacity(title):
            found.append(i)
    times = [i for i in found if headers.is_time(top.rows[0][i]) and top.rows[-1][i][:1].isdigit()]
    return [i for i in found if i not in times] or found
