"""The one rule that says whether a reading is sure.

A reading is confirmed if the user stated it, or if both of these hold:

- its names agree with a list from elsewhere, or the headers say outright what the cells are;
- its choice columns are one series, such as "Lab 1" and "Lab 2", or have no headers.

Any other reading runs with a warning, which names the doubt and the option that settles it.
"""

from collections.abc import Iterator

from market.errors import joined
from market.files.checks import (
    Case,
    headers_say_outright,
)
from market.files.detection.capacities import choices_that_could_be_places, unconfirmed_places
from market.files.detection.lists import positions_in
from market.files.detection.series import unconfirmed_series
from market.files.doubts import Doubt
from market.files.grids import headers
from market.files.grids.cells import is_numeric
from market.files.positions import unsure_start


def doubts(case: Case) -> Iterator[Doubt]:
    """Yield what is not confirmed about a reading: its layout, its columns and its header."""
    yield from unconfirmed_places(case)
    if not case.table.preferences or case.table.layout == "merit":
        return
    yield from choices_that_could_be_places(case)  # refused earlier, unless under a comment
    if not (_layout_is_stated(case) or _names_agree(case) or headers_say_outright(case)):
        yield _about_layout(case)
    if not _columns_are_stated(case):
        yield from unconfirmed_series(case)
    if case.stated.header_rows is None and _header_could_be_a_list(case):
        yield _about_header(case)
    yield from _unsure_positions(case)


def _columns_are_stated(case: Case) -> bool:
    return any(role in case.stated.columns for role in ("choice", "rank", "score"))


def _layout_is_stated(case: Case) -> bool:
    return bool(case.stated.layout) or _columns_are_stated(case) or "option" in case.stated.columns


def _names_agree(case: Case) -> bool:
    """Whether the names were checked against a list from elsewhere, and could not fit by chance."""
    table = case.table
    if not case.others_have_a_file or table.bare:
        return False
    if table.grid.turned and table.layout == "lists" and len(table.choices) == 1:
        return False  # two lines on their side agree by chance
    has_header = table.start > 0
    if has_header or any("" in row for row in table.grid.rows):
        return True
    # A full block such as "1,2,1 / 2,1,2" fits in many ways if both sides have the same numbers.
    names = case.filled_cells(table.name)
    sides_share_numbers = all(is_numeric(name) and name in case.others for name in names)
    return not sides_share_numbers


def _about_layout(case: Case) -> Doubt:
    table = case.table
    if table.layout == "lists" and table.start and not table.bare:
        titles = joined(map(table.title, table.choices), most=4)
        return case.file_doubt(
            f"nothing confirms that the choices are under {titles}.",
            case.offer_role("If they are", "choice", *table.choices),
        )
    return case.file_doubt(
        "neither a header nor another file confirms the layout, so check the lists above.",
        case.offer_layout(case.layout),
    )


def _header_could_be_a_list(case: Case) -> bool:
    """Whether a header is like "wer,1,2", where 1 and 2 are people and "wer" is a strange word."""
    table = case.table
    header = table.header
    name = header[table.name]
    titles = [header[column] for column in table.choices if header[column]]
    if not name or not titles:
        return False
    if headers.is_header(name) or headers.heads_people(name):
        return False
    return table.counted_from is None and all(title in case.others for title in titles)


def _about_header(case: Case) -> Doubt:
    table = case.table
    header_rows = table.grid.rows_down_to(table.start - 1)
    return case.column_doubt(
        table.name,
        f"{table.title(table.name)} is read as a header, though it could be somebody with a list.",
        case.offer_header_rows("If it is a header", header_rows),
        case.offer_header_rows("If not", header_rows - 1),
    )


def _unsure_positions(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if the numbers in lists such as "ann,2,1" could mean other people."""
    if case.table.counted_from is None:
        return
    text = unsure_start(positions_in(case.table), list(case.others.names.values()))
    if text:
        yield case.file_doubt(text)
