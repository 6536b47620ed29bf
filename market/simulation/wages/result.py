"""What a run with wages gives back."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from market.display import Table
from market.errors import MarketError
from market.problem import amounts
from market.problem.amounts import Amount, money
from market.problem.side import Array, Pair
from market.problem.wage_market import WageMarket
from market.simulation.records.events import PROPOSAL
from market.simulation.records.result import Result

if TYPE_CHECKING:
    import pandas as pd


class WageResult(Result):
    """A `Result` with a wage for each pair. It has no ranks.

    Attributes
    ----------
    wages : dict
        Each (man, woman) pair's wage.
    surplus : number
        The pairs' values less their floors, added up.
    mean_wage : float
        NaN if there are no pairs.
    """

    market: WageMarket

    @cached_property
    def gain_units(self) -> Array:
        """Beside `pairs`, the wage less the floor, in the market's whole units."""
        receivers_share = self._final_steps() * self.market.step_units
        if self.propose == "men":
            return receivers_share
        return self._surplus_units - receivers_share

    @property
    def profit_units(self) -> Array:
        """Beside `pairs`, the value less the wage, in the market's whole units."""
        return self._surplus_units - self.gain_units

    @cached_property
    def wages(self) -> dict[Pair, Amount]:
        """Each (man, woman) pair's wage."""
        floors = self.market.floor_units[self.column("men"), self.column("women")]
        return dict(zip(self.pairs, self._amounts(floors + self.gain_units), strict=True))

    @property
    def surplus(self) -> Amount:
        """The pairs' values less their floors, added up."""
        return self.market.amount(int(self._surplus_units.sum()))

    @property
    def mean_wage(self) -> float:
        """The mean of the pairs' wages; NaN if there are none."""
        if not self.wages:
            return math.nan
        return math.fsum(self.wages.values()) / len(self.wages)

    @property
    def _surplus_units(self) -> Array:
        return self.market.surplus_units[self.column("men"), self.column("women")]

    def _amounts(self, units: Array) -> list[Amount]:
        return amounts.from_units(units, self.market.decimals).tolist()

    def _final_steps(self) -> Array:
        """Return how far each pair's wage had moved at their last offer, which is the one held."""
        proposers, receivers = self.market.sides(self.propose)
        steps = np.zeros((len(proposers), len(receivers)), np.int64)
        for batch in self.log.batches:
            if batch.kind == PROPOSAL and batch.steps is not None:
                steps[batch.senders, batch.recipients] = batch.steps
        by_man = steps if self.propose == "men" else steps.T
        return by_man[self.column("men"), self.column("women")]

    @property
    def pair_ranks(self) -> NoReturn:
        """Refuse: there are no lists to rank by."""
        raise MarketError("A market with wages has no ranks. See `wages`, `surplus` or to_frame().")

    def rows_with_header(self) -> list[list[object]]:
        """Return a header, a row for each pair, and then one for each unmatched person."""
        table: list[list[object]] = [["man", "woman", "wage", "profit", "gain"]]
        profits = self._amounts(self.profit_units)
        gains = self._amounts(self.gain_units)
        for (pair, wage), profit, gain in zip(self.wages.items(), profits, gains, strict=True):
            table.append([*pair, wage, profit, gain])
        table += [[man, None, None, None, None] for man in self.unmatched["men"]]
        table += [[None, woman, None, None, None] for woman in self.unmatched["women"]]
        return table

    def to_frame(self) -> pd.DataFrame:
        """Return the pairs' `wage`, `profit`, `gain` and round `met`, and then the unmatched."""
        import pandas as pd

        header, *rows = self.rows_with_header()
        table = pd.DataFrame(rows, columns=header, dtype=object)
        table = table.astype({"wage": float, "profit": float, "gain": float})
        table["met"] = pd.Series(self.met_rounds, dtype="Int64")
        return table.assign(**self.seeds)

    def table_of_pairs(self, most: int) -> Table:
        """Return the first pairs, no more than `most`, as `text` shows them."""
        labels = [side.label for side in self.market.sides()]
        rows: list[list[object]] = [[*labels, "wage", "profit", "gain", "held since round"]]
        people: list[Any] = self.rows_with_header()[1:]
        # The rows go on to the unmatched, so the zip must stop with the rounds.
        for met, (man, woman, *sums) in zip(self.met_rounds[:most].tolist(), people, strict=False):
            rows.append([man, woman, *map(money, sums), met])
        return Table(rows, left=2)

    def totals(self) -> list[list[str]]:
        """Return the rows that `text` shows above the counts."""
        return [*super().totals(), ["surplus", money(self.surplus)]]
