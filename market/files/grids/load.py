"""Files to grids, whatever their kind, and which sheet of a workbook holds which table.

A table's *role* is what it is for: "men", "women" or "capacities". For any other role, such as
"matching", the user must say which of several sheets is meant.
"""

import os
import re
from collections.abc import Iterator, Sequence
from typing import Any

from market.disk import FilePath, read_bytes
from market.errors import MarketError, joined, plain, quoted, suggest
from market.files.decoding import decode, refuse_foreign, refuse_repetitive_line
from market.files.doubts import Doubt, Offer, Unclear
from market.files.grids import headers
from market.files.grids.delimited import text_grid
from market.files.grids.frames import frame_grid, is_frame
from market.files.grids.grid import Grid
from market.files.grids.workbook import is_workbook, workbook_grids
from market.files.words import side_called
from market.problem.side import SIDES
from market.progress import Report

Table = Any  # a file's name or a DataFrame; typed loosely so that pandas need not load
# a.xlsx:Men
_BOOK_AND_SHEET = re.compile(r"(?P<book>.+\.xls[xm]):(?P<sheet>.+)", re.IGNORECASE | re.DOTALL)

Sheets = dict[str, Grid]  # by title, in the workbook's order
_MOST_OFFERS = 12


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


def sheet_called(sheets: Sheets, source: str, title: str) -> Grid:
    """Return the sheet that the user named."""
    for name, grid in sheets.items():
        if name.strip().casefold() == title.strip().casefold():
            return grid
    raise MarketError(f"{source} has no sheet {quoted(title)} with data.{suggest(title, sheets)}")


def sheet_for(sheets: Sheets, source: str, role: str, with_other_side: bool) -> Grid:
    """Return the sheet for one role: by its title, else by its order."""
    if len(sheets) == 1:
        return next(iter(sheets.values()))
    if role not in ("men", "women", "capacities") or not sheets:
        raise MarketError(f"Say which sheet of {source} holds the {role}, as {source}:SHEET.")
    by_role, unclaimed = _claimed_by_title(sheets)
    if role in by_role:
        return by_role[role]

    open_sides = [side for side in SIDES if side not in by_role]
    by_order = dict(zip(open_sides, unclaimed, strict=False))
    if role not in by_order or len(unclaimed) > len(open_sides):
        raise _unclear_sheet(sheets, source, role)
    # The second sheet is the women's only if the first is being read as the men's.
    if role == "women" and "men" in open_sides and not with_other_side:
        raise _unclear_sheet(sheets, source, role)
    return by_order[role]


def sheet_roles(sheets: Sheets, source: str) -> dict[str, Grid]:
    """Return the sheet for each role of a whole market: by their titles, else in order."""
    by_role, unclaimed = _claimed_by_title(sheets)
    open_sides = [side for side in SIDES if side not in by_role]
    for side, grid in zip(open_sides, unclaimed, strict=False):
        by_role[side] = grid
    if "men" not in by_role or len(unclaimed) > len(open_sides):
        titles = joined(sheets) or "nothing"
        raise MarketError(
            f"It is not clear what the sheets of {source} hold ({titles}). "
            f"Call them men, women and capacities, or pass --men {source}:SHEET and so on."
        )
    return by_role


def doubtful_sheets(sheets: Sheets, used: list[Grid]) -> list[str]:
    """Return the unused sheets' titles, if one claims a role or we chose a sheet by its order."""
    by_role, unclaimed = _claimed_by_title(sheets)
    tables = [*by_role.values(), *unclaimed]  # all but the notes
    unused = [title for title, grid in sheets.items() if grid in tables and grid not in used]

    used_one_by_order = any(grid not in by_role.values() for grid in used)
    if used_one_by_order or any(_role_of(title, sheets[title]) for title in unused):
        return unused
    return []


def _claimed_by_title(sheets: Sheets) -> tuple[dict[str, Grid], list[Grid]]:
    """Return the first sheet that claims each role, and the other sheets that are not notes."""
    by_role: dict[str, Grid] = {}
    unclaimed = []
    for title, grid in sheets.items():
        role = _role_of(title, grid)
        is_readme = title.strip().casefold() in ("readme", "read me", "instructions")
        if role and role not in by_role:
            by_role[role] = grid
        elif not (headers.is_comment(title) or is_readme):
            unclaimed.append(grid)
    return by_role, unclaimed


def _role_of(title: str, grid: Grid) -> str | None:
    """Return the role that a sheet claims by its title, or by a header such as `school, seats`."""
    if headers.is_capacity(title):
        return "capacities"
    header = _header(grid)
    if len(header) == 2 and headers.is_capacity(header[1]):
        return "capacities"
    return side_called(title)


def _header(grid: Grid) -> Sequence[str]:
    """Return the first row that has several filled cells, and so is no title."""
    for row in grid.rows:
        filled = len(row) - row.count("")
        if filled > 1:
            return row
    return []


def _unclear_sheet(sheets: Sheets, source: str, role: str) -> Unclear:
    offers = []
    for title in sheets:
        option = (f"--{role}", f"{source}:{title}")
        offers.append(Offer(f"For {quoted(title)}", [option]))
    side = "men" if role == "men" else "women"  # the capacities are the women's
    doubt = Doubt(side, source, f"say which sheet holds the {role}.", offers[:_MOST_OFFERS])
    return Unclear([doubt])
