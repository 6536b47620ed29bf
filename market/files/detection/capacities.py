"""Which column holds capacities, in a side's table or in a file of their own.

The first half proposes one. The second, from `unconfirmed_places`, doubts a reading that may have
used the wrong column. A column of words is never taken.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from market.errors import MarketError
from market.files.checks import Case
from market.files.doubts import Doubt
from market.files.grids import headers
from market.files.grids.cells import counts_up, is_blank, is_numeric, is_whole, key
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.stated import Stated
from market.files.tables.views import views
from market.files.words import side_called, words_of

_MOST_NAME_COLUMNS = 30
_MOST_WORDS_IN_A_NAME = 3
_TOP_ROWS = 3  # in which a header is looked for

_SURELY_SERIAL = 5  # after the names, fewer numbers than this may go 1, 2, 3 by chance
# A number of places is believable up to the larger of these.
_BELIEVABLE_PLACES = 60
_BELIEVABLE_PLACES_PER_APPLICANT = 3


def capacity_column(table: Description, stated: Stated) -> int | None:
    """Return the stated column, or else the first unused one that is headed as capacities."""
    if "capacity" in stated.columns:
        return stated.find_one(table.grid, "capacity")
    header = table.header
    taken = stated.taken(table.grid)
    for column in table.unused:
        is_free = column not in taken
        if headers.is_capacity(header[column]) and is_free and not _has_only_words(table, column):
            return column
    return None


def _has_only_words(table: Description, column: int) -> bool:
    cells = table.filled_cells(column)
    return bool(cells) and not any(map(str.isdigit, "".join(cells)))  # "up to 2" is about places


def propose_capacities(grid: Grid, stated: Stated, mentioned: set[str]) -> Description:
    """Describe a file of capacities: numbers alone, names alone, or names beside numbers."""
    file_views = views(grid, stated, mentioned)
    for view in file_views:
        table = _numbers_alone(view, stated, mentioned)
        if table:
            return table

    guesses = list(_column_guesses(file_views, stated)) if file_views[0].width > 1 else []
    if guesses:
        return _names_and_numbers(guesses, stated, mentioned)

    # `columns.py` stops the reading if some column could be places after all.
    if grid.width == 1:
        # Every name is alone in its row, so the first may have been trimmed off as a title.
        names = {key(cell) for cell in grid.column(0) if _could_be_a_name(cell)}
        file_views = views(grid, stated, mentioned | names)
    is_one_row_of_names = len(grid.rows) == 1 and not any(map(is_numeric, grid.rows[0]))
    return _names_alone(file_views[-1 if is_one_row_of_names else 0], stated, mentioned)


def _numbers_alone(view: Grid, stated: Stated, mentioned: set[str]) -> Description | None:
    """Describe "2 / 1 / 2" as the places of people 1, 2 and 3, unless the numbers are names."""
    start = stated.first_row(view) or 0
    numbers = view.column(0, start)
    if view.width > 1 or not numbers or not all(map(is_numeric, numbers)):
        return None

    people = [str(i + 1) for i in range(len(numbers))]
    as_names = set(map(key, numbers))
    are_distinct = len(as_names) == len(numbers)
    agree_better_as_names = len(as_names & mentioned) > len(mentioned.intersection(people))
    seem_names = are_distinct and agree_better_as_names and "capacity" not in stated.columns
    if seem_names or "name" in stated.columns:
        return Description(view, "lists", start=start, name=0)
    numbered = view.without_rows(range(start)).labelled(["capacity"], people)
    return Description(numbered, "lists", start=1, name=0, capacity=1)


def _could_be_a_name(cell: str) -> bool:
    if cell.startswith("#") or cell.endswith(":"):
        return False
    return len(cell.split()) <= _MOST_WORDS_IN_A_NAME


def _names_alone(view: Grid, stated: Stated, mentioned: Collection[str]) -> Description:
    """Describe "oak / elm / fir", perhaps among columns that give no places."""
    columns = stated.find(view, "name") or range(min(view.width, _MOST_NAME_COLUMNS))
    name_column = max(columns, key=lambda i: len({*map(key, view.column(i))} & {*mentioned}))
    start = stated.first_row(view)
    if start is None:
        start = 1 if _is_headed(view, name_column, mentioned) else 0
    if start >= len(view.rows):
        raise MarketError(f"{view.source} has a header, but nobody under it.")
    return Description(view, "lists", start=start, name=name_column)


def _is_headed(view: Grid, name_column: int, mentioned: Collection[str]) -> bool:
    top, *names_below = view.column(name_column)
    if headers.is_one_of(top, names_below):
        return False
    if view.width == 1:
        return key(top) not in mentioned and headers.heads_people(top)
    titles = view.rows[0]
    has_header_word = any(headers.is_header(cell) or headers.heads_people(cell) for cell in titles)
    heads_numbers = any(not is_numeric(titles[column]) for column in _whole_number_columns(view))
    may_be_a_title = key(top) not in mentioned or headers.identifies(top)
    return may_be_a_title and (has_header_word or heads_numbers)


def _names_and_numbers(
    guesses: list[Description], stated: Stated, mentioned: set[str]
) -> Description:
    """Describe "oak,2 / elm,1", either way round, and perhaps among other columns."""
    table = max(guesses, key=lambda guess: _evidence(guess, mentioned))
    start = stated.first_row(table.grid)
    if start is None:
        start = _first_row_of_places(table, mentioned)
    if start >= len(table.grid.rows):
        raise MarketError(f"{table.grid.source} has no capacities in it.")
    return replace(table, start=start)


def _column_guesses(file_views: list[Grid], stated: Stated) -> Iterator[Description]:
    for view in file_views:
        capacity = _column_of_places(view, stated)
        if capacity is None:
            continue
        if "capacity" not in stated.columns and not any(map(is_numeric, view.column(capacity))):
            continue
        name_columns = stated.find(view, "name") or range(min(view.width, _MOST_NAME_COLUMNS))
        for column in name_columns:
            if column != capacity:
                yield Description(view, "lists", start=0, name=column, capacity=capacity)


def _column_of_places(view: Grid, stated: Stated) -> int | None:
    """Return the column that must hold the places: as stated, as headed, or as the only numbers."""
    if "capacity" in stated.columns:
        return stated.find_one(view, "capacity")

    headed = [i for i in range(view.width) if _has_numbers_headed_as_places(view, i)]
    if len(headed) == 1:
        return headed[0]

    whole = [i for i in _whole_number_columns(view) if i not in stated.find(view, "name")]
    if view.width == 2:
        numbers_come_first = whole == [0] and not any(map(is_numeric, view.column(1)))
        return 0 if numbers_come_first else 1
    if len(whole) == 1 and not view.turned and headers.could_be_places(view.rows[0][whole[0]]):
        return whole[0]
    return None


def _has_numbers_headed_as_places(view: Grid, column: int) -> bool:
    is_headed = any(headers.is_capacity(row[column]) for row in view.rows[:_TOP_ROWS])
    return is_headed and any(map(is_numeric, view.column(column)))


def _whole_number_columns(view: Grid) -> list[int]:
    columns = []
    for column in range(view.width):
        cells = [cell for cell in view.column(column, 1) if not is_blank(cell)]
        if cells and all(map(is_whole, cells)):
            columns.append(column)
    return columns


class _Evidence(NamedTuple):
    """That a column holds the names. More is better, and a field only settles a draw above it."""

    agreement: int  # names that the other files use, less names that repeat
    has_words: bool
    headed_as_names: headers.NameSign


def _evidence(guess: Description, mentioned: Collection[str]) -> _Evidence:
    assert guess.capacity is not None  # every guess has a column of places
    rows = [row for row in guess.grid.rows if is_numeric(row[guess.capacity])]
    names = [key(row[guess.name]) for row in rows]
    known = sum(name in mentioned for name in set(names))
    repeats = len(names) - len(set(names))
    return _Evidence(
        agreement=known - repeats,
        has_words=not all(map(is_numeric, names)),
        headed_as_names=headers.name_sign(guess.grid.rows[0][guess.name]),
    )


def _first_row_of_places(table: Description, mentioned: Collection[str]) -> int:
    """Return the first row that has a number of places, or a name that the other files use."""
    assert table.capacity is not None
    for index, row in enumerate(table.grid.rows[:_TOP_ROWS]):
        name = row[table.name]
        places = row[table.capacity]
        if is_numeric(places):
            return index
        could_be_header = index == 0 or headers.is_capacity(places) or headers.identifies(name)
        if key(name) in mentioned and not could_be_header:
            return index
    return 1


def unconfirmed_places(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if the column that was read as places may be something else."""
    table = case.table
    column = table.capacity
    if column is None or _are_surely_places(case, column):
        return
    is_headed_so = headers.is_capacity(table.written_header[column])
    doubt = "its header says more than that" if is_headed_so else "no header says so"
    text = f"{table.title(column)} is used as places, one row at a time, though {doubt}."
    if table.bare:
        otherwise = case.offer_role("If they are names", "name", column)
    else:
        otherwise = case.offer_role("For one each", "ignore", column)
    yield case.column_doubt(column, f"{text} If that is right, head it 'capacity'.", otherwise)


