"""Guessing who the women are from the men's file, when no other file lists them.

No roster can then show that a shape is wrong, since whatever it takes for choices become the women.
So much of this file looks for other signs of a wrong shape. A cell that holds a whole list must
likewise be split without knowing the names.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from market.files.detection.lists import numbered_series
from market.files.detection.numbers import mostly_numbers
from market.files.detection.shapes import Shape
from market.files.grids import headers
from market.files.grids.cells import ends_list, is_blank, is_numeric, is_own_name, key, place
from market.files.spelling import slips
from market.files.tables.roster import Roster
from market.files.tables.views import SAMPLE

_SAMPLE_ROWS = 1000  # enough to tell whether a column holds numbers

_BETWEEN_PIECES = re.compile(r"[,;|>\u227b=\n]")
_NEVER_IN_A_NAME = re.compile(r"[;|>\u227b=\n]")  # the same, without the comma
_COMMA_AND_SPACE = re.compile(r", [^'\"]")  # before a quote, it surely ends a name
_OPENING_BRACKET = re.compile(r"[(\[]")


def guess_women(shape: Shape) -> Roster | None:
    """Return the women whom the men's file names in this shape; None if it cannot be the shape."""
    if shape.long_table:
        option_column = shape.long_table.preferences[0]
        return _roster_without_slips(_without_blanks(shape.long_table.cells(option_column)))
    if shape.layout == "table":
        return _women_in_header(shape)
    return _women_in_lists(shape)


def split_lists(cells: list[str], separator: str) -> list[list[str]] | None:
    """Return the names in each cell; None if they cannot be told apart.

    A space, or a comma and a space, may be within a name. They split names only if the pieces
    change places from row to row, as choices do: "oak elm" and "elm oak" are two lists, but
    "Oak Hall" and "Elm Hall" are two names.
    """
    texts = ["" if is_blank(cell) else cell.strip("[]") for cell in cells]
    if any(map(_OPENING_BRACKET.search, texts)):
        return None  # it may start a tie, or be part of a name
    if any(map(_COMMA_AND_SPACE.search, texts)):
        return _split_with_commas(texts)

    lists = [_pieces(text) for text in texts]
    has_marks_between_names = any(len(names) > 1 for names in lists)
    if has_marks_between_names or not any(" " in text for text in texts):
        return lists
    words = [text.split() for text in texts]
    if _share_seen_in_several_positions(words) > 1 / 2 or _are_codes(words):
        return words
    if separator == ":":
        return None  # "ann: oak elm" is as likely to be a list as one name
    return lists


def _without_blanks(cells: Sequence[str]) -> list[str]:
    blanks = {cell for cell in set(cells) if is_blank(cell)}
    return [cell for cell in cells if cell not in blanks]


def _roster_without_slips(names: list[str]) -> Roster:
    """Leave out one "Mapel" among many a "Maple", so that it is later reported as misspelt."""
    misspelt = slips(names)
    return Roster(name for name in names if key(name) not in misspelt)


def _free_columns(shape: Shape) -> list[int]:
    taken = [shape.name, *shape.stated.find(shape.grid, "capacity")]
    return [column for column in range(shape.grid.width) if column not in taken]


def _women_in_header(shape: Shape) -> Roster:
    """Return oak and elm from "name,oak,elm / ann,1,2", or from "name,Rank [oak],Rank [elm]"."""
    grid = shape.grid
    header = grid.rows[0]
    free = _free_columns(shape)
    stated_columns = shape.stated.find(grid, "rank", "score")
    form_columns = [column for column in free if headers.question_in(header[column])]
    sure_columns = stated_columns or form_columns
    if sure_columns:
        return Roster(headers.option_in(header[column]) for column in sure_columns)

    names = []
    for column in free:
        title = header[column]
        if not _holds_numbers(shape, column, sample_rows=_SAMPLE_ROWS) or _is_about_the_man(title):
            continue
        if headers.is_worded_choice(title) and not shape.stated.kind:
            continue  # under "Choice 1", the numbers are names
        names.append(title)
    return Roster(names)


def _holds_numbers(shape: Shape, column: int, sample_rows: int) -> bool:
    return mostly_numbers([row[column] for row in shape.grid.rows[1:sample_rows]])


def _is_about_the_man(title: str) -> bool:
    """Whether a header is such as "Year" or "ID". A longer "Year abroad" may be an option."""
    may_be_an_option = headers.is_aside(title) and " " in title
    return headers.has_other_job(title) and not may_be_an_option


