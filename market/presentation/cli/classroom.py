"""The commands for teaching: explain, reduce, stable, plot and app."""

import json
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer

from market.analysis.comparison import compare
from market.analysis.explain import explain as explain_match
from market.analysis.normal_form import normal_form
from market.errors import MarketError, check_choice, plain
from market.files.disk import check_writable, to_stderr
from market.files.json_market import format_json_market, write_market
from market.presentation.cli.options import (
    Force,
    Json,
    MarketOut,
    PolicyName,
    Prices,
    Propose,
    Timing,
    option,
)
from market.presentation.cli.source import Source
from market.presentation.stable_text import normal_form_lines, pairs_text, stable_lines
from market.problem.side import SIDES
from market.simulation.policies import CANDIDATES, as_policy
from market.simulation.run import simulate

Everything = Annotated[bool, option("--all", "Show every detail, however large the market.")]
_LISTED_UNASKED = 20
_LISTED_AT_MOST = 1000
_KINDS = ("graph", "lists", "messages", "pairs", "final-pairs", "lattice", "frontier", "usefulness")


def explain(
    source: Source,
    timing: Timing,
    name: Annotated[str | None, typer.Argument(help="Whose match to explain.")] = None,
    person: Annotated[str | None, option("--person", "The same, as an option.", "NAME")] = None,
    side: Annotated[
        str | None, option("--side", "If both sides have the name.", "men|women")
    ] = None,
    policy: PolicyName = "da",
    propose: Propose = "men",
) -> None:
    """Say why one person got the match they did."""
    if name is None and person is None and source.given_by_options:
        name, source.input = source.input, None
    if (name is None) == (person is None):
        raise MarketError("Give the market, then one person: market explain paper-example m2")
    side = side and check_choice(side, SIDES, "--side")
    market, typed = source.load(default="paper-example"), name or person or ""
    # The shell gives only text, but a market's names may be integers.
    names = {key: {str(each): each for each in market.sides(key)[0]} for key in SIDES}
    having = [key for key in SIDES if typed in names[key]]
    if side is None and len(having) == 2:
        raise MarketError(f"Both sides have a {plain(typed)}. Add --side men or --side women.")
    side = side or (having[0] if having else market.side_of(typed))
    who = names[side].get(typed, typed)
    result = simulate(market, policy, propose=propose, **timing.options(source.seed))
    print(explain_match(result, who, side))


def reduce(
    source: Source,
    as_json: Json = False,
    everything: Everything = False,
    out: MarketOut = None,
    force: Force = False,
) -> None:
    """Delete unattractive alternatives (IDUA), pass by pass, to reach the normal form."""
    if out:
        check_writable(out, force)
    form = normal_form(source.load())
    if out:
        write_market(form.market, out, overwrite=force)
        to_stderr(f"Saved the normal form to {plain(out)}")
    if as_json:
        print(format_json_market(form.market, ascii_only=True), end="")
    else:
        print(*normal_form_lines(form, everything), sep="\n")


def stable(
    source: Source,
    as_json: Json = False,
    listing: Annotated[
        bool, option("--list", f"List the matchings: up to --limit, or {_LISTED_AT_MOST:,}.")
    ] = False,
    limit: Annotated[int | None, option("--limit", "Stop counting and listing at N.", "N")] = None,
    everything: Everything = False,
) -> None:
    """Find every stable matching: the count, the rotations and the egalitarian one."""
    from market.analysis.stable_set import StableMatchings

    found = StableMatchings(source.load())
    count, exact = found.tally(limit, progress=True)
    listed = min(count, limit or _LISTED_AT_MOST)
    if not exact:
        to_stderr(f"Counting stopped at {count:,}; there are at least that many.")
    if listing and listed < count:
        to_stderr(f"Listing only the first {listed:,}. Raise --limit for more.")
    if as_json:
        answer: dict[str, Any] = {"count": count, "rotations": len(found.rotations)}
        answer["egalitarian"] = {
            "pairs": found.egalitarian.pairs,
            "cost": found.egalitarian.rank_sum,
        }
        answer |= {"exact": exact, "seed": found.market.seed, "partners": found.partners}
        if listing:
            answer["matchings"] = [matching.pairs for matching in islice(found, listed)]
        print(json.dumps(answer))
        return
    print(*stable_lines(found, count, exact, everything), sep="\n")
    few = exact and 1 < count <= _LISTED_UNASKED and len(found.men_optimal.positions) <= 16
    if listing or few:
        print("\nThe stable matchings, with their sums of ranks:")
        for number, matching in enumerate(islice(found, listed), 1):
            print(f"  {number}. {pairs_text(matching)} ({matching.rank_sum:,})")


