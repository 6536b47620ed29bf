"""The options that name a market to read: a file, an example, or tables."""

import os
from dataclasses import dataclass
from typing import Annotated, Any

from market.cli.options import Heading, argument, input_option, option
from market.cli.table_options import TABLE_OPTIONS, TableOptions
from market.errors import MarketError, check_choice, plain, suggest
from market.files.read import read_market, read_tables
from market.problem.examples import example, list_examples
from market.problem.market import Market
from market.problem.ties import TIE_RULES

# These are refused with an example or a random market.
FILE_OPTIONS = [*TABLE_OPTIONS, "unlisted"]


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
