"""Files to grids, whatever their kind."""

import os
import re
from collections.abc import Callable
from typing import Any

from market.errors import MarketError, joined, plain, quoted, suggest
from market.files.disk import FilePath, Report, decode, read_bytes
from market.files.grids import headers
from market.files.grids.delimited import text_grid
from market.files.grids.frames import frame_grid, is_frame
from market.files.grids.grid import Grid
from market.files.grids.workbook import is_workbook, workbook_grids
from market.files.words import refuse_foreign, side_called
from market.problem.side import SIDES

_WITH_SHEET = re.compile(r"(.+\.xls[xm]):(.+)", re.IGNORECASE)
Table = Any  # a file's name or a DataFrame; typed loosely so that pandas need not load


class Loader:
    """Loads tables, reading each file once however many roles it has."""

    def __init__(self, encoding: str | None, report: Report) -> None:
        self._encoding, self._report = encoding, report
        self._loaded: dict[object, Grid | dict[str, Grid]] = {}

    def load(self, given: Table, role: str) -> Any:
        """Return a table's grid, or anything else as it is. `book.xlsx:Sheet` names a sheet."""
        sheet = None
        if is_frame(given):
            found = self._once(id(given), lambda: frame_grid(given, f"the DataFrame of the {role}"))
        elif isinstance(given, str | os.PathLike):
            named = None if os.path.exists(given) else _WITH_SHEET.fullmatch(os.fspath(given))
            given, sheet = (named[1], named[2]) if named else (given, None)
            found = self._once(os.fspath(given), lambda: self._read(given))
        else:
            return given
        grid = _pick(found, plain(given), sheet, role) if isinstance(found, dict) else found
        if not grid.rows:
            raise MarketError(f"{grid.source} is empty.")
        return grid

    def _once(self, name: object, read: Callable[[], Any]) -> Grid | dict[str, Grid]:
        if name not in self._loaded:
            self._loaded[name] = read()
        return self._loaded[name]

    def _read(self, path: FilePath) -> Grid | dict[str, Grid]:
        source, data = plain(path), read_bytes(path)
        if is_workbook(data, source):
            return workbook_grids(data, source)
        if source.lower().endswith(".json"):
            raise MarketError(
                f"{source} is not a table. Give a JSON market on its own, as the INPUT."
            )
        text = decode(data, source, self._encoding, self._report)
        refuse_foreign(text, source)
        return text_grid(text, source)


def _pick(sheets: dict[str, Grid], source: str, title: str | None, role: str) -> Grid:
    if title is not None:
        for name, grid in sheets.items():
            if name.strip().casefold() == title.strip().casefold():
                return grid
        raise MarketError(
            f"{source} has no sheet {quoted(title)} with data.{suggest(title, sheets)}"
        )
    if len(sheets) == 1:
        return next(iter(sheets.values()))
    roles = sheet_roles(sheets, source)
    if role not in roles:
        raise MarketError(f"Say which sheet of {source} holds the {role}, as {source}:SHEET.")
    return roles[role]


def sheet_roles(sheets: dict[str, Grid], source: str) -> dict[str, Grid]:
    """Return the sheets for "men", "women" and "capacities": by their titles, else in order."""
    roles: dict[str, Grid] = {}
    rest = []
    for title, grid in sheets.items():
        word = title.strip().casefold()
        role = side_called(title)
        header = next((row for row in grid.rows if sum(map(bool, row)) > 1), [])
        if headers.is_capacity(title) or (len(header) == 2 and headers.is_capacity(header[1])):
            role = "capacities"
        if role and role not in roles:
            roles[role] = grid
        elif not (headers.is_comment(title) or word in ("readme", "read me", "instructions")):
            rest.append(grid)
    open_roles = [role for role in SIDES if role not in roles]
    roles |= zip(open_roles, rest, strict=False)
    if "men" not in roles or len(rest) > len(open_roles):
        raise MarketError(
            f"It is not clear what the sheets of {source} hold ({joined(sheets) or 'nothing'}). "
            f"Call them men, women and capacities, or pass --men {source}:SHEET and so on."
        )
    return roles
