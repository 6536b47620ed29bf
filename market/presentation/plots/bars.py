"""Counts by round or by step as a bar chart, for a page whose market is too large to draw."""

import math

import numpy as np

from market.problem.side import Array

_MOST_BARS = 60


def bars(counts: dict[str, Array], unit: str, now: int, last: int, top: int) -> str:
    """Return stacked bars, with those after `now` pale.

    `counts` has the count in each round, from 1, under each class of `frame.css`. The axes reach
    the round `last` and the count `top`. In a long run, a bar is the mean of several rounds.
    """
    span = max(math.ceil(last / _MOST_BARS), 1)
    columns = []
    for start in range(0, last, span):
        blocks = []
        for mark, by_round in counts.items():
            in_span = by_round[start : start + span]
            if in_span.any():
                height = np.mean(in_span) / top
                blocks.append(f'<i class="{mark}" style="height: {height:.1%}"></i>')
        timing = "later" if start >= now else ""
        columns.append(f'<div class="{timing}">{"".join(blocks)}</div>')

    axis = f"{unit}s 1 to {last:,}" if last > 1 else f"{unit} 1"
    if span > 1:
        axis += f", averaged in groups of {span:,}"
    return f'<small>{top:,}</small><div class="bars">{"".join(columns)}</div><small>{axis}</small>'
