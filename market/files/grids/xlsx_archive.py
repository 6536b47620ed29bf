"""The XML files within a workbook, read within limits that follow the workbook's own size.

An xlsx file is a zip archive, so a small one can unpack into a thousand times as much.
"""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from xml.parsers import expat

from market.disk import MAX_FILE_BYTES
from market.errors import MarketError

_MEGABYTE = 2**20
_LONGEST_TAG = 8 * _MEGABYTE  # the parser reads a tag again with each megabyte that it is given
_ELEMENTS_FOR_A_FILE = 200  # opening one takes about as long as reading this many
_PRONUNCIATION = "rPh"  # the tag of a guide that is printed over Japanese text

# The parent's tag, its own tag, its attributes, and its text if it has no children.
Element = tuple[str, str, dict[str, str], str]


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
