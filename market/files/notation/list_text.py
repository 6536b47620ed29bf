"""A whole market as typed from a textbook: `m1: w2 > w1`, in a block for each side."""

import re
from dataclasses import dataclass
from typing import Any

from market.errors import MarketError, quoted, suggest
from market.files.grids.cells import ends_list
from market.files.notation.blocks import Block, two_blocks
from market.files.notation.entries import Entry, Kind, read_entries
from market.files.notation.headings import BY_NAMES_ALONE, TO_LET_THE_FIRST
from market.files.notation.lines import Line, on_line
from market.files.notation.names import EMPTY_LISTS, Groups, names_in, tied_groups, tokens, unquoted
from market.files.positions import first_position, unsure_start
from market.problem.limits import MAX_CAPACITY, check_size
from market.problem.side import SIDES, opposite

_SAMPLE_LINES = 5000
_NUMBER_IN_BRACKETS = re.compile(r"[(\[][a-z\s=:]*+[-+]?\d[\d.,/\s]*+(?:places?|seats?)?[)\]]$")
_MOST_DIGITS_IN_A_POSITION = 9
_IN_BRACKETS = re.compile(r"[(\[{].*[)\]}][,.;]?")  # (w1, w2) or {w1, w2};

_PYTHON_LIST = re.compile(r"\[[^\[\]]*\][,.;]?")  # [w1, w2]


@dataclass(frozen=True)
class TypedMarket:
    """The arguments that make a market, how the text was read, and what is not sure about that."""

    arguments: dict[str, Any]
    how: str
    warnings: list[str]


@dataclass(frozen=True)
class ListReader:
    """Reads one side's lists."""

    meanings: dict[str, str]  # for each word that a list may have, the name that it stands for
    other_side: str  # what messages call them
    unlisted_last: bool  # whether those who are left off a list come last on it, tied
    shares_names: bool  # whether some word in `meanings` is also a name on this side
    counted_from: int | None = None  # if the words are positions, the first of them
    all_in_brackets: bool = False  # whether every list has brackets round it, which then tie nobody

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
        typed_groups = tied_groups(tokens(text, self.meanings))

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
        if word in self.meanings:
            return self.meanings[word]
        if word.isdecimal() and self.counted_from is not None:
            raise MarketError(
                f"{word} is no position among the {len(self.meanings):,} {self.other_side}, who "
                f"are counted from {self.counted_from}."
            )
        hint = suggest(word, self.meanings)
        raise MarketError(f"{quoted(word)} is not one of the {self.other_side}.{hint}")


def parse_list_text(lines: list[Line], unlisted_last: bool) -> TypedMarket:
    """Return the market in two blocks of lists."""
    entries, sizes = read_entries(lines)
    _refuse_unclear_owners([entry for entry in entries if entry.kind is Kind.PERSON])
    blocks, warnings = two_blocks(entries, sizes)
    everybody = blocks["men"].people + blocks["women"].people
    for side in SIDES:
        warnings += _numbers_taken_for_names(blocks[side], blocks[opposite(side)])

    # Brackets round one list tie it, but round all of them they are only how lists are written.
    texts = [person.list_text for person in everybody if person.list_text]
    all_in_brackets = all(_IN_BRACKETS.fullmatch(text) for text in texts)

    # A side may give its choices as positions in the other block. Both count from the same number.
    positions = {side: _positions(blocks[side], blocks[opposite(side)]) for side in SIDES}
    start = first_position(positions["men"] | positions["women"])

    arguments: dict[str, Any] = {"capacities": {}}
    labels = {side: blocks[side].heading.label(side) or side for side in SIDES}
    first_line = blocks["men"].people[0].line_number
    how = f"lists, best first; those of the {labels['men']} start on line {first_line}"
    for side in SIDES:
        block = blocks[side]
        other_names = blocks[opposite(side)].names()
        if positions[side]:
            counted_from = start
            meanings = {str(number): name for number, name in enumerate(other_names, start)}
            how += f"; the numbers of the {labels[side]} are positions, counted from {start}"
        else:
            counted_from = None
            meanings = {name: name for name in other_names}

        if counted_from == 1:
            doubt = unsure_start(positions[side], other_names)
            if doubt and doubt not in warnings:
                warnings.append(doubt)

        reader = ListReader(
            meanings=meanings,
            other_side=labels[opposite(side)],
            counted_from=counted_from,
            all_in_brackets=all_in_brackets,
            shares_names=any(name in meanings for name in block.names()),
            unlisted_last=unlisted_last,
        )
        arguments[side] = reader.read_all(block.people)
        arguments["capacities"][side] = block.capacities()
    if first_line > blocks["women"].people[0].line_number and BY_NAMES_ALONE not in warnings:
        how += f". They propose, as the headings say. {TO_LET_THE_FIRST} to the command"
    return TypedMarket(arguments | {"labels": labels}, how, warnings)