def _are_surely_places(case: Case, column: int) -> bool:
    """Whether the user or the header says so or, with no header, the numbers are believable."""
    table = case.table
    title = table.header[column]
    if "capacity" in case.stated.columns:
        return True
    if title and not table.bare:
        return headers.is_capacity(title) and not _says_more_than_places(table, title)
    numbers = [int(key(cell)) for cell in case.table.filled_cells(column) if is_whole(cell)]
    if table.bare:  # they could be names, which may stand in any order
        return not _are_serial(sorted(numbers))
    could_be_chance = column > table.name and len(numbers) < _SURELY_SERIAL
    are_serial = _are_serial(numbers) and not could_be_chance
    return not are_serial and not _are_unbelievably_many(numbers, len(case.others))


def _says_more_than_places(table: Description, title: str) -> bool:
    """Whether a header has a word that is for neither side: the "supervisor" of a project."""
    own_words = words_of(table.header[table.name])
    other_columns = [word for column in table.unused for word in words_of(table.header[column])]
    for word in headers.words_beside_capacity(title):
        is_for_a_side = headers.identifies(word) or side_called(word)
        if word not in own_words and (word in other_columns or not is_for_a_side):
            return True
    return False


def _are_serial(numbers: list[int]) -> bool:
    return len(numbers) > 1 and counts_up([str(number) for number in numbers])


