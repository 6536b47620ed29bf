"""A worksheet's folder: its record and its markets, which marking reads back.

Writing one replaces any earlier worksheet there, whose files must be told from the user's own.
"""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from market.coursework.plan import STANDARD_QUESTIONS
from market.coursework.questions import QUESTIONS
from market.coursework.questions.base import Exercise, Question, Sheet
from market.disk import check_writable, read_bytes, write_together
from market.errors import MarketError, joined, plain
from market.files.decoding import decode, in_file
from market.files.json_market import format_json_market, load_json
from market.files.read import read_market
from market.files.wages.read import read_wage_market
from market.files.wages.table import Style
from market.problem.market import Market
from market.problem.wage_market import WageMarket
from market.progress import to_nobody, to_stderr

RECORD = "worksheet.json"
_FORMAT = 1

# Each document has this line, in which release 0.2.0 wrote "market". Our LaTeX puts {} after
# punctuation, which tells it from a user's own conversion of the Markdown.
_ORIGINS = {
    ".md": re.compile(r"This is (?:sheet|market) (.{1,2000}?), from seed \d"),
    ".html": re.compile(r"<main>\n<h1>.*\n<p>This is sheet (.{1,2000}?), from seed \d"),
    ".tex": re.compile(r"This is (?:sheet|market) (.{1,2000}?),\{\} from seed \d"),
}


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


def _text_of(path: Path) -> str:
    return decode(read_bytes(path), plain(path), None, to_nobody)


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


def write_folder(folder: Path, files: dict[Path, str], overwrite: bool) -> None:
    """Write all of these texts, and remove what remains of an earlier worksheet; or do nothing."""
    earlier = _earlier_files(folder)
    for path in earlier:
        check_writable(path, overwrite)
    outdated = [path for path in earlier if path not in files]
    write_together(files, overwrite, removing=outdated)
    if outdated:
        to_stderr(
            f"Removed the rest of the earlier worksheet: {_relative_names(outdated, folder)}."
        )

    documents = {path.with_suffix("") for path in earlier if path.suffix in _ORIGINS}
    neighbours = [*_files(folder), *_files(folder / "sheets")]
    copies = [
        path for path in neighbours if path.with_suffix("") in documents and path not in files
    ]
    if copies:
        to_stderr(
            f"Warning: these may still show the old sheets: {_relative_names(copies, folder)}."
        )


def _earlier_files(folder: Path) -> list[Path]:
    """Return the files that `market worksheet` wrote. A name alone does not make one ours."""
    recorded = _recorded_students(folder)
    sheets = [path for path in _files(folder / "sheets") if _is_sheet(path, recorded)]
    students = {*recorded, *(sheet.stem for sheet in sheets)}
    markets = [path for path in _files(folder / "markets") if path.stem in students]
    values = [path for path in _files(folder / "values") if path.stem in students]
    earlier = [path for path in _files(folder) if _is_for_the_class(path)]
    earlier += sheets
    earlier += [path for path in markets if path.suffix == ".json"]
    earlier += [path for path in values if _is_table_of_values(path)]
    return earlier


def _is_for_the_class(path: Path) -> bool:
    if path.stem in ("questions", "solutions"):
        return _student_of(path) is not None
    return path.name == RECORD


def _is_sheet(path: Path, recorded: list[str]) -> bool:
    student = _student_of(path)
    # LaTeX spells some letters as numbers, so the line cannot always name its file.
    return student == path.stem or (student is not None and path.stem in recorded)


def _is_table_of_values(path: Path) -> bool:
    return path.suffix == ".csv" and _text_if_readable(path).startswith("Firm,")


def _recorded_students(folder: Path) -> list[str]:
    if (folder / RECORD).is_file():
        with suppress(MarketError):  # it is damaged, and the sheets must speak for themselves
            return list(open_worksheet(folder).students)
    return []


def _student_of(document: Path) -> str | None:
    """Return the stem of the first student whose sheet a document has, if it is one of ours."""
    if document.suffix not in _ORIGINS:
        return None
    origin = _ORIGINS[document.suffix].search(_text_if_readable(document))
    if origin is None:
        return None
    return origin[1].replace("{}", "").replace("\\", "")  # as it would be printed


def _files(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("*")) if path.is_file()]


def _text_if_readable(path: Path) -> str:
    try:
        return path.read_text("utf-8", errors="replace")
    except OSError:  # then it is not known to be ours
        return ""


def _relative_names(paths: list[Path], folder: Path) -> str:
    return joined(path.relative_to(folder) for path in paths)
