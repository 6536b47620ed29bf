"""Lines of text without their markup, with each list written as `owner: list`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from market.errors import MarketError
from market.files.notation import latex
from market.files.notation.owner_marks import (
    chains_as_lists,
    count_relations,
    relations_as_lists,
    with_colons,
    with_owners_as_cells,
)
from market.files.words import speaks_of_lists

TABLE_RULE = "||"  # stands for a rule such as |---|---|, so that its table goes on past it
_SAMPLE_LINES = 2000  # how far down we look for LaTeX, and for relations such as P(m1)
_LINE_BREAK = re.compile(r"\r\n?|\n")

# Rules and fences. A spreadsheet may have added commas or semicolons to them.
_FENCE = re.compile(r"\s*(?:```|~~~)[\w+ .-]*+(?:```)?[\s,;]*")  # ``` or ~~~text
_RULE = re.compile(
    r"""
    [\s|+:,;]*+
    ([-=_*\u2500\u2014])            # a stroke; the last two are long dashes
    (?: \1\1 | (?:\ \1){2,}\ *$ )   # twice more, as in --- or - - -
    (?: \1 | [\s|+:,;] )*+          # and then only strokes and joints, as in +---+---+
    """,
    re.VERBOSE,
)
_MARKDOWN_RULE = re.compile(r"\s*\|(?: *:?-+:? *\|)+\s*")  # |:-|-:|

# LaTeX's tables, whose cells have tabs between them once they are printed.
_START_OF_TABLE = re.compile(r"\\begin\{(?:tabular|array)")
_END_OF_TABLE = re.compile(r"\\end\{(?:tabular|array)")
_LIST_AFTER_OWNER = re.compile(r"[:=]\s*\S")  # the ": w" of "m1: w1"
# From `P(m1) &= w1`.
_TAB_BESIDE_OWNER_MARK = re.compile(r"(?<!\s)[^\S\t]*\t\s*(?=[:=])|(?<=[:=])\s*\t")

# The colon and commas of Chinese and Japanese.
_WIDE_COLON = "\N{FULLWIDTH COLON}"
_WIDE_COMMA = re.compile(r"[\N{FULLWIDTH COMMA}\N{IDEOGRAPHIC COMMA}]")

_EMPHASIS = re.compile(r"\*\*(?=\S)(?P<bold>.+?)\*\*|`(?P<code>[^`]+)`")  # **m1** or `m1`
_COLON_ENDING_CELL = re.compile(r":\s*(?=\|)")  # in "| m1: |"

# A dash, star or plus with a space after it, or one of the round and square bullets.
_BULLET = re.compile(r"\s*(?:[-*+\u2013] +|[•◦‣▪·]\s*)(?=\S)")
_DASH_AND_NO_OWNER = re.compile(r"\s*[-\u2013][^:=>→]*")  # "- elm", but not "- ann: elm"
_ITEM_NUMBER = re.compile(
    r"""
    (?: (?<!\s) \s++ )?
    \(? (?P<number> \d{1,4} | [a-z] ) [.)] \ ++         # "1. ", "(2) " or "a) "
    (?= [^\W\d] | [^:=]{0,100}? (?:[:=→]|->) )          # before a letter, or a marked owner
    """,
    re.VERBOSE,
)
_OWNER_MARK_OR_NUMBER = re.compile(r"[:=→]|->|\b\d")  # in "ann: oak", "ann -> oak" or "ann 2 1"

_GAP_BEFORE_NEXT_OWNER = re.compile(
    r"""
    (?<=[^\s:,>≻=])                     # after the end of a list
    (?> \s*; | \s*? (?:\t|\ \ ) ) \s*+  # a semicolon, a tab or two spaces
    (?= [^\W\d][^\s:,;>]* \s* : )       # before "w1:"
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Line:
    """Some text, and the number of the file's line that it came from. Several may share one."""

    number: int
    text: str


@contextmanager
def on_line(number: int) -> Iterator[None]:
    """Put a line's number before any error."""
    try:
        yield
    except MarketError as error:
        raise MarketError(f"line {number}: {error}") from None


def plain_lines(text: str) -> list[Line]:
    """Return a text's lines without markup, and with each list on one line as `owner: list`."""
    lines = [Line(number, row) for number, row in enumerate(_LINE_BREAK.split(text), start=1)]
    if _has_latex(lines):
        lines = _without_latex(lines)
    lines = [Line(line.number, _without_markup(line.text)) for line in lines]
    lines = _without_bullets(lines)
    lines = _without_item_numbers(lines)
    lines = _without_relations(lines)
    lines = _with_colons(lines)
    return _unwrapped(lines)


def is_rule(line: str) -> bool:
    """Whether a line is the fence of a code block, or only draws a line."""
    return bool(_FENCE.fullmatch(line) or _RULE.fullmatch(line) or _MARKDOWN_RULE.fullmatch(line))


def split_side_by_side(line: Line) -> list[Line]:
    """Split a line that has a list of each side, as in `m1: w1 w2    w1: m2 m1`."""
    if line.text.count(":") < 2 or not _may_rewrite(line.text) or "#" in line.text:
        return [line]
    return [Line(line.number, part) for part in _GAP_BEFORE_NEXT_OWNER.split(line.text)]


def _may_rewrite(line: str) -> bool:
    """Comments, and lines with names in quotes, stay as they are."""
    return '"' not in line and not line.lstrip().startswith("#")


def _has_latex(lines: list[Line]) -> bool:
    sample = lines[:_SAMPLE_LINES]
    return any(_may_rewrite(line.text) and latex.is_latex(line.text) for line in sample)


