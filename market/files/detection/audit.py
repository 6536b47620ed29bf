"""Whether a proposed description explains its file. Each doubt says which options settle it."""

import shlex
from collections import defaultdict
from collections.abc import Iterator

from market.errors import joined, plain
from market.files.detection.case import Case
from market.files.detection.people import doubtful_people
from market.files.detection.unused import unused_columns
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_numeric, is_whole, key, number_in, series
from market.files.tables.reading import Problem


def audit(case: Case) -> list[Problem]:
    """Return every reason not to trust the reading."""
    checks = (
        _rank_pairs,
        _formulas,
        doubtful_people,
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
