"""The shortlist cannot be lost, and what was removed stays removed."""

import json

import pytest
from playwright.sync_api import expect

import hcr_explorer as hcr
from engine.workshop.candidates import Candidate
from engine.workshop.formats import Workshop, from_file, to_file, to_link

NAMES = ["Low", "Middle", "High"]
SHORTLIST = tuple(
    Candidate(
        name, hcr.load("halibut-sporadic", {"iterations": 20, "years": 12, "rule.ftarget": f})
    )
    for name, f in zip(NAMES, (0.02, 0.05, 0.1), strict=True)
)
# This tab draws no figure.
LINK = f"/workshop#view.tab=take-home&view.shortlist={to_link(Workshop(SHORTLIST))}&v=2"
FAULTS = {
    "full": """for (let size = 2 ** 22, key = localStorage.length; size >= 1; key++) {
      try { localStorage[key] = "x".repeat(size); } catch { size /= 2; }
    }""",
    "disabled": """for (const name of ["localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, { get() { throw new Error("Switched off"); } });
    }""",
}


def expect_shortlist(page, names):
    expect(page.locator("#ws-list .chip")).to_have_text(names)


def unfold(page):
    page.locator("#ws-list summary").click()


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go_to_workshop(page):
    page.get_by_role("link", name="Workshop", exact=True).click()


@pytest.mark.parametrize("fault", FAULTS)
def test_without_storage_the_page_works_and_says_to_save_a_file(dashboard, fault):
    page = dashboard.page
    page.add_init_script(FAULTS[fault])
    dashboard.open(LINK)
    expect_shortlist(page, NAMES)
    expect(page.locator("#notices")).to_contain_text("save a file")
    with page.expect_download() as started:
        click(page, "Save the workshop file")
    assert from_file(started.value.path().read_bytes()).shortlist == SHORTLIST
    unfold(page)
    click(page, "Remove Middle")
    expect_shortlist(page, ["Low", "High"])
    page.reload()
    expect_shortlist(page, ["Low", "High"])

    unfold(page)
    click(page, "Add with its own rule")
    page.get_by_role("link", name="on its page").click()
    page.get_by_label("Name on the shortlist").fill("Pinned")
    page.keyboard.press("Enter")
    expect(dashboard.message).to_contain_text("now has 4")
    with page.expect_download() as started:
        click(page, "Save a file now")
    assert from_file(started.value.path().read_bytes()).shortlist[-1].name == "Pinned"
    go_to_workshop(page)
    expect(page.locator("#ws-list .chip")).to_have_count(4)


def test_back_and_a_second_tab_revive_nothing_but_a_link_does(dashboard):
    first, second = dashboard.page, dashboard.context.new_page()
    dashboard.open(LINK)
    expect_shortlist(first, NAMES)
    first.get_by_role("link", name="Your data", exact=True).click()
    second.goto(dashboard.url + LINK)
    unfold(second)
    click(second, "Remove Low")
    second.get_by_label("Name of High").fill("Top")
    second.keyboard.press("Enter")
    expect_shortlist(second, ["Middle", "Top"])

    go_to_workshop(first)
    expect_shortlist(first, ["Middle", "Top"])
    first.go_back()
    first.go_back()
    expect_shortlist(first, ["Middle", "Top"])
    click(second, "Bring back Low")
    expect_shortlist(first, ["Low", "Middle", "Top"])
    click(second, "Remove Middle")
    expect_shortlist(first, ["Low", "Top"])
    first.goto(dashboard.url + LINK)
    expect_shortlist(first, ["Low", "Middle", "Top"])


def test_the_shortlist_goes_on_after_a_refused_request(dashboard):
    page = dashboard.page
    dashboard.open(LINK)
    unfold(page)
    page.route("**/_desk", lambda route: route.fulfill(status=413), times=1)
    click(page, "Remove Low")
    expect(dashboard.message).to_contain_text("more data than the server accepts")
    click(page, "Remove High")
    expect_shortlist(page, ["Low", "Middle"])
    dashboard.errors[:] = [error for error in dashboard.errors if "413" not in error]


def test_removing_a_fishery_can_be_undone(dashboard):
    page = dashboard.page
    dashboard.open("/workshop")
    content = to_file(Workshop(fisheries={"Our bank": SHORTLIST[0].scenario}))
    file = {"name": "w.json", "mimeType": "application/json", "buffer": content.encode()}
    page.locator("#ws-list input[type=file]").set_input_files(file)
    expect(dashboard.message).to_contain_text("Opened")
    dashboard.open("/data")
    click(page, "Remove Our bank")
    expect(page.locator("#data-fisheries")).not_to_contain_text("Our bank")
    click(page, "Bring back Our bank")
    expect(page.locator("#data-fisheries")).to_contain_text("Our bank")
    assert json.loads(page.evaluate("localStorage.fisheries")) == json.loads(content)["fisheries"]
