"""The command that finds the cheapest policy."""

import json
from pathlib import Path
from typing import Annotated

from market.errors import check_choice, plain
from market.files.disk import check_writable, to_stderr
from market.presentation.cli.grid import Grid
from market.presentation.cli.options import Force, Json, Prices, Propose, Timing, option


def tune(
    grid: Grid,
    prices: Prices,
    timing: Timing,
    runs: Annotated[int, option("--runs", "Fresh markets to score on.", "N")] = 40,
    trial_runs: Annotated[int, option("--trial-runs", "Markets to choose on.", "N")] = 10,
    propose: Propose = "men",
    picture: Annotated[Path | None, option("--plot", "Save the frontier.", "FILE")] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Find the cheapest policy for your prices, on random markets or resamples of yours."""
    from market.analysis.tuning import tune as search
    from market.presentation.sweep_text import records

    if picture:
        from market.presentation import plots
        from market.presentation.plots.style import PICTURE_TYPES

        check_choice(picture.suffix.lower(), PICTURE_TYPES, "The ending of --plot")
        check_writable(picture, force)
    options = timing.options(grid.seed) | grid.options()
    found = search(
        costs=prices.costs(), runs=runs, trial_runs=trial_runs, propose=propose, **options
    )
    print(json.dumps({"seed": found.seed, "policies": records(found.table)}) if as_json else found)
    if picture:
        plots.save(plots.frontier(found), picture, overwrite=force)
        to_stderr(f"Saved {plain(picture)}")
