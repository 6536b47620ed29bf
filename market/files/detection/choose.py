"""Choosing how to read the files: try shapes on them, and take the fit whose names agree best.

If no layout fits, or the best has a rival, the refusal says how to state one.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from market.errors import MarketError
from market.files.detection.guessed_women import guess_women
from market.files.detection.shapes import (
    Candidate,
    Shape,
    has_only_numbers,
    long_candidates,
    position_candidates,
    wide_candidates,
    zero_based_candidates,
)
from market.files.doubts import Doubt, Offer, Option, Unclear
from market.files.grids import headers
from market.files.grids.cells import is_numeric
from market.files.tables.description import Decision
from market.files.tables.reader import read_table
from market.files.tables.reading import Reading
from market.files.tables.roster import Roster
from market.files.tables.stated import layout_meaning, upright
from market.files.tables.views import SAMPLE, SideFile

_HOW_TO_SHOW_THE_NAMES = (
    "Give the other side's names in a file too (--women or --capacities): names alone will do. If "
    "a cell holds several choices, put > between them."
)
_COLUMN_ROLES = {"lists": "choice", "ranks": "rank", "scores": "score"}

_ERROR_COST = 3  # an error cancels this many preferences that were read


class Score(NamedTuple):
    """How good a fit is. More is better, and a field only settles a draw in those above it."""

    every_file_is_used: bool
    explained: int  # preferences read, less the cost of errors and stray names
    women_name_themselves: bool
    headed_as_names: list[headers.NameSign]  # for each file
    fewest_ended_lists: int  # their number, negated


@dataclass(frozen=True)
class Fit:
    """A shape for each file, and what the files' corners gave when read that way."""

    shapes: list[Shape]  # the men's, then the women's if they have a file
    samples: list[Reading]  # of the corners, in the same order
    # Names that are on both sides, or in only one of the women's file and their capacities.
    stray_names: int
    women_from_elsewhere: Roster | None  # None if their own file names them

    @cached_property
    def entries(self) -> list[int]:
        """How many preferences each file yields."""
        return [len(sample.whom) for sample in self.samples]

    @cached_property
    def errors(self) -> int:
        """How many cells make no sense, or name somebody twice."""
        return sum(len(sample.problems) + len(sample.repeats) for sample in self.samples)

    @cached_property
    def ended_lists(self) -> int:
        """How many lists stop at "none" or at their owner's name, as misread ones often seem to."""
        return sum(len(sample.ended_lists) for sample in self.samples)

    @property
    def score(self) -> Score:
        """What the best fit is chosen by."""
        headed_as_names = []
        for sample in self.samples:
            table = sample.description
            title = table.grid.rows[table.top_row][table.name]
            headed_as_names.append(headers.name_sign(title))
        return Score(
            every_file_is_used=all(self.entries),
            explained=sum(self.entries) - _ERROR_COST * self.errors - self.stray_names,
            women_name_themselves=self.women_from_elsewhere is None,
            headed_as_names=headed_as_names,
            fewest_ended_lists=-self.ended_lists,
        )

    @property
    def has_evident_choices(self) -> bool:
        """Whether the men's headers or the user leave no doubt about where the choices are."""
        table = self.samples[0].description
        if table.counted_from is not None and self.errors > self.entries[0]:
            return False  # nothing shows that these are positions
        if table.layout == "long" or "choice" in self.shapes[0].stated.columns:
            return True
        if table.bare:
            return False  # its header is one that we added
        return any(headers.is_worded_choice(table.header[i]) for i in table.choices)

    @property
    def misreads_a_whole_file(self) -> bool:
        """Whether some file yields errors, and nothing else."""
        return any(sample.problems and len(sample.whom) == 0 for sample in self.samples)

    def is_hopeless(self, layouts_are_stated: bool) -> bool:
        """Whether it has as many errors as preferences or, in stated layouts, only errors."""
        if layouts_are_stated:
            return self.errors > 0 and not any(self.entries)
        return self.errors >= sum(self.entries)

    def is_rival_of(self, best: "Fit") -> bool:
        """Whether the user could as well have meant this fit as the best one.

        For example, the row "1,2,3" may be a list of three people, or the list of person 1, or
        three ranks. If everybody is called by a number, none of these need give an error.
        """
        if not any(best.entries):
            return False
        if not self._reads_differently_from(best):
            return False
        if self._is_needless_merit_order(best) or self._is_needless_lone_woman(best):
            return False
        return self._is_as_clean_as(best) and self._reads_half_as_much_as(best)

    def _reads_differently_from(self, best: "Fit") -> bool:
        """Whether it reads some file another way. A women's file with no lists does not count."""
        if self.shapes[0].way != best.shapes[0].way:
            return True
        if len(self.shapes) == 1:
            return False
        women_have_lists = self.entries[1] > 0 or best.entries[1] > 0
        return women_have_lists and self.shapes[1].way != best.shapes[1].way

    def _is_needless_merit_order(self, best: "Fit") -> bool:
        """Whether it is a merit order with nothing in its favour.

        Most women's files have some column of men, which can pass for one order. That is only a
        rival if the best fit finds no women in their file, and reads the men's in another way.
        """
        if self.shapes[-1].layout != "merit":
            return False
        best_finds_women_there = best.women_from_elsewhere is None
        reads_the_men_alike = self.shapes[0].way == best.shapes[0].way
        return best_finds_women_there or reads_the_men_alike

    def _is_needless_lone_woman(self, best: "Fit") -> bool:
        """Whether it finds just one woman's column in the men's file, where the best finds more."""
        has_one_woman = len(self.samples[0].description.number_columns) == 1
        return has_one_woman and self.entries[0] < best.entries[0]

    def _is_as_clean_as(self, best: "Fit") -> bool:
        return (
            self.errors <= best.errors
            and self.stray_names <= best.stray_names
            and self.ended_lists <= best.ended_lists
        )

    def _reads_half_as_much_as(self, best: "Fit") -> bool:
        counts = zip(self.entries, best.entries, strict=True)
        return all(2 * count >= best_count for count, best_count in counts)


