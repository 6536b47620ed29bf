"""Questions on top trading cycles, and on efficiency."""

from collections.abc import Collection, Iterator

from market.coursework.answers.free_text import matching_in_text
from market.coursework.answers.leftovers import refuse_leftovers
from market.coursework.answers.sentences import sentences_in
from market.coursework.documents import Part
from market.coursework.forms import Parts, matching_from
from market.coursework.questions.base import (
    RIGHT,
    Exercise,
    MechanismQuestion,
    Question,
    Work,
    refuse_omissions,
)
from market.display import Table
from market.files.notation.lines import Line
from market.mechanisms import ttc
from market.mechanisms.efficiency import improving_trade
from market.presentation.text.mechanism_steps import pointers_text, ring_text
from market.presentation.text.reasons import trade_reason
from market.problem.matching import Matching, as_matching
from market.stability.text import pairs_text

_FEWEST_STEPS = 2


class RunTTC(MechanismQuestion):
    """Run top trading cycles."""

    name = "ttc"
    title = "Top trading cycles"
    mechanism = "TTC"
    fits_houses = True
    is_about_schools = True

    def text(self, exercise: Exercise) -> str:
        return "Run top trading cycles (TTC). Show each step's cycles, and give the matching."

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        if exercise.ttc == exercise.da:
            return None
        if "boston" in apart_from and exercise.ttc == exercise.boston:
            return None
        cycles_by_step = [step.cycles for step in ttc.steps(exercise.market) if step.cycles]
        cycles = [cycle for step_cycles in cycles_by_step for cycle in step_cycles]
        somebody_trades = any(len(cycle) > 1 for cycle in cycles)
        if len(cycles_by_step) < _FEWEST_STEPS or not somebody_trades:
            return None
        return Work(steps=len(cycles_by_step), moves=len(cycles))

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        men, women = exercise.market.sides()
        rows = [["Step", f"The {men.label} point", f"The {women.label} point", "Cycles"]]
        for number, step in enumerate(ttc.steps(exercise.market), 1):
            his_arrows = pointers_text(men, step.students, "→")
            her_arrows = pointers_text(women, step.schools, "→")
            cycles = "; ".join(ring_text(men, cycle, " → ") for cycle in step.cycles)
            if step.cycles:  # a last step may only find that no school is left
                rows.append([str(number), his_arrows, her_arrows, cycles])
        yield Table(rows)
        yield f"The matching is {pairs_text(exercise.ttc)}."

    def outcome(self, exercise: Exercise) -> Matching:
        return exercise.ttc


class ImproveOnDA(Question):
    """Show that DA's matching is not efficient. With houses, the sheet just gives that matching."""

    name = "efficient"
    title = "Efficiency"
    fits_houses = True
    is_about_schools = True

    def text(self, exercise: Exercise) -> str:
        if exercise.market.housing:
            matching = f"The matching {pairs_text(exercise.da)}"
        else:
            matching = f"The matching of deferred acceptance, with the {exercise.men} proposing,"
        return (
            f"{matching} is not efficient. Give a whole matching that some of the {exercise.men} "
            "like more, and none likes less."
        )

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        housing = exercise.market.housing
        if housing and dict(exercise.da.pairs) == housing.owned:
            return None
        trade = improving_trade(exercise.market, exercise.da)
        if not trade:
            return None
        if "ttc" in apart_from and self._fault(exercise, exercise.ttc) == RIGHT:
            return None
        if "boston" in apart_from and self._fault(exercise, exercise.boston) == RIGHT:
            return None
        return Work(steps=len(trade))

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        trade = improving_trade(exercise.market, exercise.da)
        yield f"From {pairs_text(exercise.da)}: {trade_reason(trade)}."
        traded = dict(exercise.da.pairs) | {move.student: move.new for move in trade}
        improved = as_matching(exercise.market, traded)
        yield f"One such matching is {pairs_text(improved)}."

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        given = matching_in_text(exercise.market, answer)
        if len(given.pairs) < len(exercise.da.pairs):
            refuse_omissions(given, exercise.da)
        fault = self._fault(exercise, given)
        if fault == RIGHT:
            refuse_leftovers(sentences_in(exercise.market, answer))
        return fault

    def mark_form(self, exercise: Exercise, parts: Parts) -> str:
        return self._fault(exercise, matching_from(exercise.market, parts[0]))

    def _fault(self, exercise: Exercise, given: Matching) -> str:
        """Return why a matching is no improvement. Lists are complete, and DA fills every seat."""
        if given == exercise.da:
            return "Nobody likes it more."
        new_places = dict(given.pairs)
        for person, old in exercise.da.pairs:
            choices = exercise.market.men[person]
            if person not in new_places:
                return f"{person} had {old}, and now has nothing."
            if choices.index(new_places[person]) > choices.index(old):
                return f"{person} likes {new_places[person]} less than {old}."
        return RIGHT
