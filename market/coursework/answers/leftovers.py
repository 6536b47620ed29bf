"""The rule for a worksheet's prose: it passes only if every number and sign is accounted for.

Its names are accounted for in `free_text.py`.
"""

import re
from collections import Counter
from collections.abc import Iterable

from market.coursework.answers.phrases import pattern
from market.coursework.answers.sentences import NAME, Sentence
from market.errors import quoted
from market.files.words import words_of

NUMBER_WORDS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
NUMBER = pattern(
    rf"\d+ (?:\.\d+)? | \b (?: {'|'.join(NUMBER_WORDS)} ) (?= \ (?:fewer\ )? (?:round|proposal) )"
)
# Numbers that say what they are, and so are no part of an answer.
_LABEL = pattern(
    r"""
      \b (?: question|exercise|problem|part|week|sheet|student|seed|matching|mu|\u03bc|q|answer )
      [\ _]? \d++
    | \b \d (?:st|nd|rd|th) \ choice | \b choice \ \d
    | \b total \b [a-z:=\ ]{0,20}+ \d++
    | \d{4,}+ (?: [-/.]\d++ )*+ | \d\d? [-/.] \d\d? [-/.] \d{4}     # a student's number, or a date
    """
)
_COUNT_OF_WORK = pattern(
    rf"""
      (?<![\w.]) (?: \d++ | {"|".join(NUMBER_WORDS)} )
      \ (?: round|step|proposal|rejection|pair|cycle ) s? \b
    | \b (?: round|step ) \ \d++
    """
)
_ARROW = re.compile(r"<?[-=]>")
# Any sign but those of plain writing, of pairs, of lists and of tables.
_OTHER_SIGN = re.compile(
    rf"""
    [^\w\s{NAME}.,;:!'"()\[\]{{}}|&/\\=\#@$£€•∅⟨⟩→←↔↦⇒⇔⟶⟷⟼\u2010-\u2015\u2212-]
    | (?<![\w{NAME}]) [\u2010-\u2015-] (?=\d) | \u2212 (?=\ ?\d)     # a minus
    """,
    re.VERBOSE,
)
_LINK_IN_SIGNS = re.compile(rf"(?<={NAME})\s*+[>≻+]\s*+(?={NAME})|<(?={NAME})|(?<={NAME})>")


def refuse_leftovers(
    sentences: list[Sentence], stated: Iterable[float] = (), asks_for_counts: bool = False
) -> None:
    """Refuse any number but the `stated` ones, and any sign that was not read.

    A count such as "after 5 rounds" is only working, unless the question `asks_for_counts`.
    """
    unspent = Counter(stated)
    for sentence in sentences:
        text = _LABEL.sub("", sentence.text)
        sign = _OTHER_SIGN.search(_LINK_IN_SIGNS.sub(" ", _ARROW.sub(" ", text)))
        if sign:
            raise sentence.fault(f"it is not clear what {quoted(sign[0])} says.")
        if not asks_for_counts:
            text = _COUNT_OF_WORK.sub("", text)
        for number in NUMBER.findall(text):
            unspent[value_of(number)] -= 1
            if unspent[value_of(number)] < 0:
                raise sentence.fault(f"it is not clear what {quoted(number)} counts.")


def refuse_other_words(sentences: list[Sentence], known: re.Pattern[str], what: str) -> None:
    """Refuse a list unless all the words round it are `known`. Any other may change `what`."""
    for sentence in sentences:
        for word in words_of(sentence.text):
            if not known.fullmatch(word):
                raise sentence.fault(f"{quoted(word)} may change {what}.")


def value_of(number: str) -> float:
    """Return the value of "2" or of "two"."""
    word = number.casefold()
    return NUMBER_WORDS.index(word) if word in NUMBER_WORDS else float(word)
