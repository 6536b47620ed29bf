"""The `ranks` and `scores` layouts: a number for each pair, or one merit order for everybody."""

import re
from collections.abc import Iterable
from dataclasses import replace

from market.errors import joined, quoted, suggest
from market.problem.files.tables import headers
from market.problem.files.tables.cells import (
    decimal_mark,
    display,
    is_blank,
    is_numeric,
    key,
    number,
    place,
)
from market.problem.files.tables.grid import Grid
from market.problem.files.tables.reading import Reading
from market.problem.files.tables.roster import Roster

EVERYBODY = ""  # the one "person" in the reading of a merit order
_TOP_ROWS = 10


def read_table(grid: Grid, id_column: int, others: Roster, side: str) -> Reading | None:
    """Read a table whose header names the `others`. Return None if no row near the top does."""
    grid = _with_corner(grid, others) if id_column == 0 else grid
    index, options = _find_header(grid, id_column, others)
    if not options:
        return None
    row = grid.rows[index]
    reading = Reading(grid, id_column, index + 1)
    if is_numeric(row[id_column]) or any(is_numeric(above[-1]) for above in grid.rows[:index][1:]):
        return None  # a row of data that happens to hold a name
    questions = {headers.grid_parts(row[i])[0] if row[i] not in others else "" for i in options}
    misspelt = _misspelt_columns(reading, options, questions, others, side)
    seen: set[str] = set()
    for i, option in options.items():
        if option in seen:
            reading.fault(
                index, i, f"a second column for {quoted(others.names[option])}. Keep one."
            )
        seen.add(option)
    people = reading.people(options, form=any(questions) or any(map(headers.is_time, row)))
    values = _Values(reading, options, people.values())
    for person, line in people.items():
        pairs = ((option, values.at(line, i)) for i, option in options.items())
        reading.values[person] = {option: value for option, value in pairs if value is not None}
    reading.kind = values.kind(" ".join(questions))
    reading.read_other_columns([*options, *misspelt], people)
    return reading


def _find_header(grid: Grid, id_column: int, others: Roster) -> tuple[int, dict[int, str]]:
    """Return the first row that names any of the others, with whom each column names."""
    for index, row in enumerate(grid.rows[:_TOP_ROWS]):
        named = ((i, _option(cell, others)) for i, cell in enumerate(row) if i != id_column)
        if options := {i: option for i, option in named if option}:
            return index, options
    return 0, {}


def _with_corner(grid: Grid, others: Roster) -> Grid:
    """Restore the blank corner that R, and files split on spaces, leave out of the header."""
    top, *body = grid.rows
    if top[-1] or top[0] not in others or not all(cell in others for cell in top[:-1]):
        return grid
    return replace(grid, rows=[["", *top[:-1]], *body])


def _option(header: str, others: Roster) -> str | None:
    return next(
        (key(text) for text in (header, headers.grid_parts(header)[1]) if text in others), None
    )


def _misspelt_columns(
    reading: Reading, options: dict[int, str], questions: set[str], others: Roster, side: str
) -> list[int]:
    """Record the columns that look like the options' but name nobody."""
    misspelt = []
    absent = [others.names[name] for name in others.names.keys() - options.values()]
    for i, title in enumerate(reading.header):
        if i in options or i == reading.id_column:
            continue
        question, name = headers.grid_parts(title)
        numeric = is_numbers(reading.grid.column(i, reading.start))
        other_job = not question and headers.has_other_job(title) and not suggest(title, absent)
        if question in questions and numeric and not other_job and (title or i > reading.id_column):
            reading.unknown(reading.start - 1, i, display(name), others, side)
            misspelt.append(i)
    return misspelt


