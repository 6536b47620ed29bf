"""The commands for many markets: sweep and price."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from market.analysis.costs import amount
from market.columns import align
from market.errors import counted, joined, plain
from market.presentation.cli.options import Json, Prices, Propose, option, split_values
from market.problem.files.disk import to_stderr
from market.simulation.counts import COUNT_LABELS
from market.simulation.policies import policy_label

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    size: Annotated[str, option("--size", "People a side, such as 256,1024.", "N,...")],
    prices: Prices,
    women: Annotated[str | None, option("--women", "Women, if not --size.", "N,...")] = None,
    correlation: Annotated[str, option("--correlation", "From 0 to 1.", "C,...")] = "0",
    list_length: Annotated[
        str, option("--list-length", "Women on each man's list, or all.", "N,...")
    ] = "all",
    capacity: Annotated[str, option("--capacity", "Each woman's places.", "N,...")] = "1",
    policies: Annotated[
        list[str] | None, option("--policy", "Default: da,ada. Also partial:SHARE.", "POLICIES")
    ] = None,
    runs: Annotated[int, option("--runs", "Markets for each setting.", "N")] = 100,
    seed: Annotated[int, option("--seed", "Seeds every market.", "N")] = 0,
    propose: Propose = "men",
    out: Annotated[
        Path | None, option("--out", "Save rows as they finish; rerun to resume.", "FILE")
    ] = None,
    curves: Annotated[bool, option("--curves", "Record when final pairs met.")] = False,
    jobs: Annotated[int | None, option("--jobs", "Cores to use. Default: all.", "N")] = None,
    scheduler: Annotated[
        str | None, option("--scheduler", "Run on this Dask cluster.", "ADDRESS")
    ] = None,
    as_json: Json = False,
) -> None:
    """Run every policy on many random markets, and show means with 95% intervals."""
    from market.analysis.sweeps.run import sweep as run_sweep

    prices.costs()  # refuses a bad price before the work, not after
    try:
        rows = run_sweep(
            split_values(size, int, "--size"),
            women=None if women is None else split_values(women, int, "--women"),
            correlation=split_values(correlation, float, "--correlation"),
            list_length=split_values(list_length, _length, "--list-length"),
            capacity=split_values(capacity, int, "--capacity"),
            policies=",".join(policies or ["da,ada"]).split(","),
            runs=runs,
            seed=seed,
            propose=propose,
            curves=curves,
            out=out,
            jobs=jobs,
            scheduler=scheduler,
        )
    except KeyboardInterrupt:
        to_stderr(
            "Stopped. " + ("Run the same command to resume." if out else "Nothing was saved.")
        )
        raise typer.Exit(130) from None
    if out:
        to_stderr(f"{plain(out)} has {counted(len(rows), 'row')} from the compiled engine.")
    _report(rows, prices, as_json)


def _length(text: str) -> int | None:
    return None if text == "all" else int(text)


def price(
    file: Annotated[Path, typer.Argument(help="Rows saved by `market sweep`.")],
    prices: Prices,
    as_json: Json = False,
) -> None:
    """Summarise a saved sweep at any prices, without running it again."""
    from market.analysis.sweeps.store import read_sweep

    _report(read_sweep(file), prices, as_json)


def _report(rows: "pd.DataFrame", prices: Prices, as_json: bool) -> None:
    from market.analysis.sweeps.pricing import price_sweep
    from market.analysis.sweeps.summary import SETTING, summarize

    priced = price_sweep(rows, prices.costs()).rename(columns={"markets": "priced_markets"})
    table = summarize(rows).merge(priced, on=[*SETTING, "policy"])
    seeds = rows["sweep_seed"].unique().tolist()
    if as_json:
        records = table.astype(object).where(table.notna(), None).to_dict("records")
        print(json.dumps({"seeds": seeds, "summary": records}))
        return
    lines = {"pairs": "pairs", **COUNT_LABELS, "cost": "cost"}
    lines["break_even"] = "break-even price of a pre-emptive rejection"
    lines["break_even_announcement"] = "break-even price of a cutoff"
    print(f"Means with 95% intervals; seed {joined(seeds)}.")
    for (men, women, c, length, places, side), group in table.groupby(SETTING, sort=False):
        lists = "complete lists" if length == women else f"lists of {length:,}"
        print(
            f"\n{men:,} men, {women:,} women, correlation {c:g}, {lists}, capacity {places:,}, "
            f"{plain(side)} proposing; {counted(group['priced_markets'].iloc[0], 'market')}"
        )
        runs = group.to_dict("records")
        cells = [[text, *(_mean(run, name) for run in runs)] for name, text in lines.items()]
        print("\n".join(align([["", *map(policy_label, group["policy"])], *cells])))
        cheapest = joined(policy_label(run["policy"]) for run in runs if run["cheapest"])
        print(f"Cheapest on average at these prices: {cheapest or 'unknown'}.")


def _mean(run: dict[Any, Any], name: str) -> str:
    mean, ci = run[name], run[f"{name}_ci"]
    if math.isnan(mean):
        return ""
    if not ci > 0:
        return amount(mean)
    places = max(0, 1 - math.floor(math.log10(max(ci, 1e-6))))  # two digits of the interval
    return f"{mean:,.{places}f} +/- {ci:,.{places}f}"
