"""How a server shares the cores and memory that it has. docs/deployment.md has the table."""

from engine.basics.environment import whole_number
from engine.basics.errors import InputError
from engine.basics.machine import memory_megabytes
from engine.basics.workers import thread_count
from engine.runs.budget import Budget, check
from engine.runs.cost import run_cost
from engine.scenarios.scenario import Scenario

REQUEST = Budget(seconds=2, megabytes=200)
JOB = Budget(seconds=20, megabytes=250)

LEAST_MEGABYTES = 2000
# At rest: the server's first process or a job's, and a worker beyond what it shares with the first.
_PROCESS_MEGABYTES, _WORKER_MEGABYTES = 180, 120
_MOST_WORKERS = 8
# Set aside for a large run before any second worker.
_LARGE_SHARE = 600
_LARGE_SECONDS, _MOST_LARGE_MEGABYTES = 600, 2000


def job_places() -> int:
    """For the jobs that users start. The background and the large runs have one more each."""
    return whole_number("HCR_MAX_JOBS", 2 if memory_megabytes() >= 2 * LEAST_MEGABYTES else 1)


def usual_workers() -> int:
    """Two for each core, since a request may go to a busy one while another is idle."""
    return max(
        1, min(2 * thread_count(), _MOST_WORKERS, int((_spare() - _LARGE_SHARE) // _per_worker()))
    )


def large_job() -> Budget:
    """It has the memory that is left when all else is at its fullest."""
    left = _spare() - usual_workers() * _per_worker()
    return Budget(_LARGE_SECONDS, min(max(JOB.megabytes, round(left, -1)), _MOST_LARGE_MEGABYTES))


def check_size(scenario: Scenario) -> None:
    """Refuse a scenario that this server would run neither at once nor as a long job."""
    most = whole_number("HCR_MAX_ITERATIONS", 10_000)
    if scenario.iterations > most:
        raise InputError(
            f"iterations: this server runs at most {most:,} futures at a time (got "
            f"{scenario.iterations:,}). For more, use the command line."
        )
    check(large_job(), run_cost(scenario))


def _per_worker() -> float:
    """With a request under way, and the process that it keeps for its next job."""
    return _WORKER_MEGABYTES + REQUEST.megabytes + _PROCESS_MEGABYTES


def _spare() -> float:
    """For the workers and for a large run."""
    jobs = (job_places() + 1) * (_PROCESS_MEGABYTES + JOB.megabytes)
    return memory_megabytes() - 2 * _PROCESS_MEGABYTES - jobs
