"""Marking a text: which of its lines answer which question, and how well."""

import re
from itertools import dropwhile
from typing import NamedTuple

from market.coursework.answers import phrases
from market.coursework.answers.free_text import without_signature
from market.coursework.answers.sentences import numbered_lines, sentences_in
from market.coursework.folder import Worksheet
from market.coursework.marks import CORRECT, MISSING, UNREADABLE, WRONG, Mark
from market.coursework.questions.base import RIGHT, Exercise, Question, Sheet
from market.coursework.roll import stem_of
from market.coursework.sheet_text import without_own_words
from market.errors import MarketError, plain
from market.files.notation.lines import Line

_WORDS_IN_A_SENTENCE = 5  # "It is stable" and "Best wishes, Ida" have fewer
_LONGEST_ANSWER = 20_000  # characters
_AROUND_A_NAME = re.compile(r"^\s*(?:name:|this is sheet)|, from seed.*", re.IGNORECASE)
_MENTION = re.compile(r"\b(?:q|question|problem|exercise|answer)\.? ?(\d\d?)\b", re.IGNORECASE)
_QUESTION_NUMBER = re.compile(
    r"""
    \s*+ (?:
      # "Q1", "**Question 1:**" or "## 1. DA", which cannot be the item of a list
        (?P<heading> [#*\s]* (?:q|question|answer|ans)\.?\ ? | \#+\ * )
        (?P<headed> \d{1,2} ) (?!\d) \ ? [.):*]*
      # "1.", "(1)", "1:", "1 -", "Problem 1", "| 1. |" or the 1 of "1 m1-w2"
      | (?: [*(|\ ]* | \\item\[ | \\(?:sub)?section\*?\{ )
        (?P<word> \#*\ * (?:problem|exercise|task|question)\ )? (?P<bare> \d{1,2} )
        (?: [):}\]] | \.(?!\d) | \ -\  | (?=\ [a-z]\d | \ it\b) | (?(word) (?![\w.]) | (?!) ) )
        [*}\]]*
    )
    """,
    re.VERBOSE | re.IGNORECASE,
)


def mark_prose(text: str, worksheet: Worksheet, stem: str, sheet: Sheet, file: str) -> list[Mark]:
    """Return a mark for each question. Raise MarketError if the text as a whole is unclear."""
    if len(text) > _LONGEST_ANSWER:
        raise MarketError(f"{plain(file)} is too long to be only the answers.")
    _refuse_another_students(numbered_lines(text), stem, worksheet)
    lines = numbered_lines(without_own_words(text, sheet, stem))
    return _mark_lines(lines, sheet, author=f"{stem} {file}")


def _refuse_another_students(lines: list[Line], stem: str, worksheet: Worksheet) -> None:
    """Refuse a file whose text has another student's name, or sheet, on a line of its own."""
    for line in lines:
        named = stem_of(_AROUND_A_NAME.sub("", line.text))
        if named != stem and named in worksheet.students:
            raise MarketError(f"line {line.number} says that it is {plain(named)}'s.")


def _mark_lines(lines: list[Line], sheet: Sheet, author: str) -> list[Mark]:
    _, first_exercise = sheet[0]
    lines = without_signature(first_exercise.market, lines, author)
    names = [question.name for question, _ in sheet]
    lists_at = names.index("stable") + 1 if "stable" in names else None
    answers = _answers_by_question(lines, lists_at)

    # What stands above the first number, or under one that the sheet lacks, may be about anything.
    opening = answers.pop(0, [])
    strays = [number for number in answers if number > len(sheet)]
    if strays:
        raise MarketError(f"it has an answer {strays[0]}, and the sheet has no such question.")
    if not answers:
        return _mark_unnumbered(opening, sheet)
    if 1 in answers or any(exercise.names_anybody(opening) for _, exercise in sheet):
        answers[1] = [line for line in opening if _may_matter(line, sheet)] + answers.get(1, [])

    marks = []
    for number, (question, exercise) in enumerate(sheet, 1):
        if number in answers:
            marks.append(_mark(question, exercise, answers[number]))
        else:
            marks.append(Mark(MISSING))
    marks = _with_corrections_referred(marks, answers)
    for number, answer in answers.items():
        if _has_unread_words(*sheet[number - 1], answer):
            return missing_as_unreadable(marks)
    return marks


def _with_corrections_referred(marks: list[Mark], answers: dict[int, list[Line]]) -> list[Mark]:
    """Refer every answer that starts above a line which may correct it."""
    corrections = []  # the numbers of such lines
    for number, lines in answers.items():
        has_failed = marks[number - 1].result != CORRECT
        for line in lines:
            if _names_another(line, number) or (has_failed and _has_second_thoughts(line)):
                corrections.append(line.number)

    referred = list(marks)
    for number, lines in answers.items():
        below = [each for each in corrections if lines and each >= lines[0].number]
        if below and marks[number - 1].result != UNREADABLE:
            referred[number - 1] = Mark(UNREADABLE, f"line {below[0]} may change it.")
    return referred


