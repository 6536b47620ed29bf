"""What plots of a sweep's rows share: labels, colours, the x axis, and the small print.

A `Layout` has nothing to do with the page. It holds the rows, and says which of their columns are
settings (inputs, such as "correlation") as against measures (outcomes, such as "rounds"). "A panel
to a setting" means a panel for each combination of those columns' values.
"""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from market.costs.like_with_like import LIKE_DA
from market.costs.outcomes import OUTCOME_LABELS
from market.errors import MarketError, counted, is_number, joined
from market.presentation.plots.colours import run_colours
from market.presentation.plots.style import literal, note, text_width
from market.problem.side import SIDES
from market.progress import to_stderr
from market.simulation.machinery.specs import policy_label
from market.simulation.records.counts import COUNT_LABELS
from market.sweeps.columns import MOVES, in_words, is_two_shares, show, show_value
from market.sweeps.layout import (
    Layout,
    Settings,
    check_rows,
    groups,
    mechanism_label,
    mechanisms_in,
    read_layout,
    varying,
)
from market.sweeps.summary import remarks_on_ranks

_LETTERS_UNDER_A_TICK = 16
_LABELS = COUNT_LABELS | {
    "men": "number of men",
    "women": "number of women",
    "correlation": "correlation c",
    "women_correlation": "women's correlation",
    "men_rank": "men's rank of their partner",
    "women_rank": "women's rank of their partner",
    "seconds": "seconds to solve",
}


def wording(column: str) -> str:
    """Return a column's name in words."""
    return _LABELS.get(column, str(column).replace("_", " "))


def axis_label(column: str) -> str:
    """Return what an axis calls a column."""
    return literal(wording(column))


def layout_of(
    rows: pd.DataFrame, measures: list[str], settings: Settings, needed: Sequence[str] = ()
) -> Layout:
    """Return the layout of rows that must have the measures, the `needed` columns, and a policy."""
    check_rows(rows, [*needed, "policy"])
    return read_layout(rows, measures, to_stderr, settings)


def only_varying_setting(layout: Layout) -> str:
    """Return the one setting that varies, for the x axis, or else ask the user to name one."""
    choices = varying(layout.rows, layout.settings)
    if len(choices) == 1:
        return choices[0]
    options = joined(choices or layout.settings, last="or")
    if options:
        raise MarketError(f"Name a column for the x axis: {options}.")
    raise MarketError("Name a column for the x axis.")


def colours_in(rows: pd.DataFrame) -> dict[str, str]:
    """Return a colour for each name in the column "policy"."""
    names = rows["policy"]
    policies = names
    if "built_in" in rows:  # which built-in policy a name stands for, if any
        policies = rows["built_in"].fillna(names)
    policy_of = dict(zip(names, policies, strict=True))  # such as {"fast": "ada"}
    colours = run_colours(names=list(policy_of), policies=list(policy_of.values()))
    return dict(zip(policy_of, colours, strict=True))


