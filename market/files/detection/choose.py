"""Choosing descriptions for two files: try each pair of shapes, and see whose names agree."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from market.errors import MarketError, counted, joined, quoted
from market.files.detection.long import propose_long
from market.files.detection.shapes import SAMPLE, Shape, is_bare, merit_shapes, shapes
from market.files.detection.trim import views
from market.files.detection.unnamed import guess_women
from market.files.grids import headers
from market.files.grids.cells import is_numeric, key
from market.files.grids.grid import Grid
from market.files.tables.description import Description
from market.files.tables.plain import read_table
from market.files.tables.reading import Reading
from market.files.tables.roster import Roster
from market.files.tables.stated import Stated

Pairings = list[tuple[Shape, list[Shape | None]]]  # each of the men's shapes, with the women's
_LAYOUT_HELP = (
    "(lists: cells name people, best first. ranks: 1 is best. scores: higher is better. Each has "
    "a person's preferences to a row, or with -by-column to a column.)"
)


@dataclass(frozen=True)
class Given:
    """A side's file, what was stated of it, and what the other files name."""

    grid: Grid
    stated: Stated
    mentioned: set[str]

    @cached_property
    def views(self) -> list[Grid]:
        """The table upright, on its side, or both."""
        return list(views(self.grid, self.stated, self.mentioned))


@dataclass(frozen=True)
class Fit:
    """A shape for each file, and how well they explain the files' corners."""

    shapes: list[Shape]  # the men's, then the women's if they have a file
    samples: list[Reading]
    strays: int  # names on both sides, or on which the women's file and the capacities differ
    women: Roster | None  # their names, where their own file does not give them

    @cached_property
    def entries(self) -> list[int]:
        """How many preferences each file yields."""
        return [len(sample.whom) for sample in self.samples]

    @cached_property
    def errors(self) -> int:
        """How many cells make no sense, or name somebody twice."""
        return sum(len(sample.problems) + len(sample.repeats) for sample in self.samples)

    @property
    def score(self) -> tuple[bool, int, bool, list[int]]:
        """Higher is better. Where two columns could name people, an id beats a name."""
        tables = (sample.description for sample in self.samples)
        headed = [headers.identifies(t.grid.rows[max(t.start - 1, 0)][t.name]) for t in tables]
        explained = sum(self.entries) - 3 * self.errors - self.strays
        return all(self.entries), explained, self.women is None, headed

    @property
    def is_evident(self) -> bool:
        """Whether the men's headers or the user leave no doubt about where the choices are."""
        men, stated = self.samples[0].description, self.shapes[0].stated
        headed = any(headers.is_worded_choice(men.header[i]) for i in men.choices) and not men.bare
        return headed or men.layout == "long" or "choice" in stated.columns

    def is_hopeless(self, told: bool) -> bool:
        """Whether it is more wrong than right. If told the layout, any entry read will do."""
        if told:
            return self.errors > 0 and not any(self.entries)
        return self.errors >= sum(self.entries)

    def rivals(self, best: "Fit") -> bool:
        """Whether this is another layout, with no more errors, that explains about as much."""
        ours, theirs = (
            [(s.layout, s.grid.turned, s.bare) for s in fit.shapes] for fit in (self, best)
        )
        # One column of nearly any table can pass for a merit order, or for one woman's numbers.
        yields = self.shapes[-1].layout == "merit" and (best.women is None or ours[0] == theirs[0])
        yields |= (
            len(self.samples[0].description.options) == 1 and self.entries[0] < best.entries[0]
        )
        if ours == theirs or yields:
            return False
        as_much = all(2 * a >= b for a, b in zip(self.entries, best.entries, strict=True))
        as_clean = self.errors <= best.errors and self.strays <= best.strays
        alike = self.entries[-1] == best.entries[-1] == 0 and ours[0] == theirs[0]
        return as_clean and as_much and any(best.entries) and not alike


