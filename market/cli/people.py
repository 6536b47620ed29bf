"""People as the command line names them. It gives only text, but names may be integers."""

import csv
from typing import Annotated

from market.cli.options import option
from market.cli.source import Source
from market.errors import MarketError, check_choice, plain
from market.problem.market import Market, reordered
from market.problem.side import SIDES, Name, Side

Person = Annotated[str | None, option("--person", "PERSON, given as an option.", "NAME")]
SideOf = Annotated[str | None, option("--side", "If both sides have the name.", "men|women")]
Order = Annotated[
    str | None, option("--order", "For serial, or vacant houses. Default: a lottery.", "NAME,...")
]


def typed_people(source: Source, as_argument: str | None, as_option: str | None) -> list[str]:
    """Return the names that came as the argument PERSON, or as the option --person."""
    if as_argument is None and as_option is None:
        as_argument = source.take_spare_argument()
    return [name for name in (as_argument, as_option) if name is not None]


def find_person(
    source: Source, typed_names: list[str], side: str | None, command: str
) -> tuple[Market, Name, str]:
    """Return the market, the person who was named, and their side.

    `command` is only for the error message.
    """
    if len(typed_names) != 1:
        raise MarketError(f"Give the market, then one person: market {command} paper-example m2")
    typed = typed_names[0]
    if side:
        check_choice(side, SIDES, "--side")

    market = source.load(default="paper-example")
    names = {"men": _names_by_text(market.men), "women": _names_by_text(market.women)}
    sides_with_name = [key for key in SIDES if typed in names[key]]
    if side is None and len(sides_with_name) == 2 and not market.housing:  # a house is no person
        raise MarketError(f"Both sides have a {plain(typed)}. Add --side men or --side women.")
    if not side:
        # If neither side has the name, `side_of` refuses it and suggests another.
        side = sides_with_name[0] if sides_with_name else market.side_of(typed)
    return market, names[side].get(typed, typed), side


def serial_order(market: Market, text: str | None, mechanism: str) -> list[Name] | None:
    """Return the students in --order, if the mechanism takes an order."""
    return _read_order(market, text) if mechanism == "serial" else None


def with_order(market: Market, text: str | None, is_for_serial: bool) -> Market:
    """Return the market, whose people take any --order if it has houses with owners."""
    order = _read_order(market, text)
    if not order:
        return market
    if market.housing:
        return reordered(market, order)
    if not is_for_serial:
        raise MarketError("--order is only for the mechanism serial, or for houses with owners.")
    return market


def _read_order(market: Market, text: str | None) -> list[Name] | None:
    if not text:
        return None
    names = _names_by_text(market.men)
    typed_names = [part.strip() for part in text.split(",")]
    if not all(typed in names for typed in typed_names):  # some may be in quotes, as "Roe, Ida"
        one_line = " ".join(text.splitlines())
        typed_names = [part.strip() for part in next(csv.reader([one_line], skipinitialspace=True))]
    return [names.get(typed, typed) for typed in typed_names]


def _names_by_text(side: Side) -> dict[str, Name]:
    """Return each name under the text that one would type for it: {"1": 1, "al": "al"}."""
    return {str(name): name for name in side}
