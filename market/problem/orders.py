"""One order of a side's people: drawn by lottery, or given and checked."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from market.errors import MarketError, joined, quoted, suggest
from market.problem.side import Name, is_name
from market.problem.ties import alphabetical_places

_LOTTERY_STREAM = 3  # sets the lottery apart from other uses of a seed. Saved results depend on it


def draw_order(people: Sequence[Name], seed: int) -> tuple[Name, ...]:
    """Return the people in the order of a lottery."""
    # Released seeds fix this form. A new use of a seed should take `streams.stream`.
    rng = np.random.default_rng([seed, _LOTTERY_STREAM])
    pile = rng.permutation(len(people))
    # Tickets are dealt alphabetically, so the order of a file does not matter.
    tickets = pile[alphabetical_places(people)]
    return tuple(people[person] for person in np.argsort(tickets).tolist())


def as_names(order: Iterable[Name] | Name) -> tuple[Name, ...]:
    """Return an order's names. A string is one name, and not its letters."""
    if isinstance(order, str) or not isinstance(order, Iterable):
        return (order,)
    return tuple(order)


def check_order(order: Iterable[Name], people: Sequence[Name], label: str) -> tuple[Name, ...]:
    """Return the order's names, unless it fails to have each of the people once."""
    names = as_names(order)
    known = set(people)
    for name in names:
        if not is_name(name) or name not in known:
            raise MarketError(f"{quoted(name)} is not one of the {label}.{suggest(name, people)}")
    appearances = Counter(names)
    not_once = [person for person in people if appearances[person] != 1]
    if not_once:
        names_at_fault = joined(map(quoted, not_once))
        fix = (
            "Keep one of each."
            if any(map(appearances.get, not_once))
            else "Add whoever is missing."
        )
        raise MarketError(
            f"The order must have each of the {label} once, but not so {names_at_fault}. {fix}"
        )
    return names
