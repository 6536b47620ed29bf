"""People as the command line names them. It gives only text, but names may be integers."""

from typing import Annotated

from market.errors import MarketError, check_choice, plain
from market.presentation.cli.options import option
from market.presentation.cli.source import Source
from market.problem.market import Market
from market.problem.side import SIDES, Name

Person = Annotated[str | None, option("--person", "The same, as an option.", "NAME")]
SideOf = Annotated[str | None, option("--side", "If both sides have the name.", "men|women")]
Order = Annotated[str | None, option("--order", "For serial. Default: a lottery.", "NAME,...")]


def find_person(
    source: Source, name: str | None, person: str | None, side: str | None, command: str
) -> tuple[Market, Name, str]:
    """Return the market, the person named in it, and their side."""
    if name is None and person is None and source.given_by_options:
        name, source.input = source.input, None
    if (name is None) == (person is None):
        raise MarketError(f"Give the market, then one person: market {command} paper-example m2")
    side = side and check_choice(side, SIDES, "--side")
    market, typed = source.load(default="paper-example"), name or person or ""
    names = {key: {str(each): each for each in market.sides(key)[0]} for key in SIDES}
    having = [key for key in SIDES if typed in names[key]]
    if side is None and len(having) == 2:
        raise MarketError(f"Both sides have a {plain(typed)}. Add --side men or --side women.")
    side = side or (having[0] if having else market.side_of(typed))
    return market, names[side].get(typed, typed), side


def read_order(market: Market, text: str | None) -> list[Name] | None:
    """Return the students in --order."""
    if text is None:
        return None
    names = {str(each): each for each in market.men}
    return [names.get(part.strip(), part.strip()) for part in text.split(",")]
