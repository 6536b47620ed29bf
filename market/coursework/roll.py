"""The students' names, the name of each one's files, and whose file an answer is."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from market.disk import read_bytes
from market.errors import MarketError, joined, plain, quoted
from market.files.decoding import decode
from market.progress import to_stderr

_HEADERS = ("name", "names", "student", "surname")
_LONGEST_STEM = 60  # in characters
_RESERVED_BY_WINDOWS = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]")  # with any ending
# The names that macOS, Office and Windows give to files of their own.
_LEFT_BY_A_SYSTEM = re.compile(
    r"""
      (\._ | ~\$ | __MACOSX) .* | ~.*\.tmp | icon\r
    | desktop\.ini | (eh)?thumbs\.db | \$recycle\.bin | .* Zone\.Identifier
    """,
    re.IGNORECASE | re.VERBOSE,
)
_COPY_NUMBER = re.compile(r" ?\(\d+\)$")  # as in "ida roe (2)", a second download
_JOINT = re.compile(r"(?<=\D)(?=\d)|(?<=\d)(?=\D)|(?<=[a-z])(?=[A-Z])")  # in week3 and IdaRoe
_LATIN_ACCENTS = re.compile(r"[\u0300-\u036f]")
_PLAIN_LETTERS = str.maketrans(
    "øłđ\u0131", "oldi"
)  # whose strokes Unicode does not count as accents

_Span = range  # some words of a file's name, by their index


@dataclass
class Handed:
    """The files of a folder of answers, sorted by whose they are."""

    by_stem: dict[str, list[Path]]  # for every student; empty if nothing was handed in
    strays: dict[Path, str] = field(default_factory=dict)  # each with why it is nobody's


def read_names(path: Path, encoding: str | None) -> list[str]:
    """Return the names in a file that has one to a line, and nothing else."""
    text = decode(read_bytes(path), plain(path), encoding, to_stderr)
    names = [line.strip() for line in text.splitlines() if line.strip()]
    for name in names:
        is_a_header = re.split("[,;]", name)[0].casefold() in _HEADERS
        if is_a_header or "@" in name or "\t" in name:
            raise MarketError(
                f"{plain(path)} has the line {quoted(name)}. Give only names, one to a line, with "
                "no header or other columns."
            )
    return names


def by_file_stem(students: list[str]) -> dict[str, str]:
    """Return each student by the name of their files, as in {"ann-lee": "Ann Lee"}."""
    by_stem: dict[str, str] = {}
    for student in students:
        stem = stem_of(student)
        if _RESERVED_BY_WINDOWS.fullmatch(stem):
            stem += "_"
        if not stem or stem in by_stem:
            clash = f"the same files as {quoted(by_stem[stem])}" if stem else "files with no name"
            raise MarketError(f"{quoted(student)} would get {clash}. Add a number to the name.")
        by_stem[stem] = student
    return by_stem


def stem_of(name: str) -> str:
    lower_case = unicodedata.normalize("NFC", name).lower()
    return "-".join(_runs_of_letters(lower_case))[:_LONGEST_STEM]


def _runs_of_letters(text: str) -> list[str]:
    """Return the runs of letters, digits and marks. In Devanagari, most vowels are marks."""
    spaced = [char if unicodedata.category(char)[0] in "LNM" else " " for char in text]
    return "".join(spaced).split()


def files_in(folder: Path) -> list[Path]:
    """Return the files in a folder and in those within it, but none that a system left there."""
    files = []
    for path in sorted(folder.iterdir()):
        if is_left_by_a_system(path.name):
            continue
        if path.is_dir() and not path.is_symlink():
            files += files_in(path)
        else:
            files.append(path)
    return files


def is_left_by_a_system(name: str) -> bool:
    """Whether a file or a folder is such as `.DS_Store` or `desktop.ini`."""
    is_hidden = name.startswith(".") and name != ".." and not name.endswith(".txt")
    return is_hidden or bool(_LEFT_BY_A_SYSTEM.fullmatch(name))


def why_nobodys(owners: list[str]) -> str:
    """Return why a file that fits no student, or several, cannot be marked."""
    if owners:
        return f"Its name fits {joined(owners)}. Rename it."
    return "Its name is no student's. Rename it."


def answer_files(answers: Path) -> dict[Path, Path]:
    """Return each file of a folder, with its name within it. `answers` may be one file."""
    folder = answers if answers.is_dir() else answers.parent
    files = files_in(answers) if answers.is_dir() else [answers]
    if not files or not answers.exists():
        raise no_answers(answers)
    return {path: path.relative_to(folder) for path in files}


def no_answers(answers: Path) -> MarketError:
    """Return the error for a folder, a zip or a table with nothing in it."""
    return MarketError(f"There are no answers in {plain(answers)}.")


def sort_out(answers: Path, stems: Iterable[str]) -> Handed:
    """Return whose each file is, by its name and its subfolder's."""
    handed = Handed({stem: [] for stem in stems})
    roll = Roll(list(handed.by_stem))
    for path, name in answer_files(answers).items():
        owners = roll.owners_of(name)
        if len(owners) == 1:
            handed.by_stem[owners[0]].append(path)
        else:
            handed.strays[path] = why_nobodys(owners)
    return handed


