"""Cycles in a graph whose edge i leads from the node `tails[i]` to the node `heads[i]`."""

import numpy as np

from market.problem.side import Array


def any_cycle(tails: Array, heads: Array, nodes: int) -> list[int]:
    """Return the edges of some cycle, in order; or none."""
    cyclic_edges = np.flatnonzero(_is_on_a_cycle(tails, heads, nodes))
    if not len(cyclic_edges):
        return []
    # The first such edge out of each node. In a dictionary the last value wins, so go backwards.
    backwards = cyclic_edges[::-1]
    edge_out_of = dict(zip(tails[backwards].tolist(), backwards.tolist(), strict=True))

    # Follow those edges until a node comes up for the second time.
    path: list[int] = []
    place_in_path: dict[int, int] = {}
    node = int(tails[cyclic_edges[0]])
    while node not in place_in_path:
        place_in_path[node] = len(path)
        edge = edge_out_of[node]
        path.append(edge)
        node = int(heads[edge])
    return path[place_in_path[node] :]


def cycle_with_a_gain(tails: Array, heads: Array, is_gain: Array, nodes: int) -> list[int]:
    """Return the edges of a cycle that starts with an edge marked as a gain; or none."""
    from scipy.sparse import coo_matrix, csgraph

    gains = np.flatnonzero(is_gain & _is_on_a_cycle(tails, heads, nodes))
    if not len(gains):
        return []
    first = int(gains[0])
    graph = coo_matrix((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes))
    _, came_from = csgraph.breadth_first_order(graph.tocsr(), heads[first])

    # For each node, the first edge by which the search came to it. The last value wins.
    used = np.flatnonzero(tails == came_from[heads])[::-1]
    edge_into = dict(zip(heads[used].tolist(), used.tolist(), strict=True))

    # Walk the shortest way back from the first edge's tail to its head.
    backwards = []
    node = tails[first]
    while node != heads[first]:
        backwards.append(edge_into[node])
        node = came_from[node]
    return [first, *reversed(backwards)]


def heads_first(tails: Array, heads: Array, nodes: int) -> list[int]:
    """Return the nodes of a graph with no cycle, each after all those that it leads to."""
    from scipy.sparse import csr_matrix

    edges_into = csr_matrix((np.ones(len(tails), bool), (heads, tails)), shape=(nodes, nodes))
    waits_for = np.bincount(edges_into.indices, minlength=nodes)  # repeated edges count once
    order = np.flatnonzero(waits_for == 0).tolist()
    for node in order:  # which grows as we go
        waiting = edges_into.indices[edges_into.indptr[node] : edges_into.indptr[node + 1]]
        waits_for[waiting] -= 1
        order += waiting[waits_for[waiting] == 0].tolist()
    return order


def _is_on_a_cycle(tails: Array, heads: Array, nodes: int) -> Array:
    """Return, for each edge, whether its ends can reach each other."""
    from scipy.sparse import coo_matrix, csgraph

    if not len(tails):
        return np.zeros(0, bool)
    graph = coo_matrix((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes))
    _, components = csgraph.connected_components(graph, connection="strong")
    return components[tails] == components[heads]
