"""Who would walk away from some pairs and wages. It works from the definitions, not the solver."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from market.errors import MarketError, is_number, plain, quoted
from market.problem.amounts import DIGITS, Amount, money
from market.problem.matching import positions_within_capacity
from market.problem.side import Array, Name, Pair, Side
from market.problem.wage_market import WageMarket
from market.simulation.wages.result import WageResult


class Objection(NamedTuple):
    """Two people, and why an outcome will not do for them."""

    man: Name
    woman: Name
    wage: Amount | None  # at which both would gain; None if they are a pair, and one would leave
    reason: str

    def __str__(self) -> str:
        return self.reason


def find_objection(market: WageMarket, wages: Mapping[Pair, Amount]) -> Objection | None:
    """Return a pair that should not have formed or, failing that, the pair that gains most."""
    if not isinstance(wages, Mapping):
        raise MarketError(f"Give the wages as {{(man, woman): wage}}, not {quoted(wages)}.")
    positions = positions_within_capacity(market, wages)
    # A student's wage may be finer than the market's units, so these are fractions of them.
    profits = []
    gains = []
    for man, woman in positions.tolist():
        pair = (market.men.names[man], market.women.names[woman])
        gain = _in_units(wages[pair], pair, market) - int(market.floor_units[man, woman])
        profit = int(market.surplus_units[man, woman]) - gain
        fault = _why_one_would_leave(market, man, woman, profit, gain)
        if fault:
            reason = f"{plain(pair[0])} and {plain(pair[1])} at {money(wages[pair])}: {fault}."
            return Objection(*pair, wage=None, reason=reason)
        profits.append(profit)
        gains.append(gain)

    to_beat_for_men = _to_beat(market.men, positions[:, 0], np.array(profits, object))
    to_beat_for_women = _to_beat(market.women, positions[:, 1], np.array(gains, object))
    men, women = np.nonzero(_could_meet(market, positions))
    spare = market.surplus_units[men, women] - to_beat_for_men[men] - to_beat_for_women[women]
    if not (spare > 0).any():
        return None
    best = int(spare.argmax())
    man = int(men[best])
    woman = int(women[best])
    return _blocking_objection(market, man, woman, to_beat_for_men[man], to_beat_for_women[woman])


def count_blocking_at_steps(result: WageResult) -> int:
    """Return how many pairs could both gain at a wage that the run's steps can reach."""
    market = result.market
    profits = _to_beat(market.men, result.column("men"), result.profit_units)[:, np.newaxis]
    gains = _to_beat(market.women, result.column("women"), result.gain_units)[np.newaxis, :]
    proposer_has, receiver_has = (profits, gains) if result.propose == "men" else (gains, profits)
    next_step_up = (receiver_has // market.step_units + 1) * market.step_units
    both_gain = market.surplus_units - next_step_up > proposer_has
    return int(np.count_nonzero(both_gain & _could_meet(market, result.positions)))


def _in_units(wage: object, pair: Pair, market: WageMarket) -> Any:
    """Return a wage in the market's units, exactly as typed: an int, or else a Fraction."""
    if not is_number(wage):
        man, woman = pair
        raise MarketError(
            f"The wage of {quoted(man)} and {quoted(woman)} must be a number, not {quoted(wage)}."
        )
    units = Fraction(f"{float(wage):.{DIGITS}g}") * 10**market.decimals  # type: ignore[arg-type]
    return units.numerator if units.denominator == 1 else units


def _why_one_would_leave(
    market: WageMarket, man: int, woman: int, profit: Any, gain: Any
) -> str | None:
    if not market.can_form[man, woman]:
        return "this pair cannot form, since its value is blank"
    if profit < 0:
        value = money(market.values[man, woman])
        return f"that is above the value of {value}, so {plain(market.men.names[man])} makes a loss"
    if gain < 0:
        floor = money(market.floors[man, woman])
        return f"that is below the floor of {floor}, so {plain(market.women.names[woman])} would go"
    return None


def _to_beat(side: Side, people: Array, payoffs: Array) -> Array:
    """Return what a new partner must beat for each person: 0 with a free place, or their worst."""
    worst = np.zeros(len(side), payoffs.dtype)
    worst[people] = payoffs
    np.minimum.at(worst, people, payoffs)
    has_room = np.bincount(people, minlength=len(side)) < side.capacities
    worst[has_room] = 0
    return worst


def _could_meet(market: WageMarket, positions: Array) -> Array:
    """Return, at [man, woman], whether the two could be a pair and are not."""
    have_places = np.outer(market.men.capacities > 0, market.women.capacities > 0)
    could_meet = market.can_form & have_places
    could_meet[positions[:, 0], positions[:, 1]] = False
    return could_meet


def _blocking_objection(
    market: WageMarket, man: int, woman: int, profit: Any, gain: Any
) -> Objection:
    """Return the objection of two who block, at the wage that shares their spare surplus evenly."""
    half_the_spare = Fraction(int(market.surplus_units[man, woman]) - profit - gain) / 2

    def amount(units: Any) -> Amount:
        exact = Fraction(units) / 10**market.decimals
        return exact.numerator if exact.denominator == 1 else float(exact)

    wage = amount(int(market.floor_units[man, woman]) + gain + half_the_spare)
    he = market.men.names[man]
    she = market.women.names[woman]
    reason = (
        f"{plain(he)} and {plain(she)} block at a wage of {money(wage)}: the profit of {plain(he)} "
        f"would be {money(amount(profit + half_the_spare))}, not {money(amount(profit))}, and the "
        f"gain of {plain(she)} {money(amount(gain + half_the_spare))}, not {money(amount(gain))}."
    )
    return Objection(he, she, wage, reason)
