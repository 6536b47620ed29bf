"""Where the women settle if each picks the policy that is cheapest for her alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from market.costs.prices import Costs, check_costs
from market.costs.traffic import OwnCosts, price_table, traffic
from market.errors import MarketError, check_fraction, counted, joined, one_or_more
from market.machine import has_numba
from market.problem.market import Market, check_market
from market.problem.side import Array, Name, opposite
from market.progress import progress_bar
from market.simulation.machinery.specs import Behaviours, as_policy, is_compilable, policy_label
from market.simulation.policies import Policy
from market.simulation.records.result import Result
from market.simulation.run import simulate

_MOST_PASSES = 100
_ROUNDING = 1e-12  # a smaller share of her bill is no reason to switch

Choices = tuple[int, ...]  # for each woman, her policy's place in the list of policies


@dataclass(frozen=True, repr=False)
class Adoption:
    """Where the choosing stopped. `adoption` returns one.

    Attributes
    ----------
    policies : dict
        Each woman's policy.
    result : Result
        The run that those policies give.
    passes : int
        How many times every woman had her turn.
    settled : bool
        Whether nobody changed in the last pass.
    cycle : int or None
        If they have not settled, they repeat themselves every so many passes. None if they have,
        or if the search gave up.
    """

    policies: dict[Name, Policy]
    result: Result
    passes: int
    settled: bool
    cycle: int | None

    @property
    def shares(self) -> dict[str, float]:
        """The share of the women on each policy that any of them uses."""
        users = Counter(policy.name for policy in self.policies.values())
        return {name: women / len(self.policies) for name, women in users.items()}

    def __repr__(self) -> str:
        shares = ", ".join(
            f"{share:.0%} on {policy_label(name)}" for name, share in self.shares.items()
        )
        if self.settled:
            return f"Settled after {counted(self.passes, 'pass', 'passes')}: {shares}."
        if self.cycle:
            return f"They cycle, every {self.cycle} passes, and never settle. Last seen: {shares}."
        return f"Still changing after {self.passes} passes. Last seen: {shares}."


@progress_bar("Choosing policies")
def adoption(
    market: Market,
    costs: Costs | None = None,
    *,
    policies: Iterable[str | Policy] = ("da", "ada"),
    subsidy: float = 0,
    own_costs: OwnCosts = None,
    propose: str = "men",
) -> Adoption:
    """Let each woman in turn pick the policy whose messages cost her least, until nobody changes.

    Each choice that she weighs takes a run of the whole market. In a tie she keeps her policy.

    Parameters
    ----------
    market : Market
        Who lists whom.
    costs : Costs, optional
        Everybody's prices. Those of rounds and outcomes are no part of her bill.
    policies : list, default ("da", "ada")
        What she may pick. Everybody starts on the first.
    subsidy : float, default 0
        The share of the price of pre-emption that is paid for her.
    own_costs : dict, optional
        Other prices for some people, as in `traffic`.
    propose : "men" or "women", default "men"
        Which side proposes. The other side picks the policies.

    Returns
    -------
    Adoption
        Each woman's policy, the run that they give, and whether they `settled`.

    Raises
    ------
    MarketError
        If a policy is unknown, a price is wrong, or the subsidy is not from 0 to 1. Also if an
        outcome has a price and one of the policies could change the pairs.

    Examples
    --------
    >>> from market import Costs, Policy, example
    >>> class Quiet(Policy):
    ...     pass
    >>> adoption(example(), Costs(preemptive=5), policies=[Quiet(), "ada"]).shares
    {'Quiet': 1.0}
    """
    _, women = check_market(market).sides(propose)
    options = [as_policy(policy) for policy in one_or_more(policies, "policies")]
    costs = check_costs(costs)
    if costs.prices_outcomes:
        _refuse_other_endings(options)
    prices = _womens_prices(market, costs, own_costs, subsidy, propose)
    game = _Game(market, propose, options, prices)

    choices: Choices = (0,) * len(women)
    history: list[Choices] = []  # the choices at the start of each pass
    # Choices that come round again have either settled, or will cycle for ever.
    while choices not in history and len(history) < _MOST_PASSES:
        history.append(choices)
        choices = game.one_pass(choices, number=len(history))

    settled = choices == history[-1]
    cycle = None
    if choices in history and not settled:
        cycle = len(history) - history.index(choices)

    copies = Behaviours(game.policies(choices)).copied()
    engine = "agents" if own_costs else "auto"  # `traffic` needs a log to show who paid what
    result = simulate(market, copies.policy, propose=propose, engine=engine)
    return Adoption(game.policies(choices), result, len(history), settled, cycle)


def _refuse_other_endings(options: list[Policy]) -> None:
    """Refuse policies whose effect on the outcome would be priced, and yet sway nobody."""
    unsure = [policy_label(policy.name) for policy in options if not is_compilable(policy)]
    if unsure:
        raise MarketError(
            f"{joined(unsure)} could change the pairs, but here each woman weighs only her own "
            "messages, and nobody pays for outcomes. Leave out the unmatched and blocking prices."
        )


def _womens_prices(
    market: Market, costs: Costs, own_costs: OwnCosts, subsidy: float, propose: str
) -> Array:
    """Return a row for each woman: what she pays for each of the things that `_sent` counts."""
    table = price_table(market, costs, own_costs)
    prices = table[opposite(propose)]
    her_share = 1 - check_fraction(subsidy, "The subsidy")
    return np.column_stack(
        (prices["direct"], her_share * prices["preemptive"], her_share * prices["announcement"])
    )


@dataclass(frozen=True)
class _Game:
    """Each woman picks one of the options, and pays for the messages that she then sends."""

    market: Market
    propose: str
    options: list[Policy]
    prices: Array

    def policies(self, choices: Choices) -> dict[Name, Policy]:
        _, women = self.market.sides(self.propose)
        return {name: self.options[choice] for name, choice in zip(women, choices, strict=True)}

    def bills(self, choices: Choices) -> Array:
        sent = _sent(self.market, self.policies(choices), self.propose)
        return (sent * self.prices).sum(axis=1)

    def one_pass(self, choices: Choices, number: int) -> Choices:
        """Let each woman in turn try her other options, and switch to any that is cheaper."""
        bills = self.bills(choices)
        with progress_bar(f"Choosing policies, pass {number}", len(choices)) as advance:
            for woman in range(len(choices)):
                others = [option for option in range(len(self.options)) if option != choices[woman]]
                for option in others:
                    tried = (*choices[:woman], option, *choices[woman + 1 :])
                    tried_bills = self.bills(tried)
                    if tried_bills[woman] < bills[woman] * (1 - _ROUNDING):
                        choices = tried
                        bills = tried_bills
                advance(1)
        return choices


def _sent(market: Market, policies: dict[Name, Policy], propose: str) -> Array:
    """Return each woman's direct rejections, pre-emptive rejections and announcements."""
    behaviours = Behaviours(policies)
    if all(map(is_compilable, behaviours.policy_objects())) and has_numba():
        from market.simulation.kernel.run import sent_by_receivers

        return sent_by_receivers(market, policies, propose)
    run = simulate(market, behaviours.copied().policy, propose=propose)
    table = traffic(run)
    women = table[table["side"] != propose]
    columns = ["direct_rejections_sent", "preemptive_rejections_sent", "announcements"]
    return women[columns].to_numpy()
