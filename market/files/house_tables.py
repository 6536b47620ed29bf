"""A housing market in a table: the men's, with a column that says what each of them owns."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from market.errors import MarketError, quoted
from market.files.grids.cells import display, is_blank, key
from market.files.grids.grid import Grid
from market.files.grids.load import Loader
from market.files.table_sides import Request, TableSide
from market.files.tables.description import Description
from market.files.tables.order import beside_names
from market.files.tables.stated import Options, cropped, read_stated
from market.files.tables.views import mentions
from market.files.words import means_no_house
from market.problem.housing import HOUSING_LABELS
from market.problem.market import Market
from market.problem.side import Name
from market.problem.ties import WeakLists

_OWNS = re.compile(
    r"owns?|owned|(?:initial )?endowment|(?:owns?|owned|current|initial)[ _](?:house|room)"
    r"|(?:house|room)[ _]owned"
)
_TOP_ROWS = 5  # where the header is looked for
_NAMES = 0  # the columns of what `beside_names` returns
_HOUSES = 1


def owners_column(grid: Grid, options: Options) -> str | None:
    """Return the column that was said to have the houses, or else one headed as `owns` is."""
    for role, text in options.column:
        if role == "owns":
            return text
    if options.by_column:
        return None
    grid = cropped(grid, options)
    for row in grid.rows[:_TOP_ROWS]:
        for column, cell in enumerate(row):
            if _OWNS.fullmatch(key(cell)) and _may_hold_houses(grid, column, options):
                return cell
    return None


def _may_hold_houses(grid: Grid, column: int, options: Options) -> bool:
    """Whether a column has no other role, and the rest of the table names much of what it has."""
    if column in read_stated(grid, options).taken(grid):
        return False
    _header, *houses = [key(cell) for cell in grid.column(column) if not is_blank(cell)]
    elsewhere = mentions(grid.without_columns([column]))
    named = [house for house in houses if house in elsewhere]
    return bool(named) and len(named) >= len(houses) / 2


def with_owners_column(request: Request, loader: Loader) -> Request:
    """Return the request as one for houses, with their column stated, if the one table has such."""
    men = request.men
    other_tables = (request.women, request.capacities, request.men_capacities)
    if any(options.table is not None for options in other_tables):
        if any(role == "owns" for role, _ in men.column):
            raise MarketError(
                "Houses with owners have one place each, and no lists. Leave out --women and any "
                "capacities. For the order of the people, add --men-column turn=COLUMN."
            )
        return request
    grid = loader.load(men.table, "men")
    column = owners_column(grid, men) if isinstance(grid, Grid) else None
    if column is None:
        return request
    men = replace(men, column=(*men.column, ("owns", column)))
    return replace(request, men=men, labels={**HOUSING_LABELS, **request.labels})


def read_owners(men: TableSide) -> dict[Name, Name] | None:
    """Return each owner's house, spelt as on the lists; None if no column gives the owners."""
    sheet = men.input.lists
    if "owns" not in sheet.stated.columns or sheet.grid is None or men.reading is None:
        return None
    table = men.reading.description
    if table.bare:
        raise MarketError(
            f"{table.grid.source} says who owns what, but has no column of people's names. Add "
            "one, or point to it with --men-column name=COLUMN."
        )
    whole = sheet.grid.transposed() if table.grid.turned else sheet.grid
    column = sheet.stated.find(whole, "owns")[0]
    grid = beside_names(whole, column, table)

    _refuse_rows_of_vacant_houses(whole, column, table)

    owners: dict[Name, Name] = {}
    for index, row in enumerate(grid.rows[1:], 1):
        cell = row[_HOUSES]
        is_listed = cell in men.others
        if not is_listed and (means_no_house(cell) or cell == "0"):
            continue
        if not is_listed and men.others.names_in(cell):
            raise MarketError(
                f"{grid.where(index, _HOUSES)}: a person may own one house, not {quoted(cell)}."
            )
        person = men.people.names[key(row[_NAMES])]
        owners[person] = men.others.names.get(key(cell), display(cell))
    return owners


def _refuse_rows_of_vacant_houses(whole: Grid, column: int, table: Description) -> None:
    """Refuse a house whose row has no name, or one such as "vacant", which would be its owner."""
    name_column = whole.column_numbers.index(table.grid.column_numbers[table.name])
    first_line = min(table.grid.row_numbers[table.start :], default=0)
    for index, row in enumerate(whole.rows):
        is_nobodys = key(row[name_column]) in ("", "-", "vacant", "empty", "nobody", "none")
        if whole.row_numbers[index] >= first_line and is_nobodys and not is_blank(row[column]):
            raise MarketError(
                f"{whole.where(index, column)}: this house has no owner. Leave the row out: any "
                "house on the lists that nobody owns is vacant."
            )


def housing_market(
    lists: list[WeakLists],
    owners: dict[Name, Name],
    labels: Mapping[str, str] | None,
    ties: str,
    seed: int,
) -> Market:
    """Return the market of both sides' lists, as they were read, and the owners."""
    his_lists, her_lists = lists
    owned = set(owners.values())
    return Market.from_owners(
        _tied_groups_by_name(his_lists, her_lists),
        owners,
        vacant=[house for house in her_lists.names if house not in owned],
        order=_order(her_lists, his_lists),
        labels=labels,
        ties=ties,
        seed=seed,
    )


def _tied_groups_by_name(lists: WeakLists, others: WeakLists) -> dict[Name, list[list[Name]]]:
    by_name = {}
    for person, (start, end) in zip(lists.names, pairwise(lists.offsets.tolist()), strict=True):
        groups: list[list[Name]] = []
        for entry in range(start, end):
            if not lists.tied[entry]:
                groups.append([])
            groups[-1].append(others.names[lists.entries[entry]])
        by_name[person] = groups
    return by_name


def _order(shared: WeakLists, people: WeakLists) -> list[Name] | None:
    """Return the order that a column of merits or turns gave; None if all are tied."""
    if shared.tied[1:].all():
        return None
    if shared.tied.any():
        raise MarketError("The order cannot have ties. Give everybody a turn of their own.")
    return [people.names[person] for person in shared.entries.tolist()]
