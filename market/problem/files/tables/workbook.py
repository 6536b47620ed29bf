"""An xlsx workbook to grids."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from market.errors import MarketError, plain
from market.problem.files.disk import MAX_FILE_BYTES
from market.problem.files.tables.grid import Grid, make_grid


def is_workbook(data: bytes, source: str) -> bool:
    """Whether these bytes are an xlsx file. The old xls format is refused."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise MarketError(f"{source} is an old or password-protected workbook. Save it as .xlsx.")
    return data.startswith(b"PK\x03\x04")


def workbook_grids(data: bytes, source: str) -> dict[str, Grid]:
    """Return each sheet that has anything on it, by title."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
                raise MarketError(
                    f"{source} unpacks to over the limit of {MAX_FILE_BYTES >> 20} MB."
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we never read
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=cached)
                for cached in (True, False)
            )
            grids = {}
            for sheet in values.worksheets:
                name = f"{source}:{plain(sheet.title)}"
                grids[sheet.title] = make_grid(name, _records(sheet, formulas[sheet.title], name))
    except MarketError:
        raise
    except Exception as error:  # openpyxl lets a dozen kinds through on a damaged file
        raise MarketError(
            f"{source} cannot be read as a workbook ({plain(error)}). Save it as .xlsx or CSV."
        ) from None
    return {title: grid for title, grid in grids.items() if grid.rows}


def _records(values: Any, formulas: Any, name: str) -> Iterator[list[str]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs declare too small a sheet
    for row, sources in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for cell, source in zip(row, sources, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                raise MarketError(
                    f"{name}, cell {source.coordinate}: the formula has no saved value. Open the "
                    "file in a spreadsheet program and save it."
                )
        yield [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))  # shown as 0042
    return str(cell.value)
