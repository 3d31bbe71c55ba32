"""From letting go of a slider to the repainted page, in Chromium, beside the first release."""

import os
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.measuring import Figure
from tests.support.serving import ROOT, Dashboard, Gunicorn, launch_chromium

RELEASE = "647af2a"
MOVES = 5
# A slider that both versions have, with its first value and a step.
SLIDERS = {
    "/long-lived": ("rule.ftarget", 0.05, 0.005),
    "/mixed-fishery?view.stock=MON&v=1": ("stock.MON.ftarget", 0.28, 0.01),
    "/mixed-species": ("rule.k", 1, 0.1),
    "/anchovy": ("rule.harvest_rate", 0.4, 0.01),
}
# Long enough for the figures out of sight to have been drawn.
_REST_MS = 1500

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
    """HCR_RELEASED, or else a copy from this repository's history."""
    if given := os.environ.get("HCR_RELEASED"):
        return Path(given)
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "x"], cwd=folder, input=archive.stdout, check=True)
    return folder


def _page_figures(dashboards: list[Dashboard], path: str) -> list[Figure]:
    before, now = (_repaints(dashboard, path) for dashboard in dashboards)
    figures, name = [], path.partition("?")[0]
    for kind in now:
        figures += [
            Figure(f"{name}: repaint, {kind}", now[kind], "ms"),
            Figure(
                f"{name}: that against {RELEASE}", now[kind] / before[kind], "times", at_most=0.5
            ),
        ]
    return figures


def _repaints(dashboard: Dashboard, path: str) -> dict[str, float]:
    """The median for settings that are new to the server, and then for the same ones again."""
    key, start, step = SLIDERS[path]
    dashboard.open(path)
    dashboard.page.get_by_text("Finding the safe range").first.wait_for(state="detached")

    def timed(move: int) -> float:
        dashboard.page.wait_for_timeout(_REST_MS)
        time = dashboard.slider(key).evaluate(_TIMED_MOVE, round(start + step * move, 6))
        dashboard.settle()
        return float(time)

    found = {kind: median(map(timed, range(1, MOVES + 1))) for kind in ("new setting", "cached")}
    dashboard.page.goto("about:blank")
    return found
