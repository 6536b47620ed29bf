"""Finding the cheapest policy for given prices: chosen on some markets, and scored on others."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from market.costs.candidates import CANDIDATES
from market.costs.intervals import mean
from market.costs.like_with_like import LIKE_DA
from market.costs.outcomes import HOW_TO_PRICE, OUTCOME_LABELS
from market.costs.prices import Costs, amount, check_costs
from market.costs.pricing import Pricing
from market.costs.verdict import (
    BASELINES,
    choice_is_unranked,
    notes_on_tuning,
    show_saving,
    verdict_on_choice,
)
from market.display import Block, Table, as_html, as_text
from market.errors import MarketError, check_whole, counted, plain, suggest
from market.problem.market import Market
from market.progress import to_stderr
from market.simulation.machinery.specs import PolicySpec, as_policy, policy_label
from market.sweeps.candidates import candidates_to_try, family_of, name_own_policies
from market.sweeps.columns import Row, as_frame, distinct, show_setting
from market.sweeps.layout import groups, read_layout
from market.sweeps.markets import MarketSource, with_pairs_as_lists
from market.sweeps.pricing import pricings
from market.sweeps.run import Policies, sweep

_TRIAL_SEED_OFFSET = 2**40  # so that choosing and scoring see different markets
_FAMILIES = ("partial", "margin", "standing")
_NOT_TAKEN = ("out", "measures", "curves", "timed")  # of `sweep`'s options


def tune(
    market: int | MarketSource | None = None,
    costs: Costs | None = None,
    *,
    policies: Policies | None = None,
    runs: int = 40,
    trial_runs: int = 10,
    seed: int = 0,
    **options: Any,
) -> Tuning:
    """Search the built-in policies, and any of yours, for the cheapest at these prices.

    The choice is made on some markets and scored on others, so that luck in the search does not
    swell the savings. With strategies or agents of your own, or `engine="agents"`, runs are slow.
    Only one is then tried of each group of built-in policies that act much alike.

    Parameters
    ----------
    market : int, function or Market, optional
        A number of men for random markets, a function of a seed, or a market to resample. Without
        it, give `size` among the `options`.
    costs : Costs, optional
        The prices. By default, `Costs()`. Unless an outcome has a price, only a policy that
        finishes with DA's pairs can be chosen.
    policies : str, Policy, list or dict, optional
        More policies to try, each of which is also scored. A dictionary gives them names. In a
        list, those that share a name are told apart, as "Mine(depth=1)" or "Mine #1".
    runs : int, default 40
        The number of fresh markets to score on, for each setting. It must be 2 or more.
    trial_runs : int, default 10
        The number of markets to choose on, for each setting.
    seed : int, default 0
        Both sets of markets follow from this.
    **options
        Any of `sweep`'s, such as `correlation`, but not `out`, `measures`, `curves` or `timed`.
        A `deadline` needs a price on an outcome.

    Returns
    -------
    Tuning
        The chosen `policy`, and a `table` of costs and savings. Print it for a verdict.

    Raises
    ------
    MarketError
        If an argument is bad, or is one of the options that `tune` does not take.

    Examples
    --------
    >>> tune(30, Costs(preemptive=5), correlation=0.5).policy
    DA()
    """
    costs = check_costs(costs)
    seed = check_whole(seed, "The seed")
    check_whole(runs, "The number of runs", least=2)
    _check_options(options, costs)
    own = name_own_policies(policies)
    options = {name: _reusable(value) for name, value in options.items() if name not in _NOT_TAKEN}
    options = with_pairs_as_lists(options)  # so that its note comes once, and not for every sweep
    if callable(market) or isinstance(market, Market):
        options["market"] = market
    elif market is not None:
        options["size"] = market

    trial_options: dict[str, Any] = dict(options, runs=trial_runs, seed=seed + _TRIAL_SEED_OFFSET)
    built_in = {policy.name: policy for policy in candidates_to_try(trial_options, costs)}
    contenders = built_in | own  # a tie goes to the earlier
    trial = sweep(**trial_options, policies=contenders, measures=list(costs.outcome_prices))
    layout = read_layout(trial, measured=[], report=to_stderr)
    shortlists = []  # one for each setting
    finalists = {}
    for _, pricing in pricings(layout, costs, to_stderr):
        shortlist = _make_shortlist(pricing, list(own))
        shortlists.append(shortlist)
        finalists.update({name: contenders[name] for name in shortlist.policies})

    # The table shows both outcomes, even if only one has a price.
    shown = list(OUTCOME_LABELS) if costs.prices_outcomes else []
    fresh = sweep(**options, policies=finalists, measures=shown, runs=runs, seed=seed)
    table, notes = _score_shortlists(fresh, shortlists, costs)
    return Tuning(table, trial, costs, layout.settings, seed, own, notes)


def _check_options(options: dict[str, Any], costs: Costs) -> None:
    of_a_sweep = inspect.signature(sweep).parameters
    for name in options:
        if name not in of_a_sweep:
            raise MarketError(f"tune has no option called {name}.{suggest(name, of_a_sweep)}")
    for name in _NOT_TAKEN:
        if options.get(name) is not None:
            raise MarketError(f"tune plans its own sweeps, so takes no {name}.")
    if options.get("deadline") is not None and not costs.prices_outcomes:
        raise MarketError(
            "At these prices tune takes no deadline, since a run that is cut short would be cheap "
            f"by doing less. To rank such runs, {HOW_TO_PRICE}."
        )


def _reusable(value: Any) -> Any:
    """Return an option that several sweeps can read, as they cannot a generator."""
    if isinstance(value, Iterator):
        return list(value)
    return value


class _Shortlist(NamedTuple):
    """What the trial found at one setting."""

    policies: list[str]  # DA, ADA, the cheapest of each other family, and the user's
    cheapest: str
    unranked: list[str]


def _make_shortlist(pricing: Pricing, own: list[str]) -> _Shortlist:
    # Sorting keeps the candidates' order in a tie, so the simplest wins it.
    cheapest_first = sorted(pricing.ranked, key=lambda name: pricing.cost[name])
    built_in = {policy.name for policy in CANDIDATES}
    policies = list(BASELINES)
    for family in _FAMILIES:
        members = [
            name for name in cheapest_first if name in built_in and family_of(name) == family
        ]
        if members:
            policies.append(members[0])
    policies += [name for name in own if name not in policies]
    return _Shortlist(policies, cheapest_first[0], pricing.unranked)


def _score_shortlists(
    fresh: pd.DataFrame, shortlists: list[_Shortlist], costs: Costs
) -> tuple[pd.DataFrame, list[list[str]]]:
    """Return a row for each setting and each policy on its shortlist; and each setting's notes."""
    layout = read_layout(fresh, measured=[], report=to_stderr)
    table = []
    notes = []
    by_setting = pricings(layout, costs, to_stderr)
    for (setting, of_all), shortlist in zip(by_setting, shortlists, strict=True):
        pricing = of_all.only(shortlist.policies)
        for name in shortlist.policies:
            table.append(setting | _score(pricing, name, is_chosen=name == shortlist.cheapest))
        notes.append(notes_on_tuning(pricing, _ever_unranked(shortlist, pricing)))
    return as_frame(table, columns=table[0]), notes


