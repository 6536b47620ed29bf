"""Text to a grid: finding what separates the cells, and splitting each line there."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from market.errors import MarketError
from market.files.grids.cells import is_numeric, key
from market.files.grids.grid import Grid, check_cells, make_grid
from market.files.grids.headers import identifies, is_choice, is_numbered_choice
from market.files.notation.lines import TABLE_RULE, is_rule, plain_lines
from market.files.notation.ruled_tables import ruled_grid, ruled_tables
from market.files.words import speaks_of_lists

# How much of a text we look at to tell how its lines are to be split.
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_LINES = 200

_DECLARED_SEPARATOR = re.compile(r'"?sep=(?P<separator>.)"?\n')  # Excel's first line: sep=;
_IN_QUOTES = re.compile(r'"[^"]*"')
_COMMENT = re.compile(r"#+ ")  # "# a remark", but not "#1"
_NAME_AND_COLON = re.compile(r'[^,;\t:"]+:(?:\s++.*)?')  # "ann: oak, elm" or "ann:", not "9:30"
_LIST_LIKE_A_DECIMAL = re.compile(r"(:\s*\d+),(?=0\s*$)")  # "ann: 1,0", up to the comma
# Outside a comment: a colon, an equals sign, an arrow, a quotation mark or a wide colon.
_OWNER_MARK = re.compile(r'^[^#\n]*[:=>"→\uff1a]', re.MULTILINE)
_WORD = re.compile(
    r"""
      "[^"]*"           # "Ann Lee"
    | \([^()]*\)        # (oak elm)
    | \[[^\[\]]*\]      # [oak elm]
    | \S+
    """,
    re.VERBOSE,
)

# In this order, so that a full tie goes to the mark that is less likely within a name.
_SEPARATORS = "\t;,|"
_ANY_SEPARATOR = re.compile(f"[{_SEPARATORS}]")
_IN_BRACKETS = re.compile(r"\([^()\n]*\)|\[[^\[\]\n]*\]")  # (oak, elm) or [oak, elm]
_DECIMAL_COMMA_OR_PROSE = re.compile(r"\d,\d|[,;] ")  # 1,5 or "Lee, Ann"


def text_grid(text: str, source: str) -> Grid:
    """Return the cells of CSV, TSV, `name: list` lines, or words separated by spaces."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    declared = _DECLARED_SEPARATOR.match(text)
    if declared:
        # An empty line takes its place, so that the other rows keep their numbers.
        return _csv_grid("\n" + text[declared.end() :], declared["separator"], source)

    # Refuse a huge table before splitting it. It has at least a cell for each separator.
    fewest_cells = max(text.count(mark) for mark in "\n,;\t")
    check_cells(fewest_cells, source)
    if _is_named_csv_or_tsv(source):
        return _split_lines(_without_rules(text), source)
    return _typed_grid(text, source)


def _is_named_csv_or_tsv(source: str) -> bool:
    return source.lower().endswith((".csv", ".tsv"))


def _without_rules(text: str) -> str:
    return "\n".join("" if is_rule(line) else line for line in text.split("\n"))


def _typed_grid(text: str, source: str) -> Grid:
    """Return the cells of a text that may have bullets, Markdown or LaTeX."""
    lines = plain_lines(text)
    tables = ruled_tables(lines)
    if len(tables) == 1 and any(line.text == TABLE_RULE for line in lines):
        return ruled_grid(tables[0], source, lines)

    plain_text = "\n".join("" if line.text == TABLE_RULE else line.text for line in lines)
    grid = _split_lines(plain_text, source)
    if grid.separator == ":" and not _OWNER_MARK.search(text):
        # The colons are ours: `Bob Ash,Fir` became `Bob: Ash,Fir`. Keep the other reading too.
        uncut = _split_lines(_without_rules(text), source)
        return replace(grid, uncut=uncut)
    return grid


