"""What the commands print about runs: traces, tables by round, and summaries for --json."""

from typing import Any

from market.costs.comparison import Comparison
from market.costs.outcomes import OUTCOME_LABELS
from market.costs.prices import Costs, amount
from market.display import align
from market.mechanisms.schools import Assignment
from market.presentation.text.trace import trace_lines
from market.progress import to_stderr
from market.simulation.machinery.policy_names import policy_label
from market.simulation.records import backlog
from market.simulation.records.messages import PROPOSAL
from market.simulation.records.result import Result
from market.stability.blocking_counts import pairs_by_round


def print_trace(outcome: Result | Assignment, as_json: bool) -> None:
    """Print every step, then an empty line."""
    write = to_stderr if as_json else print  # standard output must stay valid JSON
    for line in trace_lines(outcome):
        write(line)
    write("")


def print_by_round(results: list[Result]) -> None:
    """Print a table with each run's columns side by side. They end where the run does."""
    measures = ["pairs", "blocking_pairs"]
    if any(result.log.history.late for result in results):
        measures.append("waiting")
    if any(backlog.in_the_post(result.log.history, PROPOSAL).any() for result in results):
        measures.append("of_those_in_the_post")
    last_round = max(result.rounds for result in results)

    # Each column has two headings, then a cell for each round from 0.
    round_numbers = [f"{number:,}" for number in range(last_round + 1)]
    columns = [["", "round", *round_numbers]]
    for result in results:
        table = pairs_by_round(result)
        table["of_those_in_the_post"] = [0, *backlog.in_the_post(result.log.history, PROPOSAL)]
        blanks = [""] * (last_round - result.rounds)
        for measure in measures:
            headings = [policy_label(result.name), measure.replace("_", " ")]
            cells = [f"{value:,}" for value in table[measure]]
            columns.append(headings + cells + blanks)

    rows = list(zip(*columns, strict=True))
    for line in align(rows, left=0):
        print(line)
    print()


def print_outcome_costs(result: Result, costs: Costs) -> None:
    """Print a line for each outcome that has a price."""
    bill = costs.bill(result)
    for measure in costs.outcome_prices:
        print(f"Of that, {amount(bill[measure])} is for {OUTCOME_LABELS[measure]}.")


def run_summary(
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
        **result.counts,
        "cost": costs.total(result),
        "paid": costs.split(result),
        "policy": result.policy,
        "propose": result.propose,
        "engine": result.engine,
        "seed": result.market.seed,
        **result.conditions.as_dict(),
        "run_seed": result.run_seed,
    }


def comparison_summary(comparison: Comparison, costs: Costs, by_round: bool) -> dict[str, Any]:
    """Return what `compare --json` prints."""
    summary: dict[str, Any] = {}
    for name, result in comparison.results.items():
        run = run_summary(result, costs, comparison.blocking_pairs[name], by_round)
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
