"""What a user of Mesa may do to an agent, and be misled by. Each gets a warning or an error."""

from __future__ import annotations

from collections.abc import Callable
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
        if getattr(subclass, name, None) is not getattr(base, name, None):
            warn(f"MarketModel does not use {subclass.__name__}.{name}. {advice}")
    for name, advice in _OVERWRITTEN[argument].items():
        if hasattr(subclass, name) and not _takes_assignment(getattr(subclass, name)):
            warn(
                f"MarketModel sets each agent's {name}, over that of {subclass.__name__}. {advice}"
            )


def _takes_assignment(attribute: object) -> bool:
    return isinstance(attribute, property) and attribute.fset is not None


def warn_of_raised_capacity(model: MarketModel) -> None:
    """Warn if somebody has more places than the market gives them, or has used more."""
    proposing_side, receiving_side = model.market.sides(model.propose)
    men = zip(model.proposers, proposing_side.capacities.tolist(), strict=True)
    women = zip(model.receivers, receiving_side.capacities.tolist(), strict=True)
    places = [(man, len(man.held_by), given) for man, given in men]
    places += [(woman, len(woman.held), given) for woman, given in women]
    for agent, taken, given in places:
        if max(agent.capacity, taken) > given:
            warn(
                f"The capacity of {quoted(agent.name)} was raised, but stability and ranks go by "
                f"the market, where it is {given:,}. {_TO_CHANGE_CAPACITY}"
            )
            return


def warn_of_missed_turns(model: MarketModel) -> None:
    """Warn if the run has finished without a man who became able to propose of his own accord."""
    for man in model.proposers:
        if man.can_propose():
            warn(
                f"The run finished although {quoted(man.name)} can propose. A man who cannot gets "
                "no turn until he is rejected. To make him wait, let propose() do nothing."
            )
            return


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
