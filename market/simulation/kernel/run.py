"""Running a market on the compiled engine: the agents' numbers, faster, with no log."""

from collections.abc import Mapping

import numpy as np

from market.errors import check_seed
from market.problem.market import Market
from market.problem.side import Array, Side
from market.simulation.kernel.cache import cache_latest
from market.simulation.kernel.leaping import leap
from market.simulation.kernel.lockstep import Rules, play
from market.simulation.kernel.ranks import Lists, ranked_lists
from market.simulation.kernel.seats import Seats, empty_seats, pairs
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.specs import (
    Behaviours,
    PolicySpec,
    Terms,
    as_policy,
    assign_policies,
    policy_name,
    terms_of,
)
from market.simulation.machinery.standing import standings
from market.simulation.records.counts import AnyCounts, Counts
from market.simulation.records.result import Result, make_result

_NO_TALLY = np.empty((0, 3), np.int64)  # tells `play` not to count each woman's messages
_cached_standings = cache_latest(standings)


def run_compiled(
    market: Market, policy: PolicySpec, propose: str, conditions: Conditions, seed: int | None
) -> Result:
    """Run a market under built-in policies."""
    outline = None
    counts: AnyCounts
    seed = check_seed(seed) if conditions.besides_the_deadline else None
    if seed is None or conditions.is_lockstep:
        counts, held, finished = _run_in_lockstep(market, policy, propose, conditions)
    else:
        from market.simulation.kernel.options.run import run_with_options

        rules = _as_rules(policy, *market.sides(propose))
        counts, held, outline = run_with_options(market, rules, propose, conditions, seed)
        finished = outline.history.finished

    # A dictionary is copied, since its owner may change it later.
    behaviours = Behaviours(dict(policy) if isinstance(policy, Mapping) else policy)
    return make_result(
        market,
        policy_name(policy),
        propose,
        counts,
        held,
        finished,
        conditions,
        behaviours,
        kind=Result,
        outline=outline,
        policy_seed=seed,
    )


def _run_in_lockstep(
    market: Market, policy: PolicySpec, propose: str, conditions: Conditions
) -> tuple[Counts, Array, bool]:
    lists, places, seats, rules = _set_up(market, policy, propose)
    deadline = _most_rounds(lists)
    if conditions.deadline is not None:
        deadline = min(deadline, conditions.deadline)

    # Leaping is faster, but plays only DA, and only for men with one place.
    if rules.preempts.any() or places.max(initial=0) > 1:
        rounds, idle_rounds, proposals, preemptive_rejections, announcements, finished = play(
            lists, places, seats, rules, deadline, _NO_TALLY
        )
    else:
        rounds, idle_rounds, proposals, finished = leap(lists, places, seats, deadline)
        preemptive_rejections = 0
        announcements = 0

    held = pairs(seats)
    direct_rejections = proposals - len(held)  # each proposal ends up held or rejected
    counts = Counts(
        rounds, idle_rounds, proposals, direct_rejections, preemptive_rejections, announcements
    )
    return counts, held, finished


def sent_by_receivers(market: Market, policy: PolicySpec, propose: str) -> Array:
    """Return each receiver's direct rejections, pre-emptive rejections and announcements."""
    lists, places, seats, rules = _set_up(market, policy, propose)
    n_receivers = len(rules.lengths)
    sent_by = np.zeros((n_receivers, 3), np.int64)
    play(lists, places, seats, rules, _most_rounds(lists), sent_by)
    return sent_by


def _most_rounds(lists: Lists) -> int:
    """Return a deadline that cuts no run short: every round uses up an entry of some list."""
    return len(lists.women)


def _set_up(market: Market, policy: PolicySpec, propose: str) -> tuple[Lists, Array, Seats, Rules]:
    """Return the men's lists, the places that each can fill, and the women's seats and rules."""
    men, women = market.sides(propose)
    lists = ranked_lists(men, women)
    rules = _as_rules(policy, men, women)
    places = np.minimum(men.capacities, men.lengths)
    all_lists_complete = len(lists.lister_offsets) == 0
    most_suitors = women.lengths if all_lists_complete else np.diff(lists.lister_offsets)
    return lists, places, empty_seats(women, most_suitors), rules


def _as_rules(spec: PolicySpec, men: Side, women: Side) -> Rules:
    """Return one policy for all the women, or a dictionary of policies, as numbers."""
    policies = assign_policies(spec, women) if isinstance(spec, Mapping) else [as_policy(spec)]
    terms = np.array([terms_of(policy) for policy in policies], float)
    # Each of these has an item for each woman, or a single item that serves them all.
    shares, gaps, scales, slopes, cuts = terms.reshape(-1, len(Terms._fields)).T

    # These are the steps of `Standing.preempt` in the same order, so that they round alike.
    if slopes.any():
        shares = shares - slopes * _cached_standings(men, women)
    with np.errstate(over="ignore"):  # even an infinite share is clipped
        shares = np.clip(shares - cuts, 0, 1)

    lengths = women.lengths
    # rint, like Python's round, sends halves to the even neighbour.
    within_share = np.rint(shares * lengths).astype(np.int64)
    return Rules(
        offsets=women.offsets,
        lengths=lengths,
        preempts=np.full(len(women), shares > 0),
        floors=lengths - within_share,
        scales=np.full(len(women), scales),
        gaps=gaps * lengths,
    )