@dataclass(frozen=True)
class Choice:
    """The descriptions of the men's file and any women's, and the two sides' names."""

    tables: list[Description]
    men: Roster
    women: Roster
    doubtful: bool  # whether so many names are unknown that skipping them would mend nothing


def choose(files: list[Given], seated: Roster | None) -> Choice:
    """Return the one way to read the files, or refuse them. `seated` have capacities on file."""
    told = all(file.stated.layout for file in files)
    fits: list[Fit] = []
    for pairings in (_long_pairings, _wide_pairings):
        fits += _fits(pairings(files, seated), seated, files)
        best = max(fits, key=lambda fit: fit.score, default=None)
        if not (doubtful := best is None or best.is_hopeless(told)):
            break
    if doubtful:
        best = max((fit for fit in fits if fit.is_evident), key=lambda fit: fit.score, default=None)
    if best is None:
        raise _no_layout(files, seated is not None)
    rivals = [fit for fit in fits if fit.rivals(best)]
    if rivals and not doubtful and not (told and best.errors):  # errors are more use to hear of
        raise _ambiguity([best, *rivals])
    return _described(best, files, doubtful)


def _needs_names(hers: Shape | None) -> bool:
    return hers is None or hers.layout == "merit"


def _fits(pairings: Pairings, seated: Roster | None, files: list[Given]) -> Iterator[Fit]:
    for his, options in pairings:
        listed = seated or (guess_women(his) if any(map(_needs_names, options)) else None)
        yield from filter(None, (_try(his, hers, listed, seated, files) for hers in options))


def _wide_shapes(files: list[Given]) -> tuple[list[Shape], list[Shape | None]]:
    # Bare lists that mention a 0 count from 0, as programs do.
    lists = (file for file in files if (file.stated.layout or "").startswith("lists"))
    first = 1 - any(is_bare(file.views[0]) and "0" in file.grid.keys for file in lists)
    his, hers = files[0], files[-1]
    men = list(shapes(his.views, his.stated, first))
    if len(files) == 1:
        return men, [None]
    if his.grid is hers.grid and not (his.stated.layout or hers.stated.layout):
        men = [shape for shape in men if not shape.grid.turned]
    return men, [*shapes(hers.views, hers.stated, first), *merit_shapes(hers.views, hers.stated)]


def _wide_pairings(files: list[Given], seated: Roster | None) -> Pairings:
    men, women = _wide_shapes(files)
    return [(shape, women) for shape in men]


def _long_pairings(files: list[Given], seated: Roster | None) -> Pairings:
    """Return those with a long table. They go first: its top can pass for a row to a person."""
    his, hers, seats = files[0], files[-1], seated.names if seated else ()
    her_long, long = None, propose_long(his.views[0], his.stated, (), seats)
    if len(files) > 1:
        known = (
            [set(map(key, long.cells(i))) for i in (long.preferences[0], long.name)] if long else []
        )
        own, others = known or (seats or hers.mentioned, hers.mentioned)
        one_table = long is not None and his.grid is hers.grid
        her_long = propose_long(hers.views[0], hers.stated, own, others, one_table)
    if not (long or her_long):
        return []
    men, women = _wide_shapes(files)
    women = [_long_shape(her_long, hers)] if her_long else women
    return [(shape, women) for shape in ([_long_shape(long, his)] if long else men)]


def _long_shape(table: Description, file: Given) -> Shape:
    return Shape(table.grid, "long", file.stated, table.name, table)


