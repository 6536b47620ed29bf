"""The options that say which market a command works on."""

import os
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Annotated, Any

import typer

from market.errors import MarketError, check_choice, joined, plain, suggest
from market.presentation.cli.options import option, split_values
from market.problem.examples import example, list_examples
from market.problem.files.read import read_market, read_tables
from market.problem.generator import random_market
from market.problem.market import Market
from market.problem.side import SIDES
from market.problem.ties import TIE_RULES

_GENERATOR = ("random_women", "correlation", "list_length", "capacity", "men_capacity")
_TABLES = (
    "capacities",
    "men_capacities",
    "men_layout",
    "women_layout",
    "men_reservation",
    "women_reservation",
    "labels",
    "skip_unknown",
)
_LAYOUT = "lists, ranks or scores; add -by-column if a person has a column."


def _random(flag: str, text: str, metavar: str = "N") -> Any:
    return option(flag, text, metavar, "Random markets")


def _table(flag: str, text: str, metavar: str | None = None) -> Any:
    return option(flag, text, metavar, "Tables (CSV, TSV, xlsx)")


def _any(flag: str, text: str, metavar: str | None = None) -> Any:
    return option(flag, text, metavar, "Any input")


@dataclass
class Source:
    """A file, an example's name, tables, or a random market."""

    input: Annotated[
        str | None, typer.Argument(help="A market file, or a name from `market examples`.")
    ] = None
    men: Annotated[str | None, _table("--men", "The men's preferences.", "FILE")] = None
    women: Annotated[
        str | None,
        _table("--women", "The women's, or one merit order. Omit for a lottery.", "FILE"),
    ] = None
    scores: Annotated[
        str | None, _table("--scores", "One score table for both sides, men in rows.", "FILE")
    ] = None
    capacities: Annotated[str | None, _table("--capacities", "The women's places.", "FILE|N")] = (
        None
    )
    men_capacities: Annotated[str | None, _table("--men-capacities", "The men's.", "FILE|N")] = None
    men_layout: Annotated[str | None, _table("--men-layout", _LAYOUT, "LAYOUT")] = None
    women_layout: Annotated[str | None, _table("--women-layout", "Likewise.", "LAYOUT")] = None
    men_reservation: Annotated[
        float | None, _table("--men-reservation", "Scores up to X are unacceptable.", "X")
    ] = None
    women_reservation: Annotated[float | None, _table("--women-reservation", "Likewise.", "X")] = (
        None
    )
    labels: Annotated[str | None, _table("--labels", "Such as students,schools.", "MEN,WOMEN")] = (
        None
    )
    skip_unknown: Annotated[
        bool, _table("--skip-unknown", "Skip unknown names, with a warning.")
    ] = False
    random: Annotated[int | None, _random("--random", "Draw a market with N a side.")] = None
    random_women: Annotated[int | None, _random("--random-women", "Draw N women instead.")] = None
    correlation: Annotated[
        str | None,
        _random("--correlation", "0 (uniform) to 1 (identical lists), or MEN,WOMEN.", "C"),
    ] = None
    list_length: Annotated[int | None, _random("--list-length", "Each man lists N women.")] = None
    capacity: Annotated[int | None, _random("--capacity", "Each woman has N places.")] = None
    men_capacity: Annotated[int | None, _random("--men-capacity", "Each man has N places.")] = None
    seed: Annotated[int, _any("--seed", "Seeds lotteries, random markets and runs.", "N")] = 0
    ties: Annotated[
        str | None, _any("--ties", "lottery (default), separate-lotteries or listed.", "RULE")
    ] = None
    unlisted: Annotated[
        str, _any("--unlisted", "Those left off a list: unacceptable, or last.", "RULE")
    ] = "unacceptable"
    drop_unreturned: Annotated[
        bool, _any("--drop-unreturned", "Remove entries that are not listed back.")
    ] = False
    encoding: Annotated[
        str | None, _any("--encoding", "The code page of files that are not Unicode.", "NAME")
    ] = None
    text_format: Annotated[
        str | None, _any("--text-format", "Numeric text: hr has capacities, sm has not.", "hr|sm")
    ] = None

    @property
    def given_by_options(self) -> bool:
        """Whether options, not the INPUT argument, name the market."""
        return any(value is not None for value in (self.men, self.scores, self.random))

    def load(self, default: str | None = None) -> Market:
        """Return the market. `default` names the example to use when none is given."""
        ways = {
            "INPUT": self.input,
            "--men": self.men,
            "--scores": self.scores,
            "--random": self.random,
        }
        if len(given := [way for way, value in ways.items() if value is not None]) > 1:
            raise MarketError(f"Give {given[0]} or {given[1]}, not both.")
        check_choice(self.ties or "lottery", TIE_RULES, "--ties")
        if self.men is None:
            self._refuse(("women",), "--men")
        if self.random is None:
            self._refuse(_GENERATOR, "--random (tables take --capacities)")
        if self.random is not None:
            market = self._draw(self.random)
        elif self.men or self.scores:
            market = self._read_tables()
        else:
            market = self._read(self.input or default)
        return market.drop_unreturned() if self.drop_unreturned else market

    def _draw(self, size: int) -> Market:
        self._refuse((*_TABLES, "unlisted"), "files")
        c = split_values(self.correlation or "0", float, "--correlation")
        return random_market(
            size,
            self.random_women,
            correlation=c[0] if len(c) == 1 else tuple(c),  # type: ignore[arg-type]
            list_length=self.list_length,
            capacity=1 if self.capacity is None else self.capacity,
            men_capacity=1 if self.men_capacity is None else self.men_capacity,
            seed=self.seed,
        )

    def _read_tables(self) -> Market:
        options = self._options()
        if self.scores:
            self._refuse(("men_layout", "women_layout"), "--men and --women")
            options |= {"men_layout": "scores", "women_layout": "scores-by-column"}
        return read_tables(self.scores or self.men or "", self.scores or self.women, **options)

    def _read(self, name: str | None) -> Market:
        if name is None:
            raise MarketError(
                "Say which market: a file, an example's name, --men and --women, or --random N."
            )
        if not os.path.exists(name):
            if name in list_examples():
                self._refuse((*_TABLES, "unlisted"), "files")
                return example(name)
            if not os.path.splitext(name)[1]:
                raise MarketError(
                    f"There is no file or example called {plain(name)}."
                    f"{suggest(name, list_examples())} `market examples` lists the examples."
                )
        return read_market(name, text_format=self.text_format, **self._options())

    def _options(self) -> dict[str, Any]:
        options = {name: getattr(self, name) for name in (*_TABLES, "seed", "unlisted", "encoding")}
        for name in ("capacities", "men_capacities"):
            if options[name] and not os.path.exists(options[name]):
                with suppress(ValueError):  # not a number, so the name of a missing file
                    options[name] = float(options[name])
        if self.labels is not None:
            if self.labels.count(",") != 1:
                raise MarketError("--labels takes two names, such as students,schools.")
            options["labels"] = dict(
                zip(SIDES, split_values(self.labels, str, "--labels"), strict=True)
            )
        return options | {"ties": self.ties or "lottery"}

    def _refuse(self, names: tuple[str, ...], needs: str) -> None:
        """Stop on options that would be ignored, since the result would still look right."""
        given = [
            "--" + field.name.replace("_", "-")
            for field in fields(self)
            if field.name in names and getattr(self, field.name) != field.default
        ]
        if given:
            raise MarketError(f"{joined(given)} can only be used with {needs}.")
