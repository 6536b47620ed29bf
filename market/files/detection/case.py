"""A file as it was read, in the form that the checks on it need."""

from dataclasses import dataclass

from market.files.grids.cells import is_blank
from market.files.tables.description import Description
from market.files.tables.reading import Problem, Reading
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated

_SAMPLE = 500  # cells of a column


@dataclass(frozen=True)
class Case:
    """One file as it was read, with what the checks need to know of the others."""

    reading: Reading
    stated: Stated
    others: Roster
    other: Description | None  # the opposite side's file
    women_seated: bool  # whether anything gives the women's capacities

    @property
    def table(self) -> Description:
        return self.reading.description

    @property
    def layout(self) -> str:
        return "lists" if self.table.layout == "lists" else self.table.kind or "ranks"

    def filled(self, column: int) -> list[str]:
        """Return a sample of a column's cells that say something."""
        rows = self.table.grid.rows[self.table.start : self.table.start + _SAMPLE]
        return [row[column] for row in rows if not is_blank(row[column])]

    def flag(self, role: str, *columns: int) -> str:
        """Return the options that give columns this role."""
        return self.stated.flag(role, self.table.grid, *columns).replace("LAYOUT", self.layout)

    def about(self, column: int, text: str, role: str = "", *more: int) -> Problem:
        """Return a doubt about a column, to be settled by giving it the role or ignoring it."""
        if role:
            yes, no = self.flag(role, *more or [column]), self.flag("ignore", column)
            text += f" If so, add {yes} ; if not, {no}"
        return Problem(self.table.grid.where(max(self.table.start - 1, 0), column), text)