def choose(files: list[SideFile], seated: Roster | None, *, allow_rivals: bool = False) -> Decision:
    """Return the one way to read the files, or refuse them.

    `files` has the men's file, then the women's if there is one. `seated` has the women in a file
    of capacities, if there is one. With `allow_rivals`, the best fit is taken however close others
    come.
    """
    layouts_are_stated = all(file.stated.layout for file in files)
    # These are generators, so a round costs nothing unless all before it fail. Long tables come
    # first because the top of one can pass for a wide table.
    rounds = [
        long_candidates(files, seated),
        wide_candidates(files),
        zero_based_candidates(files),
        position_candidates(files),
    ]
    fits: list[Fit] = []
    for candidates in rounds:
        fits += _try_candidates(candidates, files, seated)
        best = _best(fits)
        if best is None or best.is_hopeless(layouts_are_stated):
            continue
        is_last_round = candidates is rounds[-1]
        if best.misreads_a_whole_file and not is_last_round:
            continue

        rivals = _rivals(best, fits)
        # Whoever stated the layouts would rather hear of the errors than of other readings.
        has_errors_to_report = layouts_are_stated and best.errors > 0
        if not rivals or allow_rivals or has_errors_to_report:
            return _describe_whole_files(best, files, nothing_fits=False)
        # The refusal should also offer to count from 0, though that round may not have come yet.
        rivals += _rivals(best, _try_candidates(zero_based_candidates(files), files, seated))
        return _guess_or_refuse([best, *rivals], files, seated)

    # Nothing fits. If the columns of choices are plain to see, read them all the same, so that
    # the user is told which names disagree.
    best = _best([fit for fit in fits if fit.has_evident_choices])
    if best is None:
        cure = "Check that the files spell names alike."
        if len(files) == 1 and seated is None:
            cure = _HOW_TO_SHOW_THE_NAMES
        text = f"no layout (--men-layout, --women-layout) fits the names. {cure}"
        raise Unclear([Doubt("men", files[0].grid.source, text)])
    return _describe_whole_files(best, files, nothing_fits=True)


