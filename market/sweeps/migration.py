"""Adding columns to saved rows, so that a sweep can grow.

Say that a saved sweep is run again with deadline=[None, 30]. It now has a column `deadline`, and
the old rows are kept with None in it. Adding Boston likewise brings `ends_like_da`.
"""

from market.costs.like_with_like import LIKE_DA, QUITTERS, STABLE, USEFUL
from market.errors import joined
from market.simulation.machinery.conditions import Conditions
from market.simulation.records.counts import RECALL_COUNTS
from market.sweeps.columns import FINGERPRINT, IN_ORDER, Row
from market.sweeps.plan import Plan
from market.sweeps.variants import AnyVariant, Variant

# What a row means by having no such column. Format 1 has no `finished`, and no deadlines.
_DEFAULTS: Row = Conditions().as_dict() | {"strategy": IN_ORDER, "finished": True}
_DEFAULTS |= dict.fromkeys(RECALL_COUNTS, 0)
# Columns that a sweep adds of its own accord, and that no argument asks for.
_AUTOMATIC = ("finished", "built_in", LIKE_DA, USEFUL, STABLE, QUITTERS, FINGERPRINT)


def why_unfit(saved_columns: list[str], plan: Plan) -> str | None:
    """Say why rows with these columns cannot be part of the plan's, if they cannot."""
    has_repeats = len(set(saved_columns)) < len(saved_columns)
    if has_repeats or "seed" not in saved_columns or "format" not in saved_columns:
        return "its columns are not a sweep's"

    allowed = {*plan.columns, *_AUTOMATIC}
    extra = [name for name in saved_columns if name not in allowed]
    if extra:
        return f"it records {joined(extra)}, which this command does not"

    available = {*saved_columns, *_implied(plan), *_AUTOMATIC}
    if plan.markets.built_in:
        available.add("women_correlation")
    lacking = [name for name in plan.columns if name not in available]
    if lacking == ["ties"] and plan.markets.fingerprint:
        return (
            "its resamples were not given fresh lotteries for their ties, as these would be. An "
            "earlier release made it, or the rule for ties was `listed`"
        )
    if lacking:
        return f"it does not record {joined(lacking)}, which cannot be added to saved rows"
    return None


def _implied(plan: Plan) -> Row:
    """Return the defaults, but not for a setting or a measure of the user's with the same name."""
    users_own = {*plan.markets.columns, *plan.measure_columns}
    return {name: value for name, value in _DEFAULTS.items() if name not in users_own}


def with_implied(row: Row, plan: Plan) -> Row:
    """Return a saved row with the settings that went without saying."""
    full_row = _implied(plan) | row
    if plan.markets.built_in:
        full_row.setdefault("women_correlation", row["correlation"])
    return full_row


def migrated(row: Row, variant: AnyVariant, plan: Plan) -> Row:
    """Return a checked row with all of the plan's columns. What is not known is left blank."""
    full_row = variant.cells | with_implied(row, plan)
    if isinstance(variant, Variant) and variant.finds_das_pairs:  # so ranked if it finished
        full_row.setdefault(LIKE_DA, full_row["finished"])
        full_row.setdefault(STABLE, full_row["finished"])
    for name in (LIKE_DA, USEFUL, STABLE, QUITTERS):
        full_row.setdefault(name, None)
    full_row.setdefault(FINGERPRINT, plan.markets.fingerprint)
    full_row["format"] = plan.format
    return full_row
