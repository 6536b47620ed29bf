"""What plots of runs share: the results to draw, their names and colours, and the small print."""

from collections.abc import Iterable

from market.costs.comparison import Comparison
from market.errors import MarketError, quoted
from market.presentation.plots.colours import run_colours
from market.presentation.plots.style import literal
from market.problem.matching import Matching
from market.simulation.machinery.specs import policy_label
from market.simulation.records.events import DIRECT, PREEMPTIVE, PROPOSAL, RECALL, REFUSAL
from market.simulation.records.result import Result

Runs = Result | Comparison | Iterable[Result]

KIND_LABELS = {
    PROPOSAL: "proposal",
    DIRECT: "direct rejection",
    PREEMPTIVE: "pre-emptive rejection",
    RECALL: "recall",
    REFUSAL: "refusal",
}
WAITING_LABEL = "waiting for an answer"
IGNORED_LABEL = "proposal that ignores a warning"
CROSSED_LABEL = "proposal that crosses a warning"
POSTED_LABEL = "proposal in the post"
IN_THE_POST_LABEL = "still in the post"
ARRIVES_LABEL = "arrives from an earlier round"
GONE_LABEL = "has left"
TO_COME_LABEL = "still to come"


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
    return literal(policy_label(result.name))


def colours_of(results: list[Result]) -> list[str]:
    """Return each run's colour."""
    names = [result.name for result in results]
    policies = [result.policy for result in results]
    return run_colours(names, policies)


def small_print(results: list[Result]) -> str:
    """Return the market, or each one, and any run options that are not at their defaults."""
    return with_run_options(markets_of(results), results)


def markets_of(matchings: Iterable[Matching]) -> str:
    """Return a description of each market that these are from, once."""
    descriptions = []
    for matching in matchings:
        if str(matching.market) not in descriptions:
            descriptions.append(str(matching.market))
    return " | ".join(descriptions)


def with_run_options(text: str, results: list[Result]) -> str:
    """Return the text and then the runs' unusual options, each once: "TEXT; deadline 3"."""
    parts = [text] if text else []
    for result in results:
        options = result.circumstances
        if options and options not in parts:
            parts.append(options)
    return "; ".join(parts)
