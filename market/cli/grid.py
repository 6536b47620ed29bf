"""The options that say which markets a command sweeps over, and where the work is done."""

import inspect
from dataclasses import dataclass
from typing import Annotated, Any

from market.cli.file_source import FILE_OPTIONS, FileSource
from market.cli.groups import flag_of
from market.cli.options import option, split_limits, split_values
from market.cli.tastes import TASTES_HELP, refuse_other_tastes
from market.errors import MarketError
from market.generators.tastes import draw_market
from market.generators.wages import random_wage_market

# What a sweep may vary in its random markets, besides the sizes of the two sides.
_SETTINGS = (
    "correlation",
    "women_correlation",
    "list_length",
    "capacity",
    "dispersion",
    "siblings",
)
_ONLY_FOR_LISTS = ("tastes", "women_correlation", "list_length", "dispersion", "siblings", "ties")


def _axis(flag: str, text: str, metavar: str) -> Any:
    return option(flag, text, metavar, panel="Random markets")


@dataclass
class Grid(FileSource):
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
        for name in inspect.get_annotations(Grid):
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
class SweepGrid(Grid):
    """A Grid that can also draw markets with wages, in which there is nothing to tune."""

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


def _read_axis(name: str, text: str) -> list[Any]:
    """Return the values in an option's text: [256, 1024] for --size 256,1024."""
    flag = flag_of(name)
    if name == "list_length":
        return split_limits(text, flag)
    if name in ("size", "women", "capacity"):
        return split_values(text, int, flag)
    return split_values(text, float, flag)
