"""Lines and tables that show as text in a terminal, and as HTML in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

from rich.cells import cell_len

from market.errors import plain


class Table(NamedTuple):
    """Rows of cells, whose first `left` columns are flush left."""

    rows: Sequence[Sequence[object]]
    left: int = 1
    header: bool = True


Block = str | Table  # a string is one line


class Text(str):
    """A string of several lines, which a notebook shows as they are, with no quotes."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def as_text(blocks: Iterable[Block]) -> str:
    """Return the blocks as plain text."""
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            parts.append("\n".join(align(block.rows, block.left)))
        else:
            parts.append(plain(block))
    return "\n".join(parts)


def as_html(blocks: Iterable[Block]) -> str:
    """Return the blocks as HTML, in which users' text stays text."""
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            parts.append(_html_table(block))
        elif block:
            parts.append(f"<p>{_safe(block)}</p>")
    # The classes keep MathJax from reading a name's dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _html_table(table: Table) -> str:
    lines = []
    for number, row in enumerate(table.rows):
        is_header = table.header and number == 0
        tag = "th" if is_header else "td"
        cells = []
        for column, cell in enumerate(row):
            alignment = "left" if column < table.left else "right"
            style = f"text-align: {alignment}; white-space: pre-wrap"  # an indent shows a subtotal
            cells.append(f'<{tag} style="{style}">{_safe(cell)}</{tag}>')
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"


def _safe(text: object) -> str:
    return escape(plain(text))


def align(rows: Sequence[Sequence[object]], left: int = 1) -> list[str]:
    """Return rows as lines of columns: the first `left` flush left, the others flush right."""
    texts = [[plain(cell) for cell in row] for row in rows]
    # Not len(): a Chinese character is two cells wide on a terminal.
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    lines = []
    for row in texts:
        padded = []
        for column, text in enumerate(row):
            gap = " " * (widths[column] - cell_len(text))
            padded.append(text + gap if column < left else gap + text)
        lines.append("  ".join(padded).rstrip())
    return lines
