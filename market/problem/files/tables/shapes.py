"""The ways in which one file could be laid out."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from market.problem.files.tables import headers
from market.problem.files.tables.cells import is_blank, is_numeric, key, place
from market.problem.files.tables.grid import Grid
from market.problem.files.tables.lists import read_lists
from market.problem.files.tables.numbers import is_numbers, read_merit, read_table
from market.problem.files.tables.reading import Reading
from market.problem.files.tables.roster import Roster

LAYOUTS = tuple(kind + way for way in ("", "-by-column") for kind in ("lists", "ranks", "scores"))
SAMPLE = 60  # rows and columns on which a layout is tried


@dataclass(frozen=True)
class Shape:
    """One way to read a file: "lists", a "table" of numbers, or one "merit" order."""

    grid: Grid
    kind: str
    id_column: int = 0
    bare: bool = False  # the file has no names, so people are numbered

    @cached_property
    def roster(self) -> Roster:
        """Who the file's people would be. Until the header is found, it may be among them."""
        top, *rest = self.grid.column(self.id_column)
        is_header = headers.identifies(top) and not headers.is_one_of(top, rest[:SAMPLE])
        return Roster(rest if is_header else [top, *rest])

    def people(self, start: int) -> Roster:
        """Return the file's people, once the row at which they start is known."""
        return Roster(self.grid.column(self.id_column, start))

    def read(
        self,
        own: Roster,
        others: Roster,
        side: str,
        mentioned: Collection[str],
        sample: bool = False,
    ) -> Reading | None:
        """Read the file this way. `side` is what the others are called."""
        if self.kind == "merit":
            return read_merit(self.grid, others, own)
        grid = self.grid.corner(SAMPLE) if sample else self.grid
        if self.kind == "lists":
            return read_lists(grid, self.id_column, others, side, mentioned)
        if self.bare and self.grid.width - 1 != len(others.names):
            return None
        return read_table(grid, self.id_column, others, side)

    @property
    def flags(self) -> list[str]:
        """The values of the layout option that ask for this shape."""
        kinds = ["lists"] if self.kind == "lists" else ["ranks", "scores"]
        return [kind + "-by-column" * self.grid.turned for kind in kinds]


def shapes(grid: Grid, layout: str | None, first_number: int) -> Iterator[Shape]:
    """Yield the ways to read a file that the layout option allows."""
    numeric = all(is_numeric(cell) or is_blank(cell) for cell in grid.keys)
    for view in (grid.without_margins(), grid.transposed().without_margins()):
        found = [Shape(view, kind, i) for i in _id_columns(view) for kind in ("lists", "table")]
        if numeric and view.rows[0][0]:
            positions = [str(i + first_number) for i in range(view.width)]
            if all(sorted(map(key, row)) == sorted(positions) for row in view.rows):
                found = []  # every row is a whole order, so its first cell is no name
            names = [str(i + first_number) for i in range(len(view.rows))]
            choices = [f"choice {i + 1}" for i in range(view.width)]
            found.append(Shape(view.labelled(choices, names), "lists", bare=True))
            found.append(Shape(view.labelled(positions, names), "table", bare=True))
        if layout is not None:
            yield from (shape for shape in found if layout in shape.flags)
        elif not _has_header_for_names(view):
            yield from found


def _has_header_for_names(view: Grid) -> bool:
    """Whether the first column is really a header on its side: "choice 1", or "Rank [Oak]"."""
    cells = [key(cell) for cell in view.column(0)[1:SAMPLE]]
    return any(
        re.fullmatch(r"choice 1|1st choice|first choice|.*\S \[.+\]", cell) for cell in cells
    )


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


def guess_women(shape: Shape) -> Roster | None:
    """Return the women whom the men's file names, for when no other file lists them."""
    grid = shape.grid
    top = [(i, cell) for i, cell in enumerate(grid.rows[0]) if i != shape.id_column]
    if shape.kind == "table":
        asked = [headers.grid_parts(title)[1] for _, title in top if headers.grid_parts(title)[0]]
        numeric = (title for i, title in top if is_numbers(grid.column(i, 1)))
        return Roster(asked or (title for title in numeric if not _is_surely_no_name(title)))
    corner, *ids = grid.column(shape.id_column)
    choices = [i for i, title in top if headers.is_choice(title) and "[" not in title]
    choices = [i for i, title in top if headers.is_numbered_choice(title)] or choices
    # "Option B" is a choice, not a header, in a row that starts like the rows below it.
    person = headers.is_one_of(corner, ids[:SAMPLE])
    headed = (
        bool(choices) and not person and (not corner or any(map(headers.is_header, grid.rows[0])))
    )
    turned_header = any(headers.is_choice(cell) and not is_numeric(cell) for cell in ids)
    if not headed and (shape.id_column or corner not in shape.roster or turned_header):
        return None
    columns = choices if headed else range(1, grid.width)
    cells = [row[i] for row in grid.rows[headed:] for i in columns if not is_blank(row[i])]
    if any(place(cell) and not is_numeric(cell) for cell in cells[:SAMPLE]):
        return None  # "1st choice" is a rank, not a name
    if len(columns) == 1:
        if any(re.search(r"[,(\[]", cell) for cell in cells):
            return None  # only a list of the names can tell a separator from part of a name
        cells = [part.strip() for cell in cells for part in re.split(r"[;|>=\n]", cell)]
    names = Roster(_without_slips(cells))
    # With nothing to check against, a reading that has men list men is the wrong way round.
    return None if any(not is_numeric(n) and n in shape.roster for n in names.names) else names


def _is_surely_no_name(title: str) -> bool:
    """A column "Year" is about the person, but "Year abroad" may be an option."""
    return headers.has_other_job(title) and not (headers.is_aside(title) and " " in title)


def _without_slips(cells: list[str]) -> list[str]:
    """Leave out a word used once that is nearly a commoner one, so it is reported as misspelt."""
    uses = Counter(map(key, cells))
    common = [name for name, count in uses.most_common(200) if count > 1]

    def is_slip(name: str) -> bool:
        if uses[name] > 1 or not re.search(r"(?<!\S)[^\W\d]{4,}$", name):  # "lab 2" is no "lab 1"
            return False
        return bool(get_close_matches(name, common, 1, cutoff=0.8))

    return [cell for cell in cells if not is_slip(key(cell))]
