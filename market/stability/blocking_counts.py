"""Counting blocking pairs without listing them: at the end of a run, and round by round."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from market.errors import MarketError, quoted
from market.problem.market import Market, check_market
from market.problem.matching import Matching, as_matching
from market.problem.shared_side import SharedSide
from market.problem.side import SIDES, Array, Pair, Side, index_type
from market.progress import progress_bar
from market.simulation.records import backlog
from market.simulation.records.events import HOLD_BEGINS, HOLD_ENDS, NOBODY, Couple, Event
from market.simulation.records.result import Result
from market.simulation.wages.result import WageResult
from market.stability.blocking import mutual_wishes, reach
from market.stability.objections import count_blocking_at_steps

if TYPE_CHECKING:
    import pandas as pd

_UNLISTED = 0  # in place of a rank


@progress_bar("Checking stability")
def count_blocking_pairs(market: Market, matching: Matching | Iterable[Pair]) -> int:
    """Return how many pairs `blocking_pairs` would list, without the work of listing them.

    Parameters
    ----------
    market : Market
        Who lists whom. Ties count as they were broken.
    matching : Matching or iterable of (man, woman)
        The pairs to check. The result of a run will do. In a run with wages, two people block if
        both would gain at a wage that its steps can reach.

    Returns
    -------
    int
        The number of blocking pairs.

    Raises
    ------
    MarketError
        If the pairs name a stranger, repeat a pair, or give somebody more partners than places.

    Examples
    --------
    >>> from market import Market, count_blocking_pairs
    >>> market = Market({"al": ["xi"], "bo": ["xi"]}, {"xi": ["bo", "al"]})
    >>> count_blocking_pairs(market, [])
    2
    """
    if isinstance(matching, WageResult) and matching.market == market:
        return count_blocking_at_steps(matching)
    matching = as_matching(market, matching)
    wishing_men, _ = mutual_wishes(matching, weak=False)
    # Partners wish for each other too if both have a free place or a worse partner. They do not
    # block, so they are taken off.
    both_wish = np.ones(len(matching.positions), bool)  # for each matched pair
    for key in SIDES:
        ranks = matching.pair_ranks[key]
        reaches = reach(matching, key, weak=False)[matching.column(key)]
        both_wish &= (ranks != _UNLISTED) & (ranks <= reaches)
    return len(wishing_men) - int(both_wish.sum())


@progress_bar("Counting by round")
def pairs_by_round(result: Result) -> pd.DataFrame:
    """Return how a run would stand if it ended after round 0, 1, 2, ...

    Parameters
    ----------
    result : Result
        A run on the agents engine, which keeps a log.

    Returns
    -------
    pandas.DataFrame
        A row for each `round`, with the number of `pairs` held at its end, of `blocking_pairs` if
        those were final, and of proposals `waiting` for an answer. Round 0 is before any proposal.
        Blocking pairs are among those who are there then. Somebody who leaves between two
        rounds is first missing from the later one or, if there is none, from the last.

    Raises
    ------
    MarketError
        If `result` is not the result of a run, or has no log.

    Examples
    --------
    >>> from market import example, pairs_by_round, simulate
    >>> pairs_by_round(simulate(example(), "ada"))["pairs"].tolist()
    [0, 3, 5]
    """
    import pandas as pd

    if not isinstance(result, Result):
        raise MarketError(f"Expected what simulate() returns, not {quoted(result)}.")
    check_market(result.market)
    history = result.log.history
    last = history.rounds
    begun = _couples_by_round(history.when(*HOLD_BEGINS), last)
    ended = _couples_by_round(history.when(*HOLD_ENDS), last)
    leaving = _couples_by_round(history.when(Event.LEFT), last)
    coming = _couples_by_round(history.when(Event.ARRIVED), last)

    tally = _Tally(*_proposers_and_receivers(result))
    tally.set_absent([(man, woman) for _, man, woman in history.when(Event.DUE).tolist()], True)
    rows = []
    waiting_by_round = [0, *backlog.unanswered(result.log).tolist()]  # nobody waits in round 0
    waiting_by_round[last] = len(result.waiting)
    for number, waiting in enumerate(waiting_by_round):
        tally.play_round(begun[number], ended[number])
        tally.set_absent(coming[number], False)
        tally.set_absent(leaving[number], True)
        rows.append((number, tally.pairs, tally.blocking, waiting))
    return pd.DataFrame(rows, columns=["round", "pairs", "blocking_pairs", "waiting"])


def _couples_by_round(events: Array, last: int) -> defaultdict[int, list[Couple]]:
    """Whoever was removed after the last round counts in it, and so it agrees with the result."""
    by_round = defaultdict(list)
    for number, man, woman in events.tolist():
        by_round[min(number, last)].append((man, woman))
    return by_round


def _proposers_and_receivers(result: Result) -> tuple[Side, Side]:
    """Return a run's two sides, without copying out a list that all the receivers share."""
    proposers, receivers = result.market.sides(result.propose)
    if not isinstance(receivers, SharedSide):
        return proposers, receivers
    # A receiver can block only with those who list her, so her list needs nobody else.
    mens_entries, womens_entries = result.market.mutual_entries()
    kept = womens_entries if result.propose == "men" else mens_entries
    return proposers, receivers.keeping(np.sort(kept))


