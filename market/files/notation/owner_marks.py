"""Other ways to mark a list's owner, rewritten with a colon.

They are an arrow, an equals sign or a space, as in `m1 -> w1`, `m1 = w1` and `m1 w1, w2`, and
somebody's preference relation, as in `P(m1) = w1, w2` and `w1 ≻_m1 w2`.
"""

import re

from market.files.words import speaks_of_lists

_OWNER = r"\s*+(?P<owner>[^:,;|>=\t]+?)(?<!\s)\s*+"
# m1 -> w1, w2
_WITH_ARROW = re.compile(rf"{_OWNER}(?:=>|->|→)(?P<list>.*)", re.DOTALL)
# m1 = w1, w2, but not m1 != w1
_WITH_EQUALS = re.compile(rf"{_OWNER}(?<![!/])=(?P<list>.*)", re.DOTALL)
# m1 w1, w2
_WITH_SPACE = re.compile(r"\s*(?P<owner>[^\s:,;|]+) +(?P<first>[^\s:,;|\t]+)(?P<rest>(?:[,;|].*)?)")
_CAPACITY_AT_END = re.compile(r" ?\(\d+\)$")  # the end of "oak (2)"

# Each pattern that has this one within it must be VERBOSE.
_RELATION_PATTERN = r"""
    (?:
      # P(m1), prefs(oak (2)), or a matching's mu(m1), also with the Greek letter or the micro sign
        (?<!\w) (?:P|R|[Pp]refs?|mu|[\u03bc\u00b5]) \( (?P<bracketed> (?:[^()]|\(\d+\))+ ) \)
      # ≻_{m1} or >_m1: the sign for "prefers", or the tilde for a tie, with its owner under it
      | [≻>\u223c] _ (?: \{(?P<braced>[^{}]+)\} | (?P<bare>\w+) )
    )
"""
_RELATION = re.compile(_RELATION_PATTERN, re.VERBOSE)
# "P(m1) =", "P(m1) :=" or "P(m1):"
_START_OF_LIST = re.compile(_RELATION_PATTERN + r"\s* (?: :=? | = )", re.VERBOSE)
# "| P(m1) " or "| P(m1): ", with the next bar after it
_RELATION_AS_CELL = re.compile(r"\|\s*" + _RELATION_PATTERN + r"\s*+ [:=]? \s* (?=\|)", re.VERBOSE)
_OWNER_UNDER_SIGN = re.compile(r"(?<=[≻>\u223c])_(?:\{[^{}]+\}|\w+)")  # the end of ≻_{m1}
# A sign with its owner after it, as a PDF gives it: ≻x1, ≻ x1 or Pm1. A name must follow.
_SIGN_AND_OWNER = re.compile(
    r"""
    (?: [≻\u223c] (?: \ (?=[a-z](?:_?\d|\ )) )? | (?<=\ ) [>~]
      | (?<=\ ) P_? (?=[a-z]\d++\ [^P]) )     # but not in the header Pm1 Pm2 Pm3
    (?P<owner> [^\W_]\w*+ ) \ (?= [\w(\[{∅"] )
    """,
    re.VERBOSE,
)
_BETWEEN_LISTS = re.compile(r"[,;\t]|  ")
_AFTER_THE_OWNER = re.compile(r":|->|→|=")
_WORD_IN_AN_OWNER = re.compile(r"P_?(?=[a-z]\d)|\w+")  # Pm1 has two
_ARROW_ALONE = re.compile(rf"{_OWNER}(?:=>|->|→)\s*")  # fir ->
_OWNER_ALONE = re.compile(r"[^:]+: ?")  # "m1:"


def with_colons(lines: list[str]) -> list[str]:
    """Return the lines with colons, if most of them mark their owners in one of these ways."""
    # The lines that are neither empty nor headings.
    lists = [line for line in lines if line.strip() and not line.rstrip().endswith(":")]
    half = len(lists) / 2
    rewritten: dict[str, str] = {}  # for each line that a way suits, the new line
    if sum(":" in line for line in lists) < half:
        ways = (way(lists) for way in (_colons_for_arrows, _colons_for_equals, _colons_for_spaces))
        rewritten = next((way for way in ways if len(way) >= half), {})
    return [_with_empty_list(line) or rewritten.get(line, line) for line in lines]


def chains_as_lists(line: str) -> list[str]:
    """Rewrite `y1 ≻x1 y2` as `x1: y1 ≻ y2`. Several such lists may share a line."""
    if not _SIGN_AND_OWNER.search(line):
        return [line]
    start = _AFTER_THE_OWNER.search(line)
    texts = [line[start.end() :]] if start else _BETWEEN_LISTS.split(line.rstrip(". "))

    lists = []
    for text in filter(str.strip, texts):
        owners = [sign["owner"] for sign in _SIGN_AND_OWNER.finditer(text)]
        plain = _SIGN_AND_OWNER.sub(lambda sign: f" {sign[0][0].replace('P', '>')} ", text)
        if len(set(owners)) != 1 or text.count("≻") > len(owners):
            return [line]
        if start and owners[0] in _WORD_IN_AN_OWNER.findall(line[: start.start()]):
            lists.append(line[: start.end()] + plain)
        elif not start and len(plain.split()) == 2 * len(owners) + 1:  # a name between each two
            lists.append(f"{owners[0]}: {plain.strip()}")
        else:
            return [line]
    return lists


