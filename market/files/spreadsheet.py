"""Writing rows that a spreadsheet shows as typed, and never runs as formulas."""

import csv
from collections.abc import Iterable, Sequence

from market.errors import MarketError, plain
from market.files.disk import FilePath, writing
from market.problem.market import Market

_MOST_XLSX_ROWS = 2**20
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def guard(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if risky else cell


def write_csv(
    path: FilePath, rows: Iterable[Sequence[object]], market: Market, overwrite: bool
) -> None:
    """Write rows that name people of this market. Callers `guard` the names."""
    # Excel needs a byte-order mark to read accents; scripts are better off without one.
    accents = not all(str(name).isascii() for side in market.sides() for name in side)
    with (
        writing(path, overwrite) as draft,
        draft.open("w", encoding="utf-8-sig" if accents else "utf-8", newline="") as file,
    ):
        csv.writer(file).writerows(rows)


def write_xlsx(path: FilePath, rows: list[list[object]], title: str, overwrite: bool) -> None:
    """Write one sheet under a frozen header, with every name stored as text."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    if len(rows) > _MOST_XLSX_ROWS:
        raise MarketError(f"A sheet holds at most {_MOST_XLSX_ROWS:,} rows. Save as CSV instead.")
    with writing(path, overwrite) as draft, draft.open("wb") as file:
        book = Workbook(write_only=True)
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*rows, strict=True), 1):
            longest = max(len(str(value)) for value in column)
            sheet.column_dimensions[get_column_letter(number)].width = min(longest + 3, 60)
        for number, row in enumerate(rows):
            cells = []
            for value in row:
                # Excel keeps only 15 digits of a number.
                is_text = isinstance(value, str) or len(str(value)) > 15
                cells.append(cell := WriteOnlyCell(sheet, plain(value) if is_text else value))
                if is_text:
                    cell.data_type, cell.number_format = "s", "@"
                if number == 0:
                    cell.font = Font(bold=True)
            sheet.append(cells)
        book.save(file)
