"""The error for bad input, and the checks and wording that its messages share."""

import difflib
import inspect
import linecache
import math
import numbers
import secrets
import traceback
import unicodedata
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from types import FrameType
from typing import Any

# These two keep a suggestion quick, whatever the market and whatever was typed.
_MOST_CANDIDATES = 20_000
_LONGEST_WORD = 200

_LONGEST_QUOTE = 80
_UNPRINTABLE = ("Cc", "Cs", "Zl", "Zp")  # Unicode's controls, surrogates and line separators
_REAL = (int, float, numbers.Real)  # the first two are far quicker to check


class MarketError(ValueError):
    """Bad input. The message names the cause and the place.

    Examples
    --------
    >>> from market import Partial
    >>> Partial(2)
    Traceback (most recent call last):
    market.errors.MarketError: Partial's share must be a number from 0 to 1, not 2.
    """

    def _render_traceback_(self) -> list[str]:
        """Return what a notebook shows: the user's own lines that led here, and the message."""
        lines = []
        for frame, number in traceback.walk_tb(self.__traceback__):
            if _is_ours(frame) or frame.f_globals.get("__name__", "").startswith("IPython."):
                continue
            code = linecache.getline(frame.f_code.co_filename, number).strip()
            lines.append(f"Line {number}: {plain(code)}")
        return [*lines, f"MarketError: {self}"]


def _is_ours(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__", "").startswith(("market.", "contextlib"))


def warn(message: str) -> None:
    """Give a Python warning, at the line of the user's own code that led to it."""
    level = 1
    frame = inspect.currentframe()
    while frame and _is_ours(frame):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)


def plain(value: object) -> str:
    """Return users' text with control characters spelt out, so no terminal obeys them."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(_spelt_out(char) for char in text)


def _spelt_out(char: str) -> str:
    reorders_text = "\u202a" <= char <= "\u202e" or "\u2066" <= char <= "\u2069"
    if reorders_text or unicodedata.category(char) in _UNPRINTABLE:
        return ascii(char).strip("'")
    return char


def quoted(value: object) -> str:
    """Return a value as an error message shows it."""
    text = repr(str(value)) if isinstance(value, str) else plain(value)
    if len(text) > _LONGEST_QUOTE:
        return text[: _LONGEST_QUOTE - 3] + "..."
    return text


def suggest(word: object, choices: Iterable[object]) -> str:
    """Return " Did you mean ...?" if one of the choices is close to the word, else ""."""
    by_text = {str(choice).casefold(): choice for choice in islice(choices, _MOST_CANDIDATES)}
    typed = str(word).casefold().strip()[:_LONGEST_WORD]
    close = difflib.get_close_matches(typed, by_text, n=1)
    if not close:
        return ""
    return f" Did you mean {quoted(by_text[close[0]])}?"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return "1 round" or "1,200 rounds"."""
    if count == 1:
        return f"{count:,} {noun}"
    return f"{count:,} {plural or noun + 's'}"


def joined(items: Iterable[object], most: int = 12, last: str = "and") -> str:
    """Return "a, b and c", cut short after `most` items."""
    words = [plain(item) for item in items]
    if len(words) > most:
        left_out = len(words) - most
        words = [*words[:most], f"{left_out:,} more"]
    if len(words) <= 1:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def is_number(value: object) -> bool:
    """Whether the value is a finite real number. True and False are not."""
    if isinstance(value, bool) or not isinstance(value, _REAL):
        return False
    try:
        return math.isfinite(value)
    except OverflowError:
        return False


def check_whole(value: Any, what: str, least: int = 0) -> int:
    """Return the value as an int, or refuse it."""
    if not is_number(value) or value != int(value) or value < least:
        raise MarketError(f"{what} must be a whole number, {least} or more, not {quoted(value)}.")
    return int(value)


def check_seed(seed: Any) -> int:
    """Return the seed as an int, or a new one for None."""
    return secrets.randbits(32) if seed is None else check_whole(seed, "The seed")


def check_fraction(value: Any, what: str) -> float:
    """Return the value as a float in [0, 1], or refuse it."""
    if not is_number(value) or not 0 <= value <= 1:
        raise MarketError(f"{what} must be a number from 0 to 1, not {quoted(value)}.")
    return abs(float(value))  # -0.0 would print, and seed a sweep, differently from 0.0


def check_choice(value: object, choices: Sequence[str], what: str) -> str:
    """Return the value if it is one of the choices, or refuse it."""
    if not isinstance(value, str) or value not in choices:
        options = joined(map(repr, choices), most=20, last="or")
        raise MarketError(
            f"{what} must be {options}, not {quoted(value)}.{suggest(value, choices)}"
        )
    return value


def one_or_more(given: Any, what: str) -> list[Any]:
    """Return an argument's values as a list, whether one was given or several."""
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        return [given]
    values = list(given)
    if not values:
        raise MarketError(f"{what} needs at least one value, not {quoted(given)}.")
    return values
