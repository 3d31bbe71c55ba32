import pandas as pd
import pytest
from playwright.sync_api import expect

INDEX = "year;index\n2016;4\n2017;10\n2018;12\n2019;14\n2020;16\n2021;18\n"
SAVED = "() => Object.keys(JSON.parse(localStorage.getItem('fisheries')) ?? {})"


def test_own_data_give_a_sheet_that_downloads_and_survives_a_reload(dashboard):
    dashboard.open("/advice")
    page = dashboard.page
    upload = {"name": "<b>survey.csv", "mimeType": "text/csv", "buffer": INDEX.encode()}
    with page.expect_file_chooser() as chooser:
        page.get_by_text("Add file").first.click()
    chooser.value.set_files(upload)
    expect(page.locator("#advice-problem")).to_contain_text("needs a reference catch")
    expect(page.locator("#advice-cards")).to_be_hidden()

    page.get_by_text("Or paste from a spreadsheet").click()
    page.locator("#advice-pasted").fill("year\tadvice, north\tadvice, all\n2022\t400\t≤ 1 000")
    page.locator("#advice-catch-paste").click()
    expect(page.locator("#advice-question table")).to_contain_text("≤ 1 000")
    page.locator("#advice-question select").select_option(label="advice, all")
    expect(page.locator("#advice-cards")).to_contain_text("708 t")

    page.reload()
    dashboard.settle()
    expect(page.locator("#advice-index-name")).to_have_text("<b>survey.csv")
    dashboard.set("view.set_itrigger", 36)
    expect(page.locator("#advice-sentence")).to_contain_text("354 t a year, after a cut of 50%")
    with page.expect_download() as download:
        page.get_by_title("Download as CSV").first.click()
    table = pd.read_csv(download.value.path()).set_index("label")
    assert float(table.loc["r: index ratio (A/B)", "value"]) == pytest.approx(17 / 12)


def test_a_multiplier_is_tuned_and_the_stock_is_kept(dashboard):
    dashboard.open("/advice?view.tab=simulation&view.life_k=0.38&view.trial_iterations=200&v=1")
    page = dashboard.page
    assert page.evaluate(SAVED) == []
    page.locator("#advice-tuning").scroll_into_view_if_needed()
    page.locator("#advice-tuned button").click()
    expect(page.locator("#advice-trial-sentence")).to_contain_text("Compared with ICES's 0.5")
    page.locator("#advice-keep").click()
    expect(page.locator("#advice-kept a")).to_be_visible()
    assert page.evaluate(SAVED) == ["My stock"]


def test_a_long_fit_shows_its_advice_early_and_can_be_cancelled(dashboard):
    dashboard.open("/advice?view.data=long-series&view.spict_trials=100&v=1")
    page = dashboard.page
    page.locator("#advice-early-cards").get_by_text("Not fully checked").wait_for()
    expect(page.locator("#advice-fit progress")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#advice-fit")).to_contain_text("Cancelled")
