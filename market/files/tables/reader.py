"""Reading a table exactly as its description says."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from market.errors import MarketError, joined, quoted, suggest
from market.files.grids.cells import (
    decimal_mark,
    display,
    ends_list,
    is_blank,
    is_numeric,
    is_own_name,
    key,
    number,
    place,
)
from market.files.tables.description import Description
from market.files.tables.reading import Problem, Reading
from market.files.tables.roster import UNKNOWN, Roster
from market.problem.limits import check_capacity
from market.problem.side import Array

_MOST_CANDIDATES = 200  # the names that a possible misspelling is compared with
_UNACCEPTABLE = 0  # the place of those who come after the end of a list
_NONE_IS_EMPTY = (
    "None is read as an empty cell, so the later choices count. To end the list there, "
    "write \u2205."
)

# A cell's pattern is its text with every digit made a 1: that of -20.5 is -11.1.
_DIGITS_TO_ONES = bytes.maketrans(b"023456789", b"111111111")
_PLAIN_DECIMAL = re.compile(r"-?1+(?:[.,]1+)?(?:e[-+]?1{1,2})?")
# Before exactly three digits, a point or a comma could be there to group thousands.
_SURE_DECIMAL_MARK = re.compile(r"[.,](?:1{1,2}|1{4,})(?!1)")
_LONGEST_PATTERN = 100

People = dict[str, int]  # each person's key, with their last row


def read_table(description: Description, others: Roster, side: str) -> Reading:
    """Read preferences over the `others`, who are called `side`, and any capacities."""
    reading = Reading(description)
    people = _read_people(reading)
    if description.layout == "lists":
        _read_lists(reading, people, others, side)
    elif description.layout == "table":
        _read_numbers(reading, people, others, side)
    elif description.layout == "long":
        _read_long(reading, people, others, side)
    else:
        _read_merit(reading, people, others, side)
    if description.capacity is not None:
        _read_capacities(reading, people, description.capacity)
    return reading


def _read_people(reading: Reading) -> People:
    table = reading.description
    answer_columns = list(table.preferences)
    if table.capacity is not None:
        answer_columns.append(table.capacity)

    people: People = {}
    for row, name in enumerate(table.cells(table.name), table.start):
        if not name:
            cells = table.grid.rows[row]
            if not all(is_blank(cells[column]) for column in answer_columns):
                reading.fault(row, table.name, "the name is missing.")
            continue
        person = key(name)
        if person in people and table.layout != "long" and not table.form:
            again = table.also_at(row, earlier_row=people[person])
            reading.fault(row, table.name, f"{again} Keep one, or rename one.")
        people[person] = row
    return people


def _store_usable_entries(reading: Reading, who: Array, whom: Array, values: Array) -> None:
    usable = (whom != UNKNOWN) & ~np.isnan(values)
    reading.who = who[usable]
    reading.whom = whom[usable]
    reading.values = values[usable]


def _read_lists(reading: Reading, people: People, others: Roster, side: str) -> None:
    counted_from = reading.description.counted_from
    if counted_from is not None:
        others = others.numbered(counted_from)

    lengths = []
    whom: list[int] = []
    ranks: list[int] = []
    for person, row in enumerate(people.values()):
        places = _read_list(reading, person, row, others, side)
        lengths.append(len(places))
        whom.extend(places.keys())
        ranks.extend(places.values())
    who = np.repeat(np.arange(len(people)), np.array(lengths, int))
    _store_usable_entries(reading, who, np.array(whom, int), np.array(ranks, float))


def _read_list(
    reading: Reading, person: int, row: int, others: Roster, side: str
) -> dict[int, int]:
    """Return the place that a row gives to each of the others whom it names, by their position.

    `person` is the position of the row's owner, and `side` is what the others are called.
    """
    table = reading.description
    owner = table.grid.rows[row][table.name]
    places: dict[int, int] = {}
    ended = False
    for column, group in _tied_groups(reading, row, others):
        place = len(places) + 1
        for name in group:
            other = others.position(name)
            if other != UNKNOWN and name == owner and others.names[key(name)] != name:
                other = UNKNOWN  # A's own name, where the other side has an a

            if other in places:
                reading.warn(row, column, f"{quoted(name)} again. The better place counts.")
                reading.repeats.append(row)
            elif other != UNKNOWN:
                places[other] = _UNACCEPTABLE if ended else place
            elif ends_list(name) or is_own_name(name, owner):
                ended = True
            else:
                reading.unknown(row, column, name, others, side)
    if ended:
        reading.ended_lists.append(person)
    return places


def _tied_groups(reading: Reading, row: int, others: Roster) -> Iterator[tuple[int, list[str]]]:
    """Yield each group of tied names, best first, with its column."""
    table = reading.description
    cells = table.grid.rows[row]
    for index, column in enumerate(table.choices):
        cell = cells[column]
        if not cell:
            continue
        if cell.casefold() == "none" and cell not in others:
            later_columns = table.choices[index + 1 :]
            if all(is_blank(cells[later]) for later in later_columns):
                continue
            if table.start > 0:  # under a header, as on a form, None does not end the list
                reading.warn(row, column, _NONE_IS_EMPTY)
                continue

        try:
            groups = others.split(cell)
        except MarketError as error:
            reading.fault(row, column, str(error))
            continue
        if len(table.choices) > 1 and len(groups) > 1:  # several names under one choice are tied
            groups = [[name for group in groups for name in group]]
        for group in groups:
            yield column, group


def _read_numbers(reading: Reading, people: People, others: Roster, side: str) -> None:
    table = reading.description
    header_row = table.start - 1
    column_of: dict[int, int] = {}  # each of the others' positions, with its column
    for column, name in table.number_columns.items():
        other = others.position(name)
        if other == UNKNOWN:
            reading.unknown(header_row, column, display(name), others, side)
        elif other in column_of:
            reading.fault(header_row, column, f"a second column for {quoted(name)}. Keep one.")
        else:
            column_of[other] = column

    values = _read_values(reading, list(people.values()), list(column_of.values()))
    # The entries run along the first row, then along the second, and so on.
    who = np.repeat(np.arange(len(people)), len(column_of))
    whom = np.tile(np.array(list(column_of), int), len(people))
    _store_usable_entries(reading, who, whom, values.ravel())


def _read_long(reading: Reading, people: People, others: Roster, side: str) -> None:
    table = reading.description
    option_column = table.preferences[0]
    position_of = {person: position for position, person in enumerate(people)}
    row_of: dict[tuple[int, int], int] = {}  # each pair of positions, with its row
    for row, cells in enumerate(table.grid.rows[table.start :], table.start):
        name = cells[table.name]
        if not name:
            continue
        option = cells[option_column]
        other = others.position(option)
        if other != UNKNOWN:
            pair = (position_of[key(name)], other)
            first_row = row_of.setdefault(pair, row)
            if first_row != row:
                both = f"{quoted(name)} and {quoted(option)}"
                line = table.grid.row_numbers[first_row]
                reading.fault(row, option_column, f"{both} are also in row {line}. Keep one.")
        elif not is_blank(option):
            reading.unknown(row, option_column, display(option), others, side)
        elif table.value is not None and not is_blank(cells[table.value]):
            reading.fault(row, option_column, "the option is missing.")

    pairs = np.array(list(row_of), int).reshape(-1, 2)
    values = _values_or_order(reading, list(row_of.values()))
    _store_usable_entries(reading, who=pairs[:, 0], whom=pairs[:, 1], values=values)


def _values_or_order(reading: Reading, rows: list[int]) -> Array:
    """Return each row's rank or score. With no column of them, a higher row ranks better."""
    column = reading.description.value
    if column is None:
        return np.array(rows) + 1.0
    return _read_values(reading, rows, [column]).ravel()


