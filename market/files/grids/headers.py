"""What the words in a header say about its column. In the docstrings, "it" is the header."""

import re
from collections.abc import Sequence
from enum import IntEnum

from market.files.grids.cells import key, number_in, place
from market.files.words import is_plural, side_called

_LETTER = r"[^\W\d_]"


def _whole_words(pattern: str) -> re.Pattern[str]:
    """Match only where no letter touches the words: "id" in "user_id2", but not in "idea"."""
    return re.compile(rf"(?<!{_LETTER})(?:{pattern})(?!{_LETTER})")


# These patterns are tried on a header's key, which is in lower case.
_CHOICE = _whole_words(
    r"choices?|pref\w*|options?|rank(?:s|ed|ing|ings)?|wish(?:es)?|picks?|order|list"
)
_SURELY_CHOICE = re.compile("choice|pref|wish")  # "Option 1" could be what a project is called
_CAPACITY = _whole_words(
    r"capacit\w+|cap|places|seats|quotas?|slots|spaces|spots|vacancies|positions"
    r"|max(?:imum)?|limit"
)
_SAID_OF_ANY_PLACES = {
    "number", "num", "no", "nr", "n", "of", "per", "s", "total", "available", "open", "free",
    "upper", "size", "count", "people", "participants", "members", "group", "team", "class",
}  # fmt: skip
_LOWER_BOUND = _whole_words(r"min(?:imum)?|lower")
_HOW_MANY = re.compile("number of|no. of")
_SIZE = re.compile(r"(?:(?:group|party|team|family) )?size|weight|fte|(?:seats|places) needed")
_COMMENT = _whole_words(r"comments?|notes?|remarks?|why|reasons?|explain|motivation")
_TIME = _whole_words(
    r"timestamp|time$|date$|date of|submitted|zeitstempel|horodateur|marca temporal"
)
_IDENTIFIER = _whole_words(r"(?:student|project|user|school)?id|number|no|code")
_AN_ORDER = _whole_words(r"(?:lottery|priority|ticket|queue|draw|random)[ _](?:number|no|id)")
_PERSON = _whole_words(
    r"names?|e-?mail|username|person|man|men|woman|women|students?|applicants?|residents?"
    r"|schools?|colleges?|hospitals?|projects?|proposers?|receivers?"
)
_ALSO_ABOVE_NAMES = _whole_words(
    r"(?:lab|topic|course|module|room|supervisor|option|title|site|place|full|who)s?"
)
_FACT = _whole_words(r"year|age|phone|total|sum|average|mean")
_BOOKKEEPING = _whole_words(  # the last are from Qualtrics
    r"id$|timestamp|date|(?:tele)?phone|mobile|^(?:index|row|unnamed: 0)$"
    r"|^(?:progress|duration \(in seconds\)|finished|response type|location l\w+itude)$"
)
_NUMBER_BUT_NO_CAPACITY = _whole_words(
    r"room|floor|building|zip|postcode|district|region|level|grade|credits|cost|fee|price|salary"
    r"|index|row|semester|duration|progress|min(?:imum)?|lower"
)
_SCORE = _whole_words(r"scores?|marks?|points|gpa|rate|rating|utility")
_RANK = _whole_words(r"rank|ranks|ranking|position")
_OWN_SCALE = re.compile(r"\d|high|low")  # "rank from 5 (best) to 1", "rank (high is good)"
_ONE_IS_BEST = re.compile(r"\b1 ?(?:=|is) ?best")
_HALF_NAME = _whole_words(
    r"(?:first|last|given|family|fore|sur)[ _]?name|vorname|nachname|pr[eé]nom|nombre|apellidos?"
)
_AGAINST = _whole_words(
    r"veto\w*|not|never|avoid\w*|exclu\w+|dislike\w*|unaccept\w+|unwanted|conflicts?|black ?list"
    r"|least|worst|before|previous\w*|past|history|last (?:year|term|semester|time)|current"
)

