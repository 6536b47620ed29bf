"""Houses with owners. People take the men's part, and houses the women's.

A house has no tastes. It puts its owner first and ties everybody else, and one order of the people
breaks every such tie. Top trading cycles is then Gale's, and with vacant houses and newcomers it is
that of Abdulkadiroglu and Sonmez (1999), "House allocation with existing tenants".
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from market.errors import MarketError, joined, quoted, suggest
from market.problem.inputs import LIST_TYPES, check_names, read_side
from market.problem.limits import MAX_ENTRIES
from market.problem.orders import check_order, draw_order
from market.problem.side import Array, Name, Side, index_type, is_name
from market.problem.ties import WeakLists

HOUSING_LABELS = {"men": "people", "women": "houses"}


@dataclass(frozen=True)
class Housing:
    """Who owns what, and the order that settles the rest."""

    owned: dict[Name, Name]  # each owner's house
    vacant: tuple[Name, ...]
    order: tuple[Name, ...]  # everybody, newcomers too
    order_is_drawn: bool

    @property
    def houses(self) -> tuple[Name, ...]:
        """The owned houses, and then the vacant ones."""
        return (*self.owned.values(), *self.vacant)

    @property
    def is_pure_exchange(self) -> bool:
        """Whether everybody owns a house, and every house is owned."""
        return not self.vacant and len(self.owned) == len(self.order)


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


def read_housing(lists: Any, owners: Any, vacant: Any, order: Any, seed: int) -> Housing:
    """Return the ownership that the arguments of `Market.from_owners` give, or refuse them."""
    if not isinstance(lists, Mapping):
        raise MarketError(
            f"The lists must be a dictionary from each person to houses, not {quoted(lists)}."
        )
    people = check_names(lists, "people")
    owned = _read_owners(owners, people)
    if vacant is None:
        vacant_houses = _listed_but_not_owned(lists, owned)
    else:
        vacant_houses = read_vacant(vacant, owned)
    check_names([*owned.values(), *vacant_houses], "houses")

    if order is None:
        return Housing(owned, vacant_houses, draw_order(people, seed), order_is_drawn=True)
    given_order = check_names(check_order(order, people, "people"), "people")
    return Housing(owned, vacant_houses, given_order, order_is_drawn=False)


def peoples_lists(lists: Mapping[Name, Any], housing: Housing) -> WeakLists:
    """Return the people's lists. An owner who leaves out his own house has it last."""
    completed = dict(lists)
    for person, house in housing.owned.items():
        choices = lists[person]
        if isinstance(choices, LIST_TYPES) and house not in _names_on(choices):
            completed[person] = [*choices, house]
    people = check_names(lists, "people")
    return read_side(completed, people, housing.houses, labels=("people", "houses"))


def _read_owners(owners: Any, people: Sequence[Name]) -> dict[Name, Name]:
    """Return each owner's house, in the order of the people."""
    if not isinstance(owners, Mapping):
        raise MarketError(
            f"The owners must be a dictionary from a person to a house, not {quoted(owners)}."
        )
    known = set(people)
    owner_of: dict[Name, Name] = {}
    for person, house in owners.items():
        if not is_name(person) or person not in known:
            raise MarketError(
                f"{quoted(person)} owns a house but has no list.{suggest(person, people)} "
                "Give each owner as {person: house}."
            )
        if house is None:  # a newcomer
            continue
        if not is_name(house):
            raise MarketError(f"{quoted(person)} may own one house, not {quoted(house)}.")
        if house in owner_of:
            both = f"{quoted(owner_of[house])} and {quoted(person)}"
            raise MarketError(f"{both} both own {quoted(house)}. A house has one owner at most.")
        owner_of[house] = person

    owning = [person for person in people if owners.get(person) is not None]
    houses = check_names((owners[person] for person in owning), "houses")
    return dict(zip(owning, houses, strict=True))


def read_vacant(vacant: Any, owned: Mapping[Any, Name]) -> tuple[Name, ...]:
    """Return the vacant houses, or refuse one that is repeated or has an owner."""
    if isinstance(vacant, str) or not isinstance(vacant, Iterable):
        vacant = [vacant]
    houses = check_names(vacant, "vacant houses")
    known = set(houses)
    for person, house in owned.items():
        if house in known:
            raise MarketError(f"{quoted(house)} cannot be vacant, since {quoted(person)} owns it.")
    return houses


def _listed_but_not_owned(lists: Mapping[Any, Any], owned: dict[Name, Name]) -> tuple[Name, ...]:
    """Return the other houses on the lists. Two that differ only in case are a slip."""
    by_spelling = {_loosely(house): house for house in owned.values()}
    known = set(owned.values())
    vacant = []
    for choices in lists.values():
        for house in _names_on(choices):
            if house in known:
                continue
            if _loosely(house) in by_spelling:
                both = joined([quoted(by_spelling[_loosely(house)]), quoted(house)])
                raise MarketError(
                    f"{both} may be one house. Spell them alike, or say which houses are vacant."
                )
            by_spelling[_loosely(house)] = house
            known.add(house)
            vacant.append(house)
    return check_names(vacant, "houses")


def _loosely(house: Name) -> str:
    return str(house).strip().casefold()


def _names_on(choices: Any) -> list[Name]:
    """Return the names on a list, in its ties too. Reading the list will refuse anything else."""
    if is_name(choices):
        return [choices]
    if not isinstance(choices, LIST_TYPES):
        return []
    names = []
    for item in choices:
        names += _names_on(item)
    return names