class _Wishes:
    """Whom each person on one side wishes for, as their partners change.

    Unlike in `blocking.py`, people here also wish for the partners that they have and list. So
    somebody who is full and has their third choice has a `depth` of 3, but a `reach` of 2.
    """

    def __init__(self, side: Side, other_side: Side) -> None:
        self.side = side
        # For each entry of the lists: how the person listed ranks the list's owner.
        self.ranks_back = other_side.ranks(side.entries, side.owners()).astype(
            index_type(len(side))
        )
        # For each person: how far down their list their wishes go.
        self.depths = np.zeros(len(side), np.int64)
        # For each person: {partner: their rank of that partner}.
        self.partners: list[dict[int, int]] = [{} for _ in range(len(side))]
        self.is_absent = np.full(len(side), False)  # they wish for nobody

    def rank(self, person: int, other: int) -> int:
        """Return a person's rank of somebody on the other side."""
        places = np.flatnonzero(self.side.row(person) == other)
        return int(places[0]) + 1 if len(places) else _UNLISTED

    def revise(self, person: int, others: _Wishes) -> int:
        """Bring a person's depth up to date. Return the change in the number of mutual wishes."""
        start, end = self.side.offsets[person : person + 2].tolist()
        ranks = self.partners[person].values()
        has_room = len(ranks) < self.side.capacities[person]
        takes_anybody_listed = has_room or _UNLISTED in ranks
        old_depth = int(self.depths[person])
        new_depth = end - start if takes_anybody_listed else max(ranks, default=0)
        if self.is_absent[person]:
            new_depth = 0
        self.depths[person] = new_depth

        # Only the wishes between the two depths have changed. Count those that are returned.
        changed = slice(start + min(old_depth, new_depth), start + max(old_depth, new_depth))
        their_ranks = self.ranks_back[changed]
        their_depths = others.depths[self.side.entries[changed]]
        returned = int(np.count_nonzero((their_ranks != _UNLISTED) & (their_ranks <= their_depths)))
        return returned if new_depth > old_depth else -returned


class _Tally:
    """A running count of pairs and blocking pairs. The men are whichever side proposes."""

    def __init__(self, men: Side, women: Side) -> None:
        self._men = _Wishes(men, women)
        self._women = _Wishes(women, men)
        self.pairs = 0
        self._mutual_wishes = 0
        self._wishes_of_partners = 0  # the mutual wishes of those who are together already
        self._revise(range(len(men)), range(len(women)))

    @property
    def blocking(self) -> int:
        """How many pairs wish for each other and are not together."""
        return self._mutual_wishes - self._wishes_of_partners

    def play_round(self, begun: list[Couple], ended: list[Couple]) -> None:
        """Take account of the holds that begin and end in one round."""
        for man, woman in begun:
            self._join(man, woman)
        for man, woman in ended:
            self._part(man, woman)
        changed = begun + ended
        changed_men = {man for man, _ in changed}
        changed_women = {woman for _, woman in changed}
        self._revise(changed_men, changed_women)

    def set_absent(self, people: list[Couple], is_absent: bool) -> None:
        """Take account of people who are no longer here, or not yet; or of their coming."""
        men = [man for man, _ in people if man != NOBODY]
        women = [woman for _, woman in people if woman != NOBODY]
        self._men.is_absent[men] = is_absent
        self._women.is_absent[women] = is_absent
        self._revise(men, women)

    def _join(self, man: int, woman: int) -> None:
        his_rank = self._men.rank(man, woman)
        entry = self._men.side.offsets[man] + his_rank - 1
        her_rank = int(self._men.ranks_back[entry])
        self._men.partners[man][woman] = his_rank
        self._women.partners[woman][man] = her_rank
        self.pairs += 1
        if her_rank != _UNLISTED:
            self._wishes_of_partners += 1

    def _part(self, man: int, woman: int) -> None:
        del self._men.partners[man][woman]
        her_rank = self._women.partners[woman].pop(man)
        self.pairs -= 1
        if her_rank != _UNLISTED:
            self._wishes_of_partners -= 1

    def _revise(self, men: Iterable[int], women: Iterable[int]) -> None:
        for man in men:
            self._mutual_wishes += self._men.revise(man, self._women)
        for woman in women:
            self._mutual_wishes += self._women.revise(woman, self._men)
