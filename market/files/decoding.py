"""A file's bytes as text, and the refusal of texts that no reader should be given.

Those are formats that we know but do not read, and vast lines that only repeat themselves, on which
a reader would spend minutes.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager

from market.errors import MarketError
from market.progress import Report

_BYTES_SAMPLED = 200  # enough to recognise UTF-16

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)

_LONG_LINE = 1_000_000  # characters
_MOST_REPEATS = 100
# A cell, or a name on a list. Where only spaces separate names, it is a stretch of them.
_ENTRY = re.compile(r"[^,;|\t>≻=\r\n]{1,100}")

_CHARACTERS_SAMPLED = 10_000  # enough to recognise a format
_PREFLIB = re.compile(r"^# ?(?:DATA TYPE|NUMBER ALTERNATIVES):", re.MULTILINE)
_YAML = re.compile(
    r"\A---\s*\n\w+:"  # --- at the top, and then a key
    # Or a key over a bullet with one word. Under a heading, a bullet with a whole list is no YAML.
    r"|^ *[^\s#][^\n]*: *\r?\n *- [\w\"']+ *\r?$",
    re.MULTILINE,
)


def decode(data: bytes, source: str, encoding: str | None, report: Report) -> str:
    """Return a file's text, as Unicode if it can be.

    Otherwise it is read in the code page `encoding`, or as Windows-1252 with a warning.
    """
    evident = _encoding_by_first_bytes(data)
    try:
        text = data.decode(evident or "utf-8")
    except UnicodeDecodeError:
        try:
            # If the encoding was evident, the file is damaged, and this fails as it did above.
            text = data.decode(evident or encoding or "cp1252")
        except (UnicodeDecodeError, LookupError) as error:
            raise MarketError(
                f"{source} is not readable text ({error}). Save it as UTF-8, or name its code "
                "page with --encoding."
            ) from None
        if encoding is None:
            report(
                f"Warning: {source} is not UTF-8, so it was read as Windows-1252. If names look "
                "wrong, name its code page with --encoding."
            )
    if "\0" in text:
        raise MarketError(f"{source} is not a text file. Save it as CSV, xlsx or JSON.")
    return text.lstrip("\ufeff")  # a byte-order mark


def _encoding_by_first_bytes(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding

    # In UTF-16 a Latin letter is two bytes, of which one is zero. Other text has no zeros.
    sample = data[:_BYTES_SAMPLED]
    if sample.count(0) <= len(sample) / 8:
        return None
    zeros_first = sample[0::2].count(0)
    zeros_second = sample[1::2].count(0)
    return "utf-16-be" if zeros_first > zeros_second else "utf-16-le"


@contextmanager
def in_file(source: str, advice: str = "") -> Iterator[None]:
    """Put the file's name before any error that lacks it, and the advice after."""
    try:
        yield
    except MarketError as error:
        if str(error).startswith(source):
            raise
        raise MarketError(f"{source}: {error}{advice}") from None


def refuse_foreign(text: str, source: str) -> None:
    """Refuse PrefLib and YAML, whose lines would otherwise pass for people."""
    ending = source.lower().split(".")[-1]
    top = text[:_CHARACTERS_SAMPLED]
    if ending in ("soi", "soc", "toi", "toc") or _PREFLIB.search(top):
        raise MarketError(
            f"{source} is a PrefLib file, which is not read: its lines count anonymous voters. "
            "Write a table with a row for each person."
        )
    looks_like_yaml = ending not in ("csv", "tsv") and _YAML.search(top)
    if ending in ("yaml", "yml") or looks_like_yaml:
        raise MarketError(
            f"{source} is YAML, which is not read. Convert it to JSON, or write lines such as "
            "'ann: oak > elm' in a .txt file."
        )


def refuse_repetitive_line(text: str, source: str) -> None:
    """Refuse a text whose longest line `is_repetitive`."""
    if len(text) <= _LONG_LINE:
        return
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    longest = max(lines, key=len)
    if is_repetitive(longest, text):
        raise MarketError(f"{source}, line {lines.index(longest) + 1}: it {repeats(longest)}")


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


def repeats(line: str) -> str:
    """Return the end of the refusal of a line."""
    return (
        f"repeats the same few entries for {len(line):,} characters, which is over the limit of "
        f"{_LONG_LINE:,}. A list may name each person only once."
    )
