"""A real explorer in a process of its own, and real Chromium to visit it."""

import os
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.explored_runs import swept

PATIENCE = 60_000
"""In milliseconds. Waits end as soon as the page is ready, so this costs only a slow machine anything."""


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The browser tests need Chromium on the PATH.")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        # Software WebGL, for machines without a graphics card.
        yield playwright.chromium.launch(executable_path=chromium, args=["--enable-unsafe-swiftshader"])


@pytest.fixture(scope="module")
def folders():
    return [swept(name).folder for name in ("junction", "night", "flows", "shuttle", "promise", "hourly")]


@pytest.fixture(scope="module")
def url(browser, folders):
    command = [sys.executable, "-m", "pareto_rail", "explore", *folders, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().strip()
        server.terminate()
    assert server.returncode == 0


@pytest.fixture
def visit(browser, url):
    """Opens an address in a browser with nothing remembered. Errors and outside requests fail the test."""
    contexts, faults = [], []

    def opened(address=""):
        contexts.append(browser.new_context(viewport={"width": 1280, "height": 720}, base_url=url))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append("A name ran as a script."), dialog.dismiss()))
        own = (url, "data:", "blob:", "file:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(address)
        return page

    yield opened
    seen = list(faults)
    for context in contexts:
        context.close()
    assert not seen
