"""What a compiled run with options keeps in place of a log."""

from dataclasses import dataclass

from market.problem.side import Array
from market.simulation.records.events import History


@dataclass(frozen=True, eq=False)
class Outline:
    """How a run ended, besides its pairs and counts."""

    history: History  # with no letters, and no events but who came and went
    unanswered: Array  # a (proposer, receiver) row for each proposal that is
    lapsed: Array  # likewise, whether it was held or unanswered
    # A packed bit for each entry of the proposers' lists, if people came or went.
    asked: Array
    warned: Array
