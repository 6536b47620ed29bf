"""A matching as students write it: `m1-w1, m2-w2`, or `{(m1, w1), (m2, w2)}`."""

import re

from market.errors import MarketError, quoted, suggest
from market.files.grids.cells import clean
from market.problem.market import Market
from market.problem.side import Name, Pair

_LINK = re.compile(r"[-\u2010-\u2015\u2192\u2194=:&+]|\b(?:with|to|gets|and)\b", re.IGNORECASE)
_FILLER = re.compile(
    r"\b(?:and|with|is|matched|to|gets|unmatched|single|nobody|none|mu|\u03bc|\u00b5)\b",
    re.IGNORECASE,
)
_HEADING = re.compile(
    r"\s*(?:answer|(?:the )?(?:stable )?matching(?: is)?|M)\s*[:=]", re.IGNORECASE
)
LOOKS_LIKE_PAIRS = re.compile(
    r"\s*[{\[]?\s*(?:\([^(),]+,[^(),]+\)|\w+ ?(?:[-\u2013\u2192]|->) ?\w+\s*(?:[,;] ?\w+ ?-|$))",
    re.MULTILINE,
)


def parse_pairs(market: Market, text: str) -> list[Pair]:
    """Return the pairs in a text, each with a link or in brackets. Every word must be known."""
    sides = [{clean(str(name)): name for name in side} for side in market.sides()]
    known = sorted({*sides[0], *sides[1]}, key=len, reverse=True)
    names = re.compile(
        rf"(?<!\w)({'|'.join(map(re.escape, known)) or '(?!)'})(?!\w)", re.IGNORECASE
    )
    pairs: list[Pair] = []
    for number, line in enumerate(text.splitlines(), 1):
        line = "" if line.startswith("# ") else clean(line)
        if (heading := _HEADING.match(line)) and not names.search(heading[0]):
            line = line[heading.end() :]
        parts = names.split(line)
        try:
            for word in re.findall(r"\w+", _FILLER.sub(" ", " ".join(parts[::2]))):
                raise MarketError(f"{quoted(word)} is nobody's name.{suggest(word, known)}")
            pairs += _pairs_on(parts, sides)
        except MarketError as error:
            raise MarketError(f"line {number}: {error}") from None
    return pairs


def _pairs_on(parts: list[str], sides: list[dict[str, Name]]) -> list[Pair]:
    """`parts` are the names on a line, at odd places, and what stands between them."""
    pairs, i = [], 1
    while i < len(parts):
        before, name, after = parts[i - 1].strip("'\""), parts[i], parts[i + 1].strip("'\"")
        alone = re.search(r"unmatched|single|nobody|none|\u2205", after, re.IGNORECASE)
        bracketed = before.rstrip().endswith(("(", "[", "{")) and after.strip() in (",", "")
        linked = _LINK.search(after) and not re.search("[,;]", after)
        if not alone and i + 2 < len(parts) and (bracketed or linked):
            pairs.append(_pair(name, parts[i + 2], sides))
            i += 2
        elif not alone and not (len(parts) == 3 and _LINK.search(after)):
            raise MarketError(f"{quoted(name)} has no partner. Write each pair as man-woman.")
        i += 2
    return pairs


def _pair(one: str, two: str, sides: list[dict[str, Name]]) -> Pair:
    """Return the man and the woman: as typed if they can be, else in any case or order."""
    for fold in (str, str.casefold):
        for typed in ((one, two), (two, one)):
            found = [
                [name for text, name in side.items() if fold(text) == fold(word)]
                for word, side in zip(typed, sides, strict=True)
            ]
            if len(found[0]) == len(found[1]) == 1:
                return found[0][0], found[1][0]
    raise MarketError(f"{quoted(one)} and {quoted(two)} are not one from each side.")
