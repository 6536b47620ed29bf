"""Reading a saved sweep back from its CSV file, whichever release saved it."""

from __future__ import annotations

import math
import os
import tarfile
import zipfile
from pathlib import Path
from typing import Any

import pandas as pd

from market.costs.prices import FORMAT_WITH_RECALLS
from market.disk import FilePath, read_bytes
from market.errors import MarketError, is_number, joined, plain, quoted
from market.progress import Report, progress_bar, to_stderr
from market.simulation.machinery.specs import built_in_named
from market.simulation.records.counts import COUNTS, RECALL_COUNTS
from market.sweeps.columns import (
    FORMAT_WITH_MECHANISMS,
    GENERATOR,
    NEWEST_FORMAT,
    RANKS,
    REQUIRED,
    RUN_SETTINGS,
    Row,
    as_column,
    decode,
    leading_columns,
    with_whole_counts,
)
from market.sweeps.markets import market_seed, without_step
from market.sweeps.variants import MECHANISM_NAMES

_HAS_EXPONENT = r"[\d.,]+[eE]"  # as in 2.2451E+14
_ROUNDED = "A spreadsheet has rounded it, so it rebuilds no market. Use the file as it was saved"
_LINE_OF_ROW_0 = 2  # the header is line 1


@progress_bar("Reading the rows")
def read_sweep(path: FilePath, *, report: Report = to_stderr) -> pd.DataFrame:
    """Return the rows of a saved sweep.

    Unlike `pandas.read_csv`, this gives back each setting as it was, be it None, a tuple, or text
    such as "007". A last line that was cut short is left out, with a warning.

    Parameters
    ----------
    path : str or path
        A CSV file that `sweep` saved, or a compressed copy such as "rows.csv.gz".
    report : function, optional
        Takes each warning as a line of text. By default they go to standard error.

    Returns
    -------
    pandas.DataFrame
        The rows, as `sweep` returns them.

    Raises
    ------
    MarketError
        If the file cannot be read, is not a sweep's, is in a newer format, has a damaged or
        repeated row, or has seeds that a spreadsheet has rounded.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from market import sweep
    >>> with TemporaryDirectory() as folder:
    ...     rows = sweep(5, runs=2, out=f"{folder}/rows.csv")
    ...     read_sweep(f"{folder}/rows.csv").equals(rows)
    True
    """
    file_name = plain(path)
    cells = _read_cells(path)
    required = _check_columns(cells, file_name)

    # Rows keep their index until the end, since it tells which line each came from.
    has_text = (cells != "").any(axis="columns")
    cells = cells[has_text]
    if len(cells) > 0 and cells["format"].iloc[-1] == "":
        report(
            f"Warning: the last line of {file_name} is cut short and was left out. "
            "Resume the sweep."
        )
        cells = cells.iloc[:-1]

    for name in ("seed", "sweep_seed"):
        has_exponent = cells[name].str.match(_HAS_EXPONENT)
        _refuse_any(has_exponent, file_name, f"{name} has an exponent. {_ROUNDED}")

    rows = _decode_cells(cells, required, file_name)
    _check_policies(rows, file_name)
    _check_seeds(rows, file_name)
    is_repeat = rows.drop(columns="seconds", errors="ignore").duplicated()
    _refuse_any(is_repeat, file_name, "a repeated row")
    return rows.reset_index(drop=True)


def _read_cells(path: FilePath) -> pd.DataFrame:
    """Return every cell of the file as text, with "" for a blank."""
    if not os.path.isfile(path):
        read_bytes(path)  # raises an error that says why not
    try:
        with open(path, "rb") as file:
            # A header that can be read means plain text, even in a file that is named .gz.
            is_text = b"seed" in file.readline(10_000)
        cells = pd.read_csv(
            Path(path),
            dtype=str,
            keep_default_na=False,
            skip_blank_lines=False,
            compression=None if is_text else "infer",
        )
    except (ValueError, OSError, EOFError, zipfile.BadZipFile, tarfile.TarError) as error:
        reason = plain(str(error).strip())
        raise MarketError(f"{plain(path)} is not a saved sweep: {reason}") from None
    cells = cells.fillna("")
    return cells.rename(columns=lambda name: str(decode(name)))


def _check_columns(cells: pd.DataFrame, file_name: str) -> list[str]:
    """Return the columns that the file's format requires. Refuse it if it lacks any."""
    required = list(REQUIRED)
    if "format" in cells:
        formats = pd.to_numeric(cells["format"], errors="coerce")
        if (formats > NEWEST_FORMAT).any():
            raise MarketError(
                f"{file_name} is in a newer format than {NEWEST_FORMAT}. Upgrade to open it."
            )
        if (formats == 1).any():
            required = [*GENERATOR, *REQUIRED]
        if (formats == FORMAT_WITH_RECALLS).any():
            required += RECALL_COUNTS

    missing = [name for name in required if name not in cells]
    if missing:
        raise MarketError(
            f"{file_name} is not a saved sweep: it lacks the columns {joined(missing)}."
        )
    return required


