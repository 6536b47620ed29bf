"""From what the user gave to both sides of a market, read from their tables.

A table that was fully stated is read as stated. Any other is read in the way that fits best.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from market.errors import MarketError
from market.files.detection.capacities import propose_capacities
from market.files.detection.choose import choose
from market.files.detection.names import bracketed_places, cut_or_whole, with_full_names
from market.files.doubts import Offer
from market.files.grids.cells import key
from market.files.grids.grid import Grid
from market.files.grids.load import Loader
from market.files.tables.as_stated import capacities_as_stated, sides_as_stated
from market.files.tables.description import Decision, Description
from market.files.tables.order import is_timed, read_order
from market.files.tables.reader import read_table
from market.files.tables.reading import Problem, Reading, indifferent_lists, sorted_lists
from market.files.tables.roster import Roster
from market.files.tables.stated import (
    ORDER_ROLES,
    Options,
    Stated,
    cropped,
    read_stated,
    without_ignored_people,
)
from market.files.tables.views import SideFile, mentions, mentions_as_stated, shared_part
from market.problem.inputs import check_reservation
from market.problem.ties import WeakLists


@dataclass(frozen=True)
class Request:
    """The four tables with their options, as typed."""

    men: Options
    women: Options
    capacities: Options  # the women's
    men_capacities: Options  # only its table: no flag describes it further
    men_reservation: float | None
    women_reservation: float | None
    unlisted_last: bool
    labels: Mapping[str, str]  # what messages call the sides, if not "men" and "women"

    def plus(self, offer: Offer) -> "Request":
        """Return the request as it would be if the user took an offer."""
        men = self.men
        women = self.women
        capacities = self.capacities
        for flag, value in offer.options:
            men = men.plus(flag, value)
            women = women.plus(flag, value)
            capacities = capacities.plus(flag, value)
        if self.women.table is None and women != self.women:
            # The offer finds the women in the men's table, which may have no name to load it by.
            women = replace(women, table=self.men.table)
        return replace(self, men=men, women=women, capacities=capacities)


@dataclass(frozen=True)
class Sheet:
    """The cells of one table, from any kind of file, and what was stated of them."""

    grid: Grid | None  # None if no such table was given
    stated: Stated


@dataclass(frozen=True)
class SideInput:
    """What the user gave for one side."""

    lists: Sheet  # its own table
    seats: Sheet  # its table of capacities
    capacities: Any  # a number or a dictionary, if they are in no table
    reservation: float | None

    @property
    def gives_capacities(self) -> bool:
        """Whether capacities were given apart from the side's own table."""
        return self.seats.grid is not None or self.capacities is not None


@dataclass
class TableSide:
    """One side, and what was read from each of its files."""

    role: str  # "men" or "women"
    labels: Mapping[str, str]  # what messages call the "men" and the "women"
    input: SideInput
    people: Roster
    others: Roster  # the opposite side
    reading: Reading | None  # of its own table
    seats: Reading | None  # of its file of capacities
    order: Reading | None = None  # the women's one order, from a column of the men's table

    @property
    def label(self) -> str:
        """What messages call this side."""
        return self.labels[self.role]

    @property
    def files(self) -> list[tuple[Reading, Stated]]:
        """The reading of its own table and of its capacities, each with what was stated."""
        both = [(self.reading, self.input.lists.stated), (self.seats, self.input.seats.stated)]
        return [(reading, stated) for reading, stated in both if reading]

    @property
    def readings(self) -> list[Reading]:
        """Everything that was read for this side."""
        return [reading for reading in (self.reading, self.order, self.seats) if reading]

    @cached_property
    def preferences(self) -> Reading | None:
        """What gives the side its lists. None if the women are indifferent."""
        if self.role == "men":
            return self.reading
        if self.reading and gives_lists(self.reading.description):
            return self.reading
        return self.order

    def problems(self) -> Iterator[Problem]:
        """Yield every fault in this side's files."""
        for reading in self.readings:
            yield from reading.problems
            yield from reading.seat_problems
        if self.seats:
            table = self.seats.description
            for row, name in enumerate(table.cells(table.name), table.start):
                if name and name not in self.people:
                    where = table.grid.where(row, table.name)
                    yield Problem(where, name, among=self.people, side=self.label)

    def capacities(self) -> Any:
        """Return the capacities as `Market` takes them."""
        for reading in (self.seats, self.reading):
            if reading and reading.capacities:
                names = self.people.names
                return {name: reading.capacities.get(person, 1) for person, name in names.items()}
        if self.input.capacities is None:
            return 1
        return self.input.capacities

    def lists_by_key(self) -> dict[str, list[str]]:
        """Return the side's lists as names. One shared order is the first person's."""
        lists = self.lists(unlisted_last=False)
        chosen = np.array(list(self.others.names), object)[lists.entries]  # end to end
        rows = np.split(chosen, lists.offsets[1:-1])
        return {name: row.tolist() for name, row in zip(self.people.names, rows, strict=False)}

    def lists(self, unlisted_last: bool) -> WeakLists:
        """Return the side's lists."""
        reading = self.preferences
        if reading is None:
            return indifferent_lists(self.people, self.others, self.role)
        floor = 0.0  # a rank of 0 is unacceptable
        if reading.description.kind == "scores":
            floor = check_reservation(self.input.reservation, self.role)
        return sorted_lists(reading, self.people, self.others, self.role, floor, unlisted_last)


