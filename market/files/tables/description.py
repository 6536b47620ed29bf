"""An explicit description of a table: its layout, its header, and each column's role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from market.errors import quoted
from market.files.doubts import Doubt
from market.files.grids import headers
from market.files.grids.cells import display, is_blank, is_date, key
from market.files.grids.grid import Grid
from market.files.tables.roster import Roster

_SAMPLE_ROWS = 500
_TIME_COLUMNS = 100  # in which a table of numbers is searched for a timestamp


@dataclass(frozen=True)
class Description:
    """How to read a grid. Columns go by their index in it, and the rest are not used.

    Each layout uses its own fields. Here " / " stands between rows:

        lists   name,choice 1,choice 2 / ann,oak,elm   choices=(1, 2)
        table   name,oak,elm / ann,1,2                 number_columns={1: "oak", 2: "elm"}
        long    student,school,rank / ann,oak,1        option=1, value=2
        merit   name,score / ann,91 / bob,78           value=1

    A merit file gives one order of the men for all women. With no `value`, a long or merit file
    ranks by the order of its rows.
    """

    grid: Grid
    layout: str  # "lists", "table", "long" or "merit"
    start: int  # the first row under the header; 0 if there is no header
    name: int  # the column of the people whose rows these are
    choices: tuple[int, ...] = ()  # the columns that name people, best first
    number_columns: Mapping[int, str] = field(default_factory=dict)  # each, with whom it rates
    option: int | None = None  # the column of those who are chosen
    value: int | None = None  # the one column of ranks or scores
    capacity: int | None = None  # the column of places
    kind: str | None = None  # whether the numbers are "ranks" or "scores"
    form: bool = False  # whether a person's later row replaces an earlier one
    counted_from: int | None = None  # 0 or 1, if the choices are positions among the others
    is_stated: bool = False  # whether the options gave all of this, so that no role is in doubt

    @property
    def header(self) -> list[str]:
        """The header's cells; blanks if there is none."""
        if self.start == 0:
            return [""] * self.grid.width
        return list(self.grid.rows[self.start - 1])

    @property
    def written_header(self) -> list[str]:
        """The header's cells; blanks if there is none, or if we added it."""
        return self.header if self.grid.row_numbers[self.top_row] else [""] * self.grid.width

    @property
    def header_rows(self) -> int:
        """How many of the file's rows stand before the first person, within any range."""
        if any(self.written_header):
            return self.grid.rows_down_to(self.top_row)
        return self.grid.rows_down_to(self.start) - 1

    @property
    def layout_value(self) -> str:
        """The value of the layout option that states this reading."""
        if self.layout == "long":
            return "long"
        kind = "lists" if self.layout == "lists" else self.kind or "ranks"
        return f"{kind}-by-column" if self.grid.turned else kind

    @property
    def top_row(self) -> int:
        """The header's row or, if there is none, the first person's."""
        return max(self.start - 1, 0)

    @property
    def has_numbers(self) -> bool:
        """Whether preferences are given by ranks or scores, and not only by an order."""
        return bool(self.number_columns) or self.value is not None

    @property
    def bare(self) -> bool:
        """Whether the file has no names, so that people were numbered."""
        return self.grid.column_numbers[self.name] == 0

    @property
    def preferences(self) -> list[int]:
        """The columns that hold preferences. In a long table, the first is the `option`."""
        columns = [*self.choices, *self.number_columns]
        if self.option is not None:
            columns.append(self.option)
        if self.value is not None:
            columns.append(self.value)
        return columns

    @property
    def used(self) -> list[int]:
        """The columns with a role, from left to right."""
        columns = {self.name, *self.preferences}
        if self.capacity is not None:
            columns.add(self.capacity)
        return sorted(columns)

    @property
    def unused(self) -> list[int]:
        """The columns with no role."""
        used = set(self.used)
        return [column for column in range(self.grid.width) if column not in used]

    def cells(self, column: int) -> list[str]:
        """Return a column's cells under the header."""
        return self.grid.column(column, self.start)

    def filled_cells(self, column: int) -> list[str]:
        """Return a column's cells that are not blank, from the first rows under the header."""
        rows = self.grid.rows[self.start : self.start + _SAMPLE_ROWS]
        return [row[column] for row in rows if not is_blank(row[column])]

    def roles(self) -> list[str]:
        """Return each column's role, as --men-column has them."""
        roles = ["ignore"] * self.grid.width
        for column in self.preferences:
            roles[column] = "score" if self.kind == "scores" else "rank"
        for column in self.choices:
            roles[column] = "choice"
        if self.option is not None:
            roles[self.option] = "option"
        if self.capacity is not None:
            roles[self.capacity] = "capacity"
        roles[self.name] = "name"
        return roles

    def people(self) -> Roster:
        """Return those whose rows these are."""
        return Roster(self.cells(self.name), self.grid.source)

    def also_at(self, row: int, earlier_row: int) -> str:
        """Return the sentence which says that a row's person has an earlier row too."""
        earlier = self.grid.where(earlier_row, self.name).removeprefix(f"{self.grid.source}, ")
        return f"{quoted(display(self.grid.rows[row][self.name]))} is also at {earlier}."

    def title(self, column: int) -> str:
        """Return a column as a message names it."""
        title = self.header[column]
        if title:
            return quoted(title)
        noun = "row" if self.grid.turned else "column"
        return f"{noun} {self.grid.mark(column)}"


@dataclass(frozen=True)
class Decision:
    """How the files are to be read, and the two sides' names."""

    tables: list[Description]  # the men's, then the women's if they have a file
    men: Roster
    women: Roster
    nothing_fits: bool  # if so, this is the least bad way, and serves to list the unknown names
    doubts: Sequence[Doubt] = ()  # warnings about files that fit in other ways too


def is_form(table: Description, others: Roster) -> bool:
    """Whether a table seems to be a form's responses: it has times, or its headers ask things."""
    header = table.header
    if table.layout == "table":
        questions = [question_asked(header[column], others) for column in table.number_columns]
        return any(questions) or any(map(headers.is_time, header[:_TIME_COLUMNS]))
    if table.layout != "lists":
        return False
    if any(map(headers.is_time, header)) or is_date(table.grid.rows[-1][0]):
        return True
    titles = [header[column] for column in table.choices]
    worded = [title for title in titles if headers.is_choice(title) and not key(title).isdigit()]
    return len(worded) > 1


def option_named(title: str, others: Roster) -> str | None:
    """Return whom a header names: "Oak", "Rank them [Oak]" or "Rank them - Oak"."""
    if title in others:
        return title
    parts = headers.option_in(title).split(" - ")
    for first_part in range(len(parts)):  # the name may have a dash of its own
        ending = " - ".join(parts[first_part:])
        if ending in others:
            return ending
    return None


def question_asked(title: str, others: Roster) -> str:
    """Return "Rank them" from "Rank them [Oak]", and "" from "Oak"."""
    if title in others:
        return ""
    return headers.question_in(title)
