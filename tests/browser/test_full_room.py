"""Many users and a dying worker, under gunicorn. benchmarks/room.py times them."""

import os
import signal
import socket
import time
from pathlib import Path

import pytest

from engine.scenarios.files import preset
from engine.workshop.candidates import Candidate
from tests.support.crowd import Crowd
from tests.support.room import lost_in_a_full_meeting, over_http
from tests.support.serving import Gunicorn

SMALL = {"iterations": 50, "years": 20}


@pytest.fixture(scope="module")
def gunicorn(tmp_path_factory):
    with Gunicorn(HCR_CACHE_DIR=str(tmp_path_factory.mktemp("room"))) as server:
        yield server


def workers(server):
    pid = server.process.pid
    return list(map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))


def test_thirty_users_each_get_the_results_of_their_own_settings(gunicorn):
    room = Crowd(gunicorn, SMALL)
    moves, failed_grids = room.together(users=30, moves=3, pause=0.3, grid={})
    assert len({move.catch for move in moves}) == 90
    assert (room.wrong(moves), failed_grids) == ([], 0)
    assert room.tracks
    assert room.wrong_tracks() == 0


def test_fifty_participants_reach_one_room_through_several_workers(gunicorn):
    today = Candidate("Today", preset("halibut-sporadic")).changed(SMALL)
    assert lost_in_a_full_meeting(over_http(gunicorn.port), today.entry(), 50) == 0
    assert len(workers(gunicorn)) > 1


@pytest.mark.parametrize("fault", ["deleted", "corrupted"])
def test_a_cache_ruined_while_serving(gunicorn, fault):
    room = Crowd(gunicorn, SMALL)
    room.user(seed=1, moves=4, pause=0)
    for path in Path(gunicorn.environment["HCR_CACHE_DIR"]).glob("cache.db*"):
        if fault == "deleted":
            path.unlink()
        else:
            path.write_bytes(b"garbage")
    assert room.wrong(room.user(seed=1, moves=8, pause=0)) == []


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="reads Linux's /proc")
def test_it_listens_on_loopback_alone(gunicorn):
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    listening = [
        row[1] for row in rows if row[1].endswith(f":{gunicorn.port:04X}") and row[3] == "0A"
    ]
    assert [socket.inet_ntoa(bytes.fromhex(where[:8])[::-1]) for where in listening] == [
        "127.0.0.1"
    ]


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="reads Linux's /proc")
def test_a_page_gets_its_answer_when_the_worker_dies_mid_run(gunicorn, new_dashboard):
    dashboard = new_dashboard(gunicorn.url)
    dashboard.open("/long-lived?iterations=50&years=20&v=1")
    before = dashboard.page.locator("#long-lived-cards").text_content()
    doomed = workers(gunicorn)
    for pid in doomed:
        os.kill(pid, signal.SIGSTOP)
    with dashboard.page.expect_request("**/_dash-update-component*"):
        dashboard.slider("rule.ftarget").fill("0.2")
    time.sleep(0.2)
    for pid in doomed:
        os.kill(pid, signal.SIGKILL)
    dashboard.settle()
    after = dashboard.page.locator("#long-lived-cards").text_content()
    assert dashboard.slider("rule.ftarget").input_value() == "0.2"
    dashboard.open(dashboard.page.url)
    assert before != after == dashboard.page.locator("#long-lived-cards").text_content()
    dashboard.errors[:] = [error for error in dashboard.errors if "net::ERR_" not in error]
