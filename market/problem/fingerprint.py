"""A short code that changes with any edit to a market."""

import hashlib

import numpy as np

from market.problem.market import Market
from market.problem.ties import lists_of


def fingerprint(market: Market) -> str:
    """Return a code for the names, lists, ties and capacities. How a lottery fell is left out."""
    digest = hashlib.sha256()
    for side in market.sides():
        lists = lists_of(side, with_ties=side.tie_rule != "listed")
        entries = lists.entries
        if lists.tied.any():
            groups = np.cumsum(~lists.tied)
            entries = entries[np.lexsort((entries, groups))]
        digest.update(ascii(list(side.names)).encode())
        for numbers in (lists.offsets, entries, lists.tied, side.capacities):
            digest.update(numbers.astype("<i4").tobytes())
    return "x" + digest.hexdigest()[:16]  # the letter keeps a spreadsheet from seeing a number
