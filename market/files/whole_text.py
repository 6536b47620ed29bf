"""A whole market in one text: which of the formats it is in, and the market that it gives."""

import re
from dataclasses import dataclass
from typing import Any

from market.errors import MarketError, check_choice
from market.files.json_market import parse_json_market
from market.files.notation.house_text import has_owners, parse_house_text, refuse_unmarked_owners
from market.files.notation.lines import Line, plain_lines
from market.files.notation.list_text import has_colons, lists_each_other, parse_list_text
from market.files.notation.ruled_tables import columns_as_lines
from market.files.numeric_text import parse_numeric_text
from market.files.pools import ROOMMATES, is_bare_pool
from market.files.words import refuse_foreign
from market.problem.market import UNLISTED_RULES, Market

# JSON starts with {, or with a [ that no letter follows: "[Students]" is a heading.
_JSON = re.compile(r"\s*(?:\{|\[(?![^\W\d]))")

MarketOptions = dict[str, Any]  # any of `ties`, `seed` and `unlisted`, as `Market` takes them


@dataclass(frozen=True)
class Parsed:
    """A market, how its text was read, and what is not sure about that."""

    market: Market
    how: str  # it completes "Read the file as ..."
    warnings: list[str]


def is_json(text: str, source: str) -> bool:
    """Whether a text is meant as JSON."""
    return source.lower().endswith(".json") or bool(_JSON.match(text))


def parse_text(
    text: str, source: str, text_format: str | None, market_options: MarketOptions
) -> Parsed | None:
    """Return the market in JSON, numeric text or lists with colons; None if it may be a table."""
    if is_json(text, source):
        market = parse_json_market(text, **market_options)
        return Parsed(market, "a JSON market", warnings=[])
    refuse_foreign(text, source)
    lines = plain_lines(text)
    if has_owners(lines):
        return _parse_houses(lines, market_options)
    refuse_unmarked_owners(lines)
    if is_bare_pool([line.text for line in lines]):
        raise MarketError(ROOMMATES)

    has_named_lists = has_colons(lines) and not source.lower().endswith((".csv", ".tsv"))
    try:
        numeric = parse_numeric_text(lines, text_format)
    except MarketError:
        # Named lists may start "1: 2", which only looks like the sizes of the two sides.
        if not (has_named_lists and ":" in _first_line(lines)):
            raise
        numeric = None
    if numeric is not None:
        arguments, how = numeric
        return Parsed(Market(**arguments, **market_options), how, warnings=[])
    if has_named_lists:
        return _parse_lists(lines, market_options)
    return None


def parse_loose_lists(text: str, market_options: MarketOptions) -> Parsed | None:
    """Return the market in lists with no colons, or among much prose; None if there is none."""
    lines = columns_as_lines(plain_lines(text))
    if not lists_each_other(lines):
        return None
    return _parse_lists(lines, market_options)


def _first_line(lines: list[Line]) -> str:
    """Return the first line that has more than a comment."""
    return next(line.text for line in lines if line.text.split("#")[0].strip())


def _parse_lists(lines: list[Line], market_options: MarketOptions) -> Parsed:
    unlisted_last, tie_options = _split_options(market_options)
    typed = parse_list_text(lines, unlisted_last)
    return Parsed(Market(**typed.arguments, **tie_options), typed.how, typed.warnings)


def _parse_houses(lines: list[Line], market_options: MarketOptions) -> Parsed:
    unlisted_last, tie_options = _split_options(market_options)
    typed = parse_house_text(lines, unlisted_last)
    return Parsed(Market.from_owners(**typed.arguments, **tie_options), typed.how, typed.warnings)


def _split_options(market_options: MarketOptions) -> tuple[bool, MarketOptions]:
    """Return whether the unlisted come last, and the other options.

    The text's reader deals with the unlisted. `Market` would also add them to a list ended by ∅.
    """
    tie_options = dict(market_options)
    unlisted = tie_options.pop("unlisted", "unacceptable")
    check_choice(unlisted, UNLISTED_RULES, "unlisted")
    return unlisted == "last", tie_options
