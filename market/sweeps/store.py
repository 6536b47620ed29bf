"""The sweep's CSV file: rows are appended as they finish, and a rerun picks up from them."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from market.disk import FilePath, check_writable, writing
from market.errors import MarketError, plain
from market.sweeps.cells import Row, as_lines
from market.sweeps.plan import Done, Plan
from market.sweeps.receipt import Receipt
from market.sweeps.resuming import Saved, Solve

_ARCHIVES = (".gz", ".bz2", ".xz", ".zst", ".zip", ".tar")
_OTHER_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".feather", ".json", ".pkl")
_PAST_ANY_ROW = 2**40  # Windows locks bytes, and keeps even readers from those


@dataclass(frozen=True)
class Store:
    """An open sweep file."""

    file: BinaryIO
    columns: list[str]
    done: Done  # what it held when it was opened
    receipt: Receipt

    def append(self, rows: Iterable[Row]) -> None:
        """Add rows to the file at once."""
        lines = _as_csv(rows, self.columns)
        self.file.write(lines)
        self.file.flush()
        self.receipt.extend(lines)


@contextmanager
def open_store(path: FilePath, plan: Plan, solve: Solve) -> Iterator[Store]:
    """Open a sweep's file, new or part done, for this process alone."""
    ending = Path(path).suffix.lower()
    if ending in _ARCHIVES or ending in _OTHER_TABLES:
        raise MarketError(
            f"A sweep saves plain CSV, a row at a time, so it cannot write a {ending} file. "
            "Give a name that ends in .csv."
        )
    header = as_lines([plan.columns])

    with _locked(path) as file:
        receipt = Receipt(path, plan)
        receipt.read(file)
        saved = Saved(file, plan, plain(path), receipt, solve)  # refuses another sweep's file
        if not saved.needs_widening:
            # Only now is the file known to be ours, and a line cut short by a kill safe to drop.
            file.truncate(saved.length)
            if saved.length == 0:
                file.write(header)
            receipt.renew(file)
            yield Store(file, saved.columns, saved.done, receipt)
            return

        # The sweep has gained columns, so the file is written afresh with them.
        content = header + _as_csv(saved.widened_rows(), plan.columns)
        with writing(path, overwrite=True) as draft:
            draft.write_bytes(content)
            if sys.platform == "win32":  # where an open file cannot be replaced
                file.close()

    # The wider copy has taken the file's place, so it must be opened and locked in its turn.
    with _locked(path) as file:
        if file.seek(0, os.SEEK_END) != len(content):  # another sweep got in between
            raise _in_use(path)
        receipt.renew(file)
        yield Store(file, plan.columns, saved.done, receipt)


def _as_csv(rows: Iterable[Row], columns: list[str]) -> bytes:
    values_by_row = ([row[name] for name in columns] for row in rows)
    return as_lines(values_by_row)


@contextmanager
def _locked(path: FilePath) -> Iterator[BinaryIO]:
    """Open a file to read and to append to. Refuse it if another sweep has it open."""
    try:
        with check_writable(path, overwrite=True).open("a+b") as file:
            if not _lock(file):
                raise _in_use(path)
            yield file
    except OSError as error:
        raise MarketError(f"Cannot write {plain(path)}: {error.strerror}.") from None


def _lock(file: BinaryIO) -> bool:
    """Make a file ours until it is closed, or the process ends. Return False if it is another's."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(_PAST_ANY_ROW)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            file.seek(0)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):  # the second is how Windows says so
        return False
    return True


def _in_use(path: FilePath) -> MarketError:
    return MarketError(f"Another sweep is writing to {plain(path)} right now.")