def best_sides(
    request: Request, loader: Loader, *, allow_rivals: bool
) -> tuple[list[TableSide], Decision]:
    """Read the men and the women. Whether the reading can be trusted is judged elsewhere.

    With `allow_rivals`, files that fit in several ways are read in the best of them.
    """
    his_loaded, her_loaded = load_sides(request, loader)
    his_input = _with_bracketed_places(his_loaded, other=her_loaded)
    her_input = _with_bracketed_places(her_loaded, other=his_loaded)
    his_sheet, her_sheet, by_men, by_women = _prepare_sheets(his_input.lists, her_input.lists)

    by_either = by_men | by_women
    his_seats = _read_seats(his_input.seats, by_either, mentioned_by_others=by_women)
    her_seats = _read_seats(her_input.seats, by_either, mentioned_by_others=by_men)

    # Work out the layouts. Each side's people should be those whom the other files name.
    files = []
    if his_sheet.grid:
        possible_men = by_women | mentions(his_input.seats.grid)
        files.append(SideFile(his_sheet.grid, his_sheet.stated, possible_men))
    if her_sheet.grid:
        possible_women = by_men | mentions(her_input.seats.grid)
        files.append(SideFile(her_sheet.grid, her_sheet.stated, possible_women))
    seated_women = her_seats.description.people() if her_seats else None
    decision = sides_as_stated(files, seated_women)
    if decision is None:
        decision = choose(files, seated_women, allow_rivals=allow_rivals)
    men = decision.men
    women = _with_unchosen(decision.women, her_input.capacities)

    # Read the whole files in those layouts.
    labels = {"men": "men", "women": "women", **request.labels}
    his_table = decision.tables[0]
    if his_sheet.grid and is_timed(his_sheet.grid, his_sheet.stated):
        his_table = replace(his_table, form=True)
    his_reading = _read_preferences(his_table, his_input, women, labels["women"])
    her_reading = None
    if her_sheet.grid:
        her_reading = _read_preferences(decision.tables[1], her_input, men, labels["men"])
    order = _read_stated_order(his_sheet, his_reading, her_reading)

    sides = [
        TableSide("men", labels, his_input, men, women, his_reading, his_seats),
        TableSide("women", labels, her_input, women, men, her_reading, her_seats, order),
    ]
    return sides, decision


def gives_lists(table: Description) -> bool:
    """Whether a table does more than name people and give their places."""
    return bool(table.preferences) or table.layout == "merit"


def load_sides(request: Request, loader: Loader) -> tuple[SideInput, SideInput]:
    """Return the men's and the women's tables as grids, with their options checked."""
    his_grid, her_grid = _load_lists(request.men, request.women, loader)
    his_capacities = loader.load(request.men_capacities.table, "men's capacities")
    her_capacities = loader.load(request.capacities.table, "capacities")

    his_lists = _stated_sheet(his_grid, request.men)
    men = _side_input(his_lists, his_capacities, request.men_capacities, request.men_reservation)
    her_lists = _stated_sheet(her_grid, request.women)
    women = _side_input(her_lists, her_capacities, request.capacities, request.women_reservation)
    return men, women


def _load_lists(men: Options, women: Options, loader: Loader) -> tuple[Grid, Grid | None]:
    """Return each side's grid, cut to its range. Sides that share their cells get the same one."""
    one_file = loader.is_same_file(men.table, women.table)
    his_grid = loader.load(men.table, "men", with_other_side=one_file)
    her_grid = loader.load(women.table, "women", with_other_side=one_file)
    if not isinstance(his_grid, Grid) or not isinstance(her_grid, Grid | None):
        raise MarketError("read_tables takes files or DataFrames. For dictionaries, use Market().")

    if her_grid is his_grid:
        his_part = cropped(his_grid, men)
        if women.range is None or women.range == men.range:
            return his_part, his_part
        return his_part, cropped(her_grid, women)

    # Each file helps to tell whether the other's `Bob Ash,Fir` is Bob's list or Bob Ash's.
    if his_grid.uncut:
        his_grid = cut_or_whole(his_grid, his_grid.uncut, her_grid)
    if her_grid is None:
        return cropped(his_grid, men), None
    if her_grid.uncut:
        her_grid = cut_or_whole(her_grid, her_grid.uncut, his_grid)
    return cropped(his_grid, men), cropped(her_grid, women)


def _side_input(
    lists: Sheet, capacities: Any, options: Options, reservation: float | None
) -> SideInput:
    """Return a side's input. `capacities` is a grid with `options`, a number, a dict or None."""
    if isinstance(capacities, Grid):
        seats = _stated_sheet(cropped(capacities, options), options)
        return SideInput(lists, seats, capacities=None, reservation=reservation)
    no_seats = _stated_sheet(None, options)
    return SideInput(lists, no_seats, capacities=capacities, reservation=reservation)


