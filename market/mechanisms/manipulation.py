"""Searching for a list that gets somebody more than the truth does.

The search is by brute force. For each list that the person could *report*, it runs the mechanism
with everybody else telling the truth, and judges the partners by the person's true list.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, permutations

from market.errors import MarketError, check_seed, check_whole, counted, joined, plain
from market.mechanisms.assign import LABELS, assign, check_mechanism, check_proposers, outcome_of
from market.mechanisms.least_rank import LEAST_RANK
from market.problem.market import Market, assemble, check_market
from market.problem.matching import Matching
from market.problem.orders import as_names
from market.problem.side import Name
from market.problem.ties import typed_ranks
from market.progress import progress_bar
from market.simulation.run import fastest_engine, simulate

# With no limit given, it tries as many lists as _MOST_WORK allows, between the fewest and the most.
_FEWEST_TRIES = 20
_MOST_TRIES = 2_000  # every list of up to six people
_MOST_WORK = 10_000_000  # tries times list entries

_HIGHEST_LIMIT = 1_000_000_000
_LONGEST_REPORT = 20  # no search would ever get to longer lists, so they are not counted

Report = tuple[Name, ...]  # the list that somebody hands in, true or not


@dataclass(frozen=True, repr=False)
class Manipulation:
    """What a person gets by the truth, and by the best lie that `manipulate` found.

    Printing it gives the same in sentences.

    Attributes
    ----------
    person : str or int
        Who might lie.
    mechanism : str
        The mechanism's name.
    truth : list of names
        The person's true list.
    honest : list of names
        The partners that the truth gets, best first.
    lie : list of names, or None
        The best list found, or None if none gained anything.
    gained : list of names
        The partners that the lie gets, best first. With no lie, they are the honest ones.
    tried : int
        How many lists were tried: 0 if no outcome could be better than the honest one.
    exhaustive : bool
        Whether no list that could do better was left untried.
    places : int
        The most partners that the person could have.
    truth_ranks : list of int
        The rank of each name on the true list. Those who were tied share the best of their ranks.
    proposers : str
        What the market calls the women, if they proposed. Otherwise it is empty.

    Examples
    --------
    >>> from market import Market, manipulate
    >>> manipulate(Market({"al": ["xi"]}, {"xi": ["al"]}), "al")
    Under DA, the truth gets al xi (choice 1).
    al cannot gain by lying.
    The search was exhaustive: no outcome is better.
    """

    person: Name
    mechanism: str
    truth: list[Name]
    honest: list[Name]
    lie: list[Name] | None
    gained: list[Name]
    tried: int
    exhaustive: bool
    places: int
    truth_ranks: Sequence[int] = ()
    proposers: str = ""

    @property
    def setting(self) -> str:
        """The mechanism in words, such as "DA" or "DA with schools proposing"."""
        if self.proposers:
            return f"{LABELS[self.mechanism]} with {self.proposers} proposing"
        return LABELS[self.mechanism]

    def __repr__(self) -> str:
        honest = self.with_ranks(self.honest)
        opening = f"Under {self.setting}, the truth gets {plain(self.person)} {honest}."
        return "\n".join([opening, self._verdict(), self._extent_of_search()])

    def with_ranks(self, partners: list[Name]) -> str:
        """Return "xi (choice 1) and yo (unlisted)", by the true list."""
        ranks = self.truth_ranks or range(1, len(self.truth) + 1)
        rank_of = dict(zip(self.truth, ranks, strict=True))
        phrases = []
        for partner in partners:
            if partner in rank_of:
                phrases.append(f"{partner} (choice {rank_of[partner]})")
            else:
                phrases.append(f"{partner} (unlisted)")
        return joined(phrases) or "nobody"

    def _verdict(self) -> str:
        who = plain(self.person)
        if self.lie is not None:
            report = report_text(self.lie)
            return f"Reporting {plain(report)} gets {who} {self.with_ranks(self.gained)}."
        if not self.exhaustive:
            return "No profitable lie was found, but one may exist."
        if self.places > 1 and self.tried:
            return f"No list gets {who} partners who are each as good, and one better."
        return f"{who} cannot gain by lying."

    def _extent_of_search(self) -> str:
        lists = counted(self.tried, "list")
        if not self.exhaustive:
            return f"The search was not exhaustive: it tried {lists}. Raise the limit for more."
        if self.tried and self.mechanism == LEAST_RANK:
            return f"The search was exhaustive: it tried the {lists} that could matter."
        if self.tried:
            return f"The search was exhaustive: it tried all {lists}."
        return "The search was exhaustive: no outcome is better."


def report_text(report: list[Name]) -> str:
    """Return a list as somebody would hand it in."""
    return " > ".join(str(name) for name in report) or "an empty list"


@progress_bar("Trying lists")
def manipulate(
    market: Market,
    person: Name,
    mechanism: str = "da",
    *,
    side: str | None = None,
    order: Iterable[Name] | None = None,
    seed: int | None = 0,
    limit: int | None = None,
    propose: str = "men",
) -> Manipulation:
    """Look for a person's best lie while everybody else tells the truth.

    It tries the usual lies first, and then every list of every length, until it reaches the limit.
    With several places, a gain is partners who are each as good, and one better. Partners who were
    tied are equally good. An owner who leaves out his own house has it last. Under "least-rank",
    a student need only try each better school alone.

    Parameters
    ----------
    market : Market
        Everybody's true lists.
    person : str or int
        Who might lie, on either side.
    mechanism : str, default "da"
        Any mechanism that `assign` takes.
    side : {"men", "women"}, optional
        The person's side. It is needed only if both sides have the name.
    order : iterable of names, optional
        For "serial": every student once, in the order in which they pick.
    seed : int or None, default 0
        For "serial" with no `order`, and "least-rank": seeds one lottery that serves every list.
    limit : int, optional
        The most lists to try. The default is 2,000, which is every list if the other side has up to
        six people. It is lower in a large market, but never below 20.
    propose : {"men", "women"}, default "men"
        For "da" and "ada": the side that proposes.

    Returns
    -------
    Manipulation
        The best `lie` or None, the `honest` and the `gained` partners, and whether the search was
        `exhaustive`.

    Raises
    ------
    MarketError
        If the person is unknown, if `assign` refuses the mechanism or the market, or if the limit
        is below 1 or would mean trying over a billion lists.

    Examples
    --------
    >>> from market import Market, manipulate
    >>> men = {"al": ["xi", "yo"], "bo": ["yo", "xi"]}
    >>> women = {"xi": ["bo", "al"], "yo": ["al", "bo"]}
    >>> manipulate(Market(men, women), "xi")
    Under DA, the truth gets xi al (choice 2).
    Reporting bo gets xi bo (choice 1).
    The search was exhaustive: it tried all 5 lists.
    """
    mechanism = check_mechanism(mechanism)
    check_proposers(mechanism, propose)
    check_market(market)
    if not side:
        side = market.side_of(person)
    if market.housing and side == "women":
        raise MarketError("A house has no list of its own, so it cannot lie. Name a person.")
    liar = _Liar(market, person, side)
    if order is not None:
        order = as_names(order)  # it is read once for each try
    seed = check_seed(seed)
    if limit is None:
        limit = default_limit(market)
    possible_lists = _count_lists(len(liar.other_side))
    tries = min(possible_lists, check_whole(limit, "The limit", 1))
    worth_compiling = mechanism in ("da", "ada") and tries > _MOST_TRIES

    def partners_from(reported_market: Market) -> list[Name]:
        if worth_compiling:
            result = simulate(reported_market, mechanism, propose=propose, engine=fastest_engine())
            return liar.partners_in(result)
        return liar.partners_in(outcome_of(reported_market, mechanism, propose, order, seed))

    honest = partners_from(market)
    honest_ranks = liar.true_ranks(honest)
    ideal_ranks = liar.true_ranks(liar.truth[: liar.places])
    reports = _reports(liar.truth, list(liar.other_side), honest_ranks)
    if honest_ranks == ideal_ranks:
        possible_lists = 0
    elif mechanism == LEAST_RANK and side == "men" and liar.own_house is None:
        # If any list gets him a school, so does listing it alone: that only lowers its rank.
        better_schools = liar.truth[: honest_ranks[0]]
        reports = ((school,) for school in better_schools)
        possible_lists = len(better_schools)
    tries = min(tries, possible_lists)
    if tries > _HIGHEST_LIMIT:
        raise MarketError(
            f"Trying {tries:.3g} lists would never end. Give a limit of {_HIGHEST_LIMIT:,} or less."
        )

    best_lie = None
    best_partners = honest
    best_ranks = honest_ranks
    with progress_bar("Trying lists", tries) as advance:
        for report in islice(reports, tries):
            partners = partners_from(liar.market_with(report))
            ranks = liar.true_ranks(partners)
            if sum(ranks) < sum(best_ranks) and _each_as_good(ranks, honest_ranks):
                best_lie = list(report)
                best_partners = partners
                best_ranks = ranks
            advance(1)
    return Manipulation(
        person=person,
        mechanism=mechanism,
        truth=liar.truth,
        honest=honest,
        lie=best_lie,
        gained=best_partners,
        tried=tries,
        exhaustive=tries == possible_lists,
        places=liar.places,
        truth_ranks=liar.truth_ranks,
        proposers=market.women.label if propose == "women" else "",
    )


def try_report(
    market: Market, person: Name, report: list[Name], mechanism: str
) -> tuple[list[Name], bool]:
    """Return the partners whom a report gets somebody, and whether that is a gain on the truth."""
    liar = _Liar(market, person, market.side_of(person))
    honest = liar.partners_in(assign(market, mechanism))
    partners = liar.partners_in(assign(liar.market_with(report), mechanism))
    ranks = liar.true_ranks(partners)
    honest_ranks = liar.true_ranks(honest)
    return partners, ranks != honest_ranks and _each_as_good(ranks, honest_ranks)


class _Liar:
    """The person who may hand in any list, but who judges partners by the true one."""

    def __init__(self, market: Market, person: Name, side: str) -> None:
        self._person = person
        self._housing = market.housing
        self.own_house = market.housing.owned.get(person) if market.housing else None
        self._is_man = side == "men"
        self._own_side, self.other_side = market.sides(side)
        self._position = self._own_side.position(person)
        self.truth = self._own_side[person]
        self.places = min(self._own_side.capacity(person), len(self.other_side))
        self.truth_ranks = typed_ranks(self._own_side, self._position)
        # Here ranks count from 0. An empty place comes after the true list, and before the rest.
        self._rank_of = {
            name: rank - 1 for name, rank in zip(self.truth, self.truth_ranks, strict=True)
        }
        self._empty_rank = len(self.truth)
        self._unlisted_rank = len(self.truth) + 1

    def market_with(self, report: Iterable[Name]) -> Market:
        """Return the market with this list in place of the true one."""
        names = list(report)
        if self.own_house is not None and self.own_house not in names:
            names.append(self.own_house)  # as in any owner's list
        row = [self.other_side.position(name) for name in names]
        changed_side = self._own_side.with_row(self._position, row)
        if self._is_man:
            return assemble(
                changed_side, self.other_side, seed=None, description="", housing=self._housing
            )
        return assemble(self.other_side, changed_side, seed=None, description="")

    def partners_in(self, matching: Matching) -> list[Name]:
        """Return the person's partners, the truly best first."""
        if self._is_man:
            partners = [woman for man, woman in matching.pairs if man == self._person]
        else:
            partners = [man for man, woman in matching.pairs if woman == self._person]
        return sorted(partners, key=self._true_rank)

    def true_ranks(self, partners: list[Name]) -> list[int]:
        """Return a rank for each of the person's places, filled or empty, best first."""
        filled = [self._true_rank(partner) for partner in partners]
        empty = [self._empty_rank] * (self.places - len(partners))
        return sorted(filled + empty)

    def _true_rank(self, partner: Name) -> int:
        return self._rank_of.get(partner, self._unlisted_rank)


