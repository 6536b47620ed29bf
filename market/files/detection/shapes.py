"""The ways in which each file could be laid out, and which of them are worth trying together.

Everywhere here, `files` has the men's file, then the women's if there is one.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from market.files.detection.lists import propose_lists, propose_positions
from market.files.detection.long import propose_long
from market.files.detection.numbers import propose_merit, propose_table
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_numeric, key
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated, layout_value
from market.files.tables.views import SAMPLE, SideFile, first_column_is_a_header

_WIDEST_MERIT_FILE = 50
_NAME_COLUMNS = 8  # names that no header announces stand near the left
_DISTINCT_NAMES = 3 / 4  # of the rows. A few people may answer a form twice
_LIST_MARK = re.compile(" [>=] ")  # as in "oak > elm"


@dataclass(frozen=True)
class Shape:
    """A guess at one file: which way round it is, its layout, and its column of names.

    The header and the other columns can only be found once the other side's names are known.
    """

    grid: Grid
    layout: str  # "lists", "table", "long" or "merit"; or "positions", for lists such as "ann,2,1"
    stated: Stated
    name: int = 0  # the column of names
    long_table: Description | None = None  # a long table is described in full from the start

    @property
    def bare(self) -> bool:
        """Whether the file has no names, so that we added a column that numbers the people."""
        return self.grid.column_numbers[0] == 0

    @property
    def has_named_lists(self) -> bool:
        """Whether it has lists, each beside its owner's name."""
        return self.layout == "lists" and not self.bare

    @property
    def way(self) -> tuple[str, bool, bool]:
        """What two shapes must share to count as one way of reading: all but the name column."""
        return self.layout, self.grid.turned, self.bare

    @property
    def layout_values(self) -> list[str]:
        """The values of the layout option that ask for this shape."""
        if self.layout == "long":
            return ["long"]
        kinds = ["lists"] if self.layout in ("lists", "positions") else ["ranks", "scores"]
        return [layout_value(kind, turned=self.grid.turned) for kind in kinds]

    @cached_property
    def roster(self) -> Roster:
        """Who the file's people would be. Until the header is found, it may be among them."""
        start = self.long_table.start if self.long_table else self.stated.first_row(self.grid)
        if start is None or self.bare:
            top, *names_below = [row[self.name] for row in self.grid.rows[:SAMPLE]]
            is_header = headers.identifies(top) and not headers.is_one_of(top, names_below)
            start = 1 if is_header else 0
        return Roster(self.grid.column(self.name, start), self.grid.source)

    @cached_property
    def corner(self) -> Grid:
        """The top left of the grid: enough to try the layout on."""
        last_needed_column = max([self.name, *self.stated.taken(self.grid)])
        size = max(SAMPLE, last_needed_column + 1)
        if self.long_table:  # its description may use any column
            return replace(self.grid, rows=self.grid.rows[:size])
        return self.grid.corner(size)

    def describe(
        self, grid: Grid, men: Roster, women: Roster, mentioned: Collection[str]
    ) -> Description | None:
        """Describe the whole grid, or its corner, in this shape; None if it cannot have it."""
        if self.long_table:
            return replace(self.long_table, grid=grid)
        if self.layout == "merit":
            return propose_merit(grid, self.stated, men, women)
        others = women if self.stated.whose == "men" else men
        if self.layout == "lists":
            return propose_lists(grid, self.name, self.stated, others, mentioned)
        if self.layout == "positions":
            return propose_positions(grid, self.name, self.stated, others)
        if self.bare and self.grid.width - 1 != len(others):
            return None  # with no names to go by, each of the others must have a column
        return propose_table(grid, self.name, self.stated, others)


class Candidate(NamedTuple):
    """A shape of the men's file, and the shapes of the women's to try beside it."""

    his_shape: Shape
    her_shapes: Sequence[Shape | None]  # None if the women have no file


def long_candidates(files: list[SideFile], seated: Roster | None) -> Iterator[Candidate]:
    """Yield the candidates in which one file, or both, has a row for each pair of people."""
    his_file = files[0]
    known_women = seated.names if seated else ()
    his_table = propose_long(his_file.views[0], his_file.stated, own=(), others=known_women)
    her_table = _her_long_table(files, his_table, seated)
    if his_table is None and her_table is None:
        return

    his_shapes, her_shapes = _wide_shapes_of_both(files, _first_number(files))
    if his_table:
        his_shapes = [_long_shape(his_table, his_file)]
    if her_table:
        her_shapes = [_long_shape(her_table, files[1])]
    for his_shape in his_shapes:
        yield Candidate(his_shape, her_shapes)


def wide_candidates(files: list[SideFile]) -> Iterator[Candidate]:
    """Yield the usual candidates, in which each person has one row or one column."""
    his_shapes, her_shapes = _wide_shapes_of_both(files, _first_number(files))
    for his_shape in his_shapes:
        yield Candidate(his_shape, her_shapes)