def _stated_sheet(grid: Grid | None, options: Options) -> Sheet:
    if grid is None:
        options.refuse_without_a_file()
        return Sheet(None, Stated(options.whose))
    grid, options = without_ignored_people(grid, options)
    return Sheet(grid, read_stated(grid, options))


def _with_bracketed_places(side: SideInput, other: SideInput) -> SideInput:
    """Return a side's input with the 2 of a name such as `elm (2)` moved to its capacities."""
    own_grid = side.lists.grid
    other_grid = other.lists.grid
    if own_grid is None or other_grid is None or other_grid is own_grid:
        return side
    if own_grid.separator not in (":", "|"):  # only typed tables give places so
        return side
    grid, places = bracketed_places(own_grid, other_grid)
    if not places:
        return side
    if side.gives_capacities:
        raise MarketError(
            f"{grid.source} has places in brackets, and others were given too. Keep one."
        )
    return replace(side, lists=replace(side.lists, grid=grid), capacities=places)


def _prepare_sheets(his: Sheet, hers: Sheet) -> tuple[Sheet, Sheet, set[str], set[str]]:
    """Return both sides' sheets, ready to be described, and then what each mentions."""
    if his.grid is None:
        return his, hers, set(), set()
    by_men = mentions_as_stated(his.grid, his.stated)
    if hers.grid is None:
        return his, hers, by_men, set()

    if hers.grid is his.grid:
        # One table of scores may have the men in rows and the women in columns. If no more was
        # said of the women, they leave out whatever the men do.
        only_her_layout_is_stated = hers.stated == Stated("women", hers.stated.layout)
        if only_her_layout_is_stated and hers.stated.turned and not his.stated.turned:
            shared = shared_part(his.grid, his.stated)
            return his, replace(hers, grid=shared), by_men, by_men
        return his, hers, by_men, by_men

    # First and last names in two columns are joined, if the other side has them so.
    by_women = mentions_as_stated(hers.grid, hers.stated)
    his_grid = _with_names_joined(his.grid, his.stated, by_women)
    her_grid = _with_names_joined(hers.grid, hers.stated, by_men)
    if his_grid is not his.grid:
        by_men = mentions(his_grid)
    if her_grid is not hers.grid:
        by_women = mentions(her_grid)

    if his_grid.rows[0] == her_grid.rows[0]:  # one header on both files vouches for nobody
        corner = {key(his_grid.rows[0][0])}
        by_men = by_men - corner
        by_women = by_women - corner
    return replace(his, grid=his_grid), replace(hers, grid=her_grid), by_men, by_women


def _with_names_joined(grid: Grid, stated: Stated, chosen: set[str]) -> Grid:
    if "name" in stated.columns:
        return grid
    return with_full_names(grid, stated, chosen)


def _read_seats(sheet: Sheet, mentioned: set[str], mentioned_by_others: set[str]) -> Reading | None:
    if sheet.grid is None:
        return None
    grid = _with_names_joined(sheet.grid, sheet.stated, mentioned_by_others)
    table = capacities_as_stated(grid, sheet.stated, mentioned)
    if table is None:
        table = propose_capacities(grid, sheet.stated, mentioned)
    return read_table(table, others=Roster([]), side="")  # it lists nobody


def _with_unchosen(women: Roster, capacities: Any) -> Roster:
    """Add the women whom no man chose, if a dictionary of capacities is the only list of them."""
    if women.source or not isinstance(capacities, Mapping):
        return women
    chosen = list(women.names.values())
    if not all(name in capacities for name in chosen):  # so it is no list of all the women
        return women
    listed = [name for name in capacities if isinstance(name, str)]
    return Roster(chosen + listed, "the capacities")


def _read_preferences(table: Description, side: SideInput, others: Roster, label: str) -> Reading:
    reading = read_table(table, others, label)
    reading.description = replace(table, kind=_kind(reading, side))
    return reading


def _kind(reading: Reading, side: SideInput) -> str | None:
    """Return whether the numbers are "ranks" or "scores", if anything says."""
    table = reading.description
    values = reading.values
    if not table.has_numbers:  # places in a list count as ranks
        return "ranks"
    if side.lists.stated.kind:
        return side.lists.stated.kind
    if reading.has_ranks_in_words or len(values) == 0:
        return "ranks"
    if table.kind:
        return table.kind
    # Tied ranks are averaged, so a rank is a whole number or a half, from 1 up.
    cannot_be_rank = (values % 0.5 != 0) | ((values > 0) & (values < 1))
    if cannot_be_rank.any() or side.reservation is not None:
        return "scores"
    return None


def _read_stated_order(
    his: Sheet, his_reading: Reading, her_reading: Reading | None
) -> Reading | None:
    is_stated = any(role in his.stated.columns for role in ORDER_ROLES)
    if his.grid is None or not is_stated:
        return None
    if her_reading and gives_lists(her_reading.description):
        raise MarketError(
            f"{her_reading.description.grid.source} gives that side's preferences, and so "
            "does --men-column with merit or turn. Keep one."
        )
    return read_order(his.grid, his_reading.description, his.stated)
