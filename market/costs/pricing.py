"""The one pricing: which designs can be ranked, what they cost, and which is cheapest.

A *design* is a way to run a market, such as a policy. Each has been run on the same markets: on one
for `compare` and the dashboard, and on many for `price_sweep`, `tune` and the cost map.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from market.costs.intervals import interval, mean, ratio
from market.costs.like_with_like import (
    IS_OVER,
    JUDGES,
    LIKE_DA,
    MAY_HAVE_WAITED,
    SAME_LEAVERS,
    USEFUL,
)
from market.costs.outcomes import OUTCOME_LABELS, count_outcome
from market.costs.prices import PRICED, Costs
from market.problem.side import Array
from market.simulation.records.result import Result

# One design's part of the table: by column, a value for each market. The columns are the counts,
# the outcomes, and those of `JUDGES`. A single run works each out when it is asked for.
Columns = Result | Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class Pricing:
    """A table of counts and outcomes, by design and market, at some prices.

    Amounts are means over the markets. One that does not apply is NaN.
    """

    table: Mapping[str, Columns]  # by the design's name
    costs: Costs
    da: str | None  # the name of DA's design, if it was run

    def column(self, name: str, column: str) -> Array:
        """Return a design's value on each market."""
        columns = self.table[name]
        if not isinstance(columns, Result):
            return columns[column]
        if column in JUDGES:
            das_run = None if self.da is None else self.table[self.da]
            value = JUDGES[column](columns, das_run)
        elif column in OUTCOME_LABELS:
            value = count_outcome(columns, column)
        else:
            value = columns.counts[column]
        return np.array([value], float)

    def columns(self, name: str) -> Mapping[str, Array]:
        """Return all the columns of a design that comes from a sweep."""
        columns = self.table[name]
        assert not isinstance(columns, Result)
        return columns

    def only(self, names: list[str]) -> Pricing:
        """Return the same for some of the designs."""
        table = {name: self.table[name] for name in names}
        return Pricing(table, self.costs, self.da if self.da in table else None)

    # Which designs can be ranked

    @cached_property
    def ranked(self) -> list[str]:
        """The designs whose costs compare. None may be cheap by doing less.

        So on every market, each either ends like DA, or is over and pays for how it ends.
        """
        if not self.costs.prices_outcomes:
            return self.like_da
        return self._always(IS_OVER, SAME_LEAVERS)

    @cached_property
    def like_da(self) -> list[str]:
        """The designs that finish with DA's pairs on every market."""
        return self._always(LIKE_DA)

    @property
    def unranked(self) -> list[str]:
        """The designs that are not `ranked`."""
        return [name for name in self.table if name not in self.ranked]

    def _always(self, *columns: str) -> list[str]:
        names = []
        for name in self.table:
            if all(self.column(name, column).all() for column in columns):
                names.append(name)
        return names

    @cached_property
    def unpriced(self) -> str | None:
        """The outcome with no price, if the other has one and the ranked designs may differ."""
        if not self.costs.prices_outcomes:
            return None
        for outcome in OUTCOME_LABELS:
            if outcome in self.costs.outcome_prices:
                continue
            if self.records(outcome):
                may_differ = self.differ_in(outcome)
            else:
                may_differ = len(self.ranked) > 1 and not set(self.ranked) <= set(self.like_da)
            if may_differ:
                return outcome
        return None

    def records(self, column: str) -> bool:
        """Whether every ranked design has this column. A sweep need not record outcomes."""
        of_ranked = [self.table[name] for name in self.ranked]
        return all(isinstance(columns, Result) or column in columns for columns in of_ranked)

    def differ_in(self, column: str) -> bool:
        """Whether two ranked designs have different values on any one market."""
        values = {tuple(self.column(name, column)) for name in self.ranked}
        return len(values) > 1

    # What they cost

    def cost_by_market(self, name: str) -> Array:
        """Return a design's whole cost on each market."""
        return np.atleast_1d(self.costs.total(self.table[name]))

    @cached_property
    def cost(self) -> dict[str, float]:
        """Each design's whole cost."""
        return {name: mean(self.cost_by_market(name)) for name in self.table}

    def bill(self, name: str) -> dict[str, float]:
        """Return what a design pays for each count, and for each outcome that has a price."""
        bill = self.costs.bill(self.table[name])
        return {measure: mean(np.atleast_1d(paid)) for measure, paid in bill.items()}

    @property
    def bills_waiting(self) -> list[str]:
        """The options, of "leave" and "arrive", for which a sweep may be paying in idle rounds."""
        options = []
        for option, column in MAY_HAVE_WAITED.items():
            if self.costs.round > 0 and any(self.column(name, column).any() for name in self.table):
                options.append(option)
        return options

    @cached_property
    def cheapest(self) -> list[str]:
        """The cheapest ranked design, or all that tie."""
        return least({name: self.cost[name] for name in self.ranked})

    @cached_property
    def close_behind(self) -> list[str]:
        """The ranked designs that may be dearer than the cheapest only by chance."""
        close = []
        for name in self.ranked:
            is_clear = all(self._is_clearly_dearer(name, best) for best in self.cheapest)
            if name not in self.cheapest and not is_clear:
                close.append(name)
        return close

    def _is_clearly_dearer(self, name: str, rival: str) -> bool:
        extra, error = self._cost_beyond(name, rival)
        return extra > error

    # What one saves on another. A pair of numbers is an estimate and its interval.

    def extra_cost(self, name: str) -> tuple[float, float]:
        """Return what a design costs beyond the cheapest."""
        if name not in self.ranked:
            return math.nan, math.nan
        return self._cost_beyond(name, self.cheapest[0])

    def _cost_beyond(self, name: str, rival: str) -> tuple[float, float]:
        extra = self.cost_by_market(name) - self.cost_by_market(rival)
        return mean(extra), interval(extra)

    def share_saved(self, name: str, baseline: str) -> tuple[float, float]:
        """Return the share of the baseline's cost that a design saves."""
        if name not in self.ranked or baseline not in self.ranked:
            return math.nan, math.nan
        baselines_cost = self.cost_by_market(baseline)
        return ratio(baselines_cost - self.cost_by_market(name), baselines_cost)

    def break_even(self, name: str, per: str) -> tuple[float, float]:
        """Return the price, `per` rejection or announcement, at which a design costs as DA does."""
        self.costs.charging(per, 0)  # refuses a bad `per`
        if name not in self.ranked or self.da not in self.ranked:
            return math.nan, math.nan
        saving = self.costs.saving(self.table[self.da], self.table[name], per)
        return ratio(np.atleast_1d(saving), self.column(name, PRICED[per]))

    def proposals_saved(self, name: str) -> float:
        """Return DA's proposals less a design's."""
        if name not in self.ranked or self.da not in self.ranked:
            return math.nan
        return mean(self.column(self.da, "proposals") - self.column(name, "proposals"))

    def useful(self, name: str) -> float:
        """Return how many of a design's pre-emptive rejections stopped a proposal that DA made."""
        if name not in self.like_da or self.da not in self.like_da:
            return math.nan
        useful = self.column(name, USEFUL)
        return math.nan if np.isnan(useful).any() else mean(useful)

    def wasted(self, name: str) -> float:
        """Return how many of them were not `useful`."""
        return mean(self.column(name, "preemptive_rejections")) - self.useful(name)

    # At other prices

    def ranges(self) -> list[Range]:
        """Return which ranked design is cheapest at each price of a pre-emptive rejection."""
        if_free = replace(self, costs=replace(self.costs, preemptive=0))
        bills = []
        for name in self.ranked:
            sent = mean(self.column(name, "preemptive_rejections"))
            bills.append(Bill(name, if_free.cost[name], sent))
        return price_ranges(bills)


