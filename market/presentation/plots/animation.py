"""A whole run as a GIF, or as one HTML file with play and step controls."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import cast

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from market.costs.comparison import Comparison
from market.costs.prices import Costs, check_costs
from market.disk import FilePath, writing
from market.errors import MarketError, check_choice, plain
from market.mechanisms.assign import LABELS
from market.mechanisms.schools import Assignment
from market.presentation.plots.frames import frame_style, round_frame, ttc_frame
from market.presentation.plots.moments import drawable
from market.presentation.plots.pointing import stage_figure
from market.presentation.plots.rounds import round_graph
from market.presentation.plots.runs import Runs, as_results, small_print
from market.presentation.plots.stages import Stages
from market.presentation.plots.style import render
from market.problem.market import Market
from market.problem.matching import Matching
from market.progress import progress_bar
from market.simulation.records.result import Result

ANIMATION_TYPES = (".gif", ".html")
_MOST_TOTALS_FRAMES = 20
_GIF_DPI = 90
_FRAME_MILLISECONDS = 1300
_LAST_FRAME_MILLISECONDS = 3500
_LOOP_FOR_EVER = 0


def save_animation(
    runs: Runs | Matching, path: FilePath, *, overwrite: bool = False, costs: Costs | None = None
) -> None:
    """Save runs round by round, or TTC step by step, as a GIF or an HTML page, by the name.

    A GIF shows `round_graph` for each round, or `pointing_graph` for each step. The page adds the
    lists, what happened in words, and buttons to play and step, and needs no other file. A market
    with over 24 a side is drawn in totals, at no more than 20 of its rounds or steps.

    Parameters
    ----------
    runs : Result, list of Result, Comparison, or Assignment
        Runs of one market, or what `assign(market, "ttc")` returns. Drawing the people of a run
        needs the agents engine.
    path : str or Path
        Where to write it. It must end in .gif or .html.
    overwrite : bool, default False
        Whether to replace a file that is already there.
    costs : Costs, optional
        Prices, for a page that shows the cost so far. By default it shows a cost only for a
        comparison that puts a price on outcomes. A GIF shows none, and TTC takes none.

    Raises
    ------
    MarketError
        If `runs` is anything else or lacks a log that is needed, the ending is neither of those,
        or the file exists and may not be replaced, or cannot be written.

    Examples
    --------
    >>> import os, tempfile
    >>> from market import Market, plots, simulate
    >>> result = simulate(Market({"al": ["bo"]}, {"bo": ["al"]}))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plots.save_animation(result, f"{folder}/run.html")
    ...     os.listdir(folder)
    ['run.html']
    """
    ending = check_choice(Path(path).suffix.lower(), ANIMATION_TYPES, "An animation's ending")
    if isinstance(runs, Assignment):
        _check_ttc(runs, costs)
        stages = Stages(runs.market)
        with writing(path, overwrite) as draft:
            draft.write_bytes(_ttc_gif(stages) if ending == ".gif" else _ttc_page(stages))
        return
    shown = cast(Runs, runs)  # `as_results` refuses any other matching
    results = as_results(shown)
    prices = _prices_to_show(shown, costs)
    with writing(path, overwrite) as draft:
        draft.write_bytes(_runs_gif(results) if ending == ".gif" else _runs_page(results, prices))


def _check_ttc(outcome: Assignment, costs: Costs | None) -> None:
    if outcome.mechanism != "ttc":
        raise MarketError(
            f"{LABELS[outcome.mechanism]} has no animation. trace() tells it step by step."
        )
    if costs is not None:
        raise MarketError("TTC sends no messages, so it takes no prices.")


def _prices_to_show(runs: Runs, costs: Costs | None) -> Costs | None:
    if costs is not None:
        return check_costs(costs)
    if isinstance(runs, Comparison) and runs.costs.prices_outcomes:
        return runs.costs
    return None


def _runs_gif(results: list[Result]) -> bytes:
    last = max(result.rounds for result in results)
    numbers = _numbers_to_draw(results[0].market, last)
    return _gif(round_graph(results, number) for number in numbers)


def _ttc_gif(stages: Stages) -> bytes:
    numbers = _numbers_to_draw(stages.market, stages.last)
    return _gif(stage_figure(stages, number) for number in numbers)


def _runs_page(results: list[Result], costs: Costs | None) -> bytes:
    last = max(result.rounds for result in results)
    frames = {}
    for number in _numbers_to_draw(results[0].market, last):
        frames[f"Round {number} of {last}"] = round_frame(results, number, costs)
    return _page("A matching market, round by round", small_print(results), frames)


def _ttc_page(stages: Stages) -> bytes:
    frames = {}
    for number in _numbers_to_draw(stages.market, stages.last):
        frames[stages.progress(number)] = ttc_frame(stages, number)
    return _page("Top trading cycles, step by step", str(stages.market), frames)


def _numbers_to_draw(market: Market, last: int) -> Iterator[int]:
    """Yield every number from 0; for a market drawn only in totals, an evenly spaced sample."""
    frames = last + 1
    if not drawable(market):
        frames = min(frames, _MOST_TOTALS_FRAMES)
    numbers = np.linspace(0, last, frames).round().astype(int)
    with progress_bar("Drawing", frames) as advance:
        for number in numbers.tolist():
            yield number
            advance(1)


def _gif(figures: Iterable[Figure]) -> bytes:
    frames = []
    for figure in figures:
        png = render(figure, "png", dpi=_GIF_DPI)
        frames.append(Image.open(io.BytesIO(png)).convert("RGB"))

    duration: int | list[int]
    if len(frames) == 1:
        duration = _LAST_FRAME_MILLISECONDS
    else:
        duration = [_FRAME_MILLISECONDS] * (len(frames) - 1) + [_LAST_FRAME_MILLISECONDS]
    first, *rest = frames
    buffer = io.BytesIO()
    first.save(
        buffer, "GIF", save_all=True, append_images=rest, duration=duration, loop=_LOOP_FOR_EVER
    )
    return buffer.getvalue()


def _page(title: str, setting: str, frames: dict[str, str]) -> bytes:
    """Return the page, given each frame under what the controls call it."""
    sections = []
    for label, frame in frames.items():
        sections.append(f'<section data-label="{label}" hidden>{frame}</section>')
    template_file = files(__package__) / "replay.html"
    template = Template(template_file.read_text(encoding="utf-8"))
    page = template.substitute(
        title=title,
        market=escape(plain(setting)),
        frames="\n".join(sections),
        style=frame_style(),
    )
    return page.encode()
