"""Prices, the bill for a run, and the price at which pre-emption breaks even."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from market.costs.outcomes import OUTCOMES, count_outcome, recorded_outcomes
from market.errors import MarketError, check_choice, is_number, quoted
from market.simulation.records.counts import RECALL_COUNTS
from market.simulation.records.result import Result

# Each price of a message or a round, with the count that it multiplies.
PRICED = {
    "proposal": "proposals",
    "direct": "direct_rejections",
    "preemptive": "preemptive_rejections",
    "announcement": "announcements",
    "round": "rounds",
}
RECALL_PRICED = {"recall": "recalls", "refusal": "refusals"}  # only some runs have these counts
ALL_PRICED = PRICED | RECALL_PRICED
FORMAT_WITH_RECALLS = 4  # of a sweep's rows. In any other, "recalls" is a user's own measure
PER = ("preemptive", "announcement")  # the two ways to charge for pre-emption
_SENT_BY_PROPOSERS = ("proposals", "refusals")
_SENT_BY_RECEIVERS = ("direct_rejections", "preemptive_rejections", "announcements", "recalls")
MAX_PRICE = 1e100  # keeps every bill finite

Counted = Result | Mapping[str, Any]  # anything that has the counts, such as a sweep's rows


def amount(value: float | None) -> str:
    """Return a cost or a price with the digits that a reader needs: 0.333, 12.5, 31,303."""
    if value is None or math.isnan(value):
        return "none"
    if 10 <= abs(value) < 1e15:
        two_places = f"{value:,.2f}"
        return two_places.rstrip("0").rstrip(".")
    return f"{value:.3g}"


@dataclass(frozen=True, repr=False)
class Costs:
    """The price of each kind of message, of a round, and of a bad outcome.

    Without a price on an outcome, only runs that end like DA's are ranked by cost. With one, so are
    runs that end differently.

    Parameters
    ----------
    proposal : float, default 1
        The price of a proposal.
    direct : float, default 1
        The price of rejecting a man who has asked.
    preemptive : float, default 1
        The price of rejecting one man in advance.
    announcement : float, default 0
        The price of each occasion on which a woman rejects men in advance, however many.
    round : float, default 0
        The price of a round, which nobody in particular pays.
    unmatched : float, default 0
        The price of each person, on either side, who stays and ends with nobody.
    blocking : float, default 0
        The price of each blocking pair at the end.
    recall : float, default 1
        The price of calling a man from a waiting list.
    refusal : float, default 1
        The price of his refusing a recall, or dropping a partner for one.

    Raises
    ------
    MarketError
        If a price is negative, or is not a finite number.

    Examples
    --------
    >>> from market import example, simulate
    >>> Costs(preemptive=0.25).total(simulate(example(), "ada"))
    12.0
    """

    proposal: float = 1
    direct: float = 1
    preemptive: float = 1
    announcement: float = 0
    round: float = 0
    unmatched: float = 0
    blocking: float = 0
    recall: float = 1
    refusal: float = 1

    def __post_init__(self) -> None:
        for field in fields(self):
            price = getattr(self, field.name)
            if not is_number(price) or not 0 <= price <= MAX_PRICE:
                raise MarketError(
                    f"The {field.name} price must be a finite number, 0 or more "
                    f"(at most {MAX_PRICE:g}), not {quoted(price)}."
                )
            object.__setattr__(self, field.name, float(price))  # the class is frozen

    def __repr__(self) -> str:
        prices = [f"{name}={price!r}" for name, price in self.in_force.items()]
        return f"{type(self).__qualname__}({', '.join(prices)})"

    @property
    def in_force(self) -> dict[str, float]:
        """The prices by name, less those of outcomes and recalls that are at their defaults."""
        prices = {}
        for field in fields(self):
            price = getattr(self, field.name)
            goes_without_saying = field.name in OUTCOMES | RECALL_PRICED and price == field.default
            if not goes_without_saying:
                prices[field.name] = price
        return prices

    def in_force_for(self, rows: Mapping[str, Any]) -> dict[str, float]:
        """Return the same for a sweep's `rows`, with the prices of any recalls in them."""
        names = RECALL_PRICED if recorded_recalls(rows) else {}
        return self.in_force | {name: getattr(self, name) for name in names}

    @property
    def outcome_prices(self) -> dict[str, float]:
        """The price of each outcome that has one, by measure: "unmatched" or "blocking_pairs"."""
        prices = {measure: getattr(self, name) for name, measure in OUTCOMES.items()}
        return {measure: price for measure, price in prices.items() if price > 0}

    @property
    def prices_outcomes(self) -> bool:
        """Whether an outcome has a price, so that runs which end differently can be ranked."""
        return bool(self.outcome_prices)

    def bill(self, run: Counted) -> dict[str, Any]:
        """Return what each count costs.

        Parameters
        ----------
        run : Result or DataFrame
            One run, or a sweep's rows.

        Returns
        -------
        dict
            A cost under the name of each priced count, such as "proposals". For rows, a column.
            "unmatched" and "blocking_pairs" are there only if they have a price, and "recalls" and
            "refusals" only with the option `recall`.

        Raises
        ------
        MarketError
            If rows do not record an outcome that has a price.
        """
        measures = list(self.outcome_prices)
        if isinstance(run, Result):
            counts: Mapping[str, Any] = run.counts
            recalls = {name: counts[name] for name in RECALL_COUNTS if name in counts}
            outcomes = {measure: count_outcome(run, measure) for measure in measures}
        else:
            counts = run
            recalls = recorded_recalls(run)
            outcomes = recorded_outcomes(run, measures)

        bill = {count: getattr(self, price) * counts[count] for price, count in PRICED.items()}
        for name, count in RECALL_PRICED.items():
            if count in recalls:
                bill[count] = getattr(self, name) * recalls[count]
        for measure, price in self.outcome_prices.items():
            bill[measure] = price * outcomes[measure]
        return bill

    def total(self, run: Counted) -> Any:
        """Return the whole cost of a `run`: a number for a result, a column for a sweep's rows."""
        return sum(self.bill(run).values())

    def split(self, run: Result) -> dict[str, float]:
        """Return what the "men" and "women" of a `run` pay to write, and what its "rounds" cost.

        An outcome with a price comes after those, as in `bill`, so the parts add up to the total.
        """
        bill = self.bill(run)
        proposers_pay = sum(bill.get(count, 0) for count in _SENT_BY_PROPOSERS)
        receivers_pay = sum(bill.get(count, 0) for count in _SENT_BY_RECEIVERS)
        if run.propose == "men":
            parts = {"men": proposers_pay, "women": receivers_pay}
        else:
            parts = {"men": receivers_pay, "women": proposers_pay}
        for name in ("rounds", *self.outcome_prices):
            parts[name] = bill[name]
        return parts

    def charging(self, per: str, price: float) -> Costs:
        """Return these prices, with a new one for pre-emption.

        Parameters
        ----------
        per : "preemptive" or "announcement"
            Whether to charge for each man told, or for each announcement. With "announcement", the
            price for each man becomes 0.
        price : float
            Its new price.

        Returns
        -------
        Costs
        """
        check_choice(per, PER, "per")
        if per == "announcement":
            return replace(self, preemptive=0, announcement=price)
        return replace(self, preemptive=price)

    def saving(self, da: Counted, other: Counted, per: str = "preemptive") -> Any:
        """Return what another policy saves on DA, before it pays for pre-emption.

        Outcomes count, at their prices.

        Parameters
        ----------
        da, other : Result or DataFrame
            The two runs, or their rows market for market.
        per : "preemptive" or "announcement", default "preemptive"
            How pre-emption is charged for, as in `charging`.

        Returns
        -------
        float or Series
        """
        with_free_preemption = self.charging(per, 0)
        return with_free_preemption.total(da) - with_free_preemption.total(other)

    def break_even(self, da: Result, other: Result, per: str = "preemptive") -> float | None:
        """Return the price of pre-emption at which another policy costs what DA costs.

        Parameters
        ----------
        da, other : Result
            The two runs, on one market.
        per : "preemptive" or "announcement", default "preemptive"
            What the price is for, as in `charging`.

        Returns
        -------
        float or None
            None if `other` pre-empts nobody, or either run cannot be ranked. It is negative if
            `other` is dearer even at a price of 0.
        """
        from market.costs.pricing import Pricing  # which itself needs `Costs`

        pricing = Pricing({"da": da, "other": other}, self, da="da")
        price, _ = pricing.break_even("other", per)
        return None if math.isnan(price) else price


