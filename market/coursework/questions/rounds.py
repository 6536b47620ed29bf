"""A run of proposals on a sheet: how much work it is, and its table of rounds."""

from collections.abc import Iterator

from market.coursework.documents import Part
from market.coursework.questions.base import Work
from market.display import Table
from market.errors import counted
from market.presentation.text.stable import pairs_text
from market.problem.side import Pair
from market.simulation.records.history import NOT_YET
from market.simulation.records.replay import replay
from market.simulation.records.result import Result
from market.simulation.records.result_text import seats_are_final

FEWEST_ROUNDS = 3  # of DA, in a market worth setting
_SPARE_ROUNDS = 2  # a run may take this many more rounds than there are men


def somebody_is_displaced(result: Result) -> bool:
    """Whether somebody is held, and then rejected."""
    _man, _woman, _held_in, rejected_in = result.log.history.holds.T  # an entry for every hold
    return bool((rejected_in != NOT_YET).any())


def work_of(result: Result) -> Work | None:
    """Return a run's rounds and proposals, unless it is over at once or too long to set."""
    size = len(result.market.men)
    fewest_rounds = 2 if size > 3 else 1  # with three a side, one side's run is often that short
    if not fewest_rounds <= result.rounds <= size + _SPARE_ROUNDS:
        return None
    return Work(steps=result.rounds, moves=result.proposals)


def worked_run(result: Result) -> Iterator[Part]:
    """Yield a table of a run's rounds, and its outcome."""
    yield _rounds_table(result)
    effort = f"{counted(result.rounds, 'round')} and {counted(result.proposals, 'proposal')}"
    yield f"The matching is {pairs_text(result)}, after {effort}."


def _rounds_table(result: Result) -> Table:
    header = ["Round", "Proposals", "Rejected"]
    if result.preemptive_rejections:
        header.append("Rejected in advance")
    header.append("Seated for good" if seats_are_final(result) else "Held at the end")

    rows = [header]
    for played in replay(result.log):
        row = [str(played.number), _pairs_cell(played.proposals), _pairs_cell(played.direct)]
        if result.preemptive_rejections:
            row.append(_pairs_cell(played.preemptive))
        held: list[Pair] = []
        for receiver, proposers in played.holding.items():
            held += [(proposer, receiver) for proposer in proposers]
        row.append(_pairs_cell(held))
        rows.append(row)
    return Table(rows)


def _pairs_cell(pairs: list[Pair]) -> str:
    """Return pairs as a table's cell has them."""
    return ", ".join(f"{one}-{other}" for one, other in sorted(pairs)) or "none"
