"""A real scheduler and two worker processes on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest
from distributed import Client

import hcr_explorer as hcr
from engine.basics import cluster as clusters
from hcr_explorer.cli import main

ROOT = Path(__file__).parents[2]
SETTINGS = {"iterations": 300, "observation.spread": 0.2}
GRID = {"seed": range(8), "rule.name": ["ices", "escapement"], "rule.ftarget": [0.05, 0.1, 0.3]}


@contextmanager
def started(tmp_path_factory, workers):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    environment["DASK_TEMPORARY_DIRECTORY"] = str(tmp_path_factory.mktemp("dask"))

    def dask(*words):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *words, *local]
        return subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)

    processes = [dask("scheduler", "--port", str(port))]
    processes += [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(workers)]
    try:
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started(tmp_path_factory, 2) as running:
        yield running


@pytest.fixture
def empty_cache(tmp_path_factory, monkeypatch):
    return lambda: monkeypatch.setenv("HCR_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))


@pytest.mark.parametrize(
    "words",
    [
        "sweep halibut-sporadic --grid rule.ftarget=0.05,0.1,0.2 --grid seed=1,2",
        "tune halibut-sporadic --vary rule.ftarget=0.01:0.2 --limit risk3=0.05",
    ],
)
def test_commands_give_the_local_result(cluster, empty_cache, capsys, words):
    outputs = []
    for extra in ([], ["--scheduler", cluster[0]]):
        empty_cache()
        small = ["--set", "iterations=200", "--set", "years=30", "--format", "json"]
        assert main([*words.split(), *small, *extra]) == 0
        outputs.append(json.loads(capsys.readouterr().out))
    assert outputs[0] == outputs[1] != []


def test_a_worker_killed_midway_changes_nothing(cluster, empty_cache):
    address, (_, *workers) = cluster
    killed_at = []

    def kill_one(done, total):
        if done >= 6 and not killed_at:
            workers[0].kill()
            killed_at.append(done / total)

    empty_cache()
    remote = hcr.sweep("halibut-erratic", GRID, SETTINGS, scheduler=address, progress=kill_one)
    empty_cache()
    local = hcr.sweep("halibut-erratic", GRID, SETTINGS)
    assert killed_at[0] < 0.5
    pd.testing.assert_frame_equal(remote, local, check_exact=True)


@pytest.mark.parametrize(
    ("victim", "blow", "words"),
    [
        (0, "SIGKILL", "has stopped answering"),
        (0, "SIGSTOP", "has stopped answering"),
        (1, "SIGKILL", "has no workers left"),
    ],
    ids=["scheduler killed", "scheduler frozen", "last worker killed"],
)
def test_a_lost_cluster_is_named_and_its_finished_cells_are_kept(
    tmp_path_factory, empty_cache, monkeypatch, victim, blow, words
):
    empty_cache()
    reached, resumed = [], []

    def strike(done, total):
        if done >= 6:
            monkeypatch.setattr(clusters, "PATIENCE_SECONDS", 1.5)
            processes[victim].send_signal(getattr(signal, blow))
            reached.append(done)

    with (
        started(tmp_path_factory, 1) as (address, processes),
        pytest.raises(hcr.InputError, match=f"'{address}' {words}. The finished cells are cached"),
    ):
        hcr.sweep("halibut-erratic", GRID, SETTINGS, scheduler=address, progress=strike)
    hcr.sweep("halibut-erratic", GRID, SETTINGS, progress=lambda done, _: resumed.append(done))
    assert resumed[0] == reached[-1] < 48


def test_an_absent_scheduler_is_named(empty_cache, monkeypatch):
    empty_cache()
    monkeypatch.setattr(clusters, "PATIENCE_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(hcr.InputError, match=f"No Dask scheduler answers at '{address}'"):
            hcr.sweep("halibut-sporadic", {"seed": [1]}, scheduler=address)
