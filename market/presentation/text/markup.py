"""Users' text in HTML: escaped, and kept from reordering the words around it.

A browser reads "A → B" from the right if both names are Hebrew, so the arrow points the wrong way.
Each such name therefore goes in a <bdi> element, which sets it by itself.
"""

import re
import unicodedata
from collections.abc import Iterable
from html import escape

from market.errors import plain
from market.problem.market import Market

_RIGHT_TO_LEFT = ("R", "AL", "AN")  # Unicode's classes for Hebrew, Arabic and Arabic digits


def name_html(name: object) -> str:
    """Return one name, or one label."""
    text = plain(name)
    if has_right_to_left(text):
        return f"<bdi>{escape(text)}</bdi>"
    return escape(text)


def sentence_html(sentence: str, market: Market) -> str:
    """Return a sentence that may have the market's names and labels in it."""
    text = plain(sentence)
    if not has_right_to_left(text):
        return escape(text)
    words = [market.men.label, market.women.label, *market.men, *market.women]
    names = [name for name in map(plain, words) if name in text and has_right_to_left(name)]
    if not names:
        return escape(text)
    names.sort(key=len, reverse=True)  # one name may be the start of another
    any_name = "|".join(map(re.escape, names))
    pieces = re.split(f"({any_name})", text)
    return "".join(name_html(piece) for piece in pieces)


def lines_html(heading: str, lines: Iterable[str], market: Market) -> str:
    """Return some sentences as a list, under a heading that is already HTML."""
    items = "".join(f"<li>{sentence_html(line, market)}</li>" for line in lines)
    return f"<div><b>{heading}</b><ul>{items}</ul></div>"


def has_right_to_left(text: str) -> bool:
    """Whether any of the text is written from the right."""
    return any(unicodedata.bidirectional(letter) in _RIGHT_TO_LEFT for letter in text)
