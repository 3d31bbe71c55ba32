"""A request's work is charged before it starts."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import hcr_explorer as hcr
from engine.runs import results
from engine.runs.budget import Budget, Busy, OverBudget, admitted, spending
from engine.runs.cost import Cost, run_cost
from engine.runs.sweep import sweep

HALIBUT = hcr.load("halibut-sporadic", {"iterations": 40, "years": 12})


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HCR_CACHE_DIR", str(tmp_path))


def seeded(*seeds):
    return [HALIBUT.model_copy(update={"seed": seed}) for seed in seeds]


def room_for(runs):
    return Budget((runs + 0.5) * run_cost(HALIBUT).seconds, 100)


def test_the_budget_covers_all_runs_and_what_is_cached_is_free():
    with spending(room_for(2)):
        for scenario in seeded(1, 2, 1, 2):
            results.run(scenario)
        with pytest.raises(OverBudget, match="40 futures over 12 years"):
            results.run(*seeded(3))


def test_nothing_starts_unless_all_of_it_fits(monkeypatch):
    monkeypatch.setattr(results, "simulate", pytest.fail)
    monkeypatch.setattr("engine.runs.sweep._run_task", pytest.fail)
    with spending(room_for(2)):
        with pytest.raises(OverBudget):
            results.run_all(seeded(1, 2, 3))
        with pytest.raises(OverBudget):
            sweep(HALIBUT, {"seed": range(9)})


def test_as_many_run_at_once_as_fit_in_the_memory(monkeypatch):
    monkeypatch.setenv("HCR_THREADS", "8")
    pieces = [Cost(0.01, 100, HALIBUT)] * 8
    with spending(Budget(1, 350)), admitted(pieces) as width:
        assert width == 3
    with spending(Budget(1, 99)), pytest.raises(OverBudget, match="100 MB"), admitted(pieces):
        pass
    monkeypatch.setenv("HCR_MEMORY_MB", "500")
    with admitted(pieces) as width:
        assert width == 2


def test_small_work_passes_large_work_and_a_third_large_piece_is_turned_away():
    go_on, outcomes = threading.Event(), []

    def work(seconds):
        try:
            with spending(Budget(5, 100, waits=False)), admitted([Cost(seconds, 1, HALIBUT)]):
                outcomes.append(seconds)
                if seconds > 1:
                    go_on.wait(60)
        except Busy:
            outcomes.append("busy")
            work(0.1)
            go_on.set()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, [2, 2, 2]))
    assert sorted(outcomes, key=str) == [0.1, 2, 2, "busy"]
    assert outcomes[-1] == 2
