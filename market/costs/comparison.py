"""Several policies' runs on one market, side by side."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from market.costs.comparison_text import describe
from market.costs.outcomes import count_outcome
from market.costs.prices import Costs, check_costs
from market.costs.pricing import Pricing
from market.costs.verdict import verdict_on_runs
from market.display import as_html, as_text
from market.errors import MarketError, joined
from market.simulation.machinery.policy_names import PolicySpec, built_in_named, policy_name
from market.simulation.machinery.policy_terms import is_compilable
from market.simulation.policies import Policy
from market.simulation.records.result import Result


@dataclass(frozen=True, repr=False)
class Comparison:
    """Several policies' runs on one market, with the prices to judge them at.

    `compare` returns one. `comparison["ada"]` is a policy's result, and printing shows a table.

    Attributes
    ----------
    results : dict
        Each policy's `Result` by name, DA first.
    costs : Costs
        The prices.

    Examples
    --------
    >>> from market import Costs, compare, example
    >>> comparison = compare(example())
    >>> comparison.cheapest, comparison.at(Costs(preemptive=0.1)).cheapest
    ('da', 'ada')
    """

    results: dict[str, Result]
    costs: Costs

    def __getitem__(self, policy: PolicySpec) -> Result:
        return self.results[self._name_of(policy)]

    def _name_of(self, policy: PolicySpec) -> str:
        if isinstance(policy, str) and policy in self.results:
            return policy
        name = policy_name(policy)
        if name in self.results:
            return name
        # After `compare(market, {"fast": "ada"})`, the run called "fast" stands in for "ada".
        wanted = built_in_named(name)
        if wanted is not None and is_compilable(wanted):
            stand_ins = [other for other, run in self.results.items() if _all_follow(run, wanted)]
            if len(stand_ins) == 1:
                return stand_ins[0]
        raise MarketError(f"{name} was not compared. There are {joined(self.results)}.")

    @cached_property
    def pricing(self) -> Pricing:
        """What the figures below come from. A comparison is the case of one market."""
        return Pricing(self.results, self.costs, da=self._name_of("da"))

    def at(self, costs: Costs) -> Comparison:
        """Return the same runs at other `costs`."""
        return replace(self, costs=check_costs(costs))

    @property
    def totals(self) -> dict[str, float]:
        """Each policy's cost."""
        return {name: self.costs.total(result) for name, result in self.results.items()}

    @property
    def ranked(self) -> list[str]:
        """The names of the runs whose costs compare.

        They are those that end `like_da` or, if an outcome has a price, all that are over and
        were left by the same people as DA's.
        """
        return self.pricing.ranked

    @property
    def like_da(self) -> list[str]:
        """The names of the runs that finished, with DA's pairs."""
        return self.pricing.like_da

    @property
    def same_pairs(self) -> bool:
        """Whether all the runs have the same pairs."""
        das_pairs = self["da"].positions
        return all(np.array_equal(run.positions, das_pairs) for run in self.results.values())

    @property
    def cheapest(self) -> str | None:
        """The cheapest `ranked` policy, the first listed in a tie; None if there are none."""
        names = self.joint_cheapest
        return names[0] if names else None

    @property
    def joint_cheapest(self) -> list[str]:
        """The names of the `ranked` policies that tie as cheapest."""
        return list(self.pricing.cheapest)

    @property
    def break_even(self) -> float | None:
        """The break-even price of ADA or, if it was not compared, of the first policy after DA."""
        if "ada" in self.results:
            return self.break_even_of("ada")
        names = list(self.results)
        return self.break_even_of(names[1])

    def break_even_of(self, policy: PolicySpec, per: str = "preemptive") -> float | None:
        """Return the price of pre-emption at which a policy costs what DA costs.

        Parameters
        ----------
        policy : str or Policy
            One of those compared.
        per : "preemptive" or "announcement", default "preemptive"
            What the price is for.

        Returns
        -------
        float or None
            None if the policy pre-empts nobody, or its run or DA's is not `ranked`.
        """
        return self.costs.break_even(self["da"], self[policy], per)

    def useful(self, policy: PolicySpec = "ada") -> int | None:
        """Return how many of a `policy`'s pre-emptive rejections stopped a proposal that DA made.

        It is None unless both its run and DA's end `like_da`.
        """
        return _as_count(self.pricing.useful(self._name_of(policy)))

    def wasted(self, policy: PolicySpec = "ada") -> int | None:
        """Return how many of a `policy`'s pre-emptive rejections were not `useful`, or None."""
        return _as_count(self.pricing.wasted(self._name_of(policy)))

    def without_waste(self, policy: PolicySpec = "ada") -> float | None:
        """Return a `policy`'s cost had it sent only its `useful` pre-emptive rejections, or None.

        No woman knows which those are, so this is a yardstick for better targeting.
        """
        useful = self.useful(policy)
        if useful is None:
            return None
        bill = self.costs.bill(self[policy])
        bill["preemptive_rejections"] = self.costs.preemptive * useful
        return float(sum(bill.values()))

    @property
    def finished(self) -> bool:
        """Whether every run finished."""
        return all(result.finished for result in self.results.values())

    @cached_property
    def blocking_pairs(self) -> dict[str, int]:
        """How many blocking pairs each policy leaves."""
        return self._outcome("blocking_pairs")

    @property
    def unmatched(self) -> dict[str, int]:
        """How many people stay and end with nobody under each policy, on both sides together."""
        return self._outcome("unmatched")

    @property
    def unpriced(self) -> str | None:
        """The outcome that has no price, if the other has one and the `ranked` runs differ in it.

        It is "unmatched", "blocking_pairs" or None.
        """
        return self.pricing.unpriced

    def _outcome(self, measure: str) -> dict[str, int]:
        return {name: count_outcome(run, measure) for name, run in self.results.items()}

    @property
    def verdict(self) -> str:
        """A sentence on which policy is cheapest at these prices, and where that flips."""
        return verdict_on_runs(self)

    def __repr__(self) -> str:
        return as_text(describe(self))

    def _repr_html_(self) -> str:
        return as_html(describe(self))


def _as_count(number: float) -> int | None:
    return None if math.isnan(number) else int(number)


def _all_follow(run: Result, wanted: Policy) -> bool:
    """Whether everybody's policy was of this one's class, or a subclass, and on the same terms."""
    if run.policy == "mixed":
        return False
    wanted_terms = vars(wanted).items()
    for policy in run.policies.values():
        if not isinstance(policy, type(wanted)):
            return False
        has_its_terms = wanted_terms <= vars(policy).items()  # a subclass may have more
        if not has_its_terms:
            return False
    return True
