"""Reading a market: from one file or text that holds all of it, or from a table for each side."""

from __future__ import annotations

from collections.abc import Mapping
from textwrap import dedent
from typing import Any

from market.errors import MarketError, check_choice, joined, plain, quoted
from market.files.account import report_market
from market.files.doubts import is_warning
from market.files.grids.load import Loader, Table
from market.files.house_tables import housing_market
from market.files.notation.latex import has_lost_a_backslash
from market.files.spelling import near_spellings
from market.files.table_market import read_sides
from market.files.table_sides import Request
from market.files.tables.stated import Columns, Options
from market.files.whole_market import (
    MarketOptions,
    Parsed,
    TableOptions,
    Tables,
    open_market,
    open_text,
)
from market.problem.inputs import by_side, read_label
from market.problem.market import UNLISTED_RULES, Market, settled
from market.progress import Report, progress_bar, to_stderr

Capacities = Table | int | Mapping[str, int] | None


@progress_bar("Reading the market")
def read_market(
    path: Table,
    *,
    ties: str = "lottery",
    seed: int = 0,
    unlisted: str = "unacceptable",
    text_format: str | None = None,
    encoding: str | None = None,
    report: Report = to_stderr,
    **table_options: Any,
) -> Market:
    """Read a whole market from one file.

    docs/notation.md shows the kinds of text. For a table for each side, use `read_tables`.

    Parameters
    ----------
    path : str, path or DataFrame
        A JSON market; text with two blocks of lists such as `m1: w2 > w1`; algmatch or Glasgow
        text; a housing market, as lines such as `una (owns red): blue > red`; a workbook; or one
        table with a column headed "owns", or with both sides in it, such as a long table with both
        sides' numbers. Only such a table may be a DataFrame.
    ties : {"lottery", "separate-lotteries", "listed"}, default "lottery"
        How ties are broken: by one lottery for a whole side, by one for each list, or in the
        order of the file.
    seed : int, default 0
        The seed of the lotteries.
    unlisted : {"unacceptable", "last"}, default "unacceptable"
        Whether those whom a list leaves out are unacceptable, or are tied at its end.
    text_format : {"hr", "sm"}, optional
        For algmatch or Glasgow text that could be either: whether a receiver's second number is
        her capacity ("hr") or her first choice ("sm").
    encoding : str, optional
        The code page of a text file that is not Unicode. The default is Windows-1252.
    report : function, optional
        Gets each warning, and each line that says how the file was read. The default prints to
        standard error.
    **table_options
        Other arguments of `read_tables`, such as `men_layout`, for a file that holds tables.

    Returns
    -------
    Market
        The market, with its ties broken.

    Raises
    ------
    MarketError
        If the file cannot be read, is no whole market, has faults, or could mean several things.
        Also if table options are given for a file that holds no tables.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from market import read_market
    >>> lines = ["al: xi > yo", "bo: xi", "", "xi: bo > al", "yo: al"]
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "lecture.txt")
    ...     _ = path.write_text("\\n".join(lines))
    ...     market = read_market(path)
    >>> market.women["xi"]
    ['bo', 'al']
    """
    market_options: MarketOptions = {"ties": ties, "seed": seed, "unlisted": unlisted}
    contents = open_market(
        path,
        text_format=text_format,
        encoding=encoding,
        market_options=market_options,
        table_options=table_options,
        report=report,
    )
    return _market_from(contents, plain(path), market_options, table_options, encoding, report)


