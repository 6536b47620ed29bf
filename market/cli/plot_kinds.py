"""The kinds of picture that `market plot --kind` offers. To add one, add it to `PLOT_KINDS`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import market  # the package, not a Market; `market.plots` loads matplotlib only when it is used
from market.costs.candidates import CANDIDATES
from market.costs.compare import compare
from market.costs.prices import Costs
from market.mechanisms.assign import assign
from market.problem.market import Market
from market.problem.matching import Matching
from market.simulation.records.result import Result
from market.simulation.run import fastest_engine

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from market.presentation.plots.runs import Runs


@dataclass(frozen=True)
class Subject:
    """Everything that a picture may be drawn from."""

    market: Market
    runs: list[Result]  # one for each --policy, if the kind shows runs
    round: int | None  # None unless --round was given
    costs: Costs
    propose: str


@dataclass(frozen=True)
class PlotKind:
    """How to draw one kind of picture, and which options go with it."""

    draw: Callable[[Subject], "Figure"]
    shows_runs: bool = True  # if not, --policy is not run, and the run options are refused
    engine: str = "agents"  # for those runs; only the agents keep every message
    takes_round: bool = False
    takes_prices: bool = False
    animate: Callable[[Subject], "Runs | Matching"] | None = None  # what a .gif or .html file shows
    shows_totals_if_large: bool = False  # if so, the command says when it does


def _draw_graph(subject: Subject) -> "Figure":
    number = subject.round
    if number is None:
        number = min(1, subject.runs[0].rounds)  # a run may have no rounds
    return market.plots.round_graph(subject.runs, number)


def _draw_ttc(subject: Subject) -> "Figure":
    step = 1 if subject.round is None else subject.round
    return market.plots.pointing_graph(subject.market, step)


def _draw_frontier(subject: Subject) -> "Figure":
    comparison = compare(
        subject.market,
        CANDIDATES,
        costs=subject.costs,
        propose=subject.propose,
        engine=fastest_engine(),
    )
    return market.plots.frontier(comparison)


PLOT_KINDS = {
    "graph": PlotKind(
        draw=_draw_graph,
        animate=lambda subject: subject.runs,
        takes_round=True,
        shows_totals_if_large=True,
    ),
    "lists": PlotKind(
        draw=lambda subject: market.plots.struck_lists(subject.runs, subject.round),
        takes_round=True,
        shows_totals_if_large=True,
    ),
    "messages": PlotKind(
        draw=lambda subject: market.plots.messages_by_round(subject.runs),
    ),
    "pairs": PlotKind(
        draw=lambda subject: market.plots.pairs_by_round(subject.runs),
    ),
    "final-pairs": PlotKind(
        draw=lambda subject: market.plots.final_pairs_by_round(subject.runs),
        engine="auto",
    ),
    "ttc": PlotKind(
        draw=_draw_ttc,
        animate=lambda subject: assign(subject.market, "ttc"),
        shows_runs=False,
        takes_round=True,
    ),
    "lattice": PlotKind(
        draw=lambda subject: market.plots.lattice(subject.market),
        shows_runs=False,
    ),
    "frontier": PlotKind(
        draw=_draw_frontier,
        shows_runs=False,
        takes_prices=True,
    ),
    "usefulness": PlotKind(
        draw=lambda subject: market.plots.usefulness(
            subject.market, subject.costs, subject.propose
        ),
        shows_runs=False,
        takes_prices=True,
    ),
}
