"""Many users who move sliders at once, as requests without browsers."""

import json
import math
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection
from itertools import count
from typing import Any

from engine.measures.metrics import METRICS
from engine.runs.sweep import sweep_cells
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from tests.support.serving import Server

_VIEW = "long-lived-view"
# As in assets/common/1-tracks.js.
_QUIET_SECONDS, _ASK_EVERY_SECONDS = 0.7, {"running": 0.2, "waiting": 1.5, "stopped": 0.2}

Settings = dict[str, Any]


@dataclass(frozen=True)
class Move:
    settings: Settings
    seconds: float
    # None if the request failed.
    catch: float | None


class Crowd:
    """Sends the long-lived page's own requests, without the browsers."""

    def __init__(self, server: Server, common: Settings | None = None) -> None:
        self._port, self._common = server.port, common or {}
        # Those that came before their user moved on, each with the other slider's setting.
        self.tracks: list[tuple[Settings, Any]] = []
        self.waits: list[float] = []
        callbacks = self._ask("GET", "/_dash-dependencies")
        self._output = next(
            callback["output"]
            for callback in callbacks
            if callback["inputs"] == [{"id": _VIEW, "property": "data"}]
        )

    def _ask(self, method: str, path: str, body: Any = None) -> Any:
        with closing(HTTPConnection("127.0.0.1", self._port, timeout=120)) as connection:
            content = None if body is None else json.dumps(body)
            connection.request(method, path, content, {"Content-Type": "application/json"})
            return json.load(connection.getresponse())

    def move(self, settings: Settings) -> Move:
        outputs = [name.rsplit(".", 1) for name in self._output.strip(".").split("...")]
        view = {"settings": self._common | settings, "quick": True}
        body = {
            "output": self._output,
            "outputs": [{"id": name, "property": prop} for name, prop in outputs],
            "inputs": [{"id": _VIEW, "property": "data", "value": view}],
            "changedPropIds": [f"{_VIEW}.data"],
        }
        start = time.perf_counter()
        try:
            answer = self._ask("POST", "/_dash-update-component", body)
            if answer["response"]["long-lived-controls"]["answer"].get("provisional"):
                raise ValueError("A small run is to be answered whole.")
            panels = [each["props"] for each in answer["response"]["long-lived-results"]["panels"]]
            (summary,) = (panel["table"] for panel in panels if panel.get("id") == "ll-summary")
            measures, ours, _ = summary["columns"]
            catch = ours["values"][measures["meanings"].index(METRICS["catch"].meaning)]
        except (OSError, KeyError, ValueError):
            catch = None
        return Move(settings, time.perf_counter() - start, catch)

    def _shade(self, settings: Settings, until: float = math.inf) -> None:
        """Ask for a track as a page at rest does, until it comes or the next move is due."""
        kept = {"rule.btrigger": settings["rule.btrigger"]}
        request = {"page": "/long-lived", "key": "rule.ftarget", "settings": self._common | kept}
        wait = _QUIET_SECONDS
        while time.monotonic() + wait < until:
            time.sleep(wait)
            status = self._ask("POST", "/_jobs/track", {"request": request})
            if status["state"] in ("done", "failed"):
                self.tracks.append((kept, status.get("result")))
                return
            wait = _ASK_EVERY_SECONDS.get(status["state"], 0)

    def user(self, seed: int, moves: int, pause: float) -> list[Move]:
        """Settings that no one else asks for, so that nothing comes from the cache."""
        dice, made = random.Random(seed), []
        due = time.monotonic() + dice.uniform(0, pause)
        for number in range(moves):
            time.sleep(max(0, due + number * pause - time.monotonic()))
            settings = {
                "rule.ftarget": dice.uniform(0.01, 0.4),
                "rule.btrigger": dice.uniform(45_000, 112_500),
            }
            made.append(self.move(settings))
            self._shade(settings, until=due + (number + 1) * pause)
        return made

    def together(
        self, users: int, moves: int, pause: float, grid: Settings
    ) -> tuple[list[Move], int]:
        """Every user's moves, and how many grids failed meanwhile."""
        leaving = threading.Event()
        with ThreadPoolExecutor(users + 2) as pool:
            patient = pool.submit(self._wait_for_tracks, leaving)
            grids = pool.submit(self._run_grids, grid, leaving)
            made = list(pool.map(lambda seed: self.user(seed, moves, pause), range(users)))
            leaving.set()
        patient.result()
        return [move for of_user in made for move in of_user], grids.result()

    def _wait_for_tracks(self, leaving: threading.Event) -> None:
        """One more user, who makes no move until the slider is shaded."""
        dice = random.Random("patient")
        while not leaving.is_set():
            started = time.perf_counter()
            self._shade({"rule.btrigger": dice.uniform(45_000, 112_500)})
            self.waits.append(time.perf_counter() - started)

    def _run_grids(self, settings: Settings, leaving: threading.Event) -> int:
        seeds, failures = count(2), 0
        seed = next(seeds)
        while not leaving.wait(0.25):
            varied = self._common | settings | {"seed": seed}
            request = {"page": "/long-lived", "tab": "matrices", "settings": varied}
            state = self._ask("POST", "/_jobs/study", {"request": request})["state"]
            if state in ("done", "failed"):
                seed, failures = next(seeds), failures + (state == "failed")
        return failures

    def wrong(self, moves: list[Move]) -> list[Move]:
        """The moves whose answer is not what the engine gives for their settings."""
        scenario = with_values(preset("halibut-sporadic"), self._common)
        catches = sweep_cells(scenario, [move.settings for move in moves]).catch
        return [move for move, catch in zip(moves, catches, strict=True) if move.catch != catch]

    def wrong_tracks(self) -> int:
        """Those that failed, or whose last safe step or the one after it has another verdict."""
        scenario, wrong = with_values(preset("halibut-sporadic"), self._common), 0
        for kept, track in self.tracks:
            steps = track["steps"] if track else []
            edge = max(
                (n for n, step in enumerate(steps) if step["verdict"] == "within"), default=0
            )
            cells = [kept | {"rule.ftarget": step["value"]} for step in steps[edge : edge + 2]]
            shown = [step["verdict"] for step in steps[edge : edge + 2]]
            wrong += not cells or list(sweep_cells(scenario, cells).verdict) != shown
        return wrong