_WORD = re.compile(r"[^\W_]+")  # letters and digits
_QUESTION_AND_OPTION = re.compile(r"(?P<question>[^\[]*)\[(?P<option>.+)\]", re.DOTALL)


def is_choice(header: str) -> bool:
    """Whether it could head choices: "preferences", "choice 2", "3rd"."""
    if is_comment(header):
        return False
    return bool(_CHOICE.search(key(header))) or place(header) is not None


def is_numbered_choice(header: str) -> bool:
    """Whether it could head choices, and has a number: "Option 2", "3rd"."""
    return is_choice(header) and number_in(header) is not None


def is_worded_choice(header: str) -> bool:
    """Whether it is a numbered choice that can be nobody's name: "Wish 1", but not "Option 1"."""
    return is_numbered_choice(header) and bool(_SURELY_CHOICE.search(key(header)))


def is_against(header: str) -> bool:
    """Whether it heads people who are refused, or who were had before: "Veto", "Last year"."""
    return bool(_AGAINST.search(key(header)))


def is_half_a_name(header: str) -> bool:
    """Whether it heads first names or last names."""
    return bool(_HALF_NAME.search(key(header)))


def is_capacity(header: str) -> bool:
    """Whether it heads how many partners each person may have."""
    text = key(header)
    if not _CAPACITY.search(text) or _LOWER_BOUND.search(text):
        return False
    return not (is_choice(header) or is_size(header) or is_comment(header))


def words_beside_capacity(header: str) -> set[str]:
    """Return what a header of places says besides: "supervisor", but not "number of"."""
    words = set(re.findall(rf"{_LETTER}+", _CAPACITY.sub("", key(header))))
    return words - _SAID_OF_ANY_PLACES


def is_size(header: str) -> bool:
    """Whether it heads how much of a seat each person takes."""
    return bool(_SIZE.fullmatch(key(header)))


def is_comment(header: str) -> bool:
    """Whether it heads free text."""
    return bool(_COMMENT.search(key(header)))


def is_time(header: str) -> bool:
    """Whether it heads the time of a response."""
    return bool(_TIME.search(key(header)))


def is_bookkeeping(header: str) -> bool:
    """Whether its numbers only record a response or a contact, so that no rule could use them."""
    return bool(_BOOKKEEPING.search(key(header))) and name_sign(header) != NameSign.TICKET


class NameSign(IntEnum):
    """What a header says of whether its column holds people. A higher one is a better sign."""

    TICKET = -1  # "Lottery number", which tells people apart, but is there to order them
    NONE = 0
    NAME = 1  # "Name", "Email", "Student"
    ID = 2  # "ID", "Student number"


def name_sign(header: str) -> NameSign:
    """Return how well it heads people, so that columns can be compared."""
    text = key(header)
    if any(char.isdigit() for char in text):  # "Student 1" is somebody
        return NameSign.NONE
    if _AN_ORDER.search(text):
        return NameSign.TICKET
    if _IDENTIFIER.search(text):
        return NameSign.ID
    if _PERSON.search(text):
        return NameSign.NAME
    return NameSign.NONE


def identifies(header: str) -> bool:
    """Whether it has a word for people's names or ids: "Your name", "Student number"."""
    return name_sign(header) != NameSign.NONE


def is_id(header: str) -> bool:
    """Whether it heads ids or codes."""
    return name_sign(header) in (NameSign.ID, NameSign.TICKET)


def heads_people(header: str) -> bool:
    """Whether all its words are words for people, so it is no name itself: "Supervisors"."""
    words = _WORD.findall(key(header))
    if not words:
        return False
    return all(
        identifies(word) or side_called(word) or _ALSO_ABOVE_NAMES.match(word) for word in words
    )


def heads_one_person(header: str) -> bool:
    """Whether it only says who a row is: "Student ID", but not "Students" or "Lottery number"."""
    words = _WORD.findall(key(header))
    is_for_people = [identifies(word) or side_called(word) for word in words]
    return bool(words) and all(is_for_people) and not any(map(is_plural, words))


