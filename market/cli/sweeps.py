"""The commands for many markets: sweep and price."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from market.cli.grid import SweepGrid
from market.cli.groups import flag_of
from market.cli.options import Json, Prices, argument, option, split_names, split_values
from market.cli.run_options import RunOptionAxes
from market.errors import MarketError, counted, plain
from market.progress import to_stderr
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.policy_names import as_policy
from market.simulation.wages.limits import check_policy

if TYPE_CHECKING:
    import pandas as pd

_INTERRUPTED = 130  # what a shell reports after Ctrl-C


def sweep(
    grid: SweepGrid,
    prices: Prices,
    run_options: RunOptionAxes,
    policies: Annotated[
        list[str] | None,
        option(
            "--policy",
            "Default: da,ada. Also any that `run` takes, ttc, eada and serial.",
            "POLICIES",
        ),
    ] = None,
    measures: Annotated[
        list[str] | None,
        option(
            "--measure",
            "Add blocking_pairs, first_choices, unmatched, unmatched_men or unmatched_women.",
            "NAMES",
        ),
    ] = None,
    runs: Annotated[int, option("--runs", "Markets for each setting.", "N")] = 100,
    propose: Annotated[str, option("--propose", "Which side proposes.", "men|women,...")] = "men",
    out: Annotated[
        Path | None, option("--out", "Save rows as they finish; rerun to resume.", "FILE")
    ] = None,
    curves: Annotated[bool, option("--curves", "Record when final pairs met.")] = False,
    as_json: Json = False,
) -> None:
    """Run every policy on many random markets, or on resamples of yours. Show means."""
    from market.sweeps.measures import with_priced_outcomes
    from market.sweeps.run import SweepError
    from market.sweeps.run import sweep as run_sweep

    costs = prices.costs()  # refuses a bad price before the work, not after
    policy_names = split_names(policies or ["da", "ada"])
    measure_names = [name.strip() for name in split_names(measures or [])]
    measure_names += [name for name in grid.measures if name not in measure_names]
    proposers = split_values(propose, str, "--propose")
    run_arguments: dict[str, Any] = run_options.arguments()
    if grid.step is not None:
        _refuse_with_wages(policy_names, run_arguments)
    try:
        rows = run_sweep(
            policies=policy_names,
            measures=with_priced_outcomes(measure_names, costs),
            propose=proposers,
            runs=runs,
            curves=curves,
            out=out,
            **run_arguments,
            **grid.arguments(),
        )
    except KeyboardInterrupt:
        if out:
            to_stderr("Stopped. Run the same command to resume.")
        else:
            to_stderr("Stopped. Nothing was saved.")
        raise typer.Exit(_INTERRUPTED) from None
    except SweepError as error:
        if out or error.rows.empty:
            raise
        # The error's own message offers its `rows`, which only Python can reach.
        advice = "Nothing was saved. To keep the rows that finish, add --out FILE."
        raise MarketError(f"{error.reason}\n{advice}") from None
    if out:
        to_stderr(f"{plain(out)} has {counted(len(rows), 'row')}.")
    _report(rows, prices, as_json)


def _refuse_with_wages(policies: list[str], run_arguments: dict[str, Any]) -> None:
    """Refuse now what would stop a sweep of markets with wages halfway."""
    from market.sweeps.mechanisms import mechanism_named

    for policy in policies:
        if mechanism_named(policy) is None:  # the sweep itself refuses those at once
            check_policy(as_policy(policy))
    for name, values in run_arguments.items():
        is_used = any(Conditions(**{name: value}).changed for value in values)
        if is_used and name != "deadline":
            raise MarketError(f"Markets with wages take --deadline, but not {flag_of(name)}.")


def price(
    file: Annotated[Path, argument("FILE")],
    prices: Prices,
    as_json: Json = False,
) -> None:
    """Summarise a saved sweep at any prices, without running it again.

    FILE holds the rows that `market sweep --out FILE` saved.
    """
    from market.sweeps.reading import read_sweep

    _report(read_sweep(file), prices, as_json)


def _report(rows: "pd.DataFrame", prices: Prices, as_json: bool) -> None:
    from market.presentation.text.sweeps import overview, records, sweep_lines

    costs = prices.costs()
    if as_json:
        summary = records(overview(rows, costs))
        seeds = rows["sweep_seed"].unique().tolist()
        print(json.dumps({"seeds": seeds, "summary": summary}))
    else:
        print("\n".join(sweep_lines(rows, costs)))