def _are_unbelievably_many(numbers: list[int], applicants: int) -> bool:
    believable = max(_BELIEVABLE_PLACES, _BELIEVABLE_PLACES_PER_APPLICANT * applicants)
    return min(numbers, default=0) > believable


def choices_that_could_be_places(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if the 2 in a woman's row "oak,2" or "oak,2,1,2" was read as a man."""
    table = case.table
    stated = case.stated
    has_header = table.start > 0
    if has_header or not table.choices or "choice" in stated.columns:
        return
    if stated.whose != "women" or case.women_have_capacities:
        return
    column = table.choices[0]
    cells = case.table.filled_cells(column)
    if not cells or not all(map(is_whole, cells)):
        return

    is_the_only_choice = len(table.choices) == 1 and not stated.layout
    half_the_lists_repeat_a_man = 2 * len(case.reading.repeats) >= len(cells)
    if is_the_only_choice or half_the_lists_repeat_a_man:
        yield case.column_doubt(
            column,
            "are these numbers capacities?",
            case.offer_role("If so", "capacity", column),
            case.offer_role("If they are choices", "choice", *table.choices),
            stops=not _comment_may_head_choices(table),
        )


def _comment_may_head_choices(table: Description) -> bool:
    """Whether lists of one choice come with a comment, "# school pupil", that names no places."""
    words = " ".join(text for text in table.grid.skipped if text.startswith("# ")).split()
    return bool(words) and len(table.choices) == 1 and not any(map(headers.is_capacity, words))


def look_like_places(cells: list[str], applicants: int) -> bool:
    """Whether cells are whole numbers that could be places, and are not all 1."""
    if not all(map(is_whole, cells)):
        return False
    if set(map(key, cells)) == {"1"}:
        return False  # reading them would change nothing
    numbers = [int(key(cell)) for cell in cells]
    are_serial = _are_serial(numbers) and len(numbers) > 2
    return not are_serial and not _are_unbelievably_many(numbers, applicants)
