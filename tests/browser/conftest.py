"""A real server and a real browser that can reach nothing else."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.serving import Dashboard, Server, launch_chromium

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def chromium():
    if not (shutil.which("chromium") or shutil.which("chromium-browser")):
        if os.environ.get("CI"):
            pytest.fail("CI must install Chromium, so that the browser tests run")
        pytest.skip("Chromium is not installed, so the dashboard was not tested in a browser")
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="session")
def server(chromium):
    with Server() as running:
        yield running


@pytest.fixture
def new_dashboard(chromium, server):
    """Opens fresh browsers, each with its own storage. Any console error fails the test."""
    opened = []

    def open_browser(url=None, **options):
        opened.append(Dashboard(chromium, url or server.url, **options))
        return opened[-1]

    yield open_browser
    for dashboard in opened:
        dashboard.close()
    assert [error for dashboard in opened for error in dashboard.errors] == []


@pytest.fixture
def dashboard(new_dashboard):
    return new_dashboard()
