"""A typed market's two blocks: where they part, the lines that head them, and which proposes.

A *cut* is a place between two people, given as the number of people above it.
"""

import re
from dataclasses import dataclass, field

from market.errors import MarketError, quoted
from market.files.grids.cells import is_own_name
from market.files.notation.entries import TITLE, Entry, Kind
from market.files.notation.headings import (
    BY_NAMES_ALONE,
    Heading,
    may_hold_rules,
    says_women_propose,
    second_proposes,
    unused_line_warning,
)
from market.files.notation.names import names_in
from market.files.pools import ROOMMATES, is_pool, side_of
from market.files.words import speaks_of_lists

_NUMBER_AT_END = re.compile(r"_?(?<!\d)\d+$")  # the end of m1 or m_1


@dataclass
class Block:
    """One side's people, and the heading above them."""

    people: list[Entry]
    heading: Heading = field(default_factory=Heading)

    def names(self) -> list[str]:
        """Return the people's names, in order."""
        return [person.name for person in self.people]

    def capacities(self) -> dict[str, int]:
        """Return the capacities that were typed, by name."""
        typed = {}
        for person in self.people:
            if person.capacity is not None:
                typed[person.name] = person.capacity
        return typed


@dataclass
class _OtherLine:
    """A line that is no person, with the nearest people above it and below it."""

    entry: Entry
    above: Entry | None
    below: Entry | None = None

    def shares_paragraph_with(self, person: Entry | None) -> bool:
        return person is not None and person.paragraph == self.entry.paragraph

    def neighbour(self) -> Entry | None:
        """Return the nearest person in the line's paragraph: the one above, else the one below."""
        if self.shares_paragraph_with(self.above):
            return self.above
        if self.shares_paragraph_with(self.below):
            return self.below
        return None

    def block_headed(self, blocks: list[Block]) -> Block | None:
        """Return the block that starts below the line, unless the line ends the one above."""
        if self.shares_paragraph_with(self.above) and not self.shares_paragraph_with(self.below):
            return None
        for block in blocks:
            if block.people[0] is self.below:
                return block
        return None


def two_blocks(entries: list[Entry], sizes: list[int]) -> tuple[dict[str, Block], list[str]]:
    """Return the blocks of the "men" and the "women", and warnings about lines that may be lost."""
    _refuse_one_pool([entry for entry in entries if entry.kind is Kind.PERSON])
    first_people, second_people = _two_halves(entries, sizes)
    first = Block(first_people)
    second = Block(second_people)
    names = set(first.names() + second.names())

    warnings = []
    for line in _other_lines(entries):
        entry = line.entry
        headed_block = line.block_headed([first, second])
        if headed_block:
            _offer_heading(headed_block, entry)
        if entry.kind is not Kind.PROSE:
            continue
        neighbour = line.neighbour()
        if neighbour and not headed_block and not entry.is_title:
            block = first if neighbour in first.people else second
            _add_as_person(block, entry, neighbour)
        else:
            warning = _warning_about_prose(entry, names)
            if warning:
                warnings.append(warning)

    by_names = _sides_by_names([first, second])
    if second_proposes(first.heading, second.heading, by_names):
        if not second_proposes(first.heading, second.heading):
            warnings.append(BY_NAMES_ALONE)
        return {"men": second, "women": first}, warnings
    return {"men": first, "women": second}, warnings


def _refuse_one_pool(people: list[Entry]) -> None:
    """Refuse one pool, though it was typed twice or an empty line cuts it in two."""
    texts = {person.name: person.list_text for person in people}
    if any(person.list_text != texts[person.name] for person in people):
        return  # two sides that share names
    if is_pool({name: names_in(text, texts) for name, text in texts.items()}):
        raise MarketError(ROOMMATES)


def _two_halves(entries: list[Entry], sizes: list[int]) -> tuple[list[Entry], list[Entry]]:
    """Return the side of the person who comes first, and the other side."""
    people = [entry for entry in entries if entry.kind is Kind.PERSON]
    if sizes and sum(sizes) != len(people):
        raise MarketError(f"it announces {sizes[0]} + {sizes[1]} people, but has {len(people)}.")

    # Five signs may show the cut: the announced sizes, an empty line, a side's name, who lists
    # whom, and a line of prose. Each is a list of cuts, and the first that has just one decides.
    announced = sizes[:1]  # the cut below the first side, if its size was given
    signs = [announced, _cuts_between_paragraphs(people), _cuts_at(Kind.SIDE, entries)]
    if not any(len(cuts) == 1 for cuts in signs):
        signs.append(_cuts_by_lists(people))
        signs.append(_cuts_at(Kind.PROSE, entries))
    for cuts in signs:
        if len(cuts) == 1 and 0 < cuts[0] < len(people):
            return people[: cuts[0]], people[cuts[0] :]

    # No cut is clear, so the two sides may be mixed.
    first_side = _first_side_by_lists(people)
    if not first_side:
        raise MarketError(
            "it is not clear where one side's lists end and the other's begin. Put one blank line "
            "between them. If it has only one side, pass it with --men."
        )
    first = [person for person in people if person.name in first_side]
    second = [person for person in people if person.name not in first_side]
    return first, second


