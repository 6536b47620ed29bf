"""A user's own subclasses of the agents. Mesa is slow to load, so it waits until one is given."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from market.errors import MarketError, quoted
from market.simulation.machinery.habits import warn_of_unused

if TYPE_CHECKING:
    from market.simulation.agents import Man, Woman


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
                warn_of_unused(argument, given, base)

    def as_dict(self) -> dict[str, Any]:
        """Return both by name, as `simulate` takes them."""
        return dict(vars(self))

    @property
    def names(self) -> dict[str, str]:
        """The names of the user's own classes, such as {"woman_class": "Weekly"}."""
        return {argument: own.__name__ for argument, own in vars(self).items() if own is not None}
