"""Which sheet of a workbook holds which table.

A table's *role* is what it is for: "men", "women" or "capacities". For any other role, such as
"matching", the user must say which of several sheets is meant.
"""

from collections.abc import Sequence

from market.errors import MarketError, joined, quoted, suggest
from market.files.doubts import Doubt, Offer, Unclear
from market.files.grids import headers
from market.files.grids.grid import Grid
from market.files.words import side_called
from market.problem.side import SIDES

Sheets = dict[str, Grid]  # by title, in the workbook's order
_MOST_OFFERS = 12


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