def _best(fits: list[Fit]) -> Fit | None:
    return max(fits, key=lambda fit: fit.score, default=None)


def _rivals(best: Fit, fits: list[Fit]) -> list[Fit]:
    return [fit for fit in fits if fit.is_rival_of(best)]


def _guess_or_refuse(fits: list[Fit], files: list[SideFile], seated: Roster | None) -> Decision:
    """Refuse files that fit in several ways, unless a comment in one hints at the right way."""
    refusal = _several_layouts_fit(fits, files)
    women_are_listed = len(files) == 2 or seated is not None
    has_hint = women_are_listed and any(map(_has_comment_for_header, files))
    if not has_hint:
        raise refusal

    # Under "# student ranked schools", the line "1 2 1" is most likely a name and a list.
    hinted = [fit for fit in fits if _reads_numbers_as_name_and_list(fit, files)]
    best = _best(hinted)
    if best is None or _rivals(best, hinted):
        raise refusal
    preface = "each line is read as a name and a list, but "
    doubts = [replace(doubt, text=preface + doubt.text) for doubt in refusal.doubts]
    decision = _describe_whole_files(best, files, nothing_fits=False)
    return replace(decision, doubts=doubts)


def _has_comment_for_header(file: SideFile) -> bool:
    """Whether a comment seems to head the numbers: "# student ranked schools / 1 2 1"."""
    view = file.views[0]
    if file.grid.separator or file.stated.layout or not has_only_numbers(view):
        return False
    start = file.grid.row_numbers.index(view.row_numbers[0])  # in the untrimmed grid
    if start == 0:
        return False
    words_above = file.grid.rows[start - 1][0].split()
    numbers = [cell for cell in view.rows[0] if cell]
    return words_above[:1] == ["#"] and len(words_above) >= len(numbers)


def _reads_numbers_as_name_and_list(fit: Fit, files: list[SideFile]) -> bool:
    """Whether "1 2 1" is read as 1's list, in each file of numbers whose layout is not stated."""
    for shape, file in zip(fit.shapes, files, strict=True):
        if file.stated.layout or not has_only_numbers(file.views[0]):
            continue
        rows_start_with_names = shape.name == 0 and not shape.bare and not shape.grid.turned
        if shape.layout != "lists" or not rows_start_with_names:
            return False
    return True


def _describe_whole_files(fit: Fit, files: list[SideFile], *, nothing_fits: bool) -> Decision:
    """Describe the whole files in the shapes that fitted their corners."""
    men = _people_in(fit.shapes[0], fit.samples[0])
    women = fit.women_from_elsewhere
    if women is None:
        women = _people_in(fit.shapes[1], fit.samples[1])

    tables = []
    for shape, file, sample in zip(fit.shapes, files, fit.samples, strict=True):
        table = shape.describe(shape.grid, men, women, file.mentioned)
        if table is None or table.start != sample.description.start:
            raise MarketError(
                f"{shape.grid.source}: it is not clear whether the first row is a header. Check "
                f"its spelling, or give --{shape.stated.whose}-header-rows."
            )
        tables.append(table)
    if not men.names:
        raise MarketError(f"{tables[0].grid.source} has a header, but nobody under it.")
    return Decision(tables, men, women, nothing_fits)


def _people_in(shape: Shape, sample: Reading) -> Roster:
    """Return everybody in a file, from the row at which the people in its corner started."""
    names = shape.grid.column(shape.name, sample.description.start)
    return Roster(names, shape.grid.source)


def _several_layouts_fit(fits: list[Fit], files: list[SideFile]) -> Unclear:
    doubts = []
    for index, file in enumerate(files):
        shapes = [fit.shapes[index] for fit in fits]
        ways = {shape.way for shape in shapes}
        if len(ways) == 1:
            continue
        side = file.stated.whose
        text = "it can be read in more than one way."
        if side == "women" and shapes[0].grid.width == 2:
            text += " If its numbers are places, give it as --capacities instead."
        doubts.append(Doubt(side, file.grid.source, text, _offer_for_each_way(shapes)))
    return Unclear(doubts)


