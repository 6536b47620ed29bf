"""What every question has, and the runs that several of them share."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import ClassVar, NamedTuple

from market.coursework.answers.free_text import matching_in_text
from market.coursework.answers.leftovers import refuse_leftovers
from market.coursework.answers.sentences import Names, sentences_in
from market.coursework.documents import Part
from market.coursework.forms import Field, Parts, matching_from, pairs_field
from market.errors import MarketError, joined
from market.files.notation.lines import Line
from market.mechanisms.assign import assign
from market.presentation.text.reasons import differences
from market.problem.market import Market, assemble
from market.problem.matching import Matching
from market.simulation.records.result import Result
from market.simulation.run import simulate

RIGHT = ""  # in place of a fault


class Work(NamedTuple):
    """How long a question takes by hand."""

    steps: int  # such as rounds
    moves: int = 0  # such as proposals

    def is_like(self, other: "Work") -> bool:
        """Whether both have the same steps, and moves that differ by one at most."""
        return self.steps == other.steps and abs(self.moves - other.moves) <= 1


class Exercise:
    """One student's market, with its runs. Each is worked out when it is first needed."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.men = market.men.label
        self.women = market.women.label

    @cached_property
    def da(self) -> Result:
        """DA with the men proposing."""
        return simulate(self.market)

    @cached_property
    def da_women(self) -> Result:
        """DA with the women proposing."""
        return simulate(self.market, propose="women")

    @cached_property
    def ada(self) -> Result:
        """ADA with the men proposing."""
        return simulate(self.market, "ada")

    @cached_property
    def boston(self) -> Result:
        """The Boston mechanism."""
        return simulate(self.market, "boston")

    @cached_property
    def ttc(self) -> Matching:
        """Top trading cycles."""
        return assign(self.market, "ttc")

    @cached_property
    def people(self) -> Market:
        """A market of lists with the same people, in which to look for an answer's pairs."""
        men, women = self.market.sides()
        return assemble(men, women, seed=None, description="")

    def names_anybody(self, lines: list[Line]) -> bool:
        """Whether some lines have a name of this market."""
        names = Names(self.market)
        return any(names.in_line(line).names for line in lines)

    @property
    def pairs_form(self) -> str:
        """The start of a matching, to show how one is written."""
        men = self.market.men.names
        women = self.market.women.names
        return f"{men[0]}-{women[1]}, {men[1]}-{women[0]}, ..."


class Question(ABC):
    """A question that can be set, solved and marked."""

    name: ClassVar[str]  # in --questions
    title: ClassVar[str]  # above its solution
    fits_houses: ClassVar[bool] = False
    is_about_schools: ClassVar[bool] = False  # if so, its market has students and schools
    is_in_words: ClassVar[bool] = False  # if so, its answer may name nobody
    has_wages: ClassVar[bool] = False  # if so, it has a market of its own

    @abstractmethod
    def text(self, exercise: Exercise) -> str:
        """Return the question."""

    def form(self, exercise: Exercise) -> str:
        """Return how its answer is to be written."""
        return exercise.pairs_form

    @abstractmethod
    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        """Return the work, or None if the question is pointless in this market.

        It is so too if the answers to the questions named in `apart_from` would do for it.
        """

    @abstractmethod
    def solution(self, exercise: Exercise) -> Iterator[Part]:
        """Yield the working and the answer."""

    @abstractmethod
    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        """Return what is wrong with prose, or `RIGHT`. Raise MarketError if it is unclear."""

    def fields(self, exercise: Exercise) -> list[Field]:
        """Return its form on a page."""
        return [pairs_field(exercise.people)]

    @abstractmethod
    def mark_form(self, exercise: Exercise, parts: Parts) -> str:
        """Return what is wrong with a form, or `RIGHT`. Raise MarketError if it is impossible."""


class MechanismQuestion(Question):
    """A question that asks for the matching of one mechanism."""

    mechanism: ClassVar[str]  # as a fault calls it

    @abstractmethod
    def outcome(self, exercise: Exercise) -> Matching:
        """Return the right matching."""

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        fault = mark_matching(answer, self.outcome(exercise), self.mechanism)
        if fault == RIGHT:
            refuse_leftovers(sentences_in(exercise.market, answer))
        return fault

    def mark_form(self, exercise: Exercise, parts: Parts) -> str:
        given = matching_from(exercise.market, parts[0])
        return first_difference(given, self.outcome(exercise), self.mechanism)


Sheet = list[tuple[Question, Exercise]]  # each question, with the market that it is asked of


def refuse_omissions(given: Matching, whole: Matching) -> None:
    """Refuse an answer that lacks some men. It may mean that they stay put, or say so unheard."""
    placed = {man for man, _ in given.pairs}
    left_out = [man for man, _ in whole.pairs if man not in placed]
    if left_out:
        raise MarketError(f"it gives no partner for {joined(left_out)}.")


def mark_matching(answer: list[Line], expected: Matching, label: str) -> str:
    """Return the `first_difference` of the matching in some prose."""
    given = matching_in_text(expected.market, answer)
    if len(given.pairs) == 1 or set(given.pairs) < set(expected.pairs):
        refuse_omissions(given, expected)
    return first_difference(given, expected, label)


def first_difference(given: Matching, expected: Matching, label: str) -> str:
    """Return how a matching first differs from the one that `label` gives, or `RIGHT`."""
    faults = differences(given, expected, label)
    return faults[0] if faults else RIGHT
