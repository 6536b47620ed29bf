"""What a user of Mesa may do to an agent, and be misled by. Each gets a warning or an error."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from market.errors import quoted, warn

if TYPE_CHECKING:
    from market.simulation.model import MarketModel

T = TypeVar("T", bound=type)

TO_CHANGE_HIS_LIST = (
    "To change whom he asks, give him a Strategy, or make a Market with the new list."
)
TO_CHANGE_HER_LIST = (
    "To change her tastes, override rank() or accepts(), or make a Market with the new list."
)
TO_LOWER_CAPACITY = "Lower a capacity before its places are taken, or call remove() on somebody."
_TO_CHANGE_CAPACITY = "Make a Market with the capacities that you want."
_TO_ACT_AS_A_MAN = "Override propose(), which is called in each round in which he has a free place."
_TO_ACT_AS_A_WOMAN = "Override respond(), which is called in each round in which she has a suitor."

# What a subclass may define to no effect, and what to do instead.
_UNUSED = {
    "man_class": {
        "step": _TO_ACT_AS_A_MAN,
        "advance": _TO_ACT_AS_A_MAN,
        "preferences": TO_CHANGE_HIS_LIST,
        "options": TO_CHANGE_HIS_LIST,
        "rank": TO_CHANGE_HIS_LIST,
        "accepts": TO_CHANGE_HIS_LIST,
    },
    "woman_class": {"step": _TO_ACT_AS_A_WOMAN, "advance": _TO_ACT_AS_A_WOMAN},
}
# What `__init__` sets on each agent, which hides any value that the class has.
_OVERWRITTEN = {
    "man_class": {"capacity": _TO_CHANGE_CAPACITY, "strategy": "Give the run a strategy=."},
    "woman_class": {
        "capacity": _TO_CHANGE_CAPACITY,
        "preferences": TO_CHANGE_HER_LIST,
        "policy": "Give the run a policy=.",
        "attention": "Give the run an attention=.",
    },
}
_WAYS_TO_CHANGE_A_LIST = (
    *("__setitem__", "__delitem__", "append", "clear", "extend"),
    *("insert", "pop", "remove", "reverse", "sort"),
)


def warn_of_unused(argument: str, subclass: type, base: type) -> None:
    """Warn of whatever the "man_class" or "woman_class" defines that the model would pass over."""
    for name, advice in _UNUSED[argument].items():
        is_defined = getattr(subclass, name, None) is not getattr(base, name, None)
        if is_defined and not _uses_it_itself(subclass, base, name):
            warn(f"MarketModel does not use {subclass.__name__}.{name}. {advice}")
    for name, advice in _OVERWRITTEN[argument].items():
        if hasattr(subclass, name) and not _takes_assignment(getattr(subclass, name)):
            warn(
                f"MarketModel sets each agent's {name}, over that of {subclass.__name__}. {advice}"
            )


def _uses_it_itself(subclass: type, base: type, name: str) -> bool:
    """Whether another of the user's methods mentions this one, as `propose` might `self.step()`."""
    for other_name, member in inspect.getmembers(subclass):
        method = member.fget if isinstance(member, property) else member
        is_users = member is not getattr(base, other_name, None)
        is_another = other_name not in (name, "step", "advance")  # nothing calls the last two
        mentioned = method.__code__.co_names if inspect.isfunction(method) else ()
        is_the_same = member is getattr(subclass, name)  # as after `respond = step`
        if is_users and is_another and (name in mentioned or is_the_same):
            return True
    return False


def _takes_assignment(attribute: object) -> bool:
    return isinstance(attribute, property) and attribute.fset is not None


def warn_of_state(model: MarketModel) -> None:
    """Warn of the first sign of each kind that the agents are not doing what was meant."""
    signs = [_changed_capacities(model)]
    if model.finished:
        signs += [_missed_turns(model), _holds_at_infinity(model)]
    for messages in signs:
        message = next(messages, None)
        if message:
            warn(message)


def _changed_capacities(model: MarketModel) -> Iterator[str]:
    proposing_side, receiving_side = model.market.sides(model.propose)
    men = zip(model.proposers, proposing_side.capacities.tolist(), strict=True)
    women = zip(model.receivers, receiving_side.capacities.tolist(), strict=True)
    places = [(man, len(man.held_by), given) for man, given in men]
    places += [(woman, len(woman.held), given) for woman, given in women]
    for agent, taken, given in places:
        if agent.capacity > given or taken > given:
            yield (
                f"The capacity of {quoted(agent.name)} was raised, but stability and ranks go by "
                f"the market, where it is {given:,}. {_TO_CHANGE_CAPACITY}"
            )
        elif taken > agent.capacity:
            yield f"{quoted(agent.name)} keeps more partners than places. {TO_LOWER_CAPACITY}"


def _missed_turns(model: MarketModel) -> Iterator[str]:
    for man in model.proposers:
        if man.can_propose():
            yield (
                f"The run finished although {quoted(man.name)} can propose. A man who cannot gets "
                "no turn until he is rejected. To make him wait, let propose() do nothing."
            )


def _holds_at_infinity(model: MarketModel) -> Iterator[str]:
    if model.agent_classes.woman_class is None:
        return
    for woman in model.receivers:
        for man in woman.held:
            if woman.rank(man) == math.inf and man in woman.preferences:
                yield (
                    f"{quoted(woman.name)} holds {quoted(man)}, whom her rank() puts at infinity. "
                    "That only makes him last. To refuse him, override accepts() too."
                )


def on_change(react: Callable[[], None]) -> Callable[[T], T]:
    """Make a class of lists call `react` before any change in place, such as a shuffle."""

    def watched(name: str) -> Callable[..., Any]:
        def change(self: Any, *arguments: Any, **options: Any) -> Any:
            react()
            return getattr(list, name)(self, *arguments, **options)

        return change

    def decorate(lists: T) -> T:
        for name in _WAYS_TO_CHANGE_A_LIST:
            setattr(lists, name, watched(name))
        return lists

    return decorate
