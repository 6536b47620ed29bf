"""Describing tables from their options, if those place the header and give each column a role.

Each function returns None if something is left open. `detection/` then works it out.
"""

from dataclasses import replace

from market.files.grids.grid import Grid
from market.files.tables.description import Decision, Description, is_form, option_named
from market.files.tables.reader import read_table
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated
from market.files.tables.views import SAMPLE, SideFile, first_column_is_a_header, views


def sides_as_stated(files: list[SideFile], seated: Roster | None) -> Decision | None:
    """Describe the men's file, then the women's if there is one.

    `seated` has the women in a file of capacities, if there is one.
    """
    tables = []
    for file in files:
        table = _preferences_as_stated(file.views[0], file.stated)
        if table is None:
            return None
        tables.append(table)

    is_one_file = files[0].grid is files[-1].grid
    if is_one_file and tables[0].layout == "long" and tables[-1].layout != "long":
        return None  # a table that is long for the men is long for the women too
    men = tables[0].people()
    women = tables[1].people() if len(tables) == 2 else seated
    if women is None:
        return None  # no file lists them, so they have to be guessed

    described = []
    for table, others in zip(tables, [women, men], strict=False):
        if not _top_reads_cleanly(table, others):
            return None  # the options may mean something else: "ann,2,1" may give positions
        described.append(_completed(table, others))
    return Decision(described, men, women, nothing_fits=False)


def capacities_as_stated(grid: Grid, stated: Stated, mentioned: set[str]) -> Description | None:
    """Describe a file of names and their places."""
    if "capacity" not in stated.columns:
        return None
    table = _outline(views(grid, stated, mentioned)[0], stated)
    if table is None or table.capacity is None:
        return None
    return table


def _outline(view: Grid, stated: Stated) -> Description | None:
    """Describe what all layouts have: the header, the names and any capacities."""
    start = stated.first_row(view)
    name = stated.find_one(view, "name")
    if start is None or start == len(view.rows) or name is None:
        return None
    if len(set(stated.taken(view))) < view.width:
        return None
    capacity = stated.find_one(view, "capacity")
    return Description(view, "lists", start, name, capacity=capacity, is_stated=True)


def _preferences_as_stated(view: Grid, stated: Stated) -> Description | None:
    """Describe a side's own table, in the layout that the roles of its columns imply."""
    table = _outline(view, stated)
    if table is None:
        return None
    numbers = stated.find(view, "rank", "score")

    if stated.layout == "long" or "option" in stated.columns:
        option = stated.find_one(view, "option")
        if option is None or len(numbers) > 1:
            return None
        value = numbers[0] if numbers else None
        return replace(table, layout="long", option=option, value=value, kind=stated.kind)

    if not stated.layout and first_column_is_a_header(view):
        return None
    choices = stated.find(view, "choice")
    if choices:
        return replace(table, choices=tuple(choices), kind="ranks")

    may_be_a_merit_order = stated.whose == "women" and len(numbers) == 1
    header = table.header
    may_lack_its_corner = not header[-1]  # as R writes it, or if there is no header
    if not numbers or may_be_a_merit_order or may_lack_its_corner:
        return None
    titles = {column: header[column] for column in numbers}
    return replace(table, layout="table", number_columns=titles, kind=stated.kind)


def _completed(table: Description, others: Roster) -> Description:
    """Add what takes the other side's names: whom each column rates, and if it is a form."""
    number_columns = {}
    for column, title in table.number_columns.items():
        number_columns[column] = option_named(title, others) or title
    table = replace(table, number_columns=number_columns)
    return replace(table, form=is_form(table, others))


def _top_reads_cleanly(table: Description, others: Roster) -> bool:
    """Whether the first rows give preferences, with no fault and nobody listed twice."""
    corner = table.grid.corner(max(SAMPLE, table.grid.width))
    sample = read_table(_completed(replace(table, grid=corner), others), others, side="")
    return len(sample.whom) > 0 and not sample.problems and not sample.repeats
