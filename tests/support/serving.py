"""The real server, and a browser to drive it. Benchmarks and browser tests share them."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from http.client import HTTPConnection
from importlib.resources import files
from pathlib import Path
from typing import Any, Self

from playwright.sync_api import Browser, Locator, Page, Playwright, Route

ROOT = Path(__file__).resolve().parents[2]
START_SECONDS = 240


class Server:
    """`python app.py` on a free loopback port. Keywords are environment variables."""

    command: tuple[str, ...] = ("app.py",)
    root = ROOT

    def __init__(self, **environment: str) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = {**os.environ, **environment, "HCR_PORT": str(self.port)}

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, *self.command], cwd=self.root, env=self.environment
        )
        deadline = time.monotonic() + START_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError):
                connection = HTTPConnection("127.0.0.1", self.port)
                connection.request("GET", "/healthz")
                connection.getresponse().read()
                return connection.close()
            time.sleep(0.1)
        self.stop()
        raise RuntimeError("The server did not start.")

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()


class Gunicorn(Server):
    """`hcr-explorer serve`, as users start it."""

    command = ("-m", "hcr_explorer", "serve")

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()


def launch_chromium(playwright: Playwright) -> Browser:
    """The system's Chromium, with no way to look up another host."""
    return playwright.chromium.launch(
        executable_path=shutil.which("chromium") or shutil.which("chromium-browser"),
        args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    )


def serious_accessibility_faults(page: Page) -> list[str]:
    """What axe-core rates serious or critical on the page as it stands."""
    if not page.evaluate("Boolean(window.axe)"):
        page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8"))
    return page.evaluate(
        """async () => (await axe.run({resultTypes: ["violations"]})).violations
          .filter((fault) => ["serious", "critical"].includes(fault.impact))
          .map((fault) => `${fault.id}: ${fault.nodes[0].html}`)"""
    )


class Dashboard:
    """One user's browser. `page` is Playwright's; `errors` collects what went wrong in it."""

    def __init__(self, browser: Browser, url: str, width: int = 1366, height: int = 768) -> None:
        self.url = url
        self.errors: list[str] = []
        self.context = browser.new_context(viewport={"width": width, "height": height})
        self.context.set_default_timeout(90_000)
        self.context.route(lambda address: not address.startswith((url, "file:")), self._block)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda m: self.errors.append(m.text) if m.type == "error" else None)

    def _block(self, route: Route) -> None:
        self.errors.append(f"Request to the outside: {route.request.url}")
        route.abort()

    def open(self, address: str) -> None:
        """A path with its query, or a whole link."""
        self.page.goto(address if "://" in address else self.url + address)
        self.settle()

    def settle(self) -> None:
        """Wait until the results match the controls."""
        self.page.locator("body[data-status=ready]").wait_for(state="attached")

    def control(self, key: str) -> Locator:
        return self.page.locator(f'.control[data-key="{key}"]').first

    def set(self, key: str, value: object) -> None:
        """Choose, tick or type as a user would (so shares are typed as percentages)."""
        control = self.control(key)
        for fold in control.locator("xpath=ancestor::details").all():
            if fold.get_attribute("open") is None:
                fold.locator("summary").first.click()
        if control.locator("select").count():
            control.locator("select").select_option(str(value))
        elif isinstance(value, bool):
            control.locator("input").set_checked(value)
        else:
            control.locator("input[type=text]").fill(str(value))
            control.locator("input[type=text]").press("Enter")
        self.settle()

    def tab(self, *names: str) -> None:
        """Open a tab, and then a part of it."""
        for name in names:
            self.page.locator(".tabs").get_by_role("button", name=name, exact=True).click()
            self.settle()

    def slider(self, key: str) -> Locator:
        return self.control(key).get_by_role("slider")

    def traces(self, panel_id: str) -> list[dict[str, Any]]:
        """What a figure has drawn, once it is scrolled into view."""
        self.page.locator(f"#{panel_id}").scroll_into_view_if_needed()
        graph = self.page.locator(f"#{panel_id} .js-plotly-plot:has(.main-svg)")
        return graph.evaluate(
            "graph => new Promise(done => setTimeout(() => done(graph.data), 100))"
        )

    @property
    def message(self) -> Locator:
        return self.page.locator("#message")

    def close(self) -> None:
        self.context.close()


def on_a_card(tonnes):
    """Hundreds of tonnes or more, to three significant figures."""
    return f"{round(tonnes, 3 - len(str(int(tonnes)))):,.0f} t"
