"""Setting any designs against one another: policies, under any strategies, sides and run options.

Rows say only whether a run ends like DA *under the same options*, and that DA may itself leave
seats empty. So here a design must finish stable among the same people, as plain DA does. All stable
matchings place the same people, and so none is cheap by doing less.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from market.costs.like_with_like import LIKE_DA, QUITTERS, SAME_LEAVERS, STABLE
from market.costs.prices import Costs
from market.costs.pricing import Pricing
from market.errors import MarketError, counted, joined, one_or_more, plain
from market.problem.side import SIDES, Array
from market.progress import Report
from market.simulation.machinery.conditions import RUN_OPTIONS, Conditions
from market.sweeps.columns import MOVES, Row, show, show_setting
from market.sweeps.designs import (
    DEFAULTS,
    DESIGN_COLUMNS,
    check_design_column,
    design_label,
    is_value,
)
from market.sweeps.judgements import CLUES, all_finished, has_own_agents, men_ask_in_order, uses
from market.sweeps.layout import Layout, groups, varying

Across = str | Iterable[str] | None


class Design(NamedTuple):
    """A policy at one of a sweep's settings."""

    setting_index: int
    policy: str
    cells: Row  # its values in the columns that designs are ranked across
    rows: pd.DataFrame
    pricing: Pricing  # of all the policies at that setting

    def column(self, name: str) -> Array:
        """Return its value on each market."""
        return self.pricing.column(self.policy, name)


class Contest(NamedTuple):
    """The designs that share all their other settings, by name, and their pricing."""

    setting: Row
    designs: dict[str, Design]
    pricing: Pricing
    yardstick: str | None  # plain DA, if no design is known to be stable and they must end like it


def check_across(layout: Layout, across: Across) -> list[str]:
    """Return the settings to rank across. The policy always is, and so is left out."""
    if across is None or (isinstance(across, list) and not across):
        return []
    names = one_or_more(across, "across")
    for name in names:
        check_design_column(layout, name, "across")
    return [name for name in layout.settings if name in names]


def rival_columns(layout: Layout) -> list[str]:
    """Return the settings that vary, and that change neither the markets nor who is in them."""
    columns = []
    for name in varying(layout.rows, layout.settings):
        if name in DESIGN_COLUMNS and name not in MOVES and layout.market:
            by_market = layout.rows.groupby(layout.market, dropna=False, sort=False)
            if by_market[name].nunique(dropna=False).max() > 1:  # or it is a user's own setting
                columns.append(name)
    return columns


def on_shared_markets(layout: Layout, across: list[str], report: Report) -> Layout:
    """Return the layout with just the markets that all rival designs ran, in one order."""
    if not layout.market or "policy" not in layout.rows:
        raise MarketError("To pair runs, the rows need a policy, and a seed for each market.")
    kept = []
    for _, rows in groups(layout.rows, _other_settings(layout, across)):
        n_designs = rows.groupby([*across, "policy"], dropna=False, sort=False).ngroups
        by_market = rows.groupby(layout.market, dropna=False, sort=False)
        is_shared = by_market["policy"].transform("size") == n_designs
        if not is_shared.any():
            raise MarketError(
                f"No market was run at every value of {joined(across)}, so the runs cannot be "
                "paired. Sweep them together, or with one seed. A setting of your own markets "
                "cannot be ranked across, whatever its name."
            )
        left_out = by_market.ngroup()[~is_shared].nunique()
        if left_out:
            report(f"Note: left out {counted(left_out, 'market')} that some design lacks.")
        kept += list(rows.index[is_shared])
    rows = layout.rows.loc[sorted(kept)]
    # Each design's markets must come in one order. Sorting by setting too keeps the table's order.
    numbers = {
        "setting": rows.groupby(layout.settings, dropna=False, sort=False).ngroup(),
        "market": rows.groupby(layout.market, dropna=False, sort=False).ngroup(),
    }
    in_order = pd.DataFrame(numbers).sort_values(list(numbers), kind="stable").index
    return replace(layout, rows=rows.loc[in_order])


