"""A full room: many users move sliders under gunicorn while one runs the largest grid."""

from statistics import median, quantiles

from benchmarks.measuring import Figure
from components.page import MAX_ITERATIONS
from tests.support.crowd import Crowd
from tests.support.serving import Gunicorn

USERS, PAUSE_SECONDS, SECONDS = 30, 2.0, 60


def measure() -> list[Figure]:
    with Gunicorn() as server:
        room = Crowd(server)
        alone = room.user(seed=999, moves=15, pause=0.5)
        largest = {"iterations": MAX_ITERATIONS}
        moves, failed = room.together(USERS, int(SECONDS / PAUSE_SECONDS), PAUSE_SECONDS, largest)
    lone = median(move.seconds for move in alone)
    slow = quantiles([move.seconds for move in moves], n=20)[-1]
    wrong = len(room.wrong(moves)) + failed
    return [
        Figure("A lone user's median response", lone * 1e3, "ms"),
        Figure("The first visitor's response against that", alone[0].seconds / lone, "times"),
        Figure(f"95th percentile of {USERS} users against that", slow / lone, "times", at_most=5),
        Figure(f"Failed or wrong answers among {len(moves)}", wrong, "", at_most=0),
    ]
