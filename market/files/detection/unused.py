"""Columns that a reading leaves out, though they may hold places, preferences or the names."""

import re
from collections import Counter
from collections.abc import Iterator

from market.errors import quoted
from market.files.checks import Case
from market.files.detection.capacities import about_unused_places, could_be_unused_places
from market.files.detection.lists import mostly_names, numbered_series
from market.files.detection.numbers import mostly_numbers
from market.files.doubts import Doubt, Offer
from market.files.grids import headers
from market.files.grids.cells import is_numeric, is_whole, key
from market.problem.side import opposite

_BETWEEN_NAMES = re.compile(r"[,;|>\[\]]")
_HOUSE = re.compile("house|room|own", re.IGNORECASE)


def unused_columns(case: Case) -> Iterator[Doubt]:
    """Yield a doubt for each column that should perhaps have been read."""
    table = case.table
    read_for_the_others = _columns_read_for_the_others(case)
    for column in table.unused:
        cells = case.filled_cells(column)
        if not cells or table.grid.column_numbers[column] in read_for_the_others:
            continue
        doubt = _doubt_about(case, column, cells)
        if doubt:
            yield doubt


def _columns_read_for_the_others(case: Case) -> set[int]:
    """Return the file's numbers for the columns that a long table gives to the opposite side."""
    theirs = case.other_table
    if theirs is None or theirs.layout != "long" or theirs.grid.source != case.table.grid.source:
        return set()
    return {theirs.grid.column_numbers[column] for column in theirs.preferences}


def _doubt_about(case: Case, column: int, cells: list[str]) -> Doubt | None:
    if _tells_namesakes_apart(case, column):
        return _about_namesakes(case, column)
    if _could_be_the_names(case, column, cells):
        return _about_the_names(case, column)
    if case.stated.whose == "capacities":
        return None
    if could_be_unused_places(case, column, cells):
        return about_unused_places(case, column)

    layout = case.table.layout
    if layout == "long" and _could_be_the_womens_numbers(case, column, cells):
        return _about_the_womens_numbers(case, column)
    if layout == "merit" and _could_be_the_order(case, column, cells):
        return _about_the_order(case, column)
    if layout == "lists" and _could_be_choices(case, column, cells):
        return _about_choices(case, column)
    return None


def _tells_namesakes_apart(case: Case, column: int) -> bool:
    """Whether it is the other half of the names in "First name,Last name / Ann,Lee / Ann,Moss"."""
    table = case.table
    titles = (table.header[table.name], table.header[column])
    if "name" in case.stated.columns or not all(map(headers.is_half_a_name, titles)):
        return False
    names = [key(name) for name in table.cells(table.name)]
    other_halves = [key(cell) for cell in table.cells(column)]
    full_names = set(zip(names, other_halves, strict=True))
    return len(full_names) > len(set(names))


def _about_namesakes(case: Case, column: int) -> Doubt:
    both_halves = sorted([case.table.name, column])
    return case.column_doubt(
        column,
        f"rows with the same name differ in {case.table.title(column)}. Is it part of the name?",
        case.offer_role("If so", "name", *both_halves),
        case.offer_role("If not", "ignore", column),
    )


def _could_be_the_names(case: Case, column: int, cells: list[str]) -> bool:
    table = case.table
    if "name" in case.stated.columns:
        return False
    names = case.filled_cells(table.name)
    if _head_the_other_file(case, cells, names):
        return True

    # Otherwise it takes a header such as "ID", where the names have none.
    title_of_names = table.header[table.name]
    if headers.identifies(title_of_names) or not headers.identifies(table.header[column]):
        return False
    if case.other_table is None and headers.is_aside(title_of_names):
        return True  # the names stand under "Year", and no other file vouches for them
    # Row numbers agree with the other file by chance if the ids are the same numbers, reordered.
    are_numbers = all(map(is_whole, names + cells))
    return are_numbers and names != cells and set(names) <= set(cells)


