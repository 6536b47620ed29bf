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
    values_table,
    write_folder,
)
from market.coursework.plan import Plan
from market.coursework.questions.base import Exercise, Sheet
from market.coursework.roll import by_file_stem
from market.display import Table
from market.errors import MarketError, check_choice, check_whole
from market.problem.market import Market
from market.problem.side import Side
from market.problem.wage_market import WageMarket
from market.progress import progress_bar

_FORMATS = {"markdown": (markdown, ".md"), "latex": (latex, ".tex")}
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

    The `form` is "markdown" or "latex". If an existing file is in the way, nothing is written.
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
            questions = [Heading(f"{title}: {student}", level=1), origin, *_questions(sheet)]
            questions += _how_to_hand_in(sheet, stem)
            files[out / "sheets" / f"{stem}{ending}"] = render(questions)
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


def _questions(sheet: Sheet) -> Iterator[Part]:
    """Yield the questions, with each market above the first that needs it."""
    shown = []
    for number, (question, exercise) in enumerate(sheet, 1):
        if exercise not in shown:
            shown.append(exercise)
            yield from _market_parts(exercise.market)
        yield f"{number}. {question.text(exercise)}"


def _how_to_hand_in(sheet: Sheet, stem: str) -> Iterator[Part]:
    yield Heading("How to hand in", level=2)
    yield (
        f"Hand in one plain text file, called {stem}.txt or by your full name. It is for your "
        "final answers only: give any working on paper. Start each answer on a new line with its "
        "number, in this form:"
    )
    rows = [["Start with", "Then write"]]
    for number, (question, exercise) in enumerate(sheet, 1):
        rows.append([f"{number}.", question.form(exercise)])
    yield Table(rows)


def _solutions(sheet: Sheet) -> Iterator[Part]:
    for exercise in dict.fromkeys(exercise for _, exercise in sheet):
        yield from _market_parts(exercise.market)
    for number, (question, exercise) in enumerate(sheet, 1):
        yield Heading(f"{number}. {question.title}", level=2)
        yield from question.solution(exercise)


def _market_parts(market: Market) -> Iterator[Part]:
    """Yield a line on how to read a market, and its table."""
    men, women = market.sides()
    rows: list[list[object]]
    if isinstance(market, WageMarket):
        yield "Each cell is what a worker is worth to a firm. Workers take any wage of 0 or more."
        rows = values_table(market)
    elif market.housing:
        yield "Each list runs from best to worst."
        rows = [["Person", "Owns", "List"]]
        rows += [
            [person, house, _list(men, person)] for person, house in market.housing.owned.items()
        ]
    elif women.label == "schools":
        yield "Each list runs from best to worst. A school's list gives its priorities."
        rows = [["Student", "List", "School", "Seats", "Priorities"]]
        rows += [[student, _list(men, student), "", "", ""] for student in men]
        for row, school in zip(rows[1:], women, strict=False):  # there may be fewer schools
            row[2:] = [school, women.capacity(school), _list(women, school)]
    else:
        yield "Each list runs from best to worst."
        rows = [["Man", "His list", "Woman", "Her list"]]
        for man, woman in zip(men, women, strict=True):
            rows.append([man, _list(men, man), woman, _list(women, woman)])
    yield Table(rows, left=len(rows[0]))


def _list(side: Side, person: str | int) -> str:
    return " > ".join(str(choice) for choice in side[person])
