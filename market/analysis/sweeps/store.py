"""The sweep's CSV file: rows are appended as they finish, and a rerun picks up from them."""

import csv
import io
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from market.analysis.sweeps.cells import Row, decode, encode, show_setting
from market.analysis.sweeps.columns import MEASURES
from market.analysis.sweeps.plan import Job, Plan
from market.errors import MarketError, plain
from market.files.disk import FilePath, check_writable

_NOT_CSV = ".gz .bz2 .xz .zst .zip .tar .xlsx .xlsm .xls .ods .parquet .feather .json .pkl"
_SETTINGS_RETRIED = 5


class Store:
    """An open sweep file. `done` has the runs that it holds for each setting and variant."""

    def __init__(self, file: BinaryIO, plan: Plan, name: str) -> None:
        self._file, self._plan, self._name = file, plan, name
        self._settings = {tuple(each.values()): i for i, each in enumerate(plan.markets.settings)}
        self._variants = {tuple(each.cells.values()): i for i, each in enumerate(plan.variants)}
        self._header = _lines([plan.columns])
        self._first_rows: dict[tuple[int, int], Row] = {}
        self.done: dict[tuple[int, int], set[int]] = defaultdict(set)
        whole = self._check_lines()
        self._retry()
        # Only now is the file known to be ours, and a line cut short by a kill safe to drop.
        file.truncate(whole)
        if not whole:
            file.write(self._header)

    def append(self, rows: list[Row]) -> None:
        """Add rows to the file at once."""
        self._file.write(_lines([row[name] for name in self._plan.columns] for row in rows))
        self._file.flush()

    def _check_lines(self) -> int:
        """Note the rows present. Return the length of the file up to its last whole line."""
        self._file.seek(0)
        first = self._file.readline(len(self._header) + 1)
        if len(first) < len(self._header) and self._header.startswith(first):
            return 0
        if first.replace(b"\r\n", b"\n") != self._header:
            raise self._refusal("its columns are not this sweep's")
        whole = len(first)
        for number, line in enumerate(self._file, 2):
            try:
                cells = next(csv.reader([line.decode(errors="replace")]), [])
            except csv.Error:
                raise self._refusal(f"line {number} is damaged") from None
            ended = line.endswith(b"\n")
            if ended or (len(cells) >= len(self._plan.columns) and cells[-1]):
                self._check_row(cells, number, keep=ended)
            whole += len(line) * ended
        return whole

    def _check_row(self, cells: list[str], number: int, keep: bool) -> None:
        plan = self._plan
        row = dict(zip(plan.columns, map(decode, cells), strict=False))
        whole = len(cells) == len(plan.columns) and type(row["run"]) is type(row["seed"]) is int
        if not whole or not all(isinstance(row[name], int | float) for name in MEASURES):
            raise self._refusal(f"line {number} is damaged")
        point = {name: row[name] for name in plan.markets.settings[0]}
        manner = {name: row[name] for name in plan.variants[0].cells}
        setting = self._settings.get(tuple(point.values()))
        variant, run = self._variants.get(tuple(manner.values())), row["run"]
        if setting is None or variant is None:
            fault = plain(show_setting(point if setting is None else manner))
        elif row["format"] != plan.format:
            fault = f"format {plain(row['format'])}"
        elif not 0 <= run < plan.runs:
            fault = f"a run beyond the {plan.runs:,} asked for"
        elif row["sweep_seed"] != plan.seed:
            fault = f"the sweep seed {plain(row['sweep_seed'])}"
        elif row["seed"] != plan.market_seed(setting, run):
            fault = "a seed that is not its market's"
        elif run in self.done[setting, variant]:
            fault = "a row for the second time"
        else:
            if keep:
                self.done[setting, variant].add(run)
                self._first_rows.setdefault((setting, variant), row)
            return
        raise self._refusal(f"line {number} has {fault}")

    def _retry(self) -> None:
        """Work out some saved rows again: for each variant, in a few settings across the grid."""
        jobs: dict[tuple[int, int], dict[int, Row]] = defaultdict(dict)
        for variant in range(len(self._plan.variants)):
            saved = [setting for setting, own in self._first_rows if own == variant]
            steps = range(_SETTINGS_RETRIED * bool(saved))
            for place in {step * (len(saved) - 1) // (_SETTINGS_RETRIED - 1) for step in steps}:
                row = self._first_rows[saved[place], variant]
                jobs[saved[place], row["run"]][variant] = row
        for (setting, run), rows in jobs.items():
            if fault := self._plan.mismatch(Job(setting, run, tuple(rows)), list(rows.values())):
                raise self._refusal(
                    f"{fault}. A market, policy or measure has changed, or NumPy has, or a "
                    "function of yours does not follow the seed"
                )

    def _refusal(self, reason: str) -> MarketError:
        return MarketError(
            f"{self._name} holds a different experiment: {reason}. It was left as it is. "
            "Choose another file, or repeat the options that made this one."
        )


def _lines(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(encode, row) for row in rows)
    return text.getvalue().encode()


@contextmanager
def open_store(path: FilePath, plan: Plan) -> Iterator[Store]:
    """Open a sweep's file, new or part done, for this process alone."""
    if (ending := Path(path).suffix.lower()) in _NOT_CSV.split():
        raise MarketError(
            f"A sweep saves plain CSV, a row at a time, so it cannot write a {ending} file. "
            "Give a name that ends in .csv."
        )
    try:
        with check_writable(path, overwrite=True).open("a+b") as file:
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            yield Store(file, plan, plain(path))
    except BlockingIOError:
        raise MarketError(f"Another sweep is writing to {plain(path)} right now.") from None
    except OSError as error:
        raise MarketError(f"Cannot write {plain(path)}: {error.strerror}.") from None
