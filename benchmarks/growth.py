"""Time every public function and command on an input, and on one ten times as large.

python benchmarks/growth.py [--only TEXT] prints a row for each, and marks those that take over
twenty times as long. It takes some ten minutes.
"""

import argparse
import contextlib
import io
import os
import tempfile
import time
from collections.abc import Callable
from typing import Any

import pandas as pd

import market as mk
from market import plots
from market.cli.main import main as command_line
from market.progress import progress_bar

MOST_GROWTH = 20
Work = Callable[[Any], object]


def correlated(size: int) -> mk.Market:
    return mk.random_market(size, correlation=0.5, seed=1)


def singles(size: int) -> dict[int, list[int]]:
    return {person: [person] for person in range(size)}


def tables(size: int) -> list[Any]:
    return [side.entries.reshape(size, size) for side in correlated(size).sides()]


def complete(scale: int) -> mk.Market:
    return correlated(round(150 * scale**0.5))


def short(scale: int) -> mk.Market:
    return mk.random_market(1500 * scale, list_length=5, seed=1)


def crowded(scale: int) -> mk.Market:
    return mk.random_market(500 * scale, 3, capacity=100 * scale, correlation=0.5, seed=1)


def city(scale: int) -> mk.Market:
    tastes = mk.random_market(2000 * scale, 20 * scale, list_length=5, seed=1)
    choices = pd.DataFrame.from_dict(dict(tastes.men), orient="index")
    choices.columns = [f"choice {number}" for number in range(1, 6)]
    choices.to_csv(f"city-{scale}.csv", index_label="student")
    return mk.read_tables(f"city-{scale}.csv", None, 95, report=lambda _: None)


class Case:
    """A market, with what the functions need of it."""

    def __init__(self, draw: Callable[[int], mk.Market], scale: int) -> None:
        self.draw = draw
        self.scale = scale
        self.market = draw(scale)
        self.name = f"{draw.__name__}-{scale}"
        self.both = mk.compare(self.market)
        self.matching_file = f"{self.name}-pairs.csv"
        mk.write_matching(self.both["da"], self.matching_file)
        self.source = f"--men {self.name}.csv --capacities 95"  # how a command names the market
        if draw is not city:
            self.source = f"{self.name}.json"
            mk.write_market(self.market, self.source)


def command(text: str) -> None:
    try:
        command_line(text.split())
    except SystemExit as stop:
        if stop.code == 2:
            raise mk.MarketError(text) from None


def drawn(figure: Any) -> None:
    plots.save(figure, "figure.png", overwrite=True)


