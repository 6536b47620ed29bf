"""Whether the columns that were read as one list belong together.

A series is a group of columns that answer one question: "Lab 1" and "Lab 2", or "Rank [Oak]" and
"Rank [Elm]".
"""

from collections import defaultdict
from collections.abc import Iterator

from market.errors import joined
from market.files.checks import Case
from market.files.doubts import Doubt
from market.files.grids import headers
from market.files.grids.cells import is_numeric, key, number_in, series
from market.files.tables.description import Description


def _series_of(table: Description) -> list[list[int]]:
    """Return the headed columns of preferences, in a group for each series."""
    header = table.header
    groups = defaultdict(list)
    for column in table.choices:
        title = header[column]
        if title and not title.startswith("Unnamed: "):  # as pandas fills blanks
            groups[series(title)].append(column)
    for column, name in table.number_columns.items():
        title = header[column]
        question = "" if key(title) == key(name) else headers.question_in(title)
        groups[key(question)].append(column)
    return list(groups.values())


def clashing_series(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if numbered choices cannot make one list with the other columns read."""
    table = case.table
    if "choice" in case.stated.columns or not table.choices:
        return
    header = table.header
    numbered = []  # series such as "Lab 1" and "Lab 2"
    strays = []  # columns of numbers that only happen to be somebody's ids, as a level may
    for group in _series_of(table):
        title = header[group[0]]
        if number_in(title) is not None:
            numbered.append(group)
        elif not headers.is_choice(title) and all(map(is_numeric, table.filled_cells(group[0]))):
            strays.append(group)
    if not numbered:
        return
    if not strays and not _number_separate_lists(numbered, header):
        return

    groups = numbered + strays
    titles = joined(table.title(group[0]) for group in groups)
    offers = [
        case.offer_role(f"If the choices start at {table.title(group[0])}", "choice", *group)
        for group in groups
    ]
    text = f"{titles} start different series of columns."
    yield case.column_doubt(table.choices[0], text, *offers)


def _number_separate_lists(groups: list[list[int]], header: list[str]) -> bool:
    """Whether two series share a number, as "Lab 1" and "Topic 1" do, or both have several."""
    numbers: list[int | None] = []
    for group in groups:
        numbers += {number_in(header[column]) for column in group}
    share_a_number = len(set(numbers)) < len(numbers)
    longer_groups = [group for group in groups if len(group) > 1]
    return share_a_number or len(longer_groups) > 1


def unconfirmed_series(case: Case) -> Iterator[Doubt]:
    """Yield a doubt unless the columns are one series, and are not headed as vetoes are."""
    table = case.table
    groups = _series_of(table)
    odd_group = _odd_one_out(table, groups)
    if not odd_group:
        return
    titles = joined((table.title(group[0]) for group in groups), most=6)
    if len(groups) == 1:
        text = f"{titles} is read as a choice, though its words suggest otherwise."
    else:
        role = table.roles()[odd_group[0]]
        text = f"{titles} are all read as {role}s, in that order, but are not one series."
        text += " If that is right, add the options below."
    without = case.offer_role(f"To leave out {table.title(odd_group[0])}", "ignore", *odd_group)
    yield case.column_doubt(odd_group[0], text, without)


def _odd_one_out(table: Description, groups: list[list[int]]) -> list[int] | None:
    """Return choices under a header such as "Veto", or else the shortest of several series."""
    for group in groups:
        if group[0] in table.choices and headers.is_against(table.header[group[0]]):
            return group
    if len(groups) > 1:
        return min(reversed(groups), key=len)  # in a draw, the last
    return None
