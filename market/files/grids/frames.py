"""A pandas DataFrame or Series to a grid."""

import sys
from typing import Any

from market.files.grids import headers
from market.files.grids.grid import Grid, check_cells, make_grid


def is_frame(given: object) -> bool:
    """Whether this is a DataFrame or a Series. If pandas is not loaded, it cannot be."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, pandas.DataFrame | pandas.Series)


def frame_grid(frame: Any, source: str) -> Grid:
    """Return the cells as `to_csv` would save them, less an index or header that only counts."""
    import pandas as pd

    if isinstance(frame, pd.Series):
        frame = frame.to_frame("" if frame.name is None else frame.name)
    check_cells(frame.size, source)
    titles = [_text(title[-1] if isinstance(title, tuple) else title) for title in frame.columns]
    numeric = all(map(pd.api.types.is_numeric_dtype, frame.dtypes))
    rows = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    counting = frame.index.names == [None] and pd.api.types.is_integer_dtype(frame.index)
    nameless = not any(map(headers.identifies, titles)) and (
        (numeric and not any(map(headers.is_header, titles)))
        or all(headers.is_choice(title) and not title.isdigit() for title in titles)
    )
    if nameless or not counting:
        names = frame.index.to_frame().to_numpy(object).tolist()
        rows = [[*name, *row] for name, row in zip(names, rows, strict=True)]
        titles = [*("" if name is None else _text(name) for name in frame.index.names), *titles]
    elif isinstance(frame.columns, pd.RangeIndex):
        titles = []
    return make_grid(source, (list(map(_text, row)) for row in [titles, *rows]))


def _text(value: Any) -> str:
    if isinstance(value, float | str):
        return str(value)
    value = value.tolist() if hasattr(value, "tolist") else value
    return f"[{', '.join(map(_text, value))}]" if isinstance(value, list | tuple) else str(value)
