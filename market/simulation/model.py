"""The Mesa model. Its `step` is one round of the paper's algorithm."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from mesa import Agent

from market.problem.market import Market, check_market
from market.progress import progress_bar
from market.simulation.agents import Man, Woman
from market.simulation.machinery.checks import AgentClasses, Watchdog, warn_of_state
from market.simulation.machinery.conditions import Conditions, Shares
from market.simulation.machinery.ledger import Movers
from market.simulation.machinery.lists import People, rankings
from market.simulation.machinery.mesa_support import (
    DEFAULT_SEED,
    Collector,
    Reporters,
    Rng,
    SeededModel,
)
from market.simulation.machinery.specs import (
    Behaviours,
    PolicySpec,
    StrategySpec,
    assign_policies,
    assign_strategies,
    policy_name,
    strategy_name,
)
from market.simulation.machinery.timetable import Timetable
from market.simulation.policies import Policy
from market.simulation.records.counts import AnyCounts, added, count_messages
from market.simulation.records.events import RECALL, History
from market.simulation.records.log import MessageLog
from market.simulation.records.result import R, Result, make_result
from market.simulation.scheduler import Scheduler
from market.simulation.strategies import Strategy


class RoundModel(SeededModel):
    """The rounds. `MarketModel`, below, plays them with lists, and `WageModel` with wages."""

    market: Market
    scheduler: Scheduler
    proposers: list[Any]  # the men, or whoever plays their part
    receivers: list[Any]
    running: bool
    totals: AnyCounts
    datacollector: Collector
    _free: list[int]  # the men who can propose, as positions in `proposers`
    _removed: list[Agent]  # those who have yet to be seen off
    _arriving: list[Agent]  # and those who have yet to be welcomed
    _watchdog: Watchdog

    def step(self) -> None:
        """Play one round, or do nothing if the run is over."""
        if not self.running:
            return
        post = self.scheduler
        self._open_round()
        recalled = self._call_waiting_lists()  # nobody, without the option `recall`

        # 1. Each free man proposes to the best woman who has not rejected him.
        free_men = [self.proposers[position] for position in self._free]
        acting_men = post.draws.who_acts(free_men)  # all of them, unless `pace` is below 1
        for man in acting_men:
            man.propose()
            if self.conditions.turns and post.turn_is_taken(man):
                break
        courted_women = post.deliver_proposals(self.receivers)

        # 2. Each woman who was asked holds her best suitors, and sends her rejections.
        for woman in courted_women:
            woman.respond()
        if self.conditions.is_publishing_round(post.round):  # by default, never
            for woman in post.women_here(self.receivers):
                woman.reject_in_advance()
        rejected = post.deliver_rejections(self.proposers, self.receivers)

        # 3. Any man who is not held is free: he was rejected, or he has yet to ask.
        self._free = self._who_can_propose(rejected.union(self._free, recalled))

        self._close_round()
        if self.running and self._may_last_for_ever():
            self._watchdog.check(acting_men, courted_women)  # in case somebody waits for ever

    def _who_can_propose(self, positions: Iterable[int]) -> list[int]:
        """Of the men at these positions in `proposers`, return the positions of the free ones."""
        return [man for man in sorted(positions) if self.proposers[man].can_propose()]

    def _stop_if_over(self) -> None:
        """Stop at the deadline, or when no proposal is left to make, to deliver or to answer.

        In the paper's markets, that is after the first round with no direct rejection.
        """
        self.finished = not self._timetable.any_to_come and self._has_nothing_to_do()
        at_deadline = self.round == self.conditions.deadline
        self.running = not self.finished and not at_deadline
        if not self.running:
            self.scheduler.finish()

    def _is_quiet(self) -> bool:
        post = self.scheduler
        return not self._free and not post.ledger.waiting and not post.has_letters_on_the_way

    # That is the whole algorithm. Next, the waiting lists.

    def _has_nothing_to_do(self) -> bool:
        return self._is_quiet() and not self._who_can_recall()

    def _who_can_recall(self) -> list[Woman]:
        if not self.conditions.recall:
            return []
        return [woman for woman in self.scheduler.women_here(self.receivers) if woman.can_recall()]

    def _call_waiting_lists(self) -> list[int]:
        """Play the recalls, if this is a round for them. Return the men who were recalled.

        They wait for quiet, or a chain of vacancies might chase a chain of rejections for ever.
        """
        post = self.scheduler
        if not self.conditions.recall or not self._is_quiet() or post.has_announcements_on_the_way:
            return []
        women = self._who_can_recall()
        if not women:
            return []
        if self._may_last_for_ever():
            self._watchdog.check_recalls(women, len(self.proposers))
        post.open_for = RECALL
        for woman in women:
            woman.recall()
        return post.deliver_recalls(self.proposers, self.receivers)

    def _may_last_for_ever(self) -> bool:
        return self.conditions.deadline is None and not self._timetable.any_to_come

    # Between rounds, people may come and go.

    def _open_round(self) -> None:
        self._is_between_rounds = False
        self._timetable.carry_out(before_round=self.round + 1)
        self._see_off()
        self._welcome()
        if self._has_nothing_to_do():
            self.scheduler.ledger.rounds_waited += 1
        self.scheduler.round += 1

    def _close_round(self) -> None:
        self._see_off()  # anybody who was removed during the round
        self._stop_if_over()
        self.latest = self.scheduler.ledger.counts_of(self.round, self.conditions.recall)
        self.totals = added(self.totals, self.latest)
        self.datacollector.collect(self)
        self._is_between_rounds = True

    def deregister_agent(self, agent: Agent) -> None:
        """Make a person leave: now, or when the round ends. `agent.remove()` calls this."""
        super().deregister_agent(agent)
        self._removed.append(agent)
        if self._is_between_rounds:
            self._see_off()
            self._stop_if_over()  # or start again, if this has freed a man

    def _see_off(self) -> None:
        is_closed = self.round == self.conditions.deadline  # then holds are final
        if not self._removed or is_closed:
            return
        for agent in self._removed:
            self._timetable.cancel(agent)
        freed = self.scheduler.see_off(self._movers(self._removed), self.proposers, self.receivers)
        self._free = self._who_can_propose(freed.union(self._free))
        self._removed = []

    def _arrive(self, agent: Agent) -> None:
        self._arriving.append(agent)

    def _welcome(self) -> None:
        if not self._arriving:
            return
        latecomers = self._movers(self._arriving)
        self.scheduler.welcome(latecomers)
        self._free = self._who_can_propose(latecomers.men.union(self._free))
        self._arriving = []

    def _movers(self, agents: list[Agent]) -> Movers:
        ids = {agent.unique_id for agent in agents}
        men = {index for index, man in enumerate(self.proposers) if man.unique_id in ids}
        women = {index for index, woman in enumerate(self.receivers) if woman.unique_id in ids}
        return Movers(men, women)

    # The rest sets a run up, and reports on it.

    def __init__(self, seed: int | None, rng: Rng, propose: str, conditions: Conditions) -> None:
        super().__init__(seed, rng)
        self.propose = propose
        self.conditions = conditions
        self._timetable = Timetable()
        self._removed = []
        self._arriving = []
        self._is_between_rounds = False

    def _start(self, model_reporters: Reporters, agent_reporters: Reporters) -> None:
        """Get ready for round 1, once the scheduler and the agents have been made."""
        mens_rounds, womens_rounds = self.scheduler.draws.who_leaves(self.propose)
        for people, rounds in ((self.proposers, mens_rounds), (self.receivers, womens_rounds)):
            for position, number in rounds.items():
                leaver = people[position]
                self._timetable.add(number, leaver, leaver.remove)  # calls `deregister_agent`

        self.latest = self.totals = count_messages([], recall=self.conditions.recall)
        counts = self.totals._fields
        self.datacollector = Collector(counts, model_reporters or {}, agent_reporters or {})
        self._watchdog = Watchdog(self.scheduler)

        everybody = range(len(self.proposers))
        self._free = self._who_can_propose(everybody)
        self._see_off()
        self._stop_if_over()
        self._is_between_rounds = True
        if not self.running:  # or Mesa's batch_run would have no row to report
            self.datacollector.collect(self)

    def run_model(self) -> None:
        """Play to the end."""
        if self.running:
            self.conditions.refuse_endless_pace()
        with progress_bar("Running", unit="rounds") as advance:
            while self.running:
                self.step()
                advance(1)

    @property
    def round(self) -> int:
        """How many rounds have been played."""
        return self.scheduler.round

    @property
    def pair_count(self) -> int:
        """How many men the women hold."""
        return len(self.scheduler.ledger.held)

    @property
    def log(self) -> MessageLog:
        """The messages so far. Later rounds do not change it."""
        ledger = self.scheduler.ledger
        history = History(
            batches=tuple(ledger.batches),
            events=ledger.events(),
            rounds=self.round,
            finished=self.finished,
            conditions=self.conditions,
            run_seed=self.seed if self._may_be_random() else None,
            rounds_waited=ledger.rounds_waited,
        )
        return MessageLog(self.market, self.propose, history.batches, history)

    def _may_be_random(self) -> bool:
        return bool(self.conditions.random)

    def _result(self, kind: type[R], policy: str, strategies: StrategySpec, **names: Any) -> R:
        policies = {woman.name: woman.policy for woman in self.receivers}
        return make_result(
            self.market,
            policy=policy,
            propose=self.propose,
            counts=self.totals,
            held=self.scheduler.ledger.pairs(self.receivers),
            finished=self.finished,
            conditions=self.conditions,
            behaviours=Behaviours(policies, strategies),
            kind=kind,
            log=self.log,
            policy_seed=self.seed,
            **names,
        )


class MarketModel(RoundModel):
    """A market played out by agents, a round at a time.

    Parameters
    ----------
    market, policy, propose, seed, strategy, man_class, woman_class
        As in `simulate`.
    deadline, pace, heed, attention, delay, publish, leave, leave_by
        The run options, as in `simulate`.
    recall, arrive, arrive_by, turns
        Likewise.
    rng : int or numpy.random.Generator
        Mesa's name for `seed`. From a generator, one seed is drawn.
    model_reporters, agent_reporters : dict, optional
        What else `datacollector` should record, in Mesa's usual forms.

    Attributes
    ----------
    proposers, receivers : list
        The `Man` agents and the `Woman` agents, in the market's order. Call `remove()` on one to
        make that person leave. They stay in these lists, but not in Mesa's `agents`. Latecomers are
        in all three from the start.
    finished : bool
        Whether nobody has a proposal left to make or to answer, or anybody to recall, no letter is
        in the post, and nobody is still to come or to leave.
    running : bool
        False once the run is finished, or has reached its deadline.
    latest, totals : Counts
        The six counts of the last round, and of all rounds so far. With `recall` there are eight.
    datacollector : mesa.DataCollector
        A row of counts for each round.

    Raises
    ------
    MarketError
        As `simulate` does.

    Examples
    --------
    >>> from market import example
    >>> model = MarketModel(example(), "ada")
    >>> model.step()
    >>> model.result().pairs
    [('m1', 'w1'), ('m4', 'w4'), ('m5', 'w5')]
    """

    proposers: list[Man]
    receivers: list[Woman]

    def __init__(
        self,
        market: Market,
        policy: PolicySpec = "da",
        *,
        propose: str = "men",
        seed: int | None = DEFAULT_SEED,
        rng: Rng = DEFAULT_SEED,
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
        man_class: type[Man] | None = Man,
        woman_class: type[Woman] | None = Woman,
        model_reporters: Reporters = None,
        agent_reporters: Reporters = None,
    ) -> None:
        self.market = check_market(market)
        conditions = Conditions(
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
        )
        super().__init__(seed, rng, propose, conditions)
        self._policy_name = policy_name(policy)
        self._strategy_name = strategy_name(strategy)
        self.agent_classes = AgentClasses(man_class, woman_class)

        proposing_side, receiving_side = market.sides(propose)
        policies = assign_policies(policy, receiving_side)
        strategies = assign_strategies(strategy, proposing_side)
        men = People(proposing_side)
        women = People(receiving_side)
        self.scheduler = Scheduler(men, women, self.conditions, self.seed)
        self.proposers = self._make_men(man_class or Man, men, strategies)
        self.receivers = self._make_women(woman_class or Woman, women, men, policies)
        self._expect_latecomers()
        if self.conditions.publish in (None, 1):  # otherwise nobody pre-empts as early as round 1
            for woman in self.scheduler.women_here(self.receivers):
                if woman.policy.known_to_be_closed(woman):
                    self.scheduler.announce_closed(woman.name)
        self._start(model_reporters, agent_reporters)

    def result(self) -> Result:
        """Return the run so far. Its pairs are tentative while `running` is true."""
        strategies = {man.name: man.strategy for man in self.proposers}
        agents = " and ".join(self.agent_classes.names.values()) or None
        result = self._result(
            Result, self._policy_name, strategies, strategy=self._strategy_name, agents=agents
        )
        warn_of_state(self)
        return result

    def _may_be_random(self) -> bool:
        return bool(self.conditions.random or self._strategy_name or self.agent_classes.names)

    def _expect_latecomers(self) -> None:
        self.conditions.refuse_late_receivers(self.propose)
        mens_rounds, womens_rounds = self.scheduler.draws.who_comes_late(self.propose)
        for man, number in mens_rounds.items():
            self._expect(self.proposers[man], number, Movers({man}, set()))
        for woman, number in womens_rounds.items():
            self._expect(self.receivers[woman], number, Movers(set(), {woman}))

    def _expect(self, agent: Agent, before_round: int, latecomer: Movers) -> None:
        self.scheduler.expect(before_round, latecomer)
        self._timetable.add(before_round, agent, partial(self._arrive, agent))

    def _make_men(self, man_class: type[Man], men: People, strategies: list[Strategy]) -> list[Man]:
        agents = []
        for i, name in enumerate(men.names):
            choices = self.scheduler.checklist(i)
            man = man_class(self, self.scheduler, name, men.capacities[i], choices, strategies[i])
            agents.append(man)
        return agents

    def _make_women(
        self, woman_class: type[Woman], women: People, men: People, policies: list[Policy]
    ) -> list[Woman]:
        lists = rankings(women.side, men)
        agents = []
        for i, name in enumerate(women.names):
            capacity = women.capacities[i]
            woman = woman_class(self, self.scheduler, name, capacity, lists[i], policies[i])
            agents.append(woman)
        return agents
