"""From a market's tables to the market: describe each, read it, check it, and say what was done."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from market.errors import MarketError, joined, quoted
from market.files.detection.audit import audit
from market.files.detection.capacities import propose_capacities
from market.files.detection.case import Case
from market.files.detection.choose import Choice, Given, choose
from market.files.detection.trim import mentions, shared_part, views
from market.files.disk import Report
from market.files.grids.grid import Grid
from market.files.tables.plain import read_table
from market.files.tables.reading import Problem, Reading, settle
from market.files.tables.roster import Roster
from market.files.tables.sides import weak_lists
from market.files.tables.stated import Stated
from market.problem.arrays import check_reservation
from market.problem.side import opposite
from market.problem.ties import WeakLists


@dataclass(frozen=True)
class SideInput:
    """What the user gave for one side."""

    grid: Grid | None
    stated: Stated
    reservation: float | None
    capacities: Any  # a grid, a number, a dictionary or None
    capacities_stated: Stated


def read_sides(
    inputs: list[SideInput], unlisted_last: bool, skip_unknown: bool, report: Report
) -> tuple[list[WeakLists], dict[str, Any]]:
    """Return the men's and the women's lists, and their capacities as `Market` takes them."""
    men, women = inputs
    in_men = mentions(men.grid)
    in_women = in_men if women.grid is men.grid else mentions(women.grid)
    if men.grid and women.grid is men.grid and women.stated == Stated("women", women.stated.layout):
        turned = women.stated.turned and not men.stated.turned
        inputs = [men, replace(women, grid=shared_part(men.grid, men.stated)) if turned else women]
    mentioned = [in_women | mentions(men.capacities), in_men | mentions(women.capacities)]
    seats = [_read_seats(given, in_men | in_women) for given in inputs]
    files = [Given(x.grid, x.stated, mentioned[i]) for i, x in enumerate(inputs) if x.grid]
    choice = choose(files, seats[1].description.people() if seats[1] else None)
    sides = [_Side(given, choice, i, seats[i]) for i, given in enumerate(inputs)]

    _check_descriptions(sides, report)
    for line in dict.fromkeys(line for side in sides for line in side.account()):
        report(line)
    if not choice.women.source:
        names = joined(map(quoted, choice.women.names.values()), most=50)
        report(
            f"Warning: the women were taken to be {names}. To be sure, name them in --capacities."
        )
    problems = [problem for side in sides for problem in side.problems()]
    settle(problems, skip_unknown and not choice.doubtful, report, _advice(sides, problems, choice))
    return [side.lists(unlisted_last) for side in sides], {s.role: s.capacities() for s in sides}


def _read_seats(given: SideInput, mentioned: set[str]) -> Reading | None:
    if not isinstance(given.capacities, Grid):
        return None
    stated = given.capacities_stated
    table = propose_capacities(list(views(given.capacities, stated, mentioned)), stated, mentioned)
    return read_table(table, Roster([]), "")


def _check_descriptions(sides: list["_Side"], report: Report) -> None:
    """Stop if a description may be wrong. Unknown names would then be noise, so they wait."""
    women = sides[1]
    seated = women.given.capacities is not None or bool(women.reading and women.reading.capacities)
    doubts: list[Problem] = []
    previews: list[str] = []
    for side, other in zip(sides, sides[::-1], strict=True):
        facing = other.reading.description if other.reading else None
        own = ((side.reading, side.given.stated), (side.seats, side.given.capacities_stated))
        for reading, stated in own:
            if reading and (found := audit(Case(reading, stated, side.others, facing, seated))):
                doubts += found
                previews += reading.description.preview()
    if doubts:
        seats = [p for side in sides for r in side.readings for p in r.seat_problems]
        settle(doubts + seats, False, report, previews)
    if unclear := [line for side in sides for line in side.unclear()]:
        raise MarketError("\n  ".join(unclear))


def _advice(sides: list["_Side"], problems: list[Problem], choice: Choice) -> Iterator[str]:
    """Offer --skip-unknown only for a few names that are no misspellings, or it would mislead."""
    unknown = [problem for problem in problems if problem.among]
    entries = sum(len(reading.whom) for side in sides for reading in side.readings)
    few = not choice.doubtful and len(unknown) <= max(1, entries / 10)
    strays = [
        side.given.stated.flag("ignore", table.grid, column)
        for side in sides
        if side.reading and not (table := side.reading.description).grid.turned
        for column, name in table.options.items()
        if name not in side.others
    ]
    if strays:
        yield f"Correct the names. For a column that is nobody's, add {joined(strays, last='or')}"
    elif unknown and few and not any(problem.hint for problem in unknown[:50]):
        yield "Correct the names. If those people have left the market, add --skip-unknown."
    elif unknown:
        yield "Correct the names, or add these people to the file that lacks them."
    for reading in (reading for side in sides for reading in side.readings if reading.problems):
        yield from reading.description.preview()


class _Side:
    """One side, read as its file was described."""

    def __init__(self, given: SideInput, choice: Choice, index: int, seats: Reading | None) -> None:
        self.given, self.seats, self.role = given, seats, given.stated.role
        self.own, self.others = (choice.men, choice.women)[:: 1 - 2 * index]
        self.reading = None
        if given.grid:
            self.reading = read_table(choice.tables[index], self.others, opposite(self.role))
            self.reading.description = replace(
                self.reading.description, kind=self._kind(self.reading)
            )
        self.readings = [reading for reading in (self.reading, seats) if reading]

    def _kind(self, reading: Reading) -> str | None:
        """Return whether the numbers are ranks or scores, if anything says."""
        table, values = reading.description, reading.values
        if not table.options and table.value is None:
            return "ranks"
        # Tied ranks are averaged, so a rank is a whole number or a half, from 1 up.
        fractions = ((values % 0.5 != 0) | ((values > 0) & (values < 1))).any()
        scored = fractions or self.given.reservation is not None
        found = (
            "ranks"
            if reading.worded or not len(values)
            else table.kind or ("scores" if scored else None)
        )
        return self.given.stated.kind or found

    @property
    def _indifferent(self) -> bool:
        """Whether the women have no file, or one that only names them."""
        table = self.reading.description if self.reading else None
        return self.role == "women" and not (
            table and (table.preferences or table.layout == "merit")
        )

    def unclear(self) -> Iterator[str]:
        """Say what is still open or contradictory, and which option settles it."""
        role, reading = self.role, self.reading
        table = reading.description if reading else None
        if self.given.reservation is not None and not (table and table.kind == "scores"):
            yield f"--{role}-reservation is for scores, and the {role} have none."
        if not reading or not table:
            return
        source, turn = table.grid.source, "-by-column" * (table.grid.turned and table.value is None)
        if table.kind is None:
            flags = f"--{role}-layout ranks{turn} or scores{turn}."
            if table.layout == "long" and table.value is not None:
                flags = " or ".join(
                    self.given.stated.flag(r, table.grid, table.value) for r in ("rank", "score")
                )
            yield (
                f"The numbers in {source} could be ranks (1 is best) or scores (higher is better). "
                f"Say which with {flags}"
            )
            yield from table.preview()
        if reading.worded and table.kind == "scores":
            yield f"{source} holds places such as '1st', so it has ranks, not scores."
        if reading.negative and table.kind == "ranks":
            yield (
                f"{reading.negative}: a negative rank. Use 0 or a blank for unacceptable, or read "
                "the file as scores."
            )
        agree = self.seats and self.seats.capacities == reading.capacities
        if reading.capacities and self.given.capacities is not None and not agree:
            yield f"{source} has a column of capacities, and others were given too. Keep one."

    def account(self) -> Iterator[str]:
        """Say how the files were read, with any warnings."""
        for reading in self.readings:
            yield self._layout_line(reading)
            warnings = (*reading.description.grid.warnings, *reading.warnings)
            yield from (f"Warning: {warning}" for warning in warnings)
        if self._indifferent:
            yield "The women have no preferences of their own, so all men are tied for each."
        if self.seats:
            source, named = self.seats.description.grid.source, self.seats.description.people()
            if absent := [name for name in self.own.names.values() if name not in named]:
                yield f"Warning: {source} leaves out {joined(absent)}. Each has one place."

    def _layout_line(self, reading: Reading) -> str:
        table, grid = reading.description, reading.description.grid
        meaning = "ranks (1 is best)" if table.kind == "ranks" else "scores (higher is better)"
        if not table.options and table.value is None:
            listing = table.preferences or table.layout == "merit"
            meaning = (
                "lists (best first)" if listing else "capacities" if reading.capacities else "names"
            )
        people = f"{self.role}: {len(self.own if reading is self.reading else table.people()):,}"
        line = "column" if grid.turned else "row"
        parts = [
            f"Read {grid.source} as {meaning}",
            {
                "merit": f"one order shared by the {self.role}",
                "long": f"{people}, a row to a pair",
            }.get(table.layout, f"{people}, one to a {line}"),
        ]
        if table.bare:
            parts.append(f"no names, so people are numbered from {grid.rows[1][0]}")
        roles: dict[str, list[int | None]] = {
            "names under": [table.name],
            "choices from": [*table.choices, table.option],
            "by": [table.value],
            "capacities from": [table.capacity],
        }
        for text, columns in roles.items():
            if (found := [i for i in columns if i is not None]) and not table.bare:
                parts.append(f"{text} {joined(map(table.title, found), most=4)}")
        above = (" ".join(filter(None, row)) for row in grid.rows[: max(table.start - 1, 0)])
        if skipped := [*grid.skipped, *above]:
            parts.append(f"skipped {joined(map(quoted, skipped))}")
        if table.unused:
            parts.append(f"not using {joined(map(table.title, table.unused), most=30)}")
        return "; ".join(parts) + "."

    def problems(self) -> Iterator[Problem]:
        """Yield every fault in this side's files."""
        for reading in self.readings:
            yield from reading.problems + reading.seat_problems
        if self.seats:
            table = self.seats.description
            for row, name in enumerate(table.cells(table.name), table.start):
                if name and name not in self.own:
                    yield Problem(table.grid.where(row, table.name), name, self.own, self.role)

    def capacities(self) -> Any:
        """Return the capacities as `Market` takes them."""
        reading = self.seats or self.reading
        if reading and reading.capacities:
            return {name: reading.capacities.get(k, 1) for k, name in self.own.names.items()}
        return 1 if self.seats or self.given.capacities is None else self.given.capacities

    def lists(self, unlisted_last: bool) -> WeakLists:
        """Return the side's lists, or refuse a file that gives none."""
        reading = None if self._indifferent else self.reading
        scores = reading and reading.description.kind == "scores"
        floor = check_reservation(self.given.reservation, self.role) if scores else 0
        lists = weak_lists(reading, self.own, self.others, floor, unlisted_last, self.role)
        if reading and not len(lists.entries):
            person, table = self.role.replace("men", "man"), reading.description
            fix = "If they accept everybody equally, add --unlisted last, or leave out --women."
            if self.role == "men":
                fix = "Say where their choices are, with --men-column choice=COLUMN."
            text = f"In {table.grid.source}, no {person} lists anybody, so nobody could be matched."
            raise MarketError("\n  ".join([text, fix, *table.preview()]))
        return lists