def has_colons(lines: list[Line]) -> bool:
    """Whether most of the lines read `name: list`."""
    filled = []
    for line in lines[:_SAMPLE_LINES]:
        before_comment = line.text.split("#")[0]
        if before_comment.strip(" |"):
            filled.append(line.text)
    with_colon = sum(":" in text for text in filled)
    return len(filled) > 1 and with_colon >= len(filled) / 2


def lists_each_other(lines: list[Line]) -> bool:
    """Whether lines name one another's owners, or two blocks of names give positions."""
    entries, _ = read_entries(lines)
    people = [entry for entry in entries if entry.kind is Kind.PERSON]
    owners = {person.name for person in people}
    choices = []
    for person in people:
        choices += names_in(person.list_text, owners)

    if not choices:
        return False
    if _count_blocks(entries) == 2 and all(map(str.isdecimal, choices)):
        return True
    if all(map(str.isdecimal, owners)):
        return False
    owners_chosen = sum(choice in owners for choice in choices)
    return owners_chosen > len(choices) / 2


def _count_blocks(entries: list[Entry]) -> int:
    """Count the runs of people that have no empty line, and no other line, within them."""
    blocks = 0
    paragraph_above = None  # None unless the last entry was a person
    for entry in entries:
        if entry.kind is not Kind.PERSON:
            paragraph_above = None
        elif entry.paragraph != paragraph_above:
            blocks += 1
            paragraph_above = entry.paragraph
    return blocks


def _refuse_unclear_owners(people: list[Entry]) -> None:
    """Refuse lines of bare numbers, unless one such as `1 2 1` shows that the first is an owner."""
    if not people or any(person.has_colon or not person.name.isdecimal() for person in people):
        return
    if not any(person.name in re.findall(r"\d+", person.list_text) for person in people):
        raise MarketError(
            "each line may or may not start with its owner's number. If it does, put a colon after "
            "that number. If not, put the number of people a side on a first line."
        )


def _numbers_taken_for_names(block: Block, other_block: Block) -> list[str]:
    """Warn of `oak (2.5)` unless some list shows that this is a name. Refuse it if one has oak."""
    names = set(block.names())
    numbered = [person for person in block.people if _NUMBER_IN_BRACKETS.search(person.name)]
    choosers = other_block.people if numbered else []
    listed = {name for other in choosers for name in names_in(other.list_text, names)}
    warnings = []
    for person in numbered:
        if person.name in listed or person.capacity:
            continue
        text = (
            f"line {person.line_number}: {quoted(person.name)} is read as a name, with one place. "
            f"A capacity must be a whole number from 0 to {MAX_CAPACITY:,}, as in 'oak (2):'."
        )
        if unquoted(_NUMBER_IN_BRACKETS.sub("", person.name).strip()) in listed - names:
            raise MarketError(text)
        warnings.append(text)
    return warnings


def _positions(block: Block, other_block: Block) -> set[int]:
    """Return a block's choices if they are all numbers, and nobody in the other is named by one."""
    other_names = set(other_block.names())
    if any(map(str.isdecimal, other_names)):
        return set()
    positions = set()
    for person in block.people:
        for choice in names_in(person.list_text, other_names):
            if choice.isdecimal() and len(choice) <= _MOST_DIGITS_IN_A_POSITION:
                positions.add(int(choice))
            elif not ends_list(choice) and choice != person.name:
                return set()
    return positions
