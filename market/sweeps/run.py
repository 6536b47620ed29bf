"""Running a sweep."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

import pandas as pd

from market.disk import FilePath
from market.errors import MarketError, check_whole, counted, plain
from market.progress import progress_bar, to_stderr
from market.simulation.machinery.checks import AgentClasses
from market.simulation.machinery.conditions import RUN_OPTIONS, Shares
from market.simulation.machinery.specs import PolicySpec, StrategySpec
from market.sweeps.columns import Row, as_frame, with_whole_counts
from market.sweeps.markets import MarketSource, choose_markets
from market.sweeps.measures import Measures, make_measures
from market.sweeps.plan import Done, Plan
from market.sweeps.reading import read_sweep
from market.sweeps.store import open_store
from market.sweeps.variants import check_markets, make_variants
from market.sweeps.workers import connect, count_cores, dispatch

# Most arguments take one value, or several to sweep over. Short names keep `help(sweep)` readable.
Ints = int | Iterable[int | None] | None
Floats = float | Iterable[float]
Correlations = Floats | Iterable[tuple[float, float]] | None
BySide = Shares | Iterable[Shares]
Switch = bool | Iterable[bool]
AgentClass = type | None
Sides = str | Iterable[str]
Vary = Mapping[str, Any] | None
Policies = PolicySpec | Iterable[PolicySpec] | Mapping[str, PolicySpec]
Strategies = StrategySpec | Iterable[StrategySpec] | Mapping[str, StrategySpec]


class SweepError(MarketError):
    """A sweep stopped early. `rows` are those that it had finished."""

    rows: pd.DataFrame
    reason: str  # the message, without the line that says where the rows are


def sweep(
    size: Ints = None,
    *,
    women: Ints = None,
    correlation: Correlations = None,
    women_correlation: Floats | None = None,
    list_length: Ints = None,
    capacity: Ints = None,
    market: MarketSource | None = None,
    vary: Vary = None,
    policies: Policies = ("da", "ada"),
    strategies: Strategies = None,
    measures: Measures = None,
    propose: Sides = "men",
    deadline: Ints = None,
    pace: Floats = 1,
    heed: Floats = 1,
    attention: Ints = None,
    delay: Ints = 0,
    publish: Ints = None,
    leave: BySide = 0,
    leave_by: Ints = 10,
    recall: Switch = False,
    arrive: BySide = 0,
    arrive_by: Ints = 10,
    turns: Switch = False,
    man_class: AgentClass = None,
    woman_class: AgentClass = None,
    runs: int = 100,
    seed: int = 0,
    curves: bool = False,
    timed: bool = False,
    engine: str = "auto",
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run every policy on the same markets, at each point of a grid.

    The markets are `random_market`'s, described by `size` and the five arguments after it, or they
    come from `market`. Where an argument takes a list, the grid has every combination of values.
    All policies, strategies, proposing sides and run options see the same markets.

    Parameters
    ----------
    size : int or list of int, optional
        The number of men. Give either this or `market`.
    women : int or list of int, optional
        The number of women. By default, as many as the men.
    correlation : float or list, optional
        How alike tastes are, from 0 (the default) to 1. A list may hold (men's, women's) pairs.
        A tuple by itself is two settings, and gets a note that says so.
    women_correlation : float or list of float, optional
        How alike the women's tastes are, if not as `correlation` says.
    list_length : int or list of int, optional
        How many women each man lists. By default, all of them.
    capacity : int or list of int, optional
        Each woman's number of places. By default, 1.
    market : function or Market, optional
        A function that takes the settings in `vary` and `seed`, by name, and returns a market, such
        as `random_wage_market`. Or a market of lists to resample.
    vary : dict, optional
        For each of that function's settings, a value or a list of them. Values may be numbers,
        text, True, False, None, or tuples of those.
    policies : str, Policy, list or dict, default ("da", "ada")
        The policies to run. A dictionary gives them names. A mix, {woman: policy}, goes inside
        the list or the dictionary. The mechanisms "ttc", "eada", "serial" and "least-rank" may be
        among them.
        Those give the pairs of `assign` with the row's seed, and their counts are missing. They
        take no run options, strategies or agents, and need the men to propose.
    strategies : Strategy, list or dict, optional
        The proposers' strategies, given as the policies are. None means asking in order.
    measures : str, function, list or dict, optional
        Columns to add: {name: function from a result to a number}, or any of "blocking_pairs",
        "first_choices", "unmatched", "unmatched_men" and "unmatched_women"; with wages, "surplus"
        and "mean_wage". With a tuple of names, {("a", "b"): function}, the function returns a
        number for each: in a dictionary with just those keys, or in a tuple or list. Under a
        mechanism, the function gets an `Assignment`.
    propose : str or list of str, default "men"
        The proposing side: "men" or "women".
    deadline : int or list, optional
        The round after which the market closes. None means no deadline.
    pace : float or list of float, default 1
        A free man's chance of acting in a round.
    heed : float or list of float, default 1
        The share of men who use pre-emptive rejections.
    attention : int or list, optional
        The most proposals that a woman answers in a round. None means no limit.
    delay : int or list of int, default 0
        The most rounds that a message spends in the post.
    publish : int or list, optional
        The number of rounds between announcements. None means whenever a woman answers.
    leave : float, tuple or list, default 0
        The share of each side who leave. A tuple of two is one value, the men's share and the
        women's. Put several values in a list: [(0, 0), (0.1, 0)].
    leave_by : int or list of int, default 10
        The round by which the leavers have gone.
    recall : bool or list of bool, default False
        Whether women call their waiting lists. The rows then count `recalls` and `refusals`.
    arrive : float, tuple or list, default 0
        The share of each side who come late, given as `leave` is.
    arrive_by : int or list of int, default 10
        The round by which the latecomers are here.
    turns : bool or list of bool, default False
        Whether a round has just one proposal.
    man_class, woman_class : class, optional
        Your own subclasses of `Man` and `Woman`, for every run.
    runs : int, default 100
        The number of markets for each setting.
    seed : int, default 0
        Each market's seed follows from this, its setting and its number.
    curves : bool, default False
        Whether to record when final pairs met, for `final_pairs_curve`.
    timed : bool, default False
        Whether to record how many `seconds` each run took.
    engine : str, default "auto"
        "agents", "compiled", or "auto" for the compiled engine wherever it will do.
    out : str or path, optional
        A CSV file to which rows are saved as they finish. The same call then resumes it.
        If your functions have changed, it first checks that they still give the saved rows.
    jobs : int, optional
        The number of cores to use. By default, all of them.
    scheduler : str, optional
        The address of a Dask scheduler, whose cluster does the work. Not with `jobs`.
    progress : bool, default True
        Whether a long sweep shows its progress, on standard error.

    Returns
    -------
    pandas.DataFrame
        A row for each run on each market: its setting, `seed`, `policy`, counts and measures.

    Raises
    ------
    MarketError
        If an argument is bad, or `out` holds a different experiment. Also if a run or a function
        of yours fails, and then the error has the rows so far as `rows`.

    Examples
    --------
    >>> sweep(10, correlation=1, runs=2)["proposals"].tolist()
    [55, 55, 55, 55]
    """
    # The run options are picked out by name, so that a new one need only join the signature.
    arguments = dict(locals())
    run_options = {name: arguments[name] for name in RUN_OPTIONS}
    random_options = {
        "size": size,
        "women": women,
        "correlation": correlation,
        "capacity": capacity,
        "women_correlation": women_correlation,
        "list_length": list_length,
    }
    classes = AgentClasses(man_class, woman_class)
    plan = Plan(
        markets=choose_markets(market, vary, random_options),
        variants=make_variants(policies, strategies, propose, run_options, classes, engine),
        measures=make_measures(measures),
        runs=check_whole(runs, "The number of runs", least=1),
        seed=check_whole(seed, "The seed"),
        curves=bool(curves),
        timed=bool(timed),
    )
    count_cores(jobs)  # refuses a bad number before any file is made
    if jobs is not None and scheduler is not None:
        raise MarketError("Give --jobs or --scheduler, not both: a cluster sets its own size.")
    if plan.mechanisms:
        check_markets(plan.mechanisms, plan.markets, plan.seed)
    return _carry_out(plan, out=out, cores=jobs, scheduler=scheduler, progress=progress)


