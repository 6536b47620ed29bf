"""Doubts about who a file's people are: the wrong column, the wrong way round, or a header."""

from collections import Counter
from collections.abc import Iterator

from market.errors import joined, quoted
from market.files.detection.case import Case
from market.files.grids import headers
from market.files.grids.cells import is_date, is_numeric, is_whole, key, number, number_in
from market.files.tables.description import Description
from market.files.tables.reading import Problem


def doubtful_people(case: Case) -> Iterator[Problem]:
    """Yield a doubt for each way in which the people may be the wrong ones."""
    for check in (_odd_one_out, _either_way, _other_ids, _non_people):
        yield from check(case)


def _other_ids(case: Case) -> Iterator[Problem]:
    """An unused column that has as good a claim to be the names.

    Either the other file has a column for each of its cells, or it is headed as ids and has every
    number that was taken for a name.
    """
    table, other = case.table, case.other
    if "name" in case.stated.columns:
        return
    headings = set(map(key, other.header)) if other and other.grid is not table.grid else set()
    ours, unheaded = case.filled(table.name), not headers.identifies(table.header[table.name])
    for column in table.unused:
        theirs = case.filled(column)
        words = {key(cell) for cell in theirs if not is_numeric(cell)}
        headed = len(words) == len(ours) > 1 and words <= headings and words != set(map(key, ours))
        ids = unheaded and headers.identifies(table.header[column]) and ours != theirs
        if headed or (ids and all(map(is_whole, ours + theirs)) and set(ours) <= set(theirs)):
            flags = joined((case.flag("name", i) for i in (column, table.name)), last="or")
            yield case.about(column, f"two columns could hold the names. Say which: {flags}")


def _odd_one_out(case: Case) -> Iterator[Problem]:
    """A table turned on its side, whose people are a lone title, or numbers and a title."""
    table = case.table
    names = case.filled(table.name)
    words = [name for name in names if not is_numeric(name)]
    odd = 0 < 2 * len(words) < len(names) or (len(names) == 1 and not case.others.source)
    if table.grid.turned and not case.stated.layout and odd:
        doubt = f"read by column, {quoted((words or names)[0])} would be a person."
        yield _which_way(case, doubt)


def _either_way(case: Case) -> Iterator[Problem]:
    """A table of numbers with a row for each of the others, but a column for only some."""
    table = case.table
    if case.stated.layout or case.stated.columns or not 0 < len(table.options) < len(case.others):
        return
    people = table.people()
    if all(name in people for name in case.others.names):
        doubt = "both sides have these names, so the table could be read either way round."
        yield _which_way(case, doubt)


def _which_way(case: Case, doubt: str) -> Problem:
    flag = f"--{case.stated.role}-layout {case.layout}"
    text = f"{doubt} If each person has a row, add {flag} ; if a column, {flag}-by-column"
    return case.about(case.table.name, text)


def _non_people(case: Case) -> Iterator[Problem]:
    """Timestamps, count lines and headers that would become people."""
    table, grid = case.table, case.table.grid
    names = case.filled(table.name)
    if "name" not in case.stated.columns and names and all(is_date(n) and ":" in n for n in names):
        flags = joined((case.flag("name", i) for i in [*table.unused, table.name]), last="or")
        yield case.about(table.name, f"these times would be the names. Say which are: {flags}")
    if case.stated.header_rows is not None:
        return
    top = int(table.bare or not grid.row_numbers[0])
    lines, why = _count_lines(table, top), "looks like a count of people"
    if not lines and not table.start:
        if _first_row_stands_out(case):
            lines, why = 1, "looks like a header, since nobody else names what it does"
        elif _heads_numbers(names):
            lines, why = 1, "looks like a header, since everybody else has a number for a name"
    if lines:
        flag, last = f"--{case.stated.role}-header-rows", grid.row_numbers[top + lines - 1]
        text = f"this line {why}. If so, add {flag} {last} ; if it is a person, {flag} 0"
        if 2 * (number(grid.rows[top][top], ".") or 0) == len(grid.rows) - top - lines:
            text = "this looks like n, then both sides' lists. Give the file alone, as the INPUT."
        yield Problem(grid.where(top, top), text)


def _heads_numbers(names: list[str]) -> bool:
    return len(names) > 2 and bool(headers.identifies(names[0])) and all(map(is_whole, names[1:]))


def _count_lines(table: Description, top: int) -> int:
    """Return how many short lines of whole numbers at the top give the size of what follows."""
    if table.start > top:
        return 0
    rows = [[cell for cell in row[top:] if cell] for row in table.grid.rows[top : top + 20]]
    for lines in (1, 2):
        head, body, count = rows[:lines], rows[lines:], len(table.grid.rows) - top - lines
        numbers = [cell for row in head for cell in row]
        if not body or not 1 <= len(numbers) <= 2 or not all(map(is_whole, numbers)):
            continue
        sizes = {count, count / 2, max(map(len, body))}
        if max(map(len, head)) < min(map(len, body)) and int(key(numbers[0])) in sizes:
            return lines
    return 0


def _first_row_stands_out(case: Case) -> bool:
    """Whether, with no file of the women to check against, only the first row has its choices."""
    table = case.table
    if case.others.source or table.layout != "lists" or len(table.grid.rows) < 3:
        return False
    first, *rest = ([key(row[i]) for i in table.choices if row[i]] for row in table.grid.rows)
    uses, (name, *names) = Counter(cell for row in rest for cell in row), table.cells(table.name)
    if not first or not uses or any(cell in uses for cell in first):
        return False
    stems = {headers.stem(cell) for cell in uses}
    numbered = any(
        number_in(cell) is not None and headers.stem(cell) not in stems for cell in first
    )
    odd_name = len(set(map(headers.stem, names))) == 1 and not headers.is_one_of(name, names)
    shared = sum(count for count in uses.values() if count > 1) / uses.total()
    return numbered or odd_name or (shared > 0.6 and (len(first) > 1 or len(rest) > 3))
