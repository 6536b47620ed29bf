"""Streams of random numbers that follow one seed, and have nothing else in common.

A sweep gives a market and its runs the same seed. A run must not use `default_rng(seed)`, which
would repeat the numbers that drew the market, so each use has a stream of its own.
"""

from enum import IntEnum

import numpy as np


class Use(IntEnum):
    """What a stream is for. Saved results depend on these numbers."""

    HEED = 0
    PACE = 1
    QUEUES = 2
    # Far from the keys that a user's own `SeedSequence(seed).spawn()` would give.
    MODEL = 1_000_001
    PROPOSER = 1_000_002
    RECEIVER = 1_000_003
    FRESH_TIES = 1_000_004
    POST = 1_000_005
    LEAVERS = 1_000_006
    SHEET_PATTERN = 1_000_007
    SHEET = 1_000_008
    SHEET_VALUES = 1_000_009
    LATECOMERS = 1_000_010
    EQUAL_TOTALS = 1_000_011


def stream(seed: int, use: Use, *whose: int) -> np.random.Generator:
    """Return the stream for one use and, if `whose` is given, for one person or side."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(int(use), *whose)))