def plot(
    source: Source,
    prices: Prices,
    timing: Timing,
    out: Annotated[
        Path, option("--out", "A .png, .svg or .pdf picture; or the run as .gif or .html.", "FILE")
    ],
    kind: Annotated[str, option("--kind", f"One of: {', '.join(_KINDS)}.", "KIND")] = "graph",
    number: Annotated[
        int | None, option("--round", "For graph (default: 1) and lists (default: the last).", "N")
    ] = None,
    policies: Annotated[str, option("--policy", "Shown side by side.", "POLICIES")] = "da,ada",
    propose: Propose = "men",
    force: Force = False,
) -> None:
    """Draw a round, the lists, the totals, the lattice, or the whole run as an animation."""
    from market.presentation import plots
    from market.presentation.plots.animation import ANIMATION_TYPES
    from market.presentation.plots.moments import TOO_LARGE, drawable
    from market.presentation.plots.style import PICTURE_TYPES

    check_choice(kind, _KINDS, "--kind")
    ending = check_choice(
        out.suffix.lower(), PICTURE_TYPES + ANIMATION_TYPES, "The ending of --out"
    )
    if ending in ANIMATION_TYPES and (kind != "graph" or number is not None):
        raise MarketError("A .gif or .html file shows the whole run, so drop --kind and --round.")
    if number is not None and kind not in ("graph", "lists"):
        raise MarketError("--round is only for --kind graph and --kind lists.")
    chosen, options = [as_policy(name) for name in policies.split(",")], timing.options(source.seed)
    if (of_market := kind in _KINDS[-3:]) and timing != Timing():
        raise MarketError(f"--kind {kind} takes no options of time and behaviour.")
    if kind not in _KINDS[-2:] and prices != Prices():
        raise MarketError("Prices are only for --kind frontier and --kind usefulness.")
    check_writable(out, force)
    market = source.load(default="paper-example")
    engine = "auto" if kind == "final-pairs" else "agents"
    runs = [
        simulate(market, p, propose=propose, engine=engine, **options)
        for p in chosen
        if not of_market
    ]
    if kind in ("graph", "lists") and not drawable(market):
        to_stderr(TOO_LARGE)
    draw = {
        "graph": lambda: plots.round_graph(
            runs, min(1, runs[0].rounds) if number is None else number
        ),
        "lists": lambda: plots.struck_lists(runs, number),
        "messages": lambda: plots.messages_by_round(runs),
        "pairs": lambda: plots.pairs_by_round(runs),
        "final-pairs": lambda: plots.final_pairs_by_round(runs),
        "lattice": lambda: plots.lattice(market),
        "frontier": lambda: plots.frontier(
            compare(market, CANDIDATES, costs=prices.costs(), propose=propose, engine="compiled")
        ),
        "usefulness": lambda: plots.usefulness(market, prices.costs(), propose),
    }
    if ending in ANIMATION_TYPES:
        plots.save_animation(runs, out, overwrite=force)
    else:
        plots.save(draw[kind](), out, overwrite=force)
    to_stderr(f"Saved {plain(out)}")


def app(
    source: Source,
    timing: Timing,
    propose: Propose = "men",
    port: Annotated[int, option("--port", "The port to listen on, at 127.0.0.1.", "N")] = 8765,
    browser: Annotated[bool, option("--open/--no-open", "Open a browser.")] = True,
) -> None:
    """Open the live dashboard, on the paper's example or on your own market."""
    from market.presentation.dashboard.launch import check_installed, launch

    check_installed()
    own = source.input is not None or source.given_by_options
    market = source.load(default="paper-example")
    title = "Your market" if own else "The paper's example"
    launch(market, title, {"propose": propose, **timing.options(source.seed)}, port, browser)
