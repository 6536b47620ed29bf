"""The numeric text formats of `algmatch`, the Glasgow tools, and programming homework.

The first two start with the two sides' sizes (Glasgow's with 0 couples), then give a line to each
person: an id and a list, with ties in brackets. In "hr" files a receiver's capacity follows her id;
in "sm" files it does not. People are named as `algmatch` names them: r1 and h1, or m1 and w1.

Homework starts with n, and has n whole lists for each side, with or without their owners.

    algmatch "sm"    Glasgow "hr"    homework
    2 2              2               2
    1 1 2            0               1 2
    2 (1 2)          1               2 1
    1 2 1            1 1             2 1
    2 1 2            2 1             1 2
                     1 2 2 1
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import chain
from typing import Any

from market.errors import MarketError, check_choice, quoted
from market.files.notation.lines import Line, on_line
from market.files.notation.names import Groups, Token, tied_groups
from market.problem.limits import check_size

TEXT_FORMATS = ("hr", "sm")
_MEANING = {"hr": "with capacities (hr)", "sm": "without capacities (sm)"}
# A bracket, or a word between spaces and punctuation.
_TOKEN = re.compile(r"[()\[\]]|[^\s()\[\]:,;]+")
_CAPACITY = re.compile(r"\d{1,9}")

Arguments = dict[str, Any]  # those of `Market`: "men", "women" and perhaps "capacities"
Names = dict[str, str]  # each id as typed, with the person's name: {"1": "m1"}


@dataclass
class _Row:
    """A line that is not empty, cut into words and brackets."""

    number: int
    tokens: list[str]


def parse_numeric_text(lines: list[Line], text_format: str | None) -> tuple[Arguments, str] | None:
    """Return the arguments of `Market`, and how the lines were read; None if no sizes head them."""
    rows = _rows(lines)
    homework = _homework(rows)
    if homework is not None:
        return homework, "n, then the men's lists, then the women's"

    sizes, size_rows = _sizes(rows)
    if len(sizes) != 2 or not all(_is_number(size, most_digits=19) for size in sizes):
        return None
    man_count = int(sizes[0])
    woman_count = int(sizes[1])
    check_size("men", man_count, entries=0)

    body = rows[size_rows:]
    has_colons = any(":" in line.text for line in lines)
    if has_colons and not all(row.tokens[0].isdecimal() for row in body):
        return None  # named lists under a line of sizes
    if len(body) != man_count + woman_count:
        raise MarketError(
            f"it announces {man_count:,} + {woman_count:,} people, but has {len(body):,} lines "
            "for them."
        )

    is_glasgow = size_rows > 1
    markets = _markets_by_format(body[:man_count], body[man_count:], text_format)
    form = _format_meant(markets, is_glasgow)
    tool = "Glasgow" if is_glasgow else "algmatch"
    return markets[form], f"{tool} text, {_MEANING[form]}"


def _rows(lines: list[Line]) -> list[_Row]:
    """Return the lines from the first that starts with a number, without their comments."""
    rows: list[_Row] = []
    for line in lines:
        tokens = _TOKEN.findall(line.text.split("#")[0])
        if not tokens:
            continue
        is_title = not rows and not tokens[0].isdecimal()
        if not is_title:
            rows.append(_Row(line.number, tokens))
    return rows


def _is_number(token: str, most_digits: int) -> bool:
    return token.isdecimal() and len(token) <= most_digits


def _sizes(rows: list[_Row]) -> tuple[list[str], int]:
    """Return the tokens that should be the two sides' sizes, and how many rows they take up."""
    if not rows:
        return [], 0
    lone_tokens = [row.tokens[0] for row in rows[:3] if len(row.tokens) == 1]
    if len(lone_tokens) == 3:  # Glasgow's: the two sizes, and the number of couples first or second
        if all(token.isdecimal() for token in lone_tokens):
            if "0" not in lone_tokens[:2]:
                raise MarketError(
                    "this is a Glasgow file with couples, which are outside the model."
                )
            lone_tokens.remove("0")
        return lone_tokens, 3

    sizes = [row.tokens[0] for row in rows[:2] if len(row.tokens) == 1]
    are_two_numbers = len(sizes) == 2 and all(_is_number(token, most_digits=9) for token in sizes)
    if are_two_numbers and int(sizes[0]) + int(sizes[1]) == len(rows) - 2:
        return sizes, 2  # a Glasgow file that leaves out its 0
    return rows[0].tokens, 1  # algmatch's: both sizes on one row


