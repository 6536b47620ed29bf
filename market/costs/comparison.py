"""Running several policies on one market, and setting their runs side by side."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from market.costs.candidates import SHARES
from market.costs.comparison_text import describe
from market.costs.outcomes import count_outcome
from market.costs.prices import Costs, check_costs
from market.costs.pricing import Pricing
from market.costs.verdict import verdict_on_runs
from market.display import as_html, as_text
from market.errors import MarketError, check_seed, joined
from market.problem.market import Market, check_any_market
from market.problem.side import Side
from market.progress import progress_bar
from market.simulation.machinery.conditions import Shares
from market.simulation.machinery.specs import (
    Behaviours,
    PolicySpec,
    StrategySpec,
    as_policy,
    built_in_named,
    is_compilable,
    policy_name,
    strategy_name,
)
from market.simulation.policies import ADA, DA, Partial, Policy
from market.simulation.records.result import Result
from market.simulation.run import simulate

if TYPE_CHECKING:
    from market.simulation.agents import Man, Woman


Policies = str | Policy | Iterable[PolicySpec] | Mapping[str, PolicySpec]


@progress_bar("Comparing")
def compare(
    market: Market,
    policies: Policies = ("da", "ada"),
    *,
    costs: Costs | None = None,
    propose: str = "men",
    engine: str = "agents",
    seed: int | None = 0,
    deadline: int | None = None,
    pace: float = 1,
    heed: float = 1,
    attention: int | None = None,
    delay: int = 0,
    publish: int | None = None,
    leave: Shares = 0,
    leave_by: int = 10,
    recall: bool = False,
    arrive: Shares = 0,
    arrive_by: int = 10,
    turns: bool = False,
    strategy: StrategySpec = None,
    man_class: type[Man] | None = None,
    woman_class: type[Woman] | None = None,
) -> Comparison:
    """Run each policy on the market. DA, the baseline, is always included.

    Runs that would share a strategy or a policy each get a copy. A result's `strategies` and
    `policies` are the objects that it used.

    Parameters
    ----------
    market : Market or WageMarket
        Who lists whom, or who would pay whom what.
    policies : str, Policy, list or dict, default ("da", "ada")
        What to set beside DA. Pass {name: policy} to name them yourself.
    costs : Costs, optional
        The prices to judge them at. By default every message costs 1.
    propose, engine, seed, strategy, man_class, woman_class
        As in `simulate`. They hold for every run.
    deadline, pace, heed, attention, delay, publish, leave, leave_by
        The run options, as in `simulate`. The same people leave every run, at the same times.
    recall, arrive, arrive_by, turns
        Likewise. The same people come late.

    Returns
    -------
    Comparison
        The runs, their costs, and which is cheapest.

    Raises
    ------
    MarketError
        If there is no policy but DA, or two have one name; and as `simulate` does.

    Examples
    --------
    >>> from market import example
    >>> compare(example()).break_even
    0.5
    """
    costs = check_costs(costs)
    _, receivers = check_any_market(market).sides(propose)
    named = _with_da_first(_names_and_policies(policies, receivers))
    seed = check_seed(seed)  # once, so that None gives every run the same seed
    results = {}
    for name, behaviours in _unshared(named, strategy).items():
        result = simulate(
            market,
            behaviours.policy,
            propose=propose,
            engine=engine,
            seed=seed,
            deadline=deadline,
            pace=pace,
            heed=heed,
            attention=attention,
            delay=delay,
            publish=publish,
            leave=leave,
            leave_by=leave_by,
            recall=recall,
            arrive=arrive,
            arrive_by=arrive_by,
            turns=turns,
            strategy=behaviours.strategy,
            man_class=man_class,
            woman_class=woman_class,
        )
        results[name] = replace(result, name=str(name))
    return Comparison(results, costs)


def _names_and_policies(policies: Policies, receivers: Side) -> list[tuple[str, PolicySpec]]:
    if isinstance(policies, Costs):
        raise MarketError("Pass prices by name: compare(market, costs=Costs(...)).")
    if isinstance(policies, Mapping):
        if any(name in receivers for name in policies):
            raise MarketError(
                f"These keys are {receivers.label}, but here a dictionary names policies. For one "
                "mixed policy, put it in a list: compare(market, [{...}])."
            )
        return list(policies.items())
    if isinstance(policies, str | Policy) or not isinstance(policies, Iterable):
        return [(policy_name(policies), policies)]
    return [(policy_name(policy), policy) for policy in policies]


def _with_da_first(given: list[tuple[str, PolicySpec]]) -> dict[str, PolicySpec]:
    named: dict[str, PolicySpec] = {"da": "da"}
    for name, policy in given:
        if name == "da" and _is_da_itself(policy):
            continue
        if name in named:
            raise MarketError(f"Two of the policies are called {name}. Keep one, or rename one.")
        named[name] = policy
    if len(named) < 2:
        raise MarketError("Name a policy to compare with DA, such as ada or partial:0.5.")
    return named


def _is_da_itself(policy: PolicySpec) -> bool:
    return not isinstance(policy, Mapping) and type(as_policy(policy)) is DA


def _unshared(policies: dict[str, PolicySpec], strategy: StrategySpec) -> dict[str, Behaviours]:
    """Return what each run is to use, so that no object serves two.

    A policy that serves one run stays the caller's own, who may want to read what it recorded.
    With a strategy it is copied too, since the two may share their memory.
    """
    given = {name: Behaviours(policy, strategy) for name, policy in policies.items()}
    runs_served: Counter[int] = Counter()  # how many runs use each policy object, by its id
    for behaviours in given.values():
        runs_served.update(id(policy) for policy in behaviours.policy_objects())

    has_strategy = bool(strategy_name(strategy))
    unshared = {}
    for name, behaviours in given.items():
        shares_a_policy = any(runs_served[id(policy)] > 1 for policy in behaviours.policy_objects())
        if has_strategy or shares_a_policy:
            unshared[name] = behaviours.copied()
        else:
            unshared[name] = behaviours
    return unshared


def cheapest_policy(
    market: Market,
    costs: Costs | None = None,
    *,
    shares: Iterable[float] = SHARES,
    propose: str = "men",
) -> Policy:
    """Find the cheapest of DA, ADA and Partial on this one market.

    To choose a policy for other markets like it, use `tune`.

    Parameters
    ----------
    market : Market
        Who lists whom.
    costs : Costs, optional
        The prices. By default every message costs 1.
    shares : list of float, optional
        The shares of Partial to try. By default, 0.05 to 0.95 in steps of 0.05.
    propose : "men" or "women", default "men"
        Which side proposes.

    Returns
    -------
    Policy
        The cheapest. A tie goes to DA, then to ADA, then to the earlier share.

    Raises
    ------
    MarketError
        If a share is not from 0 to 1.

    Examples
    --------
    >>> from market import example
    >>> cheapest_policy(example(), Costs(preemptive=0.1))
    ADA()
    """
    policies: list[Policy] = [ADA()]
    if not isinstance(shares, Iterable):
        shares = [shares]
    for share in shares:
        if Partial(share) not in policies:
            policies.append(Partial(share))
    comparison = compare(market, policies, costs=costs, propose=propose, engine="auto")
    return as_policy(comparison.cheapest)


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
