"""What the user is told: how each table was read, what to do about its faults, and the market."""

from collections.abc import Iterable, Iterator

from market.errors import counted, joined, plain, quoted
from market.files.doubts import said_once
from market.files.grids.cells import is_whole
from market.files.table_sides import TableSide, gives_lists
from market.files.tables.description import Description
from market.files.tables.reading import Problem, Reading
from market.problem.housing import Housing
from market.problem.market import Market, has_typed_ties
from market.problem.side import Side, opposite
from market.problem.ties import typed_ranks
from market.progress import Report

_NAMES_CHECKED = 50  # unknown names that are searched for a near match, which is slow

_PEOPLE_SHOWN = 2
_NAMES_SHOWN = 10


def account(side: TableSide) -> Iterator[str]:
    """Yield a line for each of a side's files, with any warnings about its cells."""
    for reading in side.readings:
        yield _layout_line(side, reading)
        for warning in [*reading.description.grid.warnings, *reading.warnings]:
            yield f"Warning: {warning}"
    names = side.people.names.values()
    own = side.label
    others = side.labels[opposite(side.role)]
    if not side.people.source:
        listed = joined(map(quoted, names), most=50)
        yield f"The {own} are those whom the {others} name: {listed}."
    if side.preferences is None:
        yield f"The {own} have no preferences of their own, so all {others} are tied for each."
    has_places_in_own_table = bool(side.reading and side.reading.capacities)
    if side.seats and not has_places_in_own_table:
        table = side.seats.description
        if table.unused and not side.seats.capacities:
            yield f"No places are read from {table.grid.source}, so each of the {own} has one."
        seated = table.people()
        absent = [name for name in names if name not in seated]
        if absent:
            yield f"Warning: {table.grid.source} leaves out {joined(absent)}. Each has one place."


def _layout_line(side: TableSide, reading: Reading) -> str:
    """Return a line such as "Read a.csv as lists (best first); men: 3, one to a row; ..."."""
    table = reading.description
    grid = table.grid
    parts = [
        f"Read {grid.source} as {_what_the_cells_are(reading)}",
        _how_many_people(side, reading),
    ]
    if table.bare:
        first_name = grid.rows[1][0]  # under the header that we added
        parts.append(f"no names, so people are numbered from {first_name}")
    else:
        has_a_range = grid.margins is not None
        if has_a_range and not grid.turned:
            parts.append(f"cells {grid.area()}")
        parts += _columns(table)
    if table.counted_from is not None:
        parts.append(f"as positions in {side.others.source}, counted from {table.counted_from}")
    skipped = [*grid.skipped, *_rows_above_the_header(table)]
    if skipped:
        parts.append(f"skipped {joined(map(quoted, skipped))}")
    if table.unused:
        titles = [table.title(column) for column in table.unused]
        parts.append(f"not using {joined(titles, most=30)}")
    return "; ".join(parts) + "."


def _what_the_cells_are(reading: Reading) -> str:
    table = reading.description
    if table.has_numbers:
        return "ranks (1 is best)" if table.kind == "ranks" else "scores (higher is better)"
    if gives_lists(table):
        return "lists (best first)"
    return "capacities" if reading.capacities else "names"


def _how_many_people(side: TableSide, reading: Reading) -> str:
    table = reading.description
    if table.layout == "merit":
        return f"one order shared by the {side.label}"
    people = side.people if reading is side.reading else table.people()
    if table.layout == "long":
        return f"{side.label}: {len(people):,}, a row to a pair"
    noun = "column" if table.grid.turned else "row"
    return f"{side.label}: {len(people):,}, one to a {noun}"


def _columns(table: Description) -> Iterator[str]:
    """Yield a phrase for each role that some column has, such as "names under 'student'"."""
    columns_by_phrase: dict[str, list[int | None]] = {
        "names under": [table.name],
        "choices from": [*table.choices, table.option],
        "by": [table.value],
        "capacities from": [table.capacity],
    }
    for phrase, columns in columns_by_phrase.items():
        titles = [table.title(column) for column in columns if column is not None]
        if titles:
            yield f"{phrase} {joined(titles, most=4)}"


def _rows_above_the_header(table: Description) -> Iterator[str]:
    header_row = table.start - 1
    for row in range(header_row):
        yield " ".join(cell for cell in table.grid.rows[row] if cell)