def _markets_by_format(
    men: list[_Row], women: list[_Row], text_format: str | None
) -> dict[str, Arguments]:
    forms = list(TEXT_FORMATS)
    if text_format is not None:
        forms = [check_choice(text_format, TEXT_FORMATS, "--text-format")]
    markets = {}
    faults = []
    for form in forms:
        try:
            markets[form] = _market(men, women, form)
        except MarketError as error:
            faults.append(f"read {_MEANING[form]}, {error}")
    if not markets:
        raise MarketError("\n  ".join(faults))
    return markets


def _format_meant(markets: dict[str, Arguments], is_glasgow: bool) -> str:
    forms = list(markets)
    if len(forms) == 1:
        return forms[0]
    if is_glasgow:  # its files have capacities
        return "hr"
    # An algmatch file lists each pair on both sides.
    likely = [form for form in forms if _is_mutual(markets[form])]
    if len(likely) != 1:
        raise MarketError(
            "the second number on a receiver's line could be a capacity or a first choice. "
            "Say which with --text-format hr (capacity) or sm."
        )
    return likely[0]


def _is_mutual(market: Arguments) -> bool:
    his_pairs = {(man, woman) for man, row in market["men"].items() for woman in chain(*row)}
    her_pairs = {(man, woman) for woman, row in market["women"].items() for man in chain(*row)}
    return his_pairs == her_pairs


def _market(men: list[_Row], women: list[_Row], form: str) -> Arguments:
    """Read the rows of an algmatch or Glasgow file, as "hr" or as "sm"."""
    has_capacities = form == "hr"
    his_names = _names_by_id(men, prefix="r" if has_capacities else "m")
    her_names = _names_by_id(women, prefix="h" if has_capacities else "w")
    capacities = {}
    if has_capacities:
        for row in women:
            if len(row.tokens) < 2 or not _CAPACITY.fullmatch(row.tokens[1]):
                raise MarketError(f"line {row.number}: a whole-number capacity must follow the id.")
            woman = her_names[row.tokens[0]]
            capacities[woman] = int(row.tokens[1])
    return {
        "men": _lists(men, his_names, her_names, start=1),
        "women": _lists(women, her_names, his_names, start=2 if has_capacities else 1),
        "capacities": {"women": capacities},
    }


def _names_by_id(rows: list[_Row], prefix: str) -> Names:
    """Return the names of the rows' owners. Only a number gets the prefix."""
    names: Names = {}
    for row in rows:
        owner = row.tokens[0]
        if owner in names:
            raise MarketError(f"line {row.number}: {quoted(owner)} has a list already. Keep one.")
        names[owner] = prefix + owner if owner.isdecimal() else owner
    return names


def _homework(rows: list[_Row]) -> Arguments | None:
    """Read n, then 2n whole lists: of numbers from 1 or 0, or each after its owner's name."""
    n = len(rows) // 2
    if len(rows) != 2 * n + 1 or rows[0].tokens != [str(n)]:
        return None
    men = rows[1 : n + 1]
    women = rows[n + 1 :]
    widths = {len(row.tokens) for row in men + women}
    if widths == {n}:  # the rows do not say whose they are
        first = 0 if any("0" in row.tokens for row in men + women) else 1
        men = _with_owners(men, first)
        women = _with_owners(women, first)
    elif widths != {n + 1}:
        return None

    his_names = _names_by_id(men, prefix="m")
    her_names = _names_by_id(women, prefix="w")
    return {
        "men": _lists(men, his_names, her_names, start=1),
        "women": _lists(women, her_names, his_names, start=1),
    }


def _with_owners(rows: list[_Row], first: int) -> list[_Row]:
    """Return the rows with an id before each, counting from `first`."""
    return [_Row(row.number, [str(owner), *row.tokens]) for owner, row in enumerate(rows, first)]


def _lists(rows: list[_Row], owners: Names, others: Names, start: int) -> dict[str, Groups]:
    """Return a side's lists. Each begins at the token `start` of its owner's row."""
    lists = {}
    for row in rows:
        with on_line(row.number):
            groups = tied_groups(Token(text, text not in "()[]") for text in row.tokens[start:])
            for other, count in Counter(chain.from_iterable(groups)).items():
                if other not in others:
                    raise MarketError(f"{quoted(other)} is nobody's id on the other side.")
                if count > 1:
                    raise MarketError(f"{quoted(other)} appears twice.")
        lists[owners[row.tokens[0]]] = [[others[other] for other in group] for group in groups]
    return lists
