"""How the policies' endings differ at one setting, where that bears on their costs."""

import pandas as pd

from market.costs.outcomes import OUTCOME_LABELS, recorded_outcome
from market.costs.prices import Costs
from market.errors import joined
from market.simulation.machinery.policy_names import policy_label
from market.sweeps.columns import RANKS, USEFUL
from market.sweeps.judging import Runs, policies_like_da, ranked_policies

WAITING_IS_BILLED = (
    "The costs include any rounds spent only waiting for somebody to leave, up to round leave_by. "
    "They count as idle, and can hide a policy's lead in rounds."
)


def bills_waiting(rows: pd.DataFrame, costs: Costs) -> bool:
    """Whether these runs may be paying for rounds that only waited for a leaver."""
    has_the_option = "leave" in rows and USEFUL in rows  # and not a user's own setting, so called
    if costs.round == 0 or not has_the_option:
        return False
    shares = rows.loc[rows["idle_rounds"] > 0, "leave"].dropna()
    return any(share not in (0, (0, 0)) for share in shares.tolist())


def describe_waiting(runs: Runs, costs: Costs) -> list[str]:
    """Return a sentence on the rounds that waited for a leaver, if any may have been billed."""
    if any(bills_waiting(rows, costs) for rows in runs.values()):
        return [WAITING_IS_BILLED]
    return []


def unpriced_outcome(runs: Runs, costs: Costs) -> str | None:
    """Return the outcome without a price, unless the ranked policies are known to agree in it."""
    runs = _only_ranked(runs, costs)
    for measure in OUTCOME_LABELS:
        if measure in costs.outcome_prices:
            continue
        if _is_recorded(runs, measure):
            may_differ = _differ(runs, measure)
        else:
            may_differ = len(runs) > 1 and policies_like_da(runs) != list(runs)
        if may_differ:
            return measure
    return None


def describe_endings(runs: Runs, costs: Costs) -> list[str]:
    """Return sentences on how the runs end, and on what is left unpriced; none if all is usual."""
    ranked = _only_ranked(runs, costs)
    unranked = [policy_label(str(name)) for name in runs if name not in ranked]
    sentences = []
    if unranked:
        sentences.append(f"Other people left than under DA, so not ranked: {joined(unranked)}.")
    return sentences + _describe_ranked(ranked, costs)


def _only_ranked(runs: Runs, costs: Costs) -> Runs:
    return {name: runs[name] for name in ranked_policies(runs, costs)}


def _describe_ranked(runs: Runs, costs: Costs) -> list[str]:
    like_da = policies_like_da(runs)
    unlike_da = [policy_label(str(name)) for name in runs if name not in like_da]
    if not unlike_da:
        return []
    sentences = [f"Runs were cut short or lack DA's pairs: {joined(unlike_da)}."]

    signs = ("pairs", *RANKS, *OUTCOME_LABELS)
    if any(_is_recorded(runs, sign) and _differ(runs, sign) for sign in signs):
        priced = joined(OUTCOME_LABELS[measure] for measure in costs.outcome_prices)
        sentences.append(f"The runs end differently, and each is charged for its {priced}.")

    unpriced = unpriced_outcome(runs, costs)
    if unpriced is None:
        return sentences
    label = OUTCOME_LABELS[unpriced]
    if _is_recorded(runs, unpriced):
        sentences.append(f"Their difference in {label} is left unpriced.")
    else:
        sentences.append(f"Any difference in {label} is left unpriced, and was not recorded.")
    return sentences


def _is_recorded(runs: Runs, measure: str) -> bool:
    return all(recorded_outcome(rows, measure) is not None for rows in runs.values())


def _differ(runs: Runs, measure: str) -> bool:
    """Whether two policies have different values of a measure on any one market."""
    columns = {tuple(recorded_outcome(rows, measure)) for rows in runs.values()}
    return len(columns) > 1