def advice(sides: list[TableSide], problems: list[Problem], nothing_fits: bool) -> str:
    """Return the likeliest cure for unknown names. `nothing_fits` if no layout made them agree."""
    unknown_names = [problem for problem in problems if problem.among is not None]
    if not unknown_names:
        return ""
    if all(is_whole(problem.text) for problem in unknown_names):
        return "Correct the numbers. If they are places, they need a column with the role capacity."

    # --skip-unknown would mislead, unless the names are few and none looks like a misspelling.
    entry_count = sum(len(reading.whom) for side in sides for reading in side.readings)
    are_few = not nothing_fits and len(unknown_names) <= max(1, entry_count / 10)
    if are_few and not any(problem.hint for problem in unknown_names[:_NAMES_CHECKED]):
        return "Correct the names. If those people have left the market, add --skip-unknown."
    return "Correct the names, add them to the file that lacks them, or ignore their column."


def report_market(market: Market, warnings: Iterable[str], report: Report) -> None:
    """Report the market's first lists, any doubts, its broken ties and unreturned entries."""
    housing = market.housing
    typed_sides = [market.men] if housing else list(market.sides())
    for side in typed_sides:
        report(f"The lists of the {side.label} start:")
        for line in first_lists(side):
            report(f"  {line}")
    notes = _housing_notes(market, housing) if housing else _pointer_to_owners(market)
    for line in [*said_once(warnings), *notes]:
        report(line)
    if has_typed_ties(market):
        report(f"Ties: {plain(market.description)}.")

    all_complete = market.men.complete and market.women.complete
    if housing or all_complete:
        return
    his_mutual_entries, _ = market.mutual_entries()
    counts = []
    for side in market.sides():
        unreturned = side.size - len(his_mutual_entries)
        if unreturned > 0:
            counts.append(f"{unreturned:,} on the lists of the {side.label}")
    if counts:
        report(f"Unreturned entries, which cannot become pairs: {joined(counts)}.")


def first_lists(side: Side) -> list[str]:
    """Return lines such as `ivo: Heat > Optics = Waves`, with ties as they were typed."""
    people = range(min(len(side), _PEOPLE_SHOWN))
    return [_list_line(side, person) for person in people]


def _list_line(side: Side, person: int) -> str:
    text = _ranking(side, person) or "(nobody)"
    places = int(side.capacities[person])
    if places != 1:
        text += f"  ({counted(places, 'place')})"
    return plain(f"{side.names[person]}: {text}")


def _ranking(side: Side, person: int) -> str:
    row = side.row(person)
    # A lottery has shuffled each tie, so its members go back in the order of their side.
    entries = sorted(zip(typed_ranks(side, person), row.tolist(), strict=True))

    names_by_rank: dict[int, list[str]] = {}
    for rank, other in entries[:_NAMES_SHOWN]:
        names_by_rank.setdefault(rank, []).append(str(side.others[other]))
    ties = [" = ".join(names) for names in names_by_rank.values()]
    text = " > ".join(ties)
    if len(row) > _NAMES_SHOWN:
        text += f" ... ({len(row):,} in all)"
    return text


def _housing_notes(market: Market, housing: Housing) -> Iterator[str]:
    owners = [f"{person} owns {house}" for person, house in housing.owned.items()]
    yield f"Owners: {joined(owners, most=3) or 'none'}."
    newcomers = [person for person in market.men if person not in housing.owned]
    if newcomers:
        yield f"Newcomers: {joined(newcomers)}."
    if housing.vacant:
        yield f"Vacant: {joined(housing.vacant)}."
    yield "To trade the houses by top trading cycles, use `market assign`."


def _pointer_to_owners(market: Market) -> Iterator[str]:
    """Yield a note if each of the women lists just one man, as a house might its owner."""
    lengths = market.women.lengths
    if lengths.max(initial=0) > 1 or lengths.sum() < 2:
        return
    yield (
        f"Note: none of the {market.women.label} lists more than one of the {market.men.label}, "
        "so nobody can trade. If they are houses with owners, write one block of lines such as "
        "'una (owns red): blue > red', or a table with a column headed 'owns'."
    )
