"""Every stable matching of a market, held compactly as its rotations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from market.display import Block, as_html, as_text
from market.errors import MarketError, check_whole, counted
from market.problem.market import Market, check_market
from market.problem.matching import Matching
from market.problem.side import SIDES, Array, Name
from market.progress import progress_bar
from market.simulation.run import simulate
from market.stability.closed_sets import closed_sets, count_closed_sets, lightest_closed_set
from market.stability.rotations import find_rotations
from market.stability.text import are_few, listing_blocks, stable_blocks

# In place of a rotation's number. As an index, -1 is the last slot. So an array with a slot for
# each rotation gets one spare at its end, where "no rotation" does no harm.
_NO_ROTATION = -1
_MOST_COUNTED_FOR_SHOW = 100_000  # so that a notebook never waits long


@dataclass(frozen=True)
class Rotation:
    """A step from one stable matching to a next: worse for its men, better for its women.

    Attributes
    ----------
    removes : Matching
        The pairs that part.
    adds : Matching
        The pairs that the same people form instead.

    Examples
    --------
    >>> from market import Market, StableMatchings
    >>> men = {"al": ["xi", "yo"], "bo": ["yo", "xi"]}
    >>> women = {"xi": ["bo", "al"], "yo": ["al", "bo"]}
    >>> rotation = StableMatchings(Market(men, women)).rotations[0]
    >>> rotation.removes.pairs
    [('al', 'xi'), ('bo', 'yo')]
    >>> rotation.adds.pairs
    [('al', 'yo'), ('bo', 'xi')]
    """

    removes: Matching
    adds: Matching


class _StablePairs(NamedTuple):
    """Every pair that is in some stable matching."""

    positions: Array  # a (man, woman) row for each pair
    added_by: Array  # the rotation that forms it; none if it is in the men's best matching
    removed_by: Array  # the rotation that parts it; none if it is in the women's best


class StableMatchings:
    """The stable matchings of a one-to-one or many-to-one market.

    There may be a vast number, so only the rotations are stored. Each stable matching is the men's
    best with some rotations applied, and with any rotation go all those that must precede it.
    Iterating yields each `Matching` as it is needed, the men's best first.

    Parameters
    ----------
    market : Market
        A market in which, on one side at least, nobody has more than one place.

    Attributes
    ----------
    market : Market
        The market that was given.
    men_optimal, women_optimal : Matching
        The best stable matching for each side.
    egalitarian : Matching
        A stable matching with the least `rank_sum`.
    partners : dict
        `partners["men"]["al"]` lists, best first, all whom al has in some stable matching.
    rotations : list of Rotation
        In an order that leads from the men's best matching to the women's.
    poset : networkx.DiGraph
        A graph on the positions in `rotations`, with an edge where one must directly precede
        another. Each node carries its `rotation`.

    Raises
    ------
    MarketError
        If both sides have somebody with more than one place.

    References
    ----------
    Gusfield and Irving (1989), The Stable Marriage Problem: Structure and Algorithms, MIT Press.

    Examples
    --------
    >>> from market import StableMatchings, example
    >>> stable = StableMatchings(example("knuth-4x4"))
    >>> stable.count(), len(stable.rotations), stable.egalitarian.rank_sum
    (10, 6, 20)
    """

    @progress_bar("Finding rotations")
    def __init__(self, market: Market) -> None:
        self.market = check_market(market)
        men_have_one_place = (market.men.capacities <= 1).all()
        women_have_one_place = (market.women.capacities <= 1).all()
        if not men_have_one_place and not women_have_one_place:
            raise MarketError(
                f"Both the {market.men.label} and the {market.women.label} have capacities above "
                "1. Every stable matching can be found only where one side has single places; "
                "`market run` still finds the best for either side."
            )
        # If one side shares a single long list, it would be copied for each of them to propose.
        mutual = market.drop_unreturned()
        self.men_optimal = self._best_for("men", mutual)
        self.women_optimal = self._best_for("women", mutual)

        if men_have_one_place:
            self.rotations, precedences = self._rotations_moving_men()
        else:
            self.rotations, precedences = self._rotations_moving_women()
        graph = nx.DiGraph()
        graph.add_nodes_from(range(len(self.rotations)))
        graph.add_edges_from(precedences)
        self.poset = nx.transitive_reduction(graph)
        nx.set_node_attributes(self.poset, dict(enumerate(self.rotations)), "rotation")

    def __iter__(self) -> Iterator[Matching]:
        return map(self._matching_after, closed_sets(self.poset))

    def __repr__(self) -> str:
        return f"<StableMatchings with {counted(len(self.rotations), 'rotation')}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(as_text(self._blocks()))

    def _repr_html_(self) -> str:
        return as_html(self._blocks())

    def _blocks(self) -> Iterator[Block]:
        count, exact = self.tally(_MOST_COUNTED_FOR_SHOW)
        yield from stable_blocks(self, count, exact)
        if are_few(self, count, exact):
            yield from listing_blocks(self, count)

    def tally(self, limit: int | None = None, *, progress: bool = True) -> tuple[int, bool]:
        """Count the stable matchings, or stop early with a lower bound.

        Parameters
        ----------
        limit : int, optional
            Stop once there are known to be more than this many.
        progress : bool, default True
            Whether a long count shows its progress.

        Returns
        -------
        count : int
            How many there are, or at least are.
        exact : bool
            False if the count passed the limit, or was too hard to finish.

        Raises
        ------
        MarketError
            If the limit is not a whole number, 1 or more.
        """
        if limit is not None:
            limit = check_whole(limit, "The limit", 1)
        with progress_bar("Counting", len(self.rotations), progress) as advance:
            return count_closed_sets(self.poset, limit, advance)

    def count(self, *, progress: bool = True) -> int:
        """Return how many stable matchings there are, without listing them.

        Parameters
        ----------
        progress : bool, default True
            Whether a long count shows its progress.

        Returns
        -------
        int
            The exact number.

        Raises
        ------
        MarketError
            If the count is too hard to finish. `tally` gives a lower bound instead.
        """
        count, exact = self.tally(progress=progress)
        if not exact:
            raise MarketError(f"There are too many stable matchings to count: at least {count:,}.")
        return count

    @cached_property
    def partners(self) -> dict[str, dict[Name, list[Name]]]:
        """`partners["men"]["al"]` lists, best first, all whom al has in some stable matching."""
        ranks = Matching(self.market, self._stable_pairs.positions).ranks
        partners = {}
        for side in SIDES:
            partners[side] = {person: list(ranked) for person, ranked in ranks[side].items()}
        return partners

    @cached_property
    @progress_bar("Finding the egalitarian matching")
    def egalitarian(self) -> Matching:
        """A stable matching with the least `rank_sum`, found by a minimum cut."""
        pairs = self._stable_pairs
        ranks = Matching(self.market, pairs.positions).pair_ranks
        rank_sums = ranks["men"] + ranks["women"]  # for each pair
        # A rotation's weight is the change that it makes to a matching's sum of ranks.
        weights = np.zeros(len(self.rotations) + 1, np.int64)
        np.add.at(weights, pairs.added_by, rank_sums)
        np.subtract.at(weights, pairs.removed_by, rank_sums)
        without_spare = weights[:-1].tolist()
        best_rotations = lightest_closed_set(self.poset, without_spare)
        return self._matching_after(best_rotations)

    @progress_bar("Building the lattice")
    def lattice(self, limit: int = 10_000) -> nx.DiGraph:
        """Return the stable matchings as a graph, numbered down from the men's best.

        Parameters
        ----------
        limit : int, default 10,000
            The most matchings that the graph may have.

        Returns
        -------
        networkx.DiGraph
            Each node carries a `matching`, and the set of `rotations` that lead to it from node 0.
            Each edge carries the `rotation` that it applies. Rotations are given by number.

        Raises
        ------
        MarketError
            If there are more stable matchings than the limit.
        """
        limit = check_whole(limit, "The limit", 1)
        rotation_sets = list(islice(closed_sets(self.poset), limit + 1))
        if len(rotation_sets) > limit:
            raise MarketError(f"The lattice has more than the limit of {limit:,} matchings.")
        rotation_sets.sort(key=lambda rotations: (len(rotations), rotations))
        nodes = {frozenset(rotations): node for node, rotations in enumerate(rotation_sets)}

        graph = nx.DiGraph()
        for applied, node in nodes.items():
            graph.add_node(node, matching=self._matching_after(applied), rotations=applied)
            for rotation in applied:
                could_be_last = applied.isdisjoint(self.poset.successors(rotation))
                if could_be_last:
                    node_above = nodes[applied - {rotation}]
                    graph.add_edge(node_above, node, rotation=rotation)
        return graph

    def _best_for(self, side: str, mutual: Market) -> Matching:
        """Return the stable matching that a side gets by proposing."""
        result = simulate(mutual, "ada", propose=side, engine="auto")
        return Matching(self.market, result.positions)

    def _rotations_moving_men(self) -> tuple[list[Rotation], list[tuple[int, int]]]:
        """Return the rotations and their (earlier, later) numbers, where men have one place."""
        cycles, precedences = find_rotations(
            self.market.men,
            self.market.women,
            first=self.men_optimal.positions,
            last=self.women_optimal.positions,
        )
        rotations = []
        for moves in cycles:
            men, old_women, new_women = zip(*moves, strict=True)
            removes = self._matching_of(men, old_women)
            adds = self._matching_of(men, new_women)
            rotations.append(Rotation(removes, adds))
        return rotations, sorted(precedences)

    def _rotations_moving_women(self) -> tuple[list[Rotation], list[tuple[int, int]]]:
        """Return the rotations and their (earlier, later) numbers, where women have one place."""
        # The sides swap parts, so the walk starts from the women's best matching...
        cycles, precedences = find_rotations(
            self.market.women,
            self.market.men,
            first=np.fliplr(self.women_optimal.positions),
            last=np.fliplr(self.men_optimal.positions),
        )
        # ...and all that it finds must be turned round.
        rotations = []
        for moves in reversed(cycles):
            women, old_men, new_men = zip(*moves, strict=True)
            removes = self._matching_of(new_men, women)
            adds = self._matching_of(old_men, women)
            rotations.append(Rotation(removes, adds))
        last = len(cycles) - 1
        turned_round = [(last - later, last - earlier) for earlier, later in sorted(precedences)]
        return rotations, turned_round

    def _matching_of(self, men: Iterable[int], women: Iterable[int]) -> Matching:
        """Return the matching that pairs each of these men with the woman beside him."""
        pairs = sorted(zip(men, women, strict=True))
        return Matching(self.market, np.array(pairs))

    @cached_property
    def _stable_pairs(self) -> _StablePairs:
        added_by = {}
        removed_by = {}
        for man, woman in self.men_optimal.positions.tolist():
            added_by[man, woman] = _NO_ROTATION
        for number, rotation in enumerate(self.rotations):
            for man, woman in rotation.adds.positions.tolist():
                added_by[man, woman] = number
            for man, woman in rotation.removes.positions.tolist():
                removed_by[man, woman] = number
        pairs = sorted(added_by)
        return _StablePairs(
            positions=np.array(pairs, np.int64).reshape(-1, 2),
            added_by=np.array([added_by[pair] for pair in pairs], np.int64),
            removed_by=np.array([removed_by.get(pair, _NO_ROTATION) for pair in pairs], np.int64),
        )

    def _matching_after(self, rotations: Iterable[int]) -> Matching:
        """Return the men's best matching with these rotations applied."""
        pairs = self._stable_pairs
        applied = np.zeros(len(self.rotations) + 1, bool)
        applied[list(rotations)] = True
        formed = (pairs.added_by == _NO_ROTATION) | applied[pairs.added_by]
        parted = applied[pairs.removed_by]
        return Matching(self.market, pairs.positions[formed & ~parted])
