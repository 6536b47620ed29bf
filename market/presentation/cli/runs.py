"""The commands that run a market: run, compare and examples."""

import json
import os
from pathlib import Path
from typing import Annotated, Any

from market.analysis.comparison import amount
from market.analysis.comparison import compare as compare_policies
from market.analysis.stability import is_stable
from market.columns import align
from market.errors import MarketError
from market.presentation.cli.options import Force, Json, PolicyName, Prices, Propose, option
from market.presentation.cli.source import Source
from market.presentation.trace import trace_lines
from market.problem.examples import example, list_examples
from market.problem.files.disk import check_writable, to_stderr
from market.problem.files.matching_file import matching_type, write_matching
from market.simulation.policies import as_policy
from market.simulation.result import SHOWN_PAIRS, Result
from market.simulation.run import simulate

Trace = Annotated[bool, option("--trace", "Show every message, round by round.")]
Engine = Annotated[
    str, option("--engine", "agents, compiled, or auto to choose by size.", "ENGINE")
]
Out = Annotated[Path | None, option("--out", "Save the matching (.csv or .xlsx).", "FILE")]


def run(
    source: Source,
    prices: Prices,
    policy: PolicyName = "da",
    propose: Propose = "men",
    engine: Engine = "auto",
    trace: Trace = False,
    as_json: Json = False,
    show_all: Annotated[bool, option("--all", f"Show every pair, not {SHOWN_PAIRS}.")] = False,
    out: Out = None,
    log: Annotated[Path | None, option("--log", "Save every message as CSV.", "FILE")] = None,
    force: Force = False,
) -> None:
    """Run one policy on a market, and show who gets whom."""
    costs, chosen = prices.costs(), as_policy(policy)
    engine = _engine(engine, needs_log=trace or log is not None)
    _check_outputs(out, [log] if log else [], force)
    market = source.load()
    result = simulate(market, chosen, propose=propose, engine=engine)
    _save(result, out, {log: result} if log else {}, force)
    if trace:
        _print_trace(result, as_json)
    cost, stable = costs.total(result), is_stable(market, result)
    if as_json:
        print(json.dumps(_summary(result, cost, stable)))
        return
    everyone = len(result.positions) + len(market.men) + len(market.women)
    print(result.text(everyone if show_all else SHOWN_PAIRS))
    verdict = "stable" if stable else "not stable"
    print(f"\nThe matching is {verdict}. At these prices the run costs {amount(cost)}.")
    if len(result.positions) > SHOWN_PAIRS and not (show_all or out):
        to_stderr("To see every pair, add --all or --out FILE.")


def compare(
    source: Source,
    prices: Prices,
    policies: Annotated[
        list[str] | None,
        option("--policy", "What to set beside DA, such as ada,partial:0.5.", "POLICIES"),
    ] = None,
    propose: Propose = "men",
    engine: Engine = "auto",
    trace: Trace = False,
    as_json: Json = False,
    out: Out = None,
    log: Annotated[
        Path | None,
        option("--log", "Save the messages as CSV: log.csv gives log-da.csv and so on.", "FILE"),
    ] = None,
    force: Force = False,
) -> None:
    """Set DA beside ADA, and say which is cheaper. With no input, uses the paper's example."""
    costs = prices.costs()
    names = [as_policy(name).name for name in ",".join(policies or ["ada"]).split(",")]
    logs = {
        name: log.with_name(f"{log.stem}-{name.replace(':', '-')}{log.suffix}")
        for name in ["da", *names]
        if log and log.name
    }
    engine = _engine(engine, needs_log=trace or log is not None)
    _check_outputs(out, list(logs.values()), force)
    market = source.load(default="paper-example")
    comparison = compare_policies(market, names, costs=costs, propose=propose, engine=engine)
    _save(comparison["da"], out, {path: comparison[name] for name, path in logs.items()}, force)
    if trace:
        for result in comparison.results.values():
            _print_trace(result, as_json)
    if not as_json:
        print(comparison)
        return
    stable = is_stable(market, comparison["da"])  # the built-in policies share their pairs
    runs = {
        name: _summary(result, comparison.totals[name], stable)
        | {
            "break_even": comparison.break_even_of(name),
            "break_even_announcement": comparison.break_even_of(name, "announcement"),
        }
        for name, result in comparison.results.items()
    }
    print(json.dumps(runs | {"break_even": comparison.break_even, "cheapest": comparison.cheapest}))


def examples() -> None:
    """List the built-in markets."""
    rows = [["name", "men x women", "source"]]
    for name, source in list_examples().items():
        market = example(name)
        rows.append([name, f"{len(market.men)} x {len(market.women)}", source])
    print("\n".join(align(rows, left=3)))


def _engine(engine: str, needs_log: bool) -> str:
    if needs_log and engine == "compiled":
        raise MarketError(
            "The compiled engine keeps no log. For --trace or --log, use --engine agents."
        )
    return "agents" if needs_log and engine == "auto" else engine


def _check_outputs(out: Path | None, logs: list[Path], force: bool) -> None:
    """Refuse before the run, so that nobody waits for a result that cannot be saved."""
    if out:
        matching_type(out)
    paths = [out, *logs]
    targets = [os.path.realpath(check_writable(path, force)) for path in paths if path]
    if len(set(targets)) < len(targets):
        raise MarketError("--out and --log name the same file. Give each its own.")


def _save(result: Result, out: Path | None, logs: dict[Path, Result], force: bool) -> None:
    if out:
        write_matching(result, out, overwrite=force)
        to_stderr(f"Saved the matching to {out}")
    for path, logged in logs.items():
        logged.log.to_csv(path, overwrite=force)
        to_stderr(f"Saved the messages to {path}")


def _print_trace(result: Result, as_json: bool) -> None:
    write = to_stderr if as_json else print  # standard output must stay valid JSON
    for line in trace_lines(result):
        write(line)
    write("")


def _summary(result: Result, cost: float, stable: bool) -> dict[str, Any]:
    return {
        "pairs": result.pairs,
        "unmatched": result.unmatched,
        "stable": stable,
        **result.counts,
        "cost": cost,
        "policy": result.policy,
        "propose": result.propose,
        "engine": result.engine,
        "seed": result.market.seed,
    }
