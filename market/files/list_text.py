"""A whole market as typed from a textbook: `m1: w2 > w1`, in a block for each side."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from market.display import Text
from market.errors import MarketError, quoted, suggest
from market.files.words import side_called, side_word
from market.problem.market import Market, check_market
from market.problem.side import SIDES, opposite
from market.progress import progress_bar

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_COMMENT = re.compile(rf"((?:{_QUOTED}|[^#])*)(?:#(.*))?")
_PERSON = re.compile(
    rf"\s*({_QUOTED}|[^:]+?)\s*(?:[(\[](?:capacity|q)? ?=? ?(\d{{1,9}})(?: places?)?[)\]])?\s*:"
    r"(?:\s*(\d{1,9})\s*:)?(.*)"
)
_TOKEN = re.compile(rf"({_QUOTED}|[>\u227b,;=~\u223c()\[\]{{}}])")
_SIZES = re.compile(r"\s*(\d{1,9})(?:\s+(\d{1,9}))?\s*")
_TIES, _OPEN, _CLOSE = ("=", "~", "\u223c"), tuple("([{"), tuple(")]}")


@dataclass
class _Person:
    line: int
    name: str
    capacity: int
    text: str


@dataclass
class _Block:
    heading: str = ""
    people: list[_Person] = field(default_factory=list)


def is_list_text(text: str) -> bool:
    """Whether most of the lines read `name: list`."""
    lines = [line for line in text[:100_000].splitlines() if line.split("#")[0].strip()]
    return 2 * sum(":" in line for line in lines) >= len(lines) > 1


def parse_list_text(text: str) -> tuple[dict[str, Any], str]:
    """Return the arguments of `Market`, and how the text was read."""
    blocks = _two_blocks(*_blocks(text))
    called = [side_called(block.heading) or _lettered(block) for block in blocks]
    if called[0] == "women" != called[1] or called[1] == "men" != called[0]:
        blocks.reverse()
    # Brackets round one list tie it, but round all of them they are only how lists are written.
    texts = [person.text.strip() for block in blocks for person in block.people]
    wrapped = all(re.fullmatch(r"[(\[{].*[)\]}]|", each) for each in texts)
    arguments: dict[str, Any] = {"capacities": {}, "labels": {}}
    for side, own, other in zip(SIDES, blocks, reversed(blocks), strict=True):
        names, lists = {person.name: person.name for person in other.people}, {}
        for person in own.people:
            try:
                if person.name in lists:
                    raise MarketError(f"{quoted(person.name)} has a list already. Keep one.")
                lists[person.name] = _list(person.text, names, opposite(side), wrapped)
            except MarketError as error:
                raise MarketError(f"line {person.line}: {error}") from None
        arguments[side] = lists
        arguments["capacities"][side] = {person.name: person.capacity for person in own.people}
        if side_called(own.heading):
            arguments["labels"][side] = side_word(own.heading)
    return arguments, f"lists, best first; the men's start on line {blocks[0].people[0].line}"


def _lettered(block: _Block) -> str | None:
    letters = {re.sub(r"_?\d+$", "", person.name.lower()) for person in block.people}
    return {"m": "men", "w": "women"}.get(letters.pop()) if len(letters) == 1 else None


def _blocks(text: str) -> tuple[list[_Block], list[int]]:
    """Return the stretches between blank lines and headings, and any sizes given above them."""
    blocks, sizes = [_Block()], []
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        content, comment = _COMMENT.fullmatch(line).groups()  # type: ignore[union-attr]
        person, title = _PERSON.fullmatch(content), (content.strip() or comment or "").strip()
        if side_called(title) or not line.strip():
            if blocks[-1].people:
                blocks.append(_Block())
            blocks[-1].heading = title or blocks[-1].heading
        elif person:
            capacity = int(person[2] or person[3] or 1)
            blocks[-1].people.append(_Person(number, _unquoted(person[1]), capacity, person[4]))
        elif not blocks[0].people and (given := _SIZES.fullmatch(content)):
            sizes = [int(given[1]), int(given[2] or given[1])]
        elif content.strip():
            raise MarketError(
                f"line {number}: expected a name, a colon and a list, not {quoted(title)}. "
                "Start a comment with #."
            )
    return [block for block in blocks if block.people], sizes


def _two_blocks(blocks: list[_Block], sizes: list[int]) -> list[_Block]:
    people = [person for block in blocks for person in block.people]
    if sizes and sum(sizes) != len(people):
        raise MarketError(f"it announces {sizes[0]} + {sizes[1]} people, but has {len(people)}.")
    if len(blocks) == 2 and sizes[:1] in ([], [len(blocks[0].people)]):
        return blocks
    headings = {block.people[0].line: block.heading for block in blocks if block.heading}
    cuts = sizes[:1] or [i for i, person in enumerate(people) if i and person.line in headings]
    cuts = cuts or _cuts(people)
    if len(cuts) != 1 or not 0 < cuts[0] < len(people):
        raise MarketError(
            "it is not clear where one side's lists end and the other's begin. Put one blank line "
            "between them. If it has only one side, pass it with --men."
        )
    halves = people[: cuts[0]], people[cuts[0] :]
    return [_Block(headings.get(half[0].line, ""), half) for half in halves]


def _cuts(people: list[_Person]) -> list[int]:
    """Return the places before which everybody lists later people, and after which earlier."""
    lines = {person.name: i for i, person in enumerate(people)}
    low, high = 1, len(people) - 1
    for i, person in enumerate(people):
        for other in (lines[name] for name in _tokens(person.text, lines) if name in lines):
            low, high = max(low, min(i, other) + 1), min(high, max(i, other))
    return list(range(low, high + 1))


def _unquoted(text: str) -> str:
    try:
        return str(json.loads(text)) if re.fullmatch(_QUOTED, text) else " ".join(text.split())
    except ValueError:
        return text[1:-1]


def _tokens(text: str, known: Any) -> Iterator[Any]:
    """Yield each name, and each mark as a tuple. Spaces separate unless they are within a name."""
    for i, part in enumerate(_TOKEN.split(text)):
        name = _unquoted(part)
        if i % 2:
            yield name if part.startswith('"') else (part,)
        elif name in known or not any(word in known for word in name.split()):
            yield from [name] * bool(name)
        else:
            yield from name.split()


def _list(text: str, names: dict[str, str], side: str, wrapped: bool) -> list[list[str]]:
    text = text.strip()
    if wrapped or re.fullmatch(r"\[[^\[\]]*\]", text):
        text = text[1:-1]
    groups: list[list[str]] = []
    seen, inside, tied = set(), False, False
    for token in _tokens(text, names):
        if isinstance(token, tuple):
            if token[0] in _OPEN + _CLOSE:
                if inside == (token[0] in _OPEN):
                    raise MarketError("brackets are nested or do not pair up.")
                inside, tied = not inside, False
            tied = tied or token[0] in _TIES
            continue
        if token not in names:
            raise MarketError(f"{quoted(token)} is not one of the {side}.{suggest(token, names)}")
        if token in seen:
            raise MarketError(f"{quoted(token)} appears twice. Keep one.")
        seen.add(token)
        groups += [[]] * (not (tied and groups))
        groups[-1].append(token)
        tied = inside
    if inside:
        raise MarketError("a bracket is never closed.")
    return groups


@progress_bar("Writing the market")
def format_market(market: Market) -> str:
    """Return a market as text that `read_market` reads back, with its ties broken.

    >>> print(format_market(Market({"al": ["xi", "yo"]}, {"xi": ["al"], "yo": []}, {"women": 2})))
    # men
    al: xi > yo
    <BLANKLINE>
    # women
    xi (2): al
    yo (2):
    """

    @cache
    def written(name: object) -> str:
        simple = re.fullmatch(r"\w[\w.'-]*", text := str(name)) and not side_called(text)
        return text if simple else json.dumps(text, ensure_ascii=not text.isprintable())

    blocks = []
    for key, side in zip(SIDES, check_market(market).sides(), strict=True):
        lines = [f"# {side.label if side_called(side.label) == key else key}"]
        for (name, row), places in zip(side.items(), side.capacities.tolist(), strict=True):
            owner = written(name) + f" ({places})" * (places != 1)
            lines.append(f"{owner}: {' > '.join(map(written, row))}".rstrip())
        blocks.append("\n".join(lines))
    about = [f"# {json.dumps(market.description)[1:-1]}"] * bool(market.description)
    return Text("\n\n".join(about + blocks))