@progress_bar("Reading the market")
def parse_market(
    text: str,
    source: str = "the text",
    *,
    ties: str = "lottery",
    seed: int = 0,
    unlisted: str = "unacceptable",
    text_format: str | None = None,
    report: Report = to_stderr,
    **table_options: Any,
) -> Market:
    """Read a whole market from typed or pasted text, as `read_market` would from a file.

    Parameters
    ----------
    text : str
        Two blocks of lists such as `m1: w2 > w1`, or anything else that a text file may hold. It
        may be indented. For LaTeX, use a raw string.
    source : str, default "the text"
        What messages call it.
    ties : {"lottery", "separate-lotteries", "listed"}, default "lottery"
        How ties are broken, as for `read_market`.
    seed : int, default 0
        The seed of the lotteries.
    unlisted : {"unacceptable", "last"}, default "unacceptable"
        Whether those whom a list leaves out are unacceptable, or are tied at its end.
    text_format : {"hr", "sm"}, optional
        For algmatch or Glasgow text, as for `read_market`.
    report : function, optional
        Gets each warning, and each line that says how the text was read. The default prints to
        standard error.
    **table_options
        Other arguments of `read_tables`, for a text that holds tables.

    Returns
    -------
    Market
        The market, with its ties broken.

    Raises
    ------
    MarketError
        If the text is no whole market, has faults, or could mean several things.

    Examples
    --------
    >>> from market import parse_market
    >>> market = parse_market('''
    ... al: xi > yo
    ... bo: xi
    ...
    ... xi: bo > al
    ... yo: al
    ... ''')
    >>> market.women["xi"]
    ['bo', 'al']
    """
    if not isinstance(text, str):
        raise MarketError(f"Expected text, not {quoted(text)}. For a file, use read_market(path).")
    if has_lost_a_backslash(text):
        raise MarketError(
            "Python seems to have taken a backslash out of the text. To keep LaTeX as it is, put r "
            'before the quotes: parse_market(r"""...""").'
        )
    market_options: MarketOptions = {"ties": ties, "seed": seed, "unlisted": unlisted}
    text = dedent(text.lstrip("\N{BYTE ORDER MARK}"))  # a string in code is often indented
    contents = open_text(text, source, text_format, market_options, table_options, report)
    if contents is None:
        raise MarketError(
            "Write a line such as 'm1: w2 > w1' for each person, in two blocks. Give the lists "
            "themselves, and not the name of a file."
        )
    return _market_from(contents, source, market_options, table_options, None, report)


def _market_from(
    contents: Parsed | Tables,
    source: str,
    market_options: MarketOptions,
    table_options: TableOptions,
    encoding: str | None,
    report: Report,
) -> Market:
    if not isinstance(contents, Parsed):  # they are tables, under "men", "women" and "capacities"
        arguments: dict[str, Any] = table_options | contents | market_options
        return read_tables(**arguments, encoding=encoding, report=report)

    _refuse_table_options(table_options, source)
    report(f"Read {source} as {contents.how}.")
    warnings = [f"Warning: {source}: {warning}" for warning in contents.warnings]
    report_market(contents.market, warnings, report)
    return contents.market


def _refuse_table_options(table_options: TableOptions, source: str) -> None:
    """Stop on options that a market in JSON or text would ignore."""
    flags = []
    for name, value in table_options.items():
        is_empty_list = isinstance(value, list) and not value
        is_unset = value is None or value is False or is_empty_list
        if not is_unset:
            flags.append("--" + name.replace("_", "-"))
    if flags:
        raise MarketError(f"{joined(flags)} can only be used with tables, and {source} is not one.")


