"""Choosing how to read the files: take the fit whose names agree best, unless it has a rival.

If no layout fits, or several do, the refusal says how to state one.
"""

from collections import defaultdict
from dataclasses import replace

from market.errors import MarketError
from market.files.detection.fit import Fit, try_candidates
from market.files.detection.shapes import (
    Shape,
    has_only_numbers,
    long_candidates,
    position_candidates,
    wide_candidates,
    zero_based_candidates,
)
from market.files.doubts import Doubt, Offer, Option, Unclear
from market.files.tables.description import Decision
from market.files.tables.reading import Reading
from market.files.tables.roster import Roster
from market.files.tables.stated import layout_meaning, upright
from market.files.tables.views import SideFile

_HOW_TO_SHOW_THE_NAMES = (
    "Give the other side's names in a file too (--women or --capacities): names alone will do. If "
    "a cell holds several choices, put > between them."
)
_COLUMN_ROLES = {"lists": "choice", "ranks": "rank", "scores": "score"}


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
        fits += try_candidates(candidates, files, seated)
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
        rivals += _rivals(best, try_candidates(zero_based_candidates(files), files, seated))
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
