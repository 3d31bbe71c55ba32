"""The first visit, tried as a new user would."""

import json

from playwright.sync_api import expect

from engine.runs.sweep import sweep
from engine.scenarios.files import preset

FETCHED = """() => ["navigation", "resource"].flatMap((kind) => performance.getEntriesByType(kind))
  .map(({ name, transferSize }) => [name, transferSize])"""


def test_from_home_to_two_pinned_rules_for_cod_in_seven_actions(dashboard):
    page = dashboard.page
    dashboard.open("/")
    expect(page.locator("#home-cards")).to_contain_text("Within the limit")

    page.get_by_role("link", name="North Sea cod").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Single stock")
    limit = dashboard.control("rule.ftarget").locator(".limit")
    expect(limit).to_contain_text("Safe up to", timeout=90_000)
    highest = float(limit.locator("span").inner_text().removeprefix("Safe up to "))
    cells = sweep(preset("north-sea-cod"), {"rule.ftarget": [highest, highest + 0.01]})
    assert [verdict == "within" for verdict in cells["verdict"]] == [True, False]
    dashboard.slider("rule.ftarget").fill(str(highest))
    page.get_by_role("button", name="Pin to shortlist").click()
    expect(dashboard.message).to_contain_text("Pinned")

    dashboard.tab("Matrices")
    assert dashboard.traces("matrix-risk")[0]["name"] == "ICES rule"
    dashboard.tab("Kobe plot")
    assert [trace["name"] for trace in dashboard.traces("kobe-0")[:2]] == ["ICES", "Escapement"]

    dashboard.set("rule.name", "escapement")
    page.get_by_role("button", name="Pin to shortlist").click()
    expect(dashboard.message).to_contain_text("Escapement")
    pinned = json.loads(page.evaluate("JSON.stringify(hcr.saved.read('shortlist'))"))
    assert [each["scenario"]["rule"]["name"] for each in pinned] == ["ices", "escapement"]
    assert pinned[0]["scenario"]["rule"]["ftarget"] == highest


def test_a_first_visit_is_under_2_mb_and_a_second_fetches_no_script(chromium, server):
    # Not the `dashboard` fixture: watching requests turns the browser's cache off.
    with chromium.new_context() as context:
        page, visits = context.new_page(), []
        for _ in range(2):
            page.goto(server.url)
            page.locator("#home-ssb .main-svg").first.wait_for(timeout=90_000)
            page.locator("#gallery a").first.wait_for()
            visits.append(page.evaluate(FETCHED))
    first, second = visits
    assert 1e6 < sum(size for _, size in first) < 2e6
    assert [name for name, size in second if size and ".js" in name] == []
