"""One round as a piece of HTML, which the replay and the dashboard both show.

`frame.css` lays it out. All users' text is escaped where its markup is built.
"""

import base64
from html import escape
from importlib.resources import files

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from market.costs.prices import Costs
from market.errors import plain
from market.presentation.plots.moments import TOO_LARGE, drawable, moments
from market.presentation.plots.rounds import graph_key, round_graph, round_panel
from market.presentation.plots.style import render
from market.presentation.plots.totals import messages_by_round
from market.presentation.text.round_html import counts_table, lists_html, messages_html
from market.simulation.machinery.policy_names import policy_label
from market.simulation.records.result import Result

_EMS_PER_INCH = 8  # so that a picture's names are a little larger than the page's text
_SAMPLE_SIZE = (0.36, 0.17)  # in inches, of a line in the key

# Drawing a sample takes about as long as drawing a run, and every frame has the same ones.
_samples: dict[str, str] = {}


def frame_style() -> str:
    """Return the CSS that frames need."""
    return (files(__package__) / "frame.css").read_text(encoding="utf-8")


def round_frame(results: list[Result], number: int, costs: Costs | None) -> str:
    """Return the graph, the lists, the round's messages and the counts so far."""
    words = messages_html(results, number) + counts_table(results, number, costs)
    description = f"The market in round {number}"
    if not drawable(results[0].market):
        return frame(totals(_totals_figure(results, number), description), words)

    panels = []
    for result, moment in zip(results, moments(results, number), strict=True):
        figure = round_panel(result, moment, runs_shown=len(results))
        when = moment.when.replace("\n", ", ")
        heading = f"{policy_label(result.name)}, {when}"
        panels.append(panel(figure, description, heading, moment.colour))
    key = {str(line.get_label()): line for line in graph_key(results)}
    return frame(pictures(panels, key) + lists_html(results, number), words)


def _totals_figure(results: list[Result], number: int) -> Figure:
    if all(result.is_over for result in results):
        return round_graph(results, number)
    # The usual totals include the final pairs, which a live run does not know yet.
    return messages_by_round(results, TOO_LARGE)


def frame(board: str, words: str) -> str:
    """Return the pictures and lists, with the words beside them."""
    inner = f'<div class="board">{board}</div><div class="words">{words}</div>'
    return f'<div class="frame"><div>{inner}</div></div>'


def pictures(panels: list[str], key: dict[str, Line2D]) -> str:
    """Return some panels over their key. Each is a picture of its own, so a phone stacks them."""
    entries = []
    for label, line in key.items():
        if label not in _samples:
            _samples[label] = _sample(line)
        entries.append(f"<span>{_samples[label]}{escape(plain(label))}</span>")
    return f'<div class="pictures">{"".join(panels)}</div><p class="key">{"".join(entries)}</p>'


def panel(figure: Figure, description: str, heading: str, colour: str) -> str:
    """Return a picture under its heading, at a size that follows the page's text."""
    width = _EMS_PER_INCH * figure.get_figwidth()
    caption = f'<figcaption style="color: {colour}">{escape(plain(heading))}</figcaption>'
    return f'<figure style="--width: {width:.1f}em">{caption}{_image(figure, description)}</figure>'


def totals(figure: Figure, description: str) -> str:
    """Return the picture that stands in for the panels of a large market."""
    return f'<div class="totals">{_image(figure, description)}</div>'


def _sample(line: Line2D) -> str:
    figure = Figure(figsize=_SAMPLE_SIZE)
    figure.legend([line], [""], loc="center", frameon=False, handletextpad=0)
    return _image(figure, description="")


def _image(figure: Figure, description: str) -> str:
    """Return a figure as an HTML element that needs no other file."""
    data = base64.b64encode(render(figure, "svg")).decode()
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{data}">'
