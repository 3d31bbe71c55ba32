import pytest
from playwright.sync_api import expect

from components.fishery.page import FisheryPage
from components.pages import pages
from components.shell import MENU
from tests.support.serving import serious_accessibility_faults

KINDS = [page for page in pages().values() if isinstance(page, FisheryPage) and page.presets]


@pytest.mark.parametrize("path", pages())
def test_a_page_is_accessible_and_fits_a_phone(dashboard, path):
    dashboard.open(path)
    page = dashboard.page
    expect(page.get_by_role("heading", level=1)).to_have_text(pages()[path].title)
    expect(dashboard.message).to_be_empty()
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    assert serious_accessibility_faults(page) == []
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390", timeout=10_000)


def test_the_menu_and_large_type_work_by_keyboard(dashboard):
    dashboard.open("/")
    page = dashboard.page
    # The link that skips the menu, the home link, the menu's entries and then the button.
    for _ in range(len(MENU) + 3):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("html")).to_have_class("presenting")
    page.keyboard.press("Shift+Tab")
    for key in ("Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("heading", level=1)).to_have_text("Glossary")
    expect(page.locator("html")).to_have_class("presenting")


@pytest.mark.parametrize("page", KINDS, ids=lambda page: page.name)
def test_no_tab_is_taller_than_two_screens_or_has_an_empty_panel(dashboard, page):
    dashboard.open(f"{page.path}?iterations=10&years=12&v=2")
    browser = dashboard.page
    for name, tab in page.tabs.items():
        dashboard.tab(tab.label, *filter(None, [tab.part]))
        # Finding reference points takes seconds however small the page's own runs are.
        if tab.study and name != "points":
            browser.locator(f"#study-{name}[data-state=done]").wait_for(state="attached")
        results = browser.locator(f"#{page.name}-results")
        expect(results.locator(".panel, .job, .lead").first).to_be_attached()
        expect(results.locator(".figure .empty")).to_have_count(0)
        assert browser.evaluate("document.documentElement.scrollHeight") <= 2 * 768, name
        if page is KINDS[0] or name == "fleets":
            assert serious_accessibility_faults(browser) == [], name
    expect(dashboard.message).to_be_empty()


def test_on_a_phone_the_cards_stay_in_sight_beside_every_slider(new_dashboard):
    phone = new_dashboard(width=390, height=700)
    phone.open("/long-lived?iterations=10&years=12&v=2")
    phone.page.get_by_text("How it is judged").click()
    for key in ("rule.ftarget", "evaluation.risk_limit"):
        phone.slider(key).click()
        expect(phone.slider(key)).to_be_in_viewport()
        expect(phone.page.locator(".cards")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(
    ("path", "key", "value"),
    [("/long-lived", "rule.ftarget", 0.07), ("/mixed-species", "rule.k", 1.2)],
)
def test_figures_whose_lines_and_bars_were_moved_equal_those_drawn_afresh(
    dashboard, path, key, value
):
    def drawing():
        dashboard.page.locator(".figure .main-svg").first.wait_for()
        dashboard.page.wait_for_timeout(1500)
        marks = dashboard.page.locator(".figure .cartesianlayer :is(path, text)")
        return marks.evaluate_all("all => all.map((m) => m.getAttribute('d') ?? m.textContent)")

    dashboard.open(f"{path}?iterations=50&evaluation.risk_limit=0.001&v=2")
    before = drawing()
    dashboard.set(key, value)
    moved = drawing()
    dashboard.open(dashboard.page.url)
    assert before != moved == drawing()
