"""The lines of a typed market, each split into an owner and a list."""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto

from market.errors import MarketError, quoted
from market.files.notation.lines import Line, split_side_by_side
from market.files.notation.names import QUOTED, names_in, unquoted
from market.files.words import side_called
from market.problem.limits import MAX_CAPACITY

_MOST_WORDS_IN_A_NAME = 4

TITLE = re.compile(
    r"""
    (?: exercise|problem|question|example|table|figure|task|part|section|instance|market|side
      | group|notes?|answer|solution|n\ ?= )
    (?: \ ? (?: [\d.]+ | (?<=\ )[a-z] ) \b [.)]?    # "Exercise 2.1" or "Part b)"
      | (?=\ ?:)                                    # "Notes:"
      | $                                           # "Solution"
    )
    """,
    re.VERBOSE | re.IGNORECASE,
)
_QUOTED_OR_HASH = re.compile(rf"{QUOTED}|#")
_SIZES = re.compile(r"(?P<first>\d{1,9})(?:\s+(?P<second>\d{1,9}))?")  # "3" or "3 4"

_BEFORE_CAPACITY = r"[(\[] (?:capacity|quota|q)? \ ? [=:]? \ ?"
_AFTER_CAPACITY = r"(?: \ (?:place|seat)s? )? [)\]]"
# (2), [2], (q = 2), (capacity: 2) or (2 seats)
_CAPACITY = re.compile(
    rf"{_BEFORE_CAPACITY} (?P<capacity> \d{{1,9}} | {MAX_CAPACITY} ) {_AFTER_CAPACITY}", re.VERBOSE
)
# (-1), (2.5) or (2000000000)
_BAD_CAPACITY = re.compile(rf"{_BEFORE_CAPACITY} [-+]? \d[\d.,\ ]*? {_AFTER_CAPACITY}", re.VERBOSE)
# "oak: ann, bob", "oak (2): ann, bob" or "oak: 2: ann, bob"
_LINE_WITH_COLON = re.compile(
    rf"""
    \s*+ (?P<owner> {QUOTED} | [^:]+? ) (?<!\s)
    \s*+ (?: {_CAPACITY.pattern} )?
    \s* :
    (?: \s* (?P<capacity_between_colons> \d{{1,9}} ) \s* : )?
    (?P<list> .* )
    """,
    re.VERBOSE,
)

# For lines with no colon.
_BETWEEN_CELLS = re.compile(r"[,;|\t>≻]")
_CAPACITY_AT_END = re.compile(r"(?<!\s)\s*\(\d+\)$")  # the end of "oak (2)"
_STOP_AFTER_NUMBER = re.compile(r"(?<=\d)[.)]$")  # the end of "1." or "1)"
_DASH_BEFORE_LIST = re.compile(r"^[-\u2013] ")  # in "ann - oak, elm"

_WORD = re.compile(r"[^\W_]+")  # letters and digits


class Kind(Enum):
    """What a line is."""

    PERSON = auto()
    SIDE = auto()  # a heading that is just a side's name, such as "# Schools"
    PROSE = auto()  # a heading in other words, if it stands above a block
    COMMENT = auto()


@dataclass(eq=False)
class Entry:
    """A line that is not empty.

    For `oak (2): ann > bob  # full`, `whole` is "oak (2): ann > bob", `name` is "oak", `capacity`
    is 2, and `list_text` is "ann > bob".
    """

    line_number: int
    paragraph: int  # the same for all the lines between two empty ones, or two sides' names
    whole: str  # the line without its comment; or the comment, if that is all there is
    kind: Kind
    name: str = ""  # the owner
    list_text: str = ""
    capacity: int | None = None
    has_colon: bool = True
    could_be_a_name: bool = False  # for prose: whether it may be a person with an empty list

    @property
    def is_title(self) -> bool:
        """Whether it starts as "Exercise 2" and "Notes:" do."""
        return bool(TITLE.match(self.whole))

    @property
    def has_short_name(self) -> bool:
        """Whether its owner has few enough words to be somebody's name."""
        return len(self.name.split()) <= _MOST_WORDS_IN_A_NAME


def read_entries(lines: list[Line]) -> tuple[list[Entry], list[int]]:
    """Return the entries, and the sizes of the two sides if a line at the top gives them.

    Prose passes for people here. `mark_prose` tells them apart.
    """
    listed_cells = _listed_cells(lines)
    single_lines = []
    for line in lines:
        single_lines += split_side_by_side(line)

    entries: list[Entry] = []
    sizes: list[int] = []
    paragraph = 0
    for line in single_lines:
        if not line.text.strip():
            paragraph += 1
            continue
        content, comment = content_and_comment(line.text)
        whole = content or comment
        numbers = _SIZES.fullmatch(content.strip())
        if side_called(whole):
            paragraph += 1
            entries.append(Entry(line.number, paragraph, whole, Kind.SIDE))
        elif numbers and not any(entry.kind is Kind.PERSON for entry in entries):
            second = numbers["second"] or numbers["first"]
            sizes = [int(numbers["first"]), int(second)]
        elif content:
            entries.append(_person(line.number, paragraph, content, listed_cells))
        elif comment:
            entries.append(Entry(line.number, paragraph, comment, Kind.COMMENT))
    _undecorate_owners(entries)
    return entries, sizes


