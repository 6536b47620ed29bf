"""The commands for many markets (sweep, price and tune), and the options that say which ones."""

import inspect
import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from market.cli.groups import flag_of
from market.cli.options import (
    Force,
    Json,
    Prices,
    Propose,
    RunOptionAxes,
    RunOptions,
    argument,
    check_picture,
    option,
    split_limits,
    split_names,
    split_values,
)
from market.cli.source import FILE_OPTIONS, TASTES_HELP, FileSource, refuse_other_tastes
from market.costs.prices import Costs
from market.errors import MarketError, check_choice, counted, plain
from market.generators.tastes import draw_market
from market.generators.wages import random_wage_market
from market.progress import to_stderr
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.specs import as_policy
from market.simulation.wages.limits import check_policy

if TYPE_CHECKING:
    import pandas as pd

# What a sweep may vary in its random markets, besides the sizes of the two sides.
_SETTINGS = (
    "correlation",
    "women_correlation",
    "list_length",
    "capacity",
    "dispersion",
    "siblings",
    "skew",
)
_ONLY_FOR_LISTS = (
    "tastes",
    "women_correlation",
    "list_length",
    "dispersion",
    "siblings",
    "skew",
    "ties",
)

AcrossFlag = Annotated[
    list[str] | None,
    option("--across", "Rank across these too, such as recall,heed or propose.", "COLUMNS"),
]
Picture = Annotated[Path | None, option("--plot", "Save a plot of cost and rounds.", "FILE")]

_INTERRUPTED = 130  # what a shell reports after Ctrl-C


def _axis(flag: str, text: str, metavar: str) -> Any:
    return option(flag, text, metavar, panel="Random markets")


@dataclass
class SweepSource(FileSource):
    """Lists of settings for random markets, or one market of the user's to resample.

    `women` and `ties` are FileSource's fields, declared again because with --size they take lists.
    """

    footer = (
        "In place of --size, give a market to resample: INPUT (a file or an example's name), or "
        "--men FILE --women FILE. `market inputs` lists the options for files."
    )

    size: Annotated[
        str | None,
        _axis("--size", "Draw markets with N people a side.", "N,..."),
    ] = None
    women: Annotated[
        str | None,
        _axis("--women", "How many women, if not --size. With --men, their file.", "N,...|FILE"),
    ] = None
    tastes: Annotated[
        str,
        _axis("--tastes", TASTES_HELP, "KIND"),
    ] = "correlated"
    correlation: Annotated[
        str | None,
        _axis("--correlation", "From 0 (uniform) to 1 (identical lists).", "C,..."),
    ] = None
    women_correlation: Annotated[
        str | None,
        _axis("--women-correlation", "The women's, if it differs from the men's.", "C,..."),
    ] = None
    dispersion: Annotated[
        str | None,
        _axis("--dispersion", "For mallows: from 0 (identical lists) to 1 (uniform).", "D,..."),
    ] = None
    siblings: Annotated[
        str | None,
        _axis("--siblings", "For schools: the share of students with a sibling at one.", "S,..."),
    ] = None
    skew: Annotated[
        str | None,
        _axis("--skew", "For popularity: the jth woman's weight is j ** -S.", "S,..."),
    ] = None
    ties: Annotated[
        str | None,
        _axis("--ties", "How ties are broken, for schools or a market of yours.", "RULE,..."),
    ] = None
    list_length: Annotated[
        str | None,
        _axis("--list-length", "Women on each man's list.", "N|all,..."),
    ] = None
    capacity: Annotated[
        str | None,
        _axis("--capacity", "Each woman's places.", "N,..."),
    ] = None
    jobs: Annotated[
        int | None,
        option("--jobs", "Cores to use. Default: all.", "N"),
    ] = None
    scheduler: Annotated[
        str | None,
        option("--scheduler", "Run on this Dask cluster.", "ADDRESS"),
    ] = None

    @classmethod
    def parameters(cls) -> list[inspect.Parameter]:
        """Return the options in their order in --help: the fields above, and then FileSource's."""
        remaining = {parameter.name: parameter for parameter in super().parameters()}
        declared_here = []
        for name in inspect.get_annotations(SweepSource):
            declared_here.append(remaining.pop(name))
        return declared_here + list(remaining.values())

    def arguments(self) -> dict[str, Any]:
        """Return the keyword arguments that tell `sweep` or `tune` its markets and its workers."""
        markets = self._market_to_resample() if self.size is None else self._random_markets()
        return markets | {"seed": self.seed, "jobs": self.jobs, "scheduler": self.scheduler}

    def _market_to_resample(self) -> dict[str, Any]:
        if not self.forms_given():
            raise MarketError("Say which markets: --size N, or a market of yours to resample.")
        self.refuse([*_SETTINGS, "tastes"], needs="--size")
        return {"market": self.load()}

    def _random_axes(self) -> dict[str, Any]:
        """Return the values of each setting that was given, by its name."""
        if self.forms_given():
            raise MarketError("Give --size or a market to resample, not both.")
        self.refuse([*FILE_OPTIONS, "drop_unreturned"], needs="files")
        axes = {}
        for name in ("size", "women", *_SETTINGS):
            text = getattr(self, name)
            if text is not None:
                axes[name] = _read_axis(name, text)
        return axes

    def _random_markets(self) -> dict[str, Any]:
        axes = self._random_axes()
        if self.tastes == "correlated":
            refuse_other_tastes(self, self.tastes)
            return axes

        self.refuse(["women_correlation"], needs="--tastes correlated")
        refuse_other_tastes(self, self.tastes)
        # `sweep` draws only correlated markets itself. For the others it takes a function, and
        # the arguments of that function to vary.
        sizes = axes.pop("size")
        vary = {"tastes": self.tastes, "men": sizes, **axes}
        if self.tastes == "schools" and self.ties:
            vary["ties"] = split_values(self.ties, str, "--ties")
        return {"market": draw_market, "vary": vary}


