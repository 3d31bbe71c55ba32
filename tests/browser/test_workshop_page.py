import json
import re
from pathlib import Path

import pandas as pd
from playwright.sync_api import expect

import hcr_explorer as hcr
from tests.support.serving import on_a_card, serious_accessibility_faults

SAMPLE = Path(__file__).parents[1] / "formats" / "workshop-1.json"
SMALL = {"iterations": 200, "years": 30}
RULES = {
    "Gentle": {"rule.name": "ices", "rule.ftarget": 0.04},
    "Hard": {"rule.name": "ices", "rule.ftarget": 0.2},
    "Surplus": {"rule.name": "escapement", "rule.ftarget": 0.15},
}


def press(dashboard, name):
    """By keyboard, as everything must work."""
    dashboard.page.get_by_role("button", name=name, exact=True).press("Enter")
    dashboard.settle()


def expect_shortlist(dashboard, names):
    expect(dashboard.page.locator("#ws-list .chip")).to_have_text(names)
    dashboard.settle()


def cells(dashboard, table, rows):
    expect(dashboard.page.locator(f"#{table} tbody tr")).to_have_count(rows)
    return dashboard.page.locator(f"#{table} td").all_text_contents()


def download(dashboard, button, path):
    with dashboard.page.expect_download() as started:
        press(dashboard, button)
    started.value.save_as(path)
    return path


def open_file(dashboard, content):
    file = {"name": "workshop.json", "mimeType": "application/json", "buffer": content}
    dashboard.page.locator("#ws-list input[type=file]").set_input_files(file)


def expect_accessible(page):
    assert serious_accessibility_faults(page) == []
    page.wait_for_function(
        "() => document.documentElement.scrollWidth <= innerWidth", timeout=10_000
    )


def expect_a_good_tab(dashboard):
    """Accessible, and at most two screens tall on a projector and on a phone."""
    page = dashboard.page
    for width, height in ((1366, 768), (390, 844)):
        page.set_viewport_size({"width": width, "height": height})
        fits = f"() => document.documentElement.scrollHeight <= {2 * height}"
        page.wait_for_function(fits, timeout=10_000)
    expect_accessible(page)


def test_a_whole_workshop(new_dashboard, tmp_path):
    room = new_dashboard()
    page = room.page
    room.open("/long-lived?iterations=200&years=30&v=1")
    for name, settings in RULES.items():
        for key, value in settings.items():
            room.set(key, value)
        page.get_by_label("Name on the shortlist").fill(name)
        press(room, "Pin to shortlist")
        expect(room.message).to_contain_text(f"Pinned '{name}'")

    page.get_by_role("link", name="Workshop", exact=True).click()
    compared = cells(room, "ws-table", 3)
    for settings in RULES.values():
        assert f"{hcr.run('halibut-sporadic', SMALL | settings)['catch'][0]:,.0f}" in compared
    expect(page.locator("#ws-sentence")).to_contain_text("“Hard” is over the limit")

    press(room, "Find the best rule")
    room.set("view.icv_limit", 20)
    page.locator("#ws-tune button").press("Enter")
    expect(page.locator("#ws-best-notes")).to_contain_text(
        "Confirmed on 4,000 fresh", timeout=90_000
    )
    tuned = cells(room, "ws-best", 3)
    page.locator("#ws-best-pin input").fill("Tuned")
    press(room, "Pin to shortlist")
    expect_shortlist(room, [*RULES, "Tuned"])
    press(room, "Compare")
    compared = cells(room, "ws-table", 4)
    assert compared[-5:] == tuned[1:6]

    press(room, "Take it home")
    report = download(room, "Download the report", tmp_path / "report.html")
    book = download(room, "Download for Excel", tmp_path / "tables.xlsx")
    assert "Best rule" in pd.read_excel(book, None)

    visitor = new_dashboard()
    visitor.open(page.get_by_label("Link to this workshop").input_value())
    expect_shortlist(visitor, [*RULES, "Tuned"])
    assert cells(visitor, "ws-table", 4) == compared
    press(visitor, "Find the best rule")
    assert cells(visitor, "ws-best", 3) == tuned

    reader = new_dashboard(width=390)
    requests = []
    reader.context.set_offline(True)
    reader.page.on("request", lambda request: requests.append(request.url))
    reader.page.goto(report.as_uri())
    expect(reader.page.locator("figure .js-plotly-plot")).to_have_count(5)
    expect(reader.page.get_by_text("Best within the limits")).to_be_visible()
    judged = reader.page.locator("table", has_text="Years judged (21–30)").first
    assert judged.locator("td").all_text_contents()[2::6] == compared[2::6]
    assert requests == [report.as_uri()]
    expect_accessible(reader.page)
    assert 3 <= len(re.findall(rb"/Type /Page\b", reader.page.pdf(format="A4"))) <= 7
    # The browser would shrink every page to fit anything wider than A4 within its margins.
    reader.page.set_viewport_size({"width": 688, "height": 1000})
    reader.page.emulate_media(media="print")
    reader.page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")


