"""A matching as students write it: `m1-w1, m2-w2`, or `{(m1, w1), (m2, w2)}`."""

import re
from difflib import get_close_matches

from market.errors import MarketError, quoted, suggest
from market.files.grids.cells import clean
from market.files.notation.latex import is_latex
from market.files.notation.lines import Line, on_line, plain_lines
from market.files.words import side_called
from market.problem.market import Market
from market.problem.side import Name, Pair, Side

# What may stand between two partners. \u2010-\u2015 are the hyphens and dashes.
_LINK = re.compile(r"[-\u2010-\u2015→↔↦=:&+]|\b(?:with|to|gets|and)\b", re.IGNORECASE)
# The words that an answer may have besides names. The last two are the letter mu.
_FILLER = re.compile(
    r"\b(?:and|with|is|matched|to|gets|unmatched|single|nobody|none|mu|M|\u03bc|\u00b5)\b",
    re.IGNORECASE,
)
_DENIAL = re.compile(r"!=|≠|~~|/[=>-]")  # m1 != w1, m1 -/-> w1, or the struck out ~~m1-w1~~
_STARTS_WITH_PAIR = re.compile(
    r"""
    \s*+ [{\[]? \s*
    (?: \( [^(),]+ , [^(),]+ \)                     # (m1, w1)
      | \w+ \ ? (?:[-\u2013→]|->) \ ? \w+ \s*       # or m1-w1,
        (?: [,;]\ ?\w+\ ?- | $ )                    # and then another such pair, or nothing
    )
    """,
    re.VERBOSE | re.MULTILINE,
)

# Three ways to say that somebody is alone.
_ALONE_AT_START = re.compile(r"\s*(?:unmatched|single)\b", re.IGNORECASE)  # Unmatched: m2, w1
_ALONE_BEFORE_NAME = re.compile(r"\(∅, ?$")  # (∅, w1)
_ALONE_AFTER_NAME = re.compile(
    r"""
    ^ (?: (?!\(∅) . )*?                         # anything but a next pair that starts with (∅
    (?: unmatched|single|nobody|none|∅ )        # as in "m2 is single" and (m2, ∅)
    """,
    re.VERBOSE | re.IGNORECASE,
)

# What may stand above the pairs, or before them.
_COMMENT = re.compile(r"#+ ")
_ITEM_NUMBER = re.compile(r"\(?(?P<number>\d{1,3}|[a-z])[.)] +")  # "1. " or "(a) "
_LEAD_IN = re.compile(r"[^:=]*[:=]")  # "My answer:" or "M ="
_LIKE_CELLS_OR_A_PAIR = re.compile(r"[,;|\t]|\($|\w-\w*\d")  # "man,woman", "mu(" or "m9-w9"
# Under "Blocking pairs" or "Left over" stands something other than the matching.
_ABOUT_SOMETHING_ELSE = re.compile(
    r"block|reject|\bnot\b|\bun|single|left|alone|wrong", re.IGNORECASE
)
_NAMES_TO_SPELL_CHECK = 2000
_LEAST_LIKENESS = 0.7  # of a misspelt name to the right one, from 0 to 1


