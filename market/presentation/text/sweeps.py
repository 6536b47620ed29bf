"""A sweep's means and prices as text, a table to a setting.

A policy's "prices" are what `price_sweep` gives: its cost and its break-even prices. A `summary` is
a row of the `overview`: one policy's means and prices at one setting.
"""

import math
from collections.abc import Iterator

import pandas as pd

from market.costs import intervals
from market.costs.outcomes import OUTCOME_LABELS
from market.costs.prices import Costs, amount, recorded_recalls
from market.costs.verdict import WAITING_IS_BILLED, verdict_on_designs, verdict_on_setting
from market.display import align
from market.errors import counted, joined, plain
from market.problem.side import Array
from market.progress import Report, to_nobody, to_stderr
from market.simulation.machinery.specs import policy_label
from market.simulation.records.counts import ALL_COUNTS, COUNT_LABELS, COUNTS
from market.sweeps.columns import (
    GENERATOR,
    MEASURES,
    RANKS,
    Row,
    as_frame,
    measure_columns,
    show,
    show_setting,
)
from market.sweeps.contests import Across, Contest, check_across, contests, on_shared_markets
from market.sweeps.layout import (
    Layout,
    groups,
    mechanism_label,
    mechanisms_in,
    no_counts_remarks,
    read_layout,
)
from market.sweeps.pricing import amount_columns, price_sweep, pricings
from market.sweeps.summary import summarize

_FINEST_INTERVAL = 1e-6  # a narrower one gets no more decimal places than this does
_OTHER_PRICE_COLUMNS = ("priced_markets", "comparable", "cheapest", "clearly_cheapest", "unpriced")
_RANK_LABELS = {
    "men_rank": "mean rank by men (students)",
    "women_rank": "mean rank by women (schools)",
}


def overview(
    rows: pd.DataFrame,
    costs: Costs,
    ranks: bool = True,
    report: Report = to_stderr,
    across: Across = None,
) -> pd.DataFrame:
    """Return a row of means and prices for each setting and policy, with or without mean ranks."""
    rows = _with_measures_apart(rows, costs)
    layout = read_layout(rows, measured=[], report=to_stderr)
    measures = measure_columns(rows)
    if not ranks:
        measures = [name for name in measures if name not in RANKS]
    if "finished" in rows:
        measures.append("finished")

    means_by_key = {}
    for means in summarize(layout.rows, measures).to_dict("records"):
        means_by_key[_key(means, layout)] = means

    priced = price_sweep(layout.rows, costs, across=across, report=report)
    priced = priced.rename(columns={"markets": "priced_markets"})
    table = []
    for prices in priced.to_dict("records"):
        means = means_by_key[_key(prices, layout)]
        table.append(means | prices)
    return as_frame(table, columns=table[0])


def _with_measures_apart(rows: pd.DataFrame, costs: Costs) -> pd.DataFrame:
    """Call a user's measure "your_cost", if its name is that of a column of prices."""
    taken = {*amount_columns(rows, costs), *_OTHER_PRICE_COLUMNS}
    for name in taken.intersection(measure_columns(rows)):
        new_name = f"your_{name}"
        while new_name in rows:
            new_name = f"your_{new_name}"
        rows = rows.rename(columns={name: new_name})
    return rows


def _key(row: Row, layout: Layout) -> str:
    """Return a row's setting and policy as text, in which one NaN is equal to another."""
    return show_setting({name: row[name] for name in layout.keys})


def records(table: pd.DataFrame) -> list[Row]:
    """Return a table's rows for JSON, which has no NaN."""
    with_nones = table.astype(object).where(table.notna(), None)
    return with_nones.to_dict("records")


def sweep_lines(rows: pd.DataFrame, costs: Costs, across: Across = None) -> Iterator[str]:
    """Yield each setting's table, or one table for all the designs that are ranked together."""
    rows = _with_measures_apart(rows, costs)
    layout = read_layout(rows, measured=[], report=to_stderr)
    columns = check_across(layout, across)
    yield f"Means with 95% intervals; seed {joined(rows['sweep_seed'].unique())}."
    if columns:
        yield from _contests_lines(on_shared_markets(layout, columns, to_stderr), columns, costs)
    else:
        yield from _settings_lines(layout, costs)


