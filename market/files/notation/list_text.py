"""A whole market as typed from a textbook: `m1: w2 > w1`, in a block for each side."""

import re
from dataclasses import dataclass
from typing import Any

from market.errors import MarketError, quoted
from market.files.grids.cells import ends_list
from market.files.notation.blocks import Block, two_blocks
from market.files.notation.entries import Entry, Kind, read_entries
from market.files.notation.lines import Line
from market.files.notation.list_reader import ListReader
from market.files.notation.names import names_in, unquoted
from market.files.notation.prose import mark_prose
from market.files.pools import ROOMMATES, has_odd_ring
from market.files.positions import first_position, unsure_start
from market.problem.limits import MAX_CAPACITY
from market.problem.side import SIDES, opposite

_SAMPLE_LINES = 5000
_NUMBER_IN_BRACKETS = re.compile(r"[(\[]\s*+[-+]?\d[\d.,/\s]*+(?:places?|seats?)?[)\]]$")
_MOST_DIGITS_IN_A_POSITION = 9
_IN_BRACKETS = re.compile(r"[(\[{].*[)\]}][,.;]?")  # (w1, w2) or {w1, w2};


@dataclass(frozen=True)
class TypedMarket:
    """The arguments that make a market, how the text was read, and what is not sure about that."""

    arguments: dict[str, Any]
    how: str
    warnings: list[str]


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
    mark_prose(entries)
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


def parse_list_text(lines: list[Line], unlisted_last: bool) -> TypedMarket:
    """Return the market in two blocks of lists."""
    entries, sizes = read_entries(lines)
    mark_prose(entries)
    blocks, warnings = two_blocks(entries, sizes)
    everybody = blocks["men"].people + blocks["women"].people
    _refuse_unclear_owners(everybody)
    for side in SIDES:
        _refuse_unclear_capacities(blocks[side], blocks[opposite(side)])
        warnings += _numbers_taken_for_names(blocks[side], blocks[opposite(side)])
    _refuse_one_pool(blocks["men"], blocks["women"])

    # Brackets round one list tie it, but round all of them they are only how lists are written.
    texts = [person.list_text for person in everybody if person.list_text]
    all_in_brackets = all(_IN_BRACKETS.fullmatch(text) for text in texts)

    # A side may give its choices as positions in the other block. Both count from the same number.
    positions = {side: _positions(blocks[side], blocks[opposite(side)]) for side in SIDES}
    start = first_position(positions["men"] | positions["women"])

    arguments: dict[str, Any] = {"capacities": {}, "labels": {}}
    how = _where_the_men_are(blocks["men"], blocks["women"])
    for side in SIDES:
        block = blocks[side]
        other_names = blocks[opposite(side)].names()
        if positions[side]:
            counted_from = start
            meanings = {str(number): name for number, name in enumerate(other_names, start)}
            how += f"; the {side}'s numbers are positions, counted from {start}"
        else:
            counted_from = None
            meanings = {name: name for name in other_names}

        if counted_from == 1:
            doubt = unsure_start(positions[side], other_names)
            if doubt and doubt not in warnings:
                warnings.append(doubt)

        reader = ListReader(
            meanings=meanings,
            other_side=opposite(side),
            counted_from=counted_from,
            all_in_brackets=all_in_brackets,
            shares_names=any(name in meanings for name in block.names()),
            unlisted_last=unlisted_last,
        )
        arguments[side] = reader.read_all(block.people)
        arguments["capacities"][side] = block.capacities()
        label = block.heading.label(side)
        if label:
            arguments["labels"][side] = label
    return TypedMarket(arguments, how, warnings)


def _where_the_men_are(men: Block, women: Block) -> str:
    """Return the start of the note on how the text was read."""
    first_line = men.people[0].line_number
    note = f"lists, best first; the men's start on line {first_line}"
    if first_line > women.people[0].line_number:
        note += ", in the second block, as the headings or the names say"
    return note


def _refuse_unclear_owners(people: list[Entry]) -> None:
    """Refuse lines of bare numbers, unless one such as `1 2 1` shows that the first is an owner."""
    if any(person.has_colon or not person.name.isdecimal() for person in people):
        return
    if not any(person.name in re.findall(r"\d+", person.list_text) for person in people):
        raise MarketError(
            "each line may or may not start with its owner's number. If it does, put a colon after "
            "that number. If not, put the number of people a side on a first line."
        )


def _refuse_unclear_capacities(block: Block, other_block: Block) -> None:
    """Refuse the line of `oak (2.5)` if somebody lists oak, whose own line is not at fault."""
    names = set(block.names())
    with_brackets = {}  # by what stands before the brackets
    for person in block.people:
        start = unquoted(re.split(r"[(\[]", person.name)[0].strip())
        if start and start not in names and not start.isdecimal() and not ends_list(start):
            with_brackets[start] = person
    if not with_brackets:
        return

    known = names | with_brackets.keys()
    for chooser in other_block.people:
        for choice in names_in(chooser.list_text, known):
            owner = with_brackets.get(choice)
            if owner and choice != chooser.name and owner.name not in chooser.list_text:
                raise MarketError(
                    f"line {owner.line_number}: {quoted(owner.name)} is read as a name, but line "
                    f"{chooser.line_number} lists {quoted(choice)}. A capacity must be a whole "
                    f"number from 0 to {MAX_CAPACITY:,}, in digits alone, as in 'oak (2):'."
                )


def _numbers_taken_for_names(block: Block, other_block: Block) -> list[str]:
    """Return a warning for `oak (2.5)` unless some list shows that this is a name."""
    numbered = [person for person in block.people if _NUMBER_IN_BRACKETS.search(person.name)]
    if not numbered:
        return []
    names = set(block.names())
    listed = {name for other in other_block.people for name in names_in(other.list_text, names)}
    doubtful = [person for person in numbered if person.name not in listed and not person.capacity]
    return [
        f"line {person.line_number}: {quoted(person.name)} is read as a name, with one place. A "
        f"capacity must be a whole number from 0 to {MAX_CAPACITY:,}, as in 'oak (2):'."
        for person in doubtful[:1]
    ]


def _refuse_one_pool(men: Block, women: Block) -> None:
    """Refuse one pool that was typed twice, or that a stray empty line cuts in two."""
    his_texts = {person.name: person.list_text for person in men.people}
    her_texts = {person.name: person.list_text for person in women.people}
    is_typed_twice = his_texts == her_texts
    shares_names = not his_texts.keys().isdisjoint(her_texts)
    if shares_names and not is_typed_twice:
        return

    texts = his_texts | her_texts
    lists = {name: names_in(text, texts) for name, text in texts.items()}
    if is_typed_twice:  # two sides that share names would list their namesakes
        is_pool = all(chosen and name not in chosen for name, chosen in lists.items())
    else:
        listing_own_side = 0
        for name, chosen in lists.items():
            own_side = his_texts if name in his_texts else her_texts
            others = set(chosen) - {name}
            if not own_side.keys().isdisjoint(others):
                listing_own_side += 1
        is_pool = listing_own_side > len(lists) / 2
    if is_pool and has_odd_ring(lists):
        raise MarketError(ROOMMATES)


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
