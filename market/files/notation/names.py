"""The names and marks in a typed list.

What counts as a name depends on who is `known`: "Ann Lee" may be one person, or two.
"""

import json
import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from market.errors import MarketError
from market.files.grids.cells import ends_list

# "Lee, Ann". A quotation mark after a backslash neither opens nor closes it.
QUOTED = r'"(?<!\\")(?:[^"\\]|\\.)*+"'
EMPTY_LISTS = ("-", "nobody")  # what people type for a list with nobody on it

# Splitting on this gives plain text at the even places, and what it matched at the odd ones.
_QUOTED_OR_MARK = re.compile(
    rf"""(
        {QUOTED}
      | (?<=\ )->
      | [>→≻,;|\t=~\u223c()\[\]{{}}]    # \u223c is the tilde of LaTeX's \sim
    )""",
    re.VERBOSE,
)
_LINKING_WORDS = ("prefers", "ranks", "likes", "to", "over", "then")  # "prefers w1 to w2"


_TIE_MARKS = ("=", "~", "\N{TILDE OPERATOR}")
OPENING_BRACKETS = ("(", "[", "{")
CLOSING_BRACKETS = (")", "]", "}")

Groups = list[list[str]]  # a list, best first; the names within a group are tied


class Token(NamedTuple):
    """A name, known or not, or a mark between names."""

    text: str
    is_name: bool


def unquoted(text: str) -> str:
    """Return a name without its quotes, or else without stray spaces."""
    if not re.fullmatch(QUOTED, text):
        return " ".join(text.split())
    try:
        return str(json.loads(text))  # which undoes the backslashes
    except ValueError:
        return text[1:-1]


def tokens(text: str, known: Collection[str]) -> Iterator[Token]:
    """Yield each name and each mark. Spaces separate names, unless they are within one."""
    for index, part in enumerate(_QUOTED_OR_MARK.split(text)):
        if index % 2 == 0:
            for name in _names_between_marks(part, known):
                yield Token(name, is_name=True)
        elif part.startswith('"'):
            yield Token(unquoted(part), is_name=True)
        else:
            yield Token(part, is_name=False)


def names_in(text: str, known: Collection[str]) -> list[str]:
    """Return the names that `tokens` would yield. Making no tokens is several times as fast."""
    names = []
    for index, part in enumerate(_QUOTED_OR_MARK.split(text)):
        if index % 2 == 0:
            names += _names_between_marks(part, known)
        elif part.startswith('"'):
            names.append(unquoted(part))
    return names


def tied_groups(typed: Iterable[Token]) -> Groups:
    """Return the names in groups: "oak > (elm, fir) > ash = yew" has three."""
    groups: Groups = []
    in_brackets = False
    next_is_tied = False  # whether the next name joins the last group
    for text, is_name in typed:
        if is_name:
            if next_is_tied and groups:
                groups[-1].append(text)
            else:
                groups.append([text])
            next_is_tied = in_brackets
        elif text in _TIE_MARKS:
            next_is_tied = True
        elif text in OPENING_BRACKETS and not in_brackets:
            in_brackets = True
        elif text in CLOSING_BRACKETS and in_brackets:
            in_brackets = False
            next_is_tied = False
        elif text in OPENING_BRACKETS + CLOSING_BRACKETS:
            raise MarketError("brackets are nested or do not pair up.")
    if in_brackets:
        raise MarketError("a bracket is never closed. In CSV, put quotes round a whole list.")
    return groups


def _names_between_marks(text: str, known: Collection[str]) -> list[str]:
    """Return a text with no marks as one name, such as "Ann Lee", or as several: "w1 w2"."""
    text = " ".join(text.split())
    if text in known:
        return [text]
    whole = _unpunctuated(text, known)
    if whole in known:
        return [whole] if whole else []

    words = [_unpunctuated(word, known) for word in text.split()]
    if not any(word in known or ends_list(word) or word.isdecimal() for word in words):
        return [whole] if whole else []  # no word means anything alone, so it is one unknown name

    names = []
    for word in words:
        if word in known or (word and word not in _LINKING_WORDS):
            names.append(word)
    return names


def _unpunctuated(word: str, known: Collection[str]) -> str:
    """Drop a sentence's full stop or a Python string's quotes, if what is left is understood."""
    for spelling in (word, word.removesuffix("."), word.strip("'")):
        if spelling in known or ends_list(spelling) or not spelling:
            return spelling
    return word
