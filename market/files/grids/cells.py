"""What a cell's text means: a name, nothing, a number or a rank."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

_END_OF_FILE = "\x1a"  # old Windows programs write this after the last line
_DELETE_INVISIBLE = str.maketrans(
    "", "", "\N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{BYTE ORDER MARK}" + _END_OF_FILE
)
_KEPT_AS_TEXT = re.compile(
    r"""
      ="(?P<in_formula>.*)"                   # ="0042"
    | '(?P<after_apostrophe>\s*[=+\-@].*)     # '=Ann, which Excel would take for a formula
    """,
    re.VERBOSE | re.DOTALL,
)

_BLANKS = {
    "",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "<na>",
    "nan",
    "null",
    "none",
    "-",
    "--",
    "\N{EN DASH}",
    "\N{EM DASH}",
    ".",
}
# The empty set, and what is typed for it.
_ENDS_OF_LISTS = {"none", "\N{EMPTY SET}", "ø", "\N{DIAMETER SIGN}"}

_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b")  # 2025-01-31, 31.1.25
_TOO_MANY_DIGITS = 100
_WHOLE_WITH_ZEROS = re.compile(r"(?P<whole>-?\d+)[.,]0+")  # 7.0, 7,00
_NUMBER = re.compile(
    r"""
    [+-]?
    ( \d[\d.,'\ ]* | [.,]\d+ )    # 1,234.5 or 1'234 or .5
    ( e[+-]?\d+ )?                # e-3
    \ ?%?
    """,
    re.VERBOSE,
)
_DECIMAL_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 12.500
_IN_THOUSANDS = re.compile(
    r"""
    [+-]? [1-9]\d{0,2}                # in 12,345,678.9: the 12
    (?P<mark>[.,'\ ]) \d{3}           # ,345
    (?: (?P=mark) \d{3} )*            # ,678 with the same mark
    (?: (?!(?P=mark)) [.,] \d+ )?     # .9 with another mark
    """,
    re.VERBOSE,
)

_ORDINALS = [
    "first",
    "second",
    "third",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
]
_ANY_ORDINAL = "|".join(_ORDINALS)
_PLACE = re.compile(
    rf"""
    (?: (?:choice|rank|preference|priority|joint|equal|tied?|no\.?|[\#=t]) [\ -]? )?
    (?P<rank> \d{{1,9}} | {_ANY_ORDINAL} )      # the only part that must be there
    (?: st|nd|rd|th|\. )?
    (?: \ ?[=t*] | \ ?[-\u2013]\ ?\d+ )?        # a tie: 3= or 3-4
    (?: \ (?:choice|preference|place|priority|pick|option) )?
    (?: \ ?\( [^\d()]* \) )?                    # a remark: (best)
    """,
    re.VERBOSE,
)
_NUMBER_OR_ORDINAL = re.compile(rf"\d{{1,9}}|\b(?:{_ANY_ORDINAL})\b")  # 2, second
# The ends of "choice 3 (optional)" and of "choice b".
_REMARK_OR_LAST_LETTER = re.compile(r"\((?:optional|required|if any)\)|\s[a-z]$")
# 2, 2nd, second, and anything that is no letter.
_NUMBERING_OR_PUNCTUATION = re.compile(rf"\d+(?:st|nd|rd|th)?|\b(?:{_ANY_ORDINAL})\b|[\W_]")


def clean(text: str) -> str:
    """Return a cell without stray spaces, or the wrapping that keeps it text in Excel."""
    if not text.isascii() or _END_OF_FILE in text:
        visible = text.translate(_DELETE_INVISIBLE)
        text = unicodedata.normalize("NFC", visible)  # é can be stored in two ways
    text = text.strip()
    if text[:1] in "='":
        wrapped = _KEPT_AS_TEXT.fullmatch(text)
        if wrapped:
            inside = wrapped["in_formula"] or wrapped["after_apostrophe"] or ""
            return inside.strip()
    return text


def clean_row(cells: Sequence[str]) -> list[str]:
    """Return cleaned cells. Most rows need only their spaces stripped, which is much quicker."""
    text = "".join(cells)
    if not text.isascii() or "=" in text or "'" in text or _END_OF_FILE in text:
        return list(map(clean, cells))
    return list(map(str.strip, cells))


def display(cell: str) -> str:
    """Return the name in a cell: `7.0` is 7, and `0042` keeps its zeros."""
    if cell.isalnum():
        return cell
    with_zeros = _WHOLE_WITH_ZEROS.fullmatch(cell)
    if with_zeros:
        return with_zeros["whole"]
    return " ".join(cell.split())


@lru_cache(maxsize=2**18)  # enough for a city's students
def key(cell: str) -> str:
    """Return what two spellings of one name have in common: "ann lee" for "Ann  LEE"."""
    return display(cell).casefold().replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")


def is_blank(cell: str) -> bool:
    """Whether a cell says "nothing here"."""
    return cell.casefold() in _BLANKS


def ends_list(word: str) -> bool:
    """Whether a word says that the rest of a list is unacceptable."""
    return word.casefold() in _ENDS_OF_LISTS


def is_own_name(name: str, owner: str) -> bool:
    """Whether somebody lists themselves. A number is more likely a slip for another number."""
    return key(name) == key(owner) and not is_numeric(name)


def is_numeric(cell: str) -> bool:
    """Whether a cell looks like a number in some locale."""
    return bool(_NUMBER.fullmatch(_tidy_number(cell)))


def is_whole(cell: str) -> bool:
    """Whether a cell is a whole number, 0 or more."""
    return key(cell).isdecimal() and len(cell) < _TOO_MANY_DIGITS


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells go 1, 2, 3, ... or 0, 1, 2, ..., as serial numbers do."""
    first = 0 if cells and cells[0] == "0" else 1
    return all(cell == str(number) for number, cell in enumerate(cells, first))


def is_date(cell: str) -> bool:
    """Whether a cell starts with a date."""
    return bool(_DATE.match(cell))


def place(cell: str) -> int | None:
    """Return the rank in "1st choice", "second", "=3", "T3" or "3-4"."""
    match = _PLACE.fullmatch(key(cell))
    if not match:
        return None
    rank = match["rank"]
    if rank.isdigit():
        return int(rank)
    return _ORDINALS.index(rank) + 1


def number_in(header: str) -> int | None:
    """Return the last number in a header such as "Pick 3 labs [2nd choice]"."""
    numbers = _NUMBER_OR_ORDINAL.findall(key(header))
    if not numbers:
        return None
    return place(numbers[-1])


def series(header: str) -> str:
    """Return what "1st choice" and "second choice" have in common: "choice"."""
    words = _REMARK_OR_LAST_LETTER.sub("", key(header))
    return _NUMBERING_OR_PUNCTUATION.sub("", words)


def decimal_mark(cells: Iterable[str], semicolons: bool) -> str | None:
    """Return the table's decimal mark, or None if its `1,234` could mean either of two things.

    `semicolons` says that they separate the cells, as is usual where decimals have commas.
    """
    numbers = {_tidy_number(cell).strip("+-% ") for cell in cells if is_numeric(cell)}
    sure, doubtful = sure_and_doubtful_marks(numbers)
    if len(sure) == 1:
        return sure.pop()
    if not doubtful:
        return "."
    if sure:  # some numbers show one mark, and some the other
        return None

    # Every mark is like that of 1,234. Beside 950, it matters whether that is about one or over a
    # thousand. Among numbers that are all like it, the order is the same either way.
    matters = len(doubtful) > 1 or any(text.isdigit() and len(text) > 1 for text in numbers)
    may_group_thousands = "," in doubtful or semicolons
    if matters and may_group_thousands:
        return None
    return "," if doubtful == {","} else "."


def sure_and_doubtful_marks(numbers: set[str]) -> tuple[set[str], set[str]]:
    """Return the decimal marks that numbers such as 1,5 show, and those in numbers like 1,234."""
    sure = set()
    doubtful = set()
    for text in numbers:
        marks = [char for char in text if char in ".,"]
        if not marks:
            continue
        last = marks[-1]
        if _DECIMAL_OR_THOUSANDS.fullmatch(text):
            doubtful.add(last)
        elif marks.count(last) == 1:
            sure.add(last)
        else:  # a mark that repeats groups thousands, so the other is the decimal mark
            sure.add("," if last == "." else ".")
    return sure, doubtful


def number(cell: str, mark: str | None) -> float | None:
    """Return a cell's value, given the table's decimal mark. None if it has no sure value."""
    text = _tidy_number(cell)
    if not _NUMBER.fullmatch(text):
        return None
    is_percentage = text.endswith("%")
    text = text.rstrip("% ")

    in_thousands = _IN_THOUSANDS.fullmatch(text)
    if in_thousands:
        group_mark = in_thousands["mark"]
        if mark is None and group_mark in ".,":
            return None
        if group_mark != mark:
            text = text.replace(group_mark, "")

    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    if is_percentage:
        value /= 100
    return value if math.isfinite(value) else None


def _tidy_number(cell: str) -> str:
    text = cell.lower().replace("\N{MINUS SIGN}", "-")
    return " ".join(text.split())