def _read_merit(reading: Reading, people: People, men: Roster, side: str) -> None:
    """Read one order of the men, as if it were one woman's list."""
    table = reading.description
    rows = list(people.values())
    who = np.zeros(len(rows), int)
    whom = np.array([men.position(person) for person in people], int)
    _store_usable_entries(reading, who, whom, _values_or_order(reading, rows))

    placed = set(reading.whom.tolist())
    unplaced = [name for man, name in enumerate(men.names.values()) if man not in placed]
    candidates = unplaced[:_MOST_CANDIDATES]
    for index in np.flatnonzero(whom == UNKNOWN):
        row = rows[index]
        name = table.grid.rows[row][table.name]
        if suggest(name, candidates):  # it looks like a misspelling of a man who has no place
            reading.unknown(row, table.name, name, Roster(candidates), side)
        else:
            reading.warn(row, table.name, f"{quoted(name)} gave no preferences, so is left out.")
    if unplaced and not reading.problems:
        reading.warnings.append(
            f"{table.grid.source} gives no place to {joined(unplaced)}, who count as unlisted."
        )


def _read_capacities(reading: Reading, people: People, column: int) -> None:
    table = reading.description
    grid = table.grid
    for row in _rows_that_need_a_capacity(table, people, column):
        name = grid.rows[row][table.name]
        cell = grid.rows[row][column]
        value = number(cell, mark=None)
        what = f"the capacity of {quoted(display(name))}"
        try:
            places = check_capacity(cell if value is None else value, what)
            first_places = reading.capacities.setdefault(key(name), places)
            if first_places != places:
                raise MarketError(f"{what} is {first_places} in an earlier row.")
        except MarketError as error:
            reading.seat_problems.append(Problem(grid.where(row, column), str(error)))


