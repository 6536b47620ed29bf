"""The options that say which market a command works on: one to read, or a random one."""

from dataclasses import dataclass
from typing import Annotated, Any

from market.cli.file_source import FILE_OPTIONS, FileSource
from market.cli.options import Heading, input_option, split_values
from market.cli.tastes import GENERATOR_OPTIONS, TASTES_HELP, refuse_other_tastes
from market.generators.tastes import draw_market
from market.problem.market import Market


def _random(flag: str, text: str, metavar: str) -> Any:
    return input_option(Heading.RANDOM, flag, text, metavar)


@dataclass
class Source(FileSource):
    """A file, an example's name, tables, or a random market. `load` returns the market."""

    footer = (
        "INPUT is a market file or an example's name. Or give --men FILE --women FILE, or "
        "--random N. `market inputs` lists every form, with its options."
    )

    random: Annotated[
        int | None,
        input_option(Heading.INSTEAD, "--random", "Draw a random market with N a side.", "N"),
    ] = None
    random_women: Annotated[
        int | None,
        _random("--random-women", "Draw N women, if not as many as the men.", "N"),
    ] = None
    correlation: Annotated[
        str | None,
        _random(
            "--correlation",
            "From 0 (uniform) to 1 (identical lists), or MEN,WOMEN.",
            "C",
        ),
    ] = None
    list_length: Annotated[
        int | None,
        _random("--list-length", "Each man lists N women.", "N"),
    ] = None
    capacity: Annotated[
        int | None,
        _random("--capacity", "Each woman has N places.", "N"),
    ] = None
    men_capacity: Annotated[
        int | None,
        _random("--men-capacity", "Each man has N places.", "N"),
    ] = None
    tastes: Annotated[
        str,
        _random("--tastes", TASTES_HELP, "KIND"),
    ] = "correlated"
    dispersion: Annotated[
        str | None,
        _random(
            "--dispersion",
            "For mallows: from 0 (identical lists) to 1 (uniform), or MEN,WOMEN.",
            "D",
        ),
    ] = None
    siblings: Annotated[
        float | None,
        _random("--siblings", "For schools: the share of students with a sibling at one.", "S"),
    ] = None

    def forms_given(self) -> list[str]:
        forms = super().forms_given()
        if self.random is not None:
            forms.append("--random")
        return forms

    def _make_market(self, default: str | None) -> Market:
        if self.random is not None:
            self.refuse(FILE_OPTIONS, needs="files")
            return self._draw_market()
        random_options = ["random_women", "tastes", *GENERATOR_OPTIONS]
        self.refuse(random_options, needs="--random (tables take --capacities)")
        return super()._make_market(default)

    def _draw_market(self) -> Market:
        refuse_other_tastes(self, self.tastes)
        settings = {}
        for name in GENERATOR_OPTIONS:
            value = getattr(self, name)
            if value is not None:
                settings[name] = value
        if self.correlation is not None:
            settings["correlation"] = _one_or_each_side(self.correlation, "--correlation")
        if self.dispersion is not None:
            settings["dispersion"] = _one_or_each_side(self.dispersion, "--dispersion")
        if self.tastes == "schools" and self.ties:
            settings["ties"] = self.ties
        return draw_market(
            self.tastes, men=self.random, women=self.random_women, seed=self.seed, **settings
        )


def _one_or_each_side(text: str, flag: str) -> float | tuple[float, ...]:
    """Return 0.5 for "0.5", and (0.2, 0.8) for "0.2,0.8". Empty text counts as 0."""
    values = split_values(text or "0", float, flag, see="`market inputs`")
    if len(values) == 1:
        return values[0]
    return tuple(values)
