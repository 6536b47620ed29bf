"""The commands that run a market: run, compare, explain and app.

Below them are the files and the text that they make of a run, some of which other commands share.
"""

import json
import os
from pathlib import Path
from typing import Annotated, Any

from market.cli.options import (
    Force,
    Json,
    PolicyName,
    Prices,
    Propose,
    RunOptions,
    argument,
    option,
    split_names,
)
from market.cli.people import Person, SideOf, find_person, typed_people
from market.cli.source import Source
from market.costs.comparison import Comparison
from market.costs.comparison import compare as compare_policies
from market.costs.outcomes import OUTCOME_LABELS, blocking_pairs_of
from market.costs.prices import Costs, amount
from market.costs.verdict import waiting_for
from market.disk import check_writable
from market.display import align
from market.errors import MarketError, counted
from market.files.spreadsheet import matching_type, write_matching
from market.mechanisms.schools import Assignment
from market.presentation.text.explain import explain as explain_match
from market.presentation.text.trace import trace_lines
from market.progress import to_stderr
from market.simulation.machinery.conditions import Conditions
from market.simulation.machinery.specs import as_policy, is_compilable, policy_label
from market.simulation.records import backlog
from market.simulation.records.events import PROPOSAL
from market.simulation.records.result import SHOWN_PAIRS, Result
from market.simulation.run import simulate
from market.stability.blocking import blocking_pairs as find_blocking_pairs
from market.stability.blocking_counts import pairs_by_round

# Any other run option is there only when it is used.
_ALWAYS_IN_JSON = ("deadline", "pace", "heed", "attention", "delay", "publish", "leave", "leave_by")

Trace = Annotated[bool, option("--trace", "Show every message, round by round.")]
ByRound = Annotated[bool, option("--by-round", "Show pairs and blocking pairs, round by round.")]
Engine = Annotated[
    str, option("--engine", "agents, compiled, or auto to choose by size.", "ENGINE")
]
Out = Annotated[Path | None, option("--out", "Save the matching (.csv or .xlsx).", "FILE")]
Logs = Annotated[
    Path | None,
    option("--log", "Save the messages as CSV: log.csv gives log-da.csv and so on.", "FILE"),
]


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
        print(json.dumps(_run_summary(result, costs, blocking_pairs, by_round)))
        return
    if by_round:
        _print_by_round([result])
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
    if costs.round > 0 and result.rounds_waited > 0:
        waited = counted(result.rounds_waited, "round")
        waiting = waiting_for(result.conditions.comings_and_goings)
        print(f"That includes {waited} spent only {waiting}.")
    has_ties = market.men.has_ties or market.women.has_ties
    if blocking_pairs and has_ties:
        as_typed = counted(len(find_blocking_pairs(market, result, weak=True)), "blocking pair")
        print(f"That is with ties as they were broken. With tied people equal, it has {as_typed}.")
    _print_outcome_costs(result, costs)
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
    log: Logs = None,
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
        _print_by_round(results)
    print(comparison)


def explain(
    source: Source,
    run_options: RunOptions,
    name: Annotated[str | None, argument("PERSON")] = None,
    person: Person = None,
    side: SideOf = None,
    policy: PolicyName = "da",
    propose: Propose = "men",
) -> None:
    """Say why one person got the match they did.

    PERSON is their name, as in: market explain paper-example m2
    """
    market, who, side = find_person(source, typed_people(source, name, person), side, "explain")
    run_arguments = run_options.arguments(source.seed)
    result = simulate(market, policy, propose=propose, **run_arguments)
    print(explain_match(result, who, side))


def app(
    source: Source,
    run_options: RunOptions,
    propose: Propose = "men",
    port: Annotated[int, option("--port", "The port to listen on, at 127.0.0.1.", "N")] = 8765,
    browser: Annotated[bool, option("--open/--no-open", "Open a browser.")] = True,
) -> None:
    """Open the live dashboard, on the paper's example or on your own market."""
    from market.presentation.dashboard.launch import Opening, RandomMarket, check_installed, launch

    check_installed()
    market = source.load(default="paper-example")
    random = RandomMarket()
    if source.random is not None:
        random = RandomMarket.like(market, source.seed, source.generator_settings())
    opening = Opening(
        market=market,
        random=random,
        title="Your market" if source.forms_given() else "The paper's example",
        propose=propose,
        conditions=run_options.conditions(),
        seed=source.seed,
    )
    launch(opening, port, browser)


def _all_end_with_das_pairs(policies: list[str], conditions: Conditions) -> bool:
    """Whether it is known, before the runs, that these policies will find the pairs of DA."""
    if conditions.deadline is not None or not conditions.keep_das_pairs:
        return False
    # Every policy that the compiled engine can run does. Boston, for one, may not.
    return all(is_compilable(policy) for policy in policies)


def _choose_engine(engine: str, needs_log: bool) -> str:
    if needs_log and engine == "compiled":
        raise MarketError(
            "The compiled engine keeps no log. For --trace, --by-round or --log, use "
            "--engine agents."
        )
    if needs_log and engine == "auto":
        return "agents"
    return engine


