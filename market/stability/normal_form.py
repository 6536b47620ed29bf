"""Iterated deletion of unattractive alternatives (IDUA), and the normal form that it leaves.

Whoever puts a person first is that person's *admirer*. Nobody need settle for less than an admirer:

    repeat until nothing is deleted:
        everybody finds the best of their admirers
        everybody drops those whom they rank below that admirer, and is dropped by them

See Balinski and Ratier (1997) and Gutin and Neary (2023), as section 2.2 of the paper cites them.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from market.display import as_html, as_text
from market.errors import MarketError, quoted
from market.problem.market import Market, check_market
from market.problem.side import SIDES, Array, Name, Side
from market.progress import progress_bar
from market.stability.text import normal_form_blocks

_BELOW_EVERYBODY = np.iinfo(np.int32).max  # an index worse than any on a list


class Deletion(NamedTuple):
    """One pair that is deleted on the way to the normal form, and why.

    Attributes
    ----------
    side : str
        The side that `person` is on: "men" or "women".
    person : str or int
        Who drops somebody.
    dropped : str or int
        Who is dropped, for ranking below the admirer.
    admirer : str or int
        The best of those who put `person` first.

    Examples
    --------
    >>> from market import Market, normal_form
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> list(normal_form(market).passes[0])
    [Deletion(side='women', person='xi', dropped='al', admirer='bo')]
    """

    side: str
    person: Name
    dropped: Name
    admirer: Name


@dataclass(frozen=True, repr=False)
class Pass:
    """What one pass deletes. Iterate over it for each `Deletion`, the men's first.

    Its length is the number of pairs deleted.

    Examples
    --------
    >>> from market import Market, normal_form
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> [deletion.dropped for deletion in normal_form(market).passes[0]]
    ['al']
    """

    _market: Market
    _rows: tuple[Array, Array]  # for each side: rows of person, dropped, admirer

    def __len__(self) -> int:
        return sum(len(rows) for rows in self._rows)

    def __iter__(self) -> Iterator[Deletion]:
        for key, rows in zip(SIDES, self._rows, strict=True):
            side, other_side = self._market.sides(key)
            names = side.names
            other_names = other_side.names
            for person, dropped, admirer in rows.tolist():
                yield Deletion(key, names[person], other_names[dropped], other_names[admirer])

    def __repr__(self) -> str:
        return repr(list(self))


@dataclass(frozen=True)
class NormalForm:
    """A market with its unattractive alternatives deleted, as `normal_form` returns it.

    Attributes
    ----------
    market : Market
        The reduced market. It has the same people, and the same stable matchings.
    passes : tuple of Pass
        What each pass deleted, in order.
    impossible : int
        How many list entries went before the first pass: those not listed back, and those of a pair
        in which somebody has no place.
    unique : bool
        Whether the market has only one stable matching.

    Examples
    --------
    >>> from market import Market, normal_form
    >>> form = normal_form(Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo"]}))
    >>> form.impossible, len(form.passes), form.unique
    (1, 0, True)
    """

    market: Market
    passes: tuple[Pass, ...]
    impossible: int

    @property
    def unique(self) -> bool:
        """Whether the market has only one stable matching. If so, no reduced list has two names."""
        return all((side.lengths <= 1).all() for side in self.market.sides())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(as_text(normal_form_blocks(self)))

    def _repr_html_(self) -> str:
        return as_html(normal_form_blocks(self))


@progress_bar("Reducing")
def normal_form(market: Market) -> NormalForm:
    """Delete unattractive alternatives from a one-to-one market until none is left.

    In each pass, everybody drops those whom they rank below somebody who puts them first.

    Parameters
    ----------
    market : Market
        A market in which nobody has more than one place.

    Returns
    -------
    NormalForm
        The reduced market, and the passes that led to it.

    Raises
    ------
    MarketError
        If somebody has more than one place.

    References
    ----------
    Balinski and Ratier (1997) and Gutin and Neary (2023), as set out in section 2.2 of Gutin,
    Karapetyan, Neary, Vickery and Yeo, "Speeding up deferred acceptance".

    Examples
    --------
    >>> from market import example, normal_form
    >>> normal_form(example("paper-example")).market.men["m2"]
    ['w2']
    """
    _check_one_to_one(check_market(market))
    men, women = _mutual_pairs(market)
    alive = men.has_a_place() & women.has_a_place()  # for each pair
    all_entries = len(market.men.entries) + len(market.women.entries)
    impossible = all_entries - 2 * int(alive.sum())  # a pair is on two lists

    passes: list[Pass] = []
    while True:
        men = men.keeping(alive)
        women = women.keeping(alive)
        alive = np.ones(len(men.people), bool)  # the next two lines strike pairs from this
        dropped_by_men = _drop_unattractive(men, women, alive)
        dropped_by_women = _drop_unattractive(women, men, alive)
        if alive.all():
            break
        passes.append(Pass(market, (dropped_by_men, dropped_by_women)))
    reduced = market.restricted(men.indices, women.indices)
    return NormalForm(reduced, tuple(passes), impossible)


def _check_one_to_one(market: Market) -> None:
    for side in market.sides():
        with_several = np.flatnonzero(side.capacities > 1)
        if len(with_several):
            person = int(with_several[0])
            raise MarketError(
                f"The normal form is for one-to-one markets, but {quoted(side.names[person])} "
                f"({side.label}) has {side.capacities[person]} places."
            )


@dataclass(frozen=True)
class _Members:
    """One side's member of every pair that is left. Both sides keep the pairs in the same order."""

    side: Side
    people: Array  # for each pair: who the member is
    indices: Array  # for each pair: where it is in `side.entries`. Within a list, smaller is better

    def has_a_place(self) -> Array:
        """Return, for each pair, whether this member may have a partner at all."""
        return self.side.capacities[self.people] > 0

    def keeping(self, kept: Array) -> _Members:
        """Return the members of only those pairs for which `kept` is true."""
        return _Members(self.side, self.people.compress(kept), self.indices.compress(kept))

    def best_indices(self) -> Array:
        """Return, for each person on the side, the index of the best of their pairs."""
        best = np.full(len(self.side), _BELOW_EVERYBODY, np.int32)
        np.minimum.at(best, self.people, self.indices)
        return best


def _mutual_pairs(market: Market) -> tuple[_Members, _Members]:
    """Return the men and the women of all the pairs who list each other."""
    his_indices, her_indices = np.array(market.mutual_entries(), np.int32)
    men = _Members(market.men, people=market.women.entries[her_indices], indices=his_indices)
    women = _Members(market.women, people=market.men.entries[his_indices], indices=her_indices)
    return men, women


def _drop_unattractive(choosers: _Members, others: _Members, alive: Array) -> Array:
    """Strike from `alive` the pairs that one side drops. Return (person, dropped, admirer) rows."""
    first_choices = others.best_indices()
    # For each pair: whether the other puts the chooser first.
    is_admired = others.indices == first_choices[others.people]
    admirer_indices = choosers.keeping(is_admired).best_indices()  # for each chooser
    below_admirer = choosers.indices > admirer_indices[choosers.people]  # for each pair

    deleted = np.flatnonzero(alive & below_admirer)
    alive[deleted] = False

    deleted = deleted[np.argsort(choosers.indices[deleted])]  # by person, and then down their list
    people = choosers.people[deleted]
    admirers = choosers.side.entries[admirer_indices[people]]
    return np.column_stack((people, others.people[deleted], admirers))
