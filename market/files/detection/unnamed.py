"""Guessing who the women are from the men's file, when no other file lists them."""

import re
from collections import Counter, defaultdict
from difflib import get_close_matches

from market.files.detection.numbers import is_numbers
from market.files.detection.shapes import SAMPLE, Shape
from market.files.detection.trim import first_row
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_numeric, key, number_in, place, series
from market.files.tables.roster import Roster


def guess_women(shape: Shape) -> Roster | None:
    """Return the women whom the men's file names, if it can be read this way."""
    if shape.long:
        return Roster(_without_slips(_filled(shape.long.cells(shape.long.preferences[0]))))
    return _from_header(shape) if shape.layout == "table" else _from_choices(shape)


def _filled(cells: list[str]) -> list[str]:
    blanks = set(filter(is_blank, set(cells)))
    return [cell for cell in cells if cell not in blanks]


def _free_columns(shape: Shape) -> list[int]:
    taken = [shape.name, *shape.stated.find(shape.grid, "capacity")]
    return [i for i in range(shape.grid.width) if i not in taken]


def _from_header(shape: Shape) -> Roster:
    grid, top = shape.grid, shape.grid.rows[0]
    if stated := shape.stated.find(grid, "rank", "score"):
        return Roster(headers.grid_parts(top[i])[1] for i in stated)
    columns = _free_columns(shape)
    asked = [
        option for question, option in (headers.grid_parts(top[i]) for i in columns) if question
    ]
    numeric = (top[i] for i in columns if is_numbers([row[i] for row in grid.rows[1:1000]]))
    return Roster(asked or (title for title in numeric if not _is_surely_no_name(title)))


def _from_choices(shape: Shape) -> Roster | None:
    grid, top, free = shape.grid, shape.grid.rows[0], _free_columns(shape)
    corner, *ids = grid.column(shape.name)
    choices = [i for i in free if headers.is_choice(top[i]) and "[" not in top[i]]
    choices = [i for i in free if headers.is_numbered_choice(top[i])] or choices
    # "Option B" is a choice, not a header, in a row that starts like the rows below it.
    person = headers.is_one_of(corner, ids[:SAMPLE])
    headed = bool(choices) and not person and (not corner or any(map(headers.is_header, top)))
    stated, start = shape.stated.find(grid, "choice"), first_row(grid, shape.stated)
    if start is None or not grid.row_numbers[0]:
        start = int(headed or (bool(stated) and corner not in shape.roster))
    if shape.stated.header_rows and not choices:  # a header in other words may still count 1, 2
        kinds = Counter(series(top[i]) for i in free if number_in(top[i]) is not None)
        choices = [i for i in free if kinds[series(top[i])] > 1]
    if not stated and not (start and choices and (headed or shape.stated.header_rows)):
        turned_header = any(headers.is_choice(c) and not is_numeric(c) for c in ids[:SAMPLE])
        if start or shape.name or corner not in shape.roster or turned_header:
            return None
    columns = stated or (choices if start else free)
    cells = _filled([row[i] for row in grid.rows[start:] for i in columns])
    if any(place(cell) and not is_numeric(cell) for cell in cells[:SAMPLE]):
        return None  # "1st choice" is a rank, not a name
    found = _split_lists(cells, grid.separator) if len(columns) == 1 else cells
    if found is None:
        return None
    names = Roster(_without_slips(found))
    # With nothing to check against, a reading that has men list men is the wrong way round.
    return None if any(not is_numeric(n) and n in shape.roster for n in names.names) else names


def _split_lists(cells: list[str], separator: str) -> list[str] | None:
    """Return the names in cells that each hold a whole list; None if they cannot be told apart."""
    bare = [cell.strip("[]") for cell in cells]
    if any(re.search(r"[(\[]", cell) for cell in bare):
        return None
    if any(re.search(r", [^'\"]", cell) for cell in bare):
        return None  # only a list of the names can tell this comma from part of one
    parts = [[part.strip(" '\"") for part in re.split(r"[,;|>=\n]", cell)] for cell in bare]
    if all(len(row) == 1 for row in parts) and any(" " in cell for cell in bare):
        words = [cell.split() for cell in bare]
        if _share_that_moves(words) > 0.5:
            parts = words
        elif separator == ":":
            return None
    return [part for row in parts for part in row]


def _share_that_moves(rows: list[list[str]]) -> float:
    """Return the share of words seen in more than one position, as choices are."""
    places = defaultdict(set)
    for row in rows:
        for position, word in enumerate(row):
            places[key(word)].add(position)
    return sum(len(seen) > 1 for seen in places.values()) / len(places)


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

    slips = set(filter(is_slip, uses))
    return [cell for cell in cells if key(cell) not in slips]
