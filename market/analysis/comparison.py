"""Several policies on one market, side by side."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from html import escape

from market.analysis.costs import PRICED, Costs, check_costs
from market.columns import align
from market.errors import MarketError, joined
from market.problem.market import Market, check_market
from market.simulation.counts import COUNT_LABELS
from market.simulation.policies import (
    ADA,
    Partial,
    Policy,
    PolicySpec,
    as_policy,
    policy_label,
    policy_name,
)
from market.simulation.result import Result
from market.simulation.run import simulate

SHARES = tuple(step / 20 for step in range(1, 20))


def amount(value: float | None) -> str:
    """Return a cost or a price with the digits that a reader needs."""
    if value is None or math.isnan(value):
        return "none"
    return f"{value:,.2f}".rstrip("0").rstrip(".") if 10 <= abs(value) < 1e15 else f"{value:.3g}"


@dataclass(frozen=True, repr=False)
class Comparison:
    """Each policy's result by name, DA first, with the prices to judge them at."""

    results: dict[str, Result]
    costs: Costs

    def __getitem__(self, policy: PolicySpec) -> Result:
        name = policy if isinstance(policy, str) and policy in self.results else policy_name(policy)
        if name not in self.results:
            raise MarketError(f"{name} was not compared. There are {joined(self.results)}.")
        return self.results[name]

    def at(self, costs: Costs) -> "Comparison":
        """Return the same runs at other prices."""
        return replace(self, costs=check_costs(costs))

    @property
    def totals(self) -> dict[str, float]:
        """Each policy's cost."""
        return {name: self.costs.total(result) for name, result in self.results.items()}

    @property
    def cheapest(self) -> str:
        """The name of the cheapest policy; the first listed, in a tie."""
        return self._cheapest_all()[0]

    def _cheapest_all(self) -> list[str]:
        totals = self.totals
        return [name for name in totals if math.isclose(totals[name], min(totals.values()))]

    @property
    def break_even(self) -> float | None:
        """The break-even price of ADA or, if it was not compared, of the first policy after DA."""
        return self.break_even_of("ada" if "ada" in self.results else list(self.results)[1])

    def break_even_of(self, policy: PolicySpec, per: str = "preemptive") -> float | None:
        """Return the price, per "preemptive" or "announcement", at which a policy matches DA."""
        return self.costs.break_even(self["da"], self[policy], per)

    def useful(self, policy: PolicySpec = "ada") -> int:
        """Return how many pre-emptive rejections stopped a proposal that DA would have made."""
        return self["da"].proposals - self[policy].proposals

    def wasted(self, policy: PolicySpec = "ada") -> int:
        """Return how many pre-emptive rejections went to men who would never have asked."""
        return self[policy].preemptive_rejections - self.useful(policy)

    @property
    def verdict(self) -> str:
        """A sentence on which policy is cheapest at these prices, and where that flips."""
        best = self._cheapest_all()
        who, cost = joined(map(policy_label, best)), amount(self.totals[best[0]])
        opening = f"{who} is cheapest" if len(best) == 1 else f"{who} tie as cheapest"
        flips = [flip for flip in (self._flip(best[0], -1), self._flip(best[0], 1)) if flip]
        ending = ", and ".join(flips) or "no price of a pre-emptive rejection changes that"
        return f"At these prices {opening}, at {cost}; {ending}."

    def _flip(self, best: str, direction: int) -> str | None:
        """Say who takes over as the price of a pre-emptive rejection falls (-1) or rises (1)."""
        sent = {name: result.preemptive_rejections for name, result in self.results.items()}
        fixed = self.at(replace(self.costs, preemptive=0)).totals
        crossings = []
        for name in sent:
            fewer = sent[best] - sent[name]
            if direction * fewer > 0:
                price = (fixed[name] - fixed[best]) / fewer
                if price > 0 or direction > 0:
                    crossings.append((direction * price, direction * sent[name], name))
        if not crossings:
            return None
        price, _, name = min(crossings)
        return (
            f"{policy_label(name)} is cheapest if a pre-emptive rejection costs "
            f"{'more' if direction > 0 else 'less'} than {amount(abs(price))}"
        )

    def __repr__(self) -> str:
        da, runs = self["da"], list(self.results.values())
        same = all(_same_pairs(da, run) for run in runs)
        prices = {count: amount(getattr(self.costs, price)) for price, count in PRICED.items()}
        rows: list[list[object]] = [["", "price", *map(policy_label, self.results)]]
        rows.append(["pairs", "", *(f"{len(run.positions):,}" for run in runs)])
        for count, label in COUNT_LABELS.items():
            rows.append([label, prices.get(count, ""), *(f"{r.counts[count]:,}" for r in runs)])
            if count == "preemptive_rejections" and same:
                rows.append(["  useful", "", *(f"{self.useful(n):,}" for n in self.results)])
                rows.append(["  wasted", "", *(f"{self.wasted(n):,}" for n in self.results)])
        rows.append(["cost", "", *map(amount, self.totals.values())])
        for per, label in (("preemptive", "a pre-emptive rejection"), ("announcement", "a cutoff")):
            evens = (amount(self.break_even_of(name, per)) for name in list(self.results)[1:])
            rows.append([f"break-even price of {label}", "", "", *evens])
        title = f"{joined(map(policy_label, self.results))} {da.setting}"
        outcome = "Every policy finds the same pairs." if same else "The policies' pairs differ."
        return "\n".join([title, "", *align(rows), "", outcome, self.verdict])

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"