def _contests_lines(layout: Layout, across: list[str], costs: Costs) -> Iterator[str]:
    for contest in contests(layout, across, pricings(layout, costs, to_stderr), to_stderr):
        if contest.designs:
            markets = len(next(iter(contest.designs.values())).rows)
            yield f"\n{plain(_heading(contest.setting))}; {counted(markets, 'market')}"
            yield from align(_table_of_designs(contest))
            yield from map(plain, verdict_on_designs(contest.pricing, contest.yardstick))
    for remark in no_counts_remarks(layout.rows):
        yield plain(f"{remark}, and so no cost to be ranked by.")


def _table_of_designs(contest: Contest) -> list[list[str]]:
    """Return a line for each design, since there may be many."""
    pricing = contest.pricing
    labels = {"pairs": "pairs"} | OUTCOME_LABELS | {"rounds": "rounds"}
    shown = [
        name for name in labels if all(name in pricing.columns(each) for each in pricing.table)
    ]
    lines = [["", *(labels[name] for name in shown), "cost", "beyond the cheapest"]]
    for design in pricing.table:
        columns = [pricing.column(design, name) for name in shown]
        cells = [_mean_of(values) for values in [*columns, pricing.cost_by_market(design)]]
        extra = with_interval(*pricing.extra_cost(design)) or "not ranked"
        lines.append([design, *cells, extra])
    return lines


def _mean_of(values: Array) -> str:
    return with_interval(intervals.mean(values), intervals.interval(values))


def _settings_lines(layout: Layout, costs: Costs) -> Iterator[str]:
    with_ranks = bool(mechanisms_in(layout.rows))  # having no cost, they are compared by those
    labels = _measure_labels(layout.rows, with_ranks)
    means = overview(layout.rows, costs, with_ranks, report=_unless_in_the_verdicts)
    tables = groups(means, layout.settings)
    # The tables come from `means`, and the verdicts from these. `overview` has given their notes.
    by_setting = pricings(layout, costs, to_nobody)
    all_rows = groups(layout.rows, layout.settings)
    for (setting, table), (_, pricing), (_, group) in zip(
        tables, by_setting, all_rows, strict=True
    ):
        summaries = table.to_dict("records")
        policies = [summary for summary in summaries if summary["policy"] in pricing.table]
        mechanisms = [summary for summary in summaries if summary["policy"] not in pricing.table]
        markets = summaries[0]["priced_markets"]
        yield f"\n{plain(_heading(setting))}; {counted(markets, 'market')}"
        yield from align(_table(policies, mechanisms, labels, costs, markets))
        for remark in no_counts_remarks(group):
            yield plain(f"{remark}, and so no cost to be ranked by.")
        for sentence in verdict_on_setting(pricing):
            yield plain(sentence)


def _unless_in_the_verdicts(note: str) -> None:
    if WAITING_IS_BILLED not in note:
        to_stderr(note)


def _measure_labels(rows: pd.DataFrame, with_ranks: bool) -> dict[str, str]:
    """Return the outcomes to show, with their labels: the pairs, any ranks, and the user's."""
    labels = {"pairs": "pairs"}
    if with_ranks:
        labels |= _RANK_LABELS
    usual = [*MEASURES, *recorded_recalls(rows)]
    for name in measure_columns(rows):
        if name not in usual:
            labels[name] = name.replace("_", " ")
    return labels


