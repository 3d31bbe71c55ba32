"""A full room: many users move sliders under gunicorn while one runs the largest grid.

Then 50 participants join a room at the same moment, and each sends a rule and an answer.
"""

import time
from statistics import median, quantiles
from tempfile import TemporaryDirectory

from benchmarks.measuring import Figure
from components.page import MAX_ITERATIONS
from engine.scenarios.files import preset
from engine.workshop.candidates import Candidate
from tests.support.crowd import Crowd
from tests.support.room import lost_in_a_full_meeting, over_http
from tests.support.serving import Gunicorn

USERS, PAUSE_SECONDS, SECONDS = 30, 2.0, 60
PARTICIPANTS = 50


def measure() -> list[Figure]:
    with TemporaryDirectory() as folder, Gunicorn(HCR_ROOMS_DIR=folder) as server:
        room = Crowd(server)
        alone = room.user(seed=999, moves=15, pause=0.5)
        largest = {"iterations": MAX_ITERATIONS}
        moves, failed = room.together(USERS, int(SECONDS / PAUSE_SECONDS), PAUSE_SECONDS, largest)
        today, started = Candidate("Today", preset("halibut-sporadic")), time.perf_counter()
        lost = lost_in_a_full_meeting(over_http(server.port), today.entry(), PARTICIPANTS)
        meeting = time.perf_counter() - started
    lone = median(move.seconds for move in alone)
    slow = quantiles([move.seconds for move in moves], n=20)[-1]
    wrong = len(room.wrong(moves)) + failed
    return [
        Figure("A lone user's median response", lone * 1e3, "ms"),
        Figure("The first visitor's response against that", alone[0].seconds / lone, "times"),
        Figure(f"95th percentile of {USERS} users against that", slow / lone, "times", at_most=5),
        Figure(f"Failed or wrong answers among {len(moves)}", wrong, "", at_most=0),
        Figure(f"Rules and answers of {PARTICIPANTS} lost or counted twice", lost, "", at_most=0),
        Figure("The time for all of them to arrive", meeting, "s"),
    ]
