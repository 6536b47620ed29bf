"""The core of a market with wages: the outcomes that no coalition can improve on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from market.display import Block, Table, as_html, as_text
from market.errors import MarketError, quoted
from market.problem.amounts import Amount, money
from market.problem.assignment import best_pairs, has_places_on_both_sides, least_payoffs
from market.problem.matching import Matching, positions_within_capacity
from market.problem.side import Array, Pair
from market.problem.wage_market import WageMarket
from market.progress import progress_bar
from market.simulation.wages.result import WageResult
from market.stability.objections import Objection, find_objection

_MOST_SHOWN = 30  # pairs


@progress_bar("Finding the core")
def core(market: WageMarket) -> Core:
    """Find the pairs with the greatest total surplus, and the wages at which nobody can block them.

    Wages here are not held to the market's step.

    Parameters
    ----------
    market : WageMarket
        It may have capacities above 1 on one side.

    Returns
    -------
    Core
        The best `pairs`, their `surplus`, and each pair's `lowest` and `highest` wage.

    Raises
    ------
    MarketError
        If the market has no wages, or has capacities above 1 on both sides.

    References
    ----------
    Shapley and Shubik (1971), "The assignment game I: the core", International Journal of Game
    Theory 1.

    Examples
    --------
    >>> found = core(WageMarket({"a": {"x": 12}, "b": {"x": 8}}))
    >>> found.lowest, found.highest
    ({('a', 'x'): 8}, {('a', 'x'): 12})
    """
    if not isinstance(market, WageMarket):
        raise MarketError(
            f"The core needs a WageMarket, not {quoted(market)}. For a market of lists, see "
            "StableMatchings."
        )
    his_places = market.men.capacities
    her_places = market.women.capacities
    if has_places_on_both_sides(his_places, her_places):
        raise MarketError(
            f"The core is found only if the {market.men.label} or the {market.women.label} all "
            "have a capacity of at most 1. Here both sides have more."
        )
    surplus = market.surplus_units
    positions = best_pairs(surplus, his_places, her_places)
    least_gains = least_payoffs(surplus, his_places, positions)
    least_profits = least_payoffs(surplus.T, her_places, positions[:, ::-1])
    return Core(market, positions, least_gains, least_profits)


@dataclass(frozen=True, eq=False, repr=False)
class Core:
    """What `core` found.

    Attributes
    ----------
    pairs : list of tuples
        The (man, woman) pairs with the greatest total surplus. Others may tie with them.
    surplus : number
        That total.
    lowest, highest : dict
        Each pair's least and greatest wage in the core. All the lowest can be paid together, and so
        can all the highest. A mixture of the two may be blocked: `check` says.
    """

    market: WageMarket
    _positions: Array
    _least_gains: Array  # for each woman, in units
    _least_profits: Array  # for each man

    @property
    def pairs(self) -> list[Pair]:
        """The (man, woman) pairs with the greatest total surplus."""
        return Matching(self.market, self._positions).pairs

    @property
    def surplus(self) -> Amount:
        """The greatest total of values less floors."""
        return self.market.amount(self._surplus_units(self._positions))

    @property
    def lowest(self) -> dict[Pair, Amount]:
        """Each pair's lowest wage."""
        return {pair: low for pair, (low, _) in self._ranges(self._positions).items()}

    @property
    def highest(self) -> dict[Pair, Amount]:
        """Each pair's highest wage."""
        return {pair: high for pair, (_, high) in self._ranges(self._positions).items()}

    def ranges(self, pairs: Iterable[Pair] | WageResult) -> dict[Pair, tuple[Amount, Amount]]:
        """Return the lowest and highest wage of those of a matching's pairs that are best pairs.

        Parameters
        ----------
        pairs : list of (man, woman), or result
            A matching, such as a run's. If it ties for the greatest surplus, every pair has a
            range. Otherwise only those that it shares with this core's `pairs` do.

        Returns
        -------
        dict
        """
        if isinstance(pairs, WageResult):
            pairs = pairs.pairs
        positions = positions_within_capacity(self.market, pairs)
        can_form = self.market.can_form[positions[:, 0], positions[:, 1]]
        ties = self._surplus_units(positions) == self._surplus_units(self._positions)
        ranges = self._ranges(positions)
        if ties and can_form.all():
            return ranges
        best = set(self.pairs)
        return {pair: span for pair, span in ranges.items() if pair in best}

    def check(self, wages: Mapping[Pair, Amount] | WageResult) -> Objection | None:
        """Look for somebody who would walk away from these pairs and wages.

        Parameters
        ----------
        wages : dict or result
            {(man, woman): wage}, with everybody else unmatched.

        Returns
        -------
        Objection or None
            None if nobody would. Otherwise a `man`, a `woman` and a `reason`. If those two block,
            `wage` is one at which both gain. If they are a pair that one of them would rather
            leave, it is None.

        Raises
        ------
        MarketError
            If a name is unknown, a wage is no number, or somebody has more partners than places.
        """
        if isinstance(wages, WageResult):
            wages = wages.wages
        return find_objection(self.market, wages)

    def _surplus_units(self, positions: Array) -> int:
        return int(self.market.surplus_units[positions[:, 0], positions[:, 1]].sum())

    def _ranges(self, positions: Array) -> dict[Pair, tuple[Amount, Amount]]:
        market = self.market
        ranges = {}
        for man, woman in positions.tolist():
            floor = market.floor_units[man, woman]
            value = floor + market.surplus_units[man, woman]
            lowest = market.amount(floor + self._least_gains[woman])
            highest = market.amount(value - self._least_profits[man])
            ranges[market.men.names[man], market.women.names[woman]] = (lowest, highest)
        return ranges

    def _describe(self) -> list[Block]:
        labels = [side.label for side in self.market.sides()]
        rows: list[list[object]] = [[*labels, "lowest wage", "highest wage"]]
        for pair, span in self._ranges(self._positions[:_MOST_SHOWN]).items():
            rows.append([*pair, *map(money, span)])
        blocks: list[Block] = [f"The core ({self.market})", "", Table(rows, left=2)]
        if len(self._positions) > _MOST_SHOWN:
            blocks.append(f"... and {len(self._positions) - _MOST_SHOWN:,} more pairs")
        return [*blocks, "", f"The greatest total surplus is {money(self.surplus)}."]

    def __repr__(self) -> str:
        return as_text(self._describe())

    def _repr_html_(self) -> str:
        return as_html(self._describe())
