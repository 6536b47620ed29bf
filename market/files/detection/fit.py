"""Trying shapes on the files: how well they read, and when another way does about as well."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from market.files.detection.guessed_women import guess_women
from market.files.detection.shapes import Candidate, Shape
from market.files.grids import headers
from market.files.grids.cells import is_numeric
from market.files.tables.reader import read_table
from market.files.tables.reading import Reading
from market.files.tables.roster import Roster
from market.files.tables.views import SAMPLE, SideFile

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


def try_candidates(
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
