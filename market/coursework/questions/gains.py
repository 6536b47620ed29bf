"""What an answer says of who is better off when the women propose."""

import re
from collections.abc import Iterator

from market.coursework.answers.free_text import SentencePairs
from market.coursework.answers.phrases import pattern
from market.coursework.answers.sentences import NAME, Mention, Sentence
from market.problem.market import Market
from market.problem.side import Name

_SIDE = r"(?: (?:the\ )? (?:(?:wo)?m[ae]n|students?|schools?) \  )"
_NAMES = rf"{_SIDE}? {NAME} (?: (?: ,\s* | ,?\s+and\s+ | \s+ ) {NAME} )*"
_NO_WOMAN = r"(?: nobody | no\ one | none | no\ (?:woman|school) )"
_MEN = r"(?: (?:all\ )? (?:the\ )? (?:men|students) )"


def _said_of(people: str, state: str) -> re.Pattern[str]:
    """Return a pattern for both "Better off: w1" and "w1 is better off"."""
    return pattern(rf"{state} :? \s* {people} | {people} \ (?:is|are)\ (?:both\ |all\ )? {state}")


_GAIN = _said_of(_NAMES, r"better\ off")
_NOBODY_GAINS = _said_of(_NO_WOMAN, r"better\ off")
_LOSE = _said_of(rf"(?: {_NAMES} | {_MEN} )", r"worse\ off")
_STAY = _said_of(_NAMES, r"(?: the\ same | unchanged | indifferent )")
_WOMEN_GAIN = _said_of(r"(?: (?:the\ )? (?:women|schools) )", r"better\ off")
_NO_MAN_GAINS = pattern(r"no\ (?:man|student)\ is (?:\ better\ off)?")
_NO_CHANGE = pattern(r"nobody\ is:\ it\ is\ the\ same")
# A clause with any of these words may be an answer, however short: "The men."
_ABOUT_GAINS = pattern(
    r"""
    \b (?: better | worse | well\ off | gains? | loses? | prefers? | happ\w+ | benefit\w*
         | favou?r\w* | nobody | no\ one | none | every\w+ | both\ sides | (?:proposer|receiver)s
         | (?: (?:wo)?m[ae]n | students? | schools? ) (?! [-\ ] (?:propos|optimal) ) ) \b
    """
)
_BETWEEN_CLAUSES = pattern(r"[;()] | , \s* (?: so | while | but ) \b | (?<=off), (?:\ and\b)?")


def says_only_what_is_so(market: Market, sentences: list[Sentence], gainers: list[Name]) -> bool:
    """Whether all that an answer says of gains is understood, and true. It may say nothing."""
    said_to_gain: set[Name | None] = set()
    for text, names in _clauses(market, sentences):
        women = {name.woman for name in names}  # a man's is None
        if _GAIN.fullmatch(text):
            said_to_gain |= women
            continue
        says_something = names or _ABOUT_GAINS.search(text)
        if says_something and not _is_true(text, women, gainers):
            return False
    return said_to_gain in (set(), set(gainers))


def _is_true(clause: str, women: set[Name | None], gainers: list[Name]) -> bool:
    if _NOBODY_GAINS.fullmatch(clause) or _NO_CHANGE.fullmatch(clause):
        return not gainers
    if _WOMEN_GAIN.fullmatch(clause):
        return bool(gainers)
    if _LOSE.fullmatch(clause):
        return bool(gainers) and women <= {None}
    if _STAY.fullmatch(clause):
        return None not in women and women.isdisjoint(gainers)
    return bool(_NO_MAN_GAINS.fullmatch(clause))


def _clauses(market: Market, sentences: list[Sentence]) -> Iterator[tuple[str, list[Mention]]]:
    """Yield each clause that comes after its sentence's pairs, with its names."""
    for sentence in sentences:
        if "|" in sentence.text and not sentence.names:  # the header of a table
            continue
        loose = SentencePairs(market, sentence).loose
        first = loose[0] if loose else len(sentence.names)
        names = iter(sentence.names[first:])
        for text in _BETWEEN_CLAUSES.split(NAME.join(sentence.gaps[first:])):
            yield text.strip(" ,.!"), [next(names) for _ in range(text.count(NAME))]
