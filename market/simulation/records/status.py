"""How one pair stands after a round. Lists mark each of their entries by this."""

from typing import NamedTuple

from market.problem.side import Pair
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, RECALL, REFUSAL
from market.simulation.records.replay import Letter, State


class Status(NamedTuple):
    """How a pair stands, as one of the two sees it."""

    is_gone: bool = False  # either of them; nothing else then matters
    is_to_come: bool = False  # likewise
    is_held: bool = False
    is_waiting: bool = False  # his proposal has reached her, and has no answer
    is_posted: bool = False  # it is still in the post
    rejection: str | None = None  # its kind: for her once it is sent, and for him once it arrives
    coming: str | None = None  # the kind of a rejection that is in the post to him
    crossed: bool = False
    ignored: bool = False
    given_up: bool = False  # she is not told
    missed: bool = False  # she came after him, and has not recalled him
    refused: bool = False  # by him, and nothing has passed since


def status(state: State, pair: Pair, proposing: bool) -> Status:
    """Return how a pair stands, for its proposer or its receiver. `state` is from `state_after`."""
    if state.is_parted(pair):
        return Status(is_gone=True)
    man, woman = pair
    if state.is_to_come(man, proposing=True) or state.is_to_come(woman, proposing=False):
        return Status(is_to_come=True)
    dealings = state.dealings[pair]
    letters = _latest_exchange(dealings)
    known = {letter.kind for letter in letters if letter.arrived or not proposing}
    in_the_post = {letter.kind for letter in letters if letter in state.in_the_post}
    return Status(
        is_held=man in state.holding[woman],
        is_waiting=any(letter in state.waiting for letter in letters),
        is_posted=PROPOSAL in in_the_post,
        rejection=_rejection_among(known),
        coming=_rejection_among(in_the_post) if proposing else None,
        crossed=any(letter.crosses for letter in letters),
        ignored=any(letter.ignores for letter in letters),
        given_up=proposing and pair in state.given_up,
        missed=not dealings and state.came_after_him(pair),
        refused=bool(dealings) and dealings[-1].kind == REFUSAL,
    )


def _latest_exchange(letters: list[Letter]) -> list[Letter]:
    """Return a pair's letters from the last proposal or recall on, and any warning of that."""
    openings = [letter for letter in letters if letter.kind in (PROPOSAL, RECALL)]
    if not openings:
        return letters
    last = openings[-1]
    return [letter for letter in letters if letter.sent >= last.sent or letter is last.warning]


def _rejection_among(kinds: set[str]) -> str | None:
    for kind in (DIRECT, PREEMPTIVE):  # her answer to his proposal is the last word
        if kind in kinds:
            return kind
    return None
