"""A file's bytes as text, and the file's name in any error about it."""

import codecs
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


def decode(data: bytes, source: str, encoding: str | None, report: Report) -> str:
    """Return a file's text, as Unicode if it can be.

    Otherwise it is read in the code page `encoding`, or as Windows-1252 with a warning.
    """
    evident = _evident_encoding(data)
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


def _evident_encoding(data: bytes) -> str | None:
    """Return the encoding that a file's first bytes give away, if they do."""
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
