"""A market with wages: what each firm would pay each worker, and what she would take."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from market.display import Table, as_html
from market.errors import MarketError, check_choice, plain
from market.problem import amounts
from market.problem.amounts import Amount, money
from market.problem.inputs import by_side, read_capacities, read_label
from market.problem.market import NEEDS_LISTS, BySide, Market
from market.problem.side import SIDES, Array, Name, Side, index_type, offsets_of
from market.problem.wage_tables import AmountTable, read_floors, read_step, read_values

CANNOT_FORM = -1  # the surplus, in units, of a pair with a blank value: any loss would do

_LABELS = {"men": "firms", "women": "workers"}
_MOST_SHOWN = 20  # rows and columns in a notebook


class WageMarket(Market):
    """A market in which firms (the men) hire workers (the women), and each pair has a wage.

    A firm's profit is its value less the wage, and its values add up. A worker's gain is the wage
    less her floor. Decimals tie exactly as typed. Longer numbers keep 13 digits of the largest.

    Parameters
    ----------
    values : array, DataFrame or dict
        The most that each firm would pay each worker, with the firms in rows, or as
        {firm: {worker: value}}. A blank (None, NaN or left out) is a pair that cannot form. People
        are named 0, 1, ... unless the table names them.
    floors : number, array, DataFrame or dict, optional
        The least that each worker would take from each firm, again with the firms in rows. It is 0
        unless given. A table with names is matched to the values by name. For a floor that is the
        same at every firm, give {worker: floor} or a Series.
    step : number, default 1
        How much a wage moves when an offer is rejected.
    capacities : dict, optional
        Under "men" or "women": one number, a list or a dictionary, as for `Market`.
    labels : dict, optional
        Under "men" or "women": what text and plots call that side, if not firms and workers.

    Attributes
    ----------
    values, floors : array
        A row for each firm. A blank value is NaN.
    step : number
    men, women : Side
        Each has `names`, `label` and `capacity(name)`, and lists those with whom a pair can form.
        The order of such a list means nothing.

    Raises
    ------
    MarketError
        If a cell is text or infinite, the two tables' names or shapes differ, or the step is not
        above 0.

    References
    ----------
    Crawford and Knoer (1981), "Job matching with heterogeneous firms and workers", Econometrica 49.
    Kelso and Crawford (1982), "Job matching, coalition formation, and gross substitutes",
    Econometrica 50.

    Examples
    --------
    >>> from market import simulate
    >>> market = WageMarket({"a": {"x": 1.2}, "b": {"x": 0.7}}, step=0.1)
    >>> simulate(market, "ada").wages
    {('a', 'x'): 0.7}
    """

    has_wages = True

    # Every amount is kept as a whole number of units. With two `decimals`, a unit is 0.01.
    decimals: int
    step_units: int
    floor_units: Array  # at [man, woman], as are the next two
    surplus_units: Array  # value less floor
    can_form: Array

    def __init__(
        self,
        values: Any,
        floors: Any = None,
        step: float = 1,
        capacities: BySide = None,
        *,
        labels: BySide = None,
    ) -> None:
        value_table = read_values(values)
        floor_table = read_floors(floors, value_table)
        step = read_step(step)
        can_form = ~np.isnan(value_table.cells)
        value_cells = np.where(can_form, value_table.cells, 0)

        all_amounts = np.concatenate([value_cells.ravel(), floor_table.cells.ravel(), [step]])
        decimals = amounts.decimals_for(all_amounts)
        largest = float(np.abs(all_amounts).max())
        _refuse_lost_digits(value_table, decimals, largest)
        _refuse_lost_digits(floor_table, decimals, largest)
        _refuse_lost_step(step, decimals, largest)

        floor_units = amounts.in_units(floor_table.cells, decimals)
        surplus_units = amounts.in_units(value_cells, decimals) - floor_units
        surplus_units[~can_form] = CANNOT_FORM
        for array in (floor_units, surplus_units, can_form):
            array.flags.writeable = False

        capacities = by_side(capacities, "capacities")
        labels = _LABELS | dict(by_side(labels, "labels"))
        men = value_table.men
        women = value_table.women
        vars(self).update(  # a market is frozen, so plain assignment is refused
            men=_side("men", men, women, can_form, capacities, labels),
            women=_side("women", women, men, can_form.T, capacities, labels),
            seed=None,
            description="",
            decimals=decimals,
            step_units=int(amounts.in_units(np.array(step), decimals)),
            floor_units=floor_units,
            surplus_units=surplus_units,
            can_form=can_form,
        )

    @cached_property
    def values(self) -> Array:
        """The most that each firm would pay each worker; NaN where the pair cannot form."""
        values = amounts.from_units(self.floor_units + self.surplus_units, self.decimals)
        return _frozen(np.where(self.can_form, values, np.nan))

    @cached_property
    def floors(self) -> Array:
        """The least that each worker would take from each firm."""
        return _frozen(amounts.from_units(self.floor_units, self.decimals).astype(float))

    @property
    def step(self) -> Amount:
        """How much a wage moves when an offer is rejected."""
        return self.amount(self.step_units)

    def amount(self, units: int) -> Amount:
        """Return a whole number of `units` as the amount that would be typed."""
        if self.decimals == 0:
            return int(units)
        return int(units) / 10**self.decimals

    def surplus_from(self, side: str) -> Array:
        """Return each pair's surplus in units, with a row for each person of this `side`."""
        check_choice(side, SIDES, "The side")
        return self.surplus_units if side == "men" else self.surplus_units.T

    def wages_after(self, steps: Array, proposers: Any, receivers: Any, propose: str) -> Array:
        """Return the wages of some pairs, each of which has moved by some steps.

        Parameters
        ----------
        steps : array of int
            How far each wage has moved.
        proposers, receivers : array of int
            The pairs, by position.
        propose : "men" or "women"
            With "men", wages start at the floors and rise. With "women", they start at the values
            and fall.

        Returns
        -------
        array
        """
        moved = steps.astype(np.int64) * self.step_units
        if propose == "men":
            units = self.floor_units[proposers, receivers] + moved
        else:
            pairs = (receivers, proposers)
            units = self.floor_units[pairs] + self.surplus_units[pairs] - moved
        return amounts.from_units(units, self.decimals)

    @classmethod
    def _from_lists(cls, *_: Any, **__: Any) -> NoReturn:
        raise MarketError("A WageMarket has no lists. Make one with WageMarket(values, floors).")

    def drop_unreturned(self) -> Market:
        """Return this very market, in which nothing is unreturned."""
        return self

    def restricted(self, his: Array, hers: Array) -> NoReturn:
        """Refuse, since there are no lists of which to keep `his` and `hers`."""
        raise MarketError(NEEDS_LISTS)

    def __eq__(self, other: object) -> bool:
        """Wage markets are equal if names, their order, amounts and capacities are."""
        if not isinstance(other, WageMarket) or not super().__eq__(other):
            return False
        same_values = np.array_equal(self.values, other.values, equal_nan=True)
        return same_values and np.array_equal(self.floors, other.floors) and self.step == other.step

    __hash__ = Market.__hash__

    def __str__(self) -> str:
        sizes = ", ".join(f"{side.label}: {len(side):,}" for side in self.sides())
        parts = [sizes, f"step {money(self.step)}"]
        if self.description:
            parts.append(plain(self.description))
        return "; ".join(parts)

    def __repr__(self) -> str:
        return f"<WageMarket of {self}>"

    def _repr_html_(self) -> str:
        rows: list[list[object]] = [["value", *self.women.names[:_MOST_SHOWN]]]
        for man, values in zip(self.men.names[:_MOST_SHOWN], self.values, strict=False):
            cells = ["" if np.isnan(value) else money(value) for value in values[:_MOST_SHOWN]]
            rows.append([man, *cells])
        return as_html([f"A market of {self}", Table(rows)])


