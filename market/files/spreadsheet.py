"""Saving a matching, or other rows, so that a spreadsheet shows them as typed."""

from __future__ import annotations

import io
from itertools import chain
from pathlib import Path

from market.disk import FilePath, guard, write_csv, writing
from market.errors import MarketError, check_choice, plain, quoted
from market.files.grids.xlsx import escaped
from market.problem.matching import Matching
from market.progress import progress_bar

_MOST_XLSX_ROWS = 2**20
_LONGEST_XLSX_TEXT = 32_767  # openpyxl would silently cut a longer one
_MOST_DIGITS = 15  # Excel keeps no more of a number
_WIDEST_COLUMN = 60  # in characters
_COLUMN_PADDING = 3


def write_table(path: FilePath, rows: list[list[object]], title: str, overwrite: bool) -> None:
    """Write a workbook if the path ends in .xlsx, and otherwise CSV."""
    if Path(path).suffix.lower() == ".xlsx":
        _write_xlsx(path, rows, title, overwrite)
        return
    is_ascii = all(str(cell).isascii() for row in rows for cell in row)
    guarded_rows = ([guard(cell) for cell in row] for row in rows)
    write_csv(path, guarded_rows, is_ascii, overwrite)


def _write_xlsx(path: FilePath, rows: list[list[object]], title: str, overwrite: bool) -> None:
    """Write one sheet under a frozen header, with names and very long numbers stored as text."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    _check_fits_a_sheet(rows)
    with writing(path, overwrite) as draft:
        book = Workbook(write_only=True)
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        columns = zip(*rows, strict=True)
        for number, column in enumerate(columns, 1):
            longest = max(len(str(value)) for value in column)
            width = min(longest + _COLUMN_PADDING, _WIDEST_COLUMN)
            sheet.column_dimensions[get_column_letter(number)].width = width

        for index, row in enumerate(rows):
            cells = []
            for value in row:
                if isinstance(value, str) or len(str(value)) > _MOST_DIGITS:
                    cell = WriteOnlyCell(sheet, escaped(str(value)))
                    cell.data_type = "s"  # a string, even if it starts with =
                    cell.number_format = "@"  # and it stays text when somebody edits it
                else:
                    cell = WriteOnlyCell(sheet, value)
                if index == 0:
                    cell.font = Font(bold=True)
                cells.append(cell)
            sheet.append(cells)
        packed = io.BytesIO()  # on a full disk, openpyxl would leave its files open, and complain
        book.save(packed)
        draft.write_bytes(packed.getvalue())


def _check_fits_a_sheet(rows: list[list[object]]) -> None:
    if len(rows) > _MOST_XLSX_ROWS:
        raise MarketError(f"A sheet holds at most {_MOST_XLSX_ROWS:,} rows. Save as CSV instead.")
    for cell in chain.from_iterable(rows):
        if isinstance(cell, str) and len(escaped(cell)) > _LONGEST_XLSX_TEXT:
            raise MarketError(
                f"A cell holds at most {_LONGEST_XLSX_TEXT:,} characters, and {quoted(cell)} has "
                "more. Save as CSV instead."
            )


def matching_type(path: FilePath) -> str:
    """Return the ending of a matching's file, or refuse it."""
    ending = Path(path).suffix.lower()
    return check_choice(ending, (".csv", ".xlsx"), f"The ending of {plain(path)}")


@progress_bar("Writing the matching")
def write_matching(matching: Matching, path: FilePath, *, overwrite: bool = False) -> None:
    """Save a matching as a CSV file or a workbook.

    There is a row for each pair, under `man, woman, man_rank, woman_rank`, and one for each
    unmatched person. `seed` is added if the market was random, and `run_seed` if the run was. No
    name runs as a formula: in CSV, one that starts with =, +, - or @ gets an apostrophe in front.
    Anybody who left a run has a row too, with the round under `left_before_round`; and so has
    anybody who never came, under `due_before_round`.

    Parameters
    ----------
    matching : Matching
        The pairs to save, such as the result of `simulate`.
    path : str or path
        The file to write. Its name must end in .csv or .xlsx.
    overwrite : bool, default False
        Whether to replace a file that is already there.

    Raises
    ------
    MarketError
        If the name has another ending, if the file exists and `overwrite` is False, if it cannot
        be written, or if a workbook would have too many rows.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from market import Market, simulate, write_matching
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "pairs.csv")
    ...     write_matching(simulate(market), path)
    ...     print(path.read_text(), end="")
    man,woman,man_rank,woman_rank
    bo,xi,1,1
    al,,,
    """
    if not isinstance(matching, Matching):
        raise MarketError(
            "Expected a result or a Matching. From pairs, make Matching(market, pairs)."
        )
    seeds = matching.seeds
    header, *people = matching.rows_with_header()
    rows: list[list[object]] = [[*header, *seeds.keys()]]
    for row in people:
        rows.append([*row, *seeds.values()])

    matching_type(path)  # refuses an unknown ending
    write_table(path, rows, title="matching", overwrite=overwrite)
