"""The options that say which market a command works on. Each group extends the one before.

TableOptions    how tables are read
FileSource      which file, tables or example to read
Source          or else which random market to draw
"""

import inspect
import os
from dataclasses import dataclass, fields
from typing import Annotated, Any

from market.cli.groups import OptionGroup
from market.cli.options import Heading, argument, input_option, option, split_values
from market.errors import MarketError, check_choice, joined, plain, suggest
from market.files.read import read_market, read_tables
from market.files.tables.stated import ROLES
from market.generators.tastes import TASTES, draw_market
from market.problem.examples import example, list_examples
from market.problem.market import Market
from market.problem.ties import TIE_RULES

TASTES_HELP = f"How lists are drawn: {joined(TASTES, last='or')}."

# These are passed under their own names to the function that draws the market.
_GENERATOR_OPTIONS = (
    "correlation",
    "dispersion",
    "siblings",
    "skew",
    "list_length",
    "capacity",
    "men_capacity",
)

_LAYOUT_HELP = (
    "What the men's table holds: lists, ranks, scores or long. Add -by-column to one of the first "
    "three if each person has a column."
)
_COLUMN_HELP = f"What a column of the men's table is; may be repeated. Roles: {', '.join(ROLES)}."


def _table(flag: str, text: str, metavar: str | None = None) -> Any:
    return input_option(Heading.TABLES, flag, text, metavar)


def _random(flag: str, text: str, metavar: str) -> Any:
    return input_option(Heading.RANDOM, flag, text, metavar)


@dataclass
class TableOptions(OptionGroup):
    """Each field is a flag, and is passed to `read_tables` under its own name."""

    capacities: Annotated[
        str | None,
        _table("--capacities", "The women's places: a table, or one number for all.", "FILE|N"),
    ] = None
    men_capacities: Annotated[
        str | None,
        _table("--men-capacities", "The men's places: a table, or one number for all.", "FILE|N"),
    ] = None
    men_layout: Annotated[
        str | None,
        _table("--men-layout", _LAYOUT_HELP, "LAYOUT"),
    ] = None
    women_layout: Annotated[
        str | None,
        _table("--women-layout", "As --men-layout, for the women.", "LAYOUT"),
    ] = None
    men_column: Annotated[
        list[str] | None,
        _table("--men-column", _COLUMN_HELP, "ROLE=COLUMN"),
    ] = None
    women_column: Annotated[
        list[str] | None,
        _table("--women-column", "As --men-column, for the women.", "ROLE=COLUMN"),
    ] = None
    capacities_column: Annotated[
        list[str] | None,
        _table("--capacities-column", "As --men-column, for --capacities.", "ROLE=COLUMN"),
    ] = None
    men_header_rows: Annotated[
        int | None,
        _table("--men-header-rows", "Rows before the first man.", "N"),
    ] = None
    women_header_rows: Annotated[
        int | None,
        _table("--women-header-rows", "Rows before the first woman.", "N"),
    ] = None
    capacities_header_rows: Annotated[
        int | None,
        _table("--capacities-header-rows", "Rows before the first capacity.", "N"),
    ] = None
    men_rows: Annotated[
        str | None,
        _table("--men-rows", "Read only these rows as men.", "COLUMN=VALUE"),
    ] = None
    women_rows: Annotated[
        str | None,
        _table("--women-rows", "Read only these rows as women.", "COLUMN=VALUE"),
    ] = None
    men_range: Annotated[
        str | None,
        _table("--men-range", "The men's table is only these cells.", "A1:D40"),
    ] = None
    women_range: Annotated[
        str | None,
        _table("--women-range", "The women's table is only these cells.", "A1:D40"),
    ] = None
    capacities_range: Annotated[
        str | None,
        _table("--capacities-range", "The capacities are only these cells.", "A1:D40"),
    ] = None
    men_reservation: Annotated[
        float | None,
        _table("--men-reservation", "Men find scores up to X unacceptable.", "X"),
    ] = None
    women_reservation: Annotated[
        float | None,
        _table("--women-reservation", "Women find scores up to X unacceptable.", "X"),
    ] = None
    labels: Annotated[
        str | None,
        _table("--labels", "What to call the sides, such as students,schools.", "MEN,WOMEN"),
    ] = None
    skip_unknown: Annotated[
        bool,
        _table("--skip-unknown", "Skip unknown names, with a warning."),
    ] = False

    def table_arguments(self) -> dict[str, Any]:
        """Return the options as `read_tables` takes them."""
        arguments = {name: getattr(self, name) for name in _TABLE_OPTIONS}
        arguments["capacities"] = number_or_file(self.capacities)
        arguments["men_capacities"] = number_or_file(self.men_capacities)
        if self.labels is not None:
            arguments["labels"] = _read_labels(self.labels)
        return arguments


