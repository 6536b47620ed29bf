"""The command that draws, and its kinds of picture. To add one, add it to `PLOT_KINDS`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import market
from market.cli.options import Force, Prices, Propose, RunOptions, option, split_names
from market.cli.source import Source
from market.costs.candidates import CANDIDATES
from market.costs.comparison import compare
from market.costs.prices import Costs
from market.disk import check_writable
from market.errors import MarketError, check_choice, joined, plain
from market.mechanisms.assign import assign
from market.problem.market import Market
from market.problem.matching import Matching
from market.progress import to_stderr
from market.simulation.machinery.specs import as_policy
from market.simulation.records.result import Result
from market.simulation.run import fastest_engine, simulate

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
    has_proposers: bool = True  # if not, --propose plays no part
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
        has_proposers=False,
        takes_round=True,
    ),
    "lattice": PlotKind(
        draw=lambda subject: market.plots.lattice(subject.market),
        shows_runs=False,
        has_proposers=False,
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

_WITH_A_ROUND = [name for name, kind in PLOT_KINDS.items() if kind.takes_round]
_WITH_PRICES = [name for name, kind in PLOT_KINDS.items() if kind.takes_prices]
_ANIMATED = [name for name, kind in PLOT_KINDS.items() if kind.animate]
_USUAL_POLICIES = "da,ada"
_ROUND_HELP = f"The round to show in {joined(_WITH_A_ROUND)}. Default: 1, or for lists the last."


def plot(
    source: Source,
    prices: Prices,
    run_options: RunOptions,
    out: Annotated[
        Path, option("--out", "A .png, .svg or .pdf picture; or the run as .gif or .html.", "FILE")
    ],
    kind_name: Annotated[
        str, option("--kind", f"One of: {', '.join(PLOT_KINDS)}.", "KIND")
    ] = "graph",
    round_number: Annotated[int | None, option("--round", _ROUND_HELP, "N")] = None,
    policies: Annotated[
        str, option("--policy", "Shown side by side.", "POLICIES")
    ] = _USUAL_POLICIES,
    propose: Propose = "men",
    force: Force = False,
) -> None:
    """Draw a round, the lists, the totals, the lattice, or the whole run as an animation."""
    from market.presentation import plots
    from market.presentation.plots.animation import ANIMATION_TYPES
    from market.presentation.plots.moments import TOO_LARGE, drawable
    from market.presentation.plots.style import PICTURE_TYPES

    check_choice(kind_name, list(PLOT_KINDS), "--kind")
    kind = PLOT_KINDS[kind_name]
    ending = out.suffix.lower()
    check_choice(ending, PICTURE_TYPES + ANIMATION_TYPES, "The ending of --out")
    is_animation = ending in ANIMATION_TYPES
    if is_animation and kind.animate is None:
        kinds = joined(_ANIMATED, last="or")
        raise MarketError(f"A .gif or .html file shows the whole run, and needs --kind {kinds}.")
    if is_animation and round_number is not None:
        raise MarketError("A .gif or .html file shows the whole run, so drop --round.")
    if round_number is not None and not kind.takes_round:
        raise MarketError(f"--round is only for --kind {joined(_WITH_A_ROUND)}.")

    chosen_policies = [as_policy(name) for name in split_names([policies])]
    run_arguments = run_options.arguments(source.seed)
    _refuse_unused_options(kind_name, ending, run_options, prices)
    _warn_of_unused_options(kind_name, policies, propose)
    check_writable(out, force)

    chosen_market = source.load(default="paper-example")
    runs = []
    if kind.shows_runs:
        for policy in chosen_policies:
            run = simulate(
                chosen_market, policy, propose=propose, engine=kind.engine, **run_arguments
            )
            runs.append(run)
    shows_totals_if_large = kind.shows_totals_if_large or is_animation
    if shows_totals_if_large and not drawable(chosen_market):
        to_stderr(TOO_LARGE)

    subject = Subject(chosen_market, runs, round_number, prices.costs(), propose)
    if is_animation and kind.animate:
        costs = None if prices == Prices() else prices.costs()
        plots.save_animation(kind.animate(subject), out, overwrite=force, costs=costs)
    else:
        plots.save(kind.draw(subject), out, overwrite=force)
    to_stderr(f"Saved {plain(out)}")


def _refuse_unused_options(
    kind_name: str, ending: str, run_options: RunOptions, prices: Prices
) -> None:
    kind = PLOT_KINDS[kind_name]
    if run_options.conditions().changed and not kind.shows_runs:
        raise MarketError(f"--kind {kind_name} takes no options of time and behaviour.")
    takes_prices = kind.takes_prices or (ending == ".html" and kind.shows_runs)
    if prices != Prices() and not takes_prices:
        flags = [f"--kind {name}" for name in _WITH_PRICES]
        raise MarketError(f"Prices are only for {joined(flags)}, or an .html file of runs.")


def _warn_of_unused_options(kind_name: str, policies: str, propose: str) -> None:
    """These two are not refused, since scripts may pass them to every kind."""
    kind = PLOT_KINDS[kind_name]
    if policies != _USUAL_POLICIES and not kind.shows_runs:
        to_stderr(f"Warning: --policy is ignored, since --kind {kind_name} does not show its run.")
    if propose != "men" and not kind.has_proposers:
        to_stderr(f"Warning: --propose is ignored, since nobody proposes in --kind {kind_name}.")