def _decode_cells(cells: pd.DataFrame, required: list[str], file_name: str) -> pd.DataFrame:
    """Return the values that the cells stand for. Refuse a required number that is not one."""
    of_mechanisms = _is_a_mechanisms(cells)
    columns = {}
    for name in cells:
        # Each distinct text is decoded once. `codes` has each row's place in `texts`.
        codes, texts = pd.factorize(cells[name])
        values = [decode(text) for text in texts]
        if name in required and name not in ("policy", "propose"):
            values = [_as_number(value, name) for value in values]
            damaged_codes = [code for code, value in enumerate(values) if value is None]
            is_damaged = pd.Series(codes, index=cells.index).isin(damaged_codes)
            if name in COUNTS:
                is_damaged &= ~of_mechanisms
            if name in RECALL_COUNTS:  # other sweeps may have been joined to this one
                is_damaged &= pd.to_numeric(cells["format"], errors="coerce") == FORMAT_WITH_RECALLS
            _refuse_any(is_damaged, file_name, f"{name} is missing or damaged")
        columns[name] = as_column(values).take(codes).set_axis(cells.index)
    return with_whole_counts(pd.DataFrame(columns))


def _is_a_mechanisms(cells: pd.DataFrame) -> pd.Series:
    """Return True for each line that names a mechanism, in its format, and has no counts."""
    true_names = cells["policy"]
    if "built_in" in cells:
        true_names = cells["built_in"].where(cells["built_in"] != "", cells["policy"])
    formats = pd.to_numeric(cells["format"], errors="coerce")
    has_no_counts = (cells[list(COUNTS)] == "").all(axis="columns")
    return true_names.isin(MECHANISM_NAMES) & (formats == FORMAT_WITH_MECHANISMS) & has_no_counts


def _as_number(value: Any, column: str) -> int | float | None:
    """Return a value as the kind of number that its column holds; None if it is no such number."""
    if column in RANKS and value in (None, ""):  # nobody is matched
        return math.nan
    if column in RANKS or column == "correlation":
        if type(value) in (int, float):
            return float(value)
        return None
    is_whole = type(value) is int or (is_number(value) and value == int(value))
    if is_whole and value >= 0:
        return int(value)
    return None


def _check_policies(rows: pd.DataFrame, file_name: str) -> None:
    """Refuse an unknown policy in format 1, which has only built-in ones."""
    for policy in rows.loc[rows["format"] == 1, "policy"].unique():
        if built_in_named(policy) is None:
            has_policy = rows["policy"].isin([policy])
            _refuse_any(has_policy, file_name, f"{quoted(policy)} is not a policy")


def _check_seeds(rows: pd.DataFrame, file_name: str) -> None:
    """Refuse a seed that was rounded: it ends in 000, and is within 1% of what it should be."""
    leading = leading_columns(rows)
    setting_columns = [name for name in leading if name not in RUN_SETTINGS]
    suspects = rows[rows["seed"] % 1000 == 0]
    for index, row in zip(suspects.index, suspects.to_dict("records"), strict=True):
        if _is_its_markets_seed(row, leading):
            continue
        setting = {name: row[name] for name in setting_columns}
        true_seed = market_seed(row["sweep_seed"], setting, row["run"])
        if 0 < abs(row["seed"] - true_seed) < true_seed / 100:
            raise _refusal(file_name, index, f"the seed should be {true_seed}. {_ROUNDED}")


def _is_its_markets_seed(row: Row, leading: list[str]) -> bool:
    """Whether a row's seed follows from its first few columns, however many are the market's.

    Names cannot tell: `delay` may be a run option, or a setting of the user's own markets.
    """
    for count in range(len(leading) + 1):
        setting = {name: row[name] for name in leading[:count]}
        for seeded in (setting, without_step(setting)):
            if row["seed"] == market_seed(row["sweep_seed"], seeded, row["run"]):
                return True
    return False


def _refuse_any(is_bad: pd.Series, file_name: str, fault: str) -> None:
    """Refuse the file at its first bad row, if it has one."""
    if is_bad.any():
        raise _refusal(file_name, is_bad.idxmax(), fault)


def _refusal(file_name: str, index: int, fault: str) -> MarketError:
    return MarketError(f"{file_name}, line {index + _LINE_OF_ROW_0}: {fault}.")
