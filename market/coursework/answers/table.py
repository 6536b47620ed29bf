"""Reading a matching from a table that has a person and their partners on each row."""

import re
from collections import defaultdict
from dataclasses import dataclass

from market.coursework.answers.sentences import Names
from market.errors import MarketError, counted, joined, quoted, suggest
from market.files.grids import headers
from market.files.grids.cells import clean, ends_list, is_blank, is_numeric, is_own_name, key
from market.files.grids.grid import Grid
from market.files.grids.trim import untitled
from market.files.notation.lines import Line
from market.files.positions import first_position, unsure_start
from market.files.tables.description import Description
from market.files.tables.reading import Reading, settle
from market.files.tables.roster import Roster
from market.files.words import side_called
from market.problem.market import Market
from market.problem.matching import DUE_COLUMN, LEFT_COLUMN, Matching, as_matching
from market.problem.side import Name, Side
from market.progress import Report

_NOBODY = ("unmatched", "unassigned", "single", "nobody")
_OUR_HEADER = ["man", "woman", "man_rank", "woman_rank"]
_MOST_DIGITS = 9  # in a position


@dataclass(frozen=True)
class _People:
    """One side of the market, and what a table may call its people."""

    side: Side
    roster: Roster  # for splitting a cell into names
    by_text: dict[str, list[Name]]  # each way to write somebody, with all whom it could mean

    def find(self, text: str) -> list[Name]:
        """Return those who are written exactly so, or else nearly so."""
        if text in self.by_text:
            return self.by_text[text]
        return self.by_text.get(key(text), [])


def matching_in_table(market: Market, grid: Grid, report: Report) -> Matching:
    """Return the matching in a grid. Its first column may hold either side."""
    men = _called_by_name(market.men)
    women = _called_by_name(market.women)
    grid = untitled(grid, men.roster.names.keys() | women.roster.names.keys())
    if _has_a_side_to_a_row(grid, men.roster, women.roster):
        grid = grid.transposed()
    if grid.width < 2:
        raise MarketError(f"{grid.source} needs two columns: each person, and their partner.")
    start = 1 if _has_header(grid, men.roster, women.roster) else 0
    table = Description(grid, "lists", start=start, name=0)
    _refuse_pairs_above(market, table)

    men_first = _men_come_first(table, men, women)
    owners = men if men_first else women
    partners = women if men_first else men
    columns = _partner_columns(table, partners.roster)
    counted_from = _counted_from(table, columns, partners.side)
    if counted_from is not None:
        partners = _called_by_position(partners, counted_from)
        report(f"The numbers are positions among the {partners.side.label}, from {counted_from}.")

    pairs = _read_pairs(table, columns, owners, partners, report)
    report(f"Read {grid.source} as {counted(len(pairs), 'pair')}, {owners.side.label} first.")
    for column, deed in ((LEFT_COLUMN, "left"), (DUE_COLUMN, "never joined")):
        if start == 1 and column in grid.rows[0]:
            report(absence_warning(grid.source, deed))
    if not men_first:
        pairs = [(man, woman) for woman, man in pairs]
    try:
        return as_matching(market, pairs)
    except MarketError as error:
        raise MarketError(f"{grid.source}: {error}") from None


def absence_warning(source: str, deed: str) -> str:
    """Return the warning for a saved matching that says who "left", or who "never joined"."""
    return (
        f"Warning: {source} is from a run that some people {deed}. Here they count as unmatched, "
        "so they may block. To judge it among those who stay, take them out of the market."
    )


def _called_by_name(side: Side) -> _People:
    """Return a side whose people go by their names, in any letter case."""
    texts = [clean(str(name)) for name in side]
    by_key = defaultdict(list)
    by_csv_text = defaultdict(list)  # in which every line break is read as a newline
    by_exact_text = defaultdict(list)
    for text, name in zip(texts, side, strict=True):
        if not text:
            raise MarketError(f"A table cannot tell {quoted(name)} from an empty cell. Rename it.")
        by_key[key(text)].append(name)
        by_exact_text[text].append(name)
        if "\r" in text:
            by_csv_text[text.replace("\r\n", "\n").replace("\r", "\n")].append(name)
    return _People(side, Roster(texts), {**by_key, **by_csv_text, **by_exact_text})


def _called_by_position(people: _People, first: int) -> _People:
    by_number = {str(number): [name] for number, name in enumerate(people.side, first)}
    return _People(people.side, people.roster.numbered(first), by_number)


def _has_a_side_to_a_row(grid: Grid, men: Roster, women: Roster) -> bool:
    """Whether there are two rows, of which the upper has several people, all of one side."""
    if len(grid.rows) != 2 or grid.short_rows:  # in a short row, any cell may be the blank one
        return False
    top_men = [cell for cell in grid.rows[0] if cell in men]
    top_women = [cell for cell in grid.rows[0] if cell in women]
    fewer, more = sorted([len(top_men), len(top_women)])
    return fewer == 0 and more >= 2


