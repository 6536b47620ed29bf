"""Reading a file's bytes as text, and writing a file whole or not at all."""

import codecs
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from market.errors import MarketError, plain, suggest

FilePath = str | os.PathLike[str]
Report = Callable[[str], None]

MAX_FILE_BYTES = 512 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def to_stderr(line: str) -> None:
    """The default way to tell people how their files were read."""
    print(line, file=sys.stderr)


def read_bytes(path: FilePath) -> bytes:
    """Return a file's content, or say why not."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            too_big = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            data = b"" if too_big else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        nearby = (other.name for other in islice(path.parent.glob("*"), 2000))
        raise MarketError(f"There is no file {plain(path)}.{suggest(path.name, nearby)}") from None
    except OSError as error:
        raise MarketError(f"Cannot read {plain(path)}: {error.strerror}.") from None
    if too_big or len(data) > MAX_FILE_BYTES:
        raise MarketError(f"{plain(path)} is over the limit of {MAX_FILE_BYTES >> 20} MB a file.")
    return data


def decode(data: bytes, source: str, encoding: str | None, report: Report) -> str:
    """Return a file's text. `encoding` is the code page to use where it is not Unicode."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked is None and 8 * data[:200].count(0) > len(data[:200]):
        marked = "utf-16-be" if data[0:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError:
        try:
            text = data.decode(marked or encoding or "cp1252")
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
    return text.lstrip("\ufeff")


def check_writable(path: FilePath, overwrite: bool) -> Path:
    """Refuse a path that cannot be written, or that holds a file we were not told to replace."""
    path = Path(path)
    if os.path.isdir(path):
        raise MarketError(f"{plain(path)} is a folder. Give a file's name.")
    if os.path.lexists(path) and not overwrite:
        raise MarketError(
            f"{plain(path)} already exists. Choose another name, or replace it with --force "
            "(overwrite=True in Python)."
        )
    if os.path.exists(path) and not os.path.isfile(path):
        raise MarketError(f"{plain(path)} is not an ordinary file. Give a file's name.")
    if not os.path.isdir(path.parent):
        raise MarketError(f"Cannot write {plain(path)}: there is no folder {plain(path.parent)}.")
    return path


@contextmanager
def writing(path: FilePath, overwrite: bool) -> Iterator[Path]:
    """Yield a draft path to write to. It becomes `path` only if the block finishes."""
    target = Path(os.path.realpath(check_writable(path, overwrite)))
    draft = target.with_name(f".draft-{secrets.token_hex(6)}{Path(path).suffix}")
    try:
        try:
            if target.exists():  # a private file stays private, while it is written too
                draft.touch(0o600)
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise MarketError(f"Cannot write {plain(path)}: {error.strerror or error}.") from None
