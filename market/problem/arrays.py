"""Checks on a market given as arrays of orders, ranks or scores, and its conversion."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from market.errors import MarketError, is_number, quoted
from market.problem.dictionaries import by_side, check_names
from market.problem.limits import check_size
from market.problem.side import SIDES, Array, Name, index_type, offsets_of, opposite
from market.problem.ties import WeakLists


def read_arrays(
    kind: str, men: Any, women: Any, names: Any, reservations: Any = None
) -> list[WeakLists]:
    """Return both sides' lists from two tables of one kind, each with a person to a row."""
    tables = {"men": _table(men, "men", kind), "women": _table(women, "women", kind)}
    names, reservations = by_side(names, "names"), by_side(reservations, "reservations")
    sides = []
    for side in SIDES:
        table, others = tables[side], len(tables[opposite(side)])
        people = check_names(names.get(side, range(len(table))), side)
        if len(people) != len(table):
            raise MarketError(f"The {side} have {len(table):,} rows but {len(people):,} names.")
        where = f"the {side}'s {kind}"
        _refuse_any(~np.isfinite(table), table, where, "every entry must be a finite number")
        if kind == "orders":
            sides.append(_from_orders(table, people, others, where))
            continue
        if table.shape[1] != others:
            raise MarketError(
                f"There are {table.shape[1]:,} columns in {where}, but {others:,} "
                f"{opposite(side)}. Give each of the {side} a row; the array may need transposing."
            )
        if kind == "ranks":
            _refuse_any(table < 0, table, where, "a rank is 1 or more, or 0 for unacceptable")
            sides.append(_sorted_lists(table, table > 0, people))
        else:
            floor = check_reservation(reservations.get(side), side)
            sides.append(_sorted_lists(-table.astype(float), table > floor, people))
    return sides


def check_reservation(value: Any, side: str) -> float:
    """Return the score at or below which a partner is unacceptable."""
    if value is None:
        return -np.inf
    if not is_number(value):
        raise MarketError(f"The {side}'s reservation must be a finite number, not {quoted(value)}.")
    return float(value)


def _table(given: Any, side: str, kind: str) -> Array:
    try:
        table = np.asarray(given)
    except ValueError:
        table = np.empty(0)
    if table.ndim != 2 or table.dtype.kind not in "iuf":
        raise MarketError(f"The {side}'s {kind} must be a two-dimensional array of numbers.")
    check_size(side, len(table), table.size)
    return table


def _refuse_any(bad: Array, table: Array, where: str, rule: str) -> None:
    if bad.any():
        row, column = np.unravel_index(bad.argmax(), bad.shape)
        raise MarketError(
            f"Row {row}, column {column} of {where} (counting from 0) "
            f"is {table[row, column]}: {rule}."
        )


def _from_orders(table: Array, names: Sequence[Name], others: int, where: str) -> WeakLists:
    outside = (table < -1) | (table >= others) | (table % 1 != 0)
    _refuse_any(outside, table, where, f"use positions 0 to {others - 1}, or -1 as padding")
    ascending = np.sort(table, axis=1)
    repeats = np.argwhere((ascending[:, 1:] == ascending[:, :-1]) & (ascending[:, 1:] >= 0))
    if len(repeats):
        row, column = repeats[0]
        raise MarketError(
            f"Row {row} of {where} (counting from 0) has {ascending[row, column]} twice."
        )
    listed = table >= 0
    entries = table[listed].astype(index_type(others))
    return WeakLists(names, offsets_of(listed.sum(axis=1)), entries, np.zeros(len(entries), bool))


def _sorted_lists(keys: Array, acceptable: Array, names: Sequence[Name]) -> WeakLists:
    order = np.argsort(keys, axis=1, kind="stable").astype(index_type(keys.shape[1]))
    keys = np.take_along_axis(keys, order, axis=1)
    keep = np.take_along_axis(acceptable, order, axis=1)
    tied = np.zeros(keys.shape, bool)
    tied[:, 1:] = keys[:, 1:] == keys[:, :-1]
    return WeakLists(names, offsets_of(keep.sum(axis=1)), order[keep], tied[keep])
