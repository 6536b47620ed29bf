"""The files that a run is saved to: --out and --log."""

import os
from pathlib import Path

from market.disk import check_writable
from market.errors import MarketError
from market.files.spreadsheet import matching_type, write_matching
from market.progress import to_stderr
from market.simulation.records.result import Result


def file_for_each_policy(path: Path | None, policies: list[str]) -> dict[str, Path]:
    """Return a path by policy: log.csv gives log-da.csv, log-partial-0.5.csv and so on."""
    if path is None:
        return {}
    if not path.name:
        check_writable(path, overwrite=True)  # says that it is a folder
    paths = {}
    for policy in policies:
        tag = policy.replace(":", "-")
        paths[policy] = path.with_name(f"{path.stem}-{tag}{path.suffix}")
    return paths


def check_outputs(outs: list[Path], logs: list[Path], force: bool) -> None:
    """Refuse before the run, so that nobody waits for a result that cannot be saved."""
    for out in outs:
        matching_type(out)  # refuses an unknown ending
    paths = outs + logs
    for path in paths:
        check_writable(path, force)
    different_files = {os.path.realpath(path) for path in paths}
    if len(different_files) < len(paths):
        raise MarketError("--out and --log name the same file. Give each its own.")


def save_matching(result: Result, path: Path, force: bool) -> None:
    write_matching(result, path, overwrite=force)
    to_stderr(f"Saved the matching to {path}")


def save_log(result: Result, path: Path, force: bool) -> None:
    result.log.to_csv(path, overwrite=force)
    to_stderr(f"Saved the messages to {path}")
