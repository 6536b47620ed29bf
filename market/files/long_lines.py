"""Refusing a vast line that only repeats itself, before minutes are spent on reading it."""

import re

from market.errors import MarketError

_LONG_LINE = 1_000_000  # characters
_MOST_REPEATS = 100
# A cell, or a name on a list. Where only spaces separate names, it is a stretch of them.
_ENTRY = re.compile(r"[^,;|\t>≻=\r\n]{1,100}")


def refuse_repetitive_line(text: str, source: str) -> None:
    """Refuse a text whose longest line `is_repetitive`."""
    if len(text) <= _LONG_LINE:
        return
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    longest = max(lines, key=len)
    if is_repetitive(longest, text):
        raise MarketError(f"{source}, line {lines.index(longest) + 1}: it {repeats(longest)}")


def repeats(line: str) -> str:
    """Return the end of the refusal of a line."""
    return (
        f"repeats the same few entries for {len(line):,} characters, which is over the limit of "
        f"{_LONG_LINE:,}. A list may name each person only once."
    )


def is_repetitive(line: str, text: str) -> bool:
    """Whether a line is far longer than all the different entries of its text together.

    No fixed limit would do, since one list may name a million people. Each is then named once, and
    a row of their ranks has their names on another line.
    """
    if len(line) <= _LONG_LINE:
        return False
    seen: set[str] = set()
    found = 0
    for start in range(0, len(text), _LONG_LINE):  # a piece at a time, to spare memory
        new = set(_ENTRY.findall(text, start, start + _LONG_LINE)) - seen
        seen |= new
        found += sum(map(len, new))
        if found * _MOST_REPEATS >= len(line):
            return False
    return True
