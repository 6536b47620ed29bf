"""The command that finds the cheapest policy."""

import json
from pathlib import Path
from typing import Annotated

from market.cli.grid import Grid
from market.cli.options import Force, Json, Prices, Propose, check_picture, option, split_names
from market.cli.run_options import RunOptions
from market.errors import MarketError, plain
from market.progress import to_stderr


def tune(
    grid: Grid,
    prices: Prices,
    run_options: RunOptions,
    policies: Annotated[
        list[str] | None,
        option("--policy", "More policies to try, such as boston.", "POLICIES"),
    ] = None,
    runs: Annotated[int, option("--runs", "Fresh markets to score on.", "N")] = 40,
    trial_runs: Annotated[int, option("--trial-runs", "Markets to choose on.", "N")] = 10,
    propose: Propose = "men",
    picture: Annotated[Path | None, option("--plot", "Save the frontier.", "FILE")] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Find the cheapest policy for your prices, on random markets or resamples of yours."""
    from market.presentation.text.sweeps import records
    from market.sweeps.run import SweepError
    from market.sweeps.tuning import tune as search

    check_picture(picture, force)
    arguments = run_options.arguments(grid.seed) | grid.arguments()
    try:
        tuning = search(
            costs=prices.costs(),
            policies=split_names(policies or []),
            runs=runs,
            trial_runs=trial_runs,
            propose=propose,
            **arguments,
        )
    except SweepError as error:  # its own message offers its `rows`, which only Python can reach
        raise MarketError(error.reason) from None
    if as_json:
        summary = {"seed": tuning.seed, "policies": records(tuning.table)}
        if tuning.notes and any(tuning.notes):
            summary["notes"] = tuning.notes
        print(json.dumps(summary))
    else:
        print(tuning)
    if picture:
        from market.presentation import plots

        plots.save(plots.frontier(tuning), picture, overwrite=force)
        to_stderr(f"Saved {plain(picture)}")
