"""What a workbook's sheets share: their titles, the strings, and the formats of numbers."""

import posixpath
from dataclasses import dataclass
from datetime import datetime

from market.files.grids.xlsx_archive import Archive
from market.files.grids.xlsx_text import unescaped

YES = ("1", "true")
_USUAL_BOOK = "xl/workbook.xml"
_STYLES = "xl/styles.xml"
_LONGEST_FORMAT = 255  # Excel allows no more


@dataclass(frozen=True)
class NumberFormat:
    """What a cell's style says about a number in it."""

    is_date: bool = False
    is_duration: bool = False
    least_digits: int = 0  # the format 0000 shows 42 as 0042


@dataclass(frozen=True)
class Book:
    """All that is needed to read the sheets."""

    sheets: dict[str, str]  # each one's path in the archive, by its title
    strings: list[str]  # a cell may give its text as a position among these
    formats: dict[int, NumberFormat]  # by the number of a style
    first_day: datetime  # dates are counted from it
    asks_to_be_recalculated: bool


def read_book(archive: Archive) -> Book:
    """Return what the sheets share. Charts, links, defined names and the like are passed over."""
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

    book_path, strings_path = _main_paths(archive)
    paths = _paths_by_id(archive, book_path)
    sheets = {}
    first_day = WINDOWS_EPOCH
    asks_to_be_recalculated = False
    for parent, tag, attributes, _ in archive.read(book_path):
        if (parent, tag) == ("sheets", "sheet"):
            for name, value in attributes.items():
                if name.endswith(":id") and value and paths[value] in archive.paths:
                    sheets[attributes["name"]] = paths[value]
        elif tag == "workbookPr" and attributes.get("date1904") in YES:
            first_day = MAC_EPOCH
        elif tag == "calcPr":
            asks_to_be_recalculated = attributes.get("fullCalcOnLoad") in YES

    strings = _strings(archive, strings_path) if strings_path else []
    formats = _formats(archive) if _STYLES in archive.paths else {}
    return Book(sheets, strings, formats, first_day, asks_to_be_recalculated)


def is_shown_text(parent: str, tag: str) -> bool:
    """Whether an element is a string's text, or a run of it. A guide to pronunciation is not."""
    return tag == "t" and parent in ("si", "is", "r")


def _main_paths(archive: Archive) -> tuple[str, str | None]:
    """Return where the list of sheets is, and where any shared strings are."""
    book_path = _USUAL_BOOK
    strings_path = None
    for _, tag, attributes, _ in archive.read("[Content_Types].xml"):
        if tag != "Override":
            continue
        path = attributes["PartName"].removeprefix("/")
        if attributes["ContentType"].endswith(".main+xml"):
            book_path = path
        elif attributes["ContentType"].endswith(".sharedStrings+xml"):
            strings_path = path
    return book_path, strings_path


def _paths_by_id(archive: Archive, book_path: str) -> dict[str, str]:
    """Return the paths of the files that the list of sheets refers to."""
    folder, name = posixpath.split(book_path)
    paths = {}
    for _, tag, attributes, _ in archive.read(posixpath.join(folder, "_rels", f"{name}.rels")):
        if tag == "Relationship" and "Id" in attributes:
            path = posixpath.normpath(posixpath.join(folder, attributes["Target"]))
            paths[attributes["Id"]] = path.removeprefix("/")
    return paths


def _strings(archive: Archive, path: str) -> list[str]:
    strings = []
    runs = []
    for parent, tag, _, text in archive.read(path):
        if is_shown_text(parent, tag):
            runs.append(unescaped(text))
        elif tag == "si":
            strings.append("".join(runs))
            runs = []
    return strings


def _formats(archive: Archive) -> dict[int, NumberFormat]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    codes = dict(BUILTIN_FORMATS)  # such as "0.00", by id
    ids = []  # for each style
    for parent, tag, attributes, _ in archive.read(_STYLES):
        if (parent, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes["formatCode"][:_LONGEST_FORMAT]
        elif (parent, tag) == ("cellXfs", "xf"):
            ids.append(int(attributes.get("numFmtId", 0)))
    by_id = {each: _format(codes.get(each, "General")) for each in set(ids)}
    return {style: by_id[each] for style, each in enumerate(ids)}


def _format(code: str) -> NumberFormat:
    from openpyxl.styles.numbers import is_date_format, is_timedelta_format

    pads_with_zeros = set(code) == {"0"}
    least_digits = len(code) if pads_with_zeros else 0
    return NumberFormat(is_date_format(code), is_timedelta_format(code), least_digits)
