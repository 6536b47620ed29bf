"""The sweep's CSV file: rows are appended as they finish, and a rerun picks up from them.

The file's columns must then fit the plan, and each row must be one that the plan would make. A
sample of the rows is worked out again, in case our code has changed, and so is every row for which
the user's own code may have.
"""

import csv
import os
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple

from market.costs.like_with_like import LIKE_DA
from market.costs.prices import FORMAT_WITH_RECALLS
from market.disk import FilePath, check_writable, writing
from market.errors import MarketError, joined, plain
from market.progress import progress_bar
from market.simulation.records.counts import COUNTS, RECALL_COUNTS
from market.sweeps.columns import (
    FINGERPRINT,
    FORMAT_WITH_MECHANISMS,
    MEASURES,
    NEWEST_FORMAT,
    Row,
    as_lines,
    decode,
    show_setting,
)
from market.sweeps.migration import migrated, why_unfit, with_implied
from market.sweeps.plan import Done, Job, Plan
from market.sweeps.receipt import Receipt
from market.sweeps.solving import find_mismatch
from market.sweeps.variants import MechanismVariant, Variant
from market.sweeps.workers import Solved

_ARCHIVES = (".gz", ".bz2", ".xz", ".zst", ".zip", ".tar")
_OTHER_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".feather", ".json", ".pkl")
_PAST_ANY_ROW = 2**40  # Windows locks bytes, and keeps even readers from those
_LONGEST_HEADER = 1_000_000  # bytes

# Saved rows to work out again, as sample[setting_index, run][variant_index].
_Sample = dict[tuple[int, int], dict[int, Row]]
_Solve = Callable[[Iterator[Job]], Solved]  # does jobs on the sweep's cores or cluster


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
def open_store(path: FilePath, plan: Plan, solve: _Solve) -> Iterator[Store]:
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
        saved = _Saved(file, plan, plain(path), receipt, solve)  # refuses another sweep's file
        if not saved.needs_migration:
            # Only now is the file known to be ours, and a line cut short by a kill safe to drop.
            file.truncate(saved.length)
            if saved.length == 0:
                file.write(header)
            receipt.renew(file)
            yield Store(file, saved.columns, saved.done, receipt)
            return

        # The sweep has gained columns, so the file is written afresh with them.
        content = header + _as_csv(saved.migrated_rows(), plan.columns)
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


# Resuming


class _Line(NamedTuple):
    """A line of the file, under the header."""

    number: int  # the header is line 1
    row: Row
    length: int  # in bytes
    is_whole: bool  # False if its line ending is missing, so its last cell may be cut short