@progress_bar("Reading the tables")
def read_tables(
    men: Table,
    women: Table | None = None,
    capacities: Capacities = None,
    *,
    men_layout: str | None = None,
    women_layout: str | None = None,
    men_column: Columns = None,
    women_column: Columns = None,
    capacities_column: Columns = None,
    men_header_rows: int | None = None,
    women_header_rows: int | None = None,
    capacities_header_rows: int | None = None,
    men_rows: Columns = None,
    women_rows: Columns = None,
    men_range: str | None = None,
    women_range: str | None = None,
    capacities_range: str | None = None,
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
    """Read a market from a table for each side.

    A table is a CSV, TSV, text or xlsx file, or a DataFrame. `book.xlsx:Sheet1` names a sheet.
    Whatever is not stated is worked out. A reading that is not sure gets a warning or is refused,
    and the message says which option would settle it. docs/files.md shows each layout and role.

    Parameters
    ----------
    men : str, path or DataFrame
        The table of the side that proposes by default.
    women : str, path or DataFrame, optional
        The other side's table, or one merit order of the men. If neither this nor a column of the
        men's gives an order, every woman ties all the men.
    capacities : str, path, DataFrame, int or dict, optional
        The women's places: a table, one number for all, or a dictionary by name. They may instead
        be a column of the women's table. The default is one each.
    men_layout, women_layout : str, optional
        "lists", "ranks" or "scores", each also with "-by-column"; or "long".
    men_column, women_column, capacities_column : dict, str or list of str, optional
        What columns are, as {"name": "A", "choice": "C:F"} or ["name=A", "choice=C:F"]. A column
        goes by its header or its letter. The roles are name, choice, rank, score, option, capacity
        and ignore, and for the men also merit, turn and owns. A column headed "owns" makes a
        housing market without being named.
    men_header_rows, women_header_rows, capacities_header_rows : int, optional
        How many rows stand before the first person, within any range.
    men_rows, women_rows : dict or str, optional
        Which rows are this side's, as {"role": "student"} or "role=student".
    men_range, women_range, capacities_range : str, optional
        The cells that the table fills, such as "A1:D40".
    men_reservation, women_reservation : float, optional
        In a table of scores, the score at or below which a partner is unacceptable.
    men_capacities : str, path, DataFrame, int or dict, optional
        The men's places, in the same forms as `capacities`.
    labels : dict, optional
        What text and plots call the sides, such as {"men": "students", "women": "schools"}.
    ties : {"lottery", "separate-lotteries", "listed"}, default "lottery"
        How ties are broken: by one lottery for a whole side, by one for each list, or in the
        order of the file.
    seed : int, default 0
        The seed of the lotteries.
    unlisted : {"unacceptable", "last"}, default "unacceptable"
        Whether those whom a list leaves out are unacceptable, or are tied at its end.
    skip_unknown : bool, default False
        Whether a name that the other side lacks is skipped with a warning, and not refused. If
        very many are unknown, the files are refused all the same.
    encoding : str, optional
        The code page of text files that are not Unicode. The default is Windows-1252.
    report : function, optional
        Gets each warning, and each line that says how a file was read. The default prints to
        standard error.

    Returns
    -------
    Market
        The market, with its ties broken. Names from tables are always text.

    Raises
    ------
    MarketError
        If a table cannot be read, has faults such as unknown names, could mean several things, or
        does not agree with the options.

    Examples
    --------
    >>> import pandas as pd
    >>> from market import read_tables
    >>> students = pd.DataFrame(
    ...     [["ann", "oak", "elm"], ["bob", "elm", "oak"]],
    ...     columns=["student", "choice 1", "choice 2"],
    ... )
    >>> marks = pd.DataFrame({"student": ["ann", "bob"], "mark": [58, 61]})
    >>> market = read_tables(students, marks, capacities=2)
    >>> market.men["ann"]
    ['oak', 'elm']
    >>> market.women["oak"]
    ['bob', 'ann']
    """
    arguments = dict(locals())  # each table's options are among these, under its own prefix
    check_choice(unlisted, UNLISTED_RULES, "--unlisted")
    request = Request(
        men=Options.from_arguments("men", men, arguments),
        women=Options.from_arguments("women", women, arguments),
        capacities=Options.from_arguments("capacities", capacities, arguments),
        men_capacities=Options("capacities", men_capacities),
        men_reservation=men_reservation,
        women_reservation=women_reservation,
        unlisted_last=unlisted == "last",
        labels={side: read_label(label, side) for side, label in by_side(labels, "labels").items()},
    )
    said = []

    def tell(line: str) -> None:
        said.append(line)
        report(line)

    contents = read_sides(request, Loader(encoding, tell), skip_unknown, tell)
    if contents.owners is None:
        market = settled(contents.lists, contents.capacities, labels, ties, seed)
    else:
        market = housing_market(contents.lists, contents.owners, labels, ties, seed)
    warnings = list(contents.warnings)
    if market.housing:  # a table has no way to say which houses are vacant
        warnings += near_spellings(market.housing)
    report_market(market, warnings, tell)
    if any(map(is_warning, said)):
        for line in contents.statement:
            report(line)
    return market
