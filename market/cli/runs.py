"""The commands that run a market: run, compare and examples."""

import json
from pathlib import Path
from typing import Annotated

from market.cli.options import Force, Json, PolicyName, Prices, Propose, option, split_names
from market.cli.run_files import check_outputs, file_for_each_policy, save_log, save_matching
from market.cli.run_options import RunOptions
from market.cli.run_output import (
    comparison_summary,
    print_by_round,
    print_outcome_costs,
    print_trace,
    run_summary,
)
from market.cli.source import Source
from market.costs.compare import compare as compare_policies
from market.costs.outcomes import blocking_pairs_of
from market.costs.prices import amount
from market.costs.verdict import rounds_waited
from market.display import align
from market.errors import MarketError, counted
from market.problem.examples import example, list_examples
from market.progress import to_stderr
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.policy_names import as_policy
from market.simulation.machinery.policy_terms import is_compilable
from market.simulation.records.result import SHOWN_PAIRS
from market.simulation.run import simulate
from market.stability.blocking import blocking_pairs as find_blocking_pairs

Trace = Annotated[bool, option("--trace", "Show every message, round by round.")]
ByRound = Annotated[bool, option("--by-round", "Show pairs and blocking pairs, round by round.")]
Engine = Annotated[
    str, option("--engine", "agents, compiled, or auto to choose by size.", "ENGINE")
]
Out = Annotated[Path | None, option("--out", "Save the matching (.csv or .xlsx).", "FILE")]


def run(
    source: Source,
    prices: Prices,
    run_options: RunOptions,
    policy: PolicyName = "da",
    propose: Propose = "men",
    engine: Engine = "auto",
    trace: Trace = False,
    by_round: ByRound = False,
    as_json: Json = False,
    show_all: Annotated[bool, option("--all", f"Show every pair, not {SHOWN_PAIRS}.")] = False,
    out: Out = None,
    log: Annotated[Path | None, option("--log", "Save every message as CSV.", "FILE")] = None,
    force: Force = False,
) -> None:
    """Run one policy on a market, and show who gets whom."""
    costs = prices.costs()
    chosen_policy = as_policy(policy)
    run_arguments = run_options.arguments(source.seed)
    engine = _choose_engine(engine, needs_log=trace or by_round or log is not None)
    check_outputs(outs=[out] if out else [], logs=[log] if log else [], force=force)

    market = source.load()
    result = simulate(market, chosen_policy, propose=propose, engine=engine, **run_arguments)
    if out:
        save_matching(result, out, force)
    if log:
        save_log(result, log, force)

    if trace:
        print_trace(result, as_json)
    blocking_pairs = blocking_pairs_of(result)
    if as_json:
        print(json.dumps(run_summary(result, costs, blocking_pairs, by_round)))
        return
    if by_round:
        print_by_round([result])
    if show_all:
        # The one limit cuts short both the pairs and each side's list of the unmatched.
        enough_for_all = len(result.positions) + len(market.men) + len(market.women)
        print(result.text(enough_for_all))
    else:
        print(result.text(SHOWN_PAIRS))
    if blocking_pairs:
        verdict = f"not stable: it has {counted(blocking_pairs, 'blocking pair')}"
    else:
        verdict = "stable"
    cost = amount(costs.total(result))
    print(f"\nThe matching is {verdict}. At these prices the run costs {cost}.")
    if costs.round > 0 and rounds_waited(result) > 0:
        waited = counted(rounds_waited(result), "round")
        print(f"That includes {waited} spent only waiting for somebody to leave.")
    has_ties = market.men.has_ties or market.women.has_ties
    if blocking_pairs and has_ties:
        as_typed = counted(len(find_blocking_pairs(market, result, weak=True)), "blocking pair")
        print(f"That is with ties as they were broken. With tied people equal, it has {as_typed}.")
    print_outcome_costs(result, costs)
    if len(result.positions) > SHOWN_PAIRS and not show_all and not out:
        to_stderr("To see every pair, add --all or --out FILE.")


def compare(
    source: Source,
    prices: Prices,
    run_options: RunOptions,
    policies: Annotated[
        list[str] | None,
        option("--policy", "What to set beside DA, such as ada,partial:0.5.", "POLICIES"),
    ] = None,
    propose: Propose = "men",
    engine: Engine = "auto",
    trace: Trace = False,
    by_round: ByRound = False,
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
    run_arguments = run_options.arguments(source.seed)
    names = [as_policy(name).name for name in split_names(policies or ["ada"])]
    logs = file_for_each_policy(log, ["da", *names])
    if out and _all_end_with_das_pairs(names, run_options.conditions()):
        outs = {"da": out}  # one file serves for all
    else:
        outs = file_for_each_policy(out, ["da", *names])
    engine = _choose_engine(engine, needs_log=trace or by_round or log is not None)
    check_outputs(outs=list(outs.values()), logs=list(logs.values()), force=force)

    market = source.load(default="paper-example")
    comparison = compare_policies(
        market, names, costs=costs, propose=propose, engine=engine, **run_arguments
    )
    for name, path in outs.items():
        save_matching(comparison[name], path, force)
    for name, path in logs.items():
        save_log(comparison[name], path, force)

    results = list(comparison.results.values())
    if trace:
        for result in results:
            print_trace(result, as_json)
    if as_json:
        print(json.dumps(comparison_summary(comparison, costs, by_round)))
        return
    if by_round:
        print_by_round(results)
    print(comparison)


def examples() -> None:
    """List the built-in markets."""
    rows = [["name", "men x women", "source"]]
    for name, source in list_examples().items():
        market = example(name)
        rows.append([name, f"{len(market.men)} x {len(market.women)}", source])
    print("\n".join(align(rows, left=3)))


def _all_end_with_das_pairs(policies: list[str], conditions: Conditions) -> bool:
    """Whether it is known, before the runs, that these policies will find the pairs of DA."""
    if conditions.deadline is not None or not conditions.keep_das_pairs:
        return False
    # Every policy that the compiled engine can run does. Boston, for one, may not.
    return all(is_compilable(policy) for policy in policies)


def _choose_engine(engine: str, needs_log: bool) -> str:
    """Return the engine to run on: the agents if a log is needed, or else the one asked for."""
    if needs_log and engine == "compiled":
        raise MarketError(
            "The compiled engine keeps no log. For --trace, --by-round or --log, use "
            "--engine agents."
        )
    if needs_log and engine == "auto":
        return "agents"
    return engine