def _cuts_between_paragraphs(people: list[Entry]) -> list[int]:
    cuts = range(1, len(people))
    return [cut for cut in cuts if people[cut - 1].paragraph != people[cut].paragraph]


def _cuts_at(kind: Kind, entries: list[Entry]) -> list[int]:
    """Return the cuts at the lines of this kind that have people both above and below."""
    cuts = set()
    people_so_far = 0
    for entry in entries:
        if entry.kind is Kind.PERSON:
            people_so_far += 1
        elif entry.kind is kind:
            cuts.add(people_so_far)
    return sorted(cuts - {0, people_so_far})


def _cuts_by_lists(people: list[Entry]) -> list[int]:
    """Return the cuts that part everybody from all those whom they list."""
    places = {person.name: place for place, person in enumerate(people)}
    earliest = 1
    latest = len(people) - 1
    for place, person in enumerate(people):
        for name in names_in(person.list_text, places):
            if name in places and not is_own_name(name, person.name):
                earlier = min(place, places[name])
                later = max(place, places[name])
                # The cut must fall between the two.
                earliest = max(earliest, earlier + 1)
                latest = min(latest, later)
    return list(range(earliest, latest + 1))


def _first_side_by_lists(people: list[Entry]) -> set[str] | None:
    """For people in no order: return the first one's side by who lists whom, or None if unclear."""
    names = {person.name for person in people}
    # One side alone, with choices numbered like itself, could pass for anything.
    if len(names) != len(people) or all(name.isdecimal() for name in names):
        return None
    lists = {}
    for person in people:
        lists[person.name] = [name for name in names_in(person.list_text, names) if name in names]
    if any(name.isdecimal() and name in lists[name] for name in names):
        return None
    first_side = side_of(people[0].name, lists)

    # Short lists may leave m1, m2, w1 and w2 unconnected, but their letters still part them.
    stems = {name: _NUMBER_AT_END.sub("", name) for name in names}
    if not first_side and any(lists.values()) and len(set(stems.values())) == 2:
        return {name for name in names if stems[name] == stems[people[0].name]}
    return first_side


def _other_lines(entries: list[Entry]) -> list[_OtherLine]:
    lines = []
    above = None
    waiting: list[_OtherLine] = []  # those that have no person below them yet
    for entry in entries:
        if entry.kind is Kind.PERSON:
            for line in waiting:
                line.below = entry
            waiting = []
            above = entry
        else:
            line = _OtherLine(entry, above)
            lines.append(line)
            waiting.append(line)
    return lines


def _offer_heading(block: Block, entry: Entry) -> None:
    """Let a line head a block, unless a surer one does."""
    heading = Heading(entry.whole, is_comment=entry.kind is Kind.COMMENT)
    if heading.weight >= block.heading.weight:
        block.heading = heading


def _add_as_person(block: Block, entry: Entry, neighbour: Entry) -> None:
    """Take prose that stands among people for one of them, or refuse it if it is unlike them."""
    if entry.has_colon != neighbour.has_colon or not entry.has_short_name:
        raise MarketError(
            f"line {entry.line_number}: expected a name and a list, not {quoted(entry.whole)}. "
            "Start a comment with #."
        )
    block.people.append(entry)
    block.people.sort(key=lambda person: person.line_number)


def _warning_about_prose(entry: Entry, names: set[str]) -> str | None:
    start = f"line {entry.line_number}: {quoted(entry.whole)}"
    if entry.could_be_a_name:
        return (
            f"{start} is read as a heading. If it is somebody with an empty list, put the name in "
            "double quotes."
        )
    if says_women_propose(entry.whole):
        return f"{start} does not change who proposes. For that, add --propose women"

    is_like_a_heading = entry.is_title or speaks_of_lists(entry.name)
    may_be_a_list = entry.has_colon and entry.list_text and not is_like_a_heading
    untitled = TITLE.sub("", entry.whole, count=1)  # the 1 of "Table 1" is nobody
    if may_be_a_list or may_hold_rules(untitled, names):
        return unused_line_warning(entry.line_number, entry.whole)
    return None


def _sides_by_names(blocks: list[Block]) -> list[str | None]:
    """Return "men" for a block of names like m1, and "women" for w1, unless f1 shows workers."""
    stems = [{_NUMBER_AT_END.sub("", name.lower()) for name in block.names()} for block in blocks]
    sides = {"m": "men"} if {"f"} in stems else {"m": "men", "w": "women"}
    return [sides.get("".join(block)) if len(block) == 1 else None for block in stems]
