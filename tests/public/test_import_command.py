import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import hcr_explorer
from engine.conditioning.templates import TEMPLATES
from hcr_explorer.cli import main

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", TEMPLATES)
def test_a_template_is_its_example_and_runs(tmp_path, kind):
    book, saved = str(tmp_path / "mine.xlsx"), str(tmp_path / "mine.toml")
    assert main(["template", kind, "-o", book]) == 0
    assert main(["template", kind, "-o", book]) == 0
    assert main(["import", book, "-o", saved]) == 0
    assert main(["import", str(EXAMPLES / kind), "-o", f"{saved}2"]) == 0
    assert hcr_explorer.load(saved).stock == hcr_explorer.load(f"{saved}2").stock
    assert (hcr_explorer.run(saved, {"iterations": 10})["catch"] > 0).all()


def test_history_is_printed_and_warnings_go_to_standard_error(capsys):
    folder = EXAMPLES / "age-structured"
    files = [str(path) for path in folder.glob("*.csv") if path.stem != "refpts"]
    assert main(["import", *files, "--table", "history", "--format", "csv"]) == 0
    printed = capsys.readouterr()
    table = pd.read_csv(io.StringIO(printed.out))
    assert list(table) == ["stock", "year", "ssb", "fbar", "recruitment"]
    assert list(table.ssb) == pytest.approx(list(pd.read_csv(folder / "summary.csv").SSB), rel=1e-4)
    assert "Blim is assumed" in printed.err
    with pytest.warns(UserWarning, match="is (assumed|the model's)"):
        hcr_explorer.import_files(files)


def test_a_failed_import_leaves_the_output_file_alone(tmp_path, capsys):
    output = tmp_path / "mine.toml"
    hcr_explorer.save("halibut-sporadic", output)
    before = output.read_text()
    assert main(["import", str(tmp_path / "absent"), "-o", str(output)]) == 2
    assert "absent" in capsys.readouterr().err
    assert output.read_text() == before


def test_importing_loads_neither_the_compiler_nor_the_dashboard():
    code = (
        "import sys, hcr_explorer; hcr_explorer.import_files('examples/fleets');"
        "print({'numba', 'dash'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


def test_no_command_writes_over_an_input_or_a_file_of_another_kind(tmp_path, capsys):
    book, notes = tmp_path / "mine.xlsx", tmp_path / "notes.toml"
    hcr_explorer.write_template("species-mix", book)
    notes.write_text("[project]\nname = 'mine'\n")
    (tmp_path / "link").symlink_to(book)
    (tmp_path / "r.html").write_text("<!DOCTYPE html> my page")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    for command in (
        ["import", book, "-o", book],
        ["import", book, "-o", tmp_path / "link"],
        ["import", book, "-o", notes],
        ["template", "fleets", "-o", book],
        ["report", "halibut-sporadic", "-o", tmp_path / "r.html"],
        ["report", "halibut-sporadic", "-o", tmp_path / "new.html", "--excel", book],
    ):
        assert main(list(map(str, command))) == 2
        assert "Choose another name" in capsys.readouterr().err
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_an_earlier_output_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch):
    output = tmp_path / "mine.toml"
    for seed in (1, 2):
        hcr_explorer.save("halibut-sporadic", output, {"seed": seed})

    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(hcr_explorer.InputError, match="No space left"):
        hcr_explorer.save("halibut-sporadic", output, {"seed": 3})
    assert hcr_explorer.load(output).seed == 2
    assert list(tmp_path.iterdir()) == [output]
