"""Names that are probably one name, spelt in two ways."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from market.errors import quoted
from market.files.grids.cells import key
from market.problem.housing import Housing

# A last word of four letters or more. "lab 2" is no slip for "lab 1", nor "lab b" for "lab a".
_ENDS_IN_A_WORD = re.compile(r"(?<!\S)[^\W\d]{4,}$")
_ACCENTS = re.compile(r"[\u0300-\u036f]")
# Spaces and punctuation, except between digits: 1.1 is not 11.
_IDLE_MARKS = re.compile(r"(?<!\d)[-\s.,'_]+|[-\s.,'_]+(?!\d)")
_MOST_COMMON_NAMES = 200
_LEAST_LIKENESS = 0.8  # out of 1

_MOST_HOUSES_CHECKED = 200  # the search for a near spelling is slow
_LEAST_HOUSE_LIKENESS = 0.65  # out of 1; two letters exchanged in a word of three reach it
_NUMBERING = re.compile(r"\d+|\b\w$")  # of "house 12" or "flat b"


def slips(cells: Iterable[str]) -> dict[str, str]:
    """Map the key of a name used once, such as "mapel", to a commoner one that it nearly is."""
    uses = Counter(map(key, cells))
    common = [name for name, count in uses.most_common(_MOST_COMMON_NAMES) if count > 1]
    meant = {}
    for name, count in uses.items():
        if count == 1 and _ENDS_IN_A_WORD.search(name):
            closest = get_close_matches(name, common, n=1, cutoff=_LEAST_LIKENESS)
            if closest:
                meant[name] = closest[0]
    return meant


def twins(names: Iterable[str]) -> dict[str, str]:
    """Map each name to an earlier one that differs only in accents, spaces and punctuation."""
    first_spellings: dict[str, str] = {}  # by their bare letters
    earlier_twins = {}
    for name in names:
        first_spelling = first_spellings.setdefault(_bare_letters(name), name)
        if first_spelling != name:
            earlier_twins[name] = first_spelling
    return earlier_twins


def near_spellings(housing: Housing) -> Iterator[str]:
    """Yield a warning for each vacant house that may be a misspelling of an owned one."""
    owned = [str(house) for house in housing.owned.values()][:_MOST_HOUSES_CHECKED]
    for house in map(str, housing.vacant[:_MOST_HOUSES_CHECKED]):
        # "house 4" is no slip for "house 1".
        unlike = [other for other in owned if _unnumbered(other) != _unnumbered(house)]
        close = get_close_matches(house, unlike, n=1, cutoff=_LEAST_HOUSE_LIKENESS)
        if close:
            yield f"Warning: {quoted(house)} is vacant. Or is it {quoted(close[0])}, misspelt?"


def _bare_letters(name: str) -> str:
    """Return "strene" for "st. rené"."""
    if name.isascii() and name.isalnum():
        return name
    unaccented = _ACCENTS.sub("", unicodedata.normalize("NFKD", name))
    return _IDLE_MARKS.sub("", unaccented)


def _unnumbered(house: str) -> str:
    return _NUMBERING.sub("", house)