def _without_latex(lines: list[Line]) -> list[Line]:
    """Return what the lines would print, with a table's cells between bars, as in Markdown."""
    printed = []
    in_table = False
    for line in lines:
        if _START_OF_TABLE.search(line.text):
            in_table = True
        is_title = "\\multicolumn" in line.text
        rows = [line.text] if '"' in line.text else latex.printed(line.text)
        for row in rows:
            if in_table and not is_title and not _LIST_AFTER_OWNER.search(row):
                text = "|" + row.replace("\t", "|") + "|"
            else:
                text = _TAB_BESIDE_OWNER_MARK.sub("", row)
            printed.append(Line(line.number, text))
        if _END_OF_TABLE.search(line.text):
            in_table = False
            printed.append(Line(line.number, ""))  # to keep it apart from the next table
    return printed


def _without_markup(line: str) -> str:
    """Take out rules, emphasis and wide punctuation, and leave only names in a table's cells."""
    if is_rule(line):
        is_in_a_table = line.lstrip().startswith(("|", "+"))
        return TABLE_RULE if is_in_a_table else ""
    if '"' in line:
        return line
    if _WIDE_COLON in line and ":" not in line:
        line = line.replace(_WIDE_COLON, ":")
        line = _WIDE_COMMA.sub(",", line)
    line = _EMPHASIS.sub(lambda match: match["bold"] or match["code"], line)
    if line.lstrip().startswith("|"):
        line = with_owners_as_cells(line)
        line = _COLON_ENDING_CELL.sub("", line)
    return line


def _without_bullets(lines: list[Line]) -> list[Line]:
    """Drop the bullets. The dash of `- elm` stays under a row such as `oak ash`: it is a cell."""
    plain = []
    above = ""  # the last line, unless it had a bullet
    for line in lines:
        bullet = _BULLET.match(line.text)
        may_be_a_cell = _DASH_AND_NO_OWNER.fullmatch(line.text) and not _may_head_bullets(above)
        if bullet and not may_be_a_cell:
            plain.append(Line(line.number, line.text[bullet.end() :]))
            above = ""
        else:
            plain.append(line)
            above = line.text.strip()
    return plain


def _may_head_bullets(text: str) -> bool:
    """Whether a line is empty or like a heading, and so is no row of a table."""
    is_marked = text.endswith(":") or text.startswith("#")
    return is_marked or len(text.split()) < 2 or speaks_of_lists(text)


def _without_item_numbers(lines: list[Line]) -> list[Line]:
    """Drop the 1., 2., ... before owners, unless they are names, or parts of names."""
    matches = [_ITEM_NUMBER.match(line.text) for line in lines]
    items = [match for match in matches if match]
    if len(items) < 2 or _belongs_to_a_name(items[0], lines):
        return lines

    plain = []
    for line, item in zip(lines, matches, strict=True):
        if item:
            plain.append(Line(line.number, line.text[item.end() :]))
        else:
            plain.append(line)
    return plain


def _belongs_to_a_name(item: re.Match[str], lines: list[Line]) -> bool:
    """Whether the lists show that what looks like an item's number is part of a name, or is one."""
    after_number = item.string[item.end() :]

    # "a. smith" is a name if it stands on another line too.
    first_word = re.split("[:= ]", after_number)[0]
    full_name = (item[0] + first_word).replace(" ", "")
    if sum(full_name in line.text.replace(" ", "") for line in lines) > 1:
        return True

    # In "1. A B C", 1 is the owner if somebody lists 1.
    if _OWNER_MARK_OR_NUMBER.search(after_number):
        return False
    for line in lines:
        if _may_rewrite(line.text):
            unnumbered = _ITEM_NUMBER.sub("", line.text, count=1)
            if item["number"] in re.findall(r"\w+", unnumbered):
                return True
    return False


def _without_relations(lines: list[Line]) -> list[Line]:
    """Rewrite `P(m1) = w1, w2` and `w1 ≻_m1 w2` as `m1: ...`."""
    lines = [Line(line.number, text) for line in lines for text in chains_as_lists(line.text)]
    relations = sum(count_relations(line.text) for line in lines[:_SAMPLE_LINES])
    if relations < 2:  # one "P(2):" alone is somebody called P, who has two places
        return lines
    plain = []
    for line in lines:
        if _may_rewrite(line.text):
            plain += [Line(line.number, text) for text in relations_as_lists(line.text)]
        else:
            plain.append(line)
    return plain


def _with_colons(lines: list[Line]) -> list[Line]:
    """Rewrite `m1 -> w1` and the like as `m1: w1`."""
    # The lines that must stay as they are go in empty, and so come back empty.
    texts = with_colons([line.text if _may_rewrite(line.text) else "" for line in lines])
    return [Line(line.number, text or line.text) for line, text in zip(lines, texts, strict=True)]


def _unwrapped(lines: list[Line]) -> list[Line]:
    """Join a list that ends on a comma to the indented line that carries it on."""
    groups: list[list[Line]] = []  # each line, with any that carry it on
    is_a_list = False  # whether the last group has an owner and no comment
    for line in lines:
        is_cut_short = is_a_list and groups[-1][-1].text.rstrip().endswith((",", ">", "≻"))
        if is_cut_short and _may_carry_on(line.text):
            groups[-1].append(line)
            is_a_list = "#" not in line.text
        else:
            groups.append([line])
            is_a_list = ":" in line.text and "#" not in line.text
    return [_joined(group) for group in groups]


def _joined(lines: list[Line]) -> Line:
    if len(lines) == 1:
        return lines[0]
    first, *rest = lines
    texts = [first.text.rstrip(), *(line.text.strip() for line in rest)]
    return Line(first.number, " ".join(texts))


def _may_carry_on(text: str) -> bool:
    return text.startswith((" ", "\t")) and not text.isspace() and ":" not in text
