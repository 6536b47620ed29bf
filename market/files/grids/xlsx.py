"""The XML within a workbook, to rows of text as a spreadsheet program shows them.

An xlsx file is a zip archive, so a small one can unpack into a thousand times as much. An `Archive`
reads it within limits that follow its size. `read_book` finds what the sheets share, and
`read_sheet` reads each of them.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from string import digits
from xml.parsers import expat

from market.disk import MAX_FILE_BYTES
from market.errors import MarketError
from market.files.grids.grid import check_cells, letters

_MEGABYTE = 2**20
_LONGEST_TAG = 8 * _MEGABYTE  # the parser reads a tag again with each megabyte that it is given
_ELEMENTS_FOR_A_FILE = 200  # opening one takes about as long as reading this many
_PRONUNCIATION = "rPh"  # the tag of a guide that is printed over Japanese text

_USUAL_BOOK = "xl/workbook.xml"
_STYLES = "xl/styles.xml"
_YES = ("1", "true")
_LONGEST_FORMAT = 255  # Excel allows no more
_LONGEST_CELL = 131_072  # characters, as in CSV

# How xlsx spells a character that XML cannot hold: _x000D_ is a carriage return.
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(
    r"""
      [\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]     # a tab and a newline need none
    | _ (?= x[0-9A-Fa-f]{4} )                           # it might be taken to start an escape
    """,
    re.VERBOSE,
)

# The parent's tag, its own tag, its attributes, and its text if it has no children.
Element = tuple[str, str, dict[str, str], str]
_Cell = tuple[dict[str, str], str, bool]  # its attributes, what it stores, and if it is a formula


@dataclass
class Allowance:
    """How much of something a workbook may unpack into."""

    source: str
    what: str
    most: int
    used: int = 0

    def use(self, amount: int) -> None:
        """Count some more, and refuse the workbook if that is too much."""
        self.used += amount
        if self.used > self.most:
            raise MarketError(
                f"{self.source} unpacks to over {self.most:,} {self.what}, which is the limit for "
                "a workbook of its size. Copy the tables to a new workbook, or save them as CSV."
            )


class Archive:
    """A workbook's files, and what is left of its allowances."""

    def __init__(self, data: bytes, source: str) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.paths = set(self._zip.namelist())
        if sum(entry.file_size for entry in self._zip.infolist()) > MAX_FILE_BYTES:
            megabytes = MAX_FILE_BYTES // _MEGABYTE
            raise MarketError(f"{source} unpacks to over the limit of {megabytes} MB.")

        # A full sheet has about one element and fifteen characters for each byte of its file.
        size = len(data)
        self.elements = Allowance(source, "XML elements", max(2_000_000, 5 * size))
        self.characters = Allowance(source, "characters", max(64_000_000, 100 * size))
        self.cells = Allowance(source, "cells, empty or not", max(25_000_000, 40 * size))

    def read(self, path: str) -> Iterator[Element]:
        """Yield each element of an XML file when it ends, so children come before their parent."""
        entry = self._zip.getinfo(path)
        # Other methods are not allowed in xlsx, and `zipfile` unpacks them with no bound.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{path} is packed in an unusual way")
        self.characters.use(entry.file_size)
        with self._zip.open(entry) as file:
            xml = file.read(entry.file_size)  # with no size, it would unpack past a false one
        self.elements.use(xml.count(b"<") - xml.count(b"</") + _ELEMENTS_FOR_A_FILE)
        return _elements(xml)


@dataclass(frozen=True)
class NumberFormat:
    """What a cell's style says about a number in it."""

    is_date: bool = False
    is_duration: bool = False
    least_digits: int = 0  # the format 0000 shows 42 as 0042


_GENERAL = NumberFormat()


@dataclass(frozen=True)
class Book:
    """All that is needed to read the sheets."""

    sheets: dict[str, str]  # each one's path in the archive, by its title
    strings: list[str]  # a cell may give its text as a position among these
    formats: dict[int, NumberFormat]  # by the number of a style
    first_day: datetime  # dates are counted from it
    asks_to_be_recalculated: bool


