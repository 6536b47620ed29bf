"""Running a market with wages under DA and ADA, and showing or saving what happened."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from market.cli.groups import OptionGroup
from market.cli.options import Force, Propose, check_picture, option
from market.cli.people import SideOf
from market.cli.run_files import check_outputs, file_for_each_policy, save_log, save_matching
from market.cli.run_output import comparison_summary, print_trace
from market.costs.compare import compare
from market.costs.comparison import Comparison
from market.costs.prices import Costs
from market.display import as_text
from market.errors import MarketError, check_choice, plain
from market.presentation.text.explain import explain
from market.presentation.text.wage_outcome import NO_CORE, outcome_blocks, wage_results
from market.problem.amounts import Amount
from market.problem.assignment import has_places_on_both_sides
from market.problem.side import SIDES, Pair
from market.problem.wage_market import WageMarket
from market.progress import to_stderr
from market.simulation.records.result import SHOWN_PAIRS
from market.stability.core import Core, core

_POLICIES = ["da", "ada"]


@dataclass
class WageRun(OptionGroup):
    """The options of the runs, and of their output. Each field is named as its flag is."""

    propose: Propose = "men"
    deadline: Annotated[
        int | None, option("--deadline", "Close the market after this round.", "N")
    ] = None
    trace: Annotated[bool, option("--trace", "Show every message, round by round.")] = False
    explain: Annotated[
        str | None, option("--explain", "Say why one person got the wage they did.", "PERSON")
    ] = None
    side: SideOf = None
    all: Annotated[bool, option("--all", f"Show every pair, not {SHOWN_PAIRS}.")] = False
    out: Annotated[
        Path | None, option("--out", "Save the pairs and wages (.csv or .xlsx).", "FILE")
    ] = None
    log: Annotated[
        Path | None,
        option("--log", "Save the messages as CSV: log.csv gives log-da.csv and so on.", "FILE"),
    ] = None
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
            print(json.dumps(_summary(comparison, found)))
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


def _summary(comparison: Comparison, found: Core | None) -> dict[str, Any]:
    """Return what --json prints."""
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
