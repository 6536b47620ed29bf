"""The kinds of random market, and which options each of them takes."""

import inspect

from market.cli.groups import OptionGroup
from market.errors import check_choice, joined
from market.generators.tastes import TASTES

TASTES_HELP = f"How lists are drawn: {joined(TASTES, last='or')}."

# These are passed under their own names to the function that draws the market.
GENERATOR_OPTIONS = (
    "correlation",
    "dispersion",
    "siblings",
    "list_length",
    "capacity",
    "men_capacity",
)


def refuse_other_tastes(options: OptionGroup, tastes: str) -> None:
    """Stop on options of random markets that this kind of market does not have."""
    check_choice(tastes, list(TASTES), "--tastes")
    for name in GENERATOR_OPTIONS:
        kinds = _kinds_that_take(name)
        if tastes not in kinds:
            options.refuse([name], needs=f"--tastes {joined(kinds, last='or')}")


def _kinds_that_take(name: str) -> list[str]:
    return [kind for kind, draw in TASTES.items() if name in inspect.signature(draw).parameters]