class _Values:
    """Reads the numbers of one table, and notices what shows them to be ranks or scores."""

    def __init__(self, reading: Reading, columns: Iterable[int], rows: Iterable[int]) -> None:
        self._reading = reading
        grid, columns = reading.grid, list(columns)
        cells = {grid.rows[row][column] for row in rows for column in columns}
        mark = decimal_mark(cells, grid.semicolons)
        self._numbers = {c: value for c in cells if (value := number(c, mark)) is not None}

    def at(self, row: int, column: int) -> float | None:
        cell = self._reading.grid.rows[row][column]
        if self._numbers.get(cell, 0) < 0 and not self._reading.negative:
            self._reading.negative = self._reading.grid.where(row, column)
        if cell in self._numbers or is_blank(cell):
            return self._numbers.get(cell)
        if is_numeric(cell):
            fix = "Write it without a thousands separator, or with a decimal point."
            self._reading.fault(row, column, f"the value of {quoted(cell)} is unclear. {fix}")
            return None
        parts = [place(part.strip()) for part in re.split("[,;]", cell) if part.strip()]
        places = [part for part in parts if part is not None]
        if not places or len(places) < len(parts):
            self._reading.fault(row, column, f"{quoted(cell)} is not a number, a rank or NA.")
            return None
        if len(places) > 1:
            self._reading.warn(
                row, column, f"picked twice ({quoted(cell)}). The better place counts."
            )
        self._reading.worded = True
        return min(places)

    def kind(self, question: str) -> str | None:
        if self._reading.worded:
            return "ranks"
        # Tied ranks are averaged, so a rank is a whole number or a half, from 1 up.
        if any(value % 0.5 or 0 < value < 1 for value in self._numbers.values()):
            return headers.kind_of(question) or "scores"
        return headers.kind_of(question)


def read_merit(grid: Grid, men: Roster, women: Roster) -> Reading | None:
    """Read one order for all women: men's names, alone or beside one column of numbers."""
    id_column = max(range(grid.width), key=lambda i: sum(cell in men for cell in grid.column(i)))
    ids = grid.column(id_column)
    first = next((row for row, cell in enumerate(ids) if cell in men), None)
    if first is None:
        return None
    if grid.width == 1:
        start = int(first > 0 and not suggest(ids[0], men.names.values()))
        reading = Reading(grid, 0, start, kind="ranks")
        people = reading.people([])
        found: dict[str, float | None] = {man: row + 1 for man, row in people.items()}
    else:
        column = _merit_column(grid, id_column, first)
        others = (
            cell for row in grid.rows for i, cell in enumerate(row) if i not in (id_column, column)
        )
        if column is None or any(cell in men and not is_numeric(cell) for cell in others):
            return None  # men in a second column make it somebody's lists
        start = first
        while start and is_numeric(grid.rows[start - 1][column]):
            start -= 1
        reading = Reading(grid, id_column, start)
        title = reading.header[column]
        if headers.is_capacity(title) or any(title in women for title in reading.header):
            return None  # a table of the women's own numbers
        people = reading.people([column])
        values = _Values(reading, [column], people.values())
        found = {man: values.at(row, column) for man, row in people.items()}
        reading.kind = values.kind(title)
        reading.remarks += [f"by {quoted(title)}"] * bool(title)
        reading.read_other_columns([column], people)
    missing = [name for man, name in men.names.items() if found.get(man) is None]
    for man, row in people.items():
        if man not in men.names and suggest(ids[row], missing):
            reading.unknown(row, id_column, ids[row], Roster(missing), "men")
        elif man not in men.names:
            reading.warn(row, id_column, f"{quoted(ids[row])} gave no preferences, so is left out.")
    if missing:
        reading.warnings.append(f"{grid.source} gives no place to {joined(missing)}.")
    reading.values[EVERYBODY] = {m: v for m, v in found.items() if m in men.names and v is not None}
    return reading


def _merit_column(grid: Grid, id_column: int, first: int) -> int | None:
    """Return the only column of numbers, or the only one headed as ranks or scores."""
    numeric = [i for i in range(grid.width) if i != id_column and is_numbers(grid.column(i, first))]
    titles = {i: " ".join(row[i] for row in grid.rows[:first]) for i in numeric}
    worded = [i for i in numeric if headers.kind_of(titles[i])]
    if len(numeric) > 1 or any(headers.is_numbered_choice(title) for title in titles.values()):
        numeric = worded
    return numeric[0] if len(numeric) == 1 else None


def is_numbers(cells: list[str]) -> bool:
    """Whether most of the filled cells are numbers or places."""
    filled = [cell for cell in cells if not is_blank(cell)]
    return 2 * sum(is_numeric(cell) or place(cell) is not None for cell in filled) > len(filled)
