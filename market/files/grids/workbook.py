"""An xlsx workbook to grids, with its cells as a spreadsheet program shows them."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from market.errors import MarketError, joined, plain
from market.files.disk import MAX_FILE_BYTES
from market.files.grids.grid import Grid, check_cells, make_grid

# openpyxl's quick mode reads none of these, so they are found in the sheet's XML.
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell [^>]*?ref=\"([A-Z]+\d+:[A-Z]+\d+)\"")
_HIDDEN = re.compile(rb"<(?:\w+:)?(row|col) ([^>]*\bhidden=\"(?:1|true)\"[^>]*)>")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_RECALCULATE = re.compile(rb"fullCalcOnLoad=\"(?:1|true)\"")


def is_workbook(data: bytes, source: str) -> bool:
    """Whether these bytes are an xlsx file. The old xls format is refused."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise MarketError(f"{source} is an old or password-protected workbook. Save it as .xlsx.")
    return data.startswith(b"PK\x03\x04")


def workbook_grids(data: bytes, source: str) -> dict[str, Grid]:
    """Return each sheet that has anything on it, by title."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
                raise MarketError(
                    f"{source} unpacks to over the limit of {MAX_FILE_BYTES >> 20} MB."
                )
            warnings.simplefilter("ignore")  # about styles and extensions, which we never read
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=cached)
                for cached in (True, False)
            )
            books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
            stale = any(_RECALCULATE.search(archive.read(name)) for name in books)
            grids = {
                sheet.title: _grid(
                    sheet, formulas[sheet.title], archive.read(sheet._worksheet_path), source, stale
                )
                for sheet in values.worksheets
            }
    except MarketError:
        raise
    except Exception as error:  # openpyxl lets a dozen kinds through on a damaged file
        raise MarketError(
            f"{source} cannot be read as a workbook ({plain(error)}). Save it as .xlsx or CSV."
        ) from None
    return {title: grid for title, grid in grids.items() if grid.rows}


def _grid(values: Any, formulas: Any, xml: bytes, source: str, stale: bool) -> Grid:
    name, rows, size = f"{source}:{plain(values.title)}", [], 0
    values.reset_dimensions()  # some programs declare too small a sheet
    for row in values.iter_rows():
        check_cells(size := size + len(row) + 1, name)
        rows.append([_text(cell) for cell in row])
    results = _formula_results(values, formulas, name) if _FORMULA.search(xml) else {}
    # Programs that cannot calculate save 0 for every formula, and ask Excel to do it on opening.
    uncalculated = results if stale and not any(results.values()) else {}
    for area in _MERGED.findall(xml):
        _fill_merged(rows, area.decode())
    grid = make_grid(name, rows)
    return replace(grid, warnings=_hidden(xml, grid), uncalculated=frozenset(uncalculated))


def _formula_results(values: Any, formulas: Any, name: str) -> dict[tuple[int, int], Any]:
    formulas.reset_dimensions()
    results = {}
    for row, sources in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for cell, source in zip(row, sources, strict=True):
            if source.data_type != "f":
                continue
            if cell.value is None and cell.data_type == "n":
                raise MarketError(
                    f"{name}, cell {source.coordinate}: the formula has no saved value. Open the "
                    "file in a spreadsheet program and save it."
                )
            results[source.row, source.column] = cell.value
    return results


def _fill_merged(rows: list[list[str]], area: str) -> None:
    """Give every cell of a merged area its value, unless it is a title across the table."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(area)
    first = rows[top - 1] if top <= len(rows) else []
    if len(first) < left or (right > left and sum(map(bool, first)) == 1):
        return
    right = min(right, max(map(len, rows[: top + 1])) + 100)  # it may run to the sheet's edge
    for row in rows[top - 1 : bottom]:
        row += [""] * (right - len(row))
        row[left - 1 : right] = [first[left - 1]] * (right - left + 1)


def _hidden(xml: bytes, grid: Grid) -> tuple[str, ...]:
    from openpyxl.utils import get_column_letter

    rows: set[int] = set()
    columns: set[int] = set()
    for tag, text in _HIDDEN.findall(xml):
        numbers = [int(n) for n in re.findall(rb"\b(?:r|min|max)=\"(\d{1,7})\"", text)] or [0]
        (rows if tag == b"row" else columns).update(range(min(numbers), max(numbers) + 1))
    found = {
        "rows": [str(number) for number in grid.row_numbers if number in rows],
        "columns": [get_column_letter(n) for n in grid.column_numbers if n in columns],
    }
    return tuple(
        f"{grid.source} has hidden {what} ({joined(marks)}). They are read like the others."
        for what, marks in found.items()
        if marks
    )


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))  # shown as 0042
    if type(cell.value) is float and not cell.value.is_integer():
        return f"{cell.value:.15g}"  # a spreadsheet shows no more digits
    return str(cell.value)
