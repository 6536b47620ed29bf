"""The lines of a typed market: people, each split into an owner and a list, and prose.

Every line is first taken for a person's. It is prose if nobody lists its owner, and it lists
nobody.
"""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto

from market.errors import MarketError, quoted, suggest
from market.files.grids import headers
from market.files.grids.cells import ends_list
from market.files.notation.lines import Line, split_side_by_side
from market.files.notation.names import EMPTY_LISTS, QUOTED, names_in, unquoted
from market.files.words import is_plural, side_called, speaks_of_lists
from market.problem.limits import MAX_CAPACITY

_MOST_WORDS_IN_A_NAME = 4
_MOST_SLIPS = 1  # on a line that has no colon, and whose owner nobody lists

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

_WORD = re.compile(r"^P(?=[a-z]\d)|[^\W_]+")  # letters and digits; Pm1 is two words

_WORD_FOR_SEATS = re.compile(r"capacit(?:y|ies)|quotas?|seats|places", re.IGNORECASE)
_START_OF_SET = re.compile(r"\b[A-Z]\s*=\s*\{")  # "M = {"
_NAMES_FROM_EACH_END = 200  # how many people a doubtful line is compared with
_WORDS_TO_SPELL_CHECK = 5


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
    """Return the entries, and the sizes of the two sides if a line at the top gives them."""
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
            entries.append(_person_entry(line.number, paragraph, content, listed_cells))
        elif comment:
            entries.append(Entry(line.number, paragraph, comment, Kind.COMMENT))
    _undecorate_owners(entries)
    _mark_prose(entries)
    return entries, sizes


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


def _person_entry(line_number: int, paragraph: int, content: str, listed_cells: set[str]) -> Entry:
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


def _mark_prose(entries: list[Entry]) -> None:
    """Change the kind of each entry that is no person.

    The lines that list somebody, or whose owner is listed, are surely people. Each other line is
    compared with those: does it have a colon if they do, and is its owner named like them?
    """
    people = [entry for entry in entries if entry.kind is Kind.PERSON]
    sure, unsure = _sure_and_unsure(people)
    if not sure:
        return
    names = _sample_of_names(sure)
    most_have_colons = sum(person.has_colon for person in sure) > len(sure) / 2

    bare_names = []  # lines such as "Kit:", which may be a heading or somebody with an empty list
    for entry in unsure:
        if entry.has_colon == most_have_colons and _is_a_person_after_all(entry, names):
            continue  # it stays a person
        if _is_bare_name(entry):
            bare_names.append(entry)
        else:
            entry.kind = Kind.PROSE

    are_headings = _are_headings(bare_names, top=people[0])
    # A paragraph that starts with a side's name needs no other heading.
    headed_paragraphs = {entry.paragraph for entry in entries if entry.kind is Kind.SIDE}
    for entry in bare_names:
        is_like_the_names = headers.looks_like(entry.name, names)
        is_person = entry.paragraph in headed_paragraphs or (is_like_the_names and not are_headings)
        if is_person and entry.has_colon:
            continue  # it stays a person, with an empty list
        entry.kind = Kind.PROSE
        if entry.has_colon == most_have_colons:
            is_full_name = entry.name.istitle() and " " in entry.name
            entry.could_be_a_name = is_like_the_names or is_full_name


def _are_headings(bare_names: list[Entry], top: Entry) -> bool:
    """Whether the top line is a bare name and another is like it, as "Cats:" and "Dogs:" are."""
    if top not in bare_names:
        return False
    like_the_top = [entry for entry in bare_names if headers.looks_like(entry.name, [top.name])]
    return len(like_the_top) > 1


def _sample_of_names(people: list[Entry]) -> list[str]:
    """Return the first names and the last, so as to have some from each side."""
    first = people[:_NAMES_FROM_EACH_END]
    rest = people[_NAMES_FROM_EACH_END:]
    last = rest[-_NAMES_FROM_EACH_END:]
    return [person.name for person in first + last]


def _sure_and_unsure(people: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Return those who list or are listed, and the rest.

    A line such as "Men: m1, m2" is in neither, and is marked as a comment. A line of capacities,
    and a list that runs on to a second line, are refused.
    """
    owners = Counter(entry.name for entry in people)
    owners_with_colon = {entry.name for entry in people if entry.has_colon}
    lists = [names_in(entry.list_text, owners) for entry in people]
    listed = set()
    for names in lists:
        listed.update(names)

    sure = []
    unsure = []
    for entry, names in zip(people, lists, strict=True):
        # With no colon, a second line that starts with a name may be a sentence about them.
        surely_owns_line = entry.has_colon or owners[entry.name] == 1
        if entry.name in listed and surely_owns_line:
            sure.append(entry)
        elif _WORD_FOR_SEATS.fullmatch(entry.name) and re.search(r"\d", entry.list_text):
            raise MarketError(
                f"line {entry.line_number}: write places after each name, as in 'oak (2):'."
            )
        elif _declares_a_side(entry, names, owners):
            entry.kind = Kind.COMMENT
        elif not _is_a_list(entry, names, owners):
            unsure.append(entry)
        elif entry.name in owners_with_colon and not entry.has_colon:
            raise MarketError(
                f"line {entry.line_number}: {quoted(entry.whole)} has no owner. "
                "Keep a list on one line."
            )
        else:
            sure.append(entry)
    return sure, unsure


def _declares_a_side(entry: Entry, names: list[str], owners: Counter[str]) -> bool:
    """Whether a line such as "M = {m1, m2}" or "Men: m1, m2" only says who is there."""
    if _START_OF_SET.search(entry.whole) and not entry.has_colon:
        return True
    if not _is_plural_side(entry.name) or not names:
        return False
    return all(name in owners for name in names)


def _is_plural_side(word: str) -> bool:
    """Whether it is a word such as "Schools" or "Men"."""
    return bool(side_called(word)) and is_plural(word.casefold())


def _is_a_list(entry: Entry, names: list[str], owners: Counter[str]) -> bool:
    """Whether a line reads as somebody's list. `names` are the names on it."""
    if entry.whole.startswith('"'):
        return True
    if entry.capacity is not None and not _is_plural_side(entry.name):
        return True
    if entry.is_title and not entry.has_colon:
        return False

    lists_somebody = any(name in owners for name in names)
    understood = []
    for name in names:
        if name in owners or name.isdecimal() or ends_list(name):
            understood.append(name)
    if not understood:
        return False
    if entry.has_colon:
        return lists_somebody or understood == names
    if not lists_somebody and (speaks_of_lists(entry.name) or headers.heads_people(entry.name)):
        return False  # such as "name | 1 | 2 | 3"
    is_a_sentence = len(names) - len(understood) > _MOST_SLIPS  # "The men are ann, bob and cy"
    return len(understood) >= len(names) / 2 and not is_a_sentence


def _is_a_person_after_all(entry: Entry, names: list[str]) -> bool:
    """Whether a line's owner is named like the rest, or has a misspelt or empty list."""
    if headers.is_one_of(entry.name, names) or entry.list_text.casefold() in (*EMPTY_LISTS, "[]"):
        return True
    if entry.is_title or speaks_of_lists(entry.name) or not headers.looks_like(entry.name, names):
        return False
    first_words = re.findall(r"\w+", entry.list_text)[:_WORDS_TO_SPELL_CHECK]
    return any(suggest(word, names) for word in first_words)


def _is_bare_name(entry: Entry) -> bool:
    if entry.list_text or not entry.has_short_name:
        return False
    has_space_before_colon = entry.whole.endswith(" :")  # as French headings do
    return not (has_space_before_colon or entry.is_title or speaks_of_lists(entry.name))
