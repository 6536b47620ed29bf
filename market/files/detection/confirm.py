"""What a reading takes on trust. It runs, with a warning that names each such thing.

A reading is confirmed if the user stated it, or if all of these hold:

- its names agree with a list from elsewhere, or the headers say outright what the cells are;
- its choice columns are one series, such as "Lab 1" and "Lab 2", or have no headers;
- more than a header, or than one cell, vouches for each option;
- no column that could change the answer is left out.
"""

import re
from collections.abc import Iterator

import numpy as np

from market.errors import joined, quoted
from market.files.checks import Case, headers_say_outright
from market.files.detection.capacities import choices_that_could_be_places, unconfirmed_places
from market.files.detection.columns import unconfirmed_series, unused_columns
from market.files.detection.lists import positions_in
from market.files.doubts import Doubt
from market.files.grids import headers
from market.files.grids.cells import counts_up, is_numeric
from market.files.positions import unsure_start

_RARE = 1 / 8  # of all entries. Above this, an option that is chosen once is nothing unusual
_FEW = 0.4  # of the entries under a top row that stands out
_BETWEEN_NAMES = re.compile(r"[_/+&,;|:()-]| and | or ")
_LIST_IN_BRACKETS = re.compile(r"[(\[{][^(),\[\]{}]*+,[^()\[\]{}]*+[)\]}]")  # (w3, w1)


def doubts(case: Case) -> Iterator[Doubt]:
    """Yield what is not confirmed about a reading: its layout, its columns and its header."""
    table = case.table
    yield from unused_columns(case)
    yield from unconfirmed_places(case)
    yield from _unsure_direction(case)
    if not table.preferences or table.layout == "merit":
        return
    yield from choices_that_could_be_places(case)  # refused earlier, unless under a comment

    is_stated = case.stated.layout or case.states_its_preferences or "option" in case.stated.columns
    if not (is_stated or _names_agree(case) or headers_say_outright(case)):
        text = "neither a header nor another file confirms the layout, so check the lists above."
        yield case.file_doubt(text, case.offer_layout(table.layout_value))
    if not case.states_its_preferences:
        yield from unconfirmed_series(case)
    if case.stated.header_rows is None and _header_could_be_a_list(case):
        text = f"{table.title(table.name)} is read as a header, though it could be somebody."
        as_a_person = case.offer_header_rows("If so", table.header_rows - 1)
        yield case.column_doubt(table.name, text, as_a_person)
    if table.counted_from is not None:
        text = unsure_start(positions_in(table), list(case.others.names.values()))
        if text:
            yield case.file_doubt(text)
    yield from _unsure_first_column(case)
    yield from unvouched_options(case)


def _names_agree(case: Case) -> bool:
    """Whether the names were checked against a list from elsewhere, and could not fit by chance."""
    table = case.table
    if not case.others_have_a_file or table.bare:
        return False
    if table.grid.turned and table.layout == "lists" and len(table.choices) == 1:
        return False  # two lines on their side agree by chance
    has_header = table.start > 0
    if has_header or any("" in row for row in table.grid.rows):
        return True
    # A full block such as "1,2,1 / 2,1,2" fits in many ways if both sides have the same numbers.
    names = case.table.filled_cells(table.name)
    sides_share_numbers = all(is_numeric(name) and name in case.others for name in names)
    return not sides_share_numbers


def _header_could_be_a_list(case: Case) -> bool:
    """Whether a header is like "wer,1,2", where 1 and 2 are people and "wer" is a strange word."""
    table = case.table
    header = table.header
    name = header[table.name]
    titles = [header[column] for column in table.choices if header[column]]
    if not name or not titles:
        return False
    if headers.is_header(name) or headers.heads_people(name):
        return False
    return table.counted_from is None and all(title in case.others for title in titles)


