"""Headings, paragraphs and tables, and their Markdown, in which users' text stays text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from market.display import Block, Table
from market.errors import plain


class Heading(NamedTuple):
    """A heading. One of level 1 starts a page."""

    text: str
    level: int


Part = Block | Heading  # a string is a paragraph

_MARKDOWN_SPECIAL = re.compile(r"([\\`*_\[\]<>|#$~&])")  # any one character that is markup


def markdown(parts: Iterable[Part]) -> str:
    """Return a Markdown document."""
    return "\n\n".join(_markdown_part(part) for part in parts) + "\n"


def _markdown_part(part: Part) -> str:
    if isinstance(part, Heading):
        hashes = "#" * part.level
        return f"{hashes} {_markdown_text(part.text)}"
    if isinstance(part, Table):
        return _markdown_table(part)
    return _markdown_text(part)


def _markdown_table(table: Table) -> str:
    rows = []
    for row in table.rows:
        rows.append([_markdown_text(cell) for cell in row])
    rule = ["---"] * len(rows[0])
    rows.insert(1, rule)  # under the header
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


def _markdown_text(text: object) -> str:
    """Return text with a backslash before each character that Markdown would act on."""
    return _MARKDOWN_SPECIAL.sub(r"\\\1", plain(text))
