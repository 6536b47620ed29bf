"""Reading a file within a limit, and writing one safely: whole or not at all, with no formulas."""

import csv
import os
import secrets
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from pathlib import Path

from market.errors import MarketError, plain, quoted, suggest

FilePath = str | os.PathLike[str]

_MEGABYTE = 2**20
MAX_FILE_BYTES = 512 * _MEGABYTE
_MOST_NEIGHBOURS = 2000  # the files that a missing file's name is compared with
_OWNER_ONLY = 0o600  # nobody else may read or write the file
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def read_bytes(path: FilePath) -> bytes:
    """Return a file's content, or say why not."""
    path = Path(path)
    if "\n" in str(path).strip() and not os.path.exists(path):
        raise MarketError(
            f"{quoted(str(path))} is several lines of text, and not a file's name. Save them as a "
            "file. In Python, parse_market(text) reads a market from text."
        )
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size > MAX_FILE_BYTES:
                raise _too_big(path)
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        neighbours = islice(path.parent.glob("*"), _MOST_NEIGHBOURS)
        hint = suggest(path.name, (neighbour.name for neighbour in neighbours))
        raise MarketError(f"There is no file {plain(path)}.{hint}") from None
    except OSError as error:
        raise MarketError(f"Cannot read {plain(path)}: {error.strerror}.") from None
    if len(data) > MAX_FILE_BYTES:  # a pipe does not tell its size beforehand
        raise _too_big(path)
    return data


def _too_big(path: Path) -> MarketError:
    megabytes = MAX_FILE_BYTES // _MEGABYTE
    return MarketError(f"{plain(path)} is over the limit of {megabytes} MB a file.")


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
    checked = check_writable(path, overwrite)
    target = Path(os.path.realpath(checked))  # a link stays, and the file behind it changes
    draft = target.with_name(f".draft-{secrets.token_hex(6)}{checked.suffix}")
    try:
        try:
            mode = None
            if target.exists():  # a private file stays private, while it is written too
                mode = stat.S_IMODE(target.stat().st_mode)  # now, since the block may move it
                draft.touch(_OWNER_ONLY)
            yield draft
            if mode is not None:
                draft.chmod(mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise MarketError(f"Cannot write {plain(path)}: {error.strerror or error}.") from None


def write_together(texts: dict[Path, str], overwrite: bool, removing: list[Path]) -> None:
    """Write some files, with any folders that they need, and remove others: all, or none."""
    with ExitStack() as undo:  # after any failure, it takes back each step so far
        for path in texts:
            _make_folder(path.parent, undo)
        with ExitStack() as drafts:  # at its end, each draft takes its place
            for path, text in texts.items():
                drafts.enter_context(writing(path, overwrite)).write_text(text, encoding="utf-8")
            targets = [Path(os.path.realpath(path)) for path in texts]
            old_files = [_set_aside(path, undo) for path in [*targets, *removing]]
        undo.pop_all()
    for path in old_files:
        with suppress(OSError):  # it is hidden, and the new files are whole
            path.unlink()


def _make_folder(folder: Path, undo: ExitStack) -> None:
    if folder.is_dir():
        return
    if folder.parent != folder:  # as for a drive that is not there
        _make_folder(folder.parent, undo)
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise MarketError(f"Cannot make folders in {plain(folder)}: {error.strerror}.") from None
    undo.callback(folder.rmdir)


def _set_aside(path: Path, undo: ExitStack) -> Path:
    """Move any file out of this path, and return where to."""
    aside = path.with_name(f".old-{secrets.token_hex(6)}")
    try:
        path.rename(aside)
    except FileNotFoundError:
        undo.callback(path.unlink, missing_ok=True)
    except OSError as error:
        raise MarketError(
            f"Cannot replace {plain(path)}: {error.strerror}. Close it if it is open. Nothing has "
            "been changed."
        ) from None
    else:
        undo.callback(aside.replace, path)
    return aside


def guard(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def write_csv(
    path: FilePath, rows: Iterable[Sequence[object]], is_ascii: bool, overwrite: bool
) -> None:
    """Write rows whose text the caller has put through `guard`."""
    # Excel needs a byte-order mark to read accents; scripts are better off without one.
    encoding = "utf-8" if is_ascii else "utf-8-sig"
    with writing(path, overwrite) as draft, draft.open("w", encoding=encoding, newline="") as file:
        try:
            csv.writer(file).writerows(rows)
        except UnicodeEncodeError as error:  # half of an emoji, which JSON can spell
            character = quoted(error.object[error.start])
            raise MarketError(f"CSV cannot hold {character}, which is in a name.") from None
