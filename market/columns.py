"""Plain-text tables."""

from collections.abc import Sequence

from rich.cells import cell_len

from market.errors import plain


def align(rows: Sequence[Sequence[object]], left: int = 1) -> list[str]:
    """Return rows as lines of columns: the first `left` flush left, the others flush right."""
    cells = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        padded = (
            cell + gap if i < left else gap + cell
            for i, (cell, gap) in enumerate(zip(row, gaps, strict=True))
        )
        lines.append("  ".join(padded).rstrip())
    return lines
