"""Turning a model's state into records: a round's counts, the log and the result."""

from __future__ import annotations

from typing import TYPE_CHECKING

from market.simulation.machinery import habits
from market.simulation.machinery.behaviours import Behaviours
from market.simulation.records.counts import Counts, count_messages
from market.simulation.records.history import History
from market.simulation.records.log import MessageLog
from market.simulation.records.result import Result, make_result

if TYPE_CHECKING:
    from market.simulation.model import MarketModel
    from market.simulation.scheduler import Scheduler


def counts_of_last_round(post: Scheduler) -> Counts:
    """Return the counts of the round that has just been played."""
    batches = []
    for batch in reversed(post.batches):
        if batch.round < post.round:
            break
        batches.append(batch)
    has_new_hold = post.ledger.last_hold == post.round
    return count_messages(batches, rounds=1, idle_rounds=0 if has_new_hold else 1)


def log_so_far(model: MarketModel, strategy_name: str | None) -> MessageLog:
    """Return a log that later rounds will not change."""
    post = model.scheduler
    may_be_random = model.conditions.random or strategy_name or model.agent_classes.names
    history = History(
        batches=tuple(post.batches),
        rounds=model.round,
        finished=model.finished,
        conditions=model.conditions,
        run_seed=model.seed if may_be_random else None,
        late=post.ledger.late(),
        given_up=dict(post.given_up),
        departures=model.exits.record(),
        rounds_waited=model.exits.rounds_waited,
    )
    return MessageLog(model.market, model.propose, history.batches, history)


def result_so_far(model: MarketModel, policy_name: str, strategy_name: str | None) -> Result:
    """Return a result that later rounds will not change."""
    held = model.scheduler.ledger.pairs(model.receivers)
    habits.warn_of_state(model)
    policies = {woman.name: woman.policy for woman in model.receivers}
    strategies = {man.name: man.strategy for man in model.proposers}
    return make_result(
        model.market,
        policy=policy_name,
        propose=model.propose,
        counts=model.totals,
        held=held,
        finished=model.finished,
        conditions=model.conditions,
        behaviours=Behaviours(policies, strategies),
        kind=Result,
        log=model.log,
        policy_seed=model.seed,
        strategy=strategy_name,
        agents=" and ".join(model.agent_classes.names.values()) or None,
    )
