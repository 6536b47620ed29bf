"""Marking a worksheet: whose each script is, and one mark for each student and question."""

from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from market.coursework.answer_line import AnswerLine, fingerprint, saved_name, without_lines
from market.coursework.answers.sentences import numbered_lines
from market.coursework.folder import Worksheet
from market.coursework.forms import Parts
from market.coursework.inbox import Inbox, Script
from market.coursework.marks import CORRECT, MISSING, UNREADABLE, WRONG, Mark, combined
from market.coursework.prose import mark_prose, missing_as_unreadable
from market.coursework.questions.base import RIGHT, Exercise, Question, Sheet
from market.coursework.roll import Roll, why_nobodys
from market.coursework.sheet_text import without_own_words
from market.errors import MarketError, joined, plain
from market.progress import progress_bar

_ANOTHER_SHEET = "its answer line is for another sheet, perhaps of another week."
_LINES_DIFFER = Mark(UNREADABLE, "the student handed in two answer lines that differ.")


@dataclass
class Student:
    """What one student handed in, and a mark for each question."""

    stem: str
    name: str
    lines: list[tuple[Script, AnswerLine]] = field(default_factory=list)
    prose: list[Script] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # for the lecturer, beside the marks

    @property
    def files(self) -> list[str]:
        """The names of the student's scripts."""
        scripts = [script for script, _ in self.lines] + self.prose
        return list(dict.fromkeys(script.name for script in scripts))

    def count(self, result: str) -> int:
        """Return how many of the questions have this result."""
        return sum(mark.result == result for mark in self.marks)


def mark_class(
    worksheet: Worksheet, answers: Path, encoding: str | None
) -> tuple[list[Student], dict[str, str]]:
    """Return everybody on the roll with their marks, and why each other script is nobody's."""
    students = {stem: Student(stem, str(name)) for stem, name in worksheet.students.items()}
    strays: dict[str, str] = {}
    for script in Inbox(Roll(list(students)), encoding).scripts(answers):
        for fault in _hand_over(script, students):
            strays[script.name] = f"{strays.get(script.name, '')} {fault}".strip()
    with progress_bar("Marking", len(students)) as advance:
        for student in students.values():
            student.marks = _marks_of(student, worksheet)
            advance(1)
    return list(students.values()), strays


def _hand_over(script: Script, students: dict[str, Student]) -> list[str]:
    """Give each answer line to the student whom it names, or prose to the one whom its name does.

    Return why anything is left over.
    """
    owner = students[script.owners[0]] if len(script.owners) == 1 else None
    if not script.lines:
        if owner is None:
            return [why_nobodys(script.owners)]
        owner.prose.append(script)
        return []

    faults = []
    is_one_students = len({line.stem for line in script.lines}) == 1
    for line in script.lines:
        student = students.get(line.stem) or (owner if is_one_students else None)
        if student is None:
            faults.append(f"It has a line for {plain(line.stem)}, who is not in this class.")
            continue
        student.lines.append((script, line))
        # A saved file is named after its student, and a site adds the name of whoever sent it.
        others = [students[stem] for stem in script.owners if stem != student.stem]
        for other in others if is_one_students else []:
            remark = f"{script.name}: It is in {other.name}'s name, but has {student.name}'s line."
            student.remarks.append(remark)
            other.remarks.append(remark)
    return faults


def _marks_of(student: Student, worksheet: Worksheet) -> list[Mark]:
    if not student.files:
        return [Mark(MISSING)] * len(worksheet.questions)
    sheet = worksheet.sheet_of(student.stem)
    own_sheet = fingerprint(student.stem, sheet)
    lines = []
    by_script = []  # the marks of whatever is no good line for this sheet
    for script, line in student.lines:
        if line.sheet == own_sheet:
            lines.append(line)
            _remark_on_other_words(script, student, sheet)
        else:
            by_script.append(
                (script, [Mark(UNREADABLE, line.fault or _ANOTHER_SHEET)] * len(sheet))
            )

    _remark_on_copies(student)

    has_text = student.lines or not all(script.is_attachment for script in student.prose)
    for script in student.prose:
        if script.is_attachment and has_text:
            student.remarks.append(f"{script.name}: Only the text beside it was marked.")
        else:
            by_script.append((script, _mark_text(script, student, sheet, worksheet)))

    if lines:
        return _mark_lines(lines, by_script, student, sheet)
    columns = zip(*(marks for _, marks in by_script), strict=True)
    marks = [combined(list(column)) for column in columns]
    has_unread = any(mark.result == UNREADABLE for mark in marks)
    return missing_as_unreadable(marks) if has_unread else marks


def _remark_on_copies(student: Student) -> None:
    """Point to a saved file that came twice. A site may name its senders as the roll does not."""
    copies = [name for name in student.files if saved_name(student.stem) in name]
    if len(copies) > 1:
        student.remarks.append(f"{joined(copies)}: Check that {student.name} sent each of these.")


def _remark_on_other_words(script: Script, student: Student, sheet: Sheet) -> None:
    """Point to names of the market beside a student's line, which may correct it."""
    if any(line.stem != student.stem for line in script.lines):
        return  # the words may be anybody's
    beside = numbered_lines(without_own_words(without_lines(script.text), sheet, student.stem))
    if any(exercise.names_anybody(beside) for _, exercise in sheet):
        student.remarks.append(f"{script.name}: Only its answer line was marked, not its words.")


def _mark_text(script: Script, student: Student, sheet: Sheet, worksheet: Worksheet) -> list[Mark]:
    if script.fault:
        return [Mark(UNREADABLE, script.fault)] * len(sheet)
    try:
        file = PurePosixPath(script.name).name
        return mark_prose(script.text, worksheet, student.stem, sheet, file)
    except MarketError as error:
        return [Mark(UNREADABLE, str(error))] * len(sheet)


def _mark_lines(
    lines: list[AnswerLine],
    by_script: list[tuple[Script, list[Mark]]],
    student: Student,
    sheet: Sheet,
) -> list[Mark]:
    """Mark by the lines. What else cannot be read is pointed out, and costs the student nothing."""
    for script, others in by_script:
        details = [mark.detail for mark in others if mark.result == UNREADABLE]
        if details:
            why = joined(dict.fromkeys(details), most=1)
            student.remarks.append(f"{script.name}: It was not marked, since {why}")

    marks = []
    for index, (question, exercise) in enumerate(sheet):
        answer, *repeats = [line.parts.get(index + 1) for line in lines]
        if any(repeat != answer for repeat in repeats):
            marks.append(_LINES_DIFFER)
            continue
        in_prose = [others[index] for _, others in by_script if others[index].result != UNREADABLE]
        marks.append(combined([_mark_form(question, exercise, answer), *in_prose]))
    return marks


def _mark_form(question: Question, exercise: Exercise, parts: Parts | None) -> Mark:
    if parts is None:
        return Mark(MISSING)
    lacking: Parts = [[]] * (len(question.fields(exercise)) - len(parts))
    try:
        fault = question.mark_form(exercise, parts + lacking)
    except MarketError as error:  # such as a school with too many students
        fault = str(error)
    return Mark(CORRECT) if fault == RIGHT else Mark(WRONG, fault)
