"""From the grids of a market's files to the market."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from market.errors import MarketError, check_choice, joined, quoted
from market.problem.arrays import check_reservation
from market.problem.files.disk import Report
from market.problem.files.tables.capacities import read_capacities
from market.problem.files.tables.cells import key
from market.problem.files.tables.detect import detect
from market.problem.files.tables.grid import Grid
from market.problem.files.tables.numbers import EVERYBODY
from market.problem.files.tables.reading import Problem, Reading, settle
from market.problem.files.tables.roster import Roster
from market.problem.files.tables.shapes import LAYOUTS, Shape
from market.problem.limits import check_size
from market.problem.side import opposite


@dataclass(frozen=True)
class SideInput:
    """What the user gave for one side."""

    side: str
    grid: Grid | None
    capacities: Any  # a grid, a number, a dictionary or None
    layout: str | None
    reservation: float | None


def read_sides(
    men: SideInput, women: SideInput, unlisted_last: bool, skip_unknown: bool, report: Report
) -> dict[str, Any]:
    """Return the men, women and capacities arguments of `Market`."""
    inputs = [men, women]
    for given in inputs:
        if given.layout is not None:
            check_choice(given.layout, LAYOUTS, f"--{given.side}-layout")
    in_men, in_women = _mentions(men.grid), _mentions(women.grid)
    mentioned = [in_women | _mentions(men.capacities), in_men | _mentions(women.capacities)]
    seats = [
        read_capacities(given.capacities, in_men | in_women)
        if isinstance(given.capacities, Grid)
        else None
        for given in inputs
    ]
    grids = [given.grid.untitled(mentioned[i]) for i, given in enumerate(inputs) if given.grid]
    layouts = [given.layout for given in inputs if given.grid]
    fit = detect(grids, layouts, seats[1].roster() if seats[1] else None, mentioned)
    rosters, shapes = fit.rosters(), [*fit.shapes, None]
    if not rosters[0].names:
        raise MarketError(f"{grids[0].source} has a header, but nobody under it.")
    sides = [
        _Side(given, shapes[i], rosters[i], rosters[1 - i], mentioned[i], seats[i])
        for i, given in enumerate(inputs)
    ]
    for side, start in zip(sides, fit.starts, strict=False):
        side.check_start(start)
    if doubts := [doubt for side in sides if (doubt := side.doubt())]:
        raise MarketError("\n  ".join(doubts))
    for side in sides:
        for line in side.account():
            report(line)
    if fit.women and not seats[1]:
        names = joined(map(quoted, fit.women.names.values()), most=50)
        report(
            f"Warning: the women were taken to be {names}. To be sure, name them in --capacities."
        )
    settle([problem for side in sides for problem in side.problems()], skip_unknown, report)
    arguments: dict[str, Any] = {side.given.side: side.lists(unlisted_last) for side in sides}
    return arguments | {"capacities": {side.given.side: side.capacities() for side in sides}}


def _mentions(grid: object) -> set[str]:
    """Return every name that a file might hold, alone in a cell or within a list."""
    cells = grid.untitled(()).keys if isinstance(grid, Grid) else set()
    parts = (part for cell in cells for part in re.split(r"[,;|>=()\[\]{}'\"]", cell))
    return (cells | {key(part.strip()) for part in parts}) - {""}


class _Side:
    """One side, read in the layout that was found for it."""

    def __init__(
        self,
        given: SideInput,
        shape: Shape | None,
        own: Roster,
        others: Roster,
        mentioned: set[str],
        seats: Reading | None,
    ) -> None:
        check_size(given.side, len(own.names), 0)
        self.given, self._shape, self._seats = given, shape, seats
        self._own, self._others = own, others
        self._reading = shape.read(own, others, opposite(given.side), mentioned) if shape else None
        self._numeric = shape is not None and shape.kind != "lists" and shape.grid.width > 1
        self._kind = self._reading.kind if self._reading else "ranks"
        asked = (given.layout or "").removesuffix("-by-column")
        if self._numeric and asked in ("ranks", "scores"):
            self._kind = asked
        elif self._kind is None and given.reservation is not None:
            self._kind = "scores"

    def check_start(self, start: int) -> None:
        """Refuse a file whose people begin elsewhere than they did when its layout was tried."""
        if self._shape and (self._reading is None or self._reading.start != start):
            raise MarketError(
                f"It is not clear whether the first row of {self._shape.grid.source} is a header. "
                "Check its spelling, or give the file a header such as: id, choice 1, choice 2."
            )

    def doubt(self) -> str | None:
        """Return what is still unclear or contradictory, and which option settles it."""
        side, shape, reading = self.given.side, self._shape, self._reading
        if shape and self._kind is None:
            flags = ["ranks", "scores"] if shape.kind == "merit" else shape.flags
            return (
                f"The numbers in {shape.grid.source} could be ranks (1 is best) or scores (higher "
                f"is better). Say which with --{side}-layout {' or '.join(flags)}."
            )
        if reading and reading.worded and self._kind == "scores":
            return f"{reading.grid.source} holds places such as '1st', so it has ranks, not scores."
        if reading and reading.negative and self._kind == "ranks":
            return (
                f"{reading.negative}: a negative rank. Use 0 or a blank for unacceptable, or read "
                "the file as scores."
            )
        if self.given.reservation is not None and self._kind != "scores":
            return f"--{side}-reservation is for scores, and the {side} have none."
        if shape is None and self.given.layout:
            return f"--{side}-layout needs a file: --{side} FILE."
        if reading and reading.capacities and self.given.capacities is not None:
            agree = self._seats and self._seats.capacities == reading.capacities
            clash = f"{reading.grid.source} has a column of capacities, and others were given too."
            return None if agree else f"{clash} Keep one."
        return None

    def account(self) -> Iterator[str]:
        """Say how the files were read, with any warnings."""
        if self._shape and self._reading:
            yield self._layout_line(self._shape, self._reading)
            yield from (f"Warning: {warning}" for warning in self._reading.warnings)
        else:
            yield "The women have no preferences of their own, so all men are tied for each."
        if self._seats:
            source, named = self._seats.grid.source, self._seats.roster()
            skipped = "".join(f"; skipped {quoted(text)}" for text in self._seats.grid.skipped)
            yield f"Read {source} as capacities; {self.given.side}: {len(named.names):,}{skipped}."
            if absent := [name for name in self._own.names.values() if name not in named]:
                yield f"Warning: {source} leaves out {joined(absent)}. Each has one place."

    def _layout_line(self, shape: Shape, reading: Reading) -> str:
        meaning = "ranks (1 is best)" if self._kind == "ranks" else "scores (higher is better)"
        line = "column" if shape.grid.turned else "row"
        parts = [
            f"Read {shape.grid.source} as {meaning if self._numeric else 'lists (best first)'}",
            f"one order shared by the {self.given.side}"
            if shape.kind == "merit"
            else f"{self.given.side}: {len(self._own.names):,}, one to a {line}",
        ]
        if shape.bare:
            parts.append(f"no names, so people are numbered from {shape.grid.rows[1][0]}")
        elif title := reading.header[reading.id_column]:
            parts.append(f"names under {quoted(title)}")
        above = [
            " ".join(filter(None, row)) for row in reading.grid.rows[: max(reading.start - 1, 0)]
        ]
        if skipped := [*shape.grid.skipped, *above]:
            parts.append(f"skipped {joined(map(quoted, skipped))}")
        return "; ".join(parts + reading.remarks) + "."

    def problems(self) -> Iterator[Problem]:
        """Yield every fault in this side's files."""
        for reading in filter(None, (self._reading, self._seats)):
            yield from reading.problems + reading.seat_problems
        if seats := self._seats:
            for row, name in enumerate(
                seats.grid.column(seats.id_column, seats.start), seats.start
            ):
                if name and name not in self._own:
                    yield Problem(
                        seats.grid.where(row, seats.id_column), name, self._own, self.given.side
                    )

    def capacities(self) -> Any:
        """Return the capacities as `Market` takes them."""
        reading = self._seats or self._reading
        if reading and reading.capacities:
            return {name: reading.capacities.get(k, 1) for k, name in self._own.names.items()}
        return 1 if self._seats or self.given.capacities is None else self.given.capacities

    def lists(self, unlisted_last: bool) -> dict[str, list[list[str]]]:
        """Return each person's list of ties, best first."""
        own, others = self._own.names, self._others.names
        values = self._reading.values if self._reading else {EVERYBODY: dict.fromkeys(others, 1.0)}
        if EVERYBODY in values or unlisted_last:
            check_size(self.given.side, len(own), len(own) * len(others))
        if EVERYBODY in values:
            return dict.fromkeys(own.values(), self._ordered(values[EVERYBODY], unlisted_last))
        return {name: self._ordered(values[k], unlisted_last) for k, name in own.items()}

    def _ordered(self, values: dict[str, float], unlisted_last: bool) -> list[list[str]]:
        scores, names = self._kind == "scores", self._others.names
        floor = check_reservation(self.given.reservation, self.given.side) if scores else 0
        ties = defaultdict(list)
        for other, value in values.items():
            if value > floor:
                ties[value].append(names[other])
        groups = [ties[value] for value in sorted(ties, reverse=scores)]
        if unlisted_last:
            groups.append([name for other, name in names.items() if other not in values])
        return groups
