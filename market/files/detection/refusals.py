"""What is never guessed. Each of these stops the reading, and offers the options that settle it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations

from market.errors import quoted
from market.files.checks import FEWEST_ON_A_SIDE, Case, options_for_two_blocks, rank_pairs
from market.files.detection.capacities import choices_that_could_be_places
from market.files.detection.columns import clashing_series, unused_columns
from market.files.detection.confirm import unvouched_options
from market.files.doubts import Doubt, Offer
from market.files.grids import headers
from market.files.grids.cells import is_blank, is_date, is_numeric, is_whole, key, number
from market.files.grids.grid import Grid
from market.files.pools import ROOMMATES, is_pool
from market.files.tables.description import Description
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated, layout_meaning, layout_value, upright

_TOP_ROWS = 20  # enough to tell whether the first line counts the rest

_SAMPLE_ROWS = 2000
_BETWEEN_NAMES = re.compile(r"[,;|>=\s]")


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
    reasons += [doubt for doubt in choices_that_could_be_places(case) if doubt.stops]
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
    elif table.start == 0 and _is_id_above_numbers(table):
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
    for row in table.grid.rows[first : first + _TOP_ROWS]:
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


def _is_id_above_numbers(table: Description) -> bool:
    top_name, *names_below = table.cells(table.name)
    are_numbers = all(is_whole(name) for name in names_below if name)
    return len(names_below) > 1 and headers.identifies(top_name) and are_numbers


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


def sides_by_column(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if a column tells two sides apart, as one with Mentor and Mentee would."""
    if not case.table.choices or case.stated.row_filter:
        return
    for column in case.table.unused:
        labels = _labels_of_two_sides(case.table, column)
        if labels:
            yield _about_labels(case, column, labels)


def _labels_of_two_sides(table: Description, column: int) -> tuple[str, str] | None:
    """Return a column's two values, if the people with each list only those with the other."""
    people: dict[str, set[str]] = defaultdict(set)  # by label
    listed: dict[str, set[str]] = defaultdict(set)  # by the label of those who list them
    for row in table.grid.rows[table.start :]:
        label = row[column]
        people[label].add(key(row[table.name]))
        listed[label].update(key(row[i]) for i in table.choices if not is_blank(row[i]))
        if len(people) > 2:
            return None
    if len(people) != 2 or "" in people:
        return None
    if any(len(side) < FEWEST_ON_A_SIDE for side in people.values()):
        return None
    first, second = people
    if listed[first] <= people[second] and listed[second] <= people[first]:
        return first, second
    return None


def _about_labels(case: Case, column: int, labels: tuple[str, str]) -> Doubt:
    table = case.table
    grid = table.grid
    title = table.header[column] or grid.mark(column)
    offers = []
    for his_label, her_label in permutations(labels):
        options = [
            ("--women", grid.source),
            ("--men-rows", f"{title}={his_label}"),
            ("--women-rows", f"{title}={her_label}"),
        ]
        offers.append(Offer(f"If the men are those with {his_label!r}", options))
    offers.append(Offer("If not", case.stated.column_options("ignore", table, column)))
    text = f"the table seems to hold both sides, told apart by {table.title(column)}."
    return Doubt("men", grid.where(table.top_row, column), text, offers)


def people_list_each_other(table: Description, stated: Stated) -> Doubt | None:
    """Explain a table that fits no layout as its rows name one another: "ann,bob / bob,ann"."""
    rows = table.grid.rows[table.start : _SAMPLE_ROWS]
    people = Roster(row[table.name] for row in rows if not is_numeric(row[table.name]))
    columns = [i for i in table.choices if any(people.names_in(row[i]) for row in rows)]
    lists = {key(row[table.name]): _names_in([row[i] for i in columns], people) for row in rows}
    listing = {person: chosen for person, chosen in lists.items() if people.names.keys() & chosen}
    if 2 * len(listing) <= len(rows):
        return None
    if is_pool(dict.fromkeys(lists, ()) | listing):  # an unknown header lists nobody
        return Doubt("men", table.grid.source, ROOMMATES)
    return _about_both_sides(table.grid, stated)


def _names_in(cells: Sequence[str], people: Roster) -> list[str]:
    names: list[str] = []
    for cell in cells:
        names += [cell] if cell in people else _BETWEEN_NAMES.split(cell)
    return [key(name) for name in names if not is_blank(name)]


def _about_both_sides(grid: Grid, stated: Stated) -> Doubt:
    text = "its rows name one another."
    as_two_sides = options_for_two_blocks(grid, start=0)
    if as_two_sides:
        offer = Offer("If its two blocks are the two sides", as_two_sides)
    else:
        text += (
            " If it holds both sides, give it as --women too, and say where each is: with "
            "--men-range and --women-range, or with --men-rows and --women-rows."
        )
        every_column = stated.option("column", f"choice={grid.mark(0)}:{grid.mark(-1)}")
        offer = Offer("If each row is only a list, with no name", [every_column])
    return Doubt("men", grid.source, text, [offer])
