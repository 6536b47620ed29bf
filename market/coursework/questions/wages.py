"""The question on wages: the best pairs of firms and workers, and their lowest stable wages."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import permutations

from market.coursework.answers.free_text import FoundPair, as_one_matching, find_pairs
from market.coursework.answers.leftovers import refuse_leftovers
from market.coursework.answers.sentences import sentences_in
from market.coursework.documents import Part
from market.coursework.forms import Field, Parts, matching_from, numbers_from, pairs_field
from market.coursework.questions.base import RIGHT, Exercise, Question, Work, first_difference
from market.display import Table
from market.files.notation.lines import Line
from market.problem.matching import Matching, as_matching
from market.problem.side import Array, Name
from market.problem.wage_market import WageMarket
from market.stability.core import core

# After a pair: " at 4", ": $4.5" or ", wage 4)". Anything more would leave it in doubt.
_WAGE = re.compile(
    r"""
    [\s:=,;|@()]* (?: (?:at|for|with|paying|pays|paid|a|wage|of) [\s:=]+ )* [$£€]?
    (?P<wage> \d{1,6} (?:\.\d+)? )
    (?: ,\ total:?\ \d+ )? [\s,;.|()\]}]* (?: and [\s(]+ )?
    """,
    re.VERBOSE | re.IGNORECASE,
)


class LowestWages(Question):
    """Find the firms' best point of the core."""

    name = "wages"
    title = "Wages"
    fits_houses = True  # its market is its own
    has_wages = True

    def text(self, exercise: Exercise) -> str:
        return (
            "Each firm hires one worker. Find the pairs with the greatest total value. Then find "
            "the lowest wages at which no firm and worker would both do better together."
        )

    def form(self, exercise: Exercise) -> str:
        firms = exercise.market.men.names
        workers = exercise.market.women.names
        return f"{firms[0]}-{workers[1]} at 5, {firms[1]}-{workers[0]} at 0, ..."

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        market = _wage_market(exercise)
        best, second_best, *_ = sorted(_totals(market.values), reverse=True)
        paid = [wage for wage in core(market).lowest.values() if wage > 0]
        # One of the lowest wages is always 0. Each of the others should have to be worked out.
        if best == second_best or len(paid) < len(market.men) - 1:
            return None
        return Work(steps=len(paid))

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        market = _wage_market(exercise)
        found = core(market)
        yield (
            f"The greatest total value is {found.surplus}. At the lowest wages each firm's profit "
            "is what it adds to that total, and the rest of the pair's value is the wage."
        )
        rows: list[list[object]] = [
            ["Pair", "Value", "Best total without the firm", "Profit", "Wage"]
        ]
        for (firm, worker), wage in found.lowest.items():
            value = market.values[market.men.position(firm), market.women.position(worker)]
            profit = int(value - wage)
            rows.append([f"{firm}-{worker}", int(value), found.surplus - profit, profit, wage])
        yield Table(rows, left=len(rows[0]))
        paid = [f"{firm}-{worker} at {wage}" for (firm, worker), wage in found.lowest.items()]
        yield f"The pairs and wages are {', '.join(paid)}."

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        pairs = find_pairs(exercise.people, answer)
        fault = self._fault_of_pairs(exercise, as_one_matching(exercise.people, pairs))
        if fault:
            return fault
        wages = [(pair.man, _wage_after(pair)) for pair in pairs]
        refuse_leftovers(sentences_in(exercise.people, answer), [wage for _, wage in wages])
        return self._fault_of_wages(exercise, wages)

    def fields(self, exercise: Exercise) -> list[Field]:
        hires = pairs_field(exercise.people, "Each firm's worker")
        return [hires, Field("numbers", "The wage that each firm pays", hires.labels)]

    def mark_form(self, exercise: Exercise, parts: Parts) -> str:
        fault = self._fault_of_pairs(exercise, matching_from(exercise.people, parts[0]))
        if fault:
            return fault
        firms = [str(firm) for firm in exercise.market.men]
        wages = zip(firms, numbers_from(parts[1], firms), strict=True)
        return self._fault_of_wages(exercise, wages)

    def _fault_of_pairs(self, exercise: Exercise, given: Matching) -> str:
        best = as_matching(exercise.people, core(_wage_market(exercise)).pairs)
        return first_difference(given, best, "the greatest total")

    def _fault_of_wages(self, exercise: Exercise, wages: Iterable[tuple[Name, float]]) -> str:
        found = core(_wage_market(exercise))
        worker_of = dict(found.pairs)
        for firm, wage in wages:
            lowest = found.lowest[firm, worker_of[firm]]
            if wage != lowest:
                return f"The lowest wage of {firm}-{worker_of[firm]} is {lowest}, not {wage:g}."
        return RIGHT


def _wage_market(exercise: Exercise) -> WageMarket:
    assert isinstance(exercise.market, WageMarket)
    return exercise.market


def _totals(values: Array) -> list[float]:
    """Return the total value of each way to pair everybody."""
    firms = range(len(values))
    return [values[firms, workers].sum() for workers in permutations(firms)]


def _wage_after(pair: FoundPair) -> float:
    stated = _WAGE.fullmatch(pair.after)
    if not stated:
        raise pair.sentence.fault(f"the wage of {pair.man}-{pair.woman} is not clear.")
    return float(stated["wage"])
