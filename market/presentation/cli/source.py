"""The options that say which market a command works on."""

import os
from dataclasses import dataclass, fields
from typing import Annotated, Any

import typer

from market.errors import MarketError, joined, plain, suggest
from market.presentation.cli.options import option, split_values
from market.problem.examples import example, list_examples
from market.problem.files.read import read_market
from market.problem.generator import random_market
from market.problem.market import Market

_GENERATOR = ("random_women", "correlation", "list_length", "capacity", "men_capacity")


def _random(flag: str, text: str, metavar: str = "N") -> Any:
    return option(flag, text, metavar, "Random markets")


def _reading(flag: str, text: str, metavar: str | None = None) -> Any:
    return option(flag, text, metavar, "Any input")


@dataclass
class Source:
    """A file, an example's name, or a random market."""

    input: Annotated[
        str | None, typer.Argument(help="A market file, or a name from `market examples`.")
    ] = None
    random: Annotated[int | None, _random("--random", "Draw a market with N a side.")] = None
    random_women: Annotated[int | None, _random("--random-women", "Draw N women instead.")] = None
    correlation: Annotated[
        str | None,
        _random("--correlation", "0 (uniform) to 1 (identical lists), or MEN,WOMEN.", "C"),
    ] = None
    list_length: Annotated[int | None, _random("--list-length", "Each man lists N women.")] = None
    capacity: Annotated[int | None, _random("--capacity", "Each woman has N places.")] = None
    men_capacity: Annotated[int | None, _random("--men-capacity", "Each man has N places.")] = None
    seed: Annotated[int, _reading("--seed", "Seeds lotteries and random markets.", "N")] = 0
    ties: Annotated[str, _reading("--ties", "lottery, separate-lotteries or listed.", "RULE")] = (
        "lottery"
    )
    drop_unreturned: Annotated[
        bool, _reading("--drop-unreturned", "Remove entries that are not listed back.")
    ] = False

    def load(self, default: str | None = None) -> Market:
        """Return the market. `default` names the example to use when none is given."""
        market = self._read(self.input or default) if self.random is None else self._draw()
        return market.drop_unreturned() if self.drop_unreturned else market

    def _draw(self) -> Market:
        if self.input is not None:
            raise MarketError("Give a market file or --random, not both.")
        c = split_values(self.correlation or "0", float, "--correlation")
        return random_market(
            self.random or 0,
            self.random_women,
            correlation=c[0] if len(c) == 1 else tuple(c),  # type: ignore[arg-type]
            list_length=self.list_length,
            capacity=1 if self.capacity is None else self.capacity,
            men_capacity=1 if self.men_capacity is None else self.men_capacity,
            seed=self.seed,
        )

    def _read(self, name: str | None) -> Market:
        self._refuse(_GENERATOR, "--random")
        if name is None:
            raise MarketError("Say which market: a file, an example's name, or --random N.")
        if not os.path.exists(name):
            if name in list_examples():
                return example(name)
            if not os.path.splitext(name)[1]:
                raise MarketError(
                    f"There is no file or example called {plain(name)}."
                    f"{suggest(name, list_examples())} `market examples` lists the examples."
                )
        return read_market(name, ties=self.ties, seed=self.seed)

    def _refuse(self, names: tuple[str, ...], needs: str) -> None:
        """Stop on options that would be ignored, since the result would still look right."""
        given = [
            "--" + field.name.replace("_", "-")
            for field in fields(self)
            if field.name in names and getattr(self, field.name) != field.default
        ]
        if given:
            raise MarketError(f"{joined(given)} can only be used with {needs}.")
