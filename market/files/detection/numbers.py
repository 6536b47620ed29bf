"""Proposing the `table` layout, with a rank or a score for each pair: "name,oak,elm / ann,1,2"."""

from dataclasses import replace

from market.errors import suggest
from market.files.detection.capacities import capacity_column
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_numeric, place
from market.files.grids.grid import Grid
from market.files.tables.description import Description, is_form, option_named, question_asked
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated

_TOP_ROWS = 10  # in which the header is looked for


def propose_table(
    grid: Grid, name_column: int, stated: Stated, others: Roster
) -> Description | None:
    """Describe a table whose header names the `others`; None if no row near the top does."""
    if name_column == 0:
        grid = _with_blank_corner(grid, others)
    table = _under_first_row_of_names(grid, name_column, stated, others)
    if table is None or not _has_a_real_header(table, stated):
        return None
    table = replace(table, capacity=capacity_column(table, stated))

    header = table.header
    questions = {question_asked(header[column], others) for column in table.number_columns}
    # Columns that are headed by nobody's name are read too, so that the name is reported.
    more_columns = stated.find(grid, "rank", "score") or _misspelt_columns(table, questions, others)
    number_columns = dict(table.number_columns)
    for column in more_columns:
        if column not in number_columns:
            number_columns[column] = headers.option_in(header[column])

    kind = headers.kind_of(" ".join(questions))
    return replace(table, number_columns=number_columns, kind=kind, form=is_form(table, others))


def _with_blank_corner(grid: Grid, others: Roster) -> Grid:
    """Shift the header of "oak,elm / ann,1,2" to the right. R leaves out the blank corner."""
    top, *body = grid.rows
    is_a_cell_short = not top[-1] and top[0] in others
    if is_a_cell_short and all(cell in others for cell in top[:-1]):
        return replace(grid, rows=[["", *top[:-1]], *body])
    return grid


def _under_first_row_of_names(
    grid: Grid, name_column: int, stated: Stated, others: Roster
) -> Description | None:
    taken = [name_column, *stated.find(grid, "capacity")]
    columns = stated.find(grid, "rank", "score") or [i for i in range(grid.width) if i not in taken]
    rows_to_try = _TOP_ROWS if stated.header_rows is None else 1
    for index, row in enumerate(grid.rows[:rows_to_try]):
        number_columns = {}
        for column in columns:
            option = option_named(row[column], others)
            if option:
                number_columns[column] = option
        if number_columns:
            return Description(
                grid, "table", start=index + 1, name=name_column, number_columns=number_columns
            )
    return None


def _has_a_real_header(table: Description, stated: Stated) -> bool:
    """Whether the header is not just a row of data, whose numbers happen to be people's names."""
    grid = table.grid
    if stated.header_rows is not None:
        header_was_added = grid.row_numbers[0] == 0
        return stated.header_rows > 0 or header_was_added

    header = table.header
    rows_above = grid.rows[: table.start - 1]
    has_data_above = any(is_numeric(row[-1]) for row in rows_above[1:])
    if is_numeric(header[table.name]) or has_data_above:
        return False
    if not all(is_numeric(header[column]) for column in table.number_columns):
        return True

    names_below = table.cells(table.name)[: _TOP_ROWS - 1]
    if headers.is_one_of(header[table.name], names_below):
        return False  # "s1,1,2" above "s2,2,1"
    if rows_above:  # "oak,2" is no header under "name,capacity"
        return not any(
            headers.is_capacity(rows_above[-1][column]) for column in table.number_columns
        )
    return True


def _misspelt_columns(table: Description, questions: set[str], others: Roster) -> list[int]:
    """Return the columns of numbers whose headers name nobody, as "Elmm" beside "Oak"."""
    with_a_column = Roster(table.number_columns.values())
    without_a_column = [name for name in others.names.values() if name not in with_a_column]
    misspelt = []
    for column in table.unused:
        title = table.header[column]
        question = headers.question_in(title)
        if question not in questions:
            continue
        if not title and column < table.name:
            continue  # row numbers
        is_about_the_person = not question and headers.has_other_job(title)  # such as "Year"
        if is_about_the_person and not suggest(title, without_a_column):
            continue
        if mostly_numbers(table.cells(column)):
            misspelt.append(column)
    return misspelt


def mostly_numbers(cells: list[str]) -> bool:
    """Whether most of the filled cells are numbers, or ranks in words such as "1st"."""
    filled = [cell for cell in cells if not is_blank(cell)]
    numbers = sum(is_numeric(cell) or place(cell) is not None for cell in filled)
    return 2 * numbers > len(filled)
