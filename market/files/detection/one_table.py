"""One table that may hold both sides, or one pool of people, where one side was expected."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations

from market.files.checks import (
    FEWEST_ON_A_SIDE,
    Case,
    options_for_two_blocks,
)
from market.files.doubts import Doubt, Offer
from market.files.grids.cells import is_blank, is_numeric, key
from market.files.grids.grid import Grid
from market.files.pools import ROOMMATES, is_pool
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated

_SAMPLE_ROWS = 2000
_BETWEEN_NAMES = re.compile(r"[,;|>=\s]")


def sides_by_column(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if a column tells two sides apart, as one with Mentor and Mentee would."""
    if not case.table.choices or case.stated.row_filter:
        return
    for column in case.table.unused:
        labels = _labels_of_two_sides(case.table, column)
        if labels:
            yield _about_labels(case, column, labels)


def _labels_of_two_sides(table: Description, column: int) -> tuple[str, str] | None:
    """Return a column's two values, if the people with each list only those with the other."""
    people: dict[str, set[str]] = defaultdict(set)  # by label
    listed: dict[str, set[str]] = defaultdict(set)  # by the label of those who list them
    for row in table.grid.rows[table.start :]:
        label = row[column]
        people[label].add(key(row[table.name]))
        listed[label].update(key(row[i]) for i in table.choices if not is_blank(row[i]))
        if len(people) > 2:
            return None
    if len(people) != 2 or "" in people:
        return None
    if any(len(side) < FEWEST_ON_A_SIDE for side in people.values()):
        return None
    first, second = people
    if listed[first] <= people[second] and listed[second] <= people[first]:
        return first, second
    return None


def _about_labels(case: Case, column: int, labels: tuple[str, str]) -> Doubt:
    table = case.table
    grid = table.grid
    title = table.header[column] or grid.mark(column)
    offers = []
    for his_label, her_label in permutations(labels):
        options = [
            ("--women", grid.source),
            ("--men-rows", f"{title}={his_label}"),
            ("--women-rows", f"{title}={her_label}"),
        ]
        offers.append(Offer(f"If the men are those with {his_label!r}", options))
    offers.append(Offer("If not", case.stated.column_options("ignore", table, column)))
    text = f"the table seems to hold both sides, told apart by {table.title(column)}."
    return Doubt("men", grid.where(table.top_row, column), text, offers)


def people_list_each_other(table: Description, stated: Stated) -> Doubt | None:
    """Explain a table that fits no layout as its rows name one another: "ann,bob / bob,ann"."""
    rows = table.grid.rows[table.start : _SAMPLE_ROWS]
    people = Roster(row[table.name] for row in rows if not is_numeric(row[table.name]))
    columns = [i for i in table.choices if any(people.names_in(row[i]) for row in rows)]
    lists = {key(row[table.name]): _names_in([row[i] for i in columns], people) for row in rows}
    listing = {person: chosen for person, chosen in lists.items() if people.names.keys() & chosen}
    if 2 * len(listing) <= len(rows):
        return None
    if is_pool(dict.fromkeys(lists, ()) | listing):  # an unknown header lists nobody
        return Doubt("men", table.grid.source, ROOMMATES)
    return _about_both_sides(table.grid, stated)


def _names_in(cells: Sequence[str], people: Roster) -> list[str]:
    names: list[str] = []
    for cell in cells:
        names += [cell] if cell in people else _BETWEEN_NAMES.split(cell)
    return [key(name) for name in names if not is_blank(name)]


def _about_both_sides(grid: Grid, stated: Stated) -> Doubt:
    text = "its rows name one another."
    as_two_sides = options_for_two_blocks(grid, start=0)
    if as_two_sides:
        offer = Offer("If its two blocks are the two sides", as_two_sides)
    else:
        text += (
            " If it holds both sides, give it as --women too, and say where each is: with "
            "--men-range and --women-range, or with --men-rows and --women-rows."
        )
        every_column = stated.option("column", f"choice={grid.mark(0)}:{grid.mark(-1)}")
        offer = Offer("If each row is only a list, with no name", [every_column])
    return Doubt("men", grid.source, text, [offer])
