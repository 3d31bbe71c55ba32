from dataclasses import asdict

import numpy as np
import pytest
from playwright.sync_api import expect

from components.pages.short_lived.figures import curve_points
from engine.rules.harvest_rate import PLANS, HarvestRate
from engine.runs.results import run
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from tests.support.serving import on_a_card


def test_sliders_tabs_costs_and_the_dragged_curve(dashboard):
    page, size = dashboard.page, {"iterations": 50, "years": 8}
    dashboard.open("/anchovy?iterations=50&years=8&v=1")
    dashboard.set("rule.harvest_rate", 60)
    scenario = with_values(preset("anchovy-2014"), size | {"rule.harvest_rate": 0.6})
    catch = page.locator(".card", has_text="Yearly catch").locator("strong").first
    expect(catch).to_have_text(on_a_card(run(scenario).summary["catch"][0]))

    dashboard.set("rule.maximum_tac", 5000)
    expect(dashboard.message).to_contain_text("Minimum TAC 7,000 is above Maximum TAC 5,000")

    dashboard.tab("Fleets")
    dashboard.set("view.fleet", "french-trawlers")
    fuel = "stock.fleets.french-trawlers.fuel"
    dashboard.set(fuel, 300_000)
    fleets = run(with_values(scenario, {fuel: 300_000})).fleets
    wanted = list(fleets["break_even_revenue"] / fleets["vessels"] / 1000)
    assert dashboard.traces("anchovy-income")[-1]["y"] == pytest.approx(wanted, rel=1e-4)

    dashboard.set("rule.plan", "g4")
    expect(dashboard.slider("rule.harvest_rate")).to_have_value("0.45")

    for name in PLANS:
        for rate in (0, 0.1, 0.8):
            plan = HarvestRate(plan=name, harvest_rate=rate).curve(21_000, 1)
            values = {k: None if v == np.inf else v for k, v in asdict(plan).items()}
            drawn = page.evaluate("v => hcrCurves['harvest-rate'](v)", values | {"top": 150_000})
            x, y = curve_points(plan, 150_000)
            assert drawn["x"] + drawn["y"] == pytest.approx(x + y, abs=1e-6)
