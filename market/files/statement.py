"""A reading in a form that can be edited: each column's role, and the options that say so.

It follows every warning and refusal, so that a wrong guess can be put right though no check
foresaw it.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from market.display import align
from market.errors import joined
from market.files.detection.columns import holds_numbers
from market.files.doubts import Option, as_typed
from market.files.grids.cells import is_blank
from market.files.tables.description import Description
from market.files.tables.stated import Stated

_CELLS_SHOWN = 3
_LETTERS_SHOWN = 40
_MOST_IN_ONE_ROLE = 12  # neighbouring columns that each get a line
_CLOSING = (
    "The roles are name, choice, rank (1 is best), score (higher is better), option, capacity,",
    "ignore, merit (highest first), turn (lowest first) and owns. For a column to a person, add",
    "--men-layout lists-by-column or the like. For part of a sheet, add --men-range A1:D40.",
)

StatedTable = tuple[Description, Stated | None]  # None if no option can describe the file


def statement(tables: Sequence[StatedTable], verb: str = "was understood so") -> list[str]:
    """Return the lines that show how the tables were read, and how to say otherwise."""
    lines = []
    options = []
    for table, stated in tables:
        lines.append(f"{table.grid.source} {verb}:")
        noun = "row" if table.grid.turned else "column"
        rows = [[noun, "header", "role", "first cells"], *_rows(table, stated)]
        lines += [f"  {line}" for line in align(rows, left=len(rows[0]))]
        if stated is not None:
            options.append(f"  {as_typed(_options(table, stated))}")
    lines.append("These options say the same. Change what is wrong, and add them to the command:")
    return [*lines, *options, " ".join(_CLOSING)]


def _rows(table: Description, stated: Stated | None) -> Iterator[list[str]]:
    grid = table.grid
    in_the_file = [column for column in range(grid.width) if grid.column_numbers[column] != 0]
    roles = table.roles()
    for role, neighbours in groupby(in_the_file, key=roles.__getitem__):
        columns = list(neighbours)
        for column in columns[:_MOST_IN_ONE_ROLE]:
            cells = [row[column] for row in grid.rows[table.start : table.start + _CELLS_SHOWN]]
            examples = ", ".join(cell for cell in cells if not is_blank(cell))
            marks = "+".join(map(grid.mark_of, grid.parts(column)))
            yield [marks, _shortened(table.written_header[column]), role, _shortened(examples)]
        rest = columns[_MOST_IN_ONE_ROLE:]
        if rest:
            yield [f"{grid.mark(rest[0])}:{grid.mark(rest[-1])}", f"{len(rest):,} more", role, ""]

    for role in ("ignore", "owns", "merit", "turn"):  # the table no longer has these columns
        if stated is not None and role in stated.columns:
            yield [joined(map(grid.mark_of, stated.columns[role])), "", role, ""]


def _options(table: Description, stated: Stated) -> list[Option]:
    options = []
    # The roles imply any other layout.
    if not stated.layout and (table.grid.turned or table.counted_from is not None):
        options.append(stated.option("layout", table.layout_value))
    if stated.header_rows is None:
        options.append(stated.option("header-rows", table.header_rows))

    roles = table.roles()
    columns_by_role = {"name": [table.name]}
    is_in_parts = len(table.grid.parts(table.name)) > 1
    if table.bare or (is_in_parts and ", " in table.grid.rows[-1][table.name]):
        del columns_by_role["name"]  # stated parts would be joined by a space alone
    # Unused words need no role, so that one of them can be made the name by changing one word.
    unused_numbers = [column for column in table.unused if holds_numbers(table, column)]
    places = [] if table.capacity is None else [table.capacity]
    for column in [*table.preferences, *places, *unused_numbers]:
        columns_by_role.setdefault(roles[column], []).append(column)
    for role, columns in columns_by_role.items():
        options += stated.column_options(role, table, *columns)
    return options


def _shortened(text: str) -> str:
    if len(text) <= _LETTERS_SHOWN:
        return text
    return text[: _LETTERS_SHOWN - len("...")] + "..."