def _names_another(line: Line, question: int) -> bool:
    return any(int(other) != question for other in _MENTION.findall(line.text))


def _has_second_thoughts(line: Line) -> bool:
    return bool(phrases.SECOND_THOUGHTS.search(line.text) or phrases.CORRECTION.search(line.text))


def _may_matter(line: Line, sheet: Sheet) -> bool:
    """Whether a line above the first answer is more than a title, a date or a student's name."""
    has_doubt = phrases.DOUBT.search(line.text) or phrases.SECOND_THOUGHTS.search(line.text)
    is_about_the_unmatched = phrases.ANYBODY_ALONE.search(line.text)
    has_names = any(exercise.names_anybody([line]) for _, exercise in sheet)
    return bool(has_doubt or is_about_the_unmatched or has_names)


def _has_unread_words(question: Question, exercise: Exercise, answer: list[Line]) -> bool:
    """Whether a sentence comes after an answer's names. It may add to them, or answer more."""
    if question.is_in_words:
        return False
    try:
        sentences = sentences_in(exercise.market, answer)
    except MarketError:
        return True
    after_the_start = dropwhile(lambda sentence: not sentence.names, sentences)
    remarks = [sentence.text for sentence in after_the_start if not sentence.names]
    return any(len(text.split()) >= _WORDS_IN_A_SENTENCE for text in remarks)


def _mark_unnumbered(lines: list[Line], sheet: Sheet) -> list[Mark]:
    """Mark a file with no numbers. Only a right answer to the first question is sure to be one."""
    first = _mark(*sheet[0], lines)
    if len(sheet) == 1:
        return [first]
    if first.result == CORRECT:
        marks = [first] + [Mark(MISSING)] * (len(sheet) - 1)
        return missing_as_unreadable(marks) if _has_unread_words(*sheet[0], lines) else marks
    raise MarketError("no line starts with the number of a question.")


def _mark(question: Question, exercise: Exercise, answer: list[Line]) -> Mark:
    for line in answer:
        words = phrases.CORRECTION.search(line.text)
        if words:
            return Mark(UNREADABLE, f"line {line.number}: {words[0]!r} leaves the answer in doubt.")
    try:
        fault = question.mark(exercise, answer)
    except MarketError as error:
        return Mark(UNREADABLE, str(error))
    if fault == RIGHT:
        return Mark(CORRECT)
    if _has_unread_words(question, exercise, answer):
        return Mark(UNREADABLE, f"it seems wrong, unless its last words mend it. {fault}")
    return Mark(WRONG, fault)


class _NumberedLine(NamedTuple):
    """A line that starts with a number, as an answer or the item of a list does."""

    number: int
    is_heading: bool
    rest: str


def _answers_by_question(lines: list[Line], lists_at: int | None) -> dict[int, list[Line]]:
    """Return the lines of each question, by its number. Any above the first go under 0.

    The answer to question `lists_at` may be a numbered list. If any other number comes again, both
    its answers count, and so they have to agree.
    """
    starts = [_numbered_line(line.text) for line in lines]
    has_headings = any(start and start.is_heading for start in starts)
    answers: dict[int, list[Line]] = {}
    question = 0
    last_item = 0  # of a numbered list, within the answer to `lists_at`
    for index, (line, start) in enumerate(zip(lines, starts, strict=True)):
        text = line.text
        if start:
            text = start.rest
            later_numbers = [later.number for later in starts[index + 1 :] if later]
            may_be_a_question = start.number > question and start.number not in later_numbers
            goes_on_a_list = question == lists_at and start.number == last_item + 1
            if start.is_heading:
                question = start.number
            elif goes_on_a_list and not may_be_a_question:
                last_item = start.number
            elif not has_headings or start.number > max(question, last_item + 1):
                question = start.number
            else:
                last_item = start.number
            first_item = _numbered_line(text)  # as in "3. (1) m1-w2"
            if question == lists_at and first_item and first_item.number == 1:
                last_item = 1
                text = first_item.rest
        if text.strip(" |#*"):
            answers.setdefault(question, []).append(Line(line.number, text))
    return answers


def _numbered_line(text: str) -> _NumberedLine | None:
    found = _QUESTION_NUMBER.match(text)
    if not found:
        return None
    number = int(found["headed"] or found["bare"])
    return _NumberedLine(number, is_heading=bool(found["headed"]), rest=text[found.end() :])


def missing_as_unreadable(marks: list[Mark]) -> list[Mark]:
    """Return the marks of a text in which an answer with no number may be hidden."""
    hidden = Mark(UNREADABLE, "no line starts with that number, but it may be in another answer.")
    return [hidden if mark.result == MISSING else mark for mark in marks]
