"""From a market's tables to its lists: read them, judge the reading, and say what was done."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from market.errors import MarketError, counted
from market.files.account import account, advice, first_lists
from market.files.checks import Case, doubts_about_people, rank_pairs, repeated_people
from market.files.detection.confirm import doubts
from market.files.detection.lists import plainest_layout
from market.files.detection.refusals import people_list_each_other, refusals
from market.files.doubts import Doubt, Offer, Unclear, explained, said_once
from market.files.grids.grid import Grid
from market.files.grids.load import Loader
from market.files.house_tables import read_owners, with_owners_column
from market.files.pools import ROOMMATES, is_one_pool
from market.files.statement import statement
from market.files.table_sides import Request, Sheet, TableSide, best_sides, load_sides
from market.files.tables.description import Decision
from market.files.tables.reading import settle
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
    statement: list[str]  # the reading, to be shown after any warning
    owners: dict[Name, Name] | None  # each owner's house, in a housing market


def read_sides(request: Request, loader: Loader, skip_unknown: bool, report: Report) -> Contents:
    """Return what the tables hold. A refusal ends with the reading that was refused."""
    request = with_owners_column(request, loader)
    his_input, her_input = load_sides(request, loader)

    def trial(role: str, offer: Offer) -> list[str]:
        return _first_lists_with(request.plus(offer), loader, role)

    sides: list[TableSide] = []
    try:
        sides, decision = best_sides(request, loader, allow_rivals=False)
        return _judge(sides, decision, request, loader, skip_unknown, report)
    except Unclear as unclear:
        sides = sides or _best_sides_if_any(request, loader)
        cause = _cause_of_all_doubts(sides, his_input.lists, her_input.lists)
        reasons = [cause] if cause else unclear.doubts
        refusal = explained([_for_this_command(doubt, request) for doubt in reasons], trial)
    except MarketError as error:
        refusal = str(error)

    if sides:
        lines = _statement_of(_cases(*sides))
    else:
        sheets = [his_input.lists, her_input.lists, her_input.seats]
        tables = [(plainest_layout(s.grid, s.stated), s.stated) for s in sheets if s.grid]
        lines = statement(tables, verb="could be understood so, at its plainest")
    raise MarketError("\n  ".join([refusal, *lines]))


def _cause_of_all_doubts(sides: list[TableSide], his: Sheet, hers: Sheet) -> Doubt | None:
    """Return a doubt if the table is not one side, so that no other answer would help."""
    if sides and _is_one_pool(sides):
        return Doubt("men", sides[0].people.source, ROOMMATES)
    if his.grid is not None and (hers.grid is None or not sides):
        return people_list_each_other(plainest_layout(his.grid, his.stated), his.stated)
    return None


def _statement_of(cases: list[Case]) -> list[str]:
    his_grid = cases[0].table.grid
    tables = []
    for case in cases:
        grid = case.table.grid
        is_his_table_turned = grid.source == his_grid.source and grid.turned != his_grid.turned
        if case.others_have_a_file or not is_his_table_turned:  # else his options describe it
            tables.append((case.table, case.stated if case.has_options else None))
    return statement(tables)


def _judge(
    sides: list[TableSide],
    decision: Decision,
    request: Request,
    loader: Loader,
    skip_unknown: bool,
    report: Report,
) -> Contents:
    men, women = sides
    cases = _cases(men, women)

    # These come before unknown names, which are only noise if the layout is wrong.
    for reading in men.readings + women.readings:
        table = reading.description
        table.grid.check_calculated(table.used)
    _refuse_what_is_unclear(cases)
    contradictions = [*_contradictions(men), *_contradictions(women)]
    if contradictions:
        raise MarketError("\n  ".join(contradictions))

    owners = read_owners(men)
    lines = list(account(men))
    if owners is None or women.order:  # houses have nothing else to be read
        lines += account(women)
    lines += [doubt.warning() for case in cases for doubt in repeated_people(case)]
    for line in said_once(lines):
        report(line)
    problems = [*men.problems(), *women.problems()]
    may_skip = skip_unknown and not decision.nothing_fits
    settle(problems, may_skip, report, advice(sides, problems, decision.nothing_fits))

    lists = [_nonempty_lists(side, request.unlisted_last) for side in sides]
    if _is_one_pool(sides):
        raise MarketError(f"{men.people.source}: {ROOMMATES}")

    unconfirmed = list(decision.doubts)
    for case in cases:
        if not case.table.is_stated:
            unconfirmed += doubts(case)
        unconfirmed += doubts_about_people(case)
    warnings = list(loader.sheet_warnings())
    warnings += [_for_this_command(doubt, request).warning() for doubt in unconfirmed]
    capacities = {side.role: side.capacities() for side in sides}
    return Contents(lists, capacities, warnings, _statement_of(cases), owners)


def _cases(men: TableSide, women: TableSide) -> list[Case]:
    women_have_capacities = _are_capacities_given(women)
    cases = []
    for side, other in ((men, women), (women, men)):
        other_has_a_file = bool(other.people.source) and not _share_a_table(men, women)
        for reading, stated in side.files:
            case = Case(
                reading=reading,
                stated=stated,
                side=side.role,
                others=side.others,
                other_table=other.reading.description if other.reading else None,
                others_have_a_file=other_has_a_file or other.seats is not None,
                has_capacities_file=side.seats is not None,
                women_have_capacities=women_have_capacities,
                women_have_preferences=women.preferences is not None,
                labels=side.labels,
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


def _refuse_what_is_unclear(cases: list[Case]) -> None:
    reasons: list[Doubt] = []
    for case in cases:
        reasons += rank_pairs(case) if case.table.is_stated else refusals(case)
    if not reasons:
        return
    for case in cases:
        for problem in case.reading.seat_problems[:_MOST_SEAT_PROBLEMS]:
            reasons.append(Doubt(case.side, problem.where, problem.text))
    raise Unclear(reasons)


def _contradictions(side: TableSide) -> Iterator[str]:
    """Yield each way in which the options and the cells disagree."""
    preferences = side.preferences
    kind = preferences.description.kind if preferences else None
    if side.input.reservation is not None and kind != "scores":
        yield f"--{side.role}-reservation is for scores, and the {side.label} have none."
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
    source = side.preferences.description.grid.source
    text = f"In {source}, none of the {side.label} lists anybody, so nobody could be matched."
    if side.role == "women":
        text += " If they accept everybody equally, add --unlisted last, or leave out --women."
    raise MarketError(text)


def _is_one_pool(sides: list[TableSide]) -> bool:
    men, women = sides
    if men.people.names.keys() != women.people.names.keys() or any(men.problems()):
        return False
    his_lists = men.lists_by_key()
    has_one_table = _share_a_table(men, women) or women.preferences is None
    return is_one_pool(his_lists) and (has_one_table or his_lists == women.lists_by_key())


def _best_sides_if_any(request: Request, loader: Loader) -> list[TableSide]:
    """Return the best reading, however close its rivals come; nothing if there is none."""
    try:
        sides, _ = best_sides(request, loader, allow_rivals=True)
    except MarketError:
        return []
    return sides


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
