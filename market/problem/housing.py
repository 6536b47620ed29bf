"""Houses with owners. People take the men's part, and houses the women's.

A house has no tastes. It puts its owner first and ties everybody else, and one order of the people
breaks every such tie. Top trading cycles is then Gale's, and with vacant houses and newcomers it is
that of Abdulkadiroglu and Sonmez (1999), "House allocation with existing tenants".
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from market.errors import MarketError, joined, quoted, suggest
from market.problem.dictionaries import LIST_TYPES, check_names, read_side
from market.problem.orders import check_order, draw_order
from market.problem.side import Name, is_name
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


def peoples_lists(lists: Mapping[Name, Any], housing: Housing) -> WeakLists:
    """Return the people's lists. An owner who leaves out his own house has it last."""
    completed = dict(lists)
    for person, house in housing.owned.items():
        choices = lists[person]
        if isinstance(choices, LIST_TYPES) and house not in _names_on(choices):
            completed[person] = [*choices, house]
    people = check_names(lists, "people")
    return read_side(completed, people, housing.houses, labels=("people", "houses"))
