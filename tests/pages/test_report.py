import base64
import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pandas as pd
import pytest

import hcr_explorer as hcr
from engine.scenarios.files import from_toml
from hcr_explorer.cli import main

SAMPLE = Path(__file__).parents[1] / "formats" / "workshop-1.json"
SMALL = {"iterations": 50, "years": 30}
MARKUP = '</script><img src="x"><a href="y">z</a>'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        if self.lasttag not in ("script", "style"):
            self.texts.append(data)
        elif self.tags[-1][1].get("id") == "figures" and data.strip():
            self.figures = json.loads(data)

    @property
    def addresses(self):
        return [given[key] for _, given in self.tags for key in ("src", "href") if key in given]


def test_a_report_holds_what_is_needed_to_get_its_numbers_again(tmp_path):
    hcr.save("halibut-sporadic", tmp_path / "hard.toml", {"rule.ftarget": 0.15, "seed": 5})
    report, book = tmp_path / "report.html", tmp_path / "tables.xlsx"
    sources = ["halibut-sporadic", str(tmp_path / "hard.toml")]
    small = ["--set", "iterations=50", "--set", "years=30"]
    assert main(["report", *sources, "-o", str(report), "--excel", str(book), *small]) == 0

    page = Page(report)
    text = " ".join(page.texts)
    for wanted in (hcr.__version__, "seed 1", "Kelly (2019)", "Stress test", "Medium term (6–10)"):
        assert wanted in text
    assert all(address.startswith("data:") for address in page.addresses)
    files = [base64.b64decode(a.partition(",")[2]) for a in page.addresses if "base64" in a]
    rows = pd.read_excel(book, "Comparison").query("period == 'judged'")
    assert rows["candidate"].tolist() == ["halibut-sporadic", "hard"]
    for file, catch in zip(files, rows["catch"], strict=True):
        again = hcr.run(from_toml(file))["catch"][0]
        assert catch == pytest.approx(again, rel=1e-12)
        assert f"{again:,.0f}" in page.texts


def test_users_text_stays_text(tmp_path):
    scenario = hcr.load("halibut-sporadic", SMALL | {"title": MARKUP, "notes.source": MARKUP})
    book = tmp_path / "tables.xlsx"
    named = {MARKUP: scenario, "=1+1": scenario}
    hcr.report(named, tmp_path / "report.html", title=MARKUP, excel=book)
    page = Page(tmp_path / "report.html")
    assert page.texts.count(MARKUP) > 3
    assert all(address.startswith("data:") for address in page.addresses)
    assert not re.search("<(img|a )", json.dumps(page.figures))
    assert pd.read_excel(book, "Candidates")["Candidate"].tolist() == list(named)


def test_a_workshop_file_brings_its_shortlist_and_priorities(tmp_path):
    table = hcr.report(SAMPLE, tmp_path / "report.html", SMALL, stress=False)
    assert table.equals(hcr.compare(SAMPLE, SMALL))
    assert table["candidate"].unique().tolist() == ["Plan actuel é", "Surplus"]
    texts = Page(tmp_path / "report.html").texts
    assert "Longliners" in texts
    assert "Stress test" not in texts


def test_different_fisheries_get_a_chapter_each_and_unequal_ones_a_warning(tmp_path):
    sources = ["anchovy-2008", "biscay-single-fleet", "anchovy-2014"]
    with pytest.warns(UserWarning, match="not like for like"):
        hcr.report(sources, tmp_path / "report.html", {"iterations": 10}, stress=False)
    texts = Page(tmp_path / "report.html").texts
    assert texts.count("Sources and assumptions") == 2
    assert sum("not like for like" in text for text in texts) == 1


@pytest.mark.parametrize(
    ("target", "message"), [("mine.toml", "must end in .html"), ("none/a.html", "does not exist")]
)
def test_a_bad_target_is_refused_before_any_work(tmp_path, capsys, target, message):
    assert main(["report", "halibut-sporadic", "-o", str(tmp_path / target)]) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