@dataclass
class SweepSourceWithWages(SweepSource):
    """The same, or markets with wages, in which there is nothing to tune."""

    step: Annotated[
        str | None,
        _axis("--step", "Draw markets with wages, which move by this much.", "X,..."),
    ] = None

    @property
    def measures(self) -> list[str]:
        """The measures that these markets always get."""
        return [] if self.step is None else ["surplus", "mean_wage"]

    def _market_to_resample(self) -> dict[str, Any]:
        self.refuse(["step"], needs="--size")
        return super()._market_to_resample()

    def _random_markets(self) -> dict[str, Any]:
        if self.step is None:
            return super()._random_markets()
        self.refuse(_ONLY_FOR_LISTS, needs="markets of lists, and --step draws markets with wages")
        axes = self._random_axes()
        sizes = axes.pop("size")
        vary = {"men": sizes, **axes, "step": _read_axis("step", self.step)}
        return {"market": random_wage_market, "vary": vary}


def sweep(
    source: SweepSourceWithWages,
    prices: Prices,
    run_options: RunOptionAxes,
    policies: Annotated[
        list[str] | None,
        option(
            "--policy",
            "Default: da,ada. Also any that `run` takes, ttc, eada, serial and least-rank.",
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
    across: AcrossFlag = None,
    picture: Picture = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Run every policy on many random markets, or on resamples of yours. Show means."""
    from market.sweeps.measures import with_priced_outcomes
    from market.sweeps.run import SweepError
    from market.sweeps.run import sweep as run_sweep

    costs = prices.costs()  # refuses a bad price before the work, not after
    policy_names = split_names(policies or ["da", "ada"])
    measure_names = [name.strip() for name in split_names(measures or [])]
    measure_names += [name for name in source.measures if name not in measure_names]
    proposers = split_values(propose, str, "--propose")
    run_arguments: dict[str, Any] = run_options.arguments()
    check_picture(picture, force)
    _refuse_unswept(_columns(across), run_arguments)
    if source.step is not None:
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
            **source.arguments(),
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
    _print_means(rows, costs, _columns(across), as_json)
    _save_plot(rows, costs, _columns(across), picture, force)


def price(
    file: Annotated[Path, argument("FILE")],
    prices: Prices,
    across: AcrossFlag = None,
    picture: Picture = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Summarise a saved sweep at any prices, without running it again.

    FILE holds the rows that `market sweep --out FILE` saved.
    """
    from market.sweeps.reading import read_sweep

    check_picture(picture, force)
    rows = read_sweep(file)
    costs = prices.costs()
    columns = _columns(across)
    _print_means(rows, costs, columns, as_json)
    _save_plot(rows, costs, columns, picture, force)


def tune(
    source: SweepSource,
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
    arguments = run_options.arguments(source.seed) | source.arguments()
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


def _read_axis(name: str, text: str) -> list[Any]:
    """Return the values in an option's text: [256, 1024] for --size 256,1024."""
    flag = flag_of(name)
    if name == "list_length":
        return split_limits(text, flag)
    if name in ("size", "women", "capacity"):
        return split_values(text, int, flag)
    return split_values(text, float, flag)


def _refuse_with_wages(policies: list[str], run_arguments: dict[str, Any]) -> None:
    """Refuse now what would stop a sweep of markets with wages halfway."""
    from market.sweeps.variants import mechanism_named

    for policy in policies:
        if mechanism_named(policy) is None:  # the sweep itself refuses those at once
            check_policy(as_policy(policy))
    for name, values in run_arguments.items():
        if _is_used(name, values) and name != "deadline":
            raise MarketError(f"Markets with wages take --deadline, but not {flag_of(name)}.")


def _columns(across: list[str] | None) -> list[str]:
    """Return the columns that --across names. They may be spelt as the flags are: leave-by."""
    return [name.strip().replace("-", "_") for name in split_names(across or [])]


def _refuse_unswept(across: list[str], run_arguments: dict[str, Any]) -> None:
    """Refuse now an --across that the rows would not have."""
    swept = [name for name, values in run_arguments.items() if _is_used(name, values)]
    for name in across:
        check_choice(name, ["policy", "propose", *swept], "With these options, --across")


def _is_used(name: str, values: list[Any]) -> bool:
    return any(Conditions(**{name: value}).changed for value in values)


def _print_means(rows: "pd.DataFrame", costs: Costs, across: list[str], as_json: bool) -> None:
    from market.presentation.text.sweeps import overview, records, sweep_lines

    if as_json:
        summary = records(overview(rows, costs, across=across))
        seeds = rows["sweep_seed"].unique().tolist()
        print(json.dumps({"seeds": seeds, "summary": summary}))
    else:
        print("\n".join(sweep_lines(rows, costs, across)))


def _save_plot(
    rows: "pd.DataFrame", costs: Costs, across: list[str], picture: Path | None, force: bool
) -> None:
    if picture is None:
        return
    from market.presentation import plots
    from market.sweeps.layout import mechanisms_in

    if mechanisms_in(rows):  # they have no cost, and are compared by ranks
        figure = plots.means(rows, ["men_rank", "pairs"])
    else:
        priced_here = rows.drop(columns="cost", errors="ignore")  # it may be a user's measure
        figure = plots.means(priced_here, ["cost", "rounds"], costs=costs, across=across or None)
    plots.save(figure, picture, overwrite=force)
    to_stderr(f"Saved {plain(picture)}")