ON_MARKETS: dict[str, Work] = {
    "draw or read": lambda c: c.draw(c.scale),
    "resample": lambda c: mk.resample(c.market, 1, ties="lottery"),
    "drop_unreturned": lambda c: c.market.drop_unreturned(),
    "write_market": lambda c: mk.write_market(c.market, "m.json", overwrite=True),
    "format_market": lambda c: mk.format_market(c.market),
    "simulate DA, agents": lambda c: mk.simulate(c.market),
    "simulate ADA, agents": lambda c: mk.simulate(c.market, "ada"),
    "simulate with options": lambda c: mk.simulate(c.market, "ada", pace=0.5, attention=2),
    "simulate, women proposing": lambda c: mk.simulate(
        c.market, propose="women", engine="compiled"
    ),
    "compare, compiled": lambda c: str(mk.compare(c.market, engine="compiled")),
    "cheapest_policy": lambda c: mk.cheapest_policy(c.market, shares=[0.5]),
    "trace": lambda c: mk.trace(c.both["da"]),
    "explain": lambda c: mk.explain(c.both["da"], "m1"),
    "pairs_by_round": lambda c: mk.pairs_by_round(c.both["da"]),
    "log.to_frame": lambda c: c.both["ada"].log.to_frame(),
    "log.to_csv": lambda c: c.both["ada"].log.to_csv("log.csv", overwrite=True),
    "log.to_graph": lambda c: c.both["da"].log.to_graph(),
    "traffic": lambda c: mk.traffic(c.both["ada"]),
    "is_stable": lambda c: mk.is_stable(c.market, c.both["da"].pairs),
    "blocking_pairs": lambda c: mk.blocking_pairs(c.market, c.both["da"].pairs[::2]),
    "count_blocking_pairs": lambda c: mk.count_blocking_pairs(c.market, c.both["da"].pairs[::2]),
    "unacceptable_pairs": lambda c: mk.unacceptable_pairs(c.market, c.both["da"].pairs),
    "write_matching": lambda c: mk.write_matching(c.both["da"], "m.xlsx", overwrite=True),
    "read_matching": lambda c: mk.read_matching(c.market, c.matching_file),
    "normal_form": lambda c: mk.normal_form(c.market),
    "StableMatchings": lambda c: mk.StableMatchings(c.market).egalitarian,
    "assign boston": lambda c: mk.assign(c.market, "boston"),
    "assign adaptive-boston": lambda c: mk.assign(c.market, "adaptive-boston"),
    "assign serial": lambda c: mk.assign(c.market, "serial"),
    "assign ttc": lambda c: mk.assign(c.market, "ttc"),
    "assign eada": lambda c: mk.assign(c.market, "eada"),
    "improving_trade": lambda c: mk.improving_trade(c.market, c.both["da"]),
    "manipulate": lambda c: mk.manipulate(c.market, c.both["da"].pairs[0][1], limit=3),
    "sweep of resamples": lambda c: mk.sweep(market=c.market, runs=3, jobs=1),
    "tune": lambda c: mk.tune(c.market, runs=2, trial_runs=1, jobs=1),
    "plots.messages_by_round": lambda c: drawn(plots.messages_by_round(c.both)),
    "plots.final_pairs_by_round": lambda c: drawn(plots.final_pairs_by_round(c.both)),
    "plots.round_graph": lambda c: drawn(plots.round_graph(c.both)),
    "plots.usefulness": lambda c: drawn(plots.usefulness(c.market)),
    "plots.lattice": lambda c: drawn(plots.lattice(c.market)),
    "plots.rank_distribution": lambda c: drawn(plots.rank_distribution(c.both.results)),
    "plots.pairs_by_round": lambda c: drawn(plots.pairs_by_round(c.both)),
    "plots.frontier": lambda c: drawn(plots.frontier(c.both)),
    "market manipulate": lambda c: command(f"manipulate {c.source} w1 --limit 3"),
    "market sweep": lambda c: command(f"sweep {c.source} --runs 3 --jobs 1"),
    "market tune": lambda c: command(f"tune {c.source} --runs 2 --trial-runs 1 --jobs 1"),
    "market run": lambda c: command(f"run {c.source} --engine compiled --all"),
    "market compare": lambda c: command(f"compare {c.source} --engine compiled --json"),
    "market convert": lambda c: command(f"convert {c.source}"),
    "market check": lambda c: command(f"check {c.source} {c.matching_file}"),
    "market explain": lambda c: command(f"explain {c.source} w1"),
    "market reduce": lambda c: command(f"reduce {c.source}"),
    "market stable": lambda c: command(f"stable {c.source}"),
    "market assign": lambda c: command(f"assign {c.source} --mechanism da,serial,ttc"),
    "market plot": lambda c: command(f"plot {c.source} --kind pairs --out p.png --force"),
}


def swept(settings: int, runs: int) -> pd.DataFrame:
    correlations = [step / settings for step in range(settings)]
    return mk.sweep(10, correlation=correlations, runs=runs, curves=True, jobs=1)


def saved(rows: pd.DataFrame) -> str:
    rows.to_csv("rows.csv", index=False)
    return "rows.csv"


