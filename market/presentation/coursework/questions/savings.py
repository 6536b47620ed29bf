"""The question on what ADA saves."""

import re
from collections.abc import Collection, Iterator

from market.errors import MarketError, counted, joined
from market.files.answers.free_text import (
    refuse_doubts,
    sentences_in,
)
from market.files.answers.sentences import Sentence
from market.files.notation.lines import Line
from market.presentation.coursework.documents import Part
from market.presentation.coursework.questions.base import (
    RIGHT,
    Exercise,
    Question,
    Work,
    mark_matching,
)
from market.presentation.coursework.questions.rounds import (
    work_of,
    worked_run,
)

_NUMBER_WORDS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
_SAVING = re.compile(r"\b(?:sav\w+|fewer|less)\b", re.IGNORECASE)
_COUNT = re.compile(
    rf"""
    (?<![\w./-]) (?P<number> \d{{1,4}} | {"|".join(_NUMBER_WORDS)} )
    \  (?:fewer\ |less\ )? (?P<noun> round|proposal )
    """,
    re.VERBOSE,
)


class RunADA(Question):
    """Run ADA, and count what it saves."""

    name = "ada"
    title = "ADA"

    def text(self, exercise: Exercise) -> str:
        if exercise.women == "schools":
            rule = "a school that is full also rejects in advance everybody below those it holds"
        else:
            rule = "a woman who holds a man also rejects in advance everybody she ranks below him"
        return (
            f"Run accelerated deferred acceptance (ADA), in which {rule}. How many rounds and "
            f"proposals does it save on DA, with the {exercise.men} proposing?"
        )

    def form(self, exercise: Exercise) -> str:
        return "It saves ... rounds and ... proposals."

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        if min(self._savings(exercise).values()) < 1 or not work_of(exercise.da):
            return None
        # Both runs have to be made. The proposals are left free, so that answers differ.
        return Work(steps=exercise.ada.rounds, moves=exercise.da.rounds)

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        yield from worked_run(exercise.ada)
        yield f"It saves {self._savings_text(exercise)}."

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        sentences = sentences_in(exercise.market, answer)
        if any(sentence.names for sentence in sentences):
            fault = mark_matching(answer, exercise.ada, "ADA")
            if fault:
                return fault
        if _stated_savings(sentences) != self._savings(exercise):
            return f"It saves {self._savings_text(exercise)}."
        return RIGHT

    def _savings(self, exercise: Exercise) -> dict[str, int]:
        return {
            "round": exercise.da.rounds - exercise.ada.rounds,
            "proposal": exercise.da.proposals - exercise.ada.proposals,
        }

    def _savings_text(self, exercise: Exercise) -> str:
        return joined(counted(number, noun) for noun, number in self._savings(exercise).items())


def _stated_savings(sentences: list[Sentence]) -> dict[str, int]:
    """Return the one count of rounds and the one of proposals that an answer says are saved."""
    about_savings = [sentence for sentence in sentences if _SAVING.search(sentence.text)]
    says_only_counts = len(sentences) == 1 and not sentences[0].names
    if says_only_counts:
        about_savings = sentences
    refuse_doubts(sentences, about_savings)
    counts = []
    for sentence in about_savings:
        for count in _COUNT.finditer(sentence.text.casefold()):
            digits = count["number"]
            number = int(digits) if digits.isdecimal() else _NUMBER_WORDS.index(digits)
            counts.append((count["noun"], number))
    if sorted(noun for noun, _ in counts) != ["proposal", "round"]:
        raise MarketError("it does not say clearly how many rounds and proposals are saved.")
    return dict(counts)
