"""The command that draws. The kinds of picture are in plot_kinds.py."""

from pathlib import Path
from typing import Annotated

from market.cli.options import Force, Prices, Propose, option, split_names
from market.cli.plot_kinds import PLOT_KINDS, Subject
from market.cli.run_options import RunOptions
from market.cli.source import Source
from market.disk import check_writable
from market.errors import MarketError, check_choice, joined, plain
from market.progress import to_stderr
from market.simulation.machinery.policy_names import as_policy
from market.simulation.run import simulate

_WITH_A_ROUND = [name for name, kind in PLOT_KINDS.items() if kind.takes_round]
_WITH_PRICES = [name for name, kind in PLOT_KINDS.items() if kind.takes_prices]
_ANIMATED = [name for name, kind in PLOT_KINDS.items() if kind.animate]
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
    policies: Annotated[str, option("--policy", "Shown side by side.", "POLICIES")] = "da,ada",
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
    check_writable(out, force)

    market = source.load(default="paper-example")
    runs = []
    if kind.shows_runs:
        for policy in chosen_policies:
            run = simulate(market, policy, propose=propose, engine=kind.engine, **run_arguments)
            runs.append(run)
    shows_totals_if_large = kind.shows_totals_if_large or is_animation
    if shows_totals_if_large and not drawable(market):
        to_stderr(TOO_LARGE)

    subject = Subject(market, runs, round_number, prices.costs(), propose)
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