def _head_the_other_file(case: Case, cells: list[str], names: list[str]) -> bool:
    """Whether the cells are a second name for everybody, and all are in the other file's header."""
    if case.other_table is None or case.other_table.grid is case.table.grid:
        return False
    words = {key(cell) for cell in cells if not is_numeric(cell)}
    if len(names) < 2 or len(words) != len(names) or words == set(map(key, names)):
        return False
    return words <= set(map(key, case.other_table.header))


def _about_the_names(case: Case, column: int) -> Doubt:
    table = case.table
    return case.column_doubt(
        column,
        "two columns could hold the names.",
        case.offer_role(f"If {table.title(column)}", "name", column),
        case.offer_role(f"If {table.title(table.name)}", "name", table.name),
    )


def _could_be_the_womens_numbers(case: Case, column: int, cells: list[str]) -> bool:
    if case.other_table is not None or case.side != "men" or not all(map(is_numeric, cells)):
        return False
    title = case.table.header[column]
    return headers.kind_of(title) is not None or "priority" in key(title)


def _about_the_womens_numbers(case: Case, column: int) -> Doubt:
    return case.column_doubt(
        column,
        f"{case.table.title(column)} is not used. Is it the women's side?",
        Offer("If so", [("--women", case.table.grid.source)]),
        case.offer_role("If not", "ignore", column),
    )


def _could_be_the_order(case: Case, column: int, cells: list[str]) -> bool:
    """Whether a merit order has ranks or scores to spare, as "name,rank,score" does."""
    if "rank" in case.stated.columns or "score" in case.stated.columns:
        return False
    return headers.kind_of(case.table.header[column]) is not None and mostly_numbers(cells)


def _about_the_order(case: Case, column: int) -> Doubt:
    table = case.table
    offers = []
    for candidate in [*table.preferences, column]:
        kind = headers.kind_of(table.header[candidate]) or "ranks"
        role = kind.removesuffix("s")
        offers.append(case.offer_role(f"For {table.title(candidate)}", role, candidate))
    return case.column_doubt(column, "two columns could give the order.", *offers)


def _could_be_choices(case: Case, column: int, cells: list[str]) -> bool:
    table = case.table
    title = table.header[column]
    if "choice" in case.stated.columns or headers.is_aside(title) or headers.is_capacity(title):
        return False
    has_words = not all(map(is_numeric, cells))
    if table.start and has_words and mostly_names(table, column, case.others):
        return True
    if table.choices:
        return False
    if headers.is_choice(title) or column in numbered_series(table.header, range(table.grid.width)):
        return True
    return has_words and _look_like_lists(cells)


def _look_like_lists(cells: list[str]) -> bool:
    """Whether cells are like "oak; elm" and "elm; oak": several parts each, and the parts recur."""
    uses: Counter[str] = Counter()
    for cell in cells:
        uses.update(key(part.strip()) for part in _BETWEEN_NAMES.split(cell))
    del uses[""]
    have_two_parts_on_average = uses.total() >= 2 * len(cells)
    parts_recur = uses.total() >= 1.5 * len(uses)
    return have_two_parts_on_average and parts_recur


def _about_choices(case: Case, column: int) -> Doubt:
    table = case.table
    title = table.title(column)
    other_side = opposite(case.side)
    ignore = case.offer_role("If not", "ignore", column)
    if mostly_names(table, column, case.others):
        include = case.offer_role("If so", "choice", *sorted([*table.choices, column]))
        text = f"the column {title} names {other_side}, but is it a choice?"
        offers = [include, ignore]
        if case.side == "men" and _HOUSE.search(title):
            offers.append(case.offer_role("If it is the house that each owns", "owns", column))
        return case.column_doubt(column, text, *offers)
    example = case.filled_cells(column)[0]
    text = (
        f"{title} seems to hold choices, such as {quoted(example)}, but they match "
        f"nobody in {case.others.source or 'the other file'}. If they are choices, say which of "
        f"its columns make up a name, with --{other_side}-column name=COLUMN for each."
    )
    return case.column_doubt(column, text, ignore)