def _same_pairs(one: Result, other: Result) -> bool:
    return one.positions.tobytes() == other.positions.tobytes()


def compare(
    market: Market,
    policies: str | Policy | Iterable[PolicySpec] | Mapping[str, PolicySpec] = ("da", "ada"),
    *,
    costs: Costs | None = None,
    propose: str = "men",
    engine: str = "agents",
) -> Comparison:
    """Run each policy on the market. DA, the baseline, is always included.

    Pass a dictionary to name the policies yourself.

    >>> from market import example
    >>> compare(example()).break_even
    0.5
    """
    costs = check_costs(costs)
    receivers = check_market(market).sides(propose)[1]
    if isinstance(policies, Costs):
        raise MarketError("Pass prices by name: compare(market, costs=Costs(...)).")
    if isinstance(policies, Mapping):
        if any(name in receivers for name in policies):
            raise MarketError(
                f"These keys are {receivers.label}, but here a dictionary names policies. For one "
                "mixed policy, put it in a list: compare(market, [{...}])."
            )
        given = list(policies.items())
    elif isinstance(policies, str | Policy):
        given = [(policy_name(policies), policies)]
    else:
        given = [(policy_name(policy), policy) for policy in policies]
    named: dict[str, PolicySpec] = {"da": "da"}
    for name, policy in given:
        if name == "da" == policy_name(policy):
            continue
        if name in named:
            raise MarketError(f"Two of the policies are called {name}. Keep one, or rename one.")
        named[name] = policy
    if len(named) < 2:
        raise MarketError("Name a policy to compare with DA, such as ada or partial:0.5.")
    results = {
        name: simulate(market, policy, propose=propose, engine=engine)
        for name, policy in named.items()
    }
    return Comparison(results, costs)


def cheapest_policy(
    market: Market,
    costs: Costs | None = None,
    *,
    shares: Iterable[float] = SHARES,
    propose: str = "men",
) -> Policy:
    """Return the cheapest of DA, ADA and Partial at each of the shares.

    >>> from market import example
    >>> cheapest_policy(example(), Costs(preemptive=0.1))
    ADA()
    """
    policies = [ADA(), *map(Partial, dict.fromkeys(shares))]
    return as_policy(
        compare(market, policies, costs=costs, propose=propose, engine="auto").cheapest
    )
