"""How a tuning shows itself: a table and a verdict at each setting."""

from __future__ import annotations

from typing import TYPE_CHECKING

from market.costs.outcomes import OUTCOME_LABELS
from market.costs.prices import Costs, amount
from market.costs.verdict import BASELINES, show_saving, verdict_on_choice
from market.display import Block, Table
from market.errors import counted
from market.simulation.machinery.policy_names import policy_label
from market.sweeps.cells import Row, show_setting
from market.sweeps.layout import groups

if TYPE_CHECKING:
    from market.sweeps.tuning import Tuning


def describe(tuning: Tuning) -> list[Block]:
    """Return how the choice was made, and then what was found at each setting."""
    trial_markets = tuning.trial["run"].nunique()
    fresh_markets = tuning.table["markets"].iloc[0]
    blocks: list[Block] = [
        f"Chosen on {counted(trial_markets, 'market')} and scored on {fresh_markets:,} others; "
        f"seed {tuning.seed}; 95% intervals.",
        f"Prices: {show_setting(tuning.costs.in_force)}.",
    ]
    for index, (setting, group) in enumerate(groups(tuning.table, tuning.settings)):
        rows = group.to_dict("records")
        blocks += ["", show_setting(setting), _savings_table(rows, tuning.costs)]
        if tuning.notes:
            blocks += tuning.notes[index]
        blocks.append(verdict_on_choice(rows))
    return blocks


def _savings_table(rows: list[Row], costs: Costs) -> Table:
    columns: dict[str, str] = {}  # the headings of those that show a mean
    if costs.prices_outcomes:
        columns |= OUTCOME_LABELS
        columns["outcome_cost"] = "their cost"
    columns["cost"] = "mean cost"

    lines = [["", *columns.values(), "saving on DA", "saving on ADA"]]
    for row in rows:
        means = [amount(row[column]) for column in columns]
        savings = [show_saving(row, baseline) for baseline in BASELINES]
        lines.append([policy_label(row["policy"]), *means, *savings])
    return Table(lines)