def _has_header(grid: Grid, men: Roster, women: Roster) -> bool:
    """Whether the top row is a header, and not the first pair."""
    top = grid.rows[0]
    if list(top[: len(_OUR_HEADER)]) == _OUR_HEADER:  # even if somebody is called "man"
        return True
    first_two = top[:2]
    if any(men.names_in(cell) or women.names_in(cell) for cell in first_two):
        return False
    if len(grid.rows) == 1 and side_called(top[0]) is None:
        return False
    if any(map(headers.is_header, top)):
        return True
    everybody = [*men.names, *women.names]
    is_misspelt_pair = all(suggest(cell, everybody) for cell in first_two)
    return not is_misspelt_pair


def _refuse_pairs_above(market: Market, table: Description) -> None:
    """Refuse a title or a header that may hold a pair, since it would be dropped."""
    above = list(table.grid.skipped)
    if not all(map(headers.is_header, table.header[:2])):
        above.append(" ".join(table.header))
    above = [text for text in above if text.strip()]
    if not above:
        return
    names = Names(market)
    for text in above:
        if names.in_line(Line(1, text)).names_both_sides:
            raise MarketError(f"{table.grid.source}: {quoted(text)} is no row of the table.")


def _men_come_first(table: Description, men: _People, women: _People) -> bool:
    """Whether the first column holds men: by its header, or else by most of its names."""
    title = key(table.header[0])
    if title in ("man", "men") or _is_label_of(men.side, title):
        return True
    if title in ("woman", "women") or _is_label_of(women.side, title):
        return False
    cells = table.grid.column(0)
    men_named = _count_names(cells, men)
    women_named = _count_names(cells, women)
    if men_named == women_named:  # both sides have these names
        return side_called(title) != "women" and title.removesuffix("s") not in ("house", "room")
    return men_named > women_named


def _count_names(cells: list[str], people: _People) -> tuple[int, int]:
    """Return how many cells name these people: in any letter case, and then exactly."""
    exact_names = {clean(str(name)) for name in people.side}
    in_any_case = [cell for cell in cells if cell in people.roster]
    exactly = [cell for cell in cells if cell in exact_names]
    return len(in_any_case), len(exactly)


def _is_label_of(side: Side, title: str) -> bool:
    """Whether a title is "students" or "student", for a side with that label."""
    label = key(side.label)
    return title in (label, label.removesuffix("s"))


def _partner_columns(table: Description, partners: Roster) -> list[int]:
    """Return the columns that hold partners. Under a header, those of ranks and notes do not."""
    grid = table.grid
    if table.start == 0:  # there is no header
        return list(range(1, grid.width))
    titles = table.header
    columns = [1]
    for column in range(2, grid.width):
        title = titles[column]
        if headers.stem(title) in ("", headers.stem(titles[1])):  # partner 1, partner 2, ...
            columns.append(column)
        elif not headers.is_header(title):
            cells = grid.column(column)
            if any(cell in partners and not is_numeric(cell) for cell in cells):
                columns.append(column)
    return columns


def _counted_from(table: Description, columns: list[int], partners: Side) -> int | None:
    """Return what the partners' positions count from, if a table with no header has positions."""
    names = [str(name) for name in partners]
    if table.start > 0 or any(map(is_numeric, names)):
        return None
    words = []
    for column in columns:
        for cell in table.cells(column):
            if not is_blank(cell):
                words += re.findall(r"\w+", cell)
    if not words or not all(word.isdecimal() and len(word) <= _MOST_DIGITS for word in words):
        return None

    numbers = {int(word) for word in words}
    doubt = unsure_start(numbers, names)
    if doubt:
        raise MarketError(f"{table.grid.source}: {doubt}")
    return first_position(numbers)


def _read_pairs(
    table: Description, columns: list[int], owners: _People, partners: _People, report: Report
) -> list[tuple[Name, Name]]:
    """Return each row's owner with each of their partners, or refuse all the faults at once."""
    reading = Reading(table)
    pairs = []
    for row in range(table.start, len(table.grid.rows)):
        person, partner = table.grid.rows[row][:2]
        if (
            is_own_name(partner, person)
            and person not in owners.roster
            and person in partners.roster
        ):
            continue  # somebody of the other side, who is alone
        row_partners = []
        for column in columns:
            row_partners += _people_in_cell(reading, row, column, partners)
        for owner in _people_in_cell(reading, row, 0, owners):
            pairs += [(owner, partner) for partner in row_partners]
    settle(reading.problems, skip_unknown=False, report=report)
    return pairs


def _people_in_cell(reading: Reading, row: int, column: int, people: _People) -> list[Name]:
    """Return those whom a cell names, noting any faults in the reading."""
    cells = reading.description.grid.rows[row]
    cell = cells[column]
    if cell not in people.roster and (is_blank(cell) or key(cell).strip("()") in _NOBODY):
        return []
    try:
        groups = people.roster.split(cell)
    except MarketError as error:
        reading.fault(row, column, str(error))
        return []

    owner = cells[0] if column > 0 else ""
    texts = [text for group in groups for text in group]
    named = []
    for text in texts:
        if text not in people.roster and (ends_list(text) or is_own_name(text, owner)):
            continue  # both are ways to say "alone"
        meant = people.find(text)
        if len(meant) > 1:
            either = joined(map(quoted, meant), last="or")
            reading.fault(row, column, f"{quoted(text)} could be {either}.")
        elif not meant:
            hint = suggest(text, people.side)
            fault = f"{quoted(text)} is not one of the {people.side.label}.{hint}"
            reading.fault(row, column, fault)
        else:
            named += meant
    return named