def recorded_recalls(rows: Mapping[str, Any]) -> dict[str, Any]:
    """Return the recalls and refusals of a sweep's rows, or of one, if it had `recall`."""
    has_columns = all(name in rows for name in RECALL_COUNTS)
    if "format" not in rows:
        return {name: _or_zero(rows[name], True) for name in RECALL_COUNTS if has_columns}
    are_counted = rows["format"] == FORMAT_WITH_RECALLS
    if not np.any(are_counted):
        return {}
    if not has_columns:
        raise MarketError("These rows are of runs with recalls, but lack `recalls` or `refusals`.")
    return {name: _or_zero(rows[name], are_counted) for name in RECALL_COUNTS}


def _or_zero(counts: Any, are_counted: Any) -> Any:
    """Return 0 for the rows of any other sweep that has been joined to these."""
    if hasattr(counts, "where"):  # a column
        return counts.fillna(0).mask(~np.broadcast_to(are_counted, len(counts)), 0)
    return counts


_DEFAULTS = Costs()


def check_costs(costs: object) -> Costs:
    """Return the prices to use: those given, or the defaults for None."""
    if costs is None:
        return _DEFAULTS
    if not isinstance(costs, Costs):
        raise MarketError(f"Give prices as Costs(preemptive=0.5, ...), not {quoted(costs)}.")
    return costs