def is_aside(header: str) -> bool:
    """Whether it heads comments, times, or facts about a person, such as "Age" or "GPA"."""
    if is_comment(header) or is_time(header):
        return True
    text = key(header)
    return bool(_FACT.search(text) or _SCORE.search(text))


def has_other_job(header: str) -> bool:
    """Whether a column of numbers under it is about the person, not about an option."""
    if is_size(header) or is_aside(header) or is_capacity(header):
        return True
    return is_id(header)


def could_be_places(header: str) -> bool:
    """Whether its words leave open that a column of whole numbers gives capacities."""
    text = key(header)
    if is_aside(header) or is_choice(header) or _NUMBER_BUT_NO_CAPACITY.search(text):
        return False
    if is_id(header):
        return bool(_HOW_MANY.search(text))  # "Number of students", but not "Student number"
    return True


def is_header(cell: str) -> bool:
    """Whether the cell has any of the words that headers use."""
    text = key(cell)
    if _CHOICE.search(text):
        return True
    if place(cell) and not text.isdigit():  # "1st", but not "1"
        return True
    return bool(is_capacity(cell) or is_aside(cell) or identifies(cell) or kind_of(cell))


def kind_of(header: str) -> str | None:
    """Return "ranks" or "scores" if the header says which its numbers are."""
    text = key(header)
    says_ranks = _RANK.search(text)
    says_scores = _SCORE.search(text)
    if says_scores and not says_ranks and not _ONE_IS_BEST.search(text):
        return "scores"
    if says_ranks and not says_scores and not _OWN_SCALE.search(text):
        return "ranks"
    return None


def calls_preferences(header: str) -> bool:
    """Whether it says that its numbers are ranks, scores, choices or priorities."""
    return bool(kind_of(header)) or is_choice(header) or "priority" in key(header)


def question_in(header: str) -> str:
    """Return "Rank them" from Google Forms' "Rank them [Oak]", and "" from "Oak"."""
    parts = _QUESTION_AND_OPTION.fullmatch(header)
    if not parts:
        return ""
    return parts["question"].strip() or "?"  # "[Oak]" alone is still a form's header


def option_in(header: str) -> str:
    """Return "Oak" from Google Forms' "Rank them [Oak]", and from "Oak"."""
    parts = _QUESTION_AND_OPTION.fullmatch(header)
    if not parts:
        return header
    return parts["option"].strip()


# Telling a header from the names below it


def stem(text: str) -> str:
    """Return a header or a name without its digits."""
    return re.sub(r"\d+", "", key(text))


def is_one_of(cell: str, names: Sequence[str]) -> bool:
    """Whether a cell follows the pattern of any of the names: s1 and s2, Lab A and Lab B."""
    words = key(cell).split()
    if not words or identifies(words[-1]):  # "Student ID" above "Student A"
        return False
    is_numbered = stem(cell) != key(cell)
    if is_numbered and any(stem(name) == stem(cell) for name in names):
        return True
    return any(_differ_in_one_word(words, key(name).split()) for name in names)


def _differ_in_one_word(words: list[str], others: list[str]) -> bool:
    """Whether two names start alike, and differ in one later word at most: Lab A and Lab B."""
    if len(words) < 2 or len(words) != len(others):
        return False
    differing = sum(word != other for word, other in zip(words, others, strict=True))
    return differing <= 1 and words[0] == others[0]


def looks_like(text: str, names: Sequence[str]) -> bool:
    """Whether a text is about as long as the names, and has capitals where they do."""
    most_words = max((len(name.split()) for name in names), default=0)
    if len(text.split()) > most_words + 1:
        return False
    return _capitals(text) in {_capitals(name) for name in names}


def _capitals(text: str) -> frozenset[bool]:
    """Return {True} if each word starts with a capital, {False} if none does, and else both."""
    return frozenset(word[0].isupper() for word in text.split())
