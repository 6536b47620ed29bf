"""The checks that every table gets, even if all its columns were stated.

They are about what the cells hold, which no option for a column settles. `rank_pairs` stops a
reading, and `doubts_about_people` only warns. The checks of a guessed layout are in `detection/`.
Both kinds look at a `Case`.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from market.errors import quoted
from market.files.doubts import Doubt, Offer, Option
from market.files.grids import headers
from market.files.grids.cells import is_numeric, is_whole, key
from market.files.grids.grid import Grid
from market.files.spelling import slips, twins
from market.files.tables.description import Description
from market.files.tables.reading import Reading
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated, layout_meaning
from market.files.tables.views import mentions

_SAMPLE_COLUMNS = 20
FEWEST_ON_A_SIDE = 2
_RANK_PAIR = re.compile(r"([1-9]\d{0,5}), ?([1-9]\d{0,5})")  # "1,3"


@dataclass(frozen=True)
class Case:
    """One file as it was read, and what is known of the other files."""

    reading: Reading
    stated: Stated
    side: str  # whose lists or places it gives
    others: Roster  # the opposite side's names
    other_table: Description | None  # how the opposite side's table was read, if it has one
    others_have_a_file: bool  # whether other rows than these name them: lists or capacities
    has_capacities_file: bool  # whether this side has one, which gives its names too
    women_have_capacities: bool  # from any file, column or option
    women_have_preferences: bool  # lists or one order, so that no lottery is needed
    labels: Mapping[str, str]  # what messages call the "men" and the "women"

    @property
    def table(self) -> Description:
        """The description by which the file was read."""
        return self.reading.description

    @property
    def has_options(self) -> bool:
        """Whether options can describe it. Of capacities, only the women's can be, and upright."""
        is_upright_and_hers = self.side == "women" and not self.table.grid.turned
        return self.stated.whose != "capacities" or is_upright_and_hers

    @property
    def states_its_preferences(self) -> bool:
        """Whether the user said which columns hold the choices, ranks or scores."""
        return any(role in self.stated.columns for role in ("choice", "rank", "score"))

    def column_doubt(self, column: int, text: str, *offers: Offer, stops: bool = False) -> Doubt:
        """Return a doubt that points at a column's header, or else at its first cell."""
        where = self.table.grid.where(self.table.top_row, column)
        return Doubt(self.side, where, text, offers if self.has_options else (), stops)

    def file_doubt(self, text: str, *offers: Offer, stops: bool = False) -> Doubt:
        """Return a doubt about the file as a whole."""
        return Doubt(self.side, self.table.grid.source, text, offers, stops)

    def offer_layout(self, layout: str) -> Offer:
        """Return an offer such as "If it has a row for each pair, add --men-layout long"."""
        return Offer(layout_meaning(layout), [self.stated.option("layout", layout)])

    def offer_role(self, condition: str, role: str, *columns: int) -> Offer:
        """Return an offer such as "If not, add --men-column ignore=C"."""
        options = self.stated.column_options(role, self.table, *columns)
        return Offer(condition, self._with_way_round(options))

    def offer_header_rows(self, condition: str, count: int) -> Offer:
        """Return an offer such as "If so, add --men-header-rows 1"."""
        options = [self.stated.option("header-rows", count)]
        return Offer(condition, self._with_way_round(options))

    def _with_way_round(self, options: list[Option]) -> list[Option]:
        """Add the layout of a turned table, since the options alone would imply an upright one."""
        if self.table.grid.turned and not self.stated.turned:
            return [self.stated.option("layout", self.table.layout_value), *options]
        return options


