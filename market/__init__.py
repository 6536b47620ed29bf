"""Simulate two-sided matching markets. Start with `Market`, `simulate` and `compare`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from market.analysis.comparison import Comparison, compare
from market.analysis.costs import Costs
from market.analysis.stability import blocking_pairs, is_stable, unacceptable_pairs
from market.errors import MarketError
from market.presentation.trace import trace
from market.problem.examples import example, list_examples
from market.problem.files.json_market import write_market
from market.problem.files.matching_file import write_matching
from market.problem.files.read import read_market
from market.problem.generator import random_market
from market.problem.market import Market
from market.problem.matching import Matching
from market.simulation.log import Message, MessageLog
from market.simulation.policies import ADA, DA, Cutoff, Partial, Policy
from market.simulation.result import Result
from market.simulation.run import simulate

if TYPE_CHECKING:
    from market.simulation.agents import Man, Woman
    from market.simulation.model import MarketModel

# These need Mesa, pandas or networkx, which take a second to load, so they load on first use.
_LAZY = {
    "Man": "simulation.agents",
    "MarketModel": "simulation.model",
    "Woman": "simulation.agents",
}

__all__ = [
    "ADA",
    "DA",
    "Comparison",
    "Costs",
    "Cutoff",
    "Man",
    "Market",
    "MarketError",
    "MarketModel",
    "Matching",
    "Message",
    "MessageLog",
    "Partial",
    "Policy",
    "Result",
    "Woman",
    "blocking_pairs",
    "compare",
    "example",
    "is_stable",
    "list_examples",
    "random_market",
    "read_market",
    "simulate",
    "trace",
    "unacceptable_pairs",
    "write_market",
    "write_matching",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'market' has no attribute {name!r}")
    return getattr(import_module(f"market.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
