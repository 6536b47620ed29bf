"""The columns of a sweep's rows: their names, and where each kind stands.

From left to right: the settings, `seed`, `policy`, the measures, `propose`, and the bookkeeping.
"""

import re
from collections.abc import Container

import pandas as pd

from market.costs.like_with_like import LIKE_DA, SAME_LEAVERS, USEFUL
from market.errors import MarketError, quoted
from market.simulation.machinery.conditions import RUN_OPTIONS
from market.simulation.records.counts import COUNTS

# Format 1 is for DA, ADA, Partial and Margin on `random_market`, with nothing added. Format 2 is
# for every other sweep of policies, and has the column `finished`. Format 3 is format 2 with a
# mechanism, whose counts are blank. Releases that know only 2 then ask to be upgraded.
FORMAT_WITH_MECHANISMS = 3
NEWEST_FORMAT = 3

GENERATOR = ("men", "women", "correlation", "list_length", "capacity")  # `random_market`'s settings
# The settings that leave the market as it is.
RUN_SETTINGS = (*RUN_OPTIONS, "man_class", "woman_class", "strategy", "propose")
# A user's own column may have any of the other names, in a sweep that does not use that option.
# Scripts and saved rows with a setting or a measure called "delay" rely on it.
RESERVED_RUN_SETTINGS = ("deadline", "pace", "heed", "attention", "strategy", "propose")
RANKS = ("men_rank", "women_rank")
MEASURES = (*COUNTS, "pairs", *RANKS)  # those that every sweep records

FINGERPRINT = "input_fingerprint"  # of the market that was resampled

REQUIRED = ("seed", "policy", *MEASURES, "propose", "run", "sweep_seed", "format")
_OPTIONAL = ("built_in", "finished", "met", "seconds", LIKE_DA, USEFUL, SAME_LEAVERS)
NEVER_SETTINGS = frozenset({*REQUIRED, *_OPTIONAL} - {"propose"})
_RESERVED = NEVER_SETTINGS | {*RESERVED_RUN_SETTINGS, FINGERPRINT}
_ROW_NUMBERS = re.compile(r"index|level_\d+|Unnamed: \d+")  # columns that pandas adds

IN_ORDER = "in order"  # the strategy of men who were given none

# Rows get the column `built_in` if a policy's name would mislead. With policies={"fast": "ada"} it
# holds "ada". For a policy of the user's own that has been named "ada", it holds this:
NOT_BUILT_IN = "no"


def judgements_for(variant_columns: Container[str]) -> list[str]:
    """Return the columns that set each run beside DA's, for variants with these columns."""
    if "man_class" in variant_columns or "woman_class" in variant_columns:
        return [LIKE_DA, USEFUL, SAME_LEAVERS]  # such agents may leave of their own accord
    if "strategy" in variant_columns or "leave" in variant_columns:
        return [LIKE_DA, USEFUL]
    return []


def is_line_of_text(name: object) -> bool:
    """Whether this will do as a name: text that is not blank, and has no line break or the like."""
    return isinstance(name, str) and name.strip() != "" and name.isprintable()


def check_column(name: str, what: str) -> None:
    """Refuse a name that a column of the user's cannot have."""
    if not is_line_of_text(name):
        raise MarketError(f"{what} needs a line of text for its name, not {quoted(name)}.")
    if name in _RESERVED:
        message = f"{what} cannot be called {name}: the rows have that column."
        if name in RUN_SETTINGS:
            message += " To vary that option, pass it to sweep() itself."
        raise MarketError(message)


def may_be_setting(name: str) -> bool:
    """Whether a column with this name could be a setting."""
    return name not in NEVER_SETTINGS and not _ROW_NUMBERS.fullmatch(str(name))


def leading_columns(rows: pd.DataFrame) -> list[str]:
    """Return the columns before `seed` and `policy`, where a sweep puts its settings."""
    leading: list[str] = []
    for name in rows.columns:
        if name in ("seed", "policy"):
            return leading
        if may_be_setting(name):
            leading.append(name)
    return []  # with neither column, nothing says where the settings end


def rows_have_wages(rows: pd.DataFrame) -> bool:
    """Whether these rows are of markets with wages: the only ones with pairs, and yet no ranks."""
    if not all(name in rows for name in ("pairs", *RANKS)):
        return False
    return bool(rows[list(RANKS)].isna().all(axis=None) and rows["pairs"].gt(0).any())


def measure_columns(rows: pd.DataFrame) -> list[str]:
    """Return the usual measures, and the user's, which stand between `finished` and `propose`."""
    columns = list(rows.columns)
    measures = list(MEASURES)
    if rows_have_wages(rows):
        measures = [name for name in measures if name not in RANKS]
    if "finished" in columns and "propose" in columns:
        start = columns.index("finished") + 1
        end = columns.index("propose")
        measures += columns[start:end]
    return measures