ON_ROWS: dict[str, Work] = {
    "read_sweep": lambda rows: mk.read_sweep(saved(rows)),
    "summarize": lambda rows: mk.summarize(rows, baseline="da"),
    "price_sweep": mk.price_sweep,
    "cheapest_by_price": lambda rows: mk.cheapest_by_price(rows, [0.1, 1]),
    "final_pairs_curve": lambda rows: mk.final_pairs_curve(rows.query("correlation == 0")[::2]),
    "plots.means": lambda rows: drawn(plots.means(rows, x="correlation")),
    "plots.distributions": lambda rows: drawn(plots.distributions(rows.query("correlation == 0"))),
    "plots.relation": lambda rows: drawn(plots.relation(rows.query("correlation == 0"))),
    "plots.final_pairs": lambda rows: drawn(plots.final_pairs(rows.query("correlation == 0"))),
    "plots.cost_map": lambda rows: drawn(plots.cost_map(rows)),
    "market price": lambda rows: command(f"price {saved(rows)}"),
}

ON_A_SCALE: dict[str, Work] = {
    "distance_market, lists of 3": lambda k: mk.distance_market(8000 * k, list_length=3, seed=1),
    "distance_market": lambda k: mk.distance_market(round(300 * k**0.5), seed=1),
    "mallows_market": lambda k: mk.mallows_market(round(300 * k**0.5), seed=1),
    "mallows_market, 2 women": lambda k: mk.mallows_market(20_000 * k, 2, list_length=1, seed=1),
    "mallows_market, lists of 3": lambda k: mk.mallows_market(300 * k, list_length=3, seed=1),
    "random_market, lists of 3, c = 0.9": lambda k: mk.random_market(
        5000 * k, list_length=3, correlation=0.9, seed=1
    ),
    "school_market": lambda k: mk.school_market(5000 * k, 50 * k, list_length=5, seed=1),
    "Market": lambda k: mk.Market(singles(5000 * k), singles(5000 * k)),
    "Market.from_orders": lambda k: mk.Market.from_orders(*tables(round(300 * k**0.5))),
    "Market.from_ranks": lambda k: mk.Market.from_ranks(*tables(round(300 * k**0.5))),
    "Market.from_scores": lambda k: mk.Market.from_scores(*tables(round(300 * k**0.5))),
    "assign eada, one to one": lambda k: mk.assign(correlated(round(300 * k**0.5)), "eada"),
    "save_animation": lambda k: plots.save_animation(
        mk.compare(correlated(round(30 * k**0.5))), "run.gif", overwrite=True
    ),
    "adoption": lambda k: mk.adoption(correlated(round(100 * k**0.5)), subsidy=0.5),
    "sweep, runs": lambda k: swept(2, 100 * k),
    "sweep, settings": lambda k: swept(20 * k, 5),
    "market worksheet": lambda k: command(f"worksheet --students {10 * k} --out w{k} --force"),
}


def seconds(work: Work, given: Any) -> float:
    """Return the best of up to three times. Slow work is timed once, after any warming up."""
    times: list[float] = []
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        while len(times) < 3 and sum(times) < 3:
            start = time.perf_counter()
            work(given)
            times.append(time.perf_counter() - start)
    return min(times)


def report(works: dict[str, Work], kind: str, small: Any, large: Any, only: str) -> None:
    for name, work in works.items():
        if only.lower() not in f"{name} {kind}".lower():
            continue
        try:
            seconds(work, small)  # compiles, and imports
            usual = seconds(work, small)
            tenfold = seconds(work, large)
        except mk.MarketError:
            print(f"| {name} | {kind} | refused | | |", flush=True)
            continue
        growth = tenfold / usual
        mark = " (faster than its input)" if growth > MOST_GROWTH else ""
        print(
            f"| {name} | {kind} | {usual:.2g} s | {tenfold:.2g} s | {growth:.0f}{mark} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="time only the rows with this text")
    only = parser.parse_args().only
    print("| Work | Input | Usual | Ten times | Growth |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder, progress_bar("Timing", show=False):
        os.chdir(folder)
        report(ON_A_SCALE, "its own", 1, 10, only)
        report(ON_ROWS, "more runs", swept(4, 100), swept(4, 1000), only)
        report(ON_ROWS, "more settings", swept(10, 10), swept(100, 10), only)
        for draw in (complete, short, crowded, city):
            report(ON_MARKETS, draw.__name__, Case(draw, 1), Case(draw, 10), only)


if __name__ == "__main__":
    main()
