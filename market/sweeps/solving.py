"""Doing one job: drawing its market, and making a row of each variant's run on it."""

import math
import numbers
import sys
import sysconfig
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from types import FrameType
from typing import cast

import numpy as np

from market.costs.like_with_like import (
    LIKE_DA,
    QUITTERS,
    SAME_LEAVERS,
    STABLE,
    USEFUL,
    count_useful,
    ends_like_da,
    ends_stable,
    has_quitters,
    same_leavers,
)
from market.costs.outcomes import digest_of_ending
from market.errors import MarketError, plain
from market.problem.examples import example
from market.problem.market import Market, check_any_market
from market.problem.matching import Matching
from market.problem.side import SIDES
from market.simulation.policies import DA
from market.simulation.records.counts import COUNTS
from market.simulation.records.result import NoLogError, Result
from market.simulation.run import simulate
from market.sweeps.columns import FINGERPRINT, RANKS, Row, judgements_for, show, show_setting
from market.sweeps.plan import Job, Plan
from market.sweeps.variants import AnyVariant, MechanismVariant, Variant

_MAY_DIFFER = ("seconds", "format")  # between two rows for the same run
_PACKAGE = Path(__file__).parents[1]
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))
_SENT_BY_CLOUDPICKLE = "<dynamic-code>"  # the file name of a function that came from elsewhere


def rows_of(plan: Plan, job: Job) -> list[Row]:
    """Draw a job's market, and return a row for each of its variants."""
    solver = _Solver(plan, job)
    return [solver.row(plan.variants[index]) for index in job.variant_indices]


class _Solver:
    """One market of a plan, with what the runs on it share."""

    def __init__(self, plan: Plan, job: Job) -> None:
        self._plan = plan
        self._setting = plan.markets.settings[job.setting_index]
        self._seed = plan.market_seed(job.setting_index, job.run)
        with _error_context("The market function", self._setting, self._seed):
            self._market = check_any_market(plan.markets.draw(**self._setting, seed=self._seed))

        self._shared_cells = self._setting | {
            "seed": self._seed,
            "run": job.run,
            "sweep_seed": plan.seed,
            "format": plan.format,
        }
        if plan.markets.fingerprint:
            self._shared_cells[FINGERPRINT] = plan.markets.fingerprint
        self._judge = _Judge(self._market, self._seed)
        self._ranks_by_ending: dict[bytes, Row] = {}

    def row(self, variant: AnyVariant) -> Row:
        """Run a variant on the market, and return its row."""
        plan = self._plan
        with _error_context("The run", self._setting | variant.cells, self._seed):
            if plan.timed:
                self._warm_up(variant)
            start = time.perf_counter()
            result = variant.run(self._market, self._seed)
            seconds = time.perf_counter() - start

        row = self._shared_cells | variant.cells
        if isinstance(variant, MechanismVariant):
            row |= self._cells_of_mechanism()
        else:
            row |= self._cells_of_run(variant, cast(Result, result))
        row |= self._mean_ranks(result)
        row["pairs"] = len(result.positions)
        if plan.timed:
            row["seconds"] = round(seconds, 6)
        row |= self._measures(variant, result)
        return row

    def _cells_of_run(self, variant: Variant, result: Result) -> Row:
        """Return the counts, and all else that comes of playing rounds."""
        cells: Row = {name: getattr(result, name) for name in self._plan.counts}
        if self._plan.format > 1:
            cells["finished"] = bool(result.finished)
        if LIKE_DA in self._plan.checks:
            cells |= self._judge.cells(variant, result)
        if self._plan.curves:
            cells["met"] = _when_pairs_met(result)
        return cells

    def _cells_of_mechanism(self) -> Row:
        """Return those same cells for a mechanism, which finishes and leaves the others blank."""
        cells: Row = dict.fromkeys([*COUNTS, *self._plan.judgements])
        cells["finished"] = True
        if self._plan.curves:
            cells["met"] = None
        return cells

    def _warm_up(self, variant: AnyVariant) -> None:
        """Make a run that is not timed, so that no other pays for compiling or importing."""
        if isinstance(variant, MechanismVariant):
            variant.run(self._market, self._seed)
            return
        engine = variant.engine_for(self._market)
        if engine == "compiled":
            simulate(self._market, engine=engine)
        else:
            simulate(example(), engine=engine)

    def _mean_ranks(self, result: Matching) -> Row:
        """Return each side's mean rank. These are slow to find, and most runs share their pairs."""
        if result.market.has_wages:
            return dict.fromkeys(RANKS, math.nan)
        ending = digest_of_ending(result)
        if ending not in self._ranks_by_ending:
            ranks = {f"{side}_rank": round(result.mean_rank(side), 4) for side in SIDES}
            self._ranks_by_ending[ending] = ranks
        return self._ranks_by_ending[ending]

    def _measures(self, variant: AnyVariant, result: Matching) -> Row:
        """Return the cells of the user's measures."""
        cells: Row = {}
        for measure in self._plan.measures:
            with _error_context(
                f"The measure {measure.name}", self._setting | variant.cells, self._seed
            ):
                try:
                    cells |= measure.cells(result)
                except NoLogError:  # it reads the messages, which only the agents record
                    if isinstance(variant, MechanismVariant):
                        raise
                    result = variant.run(self._market, self._seed, engine="agents")
                    cells |= measure.cells(result)
        return cells


