"""What a run would be billed for if its market closed after some round."""

from market.costs.outcomes import count_outcome
from market.costs.prices import Costs
from market.problem.matching import Matching, as_matching
from market.problem.remainder import without
from market.problem.side import opposite
from market.simulation.records.counts import counts_until
from market.simulation.records.replay import state_after
from market.simulation.records.result import Result


def measures_until(result: Result, number: int, costs: Costs) -> dict[str, int]:
    """Return the counts up to the end of a round, and each outcome then that has a price."""
    measures = counts_until(result.log.history, number)._asdict()
    if not costs.prices_outcomes:
        return measures
    matching = _matching_after(result, number)
    for measure in costs.outcome_prices:
        measures[measure] = count_outcome(matching, measure)
    return measures


def _matching_after(result: Result, number: int) -> Matching:
    """Return the pairs held at the end of a round, in the market of those who are there."""
    if number >= result.rounds:
        return result
    state = state_after(result.log.with_batches([]), number)  # the letters are not needed
    gone = {
        result.propose: state.gone_proposers | state.proposers_to_come,
        opposite(result.propose): state.gone_receivers | state.receivers_to_come,
    }
    pairs = state.held if result.propose == "men" else [(man, woman) for woman, man in state.held]
    return as_matching(without(result.market, gone), pairs)