def _other_settings(layout: Layout, across: list[str]) -> list[str]:
    return [name for name in layout.settings if name not in across]


def contests(
    layout: Layout, across: list[str], by_setting: list[tuple[Row, Pricing]], report: Report
) -> list[Contest]:
    """Gather the `pricings` of a layout, which is `on_shared_markets`, into contests."""
    others = _other_settings(layout, across)
    named_for = varying(layout.rows, across)
    gathered: dict[str, tuple[Row, dict[str, Design]]] = {}
    all_rows = groups(layout.rows, layout.settings)
    for index, ((setting, pricing), (_, rows)) in enumerate(zip(by_setting, all_rows, strict=True)):
        shared = {name: setting[name] for name in others}
        _, designs = gathered.setdefault(repr(shared), (shared, {}))
        cells = {name: setting[name] for name in across}
        for policy in pricing.table:
            its_rows = rows[rows["policy"] == policy]
            name = design_label({"policy": policy} | {name: cells[name] for name in named_for})
            designs[name] = Design(index, policy, cells, its_rows, pricing)

    costs = by_setting[0][1].costs
    return [_contest(shared, designs, costs, report) for shared, designs in gathered.values()]


# Like with like


def _contest(setting: Row, designs: dict[str, Design], costs: Costs, report: Report) -> Contest:
    if not designs:  # there are only mechanisms
        return Contest(setting, designs, Pricing({}, costs, da=None), yardstick=None)
    plainest = min(designs, key=lambda name: (_distance_from_plain_da(designs[name]), name))
    same_people = [name for name in designs if _has_same_people(designs[name], designs[plainest])]
    finished = [name for name in same_people if all_finished(designs[name].rows)]

    stable = {name: _is_stable(designs[name]) for name in finished}
    sure = [name for name in finished if stable[name]]
    doubtful = [name for name in finished if stable[name] is None]
    yardstick = None
    if not sure and plainest in finished and _is_da(designs[plainest]) and _act_alike(designs):
        yardstick = plainest  # as with leavers and no recalls
        sure = [plainest]
        doubtful = [name for name in finished if name != plainest]
    by_clues = [name for name in doubtful if _agrees(designs[name], [designs[one] for one in sure])]

    table = {}
    for name, design in designs.items():
        columns = dict(design.pricing.columns(design.policy))
        markets = len(design.rows)
        columns[LIKE_DA] = np.full(markets, name in sure or name in by_clues)
        columns[SAME_LEAVERS] = np.full(markets, name in same_people)
        if stable.get(name, False) is not None:
            columns[STABLE] = np.full(markets, bool(stable.get(name)))
        table[name] = columns

    doubts = [] if costs.prices_outcomes else list(_doubts(sure, by_clues, yardstick))
    if len(same_people) < len(designs):
        doubts.append(f"only designs with the same people as {plainest} are ranked.")
    where = f"at {show_setting(setting)}, " if setting else ""
    for doubt in doubts:
        report(plain(f"Note: {where}{doubt}"))
    return Contest(setting, designs, Pricing(table, costs, da=None), yardstick)


def _doubts(sure: list[str], by_clues: list[str], yardstick: str | None) -> Iterator[str]:
    if not sure:
        yield "no design is known to finish stable, so none is ranked."
    if yardstick:
        yield f"no design is known to finish stable, so those are ranked that end like {yardstick}."
    if by_clues:
        yield (
            "rows do not hold the pairs, so these are ranked because their number and mean ranks "
            f"agree with a ranked design's on every market: {'; '.join(by_clues)}."
        )


