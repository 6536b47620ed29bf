"""A sheet for each student, and the class's questions and worked solutions."""

from collections.abc import Iterator
from pathlib import Path

from market.coursework.dealing import Dealer
from market.coursework.documents import Heading, Part, latex, markdown
from market.coursework.folder import (
    RECORD,
    market_path,
    market_text,
    record_text,
    write_folder,
)
from market.coursework.pages import form_page, html
from market.coursework.plan import Plan
from market.coursework.questions.base import Exercise, Sheet
from market.coursework.roll import by_file_stem
from market.coursework.sheet_text import how_to_hand_in, market_parts, question_parts
from market.errors import MarketError, check_choice, check_whole
from market.progress import progress_bar

_FORMATS = {"markdown": (markdown, ".md"), "latex": (latex, ".tex"), "html": (html, ".html")}
_MOST_STUDENTS = 2_000


def numbered_students(count: int) -> list[str]:
    """Return "Student 1", "Student 2", ..."""
    check_whole(count, "The number of students", 1)
    count = min(count, _MOST_STUDENTS + 1)  # one too many is enough to be refused later
    return [f"Student {number}" for number in range(1, count + 1)]


def write_worksheets(
    students: list[str], out: Path, plan: Plan, form: str, title: str, seed: int, *, overwrite: bool
) -> None:
    """Write a sheet and a market for each student, and the class's questions and solutions.

    The `form` is a key of `_FORMATS`. If an existing file is in the way, nothing is written.
    """
    render, ending = _FORMATS[check_choice(form, list(_FORMATS), "--format")]
    if not 1 <= len(students) <= _MOST_STUDENTS:
        raise MarketError(f"Sheets take 1 to {_MOST_STUDENTS:,} students.")
    students_by_stem = by_file_stem(students)
    seed = check_whole(seed, "The seed")

    dealer = Dealer(plan, seed)
    files = {out / RECORD: record_text(plan.names, students_by_stem, seed)}
    all_questions: list[Part] = []
    all_solutions: list[Part] = []
    with progress_bar("Sheets", len(students)) as advance:
        for stem, student in students_by_stem.items():
            sheet = _deal(dealer, plan, student)
            origin = f"This is sheet {stem}, from seed {seed}."
            top: list[Part] = [Heading(f"{title}: {student}", level=1), origin]
            questions = [*top, *question_parts(sheet), *how_to_hand_in(sheet, stem)]
            document = form_page(top, sheet, stem) if form == "html" else render(questions)
            files[out / "sheets" / f"{stem}{ending}"] = document
            for question, exercise in sheet:
                path = market_path(out, stem, question)
                files[path] = market_text(exercise.market)
            all_questions += questions
            all_solutions += [Heading(f"Solutions: {student}", level=1), origin, *_solutions(sheet)]
            advance(1)
    files[out / f"questions{ending}"] = render(all_questions)
    files[out / f"solutions{ending}"] = render(all_solutions)
    write_folder(out, files, overwrite)


def _deal(dealer: Dealer, plan: Plan, student: str) -> Sheet:
    """Return a student's questions. All but the one on wages share a market."""
    sheet = []
    shared = None
    for question in plan.questions:
        if question.has_wages:
            sheet.append((question, Exercise(dealer.values_for(student))))
        else:
            shared = shared or Exercise(dealer.lists_for(student))
            sheet.append((question, shared))
    return sheet


def _solutions(sheet: Sheet) -> Iterator[Part]:
    for exercise in dict.fromkeys(exercise for _, exercise in sheet):
        yield from market_parts(exercise.market)
    for number, (question, exercise) in enumerate(sheet, 1):
        yield Heading(f"{number}. {question.title}", level=2)
        yield from question.solution(exercise)
