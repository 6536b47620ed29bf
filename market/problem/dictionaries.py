"""Checks on a market given as dictionaries, and its conversion to flat lists."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from market.errors import MarketError, check_choice, plain, quoted, suggest
from market.problem.limits import check_capacity, check_size
from market.problem.side import SIDES, Array, Name, index_type, is_name, offsets_of, opposite
from market.problem.ties import WeakLists

_LISTS = (list, tuple, range, np.ndarray)
_TIES = (list, tuple)


def check_names(names: Iterable[object], side: str) -> tuple[Name, ...]:
    """Return a side's names as plain strings and integers, or refuse them."""
    by_text: dict[str, Name] = {}
    for name in names:
        if not is_name(name) or not str(name).strip():
            raise MarketError(
                f"Among the {side}, {quoted(name)} is not a name. Use some text or an integer."
            )
        if str(name) in by_text:
            raise MarketError(f"Two of the {side} are called {quoted(name)}. Rename one.")
        by_text[str(name)] = str(name) if isinstance(name, str) else int(str(name))
    return tuple(by_text.values())


def read_sides(men: Any, women: Any, unlisted_last: bool) -> list[WeakLists]:
    """Return both sides' lists. With `unlisted_last`, those left out are tied at the end."""
    given = {"men": men, "women": women}
    for side, lists in given.items():
        if not isinstance(lists, Mapping):
            raise MarketError(
                f"The {side} must be a dictionary from each name to a list, not {quoted(lists)}."
            )
        check_size(side, len(lists), 0)
    names = {side: check_names(lists, side) for side, lists in given.items()}
    for side, lists in given.items():
        listed = sum(len(row) for row in lists.values() if isinstance(row, _LISTS))
        check_size(side, len(lists), len(men) * len(women) if unlisted_last else listed)
    return [
        _read_side(given[side], side, names[side], names[opposite(side)], unlisted_last)
        for side in SIDES
    ]


def _read_side(
    lists: Mapping[Name, Any],
    side: str,
    names: Sequence[Name],
    others: Sequence[Name],
    unlisted_last: bool,
) -> WeakLists:
    positions = {name: position for position, name in enumerate(others)}
    entries: list[int] = []
    tied: list[bool] = []
    lengths = []
    for name, row in lists.items():
        try:
            people, row_tied = _read_list(row, positions, opposite(side))
        except MarketError as error:
            raise MarketError(f"In the list of {quoted(name)} ({side}): {error}") from None
        if unlisted_last:
            rest = sorted(set(range(len(others))).difference(people))
            people += rest
            row_tied += [place > 0 for place in range(len(rest))]
        entries += people
        tied += row_tied
        lengths.append(len(people))
    check_size(side, len(names), len(entries))
    flat = np.array(entries, index_type(len(others)))
    return WeakLists(names, offsets_of(lengths), flat, np.array(tied, bool))


def _read_list(row: Any, positions: dict[Name, int], others: str) -> tuple[list[int], list[bool]]:
    if not isinstance(row, _LISTS):
        raise MarketError(f"expected a list of names, best first, not {quoted(row)}.")
    people: dict[int, bool] = {}
    for item in row:
        for place, name in enumerate(item if isinstance(item, _TIES) else (item,)):
            if isinstance(name, _TIES):
                raise MarketError("a tie cannot hold another tie.")
            position = positions.get(name) if type(name) is str or is_name(name) else None
            if position is None:
                raise MarketError(
                    f"{quoted(name)} is not one of the {others}.{suggest(name, positions)}"
                )
            if position in people:
                raise MarketError(f"{quoted(name)} appears twice. Keep one.")
            people[position] = place > 0
    return list(people), list(people.values())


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


def read_capacities(given: Any, names: Sequence[Name], side: str) -> Array:
    """Return a capacity for each person from one number, a dictionary, or a list in order."""
    if isinstance(given, _LISTS):
        if len(given) != len(names):
            raise MarketError(f"There are {len(names):,} {side} but {len(given):,} capacities.")
        given = dict(zip(names, given, strict=True))
    if not isinstance(given, Mapping):
        return np.full(len(names), check_capacity(given, f"The capacity of the {side}"), np.int64)
    capacities = dict.fromkeys(names, 1)
    for name, value in given.items():
        if not is_name(name) or name not in capacities:
            raise MarketError(
                f"{quoted(name)} has a capacity but is not one of the {side}.{suggest(name, names)}"
            )
        capacities[name] = check_capacity(value, f"The capacity of {quoted(name)} ({side})")
    return np.array(list(capacities.values()), np.int64)
