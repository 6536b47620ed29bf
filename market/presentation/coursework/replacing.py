"""Writing a worksheet's folder in place of an earlier one, and telling its files from others'."""

import re
from contextlib import suppress
from pathlib import Path

from market.errors import MarketError, joined
from market.files.disk import check_writable, to_stderr, write_together
from market.presentation.coursework.folder import RECORD, open_worksheet

_DOCUMENTS = (".md", ".tex")
# Each document has this line. Release 0.2.0 wrote "market".
_ORIGIN = re.compile(r"This is (?:sheet|market) (.{1,2000}?), from seed \d")


def write_folder(folder: Path, files: dict[Path, str], overwrite: bool) -> None:
    """Write all of these texts, and remove what remains of an earlier worksheet; or do nothing."""
    earlier = _earlier_files(folder)
    for path in earlier:
        check_writable(path, overwrite)
    write_together(files, overwrite, removing=[path for path in earlier if path not in files])

    pdfs = [path.with_suffix(".pdf") for path in earlier if path.suffix in _DOCUMENTS]
    left_over = [pdf.relative_to(folder) for pdf in pdfs if pdf.exists()]
    if left_over:
        to_stderr(f"Warning: these may show the old sheets: {joined(left_over)}. Make them again.")


def _earlier_files(folder: Path) -> list[Path]:
    """Return the files that `market worksheet` wrote. A name alone does not make one ours."""
    recorded, has_wages = _recorded(folder)
    sheets = []
    for path in _files(folder / "sheets", _DOCUMENTS):
        student = _student_of(path)
        # LaTeX spells some letters as numbers, so the line cannot always name its file.
        if student == path.stem or (student and path.stem in recorded):
            sheets.append(path)
    students = recorded | {sheet.stem for sheet in sheets}

    markets = _files(folder / "markets", (".json",))
    if has_wages:
        markets += _files(folder / "values", (".csv",))
    earlier = [path for path in _files(folder, (".json",)) if path.name == RECORD]
    for path in _files(folder, _DOCUMENTS):
        if path.stem in ("questions", "solutions") and _student_of(path):
            earlier.append(path)
    return earlier + sheets + [path for path in markets if path.stem in students]


def _recorded(folder: Path) -> tuple[set[str], bool]:
    """Return the stems of the students in the folder's record, and whether they had wages."""
    if (folder / RECORD).is_file():
        with suppress(MarketError):  # it is damaged, and the sheets must speak for themselves
            worksheet = open_worksheet(folder)
            return set(worksheet.students), any(each.has_wages for each in worksheet.questions)
    return set(), False


def _files(folder: Path, endings: tuple[str, ...]) -> list[Path]:
    return [path for path in sorted(folder.glob("*")) if path.suffix in endings and path.is_file()]


def _student_of(document: Path) -> str | None:
    """Return the stem of the first student whose sheet a document has, if it is one of ours."""
    try:
        text = document.read_text("utf-8", errors="replace")
    except OSError:
        return None
    origin = _ORIGIN.search(text.replace("{}", "").replace("\\", ""))  # as LaTeX would print it
    return origin[1] if origin else None
