"""The Mesa model. One step is one round."""

import numpy as np
from mesa import Agent, DataCollector, Model
from mesa.agent import AgentSet

from market.errors import check_whole
from market.problem.market import Market, check_market
from market.simulation.agents import Man, Woman
from market.simulation.counts import COUNTS, Counts, add_counts, count_round
from market.simulation.lists import Ranking, Roster
from market.simulation.log import MessageLog
from market.simulation.policies import PolicySpec, assign_policies, policy_name
from market.simulation.result import Result, make_result
from market.simulation.scheduler import Scheduler


class MarketModel(Model):
    """A market played out by agents. `datacollector` has a row of counts for each round.

    `seed` drives `woman.rng`, for policies of your own that draw random numbers.

    >>> from market import example
    >>> model = MarketModel(example(), "ada")
    >>> model.step()
    >>> model.result().pairs
    [('m1', 'w1'), ('m4', 'w4'), ('m5', 'w5')]
    """

    def __init__(
        self, market: Market, policy: PolicySpec = "da", *, propose: str = "men", seed: int = 0
    ) -> None:
        self._policy_seed = check_whole(seed, "The seed")
        super().__init__(rng=self._policy_seed)
        self.market = check_market(market)
        self.propose = propose
        self._policy_name = policy_name(policy)
        men, women = self._rosters = [Roster(side) for side in market.sides(propose)]
        policies = assign_policies(policy, women.side)

        self.scheduler = post = Scheduler(men, women)
        self.proposers = [
            Man(self, post, name, int(men.side.capacities[i]), post.checklist(i))
            for i, name in enumerate(men.names)
        ]
        self.receivers = [
            Woman(self, post, name, int(capacity), Ranking(women.side.row(i), men), policies[i])
            for i, (name, capacity) in enumerate(
                zip(women.names, women.side.capacities, strict=True)
            )
        ]
        # Mesa 3.3 keeps every model alive through this class-level table.
        getattr(Agent, "_ids", {}).pop(self, None)

        self._latest = self._totals = Counts()
        reporters = {name: lambda m, name=name: getattr(m._latest, name) for name in COUNTS[1:]}
        self.datacollector = DataCollector({"round": "round", **reporters})
        self._line_up(self.proposers)

    def step(self) -> None:
        """Play one round, or do nothing if the run is over."""
        if not self.running:
            return
        logged = len(self.scheduler.batches)
        self.scheduler.round += 1

        self._free_men.do("propose")
        courted = self.scheduler.deliver_proposals(self.receivers)
        AgentSet(courted, random=self.random).do("respond")
        rejected = self.scheduler.deliver_rejections(self.proposers)

        self._record(MessageLog(self.market, self.propose, self.scheduler.batches[logged:]))
        self._line_up(rejected)

    def _line_up(self, men: list[Man]) -> None:
        self._free_men = AgentSet([man for man in men if man.can_propose()], random=self.random)
        self.running = len(self._free_men) > 0
        if not self.running:
            self.scheduler.finish()

    def _record(self, messages: MessageLog) -> None:
        self._latest = count_round(messages)
        self._totals = add_counts([self._totals, self._latest])
        self.datacollector.collect(self)

    @property
    def round(self) -> int:
        """How many rounds have been played."""
        return self.scheduler.round

    @property
    def log(self) -> MessageLog:
        """The messages so far."""
        return MessageLog(self.market, self.propose, self.scheduler.batches)

    def result(self) -> Result:
        """Return the run so far. Its pairs are tentative while `running` is true."""
        women = self._rosters[1].positions
        held = [
            (i, women[woman], met)
            for i, man in enumerate(self.proposers)
            for woman, met in man.held_by.items()
        ]
        return make_result(
            self.market,
            self._policy_name,
            self.propose,
            self._totals,
            np.array(held, np.int64).reshape(-1, 3),
            self.log,
            self._policy_seed,
        )
