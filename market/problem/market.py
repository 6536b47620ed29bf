"""The market: two sides with strict lists and capacities."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from market.display import as_html
from market.errors import (
    MarketError,
    check_choice,
    check_whole,
    joined,
    plain,
    quoted,
    suggest,
)
from market.problem.construction import housing_parts, two_sided_parts
from market.problem.housing import (
    HOUSING_LABELS,
    HouseSide,
    Housing,
    peoples_lists,
    read_housing,
)
from market.problem.inputs import by_side, read_arrays, read_sides
from market.problem.orders import check_order
from market.problem.shared_side import SharedSide
from market.problem.side import SIDES, Array, Name, Side
from market.problem.ties import WeakLists, lists_of
from market.progress import progress_bar

UNLISTED_RULES = ("unacceptable", "last")
BySide = Mapping[str, Any] | None  # an option whose keys are "men" and "women"

NEEDS_LISTS = (
    "This needs preference lists, and a market with wages has none. For wages there are simulate, "
    "compare, sweep, trace, explain, core and WageModel."
)

_MOST_NAMES_TO_SUGGEST_FROM = 10_000  # of each side


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Market:
    """A two-sided market: who lists whom, and how many partners each may have.

    A market is checked when it is made, and cannot be changed. Its ties are broken then too, so
    its lists are strict. To make one from arrays, see `from_orders`, `from_ranks` and
    `from_scores`. For houses with owners, see `from_owners`.

    Parameters
    ----------
    men : dict
        Each man's name, which is text or an integer, with his list of women, best first. A list
        inside a list is a tie.
    women : dict
        Each woman's name, with her list of men in the same form.
    capacities : dict, optional
        Under "men" or "women": one number for the whole side, a list with a number for each
        person, or a dictionary by name. Whoever is left out has 1.
    labels : dict, optional
        Under "men" or "women": what text and plots call that side, such as "schools".
    ties : {"lottery", "separate-lotteries", "listed"}, default "lottery"
        How ties are broken: by one random order for a whole side, by a random order for each
        person, or in the order written.
    seed : int, default 0
        The seed of the lotteries.
    unlisted : {"unacceptable", "last"}, default "unacceptable"
        Whether those whom a list leaves out are unacceptable, or tied at its end.

    Attributes
    ----------
    men, women : Side
        Each reads like a dictionary of lists, and has `names`, `label` and `capacity(name)`.
    seed : int or None
        The seed that drew the market or broke its ties. None if nothing about it is random.
    description : str
        How it was drawn, or how its ties were broken. It may be empty.
    housing : object or None
        In a market from `from_owners`, it has each owner's house in `owned`, the `vacant` houses,
        and the people's `order`. In any other, it is None.

    Raises
    ------
    MarketError
        If a name is unknown or repeated, an option is not valid, or the market is too large.

    Examples
    --------
    >>> from market import Market
    >>> market = Market({"al": ["xi", "yo"], "bo": ["xi"]}, {"xi": ["bo", "al"], "yo": ["al"]})
    >>> market.men["al"]
    ['xi', 'yo']

    A school with two seats, which has no preference between two students:

    >>> Market({"al": ["xi"], "bo": ["xi"]}, {"xi": [["al", "bo"]]}, capacities={"women": 2})
    <Market of men: 2, women: 1; 1 tie broken by lottery, seed 0>
    """

    men: Side
    women: Side
    seed: int | None
    description: str
    housing: Housing | None = None
    has_wages: ClassVar[bool] = False

    @progress_bar("Checking the market")
    def __init__(
        self,
        men: Mapping[Any, Sequence[Any]],
        women: Mapping[Any, Sequence[Any]],
        capacities: BySide = None,
        *,
        labels: BySide = None,
        ties: str = "lottery",
        seed: int = 0,
        unlisted: str = "unacceptable",
    ) -> None:
        check_choice(unlisted, UNLISTED_RULES, "unlisted")
        lists = read_sides(men, women, unlisted_last=unlisted == "last")
        self._fill_in(lists, capacities, labels, ties, seed)

    @classmethod
    @progress_bar("Checking the market")
    def from_orders(
        cls,
        men: ArrayLike,
        women: ArrayLike,
        capacities: BySide = None,
        *,
        names: BySide = None,
        labels: BySide = None,
    ) -> Market:
        """Make a market from arrays whose rows are lists.

        Parameters
        ----------
        men : two-dimensional array
            A row for each man, with the women's positions (from 0), best first. Fill up a short
            list with -1.
        women : two-dimensional array
            A row for each woman, with the men's positions in the same form.
        capacities : dict, optional
            Under "men" or "women": one number, a list or a dictionary, as for `Market`.
        names : dict, optional
            Under "men" or "women": a name for each row. By default they are 0, 1, ...
        labels : dict, optional
            Under "men" or "women": what text and plots call that side.

        Returns
        -------
        Market
            The market with those lists.

        Raises
        ------
        MarketError
            If a row repeats a position or has one out of range, or an option is not valid.

        Examples
        --------
        >>> from market import Market
        >>> Market.from_orders([[1, 0], [0, -1]], [[0, 1], [0, 1]]).men
        {0: [1, 0], 1: [0]}
        """
        lists = read_arrays("orders", men, women, names)
        return cls._from_lists(lists, capacities, labels, ties="listed", seed=0)

    @classmethod
    @progress_bar("Checking the market")
    def from_ranks(
        cls,
        men: ArrayLike,
        women: ArrayLike,
        capacities: BySide = None,
        *,
        names: BySide = None,
        labels: BySide = None,
        ties: str = "lottery",
        seed: int = 0,
    ) -> Market:
        """Make a market from arrays of ranks, in which 1 is best and 0 is unacceptable.

        Parameters
        ----------
        men : two-dimensional array
            `men[i, j]` is man i's rank of woman j. Equal ranks are a tie.
        women : two-dimensional array
            `women[j, i]` is woman j's rank of man i.
        capacities : dict, optional
            Under "men" or "women": one number, a list or a dictionary, as for `Market`.
        names : dict, optional
            Under "men" or "women": a name for each row. By default they are 0, 1, ...
        labels : dict, optional
            Under "men" or "women": what text and plots call that side.
        ties : {"lottery", "separate-lotteries", "listed"}, default "lottery"
            How ties are broken, as for `Market`. With "listed", the earlier column wins.
        seed : int, default 0
            The seed of the lotteries.

        Returns
        -------
        Market
            The market with those ranks.

        Raises
        ------
        MarketError
            If the shapes do not fit, a rank is negative or not finite, or an option is not valid.

        Examples
        --------
        >>> from market import Market
        >>> Market.from_ranks([[2, 1], [1, 0]], [[1, 2], [1, 2]]).men
        {0: [1, 0], 1: [0]}
        """
        lists = read_arrays("ranks", men, women, names)
        return cls._from_lists(lists, capacities, labels, ties, seed)

    @classmethod
    @progress_bar("Checking the market")
    def from_scores(
        cls,
        men: ArrayLike,
        women: ArrayLike,
        capacities: BySide = None,
        *,
        reservations: BySide = None,
        names: BySide = None,
        labels: BySide = None,
        ties: str = "lottery",
        seed: int = 0,
    ) -> Market:
        """Make a market from arrays of scores, in which higher is better.

        Parameters
        ----------
        men : two-dimensional array
            `men[i, j]` is man i's score for woman j. Equal scores are a tie.
        women : two-dimensional array
            `women[j, i]` is woman j's score for man i.
        capacities : dict, optional
            Under "men" or "women": one number, a list or a dictionary, as for `Market`.
        reservations : dict, optional
            Under "men" or "women": the score at or below which that side finds a partner
            unacceptable. By default everybody is acceptable.
        names : dict, optional
            Under "men" or "women": a name for each row. By default they are 0, 1, ...
        labels : dict, optional
            Under "men" or "women": what text and plots call that side.
        ties : {"lottery", "separate-lotteries", "listed"}, default "lottery"
            How ties are broken, as for `Market`. With "listed", the earlier column wins.
        seed : int, default 0
            The seed of the lotteries.

        Returns
        -------
        Market
            The market whose lists follow those scores.

        Raises
        ------
        MarketError
            If the shapes do not fit, a score is not finite, or an option is not valid.

        Examples
        --------
        >>> from market import Market
        >>> Market.from_scores([[3, 8], [5, -2]], [[9, 1], [9, 1]], reservations={"men": 0}).men
        {0: [1, 0], 1: [0]}
        """
        lists = read_arrays("scores", men, women, names, reservations)
        return cls._from_lists(lists, capacities, labels, ties, seed)

    @classmethod
    @progress_bar("Checking the market")
    def from_owners(
        cls,
        lists: Mapping[Any, Sequence[Any]],
        owners: Mapping[Any, Any],
        *,
        vacant: Iterable[Name] | None = None,
        order: Iterable[Name] | None = None,
        labels: BySide = None,
        ties: str = "lottery",
        seed: int = 0,
    ) -> Market:
        """Make a market of people and houses, some or all of which they own.

        The people are its men, and the houses its women. Each house puts its owner first, and
        the others in one order. `assign(market, "ttc")` trades the houses.

        Parameters
        ----------
        lists : dict
            Each person's name, with a list of houses, best first. A list inside a list is a tie.
            An owner who does not list his own house has it last.
        owners : dict
            Each owner's name, with his one house. Whoever is left out is a newcomer.
        vacant : list of names, optional
            The houses that nobody owns. By default they are all the others on the lists, so a
            misspelt house is taken for a vacant one. Give this to have it refused.
        order : list of names, optional
            Everybody once, first claim first. It settles vacant houses. The default is a lottery.
        labels : dict, optional
            Under "men" or "women": what to call that side, if not "people" and "houses".
        ties : {"lottery", "separate-lotteries", "listed"}, default "lottery"
            How ties in the lists are broken, as for `Market`. With "listed" and no `order`, the
            people's order is that of `lists`.
        seed : int, default 0
            The seed of the lotteries.

        Returns
        -------
        Market
            The market, whose `housing` says who owns what.

        Raises
        ------
        MarketError
            If a house has two owners, an owner has no list, a name is repeated, the order does not
            have everybody once, or an option is not valid.

        Examples
        --------
        >>> from market import Market, assign
        >>> lists = {"una": ["blue", "red"], "vic": ["red"]}
        >>> market = Market.from_owners(lists, {"una": "red", "vic": "blue"})
        >>> assign(market, "ttc").pairs
        [('una', 'blue'), ('vic', 'red')]
        """
        seed = check_whole(seed, "The seed")
        if order is None and ties == "listed":
            order = lists
        housing = read_housing(lists, owners, vacant, order, seed)
        his_lists = peoples_lists(lists, housing)
        labels = HOUSING_LABELS | dict(by_side(labels, "labels"))
        return assemble(*housing_parts(his_lists, housing, labels, ties, seed))

    @classmethod
    def _from_lists(
        cls, lists: list[WeakLists], capacities: BySide, labels: BySide, ties: str, seed: int
    ) -> Market:
        market = cls.__new__(cls)  # an empty market: `__init__` would want dictionaries
        market._fill_in(lists, capacities, labels, ties, seed)
        return market

    def _fill_in(
        self, lists: list[WeakLists], capacities: BySide, labels: BySide, ties: str, seed: int
    ) -> None:
        """Fill in a new market from the men's and the women's lists, breaking their ties."""
        seed = check_whole(seed, "The seed")
        capacities = by_side(capacities, "capacities")
        labels = by_side(labels, "labels")
        parts = two_sided_parts(lists, capacities, labels, ties, seed)
        vars(self).update(parts._asdict())  # a market is frozen, so plain assignment is refused

    def sides(self, first: str = "men") -> tuple[Side, Side]:
        """Return both sides, the named one first.

        Parameters
        ----------
        first : {"men", "women"}, default "men"
            The side to put first, such as the one that proposes.

        Returns
        -------
        tuple of two Sides
            That side, and the other.

        Raises
        ------
        MarketError
            If `first` is neither "men" nor "women".
        """
        check_choice(first, SIDES, "The side")
        if first == "men":
            return self.men, self.women
        return self.women, self.men

    def side_of(self, name: Name) -> str:
        """Return the side that a person is on.

        Parameters
        ----------
        name : str or int
            A name that only one side uses.

        Returns
        -------
        str
            "men" or "women".

        Raises
        ------
        MarketError
            If both sides use the name, or neither does.
        """
        is_man = name in self.men
        is_woman = name in self.women
        if is_man and is_woman:
            raise MarketError(f"Both sides have someone called {quoted(name)}. Say which side.")
        if is_man:
            return "men"
        if is_woman:
            return "women"
        some_men = self.men.names[:_MOST_NAMES_TO_SUGGEST_FROM]
        some_women = self.women.names[:_MOST_NAMES_TO_SUGGEST_FROM]
        hint = suggest(name, [*some_men, *some_women])
        raise MarketError(f"Nobody in this market is called {quoted(name)}.{hint}")

    def mutual_entries(self) -> tuple[Array, Array]:
        """Find the pairs who list each other.

        Returns
        -------
        tuple of two arrays of int
            For each such pair, its index in `men.entries`, and its index in `women.entries`.
        """
        men = self.men
        women = self.women
        if isinstance(women, SharedSide | HouseSide):  # its entries would copy out every list
            her_ranks = women.ranks(men.entries, men.owners())
            his_indices = np.flatnonzero(her_ranks)
            her_starts = women.offsets[men.entries[his_indices]]
            return his_indices, her_starts + her_ranks[his_indices] - 1

        # Each entry of either side becomes the number `man * n_women + woman`.
        n_women = np.int64(len(women))
        his_pairs = men.owners() * n_women + men.entries
        her_pairs = women.entries * n_women + women.owners()
        _, his_indices, her_indices = np.intersect1d(
            his_pairs, her_pairs, assume_unique=True, return_indices=True
        )
        return his_indices, her_indices

    @progress_bar("Dropping entries")
    def drop_unreturned(self) -> Market:
        """Return the market in which people list only those who list them back.

        Returns
        -------
        Market
            The same people with shorter lists, or this very market if all its lists are complete.

        Examples
        --------
        >>> from market import Market
        >>> market = Market({"al": ["xi", "yo"]}, {"xi": [], "yo": ["al"]})
        >>> market.drop_unreturned().men
        {'al': ['yo']}
        """
        if self.men.complete and self.women.complete:
            return self
        his_indices, her_indices = self.mutual_entries()
        return self.restricted(his_indices, her_indices)

    def restricted(self, his: Array, hers: Array) -> Market:
        """Return the market with only some entries of its lists.

        Parameters
        ----------
        his : array of int
            The indices to keep of `men.entries`, in any order.
        hers : array of int
            The indices to keep of `women.entries`, in any order.

        Returns
        -------
        Market
            The same people, with those entries in the order that they had.
        """
        men = self.men.keeping(np.sort(his))
        women = self.women.keeping(np.sort(hers))
        return assemble(men, women, self.seed, self.description, self.housing)

    def __eq__(self, other: object) -> bool:
        """Markets are equal if names, their order, lists, capacities and owners are."""
        if not isinstance(other, Market) or other.has_wages != self.has_wages:
            return False
        if _owned(self) != _owned(other):
            return False
        return _same_side(self.men, other.men) and _same_side(self.women, other.women)

    def __hash__(self) -> int:
        return hash((self.men.offsets.tobytes(), self.women.offsets.tobytes()))

    def __str__(self) -> str:
        text = ", ".join(f"{side.label}: {len(side):,}" for side in self.sides())
        if self.housing and self.housing.vacant:
            text += f"; vacant: {joined(self.housing.vacant, most=4)}"
        if self.description:
            text += f"; {plain(self.description)}"
        return text

    def __repr__(self) -> str:
        return f"<Market of {self}>"

    def _repr_html_(self) -> str:
        title = f"A market of {self}"
        if self.housing is None:
            return as_html([title, self.men.table(), self.women.table()])
        owning = [f"{person} owns {house}" for person, house in self.housing.owned.items()]
        return as_html([title, self.men.table(), f"Owners: {joined(owning, most=20) or 'none'}."])


def _owned(market: Market) -> dict[Name, Name] | None:
    return market.housing.owned if market.housing else None


def _same_side(ours: Side, theirs: Side) -> bool:
    return (
        tuple(ours.names) == tuple(theirs.names)
        and np.array_equal(ours.offsets, theirs.offsets)
        and np.array_equal(ours.entries, theirs.entries)
        and np.array_equal(ours.capacities, theirs.capacities)
    )


def settled(
    lists: list[WeakLists], capacities: BySide, labels: BySide, ties: str, seed: int
) -> Market:
    """Return a market from both sides' lists, which are checked but still have their ties."""
    return Market._from_lists(lists, capacities, labels, ties, seed)


