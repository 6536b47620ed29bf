"""What a student's sheet says, and taking that out of an answer into which it was copied."""

import re
from collections.abc import Iterator

from market.coursework.documents import Heading, Part
from market.coursework.folder import values_table
from market.coursework.questions.base import Sheet
from market.display import Table
from market.problem.market import Market
from market.problem.side import Side
from market.problem.wage_market import WageMarket

_END_OF_SENTENCE = re.compile(r"(?<=[^.][.?:]) (?=[A-Z])")
_WORD_OR_DOTS = re.compile(r"[^\W_]+|\.\.\.")
_QUESTION_NUMBER = re.compile(r"^\d+\. ")


def question_parts(sheet: Sheet) -> Iterator[Part]:
    """Yield the questions, with each market above the first that needs it."""
    shown = []
    for number, (question, exercise) in enumerate(sheet, 1):
        if exercise not in shown:
            shown.append(exercise)
            yield from market_parts(exercise.market)
        yield f"{number}. {question.text(exercise)}"


def how_to_hand_in(sheet: Sheet, stem: str) -> Iterator[Part]:
    """Yield how to write the answers as text."""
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


def market_parts(market: Market) -> Iterator[Part]:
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


def without_own_words(text: str, sheet: Sheet, stem: str) -> str:
    """Return a text without the sheet's sentences and rows, however they are wrapped or styled."""
    phrases = []
    for part in [*question_parts(sheet), *how_to_hand_in(sheet, stem)]:
        if isinstance(part, Table):
            phrases += [" ".join(map(str, row)) for row in part.rows]
        elif isinstance(part, Heading):
            phrases.append(part.text)
        else:
            phrases += _END_OF_SENTENCE.split(_QUESTION_NUMBER.sub("", part))

    for phrase in sorted(phrases, key=len, reverse=True):
        words = r"[\W_]{0,20}".join(map(re.escape, _WORD_OR_DOTS.findall(phrase)))
        pattern = rf"(?<![^\W_]){words}(?![^\W_])[.?:)]*"
        # The line breaks stay, so that the other lines keep their numbers.
        text = re.sub(pattern, lambda found: "\n" * found[0].count("\n"), text)
    return text
