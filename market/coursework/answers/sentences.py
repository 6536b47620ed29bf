"""An answer as sentences, in which the market's names have been found."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from market.coursework.answers import phrases
from market.errors import MarketError
from market.files.grids.cells import clean
from market.files.notation import latex
from market.files.notation.lines import Line, is_rule
from market.files.words import side_called, words_of
from market.problem.market import Market
from market.problem.side import Name, Side

NAME = "\0"  # stands for a name in a sentence's text. No text file has this character

_LONGEST_WORD = 20  # more than any in `phrases.BEFORE_A_NUMBER`
_JOINT = re.compile(r"(?<=[^\W\d_])_?(?=\d)")  # between the m and the 1 of m1 or m_1
_END_OF_SENTENCE = re.compile(r"(?<=[.!?])\s+")
_EMPHASIS = re.compile(r"\*+|`")
_ESCAPED_MARK = re.compile(r"\\(?=[_*>|#\[\]])")  # as Markdown escapes them
_CURLY_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d", "''\"\"")

# A matching may be written as two rows, with each person above their partner.
_BETWEEN_CELLS = re.compile(r"[|,;\t&]")
_ROW_LABEL = re.compile(r"[^\0:=|,;\t]*[:=]|\W*[^\W\d]+(?=\W)")  # "Men:", "mu =" or "| man"
_ROW_EDGES = " ()[]{}."


@dataclass(frozen=True)
class Mention:
    """A name in an answer. It means a man, a woman or, if both sides have the name, either."""

    typed: str
    man: Name | None
    woman: Name | None


@dataclass(frozen=True)
class Sentence:
    """A sentence or a line. Its `text` has `NAME` in the place of each of its `names`."""

    line_number: int
    text: str
    names: list[Mention]

    @property
    def gaps(self) -> list[str]:
        """The text round the names: `gaps[i]` is before `names[i]`, and `gaps[i + 1]` after it."""
        return self.text.split(NAME)

    @property
    def names_both_sides(self) -> bool:
        """Whether it has enough names to give a pair."""
        names_a_man = any(name.man is not None for name in self.names)
        names_a_woman = any(name.woman is not None for name in self.names)
        return names_a_man and names_a_woman and len(self.names) > 1

    def fault(self, problem: str) -> MarketError:
        """Return an error that names this sentence's line."""
        return MarketError(f"line {self.line_number}: {problem}")


_Cells = list[Mention | None]  # None says "nobody"


def numbered_lines(text: str) -> list[Line]:
    """Return the lines that are not empty, each with its number in the text."""
    rows = enumerate(text.splitlines(), start=1)
    return [Line(number, row) for number, row in rows if row.strip()]


def sentences_in(market: Market, lines: list[Line]) -> list[Sentence]:
    """Return an answer's sentences, with the market's names found in them."""
    names = Names(market)
    whole_lines = [names.in_line(line) for line in _without_markup(lines)]
    sentences: list[Sentence] = []
    for line in _with_rows_as_pairs(whole_lines):
        sentences += _sentences_of(line)
    return sentences


class Names:
    """Finds a market's names in text, in any letter case, and as m_1 for m1."""

    def __init__(self, market: Market) -> None:
        self._men = _Spellings(market.men)
        self._women = _Spellings(market.women)
        # Longest first, so that "Ann Lee" is not taken for "Ann".
        spellings = sorted({*self._men.exact, *self._women.exact}, key=len, reverse=True)
        patterns = ["_?".join(map(re.escape, _JOINT.split(text))) for text in spellings]
        name = "|".join(patterns) or "(?!)"  # the latter never matches
        glued_name = rf"_?(?<=[\d_])(?=[^\W\d])({name})"  # the w3 of m1w3
        self._pattern = re.compile(
            rf"(?<!\w)(?<!\w')({name})(?:{glued_name})?(?!\w)", re.IGNORECASE
        )

    def in_line(self, line: Line) -> Sentence:
        """Return a whole line as one sentence."""
        names: list[Mention] = []

        def replace(found: re.Match[str]) -> str:
            words = [word for word in found.groups() if word]
            if len(words) == 1 and _is_no_name_here(found):
                return found[0]
            names.extend(self._mention(word, line) for word in words)
            return NAME * len(words)

        text = self._pattern.sub(replace, line.text)
        return Sentence(line.number, text, names)

    def _mention(self, word: str, line: Line) -> Mention:
        man = self._men.exact.get(word)
        woman = self._women.exact.get(word)
        if man is not None or woman is not None:
            return Mention(word, man, woman)
        men = self._men.loose.get(_loosely(word), [])
        women = self._women.loose.get(_loosely(word), [])
        if len(men) > 1 or len(women) > 1 or not (men or women):
            raise MarketError(f"line {line.number}: it is not clear who {word!r} is.")
        return Mention(word, men[0] if men else None, women[0] if women else None)


