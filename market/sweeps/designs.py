"""Naming a design: a policy, with a strategy, a proposing side and values of the run options."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from market.errors import MarketError, joined, plain, quoted, suggest
from market.simulation.machinery.conditions import RUN_OPTIONS, Conditions
from market.simulation.machinery.specs import built_in_named, policy_label, strategy_name
from market.simulation.policies import Policy
from market.simulation.strategies import Strategy
from market.sweeps.columns import IN_ORDER, RUN_SETTINGS, Row, distinct, in_words, show, show_value
from market.sweeps.layout import Layout, policy_called
from market.sweeps.variants import mechanism_named

Baseline = str | Policy | Mapping[str, Any]
DESIGN_COLUMNS = ("policy", *RUN_SETTINGS)  # their values all see the same markets
DEFAULTS: Row = Conditions().as_dict() | {"strategy": IN_ORDER, "propose": "men"}


def design_label(cells: Mapping[str, Any]) -> str:
    """Return such as "DA, cutoffs, heed 0.5"."""
    parts = []
    for name, value in cells.items():
        if name == "policy":
            parts.append(policy_label(str(value)))
        else:
            parts.append(in_words(name, value) or f"{name} {show_value(name, value)}")
    return ", ".join(parts)


def check_design_column(layout: Layout, name: object, argument: str) -> None:
    """Refuse a column that cannot tell designs apart, for this argument of the user's."""
    choices = [column for column in layout.keys if column in DESIGN_COLUMNS]
    if name in choices:
        return
    if name in layout.settings:
        fault = f"The markets change with {plain(name)}, so its runs cannot be paired."
    elif isinstance(name, str) and "," in name:
        fault = f"Give several columns as a list: {name.split(',')}."
    else:
        fault = f"The rows have no setting {quoted(name)}.{suggest(name, choices)}"
    raise MarketError(f"{fault} Here {argument} can name {joined(choices, last='or')}.")


def read_baseline(layout: Layout, baseline: object) -> Row:
    """Return a baseline's value in each column that it names. A bare policy names only that."""
    given = baseline if isinstance(baseline, Mapping) else {"policy": baseline}
    if not given:
        raise MarketError("A baseline needs a policy, or a value for a column such as heed.")
    cells: Row = {}
    for name, value in given.items():
        if name == "policy":
            cells[name] = _policy_named(layout.rows, value)
            continue
        if name == "strategy" and (value is None or isinstance(value, Strategy)):
            value = strategy_name(value) or IN_ORDER
        if name not in layout.rows and name in DEFAULTS and is_value(name, None, value):
            continue  # rows leave out an option that is always at its default
        check_design_column(layout, name, "a baseline")
        if not _has_value(layout.rows, name, value).any():
            values = joined(distinct(show_value(name, each) for each in layout.rows[name]))
            raise MarketError(
                f"The baseline's {name} is {quoted(value)}, but the rows have {values}."
            )
        cells[name] = value
    if not cells:
        raise MarketError(
            f"Every row has the baseline's {joined(given)}, so none can differ from it."
        )
    return cells


def is_baseline(rows: pd.DataFrame, cells: Row) -> pd.Series:
    """Return True for each row of the design that `read_baseline` gave."""
    matches = pd.Series(True, index=rows.index)
    for name, value in cells.items():
        matches &= _has_value(rows, name, value)
    return matches


def _has_value(rows: pd.DataFrame, name: str, value: object) -> pd.Series:
    return rows[name].astype(object).map(lambda cell: is_value(name, cell, value)).astype(bool)


def is_value(name: str, cell: object, value: object) -> bool:
    """Whether a cell has this value. A blank is the default, and 0.1 is (0.1, 0.1)."""
    return _plainly(name, cell) == _plainly(name, value)


def _plainly(name: str, value: Any) -> object:
    if name != "policy" and not isinstance(value, str) and show(value) == "none":
        value = DEFAULTS.get(name)
    if name in RUN_OPTIONS and RUN_OPTIONS[name].is_per_side:
        return tuple(value) if isinstance(value, tuple | list) else (value, value)
    return value


def _policy_named(rows: pd.DataFrame, baseline: Any) -> str:
    """Return what the rows call a policy, which may be given as `sweep` takes it."""
    if "policy" not in rows:
        raise MarketError("A baseline is a policy, and the rows have no column 'policy'.")
    names = rows["policy"].unique().tolist()
    if isinstance(baseline, str) and baseline in names:
        return baseline

    policy = built_in_named(baseline)
    true_name = mechanism_named(baseline) if policy is None else policy.name
    if true_name is not None:
        name = policy_called(rows, true_name)
        if name is not None:
            return name
    raise MarketError(
        f"The baseline {quoted(baseline)} is not in the rows, which have {joined(names)}."
    )
