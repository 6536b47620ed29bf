"""What files call the two sides, and their other common words."""

import re

from market.files.grids.cells import is_blank

_WORDS_FOR_MEN = {
    "man", "men", "boy", "proposer", "suitor", "student", "pupil", "applicant", "candidate",
    "resident", "doctor", "intern", "mentee", "worker",
}  # fmt: skip
_WORDS_FOR_WOMEN = {
    "woman", "women", "girl", "receiver", "responder", "reviewer", "acceptor", "school", "college",
    "university", "universities", "hospital", "program", "project", "mentor", "firm", "employer",
    "company", "companies",
}  # fmt: skip

# Where the words of residents_prefs or residentsPrefs meet.
_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])|_")
# What a title may have beside its word for a side.
_FILLER = re.compile(r"['\u2019]s?|\b(?:the|of|pref(?:erence)?s?|lists?|rankings?|ids?|names?)\b")
_POSSESSIVE = re.compile(r"['\u2019]s?\b")
_LETTERS = re.compile(r"[^\W\d_]+")  # of any alphabet
_LIST_WORD = re.compile(r"pref|priorit|rank(?:s|ed|ings?)?$|lists?$|choices?$|side$|propos|receiv")

_NO_HOUSE = re.compile(r"nothing|no(?: house| room| home)?|new(?:comer)?", re.IGNORECASE)


def side_word(title: str) -> str:
    """Return "residents" from "Residents' preferences" or "residents_prefs"."""
    spaced = _JOINT.sub(" ", title).casefold()
    return _FILLER.sub(" ", spaced).strip(" :")


def side_called(title: str) -> str | None:
    """Return "men" or "women" if a heading, key or sheet's title names a side."""
    word = side_word(title)
    singular = word.removesuffix("s")
    if word in _WORDS_FOR_MEN or singular in _WORDS_FOR_MEN:
        return "men"
    if word in _WORDS_FOR_WOMEN or singular in _WORDS_FOR_WOMEN:
        return "women"
    return None


def speaks_of_lists(text: str) -> bool:
    """Whether a text has a word such as "preferences" or "colleges". "College" may be a name."""
    for word in words_of(text):
        if is_list_word(word) or (is_plural(word) and side_called(word)):
            return True
    return False


def is_plural(word: str) -> bool:
    """Whether a word in lower case ends as "schools" and "women" do."""
    return word.endswith(("s", "men"))


def is_list_word(word: str) -> bool:
    """Whether a word in lower case is one such as "preferences" or "rank"."""
    return bool(_LIST_WORD.match(word))


def words_of(text: str) -> list[str]:
    """Return the words of a heading, in lower case and without any 's."""
    return _LETTERS.findall(_POSSESSIVE.sub("", text.casefold()))


def means_no_house(text: str) -> bool:
    """Whether a text, where somebody's house should stand, says that there is none."""
    return is_blank(text) or bool(_NO_HOUSE.fullmatch(text))
