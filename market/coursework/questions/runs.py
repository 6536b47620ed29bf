"""Questions that ask for a run of proposals: DA from either side, ADA and Boston."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from market.coursework.answers.free_text import refuse_doubts
from market.coursework.answers.leftovers import NUMBER, NUMBER_WORDS, refuse_leftovers, value_of
from market.coursework.answers.sentences import Sentence, sentences_in
from market.coursework.documents import Part
from market.coursework.forms import NOBODY, Field, Parts, numbers_from
from market.coursework.questions.base import (
    RIGHT,
    Exercise,
    MechanismQuestion,
    Question,
    Work,
    mark_matching,
)
from market.coursework.questions.gains import says_only_what_is_so
from market.display import Table
from market.errors import MarketError, counted, joined
from market.files.notation.lines import Line
from market.problem.matching import Matching
from market.problem.side import Name, Pair
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, Event
from market.simulation.records.replay import replay
from market.simulation.records.result import Result, seats_are_final
from market.stability.text import pairs_text

FEWEST_ROUNDS = 3  # of DA, in a market worth setting
_SPARE_ROUNDS = 2  # a run may take this many more rounds than there are men

# For reading what an answer says that ADA saves.
_SAVING = re.compile(r"\b(?:sav\w+|fewer|less)\b", re.IGNORECASE)
# A statement of the savings has only these words, beside its two numbers and their nouns.
_FILLER = re.compile(r"sav\w+|fewer|less|it|ada|this|that|so|we|and|is|are|by")
_WORD = re.compile(r"[^\W_]+|[-<>+/\0]|(?<=\d)\.(?=\d)")  # signs too, which are no filler
_WORKING = re.compile(r"^.*, so\b|(?<!\d)\d+ ?- ?\d+ ?=")  # "DA takes 6 ..., so", and "6 - 4 ="
_AGAINST_DA = re.compile(r"\b(?:on|than|over|compared (?:to|with)) DA\b", re.IGNORECASE)
_MOST_DIGITS = 9
_NOUNS = ["proposal", "round"]
_SAVED = ["Rounds", "Proposals"]
_SUBTRACTION = re.compile(r"(?<!\d)(\d{1,9}) ?- ?(\d{1,9}) ?=")
_TAKES = re.compile(r" (?:takes|took|needs|needed|uses|used)\b")
_NEW_SUBJECT = re.compile(r"\b(ADA|DA|so|sav\w++)\b", re.IGNORECASE)


class RunDA(MechanismQuestion):
    """Run DA with the men proposing."""

    name = "da"
    title = "DA"
    mechanism = "DA"

    def text(self, exercise: Exercise) -> str:
        return (
            f"Run deferred acceptance (DA) with the {exercise.men} proposing. Show each round, and "
            "give the matching."
        )

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        if exercise.da.rounds < FEWEST_ROUNDS:
            return None
        if apart_from and not somebody_is_displaced(exercise.da):  # Boston's working would do
            return None
        return _work_of(exercise.da)

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        return _worked_run(exercise.da)

    def outcome(self, exercise: Exercise) -> Matching:
        return exercise.da


class RunDAFromTheOtherSide(MechanismQuestion):
    """Run DA with the women proposing."""

    name = "da-women"
    title = "DA from the other side"
    mechanism = "this run"

    def text(self, exercise: Exercise) -> str:
        return (
            f"Run deferred acceptance with the {exercise.women} proposing, and give the matching. "
            f"Who is better off than when the {exercise.men} propose?"
        )

    def form(self, exercise: Exercise) -> str:
        return f"{exercise.pairs_form} Better off: ..."

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        if exercise.da_women == exercise.da:
            return None
        return _work_of(exercise.da_women)

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        yield from _worked_run(exercise.da_women)
        better_off = self._better_off(exercise)
        if better_off:
            yield f"Better off: {joined(better_off)}. No {_singular(exercise.men)} is."
        else:
            yield "Nobody is: it is the same."

    def outcome(self, exercise: Exercise) -> Matching:
        return exercise.da_women

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        fault = super().mark(exercise, answer)
        if fault:
            return fault
        better_off = self._better_off(exercise)
        sentences = sentences_in(exercise.market, answer)
        if not says_only_what_is_so(exercise.market, sentences, better_off):
            gainers = joined(better_off) or "nobody"
            raise MarketError(f"the matching is right. Check who is better off: {gainers}.")
        return RIGHT

    def fields(self, exercise: Exercise) -> list[Field]:
        everybody = [str(name) for side in exercise.market.sides() for name in side]
        return [*super().fields(exercise), Field("people", "Better off", [*everybody, NOBODY])]

    def mark_form(self, exercise: Exercise, parts: Parts) -> str:
        fault = super().mark_form(exercise, parts)
        better_off = [str(name) for name in self._better_off(exercise)] or [NOBODY]
        if not fault and set(parts[1]) != set(better_off):
            ticked = joined(parts[1]) or "left blank"
            return f"The matching is right. Better off: {joined(better_off)}, not {ticked}."
        return fault

    def _better_off(self, exercise: Exercise) -> list[Name]:
        before = exercise.da.ranks["women"]
        after = exercise.da_women.ranks["women"]
        # Proposing gets each woman her best stable partners, so any change is a gain.
        return [woman for woman in exercise.market.women if after[woman] != before[woman]]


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
        if min(savings.values()) < 1 or not _work_of(exercise.da):
            return None
        if apart_from and savings["proposal"] == 1:  # which is anybody's first guess
            return None
        # Both runs have to be made, so the work is the rounds of each.
        return Work(steps=exercise.ada.rounds, moves=exercise.da.rounds)

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        yield from _worked_run(exercise.ada)
        yield f"It saves {self._savings_text(exercise)}."

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        sentences = sentences_in(exercise.market, answer)
        has_names = any(sentence.names for sentence in sentences)
        fault = mark_matching(answer, exercise.ada, "ADA") if has_names else RIGHT
        if fault:  # no matching was asked for, so it may be another question's
            raise MarketError(f"it gives a matching that is not ADA's. {fault}")
        stated = _stated_savings(sentences)
        rest = [_without_working(sentence, exercise) for sentence in sentences]
        refuse_leftovers(rest, stated.values(), asks_for_counts=True)
        return self._fault(exercise, stated)

    def fields(self, exercise: Exercise) -> list[Field]:
        return [Field("numbers", "It saves", _SAVED, is_whole=True)]

    def mark_form(self, exercise: Exercise, parts: Parts) -> str:
        rounds, proposals = numbers_from(parts[0], _SAVED)
        return self._fault(exercise, {"round": rounds, "proposal": proposals})

    def _fault(self, exercise: Exercise, stated: Mapping[str, float]) -> str:
        if stated != self._savings(exercise):
            return f"It saves {self._savings_text(exercise)}."
        return RIGHT

    def _savings(self, exercise: Exercise) -> dict[str, int]:
        return {
            "round": exercise.da.rounds - exercise.ada.rounds,
            "proposal": exercise.da.proposals - exercise.ada.proposals,
        }

    def _savings_text(self, exercise: Exercise) -> str:
        return joined(counted(number, noun) for noun, number in self._savings(exercise).items())


class RunBoston(MechanismQuestion):
    """Run the Boston mechanism."""

    name = "boston"
    title = "Boston"
    mechanism = "Boston"
    is_about_schools = True

    def text(self, exercise: Exercise) -> str:
        return (
            "Run the Boston mechanism: in round k each unplaced student applies to their kth "
            "choice, even if it is full, and a seat is final once it is given. Give the matching."
        )

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        if exercise.boston == exercise.da:
            return None
        return _work_of(exercise.boston)

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        return _worked_run(exercise.boston)

    def outcome(self, exercise: Exercise) -> Matching:
        return exercise.boston


def somebody_is_displaced(result: Result) -> bool:
    """Whether somebody is held, and then rejected."""
    return len(result.log.history.when(Event.DISPLACED)) > 0


def _work_of(result: Result) -> Work | None:
    """Return a run's rounds and proposals, unless it is over at once or too long to set."""
    size = len(result.market.men)
    fewest_rounds = 2 if size > 3 else 1  # with three a side, one side's run is often that short
    if not fewest_rounds <= result.rounds <= size + _SPARE_ROUNDS:
        return None
    return Work(steps=result.rounds, moves=result.proposals)


