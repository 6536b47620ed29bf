"""One sheet's XML to rows of text, with its cells as a spreadsheet program shows them."""

from dataclasses import dataclass, field
from functools import lru_cache
from string import digits

from market.errors import MarketError
from market.files.grids.grid import check_cells, letters
from market.files.grids.xlsx_archive import Archive
from market.files.grids.xlsx_book import YES, Book, NumberFormat, is_shown_text
from market.files.grids.xlsx_text import unescaped

_LONGEST_CELL = 131_072  # characters, as in CSV
_GENERAL = NumberFormat()

_Cell = tuple[dict[str, str], str, bool]  # its attributes, what it stores, and if it is a formula


@dataclass
class Sheet:
    """What a sheet holds. Rows and columns go by their numbers, from 1."""

    source: str
    rows: dict[int, list[str]] = field(default_factory=dict)
    fractions: set[str] = field(default_factory=set)  # the cells that are numbers, such as 12.125
    formulas: dict[tuple[int, int], object] = field(default_factory=dict)  # their saved values
    merged_areas: list[str] = field(default_factory=list)  # such as A1:C1
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[range] = field(default_factory=set)


def read_sheet(archive: Archive, book: Book, path: str, source: str) -> Sheet:
    """Return the sheet at this path of the archive."""
    sheet = Sheet(source)
    row_number = 0
    cells_read = 0
    cells: list[_Cell] = []  # of the row that is being read
    stored: list[str] = []  # by the cell that is being read
    runs: list[str] = []  # its text, if it does not use the shared strings
    is_formula = False
    for parent, tag, attributes, text in archive.read(path):
        if tag == "c":
            pieces = runs if attributes.get("t") == "inlineStr" else stored[:1]
            cells.append((attributes, "".join(pieces), is_formula))
            stored = []
            runs = []
            is_formula = False
        elif tag == "v":
            stored.append(text)
        elif is_shown_text(parent, tag):
            runs.append(unescaped(text))
        elif (parent, tag) == ("c", "f"):
            is_formula = True
        elif (parent, tag) == ("sheetData", "row"):
            row_number = int(float(attributes.get("r", row_number + 1)))
            if attributes.get("hidden") in YES:
                sheet.hidden_rows.add(row_number)
            _add_row(sheet, row_number, cells, book, archive)
            cells_read += len(cells)
            check_cells(cells_read, source)
            cells = []
        elif tag == "col" and attributes.get("hidden") in YES:
            first = int(attributes["min"])
            last = int(attributes.get("max", first))
            sheet.hidden_columns.add(range(first, last + 1))
        elif tag == "mergeCell" and ":" in attributes["ref"]:
            sheet.merged_areas.append(attributes["ref"])
    return sheet


def _add_row(sheet: Sheet, number: int, cells: list[_Cell], book: Book, archive: Archive) -> None:
    """Put each cell's text in its column."""
    row = sheet.rows.setdefault(number, [])
    length_before = len(row)
    characters = 0
    column = 0
    for attributes, stored, is_formula in cells:
        reference = attributes.get("r")  # such as B7
        column = _column_number(reference.rstrip(digits)) if reference else column + 1
        if column > len(row):
            row += [""] * (column - len(row))
        if not stored and not is_formula:
            continue

        value = _value(attributes, stored, book)
        text = _shown(value)
        if is_formula:
            sheet.formulas[number, column] = value
        # A formula that gave "" stores nothing either, but its type is text and not "n".
        if not stored and attributes.get("t", "n") == "n":
            raise MarketError(
                f"{sheet.source}, cell {letters(column)}{number}: the formula has no saved value. "
                "Open the file in a spreadsheet program and save it."
            )
        if len(text) > _LONGEST_CELL:
            raise MarketError(
                f"{sheet.source}, cell {letters(column)}{number}: it is over the limit of "
                f"{_LONGEST_CELL:,} characters a cell."
            )
        if type(value) is float:
            sheet.fractions.add(text)
        if type(value) is int:
            text = text.zfill(_format_of(attributes, book).least_digits)
        row[column - 1] = text
        characters += len(text)
    archive.cells.use(len(row) - length_before)
    archive.characters.use(characters)  # many cells may share one long string


@lru_cache(maxsize=2**15)
def _column_number(column_letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(column_letters))


def _format_of(attributes: dict[str, str], book: Book) -> NumberFormat:
    return book.formats.get(int(attributes.get("s") or 0), _GENERAL)


def _value(attributes: dict[str, str], stored: str, book: Book) -> object:
    """Return what a cell stores, by its type."""
    kind = attributes.get("t", "n")
    if not stored:
        return ""
    if kind == "s":
        return book.strings[int(stored)]
    if kind == "n":
        return _number_or_date(stored, _format_of(attributes, book), book)
    if kind == "str":  # a formula's result
        return unescaped(stored)
    if kind == "b":
        return bool(int(stored))
    if kind == "d":
        from openpyxl.utils.datetime import from_ISO8601

        return from_ISO8601(stored)
    return stored


def _number_or_date(stored: str, number_format: NumberFormat, book: Book) -> object:
    is_float = "." in stored or "e" in stored or "E" in stored
    number = float(stored) if is_float else int(stored)
    if not number_format.is_date:
        return number

    from openpyxl.utils.datetime import from_excel

    try:
        return from_excel(number, book.first_day, timedelta=number_format.is_duration)
    except (OverflowError, ValueError):  # no calendar goes so far
        return "#VALUE!"


def _shown(value: object) -> str:
    if type(value) is float and not value.is_integer():
        return f"{value:.15g}"  # a spreadsheet shows no more digits
    return str(value)
