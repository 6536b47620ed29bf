"""Telling two sides from one pool of people who list each other."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from market.files.grids.cells import is_numeric, key
from market.problem.ties import WeakLists

ROOMMATES = (
    "these people all list each other, which is a roommates problem. That is not supported: a "
    "market has two sides, and each lists only the other. If each person really is on both sides, "
    "as when peers review each other, give them a different name on each."
)
Lists = Mapping[str, Collection[str]]  # each person, with those whom they list


def _graph(lists: Lists) -> Any:
    """Return a networkx graph that joins two people if either lists the other."""
    import networkx as nx

    graph = nx.Graph({person: list(chosen) for person, chosen in lists.items()})
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))  # one's own name only ends a list
    return graph


def has_odd_ring(lists: Lists) -> bool:
    """Whether some form an odd ring, as in a-b-c-a, so that they cannot be split in two sides."""
    import networkx as nx

    return not nx.is_bipartite(_graph(lists))


def side_of(person: str, lists: Lists) -> set[str] | None:
    """Return everybody on this person's side, if the lists allow only one split in two."""
    import networkx as nx

    graph = _graph(lists)
    if len(graph) < 2 or not nx.is_connected(graph) or not nx.is_bipartite(graph):
        return None
    one_side, other_side = nx.bipartite.sets(graph)
    return set(one_side if person in one_side else other_side)


def is_bare_pool(lines: list[str]) -> bool:
    """Whether each line has the number of every other line, and not its own: 2 3, 1 3, 1 2."""
    rows = []
    for line in lines:
        if line.strip():
            _, _, after_any_colon = line.rpartition(":")
            rows.append(after_any_colon.replace(",", " ").split())
    if rows and rows[0] == [str(len(rows) - 1)]:  # the first line only counts the rest
        rows = rows[1:]
    if len(rows) < 3 or any(len(row) != len(rows) - 1 for row in rows):
        return False

    first = 0 if "0" in rows[1] else 1  # the second person lists the first
    numbers = [str(number) for number in range(first, first + len(rows))]
    everybody = set(numbers)
    return all(set(row) == everybody - {owner} for owner, row in zip(numbers, rows, strict=True))


def is_one_pool(men: WeakLists, women: WeakLists, one_table: bool) -> bool:
    """Whether the two sides are the same people, who list each other and not themselves.

    Two sides may well share names, such as A, B and C. Their lists then differ, and come from
    different tables.
    """
    his_names = [key(str(name)) for name in men.names]
    her_names = [key(str(name)) for name in women.names]
    if len(his_names) < 2 or len(his_names) != len(her_names) or set(his_names) != set(her_names):
        return False

    # Two sides are usually quick to see: the first man lists the woman who has his name.
    first_list = men.entries[: men.offsets[1]]
    namesake = her_names.index(his_names[0])
    if namesake in first_list[:-1]:  # at the very end, his own name may mean staying alone
        return False

    his_lists = _lists_by_name(men, his_names, her_names)
    if not one_table:
        same_lists = not women.shared and his_lists == _lists_by_name(women, her_names, his_names)
        if not same_lists:
            return False

    return _list_only_each_other(his_lists)


def _list_only_each_other(lists: dict[str, list[str]]) -> bool:
    """Whether these look like lists within one pool, where nobody would choose themselves."""
    everybody = set(lists)
    if all(map(is_numeric, everybody)):  # any two sides may be numbered, so ask for more
        are_complete = all(set(chosen) == everybody - {name} for name, chosen in lists.items())
        return are_complete and len(everybody) > 2
    if len(everybody) == 2:
        return all(name not in chosen for name, chosen in lists.items())
    # Some write their own name last, for staying alone.
    return all(name not in chosen[:-1] for name, chosen in lists.items())


def _lists_by_name(lists: WeakLists, names: list[str], others: list[str]) -> dict[str, list[str]]:
    chosen = np.array(others, object)[lists.entries]  # all the lists, end to end
    rows = np.split(chosen, lists.offsets[1:-1])
    return {name: row.tolist() for name, row in zip(names, rows, strict=True)}
