"""Plots of whole runs that suit a market of any size."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from market.presentation.plots.colours import (
    CROSSED_COLOUR,
    FINAL_COLOUR,
    GONE_COLOUR,
    GREY,
    IGNORED_COLOUR,
    KIND_COLOURS,
    POST_COLOUR,
    WAITING_COLOUR,
)
from market.presentation.plots.runs import (
    CROSSED_LABEL,
    IGNORED_LABEL,
    KIND_LABELS,
    POSTED_LABEL,
    WAITING_LABEL,
    Runs,
    as_results,
    colours_of,
    name_of,
    small_print,
)
from market.presentation.plots.style import note, panels, plain_ticks
from market.problem.side import SIDES, Array
from market.simulation.records import backlog
from market.simulation.records.events import PROPOSAL
from market.simulation.records.log import MessageLog
from market.simulation.records.result import Result
from market.stability import blocking_counts

_MOST_BARS = 60  # a longer run is drawn as areas, since thousands of bars are slow to draw
_UNDER_THE_AXIS = -0.012  # of a panel's height


def messages_by_round(runs: Runs, remark: str = "") -> Figure:
    """Plot each round's messages, stacked by kind, a panel to a run.

    A message counts when it is sent. Lines show any proposals that are in the post, wait for an
    answer, or ignore or cross a warning. Triangles mark the rounds before which people came
    or left.

    Parameters
    ----------
    runs : Result, list of Result, or Comparison
        Runs of one market, on the agents engine.
    remark : str, optional
        A line to put above the small print.

    Returns
    -------
    Figure
        The plot.

    Raises
    ------
    MarketError
        If `runs` is anything else, or a run has no log.

    Examples
    --------
    >>> from market import compare, example, plots
    >>> figure = plots.messages_by_round(compare(example()))
    >>> [ax.get_title() for ax in figure.axes]
    ['DA', 'ADA']
    """
    results = as_results(runs)
    figure, axes = panels(
        len(results), "Messages by round", width=5, height=4, sharex=True, sharey=True
    )
    for ax, result in zip(axes, results, strict=True):
        _draw_messages(ax, result)
    note(figure, f"{remark}\n{small_print(results)}".strip())
    return figure


def final_pairs_by_round(runs: Runs) -> Figure:
    """Plot the share of final pairs that have met by the end of each round, a line to a run.

    A line ends in a dot if its run finished, and otherwise in a cross.

    Parameters
    ----------
    runs : Result, list of Result, or Comparison
        Runs of one market, on either engine.

    Returns
    -------
    Figure
        The plot.

    Raises
    ------
    MarketError
        If `runs` is anything else.

    Examples
    --------
    >>> from market import example, plots, simulate
    >>> figure = plots.final_pairs_by_round(simulate(example(), "ada"))
    >>> figure.get_suptitle()
    'Final pairs by round'
    """
    results = as_results(runs)
    figure, (ax,) = panels(1, "Final pairs by round")
    _draw_final_pairs(ax, results)
    note(figure, small_print(results))
    return figure


def pairs_by_round(runs: Runs) -> Figure:
    """Plot the pairs and the blocking pairs at the end of each round, a line to a run.

    This is what the market would be left with if it closed then. Blocking pairs are among those
    who are there.

    Parameters
    ----------
    runs : Result, list of Result, or Comparison
        Runs of one market, on the agents engine.

    Returns
    -------
    Figure
        The plot, with a panel for each of the two counts.

    Raises
    ------
    MarketError
        If `runs` is anything else, or a run has no log.

    Examples
    --------
    >>> from market import compare, example, plots
    >>> figure = plots.pairs_by_round(compare(example()))
    >>> [ax.get_ylabel() for ax in figure.axes]
    ['pairs', 'blocking pairs']
    """
    results = as_results(runs)
    colours = colours_of(results)
    title = "If the market closed after each round"
    figure, (pairs_ax, blocking_ax) = panels(2, title, width=4.8, height=4)
    for index, result in enumerate(results):
        table = blocking_counts.pairs_by_round(result)
        _draw_steps(pairs_ax, table["pairs"].tolist(), result, index, colours[index])
        _draw_steps(blocking_ax, table["blocking_pairs"].tolist(), result, index, colours[index])
    _mark_comings_and_goings(pairs_ax, results)
    _mark_comings_and_goings(blocking_ax, results)
    pairs_ax.set(xlabel="round", ylabel="pairs")
    blocking_ax.set(xlabel="round", ylabel="blocking pairs")
    if any(result.anybody_left for result in results):
        blocking_ax.set_ylabel("blocking pairs, among those still there")
    if any(any(result.log.history.latecomers) for result in results):
        blocking_ax.set_ylabel("blocking pairs, among those who are there")
    _whole_ticks(pairs_ax.xaxis, pairs_ax.yaxis, blocking_ax.xaxis, blocking_ax.yaxis)
    pairs_ax.legend(frameon=False, loc="lower right")
    note(figure, small_print(results))
    return figure


def totals_instead(results: list[Result], remark: str, marked_round: int) -> Figure:
    """Stand in for the picture of one round, in a market too large to draw person by person.

    It has messages by round beside final pairs by round, with a dotted line at that round.
    """
    logged = [result for result in results if result.has_log]
    panel_width = 4.2 if logged else 7
    figure, axes = panels(len(logged) + 1, "The run as a whole", width=panel_width, height=4)
    *message_axes, final_pairs_ax = axes
    for ax, result in zip(message_axes, logged, strict=True):
        _draw_messages(ax, result)
    for ax in message_axes[1:]:
        ax.sharex(message_axes[0])
        ax.sharey(message_axes[0])
        ax.autoscale()
        ax.set_ylim(bottom=0, auto=None)
    _draw_final_pairs(final_pairs_ax, results)
    for ax in axes:
        ax.axvline(marked_round, color=GREY, linewidth=1, linestyle=":")
    note(figure, f"{remark}\n{small_print(results)}".strip())
    return figure


def sent_by_round(result: Result) -> dict[str, Array]:
    """Return how many messages of each kind were sent in round 1, 2, ..."""
    sent = {kind: np.zeros(result.rounds) for kind in result.log.history.kinds}
    for batch in result.log.batches:
        sent[batch.kind][batch.round - 1] = len(batch.recipients)
    return sent


def _draw_messages(ax: Axes, result: Result) -> None:
    """Draw one run's messages by round, with lines for the proposals that were held up."""
    rounds = np.arange(1, result.rounds + 1)
    bottoms = np.zeros(result.rounds)
    for kind, heights in sent_by_round(result).items():
        colour = KIND_COLOURS[kind]
        label = KIND_LABELS[kind]
        tops = bottoms + heights
        if result.rounds <= _MOST_BARS:
            ax.bar(rounds, heights, bottom=bottoms, color=colour, label=label)
        else:
            ax.fill_between(rounds, bottoms, tops, step="mid", lw=0, color=colour, label=label)
        bottoms = tops

    _draw_backlog(ax, result.log)
    _mark_comings_and_goings(ax, [result])

    ax.set(title=_caption(result), xlabel="round", ylabel="messages")
    ax.use_sticky_edges = False  # or the foot of an empty bar would leave no room above the stack
    ax.set_ylim(bottom=0, auto=None)  # auto=None lets the top go on following the data
    _whole_ticks(ax.xaxis, ax.yaxis)
    ax.legend(frameon=False, fontsize=8)


