"""Writing a worksheet's folder in place of an earlier one, and telling its files from others'."""

import re
from contextlib import suppress
from pathlib import Path

from market.coursework.folder import RECORD, open_worksheet
from market.disk import check_writable, write_together
from market.errors import MarketError, joined
from market.progress import to_stderr

# Each document has this line, in which release 0.2.0 wrote "market". Our LaTeX puts {} after
# punctuation, which tells it from a user's own conversion of the Markdown.
_ORIGINS = {
    ".md": re.compile(r"This is (?:sheet|market) (.{1,2000}?), from seed \d"),
    ".tex": re.compile(r"This is (?:sheet|market) (.{1,2000}?),\{\} from seed \d"),
}


def write_folder(folder: Path, files: dict[Path, str], overwrite: bool) -> None:
    """Write all of these texts, and remove what remains of an earlier worksheet; or do nothing."""
    earlier = _earlier_files(folder)
    for path in earlier:
        check_writable(path, overwrite)
    outdated = [path for path in earlier if path not in files]
    write_together(files, overwrite, removing=outdated)
    if outdated:
        to_stderr(f"Removed the rest of the earlier worksheet: {_listed(outdated, folder)}.")

    documents = {path.with_suffix("") for path in earlier if path.suffix in _ORIGINS}
    neighbours = [*_files(folder), *_files(folder / "sheets")]
    copies = [
        path for path in neighbours if path.with_suffix("") in documents and path not in files
    ]
    if copies:
        to_stderr(f"Warning: these may still show the old sheets: {_listed(copies, folder)}.")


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
    return path.suffix == ".csv" and _text_of(path).startswith("Firm,")


def _recorded_students(folder: Path) -> list[str]:
    if (folder / RECORD).is_file():
        with suppress(MarketError):  # it is damaged, and the sheets must speak for themselves
            return list(open_worksheet(folder).students)
    return []


def _student_of(document: Path) -> str | None:
    """Return the stem of the first student whose sheet a document has, if it is one of ours."""
    if document.suffix not in _ORIGINS:
        return None
    origin = _ORIGINS[document.suffix].search(_text_of(document))
    if origin is None:
        return None
    return origin[1].replace("{}", "").replace("\\", "")  # as it would be printed


def _files(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("*")) if path.is_file()]


def _text_of(path: Path) -> str:
    try:
        return path.read_text("utf-8", errors="replace")
    except OSError:  # then it is not known to be ours
        return ""


def _listed(paths: list[Path], folder: Path) -> str:
    return joined(path.relative_to(folder) for path in paths)
