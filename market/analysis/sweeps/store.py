"""The sweep's CSV file: rows are appended as they finish, and a rerun picks up from them."""

import csv
import io
import os
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from market.analysis.sweeps.plan import FORMAT, MEASURES, REQUIRED, Plan, Row, Setting
from market.errors import MarketError, joined, plain, quoted
from market.problem.files.disk import FilePath, Report, check_writable, read_bytes, to_stderr
from market.simulation.policies import as_policy


class Store:
    """An open sweep file. `done` has the runs that it holds for each setting and policy."""

    def __init__(self, file: BinaryIO, plan: Plan, name: str) -> None:
        self._file, self._plan, self._name = file, plan, name
        self._settings = set(plan.settings)
        self.done: dict[tuple[Setting, str], set[int]] = defaultdict(set)
        whole = self._check_lines()
        # Only now is the file known to be ours, and a line cut short by a kill safe to drop.
        file.truncate(whole)
        if not whole:
            file.write(self._header)

    @property
    def _header(self) -> bytes:
        return ",".join(self._plan.columns).encode() + b"\n"

    def append(self, rows: list[Row]) -> None:
        """Add rows to the file at once."""
        text = io.StringIO()
        csv.DictWriter(text, self._plan.columns, lineterminator="\n").writerows(rows)
        self._file.write(text.getvalue().encode())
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
            cells = line.decode(errors="replace").rstrip("\r\n").split(",")
            ended = line.endswith(b"\n")
            if ended or (len(cells) >= len(self._plan.columns) and cells[-1]):
                self._check_row(cells, number, keep=ended)
            whole += len(line) * ended
        return whole

    def _check_row(self, cells: list[str], number: int, keep: bool) -> None:
        plan = self._plan
        try:
            row = dict(zip(plan.columns, cells, strict=True))
            setting = Setting(*(kind(row[key]) for key, kind in Setting.__annotations__.items()))
            run, seed, version = int(row["run"]), int(row["seed"]), int(row["format"])
            for measure in MEASURES:
                float(row[measure])
        except ValueError:
            raise self._refusal(f"line {number} is damaged") from None
        checks = {
            f"format {version}": version == FORMAT,
            ", ".join(f"{k} {v}" for k, v in setting._asdict().items()): setting in self._settings,
            f"the policy {quoted(row['policy'])}": row["policy"] in plan.policies,
            f"{quoted(row['propose'])} proposing": row["propose"] == plan.propose,
            f"a run beyond the {plan.runs:,} asked for": 0 <= run < plan.runs,
            f"the sweep seed {plain(row['sweep_seed'])}": seed == plan.market_seed(setting, run),
            "a row for the second time": run not in self.done[setting, row["policy"]],
        }
        for fault, fine in checks.items():
            if not fine:
                raise self._refusal(f"line {number} has {fault}")
        if keep:
            self.done[setting, row["policy"]].add(run)

    def _refusal(self, reason: str) -> MarketError:
        return MarketError(
            f"{self._name} holds a different experiment: {reason}. It was left as it is. "
            "Choose another file, or repeat the options that made this one."
        )


@contextmanager
def open_store(path: FilePath, plan: Plan) -> Iterator[Store]:
    """Open a sweep's file, new or part done, for this process alone."""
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


def read_sweep(path: FilePath, *, report: Report = to_stderr) -> pd.DataFrame:
    """Return the rows of a saved sweep."""
    name = plain(path)
    if not os.path.isfile(path):
        read_bytes(path)  # says why not
    try:
        rows = pd.read_csv(Path(path), dtype={"correlation": object}, skip_blank_lines=False)
    except (ValueError, OSError) as error:
        raise MarketError(f"{name} is not a saved sweep: {plain(str(error).strip())}") from None
    versions = pd.to_numeric(rows.get("format", pd.Series()), errors="coerce")
    if (versions > FORMAT).any():
        raise MarketError(f"{name} is in a newer format than {FORMAT}. Upgrade to open it.")
    if missing := [column for column in (*REQUIRED, "format") if column not in rows]:
        raise MarketError(f"{name} is not a saved sweep: it lacks the columns {joined(missing)}.")
    rows = rows.dropna(how="all")
    if len(rows) and pd.isna(rows["format"].iloc[-1]):
        report(f"Warning: the last line of {name} is cut short and was left out. Resume the sweep.")
        rows = rows.iloc[:-1]
    return _typed(rows, name).reset_index(drop=True)


def _typed(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    def refuse(bad: pd.Series, fault: str) -> None:
        if bad.any():
            raise MarketError(f"{name}, line {bad.idxmax() + 2}: {fault}.")

    rows = rows.copy()
    for column in [c for c in (*REQUIRED, "format") if c not in ("policy", "propose")]:
        values = pd.to_numeric(rows[column], errors="coerce")
        whole = column not in ("correlation", "men_rank", "women_rank")
        if not column.endswith("_rank"):  # a mean rank is missing where nobody is matched
            refuse(~(values >= 0) | (values % 1 != 0) & whole, f"{column} is missing or damaged")
        # Python's float gives back the very correlation that was saved; pandas' parser may not.
        exact = rows[column].map(float) if column == "correlation" else values
        rows[column] = exact.astype(int if whole else float)
    for policy in rows["policy"].unique():
        try:
            as_policy(policy)
        except MarketError:
            refuse(rows["policy"].isin([policy]), f"{quoted(policy)} is not a policy")
    refuse(rows.duplicated([*Setting._fields, "propose", "seed", "policy"]), "a repeated row")
    return rows
