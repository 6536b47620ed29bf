"""Files to grids, whatever their kind."""

import os
import re

from market.errors import MarketError, joined, plain, quoted, suggest
from market.problem.files.disk import FilePath, Report, decode, read_bytes
from market.problem.files.tables import headers
from market.problem.files.tables.delimited import text_grid
from market.problem.files.tables.grid import Grid
from market.problem.files.tables.workbook import is_workbook, workbook_grids

_WITH_SHEET = re.compile(r"(.+\.xls[xm]):(.+)", re.IGNORECASE)
_ROLES = {
    "men": {"men", "proposers", "students", "applicants", "residents"},
    "women": {"women", "receivers", "schools", "colleges", "hospitals", "projects"},
}


def load_grid(path: FilePath, role: str, encoding: str | None, report: Report) -> Grid:
    """Return a file's table. `book.xlsx:Sheet` names a sheet; otherwise `role` picks one."""
    named = None if os.path.exists(path) else _WITH_SHEET.fullmatch(os.fspath(path))
    path, sheet = (named[1], named[2]) if named else (path, None)
    source, data = plain(path), read_bytes(path)
    if is_workbook(data, source):
        return _pick(workbook_grids(data, source), source, sheet, role)
    if source.lower().endswith(".json"):
        raise MarketError(f"{source} is not a table. Give a JSON market on its own, as the INPUT.")
    grid = text_grid(decode(data, source, encoding, report), source)
    if not grid.rows:
        raise MarketError(f"{source} is empty.")
    return grid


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
        role = next((role for role, words in _ROLES.items() if word in words), None)
        header = grid.untitled(()).rows[0]
        if headers.is_capacity(title) or (len(header) == 2 and headers.is_capacity(header[1])):
            role = "capacities"
        if role and role not in roles:
            roles[role] = grid
        elif not (headers.is_comment(title) or word in ("readme", "read me", "instructions")):
            rest.append(grid)
    open_roles = [role for role in _ROLES if role not in roles]
    roles |= zip(open_roles, rest, strict=False)
    if "men" not in roles or len(rest) > len(open_roles):
        raise MarketError(
            f"It is not clear what the sheets of {source} hold ({joined(sheets) or 'nothing'}). "
            f"Call them men, women and capacities, or pass --men {source}:SHEET and so on."
        )
    return roles