@dataclass
class Sheet:
    """What a sheet holds. Rows and columns go by their numbers, from 1."""

    source: str
    rows: dict[int, list[str]] = field(default_factory=dict)
    fractions: set[str] = field(default_factory=set)  # the cells that are numbers, such as 12.125
    formulas: dict[tuple[int, int], object] = field(default_factory=dict)  # their saved values
    merged_areas: list[str] = field(default_factory=list)  # such as A1:C1
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[range] = field(default_factory=set)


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
        elif tag == "workbookPr" and attributes.get("date1904") in _YES:
            first_day = MAC_EPOCH
        elif tag == "calcPr":
            asks_to_be_recalculated = attributes.get("fullCalcOnLoad") in _YES

    strings = _shared_strings(archive, strings_path) if strings_path else []
    formats = _number_formats(archive) if _STYLES in archive.paths else {}
    return Book(sheets, strings, formats, first_day, asks_to_be_recalculated)


def read_sheet(archive: Archive, book: Book, path: str, source: str) -> Sheet:
    """Return the sheet at this path of the archive."""
    sheet = Sheet(source)
    row_number = 0
    cells_read = 0
    cells: list[_Cell] = []  # of the row that is being read
    stored: list[str] = []  # by the cell that is being read
    runs: list[str] = []  # its text, if it does not use the shared strings
    is_formula = False
    for parent, tag, attributes, text in archive.read(path):
        if tag == "c":
            pieces = runs if attributes.get("t") == "inlineStr" else stored[:1]
            cells.append((attributes, "".join(pieces), is_formula))
            stored = []
            runs = []
            is_formula = False
        elif tag == "v":
            stored.append(text)
        elif _is_shown_text(parent, tag):
            runs.append(_unescaped(text))
        elif (parent, tag) == ("c", "f"):
            is_formula = True
        elif (parent, tag) == ("sheetData", "row"):
            row_number = int(float(attributes.get("r", row_number + 1)))
            if attributes.get("hidden") in _YES:
                sheet.hidden_rows.add(row_number)
            _add_row(sheet, row_number, cells, book, archive)
            cells_read += len(cells)
            check_cells(cells_read, source)
            cells = []
        elif tag == "col" and attributes.get("hidden") in _YES:
            first = int(attributes["min"])
            last = int(attributes.get("max", first))
            sheet.hidden_columns.add(range(first, last + 1))
        elif tag == "mergeCell" and ":" in attributes["ref"]:
            sheet.merged_areas.append(attributes["ref"])
    return sheet


