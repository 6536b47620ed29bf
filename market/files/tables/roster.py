"""The known names of one side, and how a cell that lists several of them is split."""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate

from market.errors import MarketError, quoted
from market.files.grids.cells import display, ends_list, is_blank, key
from market.files.notation.names import (
    CLOSING_BRACKETS,
    OPENING_BRACKETS,
    Groups,
    Token,
    tied_groups,
)

UNKNOWN = -1  # the position of a name that is not in a roster

# Splitting by this keeps the marks, at the odd indices: "oak>elm" gives the tokens oak, > and elm.
_MARK = re.compile(r"([,;|>\u227b=\n()\[\]{}])")
_QUOTES = " \t'\"\u2018\u2019\u201c\u201d"  # and the spaces beside them


class Roster:
    """A side's names, in order. Cells are split against it, so a comma in a name splits nothing."""

    def __init__(self, cells: Iterable[str], source: str = "") -> None:
        self.source = source  # the file that lists them; "" if they were guessed
        self.names: dict[str, str] = {}  # each person's key, with their name as first spelt
        for cell in dict.fromkeys(cells):  # each once, since a long table repeats them
            if cell:
                self.names.setdefault(key(cell), display(cell))
        self._splits: dict[str, Groups] = {}  # the cells that have been split so far

    @cached_property
    def _most_tokens(self) -> int:
        """The most tokens that one name spans: "Li, Wei" has three."""
        return max((len(_MARK.split(name)) for name in self.names), default=1)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    def position(self, cell: str) -> int:
        """Return where a name stands, or UNKNOWN."""
        return self._positions.get(key(cell), UNKNOWN)

    def numbered(self, first: int) -> "Roster":
        """Return the same people in the same order, each called by their position."""
        numbers = range(first, first + len(self))
        return Roster(map(str, numbers), self.source)

    def __len__(self) -> int:
        return len(self.names)

    def __bool__(self) -> bool:
        return True  # so that an empty roster is not taken for a missing one

    def __contains__(self, cell: str) -> bool:
        return key(cell) in self.names

    def names_in(self, cell: str) -> bool:
        """Whether the cell holds at least one known name."""
        try:
            groups = self.split(cell)
        except MarketError:
            return any(token.strip(_QUOTES) in self for token in _MARK.split(cell))
        return any(name in self for group in groups for name in group)

    def split(self, cell: str) -> Groups:
        """Return the names in a cell, as typed, known or not. Inner brackets and = make ties."""
        if cell not in self._splits:
            if cell in self:
                self._splits[cell] = [[cell]]
            else:
                self._splits[cell] = tied_groups(_without_outer_brackets(self._pieces(cell)))
        return self._splits[cell]

    def _pieces(self, cell: str) -> list[Token]:
        tokens = _MARK.split(cell)
        pieces: list[Token] = []
        start = 0
        while start < len(tokens):
            name, end = self._longest_name(tokens, start)
            if name:
                pieces.append(Token(name, is_name=True))
            elif start % 2 == 1:  # a mark
                pieces.append(Token(tokens[start], is_name=False))
            else:
                pieces += [Token(word, is_name=True) for word in self._other_names(tokens[start])]
            start = end
        return pieces

    def _longest_name(self, tokens: list[str], start: int) -> tuple[str, int]:
        """Return the longest known name that starts at a token ("" if none), and the next token."""
        furthest = min(len(tokens), start + self._most_tokens)
        for end in range(furthest, start, -1):
            as_typed = "".join(tokens[start:end]).strip()
            for text in (as_typed, as_typed.strip(_QUOTES)):
                if text in self:
                    if end > start + 1:  # it has a mark in it
                        self._check_one_name(text)
                    return text, end
        return "", start + 1

    def _check_one_name(self, name: str) -> None:
        """Refuse a name such as "Tea, cakes" if Tea and cakes are names too."""
        between_marks = _MARK.split(name)[::2]
        parts = [part.strip() for part in between_marks if part.strip()]
        if len(parts) > 1 and all(part in self for part in parts):
            raise MarketError(
                f"{quoted(name)} could be one name or {len(parts)}. Give each choice "
                "a column of its own."
            )

    def _other_names(self, token: str) -> list[str]:
        """Return what a token that is no known name holds: nothing, one name, or one to a word."""
        text = token.strip(_QUOTES)
        if is_blank(text) and not ends_list(text):
            return []
        words = [word.strip(_QUOTES) for word in text.split()]
        known_words = [word for word in words if word in self or ends_list(word)]
        if len(known_words) > len(words) / 2:
            return words
        return [text]


def _without_outer_brackets(pieces: list[Token]) -> list[Token]:
    """Brackets round a whole cell only mark it as a list, and tie nobody."""
    steps = [(text in OPENING_BRACKETS) - (text in CLOSING_BRACKETS) for text, _ in pieces]
    depths = list(accumulate(steps))  # how many brackets are open after each piece
    are_outer = len(depths) > 1 and min(depths[:-1]) > 0 and depths[-1] == 0
    return pieces[1:-1] if are_outer else pieces
