"""Setting one run beside DA's: whether it ends alike, and which of its rejections were useful.

`Pricing` ranks designs by these answers. A sweep does not keep its runs, so it records the answers
in columns of its rows. Below, `da` is DA's run on the same market with the same options, if any.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from market.costs.outcomes import blocking_pairs_of
from market.errors import MarketError
from market.problem.matching import check_capacities
from market.problem.side import Array
from market.simulation.machinery.random_draws import RandomDraws
from market.simulation.records.events import PREEMPTIVE, PROPOSAL
from market.simulation.records.result import Result
from market.simulation.run import simulate

LIKE_DA = "ends_like_da"
SAME_LEAVERS = "same_leavers_as_da"
USEFUL = "useful_against_da"
IS_OVER = "is_over"
# These two let a run be set beside those of other strategies and options. See `sweeps/contests.py`.
STABLE = "stable_among_those_there"
QUITTERS = "left_of_their_own_accord"
# For each option that may leave rounds with nothing to do but wait, whether a run may have had any.
MAY_HAVE_WAITED = {
    "leave": "may_have_waited_for_leavers",
    "arrive": "may_have_waited_for_latecomers",
}


def same_leavers(run: Result, da: Result | None) -> bool:
    """Whether both runs lack the same people. If not, their outcomes are of different markets."""
    if da is None:
        return not run.anybody_absent
    return all(map(np.array_equal, run.is_here, da.is_here))


def has_quitters(run: Result) -> bool:
    """Whether anybody left otherwise than the option `leave` had them do."""
    if not run.anybody_left:
        return False
    men, women = run.market.sides(run.propose)
    draws = RandomDraws(men, women, run.conditions, run.policy_seed or 0)
    timetables = draws.who_leaves(run.propose)
    for leavers, timetable in zip(run.log.history.leavers, timetables, strict=True):
        if not leavers.items() <= timetable.items():
            return True
    return False


def keeps_to_the_rules(run: Result) -> bool:
    """Whether the usual agents asked in order, with everybody there. Theory then predicts DA."""
    came_or_went = run.anybody_absent or any(run.arrived_before.values())
    return run.strategy is None and run.agents is None and not came_or_went


def ends_like_da(run: Result, da: Result | None) -> bool:
    """Whether a run finished with DA's leavers, and DA's pairs or, with recalls, stable ones."""
    return run.finished and (_has_das_pairs(run, da) or _is_as_stable_as_da(run, da))


def _is_as_stable_as_da(run: Result, da: Result | None) -> bool:
    """With recalls, DA's are just one set of stable pairs. Any other places the same people."""
    if not run.conditions.recall or da is None or not same_leavers(run, da):
        return False
    return ends_stable(run) and (not da.finished or ends_stable(da))


def ends_stable(run: Result) -> bool:
    """Whether a run's pairs are stable among those who are there."""
    try:
        check_capacities(run.market, run.positions)
    except MarketError:  # a user's agents have raised theirs
        return False
    if blocking_pairs_of(run) > 0:
        return False
    return all(ranks.all() for ranks in run.pair_ranks.values())


def _has_das_pairs(run: Result, da: Result | None) -> bool:
    if da is not None and da.finished:
        return same_leavers(run, da) and np.array_equal(run.positions, da.positions)
    is_unusual = run.strategy is not None or run.agents is not None or run.anybody_absent
    on_time = replace(run.conditions, arrive=0)  # late proposers change no pair
    if is_unusual or not on_time.keep_das_pairs:
        return False  # only DA's own run could say where those people, or that option, lead
    # ADA with no deadline is the quickest way to the pairs that DA would have ended with.
    to_the_end = simulate(run.market, "ada", propose=run.propose, engine="auto")
    return np.array_equal(run.positions, to_the_end.positions)


def count_useful(run: Result, da: Result | None) -> int | None:
    """Return how many pre-emptive rejections stopped a proposal that DA made.

    Whatever the prices, it is None unless both runs finished with the same pairs. With wages it
    is None too: one rejection may save many offers, and a direct one carries the same news. So it
    is after any recall, which may undo a rejection.
    """
    if da is None or not da.finished or not run.finished or not _has_das_pairs(run, da):
        return None
    if run.market.has_wages or run.recalls or da.recalls:
        return None
    if keeps_to_the_rules(run):
        return da.proposals - run.proposals  # a man who asks in order skips only those who told him
    # He may have skipped her for reasons of his own, or as one of them left. See if she told him.
    not_made = da.entries_with(PROPOSAL) & ~run.entries_with(PROPOSAL)
    stopped: Array = not_made & run.entries_with(PREEMPTIVE)
    return int(np.count_nonzero(np.unpackbits(stopped)))


# Each column, with the function of a run and DA's that fills it.
JUDGES: dict[str, Callable[[Result, Any], object]] = {
    LIKE_DA: ends_like_da,
    SAME_LEAVERS: same_leavers,
    USEFUL: count_useful,
    IS_OVER: lambda run, da: run.is_over,
}
