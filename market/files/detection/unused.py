"""Unused columns that are probably capacities or preferences."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator

from market.errors import plain, quoted
from market.files.detection.case import Case
from market.files.detection.lists import names_share
from market.files.grids import headers
from market.files.grids.cells import is_numeric, is_whole, key, number, number_in, series
from market.files.tables.reading import Problem


def unused_columns(case: Case) -> Iterator[Problem]:
    """Yield a doubt for each column that should perhaps have been read."""
    table, other = case.table, case.other
    theirs = set()
    if other and other.layout == "long" and other.grid.source == table.grid.source:
        theirs = {other.grid.column_numbers[column] for column in other.preferences}
    for column in (i for i in table.unused if table.grid.column_numbers[i] not in theirs):
        if (cells := case.filled(column)) and (
            problem := _as_places(case, column, cells) or _as_preferences(case, column, cells)
        ):
            yield problem


def _as_places(case: Case, column: int, cells: list[str]) -> Problem | None:
    table, title = case.table, case.table.header[column]
    role, name = case.stated.role, case.table.title(column)
    if role == "men" and table.layout == "long":
        if case.women_seated or not headers.is_capacity(title):
            return None
        ignore = case.flag("ignore", column)
        return case.about(
            column, f"{name} is not used. Give them with --capacities, or add {ignore}"
        )
    if headers.is_size(title) and role != "capacities":
        row, size = next(
            (
                (r, c)
                for r, c in enumerate(table.cells(column), table.start)
                if number(c, ".") not in (1, None)
            ),
            (0, ""),
        )
        text = (
            f"a size of {plain(size)}. Everybody takes exactly one whole seat; fractional and "
            "multiple seats are outside the model. Is this column the number of places?"
        )
        doubt = case.about(column, text, "capacity")
        return Problem(table.grid.where(row, column), doubt.text) if size else None
    if "capacity" in case.stated.columns or table.layout == "merit" or role == "capacities":
        return None
    if headers.is_capacity(title):
        return case.about(column, f"is {name} the capacities? Another column is too.", "capacity")
    if role == "men" or case.women_seated or not headers.could_be_places(title):
        return None
    if not all(map(is_whole, cells)):
        return None
    numbers = [int(key(cell)) for cell in cells]
    counting = (
        len(numbers) > 2
        and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        and numbers[0] <= 1
    )
    if counting or set(numbers) == {1} or min(numbers) > max(3 * len(case.others), 60):
        return None
    return case.about(column, f"{name} is not used. Does it give the capacities?", "capacity")


def _as_preferences(case: Case, column: int, cells: list[str]) -> Problem | None:
    table, title, name = case.table, case.table.header[column], case.table.title(column)
    if table.layout == "long":
        lost = case.other is None and case.stated.role == "men" and all(map(is_numeric, cells))
        if not lost or not (headers.kind_of(title) or "priority" in key(title)):
            return None
        return case.about(
            column,
            f"{name} is not used. If it has the women's side, add --women "
            f"{shlex.quote(table.grid.source)} ; if not, {case.flag('ignore', column)}",
        )
    if (
        table.layout != "lists"
        or "choice" in case.stated.columns
        or case.stated.role == "capacities"
    ):
        return None
    if headers.is_aside(title) or headers.is_capacity(title):
        return None
    named, filled = names_share(table, column, case.others)
    if table.start and 2 * named >= filled and not all(map(is_numeric, cells)):
        text = f"the column {name} names {_others(case)}, but is it a choice?"
        return case.about(column, text, "choice", *sorted([*table.choices, column]))
    if table.choices and not _spelt_elsewhere(case, cells):
        return None
    if not (_spelt_elsewhere(case, cells) or _looks_like_choices(case, column, cells)):
        return None
    source = case.others.source or "the other file"
    text = (
        f"{name} seems to hold choices, such as {quoted(cells[0])}, but they match nobody in "
        f"{source}. Say which of its columns make up a name, with --{_others(case)}-column "
        f"name=COLUMN for each. If these are no choices, add {case.flag('ignore', column)}"
    )
    return case.about(column, text)


def _others(case: Case) -> str:
    return "men" if case.stated.role == "women" else "women"


def _spelt_elsewhere(case: Case, cells: list[str]) -> bool:
    """Whether the cells are made of what tells people apart in the other side's file."""
    if case.other is None or (other := case.other).layout == "merit":
        return False
    columns = [list(map(key, other.cells(i))) for i in (other.name, *other.unused)]
    words = {
        word
        for c in columns
        if 2 * len(set(c)) > len(c) and "" not in c
        for word in re.findall(r"\w+", " ".join(c))
    }
    parts = [re.findall(r"\w+", key(cell)) for cell in cells if not is_numeric(cell)]
    long = [part for part in parts if len(part) > 1 or not case.table.choices]
    return 2 * sum(bool(part) and words.issuperset(part) for part in long) > len(cells)


def _looks_like_choices(case: Case, column: int, cells: list[str]) -> bool:
    header = case.table.header
    numbered = number_in(header[column]) is not None
    siblings = sum(series(title) == series(header[column]) for title in header)
    parts = Counter(key(part.strip()) for cell in cells for part in re.split(r"[,;|>\[\]]", cell))
    del parts[""]
    listing = (
        not all(map(is_numeric, cells))
        and parts.total() >= 2 * len(cells)
        and 3 * len(parts) <= 2 * parts.total()
    )
    return headers.is_choice(header[column]) or (numbered and siblings > 1) or listing