def _side(
    key: str,
    names: tuple[Name, ...],
    others: tuple[Name, ...],
    can_form: Array,
    capacities: Any,
    labels: Any,
) -> Side:
    """Return the "men" or the "women". `can_form` has a row for each of them."""
    _, partners = np.nonzero(can_form)
    return Side(
        label=read_label(labels[key], key),
        names=names,
        others=others,
        offsets=offsets_of(can_form.sum(axis=1)),
        entries=partners.astype(index_type(len(others))),
        capacities=read_capacities(capacities.get(key, 1), names, key),
    )


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def _refuse_lost_digits(table: AmountTable, decimals: int, largest: float) -> None:
    """Refuse a typed amount that is too small to be kept exactly beside the largest."""
    is_rounded = ~np.isnan(table.cells) & ~amounts.fits(table.cells, decimals)
    for man, woman in np.argwhere(is_rounded).tolist():
        cell = table.cells.item(man, woman)
        if amounts.looks_typed(cell):
            raise MarketError(
                f"{table.place(man, woman)}: {money(cell)} cannot be kept exactly beside "
                f"{money(largest)}, since amounts have {amounts.DIGITS} digits. Round it."
            )


def _refuse_lost_step(step: float, decimals: int, largest: float) -> None:
    """Refuse a step that would drift, or round to nothing."""
    is_rounded = not amounts.fits(np.array(step), decimals)
    if is_rounded and (amounts.looks_typed(step) or step * 10**decimals < 1):
        would_do = amounts.round_step_above(largest / 100)
        raise MarketError(
            f"The step {step:g} is too fine to be kept exactly beside {money(largest)}, since "
            f"amounts have {amounts.DIGITS} digits. Try a step of {money(would_do)}."
        )
