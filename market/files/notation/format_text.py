"""Writing a market as lists in two blocks."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from functools import cache

from market.display import Text
from market.files.words import means_no_house, side_called, speaks_of_lists
from market.problem.housing import Housing
from market.problem.market import Market, check_market
from market.problem.side import Name, Side
from market.progress import progress_bar

_NEEDS_NO_QUOTES = re.compile(r"\w[\w.'-]*")  # m1, O'Neil or Jean-Luc


@progress_bar("Writing the market")
def format_market(market: Market) -> str:
    """Return a market as text, with a line such as `m1: w2 > w1` for each person.

    The men's block comes first, and `read_market` reads the text back. Ties are written in the
    order in which the market broke them. A capacity other than 1 stands in brackets after its
    name, and a name that could be misread, such as one with a space, stands in double quotes. If
    the market has a description, that is a comment at the top. A housing market is one block,
    with its owners, its vacant houses and its order.

    Parameters
    ----------
    market : Market
        The market to write.

    Returns
    -------
    str
        The text, with no line break at its end.

    Raises
    ------
    MarketError
        If `market` is not a Market.

    Examples
    --------
    >>> from market import Market, format_market
    >>> market = Market({"al": ["xi", "yo"]}, {"xi": ["al"], "yo": []}, {"women": 2})
    >>> print(format_market(market))
    # men
    al: xi > yo
    <BLANKLINE>
    # women
    xi (2): al
    yo (2):
    """
    check_market(market)
    paragraphs = []
    if market.description:
        on_one_line = json.dumps(market.description)[1:-1]  # without JSON's quotes
        paragraphs.append(f"# {on_one_line}")
    written = cache(_written)  # a name stands on many lists
    if market.housing:
        paragraphs.append(_housing_block(market.men, market.housing, written))
    else:
        paragraphs.append(_side_block(market.men, "men", written))
        paragraphs.append(_side_block(market.women, "women", written))
    return Text("\n\n".join(paragraphs))


def _side_block(side: Side, usual_label: str, written: Callable[[Name], str]) -> str:
    # The side's own label heads it only if reading that back would give the same side.
    heading = side.label if side_called(side.label) == usual_label else usual_label
    lines = [f"# {heading}"]
    for (name, choices), capacity in zip(side.items(), side.capacities.tolist(), strict=True):
        owner = written(name)
        if capacity != 1:
            owner += f" ({capacity})"
        ranking = " > ".join(map(written, choices))
        lines.append(f"{owner}: {ranking}".rstrip())
    return "\n".join(lines)


def _housing_block(people: Side, housing: Housing, written: Callable[[Name], str]) -> str:
    lines = []
    for name, choices in people.items():
        house = "nothing"
        if name in housing.owned:
            house = written(housing.owned[name])
            if means_no_house(house):  # which is what it is called
                house = f'"{house}"'
        ranking = " > ".join(map(written, choices))
        lines.append(f"{written(name)} (owns {house}): {ranking}".rstrip())
    if housing.vacant:
        lines.append(f"vacant: {', '.join(map(written, housing.vacant))}")
    lines.append(f"order: {' > '.join(map(written, housing.order))}")
    return "\n".join(lines)


def _written(name: Name) -> str:
    """Return a name as it is typed: in quotes, if it has odd characters or reads as a heading."""
    text = str(name)
    is_like_a_heading = side_called(text) or (text.isalpha() and speaks_of_lists(text))
    if _NEEDS_NO_QUOTES.fullmatch(text) and not is_like_a_heading:
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())
