"""How a comparison shows itself: a table with a column for each policy."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from market.costs.like_with_like import keeps_to_the_rules
from market.costs.outcomes import OUTCOME_LABELS
from market.costs.prices import ALL_PRICED, amount
from market.display import Block, Table
from market.errors import joined
from market.problem.amounts import money
from market.problem.side import SIDES, Name
from market.simulation.machinery.specs import policy_label
from market.simulation.records.counts import COUNT_LABELS
from market.simulation.wages.result import WageResult

if TYPE_CHECKING:
    from market.costs.comparison import Comparison

Row = list[str]


def describe(comparison: Comparison) -> list[Block]:
    """Return the setting, the table, and the verdict."""
    da = comparison["da"]
    labels = [policy_label(name) for name in comparison.results]
    title = f"{joined(labels)} {da.setting}"

    rows = [_row("", labels, price="price")]
    rows += _outcome_rows(comparison)
    rows += _count_rows(comparison)
    rows += _cost_rows(comparison)
    if _can_tell_waste(comparison):
        rows.append(_row_without_waste(comparison))
    if _has_da_and_another(comparison.ranked):
        rows += _break_even_rows(comparison)

    return [title, "", Table(rows), "", _how_they_end(comparison), comparison.verdict]


def _how_they_end(comparison: Comparison) -> str:
    if not comparison.same_pairs:
        all_are_like_da = len(comparison.like_da) == len(comparison.results)
        if comparison["da"].conditions.recall and all_are_like_da:
            return "The policies' pairs differ, but all are stable, and place the same people."
        return "The policies' pairs differ."
    wages = [run.wages for run in comparison.results.values() if isinstance(run, WageResult)]
    if not wages:
        return "Every policy finds the same pairs."
    if all(theirs == wages[0] for theirs in wages):
        return "Every policy finds the same pairs and wages."
    return "Every policy finds the same pairs, but their wages differ."


def _row(label: str, cells: Iterable[str], price: str = "") -> Row:
    return [label, price, *cells]


def _whole(numbers: Iterable[int]) -> list[str]:
    return [f"{number:,}" for number in numbers]


def _has_da_and_another(names: list[str]) -> bool:
    return "da" in names and len(names) > 1


def _can_tell_waste(comparison: Comparison) -> bool:
    return any(comparison.useful(name) is not None for name in comparison.like_da if name != "da")


def _outcome_rows(comparison: Comparison) -> list[Row]:
    """Return the pairs, and whatever else may differ from the usual stable ending."""
    runs = comparison.results.values()
    rows = [_row("pairs", _whole(len(run.positions) for run in runs))]
    wage_runs = [run for run in runs if isinstance(run, WageResult)]
    if wage_runs:
        rows.append(_row("surplus", [money(run.surplus) for run in wage_runs]))
        rows.append(_row("mean wage", [amount(run.mean_wage) for run in wage_runs]))
    rows += _leaver_rows(comparison)
    all_are_ranked = len(comparison.ranked) == len(runs)
    if comparison.costs.prices_outcomes:
        rows += _priced_outcome_rows(comparison)
    elif not all_are_ranked or not keeps_to_the_rules(comparison["da"]):
        rows.append(_row("blocking pairs", _whole(comparison.blocking_pairs.values())))
    if not comparison.finished:
        rows.append(_row("finished", ["yes" if run.finished else "no" for run in runs]))
    if any(run.waiting for run in runs):
        rows.append(_row("unanswered proposals", _whole(len(run.waiting) for run in runs)))
    return rows


def _leaver_rows(comparison: Comparison) -> list[Row]:
    """Return how many came late or left, and how many proposals lapsed, held or unanswered."""
    runs = comparison.results.values()
    counts = {
        "people who came late": [_how_many(run.arrived_before) for run in runs],
        "people who never came": [_how_many(run.due_before) for run in runs],
        "people who left": [_how_many(run.left_before) for run in runs],
        "proposals that lapsed": [len(run.lapsed) for run in runs],
    }
    return [_row(label, _whole(numbers)) for label, numbers in counts.items() if any(numbers)]


def _how_many(by_side: dict[str, dict[Name, int]]) -> int:
    return sum(len(people) for people in by_side.values())


def _priced_outcome_rows(comparison: Comparison) -> list[Row]:
    """Return both outcomes, each beside its price, even if that is 0."""
    costs = comparison.costs
    unmatched = _whole(comparison.unmatched.values())
    blocking_pairs = _whole(comparison.blocking_pairs.values())
    return [
        _row(OUTCOME_LABELS["unmatched"], unmatched, price=amount(costs.unmatched)),
        _row(OUTCOME_LABELS["blocking_pairs"], blocking_pairs, price=amount(costs.blocking)),
    ]


def _count_rows(comparison: Comparison) -> list[Row]:
    """Return the counts, each beside its price."""
    names = list(comparison.results)
    runs = comparison.results.values()
    price_of = {
        count: amount(getattr(comparison.costs, price)) for price, count in ALL_PRICED.items()
    }
    rows = []
    for count in comparison["da"].counts:
        cells = _whole(run.counts[count] for run in runs)
        rows.append(_row(COUNT_LABELS[count], cells, price=price_of.get(count, "")))
        if count == "preemptive_rejections" and _can_tell_waste(comparison):
            rows.append(_row("  useful", [amount(comparison.useful(name)) for name in names]))
            rows.append(_row("  wasted", [amount(comparison.wasted(name)) for name in names]))
    return rows


def _cost_rows(comparison: Comparison) -> list[Row]:
    """Return the whole cost, each side's part of it, and that of each outcome with a price."""
    rows = [_row("cost", [amount(total) for total in comparison.totals.values()])]
    splits = [comparison.costs.split(run) for run in comparison.results.values()]
    for key, side in zip(SIDES, comparison["da"].market.sides(), strict=True):
        rows.append(_row(f"  paid by {side.label}", [amount(split[key]) for split in splits]))
    for measure in comparison.costs.outcome_prices:
        cells = [amount(split[measure]) for split in splits]
        rows.append(_row(f"  for {OUTCOME_LABELS[measure]}", cells))
    return rows


def _row_without_waste(comparison: Comparison) -> Row:
    cells = [amount(comparison.without_waste(name)) for name in comparison.results]
    return _row("cost without wasted rejections", cells)


def _break_even_rows(comparison: Comparison) -> list[Row]:
    names = list(comparison.results)
    rows = []
    charged_for = {"preemptive": "a pre-emptive rejection", "announcement": "a cutoff"}
    for per, thing in charged_for.items():
        cells = [""]  # DA, in the first column, has none
        cells += [amount(comparison.break_even_of(name, per)) for name in names[1:]]
        rows.append(_row(f"break-even price of {thing}", cells))
    return rows
