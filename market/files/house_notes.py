"""What a reader says about a housing market, and about a market that looks meant as one."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from market.errors import joined, quoted
from market.problem.housing import Housing
from market.problem.market import Market

_MOST_HOUSES_CHECKED = 200  # the search for a near spelling is slow
_LEAST_LIKENESS = 0.65  # out of 1; two letters exchanged in a word of three reach it
_NUMBERING = re.compile(r"\d+|\b\w$")  # of "house 12" or "flat b"


def housing_notes(market: Market, housing: Housing) -> Iterator[str]:
    """Yield who owns what, who owns nothing, and what is vacant."""
    owners = [f"{person} owns {house}" for person, house in housing.owned.items()]
    yield f"Owners: {joined(owners, most=3) or 'none'}."
    newcomers = [person for person in market.men if person not in housing.owned]
    if newcomers:
        yield f"Newcomers: {joined(newcomers)}."
    if housing.vacant:
        yield f"Vacant: {joined(housing.vacant)}."
    yield "To trade the houses by top trading cycles, use `market assign`."


def near_spellings(housing: Housing) -> Iterator[str]:
    """Yield a warning for each vacant house that may be a misspelling of an owned one."""
    owned = [str(house) for house in housing.owned.values()][:_MOST_HOUSES_CHECKED]
    for house in map(str, housing.vacant[:_MOST_HOUSES_CHECKED]):
        # "house 4" is no slip for "house 1".
        unlike = [other for other in owned if _unnumbered(other) != _unnumbered(house)]
        close = get_close_matches(house, unlike, n=1, cutoff=_LEAST_LIKENESS)
        if close:
            yield f"Warning: {quoted(house)} is vacant. Or is it {quoted(close[0])}, misspelt?"


def _unnumbered(house: str) -> str:
    return _NUMBERING.sub("", house)


def pointer_to_owners(market: Market) -> Iterator[str]:
    """Yield a note if each of the women lists just one man, as a house might its owner."""
    lengths = market.women.lengths
    if lengths.max(initial=0) > 1 or lengths.sum() < 2:
        return
    yield (
        f"Note: none of the {market.women.label} lists more than one of the {market.men.label}, "
        "so nobody can trade. If they are houses with owners, write one block of lines such as "
        "'una (owns red): blue > red', or a table with a column headed 'owns'."
    )