def _split_lines(text: str, source: str) -> Grid:
    sample = _sample(text)
    if sample and all(_NAME_AND_COLON.fullmatch(line.strip()) for line in sample):
        return make_grid(source, map(_split_at_colon, text.split("\n")), separator=":")

    separator = _find_separator(sample)
    if separator is not None:
        return _csv_grid(text, separator, source)

    # A column of full names has spaces too, so a .csv file splits on them only between numbers.
    words_below_header = " ".join(sample[1:]).split()
    if _is_named_csv_or_tsv(source) and not all(map(is_numeric, words_below_header)):
        return _csv_grid(text, "\t", source)  # it has no tabs, so each line is one cell
    return make_grid(source, map(_split_at_spaces, text.split("\n")))


def _sample(text: str) -> list[str]:
    """Return the first lines, without the quoted text, comments and title that would mislead."""
    unquoted = _IN_QUOTES.sub("x", text[:_SAMPLE_CHARACTERS])
    filled = [line for line in unquoted.split("\n") if line.strip()]
    lines = filled[:_SAMPLE_LINES]

    uncommented = [line for line in lines if not _COMMENT.match(line)]
    if uncommented:
        lines = uncommented

    may_have_title = len(lines) > 2 and ":" not in lines[0] and not _ANY_SEPARATOR.search(lines[0])
    if may_have_title and _NAME_AND_COLON.fullmatch(lines[1].strip()):
        return lines[1:]
    return lines


def _find_separator(sample: list[str]) -> str | None:
    """Return the separator that most of these lines have; None if no line has any."""
    lines = [_IN_BRACKETS.sub("x", line) for line in sample]
    candidates = _marks_on_most_lines(lines)
    if not candidates:
        return None

    between_cells = [mark for mark in candidates if not _is_within_cells(mark, candidates, lines)]
    if between_cells:
        candidates = between_cells

    # Of the rest, the mark that most often comes first on a line wins. A decimal comma may come
    # first too, so marks that every line has equally often are preferred.
    regular = [mark for mark in candidates if _is_regular(mark, lines)]
    if regular:
        candidates = regular

    times_first = _times_first_on_a_line(lines)
    return max(candidates, key=lambda mark: times_first[mark])


def _marks_on_most_lines(lines: list[str]) -> list[str]:
    lines_with = {mark: sum(mark in line for line in lines) for mark in _SEPARATORS}
    present = [mark for mark in _SEPARATORS if lines_with[mark] > 0]
    most = max(lines_with.values())
    leaders = [mark for mark in present if lines_with[mark] == most]
    if leaders != [","] or "," not in lines[0]:
        return leaders

    # A comma in a title can give it one line more, so a mark that the title lacks stays in.
    candidates = []
    for mark in present:
        is_just_behind = lines_with[mark] == most - 1 and mark not in lines[0]
        if mark == "," or is_just_behind:
            candidates.append(mark)
    return candidates


def _is_regular(mark: str, lines: list[str]) -> bool:
    """Whether the lines that have a mark all have it equally often, and more than once."""
    counts = [line.count(mark) for line in lines if mark in line]
    return len(counts) > 1 and len(set(counts)) == 1 and counts[0] > 1


def _times_first_on_a_line(lines: list[str]) -> Counter[str]:
    times: Counter[str] = Counter()
    for line in lines:
        first = _ANY_SEPARATOR.search(line)
        if first:
            times[first[0]] += 1
    return times


def _is_within_cells(mark: str, candidates: list[str], lines: list[str]) -> bool:
    """Whether a mark separates the names in a last cell, as the `;` in `ann,oak;elm;ash` does."""
    rivals = [rival for rival in candidates if rival != mark]  # each is tried as the separator
    if any(_opens_a_list(separator=rival, mark=mark, lines=lines) for rival in rivals):
        return True
    return any(_follows_as_in_prose(separator=rival, mark=mark, lines=lines) for rival in rivals)