def _each_as_good(ranks: list[int], honest_ranks: list[int]) -> bool:
    """Whether no place is filled worse than the truth fills it."""
    return all(rank <= honest for rank, honest in zip(ranks, honest_ranks, strict=True))


def default_limit(market: Market, liars: int = 1) -> int:
    """Return how many lists there is time to try for each liar: fewer in a large market."""
    entries = market.men.size + market.women.size
    affordable = _MOST_WORK // (liars * entries + 1)
    return max(_FEWEST_TRIES, min(affordable, _MOST_TRIES))


def _count_lists(people: int) -> int:
    """Return how many lists `_all_lists` makes from this many people."""
    longest = min(people, _LONGEST_REPORT)
    return sum(math.perm(people, length) for length in range(longest + 1))


def _reports(truth: list[Name], others: list[Name], honest_ranks: list[int]) -> Iterator[Report]:
    """Yield every list once, the likeliest to gain first."""
    seen = set()
    for report in chain(_usual_lies(truth, honest_ranks), _all_lists(others)):
        if report not in seen:
            seen.add(report)
            yield report


def _usual_lies(truth: list[Name], honest_ranks: list[int]) -> Iterator[Report]:
    """Yield three lies about each choice above the worst that the truth gets, working upwards."""
    worst_rank = max(honest_ranks, default=0)
    better_choices = truth[:worst_rank]
    for rank in reversed(range(len(better_choices))):
        above = truth[:rank]
        choice = truth[rank]
        below = truth[rank + 1 :]
        yield (choice, *above, *below)  # put it first
        yield (*above, choice)  # end the list with it
        yield (*above, *below)  # leave it out


def _all_lists(people: list[Name]) -> Iterator[Report]:
    """Yield every list of these people, the shortest first."""
    longest = min(len(people), _LONGEST_REPORT)
    for length in range(longest + 1):
        yield from permutations(people, length)