class _Spellings:
    """One side's people, by their exact and their loose spellings."""

    def __init__(self, side: Side) -> None:
        self.exact = {_normalised(str(name)): name for name in side}
        self.loose: dict[str, list[Name]] = {}
        for text, name in self.exact.items():
            self.loose.setdefault(_loosely(text), []).append(name)


def _normalised(text: str) -> str:
    """Return text with plain quotes, and with m1 for an m with a subscript 1."""
    return unicodedata.normalize("NFKC", clean(text)).translate(_CURLY_QUOTES)


def _loosely(word: str) -> str:
    return _JOINT.sub("", word).casefold()


def _is_no_name_here(found: re.Match[str]) -> bool:
    """Whether a name such as 3 or b is here only a count, an item's label or an article."""
    word = found[0]
    before = found.string[: found.start()]
    after = found.string[found.end() :]
    could_be_a_label = word.isdecimal() or len(word) == 1
    if could_be_a_label and before.strip() in ("", "(") and re.match(r"[.)] ", after):
        return True
    if word == "a":
        return bool(phrases.AFTER_AN_ARTICLE.match(after))
    if not word.isdecimal():
        return False
    # Searching all that stands before each number would be slow on a line of many.
    last_word = before.rstrip()[-_LONGEST_WORD:]
    return bool(phrases.BEFORE_A_NUMBER.search(last_word) or phrases.AFTER_A_COUNT.match(after))


def _without_markup(lines: list[Line]) -> Iterator[Line]:
    """Yield the lines that have text, as Markdown or LaTeX would print them."""
    in_latex = any(latex.is_latex(line.text) for line in lines)
    for line in lines:
        if phrases.CROSSED_OUT.search(line.text):
            raise MarketError(f"line {line.number}: this says what is not a pair.")
        rows = latex.printed(line.text) if in_latex else [line.text]
        for row in rows:
            text = _normalised(_ESCAPED_MARK.sub("", _EMPHASIS.sub("", row)))
            if text and not is_rule(text):
                yield Line(line.number, text)


def _sentences_of(line: Sentence) -> Iterator[Sentence]:
    first_name = 0
    for text in _END_OF_SENTENCE.split(line.text):
        next_first_name = first_name + text.count(NAME)
        yield Sentence(line.line_number, text, line.names[first_name:next_first_name])
        first_name = next_first_name


def _with_rows_as_pairs(lines: list[Sentence]) -> Iterator[Sentence]:
    """Yield the lines, with any two rows rewritten as one line of `m1-w1, m2-w2`."""
    index = 0
    while index < len(lines):
        as_pairs = None
        if index + 1 < len(lines):
            as_pairs = _two_rows_as_pairs(lines[index], lines[index + 1])
        if as_pairs:
            yield as_pairs
            index += 2
        else:
            yield lines[index]
            index += 1


def _two_rows_as_pairs(top: Sentence, bottom: Sentence) -> Sentence | None:
    """Return the two lines as pairs, if each has one side's names in as many cells."""
    if len(top.names) < 2 or not _are_opposite(top.names, bottom.names):
        return None
    top_label, top_cells = _label_and_cells(top)
    bottom_label, bottom_cells = _label_and_cells(bottom)
    if not top_cells or len(top_cells) != len(bottom_cells):
        return None
    for word in words_of(f"{top_label} {bottom_label}"):
        if not side_called(word) and not phrases.ROW_LABEL.fullmatch(word):
            return None  # as with "Better off:" above "Worse off:"

    items = []
    names = []
    for column in zip(top_cells, bottom_cells, strict=True):
        people = [person for person in column if person]
        names += people
        if len(people) == 2:
            items.append(f"{NAME}-{NAME}")
        elif people:
            items.append(f"{NAME} is unmatched")
    return Sentence(top.line_number, ", ".join(items), names)


def _are_opposite(top: list[Mention], bottom: list[Mention]) -> bool:
    """Whether one row has only men, and the other only women."""
    for men, women in ((top, bottom), (bottom, top)):
        only_men = all(name.woman is None for name in men)
        only_women = all(name.man is None for name in women)
        if bottom and only_men and only_women:
            return True
    return False


def _label_and_cells(line: Sentence) -> tuple[str, _Cells]:
    """Return a row's label and its cells. If it has anything else, there are no cells."""
    text = line.text
    label = _ROW_LABEL.match(text)
    if label and NAME not in label[0] and not phrases.NOBODY.fullmatch(label[0].strip(" |")):
        text = text[label.end() :].lstrip(" ").removeprefix(",").removeprefix("\t")
    else:
        label = None
    text = text.strip(_ROW_EDGES).removeprefix("|").removesuffix("|")
    texts = _BETWEEN_CELLS.split(text) if _BETWEEN_CELLS.search(text) else text.split()

    names = iter(line.names)
    cells: _Cells = []
    for cell in texts:
        if cell.strip() == NAME:
            cells.append(next(names))
        elif phrases.NOBODY.fullmatch(cell.strip()):
            cells.append(None)
        else:
            return "", []
    return label[0] if label else "", cells
