"""Simulate two-sided matching markets. Start with `Market`, `simulate` and `compare`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from market.costs.comparison import Comparison, cheapest_policy, compare
from market.costs.prices import Costs
from market.coursework.answers.read import read_matching
from market.errors import MarketError
from market.files.json_market import write_market
from market.files.notation.format_text import format_market
from market.files.read import parse_market, read_market, read_tables
from market.files.spreadsheet import write_matching
from market.generators.correlated import random_market
from market.generators.popularity import popularity_market
from market.generators.resampling import resample
from market.generators.tastes import distance_market, mallows_market, school_market
from market.generators.wages import random_wage_market
from market.mechanisms.assign import assign
from market.mechanisms.efficiency import improving_trade, is_efficient
from market.mechanisms.manipulation import manipulate
from market.mechanisms.owners import is_individually_rational
from market.mechanisms.picking_orders import efficient_matchings
from market.moved import keep_old_paths_working
from market.presentation.text.explain import explain
from market.presentation.text.trace import trace
from market.problem.examples import example, list_examples
from market.problem.market import Market
from market.problem.matching import Matching
from market.problem.wage_market import WageMarket
from market.simulation.policies import (
    ADA,
    DA,
    AdaptiveBoston,
    Boston,
    Cutoff,
    Margin,
    Partial,
    Policy,
    Standing,
)
from market.simulation.records.events import Message
from market.simulation.records.log import MessageLog
from market.simulation.records.result import Result
from market.simulation.run import simulate
from market.simulation.strategies import Strategy
from market.stability.blocking import blocking_pairs, is_stable, unacceptable_pairs
from market.stability.blocking_counts import count_blocking_pairs, pairs_by_round
from market.stability.core import core
from market.stability.normal_form import NormalForm, normal_form

if TYPE_CHECKING:
    from market.costs.adoption import adoption
    from market.costs.traffic import traffic
    from market.presentation import plots
    from market.presentation.scenario import Output, scenario
    from market.simulation.agents import Man, Woman
    from market.simulation.model import MarketModel
    from market.simulation.wages.model import WageModel
    from market.stability.stable_set import StableMatchings
    from market.sweeps.pricing import cheapest_by_price, price_sweep
    from market.sweeps.reading import read_sweep
    from market.sweeps.run import sweep
    from market.sweeps.summary import final_pairs_curve, ratio_of_means, summarize
    from market.sweeps.tuning import tune

__version__ = "0.4.0"

# These need Mesa, pandas, networkx or matplotlib, which are slow to load, so they wait for use.
# Each is also imported above, for editors and mypy alone, and is in `__all__`.
_LAZY = {
    "costs.adoption": ["adoption"],
    "costs.traffic": ["traffic"],
    "presentation.scenario": ["Output", "scenario"],
    "simulation.agents": ["Man", "Woman"],
    "simulation.model": ["MarketModel"],
    "simulation.wages.model": ["WageModel"],
    "stability.stable_set": ["StableMatchings"],
    "sweeps.pricing": ["cheapest_by_price", "price_sweep"],
    "sweeps.reading": ["read_sweep"],
    "sweeps.run": ["sweep"],
    "sweeps.summary": ["final_pairs_curve", "ratio_of_means", "summarize"],
    "sweeps.tuning": ["tune"],
}

__all__ = [
    "ADA",
    "DA",
    "AdaptiveBoston",
    "Boston",
    "Comparison",
    "Costs",
    "Cutoff",
    "Man",
    "Margin",
    "Market",
    "MarketError",
    "MarketModel",
    "Matching",
    "Message",
    "MessageLog",
    "NormalForm",
    "Output",
    "Partial",
    "Policy",
    "Result",
    "StableMatchings",
    "Standing",
    "Strategy",
    "WageMarket",
    "WageModel",
    "Woman",
    "adoption",
    "assign",
    "blocking_pairs",
    "cheapest_by_price",
    "cheapest_policy",
    "compare",
    "core",
    "count_blocking_pairs",
    "distance_market",
    "efficient_matchings",
    "example",
    "explain",
    "final_pairs_curve",
    "format_market",
    "improving_trade",
    "is_efficient",
    "is_individually_rational",
    "is_stable",
    "list_examples",
    "mallows_market",
    "manipulate",
    "normal_form",
    "pairs_by_round",
    "parse_market",
    "plots",
    "popularity_market",
    "price_sweep",
    "random_market",
    "random_wage_market",
    "ratio_of_means",
    "read_market",
    "read_matching",
    "read_sweep",
    "read_tables",
    "resample",
    "scenario",
    "school_market",
    "simulate",
    "summarize",
    "sweep",
    "trace",
    "traffic",
    "tune",
    "unacceptable_pairs",
    "write_market",
    "write_matching",
]

keep_old_paths_working()


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("market.presentation.plots")
    for module, names in _LAZY.items():
        if name in names:
            return getattr(import_module(f"market.{module}"), name)
    raise AttributeError(f"module 'market' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
