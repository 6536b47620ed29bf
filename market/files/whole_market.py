"""A whole market in one file: which format it is in, and the market or the tables that it holds."""

import re
from dataclasses import dataclass
from typing import Any

from market.disk import read_bytes
from market.errors import MarketError, check_choice, joined, plain
from market.files.decoding import decode, in_file, refuse_foreign, refuse_repetitive_line
from market.files.detection.long import propose_long
from market.files.doubts import Unclear
from market.files.grids.delimited import text_grid
from market.files.grids.frames import frame_grid, is_frame
from market.files.grids.grid import Grid
from market.files.grids.load import Sheets, Table, sheet_roles
from market.files.grids.workbook import is_workbook, workbook_grids
from market.files.house_tables import owners_column
from market.files.json_market import parse_json_market
from market.files.notation.columns import columns_as_lists
from market.files.notation.headings import TO_LET_THE_FIRST
from market.files.notation.house_text import has_owners, parse_house_text, refuse_unmarked_owners
from market.files.notation.lines import Line, plain_lines
from market.files.notation.list_text import has_colons, lists_each_other, parse_list_text
from market.files.notation.ruled_tables import as_sheets, lone_table_as_lists, ruled_tables
from market.files.numeric_text import parse_numeric_text
from market.files.tables.stated import Options, cropped, read_stated
from market.files.tables.views import views
from market.problem.market import UNLISTED_RULES, Market
from market.problem.side import SIDES
from market.progress import Report

# JSON starts with {, or with a [ that no letter follows: "[Students]" is a heading.
_JSON = re.compile(r"\s*(?:\{|\[(?![^\W\d]))")
_NESTED_LISTS = re.compile(r"[:=]\s*+\[\s*+\[[^\[\]]*+\]\s*+,\s*+\[")
_WHOLE_SIDE_IN_BRACKETS = (
    "it has a whole side in nested brackets, as in [[1, 0], [0, 1]]. Give each person a line such "
    "as '0: 1 0', with a blank line between the sides."
)

Tables = dict[str, Grid]  # under "men", and perhaps "women" and "capacities"
TableOptions = dict[str, Any]  # arguments of `read_tables`, such as `men_layout`
MarketOptions = dict[str, Any]  # any of `ties`, `seed` and `unlisted`, as `Market` takes them


@dataclass(frozen=True)
class Parsed:
    """A market, how its text was read, and what is not sure about that."""

    market: Market
    how: str  # it completes "Read the file as ..."
    warnings: list[str]


def open_market(
    path: Table,
    *,
    text_format: str | None,
    encoding: str | None,
    market_options: MarketOptions,
    table_options: TableOptions,
    report: Report,
) -> Parsed | Tables:
    """Return the market in a file or a DataFrame, or the tables that it has to be read from."""
    if is_frame(path):
        grid = frame_grid(path, "the DataFrame")
        tables = _tables_in(grid, table_options)
        if not tables:
            raise _no_whole_market(grid.source)
        return tables

    source = plain(path)
    data = read_bytes(path)
    if is_workbook(data, source):
        return _tables_among(workbook_grids(data, source), source, table_options, report)

    text = decode(data, source, encoding, report)
    contents = open_text(text, source, text_format, market_options, table_options, report)
    if contents is None:
        raise _no_whole_market(source)
    return contents


def open_text(
    text: str,
    source: str,
    text_format: str | None,
    market_options: MarketOptions,
    table_options: TableOptions,
    report: Report,
) -> Parsed | Tables | None:
    """Return the market in a text, or the tables that it has to be read from; None if neither.

    The surest signs are tried first: tables drawn with bars, JSON or lists, and one table with both
    sides. Lists with no colons come last, since a table can look like them.
    """
    if not _is_json(text, source):  # whose reader judges each list instead
        refuse_repetitive_line(text, source)
    sheets = _ruled_sheets(text, source)
    if sheets:
        return _tables_among(sheets, source, table_options, report)

    with in_file(source):
        parsed = _parse_text(text, source, text_format, market_options)
    if parsed is not None:
        return parsed

    grid = text_grid(text, source)
    tables = _tables_in(grid, table_options)
    if tables:
        return tables

    advice = ""
    if grid.separator in (",", ";"):
        advice = " If it has a table for each side, add --men-range and --women-range."
    with in_file(source, advice):
        return _parse_loose_lists(text, market_options)


def _parse_text(
    text: str, source: str, text_format: str | None, market_options: MarketOptions
) -> Parsed | None:
    """Return the market in JSON, numeric text or lists with colons; None if it may be a table."""
    if _is_json(text, source):
        market = parse_json_market(text, **market_options)
        return Parsed(market, "a JSON market", warnings=[])
    refuse_foreign(text, source)
    lines = columns_as_lists(plain_lines(text))
    if has_owners(lines):
        return _parse_lists(lines, market_options)
    refuse_unmarked_owners(lines)

    has_named_lists = has_colons(lines) and not source.lower().endswith((".csv", ".tsv"))
    try:
        numeric = parse_numeric_text(lines, text_format)
    except MarketError:
        # Named lists may start "1: 2", which only looks like the sizes of the two sides.
        if not (has_named_lists and ":" in _first_line_of_content(lines)):
            raise
        numeric = None
    if numeric is not None:
        arguments, how = numeric
        return Parsed(Market(**arguments, **market_options), how, warnings=[])
    if has_named_lists:
        return _parse_lists(lines, market_options)
    return None