def file_for_each_policy(path: Path | None, policies: list[str]) -> dict[str, Path]:
    """Return a path by policy: log.csv gives log-da.csv, log-partial-0.5.csv and so on."""
    if path is None:
        return {}
    if not path.name:
        check_writable(path, overwrite=True)  # says that it is a folder
    paths = {}
    for policy in policies:
        tag = policy.replace(":", "-")
        paths[policy] = path.with_name(f"{path.stem}-{tag}{path.suffix}")
    return paths


def check_outputs(outs: list[Path], logs: list[Path], force: bool) -> None:
    """Refuse before the run, so that nobody waits for a result that cannot be saved."""
    for out in outs:
        matching_type(out)  # refuses an unknown ending
    paths = outs + logs
    for path in paths:
        check_writable(path, force)
    different_files = {os.path.realpath(path) for path in paths}
    if len(different_files) < len(paths):
        raise MarketError("--out and --log name the same file. Give each its own.")


def save_matching(result: Result, path: Path, force: bool) -> None:
    write_matching(result, path, overwrite=force)
    to_stderr(f"Saved the matching to {path}")


def save_log(result: Result, path: Path, force: bool) -> None:
    result.log.to_csv(path, overwrite=force)
    to_stderr(f"Saved the messages to {path}")


def print_trace(outcome: Result | Assignment, as_json: bool) -> None:
    """Print every step, then an empty line."""
    write = to_stderr if as_json else print  # standard output must stay valid JSON
    for line in trace_lines(outcome):
        write(line)
    write("")


def _print_by_round(results: list[Result]) -> None:
    """Print a table with each run's columns side by side. They end where the run does."""
    measures = ["pairs", "blocking_pairs"]
    if any(backlog.unanswered(result.log).any() for result in results):
        measures.append("waiting")
    if any(backlog.in_the_post(result.log, PROPOSAL).any() for result in results):
        measures.append("of_those_in_the_post")
    last_round = max(result.rounds for result in results)

    # Each column has two headings, then a cell for each round from 0.
    round_numbers = [f"{number:,}" for number in range(last_round + 1)]
    columns = [["", "round", *round_numbers]]
    for result in results:
        table = pairs_by_round(result)
        table["of_those_in_the_post"] = [0, *backlog.in_the_post(result.log, PROPOSAL)]
        blanks = [""] * (last_round - result.rounds)
        for measure in measures:
            headings = [policy_label(result.name), measure.replace("_", " ")]
            cells = [f"{value:,}" for value in table[measure]]
            columns.append(headings + cells + blanks)

    rows = list(zip(*columns, strict=True))
    for line in align(rows, left=0):
        print(line)
    print()


def _print_outcome_costs(result: Result, costs: Costs) -> None:
    bill = costs.bill(result)
    for measure in costs.outcome_prices:
        print(f"Of that, {amount(bill[measure])} is for {OUTCOME_LABELS[measure]}.")


def _run_summary(
    result: Result, costs: Costs, blocking_pairs: int, by_round: bool
) -> dict[str, Any]:
    """Return what `run --json` prints."""
    summary: dict[str, Any] = {}
    if by_round:
        summary["by_round"] = pairs_by_round(result).to_dict("records")
    return summary | {
        "pairs": result.pairs,
        "unmatched": result.unmatched,
        "stable": not blocking_pairs,  # no built-in policy holds a man whom she does not list
        "blocking_pairs": blocking_pairs,
        "finished": result.finished,
        "waiting": result.waiting,
        "left": result.left,
        **_latecomers(result),
        **result.counts,
        "cost": costs.total(result),
        "paid": costs.split(result),
        "policy": result.policy,
        "propose": result.propose,
        "engine": result.engine,
        "seed": result.market.seed,
        **_options_to_show(result.conditions),
        "run_seed": result.run_seed,
    }


def _latecomers(result: Result) -> dict[str, Any]:
    if "arrive" not in result.conditions.changed:
        return {}
    return {
        "came_late": {side: list(people) for side, people in result.arrived_before.items()},
        "never_came": {side: list(people) for side, people in result.due_before.items()},
    }


def _options_to_show(conditions: Conditions) -> dict[str, Any]:
    shown = {*_ALWAYS_IN_JSON, *conditions.changed}
    if "arrive" in shown:
        shown.add("arrive_by")
    return {name: value for name, value in conditions.as_dict().items() if name in shown}


def comparison_summary(comparison: Comparison, costs: Costs, by_round: bool) -> dict[str, Any]:
    """Return what `compare --json` prints."""
    summary: dict[str, Any] = {}
    for name, result in comparison.results.items():
        run = _run_summary(result, costs, comparison.blocking_pairs[name], by_round)
        run["comparable"] = name in comparison.ranked
        run["cost_without_waste"] = comparison.without_waste(name)
        run["break_even"] = comparison.break_even_of(name)
        run["break_even_announcement"] = comparison.break_even_of(name, "announcement")
        if costs.prices_outcomes:
            run["ends_like_da"] = name in comparison.like_da
        summary[name] = run
    summary["break_even"] = comparison.break_even
    summary["cheapest"] = comparison.cheapest
    if costs.prices_outcomes:
        summary["same_pairs"] = comparison.same_pairs
        summary["unpriced"] = comparison.unpriced
    return summary
