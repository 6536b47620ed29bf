"""Headless Chromium, for the tests of pages. CI requires them; elsewhere they skip."""

import os
import re
import shutil
from contextlib import contextmanager
from importlib.util import find_spec

import pytest

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
READY = CHROMIUM and find_spec("playwright") and find_spec("solara")
needs_chromium = pytest.mark.skipif(
    not READY and not os.environ.get("MARKET_BROWSER_TESTS"),
    reason="needs Chromium and the browser-test extra",
)
PROJECTOR = {"width": 1280, "height": 720}
PHONE = {"width": 390, "height": 844}


@contextmanager
def browser():
    """Yield a window that fails on a script error, a dialog, or a request to another host."""
    from playwright.sync_api import sync_playwright

    faults = []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)
        window = chromium.new_context(viewport=PROJECTOR)
        window.set_default_timeout(60_000)
        window.route(re.compile(r"^(?!http://127\.0\.0\.1:|file:)"), refuse)
        window.on("weberror", lambda error: faults.append(str(error.error)))
        window.on("dialog", lambda dialog: (faults.append("a dialog"), dialog.dismiss()))
        yield window
        chromium.close()
    assert faults == []
