"""From a market's tables to its lists: read them, judge the reading, and say what was done."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from market.errors import MarketError, counted
from market.files.account import account, advice, first_lists
from market.files.checks import Case, doubts_about_people, rank_pairs
from market.files.detection.confirm import doubts
from market.files.detection.one_table import people_list_each_other
from market.files.detection.refusals import refusals
from market.files.doubts import Doubt, Offer, Unclear
from market.files.grids.grid import Grid
from market.files.grids.load import Loader
from market.files.house_tables import read_owners, unused_order_warnings, with_owners_column
from market.files.pools import ROOMMATES, is_one_pool
from market.files.table_sides import Request, TableSide, best_sides
from market.files.tables.reading import Problem, settle
from market.problem.market import settled
from market.problem.side import SIDES, Name
from market.problem.ties import WeakLists
from market.progress import Report

_MOST_SEAT_PROBLEMS = 20  # shown under a refusal


@dataclass(frozen=True)
class Contents:
    """Both sides' lists and capacities, and the warnings about what is not confirmed."""

    lists: list[WeakLists]  # the men's, then the women's
    capacities: dict[str, Any]  # as `Market` takes them
    warnings: list[str]
    owners: dict[Name, Name] | None  # each owner's house, in a housing market


def read_sides(request: Request, loader: Loader, skip_unknown: bool, report: Report) -> Contents:
    """Return what the tables hold. A refusal shows the lists that each of its offers would give."""
    request = with_owners_column(request, loader)

    def trial(role: str, offer: Offer) -> list[str]:
        return _first_lists_with(request.plus(offer), loader, role)

    try:
        return _read_and_judge(request, loader, skip_unknown, report)
    except Unclear as unclear:
        _refuse_one_pool_however_read(request, loader)
        doubts_shown = [_for_this_command(doubt, request) for doubt in unclear.doubts]
        refusal = Unclear(doubts_shown, unclear.notes)
        raise MarketError(refusal.explained(trial)) from None


def _read_and_judge(
    request: Request, loader: Loader, skip_unknown: bool, report: Report
) -> Contents:
    sides, decision = best_sides(request, loader, allow_rivals=False)
    men, women = sides
    cases = _cases(men, women)

    # These come before unknown names, which are only noise if the layout is wrong.
    for reading in men.readings + women.readings:
        table = reading.description
        table.grid.check_calculated(table.used)
    _refuse_what_is_unclear(men, women, cases)
    contradictions = [*_contradictions(men), *_contradictions(women)]
    if contradictions:
        raise MarketError("\n  ".join(contradictions))

    owners = read_owners(men)
    lines = list(account(men))
    if owners is None or women.order:  # houses have nothing else to be read
        lines += account(women)
    for line in _without_repeats(lines):
        report(line)
    problems = [*men.problems(), *women.problems()]
    may_skip = skip_unknown and not decision.nothing_fits
    settle(problems, may_skip, report, closing=advice(sides, problems, decision.nothing_fits))

    lists = [_nonempty_lists(side, request.unlisted_last) for side in sides]
    _refuse_one_pool(sides, lists)

    unconfirmed = list(decision.doubts)
    for case in cases:
        if not case.table.is_stated:
            unconfirmed += doubts(case)
        unconfirmed += doubts_about_people(case)
    doubt_warnings = [_for_this_command(doubt, request).warning() for doubt in unconfirmed]
    warnings = [*loader.sheet_warnings(), *_without_repeats(doubt_warnings)]
    if owners is not None and women.order is None:
        warnings += unused_order_warnings(men)
    capacities = {side.role: side.capacities() for side in sides}
    return Contents(lists, capacities, warnings, owners)


def _without_repeats(lines: list[str]) -> list[str]:
    """Return each line once, in order. A file that serves both sides would say things twice."""
    return list(dict.fromkeys(lines))


def _cases(men: TableSide, women: TableSide) -> list[Case]:
    women_have_capacities = _are_capacities_given(women)
    cases = []
    for side, other in ((men, women), (women, men)):
        other_has_a_file = bool(other.people.source) and not _share_a_table(men, women)
        files = [(side.reading, side.input.lists), (side.seats, side.input.seats)]
        for reading, sheet in files:
            if reading is None:
                continue
            case = Case(
                reading=reading,
                stated=sheet.stated,
                side=side.role,
                others=side.others,
                other_table=other.reading.description if other.reading else None,
                others_have_a_file=other_has_a_file or other.seats is not None,
                has_capacities_file=side.seats is not None,
                women_have_capacities=women_have_capacities,
            )
            cases.append(case)
    return cases


def _are_capacities_given(women: TableSide) -> bool:
    if women.reading and women.reading.capacities:
        return True
    if women.reading and women.seats and not women.seats.capacities:  # a file of names alone
        return False
    return women.input.gives_capacities