def _rows_that_need_a_capacity(table: Description, people: People, column: int) -> list[int]:
    if table.layout != "long":
        return list(people.values())
    # It may be on all of a person's rows, or on just one. Somebody with none is a fault.
    filled_rows = [row for row, cell in enumerate(table.cells(column), table.start) if cell]
    have_one = {key(table.grid.rows[row][table.name]) for row in filled_rows}
    lacking_rows = [row for person, row in people.items() if person not in have_one]
    return filled_rows + lacking_rows


def _read_values(reading: Reading, rows: Sequence[int], columns: Sequence[int]) -> Array:
    """Return a row of ranks or scores for each of the rows, with NaN for a blank or a fault."""
    grid = reading.description.grid
    lines = [grid.rows[row] for row in rows]
    cells = [line[column] for line in lines for column in columns]

    def row_and_column(index: int) -> tuple[int, int]:
        """Return where in the grid one of `cells` is."""
        down, across = divmod(index, len(columns))
        return rows[down], columns[across]

    values = _plain_numbers(cells)
    if values is None:
        number_of = _numbers_by_cell(set(cells), semicolons=grid.separator == ";")
        values = np.array([number_of[cell] for cell in cells], float)
        for index, cell in enumerate(cells):
            if number_of[cell] is None:
                row, column = row_and_column(index)
                values[index] = _read_place(reading, row, column)

    negatives = np.flatnonzero(values < 0)
    if len(negatives) > 0:
        row, column = row_and_column(int(negatives[0]))
        reading.first_negative = grid.where(row, column)
    return values.reshape(len(rows), len(columns))


def _plain_numbers(cells: list[str]) -> Array | None:
    """Convert a large table at once, if every cell is blank or a decimal in one notation.

    With all digits made alike, a million cells have only a few patterns to check.
    """
    text = "\0".join(cells)
    patterns = _patterns(text)
    blanks = {pattern for pattern in patterns if is_blank(pattern)}
    numbers = patterns - blanks
    if max(map(len, patterns)) > _LONGEST_PATTERN:
        return None
    if not all(_PLAIN_DECIMAL.fullmatch(pattern) for pattern in numbers):
        return None

    has_points = any("." in pattern for pattern in numbers)
    has_commas = any("," in pattern for pattern in numbers)
    mark_is_sure = any(_SURE_DECIMAL_MARK.search(pattern) for pattern in numbers)
    if has_points and has_commas:
        return None
    if (has_points or has_commas) and not mark_is_sure:
        return None

    if has_commas:
        cells = text.replace(",", ".").split("\0")
    if blanks:
        cells = ["nan" if cell in blanks else cell for cell in cells]
    return np.fromiter(map(float, cells), float, len(cells))


def _patterns(joined_cells: str) -> set[str]:
    """Return the distinct patterns of some cells, which are joined by null characters."""
    # Bytes are the quickest to translate.
    patterns = joined_cells.encode(errors="replace").translate(_DIGITS_TO_ONES).split(b"\0")
    return {pattern.decode() for pattern in set(patterns)}


def _numbers_by_cell(cells: set[str], semicolons: bool) -> dict[str, float | None]:
    """Return each cell's number: NaN if it is blank, and None if it has no sure value."""
    mark = decimal_mark(cells, semicolons)
    return {cell: np.nan if is_blank(cell) else number(cell, mark) for cell in cells}


def _read_place(reading: Reading, row: int, column: int) -> float:
    """Read a cell that is no plain number: "2nd choice", "=1", or a fault."""
    cell = reading.description.grid.rows[row][column]
    if is_numeric(cell):
        fix = "Write it without a thousands separator, or with a decimal point."
        reading.fault(row, column, f"the value of {quoted(cell)} is unclear. {fix}")
        return np.nan

    # A form lets somebody tick two places for one option: "1st choice, 3rd choice".
    answers = [place(part.strip()) for part in re.split("[,;]", cell) if part.strip()]
    places = [answer for answer in answers if answer is not None]
    if not places or len(places) < len(answers):
        reading.fault(row, column, f"{quoted(cell)} is not a number, a rank or NA.")
        return np.nan
    if len(places) > 1:
        reading.warn(row, column, f"picked twice ({quoted(cell)}). The better place counts.")
    reading.has_ranks_in_words = True
    return min(places)
