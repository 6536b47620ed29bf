"""Setting any designs against one another: policies, under any strategies, sides and run options.

Rows say only whether a run ends like DA *under the same options*, and that DA may itself leave
seats empty. So here a design must finish stable among the same people, as plain DA does. All stable
matchings place the same people, and so none is cheap by doing less.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from market.costs.like_with_like import LIKE_DA, SAME_LEAVERS
from market.costs.pricing import Pricing
from market.errors import MarketError, counted, joined, one_or_more, plain
from market.problem.side import SIDES, Array
from market.progress import Report
from market.simulation.machinery.conditions import RUN_OPTIONS, Conditions
from market.sweeps.columns import Row, distinct, show
from market.sweeps.designs import DEFAULTS, check_design_column, design_label, is_value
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


def check_across(layout: Layout, across: Across) -> list[str]:
    """Return the settings to rank across. The policy always is, and so is left out."""
    names = (
        []
        if across is None or (isinstance(across, list) and not across)
        else one_or_more(across, "across")
    )
    for name in names:
        check_design_column(layout, name, "across")
    return [name for name in layout.settings if name in names]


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
    all_contests = []
    unproved: list[str] = []
    for shared, designs in gathered.values():
        table, by_clues = _judged(designs)
        all_contests.append(Contest(shared, designs, Pricing(table, costs, da=None)))
        unproved += by_clues
    _report_doubts(layout, distinct(unproved), report)
    return all_contests


def _report_doubts(layout: Layout, unproved: list[str], report: Report) -> None:
    if unproved:
        report(
            "Note: these were ranked because their number of pairs and mean ranks agree with a "
            f"ranked design's on every market: {plain('; '.join(unproved))}. To be sure that they "
            'are stable, sweep with measures="blocking_pairs".'
        )
    if has_own_agents(layout.rows):
        report(
            "Note: any agents of yours that leave by themselves are taken to do so in every design."
        )


# Like with like


def _judged(designs: dict[str, Design]) -> tuple[dict[str, dict[str, Array]], list[str]]:
    """Return each design's columns for a `Pricing`, and the designs that are ranked on clues."""
    if not designs:  # there are only mechanisms
        return {}, []
    plainest = min(designs.values(), key=_distance_from_plain_da)
    same_people = [name for name, each in designs.items() if _has_same_people(each, plainest)]
    finished = {name: designs[name] for name in same_people if all_finished(designs[name].rows)}

    sure = [name for name, design in finished.items() if _is_known_to_be_stable(design)]
    doubtful = [name for name, design in finished.items() if not _records_blocking(design)]
    if not sure:  # as with leavers and no recalls. Then, as ever, they must end as plain DA does
        sure = [name for name, design in finished.items() if design is plainest and _is_da(design)]
        doubtful = list(finished)
    yardsticks = [designs[name] for name in sure]
    by_clues = [
        name for name in doubtful if name not in sure and _agrees(designs[name], yardsticks)
    ]

    table = {}
    for name, design in designs.items():
        columns = dict(design.pricing.columns(design.policy))
        markets = len(design.rows)
        columns[LIKE_DA] = np.full(markets, name in sure or name in by_clues)
        columns[SAME_LEAVERS] = np.full(markets, name in same_people)
        table[name] = columns
    return table, by_clues


def _distance_from_plain_da(design: Design) -> tuple[int, bool]:
    changed = sum(
        not is_value(name, value, DEFAULTS.get(name)) for name, value in design.cells.items()
    )
    return changed, not _is_da(design)


def _is_da(design: Design) -> bool:
    return design.policy == design.pricing.da and bool(men_ask_in_order(design.rows).all())


def _has_same_people(design: Design, other: Design) -> bool:
    return bool(design.column(SAME_LEAVERS).all()) and _who_is_absent(design) == _who_is_absent(
        other
    )


def _who_is_absent(design: Design) -> list[object]:
    """Return all that decides who is absent at the end of a design's runs, besides the seed."""
    conditions = _conditions(design)
    deadline = conditions.deadline
    reasons: list[object] = []
    for option in conditions.comings_and_goings:
        shares = [conditions.share(option, side) for side in SIDES]
        last_round = getattr(conditions, f"{option}_by")
        if deadline is not None and deadline < last_round:
            reasons.append((option, shares, last_round, deadline))
        elif option == "leave":  # every leaver has gone, and every latecomer is here
            reasons.append((option, shares))
    return reasons


def _conditions(design: Design) -> Conditions:
    """Return a design's run options, so far as they decide who is there and who is recalled."""
    rows = design.rows
    used = [option for option in ("leave", "arrive", "recall") if uses(rows, option).any()]
    names = used + [f"{option}_by" for option in used] + ["deadline"]
    values = {name: rows[name].iloc[0] for name in names if name in rows and name in RUN_OPTIONS}
    return Conditions(**{name: value for name, value in values.items() if show(value) != "none"})


def _records_blocking(design: Design) -> bool:
    return "blocking_pairs" in design.pricing.columns(design.policy)


def _is_known_to_be_stable(design: Design) -> bool:
    """Whether the rows say so, or theory does: DA is stable, unless a freed place stays empty."""
    if _records_blocking(design):
        return not design.column("blocking_pairs").any()
    rows = design.rows
    if has_own_agents(rows) or not men_ask_in_order(rows).all():
        return False
    conditions = _conditions(design)
    proposers = rows["propose"].iloc[0] if "propose" in rows else "men"
    fills_every_place = conditions.recall or conditions.share("leave", proposers) == 0
    return fills_every_place and design.policy in design.pricing.like_da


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
