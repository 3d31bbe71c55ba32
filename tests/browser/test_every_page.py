import pytest
from playwright.sync_api import expect

from components.pages import pages
from components.shell import MENU
from tests.support.serving import serious_accessibility_faults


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