def count_relations(line: str) -> int:
    """Return how often a line has something like `P(m1)` or `≻_m1`."""
    return len(_RELATION.findall(line))


def with_owners_as_cells(row: str) -> str:
    """Rewrite a table's row `| P(m1) | P(m2) |` as `|m1|m2|`."""
    return _RELATION_AS_CELL.sub(lambda cell: "|" + _owner(cell), row)


def relations_as_lists(line: str) -> list[str]:
    """Rewrite each list on a line as `owner: list`, on a line of its own."""
    if not _RELATION.search(line):
        return [line]
    return [_with_owner_from_signs(part) for part in _split_at_owners(line)]


def _matches(pattern: re.Pattern[str], lines: list[str]) -> list[re.Match[str]]:
    """Return a match for each line that fits. A match's `string` is its line."""
    attempts = [pattern.fullmatch(line) for line in lines]
    return [match for match in attempts if match]


def _colons_for_arrows(lines: list[str]) -> dict[str, str]:
    matches = _matches(_WITH_ARROW, lines)
    return {match.string: f"{match['owner']}:{match['list']}" for match in matches}


def _with_empty_list(line: str) -> str:
    """Rewrite `fir ->` as `fir: []`, which is surely a person. Any other line gives ""."""
    alone = _ARROW_ALONE.fullmatch(line)
    return f"{alone['owner']}: []" if alone and not speaks_of_lists(line) else ""


def _colons_for_equals(lines: list[str]) -> dict[str, str]:
    """Return the new text of each line like `ann = oak, elm`; nothing if the signs may be ties.

    In `ann oak = elm` the sign makes a tie, unless the lists show that `ann oak` is one name.
    """
    matches = _matches(_WITH_EQUALS, lines)
    all_lists = " ".join(match["list"] for match in matches)
    listed_words = set(re.findall(r"\w+", all_lists))
    spaces_separate = not re.search("[,;>≻]", all_lists)
    for match in matches:
        owner = _CAPACITY_AT_END.sub("", match["owner"])
        words = owner.split()
        may_end_in_a_choice = len(words) > 1 and (spaces_separate or words[-1] in listed_words)
        if may_end_in_a_choice and owner not in all_lists:
            return {}
    return {match.string: f"{match['owner']}:{match['list']}" for match in matches}


def _colons_for_spaces(lines: list[str]) -> dict[str, str]:
    """Return the new text of each line like `ann oak, elm`; nothing if `ann oak` may be a name.

    The sign that `oak` is a choice is that others have it later on their lists.
    """
    matches = _matches(_WITH_SPACE, lines)
    half = len(matches) / 2
    owners = {match["owner"] for match in matches}
    if len(owners) < 2 or len(owners) < half:  # as in `Team 1,2,3` above `Team 2,3,1`
        return {}

    later_choices: set[str] = set()
    for match in matches:
        rest = [choice.strip() for choice in re.split("[,;|]", match["rest"])]
        if match["first"] in rest:  # nobody lists a choice twice
            return {}
        later_choices.update(rest)

    chosen_later = sum(match["first"] in later_choices for match in matches)
    if chosen_later <= half:
        return {}
    # If somebody lists `ann oak`, that is one name.
    if any(f"{match['owner']} {match['first']}" in later_choices for match in matches):
        return {}
    return {match.string: f"{match['owner']}: {match['first']}{match['rest']}" for match in matches}


def _owner(relation: re.Match[str]) -> str:
    owner = relation["bracketed"] or relation["braced"] or relation["bare"]
    return owner.strip()


def _split_at_owners(line: str) -> list[str]:
    """Rewrite `P(a) = x, y  P(b) = y` as the two lines `a: x, y` and `b: y`."""
    with_breaks = _START_OF_LIST.sub(lambda start: f"\n{_owner(start)}:", line)
    parts = with_breaks.lstrip().split("\n")

    # In `P(a) = P(b) = x, y`, a has b's list. Going backwards passes it along a longer chain.
    first_list = 0 if _START_OF_LIST.match(line.lstrip()) else 1  # past any words before it
    for index in reversed(range(first_list, len(parts) - 1)):
        if _OWNER_ALONE.fullmatch(parts[index]):
            _, _, next_list = parts[index + 1].partition(":")
            parts[index] += next_list
    return parts


def _with_owner_from_signs(line: str) -> str:
    """Rewrite `w1 ≻_m1 w2` as `m1: w1 ≻ w2`, if all the signs have the same owner."""
    signs = [relation for relation in _RELATION.finditer(line) if not relation["bracketed"]]
    owners = {_owner(sign) for sign in signs}
    if len(owners) != 1:
        return line
    with_plain_signs = _OWNER_UNDER_SIGN.sub(" ", line)
    if ":" in with_plain_signs:
        return with_plain_signs
    return f"{owners.pop()}: {with_plain_signs}"
