"""Lines and tables that show as text in a terminal, and as HTML in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

from market.columns import align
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
    return "\n".join(
        "\n".join(align(block.rows, block.left)) if isinstance(block, Table) else plain(block)
        for block in blocks
    )


def as_html(blocks: Iterable[Block]) -> str:
    """Return the blocks as HTML, in which users' text stays text."""
    parts = (_table(b) if isinstance(b, Table) else f"<p>{_safe(b)}</p>" for b in blocks if b)
    # The classes keep MathJax from reading a name's dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(table: Table) -> str:
    lines = []
    for number, row in enumerate(table.rows):
        tag = "th" if table.header and number == 0 else "td"
        cells = (
            f'<{tag} style="text-align: {"left" if i < table.left else "right"}">'
            f"{_safe(cell)}</{tag}>"
            for i, cell in enumerate(row)
        )
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"


def _safe(text: object) -> str:
    return escape(plain(text))
