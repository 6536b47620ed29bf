"""Tables drawn with bars, as in Markdown. `lines.py` gives LaTeX's tables the same form."""

import re
from dataclasses import dataclass, replace

from market.files.grids.cells import clean_row, ends_list
from market.files.grids.grid import Grid, make_grid
from market.files.notation.headings import (
    BY_NAMES_ALONE,
    Heading,
    may_hold_rules,
    second_proposes,
    unused_line_warning,
)
from market.files.notation.lines import Line

_BAR = re.compile(r"(?<!\\)\|")  # a | that is not \|
_LIKE_M1_OR_W1 = re.compile(r"(?P<letter>[mw])_?\d")


@dataclass(frozen=True)
class RuledTable:
    """A table's rows, and the line of text above it."""

    above: str
    rows: list[Line]

    def filled_rows(self) -> list[Line]:
        """Return the rows that have more than bars and spaces."""
        return [row for row in self.rows if any(clean_row(_cells(row)))]


def ruled_tables(lines: list[Line]) -> list[RuledTable]:
    """Return each run of lines that start with a bar."""
    tables: list[RuledTable] = []
    above = ""
    in_table = False
    for line in lines:
        if line.text.lstrip().startswith("|"):
            if not in_table:
                tables.append(RuledTable(above, rows=[]))
                above = ""
            tables[-1].rows.append(line)
            in_table = True
        else:
            if line.text.strip():
                above = line.text.strip("# ")
            in_table = False
    return [table for table in tables if table.filled_rows()]


def ruled_grid(table: RuledTable, source: str, lines: list[Line]) -> Grid:
    """Return a table's cells. Prose among the `lines` that may matter gets a warning."""
    rows = table.filled_rows()
    grid = make_grid(source, map(_cells, rows), separator="|")

    # Several of LaTeX's rows may stand on one line, and each needs a number of its own.
    row_numbers = []
    number = 0
    for row in rows[: len(grid.rows)]:
        number = max(row.number, number + 1)
        row_numbers.append(number)

    names = {row[0] for row in grid.rows[1:]}
    warnings = []
    for line in lines:
        is_prose = not line.text.lstrip().startswith(("|", "#"))
        if is_prose and may_hold_rules(line.text, names):
            warnings.append(f"{source}: {unused_line_warning(line.number, line.text.strip())}")
    return replace(grid, row_numbers=row_numbers, warnings=tuple(warnings))


def _cells(row: Line) -> list[str]:
    after_first_bar = _BAR.split(row.text.strip())[1:]
    return [cell.replace("\\|", "|") for cell in after_first_bar]


def as_sheets(tables: list[RuledTable], source: str, lines: list[Line]) -> dict[str, Grid]:
    """Return the two or more tables of a whole market, titled as a workbook's sheets would be."""
    grids = []
    for number, table in enumerate(tables, start=1):
        grid = ruled_grid(table, source, lines)
        grids.append(replace(grid, source=f"{source} (table {number})"))

    first_heading = _heading(tables[0], grids[0])
    second_heading = _heading(tables[1], grids[1])
    by_names = [_side_by_first_choice(grid) for grid in grids]
    if second_proposes(first_heading, second_heading, by_names):
        titles = ["women", "men"]
        if not second_proposes(first_heading, second_heading):
            warnings = (*grids[1].warnings, f"{source}: {BY_NAMES_ALONE}")
            grids[1] = replace(grids[1], warnings=warnings)
    else:
        titles = ["men", "women"]
    for number, table in enumerate(tables[2:], start=3):
        title = table.above or "table"
        titles.append(f"{title} ({number})")
    return dict(zip(titles, grids, strict=True))


def _heading(table: RuledTable, grid: Grid) -> Heading:
    """Return the line above a table, or its first two cells if they name a side more surely."""
    above = Heading(table.above)
    corner = Heading("\t".join(grid.rows[0][:2]))
    return corner if corner.weight > above.weight else above


def _side_by_first_choice(grid: Grid) -> str | None:
    """Return "women" if the first choice in a table is a man such as m1, and the reverse."""
    # That is the second cell of the second row, if the table is so large.
    row = grid.rows[1] if len(grid.rows) > 1 else grid.rows[0]
    choice = row[1] if len(row) > 1 else row[0]
    name = _LIKE_M1_OR_W1.match(choice.lower())
    if not name:
        return None
    return "women" if name["letter"] == "m" else "men"


def lone_table_as_lists(lines: list[Line]) -> list[Line]:
    """Rewrite a lone table that has a column for each person of both sides, as a line for each."""
    tables = ruled_tables(lines)
    if len(tables) != 1:
        return lines
    table = tables[0]
    grid = ruled_grid(table, source="", lines=[])

    owners = set()
    chosen: set[str] = set()
    lists = []
    for index in range(grid.width):
        owner = grid.rows[0][index]
        if not owner:
            continue
        choices = [cell for cell in grid.column(index, start=1) if cell]
        owners.add(owner)
        chosen.update(choice for choice in choices if not ends_list(choice))
        lists.append(Line(grid.row_numbers[0], f"{owner}: {' > '.join(choices)}"))
    if not chosen or not chosen.issubset(owners):
        return lines

    prose = [line for line in lines if line not in table.rows]
    return sorted(prose + lists, key=lambda line: line.number)
