"""What is never guessed. Each of these stops the reading, and offers the options that settle it."""

from collections.abc import Iterator

from market.errors import quoted
from market.files.checks import Case, rank_pairs
from market.files.detection.capacities import choices_that_could_be_places, comment_may_head_choices
from market.files.detection.confirm import unvouched_options
from market.files.detection.one_table import sides_by_column
from market.files.detection.series import clashing_series
from market.files.detection.unused import unused_columns
from market.files.doubts import Doubt, Offer
from market.files.grids import headers
from market.files.grids.cells import is_date, is_numeric, is_whole, key, number, number_in
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.files.tables.stated import layout_meaning, layout_value, upright

_SAMPLE_ROWS = 20


def refusals(case: Case) -> list[Doubt]:
    """Return every reason not to go on with a reading."""
    reasons: list[Doubt] = []
    reasons += _non_people(case)
    reasons += [doubt for doubt in unused_columns(case) if doubt.stops]
    if not reasons:  # or a header would be named twice
        reasons += [doubt for doubt in unvouched_options(case) if doubt.stops]
    reasons += rank_pairs(case)
    reasons += clashing_series(case)
    reasons += _unstated_positions(case)
    if not comment_may_head_choices(case):  # under such a comment, `confirm` only warns of it
        reasons += choices_that_could_be_places(case)
    if not case.others.source:  # no file lists the women, so they may be in this one
        reasons += sides_by_column(case)
    if not reasons:  # this is only worth asking of a table that is otherwise read rightly
        reasons += _ranks_or_scores(case)
    return reasons