def rank_pairs(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if cells such as "1,3" give both sides' ranks, as Gale and Shapley's do."""
    columns = list(case.table.number_columns)[:_SAMPLE_COLUMNS]
    second_ranks = []  # a sorted list for each column
    for column in columns:
        ranks = _ranks_after_commas(case, column)
        if ranks is None:
            return
        second_ranks.append(ranks)
    if not columns or _could_be_decimals(case, second_ranks):
        return
    text = (
        "cells such as '1,2' seem to hold both sides' ranks, or two ranks. Give each side a "
        "table of its own. If they are decimals, write them with a point."
    )
    yield case.column_doubt(columns[0], text)


def _ranks_after_commas(case: Case, column: int) -> list[int] | None:
    """Return [1, 3] for the cells "1,3" and "2,1"; None if a cell with a comma is not two ranks."""
    table = case.table
    people = len(table.grid.rows) - table.start
    largest_rank = max(len(table.number_columns), people)
    ranks = []
    for cell in case.table.filled_cells(column):
        if "," not in cell:
            continue
        pair = _RANK_PAIR.fullmatch(cell)
        if not pair:
            return None
        first_rank, second_rank = map(int, pair.groups())
        if max(first_rank, second_rank) > largest_rank:
            return None
        ranks.append(second_rank)
    return sorted(ranks)


def _could_be_decimals(case: Case, second_ranks: list[list[int]]) -> bool:
    """Whether what follows the commas, column by column, could be the ends of decimal numbers."""
    if case.table.kind == "ranks":
        # Averaged ranks end in 5, and German marks in 3 or 7, but neither ends in 1 or 2.
        return not any(1 in ranks or 2 in ranks for ranks in second_ranks)
    # A score may end in any digit, so only a whole order 1, 2, ... in every column is telling.
    shortest_order = 3 if case.stated.kind else 2
    for ranks in second_ranks:
        is_whole_order = ranks == list(range(1, len(ranks) + 1))
        if len(ranks) < shortest_order or not is_whole_order:
            return True
    return False


def doubts_about_people(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if two people may be one, one may be two, or some may be of the other side."""
    if not case.table.preferences or case.table.layout == "merit":
        return
    yield from _two_spellings(case)
    if _could_hold_both_sides(case):
        yield from _two_blocks(case)
    yield from _names_that_end_in_a_choice(case)


def repeated_people(case: Case) -> Iterator[Doubt]:
    """Yield a doubt for each later response on a form, which takes the place of an earlier one."""
    table = case.table
    names = [key(name) for name in table.cells(table.name)] if table.form else []
    if len(set(names)) == len(names):
        return
    offers = list(_offers_to_keep_every_row(case, names))
    row_of: dict[str, int] = {}
    for row, name in enumerate(names, table.start):
        if name and name in row_of:
            again = table.also_at(row, earlier_row=row_of[name])
            text = f"{again} This later response counts, as the lower in the file."
            yield Doubt(case.side, table.grid.where(row, table.name), text, offers)
        row_of[name] = row


def _offers_to_keep_every_row(case: Case, names: list[str]) -> Iterator[Offer]:
    """Yield an offer for each column that tells a person's rows apart, as a term or surname may."""
    table = case.table
    for column in table.unused:
        cells = table.cells(column)
        tells_rows_apart = len(set(zip(names, cells, strict=True))) == len(names)
        if not tells_rows_apart or headers.is_aside(table.header[column]) or not all(cells):
            continue
        title = table.title(column)
        if len(set(cells)) <= len(cells) / 2:
            rows = case.stated.option("rows", f"{table.header[column]}={cells[0]}")
            yield Offer(f"If each {title} is a market of its own", [rows])
        elif "name" not in case.stated.columns:
            both = sorted([table.name, column])
            yield case.offer_role(f"If {title} is part of the name", "name", *both)


def _two_spellings(case: Case) -> Iterator[Doubt]:
    """Yield a doubt for names such as "St. Jude" and "St Jude", if no file lists that side."""
    table = case.table
    if table.layout == "long" and not case.has_capacities_file:
        people = table.people()
        alike = twins(people.names)
        if case.side == "women":  # a man may well apply once, and have a name like another's
            alike |= slips(table.cells(table.name))
        yield from _about_spellings(case, case.side, people, alike)
    if not case.others.source:  # the women were guessed from the men's choices
        yield from _about_spellings(case, "women", case.others, twins(case.others.names))


def _about_spellings(
    case: Case, side: str, roster: Roster, alike: dict[str, str]
) -> Iterator[Doubt]:
    flag = "--capacities" if side == "women" else "--men-capacities"
    for name, other in alike.items():
        text = (
            f"{quoted(roster.names[name])} and {quoted(roster.names[other])} are read as two "
            f"{case.labels[side]}. If they are one, spell them alike. If not, list everybody in "
            f"{flag} FILE."
        )
        yield Doubt(side, case.table.grid.source, text)


def _could_hold_both_sides(case: Case) -> bool:
    """Whether the lower rows could be the women's, with nothing in the reading to show it."""
    if case.others_have_a_file:
        return False
    others_are_numbered = all(map(is_numeric, case.others.names))
    return others_are_numbered or not headers_say_outright(case)


def headers_say_outright(case: Case) -> bool:
    """Whether headers call the cells choices, ranks or scores, or the cells say "1st choice"."""
    table = case.table
    if case.reading.has_ranks_in_words:
        return True
    if table.bare:
        return False  # its header is one that we added
    header = table.header
    titles = [header[column] for column in table.preferences if header[column]]
    if table.layout == "lists":
        may_be_row_numbers = table.grid.turned and all(map(is_whole, titles))
        if not titles or may_be_row_numbers:
            return False
        return all(map(headers.is_choice, titles))
    if table.layout == "table":
        questions = [headers.question_in(title) for title in titles]  # "Rank" in "Rank [Oak]"
        return all(map(headers.kind_of, questions))
    return table.value is not None and headers.calls_preferences(header[table.value])


def _two_blocks(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if a gap splits the people in two, and no range says that both are meant."""
    table = case.table
    grid = table.grid
    has_stated_range = grid.margins is not None
    if grid.turned or has_stated_range or case.stated.row_filter:
        return
    as_two_sides = options_for_two_blocks(grid, table.start)
    if not as_two_sides:
        return
    if table.layout == "lists":
        # Numbers in named people's lists are positions only if the layout says lists.
        as_two_sides += [("--men-layout", "lists"), ("--women-layout", "lists")]
    as_one_side = [case.stated.option("range", _range(grid, _first_line(grid), len(grid.rows) - 1))]
    offers = [Offer("If they are", as_two_sides), Offer("If all are one side", as_one_side)]
    text = f"its two blocks of rows are all read as {case.labels['men']}, but may be the two sides."
    yield Doubt("men", grid.source, text, offers)


def options_for_two_blocks(grid: Grid, start: int) -> list[Option]:
    """Return the options that give each side one of two blocks; none unless there are just two."""
    lines = grid.row_numbers
    after_gaps = [row for row in range(start + 1, len(lines)) if lines[row] > lines[row - 1] + 1]
    if len(after_gaps) != 1:
        return []
    first_woman = after_gaps[0]
    if min(first_woman - start, len(lines) - first_woman) < FEWEST_ON_A_SIDE:
        return []
    last_man = first_woman - 1
    # The women get the gap too, since it may hold a header that was set aside.
    top_of_gap = lines[last_man] + 1
    return [
        ("--women", grid.source),
        ("--men-range", _range(grid, _first_line(grid), last_man)),
        ("--women-range", _range(grid, top_of_gap, len(lines) - 1)),
    ]


def _first_line(grid: Grid) -> int:
    """Return the file's number for the top row, passing over a header that we added."""
    return grid.row_numbers[0] or grid.row_numbers[1]


def _range(grid: Grid, top_line: int, last_row: int) -> str:
    """Return a range such as A1:D40, from a line of the file down to a row of the grid."""
    left = grid.mark(0) or grid.mark(1)  # past any names that we added
    return f"{left}{top_line}:{grid.mark(-1)}{grid.row_numbers[last_row]}"


def _names_that_end_in_a_choice(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if most rows are like `ann oak,elm`, and gave somebody called "ann oak"."""
    table = case.table
    has_header = table.start > 0
    if has_header or not case.others_have_a_file:
        return
    others = set(case.others.names)
    if case.other_table:  # its first person may have been taken for a header
        others.update(map(key, case.other_table.grid.column(case.other_table.name)))

    names = case.table.filled_cells(table.name)
    glued = [name for name in names if _ends_in_one_of(name, others)]
    if 2 * len(glued) <= len(names):
        return
    if case.other_table and key(glued[0]) in mentions(case.other_table.grid):
        return  # the other side calls her "ann oak" too
    yield case.file_doubt(
        f"{quoted(glued[0])} is read as one name. If its last word is a choice, put a colon after "
        "each person's name, or use one separator throughout."
    )


def _ends_in_one_of(name: str, others: set[str]) -> bool:
    """Whether a name has several words, of which the last is somebody else and no mere number."""
    *first_words, last_word = name.split()
    return bool(first_words) and key(last_word) in others and not is_numeric(last_word)
