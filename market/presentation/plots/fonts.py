"""Fonts for the letters that matplotlib's own font lacks, such as those of Hindi or Chinese."""

import functools
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from market.errors import joined, quoted
from market.progress import say_once

_USUAL_FONT = "DejaVu Sans"
_FONT_OF_BOXES = "Last Resort"  # matplotlib's, which has a box for every letter
_REGULAR_WEIGHT = 400
_INVISIBLE = "Cf"  # Unicode's category for joiners and marks of direction


@contextmanager
def fonts_for_every_letter(artist: Artist) -> Iterator[set[str]]:
    """Give each text the fonts that it needs, and yield the letters that no installed font has.

    Within the block, matplotlib does not warn of those.
    """
    missing = set()
    for text in artist.findobj(Text):
        families = list(text.get_fontfamily())
        for letter in text.get_text():
            if letter.isascii() or unicodedata.category(letter) == _INVISIBLE:
                continue
            family = _family_with(letter)
            if family is None:
                missing.add(letter)
            elif family != _USUAL_FONT and family not in families:
                families.append(family)
        text.set_fontfamily(families)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        yield missing


def report_missing(letters: set[str]) -> None:
    """Say which letters are drawn as boxes, if any. Each frame of a GIF would say the same."""
    if letters:
        say_once(
            f"Warning: no installed font has {joined(map(quoted, sorted(letters)), most=3)}, so "
            "the picture shows boxes. Install a font for that script, such as one of Noto's. An "
            ".html file uses the fonts of whoever opens it."
        )


@functools.cache
def _family_with(letter: str) -> str | None:
    if _has(font_manager.findfont(_USUAL_FONT), letter):
        return _USUAL_FONT
    for font in _installed_fonts():
        if _has(font.fname, letter):
            return font.name
    return None


def _has(path: str, letter: str) -> bool:
    try:
        return FT2Font(path).get_char_index(ord(letter)) != 0
    except (OSError, RuntimeError):  # it has been removed, or is damaged
        return False


@functools.cache
def _installed_fonts() -> list[FontEntry]:
    """Return the upright fonts, with those most like the usual one first."""
    # Matplotlib lists the fonts once and keeps that list, so it misses any installed since.
    known = {font.fname for font in fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(OSError, RuntimeError):  # it cannot use some, such as colour emoji
            fontManager.addfont(path)

    fonts = []
    for font in fontManager.ttflist:
        is_regular = font.style == "normal" and font.weight == _REGULAR_WEIGHT
        if is_regular and not font.name.startswith(_FONT_OF_BOXES):
            fonts.append(font)
    return sorted(fonts, key=lambda font: ("Sans" not in font.name, font.name, font.fname))
