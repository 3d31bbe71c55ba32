"""A full room: users move shaded sliders under gunicorn while one runs the largest grid.

Then 50 participants join a room at the same moment, and each sends a rule and an answer.
"""

import time
from statistics import median, quantiles
from tempfile import TemporaryDirectory

import psutil

from benchmarks.measuring import Figure
from engine.scenarios.files import preset
from engine.workshop.candidates import Candidate
from tests.support.crowd import Crowd
from tests.support.room import lost_in_a_full_meeting, over_http
from tests.support.serving import Gunicorn

PAUSE_SECONDS, SECONDS = 2.0, 40
PARTICIPANTS = 50
_LARGEST = {"iterations": 10_000}


def measure() -> list[Figure]:
    with TemporaryDirectory() as folder, Gunicorn(HCR_ROOMS_DIR=folder) as server:
        alone = Crowd(server).user(seed=999, moves=15, pause=0.5)
        lone = median(move.seconds for move in alone)
        figures = [
            Figure("A lone user's median response", lone * 1e3, "ms"),
            Figure("The first visitor's response against that", alone[0].seconds / lone, "times"),
            *_crowded(server, 50, lone),
            Figure("The server's memory after that", _megabytes(server), "MB"),
            *_crowded(server, 100, lone),
        ]
        today, started = Candidate("Today", preset("halibut-sporadic")), time.perf_counter()
        lost = lost_in_a_full_meeting(over_http(server.port), today.entry(), PARTICIPANTS)
        meeting = time.perf_counter() - started
    return [
        *figures,
        Figure(f"Rules and answers of {PARTICIPANTS} lost or counted twice", lost, "", at_most=0),
        Figure("The time for all of them to arrive", meeting, "s"),
    ]


def _crowded(server: Gunicorn, users: int, lone: float) -> list[Figure]:
    # A seed for each crowd, so that none finds another's results in the cache.
    room = Crowd(server, {"seed": users})
    moves, failed = room.together(users, int(SECONDS / PAUSE_SECONDS), PAUSE_SECONDS, _LARGEST)
    slow = quantiles([move.seconds for move in moves], n=20)[-1]
    wrong = len(room.wrong(moves)) + room.wrong_tracks() + failed
    return [
        Figure(f"95th percentile of {users} users against that", slow / lone, "times", at_most=5),
        Figure(f"Failed or wrong answers among {len(moves)}", wrong, "", at_most=0),
        Figure("A user who stops moving waits for a track, median", median(room.waits), "s"),
    ]


def _megabytes(server: Gunicorn) -> float:
    """Of all its processes, with what they share counted once. Linux only."""
    first = psutil.Process(server.process.pid)
    return sum(p.memory_full_info().pss for p in [first, *first.children(recursive=True)]) / 1e6
