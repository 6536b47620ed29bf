"""A class's marks as a table: for a whole worksheet, or for one matching from each student."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from market.coursework import marks
from market.coursework.folder import open_worksheet
from market.coursework.marking import Student, mark_class
from market.coursework.marks import Mark
from market.coursework.roll import Handed, files_in, sort_out
from market.coursework.verdicts import Marker, Verdict
from market.display import align
from market.errors import MarketError, counted, plain


@dataclass
class Gradebook:
    """A class's marks. Each list of rows starts with its header."""

    shown: list[list[object]]
    saved: list[list[object]]
    findings: dict[str, Any] = field(default_factory=dict)  # what --json prints
    to_read: list[str] = field(default_factory=list)  # a line for each answer that was not marked
    summary: str = ""
    all_passed: bool = False

    def __str__(self) -> str:
        lines = [*align(self.shown, left=len(self.shown[0])), "", self.summary]
        if self.to_read:
            lines += ["", "For you to read:"]
            lines += [f"  {plain(line)}" for line in self.to_read]
        return "\n".join(lines)


def grade_worksheet(folder: Path, answers: Path, encoding: str | None) -> Gradebook:
    """Mark every question of a worksheet. If one student's file is given, show only them."""
    worksheet = open_worksheet(folder)
    students, strays = mark_class(worksheet, answers, encoding)
    handed_in = [each for each in students if each.files]
    if answers.is_file() and answers.name in strays and not handed_in:
        raise MarketError(f"{plain(answers)}: {strays[answers.name]}")
    if answers.is_file() and [each.files for each in handed_in] == [[answers.name]]:
        students = handed_in

    titles = [f"{number}. {each.name}" for number, each in enumerate(worksheet.questions, 1)]
    book = Gradebook(
        shown=[["student", *titles, "marks"]],
        saved=[["student", "files", *titles, "marks", "out of", "to read", "notes"]],
    )
    for student in students:
        _add_student(book, student, titles)
    for name, fault in strays.items():
        blanks = [""] * (len(titles) + 3)
        book.saved.append(["", name, *blanks, fault])
        book.findings[name] = {"error": fault, "passed": False}
        book.to_read.append(f"{name}: {fault}")

    perfect = [each for each in students if each.count(marks.CORRECT) == len(titles)]
    book.summary = (
        f"{len(handed_in):,} of {counted(len(students), 'student')} handed in, and "
        f"{len(perfect):,} had every answer right."
    )
    book.all_passed = len(perfect) == len(students) and not strays
    return book


def _add_student(book: Gradebook, student: Student, titles: list[str]) -> None:
    files = student.files
    results = [mark.result for mark in student.marks]
    correct = student.count(marks.CORRECT)
    unread = student.count(marks.UNREADABLE)
    notes = _notes(student.marks)

    book.shown.append([student.name, *results, f"{correct} of {len(titles)}"])
    totals = [correct, len(titles), unread]
    all_notes = " ".join([*notes.values(), *student.remarks])
    book.saved.append([student.name, "; ".join(files), *results, *totals, all_notes])
    book.findings[student.stem] = {
        "student": student.name,
        "files": files,
        "questions": {
            title: mark._asdict() for title, mark in zip(titles, student.marks, strict=True)
        },
        "marks": correct,
        "passed": correct == len(titles),
        "remarks": student.remarks,
    }
    for mark, note in notes.items():
        if mark.result == marks.UNREADABLE:
            book.to_read.append(f"{'; '.join(files)}: {note}")
    book.to_read += [remark for remark in student.remarks if remark not in book.to_read]


def _notes(student_marks: list[Mark]) -> dict[Mark, str]:
    """Return a note such as "Question 2: ..." for each fault. One may be every question's."""
    numbers_by_mark: dict[Mark, list[str]] = {}
    for number, mark in enumerate(student_marks, 1):
        if mark.detail:
            numbers_by_mark.setdefault(mark, []).append(str(number))
    notes = {}
    for mark, numbers in numbers_by_mark.items():
        noun = "Question" if len(numbers) == 1 else "Questions"
        notes[mark] = f"{noun} {', '.join(numbers)}: {mark.detail}"
    return notes


def grade_matchings(marker: Marker, answers: Path) -> Gradebook:
    """Judge the one matching in each file. With a market for each student, count students."""
    if marker.stems:
        handed = sort_out(answers, marker.stems)
    else:
        handed = Handed({str(path): [path] for path in files_in(answers)})
        if not handed.by_stem:
            raise MarketError(f"There are no answers in {plain(answers)}.")
    rows: list[list[object]] = [["answer", "result", "detail"]]
    book = Gradebook(shown=rows, saved=rows)

    passes = 0
    for stem, files in handed.by_stem.items():
        if files and _judge_files(book, marker, stem, files, answers):
            passes += 1
    for stem, files in handed.by_stem.items():
        if not files:
            book.findings[stem] = {"error": "missing", "passed": False}
            rows.append([stem, marks.MISSING, ""])
    for path, fault in handed.strays.items():
        name = _name_within(answers, path)
        book.findings[name] = {"error": fault, "passed": False}
        rows.append([name, marks.UNREADABLE, fault])
        book.to_read.append(f"{name}: {fault}")

    book.summary = f"{passes:,} of {len(handed.by_stem):,} passed."
    book.all_passed = passes == len(handed.by_stem) and not handed.strays
    return book


def _judge_files(
    book: Gradebook, marker: Marker, stem: str, files: list[Path], answers: Path
) -> bool:
    """Add one row for a student's files. Return whether they passed, as all of them must."""
    findings = {}
    file_marks = []
    for path in files:
        name = _name_within(answers, path)
        try:
            verdict = marker.judge(path, quiet=True, stem=stem)
        except MarketError as error:
            findings[name] = {"error": str(error), "passed": False}
            file_marks.append(Mark(marks.UNREADABLE, _first_two_lines(error)))
        else:
            findings[name] = verdict.findings | {"passed": verdict.passed}
            file_marks.append(Mark(verdict.word, _first_fault_and_count(verdict)))

    passed = all(each["passed"] for each in findings.values())
    for name, each in findings.items():
        book.findings[name] = each | {"passed": passed}
    mark = marks.combined(file_marks)
    names = "; ".join(findings)
    book.shown.append([names, mark.result, mark.detail])
    if mark.result == marks.UNREADABLE:
        book.to_read.append(names)
    return passed


def _name_within(answers: Path, path: Path) -> str:
    return path.name if path == answers else path.relative_to(answers).as_posix()


def _first_two_lines(error: MarketError) -> str:
    lines = str(error).splitlines()
    return " ".join(line.strip() for line in lines[:2])


def _first_fault_and_count(verdict: Verdict) -> str:
    if not verdict.faults:
        return ""
    text = verdict.faults[0].strip()
    others = len(verdict.faults) - 1
    if others:
        text += f" And {others:,} more."
    return text
