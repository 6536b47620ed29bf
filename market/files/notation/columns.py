"""A column to a person, under `P(m1)`, `P_m1` or `Pm1`, as economics texts print their markets.

    P(m1)  P(m2)  P(w1)  P(w2)
    w1     w2     m2     m1
    w2            m1     m2

The sides may share a table, or have one each.
"""

import re
from collections import Counter
from itertools import dropwhile, takewhile

from market.errors import MarketError, counted
from market.files.grids.cells import ends_list, is_blank
from market.files.notation.lines import TABLE_RULE, Line

_RELATION = re.compile(r"[PR≻] ?_?[({]?(?P<owner>\w[\w' ]*+)[)}]?:? ?(?P<places>\(\d+\))?")
_PLACES = re.compile(r"\(\d+\)")
# P (m1), a tie such as (w1 w2) or w1, w2, or any word; and after a title, its places.
_BETWEEN_SPACES = re.compile(
    r"[PR≻](?: ?\([^()]*+\)|[^\s|(]++) ?\(\d+\)|(?:[PR≻] ?)?\([^()]*+\)"
    r"|(?:[^\s|,]++(?:, ?| [=~\u223c] ))++[^\s|]*+|[^\s|]++"
)
_BETWEEN_TIED = re.compile(r"[\s,=~\N{TILDE OPERATOR}(){}\[\]]+")


def columns_as_lists(lines: list[Line]) -> list[Line]:
    """Rewrite each column as `owner: list`, if its cells are those who head other columns."""
    headers = [line for line in lines if _is_header(line.text)]
    titles = {title for line in headers for title in _cells(line.text, line.text) if title}
    if len(titles) < 2:
        return lines
    words = Counter(word for line in lines for word in re.findall(r"\w+", line.text))
    if any(words[title] > 1 for title in titles):
        return lines  # somebody lists P1, so that is a name
    everybody = set(map(_owner, titles))

    rewritten = []
    rows: list[Line] = []
    for index, line in enumerate(lines):
        if line in headers:
            below = dropwhile(lambda row: not row.text, lines[index + 1 :])  # past any rule
            rows = list(takewhile(lambda row: _is_row(row.text, everybody), below))
            if everybody.isdisjoint(re.findall(r"\w+", " ".join(row.text for row in rows))):
                rows = []  # it is a word such as "Preferences"
            rewritten += _lists(line, rows, everybody) if rows else [line]
        elif line not in rows:
            rewritten.append(line)
    return rewritten


def _is_header(text: str) -> bool:
    if not text.lstrip(" \t|,;").startswith(("P", "R", "≻")):
        return False
    titles = [cell for cell in _cells(text, text) if cell]
    return all(map(_owner, titles))


def _owner(title: str) -> str:
    relation = _RELATION.fullmatch(title)
    return relation["owner"].strip() if relation else ""


def _is_row(text: str, everybody: set[str]) -> bool:
    words = re.findall(r"[^\s|;,=~(){}\[\]]+", _PLACES.sub(" ∅ ", text))  # places name nobody
    names = [word for word in words if not is_blank(word)]
    known = [name for name in names if name in everybody or ends_list(name)]
    is_mostly_known = bool(known) and len(known) >= len(names) / 2
    return text == TABLE_RULE or (is_mostly_known and ":" not in text)


def _separator(header: str) -> str | None:
    """Return what parts a header's cells; None for spaces."""
    if header.lstrip().startswith("|"):
        return "|"
    return next((mark for mark in "\t;," if mark in header), None)


def _cells(text: str, header: str) -> list[str]:
    separator = _separator(header)
    if separator is None:
        return _BETWEEN_SPACES.findall(text)
    return [cell.strip() for cell in text.split(separator)]


def _lists(header: Line, rows: list[Line], everybody: set[str]) -> list[Line]:
    """Return a line for each column. Its places may stand after its title, or in a cell: (2)."""
    titles = _cells(header.text, header.text)
    columns: list[list[str]] = [[] for _ in titles]
    for row in rows:
        for column, cell in _cells_by_column(row, rows, header.text).items():
            columns[column].append(cell)

    lines = []
    for title, cells in zip(titles, columns, strict=True):
        relation = _RELATION.fullmatch(title)
        if not relation:
            continue
        places = relation["places"] or ""
        names = []
        for cell in cells:
            if cell in everybody or ends_list(cell):
                names.append(cell)
            elif _PLACES.fullmatch(cell):
                places += cell
            elif not is_blank(cell):
                names.append(" = ".join(filter(None, _BETWEEN_TIED.split(cell))))
        lines.append(Line(header.number, f'"{_owner(title)}" {places}: {" > ".join(names)}'))
    return lines


def _cells_by_column(row: Line, rows: list[Line], header: str) -> dict[int, str]:
    """Return a row's filled cells. Between spaces, they go by where they plainly stand."""
    width = len(_cells(header, header))
    cells = {column: cell for column, cell in enumerate(_cells(row.text, header)) if cell}
    if _separator(header) is not None:
        is_clear = max(cells, default=0) < width
    elif all(_is_in_line(each.text, header) for each in rows):
        return dict(zip(_columns_under(header, row.text), cells.values(), strict=True))
    else:
        # Text that is copied from a PDF loses its gaps, and then even the first row is out of line.
        spans = zip(*map(_BETWEEN_SPACES.finditer, (row.text, header)), strict=False)
        falls_short = any(cell.end() <= title.start() for cell, title in spans)
        is_crowded = falls_short and _is_in_line(rows[0].text, header)
        is_clear = len(cells) in (0, width) and not is_crowded
    if is_clear:
        return cells
    raise MarketError(
        f"line {row.number}: its {counted(len(cells), 'cell')} cannot be put under the "
        f"{counted(width, 'column')}. Put - in each empty cell, and a comma between tied names."
    )


def _is_in_line(text: str, header: str) -> bool:
    return len(set(_columns_under(header, text))) == len(_cells(text, header))


def _columns_under(header: str, text: str) -> list[int]:
    """Return the columns that cells plainly stand under, in order."""
    titles = list(_BETWEEN_SPACES.finditer(header))
    columns = []
    for cell in _BETWEEN_SPACES.finditer(text):
        for column, title in enumerate(titles):
            is_within = title.start() <= cell.start() and cell.end() <= title.end()
            if is_within or cell.start() == title.start():
                columns.append(column)
    return columns
