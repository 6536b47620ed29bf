"""What the dashboard opens on.

Solara imports the page by its name and passes it no arguments. So the launcher leaves the opening
here, and the page collects it.
"""

from dataclasses import dataclass, field

from market.problem.examples import example
from market.problem.market import Market
from market.simulation.machinery.conditions import Conditions


@dataclass(frozen=True)
class Opening:
    """The market and the options that `market app` was given."""

    market: Market = field(default_factory=example)
    title: str = "The paper's example"
    propose: str = "men"
    conditions: Conditions = field(default_factory=Conditions)
    seed: int = 0


_opening = Opening()


def set_opening(opening: Opening) -> None:
    """Leave the opening for the page."""
    global _opening
    _opening = opening


def get_opening() -> Opening:
    """Return the opening that the launcher left, or else the paper's example."""
    return _opening
