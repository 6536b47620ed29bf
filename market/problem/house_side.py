"""The houses' lists, stored as one order of the people and each house's owner."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from market.errors import MarketError
from market.problem.housing import Housing
from market.problem.limits import MAX_ENTRIES
from market.problem.side import Array, Name, Side, index_type


class HouseSide(Side):
    """A `Side` in which each house lists any owner, and then all the others tied, in one order.

    Looking up ranks or rows needs only `order`. Asking for `entries` or `levels` makes a copy for
    each house.

    Attributes
    ----------
    order : array of int
        The one order, as positions in `others`.
    owner_of : array of int
        The owner of each owned house. The vacant houses come after those.
    """

    order: Array
    owner_of: Array

    def __init__(self, label: str, people: Sequence[Name], housing: Housing) -> None:
        position_of = {person: position for position, person in enumerate(people)}
        dtype = index_type(len(people))
        order = np.array([position_of[person] for person in housing.order], dtype)
        owner_of = np.array([position_of[person] for person in housing.owned], dtype)
        houses = housing.houses
        offsets = np.arange(len(houses) + 1) * len(people)
        capacities = np.ones(len(houses), np.int64)
        for array in (order, owner_of, offsets, capacities):
            array.flags.writeable = False
        vars(self).update(  # a side is frozen, so plain assignment is refused
            label=label,
            names=houses,
            others=people,
            capacities=capacities,
            offsets=offsets,
            order=order,
            owner_of=owner_of,
            tie_rule="listed",
        )

    @cached_property
    def entries(self) -> Array:
        """Every house's list, written out."""
        self._check_can_write_out()
        rows = np.empty((len(self), len(self.order)), self.order.dtype)
        for house in range(len(self)):
            rows[house] = self.row(house)
        entries = rows.ravel()
        entries.flags.writeable = False
        return entries

    @cached_property
    def levels(self) -> Array | None:
        """The level of each of those entries, or None if there are no ties."""
        if not self.has_ties:
            return None
        self._check_can_write_out()
        starts_a_level = np.zeros((len(self), len(self.order)), bool)
        starts_a_level[:, 0] = True
        starts_a_level[: len(self.owner_of), 1] = True
        return np.cumsum(starts_a_level, dtype=np.int32)

    def _check_can_write_out(self) -> None:
        if self.size > MAX_ENTRIES:
            raise MarketError(
                f"This needs each of the {len(self):,} {self.label} to list all "
                f"{len(self.order):,} people, which is over the limit of {MAX_ENTRIES:,} entries "
                "a side. To find who gets which house, use `assign`, without --trace."
            )

    @cached_property
    def _places(self) -> Array:
        """Where each person stands in the order, from 0."""
        return np.argsort(self.order)

    @cached_property
    def _top_places(self) -> Array:
        """For each house, where the first on its list stands in the order. If vacant, that is 0."""
        places = np.zeros(len(self), np.int64)
        places[: len(self.owner_of)] = self._places[self.owner_of]
        return places

    @property
    def has_ties(self) -> bool:
        """Whether some house has two people or more besides its owner."""
        if len(self) > len(self.owner_of):  # one is vacant
            return len(self.order) > 1
        return len(self) > 0 and len(self.order) > 2

    def row(self, position: int) -> Array:
        top = self._top_places[position]
        return np.concatenate((self.order[top : top + 1], self.order[:top], self.order[top + 1 :]))

    def ranks(self, people: Array, partners: Array) -> Array:
        places = self._places[partners]
        top = self._top_places[people]
        is_passed_by_owner = places < top
        return np.where(places == top, 1, places + 1 + is_passed_by_owner)

    def best_tied(self, people: Array, ranks: Array) -> Array:
        is_owned = people < len(self.owner_of)
        return np.where(is_owned & (ranks > 1), 2, 1)

    def keeping(self, kept: Array) -> Side:
        length = max(len(self.order), 1)  # an empty order must not make us divide by zero
        houses, places_on_list = np.divmod(kept, length)
        top = self._top_places[houses]
        is_passed_by_owner = places_on_list <= top
        places = np.where(places_on_list == 0, top, places_on_list - is_passed_by_owner)
        return Side(
            label=self.label,
            names=self.names,
            others=self.others,
            offsets=np.searchsorted(kept, self.offsets),
            entries=self.order[places],
            capacities=self.capacities,
            levels=self._levels_at(houses, places_on_list + 1),
            tie_rule=self.tie_rule,
        )

    def _levels_at(self, houses: Array, ranks: Array) -> Array | None:
        """Return the levels of some entries without making them all."""
        if not self.has_ties:
            return None
        # An owned house has two levels, and a vacant one has one.
        levels_before = houses + np.minimum(houses, len(self.owner_of))
        return levels_before + self.best_tied(houses, ranks)
