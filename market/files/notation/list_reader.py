"""One side's typed lists, such as `w2 > (w1, w3)`, to groups of tied names."""

import re
from dataclasses import dataclass

from market.errors import MarketError, quoted, suggest
from market.files.grids.cells import ends_list
from market.files.notation.entries import Entry
from market.files.notation.lines import on_line
from market.files.notation.names import EMPTY_LISTS, Token, names_in, tokens
from market.problem.limits import check_size

Groups = list[list[str]]  # a list, best first; the names within a group are tied

_TIE_MARKS = ("=", "~", "\N{TILDE OPERATOR}")
_OPENING_BRACKETS = ("(", "[", "{")
_CLOSING_BRACKETS = (")", "]", "}")
_PYTHON_LIST = re.compile(r"\[[^\[\]]*\][,.;]?")  # [w1, w2]


@dataclass(frozen=True)
class ListReader:
    """Reads one side's lists."""

    meanings: dict[str, str]  # for each word that a list may have, the name that it stands for
    other_side: str  # "men" or "women"
    counted_from: int | None  # if the words are positions, the first of them
    all_in_brackets: bool  # whether every list has brackets round it, which then tie nobody
    shares_names: bool  # whether some word in `meanings` is also a name on this side
    unlisted_last: bool  # whether those who are left off a list come last on it, tied

    def read_all(self, people: list[Entry]) -> dict[str, Groups]:
        """Return each person's list, by name."""
        if self.unlisted_last:  # refuse too many entries before making them
            complete_lists = sum(not self._has_an_end(person) for person in people)
            check_size("people", len(people), entries=complete_lists * len(self.meanings))
        lists = {}
        for person in people:
            with on_line(person.line_number):
                if not person.name.strip():
                    raise MarketError("this list has no owner. Put a name before it.")
                if person.name in lists:
                    raise MarketError(f"{quoted(person.name)} has a list already. Keep one.")
                lists[person.name] = self._read(person)
        return lists

    def _read(self, person: Entry) -> Groups:
        text = person.list_text
        if text.casefold() in EMPTY_LISTS and text not in self.meanings:
            return []
        if self.all_in_brackets or _PYTHON_LIST.fullmatch(text):
            text = text.rstrip(",.;")[1:-1]  # without the brackets
        typed_groups = _tied_groups(list(tokens(text, self.meanings)))

        groups = []
        seen = set()
        has_ended = False  # the names after an end are unacceptable, but are still checked
        for words in typed_groups:
            group = []
            for word in words:
                if self._ends_list(word, person):
                    has_ended = True
                    continue
                name = self._meaning(word)
                if name in seen:
                    raise MarketError(f"{quoted(word)} appears twice. Keep one.")
                seen.add(name)
                if not has_ended:
                    group.append(name)
            if group:
                groups.append(group)

        if self.unlisted_last and not has_ended:
            unlisted = [name for name in self.meanings.values() if name not in seen]
            if unlisted:
                groups.append(unlisted)
        return groups

    def _has_an_end(self, person: Entry) -> bool:
        """Whether a list says that those whom it leaves out are unacceptable."""
        if person.list_text.casefold() in EMPTY_LISTS:
            return True
        words = names_in(person.list_text, self.meanings)
        return any(self._ends_list(word, person) for word in words)

    def _ends_list(self, word: str, person: Entry) -> bool:
        """Whether a word is ∅, or the person's own name, and nobody on the other side has it."""
        if word in self.meanings:
            return False
        if ends_list(word):
            return True
        # If both sides are numbered, one's own number is more likely a mistyped choice.
        may_be_a_slip = word.isdecimal() and self.shares_names
        return word == person.name and not may_be_a_slip

    def _meaning(self, word: str) -> str:
        """Return the name that a word stands for, or refuse the word."""
        if word in self.meanings:
            return self.meanings[word]
        if word.isdecimal() and self.counted_from is not None:
            raise MarketError(
                f"{word} is no position among the {len(self.meanings):,} {self.other_side}, who "
                f"are counted from {self.counted_from}."
            )
        hint = suggest(word, self.meanings)
        raise MarketError(f"{quoted(word)} is not one of the {self.other_side}.{hint}")


def _tied_groups(typed: list[Token]) -> Groups:
    """Group the words that brackets or an equals sign tie."""
    groups: Groups = []
    in_brackets = False
    next_is_tied = False  # whether the next name joins the last group
    for token in typed:
        if token.is_name:
            if next_is_tied and groups:
                groups[-1].append(token.text)
            else:
                groups.append([token.text])
            next_is_tied = in_brackets
        elif token.text in _TIE_MARKS:
            next_is_tied = True
        elif token.text in _OPENING_BRACKETS or token.text in _CLOSING_BRACKETS:
            expected = _CLOSING_BRACKETS if in_brackets else _OPENING_BRACKETS
            if token.text not in expected:
                raise MarketError("brackets are nested or do not pair up.")
            in_brackets = not in_brackets
            next_is_tied = False
    if in_brackets:
        raise MarketError("a bracket is never closed.")
    return groups