def _women_in_lists(shape: Shape) -> Roster | None:
    """Return oak and elm from "ann,oak,elm / bob,elm"; None if these cannot be the men's lists."""
    headed_columns = _columns_headed_as_choices(shape)
    start = _row_of_first_man(shape, headed_columns)
    columns = _choice_columns(shape, start, headed_columns)
    if columns is None:
        return None
    lists = _lists_in_columns(shape, start, columns)
    if lists is None or _is_wrongly_turned(shape, start, lists):
        return None

    names = _without_blanks([name for choices in lists for name in choices])
    if any(place(name) and not is_numeric(name) for name in names[:SAMPLE]):
        return None  # "1st choice" is a rank, not a name
    women = _roster_without_slips(_without_list_ends(names, shape, start, lists))

    men_list_men = any(not is_numeric(name) and name in shape.roster for name in women.names)
    if men_list_men:
        return None
    return women


def _columns_headed_as_choices(shape: Shape) -> list[int]:
    """Return the columns that the top row heads as choices; none if it is somebody's list."""
    top = shape.grid.rows[0]
    free = _free_columns(shape)
    numbered = [i for i in free if headers.is_numbered_choice(top[i])]  # "Choice 1"
    worded = [i for i in free if headers.is_choice(top[i]) and "[" not in top[i]]  # "Preferences"
    counting = numbered_series(top, free)  # "Lab 1" and "Lab 2"
    if shape.stated.header_rows:
        return numbered or worded or counting
    if _top_row_is_a_list(shape):
        return []
    if numbered or worded:
        return numbered or worded

    # "Lab 1" and "Lab 2" head choices in "Name,Lab 1,Lab 2 / ann,oak,elm", but above numbers
    # they are the women themselves.
    if shape.grid.turned or not headers.heads_people(top[shape.name]):
        return []
    return [i for i in counting if not _holds_numbers(shape, i, sample_rows=SAMPLE)]


def _top_row_is_a_list(shape: Shape) -> bool:
    """Whether it starts like the rest, as in "s1,Option B / s2,Oak", or has no header word."""
    top = shape.grid.rows[0]
    top_name = top[shape.name]
    if headers.is_one_of(top_name, _names_under_top(shape)):
        return True
    return top_name != "" and not any(map(headers.is_header, top))


def _names_under_top(shape: Shape) -> list[str]:
    return [row[shape.name] for row in shape.grid.rows[1 : SAMPLE + 1]]


def _top_name_is_a_man(shape: Shape) -> bool:
    """Whether the cell at the top of the names is neither blank nor a header such as "Name"."""
    return shape.grid.rows[0][shape.name] in shape.roster


def _row_of_first_man(shape: Shape, headed_columns: list[int]) -> int:
    stated_start = shape.stated.first_row(shape.grid)
    if stated_start is not None and not shape.bare:
        return stated_start
    if headed_columns:
        return 1
    if shape.stated.find(shape.grid, "choice") and not _top_name_is_a_man(shape):
        return 1
    return 0


def _choice_columns(shape: Shape, start: int, headed_columns: list[int]) -> list[int] | None:
    """Return the columns of choices: as stated, as headed, or else all. None if it is unclear."""
    stated_columns = shape.stated.find(shape.grid, "choice")
    if stated_columns:
        return stated_columns
    if start > 0:
        return headed_columns or None

    # With no header, every row must be a name and then a list.
    if shape.name != 0 or not _top_name_is_a_man(shape):
        return None
    if any(map(_has_words_for_a_choice, _names_under_top(shape))):
        return None  # the "names" are a header on its side
    return _free_columns(shape)


def _has_words_for_a_choice(cell: str) -> bool:
    """Whether a cell is such as "Preferences" or "1st". A plain "1" may be a name."""
    return headers.is_choice(cell) and not is_numeric(cell)


def _lists_in_columns(shape: Shape, start: int, columns: list[int]) -> list[list[str]] | None:
    """Return each man's choices. A lone column may hold whole lists, such as "oak > elm"."""
    if len(columns) == 1:
        return split_lists(shape.grid.column(columns[0], start), shape.grid.separator)
    rows = [[row[column] for column in columns] for row in shape.grid.rows[start:]]
    cells = {cell for row in rows for cell in row}
    keys = set(map(key, cells))
    names_in_cell = {cell: _tied_names(cell, keys) for cell in cells}
    return [[name for cell in row for name in names_in_cell[cell]] for row in rows]