def zero_based_candidates(files: list[SideFile]) -> Iterator[Candidate]:
    """Yield the candidates that number people from 0, because a file seems to be "0,1 / 1,0"."""
    if _first_number(files) == 0:
        return  # the wide candidates count from 0 already
    if not any(_may_count_from_zero(file) for file in files):
        return
    his_shapes, her_shapes = _wide_shapes_of_both(files, first_number=0)
    her_zero_based = [shape for shape in her_shapes if shape and _lists_a_zero(shape, files[1])]
    for his_shape in his_shapes:
        if _lists_a_zero(his_shape, files[0]):
            yield Candidate(his_shape, her_shapes)
        else:
            yield Candidate(his_shape, her_zero_based)


def position_candidates(files: list[SideFile]) -> Iterator[Candidate]:
    """Yield the candidates in which "ann,2,1" lists the other file's second person and first."""
    his_shapes, her_shapes = _wide_shapes_of_both(files, first_number=1)
    # No name can confirm these readings, so only each file's first shape of lists is tried.
    his_lists = next((shape for shape in his_shapes if shape.has_named_lists), None)
    her_lists = next((shape for shape in her_shapes if shape and shape.has_named_lists), None)
    if his_lists is None:
        return
    his_positions = replace(his_lists, layout="positions")
    merit_or_no_file = [shape for shape in her_shapes if shape is None or shape.layout == "merit"]
    if her_lists is None:
        yield Candidate(his_positions, merit_or_no_file)
        return
    her_positions = replace(her_lists, layout="positions")
    yield Candidate(his_positions, [her_lists, her_positions, *merit_or_no_file])
    yield Candidate(his_lists, [her_positions])


def has_only_numbers(grid: Grid) -> bool:
    """Whether a grid starts with nothing but numbers. A blank first cell would mark a header."""
    for row in grid.rows[:SAMPLE]:
        if not all(is_numeric(cell) or is_blank(cell) for cell in row[:SAMPLE]):
            return False
    return grid.rows[0][0] != ""


def _her_long_table(
    files: list[SideFile], his_table: Description | None, seated: Roster | None
) -> Description | None:
    """Describe the women's file as a long table, by the names in the men's if that is long too."""
    if len(files) == 1:
        return None
    his_file, her_file = files
    view = her_file.views[0]
    if his_table is None:
        known_women = seated.names if seated and seated.names else her_file.mentioned
        return propose_long(view, her_file.stated, own=known_women, others=her_file.mentioned)
    option_column = his_table.preferences[0]
    women = set(map(key, his_table.cells(option_column)))
    men = set(map(key, his_table.cells(his_table.name)))
    is_same_table = his_file.grid is her_file.grid
    return propose_long(view, her_file.stated, own=women, others=men, insist=is_same_table)


def _long_shape(table: Description, file: SideFile) -> Shape:
    return Shape(table.grid, "long", file.stated, name=table.name, long_table=table)


def _first_number(files: list[SideFile]) -> int:
    """Return the number of the first nameless person: 0 if stated lists have a 0, or else 1."""
    if any(file.stated.says_lists and _may_count_from_zero(file) for file in files):
        return 0
    return 1


def _may_count_from_zero(file: SideFile) -> bool:
    """Whether a file could be lists such as "0,1 / 1,0", as programs write them."""
    could_be_lists = file.stated.says_lists or not file.stated.layout
    return could_be_lists and has_only_numbers(file.views[0]) and "0" in file.grid.keys


def _lists_a_zero(shape: Shape, file: SideFile) -> bool:
    """Whether a shape reads a file as nameless people's lists, with a person 0 on them."""
    view = file.views[0]
    if min(view.width, len(view.rows)) == 1:
        return False  # a single line is a merit order
    return shape.bare and shape.layout == "lists" and _may_count_from_zero(file)


def _wide_shapes_of_both(
    files: list[SideFile], first_number: int
) -> tuple[list[Shape], list[Shape | None]]:
    his_file = files[0]
    his_shapes = _wide_shapes(his_file, first_number)
    if len(files) == 1:
        return his_shapes, [None]

    her_file = files[1]
    a_layout_is_stated = his_file.stated.layout or her_file.stated.layout
    if his_file.grid is her_file.grid and not a_layout_is_stated:
        # One table for both sides has the men in its rows.
        his_shapes = [shape for shape in his_shapes if not shape.grid.turned]
    her_wide = _wide_shapes(her_file, first_number)
    her_merit = _merit_shapes(her_file.views, her_file.stated)
    return his_shapes, [*her_wide, *her_merit]


