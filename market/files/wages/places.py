"""A table of capacities for the firms or the workers."""

from market.errors import MarketError, counted, joined, quoted, suggest
from market.files.detection.capacities import propose_capacities
from market.files.doubts import Unclear
from market.files.grids.cells import key
from market.files.grids.grid import Grid
from market.files.tables.plain import read_table
from market.files.tables.reading import settle
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated
from market.files.wages.table import People, report_trimming
from market.progress import Report

_FLAGS = "--men-capacities is for the firms, and --capacities for the workers."


def read_places(grid: Grid, people: People, label: str, report: Report) -> dict[str, int]:
    """Return each capacity by name. `label` is "firms" or "workers"."""
    unclear = MarketError(
        f"{grid.source} should have a column of the {label}' names, and one headed capacity."
    )
    try:
        table = propose_capacities(grid, Stated("capacities"), set(people.keys))
    except Unclear:  # the options that it offers are those of a market of lists
        raise unclear from None
    if table.capacity is None:
        raise unclear
    reading = read_table(table, others=Roster([]), side="")
    settle(reading.problems + reading.seat_problems, skip_unknown=False, report=report)

    name_of = dict(zip(people.keys, people.names, strict=True))
    for row, cell in enumerate(table.cells(table.name), table.start):
        if key(cell) not in name_of:
            hint = suggest(cell, people.names) or f" {_FLAGS}"
            where = table.grid.where(row, table.name)
            raise MarketError(f"{where}: {quoted(cell)} is not one of the {label}.{hint}")

    places = {name_of[name_key]: count for name_key, count in reading.capacities.items()}
    report_trimming(table.grid, report)
    total = counted(sum(places.values()), "place")
    report(f"Read {grid.source} as the capacities of {len(places):,} of the {label}: {total}.")
    left_out = [name for name in people.names if name not in places]
    if left_out:
        report(f"Warning: {grid.source} leaves out {joined(left_out)}, so each has one place.")
    return places
