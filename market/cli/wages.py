"""The command for markets with wages, and its two groups of options: the market and the runs."""

import json
import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from market.cli.groups import OptionGroup
from market.cli.options import Force, Json, Prices, Propose, argument, check_picture, option
from market.cli.people import SideOf
from market.cli.runs import (
    Logs,
    Trace,
    check_outputs,
    comparison_summary,
    file_for_each_policy,
    print_trace,
    save_log,
    save_matching,
)
from market.cli.source import number_or_file
from market.costs.comparison import Comparison, compare
from market.costs.prices import Costs
from market.display import as_text
from market.errors import MarketError, check_choice, plain, quoted
from market.files.grids.cells import is_numeric
from market.files.wages.money_cells import DECIMAL_MARKS, is_doubtful
from market.files.wages.outcome import read_wages
from market.files.wages.read import read_wage_market
from market.files.wages.table import NAMED, Style
from market.generators.wages import random_wage_market
from market.presentation.text.explain import explain
from market.presentation.text.wage_outcome import NO_CORE, outcome_blocks, wage_results
from market.problem.amounts import Amount
from market.problem.assignment import has_places_on_both_sides
from market.problem.side import SIDES, Pair
from market.problem.wage_market import WageMarket
from market.progress import to_stderr
from market.simulation.records.result import SHOWN_PAIRS
from market.stability.core import Core, core
from market.stability.objections import find_objection

_POLICIES = ["da", "ada"]
_ONLY_FOR_RUNS = "a run, and --check makes none"

# The headings in --help.
_MARKET = "The market"
_TABLES = "How tables are read"
_RANDOM = "A random market"


@dataclass
class WageSource(OptionGroup):
    """Tables, a random market, or the example. `load` returns the market."""

    values: Annotated[str | None, argument("VALUES")] = None
    floors: Annotated[
        str | None,
        option("--floors", "The least that workers would take. Default: 0.", "FILE|X", _MARKET),
    ] = None
    step: Annotated[
        str | None,
        option("--step", "How far a wage moves. Default: 1, or 10 with --random.", "X", _MARKET),
    ] = None
    men_capacities: Annotated[
        str | None,
        option("--men-capacities", "The firms' places: a table, or one number.", "FILE|N", _MARKET),
    ] = None
    capacities: Annotated[
        str | None,
        option("--capacities", "The workers' jobs: a table, or one number.", "FILE|N", _MARKET),
    ] = None
    workers_in_rows: Annotated[
        bool,
        option("--workers-in-rows", "Workers are the rows, and firms the columns.", panel=_TABLES),
    ] = False
    names: Annotated[
        str | None,
        option("--names", "Which have names: both, rows, columns or none.", "WHICH", _TABLES),
    ] = None
    decimal: Annotated[
        str | None,
        option("--decimal", "The decimal mark, which settles 1,200.", "point|comma", _TABLES),
    ] = None
    encoding: Annotated[
        str | None,
        option("--encoding", "The code page of files that are not Unicode.", "NAME", _TABLES),
    ] = None
    random: Annotated[
        int | None,
        option("--random", "Draw N firms and N workers, with values up to 1,000.", "N", _RANDOM),
    ] = None
    random_women: Annotated[
        int | None,
        option("--random-women", "Draw N workers, if not as many as the firms.", "N", _RANDOM),
    ] = None
    correlation: Annotated[
        float | None,
        option("--correlation", "How far firms agree, from 0 (default) to 1.", "C", _RANDOM),
    ] = None
    men_capacity: Annotated[
        int | None, option("--men-capacity", "Each firm has N places.", "N", _RANDOM)
    ] = None
    capacity: Annotated[
        int | None, option("--capacity", "Each worker may have N jobs.", "N", _RANDOM)
    ] = None
    seed: Annotated[int, option("--seed", "Seeds the market.", "N", _RANDOM)] = 0

    def load(self, reads_wages: bool = False) -> WageMarket:
        """Return the market. `reads_wages` says that a file of wages will be read as well."""
        if self.random is not None and self.values is not None:
            raise MarketError("Give VALUES or --random, not both.")
        self._check_table_options(reads_wages)
        self._refuse_doubtful("--floors", self.floors)
        step = self._step()
        if self.random is not None:
            return self._draw(self.random, step)
        self.refuse(["random_women", "correlation", "seed"], needs="--random")
        self.refuse(["men_capacity"], needs="--random (tables take --men-capacities)")
        self.refuse(["capacity"], needs="--random (tables take --capacities)")
        return read_wage_market(
            self.values,
            number_or_file(self.floors),
            step=1 if step is None else step,
            capacities=number_or_file(self.capacities),
            men_capacities=number_or_file(self.men_capacities),
            style=Style(self.names, self.decimal, self.workers_in_rows),
            encoding=self.encoding,
        )

    def _step(self) -> float | None:
        self._refuse_doubtful("--step", self.step)
        step = number_or_file(self.step)
        if isinstance(step, str):
            raise MarketError(f"--step takes one number, such as 0.5, not {quoted(step)}.")
        return step

    def _refuse_doubtful(self, flag: str, text: str | None) -> None:
        """Refuse an amount that is written as the tables' may be: --decimal is only for those."""
        if text is None or not is_numeric(text):
            return
        groups_thousands = self.decimal == "comma" and is_doubtful(text.lstrip("+-"))
        if "," in text or groups_thousands:
            raise MarketError(
                f"{flag} cannot take {quoted(text)}. Here, write no thousands separator, and a "
                "point before any decimals: 30000, or 30.1250."
            )

    def _check_table_options(self, reads_wages: bool) -> None:
        if self.names is not None:
            check_choice(self.names, list(NAMED), "--names")
        if self.decimal is not None:
            check_choice(self.decimal, list(DECIMAL_MARKS), "--decimal")
        if self.values is not None or _is_file(self.floors):
            return
        self.refuse(["workers_in_rows", "names"], needs="a table of values or floors")
        if reads_wages:
            return
        self.refuse(["decimal"], needs="a table of amounts")
        if not _is_file(self.capacities) and not _is_file(self.men_capacities):
            self.refuse(["encoding"], needs="files")

    def _draw(self, firms: int, step: float | None) -> WageMarket:
        self.refuse(["floors"], needs="a table of values, since a random market's floors are 0")
        self.refuse(["men_capacities"], needs="tables (--random takes --men-capacity)")
        self.refuse(["capacities"], needs="tables (--random takes --capacity)")
        settings: dict[str, Any] = {
            "correlation": self.correlation,
            "step": step,
            "capacity": self.capacity,
            "men_capacity": self.men_capacity,
        }
        given = {name: value for name, value in settings.items() if value is not None}
        return random_wage_market(firms, self.random_women, seed=self.seed, **given)


