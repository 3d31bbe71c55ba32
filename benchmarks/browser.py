"""From letting go of a slider to the repainted page, in Chromium, beside the first release."""

import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.measuring import Figure
from tests.support.serving import ROOT, Dashboard, Gunicorn, launch_chromium

RELEASE = "647af2a"
MOVES = 9
# A slider that both versions have, with its first value and a step.
SLIDERS = {
    "/long-lived": ("rule.ftarget", 0.05, 0.005),
    "/mixed-fishery?view.stock=MON&v=1": ("stock.MON.ftarget", 0.28, 0.01),
    "/mixed-species": ("rule.k", 1, 0.1),
    "/anchovy": ("rule.harvest_rate", 0.4, 0.01),
}
_REST_MS, _LONGEST_REST_SECONDS, _IDLE_PERCENT = 1200, 10, 25

# Drags the thumb, holds it, lets go, and times the frame after the first answer is drawn.
_TIMED_MOVE = """async (slider, value) => {
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(slider, value);
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await new Promise((held) => setTimeout(held, 300));
  const start = performance.now();
  return new Promise((done) => {
    const watcher = new MutationObserver(() => {
      if (document.body.dataset.status === "waiting") return;
      watcher.disconnect();
      requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
    });
    watcher.observe(document.body, { attributeFilter: ["data-status"] });
    slider.dispatchEvent(new Event("change"));
  });
}"""


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        ours = Gunicorn(HCR_CACHE_DIR=f"{folder}/ours")
        root = _released(Path(folder))
        theirs = Gunicorn(HCR_CACHE_DIR=f"{folder}/theirs", PYTHONPATH=str(root))
        theirs.root = root
        with ours, theirs:
            browser = launch_chromium(playwright)
            dashboards = [Dashboard(browser, server.url) for server in (theirs, ours)]
            return [figure for path in SLIDERS for figure in _page_figures(dashboards, path)]


def _released(folder: Path) -> Path:
    """The folder RELEASED_TREE, or else a copy from this repository's history."""
    if given := os.environ.get("RELEASED_TREE"):
        return Path(given)
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "x"], cwd=folder, input=archive.stdout, check=True)
    return folder


def _page_figures(dashboards: list[Dashboard], path: str) -> list[Figure]:
    """Settings that are new to the server, and then the same ones again."""
    key, start, step = SLIDERS[path]
    for dashboard in dashboards:
        dashboard.open(path)

    def timed(dashboard: Dashboard, move: int) -> float:
        _rest(dashboards)
        taken = dashboard.slider(key).evaluate(_TIMED_MOVE, round(start + step * move, 6))
        dashboard.settle()
        return float(taken)

    figures, name = [], path.partition("?")[0]
    for kind in ("new setting", "cached"):
        # In turn, so that both versions meet the machine in the same state.
        pairs = [[timed(each, move) for each in dashboards] for move in range(1, MOVES + 1)]
        before, now = map(median, zip(*pairs, strict=True))
        figures += [
            Figure(f"{name}: repaint, {kind}", now, "ms"),
            Figure(f"{name}: that against {RELEASE}", now / before, "times", at_most=0.5),
        ]
    return figures


def _rest(dashboards: list[Dashboard]) -> None:
    """Until the figures out of sight are drawn, and the tracks and stress tests have come."""
    dashboards[0].page.wait_for_timeout(_REST_MS)
    deadline = time.monotonic() + _LONGEST_REST_SECONDS
    while psutil.cpu_percent(0.25) > _IDLE_PERCENT and time.monotonic() < deadline:
        pass
