"""An xlsx workbook to grids.

openpyxl builds an object for every style, name and rule, with no limit, and does not decode
_x000D_. So `xlsx.py` reads the few things that we need from the XML.
"""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import accumulate

from market.errors import MarketError, joined, plain
from market.files.grids.grid import Grid, letters, make_grid
from market.files.grids.xlsx import Archive, Book, Sheet, read_book, read_sheet

# An xlsx file is a zip archive of XML files. Its first bytes tell it from the older format.
_START_OF_ZIP = b"PK\x03\x04"
_START_OF_XLS = b"\xd0\xcf\x11\xe0"

_MOST_OVERHANG = 100  # how many columns of a merged area are filled beyond the table's width
# A merged area, and a row that only it fills, take about as long as this many XML elements.
_ELEMENTS_FOR_AN_AREA = 4
_ELEMENTS_FOR_A_ROW = 20


def is_workbook(data: bytes, source: str) -> bool:
    """Whether these bytes are an xlsx file. The old xls format is refused."""
    if data.startswith(_START_OF_XLS):
        raise MarketError(f"{source} is an old or password-protected workbook. Save it as .xlsx.")
    return data.startswith(_START_OF_ZIP)


def workbook_grids(data: bytes, source: str) -> dict[str, Grid]:
    """Return each sheet that has anything on it, by title."""
    grids = {}
    try:
        archive = Archive(data, source)
        book = read_book(archive)
        for title, path in book.sheets.items():
            sheet = read_sheet(archive, book, path, source=f"{source}:{plain(title)}")
            _fill_merged(sheet, archive)
            grids[title] = _sheet_grid(sheet, book, archive)
    except MarketError:
        raise
    except Exception as error:  # a damaged file can raise a dozen kinds
        raise MarketError(
            f"{source} cannot be read as a workbook ({plain(error)[:200]}). "
            "Save it as .xlsx or CSV."
        ) from None
    return {title: grid for title, grid in grids.items() if grid.rows}


def _sheet_grid(sheet: Sheet, book: Book, archive: Archive) -> Grid:
    numbers = sorted(number for number, row in sheet.rows.items() if any(row))
    rows = [sheet.rows[number] for number in numbers]
    grid = make_grid(sheet.source, rows)
    # Its rows were padded, as far as the last column that has anything in it.
    width = max(grid.column_numbers, default=0)
    archive.cells.use(sum(max(width - len(row), 0) for row in rows))
    grid = replace(grid, row_numbers=[numbers[index - 1] for index in grid.row_numbers])

    uncalculated: frozenset[tuple[int, int]] = frozenset()
    warnings = _warnings_about_hidden(sheet, grid)
    # Programs that cannot calculate save 0 for every formula, and ask Excel to do it later.
    if book.asks_to_be_recalculated and not any(sheet.formulas.values()):
        uncalculated = frozenset(sheet.formulas)
    elif book.asks_to_be_recalculated:
        warnings += _warning_about_zeros(sheet)
    return replace(
        grid,
        warnings=warnings,
        uncalculated=uncalculated,
        true_fractions=frozenset(sheet.fractions),
        short_rows=frozenset(),  # a sheet saves no empty cells, so a short row is no slip
    )


def _fill_merged(sheet: Sheet, archive: Archive) -> None:
    """Give every cell of each merged area, such as A2:A5, the value of its first."""
    from openpyxl.utils import range_boundaries

    archive.elements.use(_ELEMENTS_FOR_AN_AREA * len(sheet.merged_areas))
    numbers = sorted(sheet.rows)
    widths_so_far = list(accumulate((len(sheet.rows[number]) for number in numbers), max))
    for area in sheet.merged_areas:
        left, top, right, bottom = range_boundaries(area)  # these count from 1
        top_row = sheet.rows.get(top, [])
        if left is None or left > len(top_row):
            continue
        if right > left:
            archive.cells.use(len(top_row))
            filled = len(top_row) - top_row.count("")
            if filled == 1:  # a title across the table
                continue

        # The area may run to the sheet's edge, thousands of columns or rows away.
        table_width = widths_so_far[bisect_right(numbers, top + 1) - 1]
        columns = range(left, min(right, table_width + _MOST_OVERHANG) + 1)
        rows = range(top, min(bottom, numbers[-1]) + 1)
        _fill(sheet, rows, columns, top_row[left - 1], archive)


def _fill(sheet: Sheet, rows: range, columns: range, text: str, archive: Archive) -> None:
    """Put one text in an area. It counts against the limits as if each cell had been saved."""
    archive.elements.use(len(rows) * max(len(columns), 1))
    archive.characters.use(len(rows) * len(columns) * len(text))
    for number in rows:
        row = sheet.rows.setdefault(number, [])
        if not row:
            archive.elements.use(_ELEMENTS_FOR_A_ROW)
        missing = max(columns.stop - 1 - len(row), 0)
        archive.cells.use(missing)
        row += [""] * missing
        row[columns.start - 1 : columns.stop - 1] = [text] * len(columns)


def _warning_about_zeros(sheet: Sheet) -> tuple[str, ...]:
    """Return a warning if, among formulas that were given values, some have only 0."""
    zeros = [
        f"{letters(column)}{row}" for (row, column), value in sheet.formulas.items() if value == 0
    ]
    if not zeros:
        return ()
    return (
        f"{sheet.source}: the formulas in {joined(zeros)} were saved as 0, and may never have "
        "been calculated. Open the file in a spreadsheet program and save it.",
    )


def _warnings_about_hidden(sheet: Sheet, grid: Grid) -> tuple[str, ...]:
    rows = [str(number) for number in grid.row_numbers if number in sheet.hidden_rows]
    shown = list(grid.column_numbers)
    for span in sheet.hidden_columns:
        del shown[bisect_left(shown, span.start) : bisect_left(shown, span.stop)]
    columns = [letters(number) for number in sorted(set(grid.column_numbers) - set(shown))]

    messages = []
    for what, marks in (("rows", rows), ("columns", columns)):
        if marks:
            messages.append(
                f"{grid.source} has hidden {what} ({joined(marks)}). They are read like the others."
            )
    return tuple(messages)
