"""What marking finds of one answer."""

from typing import NamedTuple

CORRECT = "correct"
WRONG = "wrong"
UNREADABLE = "unreadable"  # which is for the lecturer to read
MISSING = "missing"


class Mark(NamedTuple):
    """What was found of one student's answer to one question."""

    result: str
    detail: str = ""


def combined(marks: list[Mark]) -> Mark:
    """Return the one mark for a question that a student may have answered in several files."""
    given = [mark for mark in marks if mark.result != MISSING]
    results = {mark.result for mark in given}
    if UNREADABLE in results:
        return next(mark for mark in given if mark.result == UNREADABLE)
    if len(results) > 1:
        return Mark(UNREADABLE, "one of the student's files is right, and another is not.")
    return given[0] if given else Mark(MISSING)
