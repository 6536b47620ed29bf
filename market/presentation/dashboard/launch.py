"""Starting the dashboard's server: on this machine only, and with no telemetry."""

import os
import socket
import warnings
from contextlib import suppress
from importlib.util import find_spec

from market.errors import MarketError, check_seed
from market.presentation.dashboard.opening import Opening, set_opening
from market.progress import to_stderr

HOST = "127.0.0.1"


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
    set_opening(opening)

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
