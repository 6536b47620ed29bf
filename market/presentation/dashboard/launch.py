"""Starting the dashboard's server: on this machine only, and with no telemetry.

Solara imports the page by its name and passes it no arguments. So the launcher leaves the `Opening`
here, and the page collects it.
"""

import os
import secrets
import socket
import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any, Self

from market.errors import MarketError, check_seed
from market.problem.examples import example
from market.problem.market import Market
from market.progress import to_stderr
from market.simulation.machinery.conditions import Conditions

HOST = "127.0.0.1"


@dataclass(frozen=True)
class RandomMarket:
    """Where the controls of a random market stand. These are the arguments of `random_market`."""

    men: int = 8
    women: int = 8
    correlation: float | tuple[float, float] = 0.5
    list_length: int | None = None
    capacity: int = 1
    men_capacity: int = 1
    seed: int = 1

    @classmethod
    def like(cls, market: Market, seed: int, options: dict[str, Any]) -> Self:
        """Return the controls for a market that was drawn with these options."""
        return cls(
            men=len(market.men),
            women=len(market.women),
            correlation=options.get("correlation", 0),
            list_length=options.get("list_length"),
            capacity=options.get("capacity", 1),
            men_capacity=options.get("men_capacity", 1),
            seed=seed,
        )


@dataclass(frozen=True)
class Opening:
    """The market and the options that `market app` was given."""

    market: Market = field(default_factory=example)
    title: str = "The paper's example"
    propose: str = "men"
    conditions: Conditions = field(default_factory=Conditions)
    seed: int = 0
    random: RandomMarket = field(default_factory=RandomMarket)
    # So that a tab does not bring back a market that was typed before this launch.
    launch_id: str = field(default_factory=secrets.token_hex)


_opening = Opening()


def get_opening() -> Opening:
    """Return the opening that the launcher left, or else the paper's example."""
    return _opening


def check_installed() -> None:
    """Refuse, with the install command, if the extra is missing."""
    if find_spec("solara") is None:
        raise MarketError(
            'The dashboard is an extra. In the project\'s folder, run: pip install ".[app]"'
        )


def launch(opening: Opening, port: int, browser: bool) -> None:
    """Serve the dashboard until Ctrl-C."""
    # Bad options are refused here, not in the browser.
    opening.market.sides(opening.propose)
    check_seed(opening.seed)
    _check_port(port)
    global _opening
    _opening = opening

    # Solara reads these when it is imported.
    os.environ["SOLARA_TELEMETRY_MIXPANEL_ENABLE"] = "false"
    os.environ["SOLARA_THEME_SHOW_BANNER"] = "false"  # it would lie over the page's corner
    # Solara's advice to those who host on the web is noise here.
    warnings.filterwarnings("ignore", ".*Cookies with samesite", UserWarning)
    from click import Abort
    from solara.__main__ import cli as solara_command

    to_stderr(f"The dashboard is at http://{HOST}:{port}. Press Ctrl-C to stop it.")
    arguments = ["run", "market.presentation.dashboard.page", "--host", HOST, "--port", str(port)]
    arguments += ["--production", "--no-check-version"]
    arguments.append("--open" if browser else "--no-open")
    with suppress(KeyboardInterrupt, Abort):
        solara_command(arguments, standalone_mode=False)
    to_stderr("Stopped.")


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError) as error:
        raise MarketError(f"Cannot listen on port {port} ({error}). Try another --port.") from None
