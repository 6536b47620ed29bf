"""Writing rows that a spreadsheet shows as typed, and never runs as formulas."""

import csv
from collections.abc import Iterable, Sequence

from market.problem.files.disk import FilePath, writing
from market.problem.market import Market

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def guard(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if risky else cell


def write_csv(
    path: FilePath, rows: Iterable[Sequence[object]], market: Market, overwrite: bool
) -> None:
    """Write rows that name people of this market. Callers `guard` the names."""
    # Excel needs a byte-order mark to read accents; scripts are better off without one.
    accents = not all(str(name).isascii() for side in market.sides() for name in side)
    with (
        writing(path, overwrite) as draft,
        draft.open("w", encoding="utf-8-sig" if accents else "utf-8", newline="") as file,
    ):
        csv.writer(file).writerows(rows)
