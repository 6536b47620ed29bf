"""The question that asks for every stable matching."""

import re
from collections.abc import Collection, Iterator

from market.coursework.answers.free_text import FoundPair, as_one_matching, find_pairs
from market.coursework.answers.leftovers import (
    NUMBER_WORDS,
    refuse_leftovers,
    refuse_other_words,
    value_of,
)
from market.coursework.answers.sentences import sentences_in
from market.coursework.documents import Part
from market.coursework.forms import Field, Parts, matching_from, pairs_field
from market.coursework.questions.base import RIGHT, Exercise, Question, Work
from market.errors import MarketError
from market.files.notation.lines import Line
from market.files.words import words_of
from market.problem.matching import Matching
from market.stability.stable_set import StableMatchings
from market.stability.text import pairs_text

_LABEL = re.compile(r"^\s*M_?\d\s*[:=](?=.*\d\s*[-,]\s*[a-z]\d)")  # the "M1:" before some pairs
_HARMLESS_WORD = re.compile(
    r"""
    there|are|is|the|these|they|all|and|in|total|of|set|stable|matchings?|answer|optimal|best|for
    |(?:wo)?m[ae]n|students?|schools?|two|three|four|five|six|with|gets|unmatched|mu|\u03bc|m|[a-f]
    |i|we|found|find|exactly|so
    """,
    re.VERBOSE,
)
_TOTAL = re.compile(r"\btotal\b[a-z:= ]{0,20}\b(\d{1,9})", re.IGNORECASE)
_SIDE = re.compile(r"\b(?:(?P<men>m[ae]n|students?)|wom[ae]n|schools?)\b", re.IGNORECASE)


class EveryStableMatching(Question):
    """List the stable matchings."""

    name = "stable"
    title = "Every stable matching"

    def text(self, exercise: Exercise) -> str:
        return "Find every stable matching."

    def form(self, exercise: Exercise) -> str:
        return f"{exercise.pairs_form} and each other matching on a new line"

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        if exercise.da_women == exercise.da:
            return None
        count = StableMatchings(exercise.market).count()
        both_ends_are_asked = "da" in apart_from and "da-women" in apart_from
        if both_ends_are_asked and count == 2:  # there would be nothing more to find
            return None
        return Work(steps=count)

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        for matching in StableMatchings(exercise.market):
            yield pairs_text(matching)

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        market = exercise.market
        answer = [Line(line.number, _LABEL.sub("", line.text)) for line in answer]
        groups = _one_after_another(find_pairs(market, answer))
        sentences = sentences_in(market, answer)
        # Other words may disown a matching on the list, or add one to it.
        refuse_other_words(sentences, _HARMLESS_WORD, "which matchings are meant")
        given = [as_one_matching(market, pairs) for pairs in groups]
        if any(len(matching.pairs) < len(exercise.da.pairs) for matching in given):
            raise MarketError("a matching lacks a pair, or it is not clear where it ends.")
        fault = self._fault(exercise, given)
        if fault == RIGHT:  # a number may say how many there are
            refuse_leftovers(sentences, stated=[len(given)])
            _refuse_false_labels(exercise, answer, groups)
        return fault

    def fields(self, exercise: Exercise) -> list[Field]:
        return [pairs_field(exercise.market, "Matching 1", repeats=True)]

    def mark_form(self, exercise: Exercise, parts: Parts) -> str:
        given = [matching_from(exercise.market, words) for words in parts if words]
        return self._fault(exercise, given)

    def _fault(self, exercise: Exercise, given: list[Matching]) -> str:
        stable = list(StableMatchings(exercise.market))
        for matching in given:
            if matching not in stable:
                name = pairs_text(matching) if matching.pairs else "The empty matching"
                return f"{name} is not stable."
        for matching in stable:
            if matching not in given:
                return f"{pairs_text(matching)} is missing."
        return RIGHT


def _refuse_false_labels(
    exercise: Exercise, answer: list[Line], groups: list[list[FoundPair]]
) -> None:
    """Refuse a wrong count, and "men-optimal" at a matching that is not."""
    for line in answer:
        counts = [word for word in words_of(line.text) if word in NUMBER_WORDS]
        for count in counts + _TOTAL.findall(line.text):
            if value_of(count) != len(groups):
                raise MarketError(f"line {line.number}: it is not clear what {count!r} counts.")
        from_here = [pairs for pairs in groups if pairs[-1].sentence.line_number >= line.number]
        for side, pairs in zip(_SIDE.finditer(line.text), from_here, strict=False):
            best = exercise.da if side["men"] else exercise.da_women
            if as_one_matching(exercise.market, pairs) != best:
                raise MarketError(f"line {line.number}: check which is best for {side[0]!r}.")


def _one_after_another(pairs: list[FoundPair]) -> list[list[FoundPair]]:
    """Return the pairs of each matching. A new one starts where a man comes up again."""
    groups: list[list[FoundPair]] = [[]]
    for pair in pairs:
        if any(pair.man == earlier.man for earlier in groups[-1]):
            groups.append([])
        groups[-1].append(pair)
    return groups
