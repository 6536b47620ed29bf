"""Lists that are written as somebody's preference relation: `P(m1) = w1, w2`, or `w1 ≻_m1 w2`."""

import re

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
_OWNER_ALONE = re.compile(r"[^:]+: ?")  # "m1:"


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