def by_policy(rows: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Yield each policy's name, its label and its rows. Only the mechanism "ttc" is "TTC"."""
    mechanisms = mechanisms_in(rows)
    for values, policy_rows in groups(rows, ["policy"]):
        name = values["policy"]
        label = mechanism_label(name) if name in mechanisms else policy_label(str(name))
        yield name, literal(label), policy_rows


def by_setting(layout: Layout, but: Sequence[str] = ()) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each setting's label, such as "c = 0.5", and its rows. Columns in `but` do not count.

    Plots go through this so that none averages unlike markets.
    """
    columns = [column for column in varying(layout.rows, layout.settings) if column not in but]
    for values, setting_rows in groups(layout.rows, columns):
        parts = []
        for column, value in values.items():
            name = "c" if column == "correlation" else wording(column)
            parts.append(in_words(column, value) or f"{name} = {show_value(column, value)}")
        yield literal(", ".join(parts)), setting_rows


def footnote(
    figure: Figure, layout: Layout, remarks: Iterable[str], seed: int | None = None
) -> None:
    """Note under a figure what is held fixed, the seed, the number of markets, and the remarks."""
    facts = _fixed_settings(layout)
    if seed is not None:
        facts.append(f"seed {seed}")
    elif "sweep_seed" in layout.rows:
        seeds = layout.rows["sweep_seed"].unique()
        facts.append(f"sweep seed {joined(seeds, most=5)}")
    parts = [", ".join(facts)] if facts else []
    parts.append(_how_many_markets(layout))
    parts.extend(remarks)
    note(figure, "; ".join(parts))


def _fixed_settings(layout: Layout) -> list[str]:
    """Return, as in "men 100", the settings that all rows share, less those at a usual value."""
    fixed = {}
    for column in layout.settings:
        values = layout.rows[column]
        if values.nunique(dropna=False) == 1:
            fixed[column] = values.iloc[0]
    # Lists are usually complete. A setting that is not named here is usually None, like a deadline.
    usual = {"capacity": 1, "propose": "men", "list_length": fixed.get("women")}
    facts = []
    for column, value in fixed.items():
        if show(value) != show(usual.get(column)):
            name = str(column).replace("_", " ")
            words = None if column == "strategy" else in_words(column, value)
            facts.append(words or f"{name} {show_value(column, value)}")
    return facts


def _how_many_markets(layout: Layout) -> str:
    """Return such as "20 markets" or "18 to 20 markets for each setting"."""
    sizes = [len(group) for _, group in groups(layout.rows, layout.keys)]
    text = counted(max(sizes), "market")
    if min(sizes) < max(sizes):
        text = f"{min(sizes):,} to {text}"
    if varying(layout.rows, layout.settings):
        text += " for each setting"
    return text


def measure_remarks(layout: Layout, measures: list[str]) -> list[str]:
    """Return what a reader must know of these measures, if anything."""
    remarks = remarks_on_ranks(layout, measures)
    for measure in measures:
        missing = int(layout.rows[measure].isna().sum())
        if missing:
            remarks.append(f"{wording(measure)} has no value in {counted(missing, 'run')}")
    return remarks


def ending_remarks(priced: pd.DataFrame) -> list[str]:
    """Return what a reader must know if `price_sweep` ranked runs that end unlike DA."""
    if LIKE_DA not in priced or priced[LIKE_DA].all():
        return []
    remarks = ["some runs are cut short or lack DA's pairs, and pay for how they end"]
    for measure in priced["unpriced"].dropna().unique():
        remarks.append(f"{OUTCOME_LABELS[measure]} are left unpriced")
    return remarks


class XAxis:
    """Places a setting's values on the x axis.

    If all are numbers, each stands at its value. Otherwise they are categories, which stand at
    0, 1, 2, ...: any numbers in order, and then the rest as they come. Shares such as (0.1, 0) are
    numbers too, if only one side ever has any.
    """

    def __init__(self, values: pd.Series) -> None:
        self._column = str(values.name)
        distinct = values.drop_duplicates().tolist()
        self._side = _only_side_that_moves(self._column, distinct)
        self.wording = wording(self._column)
        if self._column in MOVES and any(map(is_two_shares, distinct)):
            self.wording = f"those who {MOVES[self._column]}"
        if self._side is not None:
            distinct = self._shares(distinct)
            self.wording = f"share of {SIDES[self._side]} who {MOVES[self._column]}"
        numbers = sorted(value for value in distinct if is_number(value))
        others = [value for value in distinct if not is_number(value)]
        self.numeric = not others
        self._whole = self.numeric and all(number == int(number) for number in numbers)
        self._categories: list[str] = []
        if not self.numeric:
            for value in numbers + others:
                text = self._show(value)
                if text not in self._categories:
                    self._categories.append(text)

    def _show(self, value: object) -> str:
        return in_words(self._column, value) or show_value(self._column, value)

    def _shares(self, values: Iterable[Any]) -> list[float]:
        return [value[self._side or 0] if is_two_shares(value) else 0 for value in values]

    def positions(self, values: pd.Series) -> list[float]:
        """Return where each value stands."""
        if self._side is not None:
            return self._shares(values)
        if self.numeric:
            return list(values)
        return [self._categories.index(self._show(value)) for value in values]

    def set_ticks(self, ax: Axes) -> None:
        """Label the categories or, if the values are whole numbers, put no tick between them."""
        if not self.numeric:
            labels = [_wrapped(text) for text in self._categories]
            ax.set_xticks(range(len(labels)), labels)
            widest = text_width(line for label in labels for line in label.splitlines())
            if widest * len(labels) > ax.get_window_extent().width / ax.figure.dpi:
                ax.set_xticks(range(len(labels)), labels, rotation=35, horizontalalignment="right")
        elif self._side is not None:
            ax.xaxis.set_major_formatter(lambda share, _: f"{100 * share:.10g}%")
        elif self._whole and ax.get_xscale() == "linear":
            ax.xaxis.set_major_locator(MaxNLocator(nbins=7, integer=True, steps=[1, 2, 5, 10]))


def _wrapped(label: str) -> str:
    lines = textwrap.wrap(label, _LETTERS_UNDER_A_TICK, break_long_words=False)
    return "\n".join(literal(line) for line in lines)


def _only_side_that_moves(column: str, values: list[Any]) -> int | None:
    """Return 0 for values of `leave` such as 0, (0.1, 0) and (0.2, 0); and 1 for the women."""
    pairs = [value for value in values if is_two_shares(value)]
    others_are_zero = all(is_two_shares(value) or show(value) in ("0", "none") for value in values)
    sides = {side for pair in pairs for side, share in enumerate(pair) if share > 0}
    if column in MOVES and others_are_zero and len(sides) == 1:
        return sides.pop()
    return None