def _listed_cells(lines: list[Line]) -> set[str]:
    """Return every cell but the first, of the lines that have no colon.

    These are whole names. They show that `Ann Lee, oak` is Ann Lee's line, and not Ann's.
    """
    cells: set[str] = set()
    for line in lines:
        if ":" not in line.text:
            after_first = _BETWEEN_CELLS.split(line.text)[1:]
            cells.update(map(str.strip, after_first))
    return cells


def content_and_comment(text: str) -> tuple[str, str]:
    """Split a line at the first # that is not within quotes."""
    content = text
    comment = ""
    for match in _QUOTED_OR_HASH.finditer(text):
        if match[0] == "#":
            content = text[: match.start()]
            comment = text[match.end() :]
            break
    return content.strip(" \t|"), comment.strip("# ")


def _person(line_number: int, paragraph: int, content: str, listed_cells: set[str]) -> Entry:
    """Split a line into its owner, any capacity, and its list."""
    parts = _LINE_WITH_COLON.fullmatch(content)
    if parts:
        name = parts["owner"]
        capacities = {parts["capacity"], parts["capacity_between_colons"]} - {None}
        if len(capacities) > 1:
            raise MarketError(f"line {line_number}: {quoted(name)} has two capacities. Keep one.")
        capacity = capacities.pop() if capacities else ""
        text = parts["list"].strip()
    else:
        owner = _owner_without_colon(content, listed_cells)
        name = _STOP_AFTER_NUMBER.sub("", owner)
        capacity, text = _capacity_and_list(content[len(owner) :])
    return Entry(
        line_number=line_number,
        paragraph=paragraph,
        whole=content,
        kind=Kind.PERSON,
        name=unquoted(name),
        list_text=text,
        capacity=int(capacity) if capacity else None,
        has_colon=parts is not None,
    )


def _owner_without_colon(content: str, listed_cells: set[str]) -> str:
    """Return the start of a line with no colon: its first cell, or else its first word."""
    in_quotes = re.match(QUOTED, content)
    if in_quotes:
        return in_quotes[0]
    first_cell = _BETWEEN_CELLS.split(content)[0].strip()
    # The cell is one name if somebody lists it whole, or if the line is a table's row.
    if first_cell in listed_cells or "|" in content or "\t" in content:
        return _CAPACITY_AT_END.sub("", first_cell)
    if not first_cell:
        return content
    return first_cell.split()[0]


def _capacity_and_list(after_owner: str) -> tuple[str, str]:
    """Split `(2) - ann, bob` into "2" and "ann, bob". With no capacity, the first is ""."""
    text = after_owner.strip()
    capacity = ""
    in_brackets = _CAPACITY.match(text)
    if in_brackets:
        capacity = in_brackets["capacity"]
        text = text[in_brackets.end() :].strip()
    return capacity, _DASH_BEFORE_LIST.sub("", text)


def _undecorate_owners(entries: list[Entry]) -> None:
    """Read `Man m1:`, `L(m1):` or `m1's list:` as m1's, if the lists know only m1."""
    people = [entry for entry in entries if entry.kind is Kind.PERSON and entry.has_colon]
    owners = {person.name for person in people}
    listed = set()
    for person in people:
        listed.update(names_in(person.list_text, owners))

    for (before, after), count in _decorations(owners, listed).items():
        decorated = [
            person
            for person in people
            if person.name.startswith(before) and person.name.endswith(after)
        ]
        # If somebody lists "Man m1", that is his name. Those whom an earlier turn of this loop
        # renamed are not in `owners`, and show nothing.
        is_listed_whole = any(
            person.name in owners and person.name in listed for person in decorated
        )
        if count > 1 and not is_listed_whole:
            for person in decorated:
                person.name = person.name.removeprefix(before).removesuffix(after)


def _decorations(owners: set[str], listed: set[str]) -> Counter[tuple[str, str]]:
    """Count what stands before and after a listed name within an owner: "L(" and ")" in L(m1)."""
    ownerless = set()  # the words on the lists that have no line of their own
    for name in listed - owners:
        for word in name.split():
            if word not in owners and not word.isdecimal():  # numbers are positions
                ownerless.add(word)

    decorations: Counter[tuple[str, str]] = Counter()
    if not ownerless:
        return decorations
    for owner in owners:
        words = [word for word in _WORD.finditer(owner) if word[0] in ownerless]
        if len(words) == 1:
            before = owner[: words[0].start()]
            after = owner[words[0].end() :]
            if not _BAD_CAPACITY.search(after):  # dropping it would leave them one place
                decorations[before, after] += 1
    return decorations
