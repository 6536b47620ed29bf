"""The `lists` layout: a person to a row, and cells that name people, best first."""

import re
from collections.abc import Collection, Sequence

from market.errors import MarketError, joined, quoted, suggest
from market.problem.files.tables import headers
from market.problem.files.tables.cells import is_blank, is_numeric, key, number_in
from market.problem.files.tables.grid import Grid
from market.problem.files.tables.reading import Reading
from market.problem.files.tables.roster import Roster

_TOP_ROWS = 10
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b")


def read_lists(
    grid: Grid, id_column: int, others: Roster, side: str, mentioned: Collection[str]
) -> Reading:
    """Read lists of the `others`, who are called `side`. `mentioned` is in other files."""
    reading = Reading(
        grid, id_column, _first_person(grid, id_column, others, mentioned), kind="ranks"
    )
    header = reading.header
    columns = _choice_columns(reading, others, side)
    worded = sum(headers.is_choice(header[i]) and not key(header[i]).isdigit() for i in columns)
    form = worded > 1 or any(map(headers.is_time, header)) or bool(_DATE.match(grid.rows[-1][0]))
    people = reading.people(columns, form)
    for person, row in people.items():
        reading.values[person] = _read_row(reading, row, columns, others, side)
    if named := [quoted(header[i]) for i in columns if header[i] and grid.row_numbers[0]]:
        reading.remarks.append(f"choices from {joined(named, most=4)}")
    reading.read_other_columns(columns, people)
    return reading


def _read_row(
    reading: Reading, row: int, columns: list[int], others: Roster, side: str
) -> dict[str, float]:
    places: dict[str, float] = {}
    for column in columns:
        try:
            groups = others.split(reading.grid.rows[row][column])
        except MarketError as error:
            reading.fault(row, column, str(error))
            continue
        if len(columns) > 1 and len(groups) > 1:  # several names under one choice are tied
            groups = [[name for group in groups for name in group]]
        for group in groups:
            place = len(places) + 1
            for name in group:
                if name not in others:
                    reading.unknown(row, column, name, others, side)
                elif key(name) in places:
                    reading.warn(row, column, f"{quoted(name)} again. The better place counts.")
                    reading.doubts += 1
                else:
                    places[key(name)] = place
    return places


def _first_person(grid: Grid, id_column: int, others: Roster, mentioned: Collection[str]) -> int:
    """Return the row after the header, or 0 if there is none."""
    start, widest = 0, 0
    ids = grid.column(id_column)[: 2 * _TOP_ROWS]
    for index, row in enumerate(grid.rows[:_TOP_ROWS]):
        name, cells = row[id_column], [c for i, c in enumerate(row) if c and i != id_column]
        if not _is_heading(name, cells, ids[index + 1 :], others, mentioned):
            break
        if len(cells) > widest or not start:
            start, widest = index + 1, len(cells)
            if any(map(headers.is_choice, cells)):
                break
    return start


def _is_heading(
    name: str, cells: Sequence[str], ids: list[str], others: Roster, mentioned: Collection[str]
) -> bool:
    positions = [key(cell) for cell in cells if not headers.is_header(cell)]
    counting = bool(positions) and positions == [str(i + 1) for i in range(len(positions))]
    alike = headers.is_one_of(name, ids)
    if counting:  # 1, 2, 3 may be positions, or people
        known = alike or (key(name) in mentioned and not headers.identifies(name))
        return not (known and "1" in others)
    if alike and not any(map(headers.is_numbered_choice, cells)):
        return False
    if any(others.names_in(cell) and not headers.is_numbered_choice(cell) for cell in cells):
        return False
    if any(cell in others for cell in cells):
        return False
    if all(map(is_blank, cells)):
        return bool(headers.identifies(name)) and key(name) not in mentioned
    return key(name) not in mentioned or not name or any(map(headers.is_header, [name, *cells]))


def _choice_columns(reading: Reading, others: Roster, side: str) -> list[int]:
    grid, header = reading.grid, reading.header
    if not reading.start:
        return list(range(reading.id_column + 1, grid.width))
    sure, likely, unheaded, nameless = [], [], [], []
    for i, title in enumerate(header):
        if i == reading.id_column or headers.is_capacity(title) or headers.is_size(title):
            continue
        cells = [c for c in grid.column(i, reading.start) if not is_blank(c) or c in others]
        named = sum(map(others.names_in, cells))
        if headers.is_numbered_choice(title) or (headers.is_choice(title) and named):
            sure.append(i)
        elif headers.is_aside(title):
            continue
        elif not title and i > reading.id_column:
            unheaded.append(i)
        elif 2 * named >= len(cells) > 0:
            likely.append(i)
        elif cells:
            nameless.append((i, cells))
    if sure:
        for i in likely:
            if not all(
                is_numeric(cell) or is_blank(cell) for cell in grid.column(i, reading.start)
            ):
                reading.fault(
                    reading.start - 1,
                    i,
                    f"the column {quoted(header[i])} names {side}, but is it a choice? Head it "
                    "like 'choice 2' if so, or put 'note' in its header if not.",
                )
    columns = sure or likely
    # A column whose few entries are all misspelt is still a column of choices.
    stems = {headers.stem(header[i]) for i in columns}
    for i, cells in nameless:
        near = not sure and len(cells) < 4 and suggest(cells[0], others.names.values())
        if headers.stem(header[i]) in stems or (near and i > max(columns, default=0)):
            columns = sorted([*columns, i])
    numbers = [number_in(header[i]) for i in columns]
    if None not in numbers and len(set(numbers)) == len(numbers):
        columns = [i for _, i in sorted(zip(numbers, columns, strict=True))]
    return columns + unheaded
