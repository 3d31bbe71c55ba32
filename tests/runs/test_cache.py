"""Whatever happens to the cache, the right answer arrives."""

import os
import pickle
import shutil
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import diskcache
import pandas as pd
import pytest

from engine.runs import cache, results
from engine.runs import sweep as sweeps
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values

SMALL = with_values(preset("halibut-sporadic"), {"iterations": 20, "years": 12})


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HCR_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def computed(monkeypatch):
    calls, compute = [], results.compute

    def counted(scenario, brief):
        calls.append(scenario)
        return compute(scenario, brief)

    monkeypatch.setattr(results, "compute", counted)
    return calls


def assert_right():
    fresh = pd.DataFrame(results.build_tables(SMALL, results.simulate(SMALL))["years"])
    pd.testing.assert_frame_equal(results.run(SMALL).years, fresh, check_exact=True)


def execute(folder, *statement):
    with closing(sqlite3.connect(folder / "cache.db")) as database, database:
        assert database.execute(*statement).rowcount


def test_a_result_is_computed_once_for_each_scenario_and_engine(folder, computed, monkeypatch):
    assert_right()
    assert_right()
    assert len(computed) == 1
    results.run(with_values(SMALL, {"seed": 2}))
    monkeypatch.setattr(cache, "engine_version", lambda: "the next release")
    assert_right()
    assert len(computed) == 3


def test_identical_requests_at_the_same_time_are_computed_once(folder, computed):
    with ThreadPoolExecutor(8) as pool:
        catches = {result.summary.catch[0] for result in pool.map(results.run, [SMALL] * 8)}
    assert (len(catches), len(computed)) == (1, 1)


def test_a_process_that_dies_while_computing_holds_no_one_up(folder):
    hang = "from engine.runs.cache import cached; cached('x', lambda: (print(flush=True), input()))"
    with (
        subprocess.Popen(
            [sys.executable, "-c", hang],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=Path(__file__).parents[2],
        ) as holder,
        ThreadPoolExecutor(1) as pool,
    ):
        holder.stdout.readline()
        waiting = pool.submit(cache.cached, "x", lambda: 42)
        time.sleep(0.1)
        assert not waiting.done()
        holder.kill()
        assert waiting.result(timeout=30) == 42


def test_the_cache_stays_within_its_size(folder, monkeypatch):
    monkeypatch.setenv("HCR_CACHE_MB", "1")
    for key in range(200):
        assert cache.store().set(str(key), os.urandom(40_000).hex())
    assert cache.store().get("199")
    assert cache.store().get("0") is None
    assert (folder / "cache.db").stat().st_size < 1_500_000


def test_a_corrupt_database_is_replaced(folder, computed):
    folder.mkdir()
    (folder / "cache.db").write_bytes(b"not a database" * 1000)
    for _ in range(3):
        assert_right()
    assert len(computed) == 1


def test_a_database_overwritten_while_in_use(folder):
    assert_right()
    for path in folder.glob("cache.db*"):
        with path.open("r+b") as file:
            file.write(os.urandom(path.stat().st_size))
    assert_right()
    assert_right()


def test_a_damaged_entry_is_computed_again(folder, computed):
    assert_right()
    execute(folder, "UPDATE Cache SET value = substr(value, 1, 500)")
    assert_right()
    assert len(computed) == 2


def test_a_deleted_cache_comes_back(folder, computed):
    assert_right()
    shutil.rmtree(folder)
    assert_right()
    assert_right()
    assert len(computed) == 2


def test_a_folder_that_cannot_be_made(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HCR_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert_right()


@pytest.mark.parametrize(
    "pragma", ["query_only = 1", "max_page_count = 1"], ids=["read-only", "full"]
)
def test_a_database_that_takes_no_more(folder, pragma):
    # File permissions do not stop root, so SQLite itself is told to refuse.
    cache.store()._open()._sql(f"PRAGMA {pragma}")
    assert not cache.store().set("large", os.urandom(100_000).hex())
    assert_right()


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("in_a_file", [False, True])
def test_a_planted_pickle_is_never_loaded(folder, tmp_path, in_a_file):
    assert_right()
    trap, planted = pickle.dumps(Trap(tmp_path / "sprung")), tmp_path / "planted"
    planted.write_bytes(trap)
    value, filename = (None, str(planted)) if in_a_file else (trap, None)
    update = "UPDATE Cache SET mode = ?, value = ?, filename = ?"
    execute(folder, update, (diskcache.core.MODE_PICKLE, value, filename))
    assert_right()
    assert not (tmp_path / "sprung").exists()
    assert planted.exists()


def test_an_interrupted_sweep_resumes(folder, monkeypatch):
    grid = {"seed": list(range(12))}
    reports = []

    def interrupt(done, total):
        if done >= 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweeps.sweep(SMALL, grid, interrupt)
    resumed = sweeps.sweep(SMALL, grid, lambda *report: reports.append(report))
    assert (reports[0], reports[-1]) == ((5, 12), (12, 12))
    monkeypatch.setenv("HCR_CACHE_DIR", str(folder / "other"))
    pd.testing.assert_frame_equal(resumed, sweeps.sweep(SMALL, grid), check_exact=True)
