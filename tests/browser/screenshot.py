"""Makes the README's screenshot: `make screenshot`."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from solver.bundle import ROOT
from tests.browser import chromium
from tests.browser.dashboard import Dashboard, window
from tests.browser.server import Server

if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "home")) as server,
        sync_playwright() as playwright,
    ):
        app = Dashboard(window(chromium.launch(playwright)), f"{server.url}/?sample=fresh_produce")
        for point in (23, 24):
            app.fill("Plan number", point)
        app.sees("Plan 24 of 71", "Changes from plan 23")
        app.page.screenshot(path=ROOT / "docs" / "trade-offs.png", clip={"x": 0, "y": 0, "width": 1366, "height": 690})
