"""A housing market as typed: one block of lines such as `una (owns red): blue > red`."""

import re
from dataclasses import dataclass, field, replace

from market.errors import MarketError, joined, quoted
from market.files.grids.cells import ends_list
from market.files.notation.entries import TITLE, Entry, Kind, content_and_comment
from market.files.notation.lines import Line, on_line
from market.files.notation.list_text import ListReader, TypedMarket
from market.files.notation.names import EMPTY_LISTS, QUOTED, names_in, unquoted
from market.files.words import means_no_house
from market.problem.housing import read_vacant
from market.problem.inputs import check_names
from market.problem.orders import check_order

_SAMPLE_LINES = 5000

# (owns red), [owner of red], (lives in red) or (endowment: red)
_OWNS = rf"""
    [(\[] \s*
    (?: owns | own | owner\ of | has | lives\ in | occupies | tenant\ of | endowment ) \b :? \s*+
    (?P<house> {QUOTED} | (?: \s*+ [^\s()\[\]]++ )*+ )
    \s* [)\]]
"""
_NEWCOMER = r"[(\[] \s* (?: newcomer | new | no\ house ) \s* [)\]]"
_PERSON = re.compile(
    rf"""
    (?P<name> {QUOTED} | [^:]+? ) (?<!\s)
    \s*+ (?: {_OWNS} | {_NEWCOMER} )?
    \s* : (?P<list> .* )
    """,
    re.VERBOSE | re.IGNORECASE,
)
_VACANT = re.compile(r"(?:vacant|empty)(?: (?:house|room)s?)?|vacancies", re.IGNORECASE)
_ORDER = re.compile(r"(?:priority )?order(?:ing)?|priority", re.IGNORECASE)
# Lines that start so are about the market, and are nobody's list.
_ABOUT_THE_MARKET = re.compile(
    r"""
    (?:the\ | existing\ | initial\ | all\ )?
    (?: houses?|rooms?|objects?|people|persons|agents?|students?|owners?|tenants?|newcomers?
      | applicants?|endowments?|ownership|allocation|preferences?|priorities|lottery|queue )
    """,
    re.VERBOSE | re.IGNORECASE,
)
_UNMARKED_HOUSE = re.compile(
    r"[^:(]+ \( (?P<house>[^\W\d][^():]*) \) \s* : (?P<list>.*)", re.VERBOSE
)
_SEATS = re.compile(r"\d+ (?:seat|place)s?")  # in a school's line: `oak (has 2 seats): ann`


@dataclass
class _Block:
    """The lines of a housing market, sorted by what they say."""

    people: list[Entry] = field(default_factory=list)
    owners: dict[str, str] = field(default_factory=dict)  # each owner's house
    first_claims: dict[str, Entry] = field(default_factory=dict)  # each house's owner
    vacant: Entry | None = None
    order: Entry | None = None
    prose: list[Line] = field(default_factory=list)


def has_owners(lines: list[Line]) -> bool:
    """Whether some line says what its person owns."""
    for line in lines[:_SAMPLE_LINES]:
        content, _ = content_and_comment(line.text)
        parts = _PERSON.fullmatch(content)
        if parts and parts["house"] is not None and not _SEATS.fullmatch(parts["house"]):
            return True
    return False


def refuse_unmarked_owners(lines: list[Line]) -> None:
    """Refuse a text whose every list is such as `una (red): blue > red`, and say what to write."""
    texts = [
        line.text for line in lines[:_SAMPLE_LINES] if ":" in content_and_comment(line.text)[0]
    ]
    people = [found for found in map(_UNMARKED_HOUSE.fullmatch, texts) if found]
    if not texts or len(people) < len(texts):
        return
    listed = " ".join(person["list"] for person in people)
    if all(person["house"] in listed for person in people):
        raise MarketError("if the brackets say who owns what, write 'una (owns red): blue > red'.")


def parse_house_text(lines: list[Line], unlisted_last: bool) -> TypedMarket:
    """Return the arguments of `Market.from_owners`."""
    block = _sort_lines(lines)
    people = [person.name for person in block.people]
    owned = set(block.owners.values())
    _refuse_lists_of_houses(block, owned)
    _refuse_prose_with_names(block.prose, {*people, *owned})
    warnings = [f"line {each.number} is not used: {quoted(each.text)}" for each in block.prose]

    if block.vacant:
        vacant = _vacant_houses(block.vacant, owned)
        with on_line(block.vacant.line_number):
            read_vacant(vacant, block.owners)
    else:
        vacant = _listed_but_not_owned(block.people, owned)
        if vacant:
            line = quoted(f"vacant: {', '.join(vacant)}")
            warnings.append(
                f"nobody owns {joined(map(quoted, vacant))}. Check the spelling. For houses that "
                f"are vacant, add the line {line}."
            )

    reader = _list_reader([*block.owners.values(), *vacant], "houses", unlisted_last)
    arguments = {
        "lists": reader.read_all(block.people),
        "owners": block.owners,
        "vacant": vacant if block.vacant else None,
        "order": _read_order(block.order, people) if block.order else None,
    }
    return TypedMarket(arguments, "houses with owners, in lists with the best first", warnings)