def _wide_shapes(file: SideFile, first_number: int) -> list[Shape]:
    """Return the shapes with a row or a column to a person that agree with what was stated.

    People who have no names are numbered from `first_number`.
    """
    stated = file.stated
    if "option" in stated.columns:
        return []  # only a long table has such a column
    shapes = []
    for view in file.views:
        if stated.layout or "name" in stated.columns or not first_column_is_a_header(view):
            shapes += _shapes_of_view(view, stated, first_number)
    if stated.layout:
        return [shape for shape in shapes if stated.layout in shape.layout_values]
    return shapes


def _merit_shapes(views: list[Grid], stated: Stated) -> list[Shape]:
    if stated.layout == "long" or "choice" in stated.columns or "option" in stated.columns:
        return []
    if len(stated.find(views[0], "rank", "score")) > 1:
        return []
    return [Shape(view, "merit", stated) for view in views if view.width <= _WIDEST_MERIT_FILE]


def _shapes_of_view(view: Grid, stated: Stated, first_number: int) -> list[Shape]:
    if stated.kind:
        layouts = ["table"]
    elif "choice" in stated.columns:
        layouts = ["lists"]
    else:
        layouts = ["lists", "table"]

    bare = [shape for shape in _bare_shapes(view, stated, first_number) if shape.layout in layouts]
    if bare and _rows_are_whole_orders(view, first_number):
        return bare
    named = []
    for name in _name_columns(view, stated):
        named += [Shape(view, layout, stated, name) for layout in layouts]
    return named + bare


def _bare_shapes(view: Grid, stated: Stated, first_number: int) -> list[Shape]:
    """Return "2,1 / 1,2" as lists and as a table, each with a header and numbers for names."""
    start = stated.first_row(view) or 0
    if "name" in stated.columns or start == len(view.rows):
        return []
    body = view.without_rows(range(start))
    no_column_is_left_for_names = not _name_columns(view, stated)
    could_be_bare = no_column_is_left_for_names or (
        has_only_numbers(body) and has_only_numbers(view)
    )
    if not could_be_bare:
        return []

    names = _numbering(len(body.rows), first_number)
    lists_header = [f"choice {number}" for number in range(1, view.width + 1)]
    if start and no_column_is_left_for_names:
        table_header = list(view.rows[0])  # the file's own, which names the others
    else:
        table_header = _numbering(view.width, first_number)
    return [
        Shape(body.labelled(lists_header, names), "lists", stated),
        Shape(body.labelled(table_header, names), "table", stated),
    ]


def _numbering(count: int, first_number: int) -> list[str]:
    return [str(first_number + i) for i in range(count)]


def _rows_are_whole_orders(view: Grid, first_number: int) -> bool:
    """Whether each row has every number once, as in "2,1,3 / 3,1,2", leaving none for a name."""
    everybody = sorted(_numbering(view.width, first_number))
    return all(sorted(map(key, row)) == everybody for row in view.rows)


def _name_columns(view: Grid, stated: Stated) -> list[int]:
    if "name" in stated.columns:
        return stated.find(view, "name")
    taken = stated.taken(view)
    free = [column for column in range(view.width) if column not in taken]
    likely = [column for column in _likely_name_columns(view) if column in free]
    return likely or free[:1]


def _likely_name_columns(view: Grid) -> list[int]:
    """Return the first column and any other that could hold names, but timestamps only if alone."""
    corner = view.corner(SAMPLE)
    # In ",oak,elm / ann,1,2" the blank marks the names, unless R put row numbers under it.
    is_marked_by_blank = not corner.rows[0][0] and not all(map(is_numeric, corner.column(0, 1)))
    if view.turned or is_marked_by_blank or view.separator == ":":
        return [0]
    columns = [0]
    columns += [i for i in range(1, corner.width) if _could_be_names(corner, i)]
    if any(headers.is_id(title) and headers.heads_one_person(title) for title in corner.rows[0]):
        columns = [i for i in columns if not _holds_groups(corner, i)]
    without_times = [i for i in columns if not _holds_times(corner, i)]
    return without_times or columns


def _holds_groups(corner: Grid, column: int) -> bool:
    """Whether it has cells that often repeat, as courses do, and no header for people."""
    title, *cells = corner.column(column)
    return not headers.identifies(title) and len(set(cells)) <= _DISTINCT_NAMES * len(cells)


def _holds_times(corner: Grid, column: int) -> bool:
    title = corner.rows[0][column]
    last_cell = corner.rows[-1][column]
    return headers.is_time(title) and last_cell[:1].isdigit()


def _could_be_names(corner: Grid, column: int) -> bool:
    cells = corner.column(column)
    title = cells[0]
    if headers.is_choice(title) or headers.is_capacity(title):
        return False
    if headers.identifies(title):
        return True
    if any(_LIST_MARK.search(cell) for cell in cells):
        return False
    distinct = {key(cell) for cell in cells if cell}
    mostly_distinct = 2 * len(distinct) > len(cells)
    has_fractions = any(is_numeric(cell) and not key(cell).isdigit() for cell in cells)
    return column < _NAME_COLUMNS and mostly_distinct and not has_fractions
