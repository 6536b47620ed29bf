"""Proposing the layouts that are made of numbers.

A `table` has a rank or a score for each pair: "name,oak,elm / ann,1,2". A `merit` file has one
order for all women: "ann,91 / bob,78", or just "ann / bob".
"""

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


def propose_merit(grid: Grid, stated: Stated, men: Roster, women: Roster) -> Description | None:
    """Describe men's names, alone or beside one column of numbers; None if it is not that."""
    if "capacity" in stated.columns:
        return None
    value = stated.find_one(grid, "rank", "score")
    name_columns = stated.find(grid, "name") or [i for i in range(grid.width) if i != value]
    men_in = {column: sum(cell in men for cell in grid.column(column)) for column in name_columns}
    name_column = max(men_in, key=men_in.__getitem__, default=0)
    start = stated.first_row(grid)
    rows = range(start or 0, len(grid.rows))
    first_man = next((row for row in rows if grid.rows[row][name_column] in men), None)
    if first_man is None:
        return None

    if grid.width == 1:
        if start is None:
            start = 1 if _top_cell_is_a_header(grid, men) else 0
        return Description(grid, "merit", start, name=0, kind="ranks")

    if value is None:
        value = _column_of_numbers(grid, name_column, first_man)
        if value is None or _has_men_elsewhere(grid, (name_column, value), men):
            return None
    if start is None:
        start = _top_of_numbers(grid, value, first_man)
    table = Description(grid, "merit", start, name_column, value=value)
    if _is_headed_as_something_else(table.header, value, stated, women):
        return None
    return replace(table, kind=headers.kind_of(table.header[value]))


def _top_cell_is_a_header(grid: Grid, men: Roster) -> bool:
    """Whether it is no man's name, nor so near to one as to be a slip."""
    top = grid.rows[0][0]
    return top not in men and not suggest(top, men.names.values())


def _column_of_numbers(grid: Grid, name_column: int, first_man: int) -> int | None:
    """Return the only column of numbers, or the first that is headed as ranks or scores."""
    titles = {}  # of the columns of numbers
    for column in range(grid.width):
        if column != name_column and mostly_numbers(grid.column(column, first_man)):
            titles[column] = " ".join(row[column] for row in grid.rows[:first_man])
    for column, title in titles.items():
        is_the_only_one = len(titles) == 1 and not headers.is_numbered_choice(title)
        if is_the_only_one or headers.kind_of(title):
            return column
    return None


def _has_men_elsewhere(grid: Grid, used_columns: tuple[int, int], men: Roster) -> bool:
    """Whether another column names men too, which makes the file somebody's lists."""
    for row in grid.rows:
        for column, cell in enumerate(row):
            if column not in used_columns and cell in men and not is_numeric(cell):
                return True
    return False


def _top_of_numbers(grid: Grid, value: int, first_man: int) -> int:
    """Return where the numbers start. Those above the first known man belong to unknown ones."""
    row = first_man
    while row > 0 and is_numeric(grid.rows[row - 1][value]):
        row -= 1
    return row


def _is_headed_as_something_else(
    header: list[str], value: int, stated: Stated, women: Roster
) -> bool:
    if headers.is_capacity(header[value]) or any(title in women for title in header):
        return True
    choice_titles = [title for title in header if headers.is_worded_choice(title)]
    return len(choice_titles) > 1 and not stated.columns
