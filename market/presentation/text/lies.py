"""Who in a market can gain by lying, as one table."""

from collections.abc import Iterator

from market.display import Block, Table
from market.errors import counted, joined
from market.mechanisms.manipulation import Manipulation, report_text
from market.problem.market import Market


def who_can_gain(market: Market, attempts: list[tuple[str, Manipulation]]) -> Iterator[Block]:
    """Yield a row for each person's attempt, which comes with their side, and then the verdict."""
    _, first_attempt = attempts[0]
    yield f"Lying under {first_attempt.setting}, while everybody else tells the truth"
    yield ""
    rows: list[list[object]] = [["who", "side", "the truth gets", "best lie", "the lie gets"]]
    for side, attempt in attempts:
        own_side, _ = market.sides(side)
        honest = attempt.with_ranks(attempt.honest)
        rows.append([attempt.person, own_side.label, honest, *_lie_cells(attempt)])
    yield Table(rows, left=len(rows[0]))
    yield ""

    gainers = [attempt.person for _, attempt in attempts if attempt.lie is not None]
    cut_short = [attempt for _, attempt in attempts if not attempt.exhaustive]
    if gainers:
        yield f"{len(gainers):,} of the {len(attempts):,} can gain by lying: {joined(gainers)}."
    elif cut_short:
        yield "No profitable lie was found, but one may exist."
    else:
        yield f"None of the {len(attempts):,} can gain by lying."
    if cut_short:
        people = counted(len(cut_short), "person", "people")
        yield f"For {people} the search was not exhaustive. Raise --limit for more."
    else:
        yield "The search was exhaustive."
    if any(attempt.places > 1 for _, attempt in attempts):
        yield "With several places, a gain is partners who are each as good, and one better."


def _lie_cells(attempt: Manipulation) -> list[str]:
    if attempt.lie is None:
        return ["none" if attempt.exhaustive else "none found", ""]
    return [report_text(attempt.lie), attempt.with_ranks(attempt.gained)]