def _worked_run(result: Result) -> Iterator[Part]:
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
    kinds = [PROPOSAL, DIRECT, PREEMPTIVE] if result.preemptive_rejections else [PROPOSAL, DIRECT]
    for state in replay(result.log):
        row = [str(state.round)]
        for kind in kinds:
            row.append(_pairs_cell([letter.pair for letter in state.sent_of(kind)]))
        row.append(_pairs_cell(state.held))
        rows.append(row)
    return Table(rows)


def _pairs_cell(pairs: list[Pair]) -> str:
    return ", ".join(f"{one}-{other}" for one, other in sorted(pairs)) or "none"


def _singular(men: str) -> str:
    return "man" if men == "men" else men.removesuffix("s")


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
        elif word in NUMBER_WORDS:
            numbers.append(NUMBER_WORDS.index(word))
        elif not _FILLER.fullmatch(word):
            nouns.append(word.removesuffix("s"))
    if len(numbers) != len(_NOUNS) or sorted(nouns) != _NOUNS:
        raise MarketError("it does not say plainly how many rounds and proposals are saved.")
    return dict(zip(nouns, numbers, strict=True))


def _without_working(sentence: Sentence, exercise: Exercise) -> Sentence:
    """Return a sentence without the counts of a run that it names, as in "DA takes 6"."""
    da = [exercise.da.rounds, exercise.da.proposals]
    ada = [exercise.ada.rounds, exercise.ada.proposals]
    differences = list(zip(da, ada, strict=True))
    text = _SUBTRACTION.sub(
        lambda found: "" if (int(found[1]), int(found[2])) in differences else found[0],
        sentence.text,
    )

    counts = ada if sentence.names else []  # the matching is ADA's
    pieces = []
    for piece in _NEW_SUBJECT.split(text):
        if _NEW_SUBJECT.fullmatch(piece):
            counts = {"DA": da, "ADA": ada}.get(piece.upper(), [])
        is_true = all(value_of(number) in counts for number in NUMBER.findall(piece))
        is_working = is_true or (counts and _TAKES.match(piece))
        pieces.append(NUMBER.sub("", piece) if is_working else piece)
    return replace(sentence, text="".join(pieces))
