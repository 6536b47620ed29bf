"""Cells to amounts of money. Unlike a score, an amount matters for its size as well as its rank."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from market.errors import MarketError, quoted
from market.files.grids.cells import is_blank, is_numeric, number, sure_and_doubtful_marks
from market.files.grids.grid import Grid
from market.files.grids.trim import FAILED_FORMULA
from market.problem.amounts import LARGEST
from market.progress import Report

Place = tuple[int, int]  # the indices of a cell's row and column

DECIMAL_MARKS = {"point": ".", "comma": ","}
_INFINITY = re.compile(r"[+-]?(?:inf|infinity|\N{INFINITY})", re.IGNORECASE)
_CURRENCY_SIGN = "Sc"  # Unicode's category


class Amounts(NamedTuple):
    """What some cells hold."""

    by_cell: dict[str, float]  # by the cell's text, with NaN for an empty one
    currency: str  # the sign that any of them had, or ""


def is_word(cell: str) -> bool:
    """Whether a cell can only be a name: it is no amount, nor what stands for a failed one."""
    if _is_amount(cell) or is_blank(cell):
        return False
    return not (_INFINITY.fullmatch(cell) or FAILED_FORMULA.fullmatch(cell))


def read_amounts(
    grid: Grid, places: Sequence[Place], decimal: str | None, if_none: str, report: Report
) -> Amounts:
    """Return the amounts at these places, or refuse the first cell that has no sure one.

    `decimal` is "point" or "comma", if the user said. `if_none` is the advice for a cell of text.
    """
    first_places: dict[str, Place] = {}
    for row, column in places:
        first_places.setdefault(grid.rows[row][column], (row, column))
    where = {cell: grid.where(*place) for cell, place in first_places.items() if cell}

    for cell in where:
        _refuse_text(cell, where[cell], if_none)
    currency = _one_currency(where)
    if currency:
        report(f"In {grid.source}, the sign {currency} is dropped from the amounts.")

    digits = {cell: _digits_and_currency(cell)[0] for cell in where}
    if decimal is None:
        typed = {cell: text for cell, text in digits.items() if cell not in grid.true_fractions}
        mark = _decimal_mark(typed, where, grid.separator, report)
    else:
        mark = DECIMAL_MARKS[decimal]

    by_cell = {"": math.nan}
    for cell in where:
        amount = number(digits[cell], "." if cell in grid.true_fractions else mark)
        if amount is None or abs(amount) > LARGEST:
            raise MarketError(
                f"{where[cell]}: {quoted(cell)} cannot be read as an amount. Write one number of "
                f"at most {LARGEST:,}, with no thousands separator."
            )
        by_cell[cell] = amount
    return Amounts(by_cell, currency)


def _is_amount(cell: str) -> bool:
    digits, _ = _digits_and_currency(cell)
    return is_numeric(digits)


def _digits_and_currency(cell: str) -> tuple[str, str]:
    """Return "-5" and "$" for "-$5". A sign between digits stays, so that is no number."""
    signs = [char for char in cell if unicodedata.category(char) == _CURRENCY_SIGN]
    if len(signs) != 1:
        return cell, ""
    before, sign, after = cell.partition(signs[0])
    if after and any(map(str.isdigit, before)):
        return cell, ""
    return before.strip() + after.strip(), sign


def _refuse_text(cell: str, where: str, if_none: str) -> None:
    if FAILED_FORMULA.fullmatch(cell):
        raise MarketError(f"{where}: {quoted(cell)} is a spreadsheet's error. Mend its formula.")
    if _INFINITY.fullmatch(cell):
        raise MarketError(f"{where}: {quoted(cell)} is not a finite number. {if_none}")
    if not _is_amount(cell):
        raise MarketError(f"{where}: {quoted(cell)} is not a number. {if_none}")
    if cell.endswith("%"):
        raise MarketError(f"{where}: {quoted(cell)} is a percentage. Write an amount of money.")


def _one_currency(where: dict[str, str]) -> str:
    currency = ""
    for cell in where:
        _, sign = _digits_and_currency(cell)
        if sign and currency and sign != currency:
            raise MarketError(
                f"{where[cell]}: {quoted(cell)} is in {sign}, but an earlier cell is in "
                f"{currency}. Give all amounts in one currency."
            )
        currency = currency or sign
    return currency


def _decimal_mark(
    digits: dict[str, str], where: dict[str, str], separator: str, report: Report
) -> str:
    """Return the decimal mark. If a cell such as 1,200 depends on it, say so, or refuse."""
    unsigned = {cell: text.lstrip("+-\N{MINUS SIGN}") for cell, text in digits.items()}
    sure, doubtful = sure_and_doubtful_marks(set(unsigned.values()))
    if not doubtful:
        return "," if sure == {","} else "."

    cell = next(cell for cell, text in unsigned.items() if is_doubtful(text))
    readings = {mark: f"{number(digits[cell], mark):g}" for mark in DECIMAL_MARKS.values()}
    if len(sure) == 1:
        mark = sure.pop()
    elif not sure and doubtful == {"."} and separator != ";":
        mark = "."  # semicolons go with decimal commas, beside which a point groups thousands
    else:
        raise MarketError(
            f"{where[cell]}: {quoted(cell)} could mean two things. If it is {readings['.']}, add "
            f"--decimal point ; if it is {readings[',']}, add --decimal comma"
        )
    other_name = "comma" if mark == "." else "point"
    other_reading = readings[DECIMAL_MARKS[other_name]]
    report(
        f"{where[cell]}: {quoted(cell)} is read as {readings[mark]}, and others likewise. If it is "
        f"{other_reading}, add --decimal {other_name}"
    )
    return mark


def is_doubtful(unsigned: str) -> bool:
    """Whether a number's mark may be a decimal one or may group thousands, as in 1,200."""
    _, doubtful = sure_and_doubtful_marks({unsigned})
    return bool(doubtful)