def _score(pricing: Pricing, name: str, is_chosen: bool) -> Row:
    """Return a policy's cost, what it saves on DA and ADA, and how it ends if that has a price."""
    markets = len(pricing.cost_by_market(name))
    row: Row = {"policy": name, "markets": markets, "cost": pricing.cost[name]}
    for baseline in BASELINES:
        row[f"saving_{baseline}"], row[f"saving_{baseline}_ci"] = pricing.share_saved(
            name, baseline
        )
    row["chosen"] = is_chosen
    if pricing.costs.prices_outcomes:
        row |= {outcome: mean(pricing.column(name, outcome)) for outcome in OUTCOME_LABELS}
        prices = pricing.costs.outcome_prices
        row["outcome_cost"] = sum(price * row[outcome] for outcome, price in prices.items())
        row[LIKE_DA] = name in pricing.like_da
        row["unpriced"] = pricing.unpriced
    return row


def _ever_unranked(shortlist: _Shortlist, when_fresh: Pricing) -> list[str]:
    """Return the policies that could not be ranked on one set of markets or the other."""
    unranked = {*shortlist.unranked, *when_fresh.unranked}
    in_the_table = [name for name in shortlist.policies if name in unranked]
    return distinct(in_the_table + shortlist.unranked)


@dataclass(frozen=True, repr=False)
class Tuning:
    """What `tune` found. Print it for a table and a verdict at each setting.

    Attributes
    ----------
    table : pandas.DataFrame
        For each setting, a row each for DA, ADA, the best of each other family, and each policy
        of yours. `cost` is a mean over the fresh `markets`. `saving_da` and `saving_ada` are the
        shares saved of those two policies' costs, and their `_ci` columns are half the widths of
        95% intervals. `chosen` marks the policy that was cheapest on the trial markets. If an
        outcome has a price, there are also the mean `unmatched` and `blocking_pairs`, their
        `outcome_cost`, and `ends_like_da` and `unpriced` as in `price_sweep`.
    trial : pandas.DataFrame
        The rows of the sweep on which the choice was made.
    costs : Costs
        The prices.
    settings : list of str
        The columns of both tables that are settings.
    seed : int
        The seed that `tune` was given.
    own_policies : dict or None
        The policies that `tune` was given, by their names in both tables.
    notes : list or None
        For each setting, sentences on runs that end differently.
    policy : Policy
        The chosen policy; if it is yours, the very object. With several settings this raises
        MarketError: see `table` instead.

    Examples
    --------
    >>> tuning = tune(8, Costs(preemptive=5), runs=2, trial_runs=1)
    >>> tuning.table["chosen"].tolist()
    [True, False, False, False, False]
    """

    table: pd.DataFrame
    trial: pd.DataFrame
    costs: Costs
    settings: list[str]
    seed: int
    own_policies: dict[str, PolicySpec] | None = None
    notes: list[list[str]] | None = None

    @property
    def policy(self) -> Any:
        """The policy that was cheapest on the trial markets."""
        chosen = self.table[self.table["chosen"]].to_dict("records")
        if len(chosen) > 1:
            raise MarketError("Each setting has a policy of its own. See `chosen` in the table.")
        name = chosen[0]["policy"]
        if choice_is_unranked(self.table.to_dict("records")):
            to_stderr(
                f"Warning: on fresh markets {plain(policy_label(name))} does not always end with "
                f"DA's pairs, so it may be cheap by doing less. To rank it, {HOW_TO_PRICE}."
            )
        if self.own_policies and name in self.own_policies:
            return self.own_policies[name]
        return as_policy(name)

    def __repr__(self) -> str:
        return as_text(_describe(self))

    def _repr_html_(self) -> str:
        return as_html(_describe(self))


