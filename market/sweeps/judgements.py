"""How each row's run compares with DA's, brought up to date as the rows are read for pricing.

Rows record this only where it was in doubt. So `ends_like_da` is lacking in the usual sweep of DA
and ADA, and also in some that older releases saved. Rows do not hold the pairs, so we then go by
three clues: the number of pairs and each side's mean rank. A finished run ends like DA if those
agree with a policy's that is sure to.

Below, `rows` are those of one policy at one setting.
"""

import math

import numpy as np
import pandas as pd

from market.costs.like_with_like import IS_OVER, LIKE_DA, SAME_LEAVERS, USEFUL
from market.costs.prices import recorded_recalls
from market.problem.side import Array
from market.simulation.machinery.conditions import RUN_OPTIONS
from market.simulation.machinery.specs import built_in_named, is_compilable
from market.simulation.policies import DA
from market.sweeps.columns import IN_ORDER, RANKS, rows_have_wages

CLUES = ("pairs", *RANKS)


def judged_columns(
    by_policy: dict[str, pd.DataFrame], da: str | None
) -> dict[str, dict[str, Array]]:
    """Return each policy's columns of `JUDGES`, with whatever its rows leave unsaid filled in."""
    finished = {name: rows for name, rows in by_policy.items() if all_finished(rows)}
    yardstick = _find_yardstick(finished)
    columns = {}
    for name, rows in by_policy.items():
        like_da = name in finished and _has_das_pairs(name, rows, yardstick)
        columns[name] = {
            LIKE_DA: np.full(len(rows), like_da),
            SAME_LEAVERS: _same_leavers(rows),
            USEFUL: _useful(rows, None if da is None else by_policy[da]),
            IS_OVER: np.full(len(rows), True),  # a run gets its row only then
        }
    return columns


def goes_by_clues(name: str, rows: pd.DataFrame) -> bool:
    """Whether only the clues can say that a policy has DA's pairs."""
    return not _is_recorded(rows) and not _is_sure_of_das_pairs(name, rows)


def uses(rows: pd.DataFrame, option: str) -> pd.Series:
    """Return True for each row that was run with the option "leave", "arrive" or "recall"."""
    if option not in rows or USEFUL not in rows:  # without that, it is the user's own setting
        return pd.Series(False, index=rows.index)
    if option == "recall" and not recorded_recalls(rows):  # likewise
        return pd.Series(False, index=rows.index)
    is_default = rows[option].map(RUN_OPTIONS[option].is_default).astype(bool)
    return rows[option].notna() & ~is_default


def _is_recorded(rows: pd.DataFrame) -> bool:
    return LIKE_DA in rows and bool(rows[LIKE_DA].notna().all())


def _has_das_pairs(name: str, rows: pd.DataFrame, yardstick: pd.DataFrame | None) -> bool:
    if LIKE_DA in rows and rows[LIKE_DA].eq(False).any():
        return False
    if _is_recorded(rows):
        return True
    if not all(clue in rows for clue in CLUES):  # the number of pairs alone proves nothing
        return _is_sure_of_das_pairs(name, rows)
    return _clues_agree(rows, yardstick)


def _same_leavers(rows: pd.DataFrame) -> Array:
    if SAME_LEAVERS not in rows:  # only a user's own agents can leave of their own accord
        return np.full(len(rows), True)
    return ~rows[SAME_LEAVERS].eq(False).to_numpy(bool, na_value=False)


def _useful(rows: pd.DataFrame, das_rows: pd.DataFrame | None) -> Array:
    """Rows record these only where the counts cannot tell. See `count_useful`."""
    if das_rows is None or rows_have_wages(rows):
        return np.full(len(rows), math.nan)
    proposals_saved = das_rows["proposals"] - rows["proposals"]
    useful = proposals_saved.where(men_ask_in_order(rows) & ~uses(rows, "recall"))
    if USEFUL in rows:
        useful = rows[USEFUL].astype(float).fillna(useful)
    return useful.to_numpy(float, na_value=math.nan)


def all_finished(rows: pd.DataFrame) -> bool:
    """Whether no deadline cut a run short."""
    if "finished" in rows:
        return not rows["finished"].eq(False).any()
    if "deadline" not in rows:
        return True
    reached_deadline = rows["rounds"] >= rows["deadline"].astype(float)
    return not reached_deadline.any()


def _find_yardstick(finished: dict[str, pd.DataFrame]) -> pd.DataFrame | None:
    """Return the rows of the first policy that is sure to have DA's pairs, if there is one."""
    for name, rows in finished.items():
        if _is_sure_of_das_pairs(name, rows):
            return rows
    return None


def _is_sure_of_das_pairs(name: str, rows: pd.DataFrame) -> bool:
    """Whether a policy is DA, or is ADA, Partial, Margin or Standing with nothing unusual.

    This tells from the rows what `Variant.finds_das_pairs` told when they were made.
    """
    true_name = name
    if "built_in" in rows:
        recorded_names = rows["built_in"].dropna()
        if not recorded_names.empty:
            true_name = recorded_names.iloc[0]
    policy = built_in_named(true_name)
    if policy is None:
        return False
    if policy == DA():
        return True
    if has_own_agents(rows) or uses(rows, "leave").any() or uses(rows, "arrive").any():
        return False
    return is_compilable(policy) and men_ask_in_order(rows).all()


def has_own_agents(rows: pd.DataFrame) -> bool:
    """Whether a user's subclass of Man or Woman played."""
    return bool(rows.filter(["man_class", "woman_class"]).notna().any(axis=None))


def men_ask_in_order(rows: pd.DataFrame) -> pd.Series:
    """Return True for each row whose men had no strategy."""
    if "strategy" not in rows:
        return pd.Series(True, index=rows.index)
    return rows["strategy"].isna() | rows["strategy"].eq(IN_ORDER)


def _clues_agree(rows: pd.DataFrame, yardstick: pd.DataFrame | None) -> bool:
    """Whether the number of pairs and the mean ranks are the yardstick's, on every market."""
    if yardstick is None:
        return False
    return all(rows[name].equals(yardstick[name]) for name in CLUES)