def _try(
    his: Shape, hers: Shape | None, listed: Roster | None, seated: Roster | None, files: list[Given]
) -> Fit | None:
    women = listed if hers is None or _needs_names(hers) else hers.roster
    if women is None:
        return None
    pair, samples = [shape for shape in (his, hers) if shape], []
    rosters = (his.roster, women)
    for i, shape in enumerate(pair):
        table = shape.describe(rosters[i], rosters[1 - i], files[i].mentioned, sample=True)
        if table is None:
            return None
        samples.append(read_table(table, rosters[1 - i], ("women", "men")[i]))
    # Read the wrong way round, a file's people include some of the other side.
    strays = sum(not is_numeric(name) for name in his.roster.names.keys() & women.names.keys())
    if seated and hers and not _needs_names(hers):
        named = Roster(hers.grid.column(hers.name, samples[1].description.start))
        # The capacities tell which side is which. A stray name in them says nothing of the layout.
        strays += len(named.names.keys() ^ seated.names.keys())
    return Fit(pair, samples, min(strays, SAMPLE), women if _needs_names(hers) else None)


def _described(fit: Fit, files: list[Given], doubtful: bool) -> Choice:
    """Describe the whole files as their corners were."""
    starts = [sample.description.start for sample in fit.samples]
    rosters = [
        Roster(shape.grid.column(shape.name, start), shape.grid.source)
        for shape, start in zip(fit.shapes, starts, strict=True)
        if shape.layout != "merit"
    ]
    if fit.women:
        rosters.append(fit.women)
    tables = []
    for i, shape in enumerate(fit.shapes):
        table = shape.describe(rosters[i], rosters[1 - i], files[i].mentioned, sample=False)
        if table is None or table.start != starts[i]:
            flag = f"--{shape.stated.role}-header-rows"
            raise MarketError(
                f"It is not clear whether the first row of {shape.grid.source} is a header. Check "
                f"its spelling, or say which: {flag} {shape.grid.row_numbers[0]} or {flag} 0"
            )
        tables.append(table)
    if not rosters[0].names:
        raise MarketError(f"{tables[0].grid.source} has a header, but nobody under it.")
    return Choice(tables, rosters[0], rosters[1], doubtful)


def _no_layout(files: list[Given], seated: bool) -> MarketError:
    lines = ["No layout (--men-layout, --women-layout) makes the names in these files agree."]
    for file in files:
        grid, flag = file.views[0], f"--{file.stated.role}-column"
        lines.append(f"{grid.source} ({counted(len(grid.rows), 'row')}) starts:")
        for row in grid.rows[:3]:
            cells = (f"{grid.mark(i)}: {quoted(cell)}" for i, cell in enumerate(row[:20]))
            lines.append(f"  {joined(cells, most=8)}")
        lines.append(f"  Say what its columns are: {flag} name=COLUMN {flag} choice=FIRST:LAST")
    lines.append(
        "Check that the files spell names alike."
        if len(files) == 2 or seated
        else "Give the women's names in a file too (--women or --capacities), if you have one."
    )
    return MarketError("\n  ".join([*lines, _LAYOUT_HELP]))


def _ambiguity(fits: list[Fit]) -> MarketError:
    lines = []
    for i, options in enumerate(zip(*(fit.shapes for fit in fits), strict=True)):
        source, role = options[0].grid.source, options[0].stated.role
        flags = dict.fromkeys(flag for shape in options for flag in shape.flags)
        if len({(shape.layout, shape.grid.turned) for shape in options}) > 1:
            lines.append(
                f"{source} can be read in more than one way. Say which with "
                f"--{role}-layout {joined(flags, last='or')}."
            )
        elif len({shape.bare for shape in options}) > 1:
            grid = next(shape.grid for shape in options if not shape.bare)
            lines.append(
                f"In {source}, each list may or may not start with its owner's number. If it does, "
                f"add --{role}-column name={grid.mark(0)}:{grid.mark(0)}; if not, "
                f"--{role}-column choice={grid.mark(0)}:{grid.mark(-1)}"
            )
        else:
            continue
        if role == "women" and options[0].grid.width == 2:
            lines.append("If its numbers are places, give it as --capacities instead.")
        lines += fits[0].samples[i].description.preview()
    return MarketError("\n  ".join([*lines, _LAYOUT_HELP]))