def _follows_as_in_prose(separator: str, mark: str, lines: list[str]) -> bool:
    """Whether the `separator` comes first, and `mark` is spaced as in prose: `ann;oak, elm`."""
    marked = [line for line in lines[1:] if mark in line]
    spaced_unlike_prose = re.compile(rf"[{mark}]\S|\s[{mark}]")  # "oak,elm" or "oak , elm"
    if not marked or any(spaced_unlike_prose.search(line) for line in marked):
        return False
    starts = [line.partition(mark)[0] for line in marked]
    if any(_DECIMAL_COMMA_OR_PROSE.search(start) for start in starts):
        return False
    return all(separator in start for start in starts)


def _opens_a_list(separator: str, mark: str, lines: list[str]) -> bool:
    """Whether the lines read: an owner, the `separator`, and a list with `mark` between names."""
    first_choices = []
    later_choices: set[str] = set()
    for line in lines:
        if mark not in line:
            continue
        start, *rest = line.split(mark)
        if separator not in start or separator in "".join(rest):
            return False
        after_separator = start.rpartition(separator)[2]
        first_choices.append(after_separator.strip(" ["))
        later_choices.update(choice.strip(" ]") for choice in rest)

    top_left, _, top_right = lines[0].partition(separator)
    # No name has a tab within it, so a tab with text on both sides parts two cells.
    if separator == "\t" and top_left.strip() and first_choices and all(first_choices):
        return True
    # A header such as `name,preferences` says so.
    if mark not in lines[0] and identifies(top_left) and is_choice(top_right):
        return True
    # Otherwise, most of the supposed first choices must be somebody's later choice.
    chosen_later = sum(choice in later_choices for choice in first_choices)
    return chosen_later > len(first_choices) / 2


def _split_at_colon(line: str) -> list[str]:
    """Return a line's owner and list. After a colon `1,0` is two choices, and no decimal."""
    spaced = _LIST_LIKE_A_DECIMAL.sub(r"\1, ", line)
    return spaced.split(":", 1)


def _split_at_spaces(line: str) -> list[str]:
    """Return a line's words. A heading stays whole, as does a comment that heads no columns."""
    words = [word.strip('"') for word in _WORD.findall(line)]
    is_sentence = ("of" in words or "the" in words) and speaks_of_lists(line)
    if is_sentence or line.rstrip().endswith(":"):
        return [line]
    if _COMMENT.match(line.lstrip()) and not _heads_columns(words):
        return ["# " + line.strip().lstrip("# ")]
    return words


def _heads_columns(words: list[str]) -> bool:
    """Whether the words of a comment are a header, as in `# name 1st 2nd`."""
    if any(is_numbered_choice(word) or key(word) in ("id", "name") for word in words):
        return True
    return len(words) == 2 and is_choice(words[1])  # such as `# prefs`, where # heads the ids


def _csv_grid(text: str, separator: str, source: str) -> Grid:
    tidy = _without_spaces_after_quotes(text, separator)
    return make_grid(source, _csv_records(tidy, separator, source), separator)


def _without_spaces_after_quotes(text: str, separator: str) -> str:
    """Drop the spaces between a closing quote and the end of its cell, which `csv` refuses."""
    mark = re.escape(separator)
    spaces = rf"[ \xa0]++(?={mark}|\n|$)"
    if not re.search(f'"{spaces}', text):
        return text
    # Each quoted cell is matched whole, so that a quotation mark within it is left alone.
    quoted_cell = rf'(?<![^{mark}\n]) *+"(?:[^"]++|"")*+"'
    return re.sub(f"({quoted_cell})(?:{spaces})?", r"\1", text)


def _csv_records(text: str, separator: str, source: str) -> Iterator[list[str]]:
    # Strict, because an unclosed quote would otherwise swallow the rows after it.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    lines_read = 0
    try:
        for record in reader:
            lines_read = reader.line_num
            yield record
    except csv.Error as error:
        raise MarketError(
            f"{source}, line {lines_read + 1}: a quotation mark is unclosed or misplaced, or a "
            f"cell is over {csv.field_size_limit():,} characters ({error})."
        ) from None