def _sort_lines(lines: list[Line]) -> _Block:
    block = _Block()
    for line in lines:
        content, _ = content_and_comment(line.text)
        if not content:
            continue
        parts = _PERSON.fullmatch(content)
        if parts is None or _is_a_heading(parts, is_at_top=not block.people):
            block.prose.append(Line(line.number, content))
            continue

        name = unquoted(parts["name"])
        entry = Entry(line.number, 0, content, Kind.PERSON, name, parts["list"].strip())
        is_plain = parts["house"] is None
        if is_plain and _VACANT.fullmatch(parts["name"]):
            block.vacant = _only_one(block.vacant, entry)
        elif is_plain and _ORDER.fullmatch(parts["name"]):
            block.order = _only_one(block.order, entry)
        else:
            _add_person(block, entry, parts["house"])
    return block


def _is_a_heading(parts: re.Match[str], is_at_top: bool) -> bool:
    """Whether a line with a colon is such as "Exercise 2: houses", or "People:" at the top."""
    if parts["house"] is not None or parts["name"].startswith('"'):
        return False
    is_bare = parts.string == f"{parts['name']}:"
    may_head_a_block = is_at_top or _ABOUT_THE_MARKET.fullmatch(parts["name"])
    if is_bare and may_head_a_block and not _VACANT.fullmatch(parts["name"]):
        return True
    return bool(TITLE.match(parts.string))


def _only_one(earlier: Entry | None, entry: Entry) -> Entry:
    if earlier:
        raise MarketError(
            f"lines {earlier.line_number} and {entry.line_number} both give "
            f"{quoted(entry.name)}. Keep one."
        )
    return entry


def _add_person(block: _Block, person: Entry, house: str | None) -> None:
    """Add an owner or a newcomer. `house` is what stood after "owns", if that was there."""
    where = f"line {person.line_number}"
    if not person.whole.startswith('"') and re.search(r"[()\[\]]|\bowns\b", person.name):
        raise MarketError(
            f"{where}: {quoted(person.name)} is not understood. Write an owner as "
            "'una (owns red):', and a newcomer as 'zed:'."
        )
    if house is None and _ABOUT_THE_MARKET.fullmatch(person.whole.split(":")[0].strip()):
        raise MarketError(
            f"{where}: {quoted(person.name)} is not understood. Start the line with #; or, if it "
            "is a person's list, put their name in double quotes."
        )
    block.people.append(person)
    if house is None or means_no_house(house):
        return
    if not house.startswith('"') and re.search(r"[,;&]| and ", house):
        raise MarketError(f"{where}: {quoted(person.name)} may own one house, not {quoted(house)}.")
    house = unquoted(house)
    with on_line(person.line_number):
        check_names([house], "houses")
    first = block.first_claims.setdefault(house, person)
    if first.name != person.name:
        raise MarketError(
            f"lines {first.line_number} and {person.line_number}: {quoted(first.name)} and "
            f"{quoted(person.name)} both own {quoted(house)}. A house has one owner at most."
        )
    block.owners[person.name] = house


def _refuse_lists_of_houses(block: _Block, owned: set[str]) -> None:
    for person in block.people:
        is_newcomer = person.name not in block.owners
        if is_newcomer and person.name in owned and not person.name.isdecimal():
            raise MarketError(
                f"line {person.line_number}: {quoted(person.name)} is a house, and houses have no "
                "lists. To say who has first claim, write a line such as 'order: vic > una'."
            )


def _refuse_prose_with_names(prose: list[Line], known: set[str]) -> None:
    """Refuse a line that is not a list, but may have been meant as one."""
    words = {name for name in known if not name.isdecimal() and name != "a"}
    for line in prose:
        if not words.isdisjoint(names_in(line.text.replace(":", " "), known)):
            raise MarketError(
                f"line {line.number}: {quoted(line.text)} is not understood. Write a list as "
                "'una (owns red): blue > red', or start a comment with #."
            )


def _houses_in(entry: Entry, owned: set[str]) -> list[str]:
    if entry.list_text.casefold() in EMPTY_LISTS:
        return []
    names = names_in(entry.list_text, owned)
    return [name for name in names if name in owned or not ends_list(name)]


def _vacant_houses(line: Entry, owned: set[str]) -> list[str]:
    if re.search(r"\(\d+\)", line.list_text):
        raise MarketError(
            f"line {line.line_number}: a house has one place. Give each its own name."
        )
    if '"' not in line.list_text:
        line = replace(line, list_text=line.list_text.replace(" and ", ", "))
    return _houses_in(line, owned)


def _listed_but_not_owned(people: list[Entry], owned: set[str]) -> list[str]:
    vacant: dict[str, None] = {}  # as keys, which keep their order
    for person in people:
        for house in _houses_in(person, owned):
            ends_his_list = house == person.name and not house.isdecimal()
            if house not in owned and not ends_his_list:
                vacant[house] = None
    return list(vacant)


def _read_order(line: Entry, people: list[str]) -> list[str]:
    groups = _list_reader(people, "people", unlisted_last=False).read_all([line])[line.name]
    if any(len(group) > 1 for group in groups):
        raise MarketError(f"line {line.line_number}: the order cannot have ties.")
    order = [group[0] for group in groups]
    with on_line(line.line_number):
        check_order(order, people, "people")
    return order


def _list_reader(names: list[str], label: str, unlisted_last: bool) -> ListReader:
    meanings = {name: name for name in names}
    return ListReader(meanings, label, unlisted_last, shares_names=True)