def test_every_tab_works_on_a_phone(new_dashboard):
    phone = new_dashboard(width=390)
    page = phone.page
    phone.open("/workshop")
    workshop = json.loads(SAMPLE.read_bytes())
    for candidate in workshop["shortlist"]:
        candidate["scenario"] |= SMALL
    open_file(phone, json.dumps(workshop | {"view": {"second": "none"}}).encode())
    cells(phone, "ws-table", 2)
    for picture in ("Kobe status", "Catch and risk", "Strengths and stock"):
        press(phone, picture)
        expect_a_good_tab(phone)

    press(phone, "Trade-offs")
    expect(page.locator("#ws-frontier-sentence")).to_contain_text("of 25 settings", timeout=90_000)
    unsafe = phone.traces("ws-frontier")[0]
    assert unsafe["name"] == "Over the risk limit"
    page.locator("#ws-frontier .scatterlayer .point").nth(len(unsafe["x"]) - 1).click(force=True)
    expect(page.locator("#ws-loaded")).to_contain_text(on_a_card(unsafe["y"][-1]))
    expect(page.locator("#ws-loaded")).to_contain_text("Over the limit")
    expect_a_good_tab(phone)

    press(phone, "Stress test")
    expect(page.locator("#ws-findings li")).to_have_count(2, timeout=90_000)
    expect_a_good_tab(phone)

    press(phone, "One future")
    press(phone, "Next year")
    expect(page.locator("#ws-year")).to_have_text("Year 11 under “Plan actuel é”")
    expect_a_good_tab(phone)

    for tab in ("Find the best rule", "The room", "Take it home", "Whose priorities?"):
        press(phone, tab)
        expect_a_good_tab(phone)
    press(phone, "Add a group")
    page.get_by_label("Group 4: weight on Catch").fill("2,5")
    page.keyboard.press("Enter")
    expect(page.locator("#ws-ranking thead")).to_contain_text("Group 4")
    phone.open("/workshop?view.tab=priorities&v=1")
    expect(page.get_by_label("Group 4: weight on Catch")).to_have_value("2.5")


def test_bad_links_and_files_get_a_message_and_nothing_is_lost(new_dashboard, tmp_path):
    room = new_dashboard()
    page, names = room.page, ["Plan actuel é", "Surplus"]
    room.open("/workshop")
    open_file(room, SAMPLE.read_bytes())
    numbers = cells(room, "ws-table", 2)
    press(room, "Take it home")
    link = page.url
    start = link.index("view.shortlist=") + len("view.shortlist=")

    for bad, message in (
        (link[: start + 500], "This link is cut off"),
        (link[: start + 500] + link[start + 540 :], "damaged or cut off"),
        (link[:start] + "3" + link[start + 1 :], "newer format 3"),
    ):
        page.goto("about:blank")
        room.open(bad)
        expect_shortlist(room, names)
        expect(room.message).to_contain_text(message)
    for content, message in (
        (SAMPLE.read_bytes()[:3000], "is damaged or cut off"),
        (SAMPLE.read_bytes().replace(b'"format": 1', b'"format": 3', 1), "has the newer format 3"),
    ):
        open_file(room, content)
        expect(room.message).to_contain_text(f"'workshop.json' {message}")
        expect_shortlist(room, names)

    page.locator("#ws-list summary").click()
    press(room, "Remove Surplus")
    expect_shortlist(room, names[:1])
    press(room, "Bring back Surplus")
    expect_shortlist(room, names)
    page.get_by_label("Name of Surplus").fill("Escape")
    page.keyboard.press("Enter")
    expect_shortlist(room, [names[0], "Escape"])
    press(room, "Take it home")
    page.reload()
    expect_shortlist(room, [names[0], "Escape"])

    # The file carries the user's own fishery to a browser that has never seen it.
    saved = download(room, "Save the workshop file", tmp_path / "saved.json")
    other = new_dashboard()
    other.open("/workshop")
    open_file(other, saved.read_bytes())
    assert cells(other, "ws-table", 2)[-5:] == numbers[-5:]
    other.page.locator("#ws-list summary").click()
    other.page.get_by_role("link", name="Open Escape on its page").click()
    expect(other.control("fishery").locator("select")).to_have_value("own:My halibut")
    expect(other.control("rule.name").locator("select")).to_have_value("escapement")