_TABLE_OPTIONS = [field.name for field in fields(TableOptions)]
# These are refused with an example or a random market.
FILE_OPTIONS = [*_TABLE_OPTIONS, "unlisted"]


@dataclass
class FileSource(TableOptions):
    """A file, an example's name, or tables."""

    input: Annotated[str | None, argument("INPUT")] = None
    men: Annotated[
        str | None,
        input_option(Heading.INSTEAD, "--men", "A table of the men's preferences.", "FILE"),
    ] = None
    women: Annotated[
        str | None,
        input_option(
            Heading.INSTEAD,
            "--women",
            "With --men: the women's preferences, or one merit order. Omit for a lottery.",
            "FILE",
        ),
    ] = None
    scores: Annotated[
        str | None,
        input_option(
            Heading.INSTEAD, "--scores", "One score table for both sides, men in rows.", "FILE"
        ),
    ] = None
    seed: Annotated[
        int,
        option("--seed", "Seeds lotteries, random markets and runs.", "N"),
    ] = 0
    ties: Annotated[
        str | None,
        input_option(
            Heading.ANY,
            "--ties",
            "How ties are broken: lottery (default), separate-lotteries or listed.",
            "RULE",
        ),
    ] = None
    unlisted: Annotated[
        str,
        input_option(
            Heading.FILES, "--unlisted", "Those left off a list: unacceptable, or last.", "RULE"
        ),
    ] = "unacceptable"
    drop_unreturned: Annotated[
        bool,
        input_option(Heading.ANY, "--drop-unreturned", "Remove entries that are not listed back."),
    ] = False
    encoding: Annotated[
        str | None,
        input_option(
            Heading.FILES, "--encoding", "The code page of files that are not Unicode.", "NAME"
        ),
    ] = None
    text_format: Annotated[
        str | None,
        input_option(
            Heading.FILES,
            "--text-format",
            "For numeric text: hr has capacities, sm has not.",
            "hr|sm",
        ),
    ] = None

    def load(self, default: str | None = None) -> Market:
        """Return the market. `default` names the example to use when none is given."""
        forms = self.forms_given()
        if len(forms) > 1:
            raise MarketError(f"Give {forms[0]} or {forms[1]}, not both.")
        if self.ties:
            check_choice(self.ties, TIE_RULES, "--ties")
        if self.men is None:
            self.refuse(["women"], needs="--men")
        market = self._make_market(default)
        if self.drop_unreturned:
            return market.drop_unreturned()
        return market

    def forms_given(self) -> list[str]:
        """Return the ways in which the user named a market, such as ["--men"]."""
        forms = []
        if self.input is not None:
            forms.append("INPUT")
        if self.men is not None:
            forms.append("--men")
        if self.scores is not None:
            forms.append("--scores")
        return forms

    def take_spare_argument(self) -> str | None:
        """Remove and return a command's own argument, if it has landed in INPUT.

        Typer gives INPUT the first bare word. In `explain --random 5 m2` that is "m2", which must
        be the person, since --random names the market.
        """
        input_is_the_market = self.forms_given() == ["INPUT"]
        if input_is_the_market:
            return None
        argument = self.input
        self.input = None
        return argument

    def _make_market(self, default: str | None) -> Market:
        """Read the market that the options name. `Source` extends this to random markets."""
        if self.scores:
            return self._read_scores(self.scores)
        if self.men:
            return read_tables(self.men, self.women, **self._reading_arguments())
        name = self.input or default
        if name is None:
            raise MarketError(
                "Say which market: a file, an example's name, --men and --women, or --random N."
            )
        return self._read_file_or_example(name)

    def _read_scores(self, table: str) -> Market:
        """Read one table twice: along its rows for the men, and down its columns for the women."""
        arguments = self._reading_arguments()
        self.refuse(["men_layout", "women_layout"], needs="--men and --women")
        arguments["men_layout"] = "scores"
        arguments["women_layout"] = "scores-by-column"
        return read_tables(table, table, **arguments)

    def _read_file_or_example(self, name: str) -> Market:
        if not os.path.exists(name):
            if name in list_examples():
                self.refuse(FILE_OPTIONS, needs="files")
                return example(name)
            _, ending = os.path.splitext(name)
            if not ending:
                raise MarketError(
                    f"There is no file or example called {plain(name)}."
                    f"{suggest(name, list_examples())} `market examples` lists the examples."
                )
        return read_market(name, text_format=self.text_format, **self._reading_arguments())

    def _reading_arguments(self) -> dict[str, Any]:
        """Return the arguments that `read_tables` and `read_market` both take."""
        return self.table_arguments() | {
            "seed": self.seed,
            "unlisted": self.unlisted,
            "encoding": self.encoding,
            "ties": self.ties or "lottery",
        }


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
    skew: Annotated[
        float | None,
        _random("--skew", "For popularity: the jth woman's weight is j ** -S. Default: 0.5.", "S"),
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
        random_options = ["random_women", "tastes", *_GENERATOR_OPTIONS]
        self.refuse(random_options, needs="--random (tables take --capacities)")
        return super()._make_market(default)

    def _draw_market(self) -> Market:
        refuse_other_tastes(self, self.tastes)
        settings = self.generator_settings()
        return draw_market(
            self.tastes, men=self.random, women=self.random_women, seed=self.seed, **settings
        )

    def generator_settings(self) -> dict[str, Any]:
        """Return those options of a random market that were given, as its generator takes them."""
        settings = {}
        for name in _GENERATOR_OPTIONS:
            value = getattr(self, name)
            if value is not None:
                settings[name] = value
        if self.correlation is not None:
            settings["correlation"] = _one_or_each_side(self.correlation, "--correlation")
        if self.dispersion is not None:
            settings["dispersion"] = _one_or_each_side(self.dispersion, "--dispersion")
        if self.tastes == "schools" and self.ties:
            settings["ties"] = self.ties
        return settings


def refuse_other_tastes(options: OptionGroup, tastes: str) -> None:
    """Stop on options of random markets that this kind of market does not have."""
    check_choice(tastes, list(TASTES), "--tastes")
    for name in _GENERATOR_OPTIONS:
        kinds = _kinds_that_take(name)
        if tastes not in kinds:
            options.refuse([name], needs=f"--tastes {joined(kinds, last='or')}")


def _kinds_that_take(name: str) -> list[str]:
    return [kind for kind, draw in TASTES.items() if name in inspect.signature(draw).parameters]


def number_or_file(text: str | None) -> float | str | None:
    """Return "2" as a number, unless a file has that name."""
    if not text or os.path.exists(text):
        return text
    try:
        return float(text)
    except ValueError:
        return text  # the name of a missing file, which the reader will refuse


def _read_labels(text: str) -> dict[str, str]:
    if text.count(",") != 1:
        raise MarketError("--labels takes two names, such as students,schools.")
    men, women = text.split(",")
    return {"men": men.strip(), "women": women.strip()}


def _one_or_each_side(text: str, flag: str) -> float | tuple[float, ...]:
    """Return 0.5 for "0.5", and (0.2, 0.8) for "0.2,0.8". Empty text counts as 0."""
    values = split_values(text or "0", float, flag, see="`market inputs`")
    if len(values) == 1:
        return values[0]
    return tuple(values)
