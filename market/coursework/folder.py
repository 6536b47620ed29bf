"""The files of a worksheet's folder that marking reads back: its record, and the markets."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from market.coursework.plan import STANDARD_QUESTIONS
from market.coursework.questions import QUESTIONS
from market.coursework.questions.base import Exercise, Question, Sheet
from market.disk import read_bytes
from market.errors import MarketError, plain
from market.files.decoding import decode, in_file
from market.files.json_market import format_json_market, load_json
from market.files.read import read_market
from market.files.wages.read import read_wage_market
from market.files.wages.table import Style
from market.problem.market import Market
from market.problem.wage_market import WageMarket
from market.progress import to_nobody

RECORD = "worksheet.json"
_FORMAT = 1


@dataclass(frozen=True)
class Worksheet:
    """A folder of sheets: what they ask, and of whom."""

    path: Path
    questions: list[Question]
    students: dict[str, str]  # each one's name, by the name of their files

    def sheet_of(self, stem: str) -> Sheet:
        """Return a student's questions, with their markets."""
        exercises: dict[Path, Exercise] = {}
        sheet = []
        for question in self.questions:
            path = market_path(self.path, stem, question)
            if path not in exercises:
                exercises[path] = Exercise(_read_market(path, question))
            sheet.append((question, exercises[path]))
        return sheet


def _read_market(path: Path, question: Question) -> Market:
    if not question.has_wages:
        return read_market(path, report=to_nobody)
    return read_wage_market(
        str(path),
        None,
        step=1,
        capacities=None,
        men_capacities=None,
        style=Style(),
        encoding=None,
        report=to_nobody,
    )


def market_path(folder: Path, stem: str, question: Question) -> Path:
    """Return where a student's market for a question is kept."""
    if question.has_wages:
        return folder / "values" / f"{stem}.csv"
    return folder / "markets" / f"{stem}.json"


def market_text(market: Market) -> str:
    """Return a market as its file has it."""
    if not isinstance(market, WageMarket):
        return format_json_market(market)
    lines = [",".join(map(str, row)) for row in values_table(market)]
    return "\n".join(lines) + "\n"


def values_table(market: WageMarket) -> list[list[object]]:
    """Return a header of workers, and a row for each firm. A sheet's values are whole numbers."""
    rows: list[list[object]] = [["Firm", *market.women]]
    for firm, values in zip(market.men, market.values.astype(int).tolist(), strict=True):
        rows.append([firm, *values])
    return rows


def record_text(questions: Sequence[str], students: dict[str, str], seed: int) -> str:
    """Return the text of the folder's record."""
    record = {"format": _FORMAT, "seed": seed, "questions": questions, "students": students}
    return json.dumps(record, indent=2, ensure_ascii=False) + "\n"


def is_worksheet(folder: Path) -> bool:
    """Whether `market worksheet` wrote this folder."""
    has_sheets = (folder / "sheets").is_dir() and (folder / "markets").is_dir()
    return has_sheets or (folder / RECORD).is_file()


def open_worksheet(folder: Path) -> Worksheet:
    """Return what a folder's sheets ask, and of whom."""
    path = folder / RECORD
    if not path.exists():
        return _without_a_record(folder)
    with in_file(plain(path)):
        record = load_json(_text_of(path))
        if not isinstance(record, dict) or record.get("format") != _FORMAT:
            raise MarketError(f"this release reads format {_FORMAT}. Upgrade to open it.")
        names = record.get("questions")
        students = record.get("students")
        has_questions = isinstance(names, list) and all(str(name) in QUESTIONS for name in names)
        if not names or not has_questions or not isinstance(students, dict):
            raise MarketError("it has been damaged. Write the sheets again, with the same seed.")
    return Worksheet(folder, [QUESTIONS[name] for name in names], students)


def _without_a_record(folder: Path) -> Worksheet:
    """Open a folder from a release that kept no record, and had only the standard questions."""
    stems = [path.stem for path in sorted((folder / "markets").glob("*.json"))]
    sheets = sorted([*folder.glob("sheets/[!.]*.md"), *folder.glob("sheets/[!.]*.tex")])
    sheet = _text_of(sheets[0]) if sheets else ""
    if "Who is better off than in question 1" not in sheet:
        raise MarketError(f"{plain(folder / RECORD)} is missing, so the questions are not known.")
    names = list(STANDARD_QUESTIONS)
    if "Find every stable matching" in sheet:
        names.append("stable")
    return Worksheet(folder, [QUESTIONS[name] for name in names], {stem: stem for stem in stems})


def _text_of(path: Path) -> str:
    return decode(read_bytes(path), plain(path), None, to_nobody)
