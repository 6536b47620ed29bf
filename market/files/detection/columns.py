"""Columns that a reading leaves out or takes in, though that could change the answer.

Numbers are never left out in silence. Words are, unless they name people or are headed as choices
or places. The columns that are taken in should be one *series*, which answers one question: "Lab 1"
and "Lab 2", or "Rank [Oak]" and "Rank [Elm]".
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from market.errors import joined, quoted, suggest
from market.files.checks import Case
from market.files.detection.capacities import look_like_places
from market.files.detection.lists import mostly_names, numbered_series
from market.files.detection.numbers import mostly_numbers
from market.files.doubts import Doubt, Offer
from market.files.grids import headers
from market.files.grids.cells import (
    counts_up,
    is_date,
    is_numeric,
    is_whole,
    key,
    number_in,
    series,
)
from market.files.tables.description import Description
from market.files.words import side_called
from market.problem.side import opposite

_AMOUNT = re.compile(r"\d+ \w+$|(?i:up to|max\.?|≤) ?\d")  # "2 pupils" or "up to 2"
_HOW_MANY = re.compile(r"(?i)\b(\d{1,3}|two|three|four|five|six|seven|eight|nine|ten|unlimited)\b")
_MOST_SLIPS = 3  # a column with more cells than this is hardly misspelt throughout


def unused_columns(case: Case) -> Iterator[Doubt]:
    """Yield a doubt for each column that should perhaps have been read. Some stop the reading."""
    table = case.table
    read_for_the_others = _columns_read_for_the_others(case)
    for column in table.unused:
        if not table.filled_cells(column):
            continue
        if table.grid.column_numbers[column] in read_for_the_others:
            continue
        if _tells_namesakes_apart(case, column):
            text = f"rows with the same name differ in {table.title(column)}. Is it part of it?"
            both = case.offer_role("If so", "name", *sorted([table.name, column]))
            yield case.column_doubt(column, text, both, stops=True)
        elif _could_be_the_names(case, column):
            yield _about_the_names(case, column)
        elif holds_numbers(table, column) or _could_be_places(case, column):
            yield _about_numbers(case, column)
        elif not all(map(is_numeric, table.filled_cells(column))):
            yield from _about_words(case, column)


def holds_numbers(table: Description, column: int) -> bool:
    """Whether a column has numbers that may mean something: not zeros, dates, ids or phones."""
    title = table.header[column]
    cells = table.filled_cells(column)
    if not mostly_numbers(cells) or all(key(cell) == "0" or is_date(cell) for cell in cells):
        return False
    if headers.is_bookkeeping(title):
        return False
    if not any(map(str.isalpha, title)) or key(title).rstrip(".") in ("number", "no"):
        return not counts_up(cells)
    are_distinct = len(set(cells)) == len(cells)
    return not (are_distinct and headers.heads_one_person(title))


def _columns_read_for_the_others(case: Case) -> set[int]:
    """Return the file's numbers for the columns that one table gives to the opposite side."""
    theirs = case.other_table
    if theirs is None or theirs.layout != "long" or theirs.grid.source != case.table.grid.source:
        return set()
    return {theirs.grid.column_numbers[column] for column in theirs.used}


def _tells_namesakes_apart(case: Case, column: int) -> bool:
    """Whether it is the other half of the names in "First name,Last name / Ann,Lee / Ann,Moss"."""
    table = case.table
    halves = (table.name, column)
    are_headed_so = all(headers.is_half_a_name(table.header[half]) for half in halves)
    if "name" in case.stated.columns or not are_headed_so:
        return False
    names, other_halves = [list(map(key, table.cells(half))) for half in halves]
    return len(set(zip(names, other_halves, strict=True))) > len(set(names))


def _could_be_the_names(case: Case, column: int) -> bool:
    """Whether it is headed "ID" or the like, while the names come from under "Year" or "Course"."""
    table = case.table
    title = table.header[column]
    title_of_names = table.header[table.name]
    are_headed_as_names = headers.identifies(title_of_names) or side_called(title_of_names)
    if "name" in case.stated.columns or len(set(table.filled_cells(column))) == 1:
        return False
    least = headers.NameSign.NAME if case.other_table is None else headers.NameSign.ID
    is_headed_better = headers.name_sign(title) >= least and not are_headed_as_names
    return is_headed_better or _heads_the_other_file(case, column)


def _heads_the_other_file(case: Case, column: int) -> bool:
    """Whether the cells are a second name for everybody, and all are in the other file's header."""
    table = case.table
    if case.other_table is None or case.other_table.grid is table.grid:
        return False
    names = [key(name) for name in table.filled_cells(table.name)]
    words = {key(cell) for cell in table.filled_cells(column) if not is_numeric(cell)}
    is_second_name = len(words) == len(names) > 1 and words != set(names)
    return is_second_name and words <= set(map(key, case.other_table.header))


