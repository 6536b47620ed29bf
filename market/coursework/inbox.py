"""What a class handed in, as texts: from a folder, a zip, a table of responses or one file.

A zip is read in place, so nothing in it is ever written to disk.
"""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from html import unescape
from pathlib import Path, PurePosixPath
from typing import IO

from market.coursework.answer_line import AnswerLine, lines_in
from market.coursework.roll import Roll, answer_files, is_left_by_a_system, no_answers
from market.coursework.site_text import is_html, shown_text
from market.errors import MarketError, plain
from market.files.decoding import decode
from market.files.grids.workbook import workbook_grids
from market.progress import to_nobody

_MEGABYTE = 2**20
_LARGEST_FILE = 20 * _MEGABYTE
_MOST_UNPACKED = 200 * _MEGABYTE
_MOST_FILES_IN_ZIPS = 20_000
_DEEPEST_ZIP = 2  # a student's own zip, within the site's

_NOT_TEXT = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".pages", ".xlsx", ".jpg", ".jpeg", ".png")
_PICTURE_OR_PDF = (b"%PDF", b"\xff\xd8\xff", b"\x89PNG")  # how such files start
_ZIP = b"PK\x03\x04"
_TEXT_OF_A_DOCUMENT = ("word/document.xml", "content.xml")  # Word's, and LibreOffice's
_HAS_UTF8_NAME = 0x800  # a flag of a zip's entry
_TAG = re.compile(r"<w:delText[^<]*|<[^<>]*>")
_LIKE_A_NAME_IN_A_MARKET = re.compile(r"\b[a-z]_?\d\b", re.IGNORECASE)
_NAME_ON_TOP = re.compile(r"name:(.{1,200})", re.IGNORECASE)  # as Blackboard starts a text
_HEADER_OF_NAMES = re.compile(
    r"(?:(?:your|student|full|first|last|given|family) ?)*(?:(?:sur)?name|student)\W*",
    re.IGNORECASE,
)
_IN_A_STUDENTS_PAGE = 'data-start="market-answer/'
_FEWEST_WORDS_IN_PROSE = 5  # a cell with fewer may be a name or a date

Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Script:
    """One file, or one row of a table of responses."""

    name: str  # as messages call it
    owners: list[str]  # the students whom its name fits, or the row's other cells
    text: str = ""
    lines: list[AnswerLine] = field(default_factory=list)
    fault: str = ""  # why its text cannot be read as prose
    is_attachment: bool = False  # whether it is a picture or a document, as of the working


