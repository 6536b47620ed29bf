"""Every efficient matching of a market, and each student's chances, as text or JSON."""

import math
from collections.abc import Iterator
from typing import Any

from market.display import Block, Table
from market.errors import counted, joined
from market.mechanisms.assign import assign
from market.mechanisms.owners import has_one_core_outcome, houses_as_good_as_own
from market.mechanisms.picking_orders import EfficientMatching, chances_by_student, order_text
from market.presentation.text.mechanisms import qualities
from market.problem.market import has_typed_ties


def efficient_blocks(matchings: list[EfficientMatching], most: int) -> Iterator[Block]:
    """Yield a table of the first `most` matchings, and then one of each student's chances."""
    market = matchings[0].market
    students, schools = market.sides()
    orders = counted(math.factorial(len(students)), "picking order")
    yield f"{counted(len(matchings), 'efficient matching')}, from {orders} ({market})"
    yield ""
    yield _matchings_table(matchings[:most])
    if len(matchings) > most:
        yield f"These are the likeliest {most:,}. Add --all to see all {len(matchings):,}."
    yield "Serial dictatorship gives each in the order shown. Its chance is its share of orders."
    yield ""

    chances = chances_by_student(matchings)
    given = set().union(*chances.values())
    columns = [school for school in schools if school in given]
    rows: list[list[object]] = [[students.label, *columns, "unplaced"]]
    for student, his_chances in chances.items():
        rows.append([student, *(his_chances.get(school, 0) for school in [*columns, None])])
    yield "Chances under a random order"
    yield Table(rows)
    if len(columns) < len(schools):
        never_given = [school for school in schools if school not in given]
        yield f"Nobody ever gets {joined(never_given, last='or')}."

    if students.has_ties:
        yield "All this goes by the ties as they were broken."
        yield "With tied options equal, some of these may not be efficient, and others may be."
    elif has_typed_ties(market):
        yield "Stability goes by the ties as they were broken. Left as ties, more may be stable."


def _matchings_table(matchings: list[EfficientMatching]) -> Table:
    market = matchings[0].market
    students = list(market.men)
    verdicts = _verdicts(matchings)
    titles = {key: title for key, title in qualities(market).items() if key in verdicts}
    rows: list[list[object]] = [["", *students, "an order", "chance", *titles.values()]]
    for index, matching in enumerate(matchings):
        school_of = dict(matching.pairs)
        seats = [school_of.get(student, "-") for student in students]
        answers = ["yes" if verdicts[key][index] else "no" for key in titles]
        rows.append(
            [f"{index + 1}.", *seats, order_text(matching.order), matching.chance, *answers]
        )
    return Table(rows, left=len(students) + 2)


def efficient_json(matchings: list[EfficientMatching]) -> dict[str, Any]:
    """Return what `efficient --json` prints. A chance is text, such as "1/3", to stay exact."""
    market = matchings[0].market
    verdicts = _verdicts(matchings)
    listed = []
    for index, matching in enumerate(matchings):
        card = {"pairs": matching.pairs, "order": matching.order, "chance": str(matching.chance)}
        listed.append(card | {key: answers[index] for key, answers in verdicts.items()})

    placed = {}
    unplaced = {}
    for student, chances in chances_by_student(matchings).items():
        unplaced[student] = str(chances.pop(None))
        placed[student] = {school: str(chance) for school, chance in chances.items()}
    return {
        "matchings": listed,
        "chances": placed,
        "unplaced": unplaced,
        "ties_broken": has_typed_ties(market),
        "seed": market.seed,
    }


def _verdicts(matchings: list[EfficientMatching]) -> dict[str, list[bool]]:
    """Return each quality with an answer for each matching. The usual tests would be slow."""
    market = matchings[0].market
    # DA's matching is better for the students than any other stable one, so no other is efficient.
    da = assign(market, "da")
    verdicts = {"stable": [matching == da for matching in matchings]}
    if market.housing:
        good_enough = houses_as_good_as_own(market)
        verdicts["individually_rational"] = []
        for matching in matchings:
            house_of = dict(matching.pairs)
            nobody_loses = all(house_of.get(owner) in good_enough[owner] for owner in good_enough)
            verdicts["individually_rational"].append(nobody_loses)
    if has_one_core_outcome(market):
        ttc = assign(market, "ttc")
        verdicts["in_core"] = [matching == ttc for matching in matchings]
    return verdicts
