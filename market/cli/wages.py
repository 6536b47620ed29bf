"""The command for markets with wages. wage_source.py has its market, and wage_run.py its runs."""

import json
from dataclasses import fields
from typing import Annotated

import typer

from market.cli.options import Json, Prices, option
from market.cli.wage_run import WageRun
from market.cli.wage_source import WageSource
from market.errors import plain
from market.files.wages.outcome import read_wages
from market.stability.objections import find_objection

_ONLY_FOR_RUNS = "a run, and --check makes none"


def wages(
    run: WageRun,
    source: WageSource,
    prices: Prices,
    check: Annotated[
        str | None,
        option("--check", "Test a table of firm, worker, wage. Exits with 1 if it fails.", "FILE"),
    ] = None,
    as_json: Json = False,
) -> None:
    """Let firms bid for workers. Show the wages beside the core's, and DA beside ADA.

    VALUES is a table (CSV or Excel) of the most that each firm (row) would pay each worker.

    With no input, uses Easley and Kleinberg's example. In options, men are firms and women workers.
    """
    if check is None:
        costs = prices.costs()
        run.check(as_json)
        run.run(source.load(), costs, as_json)
        return

    for group in (run, prices):
        group.refuse([field.name for field in fields(group)], needs=_ONLY_FOR_RUNS)
    source.refuse(["step"], needs=_ONLY_FOR_RUNS)
    passed = _check(source, check, as_json)
    raise typer.Exit(0 if passed else 1)


def _check(source: WageSource, path: str, as_json: bool) -> bool:
    """Print the verdict on a file's pairs and wages. Return whether nobody objects to them."""
    market = source.load(reads_wages=True)
    answer = read_wages(market, path, decimal=source.decimal, encoding=source.encoding)
    objection = find_objection(market, answer)
    if as_json:
        details = objection._asdict() if objection else None
        print(json.dumps({"stable": objection is None, "objection": details, "seed": market.seed}))
        return objection is None

    if objection is None:
        print("Stable: nobody would leave, and no pair can block at any wage.")
    else:
        print(f"Not stable: {objection}")
    if market.description:
        print(f"(The market: {plain(market.description)}.)")
    return objection is None