def _non_people(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if the names are in the wrong column, run the wrong way, or start too early."""
    if "name" not in case.stated.columns:
        yield from _wrong_column(case)
    if not case.stated.layout and not case.stated.columns:
        yield from _wrong_way_round(case)
    if case.stated.header_rows is None:
        yield from _wrong_first_row(case)


def _wrong_column(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if the names are timestamps, or stand under a header such as "Choice 1"."""
    table = case.table
    names = table.filled_cells(table.name)
    text = f"the names would be taken from {table.title(table.name)}."
    if names and all(is_date(name) and ":" in name for name in names):
        yield case.column_doubt(table.name, text)
    elif table.choices and headers.is_worded_choice(table.header[table.name]):
        offer = case.offer_role("To number the rows", "choice", table.name, *table.choices)
        yield case.column_doubt(table.name, text, offer)


def _wrong_way_round(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if the names may agree only by chance, as when both sides are numbered."""
    table = case.table
    names = case.table.filled_cells(table.name)
    words = [name for name in names if not is_numeric(name)]
    has_words_among_numbers = 0 < 2 * len(words) < len(names)  # such as "id", 1, 2, 3
    if table.grid.turned and has_words_among_numbers:
        text = f"read by column, {quoted(words[0])} would be a person."
    elif _rows_name_the_others_better(table, case.others):
        text = "both sides have these names, so the table could be read either way round."
    else:
        return
    by_row = upright(case.table.layout_value)
    by_column = layout_value(by_row, turned=True)
    yield case.column_doubt(
        table.name, text, case.offer_layout(by_row), case.offer_layout(by_column)
    )


def _rows_name_the_others_better(table: Description, others: Roster) -> bool:
    """Whether a table of numbers has columns for only some of the others, but rows for all."""
    if not 0 < len(table.number_columns) < len(others):
        return False
    people = table.people()
    return all(name in people for name in others.names)


def _wrong_first_row(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if the first person is really a count, or a header in unknown words."""
    table = case.table
    grid = table.grid
    # The file's own cells start at this row and column: after any header and names that we added.
    header_was_added = grid.row_numbers[0] == 0
    first = 1 if table.bare or header_was_added else 0
    suspect_lines = _lines_of_counts(table, first, case.others)
    if suspect_lines:
        text = "this line looks like a count of people."
    elif table.start == 0 and _first_row_looks_like_a_header(case):
        suspect_lines = 1
        text = "this line looks like a header, since it is unlike the rows below it."
    else:
        return

    where = grid.where(first, first)
    count = number(grid.rows[first][first], ".") or 0
    rows_below = len(grid.rows) - first - suspect_lines
    if rows_below == 2 * count:
        text = "this looks like n, then both sides' lists. Give the file alone, as the INPUT."
        yield Doubt(case.side, where, text)
        return
    header_rows = grid.rows_down_to(first + suspect_lines - 1)
    yield Doubt(case.side, where, text, [case.offer_header_rows("If so", header_rows)])


def _lines_of_counts(table: Description, first: int, others: Roster) -> int:
    """Return how many top lines give the size of the rest, as "2,2" may above two lists.

    `first` is both the row and the column at which the file's own cells start.
    """
    if table.start > first:
        return 0  # the file has a header
    rows = []
    for row in table.grid.rows[first : first + _SAMPLE_ROWS]:
        rows.append([cell for cell in row[first:] if cell])
    if all(row[:1] == [str(serial)] for serial, row in enumerate(rows, 1)):
        return 0  # the rows go 1, 2, 3, so the first is person 1

    for lines in (1, 2):
        people = len(table.grid.rows) - first - lines
        if _are_counts(rows[:lines], rows[lines:], people, others):
            return lines
    return 0


def _are_counts(head: list[list[str]], body: list[list[str]], people: int, others: Roster) -> bool:
    """Whether the head is one or two whole numbers in short rows, and the first sizes the body."""
    cells = [cell for row in head for cell in row]
    if not body or len(cells) not in (1, 2) or not all(map(is_whole, cells)):
        return False
    if len(cells) == 2 and cells[1] in others and int(key(cells[1])) > len(others):
        return False  # that is a choice, and too large to count the others
    body_widths = [len(row) for row in body]
    if any(len(row) >= min(body_widths) for row in head):
        return False
    count = int(key(cells[0]))
    # It may count the rows, one side's half of the rows, or the length of a list.
    return count in (people, people / 2, max(body_widths))


def _first_row_looks_like_a_header(case: Case) -> bool:
    table = case.table
    if len(table.grid.rows) < 3:
        return False
    top_name, *names_below = table.cells(table.name)
    if headers.identifies(top_name) and all(is_whole(name) for name in names_below if name):
        return True  # "id" above 1, 2, 3
    if case.others.source or table.layout != "lists":
        return False

    # With no file of the women to check against, "wer,voeu 1" passes for a man and his list.
    top, *below = table.grid.rows
    top_list = [key(top[column]) for column in table.choices if top[column]]
    chosen_below = {key(row[column]) for row in below for column in table.choices} - {""}
    if not chosen_below or not chosen_below.isdisjoint(top_list):
        return False
    stems = set(map(headers.stem, chosen_below))
    return any(number_in(cell) is not None and headers.stem(cell) not in stems for cell in top_list)


def _unstated_positions(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if "ann,2,1" was read as positions in the other file. It could be ranks."""
    table = case.table
    known_to_be_lists = case.stated.says_lists or table.grid.separator == ":"
    if table.counted_from is None or known_to_be_lists:
        return
    yield case.file_doubt(
        f"its numbers are nobody's names in {case.others.source}.",
        Offer("If they are positions there", [case.stated.option("layout", table.layout_value)]),
    )


def _ranks_or_scores(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if nothing says whether the 1 in "name,oak,elm / ann,1,2" is best or worst."""
    table = case.table
    if table.kind is not None or not table.has_numbers:
        return
    if table.layout == "long" and table.value is not None:
        as_ranks = case.offer_role(layout_meaning("ranks"), "rank", table.value)
        as_scores = case.offer_role(layout_meaning("scores"), "score", table.value)
    else:
        as_ranks = case.offer_layout(layout_value("ranks", turned=table.grid.turned))
        as_scores = case.offer_layout(layout_value("scores", turned=table.grid.turned))
    yield case.file_doubt("its numbers could be ranks or scores.", as_ranks, as_scores)
