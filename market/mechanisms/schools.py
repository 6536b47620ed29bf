"""What the mechanisms share: students with one place, and the schools open to each."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from market.errors import MarketError, quoted
from market.problem.market import Market, check_market
from market.problem.matching import Matching
from market.problem.side import Array, Name, offsets_of


@dataclass(frozen=True, eq=False, repr=False)
class Assignment(Matching):
    """The outcome of a mechanism that sends no messages. `trace` tells it step by step.

    It has all that a `Matching` has, and the following.

    Attributes
    ----------
    mechanism : str
        "serial", "ttc", "eada" or "least-rank".
    order : tuple of names
        The order in which the students picked in a serial dictatorship. Otherwise it is empty.
    run_seed : int or None
        The seed of the lottery, if one drew that order or picked among the least totals.
    policy : str
        What EADA reran.
    reruns : tuple of dict
        The six counts of each of EADA's runs. Otherwise it is empty.

    Examples
    --------
    >>> from market import Market, assign
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> outcome = assign(market, "serial", order=["al", "bo"])
    >>> outcome.mechanism, outcome.order, outcome.run_seed
    ('serial', ('al', 'bo'), None)
    """

    mechanism: str
    order: tuple[Name, ...] = ()
    run_seed: int | None = None
    policy: str = "da"
    reruns: tuple[dict[str, int], ...] = ()

    @property
    def seeds(self) -> dict[str, int]:
        """The seeds that a saved file records: none if nothing was random."""
        if self.run_seed is None:
            return super().seeds
        return super().seeds | {"run_seed": self.run_seed}


def check_students(market: Market) -> Market:
    """Return the market, unless a student has several places."""
    students = check_market(market).men
    with_several = np.flatnonzero(students.capacities > 1)
    if len(with_several):
        student = int(with_several[0])
        raise MarketError(
            f"School choice gives each of the {students.label} one place, but "
            f"{quoted(students.names[student])} has {students.capacities[student]}. "
            "Only DA and its variants take several."
        )
    return market


def is_open(market: Market) -> Array:
    """Return, for each entry of the students' lists, whether it lists him, and he has a place."""
    students, schools = market.sides()
    owners = students.owners()
    is_returned = schools.ranks(students.entries, owners) > 0
    return is_returned & (students.capacities[owners] > 0)


def open_schools(market: Market) -> list[list[int]]:
    """Return, for each student, the schools on his list that list him; none at a capacity of 0."""
    students = market.men
    is_kept = is_open(market)
    open_entries = students.entries[is_kept].tolist()
    # A student's new list starts after all the open entries that come before his old one.
    # `offsets_of` counts those: [True, False, True] gives [0, 1, 1, 2].
    offsets = offsets_of(is_kept)[students.offsets].tolist()
    return [open_entries[start:end] for start, end in pairwise(offsets)]


def as_positions(pairs: list[tuple[int, int]]) -> Array:
    """Return (student, school) pairs as a matching holds them."""
    return np.array(sorted(pairs), np.int64).reshape(-1, 2)
