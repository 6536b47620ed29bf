"""Working out two files' layouts: try each pair of shapes, and see whose names agree."""

from dataclasses import dataclass

from market.errors import MarketError, counted, joined, quoted
from market.problem.files.tables import headers
from market.problem.files.tables.cells import is_numeric
from market.problem.files.tables.grid import Grid
from market.problem.files.tables.roster import Roster
from market.problem.files.tables.shapes import SAMPLE, Shape, guess_women, shapes

_WIDEST_MERIT_FILE = 50
_LAYOUT_HELP = (
    "(lists: cells name people, best first. ranks: 1 is best. scores: higher is better. Each has "
    "a person's preferences to a row, or with -by-column to a column.)"
)


@dataclass(frozen=True)
class Fit:
    """A shape for each file, and how well they explain the files."""

    shapes: list[Shape]  # the men's, then the women's if they have a file
    starts: list[int]
    entries: list[int]
    errors: int
    strays: int  # names on both sides, or on which the women's file and the capacities differ
    women: Roster | None  # their names, where their own file does not give them

    @property
    def score(self) -> tuple[bool, int, bool, int]:
        """Higher is better. Where two columns could name the men, an id beats a name."""
        men = self.shapes[0]
        header = men.grid.rows[max(self.starts[0] - 1, 0)][men.id_column]
        explained = sum(self.entries) - 3 * self.errors - self.strays
        return all(self.entries), explained, self.women is None, headers.identifies(header)

    def rosters(self) -> list[Roster]:
        """Return the men and the women."""
        found = [shape.people(start) for shape, start in zip(self.shapes, self.starts, strict=True)]
        return found if self.women is None else [found[0], self.women]

    def is_hopeless(self, told: bool) -> bool:
        """Whether its errors are not worth listing. If told the layout, any entry read will do."""
        if told:
            return self.errors > 0 and not any(self.entries)
        return self.errors >= sum(self.entries)

    def rivals(self, best: "Fit") -> bool:
        """Whether this is another layout, with no more errors, that explains about as much."""
        ours, theirs = (
            [(s.kind, s.grid.turned, s.bare) for s in fit.shapes] for fit in (self, best)
        )
        # One column of nearly any table can pass for a merit order, so that reading yields.
        yields = self.shapes[-1].kind == "merit" and (best.women is None or ours[0] == theirs[0])
        if ours == theirs or yields:
            return False
        as_much = all(2 * a >= b for a, b in zip(self.entries, best.entries, strict=True))
        as_clean = self.errors <= best.errors and self.strays <= best.strays
        return as_clean and as_much and any(best.entries)


def detect(
    grids: list[Grid],
    layouts: list[str | None],
    seated: Roster | None,
    mentioned: list[set[str]],
) -> Fit:
    """Return the one way to read the files, or refuse them.

    `seated` are the women in the file of capacities; `mentioned`, for each file, is what the
    other files name.
    """
    fits = []
    men, women = _options(grids, layouts)
    for his in men:
        listed = seated or guess_women(his)
        for hers in women:
            if fit := _try(his, hers, listed, seated, mentioned):
                fits.append(fit)
    best = max(fits, key=lambda fit: fit.score, default=None)
    told = all(layouts)
    if best is None or best.is_hopeless(told):
        raise _no_layout(grids, seated is not None)
    rivals = [fit for fit in fits if fit.rivals(best)]
    if rivals and not (told and best.errors):  # those errors are the more useful thing to say
        raise _ambiguity([best, *rivals])
    return best


def _options(
    grids: list[Grid], layouts: list[str | None]
) -> tuple[list[Shape], list[Shape | None]]:
    # Bare lists that mention a 0 count from 0, as programs do.
    from_zero = any(
        "0" in grid.keys and (layout or "").startswith("lists") and all(map(is_numeric, grid.keys))
        for grid, layout in zip(grids, layouts, strict=True)
    )
    men = list(shapes(grids[0], layouts[0], 1 - from_zero))
    if len(grids) == 1:
        return men, [None]
    if grids[0].source == grids[1].source and not any(layouts):  # one table for both sides
        men = [shape for shape in men if not shape.grid.turned]
    views = (grids[1], grids[1].transposed())
    merit = [Shape(view, "merit") for view in views if view.width <= _WIDEST_MERIT_FILE]
    return men, [*shapes(grids[1], layouts[1], 1 - from_zero), *merit]


def _try(
    his: Shape,
    hers: Shape | None,
    listed: Roster | None,
    seated: Roster | None,
    mentioned: list[set[str]],
) -> Fit | None:
    own_file = hers if hers and hers.kind != "merit" else None
    women = own_file.roster if own_file else listed
    if women is None:
        return None
    readings = [his.read(his.roster, women, "women", mentioned[0], sample=True)]
    if hers and readings[0]:
        readings.append(hers.read(women, his.roster, "men", mentioned[1], sample=True))
    found = [reading for reading in readings if reading is not None]
    if len(found) < len(readings):
        return None
    errors = sum(len(reading.problems) + reading.doubts for reading in found)
    # Read the wrong way round, a file's people include some of the other side.
    doubts = sum(name in women and not is_numeric(name) for name in his.roster.names)
    if seated and own_file:
        named = own_file.people(found[1].start)
        # The capacities tell which side is which. A stray name in them says nothing of the layout.
        doubts += len(named.names.keys() ^ seated.names.keys())
    return Fit(
        [shape for shape in (his, hers) if shape],
        [reading.start for reading in found],
        [sum(map(len, reading.values.values())) for reading in found],
        errors,
        min(doubts, SAMPLE),
        None if own_file else women,
    )


def _no_layout(grids: list[Grid], seated: bool) -> MarketError:
    starts = [
        f"{grid.source} ({counted(len(grid.rows), 'row')}) starts: {_top(grid)}" for grid in grids
    ]
    advice = (
        "Check that the files spell names alike, and that the layout options are right."
        if len(grids) == 2 or seated
        else "Give the women's names in a file (--women or --capacities), or head the columns "
        "'choice 1', 'choice 2' and so on."
    )
    heading = "No layout (--men-layout, --women-layout) makes the names in these files agree."
    return MarketError("\n  ".join([heading, *starts, advice, _LAYOUT_HELP]))


def _top(grid: Grid) -> str:
    return joined(map(quoted, grid.rows[0]), most=5)


def _ambiguity(fits: list[Fit]) -> MarketError:
    lines = []
    by_file = zip(*(fit.shapes for fit in fits), strict=True)
    for side, options in zip(("men", "women"), by_file, strict=False):
        flags = dict.fromkeys(flag for shape in options for flag in shape.flags)
        if len({(shape.kind, shape.grid.turned) for shape in options}) > 1:
            lines.append(
                f"{options[0].grid.source} can be read in more than one way. Say which with "
                f"--{side}-layout {joined(flags, last='or')}."
            )
        elif len({shape.bare for shape in options}) > 1:
            lines.append(
                f"In {options[0].grid.source}, each list may or may not start with its owner's "
                "number. Add a header (id, choice 1, choice 2, ...) and the owners."
            )
    return MarketError("\n  ".join([*lines, _LAYOUT_HELP]))
