"""Errors for a user's policy, strategy or agent that breaks the rules."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from market.errors import MarketError, plain, quoted
from market.problem.side import Name

if TYPE_CHECKING:
    from market.simulation.agents import Man, Woman


def bad_choice(man: Man, verb: str, woman: object, reason: object) -> MarketError:
    """Return the error for a man who cannot "ask" or "give up" this woman."""
    return MarketError(
        f"In round {man.round}, {quoted(man.name)} (strategy {plain(man.strategy.name)}) "
        f"cannot {verb} {quoted(woman)}: {reason} Choose one name from man.options."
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
