"""Checks on a market given as dictionaries or as arrays, and its conversion to flat lists."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from market.errors import MarketError, check_choice, is_number, plain, quoted, suggest
from market.problem.limits import check_capacity, check_size
from market.problem.side import SIDES, Array, Name, index_type, is_name, offsets_of, opposite
from market.problem.ties import WeakLists

LIST_TYPES = (list, tuple, range, np.ndarray)
_TIE_TYPES = (list, tuple)  # what counts as a tie, inside a list
_PADDING = -1  # fills up a short row of orders


def read_sides(men: Any, women: Any, unlisted_last: bool) -> list[WeakLists]:
    """Return both sides' lists. With `unlisted_last`, those left out are tied at the end."""
    dictionaries = {"men": men, "women": women}
    for side, lists in dictionaries.items():
        if not isinstance(lists, Mapping):
            raise MarketError(
                f"The {side} must be a dictionary from each name to a list, not {quoted(lists)}."
            )
        check_size(side, len(lists), entries=0)
    his_names = check_names(men, "men")
    her_names = check_names(women, "women")

    # Refuse lists that are plainly too long before reading any. A tie counts as one entry here.
    for side, lists in dictionaries.items():
        if unlisted_last:
            n_entries = len(men) * len(women)
        else:
            n_entries = sum(len(row) for row in lists.values() if isinstance(row, LIST_TYPES))
        check_size(side, len(lists), n_entries)

    his_lists = read_side(men, his_names, her_names, ("men", "women"), unlisted_last)
    her_lists = read_side(women, her_names, his_names, ("women", "men"), unlisted_last)
    return [his_lists, her_lists]


def read_side(
    lists: Mapping[Name, Any],
    names: Sequence[Name],
    others: Sequence[Name],
    labels: tuple[str, str],
    unlisted_last: bool = False,
) -> WeakLists:
    """Return one side's lists end to end. Errors call this side and the other by the `labels`."""
    side, other_side = labels
    positions = {name: position for position, name in enumerate(others)}
    entries: list[int] = []
    tied: list[bool] = []
    lengths = []
    for name, row in lists.items():
        try:
            row_entries, row_tied = _read_list(row, positions, other_side)
        except MarketError as error:
            raise MarketError(f"In the list of {quoted(name)} ({side}): {error}") from None
        if unlisted_last:
            unlisted = sorted(set(range(len(others))).difference(row_entries))
            row_entries += unlisted
            row_tied += [place > 0 for place in range(len(unlisted))]  # they form one tie
        entries += row_entries
        tied += row_tied
        lengths.append(len(row_entries))
    check_size(side, len(names), len(entries))
    return WeakLists(
        names,
        offsets=offsets_of(lengths),
        entries=np.array(entries, index_type(len(others))),
        tied=np.array(tied, bool),
    )


def _read_list(
    row: Any, positions: dict[Name, int], other_side: str
) -> tuple[list[int], list[bool]]:
    """Return the positions on one person's list, and whether each is tied with the one before."""
    if not isinstance(row, LIST_TYPES):
        raise MarketError(f"expected a list of names, best first, not {quoted(row)}.")
    is_tied: dict[int, bool] = {}  # by position, in the order of the list
    for item in row:
        tie = item if isinstance(item, _TIE_TYPES) else (item,)  # a lone name is a tie of one
        for place_in_tie, name in enumerate(tie):
            if isinstance(name, _TIE_TYPES):
                raise MarketError("a tie cannot hold another tie.")
            could_be_name = type(name) is str or is_name(name)  # the first test is far quicker
            position = positions.get(name) if could_be_name else None
            if position is None:
                raise MarketError(
                    f"{quoted(name)} is not one of the {other_side}.{suggest(name, positions)}"
                )
            if position in is_tied:
                raise MarketError(f"{quoted(name)} appears twice. Keep one.")
            is_tied[position] = place_in_tie > 0
    return list(is_tied.keys()), list(is_tied.values())


def read_arrays(
    kind: str, men: Any, women: Any, names: Any, reservations: Any = None
) -> list[WeakLists]:
    """Return both sides' lists from tables of "orders", "ranks" or "scores", a person to a row."""
    tables = {"men": _check_table(men, "men", kind), "women": _check_table(women, "women", kind)}
    names = by_side(names, "names")
    reservations = by_side(reservations, "reservations")

    both_lists = []
    for side in SIDES:
        table = tables[side]
        n_others = len(tables[opposite(side)])
        people = check_names(names.get(side, range(len(table))), side)
        if len(people) != len(table):
            raise MarketError(f"The {side} have {len(table):,} rows but {len(people):,} names.")
        where = f"the {side}'s {kind}"
        _refuse_any(~np.isfinite(table), table, where, "every entry must be a finite number")
        if kind != "orders" and table.shape[1] != n_others:
            raise MarketError(
                f"There are {table.shape[1]:,} columns in {where}, but {n_others:,} "
                f"{opposite(side)}. Give each of the {side} a row; the array may need transposing."
            )

        if kind == "orders":
            lists = _lists_from_orders(table, people, n_others, where)
        elif kind == "ranks":
            _refuse_any(table < 0, table, where, "a rank is 1 or more, or 0 for unacceptable")
            lists = _lists_by_key(table, acceptable=table > 0, names=people)
        else:
            reservation = check_reservation(reservations.get(side), side)
            # The minus sign puts the highest score first.
            lists = _lists_by_key(
                -table.astype(float), acceptable=table > reservation, names=people
            )
        both_lists.append(lists)
    return both_lists