def _draw_backlog(ax: Axes, log: MessageLog) -> None:
    """Draw a line for each thing that may befall a proposal, if it befell any."""
    rounds = np.arange(1, log.history.rounds + 1)
    post_width = 2 if len(rounds) <= _MOST_BARS else 0.6  # it is jagged, and would hide the rest
    lines = [
        (backlog.ignoring(log), IGNORED_COLOUR, 1.5, IGNORED_LABEL),
        (backlog.queued(log), WAITING_COLOUR, 2, WAITING_LABEL),
        (backlog.in_the_post(log, PROPOSAL), POST_COLOUR, post_width, POSTED_LABEL),
        (backlog.crossing(log), CROSSED_COLOUR, 1.5, CROSSED_LABEL),
    ]
    for counts, colour, width, label in lines:
        if counts.any():
            ax.step(rounds, counts, where="mid", color=colour, lw=width, label=label)


def _mark_comings_and_goings(ax: Axes, results: list[Result]) -> None:
    """Put a triangle on the x axis at the first round after each, or else at the last."""
    leaving: set[int] = set()
    coming: set[int] = set()
    for result in results:
        for side in SIDES:
            leaving.update(
                min(number, result.rounds) for number in result.left_before[side].values()
            )
            coming.update(result.arrived_before[side].values())
    _mark_rounds(ax, leaving, "^", GONE_COLOUR, "somebody leaves")
    _mark_rounds(ax, coming, "v", FINAL_COLOUR, "somebody comes")


def _mark_rounds(ax: Axes, rounds: set[int], marker: str, colour: str, label: str) -> None:
    if not rounds:
        return
    ax.plot(
        sorted(rounds),
        [_UNDER_THE_AXIS] * len(rounds),
        marker,
        color=colour,
        markersize=5,
        transform=ax.get_xaxis_transform(),  # so y is a share of the panel's height
        clip_on=False,
        label=label,
    )


def _draw_final_pairs(ax: Axes, results: list[Result]) -> None:
    colours = colours_of(results)
    for index, result in enumerate(results):
        shares = [0, *result.final_pairs_by_round]  # nobody has met by round 0
        _draw_steps(ax, shares, result, index, colours[index])
    _mark_comings_and_goings(ax, results)
    ax.set(xlabel="round", ylabel="final pairs that have met", ylim=(0, 1.04))
    _whole_ticks(ax.xaxis)
    ax.yaxis.set_major_formatter(PercentFormatter(xmax=1))
    ax.legend(frameon=False, loc="lower right")


def _draw_steps(ax: Axes, values: list[float], result: Result, index: int, colour: str) -> None:
    """Draw a value for round 0, 1, 2, ... `index` is 0 for the first run on the panel."""
    ax.step(
        range(len(values)),
        values,
        where="post",
        linestyle="-" if index % 2 == 0 else "--",  # so that one line shows under the next
        marker="o" if result.finished else "X",
        markevery=[-1],  # only the last point
        color=colour,
        label=_caption(result),
    )


def _caption(result: Result) -> str:
    """Return "DA" or, if the run did not finish, such as "DA, closed after round 3"."""
    if result.finished:
        return name_of(result)
    state = "closed" if result.closed else "not over"
    return f"{name_of(result)}, {state} after round {result.rounds:,}"


def _whole_ticks(*axes: Axis) -> None:
    """Put ticks only at whole numbers on these x or y axes."""
    for axis in axes:
        axis.set_major_locator(MaxNLocator(nbins=6, integer=True, min_n_ticks=1))
    plain_ticks(*axes)