def escaped(text: str) -> str:
    """Return a text as a workbook stores it."""
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def _unescaped(stored: str) -> str:
    if "_x" not in stored:
        return stored
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), stored)
    # An emoji takes two escapes, which UTF-16 joins.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def _elements(xml: bytes) -> Iterator[Element]:
    """Yield the elements, and keep none. A tag loses any prefix, so <x:row> is a "row"."""
    tags = [""]  # of the elements that are open
    attributes_of_open: list[dict[str, str]] = []
    texts: list[str] = []
    ended: list[Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tags[-1] == _PRONUNCIATION:  # its runs must not pass for those of the string itself
            tag = _PRONUNCIATION
        tags.append(tag.rpartition(":")[2] if ":" in tag else tag)
        attributes_of_open.append(attributes)
        texts.clear()

    def end(_tag: str) -> None:
        tag = tags.pop()
        ended.append((tags[-1], tag, attributes_of_open.pop(), "".join(texts)))
        texts.clear()

    def refuse_definitions(*_details: object) -> None:
        raise ValueError("its XML has a DOCTYPE")  # whose entities could unpack further

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = texts.append
    parser.StartDoctypeDeclHandler = refuse_definitions
    for offset in range(0, len(xml), _MEGABYTE):
        if offset - parser.CurrentByteIndex > _LONGEST_TAG:
            raise ValueError(f"an XML tag is over {_LONGEST_TAG // _MEGABYTE} MB long")
        is_last = offset + _MEGABYTE >= len(xml)
        parser.Parse(xml[offset : offset + _MEGABYTE], is_last)
        yield from ended
        ended.clear()


def _is_shown_text(parent: str, tag: str) -> bool:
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


def _shared_strings(archive: Archive, path: str) -> list[str]:
    strings = []
    runs = []
    for parent, tag, _, text in archive.read(path):
        if _is_shown_text(parent, tag):
            runs.append(_unescaped(text))
        elif tag == "si":
            strings.append("".join(runs))
            runs = []
    return strings


def _number_formats(archive: Archive) -> dict[int, NumberFormat]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    codes = dict(BUILTIN_FORMATS)  # such as "0.00", by id
    ids = []  # for each style
    for parent, tag, attributes, _ in archive.read(_STYLES):
        if (parent, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes["formatCode"][:_LONGEST_FORMAT]
        elif (parent, tag) == ("cellXfs", "xf"):
            ids.append(int(attributes.get("numFmtId", 0)))
    by_id = {each: _number_format(codes.get(each, "General")) for each in set(ids)}
    return {style: by_id[each] for style, each in enumerate(ids)}


def _number_format(code: str) -> NumberFormat:
    from openpyxl.styles.numbers import is_date_format, is_timedelta_format

    pads_with_zeros = set(code) == {"0"}
    least_digits = len(code) if pads_with_zeros else 0
    return NumberFormat(is_date_format(code), is_timedelta_format(code), least_digits)


def _add_row(sheet: Sheet, number: int, cells: list[_Cell], book: Book, archive: Archive) -> None:
    row = sheet.rows.setdefault(number, [])
    length_before = len(row)
    characters = 0
    column = 0
    for attributes, stored, is_formula in cells:
        reference = attributes.get("r")  # such as B7
        column = _column_number(reference.rstrip(digits)) if reference else column + 1
        if column > len(row):
            row += [""] * (column - len(row))
        if not stored and not is_formula:
            continue

        value = _stored_value(attributes, stored, book)
        text = _as_shown(value)
        if is_formula:
            sheet.formulas[number, column] = value
        # A formula that gave "" stores nothing either, but its type is text and not "n".
        if not stored and attributes.get("t", "n") == "n":
            raise MarketError(
                f"{sheet.source}, cell {letters(column)}{number}: the formula has no saved value. "
                "Open the file in a spreadsheet program and save it."
            )
        if len(text) > _LONGEST_CELL:
            raise MarketError(
                f"{sheet.source}, cell {letters(column)}{number}: it is over the limit of "
                f"{_LONGEST_CELL:,} characters a cell."
            )
        if type(value) is float:
            sheet.fractions.add(text)
        if type(value) is int:
            text = text.zfill(_format_of(attributes, book).least_digits)
        row[column - 1] = text
        characters += len(text)
    archive.cells.use(len(row) - length_before)
    archive.characters.use(characters)  # many cells may share one long string


@lru_cache(maxsize=2**15)
def _column_number(column_letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(column_letters))


def _format_of(attributes: dict[str, str], book: Book) -> NumberFormat:
    return book.formats.get(int(attributes.get("s") or 0), _GENERAL)


def _stored_value(attributes: dict[str, str], stored: str, book: Book) -> object:
    kind = attributes.get("t", "n")
    if not stored:
        return ""
    if kind == "s":
        return book.strings[int(stored)]
    if kind == "n":
        return _number_or_date(stored, _format_of(attributes, book), book)
    if kind == "str":  # a formula's result
        return _unescaped(stored)
    if kind == "b":
        return bool(int(stored))
    if kind == "d":
        from openpyxl.utils.datetime import from_ISO8601

        return from_ISO8601(stored)
    return stored


def _number_or_date(stored: str, number_format: NumberFormat, book: Book) -> object:
    is_float = "." in stored or "e" in stored or "E" in stored
    number = float(stored) if is_float else int(stored)
    if not number_format.is_date:
        return number

    from openpyxl.utils.datetime import from_excel

    try:
        return from_excel(number, book.first_day, timedelta=number_format.is_duration)
    except (OverflowError, ValueError):  # no calendar goes so far
        return "#VALUE!"


def _as_shown(value: object) -> str:
    if type(value) is float and not value.is_integer():
        return f"{value:.15g}"  # a spreadsheet shows no more digits
    return str(value)