class Roll:
    """Finds students in the names of files."""

    def __init__(self, stems: list[str]) -> None:
        self._stems = stems
        self._by_lower_case: dict[str, list[str]] = {}
        for stem in stems:
            self._by_lower_case.setdefault(stem.lower(), []).append(stem)
        # From the most exact spelling to the least. Each maps the ways to spell a stem to it.
        folds: list[Callable[[str], str]] = [str.casefold, _without_accents, _without_marks]
        self._spellings = [(fold, self._by_spelling(fold)) for fold in folds]
        self._words_of = {stem: set(map(_without_accents, _words(stem))) for stem in stems}

    def owners_of(self, path: PurePath) -> list[str]:
        """Return the students whom a path names."""
        return self.owners_in(" ".join([*path.parent.parts, path.stem]))

    def owners_in(self, name: str) -> list[str]:
        """Return the students whom some words name. Ida Roe Smith's file is not also Ida Roe's."""
        first_copy = _COPY_NUMBER.sub("", name)
        for spelling in (name.lower(), stem_of(first_copy)):  # a long name's stem is cut short
            if spelling in self._by_lower_case:
                return self._by_lower_case[spelling]
        words = _words(first_copy)
        for fold, stems_by_spelling in self._spellings:
            spans = _spans([fold(word) for word in words], stems_by_spelling)
            longest = [
                span for span in spans if not any(_is_within(span, other) for other in spans)
            ]
            if longest:
                owners = [stem for span in longest for stem in spans[span]]
                return list(dict.fromkeys([*owners, *self._rivals(owners[0], words)]))
        return []

    def _rivals(self, owner: str, words: list[str]) -> list[str]:
        """Return others with a claim to a file, as Lina Wu has to Li Na's "Lina.txt"."""
        own_words = self._words_of[owner]
        other_words = {_without_accents(word) for word in words if word.isalpha()} - own_words
        run_together = "".join(map(_without_accents, _words(owner)))
        rivals = []
        for stem, their_words in self._words_of.items():
            has_a_longer_name = own_words < their_words
            if their_words & other_words and (has_a_longer_name or run_together in their_words):
                rivals.append(stem)
        return rivals

    def _by_spelling(self, fold: Callable[[str], str]) -> dict[str, list[str]]:
        """Return the stems by their letters run together, also with the surname first."""
        by_spelling: dict[str, list[str]] = {}
        for stem in self._stems:
            words = [fold(word) for word in _words(stem)]
            ends_in_a_number = not words or words[-1].strip().isdecimal()
            starts = 1 if ends_in_a_number else len(words)  # "week 3, student" is not student 3
            for start in range(starts):
                spelling = "".join(words[start:] + words[:start])
                by_spelling.setdefault(spelling, []).append(stem)
        return by_spelling


def _words(text: str) -> list[str]:
    """Return ["Ida", "Roe", "week", "3"] for "IdaRoe_week03". Numbers stay apart when joined."""
    words = []
    for run in _runs_of_letters(unicodedata.normalize("NFC", text)):
        for word in _JOINT.split(run):
            words.append(f" {word.lstrip('0')} " if word.isdecimal() else word)
    return words


def _spans(words: list[str], stems_by_spelling: dict[str, list[str]]) -> dict[_Span, list[str]]:
    """Return each run of words that spells a student, with the students whom it spells."""
    spans = {}
    for start in range(len(words)):
        for end in range(start + 1, min(start + _LONGEST_STEM, len(words)) + 1):
            spelling = "".join(words[start:end])
            if spelling in stems_by_spelling:
                spans[range(start, end)] = stems_by_spelling[spelling]
    return spans


def _is_within(span: _Span, other: _Span) -> bool:
    return span != other and other.start <= span.start and span.stop <= other.stop


def _without_accents(word: str) -> str:
    letters = _LATIN_ACCENTS.sub("", unicodedata.normalize("NFD", word.casefold()))
    return letters.translate(_PLAIN_LETTERS)


def _without_marks(word: str) -> str:
    """Return a word as a release spelt it that dropped the vowels of Devanagari."""
    letters = [char for char in word.casefold() if unicodedata.category(char)[0] != "M"]
    return "".join(letters)
