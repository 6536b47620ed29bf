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

_RELATION = re.compile(r"[PR≻] ?_?[({]?(?P<owner>\w[\w' ]*+)[)}]?:?")
# P (m1), a tie such as (w1 w2) or w1, w2, or any word.
_BETWEEN_SPACES = re.compile(r"(?:[PR≻] ?)?\([^()]*+\)|(?:[^\s|,]++, ?)*+[^\s|]++")
_BETWEEN_TIED = re.compile(r"[\s,=~\N{TILDE OPERATOR}(){}\[\]]+")


def columns_as_lists(lines: list[Line]) -> list[Line]:
    """Rewrite each column as `owner: list`, if its cells are those who head other columns."""
    headers = [line for line in lines if _is_header(line.text)]
    if not headers:
        return lines
    titles = {title for line in headers for title in _cells(line.text, line.text) if title}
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
    return relation["owner"] if relation else ""


def _is_row(text: str, everybody: set[str]) -> bool:
    if text == TABLE_RULE:
        return True
    names = [name for name in re.findall(r"[^\s|;,=~(){}\[\]]+", text) if not is_blank(name)]
    known = [name for name in names if name in everybody or ends_list(name)]
    return ":" not in text and bool(known) and len(known) >= len(names) / 2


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
    titles = _cells(header.text, header.text)
    lists: list[list[str]] = [[] for _ in titles]
    for row in rows:
        for column, cell in _cells_by_column(row, rows, header.text).items():
            if cell in everybody or ends_list(cell):
                lists[column].append(cell)
            elif not is_blank(cell):
                lists[column].append(" = ".join(filter(None, _BETWEEN_TIED.split(cell))))
    columns = zip(titles, lists, strict=True)
    texts = [f'"{_owner(title)}": {" > ".join(names)}' for title, names in columns if title]
    return [Line(header.number, text) for text in texts]


def _cells_by_column(row: Line, rows: list[Line], header: str) -> dict[int, str]:
    """Return a row's filled cells. Between spaces, a short row goes by where its cells stand."""
    width = len(_cells(header, header))
    cells = {column: cell for column, cell in enumerate(_cells(row.text, header)) if cell}
    has_spaces = _separator(header) is None
    if max(cells, default=0) < width and not (has_spaces and 0 < len(cells) < width):
        return cells

    # Text that is copied from a PDF loses its gaps, and then even the full rows are out of line.
    if has_spaces and all(_columns_under(header, each.text) for each in rows):
        return dict(zip(_columns_under(header, row.text), cells.values(), strict=True))
    raise MarketError(
        f"line {row.number}: it has {counted(len(cells), 'cell')} under "
        f"{counted(width, 'column')}. Put - in each empty cell, and = between those who are tied."
    )


def _columns_under(header: str, text: str) -> list[int]:
    """Return the column that each cell stands under; nothing unless each plainly has its own."""
    titles = list(_BETWEEN_SPACES.finditer(header))
    columns = []
    for cell in _BETWEEN_SPACES.finditer(text):
        for column, title in enumerate(titles):
            is_within = title.start() <= cell.start() and cell.end() <= title.end()
            if is_within or cell.start() == title.start():
                columns.append(column)
    return columns if len(set(columns)) == len(_BETWEEN_SPACES.findall(text)) else []
