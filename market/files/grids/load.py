"""Files to grids, whatever their kind."""

import os
import re
from collections.abc import Iterator
from typing import Any

from market.disk import FilePath, read_bytes
from market.errors import MarketError, joined, plain, quoted
from market.files.decoding import decode, refuse_foreign, refuse_repetitive_line
from market.files.grids.delimited import text_grid
from market.files.grids.frames import frame_grid, is_frame
from market.files.grids.grid import Grid
from market.files.grids.sheets import Sheets, doubtful_sheets, sheet_called, sheet_for
from market.files.grids.workbook import is_workbook, workbook_grids
from market.progress import Report

Table = Any  # a file's name or a DataFrame; typed loosely so that pandas need not load
# a.xlsx:Men
_BOOK_AND_SHEET = re.compile(r"(?P<book>.+\.xls[xm]):(?P<sheet>.+)", re.IGNORECASE | re.DOTALL)


class Loader:
    """Loads tables, reading each file once however many roles it has."""

    def __init__(self, encoding: str | None, report: Report) -> None:
        self._encoding = encoding
        self._report = report
        self._frames: dict[int, Grid] = {}  # by the DataFrame's id
        self._files: dict[str, Grid | Sheets] = {}  # by the file's real path
        self._used: list[Grid] = []
        self._guessed: dict[str, Sheets] = {}  # the workbooks for which no sheet was named

    def load(self, given: Table, role: str, *, with_other_side: bool = False) -> Any:
        """Return the grid of a file or a DataFrame. `book.xlsx:Sheet` names a sheet.

        Anything else, such as None, a grid or one capacity for all, is returned as it is.
        `with_other_side` says that the same file was given for both sides.
        """
        if is_frame(given):
            grid = self._from_frame(given, role)
        elif isinstance(given, str | os.PathLike):
            grid = self._from_file(given, role, with_other_side)
        else:
            return given
        self._used.append(grid)
        if not grid.rows:
            raise MarketError(f"{grid.source} is empty.")
        return grid

    def sheet_warnings(self) -> Iterator[str]:
        """Yield a warning for each workbook whose sheets we chose, if others may be meant."""
        for source, sheets in self._guessed.items():
            used = [grid for grid in sheets.values() if grid in self._used]
            unused = doubtful_sheets(sheets, used)
            if unused:
                yield (
                    f"Warning: {source}: not using the sheets {joined(map(quoted, unused))}. To "
                    f"say which are meant, write {source}:SHEET for each table."
                )

    @staticmethod
    def is_same_file(one: Table, two: Table) -> bool:
        """Whether two tables are in one file, though perhaps on different sheets."""
        if not isinstance(one, str | os.PathLike) or not isinstance(two, str | os.PathLike):
            return False
        first_path, _ = _path_and_sheet(one)
        second_path, _ = _path_and_sheet(two)
        return os.path.realpath(first_path) == os.path.realpath(second_path)

    def _from_frame(self, frame: Table, role: str) -> Grid:
        if id(frame) not in self._frames:
            self._frames[id(frame)] = frame_grid(frame, f"the DataFrame of the {role}")
        return self._frames[id(frame)]

    def _from_file(self, name: FilePath, role: str, with_other_side: bool) -> Grid:
        path, sheet = _path_and_sheet(name)
        real_path = os.path.realpath(path)
        if real_path not in self._files:
            self._files[real_path] = self._read(path)
        contents = self._files[real_path]
        if isinstance(contents, Grid):
            return contents

        source = plain(path)
        if sheet is not None:
            return sheet_called(contents, source, sheet)
        grid = sheet_for(contents, source, role, with_other_side)
        self._guessed[source] = contents
        return grid

    def _read(self, path: FilePath) -> Grid | Sheets:
        source = plain(path)
        data = read_bytes(path)
        if is_workbook(data, source):
            return workbook_grids(data, source)
        if source.lower().endswith(".json"):
            raise MarketError(
                f"{source} is not a table. Give a JSON market on its own, as the INPUT, with both "
                'sides in one file: {"men": ..., "women": ...}.'
            )
        text = decode(data, source, self._encoding, self._report)
        refuse_foreign(text, source)
        refuse_repetitive_line(text, source)
        return text_grid(text, source)


def _path_and_sheet(name: FilePath) -> tuple[FilePath, str | None]:
    """Split `book.xlsx:Sheet`, unless a file has that very name."""
    if os.path.exists(name):
        return name, None
    parts = _BOOK_AND_SHEET.fullmatch(os.fspath(name))
    if not parts:
        return name, None
    return parts["book"], parts["sheet"]
