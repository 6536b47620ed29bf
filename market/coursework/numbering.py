"""Which lines of a file answer which question."""

import re
from typing import NamedTuple

from market.files.notation.lines import Line

_NUMBER = re.compile(
    r"""
    \s*+ (?:
      # "Q1", "**Question 1:**" or "## 1. DA", which cannot be the item of a list
        (?P<heading> [#*\s]* (?:q|question|answer|ans)\.?\ ? | \#+\ * )
        (?P<headed> \d{1,2} ) (?!\d) \ ? [.):*]*
      # "1.", "(1)", "1:", "1 -", "Problem 1:", "| 1. |" or the 1 of "1 m1-w2"
      | (?: [*(|\ ]* | \\item\[ | \\(?:sub)?section\*?\{ )
        (?: (?:problem|exercise|task|question)\ )? (?P<bare> \d{1,2} )
        (?: [):}\]] | \.(?!\d) | \ -\  | (?=\ [a-z]\d | \ it\b) ) [*}\]]*
    )
    """,
    re.VERBOSE | re.IGNORECASE,
)


class _Start(NamedTuple):
    """A line that starts with a number."""

    number: int
    is_heading: bool
    rest: str


def answers_by_question(lines: list[Line], lists_at: int | None) -> dict[int, list[Line]]:
    """Return the lines of each question, by its number. Any above the first go under 0.

    The answer to question `lists_at` may be a numbered list. If any other number comes again, both
    its answers count, and so they have to agree.
    """
    starts = [_start_of(line.text) for line in lines]
    has_headings = any(start and start.is_heading for start in starts)
    answers: dict[int, list[Line]] = {}
    question = 0
    last_item = 0  # of a numbered list, within the answer to `lists_at`
    for index, (line, start) in enumerate(zip(lines, starts, strict=True)):
        text = line.text
        if start:
            text = start.rest
            later_numbers = [later.number for later in starts[index + 1 :] if later]
            may_be_a_question = start.number > question and start.number not in later_numbers
            goes_on_a_list = question == lists_at and start.number == last_item + 1
            if start.is_heading:
                question = start.number
            elif goes_on_a_list and not may_be_a_question:
                last_item = start.number
            elif not has_headings or start.number > max(question, last_item + 1):
                question = start.number
            else:
                last_item = start.number
        if text.strip():
            answers.setdefault(question, []).append(Line(line.number, text))
    return answers


def _start_of(text: str) -> _Start | None:
    found = _NUMBER.match(text)
    if not found:
        return None
    number = int(found["headed"] or found["bare"])
    return _Start(number, is_heading=bool(found["headed"]), rest=text[found.end() :])
