"""What a user's own policy, strategy or agent may get wrong. Each gets a warning or an error."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from market.errors import MarketError, joined, plain, quoted, warn
from market.problem.side import Name

if TYPE_CHECKING:
    from market.simulation.agents import Man, Woman
    from market.simulation.model import MarketModel
    from market.simulation.scheduler import Scheduler


# A wait counts as "for ever" once it reaches both limits. So a few people may wait more rounds.
_MOST_ROUNDS = 1_000
_MOST_TURNS = 20_000  # a turn is one person's chance to act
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


# Breaking the rules


def bad_choice(man: Man, verb: str, woman: object, reason: object) -> MarketError:
    """Return the error for a man who cannot "ask" or "give up" this woman."""
    return MarketError(
        f"In round {man.round}, {quoted(man.name)} (strategy {plain(man.strategy.name)}) "
        f"cannot {verb} {quoted(woman)}: {reason} Choose one name from man.options."
    )


def bad_letter(sender: Man | Woman, verb: str, recipient: object, reason: str) -> MarketError:
    """Return the error for an agent who cannot "recall" or "refuse" this person."""
    return MarketError(
        f"In round {sender.round}, {type(sender).__name__} {quoted(sender.name)} cannot {verb} "
        f"{quoted(recipient)}: {reason}."
    )


def check_answer(man: Man) -> None:
    """Refuse a man who has answered his recalls, and kept more women than he can."""
    if len(man.held_by) > man.capacity:
        raise MarketError(
            f"In round {man.round}, {type(man).__name__} {quoted(man.name)} keeps "
            f"{len(man.held_by)} but his capacity is {man.capacity}. He must refuse() the others."
        )


def check_turn(man: Man, proposals: int) -> None:
    """Refuse a man who has made more than one proposal in his turn."""
    if proposals > 1:
        raise MarketError(
            f"In round {man.round}, {type(man).__name__} {quoted(man.name)} made {proposals} "
            "proposals. With turns, his propose() must ask only one woman."
        )


def check_holds(woman: Woman, suitors: list[Name], answer: Iterable[Name]) -> set[Name]:
    """Return the men whom her policy chose to hold, or refuse its answer."""
    if answer is None or isinstance(answer, str | int):
        raise _bad_holds(woman, f"hold() must return a list of names, not {quoted(answer)}")
    chosen = set(answer)
    strangers = chosen.difference(suitors)
    if strangers:
        stranger = min(strangers, key=str)
        raise _bad_holds(woman, f"she holds {quoted(stranger)}, who is not a suitor")
    if len(chosen) > woman.capacity:
        raise _bad_holds(woman, f"she holds {len(chosen)} but her capacity is {woman.capacity}")
    return chosen


def _bad_holds(woman: Woman, fault: str) -> MarketError:
    return MarketError(f"Policy {woman.policy.name}, for {quoted(woman.name)}: {fault}.")


def bad_woman(woman: Woman, fault: str, advice: str = "") -> MarketError:
    """Return the error for a subclass of Woman whose holds and letters disagree."""
    return MarketError(f"{type(woman).__name__} {quoted(woman.name)} {fault}.{advice}")


# Waiting for ever


class Watchdog:
    """Counts the rounds in a row in which people had a turn, and nothing came of it."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._progress = 0
        self._wasted_rounds = 0
        self._wasted_turns = 0

    def check(self, men: list[Man], women: list[Woman]) -> None:
        """Raise an error if the run has stalled. These people had a turn in the latest round."""
        post = self._scheduler
        if post.ledger.length != self._progress or post.has_letters_on_the_way:
            self._progress = post.ledger.length
            self._wasted_rounds = 0
            self._wasted_turns = 0
        elif men or women:
            self._wasted_rounds += 1
            self._wasted_turns += len(men) + len(women)

        if self._wasted_rounds >= _MOST_ROUNDS and self._wasted_turns >= _MOST_TURNS:
            cause = _why_women_wait(women) if women else _why_men_wait(men)
            raise MarketError(
                f"Nothing has happened for {self._wasted_rounds:,} rounds: {cause} "
                "To allow so long a wait, set a deadline."
            )

    def check_recalls(self, women: list[Woman], n_men: int) -> None:
        """Raise an error if these women, who can recall, would go on doing so for ever."""
        rounds = self._scheduler.ledger.fruitless_recalls
        if rounds > n_men + _MOST_ROUNDS:  # longer than any waiting list
            names = joined([quoted(woman.name) for woman in women], most=5)
            raise MarketError(
                f"No recall has been accepted in {rounds:,} recall rounds, and {names} can still "
                "recall. A woman who will not must say so, in can_recall(). A man who refuses her "
                "must not ask her again, or be pre-empted again, every time. To allow so long a "
                "wait, set a deadline."
            )


def _why_women_wait(women: list[Woman]) -> str:
    names = joined([quoted(woman.name) for woman in women], most=5)
    return f"{type(women[0]).__name__} would leave the proposals to {names} waiting for ever."


def _why_men_wait(men: list[Man]) -> str:
    from market.simulation.agents import Man  # that file needs this one

    names = joined([quoted(man.name) for man in men], most=5)
    if type(men[0]) is Man:
        culprit = f"strategy {plain(men[0].strategy.name)}"
    else:
        culprit = type(men[0]).__name__
    return (
        f"{culprit} would keep {names} waiting for ever. A man who will never ask a woman must say "
        "so, with man.give_up(woman)."
    )


# Subclasses of the agents. Mesa is slow to load, so it waits until one is given.


@dataclass(frozen=True)
class AgentClasses:
    """The classes that play the two roles, checked. None stands for `Man` or `Woman` itself."""

    man_class: type[Man] | None = None
    woman_class: type[Woman] | None = None

    def __post_init__(self) -> None:
        if self.man_class is None and self.woman_class is None:
            return
        from market.simulation.agents import Man, Woman

        for argument, base in (("man_class", Man), ("woman_class", Woman)):
            given = getattr(self, argument)
            if given is None or given is base:
                object.__setattr__(self, argument, None)  # the class is frozen
            elif not isinstance(given, type) or not issubclass(given, base):
                raise MarketError(
                    f"{argument} must be a subclass of {base.__name__}, not {quoted(given)}."
                )
            else:
                _warn_of_unused(argument, given, base)

    def as_dict(self) -> dict[str, Any]:
        """Return both by name, as `simulate` takes them."""
        return dict(vars(self))

    @property
    def names(self) -> dict[str, str]:
        """The names of the user's own classes, such as {"woman_class": "Weekly"}."""
        return {argument: own.__name__ for argument, own in vars(self).items() if own is not None}


def _warn_of_unused(argument: str, subclass: type, base: type) -> None:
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


# Changing an agent during a run, as Mesa's users often do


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