def _offer_for_each_way(shapes: list[Shape]) -> list[Offer]:
    offers = []
    for layout, variants in _by_layout(shapes).items():
        for shape in variants:
            condition = layout_meaning(layout)
            options = []
            if not shape.stated.layout:
                options.append(shape.stated.option("layout", layout))
            if len(variants) > 1:
                condition += ", with no owners" if shape.bare else ", with the owner's number first"
                options.append(_owner_option(shape, layout))
            offers.append(Offer(condition, options))
    return offers


def _by_layout(shapes: list[Shape]) -> dict[str, list[Shape]]:
    """Return, for each value of the layout option, its first shape with names and first without."""
    by_layout: dict[str, list[Shape]] = defaultdict(list)
    for shape in shapes:
        for layout in shape.layout_values:
            if shape.stated.layout not in (None, layout):
                continue
            if not any(earlier.bare == shape.bare for earlier in by_layout[layout]):
                by_layout[layout].append(shape)
    return by_layout


def _owner_option(shape: Shape, layout: str) -> Option:
    """Return the option that says whether the 1 in "1,2,3" is the person whose row it is."""
    grid = shape.grid
    if shape.bare:
        role = _COLUMN_ROLES[upright(layout)]
        # Column 0 is the one that we added.
        return shape.stated.option("column", f"{role}={grid.mark(1)}:{grid.mark(-1)}")
    mark = grid.mark(shape.name)
    return shape.stated.option("column", f"name={mark}:{mark}")


def _try_candidates(
    candidates: Iterable[Candidate], files: list[SideFile], seated: Roster | None
) -> list[Fit]:
    """Return a fit for each pair of shapes in which the files can be read at all."""
    fits = []
    for his_shape, her_shapes in candidates:
        women_from_elsewhere = seated
        if seated is None and not all(map(_names_the_women, her_shapes)):
            women_from_elsewhere = guess_women(his_shape)

        for her_shape in her_shapes:
            if her_shape is not None and _names_the_women(her_shape):
                women = her_shape.roster
            elif women_from_elsewhere is not None:
                women = women_from_elsewhere
            else:
                continue
            fit = _try_shapes(his_shape, her_shape, women, files, seated)
            if fit:
                fits.append(fit)
    return fits


def _names_the_women(her_shape: Shape | None) -> bool:
    """Whether the women have a file that names them. A merit order names only men."""
    return her_shape is not None and her_shape.layout != "merit"


def _try_shapes(
    his_shape: Shape,
    her_shape: Shape | None,
    women: Roster,
    files: list[SideFile],
    seated: Roster | None,
) -> Fit | None:
    """Read the files' corners in these shapes; None if a corner cannot have its shape."""
    men = his_shape.roster
    his_table = his_shape.describe(his_shape.corner, men, women, files[0].mentioned)
    if his_table is None:
        return None
    shapes = [his_shape]
    samples = [read_table(his_table, women, "women")]

    if her_shape is not None:
        her_table = her_shape.describe(her_shape.corner, men, women, files[1].mentioned)
        if her_table is None:
            return None
        shapes.append(her_shape)
        samples.append(read_table(her_table, men, "men"))

    # Read the wrong way round, a file's people include some of the other side.
    on_both_sides = men.names.keys() & women.names.keys()
    stray_names = sum(not is_numeric(name) for name in on_both_sides)
    if her_shape is None or not _names_the_women(her_shape):
        return Fit(shapes, samples, min(stray_names, SAMPLE), women_from_elsewhere=women)

    if seated is not None:
        in_her_file = Roster(her_shape.grid.column(her_shape.name, samples[1].description.start))
        in_only_one_file = in_her_file.names.keys() ^ seated.names.keys()
        stray_names += len(in_only_one_file)
    return Fit(shapes, samples, min(stray_names, SAMPLE), women_from_elsewhere=None)
