"""The wheel, away from the checkout and among files that share its modules' names."""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import time
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
fetch = build_opener(ProxyHandler({})).open


@pytest.fixture
def someone_elses_folder(tmp_path):
    folder = tmp_path / "work"
    folder.mkdir()
    for name in ("app", "engine", "components", "callbacks"):
        (folder / f"{name}.py").write_text(f"raise SystemExit('the wrong {name}.py was loaded')")
    return folder


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(command, port, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            for _ in range(3000):
                assert process.poll() is None, "the server stopped"
                with suppress(OSError), fetch(f"http://127.0.0.1:{port}/healthz", timeout=200):
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


def assert_serves_a_page(address, prefix=""):
    page = fetch(f"{address}{prefix}/long-lived")
    assert "default-src" in page.headers["Content-Security-Policy"]
    files = re.findall(r'(?:src|href)="([^"]+\.(?:js|css)[^"]*)"', page.read().decode())
    assert any("/assets/" in file for file in files)
    for file in files:
        assert file.startswith(f"{prefix}/")
        assert fetch(address + file).status == 200


def test_the_wheel_holds_one_package_that_works_anywhere(tmp_path, someone_elses_folder):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        assert len(wheel.namelist()) == len(set(wheel.namelist()))
    assert {path.name.split("-")[0] for path in (tmp_path / "site").iterdir()} == {"hcr_explorer"}
    script = (
        "import hcr_explorer as hcr, hcr_explorer.engine;"
        "[getattr(hcr, name) for name in hcr.__all__];"
        "print(hcr.run('species-mid-mid', {'iterations': 5}).stock.tolist())"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", script],
        cwd=someone_elses_folder,
        env={**os.environ, "PYTHONPATH": str(tmp_path / "site")},
        text=True,
    )
    assert printed.strip() == "['slow', 'medium', 'fast', 'total']"


def test_gunicorn_serves_app_server():
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "--bind", f"127.0.0.1:{port}", "app:server"]
    with serving(command, port, cwd=ROOT) as address:
        assert_serves_a_page(address)


def test_waitress_serves_where_gunicorn_cannot():
    port = free_port()
    script = "from hcr_explorer import serving as s; s.with_gunicorn = s.with_waitress; s.serve"
    script += f"(port={port})"
    with serving([sys.executable, "-c", script], port, cwd=ROOT) as address:
        assert fetch(f"{address}/healthz").headers["Server"] == "waitress"
        assert_serves_a_page(address)


def instructions(word):
    return re.findall(rf"^{word} (.*)", DOCKERFILE, re.MULTILINE)


@pytest.mark.skipif(not os.environ.get("CI"), reason="downloads every dependency; set CI=1 to run")
def test_the_dockerfiles_own_commands_in_a_clean_environment(tmp_path, someone_elses_folder):
    def here(text):
        return text.replace("/tmp/", f"{tmp_path}/tmp/").replace("/opt/hcr", f"{tmp_path}/hcr")

    ignored = (ROOT / ".dockerignore").read_text().replace("**/", "").split()
    shutil.copytree(ROOT, tmp_path / "src", ignore=shutil.ignore_patterns(*ignored))
    for command in instructions("RUN"):
        if "/opt/hcr" in command:
            command = re.sub("^python", shlex.quote(sys.executable), here(command))
            subprocess.run(command, shell=True, check=True, cwd=tmp_path / "src")
    shutil.rmtree(tmp_path / "src")

    port = free_port()
    environment = dict(pair.split("=") for pair in here(instructions("ENV")[0]).split())
    environment["PATH"] = environment["PATH"].replace("$PATH", os.defpath)
    environment |= {"HCR_HOST": "127.0.0.1", "HCR_PORT": str(port), "HCR_PATH_PREFIX": "/fish/hcr"}
    environment |= {"HOME": str(tmp_path / "home"), "HCR_WORKERS": "1"}
    options = {"env": environment, "cwd": someone_elses_folder}
    health_check = json.loads(instructions("HEALTHCHECK")[0].split("CMD")[1])

    def files_outside_tmp():
        return {
            path for path in tmp_path.rglob("*") if tmp_path / "tmp" not in (path, *path.parents)
        }

    before = files_outside_tmp()
    assert subprocess.run(health_check, capture_output=True, **options).returncode == 1
    with serving(json.loads(instructions("CMD")[0]), port, **options) as address:
        assert subprocess.run(health_check, **options).returncode == 0
        assert_serves_a_page(address, "/fish/hcr")
    assert files_outside_tmp() == before
    assert instructions("USER")[-1] not in ("0", "root")