def assemble(
    men: Side, women: Side, seed: int | None, description: str, housing: Housing | None = None
) -> Market:
    """Return a market from two finished sides. Nothing is checked."""
    market = Market.__new__(Market)  # an empty market: `__init__` would want dictionaries
    vars(market).update(men=men, women=women, seed=seed, description=description, housing=housing)
    return market


def reordered(market: Market, order: Iterable[Name]) -> Market:
    """Return a housing market with another order of its people."""
    if market.housing is None:
        raise MarketError("Only a market with owners has an order of its own.")
    people, houses = market.sides()
    names = check_order(order, people.names, people.label)
    housing = replace(market.housing, order=names, order_is_drawn=False)
    labels = {"men": people.label, "women": houses.label}
    # The same rule and seed break the people's own ties as before.
    his_lists = lists_of(people, with_ties=True)
    parts = housing_parts(his_lists, housing, labels, people.tie_rule, market.seed or 0)
    return assemble(*parts)


def has_typed_ties(market: Market) -> bool:
    """Whether any list had a tie. The ties of houses are ours, and not the user's."""
    if market.housing:
        return market.men.has_ties
    return market.men.has_ties or market.women.has_ties


def check_market(market: object) -> Market:
    """Return the argument if it is a market of lists."""
    checked = check_any_market(market)
    if checked.has_wages:
        raise MarketError(NEEDS_LISTS)
    return checked


def check_any_market(market: object) -> Market:
    """Return the argument if it is a market, with wages or not. A file's name is the usual slip."""
    if not isinstance(market, Market):
        raise MarketError(
            f"Expected a Market, not {quoted(market)}. Make one with Market(men, women), "
            "read_market(path), parse_market(text), example(name) or random_market(n)."
        )
    return market
