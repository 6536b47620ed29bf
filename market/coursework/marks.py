"""Marking a worksheet: which lines of a student's files answer which question, and how well."""

import re
from dataclasses import dataclass
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from market.coursework.answers.free_text import without_signature
from market.coursework.answers.sentences import numbered_lines, sentences_in
from market.coursework.folder import Worksheet
from market.coursework.questions.base import RIGHT, Exercise, Question, Sheet
from market.coursework.roll import stem_of
from market.disk import read_bytes
from market.errors import MarketError, plain
from market.files.decoding import decode
from market.files.notation.lines import Line
from market.progress import progress_bar, to_nobody

CORRECT = "correct"
WRONG = "wrong"
UNREADABLE = "unreadable"  # which is for the lecturer to read
MISSING = "missing"

_WORDS_IN_A_SENTENCE = 5  # "It is stable" and "Best wishes, Ida" have fewer
_LONGEST_ANSWER = 20_000  # bytes
_NOT_TEXT = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".pages", ".xlsx", ".jpg", ".jpeg", ".png")
_AROUND_A_NAME = re.compile(r"^\s*(?:name:|this is sheet)|, from seed.*", re.IGNORECASE)
_QUESTION_NUMBER = re.compile(
    r"""
    \s*+ (?:
      # "Q1", "**Question 1:**" or "## 1. DA", which cannot be the item of a list
        (?P<heading> [#*\s]* (?:q|question|answer|ans)\.?\ ? | \#+\ * )
        (?P<headed> \d{1,2} ) (?!\d) \ ? [.):*]*
      # "1.", "(1)", "1:", "1 -", "Problem 1:", "| 1. |" or the 1 of "1 m1-w2"
      | (?: [*(|\ ]* | \\item\[ | \\(?:sub)?section\*?\{ )
        (?: (?:problem|exercise|task|question)\ )? (?P<bare> \d{1,2} )
        (?: [):}\]] | \.(?!\d) | \ -\  | (?=\ [a-z]\d | \ it\b) ) [*}\]]*
    )
    """,
    re.VERBOSE | re.IGNORECASE,
)


class Mark(NamedTuple):
    """What was found of one student's answer to one question."""

    result: str
    detail: str = ""


@dataclass(frozen=True)
class StudentMarks:
    """One student's files, and a mark for each question."""

    stem: str
    name: str
    files: list[Path]
    marks: list[Mark]

    def count(self, result: str) -> int:
        """Return how many of the questions have this result."""
        return sum(mark.result == result for mark in self.marks)


def mark_class(
    worksheet: Worksheet, files_by_stem: dict[str, list[Path]], encoding: str | None
) -> list[StudentMarks]:
    """Return the marks of everybody on the roll."""
    students = []
    with progress_bar("Marking", len(files_by_stem)) as advance:
        for stem, files in files_by_stem.items():
            marks = _mark_student(worksheet, stem, files, encoding)
            students.append(StudentMarks(stem, str(worksheet.students[stem]), files, marks))
            advance(1)
    return students


def combined(marks: list[Mark]) -> Mark:
    """Return the one mark for a question that a student may have answered in several files."""
    given = [mark for mark in marks if mark.result != MISSING]
    results = {mark.result for mark in given}
    if UNREADABLE in results:
        return next(mark for mark in given if mark.result == UNREADABLE)
    if len(results) > 1:
        return Mark(UNREADABLE, "one of the student's files is right, and another is not.")
    return given[0] if given else Mark(MISSING)


def attachments(files: list[Path]) -> list[Path]:
    """Return a student's pictures and documents, such as of the working, if there is text too."""
    not_text = [path for path in files if path.suffix.lower() in _NOT_TEXT]
    return not_text if len(not_text) < len(files) else []


def _mark_student(
    worksheet: Worksheet, stem: str, files: list[Path], encoding: str | None
) -> list[Mark]:
    if not files:
        return [Mark(MISSING)] * len(worksheet.questions)
    sheet = worksheet.sheet_of(stem)
    marks_by_file = []
    for path in files:
        if path in attachments(files):
            continue
        try:
            lines = _lines_of(path, encoding)
            _refuse_another_students(lines, stem, worksheet)
            marks_by_file.append(_mark_lines(lines, sheet, author=f"{stem} {path.stem}"))
        except MarketError as error:
            marks_by_file.append([Mark(UNREADABLE, str(error))] * len(sheet))
    marks = [combined(list(marks)) for marks in zip(*marks_by_file, strict=True)]
    if any(mark.result == UNREADABLE for mark in marks):
        return _missing_as_unreadable(marks)
    return marks


def _lines_of(path: Path, encoding: str | None) -> list[Line]:
    source = plain(path.name)
    if path.suffix.lower() in _NOT_TEXT:
        raise MarketError(f"{source} is not plain text.")
    data = read_bytes(path)
    if len(data) > _LONGEST_ANSWER:
        raise MarketError(f"{source} is too long to be only the answers.")
    return numbered_lines(decode(data, source, encoding, to_nobody))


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
        answers[1] = opening + answers.get(1, [])

    marks = []
    for number, (question, exercise) in enumerate(sheet, 1):
        if number in answers:
            marks.append(_mark(question, exercise, answers[number]))
        else:
            marks.append(Mark(MISSING))
    for number, answer in answers.items():
        if _has_unread_words(*sheet[number - 1], answer):
            return _missing_as_unreadable(marks)
    return marks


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


def _missing_as_unreadable(marks: list[Mark]) -> list[Mark]:
    hidden = Mark(UNREADABLE, "no line starts with that number, but it may be in another answer.")
    return [hidden if mark.result == MISSING else mark for mark in marks]


def _mark_unnumbered(lines: list[Line], sheet: Sheet) -> list[Mark]:
    """Mark a file with no numbers. Only a right answer to the first question is sure to be one."""
    first = _mark(*sheet[0], lines)
    if len(sheet) == 1:
        return [first]
    if first.result == CORRECT:
        marks = [first] + [Mark(MISSING)] * (len(sheet) - 1)
        return _missing_as_unreadable(marks) if _has_unread_words(*sheet[0], lines) else marks
    raise MarketError("no line starts with the number of a question.")


def _mark(question: Question, exercise: Exercise, answer: list[Line]) -> Mark:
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
        if text.strip():
            answers.setdefault(question, []).append(Line(line.number, text))
    return answers


def _numbered_line(text: str) -> _NumberedLine | None:
    found = _QUESTION_NUMBER.match(text)
    if not found:
        return None
    number = int(found["headed"] or found["bare"])
    return _NumberedLine(number, is_heading=bool(found["headed"]), rest=text[found.end() :])
