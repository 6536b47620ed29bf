"""The options that say which market with wages to use: tables, a random one, or the example."""

from dataclasses import dataclass
from typing import Annotated, Any

from market.cli.groups import OptionGroup
from market.cli.options import argument, option
from market.cli.table_options import number_or_file
from market.errors import MarketError, check_choice, quoted
from market.files.grids.cells import is_numeric
from market.files.wages.edges import NAMED
from market.files.wages.money_cells import DECIMAL_MARKS, is_doubtful
from market.files.wages.read import read_wage_market
from market.files.wages.table import Style
from market.generators.wages import random_wage_market
from market.problem.wage_market import WageMarket

_MARKET = "The market"
_TABLES = "How tables are read"
_RANDOM = "A random market"


@dataclass
class WageSource(OptionGroup):
    """`load` returns the market."""

    values: Annotated[str | None, argument("VALUES")] = None
    floors: Annotated[
        str | None,
        option("--floors", "The least that workers would take. Default: 0.", "FILE|X", _MARKET),
    ] = None
    step: Annotated[
        str | None,
        option("--step", "How far a wage moves. Default: 1, or 10 with --random.", "X", _MARKET),
    ] = None
    men_capacities: Annotated[
        str | None,
        option("--men-capacities", "The firms' places: a table, or one number.", "FILE|N", _MARKET),
    ] = None
    capacities: Annotated[
        str | None,
        option("--capacities", "The workers' jobs: a table, or one number.", "FILE|N", _MARKET),
    ] = None
    workers_in_rows: Annotated[
        bool,
        option("--workers-in-rows", "Workers are the rows, and firms the columns.", panel=_TABLES),
    ] = False
    names: Annotated[
        str | None,
        option("--names", "Which have names: both, rows, columns or none.", "WHICH", _TABLES),
    ] = None
    decimal: Annotated[
        str | None,
        option("--decimal", "The decimal mark, which settles 1,200.", "point|comma", _TABLES),
    ] = None
    encoding: Annotated[
        str | None,
        option("--encoding", "The code page of files that are not Unicode.", "NAME", _TABLES),
    ] = None
    random: Annotated[
        int | None,
        option("--random", "Draw N firms and N workers, with values up to 1,000.", "N", _RANDOM),
    ] = None
    random_women: Annotated[
        int | None,
        option("--random-women", "Draw N workers, if not as many as the firms.", "N", _RANDOM),
    ] = None
    correlation: Annotated[
        float | None,
        option("--correlation", "How far firms agree, from 0 (default) to 1.", "C", _RANDOM),
    ] = None
    men_capacity: Annotated[
        int | None, option("--men-capacity", "Each firm has N places.", "N", _RANDOM)
    ] = None
    capacity: Annotated[
        int | None, option("--capacity", "Each worker may have N jobs.", "N", _RANDOM)
    ] = None
    seed: Annotated[int, option("--seed", "Seeds the market.", "N", _RANDOM)] = 0

    def load(self, reads_wages: bool = False) -> WageMarket:
        """Return the market. `reads_wages` says that a file of wages will be read as well."""
        if self.random is not None and self.values is not None:
            raise MarketError("Give VALUES or --random, not both.")
        self._check_table_options(reads_wages)
        self._refuse_doubtful("--floors", self.floors)
        step = self._step()
        if self.random is not None:
            return self._draw(self.random, step)
        self.refuse(["random_women", "correlation", "seed"], needs="--random")
        self.refuse(["men_capacity"], needs="--random (tables take --men-capacities)")
        self.refuse(["capacity"], needs="--random (tables take --capacities)")
        return read_wage_market(
            self.values,
            number_or_file(self.floors),
            step=1 if step is None else step,
            capacities=number_or_file(self.capacities),
            men_capacities=number_or_file(self.men_capacities),
            style=Style(self.names, self.decimal, self.workers_in_rows),
            encoding=self.encoding,
        )

    def _step(self) -> float | None:
        self._refuse_doubtful("--step", self.step)
        step = number_or_file(self.step)
        if isinstance(step, str):
            raise MarketError(f"--step takes one number, such as 0.5, not {quoted(step)}.")
        return step

    def _refuse_doubtful(self, flag: str, text: str | None) -> None:
        """Refuse an amount that is written as the tables' may be: --decimal is only for those."""
        if text is None or not is_numeric(text):
            return
        groups_thousands = self.decimal == "comma" and is_doubtful(text.lstrip("+-"))
        if "," in text or groups_thousands:
            raise MarketError(
                f"{flag} cannot take {quoted(text)}. Here, write no thousands separator, and a "
                "point before any decimals: 30000, or 30.1250."
            )

    def _check_table_options(self, reads_wages: bool) -> None:
        if self.names is not None:
            check_choice(self.names, list(NAMED), "--names")
        if self.decimal is not None:
            check_choice(self.decimal, list(DECIMAL_MARKS), "--decimal")
        if self.values is not None or _is_file(self.floors):
            return
        self.refuse(["workers_in_rows", "names"], needs="a table of values or floors")
        if reads_wages:
            return
        self.refuse(["decimal"], needs="a table of amounts")
        if not _is_file(self.capacities) and not _is_file(self.men_capacities):
            self.refuse(["encoding"], needs="files")

    def _draw(self, firms: int, step: float | None) -> WageMarket:
        self.refuse(["floors"], needs="a table of values, since a random market's floors are 0")
        self.refuse(["men_capacities"], needs="tables (--random takes --men-capacity)")
        self.refuse(["capacities"], needs="tables (--random takes --capacity)")
        settings: dict[str, Any] = {
            "correlation": self.correlation,
            "step": step,
            "capacity": self.capacity,
            "men_capacity": self.men_capacity,
        }
        given = {name: value for name, value in settings.items() if value is not None}
        return random_wage_market(firms, self.random_women, seed=self.seed, **given)


def _is_file(text: str | None) -> bool:
    return isinstance(number_or_file(text), str)
