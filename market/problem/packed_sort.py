"""A quick stable argsort for the generator's keys.

NumPy sorts plain integers with vector instructions, far faster than it finds an order. So each
key's top bits are packed with its index, and the few that then look equal are mended afterwards.
"""

from collections.abc import Iterable

import numpy as np

from market.compiling import compiled, inlined
from market.problem.side import Array


def sort_rows(blocks: Iterable[tuple[Array, Array]], spread: float, common: Array) -> None:
    """For each (draws, out), fill the rows of `out` with the stable argsort of their keys.

    The keys are `spread * draws + common`, and must lie in [0, n - 1]. The first block is largest.
    """
    index_bits, scratch = (len(common) - 1).bit_length(), None
    kind, bits = (np.int32, 31) if index_bits <= 14 else (np.int64, 62)
    for draws, out in blocks:
        scratch = np.empty(draws.shape, kind) if scratch is None else scratch
        packed = scratch[: len(draws)]
        _pack(draws, spread, common, 2.0 ** (bits - 2 * index_bits), index_bits, packed)
        packed.sort()
        _unpack(draws, spread, common, index_bits, packed, out)


@compiled
def _pack(
    draws: Array, spread: float, common: Array, scale: float, index_bits: int, packed: Array
) -> None:
    for row in range(len(draws)):
        for i in range(draws.shape[1]):
            top = packed.dtype.type((spread * draws[row, i] + common[i]) * scale)
            packed[row, i] = top << index_bits | i


@compiled
def _unpack(
    draws: Array, spread: float, common: Array, index_bits: int, packed: Array, out: Array
) -> None:
    n, mask = draws.shape[1], (1 << index_bits) - 1
    for row in range(len(draws)):
        line, order = packed[row], out[row]
        for i in range(n):
            order[i] = line[i] & mask
        for start in range(1, n, 64):  # whole stretches can be checked with vector instructions
            these, before = line[start : start + 64], line[start - 1 : start + 63]
            alike = 0
            for i in range(len(these)):
                alike += these[i] ^ before[i] <= mask
            for i in range(len(these) if alike else 0):
                if these[i] ^ before[i] <= mask:
                    _mend(draws[row], spread, common, order, start + i)


@inlined
def _mend(draws: Array, spread: float, common: Array, order: Array, place: int) -> None:
    """Move an item back past those with a greater exact key."""
    item = order[place]
    key = spread * draws[item] + common[item]
    while place and spread * draws[order[place - 1]] + common[order[place - 1]] > key:
        order[place] = order[place - 1]
        place -= 1
    order[place] = item