class Answer:
    """A typed answer, read with the names of its market."""

    def __init__(self, market: Market, text: str) -> None:
        in_latex = any(map(is_latex, text.splitlines()))
        self._men = _by_spelling(market.men, in_latex)
        self._women = _by_spelling(market.women, in_latex)
        # Longest first, so that "Ann Lee" is not taken for "Ann".
        self._known = sorted({*self._men, *self._women}, key=len, reverse=True)
        any_name = "|".join(map(re.escape, self._known)) or "(?!)"  # the latter never matches
        self._any_name = re.compile(rf"(?<!\w)({any_name})(?!\w)", re.IGNORECASE)
        self._lines = self._without_headings(plain_lines(text))

    def pairs(self) -> list[Pair]:
        """Return the pairs, each typed like `m1-w1` or `(m1, w1)`. Unknown words are refused."""
        pairs: list[Pair] = []
        alone: list[str] = []
        for line in self._lines:
            with on_line(line.number):
                new_pairs, newly_alone = self._read_line(line.text)
            pairs += new_pairs
            alone += newly_alone
        self._check_alone(alone, pairs)
        return pairs

    def is_meant_as_pairs(self) -> bool:
        """Whether it is written as pairs are, so that a fault is no reason to try it as a table."""
        for line in self._lines:
            without_names = self._any_name.sub(" ", line.text)
            if _DENIAL.search(without_names):
                return True
        top = self._lines[0].text if self._lines else ""
        has_hyphenated_name = any("-" in name and name in top for name in self._known)
        return bool(_STARTS_WITH_PAIR.match(top)) and not has_hyphenated_name

    def _without_headings(self, lines: list[Line]) -> list[Line]:
        """Drop comments, empty lines, the numbers of items, and headings before the first pair."""
        kept: list[Line] = []
        for line in lines:
            text = clean(line.text)
            is_at_top = not kept
            if _COMMENT.match(text) or (is_at_top and self._is_heading(text)):
                continue
            item = _ITEM_NUMBER.match(text)
            if item and item["number"] not in self._known:
                text = text[item.end() :]
            lead_in = _LEAD_IN.match(text)
            if lead_in and is_at_top and self._is_heading(lead_in[0]):
                text = text[lead_in.end() :]
            if text.strip():
                kept.append(Line(line.number, text))
        return kept

    def _is_heading(self, text: str) -> bool:
        """Whether a text names nobody, even misspelt, and is no table's header."""
        if _LIKE_CELLS_OR_A_PAIR.search(text) or self._any_name.search(text):
            return False
        if _ABOUT_SOMETHING_ELSE.search(text):
            return False
        words = re.findall(r"\w+", text)
        if len(words) == 2 and _LINK.search(text.rstrip(":= ")) and words[0].casefold() != "name":
            return False  # a pair, both of whose names are wrong
        sides_share_names = not self._men.keys().isdisjoint(self._women)
        if sides_share_names and any(map(side_called, words)):
            return False  # it may say which side stands first
        return not any(self._is_nearly_a_name(word) for word in words)

    def _is_nearly_a_name(self, word: str) -> bool:
        if _FILLER.fullmatch(word):
            return False
        names = [name.casefold() for name in self._known[:_NAMES_TO_SPELL_CHECK]]
        return bool(get_close_matches(word.casefold(), names, n=1, cutoff=_LEAST_LIKENESS))

    def _read_line(self, text: str) -> tuple[list[Pair], list[str]]:
        """Return the pairs on a line, and those whom it leaves unmatched."""
        names, gaps = self._split(text)
        if _ALONE_AT_START.match(text) and not _LINK.search("".join(gaps[1:])):
            return [], names

        pairs = []
        alone = []
        index = 0
        while index < len(names):
            name = names[index]
            before = gaps[index].strip("'\"")
            after = gaps[index + 1].strip("'\"")
            is_last = index == len(names) - 1
            if _ALONE_AFTER_NAME.search(after) or _ALONE_BEFORE_NAME.search(before):
                alone.append(name)
                index += 1
            elif not is_last and _opens_a_pair(before, after):
                partner = names[index + 1]
                is_on_both_sides = name in self._men and name in self._women
                if partner == name and not is_on_both_sides:  # m2-m2
                    alone.append(name)
                else:
                    pairs.append(self._pair(name, partner))
                index += 2
            elif len(names) == 1 and _LINK.search(after):  # "m2:", with the partner left blank
                index += 1
            else:
                raise MarketError(f"{quoted(name)} has no partner. Write each pair as man-woman.")
        return pairs, alone

    def _split(self, text: str) -> tuple[list[str], list[str]]:
        """Return a line's names and the gaps round them, unless a gap is not understood.

        `gaps[i]` stands before `names[i]`, and `gaps[i + 1]` after it.
        """
        parts = self._any_name.split(text)  # a gap, a name, a gap, and so on
        names = parts[1::2]
        gaps = parts[::2]
        without_names = " ".join(gaps)
        unknown = re.search(r"\w+", _FILLER.sub(" ", without_names))
        if unknown:
            word = unknown[0]
            raise MarketError(f"{quoted(word)} is nobody's name.{suggest(word, self._known)}")
        if _DENIAL.search(without_names):
            raise MarketError("this says what is not a pair. Write only the pairs.")
        return names, gaps

    def _pair(self, one: str, two: str) -> Pair:
        """Return the man and the woman, in either order. Exact spellings are tried first."""
        for any_case in (False, True):
            for his_word, her_word in ((one, two), (two, one)):
                men = _people_spelt(his_word, self._men, any_case)
                women = _people_spelt(her_word, self._women, any_case)
                if len(men) == 1 and len(women) == 1:
                    return men[0], women[0]
        raise MarketError(f"{quoted(one)} and {quoted(two)} are not one from each side.")

    def _check_alone(self, alone: list[str], pairs: list[Pair]) -> None:
        """Refuse an answer that pairs somebody whom it also calls unmatched."""
        paired_men = {man for man, _ in pairs}
        paired_women = {woman for _, woman in pairs}
        for name in alone:
            is_exact = name in self._men or name in self._women
            men = _people_spelt(name, self._men, any_case=not is_exact)
            women = _people_spelt(name, self._women, any_case=not is_exact)
            all_are_paired = paired_men.issuperset(men) and paired_women.issuperset(women)
            if (men or women) and all_are_paired:
                raise MarketError(f"{quoted(name)} is both unmatched and in a pair.")


def _by_spelling(side: Side, in_latex: bool) -> dict[str, Name]:
    """Return a side's people by the ways in which an answer may spell them."""
    people = {clean(str(name)): name for name in side}
    if in_latex:  # which prints m_1 as m1
        printed = {spelling.replace("_", ""): name for spelling, name in people.items()}
        for spelling, name in printed.items():
            people.setdefault(spelling, name)
    return people


def _people_spelt(word: str, people: dict[str, Name], any_case: bool) -> list[Name]:
    if any_case:
        return [name for spelling, name in people.items() if spelling.casefold() == word.casefold()]
    return [people[word]] if word in people else []


def _opens_a_pair(before: str, after: str) -> bool:
    """Whether the text round a name pairs it with the next name: `(m1, w1)` or `m1-w1`."""
    if before.rstrip().endswith(("(", "[", "{")) and after.strip() in (",", ""):
        return True
    return bool(_LINK.search(after)) and "," not in after and ";" not in after