def _parse_loose_lists(text: str, market_options: MarketOptions) -> Parsed | None:
    """Return the market in lists with no colons, or among much prose; None if there is none."""
    lines = lone_table_as_lists(columns_as_lists(plain_lines(text)))
    if not lists_each_other(lines):
        return None
    return _parse_lists(lines, market_options)


def _ruled_sheets(text: str, source: str) -> Sheets:
    """Return a text's Markdown or LaTeX tables, if it has one for each side."""
    may_have_tables = "|" in text or "\\begin" in text
    if _is_json(text, source) or not may_have_tables:
        return {}
    with in_file(source):
        lines = columns_as_lists(plain_lines(text))
    tables = ruled_tables(lines)
    if len(tables) < 2:
        return {}
    return as_sheets(tables, source, lines)


def _is_json(text: str, source: str) -> bool:
    return source.lower().endswith(".json") or bool(_JSON.match(text))


def _first_line_of_content(lines: list[Line]) -> str:
    return next(line.text for line in lines if line.text.split("#")[0].strip())


def _parse_lists(lines: list[Line], market_options: MarketOptions) -> Parsed:
    """Return the market in typed lists: two blocks, or one with owners of houses."""
    # The text's reader deals with the unlisted. `Market` would also add them to a list ended by ∅.
    options = dict(market_options)
    unlisted = check_choice(options.pop("unlisted", "unacceptable"), UNLISTED_RULES, "unlisted")
    if has_owners(lines):
        typed = parse_house_text(lines, unlisted == "last")
        return Parsed(Market.from_owners(**typed.arguments, **options), typed.how, typed.warnings)
    try:
        typed = parse_list_text(lines, unlisted == "last")
    except MarketError:
        if _NESTED_LISTS.search("\n".join(line.text for line in lines)):
            raise MarketError(_WHOLE_SIDE_IN_BRACKETS) from None
        raise
    return Parsed(Market(**typed.arguments, **options), typed.how, typed.warnings)


def _tables_among(
    sheets: Sheets, source: str, table_options: TableOptions, report: Report
) -> Tables:
    tables = sheet_roles(sheets, source)
    unused = [title for title, grid in sheets.items() if grid not in tables.values()]
    if unused:
        report(f"Not using the sheets {joined(unused)} of {source}.")
    in_order = [grid for grid in sheets.values() if grid in (tables["men"], tables.get("women"))]
    if in_order[0] is not tables["men"]:
        report(f"By its title or its names, {tables['men'].source} proposes. {TO_LET_THE_FIRST}")
    if "capacities" in tables and table_options.get("capacities") is not None:
        raise MarketError(
            f"{source} has a sheet of capacities, and others were given too. Keep one."
        )
    if "women" not in tables:
        tables |= _tables_in(tables["men"], table_options)
    return tables


def _tables_in(grid: Grid, table_options: TableOptions) -> Tables:
    """Return the tables that one grid holds, if it is a whole market; otherwise none."""
    if grid.rows and owners_column(grid, Options.from_arguments("men", grid, table_options)):
        return {"men": grid}
    if _has_both_sides(grid, table_options):
        return {"men": grid, "women": grid}
    return {}


def _has_both_sides(grid: Grid, table_options: TableOptions) -> bool:
    """Whether the user says where the women are, or a long table has numbers for each side."""
    if not grid.rows:
        return False
    if any(table_options.get(name) for name in ("women_column", "women_range", "women_rows")):
        return True

    value_column = {}  # where in the file each side's ranks or scores are
    for side in SIDES:
        options = Options.from_arguments(side, grid, table_options)
        grid = cropped(grid, options)  # the men's range is the women's too
        stated = read_stated(grid, options)
        is_known_to_be_long = side == "women"  # since the men's numbers have been found
        try:
            # No names are known yet, so `mentioned`, `own` and `others` are empty.
            view = views(grid, stated, mentioned=())[0]
            table = propose_long(view, stated, own=(), others=(), insist=is_known_to_be_long)
        except Unclear:
            return True  # it has several columns of numbers, and the reader will ask which is whose
        if table is None or table.value is None:
            return False
        value_column[side] = table.grid.column_numbers[table.value]
    return value_column["men"] != value_column["women"]


def _no_whole_market(source: str) -> MarketError:
    return MarketError(
        f"{source} is not a whole market (JSON, a workbook, lists in two blocks, or a long table "
        "with both sides' numbers). If it is one side's table, pass it with --men or --women. If "
        "it has a row for each pair, add --men-layout long. If it is a page with an exercise on "
        "it, save just the lists, a line such as 'm1: w2 > w1' for each person. For houses, "
        "write 'una (owns red): blue > red', or head a table's column 'owns'."
    )
