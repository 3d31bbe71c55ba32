"""Containers' limits, mistyped variables, a full disk and a damaged compile cache."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from components import capacity
from engine.basics import environment, machine
from engine.basics.errors import InputError
from hcr_explorer.cli import main

ROOT = Path(__file__).parents[2]
GROUPS = {
    "version 2, in a container": {
        "proc/self/cgroup": "0::/",
        "sys/fs/cgroup/cpu.max": "250000 100000",
        "sys/fs/cgroup/memory.max": "536870912",
    },
    "version 2, limited from above": {
        "proc/self/cgroup": "0::/pods/ours",
        "sys/fs/cgroup/pods/cpu.max": "300000 100000",
        "sys/fs/cgroup/pods/memory.max": "536870912",
        "sys/fs/cgroup/pods/ours/cpu.max": "max 100000",
        "sys/fs/cgroup/pods/ours/memory.max": "max",
    },
    "version 1, with the host's path": {
        "proc/self/cgroup": "5:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n1:name=systemd:/",
        "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "150000",
        "sys/fs/cgroup/cpu/cpu.cfs_period_us": "50000",
        "sys/fs/cgroup/cpu/docker/cpu.cfs_quota_us": "-1",
        "sys/fs/cgroup/cpu/docker/cpu.cfs_period_us": "50000",
        "sys/fs/cgroup/memory/memory.limit_in_bytes": "536870912",
    },
}


@pytest.mark.parametrize("files", GROUPS.values(), ids=GROUPS)
def test_a_container_s_limits_replace_the_host_s(files, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert (machine.cores(tmp_path), machine.memory_limit(tmp_path)) == (3, 536)
    assert machine.cores(tmp_path / "no groups") == 64


@pytest.mark.parametrize(
    ("megabytes", "workers", "places"), [(512, 1, 1), (2147, 1, 1), (4294, 4, 2), (64_000, 8, 2)]
)
def test_workers_and_jobs_follow_the_memory(megabytes, workers, places, monkeypatch):
    monkeypatch.setenv("HCR_THREADS", "8")
    monkeypatch.setenv("HCR_MEMORY_MB", str(megabytes))
    assert (capacity.usual_workers(), capacity.job_places()) == (workers, places)
    assert capacity.large_job().megabytes < megabytes / 2


@pytest.mark.parametrize("text", ["10000", "10,000", "10 000", "10_000", " 10000 "])
def test_a_number_may_be_written_as_the_manual_prints_it(text, monkeypatch):
    monkeypatch.setenv("HCR_MAX_ITERATIONS", text)
    assert environment.whole_number("HCR_MAX_ITERATIONS", 1) == 10_000


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(("HCR_MAX_ITERATIONS", text) for text in ("10.000", "1,0", "ten", "-1", "0", "²")),
        ("HCR_MAX_JOBS", "0"),
        ("HCR_CACHE_MB", "1GB"),
        ("HCR_MEMORY_MB", "2"),
        pytest.param("HCR_THREADS", "9" * 5000, id="5,000 digits"),
        ("HCR_PORT", "80500"),
        ("HCR_WORKERS", "many"),
        ("HCR_ROOMS", "of"),
        ("HCR_PATH_PREFIX", "https://example.org/hcr"),
    ],
)
def test_a_mistyped_value_stops_the_start_with_one_message(name, text, monkeypatch, capsys):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.setenv(name, text)
    assert main(["serve"]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert message.startswith(f"Error: {name} must be")
    assert len(message) < 150


def test_app_py_gives_the_same_message():
    ended = python("app.py", HCR_MAX_JOBS="two")
    assert (
        ended.stderr == "Error: HCR_MAX_JOBS must be a whole number from 1 to 1,000 (got 'two').\n"
    )


def test_a_mistyped_name_is_pointed_out(monkeypatch):
    monkeypatch.setenv("HCR_MAX_ITERATION", "500")
    assert environment.check_environment() == [
        "HCR_MAX_ITERATION is not a setting. Did you mean 'HCR_MAX_ITERATIONS'?"
    ]
    monkeypatch.setenv("HCR_ROOMS", "maybe")
    with pytest.raises(InputError, match="on or off"):
        environment.check_environment()


def python(*words, stdout=subprocess.PIPE, **variables):
    return subprocess.run(
        [sys.executable, *words],
        cwd=ROOT,
        env=os.environ | variables,
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        timeout=300,
    )


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk():
    with open("/dev/full", "w") as full:
        ended = python("-m", "hcr_explorer", "list", stdout=full)
    assert ended.returncode == 1
    (message,) = ended.stderr.splitlines()
    assert "run out of disk space" in message


def cut_short(file):
    file.write_bytes(file.read_bytes()[:40])


def overwritten_inside(file):
    content = file.read_bytes()
    middle = len(content) // 2
    file.write_bytes(content[:middle] + b"\xcc" * 64 + content[middle + 64 :])


def unwritable(file):
    # Permissions do not stop root.
    file.unlink()
    file.mkdir()


def test_a_damaged_or_unwritable_compile_cache_is_compiled_again(tmp_path):
    faults = [(f, end) for f in (cut_short, overwritten_inside, unwritable) for end in "ic"]
    source = "from engine.basics.compiled import kernel\n"
    for place in range(len(faults)):
        source += f"@kernel\ndef add{place}(x):\n    return x + {place}\n"
        source += f"print(add{place}(10), len(add{place}.stats.cache_hits))\n"
    (script := tmp_path / "kernels.py").write_text(source)

    def answers_and_hits():
        ended = python(script, PYTHONPATH=str(ROOT), NUMBA_CACHE_DIR=str(tmp_path / "numba"))
        assert ended.stderr == ""
        numbers = list(map(int, ended.stdout.split()))
        assert numbers[::2] == [10, 11, 12, 13, 14, 15]
        return numbers[1::2]

    answers_and_hits()
    for place, (damage, end) in enumerate(faults):
        (file,) = tmp_path.rglob(f"*add{place}*.nb{end}")
        damage(file)
    assert answers_and_hits() == [0] * 6
    assert answers_and_hits() == [1, 1, 1, 1, 0, 0]
