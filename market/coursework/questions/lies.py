"""The question that asks for a profitable lie."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from market.coursework.answers.free_text import refuse_doubts, refuse_unknown_names
from market.coursework.answers.leftovers import refuse_leftovers, refuse_other_words
from market.coursework.answers.phrases import pattern
from market.coursework.answers.sentences import NAME, Sentence, sentences_in
from market.coursework.documents import Part
from market.coursework.forms import Field, Parts
from market.coursework.questions.base import RIGHT, Exercise, Question, Work
from market.errors import MarketError, joined
from market.files.notation.lines import Line
from market.files.words import words_of
from market.mechanisms.manipulation import Manipulation, manipulate, try_report
from market.problem.side import Name, Side

# The search tries three usual lies for each choice first. If any lie gains here, one of them does.
_USUAL_LIES = 3
_NEXT_ON_THE_LIST = re.compile(r"\s*+(?:[>≻,]|, then|(?<= )then)?\s*")
_BEFORE_A_REPORT = re.compile(
    r"\b(?:report|list|submit|stat|rank|lie|hand|answer)\w*(?: only| just| is)?[\s:=(\[]*$",
    re.IGNORECASE,
)
_AFTER_A_REPORT = re.compile(r"[)\]\s,]*(?:\.?$|(?:and |which |to )?(?:gets?|gives?)\b)")
_BEFORE_THE_TRUTH = re.compile(r"\b(?:tru\w+|real|honest)(?: \w+){0,2}\W*$", re.IGNORECASE)
_BEFORE_AN_OUTCOME = re.compile(rf"\b(?:gets?|gives?) (?:{NAME} |her |him )?$")
# Any other word may turn a list into something else, as in "she drops m3, m2".
_KNOWN_WORD = pattern(
    r"""
    (?: report|list|submit|rank|say|hand|get|give|prefer|tell ) (?: s|ed|ted|ing|ting )?
    | stat(?:e|es|ed|ing) | lie | lies | lying | preferences? | order | short | profitable | answer
    | tru(?:e|th|thful|thfully|ly) | real | really | honest | honestly | better | partner | school
    | s?he | they | it | her | him | his | their | this | that | an? | the | my | one | in | by | to
    | is | would | will | should | could | can | might | only | just | then | and | so | which | if
    | under | boston | da | mechanism | than | for | example | choice | thanks | regards
    """
)


class _Listed(NamedTuple):
    """Names that follow one another in an answer, and the text on either side of them."""

    sentence: Sentence
    before: str
    names: list[Name]
    after: str


class ProfitableLie(Question):
    """Find a student's lie under Boston or, among men and women, a woman's under DA."""

    name = "lie"
    title = "A profitable lie"

    def text(self, exercise: Exercise) -> str:
        liar = _lie_of(exercise).person
        if _mechanism(exercise) == "boston":
            setting = "the Boston mechanism, in which a seat is final"
            partner = "school"
        else:
            setting = "deferred acceptance with the men proposing"
            partner = "partner"
        return (
            f"Under {setting}, suppose that everybody but {liar} tells the truth. Find a list that "
            f"gets {liar} a better {partner} than the truth does. It may be a short list."
        )

    def form(self, exercise: Exercise) -> str:
        return "the list, best first, with > between its names"  # an example might be a good lie

    def work(self, exercise: Exercise, apart_from: Collection[str]) -> Work | None:
        return Work(steps=1) if _first_lie(exercise) else None

    def solution(self, exercise: Exercise) -> Iterator[Part]:
        found = _lie_of(exercise)
        yield f"The truth gets {found.person} {found.with_ranks(found.honest)}."
        report = " > ".join(map(str, found.lie or []))
        yield f"Reporting {report} gets {found.person} {found.with_ranks(found.gained)}."

    def mark(self, exercise: Exercise, answer: list[Line]) -> str:
        return self._fault(exercise, _report_in(exercise, answer, _lie_of(exercise).person))

    def fields(self, exercise: Exercise) -> list[Field]:
        _, others = _liars_and_others(exercise)
        labels = [f"Choice {place}" for place in range(1, len(others) + 1)]
        legend = "The list, best first. Leave the rest empty for a short one"
        return [Field("ranking", legend, labels, places=dict.fromkeys(map(str, others), 1))]

    def mark_form(self, exercise: Exercise, parts: Parts) -> str:
        report = parts[0]
        if len(set(report)) < len(report):
            raise MarketError("The list has a name twice.")
        return self._fault(exercise, [*report])

    def _fault(self, exercise: Exercise, report: list[Name]) -> str:
        found = _lie_of(exercise)
        partners, gains = try_report(exercise.market, found.person, report, found.mechanism)
        if gains:
            return RIGHT
        outcome = joined(partners) or "nothing"
        honest = joined(found.honest) or "nothing"
        return f"That list gets {found.person} {outcome}, and the truth gets {honest}."


def _mechanism(exercise: Exercise) -> str:
    return "boston" if exercise.women == "schools" else "da"


def _liars_and_others(exercise: Exercise) -> tuple[Side, Side]:
    return exercise.market.sides("men" if _mechanism(exercise) == "boston" else "women")


def _first_lie(exercise: Exercise) -> Manipulation | None:
    """Return the lie of the first person who can gain by one."""
    liars, others = _liars_and_others(exercise)
    for person in liars:
        limit = _USUAL_LIES * len(others)
        found = manipulate(exercise.market, person, _mechanism(exercise), limit=limit)
        if found.lie is not None:
            return found
    return None


def _lie_of(exercise: Exercise) -> Manipulation:
    found = _first_lie(exercise)
    if found is None:
        raise MarketError("nobody can gain by a lie in this market, so it is not the sheet's.")
    return found


def _report_in(exercise: Exercise, answer: list[Line], liar: Name) -> list[Name]:
    """Return the one list that an answer would have the liar hand in."""
    liars, others = _liars_and_others(exercise)
    sentences = sentences_in(exercise.market, answer)
    refuse_unknown_names(exercise.market, sentences)
    lists: list[_Listed] = []
    for sentence in sentences:
        for name in sentence.names:
            person = name.man if name.man in liars else name.woman
            if person in liars and person != liar:
                raise sentence.fault(f"it names {person}, but the lie is for {liar}.")
        lists += _lists_in(sentence, others)

    lists = [each for each in lists if not _is_an_aside(each)]
    if len(lists) != 1:
        raise MarketError("it does not give one plain list, with > between its names.")
    sentence, before, report, after = lists[0]
    refuse_doubts(sentences, [sentence])
    starts_plainly = len(report) > 1 or not words_of(before) or _BEFORE_A_REPORT.search(before)
    if not starts_plainly or not _AFTER_A_REPORT.match(after):
        raise sentence.fault("it is not clear that this is the whole list.")
    if len(set(report)) < len(report):
        raise sentence.fault("the list has a name twice.")
    refuse_other_words(sentences, _KNOWN_WORD, "what the list means")
    refuse_leftovers(sentences)
    return report


def _is_an_aside(listed: _Listed) -> bool:
    """Whether names only quote the true list, or say what a list gets, as in "and so gets s2"."""
    if _BEFORE_THE_TRUTH.search(listed.before):
        return True
    return len(listed.names) == 1 and bool(_BEFORE_AN_OUTCOME.search(listed.before))


def _lists_in(sentence: Sentence, side: Side) -> list[_Listed]:
    """Return each run of a side's names in a sentence."""
    gaps = sentence.gaps
    lists: list[_Listed] = []
    is_in_a_list = False
    for index, name in enumerate(sentence.names):
        person = name.man if name.man in side else name.woman
        if person is None or person not in side:
            is_in_a_list = False
            continue
        before = NAME.join(gaps[: index + 1])
        earlier_names: list[Name] = []
        if is_in_a_list and _NEXT_ON_THE_LIST.fullmatch(gaps[index]):
            _, before, earlier_names, _ = lists.pop()
        after = NAME.join(gaps[index + 1 :])
        lists.append(_Listed(sentence, before, [*earlier_names, person], after))
        is_in_a_list = True
    return lists