@dataclass
class WageRun(OptionGroup):
    """The options of the runs, and of their output. Each field is named as its flag is."""

    propose: Propose = "men"
    deadline: Annotated[
        int | None, option("--deadline", "Close the market after this round.", "N")
    ] = None
    trace: Trace = False
    explain: Annotated[
        str | None, option("--explain", "Say why one person got the wage they did.", "PERSON")
    ] = None
    side: SideOf = None
    all: Annotated[bool, option("--all", f"Show every pair, not {SHOWN_PAIRS}.")] = False
    out: Annotated[
        Path | None, option("--out", "Save the pairs and wages (.csv or .xlsx).", "FILE")
    ] = None
    log: Logs = None
    plot: Annotated[
        Path | None, option("--plot", "Draw the wages round by round (.png, .svg, .pdf).", "FILE")
    ] = None
    force: Force = False

    def check(self, as_json: bool) -> None:
        """Refuse options that do not apply, and files that cannot be saved, before any work."""
        check_choice(self.propose, SIDES, "--propose")
        if self.explain is None:
            self.refuse(["side"], needs="--explain")
        if as_json:
            self.refuse(["all"], needs="text, since --json always has every pair")
        logs = list(self._logs().values())
        check_outputs(outs=list(self._outs().values()), logs=logs, force=self.force)
        check_picture(self.plot, self.force)
        if self.plot and os.path.realpath(self.plot) in map(os.path.realpath, logs):
            raise MarketError("--plot and --log name the same file. Give each its own.")

    def run(self, market: WageMarket, costs: Costs, as_json: bool) -> None:
        """Run both policies, save the files, and print the results."""
        side = self._side_to_explain(market)
        comparison = compare(
            market, _POLICIES, costs=costs, propose=self.propose, deadline=self.deadline
        )
        has_no_core = has_places_on_both_sides(market.men.capacities, market.women.capacities)
        found = None if has_no_core else core(market)
        self._save(comparison)

        results = wage_results(comparison)
        if self.trace:
            for result in results:
                print_trace(result, as_json)
        if as_json:
            if has_no_core:
                to_stderr(NO_CORE)
            print(json.dumps(_json_summary(comparison, found)))
        else:
            self._print(comparison, found)
        if self.explain is not None:
            write = to_stderr if as_json else print  # standard output must stay valid JSON
            for result in results:
                write(f"\n{explain(result, self.explain, side)}")

    def _outs(self) -> dict[str, Path]:
        if self.out and self.deadline is None:
            return {"da": self.out}  # both end alike, so one file serves
        return file_for_each_policy(self.out, _POLICIES)

    def _logs(self) -> dict[str, Path]:
        return file_for_each_policy(self.log, _POLICIES)

    def _side_to_explain(self, market: WageMarket) -> str | None:
        """Return the side of the person to explain, or refuse the name."""
        if self.explain is None:
            return None
        if self.side is not None:
            own_side, _ = market.sides(check_choice(self.side, SIDES, "--side"))
            own_side.position(self.explain)  # refuses an unknown name
            return self.side
        if self.explain in market.men and self.explain in market.women:
            raise MarketError(
                f"Both sides have a {plain(self.explain)}. Add --side men for the firm, or "
                "--side women for the worker."
            )
        return market.side_of(self.explain)

    def _save(self, comparison: Comparison) -> None:
        for policy, path in self._outs().items():
            save_matching(comparison[policy], path, self.force)
        for policy, path in self._logs().items():
            save_log(comparison[policy], path, self.force)
        if self.plot:
            from market.presentation import plots

            plots.save(plots.wages_by_round(comparison), self.plot, overwrite=self.force)
            to_stderr(f"Saved {plain(self.plot)}")

    def _print(self, comparison: Comparison, found: Core | None) -> None:
        results = wage_results(comparison)
        market = results[0].market
        pairs = max(len(result.pairs) for result in results)
        # The one limit cuts short both the pairs and each side's list of the unmatched.
        most = pairs + len(market.men) + len(market.women) if self.all else SHOWN_PAIRS
        print(as_text(outcome_blocks(results, found, most)))
        print(comparison)
        if pairs > most and not self.out:
            to_stderr("To see every pair, add --all or --out FILE.")