def _describe(tuning: Tuning) -> list[Block]:
    """Return how the choice was made, and then what was found at each setting."""
    trial_markets = tuning.trial["run"].nunique()
    fresh_markets = tuning.table["markets"].iloc[0]
    blocks: list[Block] = [
        f"Chosen on {counted(trial_markets, 'market')} and scored on {fresh_markets:,} others; "
        f"seed {tuning.seed}; 95% intervals.",
        f"Prices: {show_setting(tuning.costs.in_force_for(tuning.trial))}.",
    ]
    for index, (setting, group) in enumerate(groups(tuning.table, tuning.settings)):
        rows = group.to_dict("records")
        blocks += ["", show_setting(setting), _savings_table(rows, tuning.costs)]
        if tuning.notes:
            blocks += tuning.notes[index]
        blocks.append(verdict_on_choice(rows))
    return blocks


def _savings_table(rows: list[Row], costs: Costs) -> Table:
    columns: dict[str, str] = {}  # the headings of those that show a mean
    if costs.prices_outcomes:
        columns |= OUTCOME_LABELS
        columns["outcome_cost"] = "their cost"
    columns["cost"] = "mean cost"

    lines = [["", *columns.values(), "saving on DA", "saving on ADA"]]
    for row in rows:
        means = [amount(row[column]) for column in columns]
        savings = [show_saving(row, baseline) for baseline in BASELINES]
        lines.append([policy_label(row["policy"]), *means, *savings])
    return Table(lines)
