"""Reading a matching from whatever kind of file holds it."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from market.coursework.answers.free_text import matching_in_text, refuse_denials, without_signature
from market.coursework.answers.pair_text import Answer
from market.coursework.answers.sentences import numbered_lines
from market.coursework.answers.table import absence_warning, matching_in_table
from market.disk import FilePath, read_bytes
from market.errors import MarketError, counted, plain
from market.files.decoding import decode, in_file
from market.files.grids.frames import is_frame
from market.files.grids.grid import Grid, make_grid
from market.files.grids.load import Loader, Table
from market.files.grids.workbook import is_workbook
from market.files.json_market import load_json
from market.problem.market import Market, check_market
from market.problem.matching import Matching, as_matching
from market.progress import Report, progress_bar, to_nobody, to_stderr

_LONGEST_ANSWER = 20_000  # bytes; anything longer was written by a program


@progress_bar("Reading the matching")
def read_matching(
    market: Market, path: Table, *, encoding: str | None = None, report: Report = to_stderr
) -> Matching:
    """Read a matching of a market from a file or a DataFrame.

    The matching need not be stable, and partners need not be on each other's lists.

    Parameters
    ----------
    market : Market
        The market whose people are matched.
    path : str, path or DataFrame
        A table with a person and their partners on each row, with either side first, such as
        `write_matching` saves. Or pairs typed as `m1-w1` or `(m1, w1)`, with any text round them.
        Or a .json file with a list of [man, woman] pairs, an object from men to their partners, or
        the output of `run --json`.
    encoding : str, optional
        The code page of a text file that is not Unicode. The default is Windows-1252.
    report : function, optional
        Gets each line that says how the file was read. The default prints to standard error.

    Returns
    -------
    Matching
        The pairs in the file.

    Raises
    ------
    MarketError
        If the file cannot be read, names somebody who is not in the market, repeats a pair,
        gives somebody more partners than places, or leaves in doubt which pairs it means.

    Examples
    --------
    >>> import pandas as pd
    >>> from market import Market, read_matching
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> table = pd.DataFrame({"woman": ["xi"], "man": ["al"]})
    >>> read_matching(market, table, report=print).pairs
    Read the DataFrame of the matching as 1 pair, women first.
    [('al', 'xi')]
    """
    check_market(market)
    text = _short_text(path, encoding)
    if text is None:
        return _matching_in_table(market, path, encoding, report)

    source = plain(path)
    lines = without_signature(market, numbered_lines(text), author=Path(path).stem)
    is_named_as_a_table = Path(path).suffix.lower() in (".csv", ".tsv") and len(lines) > 1
    if not is_named_as_a_table:
        with in_file(source):
            refuse_denials(market, lines)

    # The strict forms go first, since a table's header may say which side stands first.
    answer = Answer(market, text)
    with suppress(MarketError):
        pairs = answer.pairs()
        if pairs:
            return _reported(as_matching(market, pairs), source, report)
    if not answer.is_meant_as_pairs():
        notes: list[str] = []
        try:
            matching = _matching_in_table(market, path, encoding, notes.append)
        except MarketError:
            if is_named_as_a_table:
                raise
        else:
            for note in notes:
                report(note)
            return matching
    with in_file(source):
        return _reported(matching_in_text(market, lines), source, report)


def _short_text(path: Table, encoding: str | None) -> str | None:
    """Return the text of a file that somebody may have typed; None for any other."""
    if is_frame(path) or not os.path.isfile(path) or os.path.getsize(path) >= _LONGEST_ANSWER:
        return None
    data = read_bytes(path)
    source = plain(path)
    if is_workbook(data, source) or source.lower().endswith(".json"):
        return None
    # If it turns out to be a table, it is decoded again, and any warning comes then.
    return decode(data, source, encoding, report=to_nobody)


def _reported(matching: Matching, source: str, report: Report) -> Matching:
    report(f"Read {source} as {counted(len(matching.positions), 'pair')}.")
    return matching


def _matching_in_table(
    market: Market, path: Table, encoding: str | None, report: Report
) -> Matching:
    if not is_frame(path) and Path(path).suffix.lower() == ".json":
        grid = _json_grid(market, path, encoding, report)
    else:
        grid = Loader(encoding, report).load(path, "matching")
    return matching_in_table(market, grid, report)


def _json_grid(market: Market, path: FilePath, encoding: str | None, report: Report) -> Grid:
    """Return the pairs in a JSON file as a table of men and women."""
    source = plain(path)
    text = decode(read_bytes(path), source, encoding, report)
    if text.count("[") > _most_lists(market):
        raise MarketError(f"{source} has far more pairs than this market has places.")
    with in_file(source):
        document = load_json(text)

    for key, deed in (("left", "left"), ("never_came", "never joined")):
        if _names_anybody(document, key):
            report(absence_warning(source, deed))
    pairs = _json_pairs(document)
    fault = MarketError(f"{source} should hold a list of [man, woman] pairs.")
    if not isinstance(pairs, list):
        raise fault
    rows = [["man", "woman"]]
    for pair in pairs:
        if not isinstance(pair, list) or len(pair) != 2:
            raise fault
        man, woman = pair
        rows.append([_cell(man), _cell(woman)])
    return make_grid(source, rows)


def _most_lists(market: Market) -> int:
    """Return far more lists than a matching's JSON could have. With fewer, we find the fault."""
    places = int(market.men.capacities.clip(max=len(market.women)).sum())
    rows = places + len(market.men) + len(market.women)
    return 10 * rows + 100_000


def _cell(name: object) -> str:
    return "" if name is None else str(name)


def _names_anybody(document: Any, key: str) -> bool:
    """Whether this is the output of `run --json`, with somebody under this key."""
    if not isinstance(document, dict) or "pairs" not in document:
        return False
    people = document.get(key)
    return isinstance(people, dict) and any(people.values())


def _json_pairs(document: Any) -> object:
    """Return the list of pairs, from a bare list, {"pairs": [...]}, or {"al": "xi", ...}."""
    if not isinstance(document, dict):
        return document
    if "pairs" in document:
        return document["pairs"]
    pairs = []
    for man, partners in document.items():
        if isinstance(partners, list):
            pairs += [[man, woman] for woman in partners]
        else:
            pairs.append([man, partners])
    return pairs
