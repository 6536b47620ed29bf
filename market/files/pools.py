"""Telling two sides from one pool of people who list each other."""

from collections.abc import Mapping, Sequence
from typing import Any

from market.files.grids.cells import ends_list, is_numeric

ROOMMATES = (
    "these people all list each other, which is a roommates problem. That is not supported: a "
    "market has two sides, and each lists only the other. If each person really is on both sides, "
    "as when peers review each other, give them a different name on each."
)
Lists = Mapping[str, Sequence[str]]  # each person, with those whom they list


def _graph(lists: Lists) -> Any:
    """Return a networkx graph that joins two people if either lists the other."""
    import networkx as nx

    graph = nx.Graph({person: list(chosen) for person, chosen in lists.items()})
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))  # one's own name only ends a list
    graph.remove_nodes_from([name for name in graph if name not in lists and ends_list(name)])
    return graph


def is_pool(lists: Lists) -> bool:
    """Whether people list only one another, in a way that two sides could not.

    That takes an odd ring, as in a-b-c-a. One slip in a two-sided market can make a ring too, so
    there must be one whichever third of the lists is left out.
    """
    import networkx as nx

    for person, chosen in lists.items():
        # Some write their own name last, for staying alone.
        if person in chosen[:-1] or not all(name in lists or ends_list(name) for name in chosen):
            return False
    people = list(lists)
    for start in range(3):
        left_out = set(people[start::3])
        rest = {person: chosen for person, chosen in lists.items() if person not in left_out}
        if nx.is_bipartite(_graph(rest)):
            return False
    return True


def side_of(person: str, lists: Lists) -> set[str] | None:
    """Return everybody on this person's side, if the lists allow only one split in two."""
    import networkx as nx

    graph = _graph(lists)
    if len(graph) < 2 or not nx.is_connected(graph) or not nx.is_bipartite(graph):
        return None
    one_side, other_side = nx.bipartite.sets(graph)
    return set(one_side if person in one_side else other_side)


def is_one_pool(lists: Lists) -> bool:
    """Whether people who stand on both sides are one pool, in which nobody chooses themselves."""
    everybody = set(lists)
    if all(map(is_numeric, everybody)):  # any two sides may be numbered, so ask for more
        are_complete = all(set(chosen) == everybody - {name} for name, chosen in lists.items())
        return are_complete and len(everybody) > 2
    if len(everybody) == 2:
        return all(name not in chosen for name, chosen in lists.items())
    return len(everybody) > 2 and all(name not in chosen[:-1] for name, chosen in lists.items())
