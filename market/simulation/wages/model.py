"""The Mesa model of a market with wages. Its rounds are the usual ones, in `RoundModel.step`."""

from __future__ import annotations

from typing import NoReturn

from mesa import Agent

from market.errors import MarketError, quoted
from market.problem.wage_market import WageMarket
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.mesa_support import DEFAULT_SEED, Reporters, Rng
from market.simulation.machinery.specs import PolicySpec, assign_policies, policy_name
from market.simulation.model import RoundModel
from market.simulation.wages.agents import Firm, Worker
from market.simulation.wages.limits import check_policy, check_step
from market.simulation.wages.result import WageResult
from market.simulation.wages.scheduler import WageScheduler


class WageModel(RoundModel):
    """A market with wages, played out by agents a round at a time.

    Parameters
    ----------
    market : WageMarket
    policy, propose, seed, deadline
        As in `simulate`.
    rng : int or numpy.random.Generator
        Mesa's name for `seed`. From a generator, one seed is drawn.
    model_reporters, agent_reporters : dict, optional
        What else `datacollector` should record, in Mesa's usual forms.

    Attributes
    ----------
    proposers, receivers, finished, running, latest, totals, datacollector
        As in `MarketModel`. Nobody can leave.

    Raises
    ------
    MarketError
        If the policy does not apply to wages, or the step is far too fine.

    Examples
    --------
    >>> model = WageModel(WageMarket({"a": {"x": 5}, "b": {"x": 3}}), "ada")
    >>> model.step()
    >>> model.step()
    >>> model.result().wages
    {('b', 'x'): 1}
    """

    scheduler: WageScheduler
    proposers: list[Firm]
    receivers: list[Worker]

    def __init__(
        self,
        market: WageMarket,
        policy: PolicySpec = "da",
        *,
        propose: str = "men",
        seed: int | None = DEFAULT_SEED,
        rng: Rng = DEFAULT_SEED,
        deadline: int | None = None,
        model_reporters: Reporters = None,
        agent_reporters: Reporters = None,
    ) -> None:
        if not isinstance(market, WageMarket):
            raise MarketError(f"Expected a WageMarket, not {quoted(market)}.")
        self.market = market
        super().__init__(seed, rng, propose, Conditions(deadline=deadline))
        self._policy_name = policy_name(policy)
        _, receiving_side = market.sides(propose)
        policies = assign_policies(policy, receiving_side)
        for one_policy in policies:
            check_policy(one_policy)
        check_step(market, propose, self.conditions.deadline)

        post = WageScheduler(market, propose, self.conditions, self.seed)
        self.scheduler = post
        firms = zip(post.firms.names, post.firms.capacities, strict=True)
        workers = zip(post.workers.names, post.workers.capacities, policies, strict=True)
        self.proposers = [Firm(self, post, *details) for details in firms]
        self.receivers = [Worker(self, post, *details) for details in workers]
        self._start(model_reporters, agent_reporters)

    def deregister_agent(self, agent: Agent) -> NoReturn:
        """Refuse to remove an `agent`."""
        raise MarketError("Nobody can leave a market with wages.")

    def result(self) -> WageResult:
        """Return the run so far. Its pairs and wages are tentative while `running` is true."""
        return self._result(WageResult, self._policy_name, strategies=None)