def least(costs: dict[str, float]) -> list[str]:
    """Return the name with the least cost, or all that tie but for rounding, in their order."""
    lowest = min(costs.values(), default=math.nan)
    return [name for name, cost in costs.items() if math.isclose(cost, lowest)]


class Bill(NamedTuple):
    """A policy's cost is `fixed + price * sent`, where `sent` counts pre-emptive rejections."""

    name: str
    fixed: float
    sent: float


class Range(NamedTuple):
    """The prices between which a policy is cheapest."""

    name: str
    low: float
    high: float

    def distance_from(self, price: float) -> float:
        """Return how far outside this range a price lies; 0 or less if it lies within."""
        return max(self.low - price, price - self.high)


def price_ranges(bills: list[Bill]) -> list[Range]:
    """Return the ranges from a price of 0 upward. Of equal bills, the first listed stands."""
    ranges = []
    leader = min(bills, key=lambda bill: (bill.fixed, bill.sent))
    low = 0.0
    fewest_sent = min(bill.sent for bill in bills)
    # As the price rises, only a policy that sends fewer can overtake the leader.
    while leader.sent > fewest_sent:
        rivals = [bill for bill in bills if bill.sent < leader.sent]
        # The price at which each rival's bill meets the leader's.
        prices = [(rival.fixed - leader.fixed) / (leader.sent - rival.sent) for rival in rivals]
        high = min(prices)
        if not math.isclose(low, high):
            ranges.append(Range(leader.name, low, high))
        leader = rivals[prices.index(high)]
        low = high
    return [*ranges, Range(leader.name, low, math.inf)]
