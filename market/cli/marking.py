"""The command that marks answers: one matching, a folder of them, or a whole worksheet."""

import json
import os
from pathlib import Path
from typing import Annotated

import typer

from market.cli.options import Force, Json, Propose, argument, option
from market.cli.people import Order
from market.cli.source import Source
from market.disk import check_writable
from market.errors import MarketError, plain
from market.files.spreadsheet import matching_type
from market.mechanisms.assign import check_mechanism


def check(
    source: Source,
    matching: Annotated[str | None, argument("MATCHING")] = None,
    expect: Annotated[
        str | None,
        option("--expect", "Ask instead if it is this mechanism's outcome.", "MECHANISM"),
    ] = None,
    propose: Propose = "men",
    order: Order = None,
    out: Annotated[
        Path | None, option("--out", "Save a folder's marks, as CSV or xlsx.", "FILE")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Test a matching for stability and efficiency, or mark a class. Exits with 1 if one fails.

    MATCHING is a file with a table or a list of pairs, or a folder of such files.

    If INPUT is a folder from `market worksheet`, every question on its sheets is marked.
    """
    from market.cli import class_reports
    from market.cli.marker import Marker
    from market.coursework.folder import is_worksheet

    if matching is None:
        matching = source.take_spare_argument()
    if matching is None:
        raise MarketError("Give the market, then the matching: market check INPUT MATCHING.")
    if expect is not None:
        expect = check_mechanism(expect)
    if propose != "men" and expect not in ("da", "ada"):
        raise MarketError("--propose is only for --expect da or ada.")
    answers = Path(matching)
    if out:
        _check_out(out, answers, force)

    if source.input and is_worksheet(Path(source.input)):
        if expect or order:
            markets = plain(Path(source.input, "markets"))
            raise MarketError(f"A worksheet has its own questions. For --expect, give {markets}.")
        report = class_reports.on_a_worksheet(Path(source.input), answers, source.encoding)
    elif os.path.isdir(answers):
        report = class_reports.on_matchings(Marker(source, expect, propose, order), answers)
    else:
        verdict = Marker(source, expect, propose, order).judge(answers, quiet=False)
        print(json.dumps(verdict.findings) if as_json else verdict)
        raise typer.Exit(0 if verdict.passed else 1)

    if out:
        report.save(out, force)
    print(json.dumps(report.findings) if as_json else report)
    raise typer.Exit(0 if report.all_passed else 1)


def _check_out(out: Path, answers: Path, force: bool) -> None:
    """Refuse an --out that could not be saved, before the work."""
    if not os.path.isdir(answers):
        raise MarketError(f"--out saves the marks of a folder, and {plain(answers)} is not one.")
    if answers.resolve() in out.resolve().parents:
        raise MarketError(
            "Save the marks outside the folder of answers, or they will count as one."
        )
    check_writable(out, force)
    matching_type(out)  # refuses an unknown ending