def _share_a_table(men: TableSide, women: TableSide) -> bool:
    """Whether both sides are read from the same rows."""
    his = men.input.lists
    hers = women.input.lists
    each_has_its_own_rows = his.stated.row_filter is not None and hers.stated.row_filter is not None
    return his.grid is hers.grid and not each_has_its_own_rows


def _refuse_what_is_unclear(men: TableSide, women: TableSide, cases: list[Case]) -> None:
    reasons: list[Doubt] = []
    previews: list[str] = []
    seat_problems: list[Problem] = []
    for case in cases:
        against_this_file = list(rank_pairs(case)) if case.table.is_stated else refusals(case)
        if against_this_file:
            reasons += against_this_file
            previews += case.table.preview()
        seat_problems += case.reading.seat_problems
    if not reasons:
        return

    # If the only table holds both sides, that is the cause of everything else.
    his = men.input.lists
    if women.reading is None and his.grid:
        both_sides = people_list_each_other(his.grid, his.stated)
        if both_sides:
            reasons = [both_sides]

    notes = [str(problem) for problem in seat_problems[:_MOST_SEAT_PROBLEMS]]
    notes += previews
    notes.append("If the table is only part of a sheet, say which with --men-range or its twin.")
    raise Unclear(reasons, notes)


def _contradictions(side: TableSide) -> Iterator[str]:
    """Yield each way in which the options and the cells disagree."""
    preferences = side.preferences
    kind = preferences.description.kind if preferences else None
    if side.input.reservation is not None and kind != "scores":
        yield f"--{side.role}-reservation is for scores, and the {side.role} have none."
    if preferences and preferences.has_ranks_in_words and kind == "scores":
        source = preferences.description.grid.source
        yield f"{source} holds places such as '1st', so it has ranks, not scores."
    if preferences and preferences.first_negative and kind == "ranks":
        yield (
            f"{preferences.first_negative}: a negative rank. Use 0 or a blank for unacceptable, "
            "or read the file as scores."
        )
    yield from _capacities_given_twice(side)


def _capacities_given_twice(side: TableSide) -> Iterator[str]:
    if side.reading is None or not side.reading.capacities:
        return
    in_other_file = side.seats.capacities if side.seats else {}
    files_disagree = bool(in_other_file) and in_other_file != side.reading.capacities
    if side.input.capacities is not None or files_disagree:
        source = side.reading.description.grid.source
        yield f"{source} has a column of capacities, and others were given too. Keep one."


def _nonempty_lists(side: TableSide, unlisted_last: bool) -> WeakLists:
    lists = side.lists(unlisted_last)
    if side.preferences is None or len(lists.entries) > 0:
        return lists
    if side.role == "men":
        person = "man"
        fix = "Say where their choices are, with --men-column choice=COLUMN."
    else:
        person = "woman"
        fix = "If they accept everybody equally, add --unlisted last, or leave out --women."
    table = side.preferences.description
    text = f"In {table.grid.source}, no {person} lists anybody, so nobody could be matched."
    raise MarketError("\n  ".join([text, fix, *table.preview()]))


def _refuse_one_pool(sides: list[TableSide], lists: list[WeakLists]) -> None:
    men, women = sides
    his_lists, her_lists = lists
    one_table = _share_a_table(men, women) or women.preferences is None
    if is_one_pool(his_lists, her_lists, one_table):
        raise MarketError(f"{men.people.source}: {ROOMMATES}") from None  # hide any `Unclear`


def _refuse_one_pool_however_read(request: Request, loader: Loader) -> None:
    """Spare the user a question whose answer would only lead to the refusal of one pool."""
    try:
        sides, _ = best_sides(request, loader, allow_rivals=True)
        lists = [side.lists(unlisted_last=False) for side in sides]
    except MarketError:
        return
    _refuse_one_pool(sides, lists)


def _first_lists_with(request: Request, loader: Loader, role: str) -> list[str]:
    """Return one side's first lists under some options, whatever doubts are left."""
    try:
        sides, _ = best_sides(request, loader, allow_rivals=True)
        lists = [side.lists(request.unlisted_last) for side in sides]
        capacities = {side.role: side.capacities() for side in sides}
        market = settled(lists, capacities, labels=None, ties="listed", seed=0)
    except MarketError:
        return []
    index = SIDES.index(role)
    lines = first_lists(market.sides()[index])
    problems = list(sides[index].problems())
    if problems:
        lines.append(f"(but with {counted(len(problems), 'cell')} that cannot be read)")
    return lines


def _for_this_command(doubt: Doubt, request: Request) -> Doubt:
    """Leave --women out of the offers if one file was given as the whole market."""
    is_whole_market = isinstance(request.men.table, Grid)  # `read_market` has already loaded it
    if not is_whole_market:
        return doubt
    offers = []
    for offer in doubt.offers:
        options = [(flag, value) for flag, value in offer.options if flag != "--women"]
        if options:
            offers.append(replace(offer, options=options))
    return replace(doubt, offers=offers)
