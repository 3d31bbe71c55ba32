from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support import invented_assessment as sample

EXAMPLE = Path(__file__).parents[2] / "examples" / "age-structured"
NAME = "<b>Cod</b> & <a href=x>co</a>"


def upload(dashboard, files, button="Choose files"):
    with dashboard.page.expect_response(lambda r: "data-drop" in (r.request.post_data or "")):
        dashboard.page.get_by_label(button).set_input_files(files)
    dashboard.settle()


def text_file(name, content):
    return {"name": name, "mimeType": "text/plain", "buffer": content}


def test_from_upload_to_moving_a_slider(dashboard, new_dashboard):
    page, outcome = dashboard.page, dashboard.page.locator("#data-outcome")
    dashboard.open("/data")
    upload(dashboard, [f for f in EXAMPLE.glob("*.csv") if f.stem not in ("natmort", "refpts")])
    expect(outcome).to_contain_text("do not give natural mortality")
    expect(page.locator("#data-table")).to_contain_text("1994–2023")
    dashboard.set("stock.my-stock.m", "0.25")
    expect(outcome).to_contain_text("Blim is assumed")
    dashboard.set("stock.my-stock.blim", 45000)
    dashboard.set("stock.my-stock.name", NAME)
    assert page.evaluate("document.documentElement.scrollHeight") <= 2 * 768
    dashboard.tab("Recruitment and Blim")
    dashboard.set("stock.my-stock.recruitment.curve", "ricker")
    expect(outcome).not_to_contain_text("Blim is assumed")
    expect(outcome.get_by_role("heading")).to_have_text(f"{NAME} is ready")
    expect(page.locator("#data-notes")).to_contain_text("Ricker")
    dashboard.tab("The past")
    ours, theirs = dashboard.traces("data-ssb")
    assert ours["y"] == pytest.approx(theirs["y"], rel=1e-3)

    # A bad answer and a bad file both leave the work as it was.
    dashboard.set("stock.my-stock.blim", -1)
    expect(dashboard.message).to_contain_text("Nothing was changed")
    upload(dashboard, [text_file("natage.csv", b"Year,1,2\n2001,5,many\n")], "Add files")
    expect(dashboard.message).to_contain_text("row 2, column '2': 'many' is not a number")
    expect(outcome).to_contain_text("above Blim (45,000 t)")
    expect(page.locator("#data-fisheries li")).to_have_count(1)

    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    saved = Path(download.value.path()).read_bytes()

    outcome.get_by_role("link", name="Single stock").click()
    page.wait_for_url("**/long-lived?*")
    dashboard.settle()
    before = page.locator("#long-lived-cards").inner_text()
    assert float(dashboard.slider("rule.btrigger").input_value()) == pytest.approx(63000, rel=0.02)
    dashboard.slider("rule.ftarget").press("Home")
    expect(page.locator("#long-lived-cards")).not_to_have_text(before, use_inner_text=True)

    # Another user sees nothing of it, until given the scenario file.
    colleague = new_dashboard()
    colleague.open("/data")
    expect(colleague.page.locator("#data-fisheries")).to_have_text("None yet.")
    upload(colleague, [text_file("cod.toml", saved)])
    expect(colleague.page.locator("#data-fisheries strong")).to_have_text(NAME)
    colleague.page.get_by_role("button", name="Remove").click()
    expect(colleague.page.locator("#data-fisheries")).to_have_text("None yet.")


def test_a_downloaded_template_becomes_a_mixed_fishery(dashboard):
    page = dashboard.page
    dashboard.open("/data")
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel template: Fleets").click()
    upload(dashboard, [text_file("mine.xlsx", Path(download.value.path()).read_bytes())])
    expect(page.locator("#data-outcome")).to_contain_text("2 stocks and 3 fleets")
    expect(page.locator("#data-outcome").get_by_role("link", name="Mixed fishery")).to_be_visible()
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390", timeout=10_000)


def test_one_stock_is_picked_from_a_list_and_its_disagreement_accepted(dashboard):
    page, outcome = dashboard.page, dashboard.page.locator("#data-outcome")
    stocks = sample.r_vector([sample.flstock(f"stock {letter}") for letter in "abcdef"])
    dashboard.open("/data")
    upload(dashboard, [text_file("all.rds", sample.rds(stocks))])
    expect(outcome).to_contain_text("The files hold 6 stocks")
    page.get_by_label("stock c (2001–2008)").check()
    page.get_by_role("button", name="Import this stock").click()
    expect(outcome.get_by_role("heading")).to_have_text("stock c is ready")

    summary = "Year,SSB\n" + "".join(f"{year},300\n" for year in sample.YEARS)
    files = sample.taf(summary=summary, refpts="stock,Fmsy\ndab,0.2\n")
    upload(dashboard, [text_file(name, text.encode()) for name, text in files.items()])
    expect(outcome).to_contain_text("dab disagrees with its own files")
    expect(outcome.get_by_role("link")).to_have_count(0)
    expect(page.locator("#data-fisheries strong")).to_have_text(["stock c"])
    page.get_by_role("button", name="use the stock as it is").click()
    expect(page.locator("#data-fisheries strong")).to_have_text(["stock c", "dab"])


def test_the_folders_that_models_write_are_dropped_unchanged(dashboard, shared):
    dashboard.open("/data")
    for folder, state in (
        ("sam-blue-whiting", "In 2025 SSB was 4,452,022 t"),
        ("ss3-cod", "In 2020 SSB was 41,25"),
        ("taf-repository-plaice", "In 2015 SSB was 54,378 t"),
    ):
        upload(dashboard, shared / "data" / "assessments" / folder, "Choose a folder")
        expect(dashboard.page.locator("#data-outcome")).to_contain_text(state)
        ours, theirs = dashboard.traces("data-ssb")
        assert ours["y"] == pytest.approx(theirs["y"], rel=1e-3)