def _unsure_direction(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if one column is taken for scores only for its fractions, as distances are."""
    table = case.table
    if table.value is None or table.kind != "scores" or case.stated.kind:
        return
    if not headers.kind_of(table.header[table.value]):
        text = f"only its fractions say that higher is better in {table.title(table.value)}."
        yield case.column_doubt(table.value, text, case.offer_role("If not", "rank", table.value))


def _unsure_first_column(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if lists with no header may have owners or not, and the cells say otherwise."""
    table = case.table
    if not table.choices or any(table.written_header) or case.stated.columns:
        return
    first = table.choices[0] if table.bare else table.name
    cells = table.filled_cells(first)
    # Any two sides may be numbered alike, so numbers show nothing.
    are_all_options = all(name in case.others and not is_numeric(name) for name in cells)
    if table.bare and counts_up(cells) and case.reading.repeats:
        text = "these numbers count up, but are read as first choices."
        yield case.column_doubt(first, text, case.offer_role("If they are names", "name", first))
    elif are_all_options and not case.women_have_preferences:
        text = f"these are read as names, but all are {case.labels['women']} too."
        offer = case.offer_role("If they are first choices", "choice", first, *table.choices)
        yield case.column_doubt(first, text, offer)


def unvouched_options(case: Case) -> Iterator[Doubt]:
    """Yield a doubt about the women that only a header, or only one cell, shows to be such."""
    if case.side != "men" or case.others_have_a_file:
        return
    if case.table.layout == "table":
        yield from _only_in_the_header(case)
    elif not case.others.source:
        yield from _several_as_one(case)
        yield from _in_only_one_cell(case)


def _only_in_the_header(case: Case) -> Iterator[Doubt]:
    table = case.table
    titles = [table.header[column] for column in table.number_columns]
    are_one_series = len(set(map(headers.stem, titles))) == 1  # as w1, w2 and w3 are
    are_questions = all(map(headers.question_in, titles))
    if case.states_its_preferences or are_one_series or are_questions or _on_one_scale(case):
        return
    yield case.file_doubt(
        f"only its header says that {joined(map(quoted, titles), most=50)} are all "
        f"{case.labels['women']}, and that none is a limit or a remark."
    )


def _on_one_scale(case: Case) -> bool:
    """Whether a column of another kind would show: each row is a ranking, or all lie in 0 to 1."""
    reading = case.reading
    values = reading.values
    if case.table.kind == "scores":
        return bool(((values >= 0) & (values <= 1)).all() and (values % 1 != 0).any())
    who = reading.who[values > 0]
    ranks = values[values > 0]
    has_ties = len(set(zip(who.tolist(), ranks.tolist(), strict=True))) < len(ranks)
    has_gaps = (ranks > np.bincount(who)[who]).any()
    return reading.has_ranks_in_words or not (has_ties or has_gaps)


def _several_as_one(case: Case) -> Iterator[Doubt]:
    """Yield a doubt for a name such as "(oak, elm)", or "oak/elm" beside oak and elm."""
    for name in case.others.names.values():
        if _LIST_IN_BRACKETS.fullmatch(name):
            text = f"{quoted(name)} would be one name. Take out the brackets: 'ann: oak, elm'."
            yield case.file_doubt(text, stops=True)
            return
        parts = {part.strip() for part in _BETWEEN_NAMES.split(name)}
        known = sum(part in case.others for part in parts - {name})
        if known > 1 or (known and "owns" in case.stated.columns):  # a house may be listed once
            text = f"{quoted(name)} is read as one name. If it is several, put > or = between them."
            yield _on_trust(case, text)


def _in_only_one_cell(case: Case) -> Iterator[Doubt]:
    """Yield a doubt if a few options are chosen only once. A whole top row of such is a header."""
    table = case.table
    chosen = case.reading.whom
    is_lone = np.bincount(chosen)[chosen] == 1  # for each entry
    on_top = case.reading.who == 0
    may_be_a_header = table.start == 0 and case.stated.header_rows is None
    top_is_lone = len(table.choices) > 1 and on_top.sum() > 1 and is_lone[on_top].all()
    if may_be_a_header and top_is_lone and is_lone[~on_top].sum() < _FEW * (~on_top).sum():
        text = "this line looks like a header, since nobody below makes its choices."
        as_header = case.offer_header_rows("If so", table.header_rows + 1)
        yield case.column_doubt(table.name, text, as_header, stops=True)
    if 0 < is_lone.sum() <= _RARE * len(chosen):
        names = list(case.others.names.values())
        lone = joined((quoted(names[other]) for other in chosen[is_lone]), most=50)
        yield _on_trust(case, f"only one cell each has {lone}, so check the spelling.")


def _on_trust(case: Case, text: str) -> Doubt:
    if "owns" not in case.stated.columns:  # houses take no such file
        text += f" To vouch for the {case.labels['women']}, list them in --capacities FILE."
    return case.file_doubt(text)
