"""A SPiCT fit on the advice page, and its way into the simulator."""

import pytest
from playwright.sync_api import expect

from engine.scenarios.files import from_toml


def test_a_fit_is_shown_checked_and_simulated(dashboard):
    dashboard.open("/advice?view.data=long-series&view.spict_peels=1&view.spict_trials=1&v=1")
    page = dashboard.page
    checks = page.locator("#spict-checks li")
    checks.first.wait_for()
    expect(checks).to_have_count(7)
    expect(checks.nth(3)).to_contain_text("1 of 1 peels converged")
    expect(page.locator("#advice-spict-cards .card")).to_have_count(3)

    low, high, estimate, index = dashboard.traces("spict-biomass")
    assert low["y"][-1] < estimate["y"][-1] < high["y"][-1]
    assert index["x"][0] == 1994.5
    expect(page.locator("#advice-spict-cards")).to_contain_text(f"{estimate['y'][-1]:.2f}")

    page.fill("#spict-name", "Ling <b>")
    with page.expect_download() as download:
        page.click("#spict-toml")
    stock = from_toml(download.value.path().read_bytes()).stock["Ling <b>"]
    curve = dashboard.traces("spict-production")[0]
    assert curve["x"][-1] == pytest.approx(stock.k, rel=1e-4)

    page.click("#spict-send")
    page.click("#spict-sent a")
    expect(dashboard.control("fishery").locator("select")).to_have_value("own:Ling <b>")
    dashboard.settle()
    btrigger = dashboard.control("rule.btrigger").locator("input[type=text]").input_value()
    assert float(btrigger.replace(",", "")) == pytest.approx(stock.btrigger, rel=1e-3)
