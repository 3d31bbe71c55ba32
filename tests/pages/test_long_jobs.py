import importlib
import os
import shutil
import signal
import time
from uuid import uuid4

import pytest

from callbacks import jobs
from engine.runs.cache import store

WORK = """
import os, pathlib, time
from engine.basics.errors import InputError
from engine.runs.budget import admitted
from engine.runs.cost import Cost
from engine.scenarios.files import preset

def work(request, progress):
    if "refuse" in request:
        raise InputError("The index has no years.")
    with admitted([Cost(request.get("seconds", 0), 1, preset("halibut-sporadic"))]):
        progress(1, 2, os.getpid())
    while not pathlib.Path(request["gate"]).exists():
        time.sleep(0.02)
    with open(request["gate"], "a") as runs:
        runs.write("x")
    return {"niceness": os.nice(0)}
"""


@pytest.fixture(scope="module", autouse=True)
def one_slot(tmp_path_factory):
    folder = tmp_path_factory.mktemp("work")
    (folder / "gated_work.py").write_text(WORK)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        patch.setenv("PYTHONPATH", str(folder))
        patch.setenv("HCR_CACHE_DIR", str(folder / "cache"))
        patch.setenv("HCR_MAX_JOBS", "1")
        patch.setitem(jobs.JOBS, "test", importlib.import_module("gated_work").work)
        yield


@pytest.fixture
def gate(tmp_path):
    return tmp_path / "gate"


def until(request, field, value=None, name="test"):
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline:
        status = jobs.ask(name, request)
        if field in status and value in (None, status[field]):
            return status
        time.sleep(0.03)
    pytest.fail(f"The job stayed at {status}")


def test_identical_requests_share_one_low_priority_job(gate):
    request = {"gate": str(gate)}
    assert until(request, "partial")["done"] == 1
    gate.touch()
    assert until(request, "result")["result"]["niceness"] >= 10
    assert jobs.ask("test", request)["state"] == "done"
    assert gate.read_text() == "x"


def test_past_the_cap_a_job_waits_until_another_is_cancelled(gate):
    endless, second = {"gate": str(gate.with_name("never"))}, {"gate": str(gate)}
    gate.touch()
    until(endless, "partial")
    assert jobs.ask("test", second)["state"] == "waiting"
    jobs.cancel("test", endless)
    assert until(second, "result")["state"] == "done"


def test_a_large_job_holds_up_no_small_one(gate):
    large = {"gate": str(gate.with_name("never")), "seconds": 100}
    until(large, "partial")
    gate.touch()
    assert until({"gate": str(gate)}, "result")["state"] == "done"
    assert jobs.ask("test", large)["state"] == "running"
    jobs.cancel("test", large)


def test_a_large_job_in_the_background_gives_way_and_goes_on_later(gate, monkeypatch):
    monkeypatch.setitem(jobs.JOBS, "shading", jobs.JOBS["test"])
    monkeypatch.setattr(jobs, "_in_background", {"shading"})
    later = gate.with_name("later")
    shading = {"gate": str(later), "seconds": 100}
    until(shading, "partial", name="shading")
    gate.touch()
    assert until({"gate": str(gate), "seconds": 100}, "result")["state"] == "done"
    assert jobs.ask("shading", shading)["state"] in ("waiting", "running")
    later.touch()
    assert until(shading, "result", name="shading")["state"] == "done"


def test_in_a_crowd_the_background_serves_first_who_has_asked_before(gate, monkeypatch):
    monkeypatch.setattr(jobs, "_in_background", {"test"})
    monkeypatch.setattr(jobs, "_CROWDED_SECONDS", 600)
    first, patient, newcomer = ({"gate": str(gate), "who": who} for who in "abc")
    until(first, "partial")
    assert jobs.ask("test", patient)["state"] == "waiting"
    gate.touch()
    until(first, "result")
    until(patient, "result")
    assert jobs.ask("test", newcomer)["state"] == "waiting"
    assert until(newcomer, "result")["state"] == "done"


def test_a_job_past_the_largest_budget_is_refused(gate):
    message = until({"gate": str(gate), "seconds": 601}, "message")["message"]
    assert "601 s in all, and this server allows 600 s" in message


def test_a_killed_job_runs_again(gate):
    request = {"gate": str(gate)}
    os.kill(until(request, "partial")["partial"], signal.SIGKILL)
    until(request, "state", "stopped")
    gate.touch()
    assert until(request, "result")["state"] == "done"


def test_a_job_survives_the_loss_of_the_cache(gate):
    request = {"gate": str(gate)}
    until(request, "partial")
    shutil.rmtree(store().folder)
    gate.touch()
    assert until(request, "result")["state"] == "done"


def test_a_job_runs_where_the_cache_cannot_be_written(gate, monkeypatch):
    gate.touch()
    monkeypatch.setenv("HCR_CACHE_DIR", str(gate / "not-a-folder"))
    monkeypatch.setattr("tempfile.tempdir", str(gate.parent))
    assert until({"gate": str(gate)}, "result")["state"] == "done"


def test_bad_input_comes_back_as_its_message():
    assert until({"refuse": uuid4().hex}, "message")["message"] == "The index has no years."