class Inbox:
    """Reads what was handed in, within the limits."""

    def __init__(self, roll: Roll, encoding: str | None) -> None:
        self._roll = roll
        self._encoding = encoding
        self._files_in_zips = 0
        self._unpacked = 0

    def scripts(self, answers: Path) -> list[Script]:
        """Return everything in a folder or a file."""
        scripts: list[Script] = []
        for path, within in answer_files(answers).items():
            name = PurePosixPath(within.as_posix())
            scripts += self._in_file(name, partial(io.FileIO, path), depth=0)
        if not scripts:
            raise no_answers(answers)
        return scripts

    def _in_file(self, path: PurePosixPath, opener: Opener, depth: int) -> list[Script]:
        try:
            with opener() as file:
                start = file.read(len(_ZIP))
                if start.startswith(_PICTURE_OR_PDF):  # these are large, and are never read
                    return [self._not_text(path)]
                if start == _ZIP and depth == 0:  # it may be of any size
                    return list(self._in_zip(path, file, depth))
                data = start + file.read(_LARGEST_FILE + 1)
            self._unpacked += len(data) if depth else 0
            if len(data) > _LARGEST_FILE:
                raise MarketError(f"it is over the limit of {_LARGEST_FILE // _MEGABYTE} MB.")
            if start == _ZIP:
                return list(self._in_zip(path, io.BytesIO(data), depth))
            return self._in_text(path, decode(data, plain(path.name), self._encoding, to_nobody))
        except _OverTheLimit:
            raise
        except MarketError as error:
            fault = str(error)
        except Exception as error:  # a damaged or locked zip can raise a dozen kinds
            fault = f"{plain(path.name)} cannot be opened ({plain(error)[:200]})."
        if path.suffix.lower() in _NOT_TEXT:
            return [self._not_text(path)]
        return [Script(str(path), self._roll.owners_of(path), fault=fault)]

    def _not_text(self, path: PurePosixPath, text: str = "") -> Script:
        """Return a file that is no prose to mark, though it may have an answer line in it."""
        fault = f"{plain(path.name)} is not plain text."
        owners = self._roll.owners_of(path)
        return Script(str(path), owners, lines=lines_in(text), fault=fault, is_attachment=True)

    def _in_zip(self, path: PurePosixPath, file: IO[bytes], depth: int) -> Iterator[Script]:
        archive = zipfile.ZipFile(file)
        names = archive.namelist()
        documents = [name for name in _TEXT_OF_A_DOCUMENT if name in names]
        if "xl/workbook.xml" in names:
            file.seek(0)
            yield from self._in_workbook(path, file.read(_LARGEST_FILE))
        elif documents:
            xml = archive.open(documents[0]).read(_LARGEST_FILE).decode(errors="replace")
            self._unpacked += len(xml)
            yield self._not_text(path, _text_of_document(xml))
        elif depth == _DEEPEST_ZIP or path.suffix.lower() in _NOT_TEXT:
            yield self._not_text(path)
        else:
            for entry in archive.infolist():
                self._count_an_entry(path)
                name = PurePosixPath(_name_of(entry).lstrip("/"))
                if not entry.is_dir() and not any(map(is_left_by_a_system, name.parts)):
                    yield from self._in_file(path / name, partial(archive.open, entry), depth + 1)

    def _count_an_entry(self, path: PurePosixPath) -> None:
        self._files_in_zips += 1
        if self._files_in_zips > _MOST_FILES_IN_ZIPS or self._unpacked > _MOST_UNPACKED:
            raise _OverTheLimit(
                f"{plain(path)} is over the limit for zips: {_MOST_FILES_IN_ZIPS:,} files, and "
                f"{_MOST_UNPACKED // _MEGABYTE} MB beside pictures and PDFs. Unpack it first."
            )

    def _in_workbook(self, path: PurePosixPath, data: bytes) -> list[Script]:
        rows = []
        for grid in workbook_grids(data, plain(path.name)).values():
            rows += [
                (number, list(row)) for number, row in zip(grid.row_numbers, grid.rows, strict=True)
            ]
        whole = self._not_text(path, "\n".join(",".join(row) for _, row in rows))
        return self._in_rows(whole, rows, separator=",")

    def _in_text(self, path: PurePosixPath, raw: str) -> list[Script]:
        if _IN_A_STUDENTS_PAGE in raw:
            raise MarketError("it is the page itself. Ask for the answer file that the page saves.")
        text = shown_text(raw) if is_html(raw) else raw
        if path.suffix.lower() in _NOT_TEXT:
            return [self._not_text(path, text)]
        on_top = _NAME_ON_TOP.match(text)
        owners = self._roll.owners_of(path) or self._roll.owners_in(on_top[1] if on_top else "")
        whole = Script(str(path), owners, text, lines_in(text))
        if path.suffix.lower() in (".csv", ".tsv"):
            separator = max(",;\t", key=raw.partition("\n")[0].count)
            with suppress(csv.Error):  # then it is no table, and is read as one text
                rows = list(csv.reader(io.StringIO(raw, newline=""), delimiter=separator))
                return self._in_rows(whole, list(enumerate(rows, 1)), separator)
        return [whole]

    def _in_rows(
        self, whole: Script, rows: list[tuple[int, list[str]]], separator: str
    ) -> list[Script]:
        """Return a script for each response, unless the table is one student's own file."""
        if whole.owners and len({line.stem for line in whole.lines}) < 2:
            return [whole]
        rows = [(number, row) for number, row in rows if any(row)]
        header = rows[0][1] if rows else []
        names_at = [at for at, cell in enumerate(header) if _HEADER_OF_NAMES.fullmatch(cell)]
        scripts = [
            self._in_row(f"{whole.name}, row {number}", row, separator, names_at)
            for number, row in rows
        ]
        has_a_header = scripts and not scripts[0].owners and not scripts[0].lines
        responses = scripts[1:] if has_a_header else scripts
        is_recognised = names_at or any(script.owners or script.lines for script in responses)
        return responses if is_recognised else [whole]

    def _in_row(self, name: str, row: list[str], separator: str, names_at: list[int]) -> Script:
        """Return a response. If no columns are headed as names, any short cell may have one."""
        cells = [shown_text(cell) if is_html(cell) else cell for cell in row]
        prose = [cell for cell in cells if _is_prose(cell)]
        names = [cell for at, cell in enumerate(cells) if at in names_at]
        about_the_student = names or [cell for cell in cells if cell not in prose]
        owners = self._roll.owners_in(" ".join(about_the_student))
        # A line that was not put in quotes is cut at its commas, and joining mends it.
        return Script(name, owners, "\n".join(prose), lines_in(separator.join(cells)))


class _OverTheLimit(MarketError):
    """Too much in all, which is the fault of no one student's file."""


def _text_of_document(xml: str) -> str:
    """Leave out tracked deletions. LibreOffice keeps them at the top, and Word in `w:delText`."""
    body = xml.rpartition("</text:tracked-changes>")[2]
    return unescape(_TAG.sub("", body))


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Many programs write names in UTF-8 without saying so, and Windows may write backslashes."""
    name = entry.filename.replace("\\", "/")
    if not entry.flag_bits & _HAS_UTF8_NAME:
        with suppress(UnicodeError):
            return name.encode("cp437").decode()
    return name


def _is_prose(cell: str) -> bool:
    has_many_words = len(re.findall(r"[^\W\d]+", cell)) >= _FEWEST_WORDS_IN_PROSE
    return "@" not in cell and (has_many_words or bool(_LIKE_A_NAME_IN_A_MARKET.search(cell)))