def wages(
    run: WageRun,
    source: WageSource,
    prices: Prices,
    check: Annotated[
        str | None,
        option("--check", "Test a table of firm, worker, wage. Exits with 1 if it fails.", "FILE"),
    ] = None,
    as_json: Json = False,
) -> None:
    """Let firms bid for workers. Show the wages beside the core's, and DA beside ADA.

    VALUES is a table (CSV or Excel) of the most that each firm (row) would pay each worker.

    With no input, uses Easley and Kleinberg's example. In options, men are firms and women workers.
    """
    if check is None:
        costs = prices.costs()
        run.check(as_json)
        run.run(source.load(), costs, as_json)
        return

    for group in (run, prices):
        group.refuse([field.name for field in fields(group)], needs=_ONLY_FOR_RUNS)
    source.refuse(["step"], needs=_ONLY_FOR_RUNS)
    passed = _check_wages(source, check, as_json)
    raise typer.Exit(0 if passed else 1)


def _check_wages(source: WageSource, path: str, as_json: bool) -> bool:
    """Print the verdict on a file's pairs and wages. Return whether nobody objects to them."""
    market = source.load(reads_wages=True)
    answer = read_wages(market, path, decimal=source.decimal, encoding=source.encoding)
    objection = find_objection(market, answer)
    if as_json:
        details = objection._asdict() if objection else None
        print(json.dumps({"stable": objection is None, "objection": details, "seed": market.seed}))
        return objection is None

    if objection is None:
        print("Stable: nobody would leave, and no pair can block at any wage.")
    else:
        print(f"Not stable: {objection}")
    if market.description:
        print(f"(The market: {plain(market.description)}.)")
    return objection is None


def _is_file(text: str | None) -> bool:
    return isinstance(number_or_file(text), str)


def _json_summary(comparison: Comparison, found: Core | None) -> dict[str, Any]:
    summary = comparison_summary(comparison, comparison.costs, by_round=False)
    results = wage_results(comparison)
    for result in results:
        summary[result.name]["wages"] = _as_rows(result.wages)
        summary[result.name]["surplus"] = result.surplus
    summary["step"] = results[0].market.step
    summary["core"] = None
    if found is not None:
        summary["core"] = {
            "pairs": found.pairs,
            "surplus": found.surplus,
            "lowest": _as_rows(found.lowest),
            "highest": _as_rows(found.highest),
        }
    return summary


def _as_rows(wages: dict[Pair, Amount]) -> list[list[object]]:
    return [[man, woman, wage] for (man, woman), wage in wages.items()]
