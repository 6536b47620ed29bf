"""The rows of mechanisms, which have no counts: telling them from the rest, and saying so.

They are known by their missing counts and not by name, since a user may rename a mechanism, or
call a policy "ttc".
"""

from dataclasses import replace

import pandas as pd

from market.costs.prices import PRICED
from market.errors import MarketError, joined
from market.mechanisms.assign import LABELS
from market.simulation.records.counts import COUNTS
from market.sweeps.layout import Layout

_NEED_MESSAGES = (*COUNTS, "met")  # the columns that a mechanism leaves blank


def is_mechanism(rows: pd.DataFrame) -> pd.Series:
    """Return True for each row that is a mechanism's."""
    counts = list(PRICED.values())
    if not all(name in rows for name in ["policy", *counts]):
        return pd.Series(False, index=rows.index)
    return rows[counts].isna().all(axis="columns")


def mechanisms_in(rows: pd.DataFrame) -> list[str]:
    """Return what these rows call their mechanisms."""
    of_mechanisms = is_mechanism(rows)
    if not of_mechanisms.any():
        return []
    return list(rows.loc[of_mechanisms, "policy"].unique())


def mechanism_label(name: str) -> str:
    """Return a mechanism's name as people read it. One that the user chose stays as it is."""
    return LABELS.get(name, str(name))


def no_counts_remarks(rows: pd.DataFrame) -> list[str]:
    """Return such as ["TTC has no messages or rounds to count"]; nothing without a mechanism."""
    labels = [mechanism_label(name) for name in mechanisms_in(rows)]
    if not labels:
        return []
    verb = "has" if len(labels) == 1 else "have"
    return [f"{joined(labels)} {verb} no messages or rounds to count"]


def left_out_remarks(layout: Layout, measures: list[str]) -> list[str]:
    """Return why the mechanisms lack these measures, if they lack any."""
    if any(name in _NEED_MESSAGES for name in measures):
        return no_counts_remarks(layout.rows)
    return []


def refusal(message: str, remarks: list[str]) -> MarketError:
    """Return an error about rows that are lacking, with any remark on why some did not count."""
    sentences = [f"{remark}." for remark in remarks]
    return MarketError(" ".join([message, *sentences]))


def without_mechanisms(layout: Layout) -> Layout:
    """Return the layout with only the rows that have counts. Refuse it if there are none."""
    rows = layout.rows[~is_mechanism(layout.rows)]
    if rows.empty:
        raise refusal(
            "This needs the rows of a policy such as da. For mechanisms alone, plot the means of "
            "a measure such as men_rank.",
            no_counts_remarks(layout.rows),
        )
    return replace(layout, rows=rows)


def able_to_have(layout: Layout, measures: list[str]) -> Layout:
    """Return the layout without its mechanisms, unless they can have one of these measures."""
    if all(name in _NEED_MESSAGES for name in measures):
        return without_mechanisms(layout)
    return layout
