"""What the heading above a block says about its side, and whether other prose may matter."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from market.errors import quoted
from market.files.words import is_list_word, is_plural, side_called, side_word, words_of

TO_LET_THE_FIRST = "To let the first side propose, add --propose women"
BY_NAMES_ALONE = f"the second side proposes, taking w for women and m for men. {TO_LET_THE_FIRST}"

_BETWEEN_CELLS = re.compile(r"  |\t")
_BEFORE_THE_RANKED = ("over", "about", "among", "on")  # as in "preferences over schools"
_FORMS_OF_PROPOSE = ("propose", "proposes", "proposing", "proposers")
_WORDS_LIKE_NAMES = {"a", "A", "I"}  # in a sentence, these are no sign of a person
_ABOUT_SEATS = re.compile(
    r"""
      seat | capacit | quota | places?\b | slots?\b
    | \bq_?\w*\ ?=                                                  # q_1 =
    | \(\d+\)                                                       # (2)
    | \b(?:one|two|three|four|five|\d+)\ each                       # two each
    | \b(?:take|admit|accept|hire)s?\ (?:\d|up\ to|at\ most|two|three)
    """,
    re.VERBOSE | re.IGNORECASE,
)
_ABOUT_READING_LISTS = re.compile(
    r"unacceptable|worst (?:to|first)|(?:best|preferred) last", re.IGNORECASE
)


@dataclass(frozen=True)
class Heading:
    """The text above a block; empty if there is none."""

    text: str = ""
    is_comment: bool = False

    @property
    def word(self) -> str:
        """The word for those whose lists these are: "schools" in "How the schools rank"."""
        if side_called(self.text):
            return side_word(self.text)
        first_cell = _BETWEEN_CELLS.split(self.text.strip())[0]
        if side_called(first_cell):  # "Student  Schools" heads the owners, and then their lists
            return side_word(first_cell)
        words = words_of(self.text)
        if "by" in words:  # "Ranking of the students by the schools"
            words = words[words.index("by") :]
        for index, word in enumerate(words):
            following = words[index + 1] if index + 1 < len(words) else ""
            if word in _BEFORE_THE_RANKED or (word == "ranking" and following == "of"):
                break  # the rest is about the other side
            # In "School leavers" and "Student halls", the first word says nothing of the side.
            stands_alone = is_plural(word) or not following or is_list_word(following)
            if side_called(word) and stands_alone:
                return word
        return ""

    @property
    def role(self) -> str | None:
        """The side that it claims to be: "men" if it says "proposing", "women" if "receiving"."""
        if self.is_comment:
            return None
        text = self.text.casefold()
        proposes = "propos" in text
        receives = "receiv" in text
        if proposes == receives:
            return None
        return "men" if proposes else "women"

    @property
    def has_priorities(self) -> bool:
        """Whether it speaks of priorities, and not of preferences too."""
        text = self.text.casefold()
        return "priorit" in text and "preference" not in text

    @property
    def weight(self) -> int:
        """How surely it names a side. Of two lines above a block, the surer one is its heading."""
        if side_called(self.text):
            return 4  # "Schools"
        if self.word or self.has_priorities:
            return 3  # "How the schools rank"
        if not self.text:
            return 0
        return 1 if self.is_comment else 2  # it names no side

    def label(self, side: str) -> str:
        """Return what to call a side that has this heading; "" for the usual name."""
        word = self.word
        if side_called(self.text):
            return word
        if side_called(word) != side or self.is_comment:
            return ""
        if is_plural(word):
            return word
        is_a_column = _BETWEEN_CELLS.search(self.text) and not word.endswith(("man", "y"))
        return f"{word}s" if is_a_column else ""


def second_proposes(
    first: Heading, second: Heading, by_names: Sequence[str | None] = (None, None)
) -> bool:
    """Whether the headings, or else the names, put the men second.

    `by_names` has the side that each block's names suggest, as m1 and w1 do, or None.
    """
    if first.has_priorities != second.has_priorities:
        return first.has_priorities  # the side that has priorities receives

    if _stems(first.text) == _stems(second.text)[::-1] and len(_stems(first.text)) == 2:
        return side_called(_stems(first.text)[0]) == "women"  # "Student schools", "School students"

    first_side = side_called(first.word)
    second_side = side_called(second.word)
    name_both_sides = {first_side, second_side} == {"men", "women"}
    are_headings = all(heading.text and not heading.is_comment for heading in (first, second))
    if not (name_both_sides or are_headings):
        # A lone sentence may be a title, such as "School choice", and a comment may be about
        # anything. Then only a heading that is just a side's name counts.
        first_side = side_called(first.text)
        second_side = side_called(second.text)

    first_side = first_side or by_names[0] or first.role
    second_side = second_side or by_names[1] or second.role
    if first_side == second_side:
        return False
    return first_side == "women" or second_side == "men"


def _stems(text: str) -> list[str]:
    return [word.removesuffix("s") for word in words_of(text)]


def may_hold_rules(text: str, names: Collection[str]) -> bool:
    """Whether prose speaks of places or of particular people, so that dropping it could matter."""
    if _ABOUT_SEATS.search(text) or _ABOUT_READING_LISTS.search(text):
        return True
    words = set(re.findall(r"\w+", text)) - _WORDS_LIKE_NAMES
    return any(word in names for word in words)


def unused_line_warning(number: int, text: str) -> str:
    """Return the warning about prose that may say something about the market."""
    advice = "If it is a remark, start it with #."
    if _ABOUT_SEATS.search(text):
        advice = f"Places go after a name, as in 'oak (2):'. {advice}"
    return f"line {number}: {quoted(text)} is not used. {advice}"


def says_women_propose(text: str) -> bool:
    """Whether prose has the side that usually receives propose: "The schools now propose"."""
    words = words_of(text)
    for index, word in enumerate(words):
        if word in _FORMS_OF_PROPOSE:
            two_words_before = words[max(index - 2, 0) : index]
            if any(side_called(subject) == "women" for subject in two_words_before):
                return True
    return False
