"""A compiled argsort for the generator's keys, which are spread almost evenly."""

import numpy as np
from numba import njit

from market.problem.side import Array


@njit(cache=True, nogil=True)
def sort_rows(draws: Array, spread: float, common: Array, out: Array) -> None:
    """Fill each row of `out` with the stable argsort of `spread * draws + common`.

    Keys lie in [0, n - 1], so a counting sort on them leaves little for insertion to do.
    """
    n = draws.shape[1]
    per_unit = 4  # more buckets than keys: collisions cost more than empty buckets do
    keys, buckets = np.empty(n), np.empty(n, np.uint32)
    starts, order = np.empty(per_unit * n + 1, np.uint32), np.empty(n, np.uint32)
    for row in range(len(draws)):
        for i in range(n):
            keys[i] = spread * draws[row, i] + common[i]
            buckets[i] = np.uint32(keys[i] * per_unit)
        starts[:] = 0
        for i in range(n):
            starts[buckets[i]] += 1
        total = np.uint32(0)
        for bucket in range(len(starts)):
            starts[bucket], total = total, np.uint32(total + starts[bucket])
        for i in range(n):
            order[starts[buckets[i]]] = i
            starts[buckets[i]] += 1
        largest = keys[order[0]]
        for i in range(1, n):
            item = order[i]
            key = keys[item]
            if key >= largest:
                largest = key
                continue
            place = i
            while place > 0 and keys[order[place - 1]] > key:
                order[place] = order[place - 1]
                place -= 1
            order[place] = item
        for i in range(n):
            out[row, i] = order[i]
