"""From letting go of a slider to the repainted page, in Chromium, on every page with sliders."""

import tempfile
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.measuring import Figure
from tests.support.serving import Dashboard, Gunicorn, launch_chromium

MOVES = 7

# Releases the slider one step further on, and times the frame after the first answer is drawn.
_TIMED_MOVE = """(slider, value) => new Promise((done) => {
  const start = performance.now();
  const watcher = new MutationObserver(() => {
    const status = document.body.dataset.status;
    if (status === "waiting") return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => done([performance.now() - start, status])));
  });
  watcher.observe(document.body, { attributeFilter: ["data-status"] });
  slider.value = value;
  slider.dispatchEvent(new Event("change"));
})"""


def measure() -> list[Figure]:
    with (
        tempfile.TemporaryDirectory() as cache,
        Gunicorn(HCR_CACHE_DIR=cache) as server,
        sync_playwright() as playwright,
    ):
        dashboard = Dashboard(launch_chromium(playwright), server.url)
        dashboard.open("/")
        paths = dashboard.page.locator("nav a").evaluate_all("links => links.map(a => a.pathname)")
        return [figure for path in paths for figure in _page_figures(dashboard, path)]


def _page_figures(dashboard: Dashboard, path: str) -> list[Figure]:
    dashboard.open(path)
    slider = dashboard.page.locator(".side input[type=range]:visible").first
    if not slider.count():
        return []
    value, step, top = slider.evaluate("s => [s.value, s.step, s.max].map(Number)")
    step *= 1 if value + MOVES * step <= top else -1
    values = [value + step * move for move in range(1, MOVES + 1)]

    def repaint() -> tuple[float, bool]:
        moves = []
        for value in values:
            # Long enough for the figures out of sight to have been drawn.
            dashboard.page.wait_for_timeout(1800)
            moves.append(slider.evaluate(_TIMED_MOVE, value))
            dashboard.settle()
        return median(time for time, _ in moves), any(s == "provisional" for _, s in moves)

    (uncached, provisional), (cached, _) = repaint(), repaint()
    if provisional:
        return [
            Figure(f"{path}: provisional repaint after a slider change", uncached, "ms"),
            Figure(f"{path}: cached repaint", cached, "ms"),
        ]
    return [
        Figure(f"{path}: repaint after a slider change", uncached, "ms"),
        Figure(f"{path}: cached repaint", cached, "ms"),
        Figure(f"{path}: uncached over cached repaint", uncached / cached, "times", at_most=2),
    ]
