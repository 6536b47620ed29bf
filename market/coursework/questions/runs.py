"""Questions that ask for the matching of DA, from either side, or of Boston."""

from collections.abc import Collection, Iterator

from market.coursework.answers.free_text import sentences_in
from market.coursework.documents import Part
from market.coursework.questions.base import RIGHT, Exercise, Question, Work, mark_matching
from market.coursework.questions.gains import says_only_what_is_so
from market.coursework.questions.rounds import (
    FEWEST_ROUNDS,
    somebody_is_displaced,
    work_of,
    worked_run,
)
from market.errors import MarketError, joined
from market.files.notation.lines import Line
from market.problem.side import Name


class RunDA(Question):
    """Run DA with the men proposing."""

    name = "da"
    title = "DA"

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
        return work_of(exercise.da)

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        return worked_run(exercise.da)

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        return mark_matching(answer, exercise.da, "DA")


class RunDAFromTheOtherSide(Question):
    """Run DA with the women proposing."""

    name = "da-women"
    title = "DA from the other side"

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
        return work_of(exercise.da_women)

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        yield from worked_run(exercise.da_women)
        better_off = self._better_off(exercise)
        if better_off:
            yield f"Better off: {joined(better_off)}. No {_one_of(exercise.men)} is."
        else:
            yield "Nobody is: it is the same."

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        fault = mark_matching(answer, exercise.da_women, "this run")
        if fault:
            return fault
        better_off = self._better_off(exercise)
        sentences = sentences_in(exercise.market, answer)
        if not says_only_what_is_so(exercise.market, sentences, better_off):
            gainers = joined(better_off) or "nobody"
            raise MarketError(f"the matching is right. Check who is better off: {gainers}.")
        return RIGHT

    def _better_off(self, exercise: Exercise) -> list[Name]:
        before = exercise.da.ranks["women"]
        after = exercise.da_women.ranks["women"]
        # Proposing gets each woman her best stable partners, so any change is a gain.
        return [woman for woman in exercise.market.women if after[woman] != before[woman]]


class RunBoston(Question):
    """Run the Boston mechanism."""

    name = "boston"
    title = "Boston"
    is_about_schools = True

    def text(self, exercise: Exercise) -> str:
        return (
            "Run the Boston mechanism: in round k each unplaced student applies to their kth "
            "choice, even if it is full, and a seat is final once it is given. Give the matching."
        )

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        if exercise.boston == exercise.da:
            return None
        return work_of(exercise.boston)

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        return worked_run(exercise.boston)

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        return mark_matching(answer, exercise.boston, "Boston")


def _one_of(men: str) -> str:
    return "man" if men == "men" else men.removesuffix("s")
