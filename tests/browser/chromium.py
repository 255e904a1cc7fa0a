"""Finds a Chromium. Run as a script, it installs Playwright's own if the machine has none."""

import os
import shutil
import subprocess
import sys

from playwright.sync_api import sync_playwright

ADVICE = "Install Chromium or Chrome, or set FREIGHTFRONT_BROWSER to one."
_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)


def find(playwright):
    candidates = os.environ.get("FREIGHTFRONT_BROWSER", ""), *_NAMES, playwright.chromium.executable_path
    return next(filter(None, map(shutil.which, candidates)), None)


def launch(playwright, *flags):
    flags = ["--disable-gpu", "--disable-quic", *flags]
    return playwright.chromium.launch(executable_path=find(playwright), args=flags)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        if not find(playwright):
            subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)
        print(
            f"Browser tests use {path}"
            if (path := find(playwright))
            else f"THE BROWSER TESTS WILL BE SKIPPED. {ADVICE}"
        )
