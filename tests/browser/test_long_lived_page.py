import io
import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from components.figures.rule_curve import rule_trace
from engine.runs.results import run
from engine.scenarios.files import preset, to_table
from engine.scenarios.keys import with_values
from tests.support.serving import on_a_card

SMALL = "/long-lived?iterations=50&years=30&v=1"


def small(**rule):
    changes = {"iterations": 50, "years": 30} | {f"rule.{k}": v for k, v in rule.items()}
    return with_values(preset("halibut-sporadic"), changes)


def catches(dashboard):
    return dashboard.page.locator(".card", has_text="Yearly catch").locator("strong")


def downloaded(dashboard, button):
    with dashboard.page.expect_download() as download:
        dashboard.page.get_by_role("button", name=button).click()
    return download.value.path().read_bytes()


def test_sliders_links_and_bad_values(dashboard):
    dashboard.open(SMALL)
    page = dashboard.page
    page.get_by_role("slider", name="Ftarget").focus()
    for _ in range(10):
        page.keyboard.press("ArrowRight")
    dashboard.settle()
    results = [run(small(name=name, ftarget=0.1)) for name in ("ices", "escapement")]
    wanted = [on_a_card(result.summary["catch"][0]) for result in results]
    expect(catches(dashboard)).to_have_text(wanted)
    link = page.url
    assert link.endswith("rule.ftarget=0.1&v=2")

    for key, typed, words in [
        ("rule.ftarget", "-1", "Ftarget: must be greater than or equal to 0"),
        ("rule.btrigger", "45,000", "could be read in two ways"),
        ("rule.btrigger", "Infinity", "is not a number"),
    ]:
        dashboard.set(key, typed)
        expect(dashboard.message).to_contain_text(words)
        assert page.url == link
    expect(dashboard.slider("rule.ftarget")).to_have_value("0.1")
    expect(catches(dashboard)).to_have_text(wanted)

    table = pd.read_csv(io.BytesIO(downloaded(dashboard, "CSV: Spawning stock")))
    assert list(table["ICES rule: SSB (t)"]) == pytest.approx(list(results[0].years["ssb"]), 1e-4)
    assert downloaded(dashboard, "PNG: Spawning stock").startswith(b"\x89PNG")

    page.get_by_label("Name on the shortlist").fill("<b>Mine</b>")
    page.keyboard.press("Enter")
    expect(dashboard.message).to_contain_text("Pinned '<b>Mine</b>'")
    dashboard.open(link)
    expect(catches(dashboard)).to_have_text(wanted)
    (pinned,) = json.loads(page.evaluate("localStorage.shortlist"))
    assert pinned["scenario"] == to_table(small(ftarget=0.1))


def test_the_curve_and_cards_follow_the_thumb_with_no_request(dashboard):
    dashboard.open(SMALL)
    page = dashboard.page
    dashboard.traces("ll-curve")
    expect(dashboard.control("rule.btrigger").locator(".shading")).to_be_visible(timeout=90_000)
    before, requests = catches(dashboard).all_text_contents(), []
    page.on("request", lambda request: requests.append(request.url))
    box = dashboard.slider("rule.btrigger").bounding_box()
    page.mouse.move(box["x"] + 0.42 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + box["height"] / 2, steps=2)
    btrigger = float(dashboard.slider("rule.btrigger").input_value())
    page.wait_for_function(
        "at => document.querySelector('#ll-curve .js-plotly-plot').data[0].x[3] == at", arg=btrigger
    )
    for name, drawn in zip(("ices", "escapement"), dashboard.traces("ll-curve"), strict=True):
        wanted = rule_trace(small(name=name, btrigger=btrigger), "halibut", drawn["x"][-1], keys={})
        assert drawn["x"] + drawn["y"] == pytest.approx(wanted["x"] + wanted["y"], 1e-4)
    expect(page.locator(".cards")).to_contain_text("Provisional")
    ahead = catches(dashboard).all_text_contents()
    assert all(now != then for now, then in zip(ahead, before, strict=True))
    assert not [url for url in requests if "_dash-update" in url]
    assert "btrigger" not in page.url

    page.mouse.up()
    expect(page).to_have_url(re.compile(f"rule.btrigger={btrigger:.0f}"))
    exact = run(small(btrigger=btrigger)).summary["catch"][0]
    expect(page.locator(".cards")).not_to_contain_text("Provisional")
    expect(catches(dashboard).first).to_have_text(on_a_card(exact))
    assert float(re.sub(r"\D", "", ahead[0])) == pytest.approx(exact, rel=0.03)


def test_a_cell_of_a_matrix_moves_the_sliders(dashboard):
    dashboard.open(SMALL.replace("?", "?view.tab=matrices&"))
    page = dashboard.page
    expect(page.locator("#risk-table-1 tbody tr")).to_have_count(11, timeout=90_000)
    dashboard.traces("matrix-catch")
    cells = page.locator("#matrix-catch .nsewdrag").last.bounding_box()
    page.mouse.click(cells["x"] + 0.7 * cells["width"], cells["y"] + cells["height"] / 2)
    expect(dashboard.slider("rule.ftarget")).to_have_value("0.15")
    expect(dashboard.slider("rule.btrigger")).to_have_value("90000")
    page.wait_for_function(
        "() => document.querySelector('#matrix-catch .js-plotly-plot').data[2].y[0] == 4.5"
    )

    sheet = pd.read_excel(io.BytesIO(downloaded(dashboard, "Excel: ICES rule: risk table")))
    cell = sheet.loc[sheet["Ftarget"].astype(float) == 0.1, "Btrigger (thousand t) 63 (0 to 1)"]
    assert cell.item() == pytest.approx(run(small(ftarget=0.1)).summary["risk"][0])
