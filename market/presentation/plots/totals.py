"""Plots of whole runs that suit a market of any size."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from market.analysis.comparison import Comparison
from market.errors import MarketError, quoted
from market.presentation.plots.style import (
    GREY,
    KIND_COLOURS,
    literal,
    note,
    panels,
    plain_ticks,
    policy_colour,
)
from market.simulation.log import KINDS
from market.simulation.policies import policy_label
from market.simulation.result import Result

Runs = Result | Comparison | Iterable[Result]
KIND_LABELS = dict(
    zip(KINDS, ("proposal", "direct rejection", "pre-emptive rejection"), strict=True)
)


def as_results(runs: Runs) -> list[Result]:
    """Return the results in one result, a comparison or a list."""
    if isinstance(runs, Comparison):
        return list(runs.results.values())
    results = list(runs) if isinstance(runs, Iterable) else [runs]
    if not results or not all(isinstance(result, Result) for result in results):
        raise MarketError(f"Expected what simulate() or compare() returns, not {quoted(runs)}.")
    return results


def name_of(result: Result) -> str:
    """Return a run's policy as a plot shows it."""
    return literal(policy_label(result.policy))


def messages_by_round(runs: Runs, remark: str = "") -> Figure:
    """Plot each round's messages, stacked by kind, a panel to a policy."""
    results = as_results(runs)
    figure, axes = panels(len(results), "Messages by round", 5, 4, sharex=True, sharey=True)
    for ax, result in zip(axes, results, strict=True):
        _draw_messages(ax, result)
    note(figure, f"{remark}\n{results[0].market}".strip())
    return figure


def final_pairs_by_round(runs: Runs) -> Figure:
    """Plot the share of final pairs that have met by the end of each round."""
    results = as_results(runs)
    figure, (ax,) = panels(1, "Final pairs by round")
    _draw_final_pairs(ax, results)
    note(figure, str(results[0].market))
    return figure


def overview(runs: Runs, remark: str = "", now: int | None = None) -> Figure:
    """Plot messages by round beside final pairs by round, with a line at the round `now`."""
    results = as_results(runs)
    logged = [result for result in results if result.engine == "agents"]
    figure, axes = panels(len(logged) + 1, "The run as a whole", 4.2 if logged else 7, 4)
    for ax, result in zip(axes, logged, strict=False):
        _draw_messages(ax, result)
    for ax in axes[1:-1]:
        ax.sharex(axes[0])
        ax.sharey(axes[0])
        ax.autoscale()
        ax.set_ylim(bottom=0, auto=None)
    _draw_final_pairs(axes[-1], results)
    if now is not None:
        for ax in axes:
            ax.axvline(now, color=GREY, linewidth=1, linestyle=":")
    note(figure, f"{remark}\n{results[0].market}".strip())
    return figure


def _draw_messages(ax: Axes, result: Result) -> None:
    sent = {kind: np.zeros(result.rounds) for kind in KINDS}
    for batch in result.log.batches:
        sent[batch.kind][batch.round - 1] = len(batch.recipients)
    rounds, below = np.arange(1, result.rounds + 1), np.zeros(result.rounds)
    for kind, heights in sent.items():
        style = {"color": KIND_COLOURS[kind], "label": KIND_LABELS[kind]}
        if result.rounds <= 60:
            ax.bar(rounds, heights, bottom=below, **style)  # type: ignore[arg-type]
        else:  # thousands of bars are slow to draw
            ax.fill_between(rounds, below, below + heights, step="mid", lw=0, **style)  # type: ignore[arg-type]
        below = below + heights
    ax.set(title=name_of(result), xlabel="round", ylabel="messages")
    ax.use_sticky_edges = False
    ax.set_ylim(bottom=0, auto=None)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        plain_ticks(axis)
    ax.legend(frameon=False, fontsize=8)


def _draw_final_pairs(ax: Axes, results: list[Result]) -> None:
    for place, result in enumerate(results):
        shares = [0, *result.final_pairs_by_round]
        ax.step(
            range(len(shares)),
            shares,
            "o--" if place % 2 else "o-",
            where="post",
            markevery=[-1],
            color=policy_colour(result.policy),
            label=name_of(result),
        )
    ax.set(xlabel="round", ylabel="final pairs that have met", ylim=(0, 1.04))
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.legend(frameon=False, loc="lower right")