def _distance_from_plain_da(design: Design) -> tuple[float, ...]:
    """Whoever is nearest decides which people must be there, so it is first of all the fullest."""
    conditions = _conditions(design)
    is_cut_short = any(_ends_before(conditions, option) for option in conditions.comings_and_goings)
    leavers = sum(conditions.share("leave", side) for side in SIDES)
    changed = [
        name for name, cell in design.cells.items() if not is_value(name, cell, DEFAULTS.get(name))
    ]
    return _may_have_quitters(design), is_cut_short, leavers, len(changed), not _is_da(design)


def _is_da(design: Design) -> bool:
    return design.policy == design.pricing.da


def _act_alike(designs: dict[str, Design]) -> bool:
    """Whether all have one strategy and the same agents. If not, no one DA can speak for them."""
    rows = pd.concat(design.rows for design in designs.values())
    columns = [name for name in ("strategy", "man_class", "woman_class") if name in rows]
    return not varying(rows, columns)


def _has_same_people(design: Design, other: Design) -> bool:
    if not design.column(SAME_LEAVERS).all():
        return False
    if design.setting_index == other.setting_index:  # both lack those whom that setting's DA does
        return True
    if _may_have_quitters(design) or _may_have_quitters(other):
        return False
    return _who_is_absent(design) == _who_is_absent(other)


def _may_have_quitters(design: Design) -> bool:
    rows = design.rows
    return has_own_agents(rows) and not (QUITTERS in rows and rows[QUITTERS].eq(False).all())


def _who_is_absent(design: Design) -> list[object]:
    """Return all that decides who is absent at the end of a design's runs, besides the seed."""
    conditions = _conditions(design)
    reasons: list[object] = []
    for option in conditions.comings_and_goings:
        shares = [conditions.share(option, side) for side in SIDES]
        if _ends_before(conditions, option):
            last_round = getattr(conditions, f"{option}_by")
            reasons.append((option, shares, last_round, conditions.deadline))
        elif option == "leave":  # every leaver has gone, and every latecomer is here
            reasons.append((option, shares))
    return reasons


def _ends_before(conditions: Conditions, option: str) -> bool:
    """Whether the deadline may come before all have had their time to "leave", or to "arrive"."""
    last_round = getattr(conditions, f"{option}_by")
    return conditions.deadline is not None and conditions.deadline < last_round


def _conditions(design: Design) -> Conditions:
    """Return a design's run options, so far as they decide who is there and who is recalled."""
    rows = design.rows
    used = [option for option in ("leave", "arrive", "recall") if uses(rows, option).any()]
    names = used + [f"{option}_by" for option in used] + ["deadline"]
    values = {name: rows[name].iloc[0] for name in names if name in rows and name in RUN_OPTIONS}
    return Conditions(**{name: value for name, value in values.items() if show(value) != "none"})


def _is_stable(design: Design) -> bool | None:
    """Whether a design's finished runs are all stable; None if neither the rows nor theory say."""
    rows = design.rows
    if STABLE in rows and rows[STABLE].notna().all():
        return bool(rows[STABLE].all())
    if "blocking_pairs" in design.pricing.columns(design.policy):
        return not design.column("blocking_pairs").any()

    # DA is stable, unless a freed place stays empty.
    conditions = _conditions(design)
    proposers = rows["propose"].iloc[0] if "propose" in rows else "men"
    fills_every_place = conditions.recall or conditions.share("leave", proposers) == 0
    is_as_usual = men_ask_in_order(rows).all() and not has_own_agents(rows)
    if is_as_usual and fills_every_place and design.policy in design.pricing.like_da:
        return True
    return None


def _agrees(design: Design, yardsticks: list[Design]) -> bool:
    """Whether, on every market, all three clues agree with those of one of the yardsticks."""
    if not all(clue in design.rows for clue in CLUES):
        return False
    clues = design.rows[list(CLUES)].to_numpy(float)
    agrees = np.full(len(clues), False)
    for yardstick in yardsticks:
        theirs = yardstick.rows[list(CLUES)].to_numpy(float)
        agrees |= np.isclose(clues, theirs, rtol=0, atol=0, equal_nan=True).all(axis=1)
    return bool(agrees.all())
