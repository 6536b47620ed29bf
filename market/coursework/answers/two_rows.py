"""A matching written as two rows, with each person above their partner."""

import re
from collections.abc import Iterator

from market.coursework.answers import phrases
from market.coursework.answers.sentences import NAME, Mention, Sentence
from market.files.words import side_called, words_of

_BETWEEN_CELLS = re.compile(r"[|,;\t&]")
_LABEL = re.compile(r"[^\0:=|,;\t]*[:=]|\W*[^\W\d]+(?=\W)")  # "Men:", "mu =" or "| man"
_EDGES = " ()[]{}."

Cells = list[Mention | None]  # None says "nobody"


def with_rows_as_pairs(lines: list[Sentence]) -> Iterator[Sentence]:
    """Yield the lines, with any two rows rewritten as one line of `m1-w1, m2-w2`."""
    index = 0
    while index < len(lines):
        as_pairs = None
        if index + 1 < len(lines):
            as_pairs = _as_pairs(lines[index], lines[index + 1])
        if as_pairs:
            yield as_pairs
            index += 2
        else:
            yield lines[index]
            index += 1


def _as_pairs(top: Sentence, bottom: Sentence) -> Sentence | None:
    """Return the two lines as pairs, if each has one side's names in as many cells."""
    if len(top.names) < 2 or not _are_opposite(top.names, bottom.names):
        return None
    top_label, top_cells = _row(top)
    bottom_label, bottom_cells = _row(bottom)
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


def _row(line: Sentence) -> tuple[str, Cells]:
    """Return a row's label and its cells. If it has anything else, there are no cells."""
    text = line.text
    label = _LABEL.match(text)
    if label and NAME not in label[0] and not phrases.NOBODY.fullmatch(label[0].strip(" |")):
        text = text[label.end() :].lstrip(" ").removeprefix(",").removeprefix("\t")
    else:
        label = None
    text = text.strip(_EDGES).removeprefix("|").removesuffix("|")
    texts = _BETWEEN_CELLS.split(text) if _BETWEEN_CELLS.search(text) else text.split()

    names = iter(line.names)
    cells: Cells = []
    for cell in texts:
        if cell.strip() == NAME:
            cells.append(next(names))
        elif phrases.NOBODY.fullmatch(cell.strip()):
            cells.append(None)
        else:
            return "", []
    return label[0] if label else "", cells
