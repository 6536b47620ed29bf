"""Picking the k-th of those left, again and again, in logarithmic time each.

A Fenwick tree counts who is left. Its node i counts those in the `_span(i)` places that end with
the i-th: node 6 covers the 5th and 6th, node 7 the 7th, and node 8 the first eight.
"""

import numpy as np

from market.compiling import compiled, inlined
from market.problem.side import Array


@compiled
def pick_rows(order: Array, skips: Array, out: Array) -> None:
    """Fill each row of `out` from the whole `order`, passing over `skips` of those still left.

    From the order [7, 8, 9], the skips [1, 1, 0] pick [8, 9, 7].
    """
    last_node = 1
    while last_node < len(order):
        last_node *= 2
    tree = np.empty(last_node + 1, np.int32)
    for node in range(last_node + 1):
        tree[node] = _span(node)  # everybody is left

    n_rows, n_picks = skips.shape
    places_taken = np.empty(n_picks, np.int64)
    for row in range(n_rows):
        for pick in range(n_picks):
            place = _take(tree, skips[row, pick])
            places_taken[pick] = place
            out[row, pick] = order[place]
        for pick in range(n_picks):
            _put_back(tree, places_taken[pick])


@inlined
def _span(node: int) -> int:
    """Return the greatest power of two that divides the number."""
    return node & -node


@inlined
def _take(tree: Array, skip: int) -> int:
    """Remove the one after `skip` others who are left. Return its place, from 0."""
    place = 0
    step = len(tree) - 1
    while step > 0:
        node = place + step
        if tree[node] <= skip:  # pass over all that this node covers
            skip -= tree[node]
            place = node
        else:  # the one to take is among them
            tree[node] -= 1
        step //= 2
    return place


@inlined
def _put_back(tree: Array, place: int) -> None:
    """Count a place again in every node that covers it."""
    node = place + 1
    while node < len(tree):
        tree[node] += 1
        node += _span(node)
