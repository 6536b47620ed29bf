"""One side's preferences as read from a grid, with everything that was wrong along the way."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from market.errors import MarketError, counted, joined, plain, quoted, suggest
from market.problem.files.disk import Report
from market.problem.files.tables import headers
from market.problem.files.tables.cells import display, is_blank, key, number
from market.problem.files.tables.grid import Grid
from market.problem.files.tables.roster import Roster
from market.problem.limits import check_capacity

_MOST_SHOWN = 200


@dataclass(frozen=True)
class Problem:
    """A fault in a cell. With `among`, `text` is a name that is not in that roster."""

    where: str
    text: str
    among: Roster | None = None
    side: str = ""

    def __str__(self) -> str:
        if self.among is None:
            return f"{self.where}: {self.text}"
        hint = suggest(self.text, self.among.names.values())
        return f"{self.where}: {quoted(self.text)} is not one of the {self.side}.{hint}"


@dataclass
class Reading:
    """`values[person][other]`, by key, is a rank or a score; a list's places count as ranks."""

    grid: Grid
    id_column: int
    start: int  # the first row of people
    values: dict[str, dict[str, float]] = field(default_factory=dict)
    kind: str | None = None  # "ranks" or "scores", where the file itself says
    worded: bool = False  # whether any cell gives a place in words
    negative: str = ""  # where the first negative number is
    capacities: dict[str, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    seat_problems: list[Problem] = field(default_factory=list)  # wrong in any layout
    warnings: list[str] = field(default_factory=list)
    doubts: int = 0  # oddities that are allowed, but count against this layout
    remarks: list[str] = field(default_factory=list)

    @property
    def header(self) -> list[str]:
        """The header's cells; blanks if there is none."""
        return list(self.grid.rows[self.start - 1]) if self.start else [""] * self.grid.width

    def roster(self) -> Roster:
        """Return the people whose rows these are."""
        return Roster(self.grid.column(self.id_column, self.start))

    def fault(self, row: int, column: int, text: str) -> None:
        """Record something that stops the reading."""
        self.problems.append(Problem(self.grid.where(row, column), text))

    def unknown(self, row: int, column: int, name: str, among: Roster, side: str) -> None:
        """Record a name that the other side does not have."""
        self.problems.append(Problem(self.grid.where(row, column), name, among, side))

    def warn(self, row: int, column: int, text: str) -> None:
        """Record something that was settled by a rule."""
        self.warnings.append(f"{self.grid.where(row, column)}: {text}")

    def people(self, used: Iterable[int], form: bool = False) -> dict[str, int]:
        """Return each person's row. On a form, a later response replaces an earlier one."""
        rows: dict[str, int] = {}
        used, column = list(used), self.id_column
        for row in range(self.start, len(self.grid.rows)):
            cells = self.grid.rows[row]
            name = display(cells[column])
            if not name:
                if not all(is_blank(cells[i]) for i in used):
                    self.fault(row, column, "the name is missing.")
                continue
            if key(name) in rows:
                earlier = self.grid.where(rows[key(name)], column).removeprefix(
                    self.grid.source + ", "
                )
                again = f"{quoted(name)} is also at {earlier}"
                if form:
                    self.warn(row, column, f"{again}. This later response counts.")
                else:
                    self.fault(row, column, f"{again}. Keep one, or rename one.")
            rows[key(name)] = row
        return rows

    def read_other_columns(self, used: Iterable[int], people: dict[str, int]) -> None:
        """Take capacities from the columns that hold no preferences, and note the rest."""
        header, taken, ignored = self.header, {*used, self.id_column}, []
        for column in range(self.grid.width):
            if column in taken:
                continue
            if headers.is_capacity(header[column]):
                if self.capacities:
                    self.fault(self.start - 1, column, "a second column of capacities. Keep one.")
                self.read_capacities(column, people)
                self.remarks.append(f"capacities from {quoted(header[column])}")
                continue
            if headers.is_size(header[column]):
                self._refuse_sizes(column, people)
            elif self._could_be_capacities(column, people):
                text = "this column was not used. If it gives places, head it 'capacity'."
                self.warn(self.start - 1, column, text)
            ignored.append(quoted(header[column]) if header[column] else "an unnamed column")
        if ignored:
            self.remarks.append(f"not using {joined(ignored)}")

    def _could_be_capacities(self, column: int, people: dict[str, int]) -> bool:
        title = self.header[column]
        unknown = bool(title) and not headers.is_aside(title) and headers.identifies(title) < 2
        return unknown and all(
            key(self.grid.rows[row][column]).isdigit() for row in people.values()
        )

    def read_capacities(self, column: int, people: dict[str, int]) -> None:
        """Take each person's capacity from a column."""
        for person, row in people.items():
            cell = self.grid.rows[row][column]
            value = number(cell, None)
            what = f"the capacity of {quoted(display(self.grid.rows[row][self.id_column]))}"
            try:
                self.capacities[person] = check_capacity(cell if value is None else value, what)
            except MarketError as error:
                self.seat_problems.append(Problem(self.grid.where(row, column), str(error)))

    def _refuse_sizes(self, column: int, people: dict[str, int]) -> None:
        for row in people.values():
            if number(cell := self.grid.rows[row][column], ".") not in (1, None):
                text = (
                    f"a size of {plain(cell)}. Everybody takes exactly one whole seat; fractional "
                    "and multiple seats are outside the model. If this column gives the number of "
                    "places, head it 'capacity'."
                )
                self.seat_problems.append(Problem(self.grid.where(row, column), text))
                return


def settle(problems: list[Problem], skip_unknown: bool, report: Report) -> None:
    """Raise all the problems at once, or only warn of unknown names if told to skip them."""
    fatal = [problem for problem in problems if problem.among is None or not skip_unknown]
    lines = [str(problem) for problem in (fatal or problems)[:_MOST_SHOWN]]
    if (more := len(fatal or problems) - _MOST_SHOWN) > 0:
        lines.append(f"... and {more:,} more.")
    if not fatal:
        for line in lines:
            report(f"Warning: skipped {line}")
        return
    if any(problem.among for problem in fatal):
        lines.append("Correct the names, or leave them out with --skip-unknown.")
    heading = [f"The files have {counted(len(fatal), 'problem')}:"] * (len(fatal) > 1)
    raise MarketError("\n  ".join(heading + lines))