def _tied_names(cell: str, all_cells: set[str]) -> list[str]:
    """Return the names in `oak = elm`, or in `oak, elm` if each also has a cell to itself."""
    if cell.isalnum():
        return [cell]
    inside = cell.strip("()[]{}")
    if " = " in cell:
        return [part.strip() for part in inside.split("=")]
    parts = [part.strip() for part in re.split("[,;=]", inside)]
    if len(parts) == 1 and cell.startswith(("(", "[", "{")):
        parts = inside.split()
    are_names = all(key(part) in all_cells and not is_numeric(part) for part in parts)
    return parts if len(parts) > 1 and are_names else [cell]


def _without_list_ends(
    names: list[str], shape: Shape, start: int, lists: list[list[str]]
) -> list[str]:
    """Return the `names` in the `lists`, less what only ends a list: "∅", or its owner's name."""
    if any(name in shape.roster for name in set(names)):  # rare, so this slow pass is mostly spared
        names = []
        for man, choices in zip(shape.grid.column(shape.name, start), lists, strict=True):
            names += [name for name in _without_blanks(choices) if not is_own_name(name, man)]
    end_words = {name for name in set(names) if ends_list(name)}
    return [name for name in names if name not in end_words]


def _is_wrongly_turned(shape: Shape, start: int, lists: list[list[str]]) -> bool:
    """Whether we put a table on its side, though neither its headers nor its cells ask for it."""
    grid = shape.grid
    if not grid.turned or shape.stated.turned or shape.bare:
        return False
    if start > 0 and any(map(_has_words_for_a_choice, grid.rows[0])):
        return False  # the file has "Choice 1" and "Choice 2" down its first column
    men = grid.column(shape.name, start)[:SAMPLE]
    if grid.separator == ":" or _are_mostly_header_words(men):
        return True
    if not all(grid.rows[0]):
        return False  # upright, somebody would have no name
    return not _share_a_choice(lists)


def _are_mostly_header_words(names: list[str]) -> bool:
    """Whether most are such as "Email" and "Year". "Student A" beside "Student B" is a name."""
    header_words = 0
    for name in names:
        other_names = [other for other in names if other != name]
        if headers.is_header(name) and not headers.is_one_of(name, other_names):
            header_words += 1
    return 2 * header_words > len(names)


def _share_a_choice(lists: list[list[str]]) -> bool:
    """Whether some name is on two lists, as it is when one side chooses among the same people."""
    choosers: Counter[str] = Counter()
    for choices in lists:
        choosers.update({key(name) for name in _without_blanks(choices)})
    return any(count >= 2 for count in choosers.values())


def _split_with_commas(texts: list[str]) -> list[list[str]] | None:
    """Split "oak, elm" at its comma, but "Smith, J; Jones, K" only at its semicolon."""
    at_commas = [_pieces(text) for text in texts]
    if _are_codes(at_commas):
        return at_commas
    if _share_seen_in_several_positions(at_commas) >= 1 / 3 and not _has_glued_pieces(texts):
        return at_commas

    lists = []
    for text in texts:
        names = [name.strip() for name in _NEVER_IN_A_NAME.split(text)]
        if any(name.count(",") != 1 for name in names if name):
            return None
        lists.append(names)
    return lists if any(len(names) > 1 for names in lists) else None


def _pieces(text: str) -> list[str]:
    if not text:
        return []
    return [piece.strip(" '\"") for piece in _BETWEEN_PIECES.split(text)]


def _are_codes(lists: list[list[str]]) -> bool:
    """Whether the pieces differ only in their numbers, as P1, P2 and P3 do."""
    distinct = {piece for pieces in lists for piece in pieces}
    stems = set(map(headers.stem, distinct))
    return len(stems) == 1 and len(distinct) > 1


def _share_seen_in_several_positions(lists: list[list[str]]) -> float:
    positions = defaultdict(set)
    for pieces in lists:
        for position, piece in enumerate(pieces):
            positions[key(piece)].add(position)
    moving = sum(len(seen) > 1 for seen in positions.values())
    return moving / len(positions)


def _has_glued_pieces(texts: list[str]) -> bool:
    """Whether some piece is only ever found beside the same other one, as in "Tea, cakes"."""
    uses = Counter(key(piece) for text in texts for piece in _pieces(text))
    neighbours: Counter[tuple[str, str]] = Counter()  # pieces with only a comma between them
    for text in texts:
        for stretch in _NEVER_IN_A_NAME.split(text):
            neighbours.update(pairwise(map(key, _pieces(stretch))))

    for (left, right), times_together in neighbours.items():
        if headers.is_one_of(left, [right]):
            continue  # b1 and b2 are two names
        left_is_never_apart = times_together == uses[left]
        right_is_never_apart = times_together == uses[right]
        if left_is_never_apart and right_is_never_apart:
            return True
        if times_together > 2 and (left_is_never_apart or right_is_never_apart):
            return True
    return False