class _Saved:
    """What a file already holds. Making one reads the file, and refuses it if it does not fit."""

    def __init__(
        self, file: BinaryIO, plan: Plan, name: str, receipt: Receipt, solve: _Solve
    ) -> None:
        self._file = file
        self._plan = plan
        self._name = name
        self._receipt = receipt
        self._code_may_differ = False

        # The values in a row lead to the index of its setting in the plan, and of its variant.
        self._setting_columns = plan.markets.columns
        self._setting_indices: dict[tuple[object, ...], int] = {}
        for index, setting in enumerate(plan.markets.settings):
            self._setting_indices[tuple(setting.values())] = index
        self._variant_columns = [column for column in plan.variant_columns if column != "built_in"]
        self._variant_indices: dict[tuple[object, ...], int] = {}
        for index, variant in enumerate(plan.variants):
            values = tuple(variant.cells[column] for column in self._variant_columns)
            self._variant_indices[values] = index

        self.columns = plan.columns  # the file's own, once it has a header
        self.length = 0  # in bytes, up to the end of the last whole line
        self.done: dict[tuple[int, int], set[int]] = defaultdict(set)  # see `Done` in plan.py
        self._formats: set[int] = set()  # of the rows that are done

        self._read_header()
        if self.length > 0:
            sample = self._read_rows()
            self._refuse_extra_columns()
            self._work_out_again(sample, solve)

    @property
    def needs_migration(self) -> bool:
        """Whether the file must gain columns, or change its format.

        A file that lacks only `plan.checks` is taken to be an older release's, and stays as it is.
        The exception is one that never needed `ends_like_da`, until a policy such as Boston joined.
        """
        if self._formats - {self._plan.format}:  # as when a mechanism joins
            return True
        lacking = [name for name in self._plan.columns if name not in self.columns]
        if any(name not in self._plan.checks for name in lacking):
            return True
        return LIKE_DA in lacking and self._had_no_use_for_judgements()

    def _had_no_use_for_judgements(self) -> bool:
        """Whether every policy in the file is sure to find DA's pairs, so was not judged."""
        markets: set[tuple[int, int]] = set()
        for (setting_index, variant_index), runs in self.done.items():
            variant = self._plan.variants[variant_index]
            if isinstance(variant, Variant) and not variant.finds_das_pairs:
                return False
            markets.update((setting_index, run) for run in runs)
        # A file that stops within its first market may not yet show all of its variants.
        return len(markets) > 1

    def migrated_rows(self) -> Iterator[Row]:
        """Yield each whole row with all of the plan's columns."""
        for line in self._lines():
            if line.is_whole:
                _, variant_index = self._find_in_plan(line)
                yield migrated(line.row, self._plan.variants[variant_index], self._plan)

    # Reading the file

    def _read_header(self) -> None:
        """Set `columns` and `length`, unless the file is empty or a kill cut its header short."""
        self._file.seek(0)
        header = self._file.readline(_LONGEST_HEADER)
        if not header.endswith(b"\n"):
            planned_header = as_lines([self._plan.columns])
            if planned_header.startswith(header):
                return
            raise self._refusal("its columns are not a sweep's")

        self.columns = [str(decode(cell)) for cell in self._split(header, number=1)]
        self.length = len(header)
        reason = why_unfit(self.columns, self._plan)
        if reason:
            raise self._refusal(reason)

    def _lines(self) -> Iterator[_Line]:
        """Yield the lines under the header, but not a last one that a kill left short of cells."""
        self._file.seek(0)
        self._file.readline()
        for number, text in enumerate(self._file, start=2):
            cells = self._split(text, number)
            is_whole = text.endswith(b"\n")
            if not is_whole and (len(cells) < len(self.columns) or cells[-1] == ""):
                return
            if len(cells) != len(self.columns):
                raise self._refusal(f"line {number} is damaged")
            row = dict(zip(self.columns, map(decode, cells), strict=True))
            if not _has_its_numbers(row):
                raise self._refusal(f"line {number} is damaged")
            yield _Line(number, row, len(text), is_whole)

    def _split(self, text: bytes, number: int) -> list[str]:
        """Return the cells of one line."""
        reader = csv.reader([text.decode(errors="replace")])
        try:
            return next(reader, [])
        except csv.Error:
            raise self._refusal(f"line {number} is damaged") from None

    # Checking its rows

    def _read_rows(self) -> _Sample:
        """Check each row and note it as done. Return those to work out again."""
        # With no fingerprint to go by, only the rows themselves can show an edited market.
        sample_every_row = FINGERPRINT in self._plan.columns and FINGERPRINT not in self.columns
        sample: _Sample = defaultdict(dict)
        for line in self._lines():
            setting_index, variant_index = self._find_in_plan(line)
            fault = self._fault(line.row, setting_index, variant_index)
            if fault:
                raise self._refusal(f"line {line.number} has {fault}")
            if not line.is_whole:
                continue

            run = line.row["run"]
            is_first = (setting_index, variant_index) not in self.done
            self.length += line.length
            is_in_doubt = not self._receipt.vouches_for(variant_index, end=self.length)
            self._code_may_differ |= is_in_doubt
            if is_first or is_in_doubt or sample_every_row:
                sample[setting_index, run][variant_index] = self._without_blank_checks(line.row)
            self.done[setting_index, variant_index].add(run)
            self._formats.add(line.row["format"])
        return sample

    def _find_in_plan(self, line: _Line) -> tuple[int, int]:
        """Return the indices of a line's setting and variant. Refuse it if either is not there."""
        if FINGERPRINT in line.row and line.row[FINGERPRINT] != self._plan.markets.fingerprint:
            raise self._refusal(
                "it comes from another input market, or a name, list or capacity has been edited"
            )
        row = with_implied(line.row, self._plan)
        setting_cells = {name: row[name] for name in self._setting_columns}
        variant_cells = {name: row[name] for name in self._variant_columns}
        setting_index = self._setting_indices.get(tuple(setting_cells.values()))
        variant_index = self._variant_indices.get(tuple(variant_cells.values()))
        if setting_index is None:
            raise self._not_asked_for(line, setting_cells)
        if variant_index is None:
            raise self._not_asked_for(line, variant_cells)
        return setting_index, variant_index

    def _fault(self, row: Row, setting_index: int, variant_index: int) -> str | None:
        """Say what a row has that the plan's row would not, if anything."""
        plan = self._plan
        formats_of_columns = range(2, NEWEST_FORMAT + 1) if "finished" in row else (1,)
        if row["format"] not in formats_of_columns:
            return f"format {plain(row['format'])}"
        if row["format"] == FORMAT_WITH_RECALLS and plan.format != FORMAT_WITH_RECALLS:
            return "recalls, which this command does not ask for"
        is_mechanism = isinstance(plan.variants[variant_index], MechanismVariant)
        if is_mechanism and not _is_a_mechanisms(row):
            return f"counts, which the mechanism {plain(row['policy'])} does not give"
        if not is_mechanism and _is_a_mechanisms(row):
            return f"no counts, which the policy {plain(row['policy'])} gives"
        if not 0 <= row["run"] < plan.runs:
            return f"a run beyond the {plan.runs:,} asked for"
        if row["sweep_seed"] != plan.seed:
            return f"the sweep seed {plain(row['sweep_seed'])}"
        if row["seed"] != plan.market_seed(setting_index, row["run"]):
            return "a seed that is not its market's"
        if row["run"] in self.done.get((setting_index, variant_index), ()):
            return "a row for the second time"
        return None

    def _without_blank_checks(self, row: Row) -> Row:
        """Drop the checks that migration left blank, which a fresh row would seem to contradict."""
        known = dict(row)
        for name in self._plan.checks:
            if name in known and known[name] is None:
                del known[name]
        return known

    def _refuse_extra_columns(self) -> None:
        """Refuse extra columns that `why_unfit` let pass, so that rows could give their reasons."""
        extra = [name for name in self.columns if name not in self._plan.columns]
        if extra:
            raise self._refusal(f"it records {joined(extra)}, which this command does not")

    def _work_out_again(self, sample: _Sample, solve: _Solve) -> None:
        title = "Checking the saved rows"
        if self._code_may_differ:
            title += ", since your code may have changed"
        todo = (Job(*market, variant_indices=tuple(rows)) for market, rows in sample.items())
        with progress_bar(title, len(sample)) as advance, closing(solve(todo)) as batches:
            for jobs, batch in batches:
                if batch.error is not None:
                    raise batch.error
                known_rows: list[Row] = []
                for job in jobs:
                    known_rows += sample[job.setting_index, job.run].values()
                fault = find_mismatch(known_rows, batch.rows)
                if fault:
                    raise self._refusal(
                        f"{fault}. A market, policy or measure has changed, or this program or "
                        "NumPy has, or a function of yours does not follow the seed"
                    )
                advance(len(jobs))

    def _not_asked_for(self, line: _Line, cells: Row) -> MarketError:
        return self._refusal(
            f"line {line.number} has {plain(show_setting(cells))}, which this command does not "
            "ask for. To add values to a sweep, list the old ones too"
        )

    def _refusal(self, reason: str) -> MarketError:
        return MarketError(
            f"{self._name} holds a different experiment: {reason}. It was left as it is. "
            "Choose another file, or repeat the options that made this one."
        )


def _has_its_numbers(row: Row) -> bool:
    """Whether a row's run and seed are whole numbers, and its usual measures are numbers."""
    if type(row["run"]) is not int or type(row["seed"]) is not int:
        return False
    needed = list(MEASURES)
    if _is_a_mechanisms(row):
        needed = [name for name in needed if name not in COUNTS]
    if row["format"] == FORMAT_WITH_RECALLS:
        needed += RECALL_COUNTS
    return all(isinstance(row.get(name), int | float) for name in needed)


def _is_a_mechanisms(row: Row) -> bool:
    """Whether a row has no counts, in the format that allows that."""
    return row["format"] == FORMAT_WITH_MECHANISMS and all(row[name] is None for name in COUNTS)
