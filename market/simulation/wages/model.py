"""The Mesa model of a market with wages. Its `step` is one round of offers and answers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

from mesa import Agent

from market.errors import MarketError, quoted
from market.problem.wage_market import WageMarket
from market.progress import progress_bar
from market.simulation.machinery import reporting
from market.simulation.machinery.behaviours import Behaviours
from market.simulation.machinery.collector import Collector
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.policy_names import PolicySpec, assign_policies, policy_name
from market.simulation.machinery.seeded_model import DEFAULT_SEED, Rng, SeededModel
from market.simulation.records.counts import Counts
from market.simulation.records.history import History
from market.simulation.records.log import MessageLog
from market.simulation.records.result import make_result
from market.simulation.wages.agents import Firm, Worker
from market.simulation.wages.limits import check_policy, check_step
from market.simulation.wages.result import WageResult
from market.simulation.wages.scheduler import WageScheduler


class WageModel(SeededModel):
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

    running: bool
    scheduler: WageScheduler
    totals: Counts
    _free: list[int]  # the firms that can make an offer, as positions in `proposers`

    def step(self) -> None:
        """Play one round, or do nothing if the run is over."""
        if not self.running:
            return
        post = self.scheduler
        post.round += 1

        for position in self._free:
            self.proposers[position].propose()
        courted_workers = post.deliver_proposals(self.receivers)

        for worker in courted_workers:
            worker.respond()
        rejected = post.deliver_rejections(self.proposers, self.receivers)

        self._free = self._who_can_propose(rejected)  # any other has offered all that it could
        self._stop_if_over()
        self.latest = reporting.counts_of_last_round(post)
        self.totals = self.totals.plus(self.latest)
        self.datacollector.collect(self)

    def _who_can_propose(self, positions: Iterable[int]) -> list[int]:
        return [firm for firm in sorted(positions) if self.proposers[firm].can_propose()]

    def _stop_if_over(self) -> None:
        self.finished = not self._free
        self.running = not self.finished and self.round != self.conditions.deadline

    # That is the whole process. The rest sets a run up, and reports on it.

    def __init__(
        self,
        market: WageMarket,
        policy: PolicySpec = "da",
        *,
        propose: str = "men",
        seed: int | None = DEFAULT_SEED,
        rng: Rng = DEFAULT_SEED,
        deadline: int | None = None,
        model_reporters: Mapping[str, Any] | None = None,
        agent_reporters: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(seed, rng)
        if not isinstance(market, WageMarket):
            raise MarketError(f"Expected a WageMarket, not {quoted(market)}.")
        self.market = market
        self.propose = propose
        self.conditions = Conditions(deadline=deadline)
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

        self.latest = Counts()
        self.totals = Counts()
        self.datacollector = Collector(model_reporters or {}, agent_reporters or {})
        self._free = self._who_can_propose(range(len(self.proposers)))
        self._stop_if_over()
        if not self.running:  # or Mesa's batch_run would have no row to report
            self.datacollector.collect(self)

    def deregister_agent(self, agent: Agent) -> NoReturn:
        """Refuse to remove an `agent`."""
        raise MarketError("Nobody can leave a market with wages.")

    def run_model(self) -> None:
        """Play to the end."""
        with progress_bar("Running", unit="rounds") as advance:
            while self.running:
                self.step()
                advance(1)

    def result(self) -> WageResult:
        """Return the run so far. Its pairs and wages are tentative while `running` is true."""
        workers: list[Any] = self.receivers
        return make_result(
            self.market,
            policy=self._policy_name,
            propose=self.propose,
            counts=self.totals,
            held=self.scheduler.ledger.pairs(workers),
            finished=self.finished,
            conditions=self.conditions,
            behaviours=Behaviours({worker.name: worker.policy for worker in workers}),
            kind=WageResult,
            log=self.log,
            policy_seed=self.seed,
        )

    @property
    def log(self) -> MessageLog:
        """The messages so far."""
        history = History(
            batches=tuple(self.scheduler.batches),
            rounds=self.round,
            finished=self.finished,
            conditions=self.conditions,
            run_seed=None,
            late={},
            given_up={},
        )
        return MessageLog(self.market, self.propose, history.batches, history)

    @property
    def round(self) -> int:
        """How many rounds have been played."""
        return self.scheduler.round

    @property
    def pair_count(self) -> int:
        """How many offers the workers hold."""
        return len(self.scheduler.ledger.held)
