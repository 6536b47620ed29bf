"""Whether a proposed description explains its file. Each doubt says which options settle it."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Iterator

from market.errors import joined, plain, quoted
from market.files.detection.case import Case
from market.files.detection.unused import unused_columns
from market.files.grids import headers
from market.files.grids.cells import (
    is_blank,
    is_date,
    is_numeric,
    is_whole,
    key,
    number,
    number_in,
    series,
)
from market.files.tables.description import Description
from market.files.tables.reading import Problem


def audit(case: Case) -> list[Problem]:
    """Return every reason not to trust the reading."""
    checks = (
        _odd_one_out,
        _rank_pairs,
        _formulas,
        _other_ids,
        _non_people,
        _both_sides,
        _joined_series,
        unused_columns,
        _first_choices,
    )
    return [problem for check in checks for problem in check(case)]


def _formulas(case: Case) -> Iterator[Problem]:
    table, grid = case.table, case.table.grid
    if not grid.uncalculated:
        return
    used, rows = set(range(grid.width)).difference(table.unused), range(len(grid.rows))
    for row, column in ((row, column) for row in rows for column in used):
        if grid.place(row, column) in grid.uncalculated:
            text = (
                "this sheet's formulas were never calculated, so all read as 0. Open the file in a "
                "spreadsheet program, recalculate it and save it."
            )
            yield Problem(grid.where(row, column), text)
            return


def _other_ids(case: Case) -> Iterator[Problem]:
    """Numbers taken for the names, although another column of numbers is headed as such."""
    table = case.table
    if "name" in case.stated.columns or headers.identifies(table.header[table.name]):
        return
    for column in (i for i in table.unused if headers.identifies(table.header[i])):
        ours, theirs = case.filled(table.name), case.filled(column)
        if all(map(is_whole, ours + theirs)) and set(ours) <= set(theirs) and ours != theirs:
            flags = joined((case.flag("name", i) for i in (column, table.name)), last="or")
            yield case.about(column, f"two columns could hold the names. Say which: {flags}")


def _odd_one_out(case: Case) -> Iterator[Problem]:
    """A table turned on its side, whose people are a lone title, or numbers and a title."""
    table = case.table
    names = case.filled(table.name)
    words = [name for name in names if not is_numeric(name)]
    odd = 0 < 2 * len(words) < len(names) or (len(names) == 1 and not case.others.source)
    if table.grid.turned and not case.stated.layout and odd:
        flag, kind = f"--{case.stated.role}-layout", case.layout
        text = (
            f"read by column, {quoted((words or names)[0])} would be a person. If so, add {flag} "
            f"{kind}-by-column ; if each person has a row, {flag} {kind}"
        )
        yield case.about(table.name, text)


def _rank_pairs(case: Case) -> Iterator[Problem]:
    """Cells such as "1,3" that give both sides' ranks, as in Gale and Shapley's paper."""
    table = case.table
    columns = [case.filled(column) for column in list(table.options)[:20]]
    if not columns or len(columns[0]) < 3:
        return
    his = {str(rank) for rank in range(1, len(table.options) + 1)}
    for cells in columns:
        left, _, right = zip(
            *(cell.replace(" ", "").partition(",") for cell in cells or [""]), strict=True
        )
        if not his.issuperset(left) or set(right) != set(map(str, range(1, len(cells) + 1))):
            return
    text = "each cell seems to hold both sides' ranks. Give each side a table of its own."
    yield case.about(next(iter(table.options)), text)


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
    if not lines and not table.start and _first_row_stands_out(case):
        lines, why = 1, "looks like a header, since nobody else names what it does"
    if lines:
        flag, last = f"--{case.stated.role}-header-rows", grid.row_numbers[top + lines - 1]
        text = f"this line {why}. If so, add {flag} {last} ; if it is a person, {flag} 0"
        if 2 * (number(grid.rows[top][top], ".") or 0) == len(grid.rows) - top - lines:
            text = "this looks like n, then both sides' lists. Give the file alone, as the INPUT."
        yield Problem(grid.where(top, top), text)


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


def _both_sides(case: Case) -> Iterator[Problem]:
    """A column that splits the rows in two groups, each of which lists only the other."""
    table = case.table
    if table.layout != "lists" or case.stated.only or not table.choices:
        return
    for column in (i for i in table.unused if len(set(case.filled(i))) == 2):
        people: dict[str, set[str]] = defaultdict(set)
        listed: dict[str, set[str]] = defaultdict(set)
        for row in table.grid.rows[table.start :]:
            people[row[column]].add(key(row[table.name]))
            listed[row[column]].update(key(row[i]) for i in table.choices if not is_blank(row[i]))
        one, two, *more = people
        mutual = listed[one] <= people[two] and listed[two] <= people[one]
        if (
            mutual
            and not more
            and min(len(people[one]), len(people[two])) > 1
            and not case.others.source
        ):
            title, source = table.header[column] or table.grid.mark(column), table.grid.source
            rows = [plain(shlex.quote(f"{title}={value}")) for value in (one, two)]
            text = (
                f"the table seems to hold both sides, told apart by {table.title(column)}. If so, "
                f"add --women {shlex.quote(source)} --men-rows {rows[0]} --women-rows {rows[1]} , "
                f"or the reverse; if not, {case.flag('ignore', column)}"
            )
            yield case.about(column, text)


def _joined_series(case: Case) -> Iterator[Problem]:
    """Choices taken from columns that seem to answer different questions."""
    table = case.table
    if "choice" in case.stated.columns or not table.start:
        return
    groups = defaultdict(list)
    for column in (i for i in table.choices if table.header[i]):
        title = table.header[column]
        numbered = number_in(title) is not None
        # Under other words, a number may be a year or a mark that happens to be somebody's id.
        wordless = headers.kind_of(title) or not headers.is_choice(title)
        if numbered or (wordless and all(map(is_numeric, case.filled(column)))):
            groups[series(title), numbered].append(column)
    numbers = [number_in(table.header[i]) for group in groups.values() for i in group]
    clash = (
        len(set(numbers)) < len(numbers)
        or None in numbers
        or sum(len(g) > 1 for g in groups.values()) > 1
    )
    if len(groups) > 1 and clash and any(numbered for _, numbered in groups):
        titles = joined(table.title(group[0]) for group in groups.values())
        flags = joined((case.flag("choice", *group) for group in groups.values()), last="or")
        text = f"{titles} start different series of columns. Say which are the choices: {flags}"
        yield case.about(table.choices[0], text)


def _first_choices(case: Case) -> Iterator[Problem]:
    """Numbers right after the names of a file with no header, which may be capacities."""
    table = case.table
    if table.start or "choice" in case.stated.columns or not table.choices:
        return
    column = table.choices[0]
    cells = case.filled(column)
    if not cells or not all(map(is_whole, cells)):
        return
    unknown = any(cell not in case.others for cell in cells)
    alone = len(table.choices) == 1 and case.stated.role == "women" and not case.stated.layout
    repeated = case.stated.role == "women" and 2 * len(case.reading.repeats) >= len(cells)
    numbered = any(map(is_numeric, case.others.names))
    if (unknown and not numbered) or ((alone or repeated) and not case.women_seated):
        text = (
            f"are these numbers capacities? If so, add {case.flag('capacity', column)} ; if they "
            f"are choices, {case.flag('choice', *table.choices)} ; if neither, "
            f"{case.flag('ignore', column)}"
        )
        yield case.about(column, text)