def _carry_out(
    plan: Plan, out: FilePath | None, cores: int | None, scheduler: str | None, progress: bool
) -> pd.DataFrame:
    """Do whatever is left of a plan, and return all its rows."""
    unsaved: list[Row] = []  # the rows stay here if there is no file
    with ExitStack() as stack:  # at its end, it closes all that has been entered
        # This outer bar counts nothing. With progress=False it silences every bar within it.
        stack.enter_context(progress_bar("Sweep", show=progress))
        client = None
        if scheduler is not None:
            client = stack.enter_context(connect(scheduler))

        solve = partial(dispatch, plan, cores_asked_for=cores, client=client)
        store = None
        done: Done = {}
        if out is not None:
            store = stack.enter_context(open_store(out, plan, solve))
            done = store.done
        rows_done = sum(len(runs) for runs in done.values())
        if progress and rows_done > 0:
            to_stderr(f"Resuming: {plain(out)} already has {counted(rows_done, 'row')}.")

        advance = stack.enter_context(progress_bar("Sweep", plan.effort_left(done)))
        batches = solve(plan.jobs(done))
        stack.enter_context(closing(batches))  # stops the workers, however the loop ends
        for jobs, batch in batches:
            if store is None:
                unsaved += batch.rows
            else:
                store.append(batch.rows)
            if batch.error is not None:
                rows = _rows_so_far(plan, unsaved, out)
                raise _failure(batch.error, rows, out) from batch.error.__cause__
            advance(sum(plan.effort(job) for job in jobs))
    return _rows_so_far(plan, unsaved, out)


def _rows_so_far(plan: Plan, unsaved: list[Row], out: FilePath | None) -> pd.DataFrame:
    if out is None:
        return with_whole_counts(as_frame(unsaved, plan.columns))
    return read_sweep(out)


def _failure(cause: MarketError, rows: pd.DataFrame, out: FilePath | None) -> SweepError:
    """Return the error with the finished rows attached, and a line that says where they are."""
    message = str(cause)
    if len(rows) > 0:
        where = "this error's `rows`" if out is None else plain(out)
        message += f"\nKept so far: {counted(len(rows), 'row')}, in {where}."
    error = SweepError(message)
    error.rows = rows
    error.reason = str(cause)
    return error
