"""The question on what ADA saves."""

import re
from collections.abc import Collection, Iterator

from market.coursework.answers.free_text import refuse_doubts, sentences_in
from market.coursework.answers.sentences import Sentence
from market.coursework.documents import Part
from market.coursework.questions.base import RIGHT, Exercise, Question, Work, mark_matching
from market.coursework.questions.rounds import work_of, worked_run
from market.errors import MarketError, counted, joined
from market.files.notation.lines import Line

_NUMBER_WORDS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
_SAVING = re.compile(r"\b(?:sav\w+|fewer|less)\b", re.IGNORECASE)
# A statement of the savings has only these words, beside its two numbers and their nouns.
_FILLER = re.compile(r"sav\w+|fewer|less|it|ada|this|that|so|we|and|is|are|by")
_WORD = re.compile(r"[^\W_]+|[-<>+/\0]|(?<=\d)\.(?=\d)")  # signs too, which are no filler
_WORKING = re.compile(r"^.*, so\b|(?<!\d)\d+ ?- ?\d+ ?=")  # "DA takes 6 ..., so", and "6 - 4 ="
_AGAINST_DA = re.compile(r"\b(?:on|than|over|compared (?:to|with)) DA\b", re.IGNORECASE)
_MOST_DIGITS = 9
_NOUNS = ["proposal", "round"]


class RunADA(Question):
    """Run ADA, and count what it saves."""

    name = "ada"
    title = "ADA"
    is_in_words = True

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
        savings = self._savings(exercise)
        if min(savings.values()) < 1 or not work_of(exercise.da):
            return None
        if apart_from and savings["proposal"] == 1:  # which is anybody's first guess
            return None
        # Both runs have to be made, so the work is the rounds of each.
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
    statement = [sentence for sentence in sentences if _SAVING.search(sentence.text)]
    if not statement:  # bare counts will do, if there is nothing else
        statement = sentences
    refuse_doubts(sentences, statement)
    text = " ".join(sentence.text.lstrip("-• ") for sentence in statement)
    text = _AGAINST_DA.sub("", _WORKING.sub("", text))

    numbers = []
    nouns = []
    for word in _WORD.findall(text.casefold()):
        if word.isdecimal():
            numbers.append(int(word[:_MOST_DIGITS]))
        elif word in _NUMBER_WORDS:
            numbers.append(_NUMBER_WORDS.index(word))
        elif not _FILLER.fullmatch(word):
            nouns.append(word.removesuffix("s"))
    if len(numbers) != len(_NOUNS) or sorted(nouns) != _NOUNS:
        raise MarketError("it does not say plainly how many rounds and proposals are saved.")
    return dict(zip(nouns, numbers, strict=True))
