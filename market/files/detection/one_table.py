"""One table that may hold both sides, or one pool of people, where one side was expected."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from market.files.checks import (
    FEWEST_ON_A_SIDE,
    Case,
    options_for_two_blocks,
)
from market.files.doubts import Doubt, Offer
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_numeric, key
from market.files.grids.grid import Grid
from market.files.pools import ROOMMATES, has_odd_ring
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated

_SAMPLE_ROWS = 2000
_NAME_COLUMNS = 5  # names stand near the left
_DISTINCT_NAMES = 0.8  # the part of the rows that must have names of their own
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
    first, second = labels
    offers = []
    for his_label, her_label in [(first, second), (second, first)]:
        options = [
            ("--women", grid.source),
            ("--men-rows", f"{title}={his_label}"),
            ("--women-rows", f"{title}={her_label}"),
        ]
        offers.append(Offer(f"If the men are those with {his_label!r}", options))
    offers.append(Offer("If not", case.stated.column_options("ignore", grid, column)))
    text = f"the table seems to hold both sides, told apart by {table.title(column)}."
    return Doubt("men", grid.where(table.top_row, column), text, offers)


def people_list_each_other(grid: Grid, stated: Stated) -> Doubt | None:
    """Explain a table that fits no layout as its rows name one another: "ann,bob / bob,ann"."""
    rows = grid.rows[:_SAMPLE_ROWS]
    titles = rows[0][:_NAME_COLUMNS]
    likely_columns = [i for i, title in enumerate(titles) if i == 0 or headers.identifies(title)]
    for name in stated.find(grid, "name") or likely_columns:
        people = Roster(row[name] for row in rows if not is_numeric(row[name]))
        if len(people) < _DISTINCT_NAMES * len(rows):
            continue
        lists = {key(row[name]): _people_named_in(row[name + 1 :], people) for row in rows}
        listing_others = [person for person, chosen in lists.items() if chosen - {person}]
        if 2 * len(listing_others) <= len(rows):
            continue
        if has_odd_ring(lists):
            return Doubt("men", grid.source, ROOMMATES)
        return _about_both_sides(grid)
    return None


def _people_named_in(cells: Sequence[str], people: Roster) -> set[str]:
    named = set()
    for cell in cells:
        for text in [cell, *_BETWEEN_NAMES.split(cell)]:
            name = text.strip()
            if name in people:
                named.add(key(name))
    return named


def _about_both_sides(grid: Grid) -> Doubt:
    text = "its rows name one another, so it seems to hold both sides."
    as_two_sides = options_for_two_blocks(grid, start=0)
    if as_two_sides:
        return Doubt("men", grid.source, text, [Offer("If its two blocks are", as_two_sides)])
    text += (
        " Give it as --women too, and say where each side is: with --men-range and "
        "--women-range, or with --men-rows and --women-rows."
    )
    return Doubt("men", grid.source, text)