def _check_table(rows: Any, side: str, kind: str) -> Array:
    """Return the rows as a two-dimensional array of numbers, or refuse them."""
    try:
        table = np.asarray(rows)
    except ValueError:  # the rows differ in length
        table = None
    # NumPy's kinds of number are i (integer), u (unsigned integer) and f (float).
    if table is None or table.ndim != 2 or table.dtype.kind not in "iuf":
        raise MarketError(f"The {side}'s {kind} must be a two-dimensional array of numbers.")
    check_size(side, len(table), entries=table.size)
    return table


def _refuse_any(is_bad: Array, table: Array, where: str, rule: str) -> None:
    """Refuse the table if any cell is bad, naming the first and the rule that it breaks."""
    if is_bad.any():
        row, column = np.unravel_index(is_bad.argmax(), is_bad.shape)
        raise MarketError(
            f"Row {row}, column {column} of {where} (counting from 0) "
            f"is {table[row, column]}: {rule}."
        )


def _lists_from_orders(table: Array, names: Sequence[Name], n_others: int, where: str) -> WeakLists:
    """Return the lists from rows that hold positions on the other side, best first."""
    is_bad = (table < _PADDING) | (table >= n_others) | (table % 1 != 0)
    _refuse_any(is_bad, table, where, f"use positions 0 to {n_others - 1}, or -1 as padding")

    ascending = np.sort(table, axis=1)
    is_repeat = (ascending[:, :-1] == ascending[:, 1:]) & (ascending[:, :-1] > _PADDING)
    repeats = np.argwhere(is_repeat)
    if len(repeats) > 0:
        row, column = repeats[0]
        raise MarketError(
            f"Row {row} of {where} (counting from 0) has {ascending[row, column]} twice."
        )

    is_listed = table > _PADDING
    offsets = offsets_of(is_listed.sum(axis=1))
    entries = table[is_listed].astype(index_type(n_others))
    return WeakLists(names, offsets, entries, tied=np.zeros(len(entries), bool))


def _lists_by_key(keys: Array, acceptable: Array, names: Sequence[Name]) -> WeakLists:
    """Return each row's acceptable columns, lowest key first. Equal keys are tied."""
    order = np.argsort(keys, axis=1, kind="stable").astype(index_type(keys.shape[1]))
    keys = np.take_along_axis(keys, order, axis=1)
    is_listed = np.take_along_axis(acceptable, order, axis=1)
    tied = np.zeros(keys.shape, bool)
    tied[:, 1:] = keys[:, 1:] == keys[:, :-1]
    offsets = offsets_of(is_listed.sum(axis=1))
    return WeakLists(names, offsets, entries=order[is_listed], tied=tied[is_listed])


def check_names(names: Iterable[object], side: str) -> tuple[Name, ...]:
    """Return a side's names as plain strings and integers, or refuse them."""
    by_text: dict[str, Name] = {}  # 1 and "1" would look alike in a file, so they clash
    for name in names:
        if not is_name(name) or not str(name).strip():
            raise MarketError(
                f"Among the {side}, {quoted(name)} is not a name. Use some text or an integer."
            )
        text = str(name)
        if text in by_text:
            raise MarketError(f"Two of the {side} are called {quoted(name)}. Rename one.")
        by_text[text] = text if isinstance(name, str) else int(text)
    return tuple(by_text.values())


def check_reservation(value: Any, side: str) -> float:
    """Return the score at or below which a partner is unacceptable."""
    if value is None:
        return -np.inf
    if not is_number(value):
        raise MarketError(f"The {side}'s reservation must be a finite number, not {quoted(value)}.")
    return float(value)


def by_side(given: Any, what: str) -> Mapping[str, Any]:
    """Return an optional dictionary whose keys are "men" and "women", or refuse it."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise MarketError(
            f'{what} must be a dictionary with "men" or "women" as keys, not {quoted(given)}.'
        )
    for key in given:
        check_choice(key, SIDES, f"A key of {what}")
    return given


def read_label(label: object, side: str) -> str:
    """Return what a side is called in text and plots."""
    if not isinstance(label, str) or not label.strip():
        raise MarketError(f"The label of the {side} must be some text, not {quoted(label)}.")
    return plain(label)


def read_capacities(capacities: Any, names: Sequence[Name], side: str) -> Array:
    """Return a capacity for each person from a list in order, a dictionary, or one number."""
    if isinstance(capacities, LIST_TYPES):
        if len(capacities) != len(names):
            raise MarketError(
                f"There are {len(names):,} {side} but {len(capacities):,} capacities."
            )
        by_name = dict(zip(names, capacities, strict=True))
        return _capacities_by_name(by_name, names, side)
    if isinstance(capacities, Mapping):
        return _capacities_by_name(capacities, names, side)
    capacity = check_capacity(capacities, f"The capacity of the {side}")
    return np.full(len(names), capacity, np.int64)


def _capacities_by_name(stated: Mapping[Any, Any], names: Sequence[Name], side: str) -> Array:
    """Return a capacity for each person. Those left out have 1."""
    capacities = dict.fromkeys(names, 1)
    for name, value in stated.items():
        if not is_name(name) or name not in capacities:
            raise MarketError(
                f"{quoted(name)} has a capacity but is not one of the {side}.{suggest(name, names)}"
            )
        capacities[name] = check_capacity(value, f"The capacity of {quoted(name)} ({side})")
    return np.array(list(capacities.values()), np.int64)
