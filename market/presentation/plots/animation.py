"""A whole run as a GIF, or as a page with play and step controls, to save or for a notebook."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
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
from market.errors import MarketError, check_choice
from market.mechanisms.assign import LABELS
from market.mechanisms.schools import Assignment
from market.presentation.plots.frames import frame_style, round_frame, ttc_frame
from market.presentation.plots.moments import drawable
from market.presentation.plots.pointing import stage_figure
from market.presentation.plots.rounds import round_graph
from market.presentation.plots.runs import Runs, as_results, small_print
from market.presentation.plots.stages import Stages
from market.presentation.plots.style import render
from market.presentation.text.markup import sentence_html
from market.problem.market import Market
from market.problem.matching import Matching
from market.progress import progress_bar
from market.simulation.records.result import Result

ANIMATION_TYPES = (".gif", ".html")
_MOST_TOTALS_IN_A_GIF = 20
_MOST_TOTALS_ON_A_PAGE = 100
_GIF_DPI = 90
_FRAME_MILLISECONDS = 1300
_LAST_FRAME_MILLISECONDS = 3500
_LOOP_FOR_EVER = 0
# Jupyter would fold a much higher frame into a small box.
_FRAME_STYLE = "width: 100%; height: 600px; max-height: 1600px; border: 0"
# The frame grows with its page. It never shrinks, or the notebook would jump at every step.
_FIT_TO_PAGE = (
    "const page = this.contentDocument.documentElement; "
    "const fit = () => { this.style.height = page.scrollHeight + 'px' }; "
    "new ResizeObserver(fit).observe(page)"
)


def save_animation(
    runs: Runs | Matching, path: FilePath, *, overwrite: bool = False, costs: Costs | None = None
) -> None:
    """Save runs round by round, or TTC step by step, as a GIF or an HTML page, by the name.

    A GIF shows `round_graph` for each round, or `pointing_graph` for each step. The page adds the
    lists, what happened in words, the outcome, and buttons to play and step, and needs no other
    file. A market with over 24 a side is drawn in totals: at no more than 20 of its rounds or
    steps in a GIF, and 100 on a page, which then says so.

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
    with writing(path, overwrite) as draft:
        draft.write_bytes(_animation(runs, costs, ending))


def replay(runs: Runs | Matching, *, costs: Costs | None = None) -> Replay:
    """Show runs round by round, or TTC step by step, in a notebook.

    It is the page that `save_animation` saves, with its buttons. End a cell with it.

    Parameters
    ----------
    runs : Result, list of Result, Comparison, or Assignment
        Runs of one market, or what `assign(market, "ttc")` returns.
    costs : Costs, optional
        Prices, to show the cost so far.

    Returns
    -------
    Replay
        What a notebook shows. Its `html` is the whole page.

    Raises
    ------
    MarketError
        If `runs` is anything else, or lacks a log that is needed.

    Examples
    --------
    >>> from market import compare, example, plots
    >>> "Round 1 of 4" in plots.replay(compare(example())).html
    True
    """
    return Replay(_animation(runs, costs, ".html").decode())


@dataclass(frozen=True, repr=False)
class Replay:
    """A page that a notebook shows in a frame, which keeps its styles and script to itself."""

    html: str

    def __repr__(self) -> str:
        return "<A replay, for a notebook. Elsewhere, save it with plots.save_animation>"

    def _repr_html_(self) -> str:
        return (
            f'<iframe title="Replay" style="{_FRAME_STYLE}" '
            f'onload="{_FIT_TO_PAGE}" srcdoc="{escape(self.html)}"></iframe>'
        )


def _animation(runs: Runs | Matching, costs: Costs | None, ending: str) -> bytes:
    if isinstance(runs, Assignment):
        _check_ttc(runs, costs)
        stages = Stages(runs.market)
        return _ttc_gif(stages) if ending == ".gif" else _ttc_page(stages)
    shown = cast(Runs, runs)  # `as_results` refuses any other matching
    results = as_results(shown)
    prices = _prices_to_show(shown, costs)
    return _runs_gif(results) if ending == ".gif" else _runs_page(results, prices)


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
    numbers = _numbers_to_draw(results[0].market, last, _MOST_TOTALS_IN_A_GIF)
    return _gif(round_graph(results, number) for number in numbers)


def _ttc_gif(stages: Stages) -> bytes:
    numbers = _numbers_to_draw(stages.market, stages.last, _MOST_TOTALS_IN_A_GIF)
    return _gif(stage_figure(stages, number) for number in numbers)


def _runs_page(results: list[Result], costs: Costs | None) -> bytes:
    market = results[0].market
    rounds = max(result.rounds for result in results)
    frames = {}
    for number in _numbers_to_draw(market, rounds + 1, _MOST_TOTALS_ON_A_PAGE):
        label = f"Round {number} of {rounds}" if number <= rounds else "The outcome"
        frames[label] = round_frame(results, number, costs)
    setting = sentence_html(small_print(results), market) + _skipping(frames, rounds, "round")
    return _page("A matching market, round by round", setting, frames)


def _ttc_page(stages: Stages) -> bytes:
    market = stages.market
    frames = {}
    for number in _numbers_to_draw(market, stages.last, _MOST_TOTALS_ON_A_PAGE):
        frames[stages.progress(number)] = ttc_frame(stages, number)
    setting = sentence_html(str(market), market) + _skipping(frames, stages.steps, "step")
    return _page("Top trading cycles, step by step", setting, frames)


def _skipping(frames: dict[str, str], total: int, unit: str) -> str:
    """Return a note, if the page lacks some of the rounds or steps."""
    shown = len(frames) - 2  # the first is the start, and the last is the outcome
    if shown == total:
        return ""
    return f". <b>This page has {shown} of the {total:,} {unit}s, so Step skips some.</b>"


def _numbers_to_draw(market: Market, last: int, most_totals: int) -> Iterator[int]:
    """Yield every number from 0; for a market drawn only in totals, an evenly spaced sample."""
    frames = last + 1
    if not drawable(market):
        frames = min(frames, most_totals)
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
    """Return the page, given each frame under what the controls call it. `setting` is HTML."""
    sections = []
    for label, frame in frames.items():
        sections.append(f'<section data-label="{label}" hidden>{frame}</section>')
    template_file = files(__package__) / "replay.html"
    template = Template(template_file.read_text(encoding="utf-8"))
    page = template.substitute(
        title=title,
        market=setting,
        frames="\n".join(sections),
        style=frame_style(),
    )
    return page.encode()
