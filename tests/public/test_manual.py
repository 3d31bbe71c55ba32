"""The manual's examples run, its links lead somewhere, and saved files still open."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import hcr_explorer as hcr
from engine import rules
from engine.scenarios.files import to_table
from hcr_explorer.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```(python|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(rules, "_RULES", rules.rules())
    names = {"__name__": "example"}
    for language, code in examples(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            continue
        for line in re.findall(r"^\$ (.*)", code.replace("\\\n", " "), re.M):
            program, *words = shlex.split(line, comments=True)
            assert (program, main(words)) == ("hcr-explorer", 0), line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def holds(table, saved):
    """Later releases may add keys, but must keep every saved value."""
    if isinstance(saved, dict):
        return all(holds(table[key], value) for key, value in saved.items() if key != "format")
    return table == saved


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/formats").glob("scenario-*.toml")), ids=lambda path: path.name
)
def test_a_saved_scenario_opens_whole(path):
    assert holds(to_table(hcr.load(path)), tomllib.loads(path.read_text("utf-8")))
    assert hcr.run(path, {"iterations": 3}).catch.min() > 0


def test_a_scenario_from_a_newer_release_says_so(tmp_path):
    newer = hcr.show("halibut-sporadic").replace("format = 1", "format = 99")
    (tmp_path / "newer.toml").write_text(newer, "utf-8")
    with pytest.raises(hcr.InputError, match="format 99"):
        hcr.load(tmp_path / "newer.toml")


def test_the_tutorial_quotes_what_its_commands_give():
    text = (ROOT / "docs/tutorial.md").read_text("utf-8")
    scenario = hcr.import_files(ROOT / "examples/age-structured")
    today = hcr.run(scenario).iloc[0]
    assert f"| `risk3` | {today.risk3:.3f} |" in text
    assert f"About {round(today.catch, -3):,.0f} t" in text
    for words, under in (("is about", ()), ("take", ["recruitment"])):
        best = hcr.tune(scenario, {"rule.ftarget": (0.1, 0.6)}, {"risk3": 0.05}, under=under)
        assert f"{words} {best['rule.ftarget'][0]:.2f}," in text
