"""Reading a market: from one file that holds all of it, or from a table for each side."""

import os
from collections.abc import Mapping
from typing import Any

from market.errors import MarketError, check_choice, joined, plain
from market.problem.files.disk import FilePath, Report, decode, read_bytes, to_stderr
from market.problem.files.json_market import parse_json_market
from market.problem.files.numeric_text import parse_numeric_text
from market.problem.files.tables.grid import Grid
from market.problem.files.tables.load import load_grid, sheet_roles
from market.problem.files.tables.read import SideInput, read_sides
from market.problem.files.tables.workbook import is_workbook, workbook_grids
from market.problem.market import UNLISTED_RULES, Market

Capacities = FilePath | int | Mapping[str, int] | None


def read_market(
    path: FilePath,
    *,
    ties: str = "lottery",
    seed: int = 0,
    unlisted: str = "unacceptable",
    text_format: str | None = None,
    encoding: str | None = None,
    report: Report = to_stderr,
    **table_options: Any,
) -> Market:
    """Read a JSON market, algmatch or Glasgow text, or a workbook with a sheet for each side.

    A workbook also takes the options of `read_tables`. `report` gets each line that says how the
    file was read.
    """
    source, data = plain(path), read_bytes(path)
    options: dict[str, Any] = {"ties": ties, "seed": seed, "unlisted": unlisted}
    if is_workbook(data, source):
        sheets = workbook_grids(data, source)
        roles = sheet_roles(sheets, source)
        if unused := [
            title
            for title, grid in sheets.items()
            if not any(grid is used for used in roles.values())
        ]:
            report(f"Not using the sheets {joined(unused)} of {source}.")
        if "capacities" in roles and table_options.get("capacities") is not None:
            raise MarketError(
                f"{source} has a sheet of capacities, and others were given too. Keep one."
            )
        table_options |= roles
        return read_tables(**table_options, **options, encoding=encoding, report=report)
    if given := [
        name for name, value in table_options.items() if value is not None and value is not False
    ]:
        flags = joined("--" + name.replace("_", "-") for name in given)
        raise MarketError(f"{flags} can only be used with tables, and {source} is not one.")
    text = decode(data, source, encoding, report)
    try:
        if source.lower().endswith(".json") or text.lstrip().startswith(("{", "[")):
            market, how = parse_json_market(text, **options), "a JSON market"
        else:
            arguments, how = parse_numeric_text(text, text_format)
            market = Market(**arguments, **options)
    except MarketError as error:
        raise MarketError(f"{source}: {error}") from None
    report(f"Read {source} as {how}.")
    return _reported(market, report)


def read_tables(
    men: FilePath | Grid,
    women: FilePath | Grid | None = None,
    capacities: Capacities | Grid = None,
    *,
    men_layout: str | None = None,
    women_layout: str | None = None,
    men_reservation: float | None = None,
    women_reservation: float | None = None,
    men_capacities: Capacities = None,
    labels: Mapping[str, str] | None = None,
    ties: str = "lottery",
    seed: int = 0,
    unlisted: str = "unacceptable",
    skip_unknown: bool = False,
    encoding: str | None = None,
    report: Report = to_stderr,
) -> Market:
    """Read a market from a CSV, TSV or xlsx table for each side. docs/files.md has the layouts.

    `women` may be one merit order, or None for a lottery. `capacities`, the women's, is a file, a
    number or a dictionary. `report` gets the warnings, and how each file was read.
    """

    def load(given: Any, role: str) -> Any:
        is_file = isinstance(given, str | os.PathLike)
        return load_grid(given, role, encoding, report) if is_file else given

    unlisted_last = check_choice(unlisted, UNLISTED_RULES, "--unlisted") == "last"
    his = SideInput(
        "men",
        load(men, "men"),
        load(men_capacities, "men's capacities"),
        men_layout,
        men_reservation,
    )
    hers = SideInput(
        "women",
        load(women, "women"),
        load(capacities, "capacities"),
        women_layout,
        women_reservation,
    )
    if not isinstance(his.grid, Grid) or not isinstance(hers.grid, Grid | None):
        raise MarketError("read_tables takes the names of files. For dictionaries, use Market().")
    arguments = read_sides(his, hers, unlisted_last, skip_unknown, report)
    return _reported(Market(**arguments, labels=labels, ties=ties, seed=seed), report)


def _reported(market: Market, report: Report) -> Market:
    """Report the market's broken ties and unreturned entries, in a line each."""
    if market.men.levels is not None or market.women.levels is not None:
        report(f"Ties: {plain(market.description)}.")
    if not (market.men.complete and market.women.complete):
        mutual = len(market.mutual_entries()[0])
        counts = [
            f"{len(side.entries) - mutual:,} on the lists of the {side.label}"
            for side in market.sides()
            if len(side.entries) > mutual
        ]
        if counts:
            report(f"Unreturned entries, which cannot become pairs: {joined(counts)}.")
    return market