class _Judge:
    """Sets each run on one market beside DA's, so that its row can be ranked at any prices."""

    def __init__(self, market: Market, seed: int) -> None:
        self._market = market
        self._seed = seed
        self._options: object = None  # the last variant's side, strategy and run options
        self._da: Result | None = None  # DA's run under those options, if there has been one

    def cells(self, variant: Variant, run: Result) -> Row:
        """Return whether the run ends like DA, and whatever else only the two runs can tell."""
        da = self._das_run(variant, run)
        cells: Row = {}
        if variant.finds_das_pairs:
            cells[LIKE_DA] = bool(run.finished)
        else:
            cells[LIKE_DA] = ends_like_da(run, da)

        judgements = judgements_for(variant.cells)
        if USEFUL in judgements:
            cells[USEFUL] = count_useful(run, da)
        if STABLE in judgements:
            cells[STABLE] = bool(run.finished) and ends_stable(run)
        can_tell_who_leaves = da is not None or not variant.conditions.comings_and_goings
        if SAME_LEAVERS in judgements:
            cells[QUITTERS] = has_quitters(run)
            cells[SAME_LEAVERS] = same_leavers(run, da)
        elif can_tell_who_leaves and not same_leavers(run, da):
            raise MarketError(
                "A policy or strategy removed other people than left under DA, and these rows "
                "could not record that. In a sweep, call remove() from a man_class or woman_class."
            )
        return cells

    def _das_run(self, variant: Variant, run: Result) -> Result | None:
        """Return DA's run under this variant's options, if the sweep made it or must make it."""
        options = (variant.cells["propose"], variant.cells.get("strategy"), variant.conditions)
        if options != self._options:
            self._options = options
            self._da = None

        # In other cases, `ends_like_da` finds DA's pairs by itself.
        needs_das_run = judgements_for(variant.cells) or not variant.conditions.keep_das_pairs
        if variant.policy == DA():
            self._da = run
        elif self._da is None and needs_das_run:
            under_da = replace(variant, policy=DA())
            with suppress(Exception):  # a strategy need not work under DA, and then is not ranked
                self._da = under_da.run(self._market, self._seed)
        return self._da


def _when_pairs_met(result: Result) -> str | None:
    """Return "1x3 4x2" if three final pairs met in round 1 and two in round 4; None if no pairs."""
    rounds, counts = np.unique(result.met_rounds, return_counts=True)
    if len(rounds) == 0:
        return None
    by_round = zip(rounds.tolist(), counts.tolist(), strict=True)
    return " ".join(f"{number}x{pairs}" for number, pairs in by_round)


# Doing a job again, to test a saved file or another process


def find_mismatch(known_rows: list[Row], fresh_rows: list[Row]) -> str | None:
    """Say where rows that were worked out again depart from the known ones, if they do."""
    for known, fresh in zip(known_rows, fresh_rows, strict=True):
        for name in fresh:
            if name not in known or name in _MAY_DIFFER:
                continue
            if not _agree(fresh[name], known[name]):
                run = f"under {plain(fresh['policy'])} on the market with seed {fresh['seed']}"
                before = plain(show(known[name]))
                return f"{name} {run} was {before}, and now comes to {show(fresh[name])}"
    return None


def _agree(fresh: object, known: object) -> bool:
    """Whether two values are the same, but for rounding."""
    if isinstance(fresh, float) and isinstance(known, numbers.Real):
        return bool(np.isclose(fresh, float(known), rtol=1e-9, atol=0, equal_nan=True))
    return bool(fresh == known)


# Saying where a sweep failed: at which setting and seed, and on which line of the user's


@contextmanager
def _error_context(what: str, setting: Row, seed: int) -> Iterator[None]:
    """Turn a failure into one message with all that is needed to repeat it."""
    try:
        yield
    except Exception as error:
        reason = str(error)
        if not isinstance(error, MarketError):
            reason = f"{type(error).__name__}: {error}"
        place = show_setting(setting | {"seed": seed})
        line = _users_line(error)
        raise MarketError(plain(f"{what} failed at {place}{line}: {reason}")) from error


def _users_line(error: Exception) -> str:
    """Return " (script.py, line 7)" for the user's last line that was running; "" if none was."""
    calls = list(traceback.walk_tb(error.__traceback__))
    for frame, line_number in reversed(calls):
        if _is_users_code(frame):
            return f" ({_file_name(frame)}, line {line_number})"
    return ""


def _is_users_code(frame: FrameType) -> bool:
    file = frame.f_globals.get("__file__")
    if file is None:  # a notebook, or code that a library has generated
        module = str(frame.f_globals.get("__name__"))
        return module == "__main__" or module not in sys.modules
    path = Path(file)
    if "site-packages" in path.parts or "dist-packages" in path.parts:
        return False
    return not path.is_relative_to(_PACKAGE) and not path.is_relative_to(_STANDARD_LIBRARY)


def _file_name(frame: FrameType) -> str:
    file = frame.f_code.co_filename
    if file == _SENT_BY_CLOUDPICKLE:
        file = frame.f_globals.get("__file__") or f"in {frame.f_code.co_name}"
    return Path(file).name
