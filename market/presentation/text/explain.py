"""Why one person got the match they did, told from the log."""

from __future__ import annotations

from market.display import Text
from market.errors import MarketError, counted, joined, plain, quoted
from market.presentation.text.story import Story, not_come, when_leaving
from market.presentation.text.wage_story import wage_lines, wage_outcome
from market.problem.side import Name
from market.progress import progress_bar
from market.simulation.machinery.specs import policy_label
from market.simulation.records.result import Result
from market.simulation.wages.result import WageResult


@progress_bar("Explaining")
def explain(result: Result, person: Name, side: str | None = None) -> str:
    """Return what happened between a person and everyone they preferred to their match.

    It goes down the person's list as far as their worst partner, or to its end if they have a free
    place. For somebody who left, it has only those with whom something passed. With wages, it
    has everybody with whom the person could pair.

    Parameters
    ----------
    result : Result
        A run on the agents engine, which keeps a log.
    person : str or int
        Whose match to explain, on either side.
    side : {"men", "women"}, optional
        The person's side. It is needed only if both sides have the name.

    Returns
    -------
    str
        The outcome, and then a numbered line for each of those choices.

    Raises
    ------
    MarketError
        If `result` is not a run with a log, or the name is unknown, or both sides have it and no
        `side` is given.

    Examples
    --------
    >>> from market import Market, explain, simulate
    >>> market = Market({"al": ["xi", "yo"], "bo": ["xi"]}, {"xi": ["bo", "al"], "yo": ["al"]})
    >>> print(explain(simulate(market), "al"))
    Under DA with men proposing, al, one of the men, is matched with yo (choice 2).
    <BLANKLINE>
    1. al proposed to xi in round 1. xi rejected al at once, holding bo.
    2. al proposed to yo in round 2, and was held from then on.
    """
    if not isinstance(result, Result):
        raise MarketError(f"Expected what simulate() returns, not {quoted(result)}.")
    if not side:
        side = result.market.side_of(person)
    if isinstance(result, WageResult):
        lines = [_headline(result, person, side), "", *wage_lines(result, person, side)]
        remarks = _closing_remarks(result, free_places=0)
        return Text("\n".join([*lines, "", *remarks]).rstrip())
    return _explain_by_list(result, person, side)


def _explain_by_list(result: Result, person: Name, side: str) -> Text:
    own_side, _ = result.market.sides(side)
    capacity = own_side.capacity(person)
    choices = own_side[person]
    story = Story(result, person, side)

    lines = [_headline(result, person, side), ""]
    if person in result.due_before[side]:
        return Text("\n".join([*lines, *_closing_remarks(result, free_places=0)]))
    if capacity == 0:
        lines.append(f"{plain(person)} has no places.")
        callers = story.recalled_by()
        if callers:
            lines.append(f"So {plain(person)} refused the recalls of {joined(callers)}.")
        return Text("\n".join(lines))
    if not choices:
        lines.append(f"{plain(person)} lists nobody.")
        return Text("\n".join(lines))

    if person in result.left_before[side]:
        free_places = 0
        with_own_line = {other for other in choices if story.exchange_with(other)}
    else:
        partners = list(result.ranks[side][person])  # best first, and the unlisted last
        free_places = capacity - len(partners)
        if free_places or partners[-1] not in choices:
            with_own_line = set(choices)
        else:
            with_own_line = set(choices[: choices.index(partners[-1]) + 1])
    for rank, other in enumerate(choices, 1):
        if other in with_own_line:
            lines.append(f"{rank}. {story.about(other)}")
    if not with_own_line:
        lines.append(f"Nothing had passed between {plain(person)} and anybody on their list.")

    remarks = story.other_rejections(with_own_line) + _closing_remarks(result, free_places)
    if remarks:
        lines.append("")
        lines += remarks
    return Text("\n".join(lines))


def _outcome(result: Result, person: Name, side: str) -> str:
    """Return "is matched with yo (choice 2)" or "is unmatched"."""
    if isinstance(result, WageResult):
        return wage_outcome(result, person, side)
    own_side, _ = result.market.sides(side)
    as_listed = {other: rank for rank, other in enumerate(own_side[person], 1)}
    partners = []
    for partner, rank in result.ranks[side][person].items():
        if rank is None:
            partners.append(f"{partner} (unlisted)")
        elif rank == as_listed[partner]:
            partners.append(f"{partner} (choice {rank})")
        else:
            partners.append(
                f"{partner} (choice {as_listed[partner]}, or {rank} of {result.who_counts})"
            )
    return f"is matched with {joined(partners)}" if partners else "is unmatched"


def _headline(result: Result, person: Name, side: str) -> str:
    """Return the sentence that says whom the person got, and in which run."""
    if person in result.left_before[side]:
        outcome = f"left {when_leaving(result, result.left_before[side][person])}"
    elif person in result.due_before[side]:
        outcome = not_come(result, result.due_before[side][person])
    elif result.is_over:
        outcome = _outcome(result, person, side)
    else:
        outcome = f"{_outcome(result, person, side)} for now"
    if person in result.arrived_before[side]:
        outcome = f"came before round {result.arrived_before[side][person]}, and {outcome}"
    proposers, _ = result.market.sides(result.propose)
    own_side, _ = result.market.sides(side)
    return (
        f"Under {plain(policy_label(result.name))} with {proposers.label} proposing, "
        f"{plain(person)}, one of the {own_side.label}, {outcome}."
    )


def _closing_remarks(result: Result, free_places: int) -> list[str]:
    """Return the lines on unfilled places, and on anything unusual about the run or the market."""
    remarks = []
    if free_places:
        unfilled = f"{counted(free_places, 'place')} unfilled"
        if result.finished:
            remarks.append(f"The list ends there, with {unfilled}.")
        else:
            remarks.append(f"That leaves {unfilled}.")
    if not result.finished:
        remarks.append(result.ending)
    if result.circumstances:
        remarks.append(f"(The run: {result.circumstances}.)")
    if result.market.description:
        remarks.append(f"(The market: {plain(result.market.description)}.)")
    return remarks