def _about_the_names(case: Case, column: int) -> Doubt:
    table = case.table
    names = table.filled_cells(table.name)
    cells = table.filled_cells(column)
    # Row numbers agree with the other file by chance if the ids are the same numbers, reordered.
    are_row_numbers = all(map(is_whole, names)) and names != cells and set(names) <= set(cells)
    are_facts = case.other_table is None and headers.is_aside(table.header[table.name])
    are_groups = len(set(names)) < len(names) and not case.women_have_preferences
    return case.column_doubt(
        column,
        f"the names are taken from {table.title(table.name)}, and not {table.title(column)}.",
        case.offer_role("If that is wrong", "name", column),
        stops=are_row_numbers or are_facts or are_groups or _heads_the_other_file(case, column),
    )


def _about_numbers(case: Case, column: int) -> Doubt:
    table = case.table
    header = table.header[column]
    text = f"{table.title(column)} holds numbers, and is not used."
    is_his_long_table = case.side == "men" and table.layout == "long"
    calls_preferences = headers.kind_of(header) is not None or "priority" in key(header)
    stops = True
    offers = []
    if _could_be_places(case, column):
        if headers.is_size(header):
            text += " Everybody takes one whole seat: other sizes are outside the model."
        if is_his_long_table:
            text += " If they are places, give them with --capacities."
        else:
            offers.append(case.offer_role("If it gives the places", "capacity", column))
    elif is_his_long_table and calls_preferences and case.other_table is None:
        offers.append(Offer("If it is the women's side", [("--women", table.grid.source)]))
    elif table.layout == "merit" and headers.kind_of(header) and not case.states_its_preferences:
        for rival in [*table.preferences, column]:
            role = "score" if headers.kind_of(table.header[rival]) == "scores" else "rank"
            offers.append(case.offer_role(f"If {table.title(rival)} is the order", role, rival))
    elif case.side == "men" and not case.women_have_preferences:
        stops = False
        in_order = f"If it puts the {case.labels['men']} in order, lowest first"
        offers.append(case.offer_role(in_order, "turn", column))
        offers.append(case.offer_role("If highest first", "merit", column))
    else:
        stops = False
        text += " If it is a rule, such as a minimum, the matching may break it."
    offers.append(case.offer_role("If it does not matter", "ignore", column))
    return case.column_doubt(column, text, *offers, stops=stops)


def _could_be_places(case: Case, column: int) -> bool:
    """Whether a column is headed as places, or the women have none and its numbers fit."""
    table = case.table
    title = table.header[column]
    cells = table.filled_cells(column)
    if not any(map(is_numeric, cells)):
        return False
    if case.stated.whose == "capacities":
        gives_no_places = table.capacity is None and "name" not in case.stated.columns
        return gives_no_places and all(map(is_whole, cells)) and holds_numbers(table, column)
    if case.side == "men" and table.layout == "long":
        return headers.is_capacity(title) and not case.women_have_capacities
    if headers.is_size(title):
        return any(is_numeric(cell) and key(cell) != "1" for cell in table.cells(column))
    if "capacity" in case.stated.columns or table.layout == "merit":
        return False
    if headers.is_capacity(title):
        return True
    if case.side == "men" or case.women_have_capacities:
        return False
    return headers.could_be_places(title) and look_like_places(cells, len(case.others))


def _about_words(case: Case, column: int) -> Iterator[Doubt]:
    table = case.table
    header = table.header[column]
    title = table.title(column)
    cells = table.filled_cells(column)
    example = quoted(cells[0])
    ignore = case.offer_role("If not", "ignore", column)
    are_amounts = case.side == "women" and all(map(_AMOUNT.match, cells))
    if case.stated.whose == "capacities":  # the file is for places, so any number may be one
        with_numbers = list(filter(_HOW_MANY.search, cells))
        are_amounts = are_amounts or bool(with_numbers)
        example = quoted((with_numbers or cells)[0])
    if table.capacity is None and (headers.is_capacity(header) or are_amounts):
        text = f"{title} has words such as {example}, so gives no places. For those, write numbers."
        are_places = headers.is_capacity(header) and any(map(str.isdigit, "".join(cells)))
        yield case.column_doubt(column, text, ignore, stops=are_places)
        return

    is_a_table_of_lists = table.layout == "lists" and case.stated.whose != "capacities"
    if not is_a_table_of_lists or case.states_its_preferences or headers.is_aside(header):
        return
    others = case.labels[opposite(case.side)]
    if table.start and mostly_names(table, column, case.others):
        include = case.offer_role("If so", "choice", *sorted([*table.choices, column]))
        text = f"the column {title} names {others}, but is it a choice?"
        yield case.column_doubt(column, text, include, ignore, stops=True)
        return

    # In "id,Preferred name,Lab 1,Lab 2", the only header that sounds like choices is not them.
    has_sure_choices = len(table.choices) > (0 if case.others_have_a_file else 1)
    is_in_a_series = column in numbered_series(table.header, range(table.grid.width))
    is_headed_so = is_in_a_series or (headers.is_choice(header) and not table.choices)
    are_slips = len(cells) <= _MOST_SLIPS and suggest(cells[0], case.others.names.values())
    if are_slips or (is_headed_so and not has_sure_choices):
        text = (
            f"{title} is not used, since cells such as {example} name none of the {others}. If "
            "they should, check which columns are the names and the choices below."
        )
        yield case.column_doubt(column, text, ignore)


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
