"""Who sends and receives how much."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from market.costs.outcomes import OUTCOMES
from market.costs.prices import ALL_PRICED, Costs, check_costs
from market.errors import MarketError, check_choice, quoted
from market.problem.inputs import by_side
from market.problem.market import Market
from market.problem.side import SIDES, Array, Side
from market.simulation.records.events import PREEMPTIVE
from market.simulation.records.log import MessageLog
from market.simulation.records.result import Result

# Each price that a person pays, with the column that it multiplies.
_PAID_FOR = {
    "proposal": "proposals_sent",
    "direct": "direct_rejections_sent",
    "preemptive": "preemptive_rejections_sent",
    "announcement": "announcements",
    "recall": "recalls_sent",
    "refusal": "refusals_sent",
}
Changes = Mapping[str, float]  # some prices by name, such as {"direct": 10}; the rest stay
Prices = Costs | Changes
# For a whole side, {"women": {"direct": 10}}; or by name, {"women": {"w1": {"direct": 10}}}.
OwnCosts = Mapping[str, Prices | Mapping[Any, Prices]] | None


def traffic(result: Result, costs: Costs | None = None, own_costs: OwnCosts = None) -> pd.DataFrame:
    """Count the messages that each person sent and received, and what the sending cost them.

    Parameters
    ----------
    result : Result
        A run on the agents.
    costs : Costs, optional
        Everybody's prices. Those of rounds and outcomes belong to nobody, so they are left out.
    own_costs : dict, optional
        Other prices for some people, as in {"women": {"w1": {"direct": 10}}}, or for a whole side.
        A `Costs` in place of the changes replaces every price.

    Returns
    -------
    DataFrame
        A row for each person: `side`, `name`, columns such as `proposals_sent` and
        `direct_rejections_received`, `announcements` and `cost`. Recalls and refusals have
        columns only with the option `recall`.

    Raises
    ------
    MarketError
        If the run has no log, or a price, a side or a name is wrong.

    Examples
    --------
    >>> from market import example, simulate
    >>> table = traffic(simulate(example(), "ada"))
    >>> int(table["proposals_sent"].sum())
    7
    """
    if not hasattr(result, "log"):  # a MarketModel has one too
        raise MarketError(f"Expected what simulate() returns, not {quoted(result)}.")
    costs = check_costs(costs)
    log = result.log
    prices = price_table(result.market, costs, own_costs)
    tables = []
    for side in SIDES:
        table = _messages_of(side, log)
        bills = [prices[side][price] * table.get(column, 0) for price, column in _PAID_FOR.items()]
        table["cost"] = sum(bills)
        tables.append(table)
    return pd.concat(tables, ignore_index=True)


def _messages_of(side: str, log: MessageLog) -> pd.DataFrame:
    """Return a row of counts for each of the "men" or the "women"."""
    people, _ = log.market.sides(side)
    sent = {kind: np.zeros(len(people), int) for kind in log.history.kinds}
    received = {kind: np.zeros(len(people), int) for kind in log.history.kinds}
    announcements = np.zeros(len(people), int)
    for batch in log.batches:
        # np.add.at counts a person as often as they appear, which += would not.
        if log.sending_side(batch.kind) != side:
            np.add.at(received[batch.kind], batch.recipients, 1)
        elif batch.kind == PREEMPTIVE:
            np.add.at(sent[batch.kind], batch.senders, np.asarray(batch.sizes))
            announcements[batch.senders] += 1
        else:
            np.add.at(sent[batch.kind], batch.senders, 1)

    table = pd.DataFrame({"side": side, "name": pd.Series(list(people), dtype=object)})
    for kind in log.history.kinds:
        table[f"{kind}s_sent"] = sent[kind]
    for kind in log.history.kinds:
        table[f"{kind}s_received"] = received[kind]
    table["announcements"] = announcements
    return table


# Prices that differ from person to person


def price_table(market: Market, costs: Costs, own_costs: OwnCosts) -> dict[str, dict[str, Array]]:
    """Return what everybody pays: `table["women"]["direct"]` has a price for each woman."""
    given = by_side(own_costs, "own_costs")

    def read(prices: object) -> Costs:
        return _as_costs(prices, usual=costs)

    table = {}
    for key, side in zip(SIDES, market.sides(), strict=True):
        for_this_side = given.get(key, costs)
        if _is_changes(for_this_side, side):
            for_this_side = read(for_this_side)
        personal = side.spread(for_this_side, read, default=costs, what=f"prices of the {key}")
        table[key] = {
            price: np.array([getattr(prices, price) for prices in personal]) for price in ALL_PRICED
        }
    return table


def _is_changes(given: object, side: Side) -> bool:
    """Whether this is a dictionary whose keys are prices, and not people."""
    if not isinstance(given, Mapping) or not given:
        return False
    price_names = [*ALL_PRICED, *OUTCOMES]
    return all(key in price_names and key not in side for key in given)


def _as_costs(prices: object, usual: Costs) -> Costs:
    """Return somebody's prices, from a `Costs` or from changes to the usual ones."""
    if isinstance(prices, Mapping):
        for name in prices:
            check_choice(name, [*ALL_PRICED, *OUTCOMES], "The name of a price")
        own = replace(usual, **prices)
    else:
        own = check_costs(prices)
    for name in OUTCOMES:
        if getattr(own, name) not in (0, getattr(usual, name)):
            raise MarketError(
                f"own_costs cannot set the {name} price. People pay only for what they send, and "
                "an outcome's price falls on the whole market."
            )
    return own