def _heading(setting: Row) -> str:
    """Return "9 men, 9 women, correlation 0, complete lists, capacity 1, men proposing"."""
    others = dict(setting)  # each one is taken out once it has been put into words
    side = others.pop("propose", None)
    parts = []
    if all(isinstance(others.get(name), int | float) for name in GENERATOR):
        men = others.pop("men")
        women = others.pop("women")
        parts.append(f"{men:,} men, {women:,} women")

        tastes = f"correlation {others.pop('correlation'):g}"
        if "women_correlation" in others:
            tastes += f" and {show(others.pop('women_correlation'))}"
        parts.append(tastes)

        list_length = others.pop("list_length")
        if list_length == women:
            parts.append("complete lists")
        else:
            parts.append(f"lists of {list_length:,}")
        parts.append(f"capacity {others.pop('capacity'):,}")

    if others:
        parts.append(show_setting(others))
    if side:  # it may be one of the columns that designs are ranked across
        parts.append(f"{side} proposing")
    return ", ".join(parts)


def _table(
    policies: list[Row], mechanisms: list[Row], labels: dict[str, str], costs: Costs, markets: int
) -> list[list[str]]:
    """Return one setting's table. A line is a label, and a cell for each policy and mechanism."""
    names = [policy_label(str(summary["policy"])) for summary in policies]
    names += [mechanism_label(summary["policy"]) for summary in mechanisms]
    lines = [["", *names]]
    lines += _measure_lines(policies + mechanisms, labels, markets)
    if policies:
        blanks = [""] * len(mechanisms)
        for line in _cost_lines(policies, costs, markets):
            lines.append(line + blanks)
    return lines


def _measure_lines(summaries: list[Row], labels: dict[str, str], markets: int) -> list[list[str]]:
    lines = []
    for measure, label in labels.items():
        cells = [_mean_with_markets(summary, measure, markets) for summary in summaries]
        lines.append([label, *cells])
    return lines


def _cost_lines(summaries: list[Row], costs: Costs, markets: int) -> list[list[str]]:
    """Return the lines that only policies have: the counts, the cost and the break-even prices."""
    counts = ALL_COUNTS if "recalls_cost" in summaries[0] else COUNTS
    lines = _measure_lines(summaries, {name: COUNT_LABELS[name] for name in counts}, markets)
    lines.append(["cost", *_means(summaries, "cost")])
    for measure in costs.outcome_prices:
        cells = [amount(summary[f"{measure}_cost"]) for summary in summaries]
        lines.append([f"  for {OUTCOME_LABELS[measure]}", *cells])
    if any(summary.get("finished", 1) < 1 for summary in summaries):
        lines.append(["share of runs that finished", *_means(summaries, "finished")])

    break_even_lines = {
        "break-even price of a pre-emptive rejection": _means(summaries, "break_even"),
        "  in 95% of single markets": [_break_even_range(summary) for summary in summaries],
        "break-even price of a cutoff": _means(summaries, "break_even_announcement"),
    }
    for label, cells in break_even_lines.items():
        if any(cells):
            lines.append([label, *cells])
    return lines


def _means(summaries: list[Row], measure: str) -> list[str]:
    return [with_interval(summary[measure], summary[f"{measure}_ci"]) for summary in summaries]


def _mean_with_markets(summary: Row, measure: str, in_heading: int) -> str:
    """Return a mean, with its number of markets if that is not the heading's."""
    mean = with_interval(summary[measure], summary[f"{measure}_ci"])
    markets = summary["markets"]
    if f"{measure}_markets" in summary:  # some values are missing
        markets = summary[f"{measure}_markets"]
    if markets == in_heading:
        return mean
    return f"{mean} ({counted(markets, 'market')})".strip()


def with_interval(mean: float, ci: float) -> str:
    """Return "1.234 +/- 0.042", to two digits of the interval; "" for no value."""
    if math.isnan(mean):
        return ""
    if not 0 < ci < math.inf:
        return amount(mean)
    exponent = math.floor(math.log10(max(ci, _FINEST_INTERVAL)))  # -2 for 0.042
    places = max(0, 1 - exponent)
    return f"{mean:,.{places}f} +/- {ci:,.{places}f}"


def _break_even_range(summary: Row) -> str:
    """Return "0.4 to 0.6", where one more market's break-even price would fall; "" if unknown."""
    mean = summary["break_even"]
    spread = summary["break_even_spread"]
    if spread > 0:
        return f"{amount(mean - spread)} to {amount(mean + spread)}"
    return ""
